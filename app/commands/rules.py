import argparse
import sys

from kuicheck.commands import add_format
from kuicheck.parser.text import Language, Text
from kuicheck.streams import print_json

ORDER = 40
SUMMARY = Text(
    "list the packs, or one pack's checklists, clauses and register",
    "パックの一覧や、パックのチェックリスト・条項・収録一覧を表示する",
)


def configure(parser: argparse.ArgumentParser, language: Language) -> None:
    parser.add_argument(
        "pack",
        metavar="PACK",
        nargs="?",
        help=Text("pack or pack@edition", "パック、または パック@版")(language),
    )
    add_format(parser, language)


def run(options: argparse.Namespace) -> int:
    from kuicheck.engine.loading import program_of
    from kuicheck.parser.catalog import Catalog
    from kuicheck.reports import pack_listing
    from kuicheck.reports.console import Terminal

    catalog, terminal = Catalog(options.rules), Terminal(sys.stdout, options.lang)
    if options.pack is None:
        packs = {folder: catalog.load(folder) for _, folder in sorted(catalog.folders.items())}
        if options.format == "json":
            summaries = [pack_listing.pack_summary(folder, pack) for folder, pack in packs.items()]
            print_json({"format": pack_listing.LISTING_FORMAT, "packs": summaries})
        else:
            pack_listing.print_packs(terminal, list(packs.values()))
        return 0
    reference, _, checklist = options.pack.partition("/")
    folder, _ = catalog.select(reference)
    pack = catalog.load(folder)
    programs = [program_of(catalog, folder, name) for name in ([checklist] if checklist else pack.checklists)]
    if options.format == "json":
        print_json(
            {
                "format": pack_listing.LISTING_FORMAT,
                "packs": [pack_listing.pack_details(folder, pack, programs)],
            }
        )
    else:
        pack_listing.print_pack(terminal, pack, programs)
    return 0
