"""The example designs: those shipped, and those in an `examples` folder of a user's pack."""

import contextlib
import re
from dataclasses import dataclass
from pathlib import Path

from kuicheck.parser.errors import KuicheckError
from kuicheck.parser.files import limits
from kuicheck.parser.files.decoding import read_bytes
from kuicheck.parser.files.toml_files import read_toml
from kuicheck.parser.packs.catalog import SHIPPED, Catalog
from kuicheck.web.drafts import walk


@dataclass(frozen=True)
class Example:
    path: Path
    title: str
    checklist: str
    """`pack/checklist`, without an edition."""
    words: frozenset[str]

    def files(self) -> dict[str, bytes]:
        """Those that it names and that lie beside it."""
        folder = self.path.parent
        beside = {path.relative_to(folder).as_posix(): path for path in _files_in(folder, "**/*")}
        return {
            name: read_bytes(beside[name], limits.MOTION_FILE_BYTES) for name in self.words & beside.keys()
        }


def examples_of(catalog: Catalog) -> dict[str, Example]:
    """By an id that a request may give. It is looked up here and never used as a path."""
    folders = {folder.name: folder for folder in sorted((SHIPPED.parent / "examples").glob("*"))}
    own = (pack for pack in catalog.folders.values() if not pack.edition.shipped)
    folders |= {pack.edition.id: pack.examples for pack in own}
    found = {}
    for name, folder in folders.items():
        for path in _files_in(folder, "*.toml"):
            with contextlib.suppress(KuicheckError):
                data = read_toml(read_bytes(path, limits.DESIGN_FILE_BYTES), path.name).data
                words = frozenset(value for _, value in walk(data) if isinstance(value, str))
                checklist = re.sub("@[^/]*", "", str(data.get("checklist")))
                title = str(data.get("title") or path.stem)
                found[f"{name}/{path.name}"] = Example(path, title, checklist, words)
    return found


def _files_in(folder: Path, pattern: str) -> list[Path]:
    inside = folder.parent.resolve() / folder.name
    return [p for p in sorted(folder.glob(pattern)) if p.is_file() and p.resolve().is_relative_to(inside)]
