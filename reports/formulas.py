"""Lays out a formula with its symbols, in the order in which it was written."""

from collections import Counter
from collections.abc import Iterable

from kuicheck.engine import nodes
from kuicheck.engine.program import Program
from kuicheck.engine.steps import Key, Leaf, Reading, Total
from kuicheck.parser import syntax
from kuicheck.parser.syntax import Expr
from kuicheck.parser.text import Text
from kuicheck.parser.units import Unit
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
    binding_of,
)
from kuicheck.reports.numbers import DIGITS, split_number

UNKNOWN = Word(Text("?"))
RELATIONS = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}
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
_FUNCTIONS = {
    "sum": Text("Σ"),
    "integral": Text("Σ"),
    "maximum": Text("max"),
    "minimum": Text("min"),
    "mean": Text("mean", "平均"),
    "first": Text("first", "最初の該当行"),
    "last": Text("last", "最後の該当行"),
    "count": Text("count", "該当数"),
    "any": Text("any", "いずれかの行"),
    "all": Text("all", "すべての行"),
    "cumulative": Text("cumulative", "累計"),
    "previous": Text("previous", "前の行"),
    "round": Text("round", "四捨五入"),
    "round_up": Text("round_up", "切上げ"),
    "round_down": Text("round_down", "切捨て"),
}


def symbolic(formula: Expr, program: Program | None = None) -> Box:
    """For a step's formula, or a rule's with all its branches. With `program`, choices show their labels."""
    used = (node.node if isinstance(node, Leaf) else node for node in formula.walk())
    results = {(node.symbol, node.analysis) for node in used if isinstance(node, nodes.AnalysisResult)}
    return Layout(program, Counter(symbol for symbol, _ in results)).box(formula)


def result_box(symbol: str, analysis: str, is_ambiguous: bool) -> Box:
    """Where two analyses give a result with the same symbol, the name of each follows in brackets."""
    box = Symbol(symbol, Key("analysis", analysis))
    return Row((box, Word(Text(f"[{analysis}]"))), Binding.ATOM) if is_ambiguous else box


def unit_box(number: Box, unit: Unit) -> Box:
    if unit.is_plain:
        return number
    suffix = "°" if unit.parts == (("deg", 1),) else unit.suffix
    return Row((number, Word(Text(suffix), is_unit=True)), min(binding_of(number), Binding.PRODUCT))


def reading_box(reading: Reading | None, digits: int = DIGITS) -> Box:
    if reading is None:
        return UNKNOWN
    return (
        unit_box(number_box(reading.number, digits), reading.unit)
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


def _is_negated(box: Box) -> bool:
    """Whether it is one product with a minus in front."""
    match box:
        case Row(parts=(Operator(text="-"), _)):
            return True
        case Row(parts=(first, Operator(text="·" | "×"), _)):
            return _is_negated(first)
    return False


class Layout:
    times = "·"

    def __init__(self, program: Program | None, results: Counter[str] | None = None) -> None:
        """`results` counts the analyses behind each symbol."""
        self.program, self._results = program, results or Counter()

    def box(self, node: Expr) -> Box:
        match node:
            case Leaf():
                return self.box(node.node)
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
                return _applied(
                    Word(_FUNCTIONS.get(node.function, Text(node.function))), map(self.box, node.arguments)
                )
            case nodes.Ref():
                return self.named(node.name, node.symbol)
            case nodes.Local():
                return Symbol(node.symbol)
            case nodes.AnalysisResult():
                symbol = result_box(node.symbol or node.result, node.analysis, self._results[node.symbol] > 1)
                return _applied(symbol, [self.box(node.argument)]) if node.argument else symbol
            case nodes.TableRead():
                keys = [
                    *(self.key(node, key) for key in node.keys),
                    *([self.box(node.chooser)] if node.chooser else []),
                ]
                read = _applied(Word(self.title(node), Key("table", node.table)), keys, "[]")
                return (
                    Row((read, Word(Text(f".{column}"))), Binding.POWER)
                    if (column := self.column(node))
                    else read
                )
            case nodes.Reduction():
                name = Word(_FUNCTIONS.get(node.function, Text(node.function)))
                body = self.box(node.body)
                if node.function == "integral":
                    body = Row(
                        (at_least(body, Binding.PRODUCT), Operator(self.times), Symbol("Δz")), Binding.PRODUCT
                    )
                return _applied(name, [body, *self.domain(node.domain)])
        return self.condition(node)

    def named(self, name: str, symbol: str) -> Box:
        """A choice or a truth value that has no symbol goes by its label."""
        variable, key = self.program.variables.get(name) if self.program else None, Key("value", name)
        if variable and not variable.item.symbol and variable.kind.tag != "number":
            return Word(Text("“", "「") + variable.label + Text("”", "」"), key)
        if self.program and name in self.program.child_tables:
            return Word(self.program.child_tables[name].modifiers.label or Text(name))
        return Symbol(symbol, key)

    def title(self, node: nodes.TableRead) -> Text:
        """Its number in the document, unless it has none or shares it."""
        tables = self.program.tables if self.program else {}
        if not tables:
            return Text(node.title)
        modifiers, sharing = (
            tables[node.table].item.modifiers,
            sum(t.title == node.title for t in tables.values()),
        )
        return Text(node.title) if modifiers.refs and sharing == 1 else modifiers.label or Text(node.title)

    def column(self, node: nodes.TableRead) -> str:
        """The column that it reads, where the table has others."""
        has_others = self.program and len(self.program.tables[node.table].columns) > 1
        return node.columns[0] if has_others and not node.chooser else ""

    def key(self, node: nodes.TableRead, key: Expr) -> Box:
        """An option that names one row goes by that row's label."""
        if self.program and isinstance(key, syntax.Option) and len(node.keys) == 1:
            table = self.program.tables[node.table]
            for text, label in zip(table.keys[0].texts, table.labels, strict=True):
                if text == key.name and label:
                    return Word(label)
        return self.box(key)

    def options(self, node: syntax.Membership) -> list[Box]:
        tested = node.operand.node if isinstance(node.operand, Leaf) else node.operand
        labels = (
            self.program.variables[tested.name].options
            if self.program and isinstance(tested, nodes.Ref)
            else {}
        )
        return [Word(labels.get(option.name) or Text(option.name)) for option in node.options]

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
                options = _listed(self.options(node), Operator(","), Binding.CHOICE)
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
                return Row((self.named(node.name, node.symbol), Word(_WORDS["given"])), Binding.RELATION)
            case syntax.Option():
                return Word(Text(node.name))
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
        if node.operator == "*" and _is_negated(left):
            # A leading minus needs no brackets, but the product then holds together no better than a sum.
            return Row((left, Operator(self.times), at_least(right, Binding.PRODUCT)), Binding.SUM)
        if node.operator == "*":
            parts = at_least(left, Binding.PRODUCT), Operator(self.times), at_least(right, Binding.PRODUCT)
            return Row(parts, Binding.PRODUCT)
        return Row(
            (at_least(left, Binding.SUM), Operator(node.operator), at_least(right, Binding.PRODUCT)),
            Binding.SUM,
        )
