"""The results that differ between two audits of the same cases."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from kuicheck.engine.audit import Audit
from kuicheck.engine.results import CaseResult, CheckResult, ReportedResult
from kuicheck.engine.revisions.causes import Blame
from kuicheck.engine.revisions.changes import Change
from kuicheck.engine.revisions.diff import ChecklistDiff
from kuicheck.parser.bands import GUARD, same
from kuicheck.parser.language.statements import Item

Result = CheckResult | ReportedResult


@dataclass(frozen=True)
class Move:
    case: str
    name: str
    item: Item
    old: Result | None
    """None where that edition has no such check."""
    new: Result | None
    causes: list[Change]

    @property
    def is_figure(self) -> bool:
        return isinstance(self.new or self.old, ReportedResult)

    @property
    def flips(self) -> bool:
        """A check that comes or goes counts only if it does not pass."""
        old, new = (result.verdict if result else "ok" for result in (self.old, self.new))
        return old != new


def ratio_of(result: Result | None) -> float | None:
    return result.ratio if isinstance(result, CheckResult) else None


def moves_between(diff: ChecklistDiff, old: Audit, new: Audit) -> Iterator[Move]:
    for index in _cases_to_look_at(old, new):
        before, after = old.cases[index], new.cases[index]
        blame = Blame(diff, before, after)
        for name, check in (before.checks | after.checks).items():
            results = before.checks.get(name), after.checks.get(name)
            if _moved(*results):
                yield Move(after.id, name, check.check.item, *results, blame.of_check(name))
        yield from _figures(blame, before, after)


def _cases_to_look_at(old: Audit, new: Audit) -> list[int]:
    """Found on the arrays, since a trace costs far more than a verdict."""
    batch = new.evaluator.batch
    if old.decisions.outcomes.keys() != new.decisions.outcomes.keys():
        return list(range(batch.size))
    differs = np.zeros(batch.size, dtype=bool)
    for audit in (old, new):
        differs[[case for case, figures in audit.evaluator.batch.reported.items() if figures]] = True
    for name, after in new.decisions.outcomes.items():
        before = old.decisions.outcomes[name]
        differs |= before.verdicts != after.verdicts
        differs |= ~np.isclose(before.ratios, after.ratios, rtol=GUARD / 2, atol=0, equal_nan=True)
        differs |= after.by_row is not None
    return [int(index) for index in np.flatnonzero(differs)]


def _moved(old: CheckResult | None, new: CheckResult | None) -> bool:
    if old is None or new is None:
        return any(result and result.verdict != "not_applicable" for result in (old, new))
    if old.verdict != new.verdict or [row.verdict for row in old.rows] != [row.verdict for row in new.rows]:
        return True
    if old.ratio is None or new.ratio is None:
        return old.ratio is not new.ratio
    return not same(old.ratio, new.ratio)


def _figures(blame: Blame, old: CaseResult, new: CaseResult) -> Iterator[Move]:
    for name, figure in (old.reported | new.reported).items():
        before, after = old.reported.get(name), new.reported.get(name)
        if (before and before.verdict) != (after and after.verdict):
            yield Move(new.id, name, figure.step.item, before, after, blame.of_figure(figure.step.key))
