"""Which inputs can still matter to a design, given the choices that it has made."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from kuicheck.engine.evaluation import logic
from kuicheck.engine.evaluation.evaluator import Evaluator
from kuicheck.engine.evaluation.masks import everywhere
from kuicheck.engine.program.compiled import Doubt, Program, Rule, Variable, per_program
from kuicheck.engine.program.dependencies import graph_of, names_in
from kuicheck.engine.program.nodes import AnalysisResult, FunctionCall, IsGiven, Local, Ref, free_rows
from kuicheck.parser.language.syntax import Conditional, Expr, Logic, Over


def relevant_names(evaluator: Evaluator) -> set[str]:
    """The variables and child tables that no case rules out. An undecided condition rules out nothing."""
    batch, shape = evaluator.batch, _shape(evaluator.program)
    given = {name for name, column in batch.columns.items() if column.absent is None}
    reported = {figure.variable for figures in batch.reported.values() for figure in figures.values()}
    walk, last = _Walk(evaluator, given), shape.last
    # The walk turns only on these, so after most edits it would go the same way.
    if (
        last is None
        or last[:2] != (given, reported)
        or any(walk.truth(node) != truth for node, truth in last.truths)
    ):
        names = _walked(evaluator.program, walk, reported)
        last = shape.last = _Walked(given, reported, list(walk.truths.values()), names)
    return set(last.names)


def _walked(program: Program, walk: "_Walk", reported: set[str]) -> set[str]:
    used, final = _used_and_final(program)
    for rule in (*program.checks.values(), *program.plots.values(), *final):
        walk.rule(rule)
    for name in reported:
        walk.name(name)
    found = set(walk.found)
    for doubt in program.doubts.values():
        if doubt.item.subject in ("", *found):
            walk.rule(replace(doubt, when=() if doubt.item.subject else doubt.when))
    # A doubt brings into view only what nothing else asks for.
    return found | (walk.found - used)


@per_program
def _used_and_final(program: Program) -> tuple[set[str], list[Variable]]:
    """The names that rules other than doubts use, and the values that nothing uses."""
    rules = [r for r in program.rules() if not (isinstance(r, Doubt) or r.item.beside)]
    used = names_in(formula for rule in rules for formula in rule.formulas())
    named = used | names_in(formula for doubt in program.doubts.values() for formula in doubt.formulas())
    return used, [v for v in rules if isinstance(v, Variable) and not (v.is_input or v.name in named)]


class _Walked(NamedTuple):
    given: set[str]
    reported: set[str]
    truths: list[tuple[Expr, bool | None]]
    """Each condition that was consulted, in order."""
    names: set[str]


@dataclass
class _Shape:
    graph: dict[str, set[str]]
    rows: dict[int, set[str] | None] = field(default_factory=dict)
    """By the id of each condition met so far, its rows if it can be evaluated on its own."""
    last: _Walked | None = None


@per_program
def _shape(program: Program) -> _Shape:
    return _Shape(graph_of(program))


class _Walk:
    def __init__(self, evaluator: Evaluator, given: set[str]) -> None:
        self._evaluator, self._given, program = evaluator, given, evaluator.program
        self._rules: dict[str, Rule] = {**program.variables, **program.functions, **program.analyses}
        self._graph, self._rows = _shape(program).graph, _shape(program).rows
        self.truths: dict[int, tuple[Expr, bool | None]] = {}
        self._visited: set[str] = set()
        self.found: set[str] = set()

    def name(self, name: str) -> None:
        if name in self._visited:
            return
        self._visited.add(name)
        if name in self._rules:
            self.rule(self._rules[name])
        else:
            self.found.add(name)
            for thickness in self._graph.get(name, ()):
                self.name(thickness)

    def rule(self, rule: Rule) -> None:
        if isinstance(rule, Variable) and rule.name in self._given:
            formulas = [condition.expr for condition in rule.valid]
        elif against := self._deciding(rule.when, False):
            self._formulas(against)
            return
        else:
            formulas = (replace(rule, require=()) if rule.require else rule).formulas()
        if isinstance(rule, Variable):
            self.found.add(rule.name)
        if rule.rows:
            self.name(rule.rows)
        self._formulas(formulas)
        # One that forbids giving an input must not bring that input into view.
        self._formulas(c.expr for c in rule.require if not any(isinstance(n, IsGiven) for n in c.expr.walk()))

    def _formulas(self, nodes: Iterable[Expr]) -> None:
        for node in nodes:
            parts: Iterable[Expr] = node.children()
            match node:
                case Ref(name=name) | FunctionCall(function=name) | AnalysisResult(analysis=name):
                    self.name(name)
                case Over(rows=name):
                    self.name(name)
                case IsGiven():
                    self.found.add(node.name)
                case Logic():
                    parts = self._deciding(node.operands, node.operator == "or") or parts
                case Conditional() if self._deciding([node.condition], True):
                    parts = node.condition, node.then
                case Conditional() if self._deciding([node.condition], False):
                    parts = node.condition, node.otherwise
            self._formulas(parts)

    def _deciding(self, conditions: Iterable[Expr], truth: bool) -> list[Expr]:
        """The first condition that has this truth in every case and row, if any has."""
        for condition in conditions:
            if id(condition) not in self.truths:
                self.truths[id(condition)] = condition, self.truth(condition)
            if self.truths[id(condition)][1] == truth:
                return [condition]
        return []

    def truth(self, condition: Expr) -> bool | None:
        return self._evaluator.once(("truth", id(condition)), condition, self._truth, condition)

    def _truth(self, condition: Expr) -> bool | None:
        if id(condition) not in self._rows:
            free = free_rows(condition)
            is_bound = len(free) > 1 or any(isinstance(part, Local) for part in condition.walk())
            self._rows[id(condition)] = None if is_bound else free
        if (rows := self._rows[id(condition)]) is None or not (frame := self._evaluator.frame(*rows)).size:
            return None
        column = self._evaluator.condition(condition, frame)
        return True if everywhere(logic.holds(column)) else False if everywhere(logic.fails(column)) else None
