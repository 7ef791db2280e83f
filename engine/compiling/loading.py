"""From a checklist's name to its program, by way of the cache."""

import datetime
from collections.abc import Iterable

from kuicheck.engine.compiling.confirming import with_proofreading
from kuicheck.engine.program.compiled import Program, Source
from kuicheck.parser.errors import Place, error, shortened, suggest
from kuicheck.parser.files.cache import cached
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.packs.editions import PackFolder
from kuicheck.parser.text import Text

_PROGRAMS_KEPT = 64
"""Of those that rest on a user's own pack."""
_programs: dict[tuple[str, ...], Program] = {}


def load_checklist(
    catalog: Catalog, name: str, date: datetime.date | None = None, place: Place | None = None
) -> tuple[Program, Text]:
    """The program of `pack/checklist` or `pack@edition/checklist`, and why that edition was taken."""
    pack, slash, checklist = name.strip().rpartition("/")
    if not slash:
        raise error(
            f"`{shortened(name)}` is not a checklist's name.",
            f"`{shortened(name)}` はチェックリストの名前ではありません。",
            place,
            _checklists_meant(catalog, name.strip()),
        )
    folder, reason = catalog.select(pack, date, place)
    return with_proofreading(program_of(catalog, folder, checklist, place), catalog, folder), reason


def _checklists_meant(catalog: Catalog, word: str) -> Text:
    """A remedy for a pack's name alone, or a checklist's."""
    general = Text(
        "Write `pack/checklist`; `kuicheck rules` lists them.",
        "`パック/チェックリスト` の形で書いてください。一覧は `kuicheck rules` で表示できます。",
    )
    names = [
        f"{word if word == folder.edition.id else folder.edition.name}/{checklist}"
        for folder in catalog.folders.values()
        for checklist in catalog.load(folder).checklists
        if word in (folder.edition.name, folder.edition.id, checklist)
    ]
    return suggest("", names) or general


def program_of(catalog: Catalog, folder: PackFolder, checklist: str, place: Place | None = None) -> Program:
    def build() -> Program:
        from kuicheck.engine.compiling.compiler import compile_checklist
        from kuicheck.engine.compiling.relabelling import relabel

        program = compile_checklist(catalog, folder, checklist, place)
        relabel(program, map(catalog.load, (*catalog.required_by(folder).values(), folder)))
        return program

    # A user's pack is keyed by its path too, since messages and reports name its files by it.
    sources = catalog.sources_of(folder)
    key = (
        checklist,
        *(source.hash + ("" if source.edition.shipped else str(source.path)) for source in sources),
    )
    if (program := _programs.get(key)) is None:
        own = [each for each, kept in list(_programs.items()) if not _is_shipped(kept.sources)]
        for each in own[:-_PROGRAMS_KEPT]:
            _programs.pop(each, None)
        program = _programs[key] = cached(key, build, is_own=not _is_shipped(sources))
    return program


def _is_shipped(sources: Iterable[Source | PackFolder]) -> bool:
    return all(source.edition.shipped for source in sources)
