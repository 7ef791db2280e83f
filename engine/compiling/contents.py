"""A digest of what each clause and table of a pack says. Comments, layout, order and wording are no part of it.

Offices keep records under these digests, so a change to this file makes every record lapse.
"""

import contextlib
import dataclasses
import hashlib
import json
from collections import defaultdict
from collections.abc import Iterator
from enum import Enum
from typing import Any

from kuicheck.engine.compiling.checking.names import Names
from kuicheck.engine.compiling.gathering import statements_of
from kuicheck.engine.program.proofreading import is_transcribed
from kuicheck.parser.errors import KuicheckError, Place
from kuicheck.parser.language.statements import Checklist, Definition, Item
from kuicheck.parser.language.syntax import Call, Lookup, Name, Number
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.packs.confirmations import Subject, tidied
from kuicheck.parser.packs.editions import PackFolder
from kuicheck.parser.packs.pack import Pack
from kuicheck.parser.packs.tables import read_table
from kuicheck.parser.text import NO_TEXT, Text
from kuicheck.parser.units import Unit

NOT_CONTENT = {
    *("symbol", "clause", "replaces", "file", "pack", "edition", "notes", "refs", "errata", "columns"),
    *("detailing", "usual", "doubted", "concerns", "follows", "settled_by", "shown"),
}
"""Members of a statement. Any that is not listed, and is not a text or a place, counts."""

Scope = tuple[Names, dict[Place, Pack]]


def digests_of(catalog: Catalog, folder: PackFolder) -> dict[Subject, str]:
    pack = catalog.load(folder)
    contents = _Contents(pack, {name: catalog.load(f) for name, f in catalog.required_by(folder).items()})
    parts = defaultdict[Subject, set[str]](set)
    for item in filter(is_transcribed, pack.items):
        assert item.clause is not None
        digest = contents.digest(item, pack)
        parts[Subject(pack.edition.id, "clause", item.clause.id)].add(digest)
        if item.keyword == "table":
            parts[Subject(pack.edition.id, "table", item.name)].add(digest)
    return {subject: _hashed(sorted(own)) for subject, own in parts.items()}


def _hashed(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:32]


class _Contents:
    def __init__(self, pack: Pack, others: dict[str, Pack]) -> None:
        self._scopes = defaultdict[Place, list[Scope]](list)
        self._digests: dict[Place, str] = {}
        for checklist in self._checklists(pack):
            with contextlib.suppress(KuicheckError):
                written = [each for part in statements_of(checklist, pack, others) for each in part]
                scope = Names([item for item, _ in written]), {item.place: home for item, home in written}
                for item, _ in written:
                    self._scopes[item.place].append(scope)

    def _checklists(self, pack: Pack) -> Iterator[Checklist]:
        """Then one for each file that is in none, as those are that the pack only lends."""
        yield from pack.applicable.values()
        for file in [f for f, items in pack.files.items() if items and items[0].place not in self._scopes]:
            place = Place(file)
            yield Checklist(
                name=file, title=NO_TEXT, includes=(Name(place, file),), borrows=(), notes=(), place=place
            )

    def digest(self, item: Item, home: Pack) -> str:
        """With those of the functions and tables that it uses."""
        if item.place not in self._digests:
            assert item.clause is not None
            self._digests[item.place] = "circular"
            is_guarded = item.keyword not in ("input", "function", "table", "rows")
            guards = is_guarded and (item.clause.modifiers.when or item.clause.modifiers.valid)
            content: list[Any] = [
                self._plain(item, item),
                self._plain(item.clause.modifiers, item) if guards else {},
            ]
            if item.keyword == "judge":
                content.append(list(map(tidied, item.modifiers.label.as_json().values())))
            if item.keyword == "table" and item.name in home.tables:
                table = read_table(item, home.tables[item.name])
                columns = (*table.keys, *table.columns.values())
                rows = (
                    {c.name: self._plain((c.unit and c.unit.dimension, c.cells[row]), item) for c in columns}
                    for row in range(len(table.lines))
                )
                content.append(sorted(map(_hashed, rows)))
            self._digests[item.place] = _hashed(content)
        return self._digests[item.place]

    def _plain(self, value: Any, within: Item) -> Any:
        match value:
            case Text() | Place():
                return None
            case Enum():
                return value.value
            case float():
                return f"{value:.12g}"
            case Unit():
                return self._plain((value.factor, value.dimension), within)
            case Number():
                return self._plain((value.value, value.unit), within)
            case Name():
                return self._meanings(value.name, within)
            case frozenset():
                return sorted(value)
            case tuple():
                return [self._plain(part, within) for part in value]
        if not dataclasses.is_dataclass(value):
            return value if isinstance(value, str | int | None) else str(value)
        members = {
            member.name: self._plain(own, within)
            for member in dataclasses.fields(value)
            if member.compare
            and member.name not in NOT_CONTENT
            and (own := getattr(value, member.name)) != member.default
        }
        if isinstance(value, Call | Lookup):
            members["uses"] = self._used(value.function if isinstance(value, Call) else value.table, within)
        said = {name: member for name, member in members.items() if member is not None}
        return {type(value).__name__: said}

    def _meanings(self, word: str, within: Item) -> list[str]:
        """A symbol counts as what it stands for, which another clause may change."""
        found = set()
        is_local = isinstance(within, Definition) and any(word == name.name for name, _ in within.parameters)
        for names, _ in () if is_local else self._scopes[within.place]:
            with contextlib.suppress(KuicheckError):
                if variable := names.variable(word, within, within.place):
                    found.add(variable.name)
        return sorted(found) or [word]

    def _used(self, name: str, within: Item) -> list[str]:
        found = ((names.get(name, "function", "table"), homes) for names, homes in self._scopes[within.place])
        return sorted({self.digest(item, homes[item.place]) for item, homes in found if item})
