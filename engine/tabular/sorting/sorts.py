"""Numbers the distinct ways in which rows meet a set of conditions."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np

from kuicheck.engine.mechanics.interface import Indices
from kuicheck.engine.tabular.sorting.recipes import blocks

MOST_SORTS = 1 << 15
_LOOKED_AT = 4096


class Unsortable(Exception):
    """The sorts are too many, or some rows reach an analysis, a sum or an equation, whose faults no condition foretells."""


@dataclass(frozen=True)
class Sorts:
    numbers: Any
    """Each row's."""
    examples: Indices
    """A row of each."""

    def merged(self, keys: Any) -> tuple["Sorts", Indices]:
        """With the sorts of equal keys as one, and an earlier sort for each."""
        _, kept, numbers = np.unique(keys, return_index=True, return_inverse=True)
        return Sorts(
            self._looked_up(numbers.astype(np.min_scalar_type(len(kept) - 1))), self.examples[kept]
        ), kept

    def spread(self, *columns: Any) -> list[Any]:
        """From a value for each sort to one for each row, or to a scalar if all are the same. Equal ones share an array."""
        keys = [(each.dtype, each.tobytes()) for each in map(np.asarray, columns)]
        spread, twofold = {}, []
        for key, values in dict(zip(keys, map(np.ravel, columns), strict=True)).items():
            if len(kinds := np.unique(values)) == 1:
                spread[key] = kinds[0]
            elif len(kinds) == 2 and values.itemsize == 1:
                twofold.append((key, values == kinds[1], kinds))
            else:
                spread[key] = self._looked_up(values)
        # A look-up takes several times as long as picking out a bit, so eight columns of two values share one.
        for eight in (twofold[start : start + 8] for start in range(0, len(twofold), 8)):
            bits = self._looked_up(
                np.packbits([is_second for _, is_second, _ in eight], axis=0, bitorder="little")[0]
            )
            spread |= {key: _one_or_other(bits, bit, kinds) for bit, (key, _, kinds) in enumerate(eight)}
        return [spread[key] for key in keys]

    def _looked_up(self, values: Any) -> Any:
        if values.itemsize == self.numbers.itemsize == 1:
            # Twice as fast as any indexing in NumPy.
            return np.frombuffer(self._bytes.translate(values.tobytes().ljust(256)), values.dtype)
        rows = np.empty(len(self.numbers), values.dtype)
        for block in blocks(len(rows)):
            values.take(self.numbers[block], out=rows[block], mode="wrap")
        return rows

    @functools.cached_property
    def _bytes(self) -> bytearray:
        return bytearray(self.numbers)


def _one_or_other(bits: Any, bit: int, kinds: Any) -> Any:
    first, second = kinds.view(np.uint8)
    rows = bits & np.uint8(1 << bit)
    np.not_equal(rows, 0, out=rows.view(bool))
    rows *= first ^ second
    rows ^= first
    return rows.view(kinds.dtype)


class Marks:
    """A bit a row for each condition in which any row differs from the first."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._first: dict[int, bool] = {}
        self._bits: dict[int, int] = {}
        self._planes: list[Any] = []

    def add(self, block: slice, key: int, condition: Any) -> None:
        condition = np.False_ if condition is None else condition
        if key not in self._first:
            self._first[key] = bool(condition.flat[0])
        first = self._first[key]
        if not condition.ndim:
            if bool(condition) == first:
                return
        elif condition[condition.argmin() if first else condition.argmax()] == first:
            return
        plane, bit = divmod(self._bits.setdefault(key, len(self._bits)), 8)
        if plane == len(self._planes):
            self._planes.append(np.zeros(self._size, dtype=np.uint8))
        self._planes[plane][block] |= (~condition if first else condition).view(np.uint8) * np.uint8(1 << bit)

    def sorts(self) -> Sorts:
        numbers, *planes = self._planes + [np.zeros(self._size, dtype=np.uint8)] * (2 - len(self._planes))
        count = 256
        for plane in planes:
            sorts = _split(numbers, count, plane)
            numbers, count = sorts.numbers, len(sorts.examples)
        return sorts


def _split(earlier: Any, count: int, plane: Any) -> Sorts:
    numbers, examples = np.empty(len(plane), dtype=np.uint16), list[int]()
    known = np.zeros(count << 8, dtype=np.uint16)
    for block in blocks(len(plane)):
        keys = earlier[block].astype(np.uint16 if count <= 256 else np.uint32) * 256 + plane[block]
        found = known.take(keys)
        while not found.all():
            # A few rows show most of the sorts, and sorting them all would be slow.
            unknown = np.flatnonzero(found == 0)
            rows = unknown[:_LOOKED_AT]
            new, first = np.unique(keys[rows], return_index=True)
            known[new] = np.arange(len(examples), len(examples) + len(new)) + 1
            examples += (rows[first] + block.start).tolist()
            if len(examples) > MOST_SORTS:
                raise Unsortable
            found[unknown] = known.take(keys[unknown])
        numbers[block] = found - 1
    return Sorts(numbers, np.array(examples))
