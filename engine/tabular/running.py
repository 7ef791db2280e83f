"""Evaluates a table a slice at a time. Slices are sized by how long the last took, so slow cases go one by one."""

import contextlib
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kuicheck.engine.program.batch import Batch, Reported
from kuicheck.engine.tabular.isolating import MOST_ROWS, timed
from kuicheck.engine.tabular.outcomes import Results, all_invalid, failed
from kuicheck.engine.tabular.table import CaseTable, Rows
from kuicheck.engine.tabular.workers import STOPPED, in_order

_SLICE_SECONDS = 0.5
_GROWTH = 16


@dataclass(frozen=True)
class Part:
    rows: Rows
    results: Results
    progress: float
    """The share of the table that is done with this part."""


def run_table(
    table: CaseTable,
    values: Sequence[str] = (),
    jobs: int = 1,
    first: int = 1,
    keep_empty: bool = False,
) -> Iterator[Part]:
    """The results of every case, in order. `values` names those to keep, and `first` sizes the first slice."""
    size, most = first, MOST_ROWS if table.has_child_rows else math.inf
    _keep_the_heap()

    def task(rows: Rows, progress: float) -> tuple[tuple[Rows, float], tuple[Any, ...]]:
        batch, reported = table.bind(rows)
        return (rows, progress), (
            (batch, reported, values) if jobs == 1 else (*_bare(batch, reported), values)
        )

    def tasks() -> Iterator[tuple[tuple[Rows, float], tuple[Any, ...]]]:
        before = 0.0
        for rows in table.rows(keep_empty):
            start, after = 0, rows.block.progress
            while start < rows.size:
                end = min(start + int(min(size, most)), rows.size)
                some = rows if end - start == rows.size else rows.take(slice(start, end))
                yield task(some, before + (after - before) * end / rows.size)
                start = end
            before = after

    def parts(rows: Rows, progress: float, answer: tuple[list[Results], float] | None) -> Iterator[Part]:
        if answer is None and rows.size > 1:
            for half in (rows.take(slice(rows.size // 2)), rows.take(slice(rows.size // 2, None))):
                ((_, again),) = in_order(timed, table.program, [task(half, progress)], jobs)
                yield from parts(half, progress, again)
            return
        start = 0
        for results in answer[0] if answer else [all_invalid(table.program, 1, failed(STOPPED))]:
            whole = results.size == rows.size
            yield Part(rows if whole else rows.take(slice(start, start + results.size)), results, progress)
            start += results.size

    with contextlib.closing(in_order(timed, table.program, tasks(), jobs)) as answers:
        for (rows, progress), answer in answers:
            if answer:
                fitting = rows.size * min(_GROWTH, _SLICE_SECONDS / max(answer[1], 1e-6))
                size = max(1, int(fitting), size if answer[1] < _SLICE_SECONDS else 1)
            yield from parts(rows, progress, answer)


def _keep_the_heap() -> None:
    """Once it has freed a block this large, glibc stops returning each slice's arrays to the system."""
    np.empty(31 << 20, dtype=np.uint8)


def _bare(batch: Batch, reported: Mapping[str, Reported]) -> tuple[Batch, dict[str, Reported]]:
    """Without the way back to the cells, which cannot be sent to another process."""
    columns = {name: replace(column, entry=None) for name, column in batch.columns.items()}
    figures = {
        name: replace(found, column=replace(found.column, entry=None)) for name, found in reported.items()
    }
    return replace(batch, columns=columns), figures
