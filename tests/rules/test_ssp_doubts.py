"""Careless changes to the SSP examples, each with the doubt that it must raise."""

import tomllib
from copy import deepcopy

import pytest

import kuicheck
from support import EXAMPLES

SUPPLIED = {"longitudinal_displacement": "1 mm", "longitudinal_bottom_moment": "1 kN*m"}
JACKED = {"pile_dead_load": "300 kN", "jacking_shear": "1 kN", "jacking_pile_moment": "1 kN*m"}

# A key such as "layers.0.spt_n" is a cell of a child table. The first key names the doubt unless one is given.
CARELESS = {
    "retrofit-rc": [
        {"jacket_yield_strength": "355 N/mm2"},  # SM490 of 16 mm has 325 in II 表-解2.1.1
    ],
    "applicability": [
        {"adhesive_tensile_strength": "380 N/mm2"},
        ({"layers.0.soil": "sand", "layers.0.spt_n": 4}, "liquefiable_ground_doubt"),
        ({"layers.0.soil": "gravel", "layers.0.spt_n": 4}, "liquefiable_ground_doubt"),
    ],
    "pile-resistance": [
        {"yield_strength": "400 N/mm2"},
        {"layers.0.cohesion": "500 kN/m2"},
        {"layers.1.pile_friction": "300 kN/m2"},
        {"layers.0.measured_modulus": "61600 kN/m2", "layers.0.modulus_test": "borehole"},
        {"layers.0.seismic_subgrade_modulus": "272000 kN/m3"},
        {"layers.1.pile_friction": "150 kN/m2", "installation": ""},
        {"layers.1.pile_friction": "150 kN/m2", "clay_friction_from": ""},
        {"layers.0.jacket_friction": "100 kN/m2", "jacket_method": ""},
        ({"installation": "other"}, "tip_bearing_capacity_doubt"),
        {"storm_push_safety_factor": 1.2},
        ({"layers.1.spt_n": 2}, "tip_bearing_capacity_doubt"),
        ({"installation": "inner_excavation"}, "tip_bearing_capacity_doubt"),
        ({"effective_weight": "95 kN"}, "weight_suits_section"),
        ({"jacket_thickness": "7 mm"}, "plate_thickness_in_range"),
    ],
    "level1-steel": [
        {"seismic_coefficient": 0.025},
        {"seismic_increase": 2},
        ({"jacket_grade": "other"}, "plate_grade_tested"),
        {"pipe_allowable_stress": "185 N/mm2"},
        {"pipe_allowable_stress": "175 N/mm2", "yield_strength": ""},
        {"wall_thickness": "6 mm"},
        {"transverse_weight": "253 kN"},
        {"beam_weight": "21 kN"},
        {"beam_allowable_shear": "2800 kN"},
        {"beam_allowable_shear": "2800 kN", "beam_width": ""},
        {"transverse_min_reaction": "340 kN"},
        (SUPPLIED | {"pile_tip": ""}, "supplied_forces_compared"),
        ({"pile_spacing": "1.2 m", "bearing_spacing": "1.2 m"}, "piles_act_alone"),
    ],
    "level1-pc": [
        {"seismic_ground_depth": "0 m"},
        {"ground_cover": "3 m"},
        {"layers.1.liquefaction_factor": 0.95},
        {"layers.0.unconfined_strength": "25 kN/m2"},
        {"seismic_allowable_tension": "5 N/mm2", "prestress": "7 N/mm2"},
        ({"water_depth": "0 m"}, "transverse_water_load_doubt"),
    ],
    "level1-rc": [
        {"bar_allowable_stress": "295 N/mm2"},
        {"concrete_allowable_stress": "40 N/mm2"},
        {"concrete_allowable_stress": "12 N/mm2", "concrete_modulus": "25000 N/mm2"},
        {"shear_width": "250 mm"},
        ({"bar_circle": "490 mm"}, "bars_fit_in_pile", "invalid"),
    ],
    "press-in": [
        {"pile_dead_load": "760 kN"},
        {"jacking_shear": "50 kN"},
        (JACKED | {"jacket_corrosion_allowance": ""}, "supplied_forces_compared"),
        {"jack_force": "10 kN", "jack_count": 4},
        {"beam_material": "steel"},
        {"edge_area": "0.002 m2", "cutting_edge": ""},
        ({"layers.0.soil": "sand", "layers.0.spt_n": 45}, "ground_can_be_pressed"),
        {"beam_allowable_concrete": "21 N/mm2"},
    ],
    "site-records": [
        {"plates.1.designed_thickness": "9 mm", "plates.1.thickness": "9 mm"},
        {"plates.1.damaged": True},
        {"overflow_tests.0.mixed_density": "1700 kg/m3", "overflow_tests.0.density": "1700 kg/m3"},
        {"designed_bags": 40, "used_bags": 40},
        {"ultrasonic_tests.0.flaw_after_repair": "none"},
        ({"reaction_plate_diameter": "520 mm"}, "reaction_plate_fits", "invalid"),
    ],
}


def doubts(name, *variants):
    """Those of each variant of the example's last case, all in one audit."""
    design = tomllib.loads((EXAMPLES / "ssp" / f"{name}.toml").read_text(encoding="utf-8"))
    tables = {key: rows for key, rows in design.items() if isinstance(rows, list)}
    base = design["inputs"] | tables.pop("cases", [{}])[-1]
    tables.pop("sign_offs", None)
    cases = []
    for number, changes in enumerate(variants):
        cases.append(case := base | deepcopy(tables) | {"id": str(number)})
        for key, value in changes.items():
            if "." in key:
                table, row, column = key.split(".")
                case[table][int(row)][column] = value
            else:
                case[key] = value
    found = kuicheck.check({"checklist": design["checklist"], "cases": cases})
    doubts = [name for name in found.decisions.outcomes if name in found.program.doubts]
    return [
        {name: verdict for name in doubts if (verdict := case.check(name).verdict) != "not_applicable"}
        for case in found.cases
    ]


def expectation(changes, doubt=None, verdict="review"):
    parts = next(iter(changes)).split(".")
    return changes, doubt or ".".join(parts[::2]) + "_doubt", verdict


@pytest.mark.parametrize("name", CARELESS)
def test_an_example_raises_no_doubt_and_each_careless_change_its_own(name):
    entries = [expectation(*e) if isinstance(e, tuple) else expectation(e) for e in CARELESS[name]]
    sound, *careless = doubts(name, {}, *(changes for changes, _, _ in entries))
    assert sound == {}
    for (changes, doubt, verdict), found in zip(entries, careless, strict=True):
        assert found.get(doubt) == verdict, changes


def test_forces_supplied_as_computed_raise_no_doubt():
    # From the separate calculation in level1-examples.rules.
    forces = {
        "longitudinal_displacement": "2.918 mm",
        "longitudinal_reaction": "342.5 kN",
        "longitudinal_top_moment": "197.6 kN*m",
        "longitudinal_jacket_moment": "444.4 kN*m",
        "longitudinal_bottom_moment": "40.47 kN*m",
        "transverse_jacket_moment": "392.0 kN*m",
        "transverse_max_reaction": "494.1 kN",
        "transverse_min_reaction": "185.9 kN",
    }
    assert doubts("level1-steel", forces) == [{}]
