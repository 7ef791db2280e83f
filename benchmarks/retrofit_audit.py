"""Times a whole level-2 retrofit audit against a simple check, each as a new process with a warm cache.

The retrofit runs three fibre sections, two pushovers, an elastic frame and six time histories.
Exits with 1 if it takes more than ten times as long as the simple check.
"""

import json
import subprocess
import sys
import time
from pathlib import Path

EXAMPLES = Path(__file__).parents[1] / "examples"
DESIGNS = (EXAMPLES / "hkd-road" / "pile-head.toml", EXAMPLES / "ssp" / "retrofit.toml")
COMMAND = "import sys; from kuicheck.cli import main; sys.exit(main(sys.argv[1:]))"
REPEATS = 7
GREATEST_RATIO = 10


def seconds(design: Path) -> float:
    start = time.perf_counter()
    run = subprocess.run(
        [sys.executable, "-c", COMMAND, "check", str(design), "--format", "json"],
        capture_output=True,
        check=False,
    )
    elapsed = time.perf_counter() - start
    verdicts = {
        check["verdict"] for case in json.loads(run.stdout)["cases"] for check in case["checks"].values()
    }
    if verdicts & {"missing", "invalid"}:
        sys.exit(f"{design.name} was not audited in full.")
    return elapsed


def main() -> int:
    rounds = [[seconds(design) for design in DESIGNS] for _ in range(REPEATS)]
    simple, retrofit = map(min, zip(*rounds, strict=True))
    print(f"Simple check {simple:.2f} s, retrofit audit {retrofit:.2f} s: {retrofit / simple:.1f} times")
    return 0 if retrofit <= GREATEST_RATIO * simple else 1


if __name__ == "__main__":
    sys.exit(main())
