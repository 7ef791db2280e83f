"""A pack that a command names: by its name, by `pack@edition` or by its folder."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from kuicheck.engine.compiling.loading import program_of
from kuicheck.engine.program.compiled import Program, Source
from kuicheck.parser.errors import KuicheckError, Place, Problem, error
from kuicheck.parser.packs.catalog import Catalog, PathLike, pack_folders_in
from kuicheck.parser.packs.editions import Edition, PackFolder
from kuicheck.parser.packs.pack import Pack
from kuicheck.parser.text import Text


@dataclass(frozen=True)
class OpenedPack:
    catalog: Catalog
    folder: PackFolder

    @property
    def edition(self) -> Edition:
        return self.folder.edition

    @property
    def name(self) -> str:
        """Tells a user's copy from the shipped pack of the same edition."""
        return self.edition.id if self.edition.shipped else f"{self.edition.id} ({self.folder.path})"

    @property
    def pack(self) -> Pack:
        return self.catalog.load(self.folder)

    @property
    def base(self) -> "OpenedPack | None":
        base = self.catalog.base_of(self.folder)
        return OpenedPack(self.catalog, base) if base else None

    @property
    def sources(self) -> list[Source]:
        return [Source(source.edition, source.hash) for source in self.catalog.sources_of(self.folder)]

    def program(self, checklist: str) -> Program:
        return program_of(self.catalog, self.folder, checklist)

    @functools.cached_property
    def programs(self) -> dict[str, Program]:
        """Every checklist. Raises the load errors of all of them together."""
        programs, problems = {}, list[Problem]()
        for name in self.pack.checklists:
            try:
                programs[name] = self.program(name)
            except KuicheckError as failure:
                problems += failure.problems
        if problems:
            raise KuicheckError(*problems)
        return programs


def open_packs(references: Iterable[PathLike], rules: Iterable[PathLike] = ()) -> list[OpenedPack]:
    """With no reference, the packs in `rules`; with none there either, the shipped ones."""
    folders = list(rules)
    if opened := [pack for reference in references for pack in _open(reference, folders)]:
        return opened
    catalog = Catalog(folders)
    chosen = [folder for folder in catalog.folders.values() if not (folders and folder.edition.shipped)]
    return [OpenedPack(catalog, folder) for folder in chosen]


def open_pack(reference: PathLike, rules: Iterable[PathLike] = ()) -> OpenedPack:
    """Of several packs in a folder, the one that rests on all the others."""
    packs = _open(reference, list(rules))
    for pack in packs:
        if {other.folder for other in packs} <= set(pack.catalog.sources_of(pack.folder)):
            return pack
    listed = ", ".join(str(pack.folder.path) for pack in packs)
    raise error(
        "This folder holds several packs.",
        "このフォルダには複数のパックがあります。",
        Place(str(reference)),
        Text(f"Name one of: {listed}.", f"次のいずれかを指定してください: {listed}"),
    )


def open_old_and_new(
    old: PathLike, new: PathLike, rules: Iterable[PathLike] = ()
) -> tuple[OpenedPack, OpenedPack]:
    """Either may extend or require a pack that lies in the other's folder."""
    folders = list(rules)

    def opened(reference: PathLike, other: PathLike) -> OpenedPack:
        try:
            pack = open_pack(reference, folders)
            pack.catalog.sources_of(pack.folder)
        except KuicheckError as failure:
            try:
                return open_pack(reference, [*folders, other])
            except KuicheckError:
                raise failure from None
        return pack

    return opened(old, new), opened(new, old)


def _open(reference: PathLike, rules: list[PathLike]) -> list[OpenedPack]:
    catalog, text, path = Catalog(rules), str(reference), Path(reference)
    named = isinstance(reference, str) and (text in catalog.folders or catalog.editions_of(text))
    if named and (path / "pack.toml").is_file():
        chosen = catalog.select(text)[0]
        if not chosen.path.samefile(path):
            raise error(
                f"`{text}` is both a pack and a folder here.",
                f"`{text}` はパックの名前でもあり、フォルダの名前でもあります。",
                None,
                Text(
                    f"Write `./{text}` for the folder, or `{chosen.edition.id}` for the pack.",
                    f"フォルダなら `./{text}`、パックなら `{chosen.edition.id}` と書いてください。",
                ),
            )
    if named or not (path.exists() or "/" in text or "\\" in text):
        return [OpenedPack(catalog, catalog.select(text)[0])]
    path = path.parent if path.name == "pack.toml" else path
    paths = pack_folders_in(path)
    catalog = Catalog(rules, preferred=path)
    return [
        OpenedPack(catalog, folder)
        for folder in catalog.folders.values()
        if not folder.edition.shipped and folder.path in paths
    ]
