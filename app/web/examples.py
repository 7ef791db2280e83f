"""The example designs: those shipped, and those in an `examples` folder of a user's pack."""

import contextlib
import functools
import re
from dataclasses import dataclass, replace
from pathlib import Path

from kuicheck.engine.drawing.scene import Scene
from kuicheck.parser.designs.design_files import parse_design
from kuicheck.parser.errors import KuicheckError
from kuicheck.parser.files import limits
from kuicheck.parser.files.cache import cached
from kuicheck.parser.files.decoding import content_hash, read_bytes
from kuicheck.parser.files.toml_files import read_toml
from kuicheck.parser.packs.catalog import SHIPPED, Catalog
from kuicheck.parser.text import Text
from kuicheck.reports.drawings.designs import scenes_of
from kuicheck.web.drafts import walk
from kuicheck.web.guides import Guide, Job, Remarks, usable_guide


@dataclass(frozen=True)
class Example:
    path: Path
    title: Text
    checklist: str
    """`pack/checklist`, without an edition."""
    words: frozenset[str]
    remarks: Remarks | None

    def files(self) -> dict[str, bytes]:
        """Those that it names and that lie beside it."""
        folder = self.path.parent
        beside = {path.relative_to(folder).as_posix(): path for path in _files_in(folder, "**/*")}
        return {
            name: read_bytes(beside[name], limits.MOTION_FILE_BYTES) for name in self.words & beside.keys()
        }

    def general_scene(self, catalog: Catalog) -> Scene | None:
        """Kept in the cache, so that the first page compiles no checklist."""
        files = self.files()
        design = parse_design(read_bytes(self.path, limits.DESIGN_FILE_BYTES), self.path.name, files)
        folder, _ = catalog.select(design.checklist.text.partition("/")[0], design.date)
        packs = [source.hash for source in catalog.sources_of(folder)]
        key = ("general scene", design.hash, *sorted(map(content_hash, files.values())), *packs)
        return cached(key, lambda: next(iter(scenes_of(design, catalog)), None))


def examples_of(catalog: Catalog) -> dict[str, Example]:
    """By an id that a request may give. It is looked up here and never used as a path."""
    folders = {folder.name: folder for folder in sorted((SHIPPED.parent / "examples").glob("*"))}
    own = (pack for pack in catalog.folders.values() if not pack.edition.shipped)
    folders |= {pack.edition.id: pack.examples for pack in own}
    guides = (usable_guide(catalog, pack) for pack in catalog.folders.values())
    remarks = {path: each for guide in guides for path, each in guide.remarks.items()}
    found = {}
    for name, folder in folders.items():
        for path in _files_in(folder, "*.toml"):
            with contextlib.suppress(KuicheckError):
                example = _example(path, read_bytes(path, limits.DESIGN_FILE_BYTES))
                found[f"{name}/{path.name}"] = replace(example, remarks=remarks.get(path))
    return found


@functools.lru_cache(maxsize=256)
def _example(path: Path, content: bytes) -> Example:
    data = read_toml(content, path.name).data
    words = frozenset(value for _, value in walk(data) if isinstance(value, str))
    checklist = re.sub("@[^/]*", "", str(data.get("checklist")))
    return Example(path, _in_two_languages(str(data.get("title") or path.stem)), checklist, words, None)


def sheet_of(guide: Guide, job: Job) -> Path | None:
    wanted = guide.examples / job.example
    return wanted if wanted in _files_in(guide.examples, "**/*.csv") else None


def _in_two_languages(title: str) -> Text:
    """As in `擁壁 / Wall`."""
    ja, _, en = title.partition(" / ")
    is_japanese = re.compile("[ぁ-ヿ一-鿿]").search
    return Text(en, ja) if en and is_japanese(ja) and not is_japanese(en) else Text(title)


def _files_in(folder: Path, pattern: str) -> list[Path]:
    inside = folder.parent.resolve() / folder.name
    return [p for p in sorted(folder.glob(pattern)) if p.is_file() and p.resolve().is_relative_to(inside)]
