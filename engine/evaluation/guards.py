"""`when`, `valid` and `require`."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

import numpy as np

from kuicheck.engine.evaluation import causes
from kuicheck.engine.evaluation.faults import Cause, Column, Faults, clean_mask, is_clean, where
from kuicheck.engine.evaluation.frames import Frame
from kuicheck.engine.evaluation.logic import fails, joined
from kuicheck.engine.evaluation.masks import anywhere, everywhere
from kuicheck.engine.program.compiled import Program, Rule
from kuicheck.parser.language.statements import Condition
from kuicheck.parser.language.syntax import Expr

if TYPE_CHECKING:
    from kuicheck.engine.evaluation.evaluator import Evaluator


def applies(evaluator: Evaluator, when: Iterable[Expr], frame: Frame) -> Column:
    return joined(evaluator.book, "and", (evaluator.condition(condition, frame) for condition in when))


def violations(
    evaluator: Evaluator,
    conditions: Iterable[Condition],
    frame: Frame,
    cause: Callable[[Program, Condition], Cause],
) -> Faults:
    total: Faults = 0
    for condition in conditions:
        values, faults = evaluator.evaluate(condition.expr, frame)
        broken = fails(Column(values, faults))
        total = evaluator.book.union(
            total,
            where(broken, evaluator.book.of(cause(evaluator.program, condition)), faults)
            if anywhere(broken)
            else faults,
        )
    return total


def within_range(evaluator: Evaluator, rule: Rule, frame: Frame, column: Column) -> Column:
    """Outside its range a formula may fail in any way, and the range is what the reader must be told."""
    outside = violations(evaluator, rule.valid, frame, causes.outside_range)
    if is_clean(outside):
        return column
    book = evaluator.book
    return Column(
        column.values,
        where(clean_mask(outside), column.faults, book.union(outside, book.only_missing(column.faults))),
    )


def where_applicable(evaluator: Evaluator, rule: Rule, frame: Frame, compute: Callable[[], Column]) -> Column:
    if not rule.when:
        return compute()
    book, applicable = evaluator.book, applies(evaluator, rule.when, frame)
    excluded = fails(applicable)
    if everywhere(excluded):
        return Column(np.False_, book.of(causes.inapplicable(evaluator.program, rule)))
    values, faults = compute()
    faults = undecided(evaluator, applicable, faults)
    return Column(
        values,
        where(excluded, book.of(causes.inapplicable(evaluator.program, rule)), faults)
        if anywhere(excluded)
        else faults,
    )


def undecided(evaluator: Evaluator, applicable: Column, faults: Faults) -> Faults:
    """Where it is not known whether a rule applies, only the inputs that it lacks are worth telling."""
    if is_clean(applicable.faults):
        return faults
    book = evaluator.book
    return where(
        clean_mask(applicable.faults), faults, book.union(applicable.faults, book.only_missing(faults))
    )
