"""Which of a revision's changes moved a result, found by walking down both traces while they differ."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from kuicheck.engine.results import CaseResult
from kuicheck.engine.revisions.changes import Change
from kuicheck.engine.revisions.diff import ChecklistDiff
from kuicheck.engine.tracing.steps import Key, Reading, Step
from kuicheck.parser.bands import same
from kuicheck.parser.language.syntax import Conditional

_GUARDS = ("when", "valid", "require")
_AT_READING = ("bounds", "options")
"""These can only make a design's entry unreadable."""


class Blame:
    def __init__(self, diff: ChecklistDiff, old: CaseResult, new: CaseResult) -> None:
        self._diff, self._cases = diff, (old, new)
        self._changes = [change for change in diff.changes if not change.is_editorial]
        self._by_name = defaultdict[tuple[str, str], list[Change]](list)
        for change in self._changes:
            self._by_name[change.item.namespace, change.item.name].append(change)

    def of_check(self, name: str) -> list[Change]:
        results = [case.checks.get(name) for case in self._cases]
        upstream = [change for change in self._changes if name in self._diff.downstream(change)]
        if None in results:
            return self._by_name["check", name]
        found = self._under(key for result in results if result for key in result.keys)
        return found + [change for change in upstream if change.aspect == "stacked"] or upstream

    def of_figure(self, key: Key) -> list[Change]:
        return self._under([key])

    def _under(self, keys: Iterable[Key]) -> list[Change]:
        if problems := [problem for case in self._cases for problem in case.problems]:
            return [
                change
                for name in dict.fromkeys(p.input for p in problems)
                for change in self._by_name["value", name]
            ]
        found: dict[int, Change] = {}
        pending, seen = list(keys)[::-1], set[Key]()
        while pending:
            if (key := pending.pop()) in seen:
                continue
            seen.add(key)
            old, new = (_step(case, key) for case in self._cases)
            if old and new and key.kind != "check" and _same_outcome(old, new):
                continue
            changes = self._by_name["check" if key.kind == "check" else "value", key.name]
            found |= {id(change): change for change in changes if self._bears(change, old, new)}
            for side, step in enumerate((old, new)):
                for used in self._with_parts(side, step) if step else ():
                    pending += [inner for inner in used.uses if inner.kind != "part"]
                    found |= {id(change): change for change in self._of_part(side, used)}
        return list(found.values())

    def _with_parts(self, side: int, step: Step) -> Iterator[Step]:
        yield step
        for key in step.uses:
            if key.kind == "part":
                yield from self._with_parts(side, self._cases[side].trace.step(key))

    def _of_part(self, side: int, step: Step) -> Iterator[Change]:
        for change in self._by_name["value", step.item.name] if step.role in ("table", "function") else ():
            if step.table is None:
                if change.aspect not in _GUARDS or _stops(change, step):
                    yield change
            elif change.column in ("", step.table.column) and (
                change.rows is None or set(change.rows[side]) & set(step.table.rows)
            ):
                yield change

    def _bears(self, change: Change, old: Step | None, new: Step | None) -> bool:
        if old is None or new is None:
            return True
        if change.aspect in _GUARDS:
            return _stops(change, old) or _stops(change, new)
        if change.aspect == "needs":
            return any(case.checks[change.item.name].causes for case in self._cases)
        if change.aspect == "failure":
            return any(case.checks[change.item.name].verdict == "ng" for case in self._cases)
        if change.aspect == "supplied":
            return old.origin != new.origin
        if change.aspect == "formula" and old.formula and new.formula and _has_branches(change):
            equality, taken = self._diff.equality, (old.formula, new.formula)
            return not (equality.same(*taken) and equality.same_ratio(*taken))
        return change.aspect not in _AT_READING


def _stops(change: Change, step: Step) -> bool:
    return any(tested.role == change.aspect and not tested.holds for tested in step.conditions)


def _has_branches(change: Change) -> bool:
    return any(
        isinstance(node, Conditional) for formula in change.formulas if formula for node in formula.walk()
    )


def _step(case: CaseResult, key: Key) -> Step | None:
    program = case.trace.program
    rules = (
        program.signable
        if key.kind == "check"
        else program.analyses
        if key.kind == "analysis"
        else program.variables
    )
    known = key.name in rules and (key.row is None or key.row in case.trace.rows(key.name.rpartition(".")[0]))
    return case.trace.step(key) if known else None


def _same_outcome(old: Step, new: Step) -> bool:
    before, after = (
        [step.reading, *(reading for result in step.results for reading in result.readings)]
        for step in (old, new)
    )
    return old.causes == new.causes and len(before) == len(after) and all(map(_same_reading, before, after))


def _same_reading(old: Reading | None, new: Reading | None) -> bool:
    if old is None or new is None:
        return old is new
    if old.is_number and new.is_number:
        return same(old.value, new.value)
    return old.value == new.value if isinstance(old.value, str | bool) else old.label == new.label
