"""Operations on masks and small integers, written the way that NumPy does fastest on long arrays."""

from typing import Any

import numpy as np


def anywhere(mask: Any) -> bool:
    """`mask.any()`, which takes several times as long on a scalar or a short array."""
    return bool(np.count_nonzero(mask) if mask.ndim else mask)


def everywhere(mask: Any) -> bool:
    return bool(np.count_nonzero(mask) == mask.size if mask.ndim else mask)


def taken(values: Any, positions: Any) -> Any:
    """A scalar holds at every position."""
    return values[positions] if getattr(values, "ndim", 0) else values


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


def blanked(numbers: Any, kept: Any, out: Any = None) -> Any:
    """NaN where they are not kept, without a branch: a float with every bit set is one."""
    bits = np.bitwise_or(
        numbers.view(np.int64),
        kept.view(np.int8) - np.int8(1),
        out=None if out is None else out.view(np.int64),
    )
    return bits.view(np.float64)
