"""The specimens of 表1.2.3-1, the two editions, any units, and the sections by a separate strip model."""

import csv
import re
import tomllib

import numpy as np
import pytest

import kuicheck
from kuicheck.engine.tabular.opening import open_table
from kuicheck.engine.tracing.plots import pictures
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.sheets.sheet import TableFile
from kuicheck.reports.records.audit_json import audit_json
from support import EXAMPLES

FOLDER = EXAMPLES / "aij-pile"
SPECIMENS = FOLDER / "cap-specimens.csv"
DESIGNS = sorted(path.stem for path in FOLDER.glob("*.toml") if path.stem != "building")
KGF = 9.80665
OTHER_UNITS = {
    "mm": (0.1, "cm"),
    "m": (1000, "mm"),
    "mm2": (1e-6, "m2"),
    "kN": (1 / KGF, "tf"),
    "kN*m": (1e6, "N*mm"),
    "N/mm2": (100 / KGF, "kgf/cm2"),
    "kN/m2": (1e-3, "MPa"),
    "rad": (180 / np.pi, "deg"),
}


def design_of(name):
    return tomllib.loads((FOLDER / f"{name}.toml").read_text(encoding="utf-8"))


def values_of(design):
    return [
        {name: value["value"] for name, value in case["values"].items()}
        for case in kuicheck.check(design).to_dict()["cases"]
    ]


def values_with(name, **inputs):
    design = design_of(name)
    return values_of({"checklist": design["checklist"], "inputs": design["inputs"] | inputs})[0]


@pytest.fixture(scope="module")
def specimens():
    table = open_table(TableFile(str(SPECIMENS)), Catalog(), "aij-pile/cap-shear")
    assert not table.warnings
    return table.audit(table.select())


def printed(column):
    with SPECIMENS.open(encoding="utf-8-sig") as file:
        return np.array([float(row[column]) for row in csv.DictReader(file)])


@pytest.mark.parametrize(("direction", "mean"), [("opening", 0.99), ("closing", 1.02)])
def test_the_28_printed_strengths_follow_and_are_plotted_against_the_tests(specimens, direction, mean):
    strengths = np.array(
        [case["values"][f"{direction}_strength"]["value"] for case in audit_json(specimens)["cases"]]
    )
    tested = printed(f"{direction}_shear [kN]")
    assert len(strengths) == 14
    assert strengths == pytest.approx(printed(f"reported {direction}_strength [kN]"), rel=0.01)
    assert np.mean(tested / strengths) == pytest.approx(mean, abs=0.006)

    (picture,) = pictures(specimens.cases[0].trace)
    (points,) = (mark for mark in picture.marks if mark.label.en.lower() == direction)
    assert points.x == pytest.approx(strengths)
    assert points.y == pytest.approx(tested)


def test_of_the_specimens_figures_only_one_rounded_ratio_disagrees(specimens):
    figures = {(case.id, name): f.agrees for case in specimens.cases for name, f in case.reported.items()}
    assert len(figures) == 14 * 5
    assert [key for key, agrees in figures.items() if not agrees] == [("かご筋型", "closing_shear_ratio")]


@pytest.mark.parametrize("name", DESIGNS)
def test_the_figures_that_an_example_reports_agree(name):
    audit = kuicheck.check(FOLDER / f"{name}.toml")
    assert [key for case in audit.cases for key, figure in case.reported.items() if not figure.agrees] == []
    assert {check.verdict for case in audit.cases for check in case.checks.values()} <= {
        "ok",
        "not_applicable",
        "review",
    }


def in_other_units(part):
    if isinstance(part, dict):
        return {key: in_other_units(value) for key, value in part.items() if key != "reported"}
    if isinstance(part, list):
        return [in_other_units(value) for value in part]
    if isinstance(part, str) and (found := re.fullmatch(r"(-?[\d.]+) (\S+)", part)):
        factor, unit = OTHER_UNITS.get(found[2], (1, found[2]))
        return f"{float(found[1]) * factor!r} {unit}"
    return part


@pytest.mark.parametrize("name", DESIGNS)
def test_other_units_give_the_same_values(name):
    design = design_of(name)
    converted = in_other_units(design)
    assert converted["inputs"] != design["inputs"]
    for ours, theirs in zip(values_of(design), values_of(converted), strict=True):
        assert theirs == {
            key: pytest.approx(value, rel=1e-6) if isinstance(value, float) else value
            for key, value in ours.items()
        }


def test_a_cast_in_place_pile_in_four_layers():
    layers = [(6, "clay", 40), (8, "sand", 15), (5, "clay", 130), (2, "sand", 60)]
    (values,) = values_of(
        {
            "checklist": "aij-pile/axial-capacity",
            "inputs": {"pile_method": "cast_in_place", "pile_diameter": "1.2 m", "embedded_length": "21 m"}
            | {"tip_soil": "sand", "tip_spt_n": 50},
            "layers": [
                {"thickness": f"{thickness} m", "soil": soil}
                | ({"spt_n": figure} if soil == "sand" else {"undrained_strength": f"{figure} kN/m2"})
                for thickness, soil, figure in layers
            ],
        }
    )
    clay, sand = np.pi * 1.2 * (6 * 40 + 5 * 100), np.pi * 1.2 * (8 * 3.3 * 15 + 2 * 165)
    assert values["ultimate_bearing_capacity"] == pytest.approx(120 * 50 * np.pi * 0.6**2 + clay + sand)
    assert values["uplift_shaft_resistance"] == pytest.approx(4 / 5 * clay + 2 / 3 * sand)


@pytest.mark.parametrize(("edition", "clay_factor", "verdict"), [("2001", 1, "ok"), ("2019", 4 / 5, "ng")])
def test_the_revision_fails_a_pile_that_passed(edition, clay_factor, verdict):
    audit = kuicheck.check(FOLDER / "revision-uplift.toml", checklist=f"aij-pile@{edition}/axial-capacity")
    limit = (np.pi * (clay_factor * (9 * 45 + 8 * 90) + 2 / 3 * 3 * 3.3 * 18) + 220) / 3
    assert audit.verdict == verdict
    assert audit.case("mean water level").verdict == "ok"
    assert audit.case("highest water level").checks["uplift"].ratio == pytest.approx(1250 / limit)


@pytest.mark.parametrize(("name", "check"), [("axial-capacity", "bearing"), ("settlement", "settlement")])
def test_the_earlier_edition_asks_for_the_tip_pressure(name, check):
    case = kuicheck.check(FOLDER / f"{name}.toml", checklist=f"aij-pile@2001/{name}").cases[0]
    assert case.checks[check].verdict == "missing"
    assert "stratum_tip_bearing" in case.checks[check].missing


def test_no_seismic_figure_of_2019_reaches_the_earlier_edition():
    inputs = {"design_flow": "recommendations", "storey_shear": "24000 kN", "underground_coefficient": 0.41}
    inputs |= {"used_inertia_factor": 1, "used_ground_factor": 1}
    inputs |= {"pile_diameter": "1.5 m", "modulus_test": "spt", "spt_n": 8, "group_factor": 1}
    design = {"checklist": "aij-pile@2001/seismic-plan", "inputs": inputs}
    assert {check.verdict for check in kuicheck.check(design).cases[0].checks.values()} == {"missing"}
    assert values_of(design) == [{"deformation_modulus": pytest.approx(700 * 8)}]


# A part is (heights, areas, stress of strain), in N and mm with compression positive.


def ring(outer, inner, law):
    edges = np.linspace(-outer / 2, outer / 2, 2001)

    def below(radius):
        y = np.clip(edges, -radius, radius)
        return y * np.sqrt(radius**2 - y**2) + radius**2 * np.arcsin(y / radius) if radius else 0 * y

    return (edges[1:] + edges[:-1]) / 2, np.diff(below(outer / 2) - below(inner / 2)), law


def bars(count, area, circle, law):
    return -circle / 2 * np.cos(2 * np.pi * np.arange(count) / count), np.full(count, area), law


def e_function(strength):
    return lambda e: 6.75 * strength * (np.exp(-405.5 * e.clip(0)) - np.exp(-608.2 * e.clip(0)))


def bilinear(modulus, tension, compression):
    return lambda e: np.clip(modulus * e, -tension, compression)


def tendon(locked_in):
    strains, stresses = [-0.015, -1275 / 2e5, 0, 1275 / 2e5], [-1420, -1275, 0, 1275]
    return lambda e: np.interp(e - locked_in, strains, stresses)


def strength(parts, force, edge, strain):
    """The moment in kN·m when the fibre at height `edge` reaches `strain`."""
    low, high = 0.0, 1e-3
    for _ in range(50):
        curvature = (low + high) / 2
        forces = [(y, area * law(strain - curvature * (edge - y))) for y, area, law in parts]
        low, high = (curvature, high) if sum(f.sum() for _, f in forces) > force else (low, curvature)
    return sum(y @ f for y, f in forces) / 1e6


SD390 = bilinear(205000, 390, 390)


@pytest.mark.parametrize("force", [-1500, 0, 5000, 13000])
def test_a_cast_in_place_section(force):
    parts = [ring(1500, 0, e_function(0.75 * 30)), bars(28, 794.2, 1250, SD390)]
    computed = values_with("cast-in-place-pile", axial_force=f"{force} kN")["bending_strength"]
    assert computed == pytest.approx(strength(parts, force * 1e3, 750, 0.003), rel=2e-3)


@pytest.mark.parametrize("count", [0, 16])
def test_a_steel_concrete_section_and_its_joint(count):
    def pipe(e):
        return np.sign(e) * np.interp(abs(e), [0, 325 / 205000, 325 / 205000 + 91.5 / 2050], [0, 325, 416.5])

    parts = [ring(1198, 1172, pipe), ring(1172, 0, e_function(0.75 * 30)), bars(count, 642.4, 950, SD390)]
    joint = [ring(1400, 0, e_function(30)), bars(28, 956.6, 1240, SD390)]
    values = values_with("steel-concrete-pile", bar_count=count, bar_area="642.4 mm2", bar_circle="950 mm")
    assert values["bending_strength"] == pytest.approx(strength(parts, 3e6, 586, 0.003), rel=2e-3)
    assert values["joint_bending_strength"] == pytest.approx(strength(joint, 3e6, 700, 0.003), rel=2e-3)


@pytest.mark.parametrize(("concrete", "limit"), [(85, 0.0025), (105, 0.002625)])
def test_a_phc_section_and_its_joint(concrete, limit):
    area = np.pi * (300**2 - 210**2)
    locked_in = 8 * area / (18 * 90) / 2e5 + 8 / 40000
    parts = [ring(600, 420, bilinear(40000, 0, concrete)), bars(18, 90, 510, tendon(locked_in))]
    joint = [ring(600, 420, bilinear(60 / 0.002, 0, 60)), bars(12, 506.7, 540, SD390)]
    values = values_with("phc-pile", concrete_strength=f"{concrete} N/mm2")
    assert values["bending_strength"] == pytest.approx(strength(parts, 1.5e6, 300, limit), rel=2e-3)
    assert values["joint_bending_strength"] == pytest.approx(strength(joint, 1.5e6, 300, 0.003), rel=2e-3)


def test_a_prc_section():
    prestress = 5 * (np.pi * (300**2 - 210**2) + 205000 / 40000 * 16 * 286.5)
    parts = [
        ring(600, 420, bilinear(40000, 0, 85)),
        bars(16, 286.5, 510, bilinear(205000, 345, 345)),
        bars(16, 64, 510, tendon(prestress / (16 * 64) / 2e5 + 5 / 40000)),
    ]
    expected = strength(parts, 6e5, 300, 0.0025)
    assert values_with("prc-pile")["bending_strength"] == pytest.approx(expected, rel=2e-3)
