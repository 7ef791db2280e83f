"""Times a table of pile bents, each pushed over in both directions, in one process and on all cores.

Times are wall-clock, of the whole command. Exits with 1 if the two results differ by a byte.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from kuicheck.engine.tabular.workers import all_cores

BENT = Path(__file__).parents[1] / "examples/ssp/existing-bent.toml"
BENTS = 600


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        table, results, seconds = Path(folder, "bents.csv"), [], []
        rows = (f"B{n},{450 + n % 20 * 10},{3 + n / BENTS * 2:.3f}\n" for n in range(BENTS))
        table.write_text("id,pile_diameter [mm],free_length [m]\n" + "".join(rows), encoding="utf-8")
        check = [sys.executable, "-m", "kuicheck", "check"]
        subprocess.run([*check, BENT], stdout=subprocess.DEVNULL)
        for jobs in (1, all_cores()):
            output, start = Path(folder, f"{jobs}.csv"), time.perf_counter()
            subprocess.run(
                [*check, table, "--shared", BENT, "--jobs", str(jobs), "-o", output],
                stdout=subprocess.DEVNULL,
            )
            seconds.append(time.perf_counter() - start)
            results.append(output.read_bytes())
            print(
                f"{BENTS} bents, --jobs {jobs}: {seconds[-1]:.1f} s, {seconds[0] / seconds[-1]:.2f} times as fast"
            )
    print("The results are the same." if results[0] == results[1] else "The results DIFFER.")
    return int(results[0] != results[1])


if __name__ == "__main__":
    sys.exit(main())
