import argparse
import atexit
import contextlib
import datetime
import gc
import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from kuicheck.cli.commands import add_design, add_format
from kuicheck.cli.streams import print_json
from kuicheck.cli.table_arguments import (
    add_table,
    audit_of,
    child_files,
    refuse_table_options,
    table_of,
)
from kuicheck.parser.errors import Place, error
from kuicheck.parser.sheets.suffixes import is_table
from kuicheck.parser.text import Language, Text

if TYPE_CHECKING:
    from kuicheck.engine.own_sheets.checking import SheetCheck
    from kuicheck.engine.tabular.table import CaseTable

ORDER = 10
SUMMARY = Text(
    "audit a design, a designer's sheet, a table of cases or a folder",
    "設計ファイル、計算シート、表、フォルダを照査する",
)
_HELP = {
    "values": Text("list the computed values too", "計算値も表示する"),
    "output": Text(
        "write a report (html, pdf, docx, xlsx, md, json), or a table's results (csv, xlsx, parquet); may repeat",
        "照査報告書 (html, pdf, docx, xlsx, md, json) や表の結果 (csv, xlsx, parquet) を書き出す (複数可)",
    ),
    "marked": Text(
        "write a copy of a designer's sheet, yellow where it agrees and red where it does not",
        "計算シートの写しに赤黄チェックを付けて書き出す",
    ),
    "date": Text("the day of issue to print on a report", "報告書に記す発行日"),
    "full_trace": Text(
        "in a report, work every step by clause, in place of the short book",
        "報告書に、通常の計算書に代えて全計算過程を条項の順に示す",
    ),
    "case": Text(
        "only this load case or row, in full; may repeat", "このケース (行) だけを詳しく照査する (複数可)"
    ),
    "summary": Text(
        "write the summary by clause of a table or a folder", "表やフォルダの条項別集計を書き出す"
    ),
    "jobs": Text(
        "audit a table or a folder in N processes; with no N, on all cores",
        "表やフォルダを N 個のプロセスで照査する (N を省くと全コア)",
    ),
}


def configure(parser: argparse.ArgumentParser, language: Language) -> None:
    words = {name: text(language) for name, text in _HELP.items()}
    add_design(parser, language)
    add_format(parser, language)
    parser.add_argument("--values", action="store_true", help=words["values"])
    parser.add_argument(
        "-o", "--output", metavar="FILE", type=Path, action="append", default=[], help=words["output"]
    )
    parser.add_argument("--date", metavar="YYYY-MM-DD", type=datetime.date.fromisoformat, help=words["date"])
    parser.add_argument("--full-trace", action="store_true", help=words["full_trace"])
    parser.add_argument("--case", metavar="ID", action="append", default=[], help=words["case"])
    parser.add_argument("--summary", metavar="FILE", type=Path, help=words["summary"])
    parser.add_argument(
        "-j", "--jobs", metavar="N", type=count, nargs="?", const=0, default=1, help=words["jobs"]
    )
    parser.add_argument("--marked", metavar="OUT.xlsx", type=Path, help=words["marked"])
    add_table(parser, language)


def count(word: str) -> int:
    number = 0 if word in ("all", "auto", "-1") else int(word)
    if number < 0:
        raise ValueError(word)
    return number


def run(options: argparse.Namespace) -> int:
    _protect_inputs(options)
    own = Text("It is for a calculation in a spreadsheet.", "表計算ソフトの計算シートに対する指定です。")
    _refuse_unless(not options.marked or is_table(options.file), "--marked", own)
    if os.path.isdir(options.file):
        from kuicheck.cli.table_check import check_folder

        refuse_table_options(options)
        _refuse_unless(
            not options.case, "--case", Text("Name one design file.", "設計ファイルを 1 つ指定してください。")
        )
        return check_folder(options)
    if not is_table(options.file):
        with _without_collection():
            return _check_design(options)
    from kuicheck.engine.tabular.table import CaseTable

    opened = table_of(options)
    if isinstance(opened, CaseTable) and not options.case:
        from kuicheck.cli.table_check import check_table_file

        return check_table_file(options, opened)
    return _check_design(options, opened, None if isinstance(opened, CaseTable) else opened)


@contextlib.contextmanager
def _without_collection() -> Iterator[None]:
    """One design makes little garbage, and looking for it among the imports takes a seventh of the run."""
    atexit.register(gc.freeze)
    gc.disable()
    try:
        yield
    finally:
        # This makes all objects old, or the next allocation would start the search after all.
        gc.freeze()
        gc.unfreeze()
        gc.enable()


def _check_design(
    options: argparse.Namespace,
    opened: "CaseTable | SheetCheck | None" = None,
    sheet: "SheetCheck | None" = None,
) -> int:
    from kuicheck.engine.verdicts import EXIT_STATUS
    from kuicheck.reports.atomic import several_outputs

    whole = Text("It is for a whole table or folder.", "表またはフォルダの全体に対する指定です。")
    _refuse_unless(not options.summary, "--summary", whole)
    if options.output:
        from kuicheck.reports.report_files import check_suffix, write_report
    for path in options.output:
        check_suffix(path.suffix, Place(str(path)))
    audit = audit_of(options, options.case, opened)
    _protect_inputs(options, [str(Path(options.file).parent / name) for name in audit.design.files])
    with several_outputs():
        if sheet and options.marked:
            _write_marked(sheet, options)
        for path in options.output:
            write_report(audit, path, options.lang, options.date, options.full_trace)
    if sheet and not options.case:
        _print_sheet(sheet, options)
    elif options.format == "json":
        from kuicheck.reports.records.audit_json import audit_json

        print_json(audit_json(audit))
    else:
        from kuicheck.reports.terminal.audit import print_audit
        from kuicheck.reports.terminal.console import Terminal

        print_audit(Terminal(sys.stdout, options.lang), audit, options.values)
    return EXIT_STATUS[audit.verdict]


def _write_marked(sheet: "SheetCheck", options: argparse.Namespace) -> None:
    from kuicheck.reports.atomic import write_atomically
    from kuicheck.reports.own_sheets.marked_copy import check_marked_suffix, losses, marked_copy

    check_marked_suffix(options.marked.suffix, Place(str(options.marked)))
    copy = marked_copy(sheet, options.lang, options.marked.suffix)
    for loss in losses(sheet, options.marked.suffix):
        print(loss(options.lang), file=sys.stderr, flush=True)
    write_atomically(options.marked, copy)


def _print_sheet(sheet: "SheetCheck", options: argparse.Namespace) -> None:
    if options.format == "json":
        from kuicheck.reports.own_sheets.sheet_json import sheet_json

        print_json(sheet_json(sheet))
    else:
        from kuicheck.reports.terminal.console import Terminal
        from kuicheck.reports.terminal.own_sheet import print_sheet_check

        print_sheet_check(Terminal(sys.stdout, options.lang), sheet, options.values)


def _refuse_unless(allowed: bool, option: str, remedy: Text) -> None:
    if not allowed:
        raise error(f"`{option}` cannot be used here.", f"ここでは `{option}` を使えません。", None, remedy)


def _protect_inputs(options: argparse.Namespace, named: Iterable[str] = ()) -> None:
    read = [options.file, options.shared, options.map, *named, *(file for _, file in child_files(options))]
    taken = [Path(name) for name in read if name]
    for path in [*options.output, *filter(None, [options.summary, options.marked])]:
        if any(_same_file(path, other) for other in taken):
            raise error(
                "This run already reads or writes this file.",
                "このファイルは入力、または別の出力に指定されています。",
                Place(str(path)),
                Text("Give the output another name.", "出力には別の名前を付けてください。"),
            )
        taken.append(path)


def _same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except OSError:
        return os.path.normcase(os.path.abspath(first)) == os.path.normcase(os.path.abspath(second))
