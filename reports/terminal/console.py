"""Terminal output that treats users' text as text."""

from collections.abc import Iterable
from typing import TextIO

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text as Styled

from kuicheck.engine.verdicts import VERDICT_LABELS
from kuicheck.parser.errors import printable
from kuicheck.parser.text import Language, Text

_STYLES = {"ok": "green", "ng": "bold red", "not_applicable": "dim"}
_PIPE_WIDTH = 160
_SHORT_CELL = 14


class Terminal:
    def __init__(self, stream: TextIO, language: Language) -> None:
        self.language = language
        self.console = Console(
            file=stream,
            markup=False,
            emoji=False,
            highlight=False,
            width=None if stream.isatty() else _PIPE_WIDTH,
        )

    def styled(self, text: Text | str | Styled, style: str = "") -> Styled:
        if isinstance(text, Styled):
            return text
        return Styled(printable(text if isinstance(text, str) else text(self.language)), style)

    def verdict(self, word: str) -> Styled:
        return self.styled(VERDICT_LABELS[word], _STYLES.get(word, "yellow"))

    def line(self, *parts: Text | str | Styled, style: str = "") -> None:
        self.console.print(Styled.assemble(*(self.styled(part, style) for part in parts)), soft_wrap=True)

    def heading(self, text: Text | str) -> None:
        self.line()
        self.line(text, style="bold")

    def table(
        self,
        headers: Iterable[Text],
        rows: Iterable[Iterable[Text | str | Styled]],
        right: Iterable[int] = (),
        narrow: int | None = None,
    ) -> None:
        """Leaves out the columns that are empty in every row. Column `narrow` wraps before it crowds the others."""
        cells = [[self.styled(cell) for cell in row] for row in rows]
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        kept, numeric = [], set(right)
        for index, header in enumerate(headers):
            if any(row[index].plain for row in cells):
                kept.append(index)
                short = max(row[index].cell_len for row in cells) <= _SHORT_CELL
                table.add_column(
                    self.styled(header),
                    justify="right" if index in numeric else "left",
                    overflow="fold",
                    no_wrap=short,
                    max_width=max(_SHORT_CELL, self.console.width // 6) if index == narrow else None,
                )
        for row in cells:
            table.add_row(*(row[index] for index in kept))
        if cells and self.console.is_terminal:
            self.console.print(table)
        elif cells:
            lines = self.console.render_lines(table, pad=False)
            self.line("\n".join("".join(segment.text for segment in line).rstrip() for line in lines))
