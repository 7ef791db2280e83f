"""What follows of the paper's 表2 and 表3, and the cut-off from both sources of moments."""

import csv
import math

import numpy as np
import pytest

import kuicheck
from support import EXAMPLES, ROOT

BARS = ("D19", "D22", "D25", "D29", "D32")
MATERIALS = {"steel_grade": "SD345", "concrete_strength": "300 kgf/cm2"}


def rows_of(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def by_bar(name, alphas=(1,) * 5, **inputs):
    cases = [{"id": bar, "bar": bar, "alpha_b": alpha} for bar, alpha in zip(BARS, alphas, strict=True)]
    audit = kuicheck.check({"checklist": "rail-pile/anchorage", "inputs": MATERIALS | inputs, "cases": cases})
    return [case["values"][name]["value"] for case in audit.to_dict()["cases"]]


@pytest.mark.parametrize(
    ("location", "bond", "printed"),
    [
        ("natural_slurry", 12.6, [65, 75, 108, 135, 165]),
        ("bentonite_slurry", 10.5, [80, 92, 132, 165, 201]),
        ("footing", 18, [47, 54, 85, 108, 118]),
    ],
)
def test_the_implied_alpha_b_gives_back_the_straight_lengths(location, bond, printed):
    alphas = by_bar("implied_alpha_b", location=location, hooked=False)
    assert alphas == pytest.approx(np.array(printed) * 4 * bond / 3500 / [1.9, 2.2, 2.5, 2.9, 3.2])
    assert by_bar("required_anchorage_length", alphas, location=location, hooked=False) == pytest.approx(
        printed
    )


def test_the_hooked_lengths_follow_from_the_straight_ones_except_for_d32():
    alphas = by_bar("implied_alpha_b", location="footing", hooked=False)
    hooked = {"location": "footing", "hooked": True}
    assert by_bar("required_anchorage_length", alphas, **hooked) == pytest.approx([38, 44, 60, 79, 86])
    assert by_bar("printed_limit_state_length", **hooked) == pytest.approx([38, 44, 60, 79, 80])


@pytest.mark.parametrize(
    ("location", "hooked", "bond"),
    [
        ("natural_slurry", False, 11.7),
        ("bentonite_slurry", False, 9.92),
        ("footing", False, 14),
        ("footing", True, 14),
    ],
)
def test_one_fitted_stress_ratio_gives_a_column_of_allowable_stress_lengths(location, hooked, bond):
    inputs = {"location": location, "hooked": hooked}
    stresses = {"allowable_steel_stress": "1800 kgf/cm2", "allowable_bond_stress": f"{bond} kgf/cm2"}
    rounded = [
        5 * math.ceil(length / 5) for length in by_bar("allowable_stress_length", **inputs, **stresses)
    ]
    assert rounded == pytest.approx(by_bar("printed_allowable_stress_length", **inputs))


def test_the_spacings_of_the_ten_piles_follow_from_their_covers_except_for_four():
    def misfit(pile, cover):
        bar = int(pile["bar"][1:]) / 10
        circle = 100 * float(pile["diameter [m]"]) - 2 * cover - bar
        return abs(math.pi * circle / int(pile["bar_count [1]"]) - bar - float(pile["clear_spacing [cm]"]))

    piles = rows_of(ROOT / "tables/rail-pile/studied_piles.csv")
    odd = [pile for pile in piles if misfit(pile, float(pile["cover [cm]"])) > 0.1]
    assert len(piles) == 10
    assert [pile["pile"] for pile in odd] == ["A-4", "A-5", "B-1", "B-2"]
    assert odd == [pile for pile in piles if pile["erratum"]]
    assert max(misfit(pile, 14) for pile in odd) < 0.05


def test_limit_state_design_needs_longer_bars_from_d25_up():
    piles = rows_of(EXAMPLES / "rail-pile/ten-piles.csv")
    for pile in piles:
        pile["concrete_strength"] = f"{pile.pop('concrete_strength [kgf/cm2]')} kgf/cm2"
        pile["anchorage_length"] = f"{pile.pop('anchorage_length [cm]')} cm"
    audit = kuicheck.check({"checklist": "rail-pile/anchorage", "cases": piles})
    verdicts = {case.id: case.verdict for case in audit.cases}
    assert verdicts == dict.fromkeys(verdicts, "ng") | {"A-3": "ok", "B-3": "ok"}


def test_alpha_b_is_not_estimated_unasked():
    inputs = MATERIALS | {"studied_pile": "A-1", "location": "footing", "hoop_area": "286.5 mm2"}
    inputs |= {"hooked": False, "anchorage_length": "2 m"}
    audit = kuicheck.check({"checklist": "rail-pile/anchorage", "inputs": inputs})
    assert audit.cases[0].checks["anchorage_length"].verdict == "missing"


@pytest.mark.parametrize("resistance", [5000, 2400, 600, 100])
def test_the_solver_and_a_table_of_changs_moments_agree_on_a_protruding_pile(resistance):
    beta, force, free = (2e4 * 1.2 / (4 * 2.5e6)) ** 0.25, 400, 2
    depth = np.linspace(0, 50, 251)
    z = beta * (depth - free)
    buried = force / beta * np.exp(-z) * (beta * free * np.cos(z) + (1 + beta * free) * np.sin(z))
    moments = np.where(z < 0, force * depth, buried)
    design = {
        "checklist": "rail-pile/cut-off",
        "inputs": {
            "pile_length": "50 m",
            "continuing_resistance": f"{resistance} kN*m",
            "pile_diameter": "1.2 m",
            "flexural_rigidity": "2.5e6 kN*m2",
            "free_length": f"{free} m",
            "head_joint": "hinged",
            "tip": "free",
            "horizontal_force": f"{force} kN",
        },
        "layers": [{"thickness": "48 m", "subgrade_modulus": "20000 kN/m3"}],
        "moments": [
            {"depth": f"{z:.1f} m", "moment": f"{m:.4f} kN*m"} for z, m in zip(depth, moments, strict=True)
        ],
        "cases": [{"id": source, "moment_source": source} for source in ("table", "solver")],
    }
    table, solver = (
        case["values"]["cut_off_depth"]["value"] for case in kuicheck.check(design).to_dict()["cases"]
    )
    assert solver == pytest.approx(table, abs=0.01)
    assert 0 <= table - depth[2 * abs(moments) > resistance].max(initial=0) < 0.2
