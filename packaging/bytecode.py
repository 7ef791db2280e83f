"""Compiles Python files, since a read-only folder could keep no bytecode. Run by the package's version of Python.

`zipped SOURCE ZIP` packs the standard library, `alone FOLDER` replaces each source, and `beside FOLDER` keeps it.
"""

import py_compile
import sys
import warnings
import zipfile
from pathlib import Path

_UNUSED = {
    "site-packages",
    "test",
    "tests",
    "idlelib",
    "tkinter",
    "turtledemo",
    "lib2to3",
    "ensurepip",
    "venv",
}


def compile_file(source: Path, root: Path, target: Path | None) -> None:
    # Checked by content, since unzipping changes a file's time.
    mode = py_compile.PycInvalidationMode.CHECKED_HASH
    shown = source.relative_to(root).as_posix()
    py_compile.compile(str(source), target and str(target), shown, doraise=True, invalidation_mode=mode)


def zipped(folder: Path, output: Path) -> None:
    with zipfile.ZipFile(output, "w") as files:
        for source in sorted(folder.rglob("*.py")):
            if not _UNUSED.intersection(source.relative_to(folder).parts):
                target = source.with_suffix(".pyc")
                compile_file(source, folder, target)
                files.write(target, target.relative_to(folder))


def alone(folder: Path) -> None:
    for source in sorted(folder.rglob("*.py")):
        compile_file(source, folder, source.with_suffix(".pyc"))
        source.unlink()


def beside(folder: Path) -> None:
    for source in sorted(folder.rglob("*.py")):
        compile_file(source, folder.parent, None)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    way, *paths = sys.argv[1:]
    {"zipped": zipped, "alone": alone, "beside": beside}[way](*map(Path, paths))
