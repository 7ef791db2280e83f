"""Fills a folder with the cache entries of every shipped checklist. Run where kuicheck is installed."""

import os
import sys

from kuicheck.engine.compiling.confirming import digests
from kuicheck.engine.compiling.loading import program_of
from kuicheck.engine.compiling.overview import checklists_of
from kuicheck.parser.borings.soil_names import soil_names
from kuicheck.parser.files import cache
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.reports.writers.fonts import read_own_fonts
from kuicheck.web.examples import examples_of
from kuicheck.web.guides import guide_of

if __name__ == "__main__":
    os.environ["KUICHECK_CACHE"] = sys.argv[1]
    cache.ENTRIES_KEPT = sys.maxsize
    catalog = Catalog()
    soil_names()
    read_own_fonts()
    for folder in catalog.folders.values():
        digests(catalog, folder)
        for checklist in checklists_of(catalog, folder):
            program_of(catalog, folder, checklist)
    guides = [guide_of(catalog, folder) for folder in catalog.folders.values()]
    pictured = {guide.examples / job.example for guide in guides for job in guide.jobs}
    for example in examples_of(catalog).values():
        if example.path in pictured:
            example.general_scene(catalog)
