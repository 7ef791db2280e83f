"""Audits combinations of inputs as one batch, and keeps each check's worst load case."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kuicheck.engine.decisions import Decisions, Progress
from kuicheck.engine.evaluation.evaluator import Evaluator
from kuicheck.engine.evaluation.faults import Cause, clean_mask
from kuicheck.engine.mechanics.interface import Floats, Indices
from kuicheck.engine.program.batch import Batch, InputColumn
from kuicheck.engine.program.compiled import Check, Program, Variable
from kuicheck.engine.program.nodes import Ref
from kuicheck.engine.sweep.axes import Varied
from kuicheck.engine.verdicts import Verdict
from kuicheck.parser.errors import error
from kuicheck.parser.language.syntax import Membership
from kuicheck.parser.text import Text

BATCH_ROWS = 100_000
"""Cases and child rows in one batch. A larger sweep takes several, which bounds its memory."""
NO_MARK = -1


@dataclass(frozen=True)
class Objective:
    variable: Variable
    sign: int
    """1 to minimise, -1 to maximise."""


@dataclass(frozen=True)
class Findings:
    """Each array has a row per combination and a column per check, and tells of the worst load case."""

    verdicts: Any
    ratios: Floats
    cases: Any
    causes: Any
    """Objects: a tuple of `Cause`, gathered from all load cases."""
    unmet: Any
    """Guidance that is known not to be met, signed off or not."""
    undecided: Any
    """A check with a formula that could not be decided, signed off or not."""
    marks: Any
    """The code of the choice that a graded check found, or `NO_MARK`."""
    objectives: Floats
    """A column per objective, in SI; NaN where it cannot be computed."""


def grades_of(program: Program, check: Check) -> Any:
    """For `check x in (a, b)` on a computed choice, else None: by code, its worst and best place in that list.

    A choice outside the list comes after all that are in it. A cell such as `a|b` may be either.
    """
    formula = check.formula
    if not isinstance(formula, Membership) or formula.negated or check.rows:
        return None
    if check.name in program.doubts:
        return None
    if isinstance(formula.operand, Ref) and program.variables[formula.operand.name].is_input:
        return None
    order = {option.name: place for place, option in enumerate(formula.options)}
    places = ([order.get(one, len(order)) for one in option.split("|")] for option in program.options)
    return np.array([(max(found), min(found)) for found in places])


def find_all(
    program: Program,
    base: Batch,
    axes: Sequence[Varied],
    objectives: Sequence[Objective],
    progress: Progress | None = None,
) -> tuple[list[Check], Findings]:
    """The checks, with the doubts that any combination raises, and what each came to."""
    shape = tuple(len(axis.readings) for axis in axes)
    count = math.prod(shape)
    step = max(1, BATCH_ROWS // (base.size + sum(int(offsets[-1]) for offsets in base.offsets.values())))
    blocks = []
    for start in range(0, count, step):
        if progress:
            progress(start, count, Text(f"{start} / {count}"))
        picks = np.unravel_index(np.arange(start, min(start + step, count)), shape)
        blocks.append(_Block(program, base, _batch(program, base, axes, picks)).findings(objectives))
    checks = [c for name, c in program.signable.items() if any(name in found for found, _ in blocks)]
    by_check = [
        zip(*(found.get(check.name) or _silent(len(values)) for found, values in blocks), strict=True)
        for check in checks
    ]
    members = (
        np.column_stack([np.concatenate(parts) for parts in member]) for member in zip(*by_check, strict=True)
    )
    return checks, Findings(*[*members, np.concatenate([values for _, values in blocks])])


def _silent(count: int) -> tuple[Any, ...]:
    """The findings of a doubt where it is not raised."""
    causes = np.empty(count, dtype=object)
    causes.fill(())
    never, codes = np.zeros(count, dtype=bool), np.full(count, NO_MARK, dtype=np.int16)
    return (
        np.zeros(count, np.int8),
        np.full(count, np.nan),
        np.zeros(count, np.int16),
        causes,
        never,
        never,
        codes,
    )


def _batch(program: Program, base: Batch, axes: Sequence[Varied], picks: Sequence[Indices]) -> Batch:
    """Every load case of the first combination, then of the second, and so on."""
    batch = base.take(np.tile(np.arange(base.size), len(picks[0])))
    columns = dict(batch.columns)
    for axis, pick in zip(axes, picks, strict=True):
        name, rows = axis.variable.name, axis.variable.rows
        values = np.repeat(axis.array(program)[pick], base.size)
        if not rows:
            columns[name] = InputColumn(values)
            continue
        offsets = batch.offsets_of(rows)
        if np.diff(offsets).min() <= (axis.row or 0):
            raise error(
                f"The design has no row of `{rows}` for `{axis.name}`.",
                f"`{axis.name}` に当たる `{rows}` の行が設計にありません。",
                axis.place,
                Text(
                    "Rows count from 1, and every load case needs the row.",
                    "行は 1 から数えます。すべての荷重ケースにその行が必要です。",
                ),
            )
        everywhere = np.repeat(values, np.diff(offsets))
        if axis.row is None:
            columns[name] = InputColumn(everywhere)
        else:
            changed = np.zeros(len(everywhere), dtype=bool)
            changed[offsets[:-1] + axis.row] = True
            old = columns.get(name, InputColumn(everywhere, ~changed))
            absent = None if old.absent is None else old.absent & ~changed
            columns[name] = InputColumn(np.where(changed, everywhere, old.values), absent)
    return replace(batch, columns=columns, cases_per_design=base.size)


class _Block:
    def __init__(self, program: Program, base: Batch, batch: Batch) -> None:
        self._program, self._base = program, base
        self._evaluator = Evaluator(program, batch)
        self._decisions = Decisions(self._evaluator)
        self._count = batch.size // base.size

    def findings(self, objectives: Sequence[Objective]) -> tuple[dict[str, tuple[Any, ...]], Floats]:
        checks = self._program.signable
        by_check = {name: self._check(checks[name]) for name in self._decisions.outcomes}
        values = np.array([self._objective(objective) for objective in objectives]).reshape(-1, self._count)
        return by_check, values.T

    def _by_case(self, values: Any) -> Any:
        """A row per combination and a column per load case."""
        return np.broadcast_to(values, self._evaluator.batch.size).reshape(self._count, self._base.size)

    def _causes(self, faults: Any) -> Any:
        distinct, positions = np.unique(faults, return_inverse=True)
        found = np.empty(len(distinct), dtype=object)
        for index, fault in enumerate(distinct.tolist()):
            found[index] = self._evaluator.book.causes(fault)
        return found[positions]

    def _check(self, check: Check) -> tuple[Any, ...]:
        outcome, base, each = self._decisions.outcomes[check.name], self._base, np.arange(self._count)
        verdicts, ratios, faults = map(self._by_case, (outcome.verdicts, outcome.ratios, outcome.faults))
        unmet = (verdicts == Verdict.REVIEW) & clean_mask(faults) & (check.formula is not None)
        marks = self._marks(check, verdicts)
        signed = self._by_case(self._decisions.checks[check.name])
        closed, verdicts = signed != verdicts, signed
        worst = verdicts.max(axis=1, keepdims=True)
        lowest = np.finfo(float).min
        case = np.where(verdicts == worst, np.nan_to_num(ratios, nan=lowest), -np.inf).argmax(axis=1)
        open_faults = np.where(closed, 0, faults).ravel()
        gathered = self._evaluator.book.gather(open_faults, np.repeat(each, base.size), self._count)
        return (
            worst[:, 0],
            ratios[each, case],
            case.astype(np.int16),
            self._causes(np.broadcast_to(gathered, self._count)),
            unmet.any(axis=1),
            (~clean_mask(faults)).any(axis=1),
            marks,
        )

    def _marks(self, check: Check, verdicts: Any) -> Any:
        grades = grades_of(self._program, check)
        if grades is None:
            return np.full(self._count, NO_MARK, dtype=np.int16)
        assert isinstance(check.formula, Membership)
        found = self._evaluator.evaluate(check.formula.operand, self._evaluator.frame())
        codes, faults = map(self._by_case, found)
        known = clean_mask(faults) & np.isin(verdicts, (Verdict.OK, Verdict.REVIEW, Verdict.NG))
        codes = np.where(known, codes, NO_MARK).astype(np.int16)
        badness = np.where(known, grades[codes] @ (len(grades), 1), -1)
        return codes[np.arange(self._count), badness.argmax(axis=1)]

    def _objective(self, objective: Objective) -> Floats:
        """Its least favourable value among the load cases for which it is defined."""
        column = self._evaluator.variable(objective.variable.name)
        values, faults = self._by_case(column.numbers()), self._by_case(column.faults)
        book = self._evaluator.book
        failed = [fault for fault in np.unique(faults).tolist() if not _only_inapplicable(book.causes(fault))]
        worst = np.where(clean_mask(faults), objective.sign * values, -np.inf).max(axis=1)
        return np.where(np.isin(faults, failed).any(axis=1) | np.isinf(worst), np.nan, objective.sign * worst)


def _only_inapplicable(causes: tuple[Cause, ...]) -> bool:
    return all(cause.inapplicable for cause in causes)
