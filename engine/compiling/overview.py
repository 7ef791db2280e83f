"""A pack's checklists without compiling them, and from the cache without parsing it."""

from typing import NamedTuple

from kuicheck.parser.files.cache import cached
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.packs.editions import PackFolder
from kuicheck.parser.text import Text


class Overview(NamedTuple):
    title: Text
    layered: bool
    """Whether it has a child table stacked by depth."""


def checklists_of(catalog: Catalog, folder: PackFolder) -> dict[str, Overview]:
    def build() -> dict[str, Overview]:
        pack = catalog.load(folder)
        layered = {item.file for item in pack.items if item.modifiers.stacked}
        return {
            name: Overview(each.title, any(file.name in layered for file in (*each.includes, *each.borrows)))
            for name, each in pack.checklists.items()
        }

    return cached(("checklists of", *(source.hash for source in catalog.sources_of(folder))), build)
