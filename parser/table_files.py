"""A pack's CSV or Parquet file as a grid of text, so that both forms mean the same."""

import io
import json
import re
from dataclasses import dataclass, replace

from kuicheck.parser import limits
from kuicheck.parser.decoding import check_line_lengths, content_hash, decode
from kuicheck.parser.errors import KuicheckError, Place, error
from kuicheck.parser.text import Text

LAYOUT_KEY = b"kuicheck"
"""Parquet metadata for what a CSV file has besides its columns: title rows and a decimal comma."""
LAYOUT_FORMAT = 1
TITLE_ROWS = 9
"""How many rows may stand above the header."""


@dataclass(frozen=True)
class PackFile:
    name: str
    """What messages and reports call it."""
    data: bytes
    pack: str = ""
    edition: str = ""

    @property
    def hash(self) -> str:
        return content_hash(self.data)


@dataclass(frozen=True)
class Grid:
    file: str
    rows: tuple[tuple[str, ...], ...]
    lines: tuple[int, ...]
    """The row number that a spreadsheet shows for each row. Empty rows are left out."""
    decimal_comma: bool = False

    def place(self, row: int, column: int) -> Place:
        letters = ""
        number = column + 1
        while number:
            number, digit = divmod(number - 1, 26)
            letters = chr(ord("A") + digit) + letters
        text = self.rows[row][column]
        return Place(self.file, self.lines[row], 1, len(text), text, f"{letters}{self.lines[row]}")

    def starting_at(self, row: int) -> "Grid":
        return replace(self, rows=self.rows[row:], lines=self.lines[row:])


def read_grid(file: PackFile) -> Grid:
    rows, decimal_comma = _parquet_rows(file) if is_parquet(file.name) else _text_rows(file)
    trimmed = [tuple(cell.strip() for cell in row) for row in rows]
    kept = [(line, row) for line, row in enumerate(trimmed, start=1) if any(row)]
    if not kept:
        remedy = Text(
            "Write a header row, then one row per entry.", "見出しの行と、続けて値の行を書いてください。"
        )
        raise error("The table is empty.", "表が空です。", Place(file.name), remedy)
    width = 1 + max(index for _, row in kept for index, cell in enumerate(row) if cell)
    cells = tuple((*row, *[""] * width)[:width] for _, row in kept)
    return Grid(file.name, cells, tuple(line for line, _ in kept), decimal_comma)


def is_parquet(name: str) -> bool:
    return name.lower().endswith(".parquet")


def _text_rows(file: PackFile) -> tuple[list[list[str]], bool]:
    text = decode(file.data, file.name)
    check_line_lengths(text, file.name)
    hint = re.match(r"sep=(.)\n", text)
    text = text[hint.end() :] if hint else text
    unquoted = re.sub(r'"[^"]*"', "", text)
    separator = hint[1] if hint else max(",\t;", key=unquoted.count)
    # Excel writes every row that was ever formatted, which must not count towards the limit.
    return _csv_rows(text.rstrip(f"{separator} \u3000\n"), separator, file.name), separator == ";"


def _csv_rows(text: str, separator: str, name: str) -> list[list[str]]:
    if not text:
        return []
    lines = text.split("\n")
    width = 1 + max(line.count(separator) for line in lines)
    _check_cell_count(width * len(lines), name)
    import pandas as pd

    try:
        frame = pd.read_csv(
            io.StringIO(text),
            sep=separator,
            header=None,
            names=range(width),
            index_col=False,
            dtype=str,
            keep_default_na=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except ValueError as failure:
        raise _unreadable(name, failure) from None
    return [list(row) for row in frame.fillna("").itertuples(index=False)]


def _parquet_rows(file: PackFile) -> tuple[list[list[str]], bool]:
    import pyarrow
    import pyarrow.parquet

    try:
        parquet = pyarrow.parquet.ParquetFile(io.BytesIO(file.data))
        meta = parquet.metadata
        _check_cell_count(meta.num_rows * meta.num_columns, file.name)
        unpacked = sum(meta.row_group(group).total_byte_size for group in range(meta.num_row_groups))
        if unpacked > 16 * limits.TABLE_FILE_BYTES:
            raise _too_large(file.name)
        table = parquet.read()
        table = table.drop_columns([name for name in table.column_names if name.startswith("__index_level_")])
        texts = [column.cast(pyarrow.string()).to_pylist() for column in table.columns]
        layout = json.loads((table.schema.metadata or {}).get(LAYOUT_KEY, "{}"))
        if layout.get("format", LAYOUT_FORMAT) != LAYOUT_FORMAT:
            raise error(
                "A newer kuicheck wrote this table.",
                "この表は新しい版の kuicheck で作られています。",
                Place(file.name),
                Text("Update kuicheck.", "kuicheck を更新してください。"),
            )
        title = [[str(cell) for cell in row] for row in layout.get("title", [])[:TITLE_ROWS]]
    except (pyarrow.ArrowException, OSError, ValueError, TypeError, AttributeError) as failure:
        raise _unreadable(file.name, failure) from None
    rows = [["" if cell in (None, "nan") else cell for cell in row] for row in zip(*texts, strict=True)]
    return [*title, table.column_names, *rows], bool(layout.get("decimal_comma"))


def _check_cell_count(count: int, name: str) -> None:
    if count > limits.TABLE_CELLS:
        raise _too_large(name)


def _too_large(name: str) -> KuicheckError:
    return error(
        f"The table is larger than the limit of {limits.TABLE_CELLS} cells.",
        f"表が上限の {limits.TABLE_CELLS} セルを超えています。",
        Place(name),
        Text("Split it into smaller tables.", "表を分割してください。"),
    )


def _unreadable(name: str, failure: Exception) -> KuicheckError:
    remedy = Text("Open it in a spreadsheet and save it again.", "表計算ソフトで開いて保存し直してください。")
    return error(
        f"The table cannot be read: {failure}", f"表を読み込めません: {failure}", Place(name), remedy
    )
