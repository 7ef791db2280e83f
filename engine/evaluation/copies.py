"""A short batch several times over, so that an equation tries many guesses for the cost of one."""

from dataclasses import replace

import numpy as np

from kuicheck.engine.evaluation.analyses import Run
from kuicheck.engine.evaluation.evaluator import Evaluator
from kuicheck.engine.evaluation.faults import Column
from kuicheck.engine.mechanics.interface import Indices


class Copies(Evaluator):
    """Computes only what is `varying`, and takes all else from the original."""

    def __init__(self, original: Evaluator, count: int, varying: frozenset[str]) -> None:
        batch = original.batch
        copied = batch.take(np.tile(np.arange(batch.size), count))
        super().__init__(original.program, replace(copied, cases_per_design=batch.cases_per_design))
        self.book, self._original, self._count, self._varying = original.book, original, count, varying

    def variable(self, name: str) -> Column:
        if name not in self.computed and name not in self._varying:
            positions = self._positions(self.program.variables[name].rows)
            self.computed[name] = self._original.variable(name).take(positions)
        return super().variable(name)

    def analysis(self, name: str) -> Run:
        run, positions = self._original.analysis(name), self._positions(self.program.analyses[name].rows)
        return Run(run.solution, *Column(run.solved, run.faults).take(positions))

    def _positions(self, rows: str) -> Indices:
        return np.tile(np.arange(self._original.frame(rows).size), self._count)
