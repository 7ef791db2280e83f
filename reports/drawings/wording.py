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
    if element.shape in DIMENSIONS and element.said[0].unit == "mm":
        # As on any engineering drawing.
        element = replace(element, said=(replace(element.said[0], unit=""),))
    text = element.text(language)
    if PLACEHOLDER in text:
        first, *rest = text.split(PLACEHOLDER)
        return first + "".join(
            figure_of(s, language) + after for s, after in zip(element.said, rest, strict=True)
        )
    named = ("=".join(filter(None, (said.symbol, figure_of(said, language)))) for said in element.said)
    return " ".join(filter(None, (text, ", ".join(named))))


def is_unknown(element: Element) -> bool:
    """Whether it would print a figure that the design does not give, or else stands where it may not."""
    return any(s.number is None and not s.word for s in element.said) if element.said else element.is_sketched
