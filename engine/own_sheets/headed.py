"""Blocks with a quantity in each row, under headings such as 項目, 記号, 常時, 地震時 and 単位."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from kuicheck.engine.binding.glossary import is_symbol
from kuicheck.engine.binding.sheets.spelling import is_blank, unit_of
from kuicheck.engine.own_sheets import words
from kuicheck.engine.own_sheets.lines import CaseName, Grid, Line, Value, right_of
from kuicheck.engine.own_sheets.terms import Terms
from kuicheck.parser.sheets.sheet import Cell

_FIGURES = ("value", "limit", "case", "named")
_ROWS_SAMPLED = 6
_LAYER = re.compile(r"第?\d+層目?|層\d+|layer ?\d+", re.I)


@dataclass(frozen=True)
class _Head:
    cell: Cell
    role: str
    """That of a usual heading; `case`; `named` for another word above figures; or "" for one above none."""
    case: CaseName = ()
    unit: str = ""

    @property
    def text(self) -> str:
        return words.without_unit(self.cell.text)[0]


@dataclass(frozen=True)
class _Block:
    left: int
    heads: tuple[_Head, ...]
    is_plain: bool
    """Whether any of its headings is a usual one."""

    @property
    def right(self) -> int:
        return right_of(self.heads[-1].cell)


def lines_under_headings(grid: Grid, terms: Terms) -> Iterator[Line]:
    blocks, filled = list[_Block](), set[int]()
    for line in grid.rows:
        for new in [
            block for run in grid.text_runs(line) for block in _Header(grid, terms, line, run).blocks()
        ]:
            apart = [old for old in blocks if old.right <= new.left or new.right <= old.left]
            # Amid a block, a row of unusual words is more likely a line whose values are words.
            if new.is_plain or len(apart) == len(blocks) or line - 1 not in filled:
                blocks = [*apart, new]
                filled.add(line)
                grid.take(line, grid.within(line, new.left, new.right))
        for found in (found for block in blocks for found in _Row(grid, block, line).lines()):
            filled.add(line)
            yield _by_layer(found, terms)


def _by_layer(line: Line, terms: Terms) -> Line:
    """Under 第1層, 第2層 and so on, the columns are the rows of a child table and no load cases."""
    cells = sorted([*line.values, *line.blanks], key=lambda value: value.cell.column)
    if not cells or not all(value.case and _LAYER.fullmatch(value.case[-1]) for value in cells):
        return line
    tables = {table for text in (*line.labels, line.symbol) for table in terms.tables_of(text)} - {""}
    tables = tables & terms.tables_of("層厚") or tables
    if not tables and len(line.values) == 1:
        return replace(line, values=[replace(line.values[0], case=())], blanks=[])
    numbers = [int(re.sub(r"\D", "", value.case[-1])) for value in cells]
    if len(tables) != 1 or min(numbers) < 1:
        return replace(line, labels=[f"{line.wording} ({cells[0].case[-1]})"], symbol="")
    placed = [replace(value, case=(), row=number - 1) for value, number in zip(cells, numbers, strict=True)]
    line.rows, line.values = min(tables), [value for value in placed if value.text]
    line.blanks = [value for value in placed if not value.text]
    return line


def _starts_block(head: _Head, block: list[_Head], following: _Head | None) -> bool:
    """Whether a further block stands beside one that already has its figures."""
    roles, texts = {other.role for other in block}, {other.text for other in block}
    if not roles & set(_FIGURES):
        return False
    is_apart = head.cell.column > right_of(block[-1].cell)
    repeats = (head.role == "symbol" and "symbol" in roles) or (
        is_apart and (head.text in texts or (head.role == "unit" and "unit" in roles))
    )
    precedes_repeat = following is not None and not head.role and following.text in texts
    precedes_label = following is not None and is_apart and (head.role, following.role) == ("remark", "label")
    return head.role == "label" or repeats or precedes_repeat or precedes_label


class _Header:
    def __init__(self, grid: Grid, terms: Terms, line: int, run: list[Cell]) -> None:
        self._grid, self._terms, self._line, self._run = grid, terms, line, run

    def blocks(self) -> Iterator[_Block]:
        if len(self._run) < 2 or all(cell.line < self._line for cell in self._run):
            return
        row = self._grid.rows[self._line]
        left = max((right_of(cell) for cell in row if cell.column < self._run[0].column), default=0)
        for heads in self._split(self._with_upper_headings([self._head(cell) for cell in self._run])):
            labelled = next((index for index, head in enumerate(heads) if head.role == "label"), None)
            while labelled and heads[0].role != "remark":
                heads, labelled = heads[1:], labelled - 1
            while heads and not heads[-1].role:
                heads.pop()
            if self._is_header(heads):
                block = _Block(
                    left if labelled is None else heads[0].cell.column,
                    tuple(self._with_cases(heads)),
                    any(head.role not in ("", "named", "remark") for head in heads),
                )
                left = block.right
                yield block

    def _head(self, cell: Cell) -> _Head:
        case, rest = self._terms.case_in(words.without_unit(cell.text)[0], leading=True)
        below = [
            other
            for step in range(1, _ROWS_SAMPLED)
            if (other := self._grid.at(self._line + step, cell.column))
        ]
        if role := words.role_of(rest):
            is_title = role in _FIGURES and below and self._terms.named(below[0].text)
            return _Head(cell, "label" if is_title else role, (case,) if case else ())
        if self._terms.takes_words(cell.text) and self._is_beside_labels(cell):
            return _Head(cell, "label")
        above = self._grid.at(self._line - 1, cell.column)
        if (
            above
            and not case
            and self._grid.is_taken(self._line - 1, above)
            and self._terms.choices_with(rest)
        ):
            return _Head(cell, "")
        is_heading = not any(
            test(cell.text) for test in (words.is_ditto, words.is_surely_unit, words.is_verdict, is_blank)
        )
        has_figures = is_heading and any(words.is_figure(other.text) for other in below)
        return _Head(cell, "case" if case else "named" if has_figures else "")

    def _is_beside_labels(self, cell: Cell) -> bool:
        """荷重状態 after 照査項目 heads a second column of labels."""
        before = self._grid.at(self._line, cell.column - 1) if cell.column else None
        return before is not None and words.role_of(before.text) == "label"

    def _with_upper_headings(self, heads: list[_Head]) -> list[_Head]:
        """項目 and 単位 may stand in the upper of two rows, over empty cells."""
        upper = [
            _Head(cell, words.role_of(cell.text))
            for cell in self._grid.rows.get(self._line - 1, ())
            if words.role_of(cell.text) not in ("", *_FIGURES) and not self._grid.at(self._line, cell.column)
        ]
        return (
            sorted([*heads, *upper], key=lambda head: head.cell.column)
            if any(h.role in _FIGURES for h in heads)
            else heads
        )

    def _split(self, heads: list[_Head]) -> list[list[_Head]]:
        groups: list[list[_Head]] = [[]]
        for index, head in enumerate(heads):
            following = heads[index + 1] if index + 1 < len(heads) else None
            if _starts_block(head, groups[-1], following):
                groups.append([])
            groups[-1].append(head)
        return groups

    def _is_header(self, heads: list[_Head]) -> bool:
        roles = [head.role for head in heads]
        names_quantity = any(self._terms.named(head.text) for head in heads if head.role in ("", "named"))
        if names_quantity and roles.count("case") < 2:
            return False
        if {"label", "symbol", "unit"} & set(roles):
            return bool(set(roles) & set(_FIGURES))
        under = (self._grid.at(self._line + 1, head.cell.column) for head in heads if head.role == "named")
        answered = sum(self._is_value(cell.text) for cell in under if cell)
        usual = sum(
            head.role in ("case", "value", "limit") or bool(_LAYER.fullmatch(head.text)) for head in heads
        )
        return answered + usual > 1 and self._has_labels_below(heads)

    def _is_value(self, text: str) -> bool:
        return words.is_figure(text) or words.is_ditto(text) or self._terms.is_answer(text)

    def _has_labels_below(self, heads: list[_Head]) -> bool:
        first = next(head for head in heads if head.role in _FIGURES).cell.column
        below = (
            cell
            for step in range(1, _ROWS_SAMPLED)
            for cell in self._grid.within(self._line + step, 0, first)
        )
        return any(self._terms.tables_of(cell.text) for cell in below)

    def _with_cases(self, heads: list[_Head]) -> Iterator[_Head]:
        """A lone word above figures names no case, and one beside 値 names some other figure."""
        figures = [head for head in heads if head.role in _FIGURES]
        names_cases = len(figures) > 1 and not any(head.role in ("value", "limit") for head in figures)
        repeats = len({head.text for head in figures}) < len(figures)
        is_lone = (
            not any(head.role in ("value", "case") for head in figures)
            and sum(h.role == "named" for h in figures) == 1
        )
        for head in heads:
            if head.role == "case" or (head.role == "named" and names_cases):
                head = replace(head, role="value", case=(head.text,))
            elif head.role == "named" and is_lone:
                head = replace(head, role="value")
            if head.role in _FIGURES and (upper := self._upper(head, figures[0], repeats)):
                head = replace(head, case=(upper, *head.case))
            yield replace(head, unit=words.without_unit(head.cell.text)[1] or self._unit_below(head))

    def _unit_below(self, head: _Head) -> str:
        line = head.cell.line + head.cell.span[0]
        cell, row = self._grid.at(line, head.cell.column), self._grid.rows.get(line, ())
        is_row_of_units = (
            cell and words.is_surely_unit(cell.text) and not any(words.is_figure(c.text) for c in row)
        )
        return words.unwrapped(cell.text) if cell and is_row_of_units else ""

    def _upper(self, head: _Head, first: _Head, repeats: bool) -> str:
        """Saved as text, a merged heading stands only over the first of its columns."""
        above = self._grid.within(self._line - 1, first.cell.column, head.cell.column + 1)
        if not above or above[-1] == head.cell or words.role_of(text := words.plain(above[-1].text)):
            return ""
        return text if repeats or (self._terms.case_in(text)[0] and not head.case) else ""


class _Row:
    def __init__(self, grid: Grid, block: _Block, line: int) -> None:
        self._grid, self._block, self._line = grid, block, line
        self._cells = [
            cell for cell in grid.within(line, block.left, block.right) if not grid.is_taken(line, cell)
        ]
        self._worded: set[Cell] = set()
        self._last: dict[str, Cell] = {}

    def _columns(self) -> Iterator[tuple[_Head | None, list[Cell]]]:
        """Each heading holds for the columns up to the next. A cell that is merged over several is under each."""
        edges = [self._block.left, *(head.cell.column for head in self._block.heads), self._block.right]
        for head, (left, right) in zip((None, *self._block.heads), itertools.pairwise(edges), strict=True):
            yield (
                head,
                [
                    cell
                    for cell in self._cells
                    if cell.column < right and right_of(cell) > left and left < right
                ],
            )

    def lines(self) -> list[Line]:
        if not self._cells:
            return []
        line, others = Line(self._grid.sheet, self._cells[0]), dict[str, Line]()
        for head, cells in self._columns():
            cells = [cell for cell in cells if cell not in self._worded]
            if head and head.role in _FIGURES:
                fits = self._add_figure(line, others, head, cells)
            else:
                fits = self._add_wording(line, head.role if head else "", cells)
            if not fits:
                return []
        self._add_unit_beyond(line)
        if not line.wording or not any(each.values for each in (line, *others.values())):
            return []
        self._grid.take(self._line, self._cells)
        for heading, other in others.items():
            other.unit = line.unit
            other.labels, other.limit_of = (
                ([f"{line.wording} ({heading})"], None) if heading else (["許容値"], line)
            )
        return [line, *others.values()]

    def _add_wording(self, line: Line, role: str, cells: list[Cell]) -> bool:
        """False if the row is not laid out as the headings say."""
        if role == "remark" or (line.values and not role):
            return True
        for cell in cells:
            if words.is_figure(cell.text) and cell is self._cells[0]:
                continue
            if words.is_figure(cell.text) or "=" in words.plain(cell.text).strip("="):
                return False
            line.add_wording(self._grid.repeated(cell), role if role != "label" and cell is cells[0] else "")
            self._worded.add(cell)
        return True

    def _add_figure(self, line: Line, others: dict[str, Line], head: _Head, cells: list[Cell]) -> bool:
        is_compared = len(cells) == 3 and words.plain(cells[1].text) in words.COMPARISONS
        if is_compared and head.role == "value":
            heads = (head, replace(head, role="limit"))
            return all(
                self._add_figure(line, others, each, [cell])
                for each, cell in zip(heads, cells[::2], strict=True)
            )
        if (found := self._figure(cells, line)) is False:
            return False
        owner = line
        if head.role != "value":
            owner = others.setdefault(head.text if head.role == "named" else "", Line(line.sheet, line.start))
        is_layer = bool(head.case) and _LAYER.fullmatch(head.case[-1])
        if isinstance(found, Cell) and not is_blank(found.text):
            text = self._grid.repeated(found, self._last.get(head.role))
            owner.values.append(Value(found, text, head.case, unit=head.unit))
            self._last[head.role] = found._replace(text=text)
        elif is_layer or (found is None and head.case):
            owner.blanks.append(Value(Cell(self._line, head.cell.column, ""), "", head.case))
        return True

    def _add_unit_beyond(self, line: Line) -> None:
        beyond = self._grid.at(self._line, self._block.right)
        lacks_unit = not line.unit and self._block.heads[-1].role in _FIGURES
        if beyond and lacks_unit and words.is_surely_unit(beyond.text):
            line.add_wording(beyond.text, "unit")
            self._cells.append(beyond)

    def _is_wording(self, cell: Cell) -> bool:
        text, following = words.plain(cell.text), self._grid.at(self._line, right_of(cell))
        is_symbol_before_figure = (
            is_symbol(text) and following is not None and words.is_figure(following.text)
        )
        has_equals = text in words.EQUALS or ("=" in text and not words.is_figure(text))
        return has_equals or is_symbol_before_figure or words.is_surely_unit(text)

    def _figure(self, cells: list[Cell], line: Line) -> Cell | bool | None:
        """The one figure under a heading. False if the row is not laid out as the headings say."""
        cells = [cell for cell in cells if words.plain(cell.text) not in words.COMPARISONS]
        if len(cells) == 2 and unit_of(cells[1].text):
            line.add_wording(cells.pop().text, "unit")
        if len(cells) > 1 or any(map(self._is_wording, cells)):
            return False
        return cells[0] if cells else None
