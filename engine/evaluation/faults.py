"""Why a value could not be computed, carried beside the values as an array of small numbers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from kuicheck.engine.evaluation.masks import anywhere, both, everywhere, selected
from kuicheck.engine.mechanics.interface import Indices
from kuicheck.engine.verdicts import Verdict
from kuicheck.parser.text import NO_TEXT, Text

Faults = Any
"""An int that holds for every position, or an array of them. 0 is no fault; others index a `FaultBook`."""
_MOST_COUNTED = 1 << 16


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
        values, faults = self
        return Column(
            values[positions] if getattr(values, "ndim", 0) else values,
            faults[positions] if getattr(faults, "ndim", 0) else faults,
        )


@dataclass(frozen=True)
class Cause:
    verdict: Verdict
    message: Text
    input: str = ""
    """The input or child table that is missing."""
    inapplicable: bool = False
    """The value's own `when` is false."""
    label: Text = NO_TEXT
    """Of the input that is missing."""
    row: int | None = None
    """In which it is missing, counted from 0."""

    def __hash__(self) -> int:
        return hash(self.message.en)


def is_clean(faults: Faults) -> bool:
    return type(faults) is int and faults == 0


def is_everywhere(faults: Faults) -> bool:
    return type(faults) is int and faults != 0


def is_nowhere_clean(faults: Faults) -> bool:
    """Unlike `is_everywhere`, it allows the faults to differ from one position to the next."""
    if isinstance(faults, np.ndarray):
        return bool(faults.size and np.count_nonzero(faults) == faults.size)
    return bool(faults)


def where(mask: Any, faults: Faults, otherwise: Faults = 0) -> Faults:
    if is_clean(faults) and is_clean(otherwise):
        return 0
    if not mask.ndim:
        return faults if mask else otherwise
    if faults is otherwise or not anywhere(mask):
        return otherwise
    if everywhere(mask):
        return faults
    return selected(mask, _narrow(faults), _narrow(otherwise))


def _narrow(faults: Faults) -> Any:
    return (np.uint8 if faults < 256 else np.int32)(faults) if type(faults) is int else faults


def overriding(faults: Faults, otherwise: Faults) -> Faults:
    """`faults` where there are any, and elsewhere `otherwise`."""
    return faults if is_clean(otherwise) else where(clean_mask(faults), otherwise, faults)


def clean_mask(faults: Faults) -> Any:
    return np.bool_(faults == 0) if type(faults) is int else faults == 0


class FaultBook:
    """Numbers each distinct set of causes."""

    def __init__(self) -> None:
        self._sets: list[frozenset[Cause]] = [frozenset()]
        self._numbers = {frozenset[Cause](): 0}
        self._verdicts = [Verdict.OK]
        self._merged: dict[tuple[Any, int, int], int] = {}
        self._sorted: dict[int, tuple[Cause, ...]] = {}

    def copy(self) -> "FaultBook":
        other = FaultBook()
        vars(other).update({name: part.copy() for name, part in vars(self).items()})
        return other

    def _number(self, causes: frozenset[Cause]) -> int:
        if causes not in self._numbers:
            self._numbers[causes] = len(self._sets)
            self._sets.append(causes)
            self._verdicts.append(max([cause.verdict for cause in causes]))
        return self._numbers[causes]

    def of(self, cause: Cause) -> int:
        return self._number(frozenset([cause]))

    def causes(self, fault: int) -> tuple[Cause, ...]:
        if fault not in self._sorted:
            ordered = sorted(self._sets[fault], key=lambda cause: (-cause.verdict, cause.message.en))
            self._sorted[fault] = tuple(ordered)
        return self._sorted[fault]

    def verdicts(self, faults: Faults) -> Any:
        if type(faults) is int:
            return np.int8(self._verdicts[faults])
        return np.frombuffer(bytes(self._verdicts), np.int8).take(faults)

    def add(self, faults: Faults, mask: Any, cause: Callable[[], Cause]) -> Faults:
        """Adds a cause where `mask` holds and there is no fault yet; elsewhere the mask means nothing."""
        if mask is None or not anywhere(mask):
            return faults
        fresh = both(mask, clean_mask(faults))
        return where(fresh, self.of(cause()), faults) if anywhere(fresh) else faults

    def union(self, *all_faults: Faults) -> Faults:
        total: Faults = 0
        arrays = {}
        for faults in all_faults:
            if type(faults) is not int:
                arrays[id(faults)] = faults
            elif faults and faults != total:
                total = self._combine(total, faults, frozenset.union) if total else faults
        if not arrays:
            return total
        # Two by two, so that most steps meet few kinds of fault.
        waiting = [total, *arrays.values()] if total else list(arrays.values())
        while len(waiting) > 1:
            waiting.append(self._combine(waiting.pop(0), waiting.pop(0), frozenset.union))
        return waiting[0]

    def missing_in_both(self, first: Faults, second: Faults) -> Faults:
        if is_clean(first) or is_clean(second):
            return 0
        return self._combine(first, second, _missing_in_both)

    def common_or_union(self, first: Faults, second: Faults) -> Faults:
        return self._combine(first, second, _common_or_union)

    def only_missing(self, faults: Faults) -> Faults:
        return self.missing_in_both(faults, faults)

    def gather(self, faults: Faults, owners: Indices, size: int) -> Faults:
        """For each of `size` owners, the union of the faults at its positions."""
        if is_clean(faults):
            return 0
        faults = np.broadcast_to(faults, owners.shape)
        total: Faults = 0
        for fault in distinct(faults):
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
        def number(left: int, right: int) -> int:
            if (key := (merge, left, right)) not in self._merged:
                self._merged[key] = self._number(merge(self._sets[left], self._sets[right]))
            return self._merged[key]

        if type(first) is int and type(second) is int:
            return number(first, second)
        count = len(self._sets)
        keys = np.multiply(first, count, dtype=np.intp)
        keys += second
        pairs = distinct(keys)
        merged = [number(*divmod(pair, count)) for pair in pairs]
        if len(set(merged)) <= 1:
            return merged[0] if merged else 0
        if pairs[-1] > _MOST_COUNTED:
            return np.array(merged, dtype=np.int32).take(np.searchsorted(pairs, keys))
        by_key = np.empty(pairs[-1] + 1, dtype=np.uint8 if max(merged) < 256 else np.int32)
        by_key[pairs] = merged
        return by_key.take(keys)


def _missing_in_both(first: frozenset[Cause], second: frozenset[Cause]) -> frozenset[Cause]:
    return frozenset(cause for cause in first & second if cause.verdict is Verdict.MISSING)


def _common_or_union(first: frozenset[Cause], second: frozenset[Cause]) -> frozenset[Cause]:
    return first & second or first | second


def distinct(faults: Faults) -> list[int]:
    numbers = np.ravel(faults)
    if not numbers.size or (most := int(numbers.max())) > _MOST_COUNTED:
        return list(np.unique(numbers).tolist())
    seen = np.zeros(most + 1, dtype=bool)
    seen[numbers] = True
    found: list[int] = seen.nonzero()[0].tolist()
    return found
