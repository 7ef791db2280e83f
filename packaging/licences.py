"""Gathers the licence of all that the package holds, with an index."""

import json
import re
from collections.abc import Iterator, Sequence
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from archive import BuildError

_LICENCE_NAME = re.compile(r"licen[cs]e|copying|notice|authors", re.IGNORECASE)
_PUBLIC_DOMAIN = "blessing"
"""SQLite's terms, by their SPDX name."""
_INTRODUCTION = """\
このパッケージに含まれるソフトウェアとフォントです。ライセンスの本文は、同じ名前のファイルにあります。
The software and fonts in this package. Each one's licence is in the file of its name.

"""


class Part(NamedTuple):
    name: str
    version: str
    licence: str
    texts: Sequence[Path]


def collect(folder: Path, conda: Path, taken: Sequence[Path], libraries: Path, tools: Path) -> None:
    """`taken` is the files of `conda` that the package holds. distlib's stub is part of kuicheck.exe."""
    distributions = [*libraries.glob("*.dist-info"), *tools.glob("lib/*/site-packages/distlib-*.dist-info")]
    parts = [*_conda_parts(conda, taken), *map(wheel_part, distributions)]
    write(folder, parts)


def write(folder: Path, parts: Sequence[Part]) -> None:
    folder.mkdir()
    lines = {}
    for part in parts:
        if not part.texts and part.licence != _PUBLIC_DOMAIN:
            raise BuildError(f"{part.name} {part.version} comes with no licence, so it cannot be shipped.")
        texts = [f"===== {path.name} =====\n\n".encode() + path.read_bytes() for path in part.texts]
        (folder / f"{part.name}.txt").write_bytes(b"\n\n".join(texts) or b"In the public domain.")
        lines[part.name.lower()] = f"{part.name:24}{part.version:16}{part.licence}".rstrip() + "\n"
    index = _INTRODUCTION + "".join(line for _, line in sorted(lines.items()))
    (folder / "INDEX.txt").write_text(index, encoding="utf-8-sig", newline="\r\n")


def _conda_parts(conda: Path, taken: Sequence[Path]) -> Iterator[Part]:
    names = {path.relative_to(conda).as_posix() for path in taken}
    for path in conda.glob("conda-meta/*.json"):
        record = json.loads(path.read_bytes())
        if names.intersection(record["files"]):
            found = Path(record["extracted_package_dir"]).glob("info/licenses/**/*")
            texts = sorted(p for p in found if p.is_file() and p.suffix.lower() not in (".docx", ".rtf"))
            yield Part(record["name"], record["version"], record["license"], texts)


def wheel_part(info: Path) -> Part:
    distribution = metadata.Distribution.at(info)
    fields = distribution.metadata
    stated = [
        *fields.get_all("License-Expression", []),
        *(line.split(" :: ")[-1] for line in fields.get_all("Classifier", []) if line.startswith("License")),
        *(text.strip().partition("\n")[0] for text in fields.get_all("License", [])),
    ]
    texts = [
        info.parent / file
        for file in distribution.files or ()
        if "licenses" in file.parts
        or (_LICENCE_NAME.search(file.name) and file.suffix not in (".py", ".pyc", ".pyi"))
    ]
    # A wheel with no such file states its terms in its metadata, if at all.
    texts = texts or ([info / "METADATA"] if stated else [])
    return Part(fields["Name"], distribution.version, next(iter(stated), ""), texts)
