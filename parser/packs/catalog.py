"""The packs on hand, shipped and the user's own, and the choice of an edition."""

import copy
import datetime
import functools
import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from kuicheck.parser.errors import KuicheckError, Place, error, shortened, suggest
from kuicheck.parser.packs.confirmations import Ledger, office_ledger
from kuicheck.parser.packs.editions import PackFolder
from kuicheck.parser.packs.stray_files import ignored, refuse_stray_files, visible_in
from kuicheck.parser.text import Text, joined

if TYPE_CHECKING:
    from kuicheck.parser.packs.pack import Pack

SHIPPED = Path(__file__).parents[2] / "rules"

PathLike = str | os.PathLike[str]
_shipped: dict[Path, PackFolder] = {}
"""Kept, since reading and hashing them again takes longer than a small audit."""


class Catalog:
    def __init__(self, folders: Iterable[PathLike] = (), preferred: Path | None = None) -> None:
        """A user's pack takes the place of a shipped one with the same name and edition.

        A pack in `preferred` takes the place of any other, so that two copies can be compared.
        """
        self.folders: dict[str, PackFolder] = {}
        self._packs: dict[str, Pack] = {}
        for manifest in sorted(SHIPPED.glob("*/pack.toml")):
            if manifest not in _shipped or _shipped[manifest].is_stale():
                _shipped[manifest] = PackFolder(manifest.parent, shipped=True)
            self._add(_shipped[manifest])
        for folder in folders:
            for path in pack_folders_in(Path(folder)):
                self._add(PackFolder(path, shipped=False))
        if preferred is not None:
            copies = [PackFolder(path, shipped=False) for path in pack_folders_in(preferred)]
            for each in copies:
                self.folders.pop(each.edition.id, None)
            for each in copies:
                self._add(each)

    @functools.cached_property
    def ledger(self) -> Ledger:
        """The office's records of comparing rules with the printed documents."""
        return office_ledger()

    def with_ledger(self, ledger: Ledger) -> "Catalog":
        other = copy.copy(self)
        other.ledger = ledger
        return other

    def _add(self, folder: PackFolder) -> None:
        other = self.folders.get(folder.edition.id)
        if other and other.edition.shipped == folder.edition.shipped and not other.path.samefile(folder.path):
            raise error(
                f"`{folder.edition.id}` is also in {other.path}.",
                f"`{folder.edition.id}` は {other.path} にもあります。",
                folder.document.place("edition"),
                Text(
                    "Give one of them another name or edition.", "一方の name か edition を変えてください。"
                ),
            )
        self.folders[folder.edition.id] = folder

    def editions_of(self, name: str) -> list[PackFolder]:
        """Oldest first. Of two with one date, that which extends the other is the newer."""
        editions = [folder for folder in self.folders.values() if folder.edition.name == name]
        return sorted(editions, key=lambda f: (self._effective(f), len(self.lineage(f)), f.edition.edition))

    def _effective(self, folder: PackFolder) -> datetime.date:
        """An edition with no date has that of the one it extends, or else is older than any."""
        same_pack = (f.edition for f in self.lineage(folder) if f.edition.name == folder.edition.name)
        return next((edition.effective for edition in same_pack if edition.effective), datetime.date.min)

    def select(
        self, reference: str, date: datetime.date | None = None, place: Place | None = None
    ) -> tuple[PackFolder, Text]:
        """The edition that `pack` or `pack@edition` means, and why."""
        if "@" in reference:
            chosen, reason = self._pinned(reference, place), Text("the edition named", "指定された版")
            if date is not None and date < self._effective(chosen):
                reason += Text(f", though not yet in force on {date}", f"、ただし設計日 {date} には未施行")
        else:
            chosen, reason = self._in_force(reference, date, place)
        return chosen, joined([reason, *map(_not_used, self._passed_over(chosen))])

    def _pinned(self, reference: str, place: Place | None) -> PackFolder:
        if reference not in self.folders:
            raise self._unknown(reference, place)
        return self.folders[reference]

    def _unknown(self, reference: str, place: Place | None) -> KuicheckError:
        editions = [folder.edition for folder in self.folders.values()]
        known = [edition.id for edition in editions if edition.name == reference.partition("@")[0]]
        shown = shortened(reference)
        return error(
            f"There is no pack `{shown}`.",
            f"パック `{shown}` はありません。",
            place,
            suggest(reference, known or [e.id if "@" in reference else e.name for e in editions]),
        )

    def _in_force(
        self, name: str, date: datetime.date | None, place: Place | None
    ) -> tuple[PackFolder, Text]:
        editions = self.editions_of(name)
        if not editions:
            raise self._unknown(name, place)
        in_force = [folder for folder in editions if date is None or self._effective(folder) <= date]
        pin = Text(
            f"Name an edition, as in `{editions[0].edition.id}`, or correct `effective` in pack.toml.",
            f"`{editions[0].edition.id}` のように版を指定するか、pack.toml の `effective` を直してください。",
        )
        if not in_force:
            raise error(
                f"No edition of `{name}` was in force on {date}.",
                f"{date} に有効な `{name}` の版はありません。",
                place,
                pin,
            )
        newest = in_force[-1]
        for rival in in_force:
            if self._effective(rival) == self._effective(newest) and rival not in self.lineage(newest):
                both = f"{rival.edition.id}, {newest.edition.id}"
                raise error(
                    f"Neither edition is the newer: {both}.",
                    f"どちらの版が新しいか決まりません: {both}",
                    place,
                    pin,
                )
        if date is not None and self._effective(newest) != datetime.date.min:
            return newest, Text(f"in force on the design date, {date}", f"設計日 {date} に有効な版")
        if len(editions) == 1:
            return newest, Text("the only edition", "唯一の版")
        if len(in_force) < len(editions):
            return newest, Text(
                f"the later editions were not in force on {date}", f"{date} には後の版が未施行"
            )
        return newest, Text("the newest edition", "最新の版")

    def _passed_over(self, chosen: PackFolder) -> list[PackFolder]:
        """The user's own editions of this pack, or amendments to it, that the choice leaves unused."""
        used = self.sources_of(chosen)
        names = {source.edition.name for source in used}
        return [
            folder
            for folder in self.folders.values()
            if not folder.edition.shipped
            and folder not in used
            and names & {edition.edition.name for edition in self.lineage(folder)}
        ]

    def base_of(self, folder: PackFolder) -> PackFolder | None:
        extends = folder.edition.extends
        return self._pinned(extends, folder.document.place("extends")) if extends else None

    def lineage(self, folder: PackFolder) -> list[PackFolder]:
        """The edition, the one it extends, and so on."""
        line = [folder]
        while base := self.base_of(line[-1]):
            if base in line:
                raise error(
                    f"`{base.edition.id}` extends itself.",
                    f"`{base.edition.id}` が自分自身を継承しています。",
                    line[-1].document.place("extends"),
                    Text(
                        "Give the new edition an `edition` of its own.",
                        "新しい版には、元の版と異なる `edition` を付けてください。",
                    ),
                )
            line.append(base)
        return line

    def required_by(self, folder: PackFolder) -> dict[str, PackFolder]:
        """The other packs whose rule files its checklists may use, by name."""
        required = {}
        for edition in reversed(self.lineage(folder)):
            place = edition.document.place("requires")
            for reference in edition.edition.requires:
                name, pinned, _ = reference.partition("@")
                required[name] = (
                    self._pinned(reference, place) if pinned else self._in_force(name, None, place)[0]
                )
        return required

    def sources_of(self, folder: PackFolder) -> list[PackFolder]:
        """Every edition that an audit under this one can rest on."""
        editions = (
            edition for pack in (folder, *self.required_by(folder).values()) for edition in self.lineage(pack)
        )
        sources = list(dict.fromkeys(editions))
        # Checked here, since a stray file changes no hash and so no cached program.
        for source in sources:
            if not source.edition.shipped:
                files = (name for edition in self.lineage(source) for name in edition.files)
                tables = [Path(name).stem for name in files if not name.endswith(".rules")]
                refuse_stray_files(source.folders, source.subfolders, tables)
        return sources

    def load(self, folder: PackFolder) -> "Pack":
        from kuicheck.parser.packs.amending import read_pack

        base = None
        for edition in reversed(self.lineage(folder)):
            if edition.edition.id not in self._packs:
                self._packs[edition.edition.id] = read_pack(edition, base)
            base = self._packs[edition.edition.id]
        return self._packs[folder.edition.id]


def _not_used(folder: PackFolder) -> Text:
    return Text(f"your {folder.edition.id} is not used", f"利用者の {folder.edition.id} は使われていません")


def pack_folders_in(folder: Path) -> list[Path]:
    """The packs among the folder itself, its subfolders and those of its `rules` folder."""
    candidates = [folder, *visible_in(folder), *visible_in(folder / "rules")]
    packs = [path for path in candidates if os.path.isfile(path / "pack.toml")]
    for path in candidates:
        if path not in packs and os.path.isfile(path / "pack.toml.txt"):
            raise ignored(
                path / "pack.toml.txt", Text("Name it pack.toml.", "ファイル名を pack.toml にしてください。")
            )
    if packs:
        return packs
    raise error(
        "There is no pack in this folder.",
        "このフォルダにはパックがありません。",
        Place(str(folder)),
        Text(
            "Name a folder that holds a pack.toml, or its parent.",
            "pack.toml のあるフォルダか、その親を指定してください。",
        ),
    )
