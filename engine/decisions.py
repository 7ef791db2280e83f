"""Decides verdicts: of checks once signed, of reported figures, and of cases. Designs, tables and sweeps all ask here."""

import functools
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from kuicheck.engine.evaluation.checks import Outcome, outcome_of
from kuicheck.engine.evaluation.doubts import raised
from kuicheck.engine.evaluation.evaluator import Evaluator
from kuicheck.engine.evaluation.faults import (
    Column,
    clean_mask,
)
from kuicheck.engine.program.compiled import Check
from kuicheck.engine.verdicts import Verdict
from kuicheck.parser.bands import GUARD
from kuicheck.parser.designs.design import SignOff
from kuicheck.parser.designs.design_files import LOOSEST_TOLERANCE
from kuicheck.parser.text import Text

CASE_VERDICTS = ("ok", "incomplete", "ng")
NONE = -1
"""The code of an empty cell."""
UNSIGNED = -1
Progress = Callable[[int, int, Text], None]
"""Told how many steps are done, of how many, and what comes next."""


class Decisions:
    """Each array has one member a case, or is a scalar that holds for all."""

    def __init__(self, evaluator: Evaluator, progress: Progress | None = None) -> None:
        self.evaluator = evaluator
        self.outcomes: dict[str, Outcome] = {}
        self._signers: dict[tuple[str, str], Any] = {}
        checks: dict[str, Check] = evaluator.program.checks
        for name, check in checks.items():
            if progress:
                progress(len(self.outcomes), len(checks), check.label)
            self.outcomes[name] = outcome_of(evaluator, check)
        for name, doubt in evaluator.program.doubts.items():
            if outcome := raised(evaluator, doubt):
                self.outcomes[name] = outcome

    @functools.cached_property
    def checks(self) -> dict[str, Any]:
        """Codes of `Verdict`, for every check and then for the doubts that any case raises."""
        return {name: self.signed("check", name, o.verdicts) for name, o in self.outcomes.items()}

    def signed(self, kind: str, name: str, verdicts: Any, cases: Any = None) -> Any:
        """What sign-offs make of verdicts. `cases` has the case of each, unless there is one for every case."""
        signers = self._signers_of(kind, name)
        if np.ndim(signers) == 0 and signers == UNSIGNED:
            return verdicts
        signers = signers if cases is None or np.ndim(signers) == 0 else signers[cases]
        return np.where((verdicts == Verdict.REVIEW) & (signers != UNSIGNED), np.int8(Verdict.OK), verdicts)

    def sign_off(self, kind: str, name: str, verdict: int, case: int) -> SignOff | None:
        """The one that changes this verdict."""
        if self.signed(kind, name, verdict, case) == verdict:
            return None
        batch = self.evaluator.batch
        return batch.sign_offs[int(np.broadcast_to(self._signers_of(kind, name), batch.size)[case])]

    def _signers_of(self, kind: str, name: str) -> Any:
        """The position of the sign-off that holds for each case."""
        if (kind, name) not in self._signers:
            batch, signers = self.evaluator.batch, np.array(UNSIGNED)
            for position, sign_off in reversed(list(enumerate(batch.sign_offs))):
                if (sign_off.kind, sign_off.name) == (kind, name):
                    signers = np.where(
                        self._ids == sign_off.case if sign_off.case else True, position, signers
                    )
            self._signers[kind, name] = signers
        return self._signers[kind, name]

    @functools.cached_property
    def _ids(self) -> Any:
        batch = self.evaluator.batch
        return np.array([batch.id_of(case) for case in range(batch.size)])

    def compared(self, name: str, computed: Column, figures: Any, last_digits: Any) -> Any:
        """The verdicts on a designer's figures for a value, before sign-offs."""
        if self.evaluator.program.variables[name].kind.tag == "number":
            tolerance = self.evaluator.batch.tolerance
            agreeing = agrees(
                figures,
                last_digits,
                computed.numbers(),
                LOOSEST_TOLERANCE if tolerance is None else tolerance,
            )
        else:
            agreeing = figures == computed.values
        verdicts = np.where(agreeing, np.int8(Verdict.OK), np.int8(Verdict.REVIEW))
        return np.where(clean_mask(computed.faults), verdicts, self.evaluator.book.verdicts(computed.faults))


def agrees(figures: Any, last_digits: Any, computed: Any, tolerance: float) -> Any:
    size = np.abs(computed)
    with np.errstate(all="ignore"):
        return np.abs(figures - computed) <= np.maximum(tolerance * size, last_digits / 2) + GUARD * size


def case_verdicts(parts: Iterable[Any], size: int) -> Any:
    """From the codes of its checks and figures, each case's position in `CASE_VERDICTS`."""
    worst = np.broadcast_to(functools.reduce(np.maximum, sorted(parts, key=np.ndim)), size)
    return (worst > np.int8(Verdict.OK)).view(np.int8) + (worst == np.int8(Verdict.NG)).view(np.int8)
