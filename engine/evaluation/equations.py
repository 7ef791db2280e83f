"""A value defined in terms of itself, found by bisection."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from kuicheck.engine.evaluation.faults import Cause, Column, clean_mask, is_everywhere, where
from kuicheck.engine.evaluation.frames import Frame
from kuicheck.engine.program.compiled import Program, Variable
from kuicheck.engine.program.japanese import quoted_label, spelt
from kuicheck.engine.verdicts import Verdict
from kuicheck.parser.text import Text

if TYPE_CHECKING:
    from kuicheck.engine.evaluation.evaluator import Evaluator

Pair = tuple[Any, Any]
HALVINGS = 56
"""A fixed count, so that a case's result does not depend on the others in its batch."""
_SHORT = 4096
RESIDUAL = 1e-9
SCAN_STEPS = 24
"""The range is searched for further roots in this many steps."""


def solve(evaluator: Evaluator, variable: Variable, frame: Frame) -> Column:
    """Trials that cannot be evaluated, such as a depth below the last layer, count as beyond the root."""
    assert variable.solve is not None
    book = evaluator.book
    start, end = (evaluator.evaluate(bound, frame) for bound in variable.solve)
    bounds = book.union(start.faults, end.faults)
    low, high = (frame.full(bound.values).astype(float) for bound in (start, end))
    low_sign, low_trial = _trial(evaluator, variable, frame, low)
    high_sign, high_trial = _trial(evaluator, variable, frame, high)
    blind = (low_sign == 0) & (high_sign == 0)
    at_ends = book.union(bounds, where(blind, book.common_or_union(low_trial.faults, high_trial.faults)))
    if is_everywhere(at_ends):
        return Column(np.False_, at_ends)
    root, beyond, solved = _bisect(evaluator, variable, frame, (low, high), (low_sign, high_sign), low_trial)
    faults = where(~solved, _trial(evaluator, variable, frame, beyond)[1].faults) if not solved.all() else 0
    several = _has_several(evaluator, variable, frame, low, high)
    faults = where(several, book.of(_not_one_solution(evaluator.program, variable, several=True)), faults)
    faults = book.add(
        where(clean_mask(at_ends), faults, at_ends),
        ~solved,
        lambda: _not_one_solution(evaluator.program, variable),
    )
    return Column(root, faults)


def _bisect(
    evaluator: Evaluator, variable: Variable, frame: Frame, ends: Pair, signs: Pair, at_low: Column
) -> tuple[Any, Any, Any]:
    """The root, a point just past it, and whether it is one."""
    (low, high), (low_sign, high_sign) = ends, signs
    root: Any
    start, scale, low_is_known = low, np.maximum(np.abs(low), np.abs(high)), low_sign != 0
    with np.errstate(all="ignore"):
        ahead, each = _halvings_at_once(evaluator, variable, frame), np.arange(frame.size)
        tried = _trying(evaluator, variable, frame, 2**ahead - 1)
        for _ in range(HALVINGS // ahead):
            points = _halved(low, high, ahead)
            sign, first = tried(points[1:-1])[0], np.zeros(frame.size, dtype=np.intp)
            on_low_side = np.where(low_is_known, sign == low_sign, sign != high_sign)
            for level in reversed(range(ahead)):
                first += on_low_side[first + 2**level - 1, each] * 2**level
            low, high = points[first, each], points[first + 1, each]
        root, beyond = np.where(low_is_known, low, high), np.where(low_is_known, high, low)
        # A root on the lower bound has no change of sign to close in on.
        root = np.where(low_is_known & (at_low.values == start), start, root)
        _, at_root = _trial(evaluator, variable, frame, root)
        return (
            root,
            beyond,
            np.abs(at_root.numbers() - root) <= RESIDUAL * np.maximum(np.abs(root), 1e-6 * scale),
        )


def _halved(low: Any, high: Any, times: int) -> Any:
    """The ends, and between them every point that so many halvings could come to."""
    points = np.empty((2**times + 1, len(low)))
    points[0], points[-1] = low, high
    for step in (2**level for level in range(times, 0, -1)):
        left, right = points[:-1:step], points[step::step]
        points[step // 2 :: step] = np.where(
            (left > 0) & (right > 0), np.sqrt(left * right), (left + right) / 2
        )
    return points


def _halvings_at_once(evaluator: Evaluator, variable: Variable, frame: Frame) -> int:
    """On short arrays a trial costs the same for one guess as for a hundred, unless it runs an analysis."""
    if variable.loop & evaluator.program.analyses.keys():
        return 1
    size = max([evaluator.batch.size, *(int(offsets[-1]) for offsets in evaluator.batch.offsets.values())])
    return next((count for count in (7, 4, 2) if size << count <= _SHORT), 1)


def _trying(evaluator: Evaluator, variable: Variable, frame: Frame, count: int) -> Callable[[Any], Pair]:
    """From `count` rows of guesses to the signs and the values of their trials."""
    if count > 1:
        from kuicheck.engine.evaluation.copies import Copies

        evaluator = Copies(evaluator, count, variable.loop | {variable.name})
        frame = evaluator.frame(variable.rows)

    def tried(points: Any) -> Pair:
        sign, column = _trial(evaluator, variable, frame, points.ravel())
        return sign.reshape(points.shape), frame.full(column.values).reshape(points.shape)

    return tried


def _has_several(evaluator: Evaluator, variable: Variable, frame: Frame, low: Any, high: Any) -> Any:
    """A change of sign may also be a jump or a pole, so where there are several each is closed in on."""
    shares, each = np.linspace(0, 1, SCAN_STEPS + 1)[:, np.newaxis], np.arange(frame.size)
    with np.errstate(all="ignore"):
        points: Any = np.where(
            (low > 0) & (high > 0), low * (high / low) ** shares, low + (high - low) * shares
        )
    rounds = 1 if _halvings_at_once(evaluator, variable, frame) > 2 else len(points)
    tried = _trying(evaluator, variable, frame, len(points) // rounds)
    sign, found = map(np.concatenate, zip(*map(tried, np.split(points, rounds)), strict=True))
    signs = np.where(found == points, 2, sign) * (sign != 0)
    crossings = signs[:-1] * signs[1:] == -1
    roots: Any = (signs == 2).sum(axis=0)
    crossings &= roots + crossings.sum(axis=0) > 1
    while crossings.any():
        step = crossings.argmax(axis=0)
        ends, sides = ((part[step, each], part[step + 1, each]) for part in (points, signs))
        roots += crossings[step, each] & _bisect(evaluator, variable, frame, ends, sides, Column(np.nan))[2]
        crossings[step, each] = False
        crossings &= roots < 2
    return roots > 1


def _trial(evaluator: Evaluator, variable: Variable, frame: Frame, guess: Any) -> tuple[Any, Column]:
    """Whether the formula gives more (1) or less (-1) than the guess, or nothing (0)."""
    assert variable.formula is not None
    touched = (variable.name, *variable.loop)
    kept = {name: evaluator.computed.pop(name) for name in touched if name in evaluator.computed}
    evaluator.computed[variable.name] = Column(guess)
    evaluator.trials += 1
    column = evaluator.evaluate(variable.formula, frame)
    evaluator.trials -= 1
    for name in touched:
        evaluator.computed.pop(name, None)
    evaluator.computed |= kept
    return np.where(clean_mask(column.faults), np.where(column.values > guess, 1, -1), 0), column


def _not_one_solution(program: Program, variable: Variable, several: bool = False) -> Cause:
    assert variable.solve is not None
    low, high = (bound.written for bound in variable.solve)
    ends = " から ".join(spelt(bound, program) for bound in variable.solve)
    count = (
        Text("more than one solution", "解が複数あります")
        if several
        else Text("no solution", "解がありません")
    )
    return Cause(
        Verdict.INVALID,
        Text(
            f"the equation for `{variable.name}` has {count.en} between {low} and {high}",
            f"{quoted_label(variable.item)}の方程式は {ends} の間に{count.ja}",
        ),
    )
