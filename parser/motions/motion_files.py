"""Ground motion records: K-NET and KiK-net, JMA CSV, PEER AT2, and plain columns."""

import re
from dataclasses import dataclass, field
from pathlib import PureWindowsPath

import numpy as np
from numpy.typing import NDArray

from kuicheck.parser.errors import KuicheckError, Place, error, shortened, suggest
from kuicheck.parser.files import limits
from kuicheck.parser.files.decoding import check_size, content_hash, decode, normalise
from kuicheck.parser.motions.columns import read_columns
from kuicheck.parser.motions.networks import read_knet, read_knet_csv, read_peer
from kuicheck.parser.motions.record import (
    FEWEST_SAMPLES,
    LONGEST_STEP,
    Floats,
    Record,
    unit_size,
    vertical_word,
)
from kuicheck.parser.motions.wrapped import ACROSS
from kuicheck.parser.sheets.opening import is_text, open_sheets
from kuicheck.parser.sheets.sheet import TableFile
from kuicheck.parser.text import Text

SHORTEST_STEP = 1e-5
GREATEST_ACCELERATION = 100.0
"""In m/s². The strongest ever recorded is about 40, so more means a wrong unit."""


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
    in_borehole: bool = False

    @property
    def peak(self) -> float:
        return float(np.abs(self.acceleration).max())

    @property
    def duration(self) -> float:
        return self.step * (len(self.acceleration) - 1)

    @property
    def label(self) -> Text:
        """What reports call it."""
        channel = Text(f" ({self.component}, in a borehole)", f" ({self.component}、地中)")
        return Text(self.name) + channel if self.in_borehole else Text(self.name)

    def __str__(self) -> str:
        if self.in_borehole:
            return self.label.en
        return f"{self.name} ({self.component})" if self.component else self.name


def read_motion(
    data: bytes, name: str, unit: str | None = None, step: float | None = None, component: str | None = None
) -> Motion:
    """`unit`, `step` (s) and `component` add what the file leaves out, and must agree with what it says."""
    check_size(len(data), limits.MOTION_FILE_BYTES, name)
    across = (component or "").strip().casefold() == ACROSS
    record = _record(data, name, across)
    label, values = _component(record, None if across else component, name)
    _check_horizontal(record, label, name)
    acceleration, interval = (
        values * _unit(record.units.get(label), unit, name),
        _step(record.step, step, name),
    )
    _check_plausible(acceleration, interval, name)
    acceleration.flags.writeable = False
    return Motion(
        name, acceleration, interval, record.format, label, content_hash(data), label in record.in_borehole
    )


def _record(data: bytes, name: str, across: bool) -> Record:
    text = decode(data, name) if is_text(data) else ""
    lines = [line if line.isascii() else normalise(line) for line in text.split("\n")]
    head = "\n".join(lines[:40]).upper()
    if "SCALE FACTOR" in head and "SAMPLING FREQ" in head:
        return read_knet(lines, name)
    if "NPTS" in head and "UNITS OF" in head:
        return read_peer(lines, name)
    sheet = open_sheets(TableFile(name, data), "\t;,")[0]
    if any(re.match(r"# ?SamplingFrequency", normalise("".join(row)), re.IGNORECASE) for row in sheet.head):
        return read_knet_csv(sheet)
    return read_columns(sheet, across)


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
        if all(map(str.isdigit, labels)):
            remedy += Text(
                f" If it is one wave written across the lines, give `{ACROSS}`: a column would be only a part of it.",
                f"。1 つの波形を行方向に並べたファイルでは、1 列だけを選ぶと間引かれるため、`{ACROSS}` を指定します。",
            )
        raise error(
            "The file holds several components.", "ファイルに複数の成分があります。", Place(name), remedy
        )
    return chosen[0], record.components[chosen[0]]


def _check_horizontal(record: Record, label: str, name: str) -> None:
    word = vertical_word(label, is_label=True) or record.vertical
    remedy = Text("Use a horizontal component.", "水平成分を指定してください。")
    if not word and len(record.components) == 1 and record.format == "columns":
        # Only the file's name is left to tell.
        word = vertical_word(f"{PureWindowsPath(name).name} {label}")
        remedy += Text(
            " If this is one, rename the file.", "水平成分であれば、ファイル名を変更してください。"
        )
    if word:
        raise error(f"The {word} component is vertical.", f"成分 {word} は上下動です。", Place(name), remedy)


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
