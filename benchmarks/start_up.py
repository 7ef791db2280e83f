"""Times one design from a new process, once its pack is cached, beside `import pandas, sympy, pint`.

Times are the least wall-clock time of several runs, taken in turn. Exits with 1 if a simple check is the
slower, if the retrofit takes over 10 times a simple check, or if the cache changes any output.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

EXAMPLES = Path(__file__).parents[1] / "examples"
REPEATS = 7
CHECK = ["-m", "kuicheck", "check"]
IMPORTS, SIMPLE, RETROFIT = "import pandas, sympy, pint", "check pile-head.toml", "check retrofit.toml"
COMMANDS = {
    IMPORTS: ["-c", IMPORTS],
    "import numpy": ["-c", "import numpy"],
    SIMPLE: [*CHECK, str(EXAMPLES / "hkd-road/pile-head.toml")],
    f"{SIMPLE} --format json": [*CHECK, str(EXAMPLES / "hkd-road/pile-head.toml"), "--format", "json"],
    RETROFIT: [*CHECK, str(EXAMPLES / "ssp/retrofit.toml")],
}


def timed(arguments: list[str], folder: str, cache: str = "cache") -> tuple[float, bytes]:
    # Both sides get the compiled bytecode that an installation has and a checkout may lack.
    settings = {"KUICHECK_CACHE": cache, "PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, *arguments], capture_output=True, env=os.environ | settings, cwd=folder
    )
    if done.stderr:
        sys.exit(done.stderr.decode())
    return time.perf_counter() - start, done.stdout


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        for arguments in COMMANDS.values():
            timed(arguments, folder, "off")
        first = {name: timed(arguments, folder) for name, arguments in COMMANDS.items()}
        runs = [
            {name: timed(arguments, folder) for name, arguments in COMMANDS.items()} for _ in range(REPEATS)
        ]
    least = {name: min(run[name][0] for run in runs) for name in COMMANDS}
    print(f"{'':36}{'first run':>10}{'later':>10}{'x imports':>11}")
    for name, seconds in least.items():
        print(f"{name:36}{first[name][0]:8.2f} s{seconds:8.2f} s{seconds / least[IMPORTS]:11.2f}")
    same = all(run[name][1] == first[name][1] for run in runs for name in COMMANDS)
    print(f"The retrofit takes {least[RETROFIT] / least[SIMPLE]:.1f} times the simple check.")
    print("The cache changed no output." if same else "The cache CHANGED an output.")
    return 0 if same and least[SIMPLE] <= least[IMPORTS] and least[RETROFIT] <= 10 * least[SIMPLE] else 1


if __name__ == "__main__":
    sys.exit(main())
