"""Lays out a formula with its symbols, in the order in which it was written."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

from kuicheck.engine.program import nodes
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.tracing.steps import Key, Leaf, Reading, Total
from kuicheck.parser.language import syntax
from kuicheck.parser.language.syntax import Expr
from kuicheck.parser.text import Text
from kuicheck.parser.units import Unit
from kuicheck.reports.typesetting.boxes import (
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
    binding_of,
    is_negated,
)
from kuicheck.reports.typesetting.names import Names, function_word
from kuicheck.reports.typesetting.numbers import DIGITS, OPPOSITES, printed_number, split_number

UNKNOWN = Word(Text("?"))
RELATIONS = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}
_WORDS = {
    "and": Text(" and ", " かつ "),
    "or": Text(" or ", " または "),
    "if": Text("if ", "もし "),
    "then": Text(" then ", " なら "),
    "else": Text(", otherwise ", "、それ以外は "),
    "undefined": Text("no rule", "規定なし"),
    "given": Text(" is given", " の入力あり"),
    "true": Text("yes", "はい"),
    "false": Text("no", "いいえ"),
}


@dataclass(frozen=True)
class Captioned(Expr):
    """Stands in a formula for a part that a book explains elsewhere."""

    box: Box


def symbolic(formula: Expr, program: Program | None = None) -> Box:
    """For a step's formula, or a rule's with all its branches. With `program`, choices show their labels."""
    used = (node.node if isinstance(node, Leaf) else node for node in formula.walk())
    results = {(node.symbol, node.analysis) for node in used if isinstance(node, nodes.AnalysisResult)}
    return Layout(program, Counter(symbol for symbol, _ in results)).box(formula)


def result_box(symbol: str, analysis: str, program: Program | None, is_ambiguous: bool) -> Box:
    """Where two analyses give a result with the same symbol, the number of each follows in brackets."""
    box = Symbol(symbol, Key("analysis", analysis))
    if not is_ambiguous:
        return box
    number = list(program.analyses).index(analysis) + 1 if program else 0
    name = Text(f"[analysis {number}]", f"[解析{number}]") if number else Text(f"[{analysis}]")
    return Row((box, Word(name)), Binding.ATOM)


def unit_box(number: Box, unit: Unit) -> Box:
    if unit.is_plain:
        return number
    suffix = "°" if unit.parts == (("deg", 1),) else unit.suffix
    return Row((number, Word(Text(suffix), is_unit=True)), min(binding_of(number), Binding.PRODUCT))


def reading_box(reading: Reading | None, digits: int = DIGITS) -> Box:
    if reading is None:
        return UNKNOWN
    return (
        unit_box(number_box(printed_number(reading, digits), digits), reading.unit)
        if reading.is_number
        else Word(reading.label)
    )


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


class Layout:
    times = "·"

    def __init__(self, program: Program | None, results: Counter[str] | None = None) -> None:
        """`results` counts the analyses behind each symbol."""
        self.program, self._names, self._results = program, Names(program), results or Counter()

    def box(self, node: Expr) -> Box:
        match node:
            case Leaf():
                return self.box(node.node)
            case Captioned():
                return node.box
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
            case syntax.Call(function="clamp", arguments=(value, low, high)):
                raised = syntax.Call(node.place, "max", (value, low))
                return self.box(syntax.Call(node.place, "min", (raised, high)))
            case nodes.FunctionCall():
                return _applied(self._names.function(node.function), map(self.box, node.arguments))
            case syntax.Call() | nodes.RowFunction():
                return _applied(function_word(node.function), map(self.box, node.arguments))
            case nodes.Ref():
                return self._names.variable(node.name, node.symbol)
            case nodes.Local():
                is_own = self.program and node.name == node.symbol and node.name in self.program.variables
                return self._names.variable(node.name, node.symbol) if is_own else Symbol(node.symbol)
            case nodes.AnalysisResult():
                symbol = result_box(
                    node.symbol or node.result, node.analysis, self.program, self._results[node.symbol] > 1
                )
                return _applied(symbol, [self.box(node.argument)]) if node.argument else symbol
            case nodes.TableRead():
                return self._read(node)
            case nodes.Reduction():
                name = function_word(node.function)
                body = self.box(node.body)
                if node.function == "integral":
                    body = Row(
                        (at_least(body, Binding.PRODUCT), Operator(self.times), Symbol("Δz")), Binding.PRODUCT
                    )
                bounds = self.domain(node.domain)
                within = [Operator(";"), _listed(bounds, Operator(","), Binding.CHOICE)] if bounds else []
                return _applied(name, [Row((body, *within), Binding.CHOICE) if bounds else body])
        return self.condition(node)

    def column(self, node: nodes.TableRead) -> Text:
        return self._names.column(node)

    def _read(self, node: nodes.TableRead) -> Box:
        keys = [Word(label) if (label := self._names.row(node, key)) else self.box(key) for key in node.keys]
        keys += [self.box(node.chooser)] if node.chooser else []
        read = _applied(Word(self._names.table(node), Key("table", node.table)), keys, "[]")
        return Row((read, Word(Text(".") + column)), Binding.POWER) if (column := self.column(node)) else read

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
                signs = [Operator(RELATIONS.get(operator, operator)) for operator in node.operators]
                return Row(
                    (sides[0], *(part for pair in zip(signs, sides[1:], strict=True) for part in pair)),
                    Binding.RELATION,
                )
            case syntax.Membership():
                options = _listed(self._names.options(node), Operator(","), Binding.CHOICE)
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
            case syntax.Not(operand=nodes.Compared(operators=(operator,)) as comparison):
                return self.box(replace(comparison, operators=(OPPOSITES[operator],)))
            case (
                syntax.Not(operand=nodes.IsGiven() as given)
                | syntax.Not(operand=Leaf(node=nodes.IsGiven() as given))
            ):
                absent = Word(Text(" is not given", " の入力なし"))
                return Row((self._names.variable(given.name, given.symbol), absent), Binding.RELATION)
            case syntax.Not(operand=nodes.Ref() | Leaf(node=nodes.Ref())):
                return Row(
                    (Word(Text("not ", " ")), self.box(node.operand), Word(Text(" ", "でない"))),
                    Binding.RELATION,
                )
            case syntax.Not():
                return Row(
                    (Word(Text("not ", " ")), Fenced(self.box(node.operand)), Word(Text(" ", "でない"))),
                    Binding.RELATION,
                )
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
                return Row(
                    (self._names.variable(node.name, node.symbol), Word(_WORDS["given"])), Binding.RELATION
                )
            case syntax.Option():
                return Word(self._names.option(node.name))
            case nodes.Truth():
                return Word(_WORDS[str(node.value).lower()])
        return Word(_WORDS["undefined"])

    def sides(self, node: nodes.Compared) -> list[Box]:
        return [at_least(self.box(operand), Binding.SUM) for operand in node.operands]

    def number(self, node: syntax.Number) -> Box:
        if not node.digits:
            return Fenced(Word(Text(node.unit.text), is_unit=True), "[]")
        mantissa, _, exponent = node.digits.lower().partition("e")
        box: Box = Symbol("π") if mantissa == "π" else Digits(mantissa)
        if exponent:
            box = Row((box, Operator("×"), Power(Digits("10"), Digits(str(int(exponent))))), Binding.PRODUCT)
        return unit_box(box, node.unit)

    def is_unity(self, node: Expr) -> bool:
        """A bare [rad] only satisfies the proof of dimensions."""
        return isinstance(node, syntax.Number) and not node.digits and node.unit.text == "rad"

    def arithmetic(self, node: syntax.Arithmetic) -> Box:
        left, right = self.box(node.left), self.box(node.right)
        if node.operator in "*/" and self.is_unity(node.right):
            return left
        if node.operator == "/":
            return Fraction(left, right)
        if node.operator == "^":
            return Power(at_least(left, Binding.ATOM), right)
        if node.operator == "*" and is_negated(left):
            # A leading minus needs no brackets, but the product then holds together no better than a sum.
            return Row((left, Operator(self.times), at_least(right, Binding.PRODUCT)), Binding.SUM)
        if node.operator == "*":
            parts = at_least(left, Binding.PRODUCT), Operator(self.times), at_least(right, Binding.PRODUCT)
            return Row(parts, Binding.PRODUCT)
        return Row(
            (at_least(left, Binding.SUM), Operator(node.operator), at_least(right, Binding.PRODUCT)),
            Binding.SUM,
        )
