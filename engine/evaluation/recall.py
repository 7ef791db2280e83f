"""What is kept from one audit to the next, so that an edit repeats only the work that it changes."""

from __future__ import annotations

import pickle
import threading
from collections import OrderedDict
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from kuicheck.engine.evaluation.faults import FaultBook
from kuicheck.engine.mechanics.interface import Method, Ragged, Solution
from kuicheck.engine.program.batch import Batch, InputColumn
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.program.dependencies import names_read, resting_on

if TYPE_CHECKING:
    from kuicheck.engine.evaluation.evaluator import Evaluator

_KEPT = 128
_MOST_VALUES = 4096
"""In one argument. A solution for more would hold much memory."""


class Work(NamedTuple):
    """The members of an `Evaluator` that have these names."""

    book: FaultBook
    computed: dict[str, Any]
    kept: dict[Hashable, Any]


class Recall:
    def __init__(self) -> None:
        self._solutions, self._lock = OrderedDict[Hashable, Solution](), threading.Lock()
        self._last: tuple[Program, Batch, Work] | None = None

    def keep(self, evaluator: Evaluator) -> None:
        """No other thread may be using it."""
        work = Work(evaluator.book.copy(), evaluator.computed.copy(), evaluator.kept.copy())
        self._last = evaluator.program, evaluator.batch, work

    def standing(self, program: Program, batch: Batch) -> Work:
        """Of the work that was kept, all that rests on no input that differs in this batch."""
        last = self._last
        if last is None or last[0].variables is not program.variables or _shape(last[1]) != _shape(batch):
            return Work(FaultBook(), {}, {})
        _, before, (book, computed, kept) = last
        names = before.columns.keys() | batch.columns.keys()
        changed = resting_on(
            program, (n for n in names if _cells(before.columns.get(n)) != _cells(batch.columns.get(n)))
        )
        return Work(
            book.copy(),
            {name: found for name, found in computed.items() if name not in changed},
            {key: found for key, found in kept.items() if changed.isdisjoint(names_read(program, found[0]))},
        )

    def solve(self, method: Method, arguments: Mapping[str, Any]) -> Solution:
        """An analysis may rest on an edited input and still get the same arguments."""
        arrays = [
            array
            for value in arguments.values()
            for array in ((value.values, value.offsets) if isinstance(value, Ragged) else (value,))
        ]
        if max(map(len, arrays)) > _MOST_VALUES:
            return method.solve(**arguments)
        key = (method.solve, *map(_content, arrays))
        with self._lock:
            solution = self._solutions.pop(key, None)
        solution = solution or method.solve(**arguments)
        with self._lock:
            self._solutions[key] = solution
            if len(self._solutions) > _KEPT:
                self._solutions.popitem(last=False)
        return solution


def _shape(batch: Batch) -> object:
    """All that evaluation reads of a batch, but for its columns."""
    offsets = {name: _content(each) for name, each in batch.offsets.items()}
    return batch.size, offsets, set(batch.problems), batch.cases_per_design, batch.is_table


def _cells(column: InputColumn | None) -> object:
    return column and [
        None if part is None else _content(np.asarray(part))
        for part in (column.values, column.absent, column.bad)
    ]


def _content(array: Any) -> Hashable:
    if array.dtype == object:
        return pickle.dumps(array)
    return array.dtype.str, array.shape, array.tobytes()
