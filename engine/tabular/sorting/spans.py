"""The least and the greatest that a formula can give, from those of its inputs.

Most doubts hold by a wide margin in every row, and then need no arithmetic on rows at all. Rounding never reverses an
order, so the four operations done on the ends bound what they give for any row, to the last bit.
"""

import functools
import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from kuicheck.parser.bands import GUARD

_POWER_ERROR = 1e-12
"""Far more than a power's rounding, which may differ between NumPy and Python."""


@dataclass(frozen=True)
class Span:
    low: float
    high: float

    def __post_init__(self) -> None:
        if not (math.isfinite(self.low) and math.isfinite(self.high)):
            raise OverflowError

    def _with(self, work: Callable[[float, float], float], other: "Span | float") -> "Span":
        others = (other.low, other.high) if isinstance(other, Span) else (other,)
        ends = [work(own, each) for own in (self.low, self.high) for each in others]
        return Span(min(ends), max(ends))

    def __add__(self, other: "Span | float") -> "Span":
        return self._with(operator.add, other)

    def __mul__(self, other: "Span | float") -> "Span":
        return self._with(operator.mul, other)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Span":
        return Span(-self.high, -self.low)

    def __sub__(self, other: "Span | float") -> "Span":
        return self + -other

    def __rsub__(self, other: float) -> "Span":
        return -self + other

    def __truediv__(self, other: "Span | float") -> "Span":
        if isinstance(other, Span) and other.low <= 0 <= other.high:
            raise ZeroDivisionError
        return self._with(operator.truediv, other)

    def __rtruediv__(self, other: float) -> "Span":
        return Span(other, other) / self

    def __pow__(self, other: "Span | float") -> "Span":
        if self.low <= 0:
            raise ArithmeticError
        low, high = vars(self._with(math.pow, other)).values()
        return Span(low * (1 - _POWER_ERROR), high * (1 + _POWER_ERROR))


def of_kernel(source: str, leaves: list[Span]) -> Span | None:
    """None if any step of it may not be finite, or if it calls a function."""
    try:
        found = _function(source)(*leaves)
    except (ArithmeticError, NameError, TypeError):
        return None
    return found if isinstance(found, Span) else None


@functools.cache
def _function(source: str) -> Any:
    return eval(source, {"__builtins__": {}})


def of_extreme(function: str, arguments: list[Span]) -> Span:
    extreme = min if function == "min" else max
    return Span(extreme(each.low for each in arguments), extreme(each.high for each in arguments))


def covering(spans: list[Span]) -> Span:
    return Span(min(each.low for each in spans), max(each.high for each in spans))


def common_truth(left: Span, sign: str, right: Span) -> bool | None:
    """What `compare` gives for every pair, if the spans settle it. Its guard only widens `<=` and narrows `<`."""
    margin = 2 * GUARD * max(abs(right.low), abs(right.high))
    if sign in ("==", "!="):
        return sign == "!=" if left.high < right.low - margin or left.low > right.high + margin else None
    small, large = (left, right) if "<" in sign else (right, left)
    if "=" in sign:
        return True if small.high <= large.low else False if small.low > large.high + margin else None
    return False if small.low >= large.high else True if small.high < large.low - margin else None
