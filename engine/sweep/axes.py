"""The inputs that a sweep varies, and the values that each takes."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from kuicheck.engine.binding import entries
from kuicheck.engine.program.compiled import Program, Variable
from kuicheck.engine.program.kinds import DTYPES
from kuicheck.engine.tracing.steps import Reading
from kuicheck.parser.bands import GUARD
from kuicheck.parser.entries import Entry
from kuicheck.parser.errors import KuicheckError, Place, error, shortened
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.quantities import parse_quantity, unit_for
from kuicheck.parser.text import Text

MOST_COMBINATIONS = 100_000
_FORMS = Text(
    "Write NAME=FROM:TO:STEP or NAME=A,B,C, each number with its unit: pile_diameter=400mm:1200mm:100mm.",
    "名前=始め:終わり:刻み または 名前=A,B,C の形で、数値ごとに単位を付けます: pile_diameter=400mm:1200mm:100mm",
)


@dataclass(frozen=True)
class Varied:
    variable: Variable
    row: int | None
    """For an input of a child table: the one row that changes, counted from 0; None for every row."""
    readings: tuple[Reading, ...]
    place: Place

    @property
    def name(self) -> str:
        return self.variable.name + ("" if self.row is None else f"[{self.row + 1}]")

    @property
    def label(self) -> Text:
        return self.variable.label + ("" if self.row is None else f" [{self.row + 1}]")

    @property
    def is_number(self) -> bool:
        return self.variable.kind.tag == "number"

    def array(self, program: Program) -> Any:
        """The values as a batch holds them."""
        values = [program.codes[r.value] if isinstance(r.value, str) else r.value for r in self.readings]
        return np.array(values, dtype=DTYPES[self.variable.kind.tag])


def read_axes(program: Program, texts: Sequence[str]) -> tuple[Varied, ...]:
    axes: list[Varied] = []
    for text in texts:
        axis = _axis(program, text)
        for other in axes:
            if other.variable is axis.variable and (other.row == axis.row or None in (other.row, axis.row)):
                raise error(
                    f"`{axis.name}` is varied twice.",
                    f"`{axis.name}` が 2 回指定されています。",
                    axis.place,
                    Text(
                        "List all its values in one --vary.", "1 つの --vary にすべての値を並べてください。"
                    ),
                )
        axes.append(axis)
        if math.prod(len(axis.readings) for axis in axes) > MOST_COMBINATIONS:
            raise _too_many(axis.place)
    return tuple(axes)


def _too_many(place: Place) -> KuicheckError:
    return error(
        f"This makes more than {MOST_COMBINATIONS:,} combinations.",
        f"組合せが {MOST_COMBINATIONS:,} 通りを超えます。",
        place,
        Text("Take larger steps or narrower ranges.", "刻みを大きくするか、範囲を狭めてください。"),
    )


def _axis(program: Program, text: str) -> Varied:
    place = Place("", cell=f"--vary {shortened(text)}")
    key, equals, listed = (part.strip() for part in normalise(text).partition("="))
    variable, row = _input(program, key, place)
    if variable.kind.tag == "motion":
        remedy = Text("Give each motion a load case.", "地震波形ごとに荷重ケースを作ってください。")
        raise error("A motion cannot be varied.", "地震波形は変化させられません。", place, remedy)
    if not equals and variable.kind.tag != "number":
        values: list[Any] = list(variable.options) or [False, True]
    else:
        is_range = variable.kind.tag == "number" and ":" in listed
        words = (
            _range(variable, listed, place) if is_range else [w.strip() for w in re.split("[,、]", listed)]
        )
        if not all(words):
            raise error(f"`{key}` lacks a value.", f"`{key}` の値が足りません。", place, _FORMS)
        values = [entries.read_entry(variable, Entry(word, place), None) for word in words]
    readings = {_identity(value): _reading(variable, value) for value in values}
    return Varied(variable, row, tuple(readings.values()), place)


def _identity(value: object) -> object:
    """0.6 m and 600 mm differ in their last bit."""
    return f"{value:.12g}" if isinstance(value, float) else value


def _reading(variable: Variable, value: Any) -> Reading:
    if isinstance(value, bool):
        return Reading(value, label=Text("yes", "はい") if value else Text("no", "いいえ"))
    if isinstance(value, str):
        return Reading(value, label=variable.options[value])
    return Reading(value, variable.unit)


def _input(program: Program, key: str, place: Place) -> tuple[Variable, int | None]:
    match = re.fullmatch(r"(.*?)(?:\[([1-9][0-9]{0,5})\])?", key, re.DOTALL)
    assert match is not None
    rows, _, short = match[1].rpartition(".")
    rows, short = (rows, short) if rows in program.child_tables else ("", match[1])
    own = [variable for variable in program.inputs.values() if variable.rows == rows]
    name = entries.find_spelt(short, entries.spellings((v.name, v.label) for v in own))
    if name is None:
        if inner := [v.name for v in program.inputs.values() if v.name.endswith(f".{short}")]:
            remedy = Text(
                f"Write `{inner[0]}` for every row, or `{inner[0]}[2]` for the second.",
                f"全行なら `{inner[0]}`、2 行目だけなら `{inner[0]}[2]` と書いてください。",
            )
            raise error(f"`{short}` belongs to a child table.", f"`{short}` は表の入力です。", place, remedy)
        if match[1] in program.variables:
            remedy = Text("Vary an input that it rests on.", "この値のもとになる入力を変化させてください。")
            raise error(f"`{match[1]}` is computed.", f"`{match[1]}` は計算される値です。", place, remedy)
        raise entries.unknown_input(program, short, rows, place)
    if match[2] and not rows:
        remedy = Text("Remove the row number.", "行番号を削除してください。")
        raise error(f"`{name}` has no rows.", f"`{name}` に行はありません。", place, remedy)
    return program.variables[name], int(match[2]) - 1 if match[2] else None


def _range(variable: Variable, listed: str, place: Place) -> list[str]:
    """Counted in decimals, so that 0.1 steps reach the end and each value is one that could be typed."""
    parts = listed.split(":")
    if len(parts) != 3:
        raise error("A range has three parts.", "範囲は 3 つの値で指定します。", place, _FORMS)
    numbers = []
    for quantity in (parse_quantity(part, place) for part in parts):
        factor = unit_for(quantity, variable.unit, variable.name, place).factor / variable.unit.factor
        numbers.append(Decimal(f"{quantity.number * factor:.15g}"))
    start, end, step = numbers
    if not all(number.is_finite() for number in numbers) or not step or (end - start) * step < 0:
        raise error(
            "The step does not lead from the start to the end.",
            "この刻みでは始めの値から終わりの値に達しません。",
            place,
            _FORMS,
        )
    steps = (end - start) / step + Decimal(GUARD)
    if steps >= MOST_COMBINATIONS:
        raise _too_many(place)
    return [f"{float(start + index * step):.15g}{variable.unit.suffix}" for index in range(int(steps) + 1)]
