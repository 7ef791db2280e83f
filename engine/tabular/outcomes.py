"""The results of many cases as arrays, with no trace."""

import functools
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from kuicheck.engine.audit import Audit
from kuicheck.engine.decisions import NONE, Decisions, case_verdicts
from kuicheck.engine.evaluation.evaluator import Evaluator
from kuicheck.engine.evaluation.faults import Cause, Faults, clean_mask, distinct, is_everywhere, where
from kuicheck.engine.evaluation.masks import anywhere, everywhere, taken
from kuicheck.engine.mechanics.interface import Indices
from kuicheck.engine.program.batch import Batch, Reported
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.tabular.governing import Rival, governing
from kuicheck.engine.tabular.sorting.sorts import Sorts
from kuicheck.engine.verdicts import Verdict
from kuicheck.parser.errors import Problem
from kuicheck.parser.text import Text

_BY_NAME = ("checks", "figures", "ratios", "values")
ColumnKey = tuple[str, str]
"""A member of `Results`, and a name in it."""


@dataclass
class Results:
    """Each array has one member a case, or is a scalar that holds for all."""

    size: int
    checks: dict[str, Any]
    """Codes of `Verdict`: of every check, then of the doubts that any case raises."""
    ratios: dict[str, Any] = field(default_factory=dict)
    figures: dict[str, Any] = field(default_factory=dict)
    """The verdict on each column of reported figures."""
    values: dict[str, Any] = field(default_factory=dict)
    """A number in its own unit, a choice's code, or a truth value as 0 or 1."""
    faults: Faults = 0
    causes: Mapping[int, tuple[Cause, ...]] = field(default_factory=dict)
    """What each of `faults` stands for."""
    problems: Mapping[int, Sequence[Problem]] = field(default_factory=dict)
    defaults: Sequence[str] = ()
    """The inputs whose default stood in for any case."""
    detailing: Collection[str] = ()
    """The checks that govern only by failing."""
    supplied: Sequence[str] = ()
    """The values that any case gives in place of their formulas."""
    by_sort: tuple["Results", Sorts] | None = None
    """If the cases fall into a few sorts, the results of one of each."""

    def columns(self) -> dict[ColumnKey, Any]:
        """All that has one member a case."""
        faults = np.asarray(self.faults).astype(np.min_scalar_type(max(self.causes)))
        parts = {(part, name): each for part in _BY_NAME for name, each in getattr(self, part).items()}
        return {("faults", ""): faults, **parts}

    def with_columns(self, columns: Mapping[ColumnKey, Any], **others: Any) -> "Results":
        parts: dict[str, Any] = {
            part: {name: columns[part, name] for name in getattr(self, part)} for part in _BY_NAME
        }
        return replace(self, faults=columns["faults", ""], **(parts | others))

    def take(self, cases: Indices) -> "Results":
        """Without the problems."""
        columns = {key: taken(each, cases) for key, each in self.columns().items()}
        return self.with_columns(columns, size=len(cases), problems={})

    @functools.cached_property
    def verdicts(self) -> Any:
        """Positions in `CASE_VERDICTS`."""
        if self.by_sort:
            few, sorts = self.by_sort
            (verdicts,) = sorts.spread(few.verdicts)
            return verdicts if verdicts.ndim else np.full(self.size, verdicts)
        return case_verdicts([*self.checks.values(), *self.figures.values()], self.size)

    @functools.cached_property
    def governing(self) -> tuple[Any, Any]:
        """The position of the check with the largest ratio, and that ratio. A failed case names a failure."""
        few = self.by_sort[0] if self.by_sort else self
        rivals = [
            Rival(position, verdicts, self.ratios.get(name), name in self.detailing)
            for position, (name, verdicts) in enumerate(self.checks.items())
            if name in self.ratios or anywhere(few.checks[name] == np.int8(Verdict.NG))
        ]
        return governing(rivals, self.size)


def evaluate(
    program: Program, batch: Batch, reported: Mapping[str, Reported], values: Iterable[str] = ()
) -> Results:
    return results_of(Decisions(Evaluator(program, batch)), reported, values)


def results_of(decisions: Decisions, reported: Mapping[str, Reported], values: Iterable[str]) -> Results:
    evaluator, outcomes = decisions.evaluator, decisions.outcomes
    batch, book = evaluator.batch, evaluator.book
    sound = ~batch.spoilt if batch.problems else np.True_
    compared = {name: _compare(decisions, name, column) for name, column in reported.items()}
    all_faults = [
        *(_open_faults(decisions, name) for name in outcomes),
        *(faults for _, faults in compared.values()),
    ]
    faults = where(sound, book.union(*all_faults))
    return Results(
        batch.size,
        decisions.checks,
        {name: o.ratios for name, o in outcomes.items() if not everywhere(np.isnan(o.ratios))},
        {name: np.where(sound, verdicts, np.int8(NONE)) for name, (verdicts, _) in compared.items()},
        {name: _value(evaluator, name, sound) for name in values},
        faults,
        {fault: book.causes(fault) for fault in distinct(faults)},
        batch.problems,
        _defaults(evaluator),
        [name for name, check in evaluator.program.checks.items() if check.item.modifiers.detailing],
        [
            name
            for name, column in batch.columns.items()
            if not evaluator.program.variables[name].is_input
            and (column.absent is None or not column.absent.all())
        ],
    )


def _open_faults(decisions: Decisions, name: str) -> Faults:
    """Less those that a sign-off closes, and with what is to be said of sign-offs."""
    outcome, signed = decisions.outcomes[name], decisions.checks[name]
    unclosed = outcome.faults
    if signed is not outcome.verdicts:
        unclosed = where(np.asarray(signed != Verdict.OK), unclosed)
    return decisions.evaluator.book.union(unclosed, decisions.remarks("check", name, outcome.verdicts))


def results_of_audit(audit: Audit, values: Iterable[str] = ()) -> Results:
    """For a design file, whose figures may differ from case to case."""
    return replace(results_of(audit.decisions, {}, values), figures=audit.figure_verdicts)


def failed(cause: Text | Exception) -> Problem:
    why = cause if isinstance(cause, Text) else Text(f"{type(cause).__name__}: {cause}")
    return Problem(Text(f"The computation failed ({why.en}).", f"計算に失敗しました ({why('ja')})。"))


def all_invalid(program: Program, size: int, problem: Problem) -> Results:
    checks = dict.fromkeys(program.checks, np.int8(Verdict.INVALID))
    return Results(size, checks, causes={0: ()}, problems=dict.fromkeys(range(size), (problem,)))


def _compare(decisions: Decisions, name: str, reported: Reported) -> tuple[Any, Faults]:
    evaluator = decisions.evaluator
    variable, batch, book = evaluator.program.variables[name], evaluator.batch, evaluator.book
    computed, figures, frame = evaluator.variable(name), reported.column, evaluator.frame(variable.rows)
    given = frame.full(np.True_ if figures.absent is None else ~figures.absent)
    verdicts = decisions.compared(name, computed, figures.values, reported.last_digits)
    verdicts, faults = np.where(given, verdicts, NONE).astype(np.int8), where(given, computed.faults)
    if not variable.rows:
        return verdicts, faults
    worst = np.full(batch.size, NONE, dtype=np.int8)
    np.maximum.at(worst, frame.indices(), verdicts)
    return worst, book.gather(faults, frame.indices(), batch.size)


def _value(evaluator: Evaluator, name: str, sound: Any) -> Any:
    variable, column = evaluator.program.variables[name], evaluator.variable(name)
    known = clean_mask(column.faults) & sound
    if variable.kind.tag == "number":
        return np.where(known, column.numbers() / variable.unit.factor, np.nan)
    return np.where(known, np.asarray(column.values).astype(np.int16), np.int16(NONE))


def _defaults(evaluator: Evaluator) -> list[str]:
    used = []
    for name, column in evaluator.computed.items():
        variable, given = evaluator.program.variables.get(name), evaluator.batch.columns.get(name)
        if variable and variable.is_input and variable.formula and not is_everywhere(column.faults):
            absent = np.True_ if given is None else given.absent
            if absent is not None and np.any(absent & clean_mask(column.faults)):
                used.append(name)
    return used
