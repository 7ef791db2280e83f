"""Every change between two editions, by clause, with the checks downstream of each."""

import functools
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from kuicheck.engine.compiling.opened_pack import OpenedPack
from kuicheck.engine.program.compiled import Program, Rule
from kuicheck.engine.program.dependencies import closure, names_in
from kuicheck.engine.program.nodes import TableRead
from kuicheck.engine.revisions import written
from kuicheck.engine.revisions.changes import Change
from kuicheck.engine.revisions.equality import Equality
from kuicheck.engine.revisions.rule_changes import role_change, rule_changes
from kuicheck.engine.revisions.table_changes import rows_text, table_changes
from kuicheck.parser.language.statements import Clause, Item, Modifiers
from kuicheck.parser.packs.pack import Pack
from kuicheck.parser.sheets.grids import read_grid
from kuicheck.parser.text import NO_TEXT, Text, joined

Name = tuple[str, str]
"""A namespace and a name in it."""


class ChecklistDiff:
    """The changes as one checklist sees them: the same text can mean otherwise in another."""

    def __init__(self, old: Program, new: Program) -> None:
        self.programs = old, new
        self.equality = Equality(old, new)
        self._items = [
            {_name(item): item for item in program.items if not item.beside} for program in self.programs
        ]
        self._rules = [{_name(rule.item): rule for rule in program.rules()} for program in self.programs]
        self._graphs = [_graph(program) for program in self.programs]

    @functools.cached_property
    def changes(self) -> list[Change]:
        old, new = self._items
        found = [change for name in new | old for change in self._changes(name)]
        changed = {_name(change.item) for change in found if not change.is_editorial}
        return [replace(c, aspect="part") if self._is_a_part(c, changed) else c for c in found]

    def downstream(self, change: Change) -> list[str]:
        """The checks that rest on it in either edition."""
        name = change.item.name
        if change.is_editorial or change.item.namespace == "check":
            return [] if change.is_editorial else [name]
        subject = f"{name}[{change.column}]" if change.column else name
        return [check for check, uses in self._uses.items() if subject in uses]

    @functools.cached_property
    def _uses(self) -> dict[str, set[str]]:
        uses = defaultdict[str, set[str]](set)
        for program, graph in reversed(list(zip(self.programs, self._graphs, strict=True))):
            for name, check in program.checks.items():
                uses[name] |= closure(graph, _used_by(check))
        return uses

    def _changes(self, name: Name) -> Iterator[Change]:
        old, new = (items.get(name) for items in self._items)
        if name[0] == "plot":
            before, after = (written.statement_text(item) if item else NO_TEXT for item in (old, new))
            if before != after and (item := new or old):
                yield Change(item, "plot", before, after)
        elif old and new:
            found = list(self._in_meaning(old, new))
            yield from found
            yield from self._editorial(old, new, found)
        elif new:
            yield Change(new, "added", new=_whole(self.programs[1], new))
        elif old:
            yield Change(old, "removed", old=_whole(self.programs[0], old))

    def _in_meaning(self, old: Item, new: Item) -> Iterator[Change]:
        before, after = (rules.get(_name(new)) for rules in self._rules)
        if before and after:
            yield from rule_changes(self.equality, before, after)
        elif old.keyword != new.keyword:
            yield role_change(old, new)
        elif new.keyword == "table":
            yield from table_changes(self.equality, *(program.tables[new.name] for program in self.programs))
        elif old.modifiers.stacked != new.modifiers.stacked:
            yield Change(new, "stacked", written.statement_text(old), written.statement_text(new))

    def _editorial(self, old: Item, new: Item, in_meaning: list[Change]) -> Iterator[Change]:
        parts = {
            "restated": [[written.statement_text(item)] for item in (old, new)],
            "wording": [written.wording(item) for item in (old, new)],
            "citation": [written.citation(item) for item in (old, new)],
            "errata": [
                _errata(program, item) for program, item in zip(self.programs, (old, new), strict=True)
            ],
        }
        places = [program.placements.get(_name(new)) for program in self.programs]
        if all(places) and new.keyword in ("value", "analysis", "check", "judge"):
            parts["outline"] = [[joined(place.titles, " / ", "／")] for place in places if place]
        for aspect, (before, after) in parts.items():
            lost, gained = (joined(t for t in a if t not in b) for a, b in ((before, after), (after, before)))
            if (lost or gained) and not (in_meaning and aspect in ("restated", "wording")):
                yield Change(new, aspect, lost, gained)

    def _is_a_part(self, change: Change, changed: set[Name]) -> bool:
        """Whether a value that came or went only names a part of formulas that mean what they did."""
        if change.aspect not in ("added", "removed") or change.item.keyword != "value":
            return False
        side = int(change.aspect == "added")

        @functools.cache
        def is_part(name: str) -> bool:
            users = [key for key, rule in self._rules[side].items() if name in names_in(rule.formulas())]
            return (
                self.equality.only_names_a_part(name, side)
                and bool(users)
                and all(user not in changed or (user[0] == "value" and is_part(user[1])) for user in users)
            )

        return is_part(change.item.name)


def _name(item: Item) -> Name:
    return item.namespace, item.name


def _whole(program: Program, item: Item) -> Text:
    cells = rows_text(program.tables[item.name]) if item.keyword == "table" else NO_TEXT
    return joined([written.statement_text(item), cells], "\n", "\n")


def _used_by(rule: Rule) -> set[str]:
    reads = (node for formula in rule.formulas() for node in formula.walk() if isinstance(node, TableRead))
    columns = {f"{read.table}[{column}]" for read in reads for column in read.columns}
    return names_in(rule.formulas()) | columns | ({rule.rows} - {""})


def _graph(program: Program) -> dict[str, set[str]]:
    graph = {rule.name: _used_by(rule) for rule in program.rules() if rule.item.namespace == "value"}
    for name, item in program.child_tables.items():
        graph[name] = {f"{name}.{item.modifiers.stacked.name}"} if item.modifiers.stacked else set()
    return graph


def _errata(program: Program, item: Item) -> list[Text]:
    errata = (program.errata[item.pack, name] for name in written.errata_cited(item, program))
    return [Text(f"{erratum.id}: ") + erratum.used for erratum in errata]


@dataclass
class Listed:
    change: Change
    checks: dict[str, list[str]] = field(default_factory=dict)
    """Those downstream of it, for each checklist that it is in."""


@dataclass(frozen=True)
class ChecklistChange:
    name: str
    added: bool
    program: Program
    reason: Text


@dataclass(frozen=True)
class Diff:
    old: OpenedPack
    new: OpenedPack
    changes: list[Listed]
    """In meaning, by clause."""
    editorial: list[Change]
    checklists: list[ChecklistChange]
    """Those that only one edition has."""

    @property
    def differs(self) -> bool:
        return bool(self.changes or self.checklists)


def diff(old: OpenedPack, new: OpenedPack) -> Diff:
    found: dict[tuple[object, ...], Listed] = {}
    checklists = []
    for name, program in (old.programs | new.programs).items():
        if name in old.programs and name in new.programs:
            within = ChecklistDiff(old.programs[name], program)
            for change in within.changes:
                listed = found.setdefault(change.identity, Listed(_with_reason(change, old.pack, new.pack)))
                listed.checks[name] = within.downstream(change)
        else:
            reason = _withdrawn(old.pack, new.pack, ("checklist", name))
            checklists.append(ChecklistChange(name, name in new.programs, program, reason))
    every = sorted(
        [*found.values(), *map(Listed, _unlisted(old, new))], key=lambda one: _order(one.change.clause)
    )
    editorial = [listed.change for listed in every if listed.change.is_editorial]
    return Diff(
        old, new, [listed for listed in every if not listed.change.is_editorial], editorial, checklists
    )


def _with_reason(change: Change, old: Pack, new: Pack) -> Change:
    if change.aspect not in ("added", "removed"):
        return change
    item = change.item
    return replace(change, reason=_withdrawn(old, new, (item.keyword, item.name), ("clause", change.clause)))


def _withdrawn(old: Pack, new: Pack, *names: tuple[str, str]) -> Text:
    """Either edition may be the one that amends the other."""
    withdrawals = [*new.withdrawals, *old.withdrawals]
    return next((each.reason for each in withdrawals if (each.keyword, each.name) in names), NO_TEXT)


def _unlisted(old: OpenedPack, new: OpenedPack) -> Iterator[Change]:
    """What only another pack borrows has no meaning here, so any change in its text counts. So does a drawing's."""

    def statements(pack: OpenedPack) -> tuple[dict[tuple[str, Name], Item], set[tuple[str, Name]]]:
        items = {(item.file, _name(item)): item for item in pack.pack.items if item.keyword != "example"}
        return items, {
            (item.file, _name(item)) for program in pack.programs.values() for item in program.items
        }

    def text(pack: OpenedPack, item: Item | None) -> Text:
        if item is None:
            return NO_TEXT
        file = pack.pack.tables.get(item.name) if item.keyword == "table" else None
        cells = "; ".join(", ".join(row) for row in read_grid(file).rows) if file else ""
        return joined([written.statement_text(item), Text(cells)], ": ", ": ")

    (before, used_before), (after, used_after) = statements(old), statements(new)
    for key, item in (before | after).items():
        if key not in used_before | used_after:
            texts = text(old, before.get(key)), text(new, after.get(key))
            if texts[0] != texts[1] and item.namespace == "drawing":
                yield Change(
                    replace(item, clause=Clause("", NO_TEXT, Modifiers(), item.place)), "plot", *texts
                )
            elif texts[0] != texts[1]:
                yield Change(item, "unlisted", *texts)


def _order(clause: str) -> list[tuple[str, int]]:
    """4.9 comes before 4.10."""
    return [(text, int(number or -1)) for text, number in re.findall(r"(\D*)(\d{0,9})", clause)]
