"""The order of the book: the document's own, except that what is used comes before its use."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from collections.abc import Set as AbstractSet
from typing import TypeVar

from kuicheck.engine.results import CaseResult
from kuicheck.engine.tracing.steps import Key, Step
from kuicheck.parser.language.statements import Item
from kuicheck.reports.book.variants import Variant

T = TypeVar("T", bound=Hashable)

_KINDS = {
    "input": "value",
    "value": "value",
    "check": "check",
    "judge": "check",
    "doubt": "check",
    "analysis": "analysis",
    "plot": "plot",
}


def key_of(item: Item) -> Key:
    return Key(_KINDS.get(item.keyword, item.keyword), item.name)


def by_clause(items: Sequence[Item], entries: Mapping[Key, Sequence[Variant]]) -> Iterator[list[Item]]:
    """The items that have an entry, and the plots."""
    shown = {key_of(item): item for item in items if key_of(item) in entries or item.keyword == "plot"}
    needs = {
        key: {used for v in entries.get(key, ()) if v.worked for used in steps_used(v.case, v.step)}
        & shown.keys()
        for key in shown
    }
    home = {key: (item.pack, item.clause.id, item.clause.title) for key, item in shown.items() if item.clause}
    clauses = defaultdict[Hashable, list[Key]](list)
    for key, clause in home.items():
        clauses[clause].append(key)
    rests_on = {
        clause: {home[used] for key in keys for used in needs[key]} for clause, keys in clauses.items()
    }
    numbers = {clause: natural(home[keys[0]][1]) for clause, keys in clauses.items()}
    for chosen in in_order(list(clauses), rests_on, lambda ready: min(ready, key=numbers.__getitem__)):
        yield [shown[key] for key in in_order(clauses[chosen], needs, lambda ready: ready[0])]


def steps_used(case: CaseResult, step: Step) -> Iterator[Key]:
    """The values and analyses that it uses, for whichever row."""
    for key in step.uses:
        yield from steps_used(case, case.trace.step(key)) if key.kind == "part" else [key._replace(row=None)]


def in_order(
    waiting: list[T], needs: Mapping[T, AbstractSet[Hashable]], pick: Callable[[list[T]], T]
) -> Iterator[T]:
    """Where all that is left rests on each other, the order of the rule files decides."""
    left = dict.fromkeys(waiting)
    while left:
        ready = [each for each in left if not any(used in left and used != each for used in needs[each])]
        del left[chosen := pick(ready) if ready else next(iter(left))]
        yield chosen


def natural(clause: str) -> list[tuple[int, str]]:
    """So that 4.2 comes before 4.10."""
    return [(int(part), "") if part.isdecimal() else (0, part) for part in re.findall(r"\d{1,9}|\D+", clause)]
