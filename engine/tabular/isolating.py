"""Evaluates one slice so that a case which raises spoils no other. A worker process imports no more than this."""

import time
from collections.abc import Mapping, Sequence

import numpy as np

from kuicheck.engine.program.batch import Batch, Reported, rows_of
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.tabular.outcomes import Results, all_invalid, evaluate, failed
from kuicheck.engine.tabular.sorting.by_sort import evaluate_by_sort
from kuicheck.parser.errors import KuicheckError

MOST_ROWS = 1 << 18
"""Evaluated together. Longer arrays fall out of the processor's cache."""


def timed(
    program: Program, batch: Batch, reported: Mapping[str, Reported], values: Sequence[str]
) -> tuple[list[Results], float]:
    start = time.perf_counter()
    return _isolating(program, batch, reported, values), time.perf_counter() - start


def _isolating(
    program: Program, batch: Batch, reported: Mapping[str, Reported], values: Sequence[str]
) -> list[Results]:
    """Parts a batch that is too long, and halves one whose evaluation raises until only the cases at fault are `invalid`."""
    try:
        if results := evaluate_by_sort(program, batch, reported, values):
            return [results]
        if batch.size <= MOST_ROWS:
            return [evaluate(program, batch, reported, values)]
    except Exception as failure:
        if batch.size == 1:
            problem = failure.problems[0] if isinstance(failure, KuicheckError) else failed(failure)
            return [all_invalid(program, 1, problem)]
    found = []
    for cases in np.array_split(np.arange(batch.size), max(2, -(-batch.size // MOST_ROWS))):
        figures = {}
        for name, column in reported.items():
            rows = program.variables[name].rows
            figures[name] = column.take(rows_of(batch.offsets_of(rows), cases)[0] if rows else cases)
        found += _isolating(program, batch.take(cases), figures, values)
    return found
