"""A range of numbers with open or closed ends, as a table's key."""

import math
from dataclasses import dataclass

GUARD = 1e-9
"""Numbers this close, relative to their size, are equal, so that 9.0 mm equals 0.009 m."""


def same(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=GUARD)


@dataclass(frozen=True)
class Band:
    """The ends are in SI. One number is a band whose ends are equal and closed."""

    low: float = -math.inf
    high: float = math.inf
    includes_low: bool = False
    includes_high: bool = False

    @property
    def is_point(self) -> bool:
        return same(self.low, self.high)

    def lies_below(self, other: "Band") -> bool:
        if same(self.high, other.low):
            return not (self.includes_high and other.includes_low)
        return self.high < other.low

    def overlaps(self, other: "Band") -> bool:
        return not self.lies_below(other) and not other.lies_below(self)

    def touches(self, above: "Band") -> bool:
        """Whether nothing is left out between this band and one that starts no lower."""
        return self.overlaps(above) or (
            same(self.high, above.low) and (self.includes_high or above.includes_low)
        )

    def text(self, name: str, factor: float) -> str:
        low, high = f"{self.low / factor:.12g}", f"{self.high / factor:.12g}"
        if self.is_point:
            return f"{name} = {low}"
        if math.isinf(self.high) and not math.isinf(self.low):
            return f"{name} {'>=' if self.includes_low else '>'} {low}"
        start = "" if math.isinf(self.low) else f"{low} {'<=' if self.includes_low else '<'} "
        end = "" if math.isinf(self.high) else f" {'<=' if self.includes_high else '<'} {high}"
        return start + name + end


def merged(bands: list[Band]) -> list[Band]:
    """The fewest bands that cover the same numbers, in rising order."""
    result: list[Band] = []
    for band in sorted(bands, key=lambda band: (band.low, not band.includes_low)):
        if result and result[-1].touches(band):
            first = result.pop()
            top = max(first, band, key=lambda part: (part.high, part.includes_high))
            band = Band(first.low, top.high, first.includes_low, top.includes_high)
        result.append(band)
    return result
