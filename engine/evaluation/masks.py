"""Operations on masks and small integers, written the way that NumPy does fastest on long arrays."""

import functools
import operator
from typing import Any

import numpy as np

_LONG, _FEW = 4096, 48


def anywhere(mask: Any) -> bool:
    """`mask.any()`, which takes several times as long on a scalar or a short array."""
    return bool(np.count_nonzero(mask) if mask.ndim else mask)


def everywhere(mask: Any) -> bool:
    return bool(np.count_nonzero(mask) == mask.size if mask.ndim else mask)


def either(first: Any, second: Any) -> Any:
    """`first | second`. NumPy is many times slower when just one of them is a scalar."""
    if not first.ndim:
        return first if first else second
    if not second.ndim:
        return second if second else first
    return first | second


def both(first: Any, second: Any) -> Any:
    if not first.ndim:
        return second if first else first
    if not second.ndim:
        return first if second else second
    return first & second


def selected(mask: Any, first: Any, second: Any) -> Any:
    """`np.where` for integers, without the branch that makes it slow on a mixed mask."""
    kind = np.result_type(first, second)
    chosen = (mask.astype(kind) if kind.itemsize > 1 else mask.view(kind)) * (first ^ second)
    chosen ^= second
    return chosen


def few_kinds(*parts: Any) -> list[tuple[Any, list[int]]] | None:
    """Each distinct combination with its positions, if the arrays are long and there are few; else None.

    The faults of a large table are few. Comparing bytes once for each is far quicker than sorting or indexing.
    """
    arrays = [part for part in parts if getattr(part, "ndim", 0)]
    if not arrays or len(arrays[0]) < _LONG:
        return None
    kinds, found, position = [], np.zeros(len(arrays[0]), dtype=bool), 0
    for _ in range(_FEW):
        mask = functools.reduce(operator.iand, (part == part[position] for part in arrays))
        kinds.append((mask, [int(part[position] if np.ndim(part) else part) for part in parts]))
        found |= mask
        position = int(found.argmin())
        if found[position]:
            return kinds
    return None


def painted(kinds: list[tuple[Any, int]]) -> Any:
    """The masks cover every position once."""
    first, narrow = kinds[0][1], np.min_scalar_type(max(number for _, number in kinds)).type
    total: Any = first
    for mask, number in kinds:
        if number != first:
            # Unsigned arithmetic wraps around, so a step down is as good as a step up.
            step = mask.view(np.uint8) * np.int64(number - first).astype(narrow)
            total = np.add(step, total, out=step)
    return total
