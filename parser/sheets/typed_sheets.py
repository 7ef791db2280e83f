"""Parquet files and DataFrames, whose columns have names and types of their own."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

if TYPE_CHECKING:
    import pandas as pd
import functools

from kuicheck.parser.sheets.arrow_columns import as_text, text_at
from kuicheck.parser.sheets.blocks import BLOCK_ROWS, Block
from kuicheck.parser.sheets.sheet import Sheet, TableFile, unreadable

FRAME_ROWS = 1 << 20

_TYPED_HEAD_ROWS = 4


def _head_of(columns: Sequence[Any]) -> list[list[str]]:
    count = min(_TYPED_HEAD_ROWS, len(columns[0])) if columns else 0
    return [[text_at(column, row) for column in columns] for row in range(count)]


class ParquetSheet(Sheet):
    name_rows = 1

    def __init__(self, file: TableFile) -> None:
        self.file = file
        with self._reader() as reader:
            self._names: list[str] = reader.schema_arrow.names
            self.metadata = reader.schema_arrow.metadata or {}
            groups = map(reader.metadata.row_group, range(reader.metadata.num_row_groups))
            self.unpacked_bytes = sum(group.total_byte_size for group in groups)

    @functools.cached_property
    def head(self) -> list[list[str]]:  # type: ignore[override]
        with self._reader() as reader:
            first = next(reader.iter_batches(_TYPED_HEAD_ROWS), None)
            return [self._names, *_head_of(first.columns if first else [])]

    def rows(self) -> Iterator[list[str]]:
        """Without the index that pandas adds."""
        kept = [index for index, name in enumerate(self._names) if not name.startswith("__index_level_")]
        yield [self._names[index].strip() for index in kept]
        for block in self.blocks(1, len(self._names)):
            columns = (as_text(block.columns[index]).to_pylist() for index in kept)
            for row in zip(*columns, strict=True):
                yield ["" if cell in (None, "nan") else cell.strip() for cell in row]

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
