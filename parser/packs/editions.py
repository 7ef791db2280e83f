"""A pack's folder: what its pack.toml says, and its files."""

import datetime
import functools
import hashlib
import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from kuicheck.parser.errors import KuicheckError, Place, error
from kuicheck.parser.files import limits
from kuicheck.parser.files.decoding import read_bytes
from kuicheck.parser.files.pack_files import PackFile
from kuicheck.parser.files.toml_files import Document, check_format, read_toml
from kuicheck.parser.packs.stray_files import visible_in
from kuicheck.parser.text import NO_TEXT, Text

PACK_FORMAT = 1
WORD = r"\w[\w.-]*"
"""The name of a pack or of an edition."""
_KEYS = (
    "format",
    "name",
    "edition",
    "effective",
    "extends",
    "requires",
    "lends",
    "title",
    "publisher",
    "provenance",
    "caveat",
)
_SUFFIXES = (".rules", ".csv", ".parquet")


@dataclass(frozen=True)
class Edition:
    name: str
    edition: str
    title: Text
    publisher: Text
    provenance: Text
    caveat: Text
    """What every report must say about the source, such as that it is second-hand."""
    effective: datetime.date | None
    extends: str
    requires: tuple[str, ...]
    shipped: bool
    lends: tuple[str, ...] = ()
    """Its rule files that are there for other packs to borrow."""

    @property
    def id(self) -> str:
        return f"{self.name}@{self.edition}"


class PackFolder:
    def __init__(self, path: Path, shipped: bool) -> None:
        self.path = path
        self._shipped = shipped
        self._stamps: dict[str, tuple[int, int] | None] = {}
        self._manifest = self._read(path / "pack.toml", path)
        self.document = read_toml(self._manifest, self._label(path / "pack.toml"))
        self.edition = _edition(self.document, shipped)

    def is_stale(self) -> bool:
        """Whether any file or folder that it has read has changed since."""
        return any(_stamp(path) != stamp for path, stamp in list(self._stamps.items()))

    def _listed(self, folder: Path) -> list[Path]:
        self._stamps.setdefault(str(folder), _stamp(str(folder)))
        return visible_in(folder)

    @property
    def folders(self) -> list[Path]:
        folders, path = [self.path, self.path / "tables"], self.path.absolute()
        return (
            [*folders, path.parent.parent / "tables" / path.name] if path.parent.name == "rules" else folders
        )

    @property
    def examples(self) -> Path:
        """The folder of its example designs."""
        return self.path.parents[1] / "examples" / self.path.name if self._shipped else self.path / "examples"

    @functools.cached_property
    def subfolders(self) -> list[Path]:
        """Where further rule files may be: every folder within it but `tables` and other packs."""
        found, pending = [], [self.path]
        while pending:
            inner = [
                path
                for path in self._listed(pending.pop())
                if path.is_dir() and path not in self.folders and not (path / "pack.toml").exists()
            ]
            found += inner
            pending += [path for path in inner if not path.is_symlink()]
        return sorted(found)

    @functools.cached_property
    def files(self) -> dict[str, PackFile]:
        """Its rule files, register and tables by file name, wherever each sits. Nothing else is ever read."""
        found = [
            (path, folder if folder != self.path / "tables" else self.path)
            for folder in self.folders
            for path in self._listed(folder)
            if path.suffix.lower() in _SUFFIXES
        ]
        found += [
            (path, self.path)
            for folder in self.subfolders
            for path in self._listed(folder)
            if path.suffix.lower() == ".rules"
        ]
        if len(found) > limits.PACK_FILES:
            raise error(
                f"The pack has more than {limits.PACK_FILES} files.",
                f"パックのファイル数が上限の {limits.PACK_FILES} を超えています。",
                Place(str(self.path)),
            )
        files: dict[str, PackFile] = {}
        for path, root in found:
            forms = (".rules",) if path.suffix.lower() == ".rules" else (".csv", ".parquet")
            twins = [path.stem + suffix for suffix in forms]
            if twin := next((files[name] for name in twins if name in files), None):
                raise error(
                    f"`{path.stem}` is also in {twin.name}, and two copies can drift apart.",
                    f"`{path.stem}` は {twin.name} にもあり、内容が食い違うおそれがあります。",
                    Place(self._label(path)),
                    Text("Keep one.", "どちらか一方だけを残してください。"),
                )
            file = PackFile(
                self._label(path), self._read(path, root), self.edition.name, self.edition.edition
            )
            files[path.stem + path.suffix.lower()] = file
        return dict(sorted(files.items()))

    def path_within(self, name: str) -> str:
        """Where a rule file sits, from the pack's folder."""
        root = Path(self.path.name) if self._shipped else self.path
        path = Path(self.files[name].name)
        return (path.parent.relative_to(root) / name).as_posix() if path.is_relative_to(root) else name

    @functools.cached_property
    def hash(self) -> str:
        """Of the content alone: the same files give the same hash wherever they lie."""
        digest = hashlib.sha256(self._manifest)
        for name, file in sorted(self.files.items()):
            digest.update(f"\0{name}\0{file.hash}".encode())
        return digest.hexdigest()

    @property
    def manifest(self) -> bytes:
        return self._manifest

    def _label(self, path: Path) -> str:
        if not self._shipped:
            return str(path)
        depth = len(self.path.parts)
        within = path.parts[depth:] if path.parts[:depth] == self.path.parts else [path.name]
        return "/".join([self.path.name, *within])

    def _read(self, path: Path, root: Path) -> bytes:
        if not self._shipped and ((root.is_symlink() and root != self.path) or not _is_inside(path, root)):
            raise error(
                "The file is a link to a place outside its pack.",
                "このファイルはパックの外を指すリンクです。",
                Place(str(path)),
                Text(
                    "Replace the link with the file itself.", "リンクを実際のファイルに置き換えてください。"
                ),
            )
        self._stamps[str(path)] = _stamp(str(path))
        is_table = path.suffix.lower() in (".csv", ".parquet")
        return read_bytes(path, limits.TABLE_FILE_BYTES if is_table else limits.RULE_FILE_BYTES)


def _stamp(path: str) -> tuple[int, int] | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def _is_inside(path: Path, root: Path) -> bool:
    try:
        return path.resolve().is_relative_to(root.resolve())
    except (OSError, RuntimeError):
        return False


def _edition(document: Document, shipped: bool) -> Edition:
    data = document.data
    check_format(document, PACK_FORMAT)
    if problems := document.unknown_keys(data, _KEYS):
        raise KuicheckError(*problems)

    def wrong(key: str, example: str) -> KuicheckError:
        remedy = Text(f"Write it like `{key} = {example}`.", f"`{key} = {example}` のように書いてください。")
        return error(
            f"`{key}` is absent or malformed.",
            f"`{key}` がないか、書き方が違います。",
            document.place(key),
            remedy,
        )

    def word(key: str, value: Any, example: str, pattern: str = WORD) -> str:
        if (
            isinstance(value, bool)
            or not isinstance(value, str | int)
            or not re.fullmatch(pattern, str(value))
        ):
            raise wrong(key, example)
        return str(value)

    def text(key: str) -> Text:
        value = data.get(key)
        if value is None and key != "title":
            return NO_TEXT
        value = {"en": value} if isinstance(value, str) else value
        if (
            not isinstance(value, dict)
            or set(value) - {"en", "ja"}
            or not all(type(v) is str for v in value.values())
        ):
            raise wrong(key, '{ en = "...", ja = "..." }')
        return Text(value.get("en", ""), value.get("ja", ""))

    effective, requires, reference = (
        data.get("effective"),
        data.get("requires", []),
        f"{WORD}(@{WORD})?",
    )
    if effective is not None and type(effective) is not datetime.date:
        raise wrong("effective", "2024-04-01")
    if not isinstance(requires, list):
        raise wrong("requires", '["pack@edition"]')
    lends = data.get("lends", [])
    if not isinstance(lends, list):
        raise wrong("lends", '["materials"]')
    return Edition(
        word("name", data.get("name"), '"my-pack"'),
        word("edition", data.get("edition"), '"2024"'),
        text("title"),
        text("publisher"),
        text("provenance"),
        text("caveat"),
        effective,
        word("extends", data["extends"], '"pack@edition"', reference.removesuffix("?"))
        if "extends" in data
        else "",
        tuple(word("requires", other, '["pack@edition"]', reference) for other in requires),
        shipped,
        tuple(word("lends", file, '["materials"]') for file in lends),
    )
