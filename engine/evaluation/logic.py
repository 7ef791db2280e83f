"""Conditions, which may be unknown. What cannot change the outcome passes on none of its faults."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from kuicheck.engine.evaluation import causes
from kuicheck.engine.evaluation.faults import (
    Column,
    FaultBook,
    Faults,
    clean_mask,
    is_clean,
    is_everywhere,
    is_nowhere_clean,
    where,
)
from kuicheck.engine.evaluation.frames import Frame
from kuicheck.engine.evaluation.masks import both, either, everywhere
from kuicheck.engine.program.builtins import compare
from kuicheck.engine.program.compiled import Program, per_program
from kuicheck.parser.language.syntax import Comparison, Conditional, Expr, Logic, Membership, Not

if TYPE_CHECKING:
    from kuicheck.engine.evaluation.evaluator import Evaluator


def holds(column: Column) -> Any:
    return _known(_truth(column), column.faults)


def fails(column: Column) -> Any:
    return _known(~_truth(column), column.faults)


def _known(truth: Any, faults: Faults) -> Any:
    if is_clean(faults):
        return truth
    if not (truth.ndim or truth) or is_nowhere_clean(faults):
        return np.False_
    return both(truth, clean_mask(faults))


def _truth(column: Column) -> Any:
    return column.values if type(column.values) is np.bool_ else np.asarray(column.values, dtype=bool)


def joined(book: FaultBook, operator: str, columns: Iterable[Column]) -> Column:
    """Takes columns only until every position is decided."""
    decides = fails if operator == "and" else holds
    decided: Any = np.False_
    faults: Faults = 0
    for column in columns:
        decided = either(decided, decides(column))
        if decided.size and everywhere(decided):
            return Column(np.bool_(operator == "or"))
        faults = book.union(faults, column.faults)
    return Column(~decided if operator == "and" else decided, where(decided, 0, faults))


def compared(book: FaultBook, left: Column, operator: str, right: Column) -> Column:
    faults = book.union(left.faults, right.faults)
    if is_nowhere_clean(faults):
        return Column(np.False_, faults)
    with np.errstate(all="ignore"):
        return Column(compare(left.numbers(), operator, right.numbers()), faults)


def comparison(evaluator: Evaluator, node: Comparison, frame: Frame) -> Column:
    sides = itertools.pairwise([evaluator.evaluate(operand, frame) for operand in node.operands])
    pairs = [
        compared(evaluator.book, a, operator, b)
        for (a, b), operator in zip(sides, node.operators, strict=True)
    ]
    return pairs[0] if len(pairs) == 1 else joined(evaluator.book, "and", pairs)


def membership(evaluator: Evaluator, node: Membership, frame: Frame) -> Column:
    codes, faults = evaluator.evaluate(node.operand, frame)
    if is_everywhere(faults):
        return Column(np.False_, faults)
    members, doubtful = codes_among(evaluator.program, *[option.name for option in node.options])
    inside: Any = np.False_
    for code in members:
        inside = either(inside, codes == code)
    for code in doubtful:
        faults = evaluator.book.add(faults, codes == code, causes.uncertain)
    return Column(~inside if node.negated else inside, faults)


@per_program
def codes_among(program: Program, *options: str) -> tuple[list[int], list[int]]:
    """The codes that are surely one of these options, and those of illegible cells that may be."""
    candidates = {code: set(option.split("|")) for option, code in program.codes.items()}
    possible = [code for code, own in candidates.items() if not own.isdisjoint(options)]
    sure = [code for code in possible if candidates[code].issubset(options)]
    return sure, [code for code in possible if code not in sure]


def logic(evaluator: Evaluator, node: Logic, frame: Frame) -> Column:
    return joined(
        evaluator.book, node.operator, (evaluator.condition(operand, frame) for operand in node.operands)
    )


def inversion(evaluator: Evaluator, node: Not, frame: Frame) -> Column:
    operand = evaluator.evaluate(node.operand, frame)
    return Column(~_truth(operand), operand.faults)


def conditional(evaluator: Evaluator, node: Conditional, frame: Frame) -> Column:
    condition = evaluator.condition(node.condition, frame)
    if everywhere(holds(condition)):
        return evaluator.evaluate(node.then, frame)
    if everywhere(fails(condition)):
        return evaluator.evaluate(node.otherwise, frame)
    return chosen(
        evaluator.book,
        condition,
        evaluator.evaluate(node.then, frame),
        evaluator.evaluate(node.otherwise, frame),
    )


def chosen(book: FaultBook, condition: Column, then: Column, otherwise: Column) -> Column:
    truth = _truth(condition)
    faults = where(truth, then.faults, otherwise.faults)
    if not is_clean(condition.faults):
        undecided = book.union(condition.faults, book.missing_in_both(then.faults, otherwise.faults))
        faults = where(clean_mask(condition.faults), faults, undecided)
    return Column(merged(truth, then, otherwise), faults)


def merged(mask: Any, first: Column, second: Column) -> Any:
    # A column that is faulty throughout holds a stand-in, which must not decide the result's type.
    if is_everywhere(first.faults) or is_everywhere(second.faults):
        return second.values if is_everywhere(first.faults) else first.values
    return np.where(mask, first.values, second.values)


def undefined(evaluator: Evaluator, node: Expr, frame: Frame) -> Column:
    return Column(np.False_, evaluator.book.of(causes.no_rule(node)))
