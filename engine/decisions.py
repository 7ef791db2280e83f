"""Decides verdicts: of checks once signed, of reported figures, and of cases. Designs, tables and sweeps all ask here."""

import functools
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from kuicheck.engine.evaluation.checks import Outcome, outcome_of
from kuicheck.engine.evaluation.doubts import raised
from kuicheck.engine.evaluation.evaluator import Evaluator
from kuicheck.engine.evaluation.faults import Cause, Column, Faults, clean_mask, where
from kuicheck.engine.evaluation.masks import taken
from kuicheck.engine.program.compiled import Check
from kuicheck.engine.signatures import UNSIGNED, Signatures, lapse, refusal
from kuicheck.engine.verdicts import Verdict
from kuicheck.parser.bands import GUARD
from kuicheck.parser.designs.design import SignOff
from kuicheck.parser.designs.design_files import LOOSEST_TOLERANCE
from kuicheck.parser.text import Text

CASE_VERDICTS = ("ok", "incomplete", "ng")
NONE = -1
"""The code of an empty cell."""
Progress = Callable[[int, int, Text], None]
"""Told how many steps are done, of how many, and what comes next."""


class Decisions:
    """Each array has one member a case, or is a scalar that holds for all."""

    def __init__(self, evaluator: Evaluator, progress: Progress | None = None) -> None:
        self.evaluator = evaluator
        self.outcomes: dict[str, Outcome] = {}
        self._standings = Signatures(evaluator.program, evaluator.batch).standings
        proofreading = evaluator.program.proofreading
        sources = {name: d.settled_by for name, d in evaluator.program.doubts.items() if d.settled_by}
        self.settled = {name: proofreading.settling(items) for name, items in sources.items()}
        """By doubt, the comparisons with the printed document that close it."""
        self.comparisons = {name: proofreading.remark(items) for name, items in sources.items()}
        checks: dict[str, Check] = evaluator.program.checks
        for name, check in checks.items():
            if progress:
                progress(len(self.outcomes), len(checks), check.label)
            self.outcomes[name] = evaluator.once(("outcome", name), check, outcome_of, evaluator, check)
        for name, doubt in evaluator.program.doubts.items():
            if outcome := evaluator.once(("outcome", name), doubt, raised, evaluator, doubt):
                self.outcomes[name] = outcome

    @functools.cached_property
    def checks(self) -> dict[str, Any]:
        """Codes of `Verdict`, for every check and then for the doubts that any case raises."""
        return {name: self.signed("check", name, o.verdicts) for name, o in self.outcomes.items()}

    def signed(self, kind: str, name: str, verdicts: Any, cases: Any = None) -> Any:
        """What sign-offs make of verdicts. `cases` has the case of each, unless there is one for every case."""
        if kind == "check" and self.settled.get(name):
            verdicts = np.where(verdicts == Verdict.REVIEW, np.int8(Verdict.OK), verdicts)
        if (standing := self._standings.get((kind, name))) is None:
            return verdicts
        holding, is_refusal = (_of(part, cases) for part in (standing.holding, standing.is_refusal))
        if name in self.evaluator.program.doubts:
            is_refusal = is_refusal & (verdicts != Verdict.NOT_APPLICABLE)
        closed = np.where((verdicts == Verdict.REVIEW) & (holding != UNSIGNED), np.int8(Verdict.OK), verdicts)
        return np.where(is_refusal, np.int8(Verdict.NG), closed)

    def sign_off(self, kind: str, name: str, verdict: int, case: int) -> SignOff | None:
        """The one that decides this verdict."""
        if (standing := self._standings.get((kind, name))) is None:
            return None
        signed = self.signed(kind, name, verdict, case)
        if signed == verdict != Verdict.NG:
            return None
        if signed == Verdict.NG and not _of(standing.is_refusal, case):
            return None
        position = int(_of(standing.holding, case))
        return None if position == UNSIGNED else self.evaluator.batch.sign_offs[position]

    def deciding(self) -> set[SignOff | None]:
        """Those that decide a check in any case."""
        found = set()
        for (kind, name), standing in self._standings.items():
            if kind == "check" and name in self.outcomes:
                verdicts, holding = np.broadcast_arrays(
                    self.outcomes[name].verdicts, np.ravel(standing.holding)
                )
                _, cases = np.unique(holding * len(Verdict) + verdicts, return_index=True)
                found |= {self.sign_off(kind, name, int(verdicts[case]), case) for case in cases.tolist()}
        return found

    def remarks(self, kind: str, name: str, verdicts: Any, cases: Any = None) -> Faults:
        """As faults, the refusals that make these verdicts `ng` and the lapses that leave them open."""
        book, standing = self.evaluator.book, self._standings.get((kind, name))
        comparison = self.comparisons.get(name) if kind == "check" else None
        if standing is None and not comparison:
            return 0
        signed = self.signed(kind, name, verdicts, cases)
        total: Faults = 0
        if comparison:
            total = where(np.asarray(signed == Verdict.REVIEW), book.of(Cause(Verdict.REVIEW, comparison)))
        if standing is None:
            return total
        refusals = np.where(_of(standing.is_refusal, cases), _of(standing.holding, cases), UNSIGNED)
        for signers, verdict, cause in (
            (refusals, Verdict.NG, refusal),
            (_of(standing.lapsed, cases), Verdict.REVIEW, lapse),
        ):
            for position in set(np.unique(signers).tolist()) - {UNSIGNED}:
                fault = book.of(cause(self.evaluator.program, self.evaluator.batch.sign_offs[position]))
                total = book.union(
                    total, where(np.asarray((signers == position) & (signed == verdict)), fault)
                )
        return total

    def lapsed(self) -> set[SignOff]:
        """Those that some case would have, had its inputs not changed."""
        positions = {
            int(each) for standing in self._standings.values() for each in np.unique(standing.lapsed)
        }
        return {self.evaluator.batch.sign_offs[position] for position in positions - {UNSIGNED}}

    def compared(self, name: str, computed: Column, figures: Any, last_digits: Any) -> Any:
        """The verdicts on a designer's figures for a value, before sign-offs."""
        tag = self.evaluator.program.variables[name].kind.tag
        agreeing = agreement(tag, figures, last_digits, computed.values, self.evaluator.batch.tolerance)
        verdicts = np.where(agreeing, np.int8(Verdict.OK), np.int8(Verdict.REVIEW))
        return np.where(clean_mask(computed.faults), verdicts, self.evaluator.book.verdicts(computed.faults))


def _of(values: Any, cases: Any) -> Any:
    return values if cases is None else taken(values, cases)


def agreement(tag: str, figures: Any, last_digits: Any, computed: Any, tolerance: float | None) -> Any:
    if tag != "number":
        return figures == computed
    tolerance = LOOSEST_TOLERANCE if tolerance is None else tolerance
    return agrees(figures, last_digits, np.asarray(computed, dtype=float), tolerance)


def agrees(figures: Any, last_digits: Any, computed: Any, tolerance: float) -> Any:
    size = np.abs(computed)
    with np.errstate(all="ignore"):
        return np.abs(figures - computed) <= np.maximum(tolerance * size, last_digits / 2) + GUARD * size


def case_verdicts(parts: Iterable[Any], size: int) -> Any:
    """From the codes of its checks and figures, each case's position in `CASE_VERDICTS`."""
    worst = np.broadcast_to(functools.reduce(np.maximum, sorted(parts, key=np.ndim)), size)
    return (worst > np.int8(Verdict.OK)).view(np.int8) + (worst == np.int8(Verdict.NG)).view(np.int8)
