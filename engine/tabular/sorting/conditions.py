"""Writes down every condition that a row's verdicts and reasons can turn on, and the arithmetic that they need.

It follows `engine/evaluation/` construct by construct, but for values alone. Where the evaluator would have a fault, a
value here is meaningless, and so is a condition on it. That can only split a sort in two, never join two.
"""

import functools
import itertools
import math
import operator
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from kuicheck.engine.decisions import agreement
from kuicheck.engine.evaluation import lookups
from kuicheck.engine.evaluation.evaluator import Evaluator
from kuicheck.engine.evaluation.logic import codes_among
from kuicheck.engine.evaluation.masks import both, either, selected
from kuicheck.engine.program import nodes
from kuicheck.engine.program.batch import Batch, InputColumn, Reported, Typed
from kuicheck.engine.program.builtins import STEPWISE, compare, compare_by_ratio
from kuicheck.engine.program.compiled import Analysis, Check, Doubt, Program, Variable
from kuicheck.engine.program.dependencies import A_LOCAL, names_read, resting_on
from kuicheck.engine.program.kernels import is_arithmetic, run_kernel
from kuicheck.engine.tabular.sorting import spans
from kuicheck.engine.tabular.sorting.recipes import Recipe, Step
from kuicheck.engine.tabular.sorting.sorts import Marks, Unsortable
from kuicheck.engine.tabular.sorting.spans import Span
from kuicheck.parser.language import syntax
from kuicheck.parser.language.statements import Condition
from kuicheck.parser.language.syntax import Expr


class Term(NamedTuple):
    values: Any
    """A `Step` or a scalar. It is right in every row that has no fault."""
    is_sure: bool = False
    """It is a scalar, and no row has a fault."""
    span: Span | None = None
    """Of a number, in the rows that have no fault."""

    def is_surely(self, truth: bool) -> bool:
        return self.is_sure and bool(self.values) == truth


NOWHERE = Term(None)
"""Every row has a fault."""
Scope = Mapping[str, Term]


class Conditions:
    def __init__(self, program: Program, batch: Batch, recipe: Recipe, marks: Marks) -> None:
        self._program, self._batch, self._recipe, self._marks = program, batch, recipe, marks
        self._step = recipe.step
        self._first = Evaluator(program, batch.take(np.zeros(1, dtype=np.intp)))
        self._terms: dict[str | int, Term] = {}
        """By a variable's name, and by the `id` of a formula outside any function."""
        filled = [name for name, offsets in batch.offsets.items() if offsets[-1]]
        differing = [name for name, column in batch.columns.items() if _differs(column)]
        self._varying = resting_on(program, [*filled, *differing])
        for column in (batch.columns[name] for name in differing if "." not in name):
            self.note(recipe.rows_of(column.absent))
            self.note(recipe.rows_of(column.bad))
        if batch.problems:
            self.note(recipe.rows_of(batch.spoilt))

    def note(self, condition: Any) -> Any:
        """Rows that differ in it are of different sorts."""
        if type(condition) is Step:
            self._recipe.end_with(self._marks.add, id(condition), condition)
        return condition

    def ratios_of(self, check: Check) -> list[Any]:
        """In each row its ratio is one of these, or there is none. With none, it is the same within a sort."""
        if self._varying.isdisjoint(names_read(self._program, check)):
            return []
        if check.rows:
            raise Unsortable
        if self._joined("and", check.when, {}).is_surely(False):
            return []
        is_never_made = _any_nowhere(self._terms_of(check.when, {}))
        if isinstance(check, Doubt):
            self._terms_of([] if is_never_made else [part.expr for part in check.parts], {})
            return []
        self._terms_of([*check.needs, *(condition.expr for condition in check.valid)], {})
        if check.formula is None or self.term(check.formula, {}) is NOWHERE or is_never_made:
            return []
        ratios = self._ratios(check.formula)
        for first, second in itertools.combinations(ratios, 2):
            self.note(self._step(np.greater, first, second))
            self.note(self._step(np.equal, first, second))
        return ratios if any(type(ratio) is Step for ratio in ratios) else []

    def numbers_of(self, variable: Variable) -> list[Any]:
        """A number in its own unit, unless it is the same within a sort. A choice or a truth value always is."""
        values = self.variable(variable.name).values
        if variable.kind.tag == "choice":
            self._note_number(values, len(self._program.codes))
        if variable.kind.tag != "number" or type(values) is not Step:
            return []
        return [self._step(np.divide, values, np.float64(variable.unit.factor))]

    def compare_figures(self, variable: Variable, figures: Reported) -> None:
        if variable.rows:
            raise Unsortable
        self.note(self._recipe.rows_of(figures.column.absent))
        if (computed := self.variable(variable.name)) is not NOWHERE:
            typed = map(self._recipe.rows_of, (figures.column.values, figures.last_digits))
            self.note(
                self._step(agreement, variable.kind.tag, *typed, computed.values, self._batch.tolerance)
            )

    def _note_number(self, numbers: Any, count: int) -> None:
        """From -1 up to below `count`."""
        for bit in range(count.bit_length() if type(numbers) is Step else 0):
            self.note(self._step(_bit, numbers, bit))

    def _ratios(self, node: Expr) -> list[Any]:
        if isinstance(node, syntax.Logic):
            return [ratio for operand in node.operands for ratio in self._ratios(operand)]
        if isinstance(node, syntax.Conditional):
            condition = self.term(node.condition, {})
            branches = {True: node.then, False: node.otherwise}
            taken = (branch for truth, branch in branches.items() if not condition.is_surely(not truth))
            return [ratio for branch in taken for ratio in self._ratios(branch)]
        self.term(node, {})
        ratios = []
        if isinstance(node, nodes.Compared):
            for sides, sign in zip(
                itertools.pairwise(self._terms_of(node.operands, {})), node.operators, strict=True
            ):
                demand, limit = sides if "<" in sign else sides[::-1]
                if sign not in ("==", "!=") and demand is not NOWHERE and limit is not NOWHERE:
                    if not (limit.span and limit.span.low > 0):
                        self.note(self._step(np.greater, limit.values, 0))
                    ratios.append(self._step(np.divide, demand.values, limit.values))
        return ratios

    def _terms_of(self, formulas: Iterable[Expr], scope: Scope) -> list[Term]:
        return [self.term(formula, scope) for formula in formulas]

    def term(self, node: Expr, scope: Scope) -> Term:
        if scope:
            return self._new_term(node, scope)
        if id(node) not in self._terms:
            self._terms[id(node)] = self._new_term(node, scope)
        return self._terms[id(node)]

    def _new_term(self, node: Expr, scope: Scope) -> Term:
        if type(node) is nodes.Ref:
            return self.variable(node.name)
        names = names_read(self._program, node)
        if not (scope and A_LOCAL in names) and self._varying.isdisjoint(names):
            return _common(*self._first.evaluate(node, self._first.frame()))
        match node:
            case nodes.Local():
                return scope[node.name]
            case nodes.IsGiven() if node.name in self._program.variables and "." not in node.name:
                given = self._batch.columns.get(node.name)
                if given is None or given.absent is None:
                    return Term(np.bool_(given is not None), is_sure=True)
                return Term(self._step(np.invert, self._recipe.rows_of(given.absent)))
            case nodes.FunctionCall() if not node.rows:
                function = self._program.functions[node.function]
                arguments = zip(function.parameters, self._terms_of(node.arguments, scope), strict=True)
                inner = {parameter.name: argument for parameter, argument in arguments}
                return self._guarded(self.term(function.formula, inner), function.valid, inner)
            case nodes.Compared():
                sides = itertools.pairwise(self._terms_of(node.operands, scope))
                pairs = [
                    self._compared(a, sign, b) for (a, b), sign in zip(sides, node.operators, strict=True)
                ]
                return self._combined("and", pairs)
            case syntax.Membership():
                return self._membership(node, self.term(node.operand, scope))
            case syntax.Logic():
                return self._joined(node.operator, node.operands, scope)
            case syntax.Not():
                operand = self.term(node.operand, scope)
                return (
                    operand
                    if operand is NOWHERE
                    else Term(self._step(np.invert, operand.values), operand.is_sure)
                )
            case syntax.Conditional():
                condition = self.term(node.condition, scope)
                if condition.is_sure:
                    return self.term(node.then if condition.values else node.otherwise, scope)
                return self._chosen(condition, *self._terms_of((node.then, node.otherwise), scope))
            case nodes.TableRead():
                return self._read(node, scope)
            case nodes.AnalysisResult():
                self._terms_of(node.children(), scope)
                return self._never_run(self._program.analyses[node.analysis])
            case syntax.Call() if node.function in STEPWISE:
                return self._stepwise(node.function, self._terms_of(node.arguments, scope))
        if not is_arithmetic(node):
            raise Unsortable
        kernel = self._program.kernel_of[id(node)]
        return self._arithmetic(kernel.source, self._terms_of(kernel.leaves, scope))

    def _arithmetic(self, source: str, leaves: list[Term]) -> Term:
        if _any_nowhere(leaves):
            return NOWHERE
        known = _spans(leaves)
        span = known and spans.of_kernel(source, known)
        values_and_breaks = self._step(run_kernel, source, *(leaf.values for leaf in leaves))
        if not span:
            self.note(self._step(operator.getitem, values_and_breaks, 1))
        return Term(self._step(operator.getitem, values_and_breaks, 0), span=span or None)

    def variable(self, name: str) -> Term:
        if name not in self._terms:
            if name in self._varying:
                self._terms[name] = self._varying_variable(self._program.variables[name])
            else:
                self._terms[name] = _common(*self._first.variable(name))
        return self._terms[name]

    def _varying_variable(self, variable: Variable) -> Term:
        if variable.rows:
            raise Unsortable
        if (given := self._batch.columns.get(variable.name)) is None:
            term = self._not_given(variable)
        else:
            span = (
                Span(*map(float, given.values.ends))
                if isinstance(given.values, Typed)
                else _span_of(given.values)
            )
            term = Term(self._recipe.rows_of(given.values), not _differs(given), span)
            if variable.kind.tag == "boolean":
                self.note(term.values)
            if given.absent is not None:
                term = self._chosen(Term(self._recipe.rows_of(given.absent)), self._not_given(variable), term)
        if term is NOWHERE:
            return term
        conditions = variable.require + (variable.valid if variable.is_input else ())
        return self._guarded(term, conditions, {variable.name: term})

    def _not_given(self, variable: Variable) -> Term:
        if variable.formula is None:
            return NOWHERE
        if variable.is_input:
            return self.term(variable.formula, {})
        applies = self._joined("and", variable.when, {})
        if applies.is_surely(False):
            return NOWHERE
        if variable.solve:
            raise Unsortable
        term = self.term(variable.formula, {})
        return _provided(self._guarded(term, variable.valid, {variable.name: term}), [applies])

    def _never_run(self, analysis: Analysis) -> Term:
        if analysis.rows:
            raise Unsortable
        if self._joined("and", analysis.when, {}).is_surely(False):
            return NOWHERE
        if any(analysis.tables.values()):
            raise Unsortable
        self._terms_of([condition.expr for condition in analysis.valid], {})
        if not _any_nowhere(self._terms_of(analysis.arguments.values(), {})):
            raise Unsortable
        return NOWHERE

    def _guarded(self, term: Term, conditions: Iterable[Condition], scope: Scope) -> Term:
        return _provided(term, self._terms_of([condition.expr for condition in conditions], scope))

    def _compared(self, left: Term, sign: str, right: Term) -> Term:
        if _any_nowhere([left, right]):
            return NOWHERE
        demand, limit = (left, right) if "<" in sign else (right, left)
        if (
            left.span
            and right.span
            and (truth := spans.common_truth(left.span, sign, right.span)) is not None
        ):
            found = np.bool_(truth)
        elif sign[0] in "<>" and type(right.values) is Step and limit.span and limit.span.low > 0:
            ratios = self._step(np.divide, demand.values, limit.values)
            found = self._step(compare_by_ratio, left.values, sign, right.values, ratios)
        else:
            found = self._step(compare, left.values, sign, right.values)
        return Term(self.note(found), left.is_sure and right.is_sure)

    def _membership(self, node: syntax.Membership, codes: Term) -> Term:
        if codes is NOWHERE:
            return codes
        members, doubtful = codes_among(self._program, *[option.name for option in node.options])
        same = {
            code: self.note(self._step(operator.eq, codes.values, code)) for code in (*members, *doubtful)
        }
        inside = functools.reduce(functools.partial(self._step, either), map(same.get, members), np.False_)
        is_sure = codes.is_sure and codes.values not in doubtful
        return Term(self._step(np.invert, inside) if node.negated else inside, is_sure)

    def _joined(self, word: str, operands: Iterable[Expr], scope: Scope) -> Term:
        return self._combined(word, (self.term(operand, scope) for operand in operands))

    def _combined(self, word: str, terms: Iterable[Term]) -> Term:
        deciding, unsure = word == "or", []
        for term in terms:
            if term.is_surely(deciding):
                return term
            unsure += [] if term.is_sure else [term]
        if truths := [term.values for term in unsure if term is not NOWHERE]:
            return Term(functools.reduce(functools.partial(self._step, either if deciding else both), truths))
        return NOWHERE if unsure else Term(np.bool_(not deciding), is_sure=True)

    def _chosen(self, condition: Term, then: Term, otherwise: Term) -> Term:
        branches = [term for term in (then, otherwise) if term is not NOWHERE]
        if condition is NOWHERE or not branches:
            return NOWHERE
        values = (
            self._step(_where, condition.values, then.values, otherwise.values)
            if branches[1:]
            else branches[0].values
        )
        known = _spans(branches)
        return Term(values, span=spans.covering(known) if known else None)

    def _stepwise(self, function: str, arguments: list[Term]) -> Term:
        if _any_nowhere(arguments):
            return NOWHERE
        values = self._step(STEPWISE[function], *(argument.values for argument in arguments))
        if function not in ("min", "max"):
            self.note(self._step(np.isfinite, values))
            return Term(values)
        known = _spans(arguments)
        return Term(values, span=spans.of_extreme(function, known) if known else None)

    def _read(self, node: nodes.TableRead, scope: Scope) -> Term:
        chooser = self.term(node.chooser, scope) if node.chooser else Term(np.int16(0))
        keys, formulas = [chooser, *self._terms_of(node.keys, scope)], self._terms_of(node.formulas, scope)
        if _any_nowhere(keys):
            return NOWHERE
        table = self._program.tables[node.table]
        search = self._step(lookups.Search, self._program, node, *(key.values for key in keys))
        row, upper, column = (self._step(getattr, search, name) for name in ("row", "upper", "column"))
        self._note_number(row, len(table.lines))
        self._note_number(None if table.interpolated is None else upper, len(table.lines))
        self._note_number(column, len(node.columns))
        for position in range(len(node.keys)) if len(node.keys) > 1 else ():
            self.note(self._step(lookups.Search.covers, search, position))

        def cells(row: Any) -> Any:
            term = Term(self._step(lookups.constants, self._program, node, row, column))
            for formula, place in zip(formulas, node.formula_cells, strict=True):
                here = self._step(both, *map(functools.partial(self._step, np.equal), (row, column), place))
                term = self._chosen(Term(here), formula, term)
            return term.values

        if table.interpolated is None:
            return Term(cells(row))
        return Term(
            self._step(lookups.interpolated, cells(row), cells(upper), self._step(getattr, search, "weight"))
        )


def _differs(column: InputColumn) -> bool:
    return bool(np.ndim(column.values)) or column.absent is not None or column.bad is not None


def _common(values: Any, faults: Any) -> Term:
    if faults if type(faults) is int else faults.any():
        return NOWHERE
    value = values if isinstance(values, np.generic) else values.flat[0]
    return Term(value, is_sure=True, span=_span_of(value))


def _span_of(values: Any) -> Span | None:
    if values.dtype != float:
        return None
    ends = (
        [float(end.reduce(values, axis=None)) for end in (np.fmin, np.fmax)]
        if values.ndim
        else [float(values)] * 2
    )
    return Span(*ends) if all(map(math.isfinite, ends)) else None


def _spans(terms: list[Term]) -> list[Span] | None:
    known = [term.span for term in terms if term.span]
    return known if len(known) == len(terms) else None


def _any_nowhere(terms: list[Term]) -> bool:
    return any(term is NOWHERE for term in terms)


def _provided(term: Term, conditions: list[Term]) -> Term:
    if _any_nowhere([term, *conditions]) or any(condition.is_surely(False) for condition in conditions):
        return NOWHERE
    return Term(term.values, all(each.is_sure for each in (term, *conditions)), term.span)


def _bit(numbers: Any, bit: int) -> Any:
    return (numbers + 1) & (1 << bit) != 0


def _where(mask: Any, first: Any, second: Any) -> Any:
    """`np.where`, which is slow on a mixed mask."""
    if not mask.ndim:
        return first if mask else second
    kind = np.result_type(first, second)
    if not (first.ndim or second.ndim):
        return np.array([second, first], kind).take(mask.view(np.uint8))
    as_bits = (np.asarray(values, kind).view(f"u{kind.itemsize}") for values in (first, second))
    return selected(mask, *as_bits).view(kind)
