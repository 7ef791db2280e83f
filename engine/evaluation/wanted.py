"""The inputs that an audit is asking for."""

from collections.abc import Iterator, Mapping

import numpy as np

from kuicheck.engine.evaluation.causes import missing
from kuicheck.engine.evaluation.checks import Outcome
from kuicheck.engine.evaluation.evaluator import Evaluator
from kuicheck.engine.program.nodes import IsGiven


def wanted_inputs(evaluator: Evaluator, outcomes: Mapping[str, Outcome]) -> set[tuple[str, int | None]]:
    """Each that a check lacks, with its row's number if it has one.

    A column whose absence may have raised a doubt is wanted in every row, since a doubt does not say which.
    """
    program, batch = evaluator.program, evaluator.batch

    def rows(name: str) -> Iterator[int]:
        if table := program.inputs[name].rows if name in program.inputs else "":
            yield from range(int(np.diff(batch.offsets_of(table)).max(initial=0)))

    faults = {fault for outcome in outcomes.values() for fault in np.unique(outcome.faults).tolist()}
    wanted = set[tuple[str, int | None]]()
    for cause in {cause for fault in faults for cause in evaluator.book.causes(fault) if cause.input}:
        name = cause.input
        row = next((row + 1 for row in rows(name) if cause == missing(program.inputs[name].item, row)), None)
        wanted.add((name, row))
    for doubt in filter(None, map(program.doubts.get, outcomes)):
        nodes = (node for formula in doubt.formulas() for node in formula.walk())
        wanted |= {(node.name, None) for node in nodes if isinstance(node, IsGiven) and "." in node.name}
    return wanted
