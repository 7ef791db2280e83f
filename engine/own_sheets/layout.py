"""Finds every line of a sheet, with the section and the load case that it stands under."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from kuicheck.engine.binding.sheets.headings import squeezed
from kuicheck.engine.own_sheets import words
from kuicheck.engine.own_sheets.across import lines_across
from kuicheck.engine.own_sheets.headed import lines_under_headings
from kuicheck.engine.own_sheets.lines import Grid, Line
from kuicheck.engine.own_sheets.running import running_lines
from kuicheck.engine.own_sheets.terms import Terms
from kuicheck.engine.own_sheets.tidying import joined, title_block
from kuicheck.parser.sheets.sheet import SHEET_COLUMNS, Cell, Sheet

_COMMON = re.compile(r"\W*共通")
_FRONT_MATTER = ("表紙", "目次", "cover", "contents")


@dataclass(frozen=True)
class _Heading:
    line: int
    columns: range
    style: str
    text: str
    case: str


def lines_in(sheet: Sheet, cells: Iterable[Cell], terms: Terms) -> list[Line]:
    grid = Grid(sheet, joined(cells))
    titles = list(title_block(grid))
    found = [*lines_across(grid, terms), *lines_under_headings(grid, terms), *running_lines(grid, terms)]
    lines = [line for line in found if line.values and line.wording]
    answered = {cell for line in lines for cell in (line.start, *line.worded)}
    lines += _under_their_names(grid, [line for line in found if line.values and not line.wording], answered)
    lines = sorted([*titles, *lines], key=_position)
    _link_limits(lines)
    for line in lines if squeezed(sheet.title) in _FRONT_MATTER else ():
        line.is_aside = True
    of_sheet = terms.case_in(sheet.title)[0]
    _place_under(list(_headings(found, terms)), lines, (of_sheet,) if of_sheet else ())
    for line in lines:
        if _COMMON.match(line.section) and len(line.values) == 1:
            line.values, line.blanks = [replace(line.values[0], case=())], []
    return lines


def _position(line: Line) -> tuple[int, int]:
    first = line.values[0].cell
    return first.line, first.column


def _link_limits(lines: list[Line]) -> None:
    """A row called 許容値 belongs to the row above it."""
    ends = {_position(line): line for line in lines if not line.is_column}
    for (row, column), line in ends.items():
        if "許容値" in line.labels and not line.limit_of and (above := ends.get((row - 1, column))):
            line.limit_of, line.labels, line.unit = above, ["許容値"], line.unit or above.unit


def _under_their_names(grid: Grid, bare: list[Line], answered: set[Cell]) -> Iterator[Line]:
    """A figure that nothing in its row names takes the word above it, so that it can at least be settled."""
    heads: dict[tuple[int, int], Cell] = {}
    columns: dict[Cell, Line] = {}
    for line in bare:
        for value in line.values:
            cell = value.cell
            head = heads.get((cell.line - 1, cell.column)) or grid.at(cell.line - 1, cell.column)
            head = heads[cell.line, cell.column] = cell if head is None or head in answered else head
            if head not in columns:
                columns[head] = Line(grid.sheet, head, unit=line.unit, is_column=True)
                above = grid.at(head.line - 1, head.column) if words.is_surely_unit(head.text) else None
                for each in (each for each in (above, head) if each and not words.is_figure(each.text)):
                    columns[head].add_wording(each.text)
            columns[head].values.append(value)
    yield from columns.values()


def _headings(found: list[Line], terms: Terms) -> Iterator[_Heading]:
    """Each holds for the columns up to whatever else starts in its row."""
    starts: dict[int, list[int]] = {}
    for line in found:
        starts.setdefault(line.start.line, []).append(line.start.column)
    for line in found:
        if line.values or not line.labels or line.limit_of or line.blanks:
            continue
        cells = line.worded or [line.start]
        row = sorted({*starts[line.start.line], *(cell.column for cell in cells)})
        for cell in cells:
            style, text = words.numbering_of(cell.text)
            left = 0 if cell.column == row[0] else cell.column
            right = next((column for column in row if column > cell.column), SHEET_COLUMNS)
            yield _Heading(cell.line, range(left, right), style, text, terms.case_in(text)[0])


def _unnumbered_style(heading: _Heading) -> str:
    if words.part_in(heading.text):
        return "part"
    return "case" if heading.case else "common" if _COMMON.match(heading.text) else ""


def _push(stack: list[_Heading], heading: _Heading) -> None:
    """A heading ends those before it that are numbered alike, and all below them. A note ends only another note."""
    styles = [other.style for other in stack]
    if heading.style == "common":
        stack[:] = [other for other in stack if not other.case and not words.part_in(other.text)]
    elif heading.style in styles and (heading.style or not styles[-1]):
        del stack[styles.index(heading.style) :]
    stack.append(heading)


def _place_under(headings: list[_Heading], lines: list[Line], of_sheet: tuple[str, ...]) -> None:
    pending = sorted(headings, key=lambda heading: heading.line, reverse=True)
    stacks: dict[int, list[_Heading]] = {line.start.column: [] for line in lines}
    for line in sorted(lines, key=lambda line: line.start.line):
        while pending and pending[-1].line < line.start.line:
            heading = pending.pop()
            heading = replace(heading, style=heading.style or _unnumbered_style(heading))
            for stack in (stack for column, stack in stacks.items() if column in heading.columns):
                _push(stack, heading)
        stack = stacks[line.start.column]
        line.headings = (words.plain(line.sheet.title), *(heading.text for heading in stack))
        line.section = stack[-1].text if stack else ""
        line.case = next(((heading.case,) for heading in reversed(stack) if heading.case), of_sheet)
