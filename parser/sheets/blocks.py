"""Consecutive rows of a sheet as Arrow columns, for tables too long to read cell by cell."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

BLOCK_ROWS = 1 << 16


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


def block_of_rows(rows: Sequence[Sequence[str]], first_line: int, width: int, progress: float) -> Block:
    columns = [
        pa.array([(row[index] or None) if index < len(row) else None for row in rows], pa.string())
        for index in range(width)
    ]
    return Block(columns, np.arange(first_line, first_line + len(rows)), progress)


def block_of_lines(rows: Mapping[int, Sequence[str]], width: int, progress: float) -> Block:
    """Of rows by their numbers, with the empty ones left out."""
    return replace(block_of_rows(list(rows.values()), 1, width, progress), lines=np.array(list(rows)))
