"""Generated pile heads for the benchmarks of tables, and their checks written by hand in NumPy.

The columns are those of a typical sheet for hkd-road/pile-head. One pile in six is too wide for the
table of shear studs, and one in a hundred has no push force.
"""

import numpy as np
import pandas as pd

CHECKLIST = "hkd-road/pile-head"
CHECKS = (
    "vertical_bearing",
    "vertical_punching",
    "horizontal_bearing",
    "horizontal_punching",
    "shear_stud_thickness",
)
WORDS = ("not_applicable", "ok", "missing", "out_of_scope", "ng")
NOT_APPLICABLE, OK, MISSING, OUT_OF_SCOPE, NG = map(np.int8, range(len(WORDS)))
LIMIT = 1 + 1e-9


def pile_heads(count: int, start: int = 0, mixed: bool = False) -> pd.DataFrame:
    """With `mixed`, the pile type and the joint vary from row to row too."""
    random = np.random.default_rng(start)
    push = random.uniform(200, 6000, count).round(1)
    return pd.DataFrame(
        {
            "id": [f"P{number}" for number in range(start, start + count)],
            "pile_type": random.choice(["steel_pipe", "phc", "cast_in_place"], count)
            if mixed
            else "steel_pipe",
            "joint": random.choice(["rigid", "hinged"], count) if mixed else "rigid",
            "pile_diameter [mm]": random.choice([400, 600, 800, 1000, 1200, 1500], count),
            "push_force [kN]": np.where(random.random(count) < 0.01, np.nan, push),
            "horizontal_force [kN]": random.integers(20, 700, count),
            "head_embedment [mm]": random.choice([100, 150], count),
            "punching_depth [mm]": random.integers(600, 1300, count),
            "edge_distance [mm]": random.integers(200, 900, count),
            "allowable_bearing_stress [N/mm2]": random.choice([6.3, 7.2], count),
            "allowable_punching_stress [N/mm2]": random.choice([0.85, 0.9], count),
            "shear_stud_thickness [mm]": random.choice([9, 12, 16], count),
        }
    )


def by_hand(frame: pd.DataFrame) -> dict[str, np.ndarray]:
    """The ratio and the verdict of each check that these columns decide, and whether a pile fails any."""
    diameter, push, horizontal, embedment, depth, edge, bearing, punching, stud = (
        frame[name].to_numpy(dtype=float) for name in frame.columns[3:]
    )
    push, horizontal = push * 1e3, horizontal * 1e3
    steel = frame["pile_type"].isin(["steel_pipe", "steel_soil_cement"]).to_numpy()
    required = np.select([diameter < 800, diameter < 1200, diameter < 1500], [9.0, 12.0, 16.0], np.nan)
    ratios = (
        push / (np.pi / 4 * diameter**2) / bearing,
        push / (np.pi * (diameter + depth) * depth) / punching,
        horizontal / (diameter * embedment) / bearing,
        horizontal / (edge * (2 * embedment + diameter + 2 * edge)) / punching,
        np.where(steel, required / stud, np.nan),
    )
    results = {}
    for name, ratio in zip(CHECKS, ratios, strict=True):
        results[f"{name}.ratio"] = ratio
        results[name] = np.where(np.isnan(ratio), MISSING, np.where(ratio <= LIMIT, OK, NG))
    studs = np.where(np.isnan(required), OUT_OF_SCOPE, results[CHECKS[-1]])
    results[CHECKS[-1]] = np.where(steel, studs, NOT_APPLICABLE)
    results["fails"] = np.maximum.reduce([results[name] for name in CHECKS]) == NG
    return results
