"""A worksheet of either Excel format, as the text that its cells show."""

import functools
import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from kuicheck.parser.errors import Problem
from kuicheck.parser.sheets.number_formats import date_text, section_for, text_unit
from kuicheck.parser.sheets.sheet import HEAD_ROWS, Cell, Sheet, TableFile
from kuicheck.parser.sheets.spoilt import UNCALCULATED, with_nul_shown
from kuicheck.parser.text import Text

if TYPE_CHECKING:
    from kuicheck.parser.sheets.blocks import Block

_BLOCK_ROWS = 4096
_RAISED = str.maketrans("0123456789-+", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺")

Spans = dict[tuple[int, int], tuple[int, int]]
"""By the line and column of a range's first cell, its rows and columns."""


class Stored(NamedTuple):
    """A cell as its file holds it."""

    column: int
    value: str | float | bool | None
    """None for a formula with no result."""
    format: str = ""
    formula: str | None = None
    span: tuple[int, int] | None = None
    """Of an array formula."""


def raised(text: str) -> str:
    """Text in superscript, so that 10³ is not 103."""
    return text.translate(_RAISED)


class ExcelSheet(Sheet):
    def __init__(self, file: TableFile, title: str, merged: Spans, from_1904: bool, stale: bool) -> None:
        """A `stale` book says that its formulas are still to be calculated."""
        self.file, self.title = file, title
        self._merged, self._from_1904, self._stale = merged, from_1904, stale
        self._progress = 0.0
        first = list(itertools.takewhile(lambda row: row[0] <= HEAD_ROWS, self._filled()))
        self._head_width = max((cells[-1].column + 1 for _, cells in first), default=0)
        self.head = list(_with_empty_rows(self._spread(iter(first))))

    def _stored(self) -> Iterator[tuple[int, list[Stored]]]:
        """Each row's number and its cells, both in order. It keeps `_progress` up to date."""
        raise NotImplementedError

    def _filled(self) -> Iterator[tuple[int, list[Cell]]]:
        for line, stored in self._stored():
            if cells := [cell for one in stored if (cell := self._cell(line, one)).text]:
                yield line, cells

    def _cell(self, line: int, stored: Stored) -> Cell:
        column, value, code, formula, array = stored
        span = self._merged.get((line, column), (1, 1))
        if formula is not None and self._stale:
            # Programs that write formulas and cannot calculate put 0 or nothing for each result.
            value = value or None
            if value and not self.warnings:
                self.warnings = (self._stale_result(line, column),)
        if value is None:
            return Cell(line, column, UNCALCULATED, formula=formula, span=array or span)
        if isinstance(value, bool):
            return Cell(line, column, str(value).lower(), formula=formula, span=span)
        if isinstance(value, str):
            text = with_nul_shown(value).strip()
            unit = text_unit(code) if text[-1:].isdigit() else ""
            return Cell(line, column, f"{text} {unit}".strip(), None, unit, "", formula, span)
        return Cell(line, column, *_shown(value, code, self._from_1904), formula, span)

    def _stale_result(self, line: int, column: int) -> Problem:
        return Problem(
            Text(
                "The workbook says that its formulas are still to be calculated. Their saved results are used, and may be old.",
                "このブックは数式の再計算が済んでいません。保存されている計算結果を使いますが、古い値のおそれがあります。",
            ),
            self.place(line, column),
            Text(
                "Open it in Excel, press Ctrl+Alt+F9 and save it.",
                "Excel で開き、Ctrl+Alt+F9 で再計算して保存してください。",
            ),
        )

    def _spread(self, filled: Iterator[tuple[int, list[Cell]]]) -> Iterator[tuple[int, list[str]]]:
        """Every cell of a merged range holds the range's text, as far as anything is written to the right and below."""
        spanning: list[Cell] = []
        width, last = self._head_width, 0
        for line, cells in filled:
            for between in range(last + 1, min(line, max(map(_end, spanning), default=0))):
                yield between, _row([cell for cell in spanning if _end(cell) > between], width)
            width, last = max(width, cells[-1].column + 1), line
            spanning = [cell for cell in spanning if _end(cell) > line]
            spanning += [cell for cell in cells if cell.span != (1, 1)]
            yield line, _row([*cells, *spanning], width)

    def cells(self) -> Iterator[Cell]:
        for _, cells in self._filled():
            yield from cells

    def rows(self) -> Iterator[list[str]]:
        return _with_empty_rows(self._spread(self._filled()))

    def blocks(self, skip: int, width: int) -> Iterator["Block"]:
        from kuicheck.parser.sheets.blocks import block_of_lines

        rows = ((line, row[:width]) for line, row in self._spread(self._filled()) if line > skip)
        while some := dict(itertools.islice(rows, _BLOCK_ROWS)):
            yield block_of_lines(some, width, self._progress)


@functools.lru_cache(maxsize=1 << 14)
def _shown(value: float, code: str, from_1904: bool) -> tuple[str, float | None, str, str]:
    """A number's text, its value, its unit and its prefix."""
    shown = section_for(code, value)
    if shown.is_date:
        return date_text(value, from_1904), None, "", ""
    digits = shown.digits(value)
    text = f"{digits} {shown.unit}" if shown.unit not in ("", "%") else digits + shown.unit
    return text, float(digits), shown.unit, shown.prefix


def _end(cell: Cell) -> int:
    return cell.line + cell.span[0]


def _row(cells: list[Cell], width: int) -> list[str]:
    row: list[str] = []
    for cell in cells:
        if cell.column == len(row) and cell.span[1] == 1:
            row.append(cell.text)
            continue
        right = min(cell.column + cell.span[1], width)
        row += [""] * (right - len(row))
        row[cell.column : right] = [cell.text] * (right - cell.column)
    return row


def _with_empty_rows(rows: Iterator[tuple[int, list[str]]]) -> Iterator[list[str]]:
    last = 0
    for line, row in rows:
        yield from ([] for _ in range(line - last - 1))
        yield row
        last = line
