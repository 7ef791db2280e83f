"""The inputs that an audit is asking for."""

from collections.abc import Mapping

import numpy as np

from kuicheck.engine.evaluation.checks import Outcome
from kuicheck.engine.evaluation.evaluator import Evaluator
from kuicheck.engine.program.nodes import IsGiven


def wanted_inputs(evaluator: Evaluator, outcomes: Mapping[str, Outcome]) -> set[tuple[str, int | None]]:
    """Each that a check lacks, with its row's number if it has one.

    A column whose absence may have raised a doubt is wanted in every row, since a doubt does not say which.
    """
    faults = {fault for outcome in outcomes.values() for fault in np.unique(outcome.faults).tolist()}
    causes = (cause for fault in faults for cause in evaluator.book.causes(fault) if cause.input)
    wanted = {(cause.input, None if cause.row is None else cause.row + 1) for cause in causes}
    for doubt in filter(None, map(evaluator.program.doubts.get, outcomes)):
        nodes = (node for formula in doubt.formulas() for node in formula.walk())
        wanted |= {(node.name, None) for node in nodes if isinstance(node, IsGiven) and "." in node.name}
    return wanted
