"""The ranges of a chart's axes, and the round numbers along them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from kuicheck.engine.mechanics.interface import Floats

_STEPS = (1, 2, 2.5, 5, 10)


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    start: float
    end: float
    """Where `low` and `high` are on the paper."""

    def __call__(self, values: Any) -> Any:
        return self.start + (values - self.low) / (self.high - self.low) * (self.end - self.start)

    def ticks(self, most: int, whole: bool = False) -> list[tuple[float, str]]:
        """Each one's place and text, with at most so many intervals."""
        least = max((self.high - self.low) / most, whole)
        power = 10.0 ** math.floor(math.log10(least))
        steps = (each * power for each in _STEPS if not (whole and each * power % 1))
        step = next(each for each in steps if each >= least * (1 - 1e-9))
        counts = range(math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9) + 1)
        mantissa, _, exponent = f"{step:.1e}".partition("e")
        decimals = max(0, (mantissa[-1] != "0") - int(exponent))
        form = f".{decimals}f" if decimals <= 6 and step < 1e7 else ".12g"
        return [(self(count * step), format(count * step, form).replace("-", "−")) for count in counts]


def extent(arrays: Iterable[Floats], margin: float) -> tuple[float, float]:
    """Of their finite values, widened by a share on each side. It is never empty."""
    values = np.concatenate([np.empty(0), *arrays])
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    if high - low <= max(1e-9 * abs(high), 1e-100):
        half = 0.05 * abs(high) if abs(high) > 1e-50 else 0.05
        low, high = low - half, high + half
    return low - margin * (high - low), high + margin * (high - low)
