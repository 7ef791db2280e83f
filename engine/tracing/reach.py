"""What the traces of all the cases would rest on, found on arrays.

It takes the ways that `trace.py` and `parts.py` take for one case, each with the positions that come to it.
"""

import graphlib
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from kuicheck.engine.evaluation import logic, lookups, reductions
from kuicheck.engine.evaluation.evaluator import Evaluator
from kuicheck.engine.evaluation.faults import Column, clean_mask
from kuicheck.engine.evaluation.frames import Frame, this_row
from kuicheck.engine.evaluation.variables import called_frame, unguarded
from kuicheck.engine.program import nodes
from kuicheck.engine.program.compiled import Analysis, Check, Program, Variable, per_program
from kuicheck.engine.program.dependencies import graph_of
from kuicheck.parser.language.statements import Condition
from kuicheck.parser.language.syntax import Conditional, Expr, Logic, Over, Sampled

Ways = Iterator[tuple[Expr, Frame]]


def where(frame: Frame, mask: Any) -> Frame:
    return frame if np.all(mask) else frame.take(np.flatnonzero(frame.full(mask)))


@per_program
def _users_first(program: Program) -> list[Variable | Analysis]:
    graph = {name: sorted(uses) for name, uses in graph_of(program, through_solve=False).items()}
    rules: dict[str, Variable | Analysis] = {**program.variables, **program.analyses}
    return [rules[name] for name in graphlib.TopologicalSorter(graph).static_order() if name in rules][::-1]


class Reach:
    """Give it the roots by `need` and `check`, then call `follow`."""

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator, self._program = evaluator, evaluator.program
        self._waiting: set[str] = set()
        self.needed: dict[str, Any] = {}
        """By variable or analysis, whether each of its positions has a step."""
        self.met: dict[Hashable, Any] = {}
        """By a statement's namespace, its name and what became of it, whether each case has such a step."""

    def need(self, name: str, rows: str, positions: Any) -> None:
        if name not in self.needed:
            self.needed[name] = np.zeros(self._evaluator.frame(rows).size, dtype=bool)
        if not self.needed[name][positions].all():
            self.needed[name][positions] = True
            self._waiting.add(name)

    def check(self, check: Check, frame: Frame) -> None:
        """In a frame of cases, a check on rows is taken as a whole."""
        self._meet(frame, "check", check.name, "traced")
        if check.rows not in frame.positions:
            self._applying([part for part in check.when if not nodes.free_rows(part)], frame)
            return
        frame = self._applying(check.when, frame)
        self._meet(frame, "check", check.name, "worked")
        self._conditions(check.valid, frame)
        self._formulas(filter(None, (check.formula, *check.needs)), frame)

    def follow(self) -> None:
        """Only the loop of a `solve` takes a second round."""
        while self._waiting:
            for rule in _users_first(self._program):
                if rule.name in self._waiting:
                    self._waiting.remove(rule.name)
                    frame = where(self._evaluator.frame(rule.rows), self.needed[rule.name])
                    self._meet(frame, "value", rule.name, "traced")
                    if isinstance(rule, Variable):
                        self._variable(rule, frame)
                    else:
                        self._analysis(rule, frame)

    def _meet(self, frame: Frame, *what: Hashable) -> None:
        if frame.size:
            if what not in self.met:
                self.met[what] = np.zeros(self._evaluator.batch.size, dtype=bool)
            self.met[what][frame.indices()] = True

    def _variable(self, variable: Variable, frame: Frame) -> None:
        evaluator, name, rows = self._evaluator, variable.name, variable.rows
        is_given = Column(evaluator.batch.given(name)).take(frame.positions[rows]).values
        if (given := where(frame, is_given)).size:
            self._meet(given, "value", name, "given")
            own = Column(evaluator.batch.columns[name].values).take(given.positions[rows])
            ranges = variable.valid if variable.is_input else ()
            self._conditions((*ranges, *variable.require), given.with_local(name, own))
        if variable.formula is None or not (frame := where(frame, ~is_given)).size:
            return
        if variable.is_input:
            faults = evaluator.variable(name).take(frame.positions[rows]).faults
            causes = {fault: evaluator.book.causes(fault) for fault in np.unique(faults).tolist()}
            absent = [fault for fault, own in causes.items() if any(cause.input == name for cause in own)]
            frame = where(frame, ~np.isin(faults, absent))
        frame = self._applying(variable.when, frame)
        self._meet(frame, "value", name, "worked")
        self._formulas([variable.formula], frame)
        if frame.size and (conditions := (*variable.valid, *variable.require)):
            own = unguarded(evaluator, variable).take(frame.positions[rows])
            self._conditions(conditions, frame.with_local(name, own))

    def _analysis(self, analysis: Analysis, frame: Frame) -> None:
        frame = self._applying(analysis.when, frame)
        self._meet(frame, "value", analysis.name, "worked")
        self._conditions(analysis.valid, frame)
        for node in analysis.arguments.values() if frame.size else ():
            tables = nodes.free_rows(node) & set(analysis.tables.values()) - {analysis.rows}
            self._formulas([node], self._evaluator.expand(frame, *tables)[0] if tables else frame)

    def _applying(self, when: Sequence[Expr], frame: Frame) -> Frame:
        """Where a condition fails, a step has only the first that does."""
        for node in when:
            if frame.size and (fails := logic.fails(self._evaluator.condition(node, frame))).any():
                self._formulas([node], where(frame, fails))
                frame = where(frame, ~fails)
        self._formulas(when, frame)
        return frame

    def _conditions(self, conditions: Iterable[Condition], frame: Frame) -> None:
        self._formulas((condition.expr for condition in conditions), frame)

    def _formulas(self, formulas: Iterable[Expr], frame: Frame) -> None:
        pending = [(node, frame) for node in formulas]
        while pending:
            node, frame = pending.pop()
            if frame.size:
                pending += self._ways(node, frame)

    def _ways(self, node: Expr, frame: Frame) -> Ways:
        evaluator, parts = self._evaluator, node.children()
        match node:
            case nodes.Ref():
                self.need(node.name, node.rows, frame.indices(node.rows))
            case nodes.AnalysisResult():
                rows = self._program.analyses[node.analysis].rows
                self.need(node.analysis, rows, frame.indices(rows))
            case Conditional():
                truth, parts = evaluator.evaluate(node.condition, frame), [node.condition]
                yield node.then, where(frame, logic.holds(truth))
                yield node.otherwise, where(frame, logic.fails(truth))
            case Logic():
                is_open, parts = ~clean_mask(evaluator.evaluate(node, frame).faults), []
                for operand in node.operands:
                    yield (
                        operand,
                        where(frame, is_open | clean_mask(evaluator.evaluate(operand, frame).faults)),
                    )
            case nodes.FunctionCall():
                function, inner = self._program.functions[node.function], called_frame(evaluator, node, frame)
                self._meet(frame, "value", node.function, "worked")
                self._conditions(function.valid, inner)
                yield function.formula, inner
            case nodes.TableRead():
                parts = [*node.keys, *filter(None, [node.chooser])]
                yield from self._cells(node, frame)
            case nodes.RowFunction():
                parts = []
                yield from self._other_rows(node, frame)
            case nodes.Reduction(domain=Sampled() as domain):
                column, location = reductions.extreme(evaluator, node, domain, frame)
                parts = [domain.start, domain.end]
                yield node.body, frame.with_local(domain.variable, Column(location, column.faults))
            case nodes.Reduction(domain=Over() as over):
                parts = [*filter(None, (over.start, over.end, over.at))]
                yield from self._terms(node, over, frame)
        yield from ((part, frame) for part in parts)

    def _cells(self, node: nodes.TableRead, frame: Frame) -> Ways:
        table, found = self._program.tables[node.table], lookups.match(self._evaluator, node, frame)
        is_found = clean_mask(found.faults)
        self._meet(frame, "table", node.table, "traced")
        self._meet(where(frame, is_found), "table", node.table, "worked")

        def reading(row: int, column: int) -> Frame:
            return where(
                frame, is_found & (found.column == column) & ((found.row == row) | (found.upper == row))
            )

        for position, name in enumerate(node.columns):
            for row, errata in enumerate(table.columns[name].errata):
                for erratum in errata:
                    self._meet(reading(row, position), "table", node.table, "erratum", erratum.name)
        yield from (
            (formula, reading(*cell)) for cell, formula in zip(node.formula_cells, node.formulas, strict=True)
        )

    def _other_rows(self, node: nodes.RowFunction, frame: Frame) -> Ways:
        whole, own = self._evaluator.frame(node.rows), frame.indices(node.rows)
        if node.function == "this":
            outer = this_row(node.rows)
            yield node.arguments[0], whole.take(frame.indices(outer) if outer in frame.positions else own)
        elif node.function == "cumulative":
            yield node.arguments[0], self._down_to(node.rows, frame)
        else:
            offsets, cases = self._evaluator.batch.offsets_of(node.rows), frame.indices()
            others = own + (1 if node.function == "next" else -1)
            is_within = (offsets[cases] <= others) & (others < offsets[cases + 1])
            yield node.arguments[0], whole.take(others[is_within])
            yield node.arguments[1], whole.take(own[~is_within])

    def _down_to(self, rows: str, frame: Frame) -> Frame:
        """Its rows of a child table, and those above them."""
        whole, last = self._evaluator.frame(rows), np.full(self._evaluator.batch.size, -1)
        np.maximum.at(last, frame.indices(), frame.indices(rows))
        return where(whole, np.arange(whole.size) <= last[whole.indices()])

    def _terms(self, node: nodes.Reduction, over: Over, frame: Frame) -> Ways:
        selection = reductions.select(self._evaluator, over, frame)
        counted = selection.counted
        if node.function in ("first", "last"):
            counted = reductions.one_each(selection.owners, counted, node.function)
        if over.rows == nodes.ALL_CASES:
            # Another load case has its own trace.
            is_own = selection.frame.indices() == frame.indices()[selection.owners]
            yield node.body, where(selection.frame, counted & is_own)
            return
        inner, stacked = (
            where(selection.frame, counted),
            self._program.child_tables[over.rows].modifiers.stacked,
        )
        if stacked and (over.start or over.at):
            self.need(
                f"{over.rows}.{stacked.name}", over.rows, self._down_to(over.rows, inner).indices(over.rows)
            )
        yield from ((part, inner) for part in (over.where, node.body) if part)
