"""Ground motion records: K-NET and KiK-net ASCII, JMA CSV, PEER AT2, and plain columns."""

import re
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from kuicheck.parser.errors import KuicheckError, Place, error, shortened, suggest
from kuicheck.parser.files import limits
from kuicheck.parser.files.decoding import check_size, content_hash, decode, normalise
from kuicheck.parser.motions.columns import NUMBER, Floats, Record, numbers, read_columns, unit_size
from kuicheck.parser.sheets.opening import is_text, open_sheets
from kuicheck.parser.sheets.sheet import TableFile
from kuicheck.parser.text import Text

FEWEST_SAMPLES = 8
LONGEST_STEP = 0.1
SHORTEST_STEP = 1e-5
GREATEST_ACCELERATION = 100.0
"""In m/s². The strongest ever recorded is about 40, so more means a wrong unit."""

_AGAIN = Text("Get the file again from its source.", "配布元からファイルを取得し直してください。")


@dataclass(frozen=True, eq=False)
class Motion:
    """One component of ground acceleration in m/s², every `step` seconds."""

    name: str
    acceleration: NDArray[np.float64] = field(repr=False)
    step: float
    format: str = "columns"
    component: str = ""
    digest: str = ""
    """The SHA-256 of the file."""

    @property
    def peak(self) -> float:
        return float(np.abs(self.acceleration).max())

    @property
    def duration(self) -> float:
        return self.step * (len(self.acceleration) - 1)

    def __str__(self) -> str:
        return f"{self.name} ({self.component})" if self.component else self.name


def read_motion(
    data: bytes, name: str, unit: str | None = None, step: float | None = None, component: str | None = None
) -> Motion:
    """`unit`, `step` (s) and `component` add what the file leaves out, and must agree with what it says."""
    check_size(len(data), limits.MOTION_FILE_BYTES, name)
    text = decode(data, name) if is_text(data) else ""
    lines = [line if line.isascii() else normalise(line) for line in text.split("\n")]
    head = "\n".join(lines[:40]).upper()
    if "SCALE FACTOR" in head and "SAMPLING FREQ" in head:
        record = _knet(lines, name)
    elif "NPTS" in head and "UNITS OF" in head:
        record = _peer(lines, name)
    else:
        record = read_columns(open_sheets(TableFile(name, data), "\t;,")[0])
    label, values = _component(record, component, name)
    acceleration, interval = (
        values * _unit(record.units.get(label), unit, name),
        _step(record.step, step, name),
    )
    _check_plausible(acceleration, interval, name)
    acceleration.flags.writeable = False
    return Motion(name, acceleration, interval, record.format, label, content_hash(data))


def _field(lines: list[str], pattern: str, what: str, name: str) -> tuple[int, re.Match[str]]:
    for index, line in enumerate(lines[:40]):
        if match := re.search(pattern, line, re.IGNORECASE):
            return index, match
    raise error(
        f"The header has no readable {what}.", f"ヘッダーの {what} を読み取れません。", Place(name), _AGAIN
    )


def _samples(lines: list[str], start: int, name: str) -> Floats:
    # Fixed-width fields run together where a number is negative.
    rows = (re.sub(r"(?<=\d)-", " -", line).split() for line in lines[start:])
    return np.array(
        [value for number, row in enumerate(rows, start + 1) for value in numbers(row, name, number)]
    )


def _miscounted(expected: int, found: int, name: str) -> KuicheckError:
    return error(
        f"The header promises {expected} samples, but the file has {found}.",
        f"ヘッダーではデータ数 {expected} ですが、ファイルには {found} 個あります。",
        Place(name),
        _AGAIN,
    )


def _knet(lines: list[str], name: str) -> Record:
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
            _AGAIN,
        )
    if len(counts) < max(round(duration * rate), 1):
        raise _miscounted(round(duration * rate), len(counts), name)
    # KiK-net numbers its channels: 1 to 3 in the borehole, 4 to 6 at the surface.
    direction = dict(zip("123456", ("NS", "EW", "UD") * 2, strict=True)).get(direction, direction)
    values = (counts - counts.mean()) * float(scale[1]) / float(scale[3])
    return Record("K-NET", {direction: values}, {direction: scale[2]}, 1 / rate)


def _peer(lines: list[str], name: str) -> Record:
    quantity = _field(lines, r"(\w+) TIME \w+ IN UNITS OF\s+([\w/^]+)", "UNITS OF", name)[1]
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
        raise _miscounted(count, len(values), name)
    return Record("PEER", {"": values[:count]}, {"": quantity[2]}, float(sizes[2] or sizes[4]))


def _component(record: Record, wanted: str | None, name: str) -> tuple[str, Floats]:
    def folded(label: str) -> str:
        return re.sub(r"[-\s]", "", normalise(label)).casefold()

    labels = list(record.components)
    if len(labels) == 1 and not (wanted and labels[0]):
        chosen = labels
    else:
        chosen = [label for label in labels if wanted and folded(label) == folded(wanted)]
    if not chosen:
        listed = shortened(", ".join(labels), 120)
        if wanted:
            message = (
                f"The file has no component `{shortened(wanted)}`.",
                f"成分 `{shortened(wanted)}` がありません。",
            )
            raise error(*message, Place(name), suggest(wanted, labels))
        remedy = Text(
            f"Give `component` as one of: {listed}.",
            f"`component` に次のいずれかを指定してください: {listed}",
        )
        raise error(
            "The file holds several components.", "ファイルに複数の成分があります。", Place(name), remedy
        )
    if folded(chosen[0]) == "ud":
        remedy = Text("Use a horizontal component.", "水平成分を指定してください。")
        raise error("The UD component is vertical.", "UD 成分は上下動です。", Place(name), remedy)
    return chosen[0], record.components[chosen[0]]


def _disagreement(key: str, stated: object, given: object, name: str) -> KuicheckError:
    return error(
        f"The file's {key} is {stated}, but `{key}` is given as {given}.",
        f"ファイルの記載は {stated} ですが、`{key}` に {given} が指定されています。",
        Place(name),
        Text(f"Leave `{key}` out.", f"`{key}` の指定を削除してください。"),
    )


def _unit(stated: str | None, given: str | None, name: str) -> float:
    remedy = Text(
        "Give `unit` as gal, cm/s2, mm/s2, m/s2 or g.",
        "`unit` に gal、cm/s2、mm/s2、m/s2、g のいずれかを指定してください。",
    )
    sizes = []
    for unit in filter(None, (stated, given)):
        if (size := unit_size(unit)) is None:
            unit = shortened(unit)
            raise error(
                f"`{unit}` is not a unit of acceleration.",
                f"`{unit}` は加速度の単位ではありません。",
                Place(name),
                remedy,
            )
        sizes.append(size)
    if not sizes:
        raise error(
            "The file does not state its unit.", "ファイルに加速度の単位がありません。", Place(name), remedy
        )
    if sizes[0] != sizes[-1]:
        raise _disagreement("unit", stated, given, name)
    return sizes[0]


def _step(stated: float | None, given: float | None, name: str) -> float:
    if stated is None:
        if given is not None:
            return given
        raise error(
            "The file does not state its time step.",
            "ファイルに時間刻みがありません。",
            Place(name),
            Text(
                "Give `step`, such as 0.01 s, or add a time column.",
                "`step`（例: 0.01 s）を指定するか、時刻の列を加えてください。",
            ),
        )
    if given is not None and not abs(given - stated) <= 1e-3 * abs(stated):
        raise _disagreement("step", f"{stated:g} s", f"{given:g} s", name)
    return stated


def _check_plausible(acceleration: Floats, step: float, name: str) -> None:
    if len(acceleration) < FEWEST_SAMPLES or not np.ptp(acceleration) > 0:
        remedy = Text("Check the file and the component.", "ファイルと成分を確認してください。")
        raise error(
            "The record is too short or does not move.",
            "波形が短すぎるか、値が変化していません。",
            Place(name),
            remedy,
        )
    if not SHORTEST_STEP <= step <= LONGEST_STEP:
        raise error(
            f"A time step of {step:g} s is outside {SHORTEST_STEP:g} to {LONGEST_STEP:g} s.",
            f"時間刻み {step:g} s が {SHORTEST_STEP:g}～{LONGEST_STEP:g} s の範囲外です。",
            Place(name),
            Text(
                "Check `step`, and that the time column is in seconds.",
                "`step` と、時刻の列が秒単位であることを確認してください。",
            ),
        )
    if not (peak := np.abs(acceleration).max()) <= GREATEST_ACCELERATION:
        raise error(
            f"The peak of {peak:g} m/s² is beyond any earthquake.",
            f"最大加速度 {peak:g} m/s² は地震動として大きすぎます。",
            Place(name),
            Text("Check the unit.", "単位を確認してください。"),
        )
