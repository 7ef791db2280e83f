"""表4.1.1 derived again from its legible marks, and the pile formulas against the equations they solve."""

import math
import tomllib
from collections import Counter, defaultdict

import numpy as np
import pytest

import kuicheck
from kuicheck.engine.tracing.plots import pictures
from support import EXAMPLES
from support.results import checks_of

TYPES = (
    "spread",
    *(f"driven_{kind}" for kind in ("rc", "phc", "steel_hammer", "steel_vibro")),
    *(f"inner_{pile}_{tip}" for pile in ("phc", "steel") for tip in ("final_blow", "jet_mixing", "concrete")),
    *("steel_soil_cement", "prebored", "rotary", "all_casing", "reverse", "earth_drill", "deep"),
)
# Each row of the copy: its check, a site that has its condition, and the marks that survive.
ROWS = [
    ("soft_layer", {"very_soft_layer": True}, "○○○○○○○○○○○○○×○○×"),
    ("hard_layer", {"very_hard_layer": True}, "×△△△○○○○○○○○○△○×○"),
    ("gravel_size", {"gravel_size": "50 mm"}, "△△○○○○○○○○○○○○○○○"),
    ("gravel_size", {"gravel_size": "100 mm"}, "×△△△△△△△△△○○○△×○○"),
    ("gravel_size", {"gravel_size": "500 mm"}, "×××××××××××××△××○"),
    ("liquefaction", {"liquefiable": True}, "△○○○○○○○○○○○○○○○○△"),
    ("bearing_depth", {"bearing_depth": "4.9 m"}, "○×××××××××××××××○"),
    ("bearing_depth", {"bearing_depth": "5 m"}, "△○○○○○○○○○○○○○△○○"),
    ("bearing_depth", {"bearing_depth": "15 m"}, "×△○○○○○○○○○○○○○○○"),
    ("bearing_depth", {"bearing_depth": "25 m"}, "××○○○○○○○○○○○○○△△"),
    ("bearing_depth", {"bearing_depth": "40 m"}, "××△○○△△△○○○○○△○××"),
    ("bearing_depth", {"bearing_depth": "60 m"}, "×××△△×××××△△○×△××"),
    ("bearing_soil", {"bearing_soil": "sand_gravel"}, "○○○○○○○○○○○○○○○○○"),
    ("bearing_soil", {"bearing_soil": "clay"}, "○○○○○△×○△×△△△○○○○"),
    ("bearing_soil", {"bearing_soil": "soft_rock"}, "○××○△○△×○△×△△△○○○"),
    ("bearing_soil", {"bearing_soil": "hard_rock"}, "○××××××××××××△△△○"),
    ("uneven_bearing", {"uneven_bearing": True}, "△△△△△△△△△△△△○○○○○"),
    ("high_water_table", {"high_water_table": True}, "△○○○○○○○○○○○○△△△△"),
    ("heavy_inflow", {"heavy_inflow": True}, "△○○○○○○○○○△△○△△△×"),
    ("artesian_water", {"artesian_head": "2 m"}, "×○○○○×××××××○××××"),
    ("groundwater_flow", {"groundwater_velocity": "3 m/min"}, "×○○○○○××○×××○××××"),
    ("support", {"support": "end_bearing"}, "○○○○○○○○○○○○○○○○○"),
    ("support", {"support": "friction"}, "○○○○××××××○××○○○△"),
    ("over_water", {"water_depth": "4.9 m"}, "△○○○○△△△△△××○×××"),
    ("over_water", {"water_depth": "5 m"}, "×△△○○△△△△△××○×××"),
    ("narrow_site", {"narrow_site": True}, "○△△△△△△△△△△△△△△△○"),
    ("batter_piles", {"batter_piles": True}, "△○○○××××××××○××××"),
    ("harmful_gas", {"harmful_gas": True}, "○○○○○○○○○○○○○○○○×"),
    ("noise", {"noise_restricted": True}, "○×××△△○○△○○○○○○○○"),
    ("neighbours", {"adjacent_structures": True}, "○××△△△○○△○○○○○○○△"),
]
PILES_ONLY = ("support", "batter_piles")
NO_SPREAD_MARK = ("soft_layer", "hard_layer", "gravel_size", "liquefaction", *PILES_ONLY)


def candidates(check, marks):
    """Each column's marks over every way of making the row whole by repeating a neighbour."""
    if check in NO_SPREAD_MARK:
        marks = "/" + marks[-17:]
    rows = {marks}
    for _ in range(len(TYPES) - len(marks)):
        rows = {row[: i + 1] + row[i:] for row in rows for i in range(len(row))}
    return [set(column) for column in zip(*rows, strict=True)]


def design(name, **inputs):
    loaded = tomllib.loads((EXAMPLES / f"hkd-road/{name}.toml").read_text(encoding="utf-8"))
    return loaded | {"inputs": loaded["inputs"] | inputs, "reported": {}}


def values(audit):
    return [
        {name: each["value"] for name, each in case["values"].items()} for case in audit.to_dict()["cases"]
    ]


def test_every_cell_of_the_matrix_shows_its_candidates_and_passes_only_without_a_cross():
    # Rows of different checks share a case, so six sites by 18 types reach every cell.
    sites, cells, rows_seen = defaultdict(dict), [], Counter()
    for check, site, marks in ROWS:
        rows_seen[check] += 1
        for kind, cell in zip(TYPES, candidates(check, marks), strict=True):
            name = f"{kind} {rows_seen[check]}"
            sites[name] |= site | {"id": name, "foundation_type": kind}
            cells.append((name, check, cell))
    assert (len(cells), sum(len(cell) == 1 for *_, cell in cells)) == (540, 444)

    audit = kuicheck.check({"checklist": "hkd-road/selection", "cases": list(sites.values())})
    results = {case.id: checks_of(case) for case in audit.cases}
    for name, check, cell in cells:
        result = results[name][check]
        if check in PILES_ONLY and name.startswith("spread"):
            assert result["verdict"] == "not_applicable"
        else:
            assert result["verdict"] == ("review" if cell & set("×/") else "ok"), (name, check)
            assert set(str(result["demand"])) & set("○△×/") == cell, (name, check)


def test_friction_suits_the_driven_piles_and_none_by_inner_excavation():
    cases = [{"id": kind, "foundation_type": kind, "support": "friction"} for kind in TYPES[1:11]]
    audit = kuicheck.check({"checklist": "hkd-road/selection", "cases": cases})
    assert [case.checks["support"].verdict for case in audit.cases] == ["ok"] * 4 + ["review"] * 6


@pytest.mark.parametrize(("spt_n", "diameter"), [(1, 1.2), (5, 0.4), (40, 0.2)])
def test_the_closed_form_of_the_modulus_is_where_the_iteration_ends(spt_n, diameter):
    (pile,) = values(kuicheck.check(design("snow-fence", spt_n=spt_n, pile_diameter=f"{diameter} m")))
    rigidity = 2e8 * math.pi / 64 * ((diameter - 0.002) ** 4 - (diameter - 0.012) ** 4)
    beta = 1.0
    for _ in range(30):
        modulus = 2800 * spt_n / 0.3 * (math.sqrt(diameter / beta) / 0.3) ** -0.75
        beta = (modulus * diameter / (4 * rigidity)) ** 0.25
    assert (pile["subgrade_modulus"], pile["beta"]) == pytest.approx((modulus, beta), rel=1e-9)


@pytest.mark.parametrize("length", [3, 5.5])
def test_the_drawn_moment_is_the_curvature_of_the_drawn_deflection(length):
    audit = kuicheck.check(design("snow-fence", embedded_length=f"{length} m", tip="free"))
    deflection, moment = (picture.marks[0] for picture in pictures(audit.cases[0].trace))
    step = deflection.y[1] - deflection.y[0]
    curvature = np.diff(deflection.x, 2) / 1000 / step**2
    assert moment.x[0] == pytest.approx(25.1 * 3.34)
    assert 2e8 * 119.2e-6 * curvature == pytest.approx(moment.x[1:-1], abs=0.1)


def test_each_bar_has_the_area_of_its_diameter():
    sizes = (13, 16, 19, 22, 25, 29, 32, 35, 38, 41, 51)
    cases = [{"id": str(size), "bar": f"D{size}"} for size in sizes]
    bars = values(kuicheck.check({"checklist": "hkd-road/pile-head", "cases": cases}))
    for size, bar in zip(sizes, bars, strict=True):
        assert round(bar["bar_diameter"]) == size
        assert bar["bar_area"] == pytest.approx(math.pi / 4 * bar["bar_diameter"] ** 2, rel=5e-4)


@pytest.mark.parametrize(
    ("name", "failing"),
    [
        ("spread-footing", {"friction_angle": "25 deg"}),
        ("spread-footing", {"bearing_ground": "very_stiff_clay", "unconfined_strength": "150 kN/m2"}),
        ("hinged-head", {"joint_method": "A", "roadside_fixture": True}),
        ("hinged-head", {"allowable_punching_stress": "1.35 N/mm2", "horizontal_force": "200 kN"}),
        ("snow-fence", {"embedded_length": "2 m", "tip": "free"}),
        ("wall-pile", {"free_length": "2 m"}),
    ],
)
def test_leaving_out_any_one_input_does_not_rescue_a_design(name, failing):
    whole = design(name, **failing)
    whole["inputs"].pop("soil_tested", None)
    assert kuicheck.check(whole).verdict != "ok"
    for left_out in whole["inputs"]:
        assert kuicheck.check(whole | {"inputs": whole["inputs"] | {left_out: ""}}).verdict != "ok", left_out
