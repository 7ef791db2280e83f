"""Blocks with a quantity in each column, and a layer or a load case in each row."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from kuicheck.engine.binding.glossary import is_symbol, without_symbol
from kuicheck.engine.binding.sheets.headings import squeezed
from kuicheck.engine.binding.sheets.spelling import is_blank
from kuicheck.engine.own_sheets import words
from kuicheck.engine.own_sheets.lines import CaseName, Grid, Line, Value, right_of
from kuicheck.engine.own_sheets.terms import Terms
from kuicheck.parser.sheets.sheet import Cell

_NAMING = re.compile(
    "(層|地層|杭|列|杭列)?(no|番号)|層|列|杭列|方向|id|(load)?case|layer|(荷重|検討)?ケース名?|荷重状態|荷重|状態|項目|名称|区分|種別|杭?符号"
)
_TOTAL = re.compile("合計|計|小計|total|sum|σ|∑")
_EXTREME = re.compile("(最大|最小|平均|許容)値|max|min", re.I)
_LOAD_PART = re.compile(".*(自重|土圧|水圧|慣性力)|浮力|上部工(反力)?|躯体|裏込め?土")
_ITERATION = re.compile("(計算|反復|繰返し|繰り返し|試行)?回数?|反復|試行|step|iteration")
_FURTHER_HEADING_ROWS = 2


@dataclass(frozen=True)
class _Column:
    index: int
    headings: tuple[Cell, ...]
    """From the top down."""


def lines_across(grid: Grid, terms: Terms) -> Iterator[Line]:
    for line in grid.rows:
        for run in grid.text_runs(line):
            for heads in _adjoining(grid, line, run):
                if _name_quantities(grid, terms, line, heads):
                    yield from _Block(grid, terms, line, heads).lines()


def _adjoining(grid: Grid, line: int, run: list[Cell]) -> list[list[Cell]]:
    """Saved as text, a merged heading leaves a gap over the later of its columns."""
    groups = [[run[0]]]
    for cell in run[1:]:
        gap = range(right_of(groups[-1][-1]), cell.column)
        if not all(_word_at(grid, line + 1, column) for column in gap):
            groups.append([])
        groups[-1].append(cell)
    return groups


def _word_at(grid: Grid, line: int, column: int) -> bool:
    cell = grid.at(line, column)
    return cell is not None and not words.is_figure(cell.text)


def _name_quantities(grid: Grid, terms: Terms, line: int, heads: list[Cell]) -> bool:
    """Unlike a label and its symbol, which a figure follows."""
    after = grid.at(line, right_of(heads[-1]))
    is_answered = after is not None and (words.is_figure(after.text) or "=" in words.plain(after.text))
    return not is_answered and sum(bool(terms.tables_of(head.text)) for head in heads) > 1


class _Block:
    def __init__(self, grid: Grid, terms: Terms, top: int, heads: list[Cell]) -> None:
        self._grid, self._terms, self._top = grid, terms, top
        self._left, self._right = heads[0].column, right_of(heads[-1])
        while not grid.at(top, self._right) and words.role_of(self._text_at(top + 1, self._right)) == "limit":
            self._right += 1
        self._iterates = _ITERATION.fullmatch(squeezed(heads[0].text)) is not None
        naming = itertools.takewhile(lambda head: _NAMING.fullmatch(squeezed(head.text)), heads)
        self._naming = list(naming) or (heads[:1] if self._iterates or self._is_over_names(heads[0]) else [])
        self._heads = heads[len(self._naming) :]

    def _is_over_names(self, head: Cell) -> bool:
        """Whatever its heading, a first column of words that is no quantity names the rows."""
        below = (self._grid.at(self._top + step, head.column) for step in range(1, 2 + _FURTHER_HEADING_ROWS))
        texts = [cell.text for cell in below if cell and cell.line > self._top]
        return bool(texts) and not self._terms.tables_of(head.text) and not any(map(words.is_figure, texts))

    def _text_at(self, line: int, column: int) -> str:
        cell = self._grid.at(line, column)
        return words.plain(self._grid.repeated(cell)) if cell else ""

    def _cells(self, line: int) -> list[Cell]:
        return self._grid.within(line, self._left, self._right)

    def _holds_figures(self, line: int) -> bool:
        cells = self._grid.within(line, self._heads[0].column, self._right)
        return any(words.is_figure(cell.text) or words.is_ditto(cell.text) for cell in cells)

    def _words(self, line: int) -> list[str]:
        texts = (*(words.plain(cell.text) for cell in self._cells(line)), *self._name(line))
        return [text for text in texts if not words.is_figure(text)]

    def _is_total(self, line: int) -> bool:
        return self._holds_figures(line) and any(
            _TOTAL.fullmatch(squeezed(text)) for text in self._words(line)
        )

    def _is_row(self, line: int) -> bool:
        """A label among the cells shows that the quantities run down the page after all."""
        has_wording = any(
            self._terms.named(text) or "=" in text or words.is_surely_unit(text) for text in self._words(line)
        )
        is_summary = self._is_total(line) or any(map(_EXTREME.fullmatch, self._name(line)))
        return self._holds_figures(line) and not has_wording and not is_summary

    def _name(self, line: int) -> CaseName:
        if self._naming:
            return tuple(filter(None, (self._text_at(line, head.column) for head in self._naming)))
        cell = self._grid.at(line, self._left - 1) if self._left else None
        return (self._text_at(line, cell.column),) if cell and cell.line > self._top else ()

    def _names_case(self, line: int) -> bool:
        return any(self._terms.case_in(part)[0] for part in self._name(line))

    def lines(self) -> Iterator[Line]:
        after = range(self._top + 1, self._top + 2 + _FURTHER_HEADING_ROWS)
        first = next((line for line in after if self._heads and self._holds_figures(line)), None)
        if first is None or not (rows := list(itertools.takewhile(self._is_row, itertools.count(first)))):
            return
        further = [
            cell for line in range(self._top + 1, first) for cell in self._cells(line) if cell.line == line
        ]
        if any(self._terms.named(cell.text) and not is_symbol(cell.text) for cell in further):
            return
        columns = list(self._columns(further))
        table, total = self._table(rows), rows[-1] + 1 if self._is_total(rows[-1] + 1) else None
        compared: Line | None = None
        for column in columns:
            line = self._line(column, table, rows)
            if self._iterates:
                yield replace(line, values=line.values[:-1], is_aside=True)
                line = self._line(column, table, rows[-1:])
            if self._is_limit(column) and compared:
                line.limit_of, line.labels, line.unit = compared, ["許容値"], line.unit or compared.unit
            else:
                compared = line
            if total and (summed := self._total(line, column, total)):
                yield summed
            yield line
        for row in range(self._top, (total or rows[-1]) + 1):
            self._grid.take(row, self._grid.within(row, self._left - (not self._naming), self._right))

    def _columns(self, further: list[Cell]) -> Iterator[_Column]:
        """A heading may stand over several, as 偏心量 does over 計算値 and 許容値."""
        edges = [*(head.column for head in self._heads), self._right]
        for head, (left, right) in zip(self._heads, itertools.pairwise(edges), strict=True):
            below = [cell for cell in further if cell.column < right and right_of(cell) > left]
            lines = [cell.line for cell in below]
            starts = {max(left, cell.column) for cell in below if lines.count(cell.line) > 1}
            for start in sorted(starts):
                yield _Column(
                    start, (head, *(cell for cell in below if cell.column <= start < right_of(cell)))
                )
            if not starts:
                yield _Column(left, (head, *below))

    def _is_limit(self, column: _Column) -> bool:
        roles = [words.role_of(cell.text) for cell in column.headings if not self._terms.named(cell.text)]
        return "limit" in roles

    def _table(self, rows: list[int]) -> str:
        counts = Counter(table for head in self._heads for table in self._terms.tables_of(head.text))
        of_cases = len(rows) == 1 or any(map(self._names_case, rows))
        likeliest = max(sorted(counts), key=lambda table: (counts[table], of_cases == (not table)))
        # Layers and tests share most columns, but not their first: a thickness, or a depth.
        named = {name for head in self._heads for name in self._terms.named(head.text)}
        firsts = {v.rows: v.name for v in reversed(self._terms.program.inputs.values()) if v.rows}
        keyed = (table for table in self._terms.program.child_tables if firsts.get(table) in named)
        return next(keyed, likeliest) if likeliest else ""

    def _line(self, column: _Column, table: str, rows: list[int]) -> Line:
        head, *lower = column.headings
        line = Line(self._grid.sheet, head, is_column=True, rows=table)
        line.add_wording(head.text)
        line.is_aside = any(words.role_of(cell.text) == "remark" for cell in column.headings)
        line.is_part = not table and any(
            _LOAD_PART.fullmatch(part) for row in rows for part in self._name(row)
        )
        for heading in lower:
            if words.role_of(heading.text) == "value":
                line.unit = words.without_unit(heading.text)[1] or line.unit
            else:
                line.add_wording(heading.text)
        for position, row in enumerate(rows):
            is_case = not table and (len(rows) > 1 or self._names_case(row))
            case = (self._name(row) or (str(position + 1),)) if is_case else ()
            cell, place = self._grid.at(row, column.index), position if table else None
            if cell and not is_blank(cell.text):
                line.values.append(Value(cell, self._grid.repeated(cell), case, place))
            elif table or cell is None:
                line.blanks.append(Value(Cell(row, column.index, ""), "", case, place))
        return line

    def _total(self, line: Line, column: _Column, row: int) -> Line | None:
        """Rows that are summed are parts of one load, and no load cases."""
        cell = self._grid.at(row, column.index)
        total = None
        if cell and words.is_figure(cell.text):
            labels = [without_symbol("".join(line.labels) or line.symbol)[0] + "合計"]
            total = replace(
                line, labels=labels, symbol="", rows="", values=[Value(cell, cell.text)], blanks=[]
            )
            total.is_aside, total.is_part = bool(line.rows), False
        if not line.rows:
            line.is_part, line.total = True, total
        return total
