"""A pack's checklists without compiling them, and from the cache without parsing it."""

import contextlib
from typing import NamedTuple

from kuicheck.engine.compiling.gathering import statements_of
from kuicheck.parser.errors import KuicheckError
from kuicheck.parser.files.cache import cached
from kuicheck.parser.language.statements import Application, Item
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.packs.editions import PackFolder
from kuicheck.parser.packs.everyday_names import read_everyday_names
from kuicheck.parser.text import Text


class Overview(NamedTuple):
    title: Text
    layered: bool
    """Whether it has a child table stacked by depth."""
    words: frozenset[str]
    """What its inputs and values are called."""


def checklists_of(catalog: Catalog, folder: PackFolder) -> dict[str, Overview]:
    def build() -> dict[str, Overview]:
        pack = catalog.load(folder)
        others = {name: catalog.load(each) for name, each in catalog.required_by(folder).items()}

        everyday = [entry for file in pack.everyday_names for entry in read_everyday_names(file)]

        def items_of(name: str, within: tuple[str, ...] = ()) -> list[Item]:
            """With those of the checklists that it applies."""
            if name not in pack.applicable or name in within:
                return []
            with contextlib.suppress(KuicheckError):
                items = [
                    item for part in statements_of(pack.applicable[name], pack, others) for item, _ in part
                ]
                applied = [
                    item.checklist.name for item in items if isinstance(item, Application) and item.checklist
                ]
                return items + [item for each in applied for item in items_of(each, (*within, name))]
            return []

        def overview(name: str) -> Overview:
            items = items_of(name)
            labels = {item.name: item.modifiers.label for item in items if item.keyword in ("input", "value")}
            words = {word for key, label in labels.items() for word in (key, label.en, label.ja)}
            words |= {word for entry in everyday if entry.name in labels for word in entry.words}
            layered = any(item.modifiers.stacked for item in items)
            return Overview(pack.checklists[name].title, layered, frozenset(words))

        return {name: overview(name) for name in pack.checklists}

    key = ("checklists of", *(source.hash for source in catalog.sources_of(folder)))
    return cached(key, build, is_own=not folder.edition.shipped)
