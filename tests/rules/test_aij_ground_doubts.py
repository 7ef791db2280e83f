"""Unsafe piles and plans that the ground and seismic checklists must stop, and sound ones that they must let through."""

import tomllib

import pytest

import kuicheck
from support import EXAMPLES

PILE = {
    "pile_method": "cast_in_place",
    "pile_diameter": "1 m",
    "embedded_length": "18 m",
    "tip_soil": "gravel",
    "tip_spt_n": 60,
    "thin_bearing_layer": False,
    "limit_state": "serviceability",
    "axial_force": "2300 kN",
}
SOFT, DENSE = {"soil": "clay", "undrained_strength": "30 kN/m2"}, {"soil": "gravel", "spt_n": 60}
PULLED = {"axial_force": "-600 kN", "pile_weight": "200 kN"}
BELLED = {"enlarged_tip_diameter": "2.4 m", "axial_force": "11000 kN"}
SPRING = {"settlement_method": "head_spring", "tip_load": "", "shaft_shortening": ""}
TALL = {
    "building_period": "1.5 s",
    "both_phases": True,
    "used_inertia_factor": 0.5,
    "used_ground_factor": 0.5,
}
CLOSE = {"periods_close": True, "close_inertia_factor": 0.55, "close_ground_factor": 0.55}
CLOSE |= {"used_inertia_factor": 0.55, "used_ground_factor": 0.55}
WALLED = {"foundation_fails_first": True, "has_bearing_walls": True, "foundation_base_shear_coefficient": 0.4}


def ground(*layers):
    return [{"thickness": f"{thickness} m", **soil} for thickness, soil in layers]


def example(name):
    return tomllib.loads((EXAMPLES / f"{name}.toml").read_text(encoding="utf-8"))


def objections(design, changes, rules=()):
    """What does not pass, leaving out the questions that only an engineer can answer."""
    tables = {key: rows for key, rows in changes.items() if isinstance(rows, list)}
    inputs = {key: value for key, value in (design["inputs"] | changes).items() if key not in tables}
    audit = kuicheck.check(design | tables | {"inputs": inputs, "reported": {}}, rules=rules)
    judged = {name for name, check in audit.program.checks.items() if not check.formula}
    return {
        name: check.verdict
        for name, check in audit.cases[0].checks.items()
        if check.verdict not in ("ok", "not_applicable") and name not in judged
    }


def pile(edition="2019"):
    layers = ground((15, SOFT), (20, DENSE))
    return {"checklist": f"aij-pile@{edition}/axial-capacity", "inputs": PILE, "layers": layers}


def reviews(names):
    return dict.fromkeys(names.split(), "review")


@pytest.mark.parametrize(
    ("changes", "raised"),
    [
        ({}, ""),
        (PULLED, ""),
        ({"enlarged_tip_diameter": "4 m", "axial_force": "30000 kN"}, "enlarged_tip_diameter_doubt shaft_compression"),
        (BELLED, "shaft_compression"),
        (BELLED | {"shaft_compression_limit": "11500 kN"}, ""),
        (BELLED | {"shaft_compression_limit": "23000 kN"}, "shaft_compression_limit_doubt"),
        ({"embedded_length": "15.9 m", "layers": ground((15, SOFT), (1, DENSE), (20, SOFT))}, "tip_n_in_log weak_layer_below"),
        ({"layers": ground((15, SOFT), (5, DENSE), (20, SOFT))}, "weak_layer_below"),
        ({"layers": ground((15, SOFT), (5, DENSE), (20, {"soil": "clay"}))}, "layer_below_unknown"),
        ({"layers": ground((15, SOFT), (9, DENSE), (20, SOFT))}, ""),
        ({"layers": ground((15, SOFT), (3, DENSE))}, ""),
        ({"layers": ground((15, SOFT), (20, DENSE | {"spt_n": 30}))}, "tip_n_in_log"),
        ({"layers": ground((15, SOFT | {"friction": "90 kN/m2"}), (20, DENSE))}, "layers.friction_doubt"),
        ({"ultimate_bearing_capacity": "9500 kN"}, ""),
        ({"ultimate_bearing_capacity": "15000 kN"}, "ultimate_bearing_capacity_doubt tip_pressure_in_log"),
        (PULLED | {"axial_force": "-1300 kN", "pile_weight": "2000 kN"}, "pile_weight_doubt"),
        (PULLED | {"maximum_uplift_resistance": "4600 kN", "pile_weight": ""}, "maximum_uplift_resistance_doubt"),
        (PULLED | {"limit_state": "damage", "yield_uplift_ratio": 1}, "yield_uplift_ratio_doubt"),
        ({"layers": ground((15, SOFT), *[(1, DENSE | {"spt_n": 75})] * 8)}, ""),
        ({"ultimate_bearing_capacity": "9500 kN", "layers": ground((15, SOFT))}, "ultimate_bearing_capacity_doubt"),
        (PULLED | {"maximum_uplift_resistance": "4600 kN", "layers": ground((30, {"soil": "clay"}))}, "maximum_uplift_resistance_doubt"),
        ({"layers": ground((15, {"soil": "sand", "friction": "150 kN/m2"}), (20, DENSE))}, "layers.friction_doubt"),
        ({"pile_method": "driven", "pile_diameter": "1.8 m", "tip_efficiency": 1}, "tip_efficiency_doubt"),
        ({"pile_method": "driven", "pile_diameter": "1.8 m", "tip_cone_resistance": "25 MPa"}, "tip_cone_resistance_doubt"),
    ],
)  # fmt: skip
def test_a_pile_is_set_against_its_size_and_its_ground(changes, raised):
    assert objections(pile(), changes) == reviews(raised)


def test_a_shaft_past_its_limit_fails():
    assert objections(pile(), BELLED | {"shaft_compression_limit": "6000 kN"}) == {"shaft": "ng"}


def test_the_tip_is_set_against_a_boring_log():
    design = example("boring/pile-from-log") | {"cases": []}
    design["boring"]["file"] = str(EXAMPLES / "boring/invented-log.xml")
    short = {"embedded_length": "8 m", "tip_soil": "sand", "limit_state": "serviceability"}
    assert objections(design, short | {"axial_force": "1300 kN"}) == reviews("tip_n_in_log")


@pytest.mark.parametrize(
    ("pressure", "raised"), [(6000, ""), (60000, "stratum_tip_bearing_doubt tip_pressure_in_log")]
)
def test_the_earlier_edition_doubts_the_pressure_that_it_asks_for(pressure, raised):
    changes = {"stratum_tip_bearing": f"{pressure} kN/m2", "axial_force": "2000 kN"}
    assert objections(pile("2001"), changes) == reviews(raised)


@pytest.mark.parametrize(
    ("changes", "raised"),
    [
        ({}, ""),
        (
            {"axial_force": "40000 kN", "tip_load": "100 kN", "shaft_shortening": "0 mm"},
            "tip_load_doubt shaft_shortening_doubt head_stiffness settling_shaft",
        ),
        ({"tip_load": "150 kN", "shaft_shortening": "4 mm"}, "tip_load_doubt"),
        ({"tip_load": "150 kN", "shaft_shortening": "4 mm", "embedded_length": "21 m", "layers": ground((15, SOFT), (20, DENSE))}, ""),
        ({"embedded_length": "6 m", "layers": ground((4, SOFT), (20, DENSE)), "tip_load": "900 kN"}, "tip_load_doubt"),
        (SPRING | {"head_spring_constant": "400000 kN/m"}, ""),
        (SPRING | {"head_spring_constant": "4000000 kN/m"}, "head_stiffness"),
        (SPRING | {"head_spring_constant": "700000 kN/m", "axial_force": "13000 kN", "tip_spt_n": 10}, "head_load heavy_head_load"),
        ({"tested_settlement": "35 mm"}, "other_methods"),
        ({"curve_slope": 0.12}, "curve_slope_doubt"),
        ({"pile_method": "prebored", "curve_slope": 0.1, "curve_exponent": 6}, "curve_slope_doubt curve_exponent_doubt"),
        ({"stratum_tip_bearing": "8500 kN/m2", "tip_soil": "clay", "curve_slope": 0.3, "curve_exponent": 2}, "stratum_tip_bearing_doubt"),
        ({"stratum_tip_bearing": "8500 kN/m2", "tip_spt_n": ""}, "stratum_tip_bearing_doubt"),
        ({"layers": ground((30, {"soil": "sand", "spt_n": 5}))}, "settling_ground"),
        (SPRING | {"head_spring_constant": "1400000 kN/m", "axial_force": "25000 kN", "pile_diameter": ""}, "heavy_head_load"),
        (SPRING | {"head_spring_constant": "400000 kN/m", "tip_spt_n": "", "embedded_length": "8 m", "layers": ground((30, {"soil": "sand", "spt_n": 5}))}, "heavy_head_load"),
    ],
)  # fmt: skip
def test_a_settlement_is_set_against_its_load(changes, raised):
    assert objections(example("aij-pile/settlement"), changes) == reviews(raised)


@pytest.mark.parametrize(
    ("changes", "raised"),
    [
        ({}, {}),
        (TALL | {"head_force": f"{24000 + 0.5 * 0.41 * 12000} kN"}, reviews("reduced_head_force")),
        (TALL | {"head_force": "26400 kN"}, {"head_force": "ng"}),
        ({"head_force": "26460 kN"}, {"head_force": "ng"}),
        ({"performance_level": "III", "target_shear": "20000 kN", "storey_shear": "20000 kN"}, reviews("target_below_required")),
        ({"storey_shear": "20000 kN"}, {"storey_shear": "ng", "level_shear": "ng"}),
        ({"zone_factor": 0.1, "underground_coefficient": 0.05}, reviews("zone_factor_doubt")),
        ({"underground_weight": "1200 kN"}, reviews("underground_weight_doubt")),
        ({"building_period": "0.78 s"}, reviews("periods_close_doubt")),
        ({"pile_yields": False, "compressed_shaft_yields": True}, reviews("compressed_shaft_yields_doubt")),
        ({"input_loss": True, "load_defined_at": "bedrock"}, reviews("load_level")),
        ({"parts": [{"kind": "plumbing", "damage_rank": 1}]}, reviews("structure_listed")),
        (TALL | CLOSE | {"building_period": "0.25 s"}, reviews("periods_close_doubt")),
        (WALLED | {"required_base_shear_coefficient": 0.55}, reviews("foundation_base_shear_coefficient_doubt")),
        (WALLED | {"required_base_shear_coefficient": 0.4}, {}),
        ({"pile_type": "steel_pipe", "pile_diameter": "4 m"}, reviews("pile_diameter_doubt")),
    ],
)  # fmt: skip
def test_a_seismic_plan_agrees_with_itself(changes, raised):
    assert objections(example("aij-pile/seismic-plan"), changes) == raised


def test_the_earlier_flow_is_for_ground_that_does_not_liquefy():
    changes = {"design_flow": "earlier_trial", "liquefiable": True, "displacement_method": "b1"}
    assert objections(example("aij-pile/seismic-plan"), changes)["trial_liquefaction"] == "review"


def test_the_earlier_edition_doubts_what_it_cannot_compare():
    assert objections(pile("2001"), {"tip_bearing_pressure": "7000 kN/m2"}) == reviews(
        "tip_bearing_pressure_doubt"
    )
    design = example("aij-pile/settlement") | {"checklist": "aij-pile@2001/settlement"}
    stiff = {
        "pile_method": "prebored",
        "stratum_tip_bearing": "5000 kN/m2",
        "curve_slope": 0.1,
        "curve_exponent": 6,
    }
    assert objections(design, stiff) == reviews("curve_exponent_doubt")


def test_an_edition_may_list_the_files_of_a_checklist_without_those_that_only_doubts_need(tmp_path):
    (tmp_path / "pack.toml").write_text(
        'format = 1\nname = "aij-pile"\nedition = "house"\nextends = "aij-pile@2019"\ntitle = { en = "House" }\n'
    )
    (tmp_path / "lists.rules").write_text(
        'checklist settlement "Settlement" includes tip-bearing, settlement\n'
        'checklist loads "Loads" includes seismic-loads, seismic-springs\n'
    )
    assert objections(example("aij-pile/settlement"), {}, tmp_path) == {}
    loads = {
        "checklist": "aij-pile/loads",
        "inputs": {"storey_shear": "900 kN", "required_capacity": "1000 kN"},
    }
    assert objections(loads, {}, tmp_path)["storey_shear"] == "ng"
