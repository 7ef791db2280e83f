"""Anchorages and cut-offs that pass only on a wrong figure."""

import csv
import tomllib

import pytest

import kuicheck
from support import EXAMPLES, ROOT

D32 = {"bar": "D32", "location": "natural_slurry", "concrete_strength": "30 N/mm2", "alpha_b": 0.74}
D32 |= {"allowable_steel_stress": "", "allowable_bond_stress": ""}
ALLOWABLE = {"design_method": "allowable_stress"}
LOW_RATIO = D32 | ALLOWABLE | {"allowable_steel_stress": "160 N/mm2", "allowable_bond_stress": "1.28 N/mm2"}


def objections(name, changes):
    design = tomllib.loads((EXAMPLES / f"rail-pile/{name}.toml").read_text(encoding="utf-8"))
    case = design["cases"][0] | changes
    checks = kuicheck.check(design | {"cases": [case]}).cases[0].checks
    return {
        name: check.verdict for name, check in checks.items() if check.verdict not in ("ok", "not_applicable")
    }


def table(*rows):
    return {
        "moment_source": "table",
        "moments": [{"depth": f"{z} m", "moment": f"{m} kN*m"} for z, m in rows],
    }


def layers(*rows):
    return {"layers": [{"thickness": f"{t} m", "subgrade_modulus": f"{k} kN/m3"} for t, k in rows]}


@pytest.mark.parametrize(
    ("changes", "raised"),
    [
        ({}, ""),
        (D32 | {"anchorage_length": "165 cm"}, ""),
        (D32 | {"anchorage_length": "165 cm", "alpha_b": 0.5}, ""),
        (D32 | {"anchorage_length": "112 cm", "alpha_b": 0.5}, "implied_anchorage"),
        (D32 | {"anchorage_length": "64 cm", "steel_design_strength": "345 kgf/cm2"}, "steel_design_strength_doubt"),
        ({"hooked": True, "anchorage_length": "60 cm", "alpha_b": 0.55}, "implied_anchorage"),
        ({"concrete_strength": "18 N/mm2", "bond_design_strength": "18 kgf/cm2"}, "bond_design_strength_doubt"),
        ({"location": "", "steel_design_strength": "345 N/mm2", "bond_design_strength": "18 N/mm2"}, "bond_design_strength_doubt"),
        ({"bar": "", "studied_pile": "A-7", "bar_diameter": "19 mm"}, "bar_diameter_doubt"),
        (ALLOWABLE, ""),
        (ALLOWABLE | {"concrete_strength": "30 N/mm2", "allowable_steel_stress": "160 N/mm2", "allowable_bond_stress": "1.8 N/mm2"}, ""),
        (LOW_RATIO | {"bar": "D35", "anchorage_length": "135 cm"}, ""),
        (LOW_RATIO | {"bar": "D35", "anchorage_length": "110 cm"}, "anchorage_in_diameters"),
        (LOW_RATIO | {"bar": "", "bar_diameter": "32 mm", "anchorage_length": "101 cm"}, "anchorage_in_diameters"),
        (LOW_RATIO | {"location": "", "allowable_bond_stress": "1.6 N/mm2", "anchorage_length": "81 cm"}, "anchorage_in_diameters"),
        (ALLOWABLE | {"allowable_bond_stress": "21 kgf/cm2", "anchorage_length": "63 cm"}, "allowable_bond_stress_doubt printed_anchorage"),
    ],
)  # fmt: skip
def test_an_anchorage_is_set_against_the_papers_tables(changes, raised):
    assert objections("anchorage", changes) == dict.fromkeys(raised.split(), "review")


@pytest.mark.parametrize(
    ("changes", "raised"),
    [
        ({}, ""),
        ({"pile_length": "10 m", "bar_length": "10 m", "horizontal_force": "1500 kN", "head_joint": "hinged"}, ""),
        ({"horizontal_force": "70 kN"}, "bars_needed"),
        ({"continuing_resistance": "3900 kN*m", "horizontal_force": "900 kN", "bar_length": "4 m"}, "continuing_resistance_doubt"),
        ({"continuing_resistance": "2600 kN*m"}, ""),
        ({"flexural_rigidity": "2.545e5 kN*m2"}, "flexural_rigidity_doubt"),
        ({"head_moment": "3000 kN*m"}, "head_moment_doubt"),
        (layers((5, 70000), (20, 13000)), "layer_steps"),
        (layers((25, 130000)), "surface_modulus"),
        (table((0, -1500), (4, 0), (8, 800), (15, -100), (22, 0)), ""),
        (table((0, -800), (3, 0), (6, 300), (12, 50), (22, 0)) | {"horizontal_force": "2500 kN"}, "horizontal_force_doubt"),
        (table((0, -3000), (3, 0), (22, 0)), "table_steps buried_peak"),
        (table((0, -1500), (4, 650), (10, 0), (22, 0)) | {"alpha_b": 0.5, "bar_length": "2.7 m"}, "implied_cut_off"),
    ],
)  # fmt: skip
def test_a_cut_off_is_set_against_its_pile_and_ground(changes, raised):
    assert objections("cut-off", changes) == dict.fromkeys(raised.split(), "review")


def test_bars_that_stop_just_short_of_the_tip_are_cut_off():
    short = {
        "pile_length": "10 m",
        "bar_length": "9.9 m",
        "horizontal_force": "5000 kN",
        "head_joint": "hinged",
    }
    assert objections("cut-off", short) == {"bar_length": "ng"}


def test_the_implied_factors_are_those_of_the_printed_lengths():
    with (ROOT / "tables/rail-pile/implied_factors.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    printed = [(2.2, 75, 54), (2.5, 108, 85), (2.9, 135, 108), (3.2, 165, 118)]
    for row, (bar, pile, footing) in zip(rows, printed, strict=True):
        assert float(row["pile [1]"]) == pytest.approx(pile * 4 * 12.6 / 3500 / bar, abs=0.005)
        assert float(row["footing [1]"]) == pytest.approx(footing * 4 * 18 / 3500 / bar, abs=0.005)


def test_the_ten_piles_raise_no_doubt():
    with (EXAMPLES / "rail-pile/ten-piles.csv").open(encoding="utf-8") as file:
        piles = list(csv.DictReader(file))
    for pile in piles:
        pile["concrete_strength"] = f"{pile.pop('concrete_strength [kgf/cm2]')} kgf/cm2"
        pile["anchorage_length"] = f"{pile.pop('anchorage_length [cm]')} cm"
    audit = kuicheck.check({"checklist": "rail-pile/anchorage", "cases": piles})
    assert {name for case in audit.cases for name in case.checks} == set(audit.program.checks)
