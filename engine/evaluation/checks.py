"""A check's verdict and ratio for every case of a batch."""

import functools
import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np

from kuicheck.engine.evaluation import causes, guards, logic
from kuicheck.engine.evaluation.evaluator import Evaluator
from kuicheck.engine.evaluation.faults import Column, Faults, clean_mask, is_clean, is_nowhere_clean, where
from kuicheck.engine.evaluation.frames import Frame
from kuicheck.engine.evaluation.masks import anywhere, both, everywhere, selected
from kuicheck.engine.program.compiled import Check
from kuicheck.engine.program.nodes import Compared, free_rows
from kuicheck.engine.verdicts import Verdict
from kuicheck.parser.language.syntax import Conditional, Expr, Logic

NO_RATIO = np.float64("nan")


@dataclass(frozen=True)
class Outcome:
    """Each member is an array over positions, or a scalar that holds for all. Sign-offs come later."""

    verdicts: Any
    ratios: Any
    faults: Faults
    by_row: "Outcome | None" = None
    """For a check on each row of a child table; a case then has the worst of its rows."""


def outcome_of(evaluator: Evaluator, check: Check) -> Outcome:
    outcome = _at(evaluator, check, evaluator.frame(check.rows))
    if check.rows:
        outcome = _worst_row(evaluator, check, outcome)
    if not evaluator.batch.problems:
        return outcome
    spoilt = evaluator.batch.spoilt
    verdicts = selected(spoilt, np.int8(Verdict.INVALID), outcome.verdicts)
    return Outcome(verdicts, _only_where(~spoilt, outcome.ratios), outcome.faults, outcome.by_row)


def _at(evaluator: Evaluator, check: Check, frame: Frame) -> Outcome:
    book, applicable = evaluator.book, guards.applies(evaluator, check.when, frame)
    excluded = logic.fails(applicable)
    if everywhere(excluded):
        return Outcome(np.int8(Verdict.NOT_APPLICABLE), NO_RATIO, 0)
    truth, ratios = (
        requirement(evaluator, check.formula, frame) if check.formula else (Column(np.False_), NO_RATIO)
    )
    faults = book.union(truth.faults, *(evaluator.evaluate(need, frame).faults for need in check.needs))
    faults = guards.within_range(evaluator, check, frame, Column(truth.values, faults)).faults
    faults = guards.undecided(evaluator, applicable, faults)
    if is_nowhere_clean(faults):
        verdicts, ratios = book.verdicts(faults), NO_RATIO
    else:
        failure = Verdict.REVIEW if check.formula is None or check.item.modifiers.otherwise else Verdict.NG
        verdicts = np.int8(failure) - np.asarray(truth.values, dtype=bool).view(np.int8) * np.int8(
            failure - Verdict.OK
        )
        if not is_clean(faults):
            clean = clean_mask(faults)
            verdicts, ratios = selected(clean, verdicts, book.verdicts(faults)), _only_where(clean, ratios)
    if anywhere(excluded):
        verdicts = selected(excluded, np.int8(Verdict.NOT_APPLICABLE), verdicts)
        ratios, faults = _only_where(~excluded, ratios), where(excluded, 0, faults)
    return Outcome(verdicts, ratios, faults)


def _only_where(mask: Any, ratios: Any) -> Any:
    """Changes an array in place: every array of ratios is made by `pair` for one check alone."""
    if everywhere(mask) or ratios is NO_RATIO:
        return ratios
    if not (np.ndim(ratios) and np.ndim(mask)):
        return np.where(mask, ratios, NO_RATIO) if anywhere(mask) else NO_RATIO
    ratios[np.flatnonzero(~mask)] = NO_RATIO
    return ratios


def _worst_row(evaluator: Evaluator, check: Check, by_row: Outcome) -> Outcome:
    book, cases, rows = evaluator.book, evaluator.frame(), evaluator.frame(check.rows)
    verdicts, ratios = np.zeros(cases.size, dtype=np.int8), np.full(cases.size, NO_RATIO)
    np.maximum.at(verdicts, rows.indices(), rows.full(by_row.verdicts))
    np.fmax.at(ratios, rows.indices(), rows.full(by_row.ratios))
    # With no rows nothing has been checked, unless the case as a whole is exempt.
    applicable = guards.applies(evaluator, [part for part in check.when if not free_rows(part)], cases)
    unchecked = (np.diff(evaluator.batch.offsets_of(check.rows)) == 0) & ~logic.fails(applicable)
    no_rows = book.union(
        applicable.faults, book.of(causes.missing(evaluator.program.child_tables[check.rows]))
    )
    faults = where(unchecked, no_rows, book.gather(by_row.faults, rows.indices(), cases.size))
    verdicts = np.where(unchecked, book.verdicts(faults), verdicts)
    ratios = np.where(clean_mask(faults) | (verdicts == Verdict.NG), ratios, NO_RATIO)
    return Outcome(verdicts, ratios, faults, by_row)


def requirement(evaluator: Evaluator, node: Expr, frame: Frame) -> tuple[Column, Any]:
    """Whether it holds, and demand over limit: above 1 it fails. NaN where no ratio means anything."""
    book = evaluator.book
    if isinstance(node, Compared):
        sides = itertools.pairwise([evaluator.evaluate(operand, frame) for operand in node.operands])
        parts = [
            pair(evaluator, a, operator, b) for (a, b), operator in zip(sides, node.operators, strict=True)
        ]
        return parts[0] if len(parts) == 1 else _joined(evaluator, "and", parts)
    if isinstance(node, Logic):
        return _joined(
            evaluator, node.operator, [requirement(evaluator, part, frame) for part in node.operands]
        )
    if isinstance(node, Conditional):
        condition = evaluator.evaluate(node.condition, frame)
        if everywhere(logic.holds(condition)) or everywhere(logic.fails(condition)):
            return requirement(
                evaluator, node.then if everywhere(logic.holds(condition)) else node.otherwise, frame
            )
        then, otherwise = (requirement(evaluator, branch, frame) for branch in (node.then, node.otherwise))
        ratios = np.where(
            logic.holds(condition), then[1], np.where(logic.fails(condition), otherwise[1], NO_RATIO)
        )
        return logic.chosen(book, condition, then[0], otherwise[0]), ratios
    return evaluator.evaluate(node, frame), NO_RATIO


def pair(evaluator: Evaluator, left: Column, operator: str, right: Column) -> tuple[Column, Any]:
    truth = logic.compared(evaluator.book, left, operator, right)
    if operator in ("==", "!=") or is_nowhere_clean(truth.faults):
        return truth, NO_RATIO
    demand, limit = (side.numbers() for side in ((left, right) if "<" in operator else (right, left)))
    with np.errstate(all="ignore"):
        ratios = demand / limit
    meaningful = limit > 0 if is_clean(truth.faults) else both(limit > 0, clean_mask(truth.faults))
    return truth, _only_where(meaningful, ratios)


def _joined(evaluator: Evaluator, operator: str, parts: list[tuple[Column, Any]]) -> tuple[Column, Any]:
    truth = logic.joined(evaluator.book, operator, (part for part, _ in parts))
    # Only a part that agrees with the outcome may lend it a ratio, or a failure could show 0.5.
    agreeing = [
        _only_where(np.asarray(part.values, dtype=bool) == truth.values, ratios)
        for part, ratios in parts
        if ratios is not NO_RATIO
    ]
    return truth, functools.reduce(np.fmax if operator == "and" else np.fmin, agreeing or [NO_RATIO])
