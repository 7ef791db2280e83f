"""Shares a page's width among a table's columns, as a browser does for HTML."""

import re

from kuicheck.parser.errors import display_width
from kuicheck.parser.text import Language
from kuicheck.reports.document.model import Badge, Inline, Math, Ratio, Table
from kuicheck.reports.writers.line_breaks import width_of
from kuicheck.reports.writers.plain import plain

PADDING = 2.0
LONGEST_WORD = 26
_BAR = 9
_SHORT = 12
_WORD = re.compile(r"[!-~\u00a0-\u2e7f]+")


def text_width(text: str) -> float:
    """In half-width characters. The font's Latin letters are a little wider than that, capitals more so."""
    return display_width(text) + sum(
        0.45 if c.isupper() else 0.2 if c.isdigit() else 0.08 for c in text if c < "\u2e80"
    )


def extent(content: Inline, language: Language) -> tuple[float, float]:
    """The width below which it breaks badly, and its width on one line."""
    if isinstance(content, Math):
        width = 1.15 * width_of(content.box, language)
        return min(width, 2 * LONGEST_WORD), width
    text = plain(content, language)
    whole = max(map(text_width, text.split("\n"))) + {Ratio: _BAR, Badge: 2}.get(type(content), 0)
    if isinstance(content, Ratio | Badge) or whole <= _SHORT:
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
