import argparse
import os
import re
import sys

from kuicheck.cli.commands import add_format
from kuicheck.cli.pack_arguments import A_PACK, add_outputs
from kuicheck.cli.streams import print_json
from kuicheck.parser.errors import error
from kuicheck.parser.text import Language, Text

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
        help=A_PACK(language),
    )
    add_format(parser, language)
    add_outputs(parser, language, Text("typeset the whole pack", "パック全体を規則集として書き出す"))


def run(options: argparse.Namespace) -> int:
    from kuicheck.engine.compiling.opened_pack import open_pack
    from kuicheck.reports.terminal import pack_listing
    from kuicheck.reports.terminal.console import Terminal

    if options.pack is None:
        return _list_packs(options)
    is_path = os.path.exists(options.pack) or not re.fullmatch(r"\w[\w.@-]*/[^/\\]+", options.pack)
    reference, _, checklist = (options.pack, "", "") if is_path else options.pack.partition("/")
    opened = open_pack(reference, options.rules)
    programs = [opened.program(checklist)] if checklist else list(opened.programs.values())

    def listing() -> object:
        details = pack_listing.pack_details(opened.folder, opened.pack, programs)
        return {"format": pack_listing.LISTING_FORMAT, "packs": [details]}

    if options.output:
        from kuicheck.reports.revisions.revision_files import check_outputs, write_outputs
        from kuicheck.reports.revisions.rule_book import rule_book

        check_outputs(options.output)
        write_outputs(options.output, lambda: rule_book(opened), listing, options.lang)
    if options.format == "json":
        print_json(listing())
    elif options.output:
        names = ", ".join(map(str, options.output))
        print(Text(f"Wrote {names}.", f"{names} を書き出しました。")(options.lang))
    else:
        pinned = reference != opened.pack.edition.name
        pack_listing.print_pack(Terminal(sys.stdout, options.lang), opened.pack, programs, pinned)
    return 0


def _list_packs(options: argparse.Namespace) -> int:
    from kuicheck.parser.packs.catalog import Catalog
    from kuicheck.reports.terminal import pack_listing
    from kuicheck.reports.terminal.console import Terminal

    if options.output:
        remedy = Text(
            "Name it: `kuicheck rules PACK -o FILE`.",
            "`kuicheck rules パック -o ファイル` の形で指定してください。",
        )
        raise error("A rule book is of one pack.", "規則集はパックごとに書き出します。", None, remedy)
    catalog = Catalog(options.rules)
    packs = {folder: catalog.load(folder) for _, folder in sorted(catalog.folders.items())}
    if options.format == "json":
        summaries = [pack_listing.pack_summary(folder, pack) for folder, pack in packs.items()]
        print_json({"format": pack_listing.LISTING_FORMAT, "packs": summaries})
    else:
        pack_listing.print_packs(Terminal(sys.stdout, options.lang), list(packs.values()))
    return 0
