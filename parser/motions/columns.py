"""Accelerations in columns under any lines of heading, which is also the shape of JMA's CSV."""

import math
import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from kuicheck.parser.errors import Place, error, shortened
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.sheets.sheet import Sheet
from kuicheck.parser.text import Text

Floats = NDArray[np.float64]
Row = list[str]

NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
FIRST_ROWS = 8
UNEVEN = 0.25
"""A time may be this share of a step from its place, which allows for few digits but not a lost row."""

_UNITS = {"gal": 0.01, "cm/s2": 0.01, "mm/s2": 0.001, "m/s2": 1.0, "g": 9.80665}
_TIME_UNITS = {"": 1.0, "s": 1.0, "sec": 1.0, "秒": 1.0, "ms": 0.001, "msec": 0.001}
_TIME = re.compile(r"(t|time|sec|時刻|時間|経過時間)", re.IGNORECASE)
_COUNTER = re.compile(r"(no\.?|n|i|index|step|番号|ステップ)", re.IGNORECASE)
_HEADING = re.compile(r"(.*?) ?[\[(]([^\[\]()]*)[\])]")
_STARTS_NUMBER = re.compile(r"""[\s"',;]*[-+]?[.,]?\d""")
_NUMERIC_LINE = re.compile(r"""[-+.,;"'\s\deE]*""")


@dataclass(frozen=True)
class Record:
    format: str
    components: dict[str, Floats]
    units: dict[str, str]
    step: float | None


def unit_size(unit: str) -> float | None:
    plain = re.sub(r"[\s^*]", "", normalise(unit).lower()).replace("sec", "s").replace("/s/s", "/s2")
    return _UNITS.get(plain)


def numbers(cells: list[str], name: str, line: int) -> list[float]:
    values = []
    for cell in cells:
        try:
            value = math.nan if "_" in cell else float(cell)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise error(
                f"`{shortened(cell)}` is not a number." if cell else "A value is missing.",
                f"`{shortened(cell)}` は数値ではありません。" if cell else "値が欠けています。",
                Place(name, line),
                Text(
                    "Mend the line, or start it with # if it is a remark.",
                    "この行を修正するか、注記であれば行頭に # を付けてください。",
                ),
            )
        values.append(value)
    return values


def _filled(row: Row) -> Row:
    """From its first cell with anything in it to its last."""
    places = [index for index, cell in enumerate(row) if cell]
    return row[places[0] : places[-1] + 1] if places else []


def _is_blank(row: Row) -> bool:
    return not any(row) or _filled(row)[0].startswith("#")


def _table(rows: list[Row], start: int, decimal_comma: bool, name: str) -> tuple[Floats, list[int]]:
    places = [index + 1 for index in range(start, len(rows)) if not _is_blank(rows[index])]
    margin = next(index for index, cell in enumerate(rows[start]) if cell)

    def cells_at(place: int) -> Row:
        row = rows[place - 1] if any(rows[place - 1][:margin]) else rows[place - 1][margin:]
        row = row[: max((index + 1 for index, cell in enumerate(row) if cell), default=0)]
        return [cell.replace(",", ".") for cell in row] if decimal_comma else row

    # Columns that hold no number in the first rows are remarks.
    first_rows = [cells_at(place) for place in places[:FIRST_ROWS]]
    width = 1 + max((i for row in first_rows for i, cell in enumerate(row) if _is_number(cell)), default=0)
    has_remarks = any(len(row) > width for row in first_rows)
    above = cells_at(start) if start and not _is_blank(rows[start - 1]) else []
    if len(above) == width > 1 and any(map(_is_number, above)) and "=" not in "".join(above):
        places.insert(0, start)
    table: list[list[float]] = []
    for place in places:
        cells = cells_at(place)[: width if has_remarks else None]
        table.append(numbers(cells, name, place))
        if len(cells) != len(table[0]):
            raise error(
                f"The line has {len(cells)} values, but line {places[0]} has {len(table[0])}.",
                f"この行の値は {len(cells)} 個ですが、{places[0]} 行目は {len(table[0])} 個です。",
                Place(name, place),
                Text("Put one time step on each line.", "1 行に 1 時刻の値を並べてください。"),
            )
    return np.array(table), places


def _is_number(cell: str) -> bool:
    return bool(re.fullmatch(NUMBER, cell))


def _headings(head: list[Row], aligned: bool, count: int) -> list[tuple[str, str]]:
    """Each column's name and unit, from the last line or two that have a cell for every column."""
    rows = [_filled([cell.lstrip("# ") for cell in row]) for row in head]
    rows = [row if aligned else row[:count] for row in rows if row]
    if not rows or len(rows[-1]) != count:
        return [("", "")] * count
    bare = [cell.strip("[]()") for cell in rows[-1]]
    if all(unit_size(cell) or cell.lower() in _TIME_UNITS or cell == "-" for cell in bare):
        names = rows[-2] if len(rows) > 1 and len(rows[-2]) == count else [""] * count
        return [_heading(label, unit.strip("-")) for label, unit in zip(names, bare, strict=True)]
    return [_heading(cell, "") for cell in rows[-1]]


def _heading(cell: str, unit: str) -> tuple[str, str]:
    match = _HEADING.fullmatch(cell[:200])
    return (match[1], unit or match[2]) if match else (cell, unit)


def _time_step(times: Floats, places: list[int], name: str) -> float:
    steps = np.diff(times)
    step = float(steps.mean()) if len(steps) else 0.0
    stray = np.abs(times - times[0] - step * np.arange(len(times)))
    if stray.max() > UNEVEN * step:
        raise error(
            "The times are not evenly spaced.",
            "時刻が等間隔ではありません。",
            Place(name, places[1 + int(np.abs(steps - np.median(steps)).argmax())]),
            Text(
                "Look for a lost or repeated row, or resample the record.",
                "行の欠落や重複を確認するか、等間隔に補間してください。",
            ),
        )
    return float(f"{step:.9g}")


def _starts_data(row: Row) -> bool:
    """A damaged first row is still data, so that it is reported and not skipped as a heading."""
    return any(row) and bool(
        _STARTS_NUMBER.match(first := _filled(row)[0]) and _NUMERIC_LINE.fullmatch(first)
    )


def _words(row: Row) -> Row:
    """The cells of a line whose columns are aligned by spaces."""
    return re.sub(r"\s(?=[\[(])", "", " ".join(row)).split()


def read_columns(sheet: Sheet) -> Record:
    name = sheet.file.name
    rows = [[normalise(cell).strip("\"'") for cell in row] for row in sheet.rows()]
    start = next((index for index, row in enumerate(rows) if _starts_data(row)), None)
    if start is None:
        raise error(
            "The file holds no accelerations.",
            "加速度のデータがありません。",
            Place(name),
            Text(
                "Use K-NET ASCII, JMA CSV, PEER AT2, or columns of time and acceleration.",
                "K-NET ASCII、気象庁 CSV、PEER AT2、"
                "または時刻と加速度の列からなるファイルを指定してください。",
            ),
        )
    head = "\n".join(" ".join(row) for row in rows[:start])
    if aligned := len(first := _filled(rows[start])) == 1 and len(_words(first)) > 1:
        rows = [_words(row) for row in rows]
    table, places = _table(rows, start, sheet.separator in (";", "\t"), name)
    rate = re.search(rf"SAMPLING RATE\s*=\s*({NUMBER})\s*Hz", head, re.IGNORECASE)
    unit = re.search(r"^[#\s\"]*(?:UNITS?|単位)\s*[=:]\s*([\w/^]+)", head, re.IGNORECASE | re.MULTILINE)
    step = 1 / float(rate[1]) if rate and float(rate[1]) > 0 else None
    components: dict[str, Floats] = {}
    units = {}
    headings = _headings(rows[:start], aligned, table.shape[1])
    timed = False
    for index, ((label, own_unit), column) in enumerate(zip(headings, table.T, strict=True)):
        several = table.shape[1] > 1
        if several and _COUNTER.fullmatch(label):
            continue
        rising = index == 0 and (np.diff(column) > 0).mean() > 0.9 if len(column) > 1 else False
        if not timed and (_TIME.fullmatch(label) or rising):
            step, timed = _time_step(column * _TIME_UNITS.get(own_unit.lower(), 1.0), places, name), True
            continue
        label = label if label and label not in components else str(index + 1)
        components[label] = column
        if stated := own_unit or (unit and unit[1]):
            units[label] = stated
    if not components:
        raise error("The file has no column of accelerations.", "加速度の列がありません。", Place(name))
    if len(components) == 1 and (only := next(iter(components))).isdigit():
        return Record("columns", {"": components[only]}, {"": units[only]} if units else {}, step)
    return Record("JMA" if rate else "columns", components, units, step)
