"""The words of a dimension or a label."""

from dataclasses import replace

from kuicheck.engine.drawing.scene import Element, Said
from kuicheck.engine.program.shapes import DIMENSIONS, PLACEHOLDER
from kuicheck.parser.text import Language
from kuicheck.reports.typesetting.numbers import number_text, typeset_number, typeset_unit

UNKNOWN = "?"


def figure_of(said: Said, language: Language) -> str:
    if said.number is None:
        return said.word(language) or UNKNOWN
    unit = typeset_unit(said.unit)
    return typeset_number(number_text(said.number)) + (unit if unit in ("", "°") else f" {unit}")


def words_of(element: Element, language: Language) -> str:
    if element.shape in DIMENSIONS:
        element = replace(element, said=(_as_dimension(element.said[0]),))
    text = element.text(language)
    if PLACEHOLDER in text:
        first, *rest = text.split(PLACEHOLDER)
        return first + "".join(
            figure_of(s, language) + after for s, after in zip(element.said, rest, strict=True)
        )
    named = ("=".join(filter(None, (said.symbol, figure_of(said, language)))) for said in element.said)
    return " ".join(filter(None, (text, ", ".join(named))))


def _as_dimension(said: Said) -> Said:
    """Millimetres go unsaid, as on any engineering drawing. Only what has a symbol has a sign."""
    number = said.number if said.symbol or said.number is None else abs(said.number)
    return replace(said, number=number, unit="" if said.unit == "mm" else said.unit)


def is_unknown(element: Element) -> bool:
    """Whether it would print a figure that the design does not give, or else stands where it may not."""
    return not all(said.is_known for said in element.said) if element.said else element.is_sketched
