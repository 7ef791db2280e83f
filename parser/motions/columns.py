"""Accelerations in columns under any lines of heading, which is also the shape of JMA's CSV."""

import re

import numpy as np

from kuicheck.parser.errors import KuicheckError, Place, error
from kuicheck.parser.motions.cells import rows_and_units
from kuicheck.parser.motions.heading import (
    CLOCK,
    TIME,
    TIME_UNITS,
    bare_sizes,
    first_samples,
    headings,
    stated_in,
)
from kuicheck.parser.motions.marks import with_plain_numbers
from kuicheck.parser.motions.record import (
    FEWEST_SAMPLES,
    Floats,
    Record,
    Row,
    fields,
    filled,
    is_number,
    miscounted,
    numbers,
    vertical_word,
)
from kuicheck.parser.motions.wrapped import ACROSS, counts_lines, runs_on
from kuicheck.parser.sheets.sheet import Sheet
from kuicheck.parser.text import Text

FIRST_ROWS = 8
UNEVEN = 0.25
"""A time may be this share of a step from its place, which allows for few digits but not a lost row."""

_COUNTER = re.compile(r"(no\.?|n|i|index|step|番号|ステップ)", re.IGNORECASE)
_DAY = 86400


def read_columns(sheet: Sheet, across: bool = False) -> Record:
    """`across` takes the file for one wave, whatever it looks like."""
    name = sheet.file.name
    rows, shown = rows_and_units(sheet)
    if (start := first_samples(rows)) is None:
        raise error(
            "The file holds no accelerations.",
            "加速度のデータがありません。",
            Place(name),
            Text(
                "Use K-NET ASCII or CSV, JMA CSV, PEER AT2, or columns of time and acceleration.",
                "K-NET の ASCII か CSV、気象庁 CSV、PEER AT2、"
                "または時刻と加速度の列からなるファイルを指定してください。",
            ),
        )
    head = "\n".join(" ".join(row) for row in rows[:start])
    first_rows = [filled(row) for row in rows[start : start + FIRST_ROWS] if not _is_blank(row)]
    if one_cell := sum(len(row) == 1 for row in first_rows) * 2 > len(first_rows):
        # Any comma is then inside a number.
        rows[start:] = [
            [sheet.separator.join(filled(row)) if sheet.separator else " ".join(row)] for row in rows[start:]
        ]
    if aligned := one_cell and any(len(fields(row[0])) > 1 for row in first_rows):
        rows = [_words(row) for row in rows]
    lines = _lines(rows, start)
    skipped, count, step = bare_sizes(list(lines.values()))
    lines = with_plain_numbers(_without_remarks(dict(list(lines.items())[skipped:])), name)
    stated, width = stated_in(head), len(next(iter(lines.values())))
    if not skipped and _is_damaged_row(above := filled(rows[start - 1]) if start else [], width):
        lines = {start: above} | lines
    count, step = count or stated.count, step or stated.step
    places, (table, last) = list(lines), _table(lines, name)
    if wrapped := _one_wave(table, last, count, across, name):
        wave, line_step = wrapped
        units = {"": unit} if (unit := "".join(shown[-1:]) or stated.unit) else {}
        return Record("columns", {"": wave}, units, step or line_step, vertical_word(head))
    if last:
        raise _ragged(len(last), width, places[-1], places[0], name)
    if count and len(table) < count:
        raise miscounted(count, len(table), name)
    labels = headings(rows[:start], aligned, width)
    labels = [
        (label, own or unit) for (label, unit), own in zip(labels, [*shown, *[""] * width], strict=False)
    ]
    components, units, own_step = _components(table, labels, places, name)
    units = {label: unit for label in components if (unit := units[label] or stated.unit)}
    step = own_step or step
    if len(components) > 1:
        return Record("JMA" if stated.is_jma else "columns", components, units, step)
    ((only, wave),) = components.items()
    if width == 1:
        _check_first_sample(wave, Place(name, places[0]))
    if only.isdigit():
        components, units = {"": wave}, {"": units[only]} if units else {}
    return Record(
        "JMA" if stated.is_jma and not only.isdigit() else "columns",
        components,
        units,
        step,
        vertical_word(head),
    )


def _is_blank(row: Row) -> bool:
    return next(filter(None, row), "#").startswith("#")


def _words(row: Row) -> Row:
    """The cells of a line whose columns are aligned by spaces."""
    return fields(re.sub(r"\s(?=[\[(])", "", " ".join(row)))


def _lines(rows: list[Row], start: int) -> dict[int, Row]:
    """The cells of each line of data by its number, with a time of day in seconds."""
    margin, lines = next(index for index, cell in enumerate(rows[start]) if cell), {}
    for number, row in enumerate(rows[start:], start + 1):
        if not _is_blank(row):
            cells = row if any(row[:margin]) else row[margin:]
            if not cells[-1]:
                cells = cells[: max(index + 1 for index, cell in enumerate(cells) if cell)]
            if ":" in cells[0] and (clock := CLOCK.fullmatch(cells[0])):
                seconds = 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3].replace(",", "."))
                cells = [f"{seconds:.10e}", *cells[1:]]
            lines[number] = cells
    return lines


def _without_remarks(lines: dict[int, Row]) -> dict[int, Row]:
    """Columns that hold no number in the first rows are remarks."""
    first_rows = list(lines.values())[:FIRST_ROWS]
    figures = (
        i
        for row in first_rows
        for i, cell in enumerate(row)
        if is_number(cell.replace(",", "")) or is_number(cell.replace(".", "").replace(",", "."))
    )
    width = 1 + max(figures, default=0)
    has_remarks = any(len(row) > width for row in first_rows)
    return {number: row[:width] for number, row in lines.items()} if has_remarks else lines


def _is_damaged_row(above: Row, width: int) -> bool:
    """The line above the data, if it is shaped like them."""
    is_shaped = len(above) == width > 1 and not _is_blank(above)
    return (
        is_shaped and any(is_number(cell.replace(",", ".")) for cell in above) and "=" not in "".join(above)
    )


def _table(lines: dict[int, Row], name: str) -> tuple[Floats, list[float]]:
    """The full lines, and the last one if it is short."""
    table: list[list[float]] = []
    first, final = min(lines), max(lines)
    for place, cells in lines.items():
        values = numbers(cells, name, place)
        if table and len(values) != len(table[0]):
            if place == final and len(values) < len(table[0]):
                return np.array(table), values
            raise _ragged(len(values), len(table[0]), place, first, name)
        table.append(values)
    return np.array(table), []


def _ragged(found: int, width: int, line: int, first: int, name: str) -> KuicheckError:
    return error(
        f"The line has {found} values, but line {first} has {width}.",
        f"この行の値は {found} 個ですが、{first} 行目は {width} 個です。",
        Place(name, line),
        Text(
            f"Mend the line. If it is the last of one wave written across the lines, give `component` as `{ACROSS}`.",
            f"この行を修正してください。1 つの波形を行方向に並べたファイルの最終行であれば、`component` に `{ACROSS}` を指定します。",
        ),
    )


def _one_wave(
    table: Floats, last: list[float], count: int | None, across: bool, name: str
) -> tuple[Floats, float | None] | None:
    """The samples of a wave that is written across the lines, and their step if the lines are timed."""
    kept = [index for index, column in enumerate(table.T) if not counts_lines(column)]
    if len(kept) < 2 or (count == len(table) and not across):
        return None
    # A number at the right of each line is at the right of a short line too.
    ending = last[kept[0] : len(last) - (table.shape[1] - 1 - kept[-1])]
    wave = np.concatenate([table[:, kept].ravel(), ending])
    is_counted = count is not None and 0 <= len(wave) - count < len(kept) and not wave[count:].any()
    if not (across or is_counted or runs_on(table[:, kept])):
        return None
    if count is not None and not is_counted:
        raise miscounted(count, len(wave), name)
    is_timed = kept[0] > 0 and (table[:, 0] % 1).any()
    step = (table[-1, 0] - table[0, 0]) / (len(table) - 1) / len(kept) if is_timed else None
    return wave[:count], step and float(f"{step:.9g}")


def _components(
    table: Floats, labels: list[tuple[str, str]], places: list[int], name: str
) -> tuple[dict[str, Floats], dict[str, str], float | None]:
    components: dict[str, Floats] = {}
    units, step = {}, None
    for index, ((label, unit), column) in enumerate(zip(labels, table.T, strict=True)):
        if table.shape[1] > 1 and _COUNTER.fullmatch(label):
            continue
        rising = index == 0 and (np.diff(column) > 0).mean() > 0.9 if len(column) > 1 else False
        if step is None and (TIME.fullmatch(label) or rising):
            times = np.unwrap(column, period=_DAY) * TIME_UNITS.get(unit.lower(), 1.0)
            step = _time_step(times, places, name)
        elif step is None or not (unit.lower() in TIME_UNITS and counts_lines(column)):
            key = label if label and label not in components else str(index + 1)
            components[key], units[key] = column, unit
    if not components:
        raise error("The file has no column of accelerations.", "加速度の列がありません。", Place(name))
    return components, units, step


def _check_first_sample(wave: Floats, place: Place) -> None:
    """A count that does not match what follows it would otherwise pass for a spike."""
    steps = np.abs(np.diff(wave))
    if (
        len(wave) > FEWEST_SAMPLES
        and wave[0] >= len(wave) / 2
        and wave[0] % 1 == 0
        and steps[0] > 2 * steps[1:].max()
    ):
        raise error(
            f"The first value, {wave[0]:.0f}, looks like a count, but {len(wave) - 1} samples follow it.",
            f"先頭の値 {wave[0]:.0f} はデータ数のようですが、続くデータは {len(wave) - 1} 個です。",
            place,
            Text(
                "Check that the file is whole, then remove that line.",
                "データに欠落がないか確認のうえ、この行を削除してください。",
            ),
        )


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
