"""A sheet whose header is known: its filled rows, and their cells as the arrays of a batch."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from kuicheck.engine.binding.sheets.cells import CellReader
from kuicheck.engine.binding.sheets.fields import Field, Header, second_header
from kuicheck.engine.binding.sheets.spelling import BLANK, decimal_mark, is_bare_number, is_blank
from kuicheck.engine.mechanics.interface import Indices
from kuicheck.engine.program.batch import InputColumn, Reported
from kuicheck.engine.program.compiled import Program
from kuicheck.parser.entries import Entries
from kuicheck.parser.errors import KuicheckError, Problem
from kuicheck.parser.sheets.arrow_columns import as_text, may_hold, text_at
from kuicheck.parser.sheets.blocks import Block
from kuicheck.parser.sheets.dittos import MARKS, Dittos
from kuicheck.parser.sheets.sheet import Sheet
from kuicheck.parser.sheets.spoilt import UNREADABLE, is_unreadable, unreadable_cell
from kuicheck.parser.sheets.totals import TOTALS
from kuicheck.parser.sheets.typed_sheets import FrameSheet
from kuicheck.parser.text import Text

_TOTALS_NAMED = 10
_FOOTNOTE = re.compile(r"[※*＊]|[#＃]\s|[(（]?(注|備考|出典|以上)|(notes?|sources?)\b", re.I)


@dataclass(frozen=True)
class Cells:
    inputs: dict[str, InputColumn]
    reported: dict[str, Reported]
    problems: dict[int, list[Problem]]
    """By row."""


class Records:
    def __init__(self, program: Program, sheet: Sheet, header: Header, decimal: str | None) -> None:
        self.sheet, self.header = sheet, header
        fields = header.with_role("input", "reported")
        self.numeric = [field for field in fields if program.variables[field.name].kind.tag == "number"]
        first_cells = (cell for field in self.numeric for cell in self._first_cells(field))
        self.mark = decimal or decimal_mark(sheet.separator, first_cells)
        self.readers = [CellReader(program, sheet, field, self.mark, {}) for field in fields]
        self._passed_over: dict[int, Problem] = {}
        self.id_field = next(iter(header.with_role("id")), None)
        if faults := [reader.no_unit() for reader in self.readers if self._lacks_unit(reader)]:
            raise KuicheckError(*faults)

    def _first_cells(self, field: Field) -> list[str]:
        rows = self.sheet.head[self.header.height :]
        cells = (row[field.index] for row in rows if field.index < len(row))
        return [cell for cell in cells if not is_blank(cell) and cell not in MARKS]

    def _lacks_unit(self, reader: CellReader) -> bool:
        cells = self._first_cells(reader.field)
        needed = reader.field.unit is None and not reader.variable.unit.is_plain
        return needed and bool(cells) and all(map(is_bare_number, cells))

    def blocks(self, keep_empty: bool = False) -> Iterator[Block]:
        """Without empty rows, footnotes, totals and repeats of the header, and with 〃 filled in."""
        dittos = Dittos()
        for block in self.sheet.blocks(self.header.height, self.header.width):
            if not (keep_empty and isinstance(self.sheet, FrameSheet)) and len(idle := self._idle(block)):
                block = block.take(np.delete(np.arange(block.size), idle))
            if block.size:
                yield dittos.filled(block, list(self.misaligned(block)))

    def _idle(self, block: Block) -> Indices:
        def blank_in(fields: list[Field], rows: Indices) -> Indices:
            for field in fields:
                if len(rows):
                    cells = block.columns[field.index]
                    rows = rows[_blank(cells if len(rows) == block.size else cells.take(rows))]
            return rows

        def is_footnote(row: int) -> bool:
            texts = set(_texts(block, row)) - {""}
            return len(texts) == 1 and _FOOTNOTE.match(texts.pop()) is not None

        # A footnote stands in the first column, or is merged across all of them.
        first, *others = self.header.fields
        whole = np.arange(block.size)
        sparse = blank_in(others[::-1], whole) if others else whole
        empty = blank_in([first], sparse)
        if block.widths is not None:
            empty = empty[block.widths[empty] <= self.header.width]
        noted = np.setdiff1d(sparse, empty).tolist()
        if self.sheet.title and others:
            merged = pc.equal(block.columns[first.index], block.columns[others[0].index]).fill_null(False)
            noted += np.flatnonzero(merged.to_numpy(zero_copy_only=False)).tolist()
        passed = [*filter(is_footnote, noted), *self._totals(block), *self._repeated_headers(block)]
        return np.union1d(empty, np.array(passed, dtype=np.intp))

    def _repeated_headers(self, block: Block) -> list[int]:
        if not self.numeric or self.sheet.name_rows:
            return []
        index = self.numeric[0].index
        found = pc.is_in(
            block.columns[index], pa.array([row[index] for row in self.header.rows], pa.string())
        )
        rows = np.flatnonzero(found.to_numpy(zero_copy_only=False)).tolist()
        return [row for row in rows if _texts(block, row) in self.header.rows]

    def refuse_header(self, block: Block, row: int) -> None:
        """The rows below it would be read under the wrong names or units."""
        meanings = [self.header.meaning(text) for text in _texts(block, row)]
        inputs = [column for column, meaning in enumerate(meanings) if meaning and meaning.role == "input"]
        if len(inputs) > 1:
            raise second_header(self.sheet.place(int(block.lines[row]), inputs[0]))

    def _totals(self, block: Block) -> list[int]:
        index = (self.id_field or self.header.fields[0]).index
        found = pc.is_in(as_text(block.columns[index]).cast(pa.string()), pa.array(TOTALS))
        rows: list[int] = np.flatnonzero(found.to_numpy(zero_copy_only=False)).tolist()
        for line in block.lines[rows[: _TOTALS_NAMED - len(self._passed_over)]].tolist():
            self._passed_over[line] = Problem(
                Text(
                    "This row is taken for a total and is not audited.",
                    "この行は集計行とみなし、照査しません。",
                ),
                self.sheet.place(line, index),
                Text("If it is a case, give it another id.", "ケースであれば別の id を付けてください。"),
            )
        return rows

    @property
    def warnings(self) -> list[Problem]:
        """Of the header, and of the rows that have been read."""
        return [*self.sheet.warnings, *self.header.warnings, *self._passed_over.values()]

    def cells(self, block: Block) -> Cells:
        read = Cells({}, {}, {row: [problem] for row, problem in self.misaligned(block).items()})
        misaligned = set(read.problems)
        read.problems.update(self.unreadable_names(block))
        for reader in self.readers:
            column = reader.column(block)
            if reader.field.role == "input":
                read.inputs[reader.field.name] = column
            else:
                read.reported[reader.field.name] = Reported(column, reader.last_digits(block, column))
            for row in [] if column.bad is None else np.flatnonzero(column.bad).tolist():
                if row not in misaligned:
                    read.problems.setdefault(row, []).extend(reader.problems(block, row))
        for row, problems in read.problems.items():
            if len(problems) > 1 or row in misaligned:
                self.refuse_header(block, row)
        return read

    def unreadable_names(self, block: Block) -> dict[int, list[Problem]]:
        """Ids that would join a row to the wrong case, or to none."""
        found: dict[int, list[Problem]] = {}
        for field in self.header.with_role("id", "key"):
            cells = block.columns[field.index]
            for row, text in enumerate(names_in(cells)) if may_hold(cells, UNREADABLE) else ():
                if is_unreadable(text):
                    place = self.sheet.place(int(block.lines[row]), field.index)
                    found.setdefault(row, []).append(unreadable_cell(text, place))
        return found

    def entries(self, block: Block, row: int, role: str) -> Entries:
        """By variable, as a design file would hold them."""
        readers = (reader for reader in self.readers if reader.field.role == role)
        return {reader.field.name: entry for reader in readers if (entry := reader.entry(block, row))}

    def misaligned(self, block: Block) -> dict[int, Problem]:
        """Text rows with a cell too many or too few, whose values may stand under the wrong headings."""
        if block.widths is None:
            return {}
        width, least = self.header.width, max((reader.field.index for reader in self.readers), default=0) + 1
        remedy = Text(
            "Give it one cell for each column, and put a number such as 1,200 in quotes.",
            "列ごとにセルを 1 つ置き、1,200 のような数値は引用符で囲んでください。",
        )
        return {
            row: Problem(
                Text(
                    f"The row has {block.widths[row]} cells, but the header has {width}.",
                    f"この行のセルは {block.widths[row]} 個ですが、見出しは {width} 個です。",
                ),
                self.sheet.place(int(block.lines[row]), min(int(block.widths[row]), width)),
                remedy,
            )
            for row in np.flatnonzero((block.widths > width) | (block.widths < least)).tolist()
        }


def _texts(block: Block, row: int) -> tuple[str, ...]:
    return tuple(text_at(column, row) for column in block.columns)


def names_in(cells: Any) -> list[str]:
    """Ids as text, so that 7, 7.0 and "7" are one. An empty cell gives an empty text."""
    texts = pc.utf8_trim_whitespace(as_text(cells))
    return [text or "" for text in pc.if_else(pa.array(_blank(cells)), None, texts).to_pylist()]


def _blank(cells: Any) -> Any:
    if pa.types.is_floating(cells.type) or pa.types.is_integer(cells.type):
        found = cells.is_null(nan_is_null=True)
    else:
        found = pc.match_substring_regex(as_text(cells), BLANK).fill_null(True)
    return found.to_numpy(zero_copy_only=False)
