"""What one cell of a pack's table holds."""

import re
from enum import Enum

from kuicheck.parser.bands import Band
from kuicheck.parser.errors import KuicheckError, Place, error
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.language.syntax import Expr
from kuicheck.parser.quantities import parse_quantity, unit_for
from kuicheck.parser.text import Text
from kuicheck.parser.units import Unit


class Blank(Enum):
    EMPTY = "-"
    """The document gives no value."""
    ILLEGIBLE = "?"
    ANY = "*"
    """A key that matches everything."""


Cell = float | Band | frozenset[str] | Expr | Blank
"""Numbers are in SI. A set is a key's choices, or the candidates of a choice that is not certain."""

_NUMBER = re.compile(r"[-+]?[\d.,]+(?:[eE][-+]?\d+)?(?:\s*[^\W\d][\w/*·^]*|\s*[%°])?")
_END = r"[-+]?[\d.,]+(?:[eE][-+]?\d+)?"
_BAND_END = rf"{_END}(?:\s*/\s*[1-9]\d{{0,8}})?"
_BAND = re.compile(rf"(?:({_BAND_END})\s*(<=?)\s*)?[^\W\d]\w*(?:\s*(<=?|>=?)\s*({_BAND_END}))?")


def _refuse_ambiguous(text: str, place: Place) -> None:
    """As formulas these would have a value, but hardly the one that was meant."""
    if re.fullmatch(rf"\(\s*{_END}\s*\)|[▲△]\s*{_END}|{_END}-[\d.]+", text):
        raise error(
            f"`{text}` could be a negative number, a range or a formula.",
            f"`{text}` は負の数、範囲、式のどれとも読めます。",
            place,
            Text(
                "Write one plain number, with `-` if it is negative. Put spaces around the `-` of a subtraction.",
                "数値を 1 つだけ書き、負の数には `-` を付けてください。引き算の `-` は前後に空白を入れます。",
            ),
        )


def _number(text: str, name: str, unit: Unit, place: Place, decimal_comma: bool) -> float:
    if decimal_comma and "," in text and "." not in text:
        if re.match(r"[-+]?[1-9]\d{0,2},\d{3}(?!\d)", text):
            remedy = Text(
                "Use a point for decimals and no thousands separator.",
                "小数点はピリオドにし、桁区切りは外してください。",
            )
            raise error(
                f"The comma in `{text}` can be read two ways.",
                f"`{text}` のカンマは 2 通りに読めます。",
                place,
                remedy,
            )
        text = text.replace(",", ".")
    quantity = parse_quantity(text, place)
    return quantity.number * (unit_for(quantity, unit, name, place) if quantity.unit else unit).factor


def _choices(text: str, place: Place) -> frozenset[str]:
    if re.fullmatch(r"[-+]?\d+\.\d+", text) or "<" in text or ">" in text:
        raise error(
            "This column has no unit, so it holds choices and not numbers.",
            "この列は単位がないため、数値ではなく選択肢の列になります。",
            place,
            Text(
                "Put the unit in its header: `depth [m]`, or `[1]` for none.",
                "見出しに `depth [m]` や `[1]` の形で単位を書いてください。",
            ),
        )
    options = (option.strip() for option in text.split("|"))
    return frozenset(option.lower() if option.lower() in ("true", "false") else option for option in options)


def key_cell(place: Place, name: str, unit: Unit | None, decimal_comma: bool) -> Cell:
    text = normalise(place.excerpt).replace("≤", "<=").replace("≥", ">=")
    if text == Blank.ANY.value:
        return Blank.ANY
    if text and unit is None:
        return _choices(text, place)
    if unit and _NUMBER.fullmatch(text):
        number = _number(text, name, unit, place, decimal_comma)
        return Band(number, number, True, True)
    match = _BAND.fullmatch(text)
    if unit is None or match is None or not (match[1] or match[4]) or (match[1] and ">" in text):
        raise _bad_key(place)
    fractions = [(end or "").partition("/") for end in (match[1], match[4])]
    ends = [
        _number(top, name, unit, place, decimal_comma) / int(bottom or 1) if top else None
        for top, _, bottom in fractions
    ]
    closed = ["=" in (operator or "") for operator in (match[2], match[3])]
    if ">" in text:
        ends, closed = ends[::-1], closed[::-1]
    band = Band(Band.low if ends[0] is None else ends[0], Band.high if ends[1] is None else ends[1], *closed)
    if band.low >= band.high:
        raise _bad_key(place)
    return band


def _bad_key(place: Place) -> KuicheckError:
    remedy = Text(
        "Write a choice, a number, a band such as `800 <= x < 1200`, or `*` for any.",
        "選択肢、数値、`800 <= x < 1200` の形の範囲、またはすべてを表す `*` を書いてください。",
    )
    return error("This is not a key.", "キーとして解釈できません。", place, remedy)


def value_cell(place: Place, name: str, unit: Unit | None, decimal_comma: bool) -> Cell:
    text = normalise(place.excerpt)
    if text in ("", "-", "—", "―", "ー"):
        return Blank.EMPTY
    if text == Blank.ILLEGIBLE.value:
        return Blank.ILLEGIBLE
    if unit is None:
        return _choices(text, place)
    if _NUMBER.fullmatch(text) and "*" not in text:
        return _number(text, name, unit, place, decimal_comma)
    _refuse_ambiguous(text, place)
    from kuicheck.parser.language.rules import parse_formula

    return parse_formula(text, place)
