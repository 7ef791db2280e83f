"""Lays out a formula with its numbers, so that working the line as printed gives the printed result."""

import itertools
import math
from collections import Counter

from kuicheck.engine.program import nodes
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.program.unit_systems import base_units, coherent_unit
from kuicheck.engine.tracing.steps import Leaf, Reading, Weighed
from kuicheck.parser.language import syntax
from kuicheck.parser.language.syntax import Expr
from kuicheck.parser.text import Text
from kuicheck.parser.units import ANGLE, LENGTH, PLAIN, Unit
from kuicheck.reports.typesetting.boxes import Binding, Box, Digits, Fraction, Operator, Row, Word, at_least
from kuicheck.reports.typesetting.calculator import DEGREE, worked_out
from kuicheck.reports.typesetting.formulas import UNKNOWN, Layout, number_box
from kuicheck.reports.typesetting.numbers import (
    DIGITS,
    MOST_DIGITS,
    digits_to_tell_apart,
    half_last_digit,
    is_noise,
    number_text,
)

_EXACT = 12


def substituted(
    formula: Expr, result: Reading | None = None, digits: int = DIGITS, program: Program | None = None
) -> Box:
    """The numbers are in coherent units, with as many digits as it takes to reach `result` at `digits`."""
    if result is None or not result.is_number:
        return _Numbers(formula, PLAIN, digits, program).result()
    if is_noise(result):
        return _Numbers(formula, result.unit, digits + 2, program).result()
    printed, slack = float(number_text(result.number, digits)), half_last_digit(result.number, digits)
    for carried in range(digits, MOST_DIGITS + 1):
        box = _Numbers(formula, result.unit, carried, program).result()
        value = worked_out(box)
        if abs(value / (DEGREE if _in_degrees(result.unit) else 1) - printed) <= slack:
            return box
    return _Numbers(formula, result.unit, digits + 2, program).result()


def converted_to(formula: Expr, result: Reading) -> list[str]:
    """The base units of the substituted line, if any number stands there in another unit than its own."""
    readings = [node.reading for node in formula.walk() if isinstance(node, Leaf) and node.reading]
    numbers = _Numbers(formula, result.unit, DIGITS, None)
    units = [reading.unit for reading in readings if reading.is_number and reading.unit.dimension != ANGLE]
    coherent = [coherent_unit(unit.dimension, numbers.bases) for unit in units]
    is_empirical = any(isinstance(node, nodes.InUnit) for node in formula.walk())
    is_scaled = not math.isclose(
        coherent_unit(result.unit.dimension, numbers.bases).factor, result.unit.factor
    )
    if is_empirical or (
        not (is_scaled and result.unit.dimension == LENGTH)
        and all(math.isclose(a.factor, b.factor) for a, b in zip(units, coherent, strict=True))
    ):
        return []
    names = {
        base: name
        for unit in coherent
        for (base, _), (name, _) in zip(unit.dimension, unit.parts, strict=True)
    }
    return [names[base] for base in sorted(names)]


def digits_for(comparison: Weighed) -> int:
    """Enough that its sides print in their true order."""
    pairs = itertools.pairwise(comparison.readings)
    return max((digits_to_tell_apart(a.number, b.number) for a, b in pairs if a and b), default=DIGITS)


def _in_degrees(unit: Unit) -> bool:
    return unit.dimension == ANGLE and math.isclose(unit.factor, DEGREE)


def _scaled(box: Box, factor: float) -> Box:
    if math.isclose(factor, 1):
        return box
    return Row((at_least(box, Binding.PRODUCT), Operator("×"), number_box(factor, 9)), Binding.PRODUCT)


def _degrees(box: Box) -> Box:
    return Row((at_least(box, Binding.ATOM), Word(Text("°"))), Binding.POWER)


class _Numbers(Layout):
    times = "×"

    def __init__(self, formula: Expr, unit: Unit, digits: int, program: Program | None) -> None:
        super().__init__(program)
        self._formula, self._unit, self._digits = formula, unit, digits
        readings = (node.reading for node in formula.walk() if isinstance(node, Leaf) and node.reading)
        literals = (node.unit for node in formula.walk() if isinstance(node, syntax.Number))
        hints = [unit, *(reading.unit for reading in readings), *literals]
        self.bases = base_units(hints) | {"angle": "rad"}
        # Unless the result's unit settles it, the length that most of the numbers have spares the most conversions.
        lengths = Counter(filter(None, (base_units([hint]).get("length") for hint in hints)))
        if lengths and (unit.dimension == LENGTH or "length" not in base_units([unit])):
            self.bases["length"] = lengths.most_common(1)[0][0]

    def result(self) -> Box:
        """In the unit. An angle in degrees keeps its sign in the line, so it needs no factor."""
        formula, unit = self._formula, self._unit
        if _in_degrees(unit):
            return self.box(formula)
        if isinstance(formula, Leaf) and formula.reading and formula.reading.is_number:
            return number_box(
                0.0 if is_noise(formula.reading) else formula.reading.value / unit.factor, self._digits
            )
        if isinstance(formula, syntax.Number) and formula.digits != "π":
            return number_box(formula.si / unit.factor, _EXACT)
        if isinstance(formula, nodes.WithUnit):
            return _scaled(self.box(formula.operand), formula.unit.factor / unit.factor)
        return _scaled(self.box(formula), self._size(unit) / unit.factor)

    def _size(self, unit: Unit) -> float:
        return coherent_unit(unit.dimension, self.bases).factor

    def _reading(self, reading: Reading, digits: int) -> Box:
        if not reading.is_number:
            return Word(reading.label)
        if is_noise(reading):
            reading = Reading(0.0, reading.unit)
        if not _in_degrees(reading.unit):
            return number_box(reading.value / self._size(reading.unit), digits)
        size = _degrees(number_box(abs(reading.number), digits))
        return Row((Operator("-"), size), Binding.SUM) if reading.value < 0 else size

    def box(self, node: Expr) -> Box:
        match node:
            case Leaf():
                return self._reading(node.reading, self._digits) if node.reading else UNKNOWN
            case nodes.InUnit():
                return self._in_unit(node.operand, node.unit)
            case nodes.WithUnit() if _in_degrees(node.unit):
                return _degrees(self.box(node.operand))
            case nodes.WithUnit():
                return _scaled(self.box(node.operand), node.unit.factor / self._size(node.unit))
        return super().box(node)

    def _in_unit(self, node: Expr, unit: Unit) -> Box:
        if not _in_degrees(unit):
            return _Numbers(node, unit, self._digits, self.program).result()
        if isinstance(node, Leaf) and node.reading:
            return number_box(node.reading.value / unit.factor, self._digits)
        return Fraction(self.box(node), _degrees(Digits("1")))

    def number(self, node: syntax.Number) -> Box:
        return (
            super().number(node) if node.unit.is_plain else self._reading(Reading(node.si, node.unit), _EXACT)
        )

    def is_unity(self, node: Expr) -> bool:
        return isinstance(node, syntax.Number) and not node.digits and self.box(node) == Digits("1")

    def sides(self, node: nodes.Compared) -> list[Box]:
        if not isinstance(node, Weighed):
            return super().sides(node)
        digits = max(self._digits, digits_for(node))
        sides = (
            substituted(side, reading, digits)
            if reading
            else _Numbers(side, node.unit, digits, None).result()
            for side, reading in zip(node.operands, node.readings, strict=True)
        )
        return [at_least(side, Binding.SUM) for side in sides]
