"""What a document is made of. A string in it is always text and never markup."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from kuicheck.engine.drawing.scene import Scene
from kuicheck.engine.mechanics.interface import Event
from kuicheck.engine.tracing.plots import Mark, Picture
from kuicheck.engine.tracing.steps import Key
from kuicheck.parser.bands import GUARD
from kuicheck.parser.language.statements import Axis
from kuicheck.parser.text import NO_TEXT, Text
from kuicheck.reports.typesetting.boxes import Box

NOTHING = "\u2060"
"""Prints as nothing. An empty side of a `Text` would fall back on the other language."""


@dataclass(frozen=True)
class Styled:
    content: "Inline"
    style: str
    """`strong`, `quiet`, `code`, `added`, `removed`, or `symbols` for words in which `k_H` has a subscript."""


@dataclass(frozen=True)
class Math:
    box: Box


@dataclass(frozen=True)
class Link:
    """To a place in the same document. Without that place it is plain content."""

    content: "Inline"
    anchor: str


@dataclass(frozen=True)
class Badge:
    verdict: str


@dataclass(frozen=True)
class Quantity:
    """A spreadsheet takes `value`; a page prints `digits`."""

    value: float
    digits: str
    unit: str = ""


@dataclass(frozen=True)
class Ratio:
    """Demand over limit, with a bar."""

    value: float

    @property
    def exceeds(self) -> bool:
        return self.value > 1 + GUARD


Inline = str | Text | Styled | Math | Link | Badge | Quantity | Ratio | tuple["Inline", ...]


@dataclass(frozen=True)
class Paragraph:
    content: Inline
    tone: str = ""
    """`note` for small print, `warning` for what must not be overlooked, `headline` for the verdict."""


@dataclass(frozen=True)
class Facts:
    """Terms, each with what is said of it."""

    pairs: Sequence[tuple[Inline, Inline]]


@dataclass(frozen=True)
class Column:
    header: Inline
    align: str = "left"
    """`left`, `center` or `right`."""
    turned: bool = False
    """Its header runs along the column, as in a matrix."""


@dataclass(frozen=True)
class TableRow:
    cells: Sequence[Inline]
    marked: bool = False
    marked_cells: frozenset[int] = frozenset()
    settled: bool = False
    """The filter for failures hides it."""
    anchor: str = ""
    runs_on: bool = False
    """On a page, its last cell with content spreads over the empty ones after it."""

    def spans(self) -> list[int]:
        """How many columns each cell takes; the cells that it covers are left out."""
        count = len(self.cells)
        last = max((i for i, cell in enumerate(self.cells) if cell), default=0) if self.runs_on else count - 1
        return [*[1] * last, count - last] if count else []


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    rows: Sequence[TableRow]
    caption: Inline = ""
    style: str = ""
    """`legend` has neither header nor rules; `form` has room to write in."""
    sheet: Text = NO_TEXT
    """With a name, a workbook gives it a sheet of its own, with filters and a frozen header."""
    anchor: str = ""
    aliases: Sequence[str] = ()
    """Further anchors that lead to it."""

    def trimmed(self) -> "Table":
        """Without the columns that are empty in every row."""
        kept = [i for i in range(len(self.columns)) if any(row.cells[i] for row in self.rows)]
        rows = [
            replace(
                row,
                cells=[row.cells[i] for i in kept],
                marked_cells=frozenset(kept.index(i) for i in row.marked_cells if i in kept),
            )
            for row in self.rows
        ]
        return replace(self, columns=[self.columns[i] for i in kept], rows=rows)


@dataclass(frozen=True)
class Line:
    box: Box
    lead: Box | None = None
    """Stands to the left, so that the equals signs of all lines are aligned."""
    tag: Inline = ""
    """Stands at the right margin: an equation number, a load case, a verdict."""


@dataclass(frozen=True)
class Formula:
    lines: Sequence[Line]


@dataclass(frozen=True)
class Chart:
    title: Text
    horizontal: Axis
    vertical: Axis
    marks: tuple[Mark, ...]

    @staticmethod
    def of(picture: Picture) -> "Chart":
        item = picture.plot.item
        return Chart(picture.plot.label, item.horizontal, item.vertical, picture.marks)

    def events(self) -> Iterator[tuple[str, Mark, Event]]:
        """Numbered along each curve. Where several curves have events, a letter tells them apart."""
        eventful = [mark for mark in self.marks if mark.events]
        for index, mark in enumerate(eventful):
            letter = chr(ord("A") + index % 26) if len(eventful) > 1 else ""
            yield from (
                (f"{letter}{number}", mark, event) for number, event in enumerate(mark.events, start=1)
            )


@dataclass(frozen=True)
class Diagram:
    """A drawing to scale."""

    title: Text
    scene: Scene


Figure = Chart | Diagram


@dataclass(frozen=True)
class Section:
    title: Inline
    blocks: Sequence["Block"]
    anchor: str = ""
    """The contents list has the sections of the first two levels that have one."""
    settled: bool = False
    """The filter for failures hides it."""
    minor: bool = False
    """One entry, such as a value's working: its title is small, and it is never in the contents."""
    new_page: bool = False
    aside: bool = False
    """Of a minor one: its title may stand beside its blocks, which are only paragraphs and formulas."""


Block = Paragraph | Facts | Table | Formula | Chart | Diagram | Section


@dataclass(frozen=True)
class Document:
    title: Text
    sections: Sequence[Section]
    subtitle: Text = NO_TEXT
    cover: Sequence[Block] = ()
    date: datetime.date | None = None
    data: Sequence[Table] = ()
    """Tables too long for a page, which only a workbook has. Each needs a `sheet`."""

    def blocks(self) -> Iterator[Block]:
        return walk([*self.cover, *self.sections])

    def contents(self) -> Iterator[tuple[int, Section]]:
        for section in self.sections:
            inner = (block for block in section.blocks if isinstance(block, Section))
            listed = [(1, section), *((2, block) for block in inner)]
            yield from ((level, part) for level, part in listed if part.anchor and not part.minor)


def walk(blocks: Sequence[Block]) -> Iterator[Block]:
    for block in blocks:
        yield block
        if isinstance(block, Section):
            yield from walk(block.blocks)


def anchors_in(blocks: Sequence[Block]) -> set[str]:
    found = set()
    for block in walk(blocks):
        if isinstance(block, Section | Table):
            found.add(block.anchor)
        if isinstance(block, Table):
            found.update(block.aliases, (row.anchor for row in block.rows))
    return found - {""}


def anchor_of(key: Key | None) -> str:
    """Where a symbol that stands for this step links to."""
    return f"{key.kind}-{key.name}" if key else ""
