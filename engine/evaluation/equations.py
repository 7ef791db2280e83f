"""A value defined in terms of itself, found by bisection."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from kuicheck.engine.evaluation.faults import Cause, Column, clean_mask, is_everywhere, where
from kuicheck.engine.evaluation.frames import Frame
from kuicheck.engine.program.compiled import Variable
from kuicheck.engine.verdicts import Verdict
from kuicheck.parser.text import Text

if TYPE_CHECKING:
    from kuicheck.engine.evaluation.evaluator import Evaluator

HALVINGS = 56
"""A fixed count, so that a case's result does not depend on the others in its batch."""
RESIDUAL = 1e-9


def solve(evaluator: Evaluator, variable: Variable, frame: Frame) -> Column:
    """Trials that cannot be evaluated, such as a depth below the last layer, count as beyond the root."""
    assert variable.solve is not None
    book = evaluator.book
    start, end = (evaluator.evaluate(bound, frame) for bound in variable.solve)
    bounds = book.union(start.faults, end.faults)
    low, high = (frame.full(bound.values).astype(float) for bound in (start, end))
    scale = np.maximum(np.abs(low), np.abs(high))
    low_sign, low_trial = _trial(evaluator, variable, frame, low)
    high_sign, high_trial = _trial(evaluator, variable, frame, high)
    blind = (low_sign == 0) & (high_sign == 0)
    at_ends = book.union(bounds, where(blind, book.common_or_union(low_trial.faults, high_trial.faults)))
    if is_everywhere(at_ends):
        return Column(np.False_, at_ends)
    low_is_known = low_sign != 0
    with np.errstate(all="ignore"):
        for _ in range(HALVINGS):
            middle = np.where((low > 0) & (high > 0), np.sqrt(low * high), (low + high) / 2)
            sign, _ = _trial(evaluator, variable, frame, middle)
            on_low_side = np.where(low_is_known, sign == low_sign, sign != high_sign)
            low, high = np.where(on_low_side, middle, low), np.where(on_low_side, high, middle)
        root, beyond = np.where(low_is_known, low, high), np.where(low_is_known, high, low)
        # A root on the lower bound has no change of sign to close in on.
        root = np.where(low_is_known & (low_trial.values == start.values), start.values, root)
        _, at_root = _trial(evaluator, variable, frame, root)
        unsolved = ~(np.abs(at_root.numbers() - root) <= RESIDUAL * np.maximum(np.abs(root), 1e-6 * scale))
    faults = where(unsolved, _trial(evaluator, variable, frame, beyond)[1].faults)
    faults = book.add(where(clean_mask(at_ends), faults, at_ends), unsolved, lambda: _no_solution(variable))
    return Column(root, faults)


def _trial(evaluator: Evaluator, variable: Variable, frame: Frame, guess: Any) -> tuple[Any, Column]:
    """Whether the formula gives more (1) or less (-1) than the guess, or nothing (0)."""
    assert variable.formula is not None
    touched = (variable.name, *variable.loop)
    kept = {name: evaluator.computed.pop(name) for name in touched if name in evaluator.computed}
    evaluator.computed[variable.name] = Column(guess)
    column = evaluator.evaluate(variable.formula, frame)
    for name in touched:
        evaluator.computed.pop(name, None)
    evaluator.computed |= kept
    return np.where(clean_mask(column.faults), np.where(column.values > guess, 1, -1), 0), column


def _no_solution(variable: Variable) -> Cause:
    assert variable.solve is not None
    low, high = (bound.written for bound in variable.solve)
    return Cause(
        Verdict.INVALID,
        Text(
            f"the equation for `{variable.name}` has no solution between {low} and {high}",
            f"`{variable.name}` の方程式は {low} から {high} の間に解がありません",
        ),
    )
