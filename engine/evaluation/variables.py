"""Inputs, values and a pack's functions."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from kuicheck.engine.evaluation import causes, guards
from kuicheck.engine.evaluation.equations import solve
from kuicheck.engine.evaluation.faults import Column, Faults, clean_mask, overriding, where
from kuicheck.engine.evaluation.frames import Frame
from kuicheck.engine.evaluation.logic import merged
from kuicheck.engine.evaluation.masks import anywhere, everywhere
from kuicheck.engine.program.compiled import Variable
from kuicheck.engine.program.kinds import DTYPES
from kuicheck.engine.program.nodes import ALL_CASES, FunctionCall, IsGiven
from kuicheck.engine.verdicts import Verdict

if TYPE_CHECKING:
    from kuicheck.engine.evaluation.evaluator import Evaluator


def compute(evaluator: Evaluator, variable: Variable) -> Column:
    frame, given = evaluator.frame(variable.rows), evaluator.batch.columns.get(variable.name)
    if given is None:
        column = _not_given(evaluator, variable, frame)
    else:
        column = Column(
            given.values, evaluator.book.add(0, given.bad, lambda: causes.unreadable(variable.item))
        )
        if given.absent is not None and anywhere(given.absent):
            fallback = _not_given(evaluator, variable, frame)
            column = Column(
                merged(given.absent, fallback, column), where(given.absent, fallback.faults, column.faults)
            )
    column = Column(np.asarray(column.values, dtype=DTYPES[variable.kind.tag]), column.faults)
    if not (variable.require or (variable.is_input and variable.valid)):
        return column
    own = frame.with_local(variable.name, column)
    faults = guards.violations(evaluator, variable.require, own, causes.inconsistent)
    if variable.is_input:
        faults = evaluator.book.union(
            faults, guards.violations(evaluator, variable.valid, own, causes.outside_range)
        )
    return Column(column.values, overriding(column.faults, faults))


def _not_given(evaluator: Evaluator, variable: Variable, frame: Frame) -> Column:
    if not variable.is_input:
        return guards.where_applicable(
            evaluator, variable, frame, lambda: _computed(evaluator, variable, frame)
        )
    if variable.formula is None:
        return Column(np.False_, _missing(evaluator, variable, frame))
    values, faults = evaluator.evaluate(variable.formula, frame)
    # A default that cannot be found leaves the input to be given.
    stands = clean_mask(faults) | (evaluator.book.verdicts(faults) == Verdict.INVALID)
    return Column(
        values, faults if everywhere(stands) else where(stands, faults, _missing(evaluator, variable, frame))
    )


def unguarded(evaluator: Evaluator, variable: Variable) -> Column:
    """What a value's formula gives, before any condition on it."""
    assert variable.formula is not None
    frame = evaluator.frame(variable.rows)
    return (
        solve(evaluator, variable, frame) if variable.solve else evaluator.evaluate(variable.formula, frame)
    )


def _computed(evaluator: Evaluator, variable: Variable, frame: Frame) -> Column:
    column = unguarded(evaluator, variable)
    return guards.within_range(evaluator, variable, frame.with_local(variable.name, column), column)


def _missing(evaluator: Evaluator, variable: Variable, frame: Frame) -> Faults:
    if not variable.rows or not frame.size:
        return evaluator.book.of(causes.missing(variable.item))
    rows = np.arange(frame.size) - evaluator.batch.offsets_of(variable.rows)[frame.indices()]
    by_row = [evaluator.book.of(causes.missing(variable.item, row)) for row in range(rows.max() + 1)]
    return np.array(by_row, dtype=np.int32)[rows]


def is_given(evaluator: Evaluator, node: IsGiven, frame: Frame) -> Column:
    if node.name == ALL_CASES and node.name not in evaluator.program.variables:
        return Column(np.bool_(not evaluator.batch.is_table))
    if node.name in evaluator.program.child_tables:
        return Column(np.diff(evaluator.batch.offsets_of(node.name)) > 0).take(frame.positions[""])
    return Column(evaluator.batch.given(node.name)).take(frame.positions[node.name.rpartition(".")[0]])


def called_frame(evaluator: Evaluator, node: FunctionCall, frame: Frame) -> Frame:
    parameters = evaluator.program.functions[node.function].parameters
    arguments = (evaluator.evaluate(argument, frame) for argument in node.arguments)
    return Frame(
        frame.size, frame.positions, {p.name: value for p, value in zip(parameters, arguments, strict=True)}
    )


def call(evaluator: Evaluator, node: FunctionCall, frame: Frame) -> Column:
    function, inner = evaluator.program.functions[node.function], called_frame(evaluator, node, frame)
    return guards.within_range(evaluator, function, inner, evaluator.evaluate(function.formula, inner))
