"""What many load cases come to, read from the arrays. Only a case that is picked is looked into."""

import functools
from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from kuicheck.engine.evaluation.checks import Outcome
from kuicheck.engine.evaluation.evaluator import Evaluator
from kuicheck.engine.evaluation.faults import distinct
from kuicheck.engine.mechanics.interface import Indices
from kuicheck.engine.verdicts import Verdict

_UNLISTED = -1


class Worst(NamedTuple):
    """Of the cases in which a check has one verdict."""

    check: str
    verdict: Verdict
    case: int
    """The first with the largest ratio."""
    cases: int


class Census:
    """Each grid has a row for each case, and a column for each of `names`."""

    def __init__(
        self, evaluator: Evaluator, outcomes: Mapping[str, Outcome], signed: Mapping[str, Any]
    ) -> None:
        self._outcomes, self._signed, self.names = outcomes, signed, list(outcomes)
        self._program, self._batch, self._book = evaluator.program, evaluator.batch, evaluator.book

    def _grid(self, columns: Any, dtype: type) -> Any:
        grid: Any = np.empty((len(self.names), self._batch.size), dtype=dtype)
        for row, column in zip(grid, columns, strict=True):
            row[:] = column
        return grid.T

    @functools.cached_property
    def verdicts(self) -> Any:
        """Once signed. A doubt that a case does not raise is not among its checks."""
        columns = (
            np.where(self._outcomes[name].faults != 0, codes, _UNLISTED)
            if name in self._program.doubts
            else codes
            for name, codes in self._signed.items()
        )
        return self._grid(columns, np.int8)

    @functools.cached_property
    def _ratios(self) -> Any:
        """NaN where a check's result has none."""
        ratios = self._grid((outcome.ratios for outcome in self._outcomes.values()), float)
        return np.where(np.isfinite(ratios), ratios, np.nan)

    def counts(self) -> Counter[str]:
        counts = np.bincount(self.verdicts[self.verdicts != _UNLISTED]).tolist()
        return +Counter({Verdict(code).word: count for code, count in enumerate(counts)})

    def worst(self) -> list[Worst]:
        """Among the cases that could be read: the gravest verdict first, and then in the order they are met."""
        found, sound = [], np.flatnonzero(~self._batch.spoilt)
        for column, name in enumerate(self.names):
            verdicts = self.verdicts[sound, column]
            for verdict in set(verdicts.tolist()) - {_UNLISTED}:
                cases = sound[verdicts == verdict]
                case = int(cases[np.nan_to_num(self._ratios[cases, column]).argmax()])
                found.append(((-verdict, cases[0], column), Worst(name, Verdict(verdict), case, len(cases))))
        return [worst for _, worst in sorted(found)]

    def governing(self, cases: Indices) -> tuple[int, str] | None:
        """The failure with the largest ratio, or failing any, the largest ratio of a check that is no detail."""
        ratios, rivals = self._ratios[cases], self.verdicts[cases] == Verdict.NG
        if not rivals.any():
            rules = self._program.signable
            rivals = ~np.isnan(ratios) & [not rules[name].item.modifiers.detailing for name in self.names]
        rows, columns = np.nonzero(rivals)
        if not len(rows):
            return None
        first = np.nan_to_num(ratios[rows, columns], nan=-np.inf).argmax()
        return int(cases[rows[first]]), self.names[columns[first]]

    def unsettled(self, cases: Indices) -> list[str]:
        """Each verdict of each check that fails or is open in any of the cases."""
        verdicts = self.verdicts[cases]
        return [
            verdict.word
            for verdict in Verdict
            if verdict > Verdict.OK
            for _ in np.flatnonzero((verdicts == verdict).any(axis=0))
        ]

    def missing(self) -> set[str]:
        """The inputs that any check of a readable case lacks."""
        sound = ~self._batch.spoilt
        return {
            cause.input
            for outcome in self._outcomes.values()
            for fault in distinct(np.broadcast_to(outcome.faults, sound.shape)[sound])
            for cause in self._book.causes(fault)
            if cause.input
        }
