"""Why a value could not be computed, carried beside the values as an array of small numbers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from kuicheck.engine.mechanics.interface import Indices
from kuicheck.engine.verdicts import Verdict
from kuicheck.parser.text import Text

Faults = Any
"""An int that holds for every position, or an array of them. 0 is no fault; others index a `FaultBook`."""


class Column(NamedTuple):
    values: Any
    """An array, or a NumPy scalar that holds for every position. Meaningless wherever there is a fault."""
    faults: Faults = 0

    def numbers(self) -> Any:
        """The values as floats: the stand-in under a fault may be of any type."""
        return np.asarray(self.values, dtype=float)

    def take(self, positions: Indices | None) -> "Column":
        if positions is None:
            return self
        return Column(*(part[positions] if np.ndim(part) else part for part in self))


@dataclass(frozen=True)
class Cause:
    verdict: Verdict
    message: Text
    input: str = ""
    """The input or child table that is missing."""
    inapplicable: bool = False
    """The value's own `when` is false."""


def is_clean(faults: Faults) -> bool:
    return type(faults) is int and faults == 0


def is_everywhere(faults: Faults) -> bool:
    return type(faults) is int and faults != 0


def where(mask: Any, faults: Faults, otherwise: Faults = 0) -> Faults:
    if is_clean(faults) and is_clean(otherwise):
        return 0
    if not mask.any():
        return otherwise
    if mask.all():
        return faults
    return np.asarray(np.where(mask, faults, otherwise), dtype=np.int32)


def clean_mask(faults: Faults) -> Any:
    return np.equal(faults, 0)


class FaultBook:
    """Numbers each distinct set of causes."""

    def __init__(self) -> None:
        self._sets: list[frozenset[Cause]] = [frozenset()]
        self._numbers = {frozenset[Cause](): 0}
        self._verdicts = [Verdict.OK]

    def _number(self, causes: frozenset[Cause]) -> int:
        if causes not in self._numbers:
            self._numbers[causes] = len(self._sets)
            self._sets.append(causes)
            self._verdicts.append(max(cause.verdict for cause in causes))
        return self._numbers[causes]

    def of(self, cause: Cause) -> int:
        return self._number(frozenset([cause]))

    def causes(self, fault: int) -> tuple[Cause, ...]:
        return tuple(sorted(self._sets[fault], key=lambda cause: (-cause.verdict, cause.message.en)))

    def verdicts(self, faults: Faults) -> Any:
        return np.array(self._verdicts, dtype=np.int8)[faults]

    def add(self, faults: Faults, mask: Any, cause: Callable[[], Cause]) -> Faults:
        """Adds a cause where `mask` holds and there is no fault yet; elsewhere the mask means nothing."""
        if mask is None or not mask.any():
            return faults
        return where(mask if is_clean(faults) else mask & clean_mask(faults), self.of(cause()), faults)

    def union(self, *all_faults: Faults) -> Faults:
        total: Faults = 0
        for faults in all_faults:
            if is_clean(total) or total is faults:
                total = faults
            elif not is_clean(faults):
                total = self._combine(total, faults, frozenset.union)
        return total

    def missing_in_both(self, first: Faults, second: Faults) -> Faults:
        if is_clean(first) or is_clean(second):
            return 0
        return self._combine(
            first, second, lambda a, b: frozenset(c for c in a & b if c.verdict is Verdict.MISSING)
        )

    def common_or_union(self, first: Faults, second: Faults) -> Faults:
        return self._combine(first, second, lambda a, b: a & b or a | b)

    def only_missing(self, faults: Faults) -> Faults:
        return self.missing_in_both(faults, faults)

    def gather(self, faults: Faults, owners: Indices, size: int) -> Faults:
        """For each of `size` owners, the union of the faults at its positions."""
        if is_clean(faults):
            return 0
        faults = np.broadcast_to(faults, owners.shape)
        total: Faults = 0
        for fault in np.flatnonzero(np.bincount(faults)).tolist():
            if fault:
                hit = np.zeros(size, dtype=bool)
                hit[owners[faults == fault]] = True
                total = self.union(total, where(hit, fault))
        return total

    def _combine(
        self,
        first: Faults,
        second: Faults,
        merge: Callable[[frozenset[Cause], frozenset[Cause]], frozenset[Cause]],
    ) -> Faults:
        if type(first) is int and type(second) is int:
            return self._number(merge(self._sets[first], self._sets[second]))
        count = len(self._sets)
        pairs = np.multiply(first, count, dtype=np.int64) + second
        distinct = np.unique(pairs)
        merged = [
            self._number(merge(self._sets[pair // count], self._sets[pair % count]))
            for pair in distinct.tolist()
        ]
        if len(merged) <= 1:
            return merged[0] if merged else 0
        return np.array(merged, dtype=np.int32)[np.searchsorted(distinct, pairs)]
