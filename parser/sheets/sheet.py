"""A table as cells, before anything gives its columns a meaning."""

import contextlib
import functools
import hashlib
import io
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, NamedTuple, cast

from kuicheck.parser.errors import KuicheckError, Place, Problem, error
from kuicheck.parser.text import Text

if TYPE_CHECKING:
    from kuicheck.parser.sheets.blocks import Block


HEAD_ROWS = 60
"""A header is looked for in this many rows."""
SHEET_ROWS, SHEET_COLUMNS = 1 << 20, 1 << 14
"""The size of an Excel worksheet."""


@dataclass(frozen=True)
class TableFile:
    """A file on disk, or the bytes of an upload with its name."""

    name: str
    data: bytes | None = None

    @property
    def folder(self) -> Path | None:
        """Where the files that it names are. An upload may name none."""
        return Path(self.name).parent if self.data is None else None

    @contextlib.contextmanager
    def open(self) -> Iterator[BinaryIO]:
        if self.data is not None:
            yield io.BytesIO(self.data)
            return
        if not Path(self.name).is_file():
            remedy = Text("Check the path and the file name.", "パスとファイル名を確認してください。")
            raise error("There is no such file.", "ファイルが見つかりません。", Place(self.name), remedy)
        try:
            with open(self.name, "rb") as stream:
                yield stream
        except OSError as failure:
            raise unreadable(self.name, failure) from None

    @functools.cached_property
    def hash(self) -> str:
        with self.open() as stream:
            return hashlib.file_digest(cast(io.BufferedIOBase, stream), "sha256").hexdigest()


class Cell(NamedTuple):
    """A filled cell, for a reader that goes by position and not by columns."""

    line: int
    """From 1, as a spreadsheet shows it."""
    column: int
    """From 0."""
    text: str
    """As in `Sheet.rows`: a number has all its digits, then the unit that its format shows."""
    number: float | None = None
    """In `unit`. None unless a workbook stores a number here that is no date."""
    unit: str = ""
    """What its number format shows after it, which may be no known unit."""
    prefix: str = ""
    """What its number format shows before it, such as `φ`. It is not in `text`."""
    formula: str | None = None
    """Without its `=`. Empty where the file does not spell it: in xls, and in the copies of a shared formula."""
    span: tuple[int, int] = (1, 1)
    """The rows and columns that it is merged over."""

    @property
    def address(self) -> str:
        return f"{column_letters(self.column)}{self.line}"


class Sheet:
    file: TableFile
    title: str = ""
    """Its name in a workbook."""
    head: list[list[str]]
    """The first rows, empty ones included."""
    separator: str = ""
    metadata: Mapping[bytes, bytes] = {}
    unpacked_bytes: int = 0
    """What a compressed file says that it holds, known before any cell is read."""
    name_rows: int = 0
    """For a table that stores its column names apart from its rows, how many rows of `head` they fill."""
    warnings: tuple[Problem, ...] = ()
    """About the cells that have been read."""

    def cells(self) -> Iterator[Cell]:
        """The filled cells, row by row. A merged range is its first cell alone."""
        for line, row in enumerate(self.rows(), start=1):
            yield from (Cell(line, column, text) for column, text in enumerate(row) if text)

    def rows(self) -> Iterator[list[str]]:
        """Every row as text, empty ones included. Rows may differ in length."""
        raise NotImplementedError

    def blocks(self, skip: int, width: int) -> Iterator["Block"]:
        """The rows after the first `skip`, cut or filled to `width` cells."""
        raise NotImplementedError

    def place(self, line: int, column: int) -> Place:
        if self.name_rows:
            row = f"row {line - self.name_rows}, " if line > self.name_rows else ""
            return Place(self.file.name, cell=row + self.head[self.name_rows - 1][column])
        sheet = f"{self.title}!" if self.title else ""
        return Place(self.file.name, cell=f"{sheet}{column_letters(column)}{line}")


def column_letters(column: int) -> str:
    quotient, digit = divmod(column, 26)
    return (column_letters(quotient - 1) if quotient else "") + chr(ord("A") + digit)


def unreadable(name: str, failure: Exception) -> KuicheckError:
    remedy = Text(
        "Open it in a spreadsheet, save it again as xlsx or CSV with no password, and close it.",
        "表計算ソフトで開き、パスワードなしの xlsx か CSV で保存し直して閉じてください。",
    )
    reason = getattr(failure, "strerror", None) or failure
    return error(f"The table cannot be read: {reason}", f"表を読み込めません: {reason}", Place(name), remedy)
