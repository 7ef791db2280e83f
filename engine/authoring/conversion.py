"""A pack's table from CSV to Parquet and back, cell for cell."""

import codecs
import csv
import io
import json
from collections.abc import Sequence
from typing import Any

from kuicheck.parser.errors import Place, error
from kuicheck.parser.files.pack_files import PackFile
from kuicheck.parser.sheets.grids import LAYOUT_FORMAT, LAYOUT_KEY, TITLE_ROWS, Grid, is_parquet, read_grid
from kuicheck.parser.text import Text


def converted(file: PackFile, name: str) -> bytes:
    """The table in the form that the suffix of `name` asks for. It is read back before it is trusted."""
    grid = read_grid(file)
    data = _parquet(grid) if is_parquet(name) else _csv(grid)
    again = read_grid(PackFile(name, data))
    if (again.rows, again.decimal_comma) != (grid.rows, grid.decimal_comma):
        raise error(
            "The table would not read the same after conversion, so nothing was written.",
            "変換すると表の内容が変わってしまうため、何も書き込みませんでした。",
            Place(file.name),
            Text("Keep it in its present form.", "現在の形式のまま使用してください。"),
        )
    return data


def for_excel(text: str) -> bytes:
    """Without a byte-order mark, Excel reads UTF-8 in the system's code page."""
    return (b"" if text.isascii() else codecs.BOM_UTF8) + text.encode()


def _csv(grid: Grid) -> bytes:
    out = io.StringIO()
    csv.writer(out, delimiter=";" if grid.decimal_comma else ",", lineterminator="\n").writerows(grid.rows)
    return for_excel(out.getvalue())


def _parquet(grid: Grid) -> bytes:
    import pyarrow
    import pyarrow.parquet

    filled = [sum(map(bool, row)) for row in grid.rows[: TITLE_ROWS + 1]]
    header = filled.index(max(filled))
    names, body = grid.rows[header], grid.rows[header + 1 :]
    layout = {"format": LAYOUT_FORMAT, "title": grid.rows[:header], "decimal_comma": grid.decimal_comma}
    table = pyarrow.Table.from_arrays(
        [_column([row[index] for row in body]) for index in range(len(names))],
        names=list(names),
        metadata={LAYOUT_KEY: json.dumps(layout)},
    )
    out = io.BytesIO()
    pyarrow.parquet.write_table(table, out)
    return out.getvalue()


def _column(cells: Sequence[str]) -> Any:
    """Numbers are stored as numbers where that keeps every printed digit, trailing zeros included."""
    import pyarrow

    texts = pyarrow.array([cell or None for cell in cells], pyarrow.string())
    places = min(max((len(cell.partition(".")[2]) for cell in cells), default=0), 18)
    for kind in (pyarrow.int64(), pyarrow.float64(), pyarrow.decimal128(38, places)):
        try:
            numbers = texts.cast(kind)
        except pyarrow.ArrowInvalid:
            continue
        if numbers.cast(pyarrow.string()).equals(texts):
            return numbers
    return texts
