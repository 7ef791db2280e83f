"""One rule as it turned out in each load case and row, with those that turned out alike taken together."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from kuicheck.engine.results import CaseResult, CheckResult
from kuicheck.engine.tracing.steps import Key, Leaf, Step
from kuicheck.engine.verdicts import severity
from kuicheck.parser.language.syntax import Expr
from kuicheck.parser.text import NO_TEXT, Text, joined
from kuicheck.reports.book.cells import case_names, row_names

CASES_WORKED_IN_FULL = 4

Member = tuple[str, int | None]
"""A case's id, and a row of a child table."""


@dataclass
class Variant:
    case: CaseResult
    step: Step
    members: list[Member] = field(default_factory=list)
    worked: bool = False
    """Whether the report works it in full."""

    @property
    def result(self) -> CheckResult:
        return result_of(self.case, self.step.key)


def result_of(case: CaseResult, key: Key) -> CheckResult:
    result = case.checks[key.name]
    return result.rows[key.row] if key.row is not None and result.rows else result


def gravity(result: CheckResult) -> tuple[int, float]:
    return severity(result.verdict), -math.inf if result.ratio is None else result.ratio


def worst_first(cases: Sequence[CaseResult]) -> list[CaseResult]:
    return sorted(cases, key=_strain, reverse=True)


def _strain(case: CaseResult) -> tuple[bool, list[float]]:
    return case.verdict == "ng", sorted((gravity(result)[1] for result in case.checks.values()), reverse=True)


def worked_steps(cases: Sequence[CaseResult]) -> dict[str, set[Key]]:
    """By case. Of many cases, each check is worked for the worst one of each verdict that it has."""
    if len(cases) <= CASES_WORKED_IN_FULL:
        return {case.id: {step.key for step in case.steps} for case in cases}
    chosen: dict[Hashable, tuple[CaseResult, list[Key]]] = {}
    for name in dict.fromkeys(name for case in cases for name in case.checks):
        having = (case for case in cases if name in case.checks)
        for case in sorted(having, key=lambda case: gravity(case.checks[name]), reverse=True):
            chosen.setdefault((name, case.checks[name].verdict), (case, case.checks[name].keys))
    for case in cases:
        for name, figure in case.reported.items():
            if figure.step.origin != "absent":
                chosen.setdefault(("reported", name, figure.agrees), (case, [figure.step.key]))
    worked = defaultdict[str, set[Key]](set)
    for case, keys in chosen.values():
        worked[case.id].update(step.key for step in case.trace.steps_under(*keys))
    covered = {key for keys in worked.values() for key in keys}
    for case in sorted(cases, key=lambda case: case.id not in worked):
        rest = [step.key for step in case.steps if step.key not in covered and step.key.kind != "part"]
        if rest:
            worked[case.id].update(step.key for step in case.trace.steps_under(*rest))
            covered |= worked[case.id]
    return dict(worked)


def merged(variants: Iterable[Variant]) -> list[Variant]:
    alike: dict[Hashable, Variant] = {}
    for variant in variants:
        first = alike.setdefault(_fingerprint(variant), Variant(variant.case, variant.step))
        first.members += variant.members
        if variant.worked and not first.worked:
            first.case, first.step, first.worked = variant.case, variant.step, True
    return list(alike.values())


def _fingerprint(variant: Variant) -> Hashable:
    step = variant.step
    verdict = (variant.result.verdict, variant.result.sign_off) if step.key.kind == "check" else None
    return verdict, tuple(_numbers(variant.case, step))


def _numbers(case: CaseResult, step: Step) -> Iterator[Hashable]:
    """All that its printed working depends on."""
    yield step.origin, step.causes, step.table and (step.table.rows, step.table.column)
    readings = [
        step.reading,
        *(r for argument in (*step.arguments, *step.results) for r in argument.readings),
    ]
    formulas: list[Expr | None] = [step.formula, *(tested.formula for tested in step.conditions)]
    for node in (node for formula in formulas if formula for node in formula.walk()):
        readings += [node.reading] if isinstance(node, Leaf) else []
    yield from (reading and (reading.value if reading.is_number else reading.label) for reading in readings)
    for key in step.uses:
        if key.kind == "part":
            yield from _numbers(case, case.trace.step(key))


def members_text(members: Sequence[Member], cases: int, rows: Text, alone: bool = False) -> Text:
    """Which cases and rows a line holds for. `alone` says that no other line holds for any."""
    rows_of = defaultdict[str, list[int]](list)
    for case, row in members:
        rows_of[case] += [] if row is None else [row]
    cases_of = defaultdict[str, list[str]](list)
    for case, own in rows_of.items():
        cases_of[row_names(own)].append(case)
    parts = []
    for numbers, ids in cases_of.items():
        named = NO_TEXT if len(ids) == cases and (alone or numbers) else case_names(ids, cases)
        parts.append(joined((named, rows + f" {numbers}" if numbers else NO_TEXT), ", ", " "))
    return joined(parts[:3], "; ", "／") + (" …" if len(parts) > 3 else "")
