"""Builds, on Linux, a zip for Windows that needs no installation, administrator or network.

    python packaging/windows.py OUT.zip

It needs `micromamba` on the PATH, and takes all else from conda-forge and PyPI.
"""

import argparse
import io
import os
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
import zipfile
from collections.abc import Iterable, Mapping
from pathlib import Path

import archive
import licences
import trimming

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
PYTHON = "3.11"
STEM = "python" + PYTHON.replace(".", "")
FOR_WINDOWS = ("--python-platform", "x86_64-pc-windows-msvc", "--only-binary", ":all:")
# cmd.exe reads a batch file in the console's code page, and an old Notepad needs the mark to see UTF-8.
ENCODINGS = {".bat": "cp932", ".txt": "utf-8-sig"}


class Tools:
    """A Linux Python of the package's own version, since bytecode is that version's, and uv."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.python = folder / "bin" / "python"
        conda_create(folder, f"python={PYTHON}", "uv")

    def uv(self, *arguments: str | Path) -> None:
        """Unlike pip, it reads a dependency's markers for the system that it installs for."""
        run(self.folder / "bin" / "uv", *arguments, "--python", self.python)

    def script(self, name: str, *arguments: str | Path) -> None:
        run(self.python, "-I", HERE / name, *arguments)


def run(*command: str | Path) -> None:
    words = [str(word) for word in command]
    # Linked files would be the tool's own cached copies.
    environment = os.environ | {"UV_LINK_MODE": "copy"}
    done = subprocess.run(words, env=environment, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise archive.BuildError(f"this command failed: {' '.join(words)}\n{done.stdout}{done.stderr}")


def conda_create(folder: Path, *wanted: str) -> None:
    run("micromamba", "create", "-y", "-p", folder, "--override-channels", "-c", "conda-forge", *wanted)


def build(output: Path, work: Path) -> None:
    package = work / "kuicheck"
    python = package / "python"
    libraries = python / "lib"
    started = time.monotonic()

    def say(step: str) -> None:
        print(f"{time.monotonic() - started:4.0f} s  {step}", flush=True)

    say("Fetching Python")
    tools = Tools(work / "tools")
    conda_create(work / "conda", "--platform", "win-64", f"python={PYTHON}")
    taken = copy_python(work / "conda", python)

    say("Fetching the dependencies")
    wheel, pins = build_wheel(tools, work), work / "pins.txt"
    tools.uv("pip", "compile", ROOT / "pyproject.toml", *FOR_WINDOWS, "--output-file", pins)
    tools.uv("pip", "install", *FOR_WINDOWS, "--target", libraries, "--requirements", pins)
    tools.uv("pip", "install", "--constraints", pins, wheel, "distlib", "markdown-it-py")
    licences.collect(package / "licenses", work / "conda", taken, libraries, tools.folder)
    trimming.trim(libraries)

    say("Compiling the libraries")
    tools.script("bytecode.py", "zipped", work / "conda" / "Lib", python / f"{STEM}.zip")
    tools.script("bytecode.py", "alone", libraries)
    with zipfile.ZipFile(wheel) as files:
        files.extractall(libraries)
    tools.script("bytecode.py", "beside", libraries / "kuicheck")

    say("Compiling the packs")
    tools.script("prebuild.py", libraries / "kuicheck" / "prebuilt")

    say("Adding the launchers, examples and manual")
    shutil.copytree(ROOT / "examples", package / "examples", ignore=_python_files)
    tools.script("manual.py", ROOT, package / "manual")
    add_launchers(package, tools)

    say("Zipping")
    count = archive.write(package, output)
    say(f"Wrote {output}: {count} files, {output.stat().st_size / 1e6:.0f} MB")


def _python_files(_: str, names: Iterable[str]) -> list[str]:
    return [name for name in names if name.endswith(".py") or name == "__pycache__"]


def copy_python(conda: Path, python: Path) -> list[Path]:
    """Every DLL goes beside python.exe, where Windows looks before it looks on the PATH."""
    python.mkdir(parents=True)
    binaries = trimming.needed_binaries(conda)
    for path in binaries:
        shutil.copyfile(path, python / path.name)
    # With this file Python reads no PYTHONPATH, PYTHONHOME, registry key or user's site-packages.
    (python / "python._pth").write_bytes(f"{STEM}.zip\r\n.\r\nlib\r\n".encode())
    return binaries


def build_wheel(tools: Tools, work: Path) -> Path:
    """From a copy, since setuptools would take in whatever an earlier build left in `build/`."""
    source = work / "source"
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    folders = settings["tool"]["setuptools"]["package-dir"]
    for folder in folders.values():
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", settings["project"]["readme"]):
        shutil.copyfile(ROOT / name, source / name)
    tools.uv("build", "--wheel", "--out-dir", work / "wheel", source)
    (wheel,) = (work / "wheel").glob("*.whl")
    refuse_unlisted(wheel, source, folders)
    return wheel


def refuse_unlisted(wheel: Path, source: Path, folders: Mapping[str, str]) -> None:
    """A file that pyproject.toml forgets is missed only once a user needs it."""
    with zipfile.ZipFile(wheel) as files:
        held = set(files.namelist())
    for package, folder in folders.items():
        for path in (source / folder).rglob("[!.]*.*") if folder != "examples" else ():
            if f"{package.replace('.', '/')}/{path.relative_to(source / folder)}" not in held:
                raise archive.BuildError(f"pyproject.toml does not list {path.relative_to(source)}.")


def add_launchers(package: Path, tools: Tools) -> None:
    for path in (HERE / "shipped").iterdir():
        if encoding := ENCODINGS.get(path.suffix):
            text = path.read_text(encoding="utf-8")
            (package / path.name).write_text(text, encoding=encoding, newline="\r\n")
    # The same stub that pip makes commands of. It runs the zip at its own end with the Python it names.
    (stub,) = tools.folder.glob(f"lib/python{PYTHON}/site-packages/distlib/t64.exe")
    script = io.BytesIO()
    with zipfile.ZipFile(script, "w") as files:
        files.writestr("__main__.py", (HERE / "shipped" / "launcher.py").read_bytes())
    interpreter = b"#!<launcher_dir>\\python\\python.exe -I\r\n"
    (package / "kuicheck.exe").write_bytes(stub.read_bytes() + interpreter + script.getvalue())


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("output", type=Path, metavar="OUT.zip")
    output = parser.parse_args(arguments).output
    try:
        if output.suffix.lower() != ".zip" or output.is_dir():
            raise archive.BuildError(f"{output} is not the name of a zip. Name a file such as kuicheck.zip.")
        if not shutil.which("micromamba"):
            raise archive.BuildError(
                "micromamba is not on the PATH. It fetches Python for Windows from conda-forge;"
                " see docs/developing/windows.md."
            )
        output.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix="kuicheck-windows-") as work:
            build(output, Path(work))
    except (archive.BuildError, OSError) as failure:
        print(f"error: {failure}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
