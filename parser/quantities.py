"""A number with its unit, as typed."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal

from kuicheck.parser.errors import KuicheckError, Place, error, shortened
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.text import Text
from kuicheck.parser.units import Unit, describe_dimension, parse_unit

_QUANTITY = re.compile(
    r"[φΦ⌀Øø]?\s*(?P<digits>[-+]?(?:\d[\d,]*\.?\d*|\.\d+))"
    r"(?:[eE](?P<exponent>[-+]?\d{1,4})|\s*[×xX*]\s*10\^(?P<power>[-+]?\d{1,4}))?"
    r"(?P<unit>(?:\s.*|[^\d.,\s].*)?)",
    re.ASCII | re.DOTALL,
)
_WEIGHTS = ("kg", "t")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")


@dataclass(frozen=True)
class Quantity:
    number: float
    unit: Unit | None
    last_digit: float
    """The place value of the last digit typed, in `unit`."""


def as_meant(text: str) -> str:
    """With Japanese input switched on, the keys for minus and point give ー and 。"""
    if text.isascii():
        return text.strip()
    plain = normalise(re.sub("[゜º˚]", "°", text)).strip()
    return re.sub(r"(?<=\d)。(?=\d)", ".", re.sub(r"^ー(?=\d)", "-", plain))


def parse_quantity(text: str, place: Place | None = None) -> Quantity:
    match = _QUANTITY.fullmatch(as_meant(text)) if len(text) <= 100 else None
    # `2 1` is a slip for 21 or two cells run together, and not 2 in the unit 1.
    if match is None or match["unit"].strip() == "1":
        raise _not_a_number(text, place)
    digits = match["digits"]
    if "," in digits and not _THOUSANDS.fullmatch(digits):
        raise error(
            f"The comma in `{text}` does not separate thousands.",
            f"`{text}` のカンマは桁区切りの位置にありません。",
            place,
            Text("Use a point for decimals, as in 1.5.", "小数点は 1.5 のようにピリオドで書いてください。"),
        )
    exact = Decimal(f"{digits.replace(',', '')}e{match['exponent'] or match['power'] or 0}")
    unit = parse_unit(match["unit"], place) if match["unit"].strip() else None
    if not math.isfinite(float(exact) * (unit.factor if unit else 1)):
        raise _not_a_number(text, place)
    return Quantity(float(exact), unit, float(f"1e{exact.as_tuple().exponent}"))


def unit_for(quantity: Quantity, wanted: Unit, name: str, place: Place | None) -> Unit:
    """The unit that a quantity was typed in, once it is known to measure the same thing as `wanted`."""
    if quantity.unit is None or quantity.unit.is_plain:
        if wanted.is_plain:
            return wanted
        example = f'"{quantity.number:g} {wanted.text}"'
        raise error(
            f"`{name}` needs a unit.",
            f"`{name}` に単位がありません。",
            place,
            Text(f"Write it with its unit, such as {example}.", f"{example} のように単位を付けてください。"),
        )
    check_dimension(quantity.unit, wanted, name, place)
    return quantity.unit


def check_dimension(found: Unit, wanted: Unit, name: str, place: Place | None) -> None:
    if found.dimension == wanted.dimension:
        if wanted.is_scaled_ratio and found.factor == 1 and not found.is_plain and len(found.parts) == 1:
            raise error(
                f"`{name}` is a ratio, but `{found.text}` counts things.",
                f"`{name}` は割合ですが、`{found.text}` は個数の単位です。",
                place,
                Text(f"Give it in {wanted.text}.", f"{wanted.text} で入力してください。"),
            )
        return
    needed, given = describe_dimension(wanted.dimension), describe_dimension(found.dimension)
    remedy = Text(
        f"Give it in {wanted.text} or another unit of that kind.",
        f"{wanted.text} など、同じ種類の単位で入力してください。",
    )
    if any(part in _WEIGHTS for part, _ in found.parts) and "time" not in dict(wanted.dimension):
        remedy += Text(" For a weight write kgf or tf.", "重量なら kgf か tf と書きます。")
    raise error(
        f"`{name}` is {needed.en}, but `{found.text}` is {given.en}.",
        f"`{name}` の次元は {needed.ja} ですが、`{found.text}` は {given.ja} です。",
        place,
        Text("Give a number with no unit.", "単位を付けずに入力してください。")
        if wanted.is_plain
        else remedy,
    )


def _not_a_number(text: str, place: Place | None) -> KuicheckError:
    return error(
        f"`{shortened(text)}` is not a finite number.",
        f"`{shortened(text)}` は有限の数値ではありません。",
        place,
        Text(
            "Write a number, then its unit if it has one. Leave out what is not known.",
            "数値に続けて単位を書いてください。不明な値は記入しないでください。",
        ),
    )
