"""The packs on hand, shipped and the user's own, and the choice of an edition."""

import datetime
import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from kuicheck.parser.editions import PackFolder
from kuicheck.parser.errors import Place, error, shortened, suggest
from kuicheck.parser.text import Text

if TYPE_CHECKING:
    from kuicheck.parser.packs import Pack

SHIPPED = Path(__file__).parent.parent / "rules"

PathLike = str | os.PathLike[str]


class Catalog:
    def __init__(self, folders: Iterable[PathLike] = (), preferred: Path | None = None) -> None:
        """A user's pack takes the place of a shipped one with the same name and edition.

        A pack in `preferred` takes the place of any other, so that two copies can be compared.
        """
        self.folders: dict[str, PackFolder] = {}
        self._packs: dict[str, Pack] = {}
        for manifest in sorted(SHIPPED.glob("*/pack.toml")):
            self._add(PackFolder(manifest.parent, shipped=True))
        for folder in folders:
            for path in pack_folders_in(Path(folder)):
                self._add(PackFolder(path, shipped=False))
        if preferred is not None:
            copies = [PackFolder(path, shipped=False) for path in pack_folders_in(preferred)]
            for copy in copies:
                self.folders.pop(copy.edition.id, None)
            for copy in copies:
                self._add(copy)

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
        """Oldest first. An edition with no date counts as older than any with one."""
        editions = [folder for folder in self.folders.values() if folder.edition.name == name]
        return sorted(editions, key=lambda folder: (_effective(folder), folder.edition.edition))

    def select(
        self, reference: str, date: datetime.date | None = None, place: Place | None = None
    ) -> tuple[PackFolder, Text]:
        """The edition that `pack` or `pack@edition` means, and why."""
        name, pinned, _ = reference.partition("@")
        editions = self.editions_of(name)
        if not editions or (pinned and reference not in self.folders):
            known = [folder.edition.id for folder in editions] or [
                f.edition.name for f in self.folders.values()
            ]
            shown = shortened(reference)
            raise error(
                f"There is no pack `{shown}`.",
                f"パック `{shown}` はありません。",
                place,
                suggest(reference, known),
            )
        if pinned:
            return self.folders[reference], Text("the edition named", "指定された版")
        in_force = [folder for folder in editions if date is None or _effective(folder) <= date]
        pin = Text(
            f"Name an edition, as in `{editions[0].edition.id}`.",
            f"`{editions[0].edition.id}` のように版を指定してください。",
        )
        if not in_force:
            raise error(
                f"No edition of `{name}` was in force on {date}.",
                f"{date} に有効な `{name}` の版はありません。",
                place,
                pin,
            )
        if len(in_force) > 1 and _effective(in_force[-1]) == _effective(in_force[-2]):
            both = f"{in_force[-2].edition.id}, {in_force[-1].edition.id}"
            raise error(
                f"Neither edition is the newer: {both}.",
                f"どちらの版が新しいか決まりません: {both}",
                place,
                pin,
            )
        if date is not None and in_force[-1].edition.effective is not None:
            return in_force[-1], Text(f"in force on the design date, {date}", f"設計日 {date} に有効な版")
        if len(editions) == 1:
            return editions[0], Text("the only edition", "唯一の版")
        if date is not None:
            return in_force[-1], Text(
                f"the later editions were not in force on {date}", f"{date} には後の版が未施行"
            )
        return in_force[-1], Text("the newest edition", "最新の版")

    def base_of(self, folder: PackFolder) -> PackFolder | None:
        if not folder.edition.extends:
            return None
        return self.select(folder.edition.extends, place=folder.document.place("extends"))[0]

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
                        "Name the earlier edition as `pack@edition`.",
                        "元になる版を `pack@edition` の形で指定してください。",
                    ),
                )
            line.append(base)
        return line

    def required_by(self, folder: PackFolder) -> dict[str, PackFolder]:
        """The other packs whose rule files its checklists may use, by name."""
        return {
            reference.partition("@")[0]: self.select(reference, place=edition.document.place("requires"))[0]
            for edition in reversed(self.lineage(folder))
            for reference in edition.edition.requires
        }

    def sources_of(self, folder: PackFolder) -> list[PackFolder]:
        """Every edition that an audit under this one can rest on."""
        editions = (
            edition for pack in (folder, *self.required_by(folder).values()) for edition in self.lineage(pack)
        )
        return list(dict.fromkeys(editions))

    def load(self, folder: PackFolder) -> "Pack":
        from kuicheck.parser.packs import read_pack

        base = None
        for edition in reversed(self.lineage(folder)):
            if edition.edition.id not in self._packs:
                self._packs[edition.edition.id] = read_pack(edition, base)
            base = self._packs[edition.edition.id]
        return self._packs[folder.edition.id]


def _effective(folder: PackFolder) -> datetime.date:
    return folder.edition.effective or datetime.date.min


def pack_folders_in(folder: Path) -> list[Path]:
    """The folder itself if it is a pack, else the packs in it or in its `rules` folder."""
    for pattern in ("pack.toml", "*/pack.toml", "rules/*/pack.toml"):
        if manifests := sorted(folder.glob(pattern)):
            return [manifest.parent for manifest in manifests]
    raise error(
        "There is no pack in this folder.",
        "このフォルダにはパックがありません。",
        Place(str(folder)),
        Text(
            "Name a folder that holds a pack.toml, or its parent.",
            "pack.toml のあるフォルダか、その親を指定してください。",
        ),
    )
