"""A step's formula as one would write it by hand: with functions, look-ups and short sums written into it."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from kuicheck.engine.program import nodes
from kuicheck.engine.program.japanese import is_symbol
from kuicheck.engine.tracing.steps import Leaf, Step, Total
from kuicheck.engine.tracing.trace import Trace
from kuicheck.parser.language import syntax
from kuicheck.parser.language.syntax import Expr
from kuicheck.parser.text import Text
from kuicheck.reports.typesetting.boxes import Binding, Box, Fenced, Operator, Row, Symbol, Word
from kuicheck.reports.typesetting.formulas import Captioned, symbolic
from kuicheck.reports.typesetting.names import Names, quoted

_MOST_NUMBERS = 22
"""In a line, beyond which a part is worked in a line of its own."""


class Expansion:
    """`symbols` and `numbers` are the same formula, to be laid out with the one and with the other."""

    def __init__(self, trace: Trace, formula: Expr, analyses: Mapping[str, int]) -> None:
        """`analyses` has the number that the book gives to each."""
        self._trace, self._analyses = trace, analyses
        self.parts: list[Step] = []
        """Every call, look-up and sum that the formula has, at any depth."""
        self.apart: list[tuple[Leaf, Step]] = []
        """Those whose numbers are not written into it."""
        self._room = _MOST_NUMBERS - _size(formula)
        opened = _without_ones(_mapped(formula, self._opened))
        self.numbers = _mapped(opened, self._with_numbers)
        results = {(n.symbol, n.analysis) for n in _nodes(opened) if isinstance(n, nodes.AnalysisResult)}
        self._shared = {
            symbol for symbol, one in results for other in results if other[0] == symbol and other[1] != one
        }
        reads = {node for node in _nodes(opened) if isinstance(node, nodes.TableRead)}
        labels = Counter(read_label(trace, node) for node in reads)
        self._ambiguous = {label for label, count in labels.items() if count > 1}
        self.symbols = _mapped(opened, self._captioned)

    def _part(self, leaf: Leaf) -> Step | None:
        return self._trace.step(leaf.step) if leaf.step and leaf.step.kind == "part" else None

    def _fits(self, formula: Expr) -> bool:
        """A part that is the whole formula always does."""
        extra = _size(formula) - 1
        if fits := extra <= max(self._room, 0) or self._room == _MOST_NUMBERS - 1:
            self._room -= extra
        return fits

    def _opened(self, leaf: Leaf) -> Expr:
        """A function that has no symbol, and a formula in the cell of a table."""
        part = self._part(leaf)
        if part is None or part.formula is None or part.reading is None or not part.reading.is_number:
            return leaf
        if isinstance(leaf.node, nodes.FunctionCall):
            if getattr(part.item, "symbol", "") or is_symbol(part.item.name):
                return leaf
            part = self._called(part, leaf.node)
            body = part.formula
        elif part.table and len(part.table.rows) == 1:
            body = part.formula
        else:
            return leaf
        if body is None or not self._fits(body):
            return leaf
        self.parts.append(part)
        return _mapped(body, self._opened)

    def _called(self, call: Step, node: nodes.FunctionCall) -> Step:
        """With the arguments in place of the parameters."""
        parameters = self._trace.program.functions[node.function].parameters
        given = {p.name: a.formula for p, a in zip(parameters, call.arguments, strict=True) if a.formula}

        def passed(leaf: Leaf) -> Expr:
            if isinstance(leaf.node, nodes.Local):
                return given.get(leaf.node.name, leaf)
            if isinstance(leaf.node, nodes.AnalysisResult) and leaf.node.argument:
                return replace(leaf, node=replace(leaf.node, argument=_mapped(leaf.node.argument, passed)))
            if (part := self._part(leaf)) is None:
                return leaf
            arguments = (replace(a, formula=a.formula and _mapped(a.formula, passed)) for a in part.arguments)
            is_call = isinstance(leaf.node, nodes.FunctionCall)
            formula = part.formula if is_call or not part.formula else _mapped(part.formula, passed)
            step = self._trace.add_part(replace(part, arguments=tuple(arguments), formula=formula))
            return replace(leaf, node=_with_arguments(leaf.node, given), step=step)

        conditions = tuple(
            replace(tested, formula=_mapped(tested.formula, passed)) for tested in call.conditions
        )
        return replace(call, formula=call.formula and _mapped(call.formula, passed), conditions=conditions)

    def _with_numbers(self, leaf: Leaf) -> Expr:
        if (part := self._part(leaf)) is None:
            return leaf
        if isinstance(leaf.node, nodes.FunctionCall):
            part = self._called(part, leaf.node)
        self.parts.append(part)
        if part.formula is None or part.reading is None or not part.reading.is_number:
            return leaf
        is_call = isinstance(leaf.node, nodes.FunctionCall)
        if (is_call or isinstance(getattr(leaf.node, "domain", None), syntax.Sampled)) or not self._fits(
            part.formula
        ):
            self.apart.append((leaf, part))
            return leaf
        return _mapped(_mapped(_bare(part.formula), self._opened), self._with_numbers)

    def _captioned(self, leaf: Leaf) -> Expr:
        node, part = leaf.node, self._part(leaf)
        if isinstance(node, nodes.Reduction) and part and part.formula and _is_roundabout(node.body):
            # Where every row takes the same branch, that stands for the body.
            terms = [
                _without_ones(_mapped(term, self._opened_quietly)) for term in _terms(node, part.formula)
            ]
            if len({symbolic(term, self._trace.program) for term in terms}) == 1 and any(
                isinstance(n, Leaf) for n in terms[0].walk()
            ):
                node = replace(node, body=terms[0])
        return replace(leaf, node=self._caption(node))

    def _opened_quietly(self, leaf: Leaf) -> Expr:
        return Expansion(self._trace, leaf, self._analyses).symbols

    def _caption(self, node: Expr) -> Expr:
        program = self._trace.program
        box: Box
        match node:
            case Leaf():
                return self._captioned(node)
            case nodes.TableRead():
                label = read_label(self._trace, node)
                box = Symbol(label.en) if is_symbol(label("ja")) else Word(quoted(label))
                if label in self._ambiguous:
                    keys = [
                        part
                        for key in node.keys
                        for part in (Operator(","), symbolic(self._caption(key), program))
                    ]
                    box = Row((box, Fenced(Row(tuple(keys[1:]), Binding.CHOICE))), Binding.POWER)
            case nodes.AnalysisResult() if node.symbol in self._shared and node.analysis in self._analyses:
                number = self._analyses[node.analysis]
                box = Row(
                    (symbolic(node, program), Word(Text(f" [analysis {number}]", f"[解析{number}]"))),
                    Binding.POWER,
                )
            case nodes.Reduction(function="first", domain=syntax.Over(at=Expr() as depth, where=None)):
                at = Row(
                    (Symbol("z"), Operator("="), symbolic(self._caption(depth), program)), Binding.RELATION
                )
                body = symbolic(self._caption(node.body), program)
                box = Row(
                    (body if isinstance(body, Symbol | Word) else Fenced(body), Fenced(at)), Binding.POWER
                )
            case _:
                rebuilt: Expr = _rebuilt(node, self._caption)
                return rebuilt
        return Captioned(node.place, box)


def read_label(trace: Trace, node: nodes.TableRead) -> Text:
    """What a formula calls the figure that it reads from a table."""
    table = trace.program.tables[node.table]
    column = Text("") if node.chooser else table.columns[node.columns[0]].label
    return column or table.item.modifiers.label or Names(trace.program).table(node)


def _is_roundabout(body: Expr) -> bool:
    return any(isinstance(node, syntax.Conditional | nodes.FunctionCall) for node in body.walk())


def _terms(node: nodes.Reduction, worked: Expr) -> Sequence[Expr]:
    """What each row that counts adds to a sum or an extreme."""
    if node.function == "sum" and isinstance(worked, Total):
        return worked.terms
    if node.function == "integral" and isinstance(worked, Total):
        return [term.left for term in worked.terms if isinstance(term, syntax.Arithmetic)]
    if (
        node.function in ("minimum", "maximum")
        and isinstance(worked, syntax.Call)
        and worked.place == node.place
    ):
        return worked.arguments
    return [] if node.function == "mean" else [worked]


def _without_ones(node: Expr) -> Expr:
    """A factor of 1 is what a branch leaves where it changes nothing."""
    if isinstance(node, Leaf):
        return node
    node = _rebuilt(node, _without_ones)
    if isinstance(node, syntax.Arithmetic) and node.operator == "*":
        for one, other in ((node.left, node.right), (node.right, node.left)):
            if isinstance(one, syntax.Number) and one.digits == "1" and one.unit.is_plain:
                return other
    return node


def _bare(formula: Expr) -> Expr:
    return formula.terms[0] if isinstance(formula, Total) and len(formula.terms) == 1 else formula


def _nodes(formula: Expr) -> list[Expr]:
    return [node.node if isinstance(node, Leaf) else node for node in formula.walk()]


def _size(formula: Expr) -> int:
    return sum(isinstance(node, Leaf | syntax.Number) for node in formula.walk())


def _rebuilt(node: Any, change: Callable[[Expr], Expr]) -> Any:
    def member(value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(map(member, value))
        return change(value) if isinstance(value, Expr) else value

    return replace(
        node, **{name: member(getattr(node, name)) for name in syntax.member_names(node.__class__)}
    )


def _mapped(node: Expr, change: Callable[[Leaf], Expr]) -> Expr:
    return change(node) if isinstance(node, Leaf) else _rebuilt(node, lambda child: _mapped(child, change))


def _with_arguments(node: Expr, given: Mapping[str, Expr]) -> Expr:
    """Of a formula as the rule has it."""
    if isinstance(node, nodes.Local):
        return given.get(node.name, node)
    return node if isinstance(node, Leaf) else _rebuilt(node, lambda child: _with_arguments(child, given))
