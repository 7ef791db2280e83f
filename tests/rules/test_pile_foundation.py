"""`hkd-road/pile-foundation`, against published figures, an independent calculation and OpenSees."""

import itertools
import json
import math
import tomllib

import numpy as np
import pandas as pd
import pytest

import kuicheck
from support import EXAMPLES, run
from support.group_reference import STEP, group_by_opensees, subgrade_moduli
from support.results import results_of

CHECKLIST = "hkd-road/pile-foundation"
EXAMPLE = EXAMPLES / "hkd-road" / "pile-foundation.toml"
WALL = tomllib.loads(EXAMPLE.read_text(encoding="utf-8"))
FROM_LOG = WALL | {"boring": WALL["boring"] | {"file": str(EXAMPLE.with_name("wall-log.xml"))}}
GROUND = [(3.3, "clay", 5), (6, "sand", 13), (5, "sand", 22), (8, "gravel", 48)]
ROWS = [(-1.6, 3, 0), (1.6, 4, 10)]
LOADS = {"normal": (5200, 1300, 1900), "level1": (5000, 2200, 5400)}


def layers_of(ground, **columns):
    """A column is one value for all layers or a list, in which `None` leaves the cell out."""
    columns = {"unit_weight": "18 kN/m3", "liquefaction_factor": 1} | columns
    cells = {name: each if isinstance(each, list) else [each] * len(ground) for name, each in columns.items()}
    return [
        {"thickness": f"{thickness} m", "soil": soil, "spt_n": n}
        | {name: each[i] for name, each in cells.items() if each[i] is not None}
        for i, (thickness, soil, n) in enumerate(ground)
    ]


def rows_of(rows):
    return [{"position": f"{x} m", "count": count, "batter": f"{batter} deg"} for x, count, batter in rows]


def loads_of(state, loads):
    names = {"vertical_load": "kN", "horizontal_load": "kN", "moment_load": "kN*m"}
    return {"load_state": state} | {
        n: f"{x} {unit}" for (n, unit), x in zip(names.items(), loads, strict=True)
    }


def signed(*checks):
    return [WALL["sign_offs"][0] | {"check": check} for check in checks]


def wall(state="level1", loads=None, layers=None, rows=ROWS, base=WALL["inputs"], reported=None, **inputs):
    """One load case of the example, on typed layers."""
    design = {
        "checklist": CHECKLIST,
        "inputs": base | {"groundwater_depth": "0.9 m"} | loads_of(state, loads or LOADS[state]) | inputs,
        "layers": layers or layers_of(GROUND),
        "pile_rows": rows_of(rows),
        "sign_offs": WALL["sign_offs"] + ([] if state == "normal" else signed("normal_case")),
        "reported": reported or {},
        "tolerance": "0.3 %",
    }
    (case,) = kuicheck.check(design).cases
    return results_of(case)


def value(case, name):
    rows = [each["value"] for key, each in case["values"].items() if key.startswith(f"{name}[")]
    return rows or case["values"][name]["value"]


def unpassed(case):
    return {
        name: c["verdict"]
        for name, c in case["checks"].items()
        if c["verdict"] not in ("ok", "not_applicable")
    }


def pile(kind, installation, diameter, length, modulus, **more):
    return {
        "pile_type": kind,
        "installation": installation,
        "joint": "rigid",
        "tip": "hinged",
        "support": "end_bearing",
        "pile_diameter": f"{diameter} m",
        "embedded_length": f"{length} m",
        "free_length": "0 m",
        "youngs_modulus": f"{modulus} N/mm2",
    } | more


# A FORUM8 UC-1 sample, as quoted publicly.
BORED = {
    "base": pile("cast_in_place", "cast_in_place", 1.2, 25, 25000),
    "layers": layers_of([(5, "clay", 2), (12, "clay", 3.8), (6, "sand", 20), (2, "sand", 50)]),
    "rows": [(x, 3, 0) for x in (-4.5, -1.5, 1.5, 4.5)],
}
# From an independent calculation.
RAKED = {
    "base": pile("steel_pipe", "driven", 0.6, 19, 2e5, wall_thickness="12 mm", corrosion_allowance="0 mm"),
    "tip_bearing_capacity": "9000 kN/m2",
    "layers": layers_of([(3, "clay", 4), (7, "sand", 10), (7, "sand", 18), (2, "gravel", 45)]),
    "rows": [(-1.5, 4, 0), (0, 3, 0), (1.5, 5, 10)],
}
SHAFT = {
    "pile_concrete_strength": "30 N/mm2",
    "placed_under_water": True,
    "shaft_bar": "D25",
    "shaft_bar_count": 24,
    "shaft_bar_cover": "150 mm",
}


@pytest.mark.parametrize(
    ("design", "state", "loads", "figures"),
    [
        (BORED, "normal", (17019.8, 0, 0), [560774, 33490, 8881.9, 2.529, [1418.3] * 4]),
        (
            BORED,
            "level1",
            (16627.4, 2410.5, 19623.1),
            [560774, 54141, 8881.9, 2.471, [546.25, 1105.8, 1665.4, 2225], 4.721, 0.0003326, 463.16, 409.04],
        ),
        (
            RAKED,
            "normal",
            (6200, 1500, 1400),
            [271449, 25652, 3849.1, 1.677, [373.86, 455.11, 690.41], 3.441, 0.0001995, 120.86],
        ),
        (
            RAKED,
            "level1",
            (5800, 2900, 5200),
            [271449, 41254, 3849.1, 1.337, [-14.807, 362.95, 996.49], 5.665, 0.0009277, 183.83],
        ),
    ],
)
def test_worked_foundations_agree(design, state, loads, figures):
    names = """axial_spring head_spring_k1 ultimate_push_capacity footing_settlement pile_rows.axial_force
        footing_displacement footing_rotation fixed_head_moment hinged_head_moment""".split()  # noqa: SIM905
    case = wall(state, loads, **design)
    for name, figure in zip(names, figures, strict=False):
        assert value(case, name) == pytest.approx(figure, rel=1e-3), name


def test_the_published_section_stresses_follow_from_the_loads():
    case = wall("level1", (16627.4, 2410.5, 19623.1), **BORED, **SHAFT, bar_grade="SD345")
    assert value(case, "pile_rows.shaft_concrete_stress")[0] == pytest.approx(4.25, abs=0.005)
    assert value(case, "pile_rows.shaft_bar_stress")[0] == pytest.approx(76.30, rel=1e-3)
    side, depth = math.sqrt(math.pi) * 0.6, math.sqrt(math.pi) * 0.3 + 0.9 / math.pi
    ratio = 100 * 12 * 506.7e-6 / (side * depth)
    factors = np.interp(depth, [0.3, 1], [1.4, 1]) * np.interp(ratio, [0.5, 1], [1.2, 1.5])
    assert value(case, "pile_rows.allowable_shear_force")[0] == pytest.approx(
        350 * factors * (1 + 546.25 * 0.15 / 463.17) * side * depth, rel=1e-3
    )


def test_the_published_section_under_less_axial_force():
    case = wall("level1", (16627.4 - 12 * (546.25 - 352.01), 2410.5, 19623.1), **BORED, **SHAFT)
    assert value(case, "pile_rows.shaft_concrete_stress")[0] == pytest.approx(4.34, abs=0.005)
    assert value(case, "pile_rows.shaft_bar_stress")[0] == pytest.approx(93.24, rel=1e-3)


@pytest.mark.parametrize(
    ("state", "prefix", "push", "pull"),
    [("normal", "", 5392, 2064), ("level1", "", 8125, 3849), ("level1", "liquefied_", 7471, 3413)],
)
def test_published_capacities(state, prefix, push, pull):
    """ΣL·f is 3410 kN/m, and 2993.7 with D_E."""
    layers = layers_of(
        [(10, "sand", 10), (20, "sand", 40)],
        friction=["62.445 kN/m2", "139.2775 kN/m2"],
        liquefaction_factor=[1 / 3, 1],
    )
    weights = {"displaced_soil_weight": "203.5 kN", "pile_weight": "278.1 kN"}
    base = pile("cast_in_place", "cast_in_place", 1, 30, 25000, tip_bearing_capacity="7500 kN/m2", **weights)
    case = wall(state, layers=layers, base=base)
    found = [value(case, f"{prefix}allowable_{way}_force") for way in ("push", "pull")]
    assert found == pytest.approx([push, pull], abs=1)


GROUPS = {
    "batters both ways": {"rows": [(-2, 2, -12), (0.3, 3, 0), (2.1, 6, 15)]},
    "a free length": {"rows": [(-1.5, 3, 0), (2, 4, 8)], "free": 2.5, "state": "normal"},
    "hinged heads": {"rows": [(-1.8, 3, 0), (0, 2, 5), (1.8, 5, 12)], "joint": "hinged", "state": "storm"},
    "short, in a crust over mud": {
        "rows": [(-1, 2, 0), (2.5, 5, 0)],
        "ground": [(1, "sand", 15), (3, "clay", 1), (4, "gravel", 50)],
        "length": 5,
        "tip": "free",
    },
    "liquefied, close and raked": {
        "rows": [(0.5, 4, -5), (1.7, 5, 10)],
        "factors": [0, 1 / 3, 1, 1],
        "free": 1,
    },
    "one row": {"rows": [(0.2, 6, 0)], "loads": (3000, -400, 300)},
}


@pytest.mark.parametrize("name", GROUPS)
def test_groups_agree_with_opensees(name):
    usual = {"free": 0, "length": 17, "tip": "hinged", "joint": "rigid", "state": "level1", "ground": GROUND}
    group = usual | {"loads": (6000, 1500, 2500)} | GROUPS[name]
    rows, length, factors = group["rows"], group["length"], group.get("factors", 1)
    base = pile("steel_pipe", "driven", 0.6, length, 2e5, wall_thickness="12 mm", corrosion_allowance="1 mm")
    base |= {"free_length": f"{group['free']} m", "tip": group["tip"], "joint": group["joint"]}
    base |= {"spliced": True, "splice_depth": "3 m", "footing_length": "20 m", "end_distance": "1 m"}
    case = wall(
        group["state"], group["loads"], layers_of(group["ground"], liquefaction_factor=factors), rows, base
    )

    def found(name):
        table, dot, short = name.rpartition(".")
        return np.array(value(case, f"{table}{dot}{'liquefied_' if 'factors' in group else ''}{short}"))

    rigidity, axial = 2e8 * math.pi / 64 * (0.598**4 - 0.576**4), 2e8 * math.pi * 0.588 * 0.012
    thickness, _, spt_n = zip(*group["ground"], strict=True)
    spacing = min([1.5, *np.diff([row[0] for row in rows])])
    scale = (2 if group["state"] == "level1" else 1) * (1 - 0.2 * (2.5 - spacing / 0.6)) * np.array(factors)
    model = group | {
        "EI": rigidity,
        "EA": axial,
        "diameter": 0.6,
        "thickness": thickness,
        "moduli": scale * subgrade_moduli(thickness, spt_n, 0.6, rigidity, length),
        "axial_spring": (0.014 * length / 0.6 + 0.72) * axial / length,
    }
    frames = {group["joint"]: group_by_opensees(model, rows, group["loads"], group["joint"] == "hinged")}
    if len(rows) > 1:
        frames["hinged"] = group_by_opensees(model, rows, group["loads"], hinged=True)
    frame, below = frames[group["joint"]], round((group["free"] + 3) / STEP)
    motion = [
        found("footing_displacement") / 1e3,
        found("footing_settlement") / 1e3,
        found("footing_rotation"),
    ]
    pairs = [
        (motion, frame["motion"]),
        (found("pile_rows.axial_force"), frame["axial"]),
        (found("pile_rows.moment") + 1e-3, frame["head_moment"] + 1e-3),
        *(
            (
                found(f"pile_rows.{'fixed' if joint == 'rigid' else joint}_head_moment"),
                each["moment"].max(axis=1),
            )
            for joint, each in frames.items()
        ),
    ]
    if len(rows) > 1:
        moments, shears = (
            np.max([each[key] for each in frames.values()], axis=0) for key in ("moment", "shear")
        )
        pairs.append((found("pile_rows.lower_moment"), moments[:, below:].max(axis=1)))
        # The springs at the ground's node take their share before the first element.
        heads = np.abs([found("pile_rows.shear_force"), found("pile_rows.hinged_shear_force")]).max(axis=0)
        pairs.append((found("pile_rows.design_shear"), np.maximum(shears.max(axis=1), heads)))
    for ours, theirs in pairs:
        assert list(ours) == pytest.approx(list(theirs), rel=2e-3)


def test_the_example_is_ok_with_45_values_at_most():
    boring = WALL["boring"]
    besides_the_log = len(boring) - 2 + sum(map(len, boring["layers"].values()))
    assert besides_the_log + len(WALL["inputs"]) + sum(map(len, WALL["pile_rows"])) <= 45
    assert kuicheck.check(EXAMPLE).verdict == "ok"


def test_leaving_out_an_input_never_passes():
    inputs = WALL["inputs"] | loads_of("normal", LOADS["normal"])
    cases = [{"id": name} | inputs | {name: ""} for name in inputs] + [{"id": "whole"} | inputs]
    audit = kuicheck.check(FROM_LOG | {"inputs": {}, "cases": cases})
    assert [case.verdict for case in audit.cases] == ["incomplete"] * len(inputs) + ["ok"]


def test_sand_with_no_word_on_liquefaction_is_asked_about_at_level_1():
    layers = layers_of(GROUND, liquefaction_factor=[None, None, 1, 1])
    assert wall("normal", layers=layers)["verdict"] == "ok"
    assert unpassed(wall(layers=layers))["liquefied_displacement"] == "missing"


def test_liquefied_ground_fails_what_sound_ground_passes():
    assert wall()["verdict"] == "ok"
    failed = unpassed(wall(layers=layers_of(GROUND, liquefaction_factor=[0, 0, 1, 1])))
    assert failed["liquefied_displacement"] == "ng"
    assert all("liquefied_" in name for name in failed)


def test_one_row_of_hinged_piles_is_invalid():
    assert (
        unpassed(wall("normal", rows=[(0, 5, 0)], joint="hinged"))["pile_rows.bearing_capacity"] == "invalid"
    )


CONCRETE = {"spliced": False, "splice_depth": "", "lower_wall_thickness": "", "wall_thickness": ""}
CONCRETE |= {"shear_stud_thickness": "", "footing_modulus": "2.5e4 N/mm2"}
PRECAST = CONCRETE | {
    "pile_diameter": "700 mm",
    "concrete_wall_thickness": "100 mm",
    "allowable_precast_shear": "2.5 N/mm2",
    "bar_cover": "140 mm",
    "pile_bar_count": 0,
}
PILES = {
    "phc_source": PRECAST
    | {"pile_type": "phc", "youngs_modulus": "4e4 N/mm2", "effective_prestress": "8 N/mm2", "cut_off": False},
    "pile_concrete_source": PRECAST
    | {"pile_type": "rc", "youngs_modulus": "3.1e4 N/mm2"}
    | SHAFT
    | {"shaft_bar_count": 20, "shaft_bar_cover": "50 mm", "placed_under_water": ""}
    | {"allowable_precast_shear": "1.5 N/mm2", "loads": (5000, 1300, 3500)},
    "underwater_concrete_source": CONCRETE
    | SHAFT
    | {"pile_type": "cast_in_place", "installation": "cast_in_place", "tip_bearing_capacity": ""}
    | {"pile_diameter": "1 m", "bar_cover": "150 mm", "bar_count": 24, "footing_width": "5.4 m"}
    | {"youngs_modulus": "2.5e4 N/mm2"},
}


@pytest.mark.parametrize("doubt", PILES)
def test_a_sound_concrete_pile_raises_only_its_thin_source(doubt):
    assert unpassed(wall(**PILES[doubt])) == {doubt: "review"}


UNTESTED = {"spt_n": "", "deformation_modulus": "700 kN/m2", "modulus_factor": 4}


@pytest.mark.parametrize(
    ("stopped_by", "change"),
    [
        ("vertical_load_doubt", {"loads": (500, 220, 540)}),
        ("moment_load_doubt", {"loads": (5000, 2200, 0)}),
        ("supplied_capacity", {"allowable_push_force": "9000 kN", "tip_bearing_capacity": ""}),
        ("pile_spacing", {"edge_distance": "2 m", "footing_centre": ""}),
        ("tip_bearing_capacity_doubt", {"layers": layers_of([*GROUND[:2], (14, "clay", 20)])}),
        ("layers.friction_doubt", {"layers": layers_of(GROUND, cohesion="10 kN/m2", friction="200 kN/m2")}),
        ("layers.friction_doubt", {"layers": layers_of(GROUND, friction="20 kN/m2", **UNTESTED)}),
        ("soft_clay", {"layers": layers_of([(30, "clay", 0)], **UNTESTED)}),
    ],
)
def test_a_careless_design_is_stopped(stopped_by, change):
    assert stopped_by in unpassed(wall(**change))


PHC, RC, BORED_WALL = ({k: v for k, v in each.items() if k != "loads"} for each in PILES.values())
UNSPLICED = {"spliced": False, "splice_depth": "", "lower_wall_thickness": ""}
FORCES = dict.fromkeys(["push_force", "pull_force", "design_shear", "horizontal_force"], "50 kN")
FORCES |= dict.fromkeys(["fixed_head_moment", "hinged_head_moment", "moment"], "50 kN*m")
LIQUEFIED = layers_of(GROUND, liquefaction_factor=[0, 0, 0, 1])
UNSAFE = [
    ("normal_case", {"cases": [("level1", LOADS["level1"])]}),
    ("seismic_case_loads", {"cases": [("normal", LOADS["normal"]), ("level1", LOADS["normal"])]}),
    ("liquefaction_case", {"cases": [("normal", LOADS["level1"])], "layers": LIQUEFIED}),
    ("moment_load_doubt", {"cases": [("normal", LOADS["normal"]), ("level1", (5000, 2200, -3000))]}),
    ("liquefied_free_length", {"layers": LIQUEFIED}),
    ("liquefied_tip_restraint", {"layers": LIQUEFIED, "tip": "fixed", "embedded_length": "15.3 m"}),
    ("layers.liquefaction_factor_doubt", {"layers": layers_of([GROUND[0], (6, "gravel", 9), *GROUND[2:]])}),
    ("layers.liquefaction_factor_doubt", {"layers": layers_of([(11, "clay", 5), (3, "sand", 3), GROUND[3]])}),
    ("deep_soft_clay", {"layers": layers_of([*GROUND[:3], (4.6, "gravel", 48), (15, "clay", 1)])}),
    ("tip_bearing_capacity_doubt", {"embedded_length": "14.65 m", "tip_bearing_capacity": "4500 kN/m2"}),
    (
        "hinge_ground",
        {
            "joint": "hinged",
            "rigid_joint_advised": False,
            "layers": layers_of([(4.9, "clay", 1), *GROUND[1:]]),
        },
    ),
    (
        "pile_rows.supplied_forces",
        {"layers": layers_of([*GROUND[:2], (5, "sand", ""), GROUND[3]]), "columns": FORCES} | UNSPLICED,
    ),
    (
        "pile_rows.allowable_shear_force_doubt",
        RC | {"allowable_precast_shear": "", "columns": {"allowable_shear_force": "280 kN"}},
    ),
    (
        "allowable_bar_stress_doubt",
        {"cases": [("normal", LOADS["normal"])], "allowable_bar_stress": "180 N/mm2"},
    ),
    ("footing_overhang_doubt", {"footing_thickness": "0.45 m", "footing_overhang": "1 m"}),
    ("piles_fit", {"rows": [(-1.6, 1, 0), (1.6, 1, 0)], "footing_length": "1.6 m", "end_distance": "3 m"}),
    ("shaft_bars_fit", RC | {"shaft_bar_cover": "98 mm"}),
    ("pile_bars_within_wall", PHC | {"pile_bar_count": 8, "pile_bar": "D19", "pile_bar_circle": "480 mm"}),
    ("displacement", BORED_WALL | {"youngs_modulus": ""}),
]


def whole(cases=None, layers=None, rows=ROWS, columns=None, **inputs):
    """The example with all its cases, on typed layers."""
    return WALL | {
        "boring": None,
        "inputs": WALL["inputs"] | {"groundwater_depth": "-0.5 m"} | inputs,
        "layers": layers or layers_of(GROUND),
        "pile_rows": [row | (columns or {}) for row in rows_of(rows)],
        "cases": [{"id": str(i)} | loads_of(*case) for i, case in enumerate(cases or LOADS.items())],
    }


def stopped(design):
    cases = kuicheck.check({key: part for key, part in design.items() if part}).cases
    checks = (each for case in cases for each in case.checks.items())
    return {name for name, check in checks if check.verdict not in ("ok", "not_applicable")}


@pytest.mark.parametrize(("name", "change"), UNSAFE, ids=[name for name, _ in UNSAFE])
def test_an_unsafe_foundation_is_stopped(name, change):
    assert name in stopped(whole(**change))


def test_the_foundation_that_they_change_passes():
    assert stopped(whole()) == set()


def test_the_soil_in_a_hollow_pile_does_not_resist_pull():
    friction = math.pi * 0.7 * (3.3 * 50 + 6 * 26 + 5 * 44 + 2.7 * 96)
    weight = math.pi * 0.6 * 0.1 * (17 * 24.5 - 16.1 * 10)
    assert value(wall(**PHC), "allowable_pull_force") == pytest.approx(friction / 3 + weight)


def test_the_selection_chart_asks_only_for_what_the_design_does_not_show():
    case = wall(foundation_type="driven_steel_hammer", noise_restricted=True)
    verdicts = {name: check["verdict"] for name, check in case["checks"].items()}
    assert [verdicts[name] for name in ("bearing_depth", "bearing_soil", "support", "batter_piles")] == [
        "ok"
    ] * 4
    assert (verdicts["noise"], verdicts["harmful_gas"]) == ("review", "missing")


def test_a_sweep_finds_the_lightest_foundation():
    varied = {
        "pile_diameter": ["500 mm", "600 mm"],
        "embedded_length": ["14 m", "17 m"],
        "wall_thickness": ["9 mm", "12 mm"],
        "pile_rows.count[2]": [3, 4],
        "pile_rows.position[2]": ["1.2 m", "1.6 m"],
    }
    options = [
        part for name, each in varied.items() for part in ("--vary", f"{name}={','.join(map(str, each))}")
    ]
    result = run(
        "sweep", EXAMPLE, "--keep-sign-offs", *options, "--minimize", "foundation_weight", "--format", "json"
    )
    swept = json.loads(result.out)

    def weight(diameter, length, wall_thickness, count, _):
        d, depth, t = (float(each.split()[0]) for each in (diameter, length, wall_thickness))
        steel = math.pi * ((d - t) * t * 8 + (d - 9) * 9 * (depth - 8)) / 1e6
        return 77 * steel * (3 + count) + 24.5 * 5 * 10 * 1.2

    def passes(diameter, length, wall_thickness, count, position):
        sizes = {"pile_diameter": diameter, "embedded_length": length, "wall_thickness": wall_thickness}
        heel, toe = WALL["pile_rows"]
        rows = [heel, toe | {"count": count, "position": position}]
        return (
            kuicheck.check(FROM_LOG | {"inputs": WALL["inputs"] | sizes, "pile_rows": rows}).verdict == "ok"
        )

    by_weight = sorted(itertools.product(*varied.values()), key=lambda each: weight(*each))
    lightest = next(each for each in by_weight if passes(*each))
    assert lightest != by_weight[0]
    assert swept["best"]["objectives"]["foundation_weight"]["value"] == pytest.approx(weight(*lightest))


def test_a_table_of_cases_with_child_sheets(tmp_path):
    designs = {"sound": ROWS, "sparse": [(-1.6, 2, 0), (1.6, 2, 0)]}
    shared = WALL["inputs"] | {"groundwater_depth": "0.9 m"} | loads_of("level1", LOADS["level1"])
    sheets = {
        "cases": [{"id": name} | shared for name in designs],
        "layers": [{"id": name} | layer for name in designs for layer in layers_of(GROUND)],
        "pile_rows": [{"id": name} | row for name, rows in designs.items() for row in rows_of(rows)],
    }
    with pd.ExcelWriter(book := tmp_path / "walls.xlsx") as writer:
        for name, rows in sheets.items():
            pd.DataFrame(rows).to_excel(writer, sheet_name=name, index=False)
    cases = json.loads(run("check", book, "--checklist", CHECKLIST, "--format", "json").out)["cases"]
    assert [case["verdict"] for case in cases] == ["incomplete", "ng"]
    for case, rows in zip(cases, designs.values(), strict=True):
        assert value(case, "pile_rows.axial_force") == pytest.approx(
            value(wall(rows=rows), "pile_rows.axial_force")
        )
