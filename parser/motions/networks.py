"""The formats of the recording networks: K-NET and KiK-net, as ASCII or CSV, and PEER AT2."""

import re

import numpy as np

from kuicheck.parser.errors import KuicheckError, Place, error
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.motions.heading import heading
from kuicheck.parser.motions.record import (
    GET_IT_AGAIN,
    NUMBER,
    Floats,
    Record,
    fields,
    filled,
    miscounted,
    numbers,
    vertical_word,
)
from kuicheck.parser.sheets.sheet import Sheet
from kuicheck.parser.text import Text

_HEAD_LINES = 40
# KiK-net numbers its channels: 1 to 3 in the borehole, 4 to 6 at the surface.
_KIK_CHANNELS = dict(zip("123456", ("NS", "EW", "UD") * 2, strict=True))
_IN_BOREHOLE = {"1", "2", "3", "NS1", "EW1", "UD1"}


def _field(lines: list[str], pattern: str, what: str, name: str) -> tuple[int, re.Match[str]]:
    for index, line in enumerate(lines[:_HEAD_LINES]):
        if match := re.search(pattern, line, re.IGNORECASE):
            return index, match
    raise _unreadable(what, name)


def _unreadable(what: str, name: str) -> KuicheckError:
    return error(
        f"The header has no readable {what}.",
        f"ヘッダーの {what} を読み取れません。",
        Place(name),
        GET_IT_AGAIN,
    )


def _samples(lines: list[str], start: int, name: str) -> Floats:
    rows = map(fields, lines[start:])
    return np.array(
        [value for number, row in enumerate(rows, start + 1) for value in numbers(row, name, number)]
    )


def read_knet(lines: list[str], name: str) -> Record:
    rate = float(_field(lines, rf"Sampling Freq\(Hz\)\s*({NUMBER})", "Sampling Freq", name)[1][1])
    duration = float(_field(lines, rf"Duration Time\(s\)\s*({NUMBER})", "Duration Time", name)[1][1])
    scale = _field(lines, rf"Scale Factor\s*({NUMBER})\s*\((.+)\)\s*/\s*({NUMBER})", "Scale Factor", name)[1]
    direction = _field(lines, r"^\s*Dir\.\s*(\S+)", "Dir.", name)[1][1].replace("-", "")
    counts = _samples(lines, _field(lines, r"^\s*Memo", "Memo.", name)[0] + 1, name)
    if not (0 < rate < np.inf and 0 < duration * rate < np.inf and float(scale[3]) > 0):
        raise error(
            "The header's sampling rate, duration and scale must be positive.",
            "ヘッダーのサンプリング周波数、継続時間、スケールファクタは正の値が必要です。",
            Place(name),
            GET_IT_AGAIN,
        )
    if len(counts) < max(round(duration * rate), 1):
        raise miscounted(round(duration * rate), len(counts), name)
    label = _KIK_CHANNELS.get(direction, direction)
    values = (counts - counts.mean()) * float(scale[1]) / float(scale[3])
    in_borehole = frozenset([label] if direction in _IN_BOREHOLE else [])
    return Record("K-NET", {label: values}, {label: scale[2]}, 1 / rate, in_borehole=in_borehole)


def read_knet_csv(sheet: Sheet) -> Record:
    """Its header gives names on one line and their values on the next."""
    name = sheet.file.name
    # A spreadsheet may have changed the separator in the samples alone.
    cells_of = (
        row[0].split(",") if len(filled(row)) == 1 and row[0][:1] == "#" else row for row in sheet.rows()
    )
    rows = [filled([normalise(cell).strip("#\"' ") for cell in row]) for row in cells_of]
    lines = [(number, row) for number, row in enumerate(rows, start=1) if row]

    def position(word: str) -> int | None:
        heads = (row[0].replace(" ", "").casefold().partition("(")[0] for _, row in lines[:_HEAD_LINES])
        return next((index for index, head in enumerate(heads) if head == word.casefold()), None)

    def figures(word: str, below: int = 1) -> list[float]:
        if (index := position(word)) is None or index + below >= len(lines):
            raise _unreadable(word, name)
        number, row = lines[index + below]
        return numbers([cell.replace(",", ".") for cell in row], name, number)

    rate, duration, start = figures("SamplingFrequency")[0], figures("DurationTime")[0], position("Time")
    if not (0 < rate < np.inf and 0 < duration * rate < np.inf):
        raise _unreadable("SamplingFrequency, DurationTime", name)
    if start is None:
        raise _unreadable("Time", name)
    labels, units = zip(*(heading(cell) for cell in lines[start][1]), strict=True)
    first = 1 + sum(label.casefold() == "relativetime" for label in labels)
    table = []
    for number, row in lines[start + 1 :]:
        cells = [cell.replace(",", ".") for cell in [*row, *[""] * len(labels)][first : len(labels)]]
        table.append(numbers(cells, name, number))
    if len(table) < max(round(duration * rate), 1):
        raise miscounted(round(duration * rate), len(table), name)
    values = np.array(table)
    offsets = values.mean(axis=0) if position("Offset") is None else np.array(figures("Offset", below=2))
    if not 0 < len(offsets) == values.shape[1]:
        raise _unreadable("Offset", name)
    channels = [label.replace("-", "") for label in labels[first:]]
    names = [
        _KIK_CHANNELS[c] + ("1" if c in _IN_BOREHOLE else "2") if c in _KIK_CHANNELS else c for c in channels
    ]
    return Record(
        "K-NET",
        dict(zip(names, (values - offsets).T, strict=True)),
        dict(zip(names, units[first:], strict=True)),
        1 / rate,
        in_borehole=frozenset(_IN_BOREHOLE.intersection(names)),
    )


def read_peer(lines: list[str], name: str) -> Record:
    at, quantity = _field(lines, r"(\w+) TIME \w+ IN UNITS OF\s+([\w/^]+)", "UNITS OF", name)
    if quantity[1].upper() != "ACCELERATION":
        raise error(
            f"The record is of {quantity[1].lower()}, not acceleration.",
            f"加速度ではなく {quantity[1]} の記録です。",
            Place(name),
            Text("Use the .AT2 file.", ".AT2 ファイルを指定してください。"),
        )
    pattern = rf"NPTS\s*=\s*(\d{{1,9}})[\s,]*DT\s*=\s*({NUMBER})|^\s*(\d{{1,9}})[\s,]+({NUMBER})\s+NPTS"
    index, sizes = _field(lines, pattern, "NPTS, DT", name)
    count, values = int(sizes[1] or sizes[3]), _samples(lines, index + 1, name)
    if len(values) < count or values[count:].any():
        raise miscounted(count, len(values), name)
    # The line above the quantity names the earthquake, the station and last the component.
    station = re.sub(r"\(.*?\)", "", next((line for line in reversed(lines[:at]) if line.strip()), ""))
    direction = re.split(r"[,;\t]", station.strip(' ,;\t"'))[-1].split()[-1:]
    vertical = vertical_word("".join(direction), is_label=True)
    return Record("PEER", {"": values[:count]}, {"": quantity[2]}, float(sizes[2] or sizes[4]), vertical)
