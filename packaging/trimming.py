"""What the package leaves out. Explorer unzips slowly, file by file, so their number counts as well as size."""

import shutil
from pathlib import Path

# Windows 10 and later bring the `api-ms-*` libraries themselves.
_UNUSED_BINARIES = (
    "api-ms-*", "pythonw.exe", "_test*", "*_test.pyd", "xxlimited*", "_tkinter.*", "tcl*", "tk*", "zlib1.dll",
    "_msi.*", "vcamp*", "vccorlib*", "vcomp*",
)  # fmt: skip
_UNUSED_IN_LIBRARIES = (
    "bin", "share", ".lock", "*.whl", "*/**/tests", "*.dist-info/licenses", "*.dist-info/sboms", "*.dist-info/RECORD",
    "*.dist-info/INSTALLER", "*.dist-info/REQUESTED", "*.dist-info/WHEEL",
    "matplotlib/mpl-data/sample_data", "numpy/_core/include", "pyarrow/include", "pyarrow/includes", "pyarrow/src",
    "pyarrow/*flight*", "PIL/_avif.*",
)  # fmt: skip
_FOR_COMPILERS = (".a", ".c", ".cc", ".cpp", ".h", ".lib", ".pxd", ".pxi", ".pyi", ".pyx", ".typed")


def needed_binaries(conda: Path) -> list[Path]:
    patterns = ("Library/bin/*.dll", "DLLs/*.pyd", "*.dll", "*.exe")
    by_name = {path.name: path for pattern in patterns for path in conda.glob(pattern)}
    return [path for path in by_name.values() if not any(map(path.match, _UNUSED_BINARIES))]


def trim(libraries: Path) -> None:
    unused = [path for pattern in _UNUSED_IN_LIBRARIES for path in libraries.glob(pattern)]
    for path in [*unused, *(path for path in libraries.rglob("*") if path.suffix in _FOR_COMPILERS)]:
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)
