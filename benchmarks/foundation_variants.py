"""Times 10,000 variants of hkd-road/pile-foundation, each a whole audit, beside only the group in OpenSees.

A variant is one row: its own pile, length, load state and loads. OpenSees builds and solves the group with rigid
heads once, on the coarsest mesh that comes within 1 % of a fine one. It runs on the first rows and is scaled up.
Times are processor times. Exits with 1 if the footing's motion differs from the fine mesh's by over 0.2 %.
"""

import math
import sys
import time
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

import kuicheck
from support.group_reference import STEP, group_by_opensees, solved_group, subgrade_moduli

EXAMPLE = Path(__file__).parents[1] / "examples/hkd-road/pile-foundation.toml"
VARIANTS, SAMPLE, REPEATS = 10_000, 40, 3
STEPS = (1.0, 0.5, 0.25, 0.2, 0.125, 0.1)
GROUND = [(3, "clay", 5), (6, "sand", 13), (5, "sand", 22), (12, "gravel", 50)]
ROWS = [(-1.6, 3, 0), (1.6, 4, 10)]
LOADS = ["vertical_load [kN]", "horizontal_load [kN]", "moment_load [kN*m]"]
MOTION = [
    "footing_displacement.computed [mm]",
    "footing_settlement.computed [mm]",
    "footing_rotation.computed [rad]",
]


def shared() -> dict:
    design = tomllib.loads(EXAMPLE.read_text(encoding="utf-8"))
    usual = {"unit_weight": "18 kN/m3", "liquefaction_factor": 1}
    layers = [usual | {"thickness": f"{length} m", "soil": soil, "spt_n": n} for length, soil, n in GROUND]
    varied = ("pile_diameter", "wall_thickness", "embedded_length")
    design["inputs"] = {key: value for key, value in design["inputs"].items() if key not in varied}
    design["inputs"]["groundwater_depth"] = "1 m"
    return {key: value for key, value in design.items() if key not in ("boring", "cases")} | {
        "layers": layers
    }


def variants(count: int) -> pd.DataFrame:
    random = np.random.default_rng(0)
    columns = {
        "pile_diameter [mm]": random.integers(500, 800, count),
        "wall_thickness [mm]": random.integers(9, 17, count),
        "embedded_length [m]": random.integers(16, 21, count),
        "load_state": random.choice(["normal", "level1"], count),
    }
    ranges = ((4000, 6000), (1000, 2200), (1000, 5000))
    return pd.DataFrame(columns | {n: random.uniform(*r, count) for n, r in zip(LOADS, ranges, strict=True)})


def model_of(row: pd.Series) -> tuple:
    diameter, wall, length = row.iloc[0] / 1e3, row.iloc[1] / 1e3, row.iloc[2]
    rigidity = 2e8 * math.pi / 64 * ((diameter - 0.002) ** 4 - (diameter - 2 * wall) ** 4)
    axial = 2e8 * math.pi * (diameter - wall) * wall
    thickness, _, spt_n = zip(*GROUND, strict=True)
    moduli = subgrade_moduli(thickness, spt_n, diameter, rigidity, length)
    pile = {
        "free": 0,
        "length": length,
        "tip": "free",
        "EI": rigidity,
        "EA": axial,
        "diameter": diameter,
        "thickness": thickness,
        "moduli": moduli * (2 if row["load_state"] == "level1" else 1),
        "axial_spring": (0.014 * length / diameter + 0.72) * axial / length,
    }
    return pile, ROWS, row[LOADS].tolist(), False


def motions(models: list[tuple], step: float) -> np.ndarray:
    return np.array([group_by_opensees(*model, step)["motion"] for model in models])


def gap(found: np.ndarray, reference: np.ndarray) -> float:
    return float((np.abs(found - reference) / np.abs(reference).max(axis=0)).max())


def seconds(work) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def main() -> int:
    frame, design = variants(VARIANTS), shared()
    results = kuicheck.check_table(frame, design["checklist"], shared=design, values=True)
    models = [model_of(row) for _, row in frame[:SAMPLE].iterrows()]
    fine = motions(models, STEP)
    step = next(step for step in STEPS if gap(motions(models, step), fine) <= 0.01)
    sides = (
        lambda: kuicheck.check_table(frame, design["checklist"], shared=design),
        lambda: [solved_group(*model, step) for model in models],
    )
    ours, theirs = np.min([list(map(seconds, sides)) for _ in range(REPEATS)], axis=0) * [
        1,
        VARIANTS / SAMPLE,
    ]
    differing = gap(results[MOTION][:SAMPLE].to_numpy() / [1e3, 1e3, 1], fine)
    print(f"{VARIANTS:,} audits: {ours:.2f} s; {results['verdict'].value_counts().to_dict()}")
    print(f"OpenSees on {step} m elements: {theirs:.1f} s, {theirs / ours:.1f} times as long")
    print(f"The footing's motion differs by at most {differing:.3%}.")
    return int(not differing <= 0.002)


if __name__ == "__main__":
    sys.exit(main())
