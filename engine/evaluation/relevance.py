"""Which inputs can still matter to a design, given the choices that it has made."""

from collections.abc import Iterable
from dataclasses import replace

from kuicheck.engine.evaluation import logic
from kuicheck.engine.evaluation.evaluator import Evaluator
from kuicheck.engine.program.compiled import Doubt, Program, Rule, Variable, per_program
from kuicheck.engine.program.dependencies import graph_of, names_in
from kuicheck.engine.program.nodes import AnalysisResult, FunctionCall, IsGiven, Local, Ref, free_rows
from kuicheck.parser.language.syntax import Conditional, Expr, Logic, Over


def relevant_names(evaluator: Evaluator) -> set[str]:
    """The variables and child tables that no case rules out. An undecided condition rules out nothing."""
    program, walk = evaluator.program, _Walk(evaluator)
    used, final = _used_and_final(program)
    for rule in (*program.checks.values(), *program.plots.values(), *final):
        walk.rule(rule)
    for figures in evaluator.batch.reported.values():
        for figure in figures.values():
            walk.name(figure.variable)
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


@per_program
def _shape(program: Program) -> tuple[dict[str, set[str]], dict[int, set[str] | None]]:
    """Its graph, and by the id of each condition met so far, its rows if it can be evaluated on its own."""
    return graph_of(program), {}


class _Walk:
    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator, program = evaluator, evaluator.program
        self._rules: dict[str, Rule] = {**program.variables, **program.functions, **program.analyses}
        self._graph, self._rows = _shape(program)
        self._truths: dict[int, bool | None] = {}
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
        given = self._evaluator.batch.columns.get(rule.name) if isinstance(rule, Variable) else None
        if given is not None and given.absent is None:
            formulas = [condition.expr for condition in rule.valid]
        elif against := self._deciding(rule.when, False):
            self._formulas(against)
            return
        else:
            formulas = replace(rule, require=()).formulas()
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
            if id(condition) not in self._truths:
                self._truths[id(condition)] = self._truth(condition)
            if self._truths[id(condition)] == truth:
                return [condition]
        return []

    def _truth(self, condition: Expr) -> bool | None:
        if id(condition) not in self._rows:
            free = free_rows(condition)
            is_bound = len(free) > 1 or any(isinstance(part, Local) for part in condition.walk())
            self._rows[id(condition)] = None if is_bound else free
        if (rows := self._rows[id(condition)]) is None or not (frame := self._evaluator.frame(*rows)).size:
            return None
        column = self._evaluator.condition(condition, frame)
        return True if logic.holds(column).all() else False if logic.fails(column).all() else None
