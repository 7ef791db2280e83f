"""A spread foundation audited from its loads."""

import shutil
import tomllib

import numpy as np
import pytest

import kuicheck
from support import EXAMPLES, run

EXAMPLE = EXAMPLES / "hkd-road/spread-foundation.toml"


def wall(layers=None, normal=(), seismic=(), **inputs):
    """The example, changed. Layers are (thickness in m, soil, N), below 1 m of fill."""
    design = tomllib.loads(EXAMPLE.read_text(encoding="utf-8"))
    design["inputs"] |= inputs
    design["cases"][0].update(normal)
    design["cases"][1].update(seismic)
    if layers:
        design["layers"][1:] = [{"thickness": f"{h} m", "soil": soil, "spt_n": n} for h, soil, n in layers]
    return design


def unpassed(design):
    checks = (each for case in kuicheck.check(design).cases for each in case.checks.items())
    return {name: check.verdict for name, check in checks if check.verdict not in ("ok", "not_applicable")}


def test_figures_need_only_the_footing_and_its_loads():
    inputs = {"footing_width": "3 m", "footing_length": "10 m", "design_friction_coefficient": 0.6}
    loads = {"vertical_load": "2800 kN", "horizontal_load": "1350 kN", "moment_load": "2100 kN*m"}
    reported = {"eccentricity": "0.75 m", "bearing_pressure": "248.9 kN/m2", "sliding_safety_factor": 1.244}
    design = {"format": 1, "checklist": "hkd-road/spread-foundation", "inputs": inputs | loads}
    audit = kuicheck.check(design | {"reported": reported}).to_dict()
    assert [each["verdict"] for each in audit["cases"][0]["reported"].values()] == ["ok"] * 3
    assert audit["verdict"] == "incomplete"


def test_pressure_agrees_with_a_rigid_base_on_springs_that_take_no_tension():
    moments = [0, 1000, 2100, -2500, 4000, -5500]
    design = wall()
    design["cases"] = [design["cases"][0] | {"id": str(m), "moment_load": f"{m} kN*m"} for m in moments]
    x = (np.arange(20000) + 0.5) / 20000 * 3.5 - 1.75
    for moment, case in zip(moments, kuicheck.check(design).to_dict()["cases"], strict=True):
        pressed = np.ones_like(x, dtype=bool)
        for _ in range(40):
            shapes = np.stack([pressed, pressed * x])
            mean, slope = np.linalg.solve(shapes @ shapes.T * 35 / len(x), [3600, moment])
            pressed = mean + slope * x > 0
        assert case["values"]["bearing_pressure"]["value"] == pytest.approx(
            mean + abs(slope) * 1.75, rel=1e-3
        )


UNTESTED_CLAY = [(7.3, "sand", 34), (9, "clay", "")]
UNSAFE = [
    ("eccentricity", "ng", wall(seismic={"moment_load": "-7000 kN*m", "bearing_pressure": "100 kN/m2"})),
    ("sliding", "ng", wall(normal={"horizontal_load": "-1500 kN"})),
    ("friction_coefficient", "ng", wall(design_friction_coefficient=0.8)),
    ("footing_cover", "ng", wall(footing_thickness="1.5 m")),
    ("bearing_capacity", "missing", wall(seismic={"ultimate_pressure": "", "capacity_calculated": False})),
    ("bearing_pressure", "missing", wall(seismic={"seismic_allowable_pressure": ""})),
    ("bearing_pressure_doubt", "review", wall(normal={"bearing_pressure": "100 kN/m2"})),
    ("ultimate_pressure_doubt", "review", wall(seismic={"ultimate_pressure": "1600 kN/m2"})),
    ("normal_case", "review", wall(normal={"load_state": "level1"})),
    ("normal_case", "review", wall() | {"cases": wall()["cases"][1:]}),
    ("seismic_case_loads", "review", wall(seismic={"horizontal_load": "1050 kN"})),
    ("footing_length_doubt", "review", wall(footing_width="10 m", footing_length="3.5 m")),
    ("effective_embedment_doubt", "review", wall(base_depth="2 m", effective_embedment="0.5 m")),
    ("footing_overhang_doubt", "review", wall(footing_thickness="0.2 m", footing_overhang="0.9 m")),
    ("footing_rigidity", "review", wall([(12, "sand", 90)], footing_thickness="0.42 m", spt_n=30)),
    ("spt_n_doubt", "review", wall([(2, "sand", 5), (9, "rock", "")], spt_n=34)),
    ("loose_gravel_layer", "review", wall([(12, "gravel", 22)], bearing_ground="dense_gravel")),
    ("weaker_layer", "review", wall([(0.3, "clay", 20), (20, "sand", 15)], bearing_ground="very_stiff_clay")),
    ("deep_soft_clay", "review", wall(UNTESTED_CLAY)),
]


@pytest.mark.parametrize(("name", "verdict", "design"), UNSAFE, ids=[name for name, _, _ in UNSAFE])
def test_an_unsafe_design_is_stopped(name, verdict, design):
    assert unpassed(design).get(name) == verdict


def test_the_example_passes_and_its_limits_are_one_question():
    assert unpassed(wall()) == {}
    assert unpassed(wall() | {"sign_offs": []}) == {
        "design_ground_level": "review",
        "stability_limits": "review",
    }


def test_the_chart_asks_only_for_the_facts_of_the_site():
    facts = (
        "very_soft_layer very_hard_layer liquefiable uneven_bearing high_water_table heavy_inflow narrow_site"
    )
    site = dict.fromkeys([*facts.split(), "harmful_gas", "noise_restricted"], False)
    site |= {
        "gravel_size": "0 mm",
        "artesian_head": "0 m",
        "groundwater_velocity": "0 m/min",
        "water_depth": "0 m",
    }
    assert unpassed(wall(foundation_type="spread", **site)) == {"overall_choice": "review"}


def test_a_boring_log_gives_the_bearing_ground_its_n(tmp_path):
    log = shutil.copy(EXAMPLES / "boring/invented-log.xml", tmp_path)
    design = wall()
    del design["layers"]
    design["boring"] = {"file": str(log), "ground_depth": "6.4 m", "n_limit": 50}
    (case, _) = kuicheck.check(design).to_dict()["cases"]
    assert case["inputs"]["spt_n"]["value"] == pytest.approx((8 + 11 + 12 + 13) / 4)
    assert case["checks"]["bearing_layer"]["verdict"] == "review"


def test_a_sweep_finds_the_narrowest_footing():
    """3400 kN needs 520 (B − 2 × 2700/3400) × 10 / 2 at least, so B is 2.896 m or more."""
    vary = ["--vary", "footing_width=2m:4m:0.1m", "--minimize", "footing_width"]
    result = run("sweep", EXAMPLE, "--keep-sign-offs", *vary)
    assert result.status == 0
    assert "Passes with the least footing_width: footing_width = 2.9 m" in result.out
