"""What a boring log says. Lengths are exact decimals in metres, and depths count from the mouth."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

from kuicheck.parser.errors import Place, Problem
from kuicheck.parser.text import NO_TEXT, Text

FULL_DRIVE = Decimal("0.3")
"""The penetration whose blows are the N value."""


def plain(number: Decimal, places: int = 6) -> str:
    """Without an exponent or trailing zeros."""
    return f"{number.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP).normalize() + 0:f}"


@dataclass(frozen=True)
class Layer:
    number: int
    top: Decimal
    bottom: Decimal
    name: str
    symbol: str
    place: Place
    """Of its bottom depth."""
    name_place: Place


@dataclass(frozen=True)
class PenetrationTest:
    depth: Decimal
    """Where the counted drive starts."""
    blows: Decimal | None
    penetration: Decimal | None
    place: Place
    doubt: Text = NO_TEXT
    """Why it gives no N value."""

    @property
    def middle(self) -> Decimal:
        return self.depth + (0 if self.doubt or self.penetration is None else self.penetration / 2)

    @property
    def stopped_short(self) -> bool:
        return not self.doubt and self.penetration is not None and self.penetration < FULL_DRIVE

    @property
    def n_value(self) -> Decimal | None:
        """The blows in proportion to a full drive; infinite if the sampler did not move."""
        if self.doubt or self.blows is None or self.penetration is None:
            return None
        return self.blows * FULL_DRIVE / self.penetration if self.penetration else Decimal("Infinity")


@dataclass(frozen=True)
class WaterReading:
    depth: Decimal | None
    """None where the log marks that there was no water, or where it is in doubt."""
    typed: str
    date: str
    remark: str
    place: Place
    doubt: Text = NO_TEXT


@dataclass(frozen=True)
class BoringLog:
    file: str
    hash: str
    version: str
    name: str
    survey: str
    elevation: Decimal | None
    """Of the mouth."""
    inclination: Problem | None
    """Set unless the hole is vertical."""
    layers: tuple[Layer, ...]
    tests: tuple[PenetrationTest, ...]
    water: tuple[WaterReading, ...]
    warnings: tuple[Problem, ...]

    @property
    def bottom(self) -> Decimal:
        return self.layers[-1].bottom

    @property
    def water_is_unsettled(self) -> bool:
        """Whether someone must choose among its readings."""
        depths = {reading.depth for reading in self.water if reading.depth is not None}
        return len(depths) > 1 or bool(depths and any(reading.doubt for reading in self.water))

    def tests_between(self, top: Decimal, bottom: Decimal) -> tuple[PenetrationTest, ...]:
        """A test belongs where the middle of its drive lies; on a boundary, to the lower layer."""
        return tuple(
            test for test in self.tests if top <= test.middle < bottom or test.middle == bottom == self.bottom
        )
