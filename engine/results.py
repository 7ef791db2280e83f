"""One case's results: its checks after sign-offs, its values, and the designer's figures beside them."""

import functools
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from kuicheck.engine.decisions import CASE_VERDICTS, Decisions, case_verdicts
from kuicheck.engine.evaluation import logic
from kuicheck.engine.evaluation.checks import Outcome, pair
from kuicheck.engine.evaluation.faults import Cause, Column, is_everywhere
from kuicheck.engine.evaluation.frames import Frame
from kuicheck.engine.program.batch import Figure
from kuicheck.engine.program.compiled import Check, Doubt, Program, Variable, per_program
from kuicheck.engine.program.japanese import with_labels
from kuicheck.engine.program.kinds import Kind
from kuicheck.engine.program.nodes import Compared, Ref
from kuicheck.engine.tracing.doubts import doubt_cause
from kuicheck.engine.tracing.plots import drawn_analyses
from kuicheck.engine.tracing.steps import Key, Reading, Step
from kuicheck.engine.tracing.trace import Trace, only
from kuicheck.engine.verdicts import Verdict, severity
from kuicheck.parser.designs.design import SignOff
from kuicheck.parser.errors import Problem
from kuicheck.parser.language.syntax import Conditional, Expr, Logic, Membership, Number
from kuicheck.parser.text import Text


@dataclass(frozen=True)
class Sides:
    """The comparison that governs a check, as written. A test of a choice has only its left side."""

    left: Reading
    operator: str = ""
    right: Reading | None = None
    holds: bool = True
    ratio: float | None = None
    limit_first: bool = False
    """Whether the bound is written on the left, as the first of `400 mm <= D <= 1200 mm` is."""

    @property
    def demand(self) -> Reading:
        return self.right if ">" in self.operator and self.right else self.left

    @property
    def limit(self) -> Reading | None:
        return self.left if ">" in self.operator else self.right


@dataclass(frozen=True)
class CheckResult:
    key: Key
    check: Check
    verdict: str
    ratio: float | None = None
    sides: Sides | None = None
    causes: tuple[Cause, ...] = ()
    sign_off: SignOff | None = None
    rows: tuple["CheckResult", ...] = ()
    """For a check on each row of a child table. `key` and `sides` are then the governing row's."""

    @property
    def name(self) -> str:
        return self.check.name

    @property
    def label(self) -> Text:
        return self.check.label

    @property
    def clause(self) -> str:
        return self.check.item.clause.id if self.check.item.clause else ""

    @property
    def missing(self) -> list[str]:
        return list(dict.fromkeys(cause.input for cause in self.causes if cause.input))

    @property
    def keys(self) -> list[Key]:
        return [row.key for row in self.rows] or [self.key]


@dataclass(frozen=True)
class ReportedResult:
    figure: Figure
    step: Step
    agrees: bool
    verdict: str
    sign_off: SignOff | None = None

    @property
    def difference(self) -> float | None:
        """The designer's figure over the recomputed one, less one."""
        reading = self.step.reading
        if reading is None or not reading.is_number or reading.value == 0:
            return None
        return float(float(self.figure.value) / reading.value - 1)


class CaseResult:
    def __init__(self, decisions: Decisions, index: int) -> None:
        evaluator = decisions.evaluator
        self._evaluator, self._decisions, self._index = evaluator, decisions, index
        self.id = evaluator.batch.id_of(index)
        self._checked: dict[str, CheckResult] = {}
        self.trace = Trace(evaluator, index)
        self.problems: tuple[Problem, ...] = tuple(evaluator.batch.problems.get(index, ()))

    @functools.cached_property
    def verdict(self) -> str:
        codes = [np.int8(_at(codes, self._index)) for codes in self._decisions.checks.values()]
        codes += [np.int8(severity(figure.verdict)) for figure in self.reported.values()]
        return CASE_VERDICTS[int(case_verdicts(codes, 1)[0])]

    @functools.cached_property
    def checks(self) -> dict[str, CheckResult]:
        """Every check, then the doubts that this case raises."""
        return {
            name: self.check(name)
            for name, outcome in self._decisions.outcomes.items()
            if name not in self._evaluator.program.doubts or _at(outcome.faults, self._index)
        }

    def check(self, name: str) -> CheckResult:
        """One of `checks`, without the work for the others."""
        if name not in self._checked:
            program = self._evaluator.program
            self._checked[name] = self._check(program.doubts.get(name) or program.checks[name])
        return self._checked[name]

    def readings(self, inputs: bool) -> Iterator[tuple[str, Variable, Reading]]:
        """With no trace: those of `values`, or of the defaults among `inputs`."""
        for variable in _with_formulas(self._evaluator.program, inputs):
            column, given = (
                self._evaluator.variable(variable.name),
                self._evaluator.batch.columns.get(variable.name),
            )
            for row in () if is_everywhere(column.faults) else self.trace.rows(variable.rows):
                at = self.trace.position(variable.rows, row)
                if _at(column.faults, at) or (
                    inputs and given and (given.absent is None or not given.absent[at])
                ):
                    continue
                reading = self.trace.reading_of(_at(column.values, at), variable.kind, variable.options)
                yield str(Key("value", variable.name, row)), variable, reading

    @functools.cached_property
    def values(self) -> dict[str, Step]:
        """What could be computed. A row's value is named like `layers.friction[2]`."""
        return self._steps(inputs=False)

    @functools.cached_property
    def inputs(self) -> dict[str, Step]:
        """What the design gives, and the defaults that stand in for the rest."""
        return self._steps(inputs=True)

    @functools.cached_property
    def reported(self) -> dict[str, ReportedResult]:
        figures = self._evaluator.batch.reported.get(self._index, {})
        return {name: self.compare(name, figure) for name, figure in figures.items()}

    @functools.cached_property
    def steps(self) -> list[Step]:
        """Every step under a check, a reported figure, a value or a drawn series, each after what it uses."""
        keys = [key for check in self.checks.values() for key in check.keys]
        keys += [result.step.key for result in self.reported.values() if result.step.origin != "absent"]
        keys += [step.key for step in self.values.values()]
        drawn = (key for key in drawn_analyses(self.trace) if self.trace.step(key).results)
        return self.trace.steps_under(*keys, *drawn)

    def _steps(self, inputs: bool) -> dict[str, Step]:
        steps = {}
        for name, variable in self._evaluator.program.variables.items():
            for row in self.trace.rows(variable.rows) if variable.is_input == inputs else ():
                here = np.array([self.trace.position(variable.rows, row)])
                if inputs or not only(self._evaluator.variable(name).take(here).faults):
                    step = self.trace.step(Key("value", name, row))
                    if step.reading or step.entry:
                        steps[str(step.key)] = step
        return steps

    def _check(self, check: Check) -> CheckResult:
        outcome = self._decisions.outcomes[check.name]
        if self.problems:
            causes = tuple(Cause(Verdict.INVALID, problem.one_line()) for problem in self.problems)
            word, sign_off = self._signed("check", check.name, Verdict.INVALID)
            return CheckResult(Key("check", check.name), check, word, causes=causes, sign_off=sign_off)
        whole = self._result(check, outcome, None)
        if outcome.by_row is None:
            return whole
        rows = tuple(self._result(check, outcome.by_row, row) for row in self.trace.rows(check.rows))
        alike = [row for row in rows if row.verdict == whole.verdict]
        worst = max(alike, key=lambda row: -math.inf if row.ratio is None else row.ratio, default=whole)
        causes = (
            tuple(dict.fromkeys(c for row in rows for c in row.causes))
            if isinstance(check, Doubt)
            else whole.causes
        )
        return CheckResult(
            worst.key, check, whole.verdict, whole.ratio, worst.sides, causes, whole.sign_off, rows
        )

    def _result(self, check: Check, outcome: Outcome, row: int | None) -> CheckResult:
        position = self.trace.position(check.rows, row)
        verdict, ratio, fault = (
            _at(part, position) for part in (outcome.verdicts, outcome.ratios, outcome.faults)
        )
        sides = None
        if (
            check.formula
            and not isinstance(check, Doubt)
            and verdict in (Verdict.OK, Verdict.NG, Verdict.REVIEW)
            and not (check.rows and row is None)
        ):
            key = ("sides", check.name, position)
            sides = self._evaluator.once(
                key, check, self._governing, check, row, verdict == Verdict.OK, ratio
            )
        word, sign_off = self._signed("check", check.name, verdict)
        remarks = self._decisions.remarks("check", check.name, verdict, self._index)
        remarked = self._evaluator.book.causes(only(remarks))
        if isinstance(check, Doubt):
            is_worded = fault and not (check.rows and row is None)
            causes = (doubt_cause(self.trace, check, row),) if is_worded else ()
            comparison = self._decisions.comparisons.get(check.name)
            if causes and comparison and word == "ok" and not sign_off:
                causes = (Cause(Verdict.OK, comparison),)
            said = sorted((*remarked, *causes), key=lambda cause: cause.message == comparison)
            return CheckResult(Key("check", check.name, row), check, word, None, None, tuple(said), sign_off)
        return CheckResult(
            Key("check", check.name, row),
            check,
            word,
            float(ratio) if math.isfinite(ratio) else None,
            sides,
            (*remarked, *self._evaluator.book.causes(fault)),
            sign_off,
        )

    def _signed(self, kind: str, name: str, verdict: int) -> tuple[str, SignOff | None]:
        signed = self._decisions.signed(kind, name, verdict, self._index)
        return Verdict(int(signed)).word, self._decisions.sign_off(kind, name, verdict, self._index)

    def _governing(self, check: Check, row: int | None, holds: bool, ratio: float) -> Sides | None:
        assert check.formula is not None
        agreeing = [
            sides
            for sides in self._sides(check.formula, self.trace.frame(check.rows, row))
            if sides.holds == holds
        ]
        exact = [sides for sides in agreeing if sides.ratio is not None and math.isclose(sides.ratio, ratio)]
        return next(iter(exact or [sides for sides in agreeing if sides.right] or agreeing), None)

    def _sides(self, node: Expr, frame: Frame) -> Iterator[Sides]:
        evaluator, trace = self._evaluator, self.trace
        if isinstance(node, Logic):
            for operand in node.operands:
                yield from self._sides(operand, frame)
        elif isinstance(node, Conditional):
            condition = evaluator.evaluate(node.condition, frame)
            if not only(condition.faults):
                yield from self._sides(node.then if only(condition.values) else node.otherwise, frame)
        elif isinstance(node, Membership):
            options = (
                trace.program.variables[node.operand.name].options if isinstance(node.operand, Ref) else None
            )
            if reading := trace.reading(evaluator.evaluate(node.operand, frame), Kind("choice"), options):
                yield Sides(reading, holds=bool(logic.holds(evaluator.evaluate(node, frame)).all()))
        elif isinstance(node, Compared):
            columns: list[Column] = [evaluator.evaluate(operand, frame) for operand in node.operands]
            pairs = zip(itertools.pairwise(columns), node.operators, strict=True)
            for index, ((first, second), operator) in enumerate(pairs):
                limit_first = isinstance(node.operands[index], Number) or (index == 0 and len(columns) > 2)
                left, right = (trace.reading(column, Kind("number", node.unit)) for column in (first, second))
                if left and right:
                    truth, ratio = pair(evaluator, first, operator, second)
                    yield Sides(left, operator, right, bool(only(truth.values)), only(ratio), limit_first)

    def compare(self, name: str, figure: Figure) -> ReportedResult:
        variable = self._evaluator.program.variables[figure.variable]
        key = Key("value", figure.variable, figure.row)
        if figure.row in self.trace.rows(variable.rows):
            step = self.trace.step(key)
        else:
            absent = Cause(
                Verdict.MISSING,
                with_labels(
                    self._evaluator.program,
                    Text(f"`{variable.rows}` has no such row", f"`{variable.rows}` にこの行はありません"),
                ),
                variable.rows,
            )
            step = Step(
                key=key,
                role="value",
                item=variable.item,
                symbol=variable.symbol,
                label=variable.label,
                causes=(absent,),
                origin="absent",
            )
        if step.reading is None:
            return ReportedResult(figure, step, False, max(cause.verdict for cause in step.causes).word)
        here = np.array([self.trace.position(variable.rows, figure.row)])
        typed = self._evaluator.program.codes[figure.value] if isinstance(figure.value, str) else figure.value
        computed = self._evaluator.variable(variable.name).take(here)
        verdict = only(self._decisions.compared(variable.name, computed, typed, figure.last_digit))
        return ReportedResult(figure, step, verdict == Verdict.OK, *self._signed("reported", name, verdict))


@per_program
def _with_formulas(program: Program, inputs: bool) -> list[Variable]:
    return [
        each
        for each in program.variables.values()
        if each.is_input == inputs and not (inputs and each.formula is None)
    ]


def _at(values: Any, position: int) -> Any:
    if type(values) is int:
        return values
    if isinstance(values, np.ndarray):
        return values.item(position if values.ndim else 0)
    return values.item() if isinstance(values, np.generic) else values
