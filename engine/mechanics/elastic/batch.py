"""Batches of cases whose arguments have different numbers of rows."""

import functools
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from kuicheck.engine.mechanics.interface import Deferred, Floats, Indices, Port, Ragged, Solution
from kuicheck.parser.text import Text

Mask = NDArray[np.bool_]
Curve = Callable[[Indices, Floats], Floats]
Fault = tuple[Mask, Text]


def offsets_of(counts: Indices) -> Indices:
    return np.concatenate(([0], np.cumsum(counts))).astype(np.intp)


def owners(offsets: Indices) -> Indices:
    """The case of each row."""
    return np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))


def rows_of(offsets: Indices, cases: Indices) -> tuple[Indices, Indices]:
    """The rows of `cases`, which may repeat, and their new offsets."""
    counts = np.diff(offsets)[cases]
    taken = offsets_of(counts)
    return np.arange(taken[-1]) + np.repeat(offsets[cases] - taken[:-1], counts), taken


def running_sum(rows: Ragged) -> Floats:
    """Summed within each case, since a sum over the batch would leak rounding between cases."""
    total = rows.values.copy()
    counts = np.diff(rows.offsets)
    for rank in range(1, int(counts.max(initial=0))):
        at = rows.offsets[:-1][counts > rank] + rank
        total[at] += total[at - 1]
    return total


def last_at_most(rows: Ragged, cases: Indices, x: Floats) -> Indices:
    """In each case's ascending rows, the last that is at most `x`, or else the first."""
    low, high = rows.offsets[cases], rows.offsets[cases + 1] - 1
    while (low < high).any():
        middle = (low + high + 1) // 2
        passed = (rows.values[middle] <= x) | (low == high)
        low, high = np.where(passed, middle, low), np.where(passed, high, middle - 1)
    return low


def any_row(offsets: Indices, flags: Mask) -> Mask:
    return np.bincount(owners(offsets)[flags], minlength=len(offsets) - 1) > 0


@dataclass(frozen=True)
class Batch:
    """A method's arguments, with defaults filled in and the rows of each child table aligned."""

    size: int
    numbers: Mapping[str, Floats]
    choices: Mapping[str, NDArray[np.str_]]
    rows: Mapping[str, Ragged]

    def __getitem__(self, name: str) -> Floats:
        return self.numbers[name]

    def take(self, cases: Indices) -> "Batch":
        rows = {}
        for name, ragged in self.rows.items():
            at, offsets = rows_of(ragged.offsets, cases)
            rows[name] = Ragged(ragged.values[at], offsets)
        return Batch(
            len(cases),
            {name: values[cases] for name, values in self.numbers.items()},
            {name: values[cases] for name, values in self.choices.items()},
            rows,
        )


def gather(ports: Iterable[Port], arguments: Mapping[str, object]) -> tuple[Batch, list[Fault]]:
    """One row stands for every row of its table. Other unequal row counts are a fault."""
    by_name = {port.name: port for port in ports}
    given = {name: port.default for name, port in by_name.items() if port.default is not None} | {**arguments}
    if given.keys() != by_name.keys():
        raise TypeError(f"missing or unknown arguments: {', '.join(sorted(given.keys() ^ by_name.keys()))}")
    (size,) = np.broadcast_shapes(
        (1,),
        *((len(v.offsets) - 1,) if isinstance(v, Ragged) else np.asarray(v).shape for v in given.values()),
    )
    numbers, choices = {}, {}
    tables: dict[str, dict[str, Ragged]] = {}
    for name, value in given.items():
        port = by_name[name]
        if isinstance(value, Ragged):
            tables.setdefault(port.rows, {})[name] = value
        elif port.options:
            choices[name] = np.broadcast_to(np.asarray(value, dtype=np.str_), size)
        else:
            per_case = np.broadcast_to(np.asarray(value, dtype=np.float64), size)
            if port.rows:
                tables.setdefault(port.rows, {})[name] = Ragged(per_case, np.arange(size + 1))
            else:
                numbers[name] = per_case

    rows, faults = {}, []
    for table, columns in tables.items():
        counts = np.array([np.diff(column.offsets) for column in columns.values()])
        longest = counts.max(axis=0)
        broken = ((counts != 1) & (counts != longest)).any(axis=0)
        offsets = offsets_of(np.where(broken, 1, longest))
        case = owners(offsets)
        rank = np.arange(offsets[-1]) - offsets[case]
        for (name, column), count in zip(columns.items(), counts, strict=True):
            at = column.offsets[case] + np.where(count[case] == 1, 0, rank)
            rows[name] = Ragged(np.append(column.values, 0.0)[at], offsets)
        reason = Text(
            f"the {table} have no rows, or their values differ in number; give every value for every row",
            f"{table} の行がないか、値の個数がそろっていません。すべての行にすべての値を与えてください",
        )
        faults.append((broken | (longest == 0), reason))
    return Batch(size, numbers, choices, rows), faults


def solve_sound(batch: Batch, faults: Iterable[Fault], solve: Callable[[Batch], Solution]) -> Solution:
    """Solves the cases without a fault. The others get the first fault they have, and NaN."""
    failures: dict[int, Text] = {}
    sound = np.ones(batch.size, dtype=bool)
    for failing, reason in faults:
        failures |= dict.fromkeys(np.flatnonzero(failing & sound).tolist(), reason)
        sound &= ~failing
    if not failures:
        return solve(batch)
    kept = np.flatnonzero(sound)
    solution = solve(batch.take(kept))
    position = np.cumsum(sound) - 1

    def spread(name: str) -> Floats:
        full = np.full(batch.size, np.nan)
        full[kept] = solution.results[name]
        return full

    def renumbered(curve: Curve) -> Curve:
        def evaluate(cases: Indices, x: Floats) -> Floats:
            values = np.full(len(cases), np.nan)
            solved = sound[cases]
            values[solved] = curve(position[cases[solved]], x[solved])
            return values

        return evaluate

    return Solution(
        Deferred({name: functools.partial(spread, name) for name in solution.results}),
        failures | {int(kept[case]): reason for case, reason in solution.failures.items()},
        {name: renumbered(curve) for name, curve in solution.curves.items()},
    )
