"""A pack's checklists without compiling them, and from the cache without parsing it."""

import contextlib
from typing import NamedTuple

from kuicheck.engine.compiling.gathering import statements_of
from kuicheck.parser.errors import KuicheckError
from kuicheck.parser.files.cache import cached
from kuicheck.parser.language.statements import Application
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
        others = {name: catalog.load(each) for name, each in catalog.required_by(folder).items()}

        def is_layered(name: str, within: tuple[str, ...] = ()) -> bool:
            if name not in pack.applicable or name in within:
                return False
            with contextlib.suppress(KuicheckError):
                items = [
                    item for part in statements_of(pack.applicable[name], pack, others) for item, _ in part
                ]
                applied = (
                    item.checklist.name for item in items if isinstance(item, Application) and item.checklist
                )
                return any(item.modifiers.stacked for item in items) or any(
                    is_layered(each, (*within, name)) for each in applied
                )
            return False

        return {name: Overview(each.title, is_layered(name)) for name, each in pack.checklists.items()}

    return cached(("checklists of", *(source.hash for source in catalog.sources_of(folder))), build)
