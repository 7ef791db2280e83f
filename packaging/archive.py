"""Writes the zip, and refuses one that an office PC could not unpack."""

import collections
import zipfile
from collections.abc import Sequence
from pathlib import Path

LIMIT_BYTES = 200_000_000
LONGEST_NAME = 120
"""Of the 259 characters that Windows allows a path. The rest are for the folder that the user unzips into."""
LAST = "python/deepest.txt"
"""Unzipped last, so the launchers can tell a whole folder. It names the file that a deep folder loses first."""


class BuildError(Exception):
    pass


def write(package: Path, output: Path) -> int:
    """Returns the number of files. An earlier zip stays if this one is refused."""
    names = sorted(path.relative_to(package).as_posix() for path in package.rglob("*") if path.is_file())
    check_names([f"{package.name}/{name}" for name in names])
    (package / LAST).write_text(max(names, key=len), encoding="ascii")
    draft = output.with_name(f".{output.name}.tmp")
    try:
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as files:
            for name in [*names, LAST]:
                files.write(package / name, f"{package.name}/{name}")
        if (size := draft.stat().st_size) > LIMIT_BYTES:
            raise BuildError(
                f"the zip would be {size / 1e6:.1f} MB, above the limit of {LIMIT_BYTES / 1e6:.0f} MB."
                " Leave more out in packaging/trimming.py."
            )
        draft.replace(output)
    finally:
        draft.unlink(missing_ok=True)
    return len(names) + 1


def check_names(names: Sequence[str]) -> None:
    spellings = collections.Counter(name.lower() for name in names)
    for name in names:
        if not name.isascii():
            raise BuildError(f"{name} needs an ASCII name, since some unzippers read every name as cp932.")
        if len(name) > LONGEST_NAME:
            raise BuildError(f"{name} is longer than {LONGEST_NAME} characters. Shorten it or leave it out.")
        if spellings[name.lower()] > 1:
            raise BuildError(f"{name} differs from another name only in case, which Windows ignores.")
