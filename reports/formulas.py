"""Lays out a formula with its symbols or with its numbers, in the order in which it was written."""

import math
from collections.abc import Iterable

from kuicheck.engine import nodes
from kuicheck.engine.steps import Key, Leaf, Reading, Total
from kuicheck.engine.unit_systems import base_units, coherent_unit
from kuicheck.parser import syntax
from kuicheck.parser.syntax import Expr
from kuicheck.parser.text import Text
from kuicheck.parser.units import ANGLE, PLAIN, Unit
from kuicheck.reports.boxes import (
    Binding,
    Box,
    Digits,
    Fenced,
    Fraction,
    Operator,
    Power,
    Root,
    Row,
    Symbol,
    Word,
    at_least,
)
from kuicheck.reports.numbers import digits_to_tell_apart, split_number

SUBSTITUTED_DIGITS = 5
_RELATIONS = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}
_WORDS = {
    "and": Text(" and ", " かつ "),
    "or": Text(" or ", " または "),
    "not": Text("not ", "否定"),
    "if": Text("if ", "もし "),
    "then": Text(" then ", " なら "),
    "else": Text(", otherwise ", "、それ以外は "),
    "undefined": Text("no rule", "規定なし"),
    "given": Text(" is given", " の入力あり"),
    "true": Text("yes", "はい"),
    "false": Text("no", "いいえ"),
}


def symbolic(formula: Expr) -> Box:
    """For a step's formula, or a rule's with all its branches."""
    return _Symbols().box(formula)


def substituted(formula: Expr, unit: Unit = PLAIN, digits: int = SUBSTITUTED_DIGITS) -> Box:
    """With numbers in coherent units, so that working the line as printed gives the result in `unit`."""
    return _Numbers(formula, unit, digits).result()


def number_box(value: float, digits: int) -> Box:
    mantissa, exponent = split_number(abs(value), digits)
    box: Box = Digits(mantissa)
    if exponent:
        ten = Power(Digits("10"), Digits(str(exponent)))
        box = ten if mantissa == "1" else Row((box, Operator("×"), ten), Binding.PRODUCT)
    return Row((Operator("-"), box), Binding.SUM) if value < 0 else box


def _listed(boxes: Iterable[Box], separator: Box, binding: Binding) -> Box:
    parts = [part for box in boxes for part in (separator, box)][1:]
    return parts[0] if len(parts) == 1 else Row(tuple(parts), binding)


def _applied(name: Box, arguments: Iterable[Box], marks: str = "()") -> Box:
    return Row((name, Fenced(_listed(arguments, Operator(","), Binding.CHOICE), marks)), Binding.POWER)


class _Symbols:
    times = "·"

    def box(self, node: Expr, step: Key | None = None) -> Box:
        match node:
            case Leaf():
                return self.box(node.node, node.step)
            case syntax.Number():
                return self.number(node)
            case syntax.Arithmetic():
                return self.arithmetic(node)
            case syntax.Negative():
                return Row((Operator("-"), at_least(self.box(node.operand), Binding.PRODUCT)), Binding.SUM)
            case Total():
                terms = (at_least(self.box(term), Binding.PRODUCT) for term in node.terms)
                return _listed(terms, Operator("+"), Binding.SUM)
            case nodes.InUnit() | nodes.WithUnit():
                return self.box(node.operand)
            case syntax.Call(function="sqrt"):
                return Root(self.box(node.arguments[0]))
            case syntax.Call(function="abs"):
                return Fenced(self.box(node.arguments[0]), "||")
            case syntax.Call() | nodes.FunctionCall() | nodes.RowFunction():
                return _applied(Word(Text(node.function), step), map(self.box, node.arguments))
            case nodes.Ref() | nodes.Local():
                return Symbol(node.symbol, step)
            case nodes.AnalysisResult():
                symbol = Symbol(node.symbol or node.result, step)
                return _applied(symbol, [self.box(node.argument)]) if node.argument else symbol
            case nodes.TableRead():
                keys = map(self.box, [*node.keys, *([node.chooser] if node.chooser else [])])
                return _applied(Word(Text(node.title), step), keys, "[]")
            case nodes.Reduction():
                name = Word(Text("Σ" if node.function in ("sum", "integral") else node.function), step)
                body = self.box(node.body)
                if node.function == "integral":
                    body = Row(
                        (at_least(body, Binding.PRODUCT), Operator(self.times), Symbol("Δz")), Binding.PRODUCT
                    )
                return _applied(name, [body, *self.domain(node.domain)])
        return self.condition(node)

    def domain(self, domain: syntax.Over | syntax.Sampled) -> list[Box]:
        variable = Symbol(domain.variable if isinstance(domain, syntax.Sampled) else "z")
        parts: list[Box] = []
        if domain.start and domain.end:
            parts.append(
                _listed(
                    [self.box(domain.start), variable, self.box(domain.end)], Operator("≤"), Binding.RELATION
                )
            )
        if isinstance(domain, syntax.Over):
            parts += (
                [Row((variable, Operator("="), self.box(domain.at)), Binding.RELATION)] if domain.at else []
            )
            parts += [self.box(domain.where)] if domain.where else []
        return parts

    def condition(self, node: Expr) -> Box:
        match node:
            case nodes.Compared():
                sides = self.sides(node)
                signs = [Operator(_RELATIONS.get(operator, operator)) for operator in node.operators]
                return Row(
                    (sides[0], *(part for pair in zip(signs, sides[1:], strict=True) for part in pair)),
                    Binding.RELATION,
                )
            case syntax.Membership():
                options = _listed(map(self.box, node.options), Operator(","), Binding.CHOICE)
                sign = (
                    ("≠" if node.negated else "=")
                    if len(node.options) == 1
                    else ("∉" if node.negated else "∈")
                )
                right = options if len(node.options) == 1 else Fenced(options, "{}")
                return Row(
                    (at_least(self.box(node.operand), Binding.SUM), Operator(sign), right), Binding.RELATION
                )
            case syntax.Logic():
                operands = (at_least(self.box(operand), Binding.RELATION) for operand in node.operands)
                return _listed(
                    operands,
                    Word(_WORDS[node.operator]),
                    Binding.AND if node.operator == "and" else Binding.OR,
                )
            case syntax.Not():
                return _applied(Word(_WORDS["not"]), [self.box(node.operand)])
            case syntax.Conditional():
                words = [Word(_WORDS[word]) for word in ("if", "then", "else")]
                boxes = [
                    self.box(node.condition),
                    at_least(self.box(node.then), Binding.OR),
                    self.box(node.otherwise),
                ]
                return Row(
                    tuple(part for pair in zip(words, boxes, strict=True) for part in pair), Binding.CHOICE
                )
            case nodes.IsGiven():
                return Row((Symbol(node.symbol), Word(_WORDS["given"])), Binding.RELATION)
            case syntax.Option():
                return Word(Text(node.name))
            case nodes.Truth():
                return Word(_WORDS[str(node.value).lower()])
        return Word(_WORDS["undefined"])

    def sides(self, node: nodes.Compared) -> list[Box]:
        return [at_least(self.box(operand), Binding.SUM) for operand in node.operands]

    def number(self, node: syntax.Number) -> Box:
        if not node.digits:
            return Fenced(Word(Text(node.unit.text)), "[]")
        mantissa, _, exponent = node.digits.lower().partition("e")
        box: Box = Symbol("π") if mantissa == "π" else Digits(mantissa)
        if exponent:
            box = Row((box, Operator("×"), Power(Digits("10"), Digits(str(int(exponent))))), Binding.PRODUCT)
        suffix = "°" if node.unit.parts == (("deg", 1),) else node.unit.suffix
        return Row((box, Word(Text(suffix))), Binding.PRODUCT) if suffix else box

    def arithmetic(self, node: syntax.Arithmetic) -> Box:
        left, right = self.box(node.left), self.box(node.right)
        if node.operator == "/":
            return Fraction(left, right)
        if node.operator == "^":
            return Power(at_least(left, Binding.ATOM), right)
        if node.operator == "*":
            parts = at_least(left, Binding.PRODUCT), Operator(self.times), at_least(right, Binding.PRODUCT)
            return Row(parts, Binding.PRODUCT)
        return Row(
            (at_least(left, Binding.SUM), Operator(node.operator), at_least(right, Binding.PRODUCT)),
            Binding.SUM,
        )


class _Numbers(_Symbols):
    times = "×"

    def __init__(self, formula: Expr, unit: Unit, digits: int) -> None:
        self._formula, self._unit, self._digits = formula, unit, digits
        readings = (node.reading for node in formula.walk() if isinstance(node, Leaf) and node.reading)
        literals = (node.unit for node in formula.walk() if isinstance(node, syntax.Number))
        self._bases = base_units([unit, *(reading.unit for reading in readings), *literals]) | {
            "angle": "rad"
        }

    def result(self) -> Box:
        formula, unit = self._formula, self._unit
        if (
            isinstance(formula, Leaf)
            and formula.reading
            and formula.reading.is_number
            and unit.dimension != ANGLE
        ):
            return number_box(formula.reading.value / unit.factor, self._digits)
        if isinstance(formula, syntax.Number) and formula.digits != "π" and unit.dimension != ANGLE:
            return number_box(formula.si / unit.factor, 12)
        if isinstance(formula, nodes.WithUnit):
            return self._scaled(self.box(formula.operand), formula.unit.factor / unit.factor)
        # An angle keeps its degree sign in the line, so it needs no factor.
        return self._scaled(self.box(formula), 1.0 if _in_degrees(unit) else self._size(unit) / unit.factor)

    def _size(self, unit: Unit) -> float:
        return coherent_unit(unit.dimension, self._bases).factor

    def _scaled(self, box: Box, factor: float) -> Box:
        if math.isclose(factor, 1):
            return box
        return Row((at_least(box, Binding.PRODUCT), Operator("×"), number_box(factor, 9)), Binding.PRODUCT)

    def _reading(self, reading: Reading, digits: int) -> Box:
        if not reading.is_number:
            return Word(reading.label)
        if _in_degrees(reading.unit):
            degrees = number_box(reading.number, digits)
            return Row((degrees, Word(Text("°"))), Binding.SUM if reading.value < 0 else Binding.POWER)
        return number_box(reading.value / self._size(reading.unit), digits)

    def box(self, node: Expr, step: Key | None = None) -> Box:
        match node:
            case Leaf(reading=None):
                return Word(Text("?"))
            case Leaf(reading=Reading() as reading):
                return self._reading(reading, self._digits)
            case nodes.InUnit():
                return (
                    substituted(node.operand, node.unit, self._digits)
                    if node.unit.dimension != ANGLE
                    else self._plain_angle(node)
                )
            case nodes.WithUnit():
                return self._scaled(self.box(node.operand), node.unit.factor / self._size(node.unit))
        return super().box(node, step)

    def _plain_angle(self, node: nodes.InUnit) -> Box:
        operand = node.operand
        value = (
            operand.si
            if isinstance(operand, syntax.Number)
            else isinstance(operand, Leaf) and operand.reading and operand.reading.value
        )
        return (
            number_box(value / node.unit.factor, self._digits)
            if isinstance(value, float)
            else Word(Text("?"))
        )

    def number(self, node: syntax.Number) -> Box:
        if node.unit.is_plain:
            return super().number(node)
        if not node.digits and node.unit.dimension == ANGLE:
            return Word(Text(node.unit.text))
        return self._reading(Reading(node.si, node.unit), 12)

    def arithmetic(self, node: syntax.Arithmetic) -> Box:
        is_bare_unit = isinstance(node.right, syntax.Number) and not node.right.digits
        if node.operator in "*/" and is_bare_unit and self.box(node.right) == Digits("1"):
            return self.box(node.left)
        return super().arithmetic(node)

    def sides(self, node: nodes.Compared) -> list[Box]:
        known = [
            leaf.reading.value / node.unit.factor
            for leaf in node.operands
            if isinstance(leaf, Leaf) and leaf.reading
        ]
        known += [
            number.si / node.unit.factor for number in node.operands if isinstance(number, syntax.Number)
        ]
        digits = max([self._digits, *(digits_to_tell_apart(a, b) for a in known for b in known)])
        return [at_least(substituted(operand, node.unit, digits), Binding.SUM) for operand in node.operands]


def _in_degrees(unit: Unit) -> bool:
    return unit.dimension == ANGLE and math.isclose(unit.factor, math.pi / 180)
