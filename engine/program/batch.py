"""Many cases' inputs as arrays, in SI. One design with no load cases is a batch of one."""

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kuicheck.engine.mechanics.interface import Indices
from kuicheck.parser.designs.design import SignOff
from kuicheck.parser.entries import Entry
from kuicheck.parser.errors import Problem

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Typed:
    """Numbers in the unit that they were typed in. It reads as an array in SI, and converts only what is taken."""

    numbers: Any
    factor: float
    ends: tuple[float, float]
    """The least and the greatest, in SI."""
    ndim = 1

    def __getitem__(self, positions: Any) -> Any:
        numbers = self.numbers[positions]
        if numbers.dtype == float:
            return numbers * self.factor
        # A quarter faster than converting and multiplying in one call.
        numbers = numbers.astype(float)
        numbers *= self.factor
        return numbers

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return self[:].astype(dtype or float, copy=False)


@dataclass(frozen=True)
class InputColumn:
    values: Any
    """One per case, or per row of a child table; or a NumPy scalar that holds for all.

    Numbers are float64 or `Typed`, choices are `Program.codes` as int16, and truth values are bool.
    """
    absent: Mask | None = None
    bad: Mask | None = None
    """Where what was typed could not be read; `Batch.problems` says why."""
    entry: Callable[[int], Entry | None] | None = None
    """What was typed at a position, and where. Asked only for the cases that someone looks at."""

    def take(self, positions: Indices) -> "InputColumn":
        entry = self.entry
        return InputColumn(
            self.values[positions] if np.ndim(self.values) else self.values,
            None if self.absent is None else self.absent[positions],
            None if self.bad is None else self.bad[positions],
            entry and (lambda position: entry(int(positions[position]))),
        )


@dataclass(frozen=True)
class Figure:
    """A designer's own result, to be set beside the recomputed one."""

    variable: str
    row: int | None
    value: float | bool | str
    last_digit: float
    entry: Entry


@dataclass(frozen=True)
class Reported:
    """A column of the designer's own figures."""

    column: InputColumn
    last_digits: Any

    def take(self, positions: Indices) -> "Reported":
        return Reported(self.column.take(positions), self.last_digits[positions])


@dataclass(frozen=True)
class Batch:
    size: int
    columns: Mapping[str, InputColumn]
    """By variable. One that is left out is absent from every case."""
    offsets: Mapping[str, Indices] = field(default_factory=dict)
    """Per child table, `size + 1` positions: case i owns the rows from `offsets[i]` up to `offsets[i + 1]`."""
    problems: Mapping[int, Sequence[Problem]] = field(default_factory=dict)
    """By case. Every check of a case that has any is `invalid`."""
    ids: Sequence[str] = ()
    reported: Mapping[int, Mapping[str, Figure]] = field(default_factory=dict)
    sign_offs: Sequence[SignOff] = ()
    tolerance: float | None = None
    lapsed: frozenset[SignOff] = frozenset()
    """Those that hold for no case, whatever that case's own inputs are."""
    cases_per_design: int = 1
    """How many cases in a row are the load cases of one design; 0 if some of a design's are left out."""
    is_table: bool = False

    @functools.cached_property
    def spoilt(self) -> Mask:
        """The cases that have problems."""
        mask = np.zeros(self.size, dtype=bool)
        mask[list(self.problems)] = True
        return mask

    def given(self, name: str) -> Any:
        """Where the design gives this variable: a mask, or a scalar that holds for all."""
        column = self.columns.get(name)
        return np.bool_(column is not None) if column is None or column.absent is None else ~column.absent

    def id_of(self, case: int) -> str:
        return self.ids[case] if len(self.ids) else str(case + 1)

    def offsets_of(self, table: str) -> Indices:
        return self.offsets[table] if table in self.offsets else np.zeros(self.size + 1, dtype=np.intp)

    def take(self, cases: Indices) -> "Batch":
        """The given cases, in that order."""
        positions, offsets = {"": cases}, {}
        for table, all_offsets in self.offsets.items():
            positions[table], offsets[table] = rows_of(all_offsets, cases)
        columns = {
            name: column.take(positions[name.rpartition(".")[0]]) for name, column in self.columns.items()
        }
        spoilt = np.flatnonzero(self.spoilt[cases]).tolist() if self.problems else []
        order = list(enumerate(cases.tolist())) if len(self.ids) or self.reported or not self.is_table else []
        return Batch(
            len(cases),
            columns,
            offsets,
            {new: self.problems[int(cases[new])] for new in spoilt},
            [self.id_of(old) for _, old in order],
            {new: self.reported[old] for new, old in order if old in self.reported},
            self.sign_offs,
            self.tolerance,
            self.lapsed,
            int(self.cases_per_design == 1),
            self.is_table,
        )


def offsets_from(counts: Any) -> Indices:
    return np.concatenate([[0], np.cumsum(counts)]).astype(np.intp)


def rows_of(offsets: Indices, cases: Indices) -> tuple[Indices, Indices]:
    """The positions of the given cases' rows, one case after another, and the offsets into those."""
    counts = offsets[cases + 1] - offsets[cases]
    taken = offsets_from(counts)
    return np.arange(taken[-1]) + np.repeat(offsets[cases] - taken[:-1], counts), taken
