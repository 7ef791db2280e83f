"""Careless changes to the level-2 examples, and the question that each one raises."""

import tomllib

import numpy as np
import pytest

import kuicheck
from support import EXAMPLES
from support.results import results_of

FOLDER = EXAMPLES / "ssp"
ASKED_OF_THE_EXAMPLES = {
    "existing_pile_condition",
    "jacket_top_position",
    "design_motions",
    "both_ground_states",
    "concrete_hinge_forms_in_both",
    "transverse_head_ultimate",
}
LOOSE_SAND = {"thickness": "4 m", "soil": "sand", "spt_n": 5, "liquefaction_factor": 0}
SHORT = {"embedded_length": "4.6 m", "jacket_depth": "4.6 m", "jacket_thickness": "16 mm"}


def design(name, **inputs):
    """The steel pier takes the manual's response in place of the records."""
    loaded = tomllib.loads((FOLDER / f"{name}.toml").read_text(encoding="utf-8"))
    loaded.pop("reported", None)
    loaded.pop("cases", None)
    if loaded.pop("motions", None):
        loaded["inputs"] |= {"type1_response_displacement": "21 mm", "type2_response_displacement": "48 mm"}
    loaded["inputs"] |= inputs
    return loaded


def audited(source):
    (case,) = map(results_of, kuicheck.check(source).cases)
    return case


def questions(source):
    checks = audited(source)["checks"]
    return {name for name in checks if checks[name]["verdict"] == "review"} - ASKED_OF_THE_EXAMPLES


@pytest.mark.parametrize("name", ["existing-bent", "retrofit", "retrofit-rc"])
def test_the_examples_raise_no_doubt(name):
    assert questions(design(name)) == set()


@pytest.mark.parametrize(
    ("name", "changes", "expected"),
    [
        (
            "retrofit",
            {"type1_coefficient": 0.085, "type2_coefficient": 0.175, "ground_coefficient": 0.07},
            "type1_coefficient_doubt type2_coefficient_doubt ground_coefficient_doubt",
        ),
        (
            "retrofit",
            {"lateral_spreading": True, "water_depth": "1 m"},
            "lateral_spreading_case design_ground_surface",
        ),
        ("retrofit", {"corrosion_allowance": "4 mm"}, "allowable_strain_of_wall"),
        ("retrofit", {"type2_response_displacement": "30 mm"}, "type2_response_displacement_doubt"),
        (
            "retrofit",
            SHORT | {"foundation_runaway_coefficient": 0.65},
            "foundation_runaway_coefficient_doubt",
        ),
        (
            "existing-bent",
            {"pile_diameter": "1000 mm", "wall_thickness": "9 mm", "corrosion_allowance": "4 mm"},
            "local_buckling",
        ),
        (
            "existing-bent",
            {"pipe_curve": "trilinear", "ground_type": "III"},
            "trilinear_slenderness ground_type_fits_layers",
        ),
        (
            "existing-bent",
            {"free_length": "9 m", "dead_reaction": "2400 kN"},
            "longitudinal_second_order pipe_axial_force",
        ),
        ("existing-bent", {"longitudinal_yield_coefficient": 0.3}, "longitudinal_yield_coefficient_doubt"),
        (
            "retrofit-rc",
            {"pier_shear_capacity": "210 kN", "type2_safety_factor": 1},
            "pier_shear_across type2_safety_factor_doubt",
        ),
    ],
)
def test_a_careless_change_is_questioned(name, changes, expected):
    assert questions(design(name, **changes)) >= set(expected.split())


@pytest.mark.parametrize(
    ("name", "supplied", "omitted", "expected"),
    [
        ("existing-bent", {"pile_ultimate_moment": "900 kN*m"}, "yield_strength", "supplied_curve_compared"),
        ("existing-bent", {"transverse_yield_coefficient": 0.6}, "tip_bearing_capacity", "supplied_frame_compared"),
        ("existing-bent", {"longitudinal_yield_coefficient": 0.3}, "longitudinal_weight", "longitudinal_yield_coefficient_doubt"),
        ("retrofit", {"jacket_ultimate_moment": "3500 kN*m"}, "jacket_corrosion_allowance", "supplied_jacket_curve_compared"),
        ("retrofit", {"foundation_yield_coefficient": 1}, "ground_coefficient", "foundation_yield_coefficient_doubt"),
        ("retrofit", {"transverse_yield_coefficient": 1}, "jacket_method", "transverse_yield_coefficient_doubt"),
        ("retrofit-rc", {"type2_ultimate_curvature": "0.2 1/m"}, "type2_ultimate_strain", "type2_ultimate_curvature_doubt"),
    ],
)  # fmt: skip
def test_a_supplied_result_is_questioned_if_it_cannot_be_computed(name, supplied, omitted, expected):
    assert expected in questions(design(name, **supplied, **{omitted: ""}))


@pytest.mark.parametrize(
    ("name", "inputs", "top_layer", "expected"),
    [
        ("retrofit-rc", {"ground_type": "III"}, {}, "ground_type_fits_layers"),
        ("retrofit-rc", {}, {"spt_n": 8, "liquefaction_factor": 1}, "loose_sand_at_level2"),
        ("retrofit-rc", {}, {"spt_n": 4}, "loose_sand_at_level2"),
        ("retrofit", {}, {"friction_angle": "", "passive_coefficient": 10}, "layers.passive_coefficient_doubt"),
        ("retrofit", {}, {"friction_angle": "", "passive_pressure_top": "900 kN/m2"}, "layers.passive_pressure_top_doubt"),
        ("retrofit", {"foundation_yield_coefficient": 0.7}, {"liquefaction_factor": 0.667}, "yield_rests_on_liquefaction"),
    ],
)  # fmt: skip
def test_convenient_ground_is_questioned(name, inputs, top_layer, expected):
    source = design(name, **inputs)
    source["layers"][0] |= top_layer
    assert expected in questions(source)


def test_a_tip_on_liquefied_ground_is_questioned():
    source = design("retrofit")
    source["layers"].append(LOOSE_SAND)
    assert "weakened_tip" in questions(source)


def test_weak_mortar_fails():
    assert (
        audited(design("retrofit", mortar_strength="30 N/mm2"))["checks"]["mortar_strength"]["verdict"]
        == "ng"
    )


@pytest.mark.parametrize(
    ("records", "row", "expected"),
    [
        ([(2, 1), (2, 1)], "", set()),
        (
            [(2, 1)],
            "scale = 0.7",
            {"motions.scale_doubt", "motions.record_strength", "type2_records_strength"},
        ),
        ([(2, 0.88)], "", {"type2_records_strength"}),
        ([(1, 1)], "", {"motions.record_strength", "type2_records_strength"}),
        ([(2, 1), (2, 1), (2, 1), (2, -1.1)], "", {"motions.record_repeated"}),
    ],
)
def test_weak_or_repeated_records_are_questioned(records, row, expected, tmp_path):
    """Each record is a type and a factor. The fourth is the first again, under another name."""
    text = (FOLDER / "retrofit.toml").read_text(encoding="utf-8").split("[[layers]]")[0]
    for index, (kind, factor) in enumerate(records):
        wave = np.loadtxt(
            FOLDER / f"motions/synthetic-type{kind}-{index % 3 + 1}.csv", delimiter=",", skiprows=2
        )
        np.savetxt(tmp_path / f"{index}.txt", np.round(factor * wave[:, 1]))
        record = f'{{ file = "{index}.txt", unit = "gal", step = "0.01 s" }}'
        text += f'[[motions]]\nrecord = {record}\nmotion_type = "type2"\n{row}\n'
    (tmp_path / "design.toml").write_text(text, encoding="utf-8")
    assert questions(tmp_path / "design.toml") - {"type1_record_count", "type2_record_count"} == expected


@pytest.mark.parametrize(("channel", "expected"), [(1, {"motions.record_in_borehole"}), (4, set())])
def test_a_record_from_down_a_borehole_is_questioned(channel, expected, tmp_path):
    wave = np.loadtxt(FOLDER / "motions/synthetic-type2-1.csv", delimiter=",", skiprows=2)[:, 1]
    head = f"Sampling Freq(Hz) 100Hz\nDuration Time(s) 12\nDir. {channel}\nScale Factor 1(gal)/1\nMemo."
    np.savetxt(tmp_path / "wave", wave, header=head, comments="")
    text = (FOLDER / "retrofit.toml").read_text(encoding="utf-8").split("[[layers]]")[0]
    (tmp_path / "design.toml").write_text(
        text + '[[motions]]\nrecord = "wave"\nmotion_type = "type2"\n', encoding="utf-8"
    )
    assert questions(tmp_path / "design.toml") - {"type1_record_count", "type2_record_count"} == expected


def test_the_manuals_bent_passes_by_the_spectra_once_signed():
    source = design(
        "retrofit", pier_analysis="spectrum", type1_response_displacement="", type2_response_displacement=""
    )
    source["sign_offs"] = [
        {"check": name, "by": "A", "date": "2026-04-01", "reason": "seen"}
        for name in ("existing_pile_condition", "jacket_top_position", "hinge_below_spectra")
    ]
    case = audited(source)
    assert case["verdict"] == "ok"
    twice_yield = 2 * 0.0044 * 2.5**2 / 3
    assert case["values"]["type1_response_displacement"]["value"] == pytest.approx(twice_yield, rel=0.01)
