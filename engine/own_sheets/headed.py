"""Blocks with a quantity in each row, under headings such as 項目, 記号, 常時, 地震時 and 単位."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace

from kuicheck.engine.binding.sheets.spelling import is_blank, unit_of
from kuicheck.engine.own_sheets import words
from kuicheck.engine.own_sheets.lines import CaseName, Grid, Line, Value, right_of
from kuicheck.engine.own_sheets.terms import Terms
from kuicheck.parser.sheets.sheet import Cell

_FIGURES = ("value", "limit", "case", "named")
_ROWS_SAMPLED = 6


@dataclass(frozen=True)
class _Head:
    cell: Cell
    role: str
    """That of a usual heading; `case`; `named` for another word above figures; or "" for one above none."""
    case: CaseName = ()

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
                grid.take(line, grid.within(line, new.left, new.right))
        for found in (found for block in blocks for found in _Row(grid, block, line).lines()):
            filled.add(line)
            yield found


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
                    any(head.role not in ("", "named") for head in heads),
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
        is_heading = not (words.is_ditto(cell.text) or words.is_surely_unit(cell.text) or is_blank(cell.text))
        has_figures = is_heading and any(words.is_figure(other.text) for other in below)
        return _Head(cell, "case" if case else "named" if has_figures else "")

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
            roles, texts = {other.role for other in groups[-1]}, {other.text for other in groups[-1]}
            following = heads[index + 1] if index + 1 < len(heads) else None
            is_apart = index > 0 and head.cell.column > right_of(heads[index - 1].cell)
            if roles & set(_FIGURES) and (
                head.role == "label"
                or (
                    head.role in ("symbol", "unit")
                    and head.role in roles
                    and (is_apart or head.role == "symbol")
                )
                or (not head.role and following is not None and following.text in texts)
                or (is_apart and head.text in texts)
                or (
                    head.role == "remark" and following is not None and following.role == "label" and is_apart
                )
            ):
                groups.append([])
            groups[-1].append(head)
        return groups

    def _is_header(self, heads: list[_Head]) -> bool:
        roles = [head.role for head in heads]
        if (
            any(self._terms.named(head.text) for head in heads if head.role in ("", "named"))
            and roles.count("case") < 2
        ):
            return False
        if {"label", "symbol", "unit"} & set(roles):
            return bool(set(roles) & set(_FIGURES))
        under = (self._grid.at(self._line + 1, head.cell.column) for head in heads if head.role == "named")
        figures = sum(
            bool(
                cell
                and (
                    words.is_figure(cell.text)
                    or self._terms.is_answer(cell.text)
                    or words.is_ditto(cell.text)
                )
            )
            for cell in under
        )
        return figures + sum(
            role in ("case", "value", "limit") for role in roles
        ) > 1 and self._has_labels_below(heads)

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
            yield head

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
        line, others, last = Line(self._grid.sheet, self._cells[0]), dict[str, Line](), dict[str, Cell]()
        worded: set[Cell] = set()
        for head, cells in self._columns():
            role = head.role if head else ""
            if head is None or role not in _FIGURES:
                for cell in (
                    cell
                    for cell in cells
                    if cell not in worded and role != "remark" and not (line.values and not role)
                ):
                    if words.is_figure(cell.text) and cell is self._cells[0]:
                        continue
                    if words.is_figure(cell.text) or "=" in words.plain(cell.text).strip("="):
                        return []
                    line.add_wording(
                        self._grid.repeated(cell), role if role != "label" and cell is cells[0] else ""
                    )
                    worded.add(cell)
                continue
            if (found := self._figure([cell for cell in cells if cell not in worded], line)) is False:
                return []
            owner = (
                line
                if role == "value"
                else others.setdefault(head.text if role == "named" else "", Line(line.sheet, line.start))
            )
            if isinstance(found, Cell) and not is_blank(found.text):
                text = self._grid.repeated(found, last.get(role))
                owner.values.append(Value(found, text, head.case, unit=words.without_unit(head.cell.text)[1]))
                last[role] = found._replace(text=text)
            elif found is None and head.case:
                owner.blanks.append(Value(Cell(self._line, head.cell.column, ""), "", head.case))
        beyond = self._grid.at(self._line, self._block.right)
        if (
            beyond
            and not line.unit
            and self._block.heads[-1].role in _FIGURES
            and words.is_surely_unit(beyond.text)
        ):
            line.add_wording(beyond.text, "unit")
            self._cells.append(beyond)
        if not line.wording or not any(each.values for each in (line, *others.values())):
            return []
        self._grid.take(self._line, self._cells)
        for heading, other in others.items():
            other.unit = line.unit
            other.labels, other.limit_of = (
                ([f"{line.wording} ({heading})"], None) if heading else (["許容値"], line)
            )
        return [line, *others.values()]

    def _figure(self, cells: list[Cell], line: Line) -> Cell | bool | None:
        """The one figure under a heading. False if the row is not laid out as the headings say."""
        cells = [cell for cell in cells if words.plain(cell.text) not in words.COMPARISONS]
        if len(cells) == 2 and unit_of(cells[1].text):
            line.add_wording(cells.pop().text, "unit")
        if len(cells) > 1 or any(
            words.plain(cell.text) in words.EQUALS
            or ("=" in words.plain(cell.text) and not words.is_figure(cell.text))
            for cell in cells
        ):
            return False
        return cells[0] if cells else None
