"""Fills a folder with the cache entries of every shipped checklist. Run where kuicheck is installed."""

import os
import sys

from kuicheck.engine.compiling.confirming import digests
from kuicheck.engine.compiling.loading import program_of
from kuicheck.engine.compiling.overview import checklists_of
from kuicheck.parser.borings.soil_names import soil_names
from kuicheck.parser.files import cache
from kuicheck.parser.packs.catalog import Catalog

if __name__ == "__main__":
    os.environ["KUICHECK_CACHE"] = sys.argv[1]
    cache.ENTRIES_KEPT = sys.maxsize
    catalog = Catalog()
    soil_names()
    for folder in catalog.folders.values():
        digests(catalog, folder)
        for checklist in checklists_of(catalog, folder):
            program_of(catalog, folder, checklist)
