"""What governs some results, and a design's load cases by group."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from kuicheck.engine.audit import Audit
from kuicheck.engine.results import CaseResult, CheckResult
from kuicheck.engine.verdicts import overall

Outcome = tuple[CaseResult, CheckResult]
_ORDER = ("ng", "incomplete", "ok")


@dataclass(frozen=True)
class Group:
    name: str
    """Empty for the cases that name none."""
    cases: list[CaseResult]

    @property
    def verdict(self) -> str:
        return overall(case.verdict for case in self.cases)

    @property
    def governing(self) -> Outcome | None:
        return governing((case, result) for case in self.cases for result in case.checks.values())

    @property
    def unsettled(self) -> list[str]:
        """The verdict of each check or reported figure that fails or is open, once however many cases have it."""
        found = {
            (kind, name, result.verdict) if not case.problems else ("", case.id, "invalid")
            for case in self.cases
            for kind, results in (("check", case.checks), ("reported", case.reported))
            for name, result in results.items()
            if result.verdict not in ("ok", "not_applicable")
        }
        return [verdict for _, _, verdict in found]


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
    found = defaultdict[str, list[CaseResult]](list)
    for case in audit.cases if any(names.values()) else ():
        found[names[case.id]].append(case)
    return [Group(name, cases) for name, cases in found.items()]


def worst_first(groups: Iterable[Group]) -> list[Group]:
    return sorted(groups, key=lambda group: _ORDER.index(group.verdict))
