"""A small table, such as a pack's, as a grid of text that is the same in every form of file."""

import itertools
import json
from dataclasses import dataclass, replace

from kuicheck.parser.errors import KuicheckError, Place, error
from kuicheck.parser.files import limits
from kuicheck.parser.files.decoding import check_line_lengths, decode_with_nuls
from kuicheck.parser.files.pack_files import PackFile
from kuicheck.parser.sheets.dittos import repeated
from kuicheck.parser.sheets.opening import is_text, open_sheets
from kuicheck.parser.sheets.sheet import Sheet, TableFile, column_letters, unreadable
from kuicheck.parser.sheets.spoilt import is_unreadable, refuse_unreadable
from kuicheck.parser.text import Text

LAYOUT_KEY = b"kuicheck"
"""Parquet metadata for what a CSV file has besides its columns: title rows and a decimal comma."""
LAYOUT_FORMAT = 1
TITLE_ROWS = 9
"""How many rows may stand above the header."""


@dataclass(frozen=True)
class Grid:
    file: str
    rows: tuple[tuple[str, ...], ...]
    lines: tuple[int, ...]
    """The row number that a spreadsheet shows for each row. Empty rows are left out."""
    decimal_comma: bool = False

    def place(self, row: int, column: int) -> Place:
        text, line = self.rows[row][column], self.lines[row]
        return Place(self.file, line, 1, len(text), text, f"{column_letters(column)}{line}")

    def starting_at(self, row: int) -> "Grid":
        return replace(self, rows=self.rows[row:], lines=self.lines[row:])

    def with_dittos_filled(self) -> "Grid":
        """Its first row is the header, which is never repeated."""
        values = itertools.accumulate(self.rows[1:], lambda above, own: repeated(own, above))
        return replace(self, rows=(self.rows[0], *values))


def read_grid(file: PackFile) -> Grid:
    if is_text(file.data):
        check_line_lengths(decode_with_nuls(file.data, file.name), file.name)
    # A bar is no separator here, since it parts the choices within a cell.
    sheet = open_sheets(TableFile(file.name, file.data), ",\t;")[0]
    if sheet.unpacked_bytes > 16 * limits.TABLE_FILE_BYTES:
        raise _too_large(file.name)
    title, decimal_comma = _layout(sheet)
    kept, width = [], 0
    for line, row in enumerate(itertools.chain(title, sheet.rows()), start=1):
        # Excel writes every cell that was ever formatted, which must not count towards the limit.
        if any(row):
            kept.append((line, row))
            width = max(width, 1 + max(index for index, cell in enumerate(row) if cell))
            if len(kept) * width > limits.TABLE_CELLS:
                raise _too_large(file.name)
    if not kept:
        remedy = Text(
            "Write a header row, then one row per entry.", "見出しの行と、続けて値の行を書いてください。"
        )
        raise error("The table is empty.", "表が空です。", Place(file.name), remedy)
    cells = tuple((*row, *[""] * width)[:width] for _, row in kept)
    grid = Grid(file.name, cells, tuple(line for line, _ in kept), decimal_comma)
    for index, texts in enumerate(cells):
        for column in (column for column, text in enumerate(texts) if is_unreadable(text)):
            refuse_unreadable(texts[column], grid.place(index, column))
    return grid


def _layout(sheet: Sheet) -> tuple[list[list[str]], bool]:
    """The title rows that the sheet keeps apart, and whether it has decimal commas."""
    try:
        layout = json.loads(sheet.metadata.get(LAYOUT_KEY, "{}"))
        if layout.get("format", LAYOUT_FORMAT) != LAYOUT_FORMAT:
            raise error(
                "A newer kuicheck wrote this table.",
                "この表は新しい版の kuicheck で作られています。",
                Place(sheet.file.name),
                Text("Update kuicheck.", "kuicheck を更新してください。"),
            )
        title = [[str(cell) for cell in row] for row in layout.get("title", [])[:TITLE_ROWS]]
    except (ValueError, TypeError, AttributeError) as failure:
        raise unreadable(sheet.file.name, failure) from None
    return title, bool(layout.get("decimal_comma")) or sheet.separator == ";"


def is_parquet(name: str) -> bool:
    return name.lower().endswith(".parquet")


def _too_large(name: str) -> KuicheckError:
    return error(
        f"The table is larger than the limit of {limits.TABLE_CELLS} cells.",
        f"表が上限の {limits.TABLE_CELLS} セルを超えています。",
        Place(name),
        Text("Split it into smaller tables.", "表を分割してください。"),
    )
