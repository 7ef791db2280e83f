"""Breaks a formula that is wider than the page, since neither MathML nor a stacked fraction does."""

import re
from collections.abc import Iterator
from dataclasses import replace

from kuicheck.parser.errors import display_width
from kuicheck.parser.text import Language, Text
from kuicheck.reports.document.model import Formula, Line
from kuicheck.reports.typesetting.boxes import (
    Binding,
    Box,
    Digits,
    Fenced,
    Fraction,
    Operator,
    Power,
    Root,
    Row,
    Symbol,
    Word,
    at_least,
    is_negated,
    is_tall,
)

OVERHANG = 5
"""A sign or a function's name stays with what follows it, even if the line is then this much too wide."""
_SCRIPT = 0.8
_BLANK = Word(Text(" "))
"""Before the sign that starts a continued line, so that it is spaced as between two terms."""
_UNBREAKABLE = re.compile(r"[「（“]*(?:[!-~]{1,12}|.)[」）、。” ]*", re.S)


def width_of(box: Box, language: Language) -> float:
    """An estimate, in widths of a digit."""
    match box:
        case Digits():
            return len(box.text) - 0.4 * box.text.count(".")
        case Symbol():
            base, _, subscript = box.name.partition("_")
            return 1.3 * display_width(base) + _SCRIPT * display_width(subscript)
        case Word():
            return 1.05 * display_width(box.text(language))
        case Operator():
            return 1.2 if box.text in ",·" else 2.6
        case Row():
            return sum(width_of(part, language) for part in box.parts)
        case Fenced() | Root():
            return 2 + width_of(box.inner, language)
        case Fraction():
            return 0.5 + max(width_of(box.numerator, language), width_of(box.denominator, language))
    return width_of(box.base, language) + _SCRIPT * width_of(box.exponent, language)


def formula_lines(formula: Formula, width: float, language: Language) -> Iterator[tuple[Line, list[Box]]]:
    indent = max((width_of(line.lead, language) for line in formula.lines if line.lead), default=0)
    for line in formula.lines:
        yield line, broken(_slanted(line.box), max(width - indent, width / 2), language)


def _slanted(box: Box, is_small: bool = False) -> Box:
    """A simple fraction that is a whole exponent, numerator or denominator reads better as `1/4`."""
    match box:
        case Fraction() if is_small and not is_tall(box.numerator) and not is_tall(box.denominator):
            above, below = at_least(box.numerator, Binding.PRODUCT), at_least(box.denominator, Binding.POWER)
            above = box.numerator if is_negated(box.numerator) else above
            return Row((_slanted(above), Operator("/"), _slanted(below)), Binding.PRODUCT)
        case Fraction():
            return Fraction(_slanted(box.numerator, True), _slanted(box.denominator, True))
        case Power():
            return Power(_slanted(box.base), _slanted(box.exponent, True))
        case Row():
            return Row(tuple(map(_slanted, box.parts)), box.binding)
        case Fenced() | Root():
            return replace(box, inner=_slanted(box.inner))
    return box


def broken(box: Box, width: float, language: Language) -> list[Box]:
    """Each line but the first starts with an operator, or follows a comma, unless the words between are too long."""
    lines: list[list[Box]] = [[]]
    used = 0.0
    for piece in _pieces(box, width - 3, language):
        needed = _total(piece, language)
        if used + needed > width and used > 3:
            lines.append([_BLANK])
            used = 0.0
        lines[-1] += piece
        used += needed
    return [Row(tuple(line), Binding.CHOICE) for line in lines]


def _total(piece: list[Box], language: Language) -> float:
    return sum(width_of(part, language) for part in piece)


def _may_join(before: list[Box], after: list[Box], width: float, language: Language) -> bool:
    return _total(before, language) <= OVERHANG or _total(before + after, language) <= width


def _pieces(box: Box, width: float, language: Language) -> list[list[Box]]:
    if width_of(box, language) <= width:
        return [[box]]
    match box:
        case Row():
            pieces: list[list[Box]] = []
            attached = False
            for part in box.parts:
                first, *rest = _pieces(part, width, language)
                is_comma = part == Operator(",")
                if pieces and (is_comma or (attached and _may_join(pieces[-1], first, width, language))):
                    pieces[-1] += first
                else:
                    pieces.append(first)
                pieces += rest
                attached = isinstance(part, Operator | Word | Symbol) and not is_comma
            return pieces
        case Word(is_unit=False):
            return [[replace(box, text=Text(part))] for part in _UNBREAKABLE.findall(box.text(language))]
        case Fenced():
            pieces = _pieces(box.inner, width - 2, language)
            pieces[0].insert(0, Operator(box.marks[0]))
            pieces[-1].append(Operator(box.marks[1]))
            return pieces
        case Fraction():
            parts = (
                at_least(box.numerator, Binding.ATOM),
                Operator("/"),
                at_least(box.denominator, Binding.ATOM),
            )
            return _pieces(Row(parts, Binding.PRODUCT), width, language)
        case Root():
            return _pieces(Power(Fenced(box.inner), Digits("0.5")), width, language)
        case Power():
            pieces = _pieces(box.base, width - 2, language)
            pieces[-1][-1] = Power(pieces[-1][-1], box.exponent)
            return pieces
    return [[box]]
