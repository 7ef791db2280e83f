"""A whole table's results: as files with their summary, or case by case."""

import contextlib
import functools
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from kuicheck.engine.audit import Audit
from kuicheck.engine.tabular.outcomes import results_of
from kuicheck.engine.tabular.running import Part, run_table
from kuicheck.engine.tabular.table import CaseTable, Rows
from kuicheck.parser.text import Language
from kuicheck.reports.tabular.columns import layout_of, own_arrays, own_headings
from kuicheck.reports.tabular.files import result_file
from kuicheck.reports.tabular.summary import Listed, Summary, listed_case


def write_results(
    table: CaseTable,
    paths: Sequence[Path],
    language: Language,
    *,
    values: bool = False,
    jobs: int = 1,
    show: Callable[[float, int], None] = lambda share, count: None,
    audited: tuple[Rows, Audit] | None = None,
) -> Summary:
    """Holds one block at a time. `audited` is all the rows with their audit, so that none is computed twice."""
    layout, summary = layout_of(table, values, language), Summary(table.name, table.shared.sign_offs)
    parts: Iterable[Part] = run_table(table, layout.values, jobs)
    if audited:
        rows, audit = audited
        parts = [Part(rows, results_of(audit.decisions, table.bind(rows)[1], layout.values), 1.0)]
    if book := next((path for path in paths if path.suffix.lower() == ".xlsx"), None):
        _refuse_too_many(table, book, language)
    headings = [*own_headings(table, layout), *layout.headings]
    with contextlib.ExitStack() as stack:
        writers = [stack.enter_context(result_file(path, headings, language, summary)) for path in paths]
        for part in parts:
            summary.add(layout, part.results, functools.partial(_id_of, part.rows))
            arrays = [*own_arrays(table, part.rows), *layout.arrays(part.results)] if writers else []
            for write in writers:
                write(arrays)
            show(part.progress, summary.counts.total())
        summary.warnings = table.warnings
    return summary


def _refuse_too_many(table: CaseTable, book: Path, language: Language) -> None:
    """Before any is audited. A table in a worksheet has few enough, but for its last row or two."""
    from kuicheck.reports.tabular.workbook import check_fit

    for rows in () if table.records.sheet.title else table.rows():
        check_fit(int(rows.numbers[-1]), str(book), language)


def _id_of(rows: Rows, case: int) -> str:
    return rows.take(slice(case, case + 1)).ids[0]


def list_cases(table: CaseTable, summary: Summary | None = None) -> Iterator[Listed]:
    """Every case in order, so the n-th is `table.select(numbers=[n])`. Each is counted in `summary` too."""
    layout = layout_of(table, False, "en")
    for part in run_table(table):
        if summary is not None:
            summary.add(layout, part.results, part.rows.ids.__getitem__)
        for case, id in enumerate(part.rows.ids):
            yield listed_case(layout, part.results, case, id)
