import argparse
import functools
import glob
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from kuicheck.cli.commands import add_format
from kuicheck.cli.pack_arguments import add_old_and_new, add_outputs
from kuicheck.cli.streams import print_json
from kuicheck.cli.table_arguments import add_table, child_files, table_of
from kuicheck.parser.sheets.suffixes import is_table
from kuicheck.parser.text import Language, Text

if TYPE_CHECKING:
    from kuicheck.engine.own_sheets.checking import SheetCheck
    from kuicheck.engine.tabular.table import CaseTable
    from kuicheck.parser.packs.catalog import Catalog

ORDER = 68
SUMMARY = Text(
    "audit designs under two editions, and list what moves and why",
    "設計を 2 つの版で照査し、変化と原因を示す",
)


def configure(parser: argparse.ArgumentParser, language: Language) -> None:
    add_old_and_new(parser, language)
    designs = Text(
        "design files, tables of cases, or folders of .toml designs",
        "設計ファイル、ケースの表、または .toml のあるフォルダ",
    )
    parser.add_argument("designs", metavar="DESIGN", nargs="+", help=designs(language))
    named = Text("in place of each design's own", "各設計の指定より優先するチェックリスト")
    parser.add_argument("--checklist", metavar="NAME", help=named(language))
    add_format(parser, language)
    add_outputs(parser, language, Text("write a report", "報告書を書き出す"))
    add_table(parser, language)
    parser.epilog = Text(
        "Exit status: 0 no verdict flips, 1 some does, 3 none does but some design could not be compared, 2 none could.",
        "終了コード: 0 は判定の変化なし、1 は変化あり、3 は変化はないが比較できない設計あり、2 は比較不能。",
    )(language)


def run(options: argparse.Namespace) -> int:
    from kuicheck.engine.compiling.opened_pack import open_old_and_new
    from kuicheck.engine.revisions.impact import TableOfCases, impact
    from kuicheck.reports.revisions.impact_report import impact_document, impact_json
    from kuicheck.reports.revisions.revision_files import check_outputs, write_outputs
    from kuicheck.reports.terminal.console import Terminal
    from kuicheck.reports.terminal.impact import print_impact

    paths = list(dict.fromkeys(path for name in options.designs for path in _designs_at(name)))
    check_outputs(options.output, [*paths, *(Path(file) for _, file in child_files(options))])
    files = [
        TableOfCases(str(p), functools.partial(_table, options, p)) if is_table(p.name) else p for p in paths
    ]
    found = impact(*open_old_and_new(options.old, options.new, options.rules), files, options.checklist)
    write_outputs(options.output, lambda: impact_document(found), lambda: impact_json(found), options.lang)
    if options.format == "json":
        print_json(impact_json(found))
    else:
        print_impact(Terminal(sys.stdout, options.lang), found)
    return found.exit_status


def _table(
    options: argparse.Namespace, path: Path, catalog: "Catalog", checklist: str | None
) -> "CaseTable | SheetCheck":
    return table_of(
        argparse.Namespace(**vars(options) | {"file": str(path), "checklist": checklist}), catalog
    )


def _designs_at(name: str) -> list[Path]:
    """Windows shells leave `*.toml` to the program. A name that matches nothing stays, to be reported."""
    from kuicheck.engine.tabular.folders import design_files_in

    path = Path(name)
    if path.is_dir():
        found = [path / file for file in design_files_in(path)]
    else:
        found = [] if path.exists() else [Path(match) for match in glob.glob(name)]
    return sorted(found) or [path]
