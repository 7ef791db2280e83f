"""Runs the command in new processes, with the compiled bytecode and the cache that an installation has."""

import os
import subprocess
import sys
from pathlib import Path

EXAMPLES = Path(__file__).parents[1] / "examples"
IMPORTS = ["-c", "import pandas, sympy, pint"]


class Commands:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        own = {"KUICHECK_CACHE": str(folder / "cache"), "PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
        self._settings = own | os.environ | {"PYTHONDONTWRITEBYTECODE": ""}

    def run(self, arguments: list[str]) -> tuple[float, bytes]:
        """The processor time, and what it printed."""
        command = [sys.executable, *([] if arguments is IMPORTS else ["-m", "kuicheck"]), *arguments]
        before = sum(os.times()[2:4])
        done = subprocess.run(command, capture_output=True, env=self._settings, cwd=self.folder)
        if done.returncode not in (0, 1, 3) or b"Traceback" in done.stderr:
            sys.exit(done.stderr.decode())
        return sum(os.times()[2:4]) - before, done.stdout

    def least(self, commands: list[list[str]], repeats: int) -> list[float]:
        """Taken in turn, after one run of each that fills the cache."""
        runs = [[self.run(arguments)[0] for arguments in commands] for _ in range(repeats + 1)]
        return list(map(min, zip(*runs[1:], strict=True)))
