"""What governs some results, and a design's load cases by group."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from kuicheck.engine.audit import Audit
from kuicheck.engine.decisions import CASE_VERDICTS
from kuicheck.engine.mechanics.interface import Indices
from kuicheck.engine.results import CaseResult, CheckResult
from kuicheck.engine.verdicts import overall

Outcome = tuple[CaseResult, CheckResult]
_ORDER = ("ng", "incomplete", "ok")


@dataclass(frozen=True)
class Group:
    name: str
    """Empty for the cases that name none."""
    audit: Audit
    indices: Indices

    @property
    def cases(self) -> list[CaseResult]:
        return [self.audit.cases[index] for index in self.indices]

    @property
    def verdict(self) -> str:
        return overall(CASE_VERDICTS[code] for code in self.audit.case_verdicts[self.indices])

    @property
    def governing(self) -> Outcome | None:
        if (found := self.audit.census.governing(self.indices)) is None:
            return None
        case = self.audit.cases[found[0]]
        return case, case.check(found[1])

    @property
    def unsettled(self) -> list[str]:
        """The verdict of each check or reported figure that fails or is open, once however many cases have it."""
        spoilt = self.audit.evaluator.batch.spoilt[self.indices]
        figures = {
            (name, result.verdict)
            for case in self.cases
            for name, result in case.reported.items()
            if not case.problems and result.verdict not in ("ok", "not_applicable")
        }
        checks = self.audit.census.unsettled(self.indices[~spoilt])
        return [*checks, *(verdict for _, verdict in figures), *["invalid"] * int(spoilt.sum())]


def governing(found: Iterable[Outcome]) -> Outcome | None:
    """The failure with the largest ratio, or failing any, the largest ratio."""

    def rank(pair: Outcome) -> tuple[bool, float]:
        return pair[1].verdict == "ng", -math.inf if pair[1].ratio is None else pair[1].ratio

    return max(
        (pair for pair in found if pair[1].verdict == "ng" or _may_govern(pair[1])), key=rank, default=None
    )


def _may_govern(result: CheckResult) -> bool:
    return result.ratio is not None and not result.check.item.modifiers.detailing


def groups_of(audit: Audit) -> list[Group]:
    """In the design's order. None if no case names a group."""
    names = {case.id: case.group for case in audit.design.cases}
    found = defaultdict[str, list[int]](list)
    for index, case in enumerate(audit.cases if any(names.values()) else ()):
        found[names[case.id]].append(index)
    return [Group(name, audit, np.array(indices)) for name, indices in found.items()]


def all_cases(audit: Audit) -> Group:
    return Group("", audit, np.arange(len(audit.cases)))


def worst_first(groups: Iterable[Group]) -> list[Group]:
    return sorted(groups, key=lambda group: _ORDER.index(group.verdict))
