"""Arithmetic in an entry, as in `140×1.25 N/mm2`. What could also be a range, a size or a slip is refused."""

import re
from dataclasses import dataclass, replace
from fractions import Fraction

from kuicheck.parser.entries import Entry
from kuicheck.parser.errors import KuicheckError, Place, error
from kuicheck.parser.quantities import as_meant, parse_quantity
from kuicheck.parser.text import Text
from kuicheck.parser.units import Unit, parse_unit

_LONGEST = 100
_HIGHEST_POWER = 12
_MOST_BITS = 2000
_NUMBER = r"(?:\d[\d,]*\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2}(?!\d))?"
_TERM = rf"[-+(\s]*{_NUMBER}(?:\s*\))*"
# An atomic group, since `*+` after a group matches wrongly before Python 3.11.5.
_ARITHMETIC = re.compile(rf"(=?)\s*({_TERM}(?>(?:\s*[-+×*÷/^xX]{_TERM})*))(.*)", re.ASCII | re.DOTALL)
_TOKEN = re.compile(rf"{_NUMBER}|\S")
_LOST_EXPONENT = re.compile(r"[×*]\s*10(-?[2-9])(?![\d.,^])")


@dataclass(frozen=True)
class Worked:
    figure: str
    unit: str
    is_sum: bool
    """Its last step adds or subtracts, so the unit might be meant for the last term alone."""

    @property
    def text(self) -> str:
        return f"{self.figure} {self.unit}".strip()


def worked_out(typed: str, place: Place | None = None) -> Worked | None:
    """None for a plain quantity, and for anything else that is no arithmetic."""
    if len(typed) > _LONGEST:
        return None
    match = _ARITHMETIC.fullmatch(re.sub(r"(?<=[\d)])ー(?=[\d(])", "-", as_meant(typed)))
    if match is None or not (match[1] or re.search(r"[\d.)]\s*[-+×*÷/^xX]", match[2])) or _is_quantity(typed):
        return None
    is_declared, formula, unit = bool(match[1]), match[2], match[3].strip()
    reader = _Reader(formula, place)
    try:
        value = reader.whole()
        figure = f"{float(value):.12g}"
        if unit:
            parse_unit(unit)
    except ZeroDivisionError:
        raise _refusal(typed, place, Text("It divides by zero.", "0 で割っています。")) from None
    except (SyntaxError, OverflowError, KuicheckError):
        remedy = Text(
            "Use figures, + − × ÷ and brackets, with one unit at the end, as in `140×1.25 N/mm2`.",
            "数値と + − × ÷ と括弧で書き、単位は `140×1.25 N/mm2` のように最後に 1 つだけ付けてください。",
        )
        raise _refusal(typed, place, remedy) from None
    if not is_declared and (doubt := _other_reading(formula, reader.outermost)):
        raise _ambiguous(typed, place, doubt)
    return Worked(figure, unit, bool(reader.outermost & {"+", "-"}))


def calculated(entry: Entry, wanted: Unit) -> Entry:
    """With its arithmetic done. Any other entry is returned as it is."""
    worked = worked_out(entry.text, entry.place)
    if worked is None:
        return entry
    if worked.is_sum and worked.unit and parse_unit(worked.unit).factor != wanted.factor:
        raise _ambiguous(
            entry.text,
            entry.place,
            Text(
                f"If every figure is in {worked.unit}, put the sum in brackets.",
                f"すべての数値が {worked.unit} なら、式全体を括弧で囲んでください。",
            ),
        )
    return replace(entry, text=worked.text)


def _is_quantity(typed: str) -> bool:
    try:
        parse_quantity(typed)
    except KuicheckError:
        return False
    return True


def _ambiguous(typed: str, place: Place | None, remedy: Text) -> KuicheckError:
    return error(f"`{typed}` can be read in two ways.", f"`{typed}` は 2 通りに読めます。", place, remedy)


def _other_reading(formula: str, outermost: set[str]) -> Text | None:
    if lost := _LOST_EXPONENT.search(formula):
        return Text(
            f"For a power of ten write `×10^{lost[1]}`. Otherwise start it with `=`.",
            f"10 の累乗なら `×10^{lost[1]}` と書いてください。そうでなければ先頭に `=` を付けてください。",
        )
    if re.search(r"[+×*÷]", formula.lstrip("(+ ")) and ("-" not in outermost or "+" in outermost):
        return None
    return Text(
        f"If it is to be calculated, start it with `=`, as in `={formula}`. Otherwise give one figure.",
        f"計算式なら `={formula}` のように先頭に `=` を付けてください。範囲などであれば、値を 1 つ入力してください。",
    )


def _refusal(typed: str, place: Place | None, remedy: Text) -> KuicheckError:
    return error(f"`{typed}` cannot be calculated.", f"`{typed}` は計算できません。", place, remedy)


class _Reader:
    """In exact fractions, so that 10÷3×3 is a whole number."""

    def __init__(self, formula: str, place: Place | None) -> None:
        self._tokens, self._place = _TOKEN.findall(formula)[::-1], place
        self._depth = 0
        self.outermost: set[str] = set()
        """The signs of its sums outside any brackets."""

    def whole(self) -> Fraction:
        value = self._sum()
        if self._tokens:
            raise SyntaxError
        return value

    def _take(self, *signs: str) -> str:
        return str(self._tokens.pop()) if self._tokens and self._tokens[-1] in signs else ""

    def _sum(self) -> Fraction:
        value = self._product()
        while sign := self._take("+", "-"):
            self.outermost |= set() if self._depth else {sign}
            value += self._product() * (1 if sign == "+" else -1)
        return value

    def _product(self) -> Fraction:
        value = self._power()
        while sign := self._take("×", "*", "÷", "/"):
            value = value * self._power() if sign in "×*" else value / self._power()
        return value

    def _power(self) -> Fraction:
        is_negative = self._take("+", "-") == "-"
        value = self._atom()
        if self._take("^"):
            exponent = -self._atom() if self._take("+", "-") == "-" else self._atom()
            size = value.numerator.bit_length() + value.denominator.bit_length()
            # Excel takes -2^2 for 4, and mathematics for -4.
            if is_negative or exponent.denominator > 1 or abs(exponent) > _HIGHEST_POWER or size > _MOST_BITS:
                raise SyntaxError
            value **= int(exponent)
        return -value if is_negative else value

    def _atom(self) -> Fraction:
        if not self._take("("):
            return Fraction(
                repr(parse_quantity(self._tokens.pop() if self._tokens else "", self._place).number)
            )
        self._depth += 1
        value = self._sum()
        self._depth -= 1
        if not self._take(")"):
            raise SyntaxError
        return value
