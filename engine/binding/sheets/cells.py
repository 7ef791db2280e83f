"""One column of cells as the array of one variable.

Plain numbers are converted and bounded as arrays. Anything else is read once per distinct text, by the
code that reads a design file's entries.
"""

import functools
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from kuicheck.engine.binding import entries
from kuicheck.engine.binding.or_more import as_figure
from kuicheck.engine.binding.sheets.fields import Field
from kuicheck.engine.binding.sheets.spelling import (
    is_blank,
    is_number,
    recased,
    refuse_trailing_minus,
    with_point,
)
from kuicheck.engine.program.batch import Figure, InputColumn, Mask, Typed
from kuicheck.engine.program.compiled import Program, Variable
from kuicheck.engine.program.kinds import DTYPES
from kuicheck.parser.entries import Entry
from kuicheck.parser.errors import KuicheckError, Place, Problem
from kuicheck.parser.quantities import parse_quantity
from kuicheck.parser.sheets.arrow_columns import all_alike, as_text, encoded, text_at
from kuicheck.parser.sheets.blocks import BLOCK_ROWS, Block
from kuicheck.parser.sheets.sheet import Sheet
from kuicheck.parser.sheets.spoilt import refuse_spoilt
from kuicheck.parser.text import Text

_PLAIN_NUMBER = r"^-?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?$"
_GIVEN, _ABSENT, _BAD = range(3)
_REMEMBERED = 1 << 14


@dataclass(frozen=True)
class CellReader:
    program: Program
    sheet: Sheet
    field: Field
    mark: str
    known: dict[str, tuple[int, Any]]
    """What each text was read as, kept from block to block."""

    @property
    def variable(self) -> Variable:
        return self.program.variables[self.field.name]

    def column(self, block: Block) -> InputColumn:
        cells = block.columns[self.field.index]
        if not block.size:
            return InputColumn(np.empty(0, DTYPES[self.variable.kind.tag]))
        read = self._numbers if self.variable.kind.tag == "number" else self._distinct
        entry = functools.partial(self.entry, block)
        if self.field.role == "input" and not self.variable.rows and all_alike(cells):
            # One value for all cases costs nothing per case in whatever is computed from it.
            values, absent, bad = read(cells[:1])
            if absent is None and bad is None and self.variable.kind.tag != "motion":
                return InputColumn(np.ravel(values)[0], entry=entry)
        return InputColumn(*read(cells), entry)

    def _cell(self, block: Block, row: int) -> tuple[str, Place]:
        index = self.field.index
        return text_at(block.columns[index], row), self.sheet.place(int(block.lines[row]), index)

    def entry(self, block: Block, row: int) -> Entry | None:
        text, place = self._cell(block, row)
        try:
            return None if is_blank(text) else self._entry(text, place)
        except KuicheckError:
            # Marked, so that no other reader takes an ambiguous `1,200` for a number.
            return Entry(f"{text} (?)" if self.mark != "point" and is_number(text) else text, place)

    def refuse_open_cell(self, block: Block, row: int) -> None:
        """A spoilt cell, a number whose marks can be read in two ways, or one whose sign would pass for a unit."""
        text, place = self._cell(block, row)
        if text not in self.variable.options:
            refuse_spoilt(text, place)
        if self.variable.kind.tag == "number":
            with_point(text, self.mark, place)
            if not self.variable.unit.is_plain:
                refuse_trailing_minus(text, place)

    def problems(self, block: Block, row: int) -> tuple[Problem, ...]:
        try:
            self._value(self._entry(*self._cell(block, row)))
        except KuicheckError as failure:
            return tuple(entries.labelled(problem, self.variable) for problem in failure.problems)
        return ()

    def figure(self, entry: Entry, row: int | None) -> Figure:
        return entries.read_figure(self.variable, row, entry)

    def last_digits(self, block: Block, column: InputColumn) -> Any:
        """The place value, in SI, of the last digit of each reported figure."""
        digits, cells = np.zeros(block.size), block.columns[self.field.index]
        if self.variable.kind.tag != "number":
            return digits
        pending = np.isfinite(column.values)
        if self.mark == "point":
            texts = as_text(cells).fill_null("")
            plain = pc.match_substring_regex(texts, r"^-?\d+(\.\d+)?$").to_numpy(zero_copy_only=False)
            point = pc.find_substring(texts, ".").to_numpy()
            whole = int(pa.types.is_floating(cells.type))
            decimals = np.where(plain & (point >= 0), pc.binary_length(texts).to_numpy() - point - 1, whole)
            digits, pending = 10.0**-decimals * self._factor, pending & ~plain
        for row in np.flatnonzero(pending).tolist():
            digits[row] = self.figure(self._entry(*self._cell(block, row)), None).last_digit
        return digits

    @property
    def _factor(self) -> float:
        return self.field.unit.factor if self.field.unit else 1.0

    def _entry(self, text: str, place: Place) -> Entry:
        """The cell as a design file would hold it."""
        variable, unit = self.variable, self.field.unit
        if text not in variable.options:
            refuse_spoilt(text, place)
        if variable.kind.tag == "motion":
            name, *parts = (part.strip() for part in text.split(";"))
            settings = {
                key.strip(): value.strip() for key, _, value in (part.partition("=") for part in parts)
            }
            return Entry(name, place, settings=({"unit": unit.text} if unit else {}) | settings)
        if variable.kind.tag != "number":
            return Entry(text.removesuffix(".0") if text[:-2].isdigit() else text, place)
        if (
            self.field.role == "input"
            and (bound := as_figure(self.program, variable, Entry(text, place))).note
        ):
            return bound
        text = with_point(text, self.mark, place)
        text = recased(text) if is_number(text) else text
        if parse_quantity(text, place).unit is not None or (unit is None and variable.unit.is_plain):
            return Entry(text, place)
        if unit is None:
            raise KuicheckError(replace(self.no_unit(), place=place))
        return Entry(f"{text} {unit.text}", place)

    def no_unit(self) -> Problem:
        name, heading = self.variable.name, f"`{self.field.heading} [{self.variable.unit.text}]`"
        remedy = Text(
            f"Put it in the header, as in {heading}.", f"見出しに {heading} のように書いてください。"
        )
        return Problem(
            Text(f"`{name}` needs a unit.", f"`{self.variable.label.ja or name}` に単位がありません。"),
            self.field.place,
            remedy,
        )

    def _value(self, entry: Entry) -> Any:
        if self.field.role == "reported":
            return self.figure(entry, None).value
        return entries.read_entry(self.variable, entry, self.sheet.file.folder)

    def _read(self, text: str) -> tuple[int, Any]:
        if text not in self.known:
            if len(self.known) >= _REMEMBERED:
                self.known.clear()
            try:
                if is_blank(text):
                    self.known[text] = _ABSENT, None
                else:
                    value = self._value(self._entry(text.strip(), self.field.place))
                    self.known[text] = _GIVEN, self.program.codes[value] if isinstance(value, str) else value
            except KuicheckError:
                self.known[text] = _BAD, None
        return self.known[text]

    def _distinct(self, cells: Any) -> tuple[Any, Mask | None, Mask | None]:
        if pa.types.is_floating(cells.type):
            cells = pc.if_else(pc.is_nan(cells), None, cells)
        coded = cells if pa.types.is_dictionary(cells.type) else encoded(as_text(cells))
        texts, indices = as_text(coded.dictionary).to_pylist(), coded.indices
        if indices.null_count:
            texts, indices = [*texts, ""], indices.cast(pa.int32()).fill_null(len(texts))
        read, tag = [self._read(text or "") for text in texts], self.variable.kind.tag
        states = np.array([state for state, _ in read], dtype=np.int8)
        values = np.full(len(read), np.nan if tag == "number" else 0, dtype=DTYPES[tag])
        for position in np.flatnonzero(states == _GIVEN):
            values[position] = read[position][1]
        positions = indices.to_numpy()
        absent, bad = (
            _if_any((states == state)[positions]) if state in states else None for state in (_ABSENT, _BAD)
        )
        # Arrow takes by narrow indices in half the time.
        return (
            pc.take(values, indices, boundscheck=False).to_numpy()
            if tag == "choice"
            else values.take(positions),
            absent,
            bad,
        )

    def _numbers(self, cells: Any) -> tuple[Any, Mask | None, Mask | None]:
        if self.field.unit is None and not self.variable.unit.is_plain:
            return self._distinct(cells)
        if pa.types.is_integer(cells.type) or cells.type == pa.float64():
            return self._bounded(cells.to_numpy(zero_copy_only=False))
        if pa.types.is_floating(cells.type):
            # By way of its digits, since 0.8 in single precision is 0.800000012 and can cross a limit.
            return self._bounded(_floats(as_text(cells)))
        cells = as_text(cells)
        if self.mark == "point":
            try:
                numbers = _floats(cells)
                # Arrow reads the word "nan" as a number, which would pass for an empty cell.
                if np.count_nonzero(np.isnan(numbers)) == cells.null_count:
                    return self._bounded(numbers)
            except pa.ArrowInvalid:
                pass
        return self._mixed(cells)

    def _mixed(self, cells: Any) -> tuple[Any, Mask | None, Mask | None]:
        pattern = {"point": _PLAIN_NUMBER, "unknown": r"^-?\d+([.,](\d\d?|\d{4,}))?$"}
        plain = pc.match_substring_regex(cells, pattern.get(self.mark, r"^-?\d+(,\d+)?$")).fill_null(False)
        digits = pc.if_else(plain, cells, None)
        values, _, bad = self._bounded(_floats(pc.replace_substring(digits, ",", ".")))
        others = np.flatnonzero(~plain.to_numpy(zero_copy_only=False))
        values, absent = np.array(values), np.zeros(len(cells), dtype=bool)
        bad = np.zeros(len(cells), dtype=bool) if bad is None else bad
        if len(others):
            values[others], some_absent, some_bad = self._distinct(cells.take(others))
            absent[others] = False if some_absent is None else some_absent
            bad[others] = False if some_bad is None else some_bad
        return values, _if_any(absent), _if_any(bad)

    def _bounded(self, numbers: Any) -> tuple[Any, Mask | None, Mask | None]:
        """NaN is an empty cell."""
        with np.errstate(all="ignore"):
            absent = np.isnan(numbers) if np.isnan(least := numbers.min()) else None
            extremes = (
                [least, numbers.max()]
                if absent is None
                else [np.fmin.reduce(numbers), np.fmax.reduce(numbers)]
            )
            ends = np.multiply(extremes, self._factor, dtype=float)
            typed = Typed(numbers, self._factor, (ends[0], ends[1]))
            if not self.variable.item.declared.integer and self._allowed(ends).all():
                return typed if len(numbers) > BLOCK_ROWS else typed[:], absent, None
            values = typed[:]
            bad = ~self._allowed(values) & ~np.isnan(values)
        values[bad] = np.nan
        return values, absent, _if_any(bad)

    def _allowed(self, values: Any) -> Mask:
        if self.field.role == "reported":
            return np.asarray(np.isfinite(values))
        return entries.within_bounds(self.variable, values)


def _floats(texts: Any) -> Any:
    return texts.cast(pa.float64()).to_numpy(zero_copy_only=False)


def _if_any(mask: Mask) -> Mask | None:
    return mask if mask.any() else None
