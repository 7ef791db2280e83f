"""`kuicheck check` on a table of cases, or on a folder of design files."""

import argparse
import functools
import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pyarrow as pa

from kuicheck.cli.streams import print_json
from kuicheck.engine.audit import Audit
from kuicheck.engine.tabular.folders import Audited, audit_folder, design_files_in
from kuicheck.engine.tabular.table import CaseTable, too_many_cases
from kuicheck.engine.verdicts import EXIT_STATUS
from kuicheck.parser.errors import Place, error
from kuicheck.parser.text import Text
from kuicheck.reports.atomic import several_outputs, stopping_cleanly, write_atomically
from kuicheck.reports.book import project
from kuicheck.reports.records.audit_json import REPORT_FORMAT, audit_json
from kuicheck.reports.report_files import REPORT_SUFFIXES, write_report
from kuicheck.reports.tabular.columns import LEADING, Heading, Layout
from kuicheck.reports.tabular.files import RESULT_SUFFIXES, result_file
from kuicheck.reports.tabular.results import write_results
from kuicheck.reports.tabular.summary import Summary
from kuicheck.reports.terminal.console import Terminal
from kuicheck.reports.terminal.table import print_summary, progress_bar
from kuicheck.reports.writers.formats import document_bytes

REPORT_CASES = 500
_FILE_HEADINGS = (
    Heading("file", Text("File", "ファイル"), "own"),
    Heading("title", Text("Title", "件名"), "own"),
    Heading("checklist", Text("Checklist", "チェックリスト"), "own"),
    Heading("id", Text("Case", "ケース"), "own"),
)


@stopping_cleanly()
def check_table_file(options: argparse.Namespace, table: CaseTable) -> int:
    tables, reports = _outputs(options, REPORT_SUFFIXES)
    audited = None
    with several_outputs():
        if reports or options.format == "json":
            rows = table.select()
            if rows.size > REPORT_CASES and any(path.suffix.lower() != ".json" for path in reports):
                raise too_many_cases(table.name, REPORT_CASES)
            audited = rows, table.audit(rows)
            for path in reports:
                write_report(audited[1], path, options.lang, options.date, options.full_trace)
        with progress_bar(options.lang) as show:
            summary = write_results(
                table,
                tables,
                options.lang,
                values=options.values,
                jobs=options.jobs,
                show=show,
                audited=audited,
            )
        _write_summary(options, summary)
    if audited and options.format == "json":
        print_json(audit_json(audited[1]) | {"summary": summary.as_json()})
    else:
        print_summary(Terminal(sys.stdout, options.lang), summary, table.edition_reason)
    return EXIT_STATUS[summary.verdict]


@stopping_cleanly()
def check_folder(options: argparse.Namespace) -> int:
    tables, files = _outputs(options, REPORT_SUFFIXES)
    reports = [path for path in files if path.suffix.lower() == ".json"]
    books, folder = [path for path in files if path not in reports], Path(options.file)
    summary, columns = (
        Summary(options.file),
        {heading.name: heading for heading in (*_FILE_HEADINGS, *LEADING)},
    )
    pieces, designs = [], list[dict[str, Any]]()
    foundations: dict[str, project.Foundation] = {}
    describe = functools.partial(
        _describe,
        as_json=bool(reports) or options.format == "json",
        for_book=bool(books),
        bound=bool(books) and len(design_files_in(folder)) <= project.MOST_BOUND,
        full_trace=options.full_trace,
    )
    found = audit_folder(folder, options.checklist, options.rules, options.values, describe, options.jobs)
    with progress_bar(options.lang) as show:
        for design, progress in found:
            pieces.append(_add_design(design, summary, columns, options))
            errors = {"verdict": "incomplete", "errors": [problem.as_json() for problem in design.errors]}
            described, foundation = design.described or (None, None)
            designs.append({"file": design.file} | (described or errors))
            if books:
                foundations[design.file] = foundation or project.unread_foundation(design.file, design.errors)
            summary.warnings += design.warnings
            show(progress, summary.counts.total())
    whole = pa.concat_tables(pieces, promote_options="default")
    with several_outputs():
        for path in tables:
            with result_file(
                path, [columns[name] for name in whole.column_names], options.lang, summary
            ) as write:
                write([column.combine_chunks() for column in whole.columns])
        _write_summary(options, summary)
        cases = [{"file": design["file"]} | case for design in designs for case in design.pop("cases", ())]
        data = {"format": REPORT_FORMAT, "verdict": summary.verdict, "cases": cases, "designs": designs}
        data["summary"] = summary.as_json()
        for path in reports:
            write_atomically(
                path, (json.dumps(data, indent=1, ensure_ascii=False, allow_nan=False) + "\n").encode()
            )
        if books:
            book = project.project_book(folder.resolve().name, foundations, options.date)
        for path in books:
            write_atomically(path, document_bytes(book, path.suffix.lower(), options.lang))
    if options.format == "json":
        print_json(data)
    else:
        print_summary(Terminal(sys.stdout, options.lang), summary)
    return EXIT_STATUS[summary.verdict]


def _describe(
    audit: Audit, as_json: bool, for_book: bool, bound: bool, full_trace: bool
) -> tuple[dict[str, Any] | None, project.Foundation | None]:
    return audit_json(audit) if as_json else None, project.foundation_of(
        audit, bound, full_trace
    ) if for_book else None


def _add_design(
    design: Audited, summary: Summary, columns: dict[str, Heading], options: argparse.Namespace
) -> Any:
    """Its rows of the results. `columns` gains their headings."""
    if design.program is None or design.results is None:
        summary.add_unread(design.file, design.errors)
        reasons = " ".join(problem.one_line()(options.lang) for problem in design.errors)
        cells = {"file": design.file, "title": None, "checklist": None, "id": None, "verdict": "incomplete"}
        cells |= {"governing": None, "max_ratio": None, "reasons": reasons}
        return pa.table({name: [cell] for name, cell in cells.items()})
    layout = Layout(design.program, design.given, design.results.figures, options.values, options.lang)
    several = len(design.ids) > 1
    summary.add(layout, design.results, lambda case: design.file + f" ({design.ids[case]})" * several)
    own = [[text] * len(design.ids) for text in (design.file, design.title, design.program.pinned_name)]
    arrays = [*map(pa.array, (*own, design.ids)), *layout.arrays(design.results)]
    columns |= {heading.name: heading for heading in layout.headings}
    names = [heading.name for heading in (*_FILE_HEADINGS, *layout.headings)]
    return pa.table([a.dictionary_decode() if pa.types.is_dictionary(a.type) else a for a in arrays], names)


def _outputs(options: argparse.Namespace, report_suffixes: Iterable[str]) -> tuple[list[Path], list[Path]]:
    """The tables of results, and the reports."""
    allowed = dict.fromkeys((*RESULT_SUFFIXES, *report_suffixes))
    wanted = [(path, allowed) for path in options.output]
    wanted += [(options.summary, dict.fromkeys(RESULT_SUFFIXES))] if options.summary else []
    for path, suffixes in wanted:
        if path.suffix.lower() not in suffixes:
            listed = ", ".join(suffixes)
            raise error(
                "These results cannot be written in a file of this kind.",
                "この結果はこの形式では書き出せません。",
                Place(str(path)),
                Text(f"End its name with one of: {listed}.", f"拡張子を次のいずれかにしてください: {listed}"),
            )
    tables = [path for path in options.output if path.suffix.lower() in RESULT_SUFFIXES]
    return tables, [path for path in options.output if path not in tables]


def _write_summary(options: argparse.Namespace, summary: Summary) -> None:
    if options.summary:
        headings, arrays = summary.by_clause(options.lang)
        with result_file(options.summary, headings, options.lang) as write:
            write(arrays)
