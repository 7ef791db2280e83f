"""Times the retrofit's PDF from a new process, beside `import pandas, sympy, pint`.

Times are the least of several runs. Exits with 1 if writing the PDF changes what is printed, if two PDFs
differ by a byte, or if it takes over three times the imports by the wall clock.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from commands import EXAMPLES, IMPORTS, Commands

REPEATS = 5
CHECK = ["check", str(EXAMPLES / "ssp/retrofit.toml")]
PDF = [*CHECK, "--date", "2026-04-01", "-o", "retrofit.pdf"]


def clocks(commands: Commands, arguments: list[str]) -> tuple[float, float]:
    start, (processor, _) = time.perf_counter(), commands.run(arguments)
    return time.perf_counter() - start, processor


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        commands, file = Commands(Path(folder)), Path(folder, PDF[-1])
        same, first = commands.run(CHECK)[1] == commands.run(PDF)[1], file.read_bytes()
        runs = [[clocks(commands, each) for each in (IMPORTS, CHECK, PDF)] for _ in range(REPEATS)]
        same &= file.read_bytes() == first
    least = np.min(runs, axis=0)
    print(f"{'':12}{'wall clock':>11}{'x imports':>10}{'CPU':>11}{'x imports':>10}")
    for name, taken in zip(("the imports", "check", "with the PDF"), least, strict=True):
        print(
            f"{name:12}"
            + "".join(f"{s:9.2f} s{r:10.2f}" for s, r in zip(taken, taken / least[0], strict=True))
        )
    print("The outputs are the same." if same else "The outputs DIFFER.")
    return int(not same or least[2, 0] > 3 * least[0, 0])


if __name__ == "__main__":
    sys.exit(main())
