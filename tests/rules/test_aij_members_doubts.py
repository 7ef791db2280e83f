"""Unsafe members are not `ok`, sound ones raise no doubt, and the sign of a moment or shear changes nothing."""

import tomllib

import pandas as pd
import pytest

import kuicheck
from support import EXAMPLES
from support.results import checks_of
from support.shipped_examples import audit_of

CAST, STEEL, PHC, PRC = "cast-in-place-pile", "steel-concrete-pile", "phc-pile", "prc-pile"
BEAM, SLAB, MAT = "foundation-beam", "foundation-slab", "mat-slab"
CAP, GROUP, SHEAR = "pile-cap", "pile-cap-two-piles", "cap-shear"

DEEP = "section_depth=9 m, bar_count=14, hoop_spacing=300 mm, moment=300 kN*m, shear=1600 kN"
HINGED = "yielding_allowed=true, plastic_rotation=0.0001 rad"
TURNED = "yielding_allowed=true, rotation_factor=0.95, joint_rotation_factor=0.95, joint_rotation=0.005 rad"
YIELDED_BEAM = "yielding_allowed=true, rotation=0.008 rad, limit_rotation=0.01 rad"
THIN_PIPE = (
    "pile_diameter=1000 mm, concrete_strength=40 N/mm2, quality_control=high, quality_factor=1.0, "
    "pipe_grade=SKK400, pipe_strength=235 N/mm2, pipe_tensile_strength=400 N/mm2, wall_thickness=10 mm, "
    "corrosion_allowance=2 mm, anchor_circle=1040 mm, moment=3000 kN*m, head_moment=3000 kN*m"
)
JOINT_B = "head_joint=embedded, embedment=600 mm, head_shear=250 kN, head_moment=400 kN*m"


def design(name, changes=""):
    """The first case of an example, with `changes` written as `name=text, ...`."""
    example = tomllib.loads((EXAMPLES / "aij-pile" / f"{name}.toml").read_text(encoding="utf-8"))
    inputs = example["inputs"] | example.get("cases", [{}])[0]
    inputs |= dict(change.split("=") for change in changes.split(", ") if change)
    kept = {key: value for key, value in inputs.items() if key not in ("id", "reported") and value != ""}
    return {"checklist": example["checklist"], "inputs": kept}


def checks(source, case=0):
    return checks_of(kuicheck.check(source).cases[case])


@pytest.mark.parametrize(
    ("name", "changes", "check", "verdict"),
    [
        (CAST, "plastic_rotation=0.05 rad", "plastic_rotation", "ng"),
        (CAST, "plastic_rotation=0.004 rad", "unexpected_yielding", "review"),
        (CAST, DEEP, "shear_span", "review"),
        (CAST, f"{HINGED}, moment=6850 kN*m", "rotation_and_moment", "review"),
        (CAST, f"{HINGED}, moment=3900 kN*m, shear=1850 kN", "shear_span", "review"),
        (CAST, f"{HINGED}, limit_plastic_rotation=0.025 rad", "limit_plastic_rotation_doubt", "review"),
        (CAST, "bars_lapped=false, lap_length=500 mm", "unchecked_lap", "review"),
        (STEEL, f"{THIN_PIPE}, axial_force=5750 kN, shear=25000 kN", "shear_beyond_pipe", "review"),
        (STEEL, f"{TURNED}, rotation=0.008 rad, anchor_count=14", "joint_moment_past_strength", "review"),
        (STEEL, "anchor_count=, joint_bending_strength=9000 kN*m", "joint_bending_strength_doubt", "review"),
        (PHC, "wall_thickness=80 mm", "area_and_section", "review"),
        (PHC, "head_joint=embedded, anchor_count=4, axial_force=100 kN", "unchecked_anchors", "review"),
        (PRC, "hoop_yield_strength=4900 N/mm2", "hoop_yield_strength_doubt", "review"),
        (BEAM, f"{YIELDED_BEAM}, moment=9000 kN*m", "moment_past_strength", "review"),
        (BEAM, "bar_yield_strength=, bending_strength=41710 kN*m", "bending_strength_doubt", "review"),
        (SLAB, "allowable_shear_stress=1.095 N/mm2", "allowables_of_one_load", "review"),
        (MAT, "safety_width=1000 mm", "width_holds_column", "invalid"),
        (MAT, "safety_width=3000 mm", "safety_width_doubt", "review"),
        (MAT, "column_position=corner, ample_overhang=true", "overhang_and_edge", "review"),
        (CAP, "cap_position=interior", "cap_position_doubt", "review"),
        (GROUP, "head_axial_force=9000 kN, head_shear=3000 kN", "punching_and_reaction", "review"),
        (GROUP, f"{JOINT_B}, pile_count=1, head_axial_force=-5000 kN", "joint_in_tension", "review"),
        (GROUP, "pile_count=1", "pile_count_doubt", "review"),
        (GROUP, "embedment=400 mm, head_moment=1200 kN*m", "unchecked_embedment", "review"),
        (SHEAR, "opening_shear=100 kN", "opening_shear_doubt", "review"),
        (SHEAR, "column_axial_force=-9000 kN", "axial_tension", "review"),
        (CAST, f"{HINGED}, moment=50000 kN*m", "moment_past_strength", "review"),
        (CAST, "hoop_yield_strength=440 N/mm2", "hoop_yield_strength_doubt", "review"),
        (CAST, "hoop_size=32 mm, hoop_set_area=1588 mm2, hoop_spacing=50 mm", "hoop_spacing_doubt", "review"),
        (CAST, "bar_count=6, bars_per_bundle=2", "bar_count_doubt", "review"),
        (CAST, "bars_lapped=false, bar_size=, bar_area=7942 mm2", "bar_area_doubt", "review"),
        (STEEL, f"{TURNED}, rotation=0.008 rad, moment=12000 kN*m", "moment_past_strength", "review"),
        (STEEL, "anchor_count=2", "anchor_count_doubt", "review"),
        (STEEL, "head_moment=1200 kN*m", "head_moment_doubt", "review"),
        (STEEL, "anchor_size=, anchor_area=2000 mm2", "anchor_area_doubt", "review"),
        (STEEL, "anchor_size=, anchor_circle=1390 mm", "anchor_circle_doubt", "review"),
        (STEEL, "anchor_size=, joint_rotation=0.03 rad", "unexpected_joint_yielding", "review"),
        (
            PHC,
            "cap_concrete_strength=, joint_bending_strength=950 kN*m",
            "joint_bending_strength_doubt",
            "review",
        ),
        (PHC, "anchor_count=2", "anchor_count_doubt", "review"),
        (PRC, "bar_count=4, bar_area=1140 mm2", "bar_count_doubt", "review"),
        (PRC, "hoop_set_area=390 mm2, hoop_spacing=110 mm", "hoop_set_area_doubt", "review"),
        (BEAM, "slab_bar_area=, bending_strength=6900 kN*m", "bending_strength_doubt", "review"),
        (BEAM, "stirrup_yield_strength=440 N/mm2", "stirrup_yield_strength_doubt", "review"),
        (SLAB, "tension_bar_area=34000 mm2, balanced_bar_ratio=2.5 %", "balanced_bar_ratio_doubt", "review"),
        (MAT, "moment=1000 kN*m", "punching_and_bending", "review"),
        (CAP, "pile_arm=1100 mm", "pile_arm_doubt", "review"),
        (CAP, "beam_axis_arm=1500 mm, cap_top_bar_area=0 mm2", "beam_axis_arm_doubt", "review"),
        (CAP, "opening_axial_force=5000 kN, opening_moment=8500 kN*m", "opening_axial_force_doubt", "review"),
        (GROUP, f"{JOINT_B}, head_axial_force=", "joint_axial_force", "review"),
        (GROUP, "head_axial_force=-1300 kN", "anchors_needed", "review"),
        (GROUP, "head_moment=2000 kN*m", "anchors_needed", "review"),
        (SHEAR, "opening_shear=500 kN, opening_column_shear=", "nothing_to_compare", "review"),
    ],
)
def test_an_unsafe_member_is_stopped_for_its_reason(name, changes, check, verdict):
    assert checks(design(name, changes))[check]["verdict"] == verdict


@pytest.mark.parametrize(
    ("name", "changes", "check", "ratio"),
    [
        (CAST, f"{HINGED}, plastic_rotation=0 rad, moment=50000 kN*m", "bending", 50000 / (0.95 * 6907)),
        (STEEL, f"{TURNED}, rotation=0 rad, moment=12000 kN*m", "bending", 12000 / (0.95 * 7836)),
        (CAST, f"{DEEP}, greatest_moment=6400 kN*m", "shear", 1600 / (0.8 * 1.2385 * 1391.6)),
    ],
)
def test_what_can_be_computed_fails_by_its_ratio(name, changes, check, ratio):
    found = checks(design(name, changes))[check]
    assert (found["verdict"], found["ratio"]) == ("ng", pytest.approx(ratio, rel=2e-3))


@pytest.mark.parametrize("name", [CAST, STEEL, PHC, PRC, BEAM, SLAB, MAT, CAP, GROUP, SHEAR])
def test_an_example_raises_no_doubt_with_forces_of_either_sign(name):
    cases = [checks_of(case) for case in audit_of(EXAMPLES / "aij-pile" / f"{name}.toml").cases]
    assert [key for case in cases for key, check in case.items() if check.get("doubt")] == []

    inputs = design(name)["inputs"]
    forces = [key for key in inputs if key.endswith(("moment", "shear"))]
    expected = {key: (check["verdict"], check["ratio"]) for key, check in cases[0].items()}
    assert len(forces) >= 2
    for keys in (forces, forces[::2], forces[1::2]):
        found = checks(design(name, ", ".join(f"{key}=-{inputs[key]}" for key in keys)))
        assert {key: (check["verdict"], check["ratio"]) for key, check in found.items()} == expected


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        (BEAM, f"{YIELDED_BEAM}, moment=4500 kN*m"),
        (BEAM, "bending_strength=4400 kN*m, stirrup_yield_strength=785 N/mm2"),
        (PHC, "joint_bending_strength=850 kN*m"),
        (CAP, "opening_axial_force=5000 kN"),
        (GROUP, JOINT_B),
        (GROUP, "head_moment=400 kN*m"),
        (SHEAR, "effective_depth=930 mm"),
    ],
)
def test_a_sound_variant_neither_fails_nor_raises_a_doubt(name, changes):
    found = checks(design(name, changes))
    assert [key for key, check in found.items() if check.get("doubt") or check["verdict"] == "ng"] == []


def test_signed_forces_from_an_analysis_reach_ok_even_in_tension():
    forces = [("-600 kN", "-3000 kN*m", "900 kN"), ("4600 kN", "3000 kN*m", "-900 kN")]
    cases = [{"id": n, "axial_force": n, "moment": m, "shear": q} for n, m, q in forces]

    def verdicts(changes, *signed):
        sign_offs = [{"check": check, "by": "A", "date": "2026-04-01", "reason": "seen"} for check in signed]
        audit = kuicheck.check(design(CAST, changes) | {"cases": cases, "sign_offs": sign_offs})
        return [case.verdict for case in audit.cases]

    extended = "shear_formula_in_tension=true"
    assert verdicts("", "construction") == verdicts(extended, "construction") == ["incomplete", "ok"]
    assert verdicts(extended, "construction", "shear_in_tension") == ["ok", "ok"]


def test_the_specimens_raise_no_doubt():
    frame = pd.read_csv(EXAMPLES / "aij-pile/cap-specimens.csv", encoding="utf-8-sig")
    reasons = kuicheck.check_table(frame, "aij-pile/cap-shear")["reasons"]
    assert len(reasons) == 14
    assert not reasons.str.contains("in doubt").any()
