"""The inputs that an audit is asking for."""

from collections.abc import Mapping

import numpy as np

from kuicheck.engine.evaluation.checks import Outcome
from kuicheck.engine.evaluation.evaluator import Evaluator
from kuicheck.engine.program.nodes import IsGiven


def wanted_inputs(evaluator: Evaluator, outcomes: Mapping[str, Outcome]) -> set[str]:
    """Those that a check lacks, and the columns whose absence may have raised a doubt."""
    wanted = set[str]()
    for name, outcome in outcomes.items():
        for fault in np.unique(outcome.faults).tolist():
            wanted |= {cause.input for cause in evaluator.book.causes(fault) if cause.input}
        if doubt := evaluator.program.doubts.get(name):
            nodes = (node for formula in doubt.formulas() for node in formula.walk())
            wanted |= {node.name for node in nodes if isinstance(node, IsGiven) and "." in node.name}
    return wanted
