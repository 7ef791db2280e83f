"""Where the samples of a plain file start, and what the lines above them say."""

import re
from dataclasses import dataclass

from kuicheck.parser.motions.record import (
    FEWEST_SAMPLES,
    LONGEST_STEP,
    NUMBER,
    Row,
    filled,
    is_number,
    unit_size,
)

TIME_UNITS = {"": 1.0, "s": 1.0, "sec": 1.0, "秒": 1.0, "ms": 0.001, "msec": 0.001}
TIME = re.compile(r"(t|time|sec|時刻|時間|経過時間)", re.IGNORECASE)
CLOCK = re.compile(r"(?:\d{2,4}[-/]\d\d?[-/]\d{1,4}[ T])?(\d\d?):(\d\d):(\d\d(?:[.,]\d+)?)")

_TITLE_ROWS = 6
_HEADING = re.compile(r"(.*?) ?[\[(]([^\[\]()]*)[\])]")
_STARTS_NUMBER = re.compile(r"""[\s"',;]*[-+]?[.,]?\d""")
_NUMERIC_LINE = re.compile(r"""[-+.,;"'\s\deE]*""")
_CODE = re.compile(r"\d+(-\d+)+|\d+(\.\d+){2,}")
_COUNT = re.compile(
    r"(?:(?<![\w.])(?:N|NN|NPTS|NDATA|NSTEP)|データ(?:個)?数)\s*[=:]\s*(\d{1,9})(?![.\d])", re.I
)
_STEP = re.compile(
    rf"(?:(?<![a-z])(?:DT|Δt)|時間刻み|時間間隔)\s*[=:]\s*({NUMBER})\s*[\[(]?(msec|ms)?", re.IGNORECASE
)
_RATE = re.compile(rf"SAMPLING RATE\s*=\s*({NUMBER})\s*Hz", re.IGNORECASE)
_UNIT = re.compile(r"^[#\s\"]*(?:UNITS?|単位)\s*[=:]\s*([\w/^]+)", re.IGNORECASE | re.MULTILINE)


@dataclass(frozen=True)
class Stated:
    count: int | None
    step: float | None
    unit: str
    is_jma: bool


def stated_in(head: str) -> Stated:
    count, step, rate, unit = (pattern.search(head) for pattern in (_COUNT, _STEP, _RATE, _UNIT))
    # A unit elsewhere in a title may be that of a peak, and not of the samples.
    sizes = " ".join(line for line in head.split("\n") if _COUNT.search(line) or _STEP.search(line))
    beside = {word.lower() for word in re.findall(r"[\[(]([^\[\]()]+)[\])]", sizes) if unit_size(word)}
    seconds = float(step[1]) * TIME_UNITS[(step[2] or "").lower()] if step else None
    return Stated(
        int(count[1]) if count else None,
        1 / float(rate[1]) if rate and float(rate[1]) > 0 else seconds,
        unit[1] if unit else min(beside) if len(beside) == 1 else "",
        bool(rate),
    )


def heading(cell: str, unit: str = "") -> tuple[str, str]:
    """A column's name and unit."""
    match = _HEADING.fullmatch(cell[:200])
    return (match[1], unit or match[2]) if match else (cell, unit)


def headings(head: list[Row], aligned: bool, count: int) -> list[tuple[str, str]]:
    """Each column's name and unit, from the last line or two that have a cell for every column."""
    rows = [filled([cell.lstrip("# ") for cell in row]) for row in head]
    rows = [row if aligned else row[:count] for row in rows if row]
    if not rows or len(rows[-1]) != count:
        return [("", "")] * count
    bare = [cell.strip("[]()") for cell in rows[-1]]
    if all(unit_size(cell) or cell.lower() in TIME_UNITS or cell == "-" for cell in bare):
        names = rows[-2] if len(rows) > 1 and len(rows[-2]) == count else [""] * count
        return [heading(label, unit.strip("-")) for label, unit in zip(names, bare, strict=True)]
    return [heading(cell) for cell in rows[-1]]


def first_samples(rows: list[Row]) -> int | None:
    """A damaged first row is still data, so that it is reported and not skipped as a heading."""
    for index, row in enumerate(rows):
        if _is_numeric(cells := filled(row)):
            is_code = len(cells) == 1 and _CODE.fullmatch(cells[0])
            if not (is_code or any(map(_names_columns, rows[index + 1 : index + _TITLE_ROWS]))):
                return index
    return None


def _is_numeric(cells: Row) -> bool:
    if len(cells) > 1 and CLOCK.fullmatch(cells[0]):
        cells = cells[1:]
    return bool(cells and _STARTS_NUMBER.match(cells[0]) and _NUMERIC_LINE.fullmatch(cells[0]))


def _names_columns(row: Row) -> bool:
    words = " ".join(row).split()
    named = (heading(word) for word in words)
    return not any(map(is_number, words)) and any(TIME.fullmatch(n) or unit_size(u) for n, u in named)


def bare_sizes(lines: list[Row]) -> tuple[int, int | None, float | None]:
    """How many of the first lines hold just the count of what follows, or that and the step; and those two."""
    for length in (1, 2):
        cells, rest = [cell for row in lines[:length] for cell in row], lines[length:]
        if len(cells) > 2 or not all(map(is_number, cells)):
            break
        sizes = {len(rest), sum(map(len, rest))}
        counts = [
            int(float(cell)) for cell in cells if float(cell) in sizes and float(cell) >= FEWEST_SAMPLES
        ]
        steps = [float(cell) for cell in cells if 0 < float(cell) <= LONGEST_STEP]
        if len(counts) == 1 and len(steps) == len(cells) - 1:
            return length, counts[0], steps[0] if steps else None
    return 0, None, None
