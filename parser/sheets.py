"""A user's table as blocks of cells, before any checklist gives its columns a meaning."""

import contextlib
import functools
import hashlib
import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, cast

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from kuicheck.parser.errors import KuicheckError, Place, error
from kuicheck.parser.text import Text

if TYPE_CHECKING:
    import pandas as pd

HEAD_ROWS = 60
"""A header is looked for in this many rows."""
BLOCK_ROWS = 1 << 16
FRAME_ROWS = 200_000
SHEET_ROWS, SHEET_COLUMNS = 1 << 20, 1 << 14
"""The size of an Excel worksheet."""
_TYPED_HEAD_ROWS = 4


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


@dataclass(frozen=True)
class Block:
    """Consecutive rows. Each column is an Arrow array, in which an empty cell is null."""

    columns: Sequence[Any]
    lines: NDArray[np.intp]
    """Each row's number, as a spreadsheet shows it."""
    progress: float
    """The share of the sheet that has been read once this block is."""
    widths: NDArray[np.intp] | None = None
    """For text whose rows differ in length, the number of cells in each."""

    @property
    def size(self) -> int:
        return len(self.lines)

    def take(self, rows: NDArray[np.intp] | slice) -> "Block":
        columns = [column[rows] if isinstance(rows, slice) else column.take(rows) for column in self.columns]
        return Block(
            columns, self.lines[rows], self.progress, None if self.widths is None else self.widths[rows]
        )


def joined_blocks(blocks: Sequence[Block], width: int) -> Block:
    if len(blocks) <= 1:
        return blocks[0] if blocks else block_of_rows([], 1, width, 1.0)
    columns = [pa.concat_arrays(parts) for parts in zip(*(block.columns for block in blocks), strict=True)]
    widths = [np.full(block.size, width) if block.widths is None else block.widths for block in blocks]
    return Block(columns, np.concatenate([block.lines for block in blocks]), 1.0, np.concatenate(widths))


class Sheet:
    file: TableFile
    title: str = ""
    """Its name in a workbook."""
    head: list[list[str]]
    """The first rows, empty ones included."""
    separator: str = ""
    name_rows: int = 0
    """For a table that stores its column names apart from its rows, how many rows of `head` they fill."""

    def blocks(self, skip: int, width: int) -> Iterator[Block]:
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


def as_text(column: Any) -> Any:
    if pa.types.is_string(column.type) or pa.types.is_large_string(column.type):
        return column
    try:
        return column.cast(pa.string())
    except pa.ArrowException:
        return pa.array([None if cell is None else str(cell) for cell in column.to_pylist()], pa.string())


def all_alike(column: Any) -> bool:
    """Whether it has several cells, all filled and all the same."""
    size = len(column)
    if size < 2 or column.null_count or column[0] != column[size // 2] or column[0] != column[size - 1]:
        return False
    if pa.types.is_dictionary(column.type):
        return all_alike(column.indices)
    if pa.types.is_integer(column.type) or pa.types.is_floating(column.type):
        numbers = column.to_numpy()
        return bool((numbers == numbers[0]).all())
    if column.type not in (pa.string(), pa.large_string()):
        return False
    offsets, characters = text_buffers(column)
    width = int(offsets[1] - offsets[0])
    return bool(
        width
        and (offsets[1:] - offsets[:-1] == width).all()
        and characters[width:].equals(characters[:-width])
    )


def text_buffers(texts: Any) -> tuple[Any, Any]:
    """Where each text starts, and the bytes of them all."""
    _, starts, data = texts.buffers()
    offsets = np.frombuffer(
        starts, np.int32 if texts.type == pa.string() else np.int64, texts.offset + len(texts) + 1
    )
    offsets = offsets[texts.offset :]
    return offsets, (data or pa.py_buffer(b""))[int(offsets[0]) : int(offsets[-1])]


def text_at(column: Any, row: int) -> str:
    cell = column[row].as_py()
    if isinstance(cell, float):
        if column.type == pa.float32():
            cell = float(str(np.float32(cell)))
        return "" if np.isnan(cell) else repr(cell)
    return "" if cell is None else str(cell).strip()


def block_of_rows(rows: Sequence[Sequence[str]], first_line: int, width: int, progress: float) -> Block:
    columns = [
        pa.array([(row[index] or None) if index < len(row) else None for row in rows], pa.string())
        for index in range(width)
    ]
    return Block(columns, np.arange(first_line, first_line + len(rows)), progress)


def _head_of(columns: Sequence[Any]) -> list[list[str]]:
    count = min(_TYPED_HEAD_ROWS, len(columns[0])) if columns else 0
    return [[text_at(column, row) for column in columns] for row in range(count)]


class ParquetSheet(Sheet):
    name_rows = 1

    def __init__(self, file: TableFile) -> None:
        self.file = file
        with self._reader() as reader:
            first = next(reader.iter_batches(_TYPED_HEAD_ROWS), None)
            self.head = [reader.schema_arrow.names, *_head_of(first.columns if first else [])]

    @contextlib.contextmanager
    def _reader(self) -> Iterator[Any]:
        import pyarrow.parquet

        with self.file.open() as stream:
            try:
                # Without these two, a whole row group or more is held in memory.
                yield pyarrow.parquet.ParquetFile(stream, buffer_size=1 << 20, pre_buffer=False)
            except pa.ArrowException as failure:
                raise unreadable(self.file.name, failure) from None

    def blocks(self, skip: int, width: int) -> Iterator[Block]:
        with self._reader() as reader:
            done = 0
            for batch in reader.iter_batches(BLOCK_ROWS, use_threads=False):
                start, done = done, done + batch.num_rows
                cut = max(0, skip - 1 - start)
                lines = np.arange(start + cut, done) + 2
                yield Block(batch.slice(cut).columns, lines, done / reader.metadata.num_rows)


class FrameSheet(Sheet):
    def __init__(self, frame: "pd.DataFrame", name: str) -> None:
        if not hasattr(frame, "iloc") or frame.ndim != 2:
            raise TypeError(f"`{name}` must be a pandas DataFrame, not {type(frame).__name__}")
        self.file, self.name_rows, self._size = TableFile(name), frame.columns.nlevels, len(frame)
        self._columns = [_arrow_column(series) for _, series in frame.items()]
        names = [list(map(str, frame.columns.get_level_values(level))) for level in range(self.name_rows)]
        self.head = [*names, *_head_of(self._columns)]

    def blocks(self, skip: int, width: int) -> Iterator[Block]:
        for start in range(skip - self.name_rows, self._size, FRAME_ROWS):
            end = min(start + FRAME_ROWS, self._size)
            columns = [column.slice(start, end - start) for column in self._columns]
            columns = [_whole(column) for column in columns]
            first = start + self.name_rows + 1
            yield Block(columns, np.arange(first, first + end - start), end / self._size)


def _whole(column: Any) -> Any:
    if not isinstance(column, pa.ChunkedArray):
        return column
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()


def _arrow_column(series: "pd.Series[Any]") -> Any:
    if isinstance(series.dtype, np.dtype) and series.dtype.kind in "iuf" and series.dtype.itemsize <= 8:
        return pa.array(series.to_numpy())
    try:
        # Among Python objects, Arrow would read True beside 1.5 as 1.0.
        if series.dtype != object or series.pipe(_holds_only_text):
            return pa.array(series, from_pandas=True)
    except (pa.ArrowException, TypeError):
        pass
    cells = zip(series.tolist(), series.isna().tolist(), strict=True)
    return pa.array([None if empty else str(cell) for cell, empty in cells], pa.string())


def _holds_only_text(series: "pd.Series[Any]") -> bool:
    from pandas.api.types import infer_dtype

    return infer_dtype(series, skipna=True) == "string"


def open_sheets(file: TableFile) -> list[Sheet]:
    """The kind of file is told by its first bytes, since a suffix is often wrong."""
    with file.open() as stream:
        mark = stream.read(4)
    if mark == b"PAR1":
        return [ParquetSheet(file)]
    if mark == b"PK\x03\x04":
        from kuicheck.parser.excel_sheets import workbook_sheets

        return list(workbook_sheets(file))
    if mark == b"\xd0\xcf\x11\xe0":
        raise error(
            "This is an old-style (.xls) or password-protected workbook.",
            "旧形式 (.xls) か、パスワード付きのブックです。",
            Place(file.name),
            Text("Save it as xlsx with no password.", "パスワードなしの xlsx で保存し直してください。"),
        )
    from kuicheck.parser.text_sheets import TextSheet

    return [TextSheet(file)]
