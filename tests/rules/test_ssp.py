"""What the examples beside the SSP rules cannot state: single layers, and how results are marked."""

import json
import tomllib

import pytest

import kuicheck
from support import EXAMPLES, run


def example(name):
    return tomllib.loads((EXAMPLES / "ssp" / f"{name}.toml").read_text(encoding="utf-8"))


def quake(name, top_layer=None, **inputs):
    design = example(name)
    design["cases"] = [case | inputs for case in design["cases"] if case["id"] == "quake"]
    design["layers"][0] |= top_layer or {}
    (case,) = kuicheck.check(design).to_dict()["cases"]
    return case


@pytest.mark.parametrize(
    ("jacket_depth", "expected"), [("0 m", [177363, 403098]), ("4.25 m", [136126, 309377])]
)
def test_seismic_subgrade_moduli_match_the_worked_example(jacket_depth, expected):
    # The manual prints 344878 for the last, which its own single B_H does not give: 136126 * 140000 / 61600.
    values = quake("pile-resistance", jacket_depth=jacket_depth)["values"]
    found = [values[f"layers.sound_subgrade_modulus[{row}]"]["value"] for row in (1, 2)]
    assert found == pytest.approx(expected, rel=1e-5)


def test_supplied_forces_are_marked_and_the_rest_are_computed():
    case = quake("level1-steel", transverse_displacement="16 mm")
    assert case["values"]["transverse_displacement"]["origin"] == "supplied"
    assert case["values"]["longitudinal_displacement"]["origin"] == "computed"
    assert case["checks"]["transverse_displacement"]["verdict"] == "ng"


def test_a_pile_shorter_than_one_over_beta_is_out_of_scope():
    case = quake("level1-steel", embedded_length="2 m", jacket_depth="2 m")
    assert case["checks"]["longitudinal_displacement"]["verdict"] == "out_of_scope"


def test_a_pile_wholly_in_ground_without_strength_is_out_of_scope():
    liquefied = {"thickness": "8 m", "soil": "sand", "liquefaction_factor": 0}
    checks = quake("level1-steel", liquefied)["checks"]
    assert checks["push_capacity"]["verdict"] == checks["transverse_plate"]["verdict"] == "out_of_scope"


@pytest.mark.parametrize("name", ["applicability", "pile-resistance", "level1-steel", "press-in"])
def test_no_design_checklist_passes_sizes_that_the_manual_excludes(name):
    design = example(name)
    design["inputs"] |= {"pile_diameter": "1300 mm", "jacket_diameter": "1400 mm", "jacket_thickness": "6 mm"}
    checks = kuicheck.check(design).cases[0].checks
    assert [checks[check].verdict for check in ("pile_diameter", "plate_not_thin", "clearance")] == ["ng"] * 3


def test_an_inspectors_workbook_names_the_measurements_outside_their_limits():
    status, out, _ = run(
        "check", EXAMPLES / "ssp" / "site-records.xlsx", "--case", "P1-3", "--format", "json"
    )
    (case,) = json.loads(out)["cases"]
    verdicts = {name: check["verdict"] for name, check in case["checks"].items()}
    assert status == 1
    assert {name for name in verdicts if verdicts[name] == "ng"} == {
        "fit_ups.root_gap",
        "lots.eccentricity",
        "top_level",
    }
    assert set(verdicts.values()) == {"ok", "ng", "review", "not_applicable"}
