"""Times each kind of job at its usual size and at ten times that, in this process, with nothing left to import.

Times are the least processor time of several runs. The large job is the small one with every part repeated or
divided, so its results are known from the small one's. Exits with 1 if they differ, or if a job takes over
ten times as long.
"""

import contextlib
import gc
import io
import shutil
import sys
import tempfile
import time
import tomllib
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from commands import EXAMPLES
from pile_heads import CHECKLIST, pile_heads

import kuicheck
from kuicheck.cli import main as command
from kuicheck.engine.tracing.steps import Key
from kuicheck.reports.terminal.audit import print_audit
from kuicheck.reports.terminal.console import Terminal

REPEATS, MOST = 3, 10
GROUND = [(3, "clay", 5), (6, "sand", 13), (5, "sand", 22), (12, "gravel", 50)]
Job = Callable[[], object]
"""Returns what must not depend on the size."""


def example(name: str) -> dict:
    design = tomllib.loads((EXAMPLES / name).read_text(encoding="utf-8"))
    return {key: value for key, value in design.items() if key not in ("boring", "reported", "sign_offs")}


def foundation(parts: int = 1) -> dict:
    design, usual = (
        example("hkd-road/pile-foundation.toml"),
        {"unit_weight": "18 kN/m3", "liquefaction_factor": 1},
    )
    design["inputs"]["groundwater_depth"] = "1 m"
    layers = [
        usual | {"thickness": f"{length / parts} m", "soil": soil, "spt_n": n} for length, soil, n in GROUND
    ]
    return design | {"layers": [layer for layer in layers for _ in range(parts)]}


def repeated(cases: list[dict], count: int) -> list[dict]:
    return [cases[n % len(cases)] | {"id": f"C{n}"} for n in range(count)]


def printed(design: dict, *values: str) -> Job:
    """The audit as the command prints it. Returns some values of the first case and the last."""

    def job() -> object:
        audit = kuicheck.check(design)
        print_audit(Terminal(io.StringIO(), "en"), audit)
        return [
            audit.cases[end].trace.step(Key("value", name)).reading.value
            for end in (0, -1)
            for name in values
        ]

    return job


def load_cases(folder: Path, times: int) -> Job:
    design = foundation()
    return printed(design | {"cases": repeated(design["cases"], 100 * times)}, "footing_displacement")


def layers(folder: Path, times: int) -> Job:
    return printed(foundation(5 * times), "footing_displacement", "footing_rotation")


def layers_and_tests(folder: Path, times: int) -> Job:
    count, design = 20 * times, example("jra/liquefaction.toml")
    layer = {"thickness": f"{20 / count} m", "soil": "sand", "unit_weight": "18 kN/m3", "spt_n": 8}
    layer |= {
        "alluvial": True,
        "fines_content": "14 %",
        "grain_size_d50": "0.2 mm",
        "grain_size_d10": "0.05 mm",
    }
    design["inputs"] |= {"groundwater_depth": "2 m", "seismic_base_depth": "20 m"}
    tests = [{"depth": f"{(n + 0.5) * 20 / count} m", "spt_n": 8} for n in range(count)]
    return printed(design | {"layers": [layer] * count, "tests": tests}, "ground_period")


def piles(folder: Path, times: int) -> Job:
    """Each row of piles is divided, and the group stays as stiff."""
    design = foundation()
    rows = [row | {"count": 10 // times} for row in design["pile_rows"] for _ in range(2 * times)]
    return printed(design | {"pile_rows": rows}, "footing_settlement")


def workbook_rows(folder: Path, times: int) -> Job:
    source, results = folder / f"in{times}.xlsx", folder / f"out{times}.xlsx"
    pd.concat([pile_heads(1000)] * times).to_excel(source, index=False)

    def job() -> object:
        with contextlib.redirect_stdout(io.StringIO()) as text:
            command(["check", str(source), "--checklist", CHECKLIST, "-o", str(results)])
        counts = (
            text.getvalue().rpartition("Verdict: ")[2].replace(",", "").replace(")", " ").replace("(", " ")
        )
        return [int(word) / times for word in counts.split() if word.isdigit()]

    return job


def pages(folder: Path, times: int) -> Job:
    """One PDF for a folder of designs. Returns the exit status."""
    designs = folder / f"designs{times}"
    designs.mkdir()
    for number in range(times):
        shutil.copy(EXAMPLES / "hkd-road/pile-head.toml", designs / f"{number}.toml")

    def job() -> object:
        with contextlib.redirect_stdout(io.StringIO()):
            return [command(["check", str(designs), "-o", str(folder / f"{times}.pdf")])]

    return job


def measured(job: Job) -> tuple[float, object]:
    found, times = job(), []
    for _ in range(REPEATS):
        gc.collect()
        gc.disable()  # As the command does for a design.
        start = time.process_time()
        job()
        times.append(time.process_time() - start)
        gc.enable()
    return min(times), found


def main() -> int:
    passed = True
    with tempfile.TemporaryDirectory() as folder:
        for kind in (load_cases, layers, layers_and_tests, piles, workbook_rows, pages):
            (small, expected), (large, found) = (measured(kind(Path(folder), times)) for times in (1, 10))
            same = bool(len(found) and np.allclose(found, expected, rtol=1e-6, atol=0))
            passed &= same and large <= MOST * small
            print(
                f"{kind.__name__:18}{small:7.2f} s{large:7.2f} s{large / small:6.1f} times  {'same' if same else 'DIFFERENT'}"
            )
    return int(not passed)


if __name__ == "__main__":
    sys.exit(main())
