"""Units as engineers write them. pint fixes each one's dimension and its factor to SI."""

import functools
import re
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from kuicheck.parser.errors import KuicheckError, Place, error, shortened, suggest
from kuicheck.parser.files.cache import cached
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.text import Text

Dimension = tuple[tuple[str, Fraction], ...]
"""Base dimensions and their exponents, sorted by name. A plain number has none."""

ANGLE: Dimension = (("angle", Fraction(1)),)
LENGTH: Dimension = (("length", Fraction(1)),)

_SIGNS = {"°C": "degC", "°": "deg", "%": "percent", "‰": "permille"}
_TOKEN = re.compile(r"\s*(?:(°C|[°%‰]|[^\W\d_]+|1(?!\d)|\))(?:\^?\(([-+]?\d)\)|\^?([-+]?\d))?|([*·×.\-/(]))")

_STRAY = re.compile(r"^[*·×.\-]|(?:^|[\s*·×./])1(?!\s*/)|[^\W\d]\^?0|[°度]\s*1")
_RIGIDITY = re.compile(r"\b([kKM]?N|tf|kgf)((?:mm|cm|m)\^?2)")
"""kNm2 is kN*m2, and not the square of a moment."""


@dataclass(frozen=True)
class Unit:
    text: str
    factor: float
    """The size of one of it in SI."""
    dimension: Dimension
    parts: tuple[tuple[str, int | Fraction], ...] = ()
    """Its simple units and their exponents: N/mm2 has N to the 1 and mm to the -2."""

    @property
    def is_plain(self) -> bool:
        return not self.parts

    @property
    def is_scaled_ratio(self) -> bool:
        """Whether it is percent or the like."""
        return not self.dimension and self.factor != 1

    @property
    def suffix(self) -> str:
        """What follows a number: ` mm`, or nothing for a plain one."""
        return "" if self.is_plain else f" {self.text}"


PLAIN = Unit("1", 1.0, ())


def dimension_of(exponents: dict[str, Fraction]) -> Dimension:
    return tuple(sorted((name, power) for name, power in exponents.items() if power))


def parse_unit(text: str, place: Place | None = None) -> Unit:
    try:
        return _parse(normalise(text).strip())
    except _UnknownUnit as unknown:
        raise _unknown_unit(text, str(unknown), place) from None


class _UnknownUnit(Exception):
    pass


@functools.lru_cache(maxsize=1024)
def _parse(text: str) -> Unit:
    if text in ("", "1", "-"):
        return PLAIN
    # `2・1 m` and `10-1 m` must not read as 2 m and 10 m.
    if _STRAY.search(text):
        raise _UnknownUnit(text)
    parts = _parts(_RIGIDITY.sub(r"\1*\2", text.replace("**", "^")))
    factor, exponents = 1.0, defaultdict[str, Fraction](Fraction)
    for name, power in parts:
        if name not in simple_units():
            raise _UnknownUnit(name)
        size, dimension = simple_units()[name]
        factor *= size**power
        for base, exponent in dimension:
            exponents[base] += exponent * power
    # Drops the rounding error of the product, so that N/mm2 is exactly 1e6.
    return Unit(text, float(f"{factor:.15g}"), dimension_of(exponents), parts)


def _parts(text: str) -> tuple[tuple[str, int], ...]:
    groups: list[tuple[int, list[tuple[str, int]]]] = [(1, [])]
    sign, position, after_operator = 1, 0, False
    while position < len(text):
        token = _TOKEN.match(text, position)
        if token is None or len(text) > 40:
            raise _UnknownUnit(text)
        position, name, power = token.end(), token[1], int(token[2] or token[3] or 1)
        if name is None and after_operator and token[4] != "(":
            raise _UnknownUnit(text)
        if token[4] == "(":
            groups.append((sign, []))
        elif name == ")":
            if len(groups) == 1:
                raise _UnknownUnit(text)
            outer, inner = groups.pop()
            groups[-1][1].extend((part, exponent * outer * power) for part, exponent in inner)
        elif name not in (None, "1"):
            groups[-1][1].append((_SIGNS.get(name, name), sign * power))
        sign, after_operator = -1 if token[4] == "/" else 1, name is None
    parts = tuple(groups[0][1])
    if len(groups) > 1 or after_operator or not parts or sum(abs(power) for _, power in parts) > 20:
        raise _UnknownUnit(text)
    return parts


@functools.cache
def simple_units() -> dict[str, tuple[float, Dimension]]:
    return cached(["units"], _read_definitions)


def _read_definitions() -> dict[str, tuple[float, Dimension]]:
    import pint

    lines = Path(__file__).with_name("units.txt").read_text(encoding="utf-8").splitlines()
    registry: pint.UnitRegistry[float] = pint.UnitRegistry(None)
    registry.load_definitions(lines)
    units: dict[str, tuple[float, Dimension]] = {}
    for line in lines:
        if line and not line.startswith("#"):
            name, _, *aliases = (part.strip() for part in line.split("="))
            one = registry.Quantity(1.0, name).to_root_units()
            exponents = {base.strip("[]"): Fraction(str(power)) for base, power in one.dimensionality.items()}
            units |= dict.fromkeys([name, *aliases], (float(one.magnitude), dimension_of(exponents)))
    return units


def _unknown_unit(text: str, part: str, place: Place | None) -> KuicheckError:
    usual = Text(
        "Write units like mm, kN, kN*m, N/mm2 or deg.", "単位は mm、kN、kN*m、N/mm2、deg のように書きます。"
    )
    if part.lower() in ("ton", "tons", "トン"):
        remedy = Text("Write tf for a force or t for a mass.", "力なら tf、質量なら t と書いてください。")
    else:
        remedy = suggest(part, reversed(simple_units()), usual) if len(part) > 2 else usual
    shown = shortened(text.strip())
    return error(f"`{shown}` is not a known unit.", f"単位 `{shown}` を解釈できません。", place, remedy)


_BASE_NAMES = {
    "force": "力",
    "length": "長さ",
    "time": "時間",
    "angle": "角度",
    "temperature": "温度",
    "current": "電流",
}


def describe_dimension(dimension: Dimension) -> Text:
    if not dimension:
        return Text("a plain number", "無次元")
    return Text(
        product_text(list(dimension)), product_text([(_BASE_NAMES[name], power) for name, power in dimension])
    )


def product_text(parts: list[tuple[str, Fraction]], raised: str = "^") -> str:
    def powers(sign: int) -> list[str]:
        return [
            name + ("" if size == 1 else f"{raised}{size}" if size.denominator == 1 else f"^({size})")
            for name, power in parts
            if (size := power * sign) > 0
        ]

    return "/".join(["*".join(powers(1)) or "1", *powers(-1)])
