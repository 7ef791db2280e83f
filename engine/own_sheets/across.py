"""Blocks with a quantity in each column, and a layer or a load case in each row."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator

from kuicheck.engine.binding.glossary import is_symbol
from kuicheck.engine.binding.sheets.headings import squeezed
from kuicheck.engine.binding.sheets.spelling import is_blank
from kuicheck.engine.own_sheets import words
from kuicheck.engine.own_sheets.lines import Grid, Line, Value, right_of
from kuicheck.engine.own_sheets.terms import Terms
from kuicheck.parser.sheets.sheet import Cell

_NAMING = re.compile(
    "(層|地層|杭|列|杭列)?(no|番号)|層|id|(load)?case|layer|(荷重)?ケース名?|荷重状態|荷重|状態|項目|名称|符号"
)
_TOTAL = re.compile("合計|計|小計|total|sum|σ")
_FURTHER_HEADING_ROWS = 2


def lines_across(grid: Grid, terms: Terms) -> Iterator[Line]:
    for line in grid.rows:
        for run in grid.text_runs(line):
            for heads in _adjoining(run):
                if sum(bool(terms.tables_of(head.text)) for head in heads) > 1:
                    yield from _Block(grid, terms, line, heads).lines()


def _adjoining(run: list[Cell]) -> list[list[Cell]]:
    groups = [[run[0]]]
    for cell in run[1:]:
        if cell.column > right_of(groups[-1][-1]):
            groups.append([])
        groups[-1].append(cell)
    return groups


class _Block:
    def __init__(self, grid: Grid, terms: Terms, top: int, heads: list[Cell]) -> None:
        self._grid, self._terms, self._top = grid, terms, top
        self._left, self._right = heads[0].column, right_of(heads[-1])
        self._naming = heads[0] if _NAMING.fullmatch(squeezed(heads[0].text)) else None
        self._heads = heads[1:] if self._naming else heads

    def _cells(self, line: int) -> list[Cell]:
        return self._grid.within(line, self._left, self._right)

    def _holds_figures(self, line: int) -> bool:
        cells = [cell for head in self._heads if (cell := self._grid.at(line, head.column))]
        return any(words.is_figure(cell.text) or words.is_ditto(cell.text) for cell in cells)

    def _is_row(self, line: int) -> bool:
        """A label among the cells shows that the quantities run down the page after all."""
        texts = [words.plain(cell.text) for cell in self._cells(line) if not words.is_figure(cell.text)]
        name = self._name(line)
        return (
            self._holds_figures(line)
            and not any(
                self._terms.named(text) or "=" in text or words.is_surely_unit(text)
                for text in (*texts, name)
            )
            and not _TOTAL.fullmatch(squeezed(name))
        )

    def _name(self, line: int) -> str:
        column = self._left if self._naming else self._left - 1
        cell = self._grid.at(line, column) if column >= 0 else None
        is_beside_heading = not self._naming and cell is not None and cell.line <= self._top
        return "" if cell is None or is_beside_heading else words.plain(self._grid.repeated(cell))

    def lines(self) -> Iterator[Line]:
        after = range(self._top + 1, self._top + 2 + _FURTHER_HEADING_ROWS)
        first = next((line for line in after if self._holds_figures(line)), None)
        if first is None or not (rows := list(itertools.takewhile(self._is_row, itertools.count(first)))):
            return
        further = [
            cell
            for line in range(self._top + 1, first)
            for cell in self._cells(line)
            if cell.line > self._top
        ]
        if any(self._terms.named(cell.text) and not is_symbol(cell.text) for cell in further):
            return
        table = self._table(rows)
        for head in self._heads:
            line = Line(self._grid.sheet, head, is_column=True, rows=table)
            for cell in (head, *(cell for cell in further if head.column <= cell.column < right_of(head))):
                line.add_wording(cell.text)
            for position, row in enumerate(rows):
                self._add_value(line, head, row, position, len(rows))
            yield line
        for row in range(self._top, rows[-1] + 1):
            self._grid.take(row, self._grid.within(row, self._left - (not self._naming), self._right))

    def _table(self, rows: list[int]) -> str:
        counts = Counter(table for head in self._heads for table in self._terms.tables_of(head.text))
        of_cases = len(rows) == 1 or any(self._terms.case_in(self._name(row))[0] for row in rows)
        return max(sorted(counts), key=lambda table: (counts[table], of_cases == (not table)))

    def _add_value(self, line: Line, head: Cell, row: int, position: int, count: int) -> None:
        name = self._name(row)
        is_case = not line.rows and (count > 1 or bool(self._terms.case_in(name)[0]))
        case = (name or str(position + 1),) if is_case else ()
        cell = self._grid.at(row, head.column)
        if cell and not is_blank(cell.text):
            line.values.append(Value(cell, self._grid.repeated(cell), case, position if line.rows else None))
        elif line.rows or cell is None:
            line.blanks.append(Value(Cell(row, head.column, ""), "", case, position if line.rows else None))
