"""Numbers as a calculation book prints them."""

import functools
import re
from decimal import ROUND_CEILING, ROUND_HALF_UP, Context, Decimal

from kuicheck.engine.results import Sides
from kuicheck.engine.tracing.steps import Reading
from kuicheck.parser.bands import GUARD
from kuicheck.parser.text import Language

DIGITS = 4
MOST_DIGITS = 13
OPPOSITES = {"<=": ">", "<": ">=", ">=": "<", ">": "<=", "==": "!=", "!=": "=="}
_MIRRORED = str.maketrans("<>", "><")
_EXACT_DIGITS = 6
_NOISE = 1e-10
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def is_noise(reading: Reading) -> bool:
    """Whether it is what rounding left of a difference of equals. A figure that someone typed has few digits."""
    return (
        reading.is_number and 0 < abs(n := reading.number) < _NOISE and float(f"{n:.{_EXACT_DIGITS}g}") != n
    )


def printed_number(reading: Reading, digits: int = DIGITS) -> float:
    """Noise is 0, unless every digit is asked for."""
    return 0.0 if digits < MOST_DIGITS and is_noise(reading) else reading.number


@functools.lru_cache(maxsize=4096)
def split_number(value: float, digits: int = DIGITS) -> tuple[str, int]:
    """The digits, rounded half up, and a power of ten that is a multiple of three; 0 for everyday sizes.

    A short number such as 900.25 is kept whole, and trailing zeros are kept only where digits were dropped.
    """
    exact = Decimal(f"{value + 0.0:.13g}").normalize()
    if not exact.is_finite():
        return str(value), 0
    size = exact.adjusted()
    exponent = 0 if -4 <= size < 6 else size // 3 * 3
    if len(exact.as_tuple().digits) > max(digits, _EXACT_DIGITS):
        last = Decimal(1).scaleb(min(size - digits + 1, exponent))
        exact = exact.quantize(last, ROUND_HALF_UP)
    return f"{exact.scaleb(-exponent):f}", exponent


def number_text(value: float, digits: int = DIGITS) -> str:
    mantissa, exponent = split_number(value, digits)
    return f"{mantissa}e{exponent}" if exponent else mantissa


def half_last_digit(value: float, digits: int = DIGITS) -> float:
    """How far a figure may lie from `value` as printed and still round to it. 5 counts as 5.000."""
    mantissa, exponent = split_number(value, digits)
    last = exponent - len(mantissa.partition(".")[2])
    return 0.5 * 10.0 ** min(last, Decimal(f"{value:.13g}").adjusted() - digits + 1)


def reading_text(reading: Reading | None, language: Language, digits: int = DIGITS) -> str:
    if reading is None:
        return "?"
    return (
        number_text(printed_number(reading, digits), digits) + reading.unit.suffix
        if reading.is_number
        else reading.label(language)
    )


def digits_to_tell_apart(first: float, second: float) -> int:
    """Enough that two numbers print in their true order."""
    for digits in range(DIGITS, MOST_DIGITS):
        shown = float(number_text(first, digits)) - float(number_text(second, digits))
        if shown * (first - second) > 0 or abs(first - second) <= 1e-9 * abs(second):
            return digits
    return MOST_DIGITS


def side_by_side(sides: Sides) -> tuple[Reading, str, Reading | None, int]:
    """The design's value, the sign that is true, the limit, and digits enough that a failure is seen."""
    if sides.right is None:
        return sides.left, "", None, DIGITS
    sign = sides.operator if sides.holds else OPPOSITES[sides.operator]
    digits = digits_to_tell_apart(sides.left.number, sides.right.number)
    if not sides.holds and printed_number(sides.left) == printed_number(sides.right) != sides.left.number:
        digits = MOST_DIGITS
    if sides.limit_first:
        return sides.right, sign.translate(_MIRRORED), sides.left, digits
    return sides.left, sign, sides.right, digits


def comparison_text(sides: Sides | None, language: Language) -> tuple[str, str, str]:
    if sides is None:
        return "", "", ""
    value, sign, limit, digits = side_by_side(sides)
    return reading_text(value, language, digits), sign, reading_text(limit, language, digits) if limit else ""


def ratio_text(ratio: float | None) -> str:
    """Above 1 it is rounded up, so that a failure never prints as 1.000."""
    if ratio is None:
        return ""
    if abs(ratio) >= 1e4:
        return number_text(ratio)
    exact = Decimal(f"{ratio:.12g}")
    rounding = ROUND_CEILING if 1 + GUARD < ratio < 1.001 else ROUND_HALF_UP
    return f"{exact.quantize(Decimal('0.001'), context=Context(rounding=rounding)) + 0:f}"


def typeset_number(text: str) -> str:
    """`1.5e6` as `1.5×10⁶`."""
    mantissa, _, exponent = text.partition("e")
    return f"{mantissa}×10{exponent.translate(_RAISED)}" if exponent else text


@functools.lru_cache(maxsize=1024)
def typeset_unit(text: str) -> str:
    """`kN*m/mm2` as `kN·m/mm²`."""
    raised = re.sub(r"(?<=[^\W\d]|\))\^?(-?\d)(?![\d/]*\))", lambda m: m[1].translate(_RAISED), text)
    return {"deg": "°", "degC": "°C"}.get(text) or raised.replace("*", "·")
