"""Shares a page's width among a table's columns, as a browser does for HTML."""

import functools
import re
import unicodedata

from kuicheck.parser.text import Language
from kuicheck.reports.document.model import Badge, Inline, Math, Quantity, Ratio, Table
from kuicheck.reports.writers.line_breaks import width_of
from kuicheck.reports.writers.plain import plain

PADDING = 2.0
LONGEST_WORD = 26
_BAR = 9
_SHORT = 15
_WORD = re.compile(r"[!-~\u00a0-\u2e7f]+")


def text_width(text: str) -> float:
    """In half-width characters. Of the font's Latin characters, digits and capitals are wider than that."""
    return sum(map(_character_width, text))


@functools.cache
def _character_width(character: str) -> float:
    if character.isascii() or character == "\u00a0":
        is_narrow = character in "\u00a0 .,:;()[]iljtfr-"
        return 0.75 if is_narrow else 1.7 if character in "mwMW%" else 1.45 if character.isupper() else 1.27
    return 2.0 if unicodedata.east_asian_width(character) in "WFA" and character not in "²³⁴·" else 1.3


def extent(content: Inline, language: Language) -> tuple[float, float]:
    """The width below which it breaks badly, and its width on one line."""
    if isinstance(content, Math):
        width = 1.15 * width_of(content.box, language)
        return min(width, 2 * LONGEST_WORD), width
    text = plain(content, language)
    whole = max(map(text_width, text.split("\n"))) + {Ratio: _BAR, Badge: 2}.get(type(content), 0)
    if isinstance(content, Ratio | Badge | Quantity) or whole <= _SHORT:
        return whole, whole
    return min(max([_SHORT, *map(text_width, _WORD.findall(text))]), LONGEST_WORD, whole), whole


def fitted_widths(table: Table, language: Language, room: float) -> tuple[list[float], float]:
    """Each column's width in characters, and the factor on the type size that makes them fit `room`."""
    least, most = [], []
    padding = PADDING / 2 if any(column.turned for column in table.columns) else PADDING
    for index, column in enumerate(table.columns):
        extents = [extent(row.cells[index], language) for row in table.rows]
        if column.turned:
            extents.append((4, 4))
        elif table.style != "legend":
            extents.append(extent(column.header, language))
        mark = 3 if not index and any(row.marked for row in table.rows) else 0
        least.append(padding + mark + max((low for low, _ in extents), default=0))
        most.append(padding + mark + max((high for _, high in extents), default=0))
    if sum(most) <= room:
        return most, 1.0
    if sum(least) >= room:
        return least, room / sum(least)
    low, high = 0.0, max(most)
    for _ in range(30):
        cap = (low + high) / 2
        widths = [max(a, min(b, cap)) for a, b in zip(least, most, strict=True)]
        low, high = (cap, high) if sum(widths) < room else (low, cap)
    return widths, 1.0
