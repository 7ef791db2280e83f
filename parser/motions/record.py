"""What a reader takes from a file of accelerations, and the words that all the readers share."""

import math
import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from kuicheck.parser.errors import KuicheckError, Place, error, shortened
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.text import Text

Floats = NDArray[np.float64]
Row = list[str]

NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
FEWEST_SAMPLES = 8
LONGEST_STEP = 0.1
GET_IT_AGAIN = Text("Get the file again from its source.", "配布元からファイルを取得し直してください。")

_UNITS = {"gal": 0.01, "cm/s2": 0.01, "mm/s2": 0.001, "m/s2": 1.0, "g": 9.80665}
_VERTICAL = re.compile(r"(?<![a-z])(u[-. /]?d|vert(ical)?)(?![a-z])|上下|鉛直|垂直", re.IGNORECASE)
_VERTICAL_LABEL = re.compile(r"(?<![a-z])(up|dwn|down|ver|vrt|(a|acc|[hb][nhl])?z|v)(?![a-z])", re.IGNORECASE)
_HORIZONTAL = re.compile(r"(?<![a-z])(n[-. /]?s|e[-. /]?w|horizontal)(?![a-z])|水平|南北|東西", re.IGNORECASE)


@dataclass(frozen=True)
class Record:
    format: str
    components: dict[str, Floats]
    units: dict[str, str]
    step: float | None
    vertical: str = ""
    """The word by which the heading calls the whole file vertical."""
    in_borehole: frozenset[str] = frozenset()
    """The components that were recorded below the surface."""


def vertical_word(text: str, is_label: bool = False) -> str:
    """A label names one component, so that a short word in it is not there by chance."""
    found = _VERTICAL.search(text) or (_VERTICAL_LABEL.search(text) if is_label else None)
    return found[0] if found and not _HORIZONTAL.search(text) else ""


def is_number(cell: str) -> bool:
    return bool(re.fullmatch(NUMBER, cell))


def filled(row: Row) -> Row:
    """From its first cell with anything in it to its last."""
    places = [index for index, cell in enumerate(row) if cell]
    return row[places[0] : places[-1] + 1] if places else []


def fields(line: str) -> Row:
    """Fixed-width fields run together where a number is negative."""
    return re.sub(r"(?<=\d)-(?=[\d.])", " -", line).split()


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


def miscounted(expected: int, found: int, name: str) -> KuicheckError:
    return error(
        f"The header promises {expected} samples, but the file has {found}.",
        f"ヘッダーではデータ数 {expected} ですが、ファイルには {found} 個あります。",
        Place(name),
        GET_IT_AGAIN,
    )
