"""Shares a page's width among a table's columns, as a browser does for HTML."""

import functools
import re
import statistics
import unicodedata

from kuicheck.parser.text import Language
from kuicheck.reports.document.model import Badge, Inline, Math, Quantity, Ratio, Table
from kuicheck.reports.writers.line_breaks import width_of
from kuicheck.reports.writers.plain import plain

PADDING = 2.0
LONGEST_WORD = 26
DIGIT = 1.15
"""The width of a formula's digit, in half-width characters."""
_BAR = 9
_SHORT = 12
_PROSE, _PROSE_SHARE = 32, 0.8
_HEADER = 10
_TURNED = 3.6
_ROWS_MEASURED = 400
_WORD = re.compile(r"[!-~\u00a0-\u2e7f]+")


@functools.lru_cache(maxsize=4096)
def text_width(text: str) -> float:
    """In half-width characters. Of the font's Latin characters, digits and capitals are wider than that."""
    return sum(map(_character_width, text))


@functools.cache
def _character_width(character: str) -> float:
    if character.isascii() or character == "\u00a0":
        is_narrow = character in "\u00a0 .,:;()[]iljtfr-"
        return 0.7 if is_narrow else 1.7 if character in "mwMW%" else 1.45 if character.isupper() else 1.27
    return 2.0 if unicodedata.east_asian_width(character) in "WFA" and character not in "²³⁴·°×" else 1.3


def extent(content: Inline, language: Language) -> tuple[float, float]:
    """The width below which it breaks badly, and its width on one line."""
    if isinstance(content, Math):
        width = DIGIT * width_of(content.box, language)
        return min(width, 2 * LONGEST_WORD), width
    text = plain(content, language)
    whole = max(map(text_width, text.split("\n"))) + {Ratio: _BAR, Badge: 2}.get(type(content), 0)
    if isinstance(content, Ratio | Badge | Quantity) or whole <= _SHORT:
        return whole, whole
    return min(max(_SHORT, _longest_word(text)), LONGEST_WORD, whole), whole


def _longest_word(text: str) -> float:
    return max(map(text_width, _WORD.findall(text)), default=0)


def fitted_widths(
    table: Table, language: Language, room: float, spanning: bool = False
) -> tuple[list[float], float]:
    """Each column's width in characters, and the factor on the type size that makes them fit `room`."""
    padding = PADDING / 2 if any(column.turned for column in table.columns) else PADDING
    rows = table.rows[:: 1 + len(table.rows) // _ROWS_MEASURED]
    unspanned = not spanning or all(row.runs_on for row in rows)
    widths, wanted, spans = [], [], [row.spans() for row in rows]
    for index, column in enumerate(table.columns):
        extents = [
            extent(row.cells[index], language)
            for row, own in zip(rows, spans, strict=True)
            if unspanned or own[index : index + 1] == [1]
        ]
        if column.turned:
            extents.append((_TURNED, _TURNED))
        elif table.style != "legend":
            low, high = extent(column.header, language)
            extents.append(
                (min(low, max(_HEADER, high / 3, _longest_word(plain(column.header, language)))), high)
            )
        margin = padding + (3 if not index and any(row.marked for row in rows) else 0)
        # A column of sentences keeps room for most of them on two lines, even if the type must shrink for it.
        usual = statistics.fmean(high for _, high in extents) if extents else 0
        prose = min(usual * _PROSE_SHARE, _PROSE) if usual > LONGEST_WORD else 0
        widths.append(margin + max([prose, *(low for low, _ in extents)]))
        wanted.append([margin + high for _, high in extents])
    if sum(widths) >= room:
        return widths, room / sum(widths)

    def lines_saved(index: int) -> float:
        return sum(width for width in wanted[index] if width > widths[index]) / widths[index] ** 2

    savings = list(map(lines_saved, range(len(widths))))
    while sum(widths) + 1 <= room and (most := max(savings)):
        neediest = savings.index(most)
        widths[neediest] += 1
        savings[neediest] = lines_saved(neediest)
    if not unspanned and (first := next((row for row in rows if row.runs_on), None)):
        widths[len(first.spans()) - 1] += room - sum(widths)
    return widths, 1.0
