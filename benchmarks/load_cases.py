"""Times `kuicheck check` on 1,000 load cases in a design file, and on the same as a table.

Times are the least processor time of several runs of the whole command. Exits with 1 if the two count the
verdicts differently, or if the design file takes over twice as long.
"""

import csv
import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
from commands import EXAMPLES, Commands

from kuicheck.reports.tabular.summary import WORST_FIRST

CASES, REPEATS = 1000, 3
RANGES = {
    "pile-head": {
        "push_force": (200, 4000, "kN"),
        "horizontal_force": (20, 700, "kN"),
        "moment": (10, 400, "kN*m"),
    },
    "pile-foundation": {
        "vertical_load": (4000, 6000, "kN"),
        "horizontal_load": (800, 2000, "kN"),
        "moment_load": (1000, 4000, "kN*m"),
    },
}


def write_job(folder: Path, example: str, count: int) -> tuple[list[str], list[str]]:
    """The arguments that check the design file, and those that check the table."""
    text, ranges = (EXAMPLES / f"hkd-road/{example}.toml").read_text(encoding="utf-8"), RANGES[example]
    first = dict(re.findall(r"(?m)^(\w+) = (.*)", re.search(r"(?s)\[\[cases]]\n(.*?)\n\n", text + "\n\n")[1]))
    rest = "".join(f"{key} = {value}\n" for key, value in first.items() if key not in ("id", *ranges))
    shared = re.sub(r"(?ms)^\[\[?(cases|reported|sign_offs)\b.*?(?=^\[|\Z)", "", text).replace(
        "[inputs]\n", f"[inputs]\n{rest}"
    )
    random = np.random.default_rng(0)
    loads = np.array([random.uniform(low, high, count) for low, high, _ in ranges.values()]).T.round(1)
    units = [unit for _, _, unit in ranges.values()]
    cases = "".join(
        f'\n[[cases]]\nid = "C{n}"\n'
        + "".join(f'{k} = "{x} {u}"\n' for k, x, u in zip(ranges, row, units, strict=True))
        for n, row in enumerate(loads)
    )
    header = ",".join(["id", *(f"{key} [{unit}]" for key, unit in zip(ranges, units, strict=True))])
    files = {
        "shared.toml": shared,
        "design.toml": shared + cases,
        "cases.csv": "\n".join(
            [header, *(",".join([f"C{n}", *map(str, row)]) for n, row in enumerate(loads))]
        ),
        "wall-log.xml": None,
    }
    for name, content in files.items():
        (folder / name).write_bytes(
            content.encode() if content else (EXAMPLES / "hkd-road" / name).read_bytes()
        )
    return ["check", "design.toml"], ["check", "cases.csv", "--shared", "shared.toml"]


def compare(commands: Commands, example: str) -> bool:
    design, table = write_job(commands.folder, example, CASES)
    seconds = commands.least([design, table], REPEATS)
    printed = re.search(r"Verdict: \S+ +\((.*?)\)", commands.run(design)[1].decode(), re.S)[1]
    commands.run([*table, "--summary", "summary.csv"])
    with open(commands.folder / "summary.csv", encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    counted = +Counter({word: sum(int(row[word]) for row in rows) for word in WORST_FIRST})
    found = {"_".join(part.split()[:-1]).lower(): int(part.split()[-1]) for part in printed.split(",")}
    print(
        f"{example:16} design file {seconds[0]:.2f} s, table {seconds[1]:.2f} s, {seconds[0] / seconds[1]:.2f} times;"
        f" the counts of verdicts {'agree' if found == counted else 'DIFFER'}"
    )
    return found == counted and seconds[0] <= 2 * seconds[1]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        passed = [compare(Commands(Path(folder)), example) for example in RANGES]
    sys.exit(int(not all(passed)))
