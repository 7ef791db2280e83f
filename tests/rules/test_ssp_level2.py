"""The level-2 example designs against the manual's figures and an independent OpenSees model.

That model follows the stated method on a 0.1 m mesh. It is the reference wherever the manual's
figure does not follow from its own method.
"""

import functools
import tomllib

import numpy as np
import pytest

import kuicheck
from kuicheck.engine.mechanics.nonlinear import path as pushover_path
from support import EXAMPLES

# Design, value, reference in kN and m, tolerance.
PRINTED = [
    ("existing-bent", "layers.seismic_subgrade_modulus[1]", 177363, 0.001),
    ("existing-bent", "layers.seismic_subgrade_modulus[2]", 403098, 0.001),
    ("retrofit", "pile_yield_moment", 398, 0.01),
    ("retrofit", "pile_bend_moment", 463, 0.01),
    ("retrofit", "pile_ultimate_moment", 603, 0.01),
    ("retrofit", "pile_yield_curvature", 0.0044, 0.02),
    ("retrofit", "pile_bend_curvature", 0.0054, 0.02),
    ("retrofit", "pile_ultimate_curvature", 0.0617, 0.02),
    ("retrofit", "jacket_yield_moment", 1501, 0.02),
    ("retrofit", "pier_allowable_displacement", 0.051, 0.02),
    ("retrofit", "pier_period", 0.263, 0.02),
    ("retrofit", "foundation_jacket_moment", 1437, 0.01),
]
INDEPENDENT = [
    ("retrofit", "layers.seismic_subgrade_modulus[1]", 136126, 0.001),
    ("retrofit", "layers.seismic_subgrade_modulus[2]", 309377, 0.001),
    ("retrofit", "jacket_yield_curvature", 0.00334, 0.03),
    ("retrofit", "jacket_ultimate_moment", 2278, 0.03),
    ("retrofit", "jacket_ultimate_curvature", 0.0225, 0.03),
    ("existing-bent", "longitudinal_yield_coefficient", 0.222, 0.02),
    ("existing-bent", "longitudinal_ultimate_coefficient", 0.310, 0.02),
    ("existing-bent", "longitudinal_yield_displacement", 0.0894, 0.03),
    ("existing-bent", "longitudinal_ultimate_displacement", 0.140, 0.03),
    ("existing-bent", "transverse_yield_coefficient", 0.405, 0.03),
    ("existing-bent", "transverse_yield_displacement", 0.0306, 0.03),
    ("retrofit", "foundation_pile_moment", 324, 0.05),
    ("retrofit", "transverse_yield_coefficient", 0.617, 0.03),
    ("retrofit", "transverse_yield_displacement", 0.0239, 0.03),
]
PRINTED_RESPONSE = {"type1_response_displacement": "0.021 m", "type2_response_displacement": "0.048 m"}


@functools.cache
def example(name):
    (case,) = kuicheck.check(EXAMPLES / "ssp" / f"{name}.toml").to_dict()["cases"]
    return case


def variant(name, top=None, **inputs):
    """The example with other inputs. The retrofit takes the manual's pier response in place of the records."""
    design = tomllib.loads((EXAMPLES / "ssp" / f"{name}.toml").read_text(encoding="utf-8"))
    if design.pop("motions", None):
        design["inputs"] |= PRINTED_RESPONSE
    design["inputs"] |= inputs
    return kuicheck.check(design | (top or {})).to_dict()["cases"][-1]


def checks_with(case, verdict):
    return {name for name, check in case["checks"].items() if check["verdict"] == verdict}


def reason(case, check):
    return " ".join(each["en"] for each in case["checks"][check]["reasons"])


@pytest.mark.parametrize(("design", "name", "reference", "tolerance"), PRINTED + INDEPENDENT)
def test_the_worked_example_is_reproduced(design, name, reference, tolerance):
    value = example(design)["values"][name]
    assert value["origin"] == "computed"
    assert value["value"] == pytest.approx(reference, rel=tolerance)


@pytest.mark.parametrize("name", ["existing-bent", "retrofit"])
def test_halving_the_mesh_moves_no_check_by_one_percent(name):
    coarse, fine = (
        {key: check["ratio"] for key, check in case["checks"].items() if check["ratio"]}
        for case in (variant(name), variant(name, element_length="50 mm"))
    )
    assert fine != coarse
    assert fine == pytest.approx(coarse, rel=0.01)


def test_the_existing_bent_fails_in_both_directions():
    case = example("existing-bent")
    assert case["verdict"] == "ng"
    assert checks_with(case, "ng") >= {
        "longitudinal_ductility",
        "longitudinal_rotation",
        "transverse_ductility",
    }


def test_the_retrofit_passes_every_computed_check_with_the_manuals_pier_response():
    case = variant("retrofit")
    assert {check["verdict"] for check in case["checks"].values()} == {"ok", "not_applicable", "review"}
    assert checks_with(case, "review") == {"existing_pile_condition", "jacket_top_position"}
    assert case["values"]["type2_response_displacement"]["origin"] == "supplied"


def test_the_pier_response_is_the_mean_over_the_records_of_each_type():
    values = example("retrofit")["values"]
    peaks = np.reshape([values[f"motions.peak_displacement[{row}]"]["value"] for row in range(1, 7)], (2, 3))
    means = [values[f"type{number}_response_displacement"]["value"] for number in (1, 2)]
    assert means == pytest.approx(peaks.mean(axis=1))


def test_the_spectra_come_near_the_manuals_time_history():
    case = variant("retrofit", pier_analysis="spectrum", type2_response_displacement="")
    assert case["values"]["type2_response_displacement"]["value"] == pytest.approx(0.048, rel=0.1)


def test_the_slips_of_the_manual_show_as_disagreements():
    reported = example("retrofit")["reported"]
    assert reported["layers.longitudinal_modulus[1]"]["agrees"]
    for slip in ("longitudinal_modulus[2]", "transverse_modulus[1]", "passive_pressure_top[2]"):
        assert reported[f"layers.{slip}"]["verdict"] == "review"
    # 式(4.1.12) is only 0.4 % out.
    strict = variant("retrofit", {"tolerance": "0.25 %"})["reported"]
    assert (strict["ground_level_force"]["agrees"], strict["ground_level_moment"]["agrees"]) == (False, True)


def test_the_manuals_own_results_can_be_supplied_and_show_its_arithmetic_slip():
    supplied = {
        "transverse_yield_coefficient": 0.45,
        "transverse_yield_displacement": "0.0361 m",
        "transverse_yield_soffit_displacement": "0.0352 m",
        "transverse_buried_ultimate_displacement": "2.569 m",
        "transverse_sway_height": "6.5 m",
    }
    case = variant("existing-bent", **supplied)
    assert {case["values"][name]["origin"] for name in supplied} == {"supplied"}
    assert case["values"]["longitudinal_yield_coefficient"]["origin"] == "computed"
    assert case["values"]["transverse_displacement"]["value"] == pytest.approx(0.139, abs=5e-4)
    assert case["reported"]["transverse_displacement"]["verdict"] == "review"
    verdicts = [case["checks"][name]["verdict"] for name in ("transverse_ductility", "transverse_rotation")]
    assert verdicts == ["ok", "ng"]
    assert "supply this result" in reason(case, "beam_moment")


def test_a_pushover_that_does_not_converge_is_invalid_and_names_the_step(monkeypatch):
    monkeypatch.setattr(pushover_path, "STEPS_PER_SLIDER", 0)
    case = variant("retrofit")
    pushed = {
        "foundation_yield",
        "jacket_end_moment",
        "transverse_ductility",
        "transverse_rotation",
        "beam_moment",
    }
    assert checks_with(case, "invalid") >= pushed
    assert all("did not converge after step 0" in reason(case, name) for name in pushed)
    assert case["checks"]["type2_pier_displacement"]["verdict"] == "ok"
    assert case["verdict"] == "incomplete"


def test_a_type_of_motion_with_no_record_does_not_pass(tmp_path):
    design = (EXAMPLES / "ssp" / "retrofit.toml").read_text(encoding="utf-8").split("[[motions]]")[0]
    design += (
        '[[motions]]\nrecord = { file = "a.txt", unit = "gal", step = "0.02 s" }\nmotion_type = "type2"\n'
    )
    (tmp_path / "design.toml").write_text(design, encoding="utf-8")
    np.savetxt(tmp_path / "a.txt", 300 * np.cos(np.arange(100)))
    (case,) = kuicheck.check(tmp_path / "design.toml").to_dict()["cases"]
    assert case["values"]["motions.peak_acceleration[1]"]["value"] == pytest.approx(3.0)
    assert checks_with(case, "ok") & {"type1_pier_displacement", "type2_pier_displacement"} == {
        "type2_pier_displacement"
    }
    assert checks_with(case, "review") >= {"type1_record_count", "type2_record_count", "design_motions"}


SHORT = {
    "embedded_length": "4.6 m",
    "jacket_depth": "4.6 m",
    "jacket_thickness": "16 mm",
    "jacket_diameter": "672 mm",
}


def test_a_short_pile_fails_by_the_ground_and_a_chosen_yield_cannot_pass_its_collapse():
    case = variant("retrofit", **SHORT)
    assert case["checks"]["foundation_ground_yield"]["verdict"] == "review"
    hopeful = variant("retrofit", **SHORT, foundation_runaway_coefficient=5)
    assert "short of the 5 chosen" in reason(hopeful, "foundation_yield")
