"""The positions at which a formula is evaluated: cases, rows of a child table, or samples."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from kuicheck.engine.evaluation.faults import Column
from kuicheck.engine.mechanics.interface import Indices

_SHORT = 4096


@dataclass(slots=True)
class Frame:
    size: int
    positions: Mapping[str, Indices | None]
    """Each position's case (under "") and its row in each child table in hand. None is all, in order."""
    locals: Mapping[str, Column] = field(default_factory=dict)
    whole: str | None = None
    """The child table, or "" for the cases, if it is an evaluator's own frame of all of them."""

    def indices(self, rows: str = "") -> Indices:
        positions = self.positions[rows]
        return np.arange(self.size) if positions is None else positions

    def full(self, values: Any) -> Any:
        if type(values) is np.ndarray and values.shape == (self.size,):
            return values
        return np.full(self.size, values) if self.size < _SHORT else np.broadcast_to(values, (self.size,))

    def take(self, chosen: Indices) -> "Frame":
        return Frame(
            len(chosen),
            {
                rows: chosen if positions is None else positions[chosen]
                for rows, positions in self.positions.items()
            },
            {name: column.take(chosen) for name, column in self.locals.items()},
        )

    def with_local(self, name: str, column: Column) -> "Frame":
        return Frame(self.size, self.positions, {**self.locals, name: column})


def this_row(rows: str) -> str:
    """The key of `Frame.positions` that keeps a rule's own row during a sum over the same table."""
    return f"this {rows}"
