"""A sheet as positioned cells, and the lines that are found in it: each a wording with its figures."""

import bisect
from collections.abc import Iterable
from dataclasses import dataclass, field

from kuicheck.engine.binding.glossary import is_symbol
from kuicheck.engine.binding.sheets.spelling import is_blank
from kuicheck.engine.own_sheets import words
from kuicheck.parser.errors import Place
from kuicheck.parser.sheets.sheet import Cell, Sheet

CaseName = tuple[str, ...]
"""Its parts, such as a direction and a load state. With none, a figure holds for every case."""


def right_of(cell: Cell) -> int:
    return cell.column + cell.span[1]


class Grid:
    """A cell that is merged downward is in each of its rows."""

    def __init__(self, sheet: Sheet, cells: Iterable[Cell]) -> None:
        self.sheet = sheet
        self.rows: dict[int, list[Cell]] = {}
        for cell in cells:
            self.rows.setdefault(cell.line, []).append(cell)
        spanning: list[Cell] = []
        for line, own in self.rows.items():
            spanning = [cell for cell in spanning if cell.line + cell.span[0] > line]
            self.rows[line] = sorted([*own, *spanning], key=lambda cell: cell.column)
            spanning += [cell for cell in own if cell.span[0] > 1]
        self._taken: set[tuple[int, int]] = set()

    def within(self, line: int, left: int, right: int) -> list[Cell]:
        cells = self.rows.get(line, [])
        first = max(0, bisect.bisect_right(cells, left, key=lambda cell: cell.column) - 1)
        last = bisect.bisect_left(cells, right, key=lambda cell: cell.column)
        return [cell for cell in cells[first:last] if right_of(cell) > left]

    def at(self, line: int, column: int) -> Cell | None:
        return next(iter(self.within(line, column, column + 1)), None)

    def take(self, line: int, cells: Iterable[Cell]) -> None:
        self._taken.update((line, cell.column) for cell in cells)

    def is_taken(self, line: int, cell: Cell) -> bool:
        return (line, cell.column) in self._taken

    def text_runs(self, line: int) -> list[list[Cell]]:
        """The stretches of a row that hold words alone and are not read yet."""
        runs: list[list[Cell]] = [[]]
        for cell in self.rows[line]:
            if self.is_taken(line, cell) or words.is_figure(cell.text) or "=" in words.plain(cell.text):
                runs.append([])
            else:
                runs[-1].append(cell)
        return [run for run in runs if run]

    def repeated(self, cell: Cell, beside: Cell | None = None) -> str:
        """The text that a ditto mark stands for: that of the case `beside` it, or else of the cell above."""
        found: Cell | None = (
            beside if beside and words.is_ditto(cell.text) and "上" not in cell.text else cell
        )
        while found and words.is_ditto(found.text):
            found = self.at(found.line - 1, found.column)
        return found.text if found else cell.text


@dataclass(frozen=True)
class Value:
    cell: Cell
    text: str
    case: CaseName = ()
    row: int | None = None
    """In a child table."""
    unit: str = ""
    """From the heading of its column."""


@dataclass(eq=False)
class Line:
    sheet: Sheet
    start: Cell
    labels: list[str] = field(default_factory=list)
    symbol: str = ""
    unit: str = ""
    values: list[Value] = field(default_factory=list)
    blanks: list[Value] = field(default_factory=list)
    """The empty cells under the other load cases."""
    is_column: bool = False
    rows: str = ""
    headings: tuple[str, ...] = ()
    """Those that it stands under, from the sheet's title inward."""
    section: str = ""
    case: CaseName = ()
    """From the headings above it."""
    state: str = ""
    """The load state that a line such as 荷重状態 states for the whole design."""
    limit_of: "Line | None" = None
    """For a figure under 許容値 or after a comparison sign."""
    is_aside: bool = False
    """It stands where no figure of the design does, as in a title block, so it is not asked about."""
    is_part: bool = False
    """A column whose rows are summed."""
    total: "Line | None" = None
    worded: list[Cell] = field(default_factory=list)
    """The cells of a running line's wording. If no figure follows, they are headings."""

    def add_wording(self, text: str, role: str = "") -> None:
        text = words.without_padding(text)
        if is_blank(text) or text in words.EQUALS:
            return
        reads_as_unit = words.is_unit(text) and (self.symbol or words.is_surely_unit(text))
        if role == "unit" or (role != "symbol" and reads_as_unit):
            self.unit = words.unwrapped(text)
            return
        text, unit = words.without_unit(text.rstrip("=: "))
        self.unit = unit or self.unit
        if role == "symbol" or (is_symbol(text) and not self.symbol):
            self.symbol = text
        else:
            self.labels.append(text)

    @property
    def wording(self) -> str:
        if self.limit_of and not self.symbol:
            return " ".join([self.limit_of.wording, *self.labels])
        return " ".join(filter(None, [*self.labels, self.symbol]))

    @property
    def has_figures(self) -> bool:
        return any(words.is_figure(value.text) for value in self.values)

    def state_of(self, value: Value, *named: str) -> str:
        return words.state_in(self.state, *self.case, *named, *value.case)

    def place_of(self, cell: Cell) -> Place:
        return self.sheet.place(cell.line, cell.column)

    @property
    def place(self) -> Place:
        """Of its first figure."""
        return self.place_of(self.values[0].cell if self.values else self.start)
