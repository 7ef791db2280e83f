"""Where a doubt is raised. It is silent wherever it holds or cannot be worked out."""

from typing import Any

import numpy as np

from kuicheck.engine.evaluation import causes, guards, logic
from kuicheck.engine.evaluation.checks import NO_RATIO, Outcome
from kuicheck.engine.evaluation.evaluator import Evaluator
from kuicheck.engine.evaluation.faults import Faults, clean_mask, is_clean, where
from kuicheck.engine.evaluation.masks import anywhere, both, selected
from kuicheck.engine.program.compiled import Doubt
from kuicheck.engine.verdicts import Verdict


def raised(evaluator: Evaluator, doubt: Doubt) -> Outcome | None:
    """None if no case raises it. Its faults are the reasons for raising it."""
    book, batch, frame = evaluator.book, evaluator.batch, evaluator.frame(doubt.rows)
    applies = logic.holds(guards.applies(evaluator, doubt.when, frame))
    if not (frame.size and anywhere(applies)):
        return None
    if batch.problems:
        applies = both(applies, ~batch.spoilt[frame.indices()])
    reasons: Faults = 0
    for part in doubt.parts:
        if anywhere(broken := both(applies, logic.fails(evaluator.evaluate(part.expr, frame)))):
            reasons = book.union(reasons, where(broken, book.of(causes.doubted(doubt, part.reason))))
    if is_clean(reasons):
        return None

    def outcome(faults: Faults, by_row: Outcome | None = None) -> Outcome:
        verdicts: Any = selected(clean_mask(faults), np.int8(Verdict.NOT_APPLICABLE), book.verdicts(faults))
        return Outcome(verdicts, NO_RATIO, faults, by_row)

    if not doubt.rows:
        return outcome(reasons)
    return outcome(book.gather(reasons, frame.indices(), batch.size), outcome(reasons))
