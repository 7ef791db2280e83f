"""A building's piles in one audit, against the separate checklists on the same facts."""

import csv
import functools
import math
import tomllib

import pytest

import kuicheck
from kuicheck.engine.compiling.loading import load_checklist
from kuicheck.parser.packs.catalog import Catalog
from support import EXAMPLES, run

FOLDER = EXAMPLES / "aij-pile"


def example(name):
    return tomllib.loads((FOLDER / f"{name}.toml").read_text(encoding="utf-8"))


def without(inputs, *names):
    return {name: value for name, value in inputs.items() if name not in names}


def forces(axial, shear, moment, state="ultimate"):
    return {
        "limit_state": state,
        "axial_force": f"{axial} kN",
        "head_shear": f"{shear} kN",
        "head_moment": f"{moment} kN*m",
    }


@functools.cache
def inputs_of(checklist):
    return set(load_checklist(Catalog(), f"aij-pile/{checklist}")[0].inputs)


BUILDING = example("building")
SITE = {
    name: value
    for name, value in BUILDING["inputs"].items()
    if name in inputs_of("axial-capacity") | inputs_of("settlement") | {"group_factor"}
} | {"axial_sign": "compression_positive"}
CAST = (
    BUILDING["inputs"] | BUILDING["types"]["P1"] | BUILDING["types"]["F1"] | SITE | forces(4600, -900, 3000)
)
PRECAST_CAP = without(
    example("pile-cap-two-piles")["inputs"],
    *(
        "pile_type",
        "concrete_strength",
        "head_axial_force",
        "moment",
        "shear",
        "bar_yield_strength",
        "pile_diameter",
    ),
    *("column_punching_force", "pile_punching_force", "bending_factor", "shear_factor"),
) | {
    "cap_concrete_strength": "30 N/mm2",
    "cap_bar_yield_strength": "345 N/mm2",
    "cap_bending_factor": 1,
    "cap_shear_factor": 1,
    "rigid_pile_heads": True,
    "symmetric_rectangle": True,
    "allowable_bar_stress": "215 N/mm2",
    "allowable_shear_stress": "0.73 N/mm2",
    "balanced_bar_ratio": "0.9 %",
    "stirrup_layout": "none",
}


def pile_of(name, kind, **rest):
    """The first case of that example, on this building's site."""
    design = example(name)
    inputs = design["inputs"] | without(design.get("cases", [{}])[0], "id", "reported")
    site = SITE | {"pile_kind": kind, "pile_weight": "40 kN", "head_spring_constant": "200000 kN/m"}
    return site | rest | without(inputs, "moment", "shear")


PHC = pile_of("phc-pile", "phc", pile_method="prebored", **PRECAST_CAP) | forces(1500, 220, -400)
PRC = (
    pile_of("prc-pile", "prc", pile_method="prebored", **PRECAST_CAP)
    | forces(700, 220, -400)
    | {"pile_punching_length": "2000 mm", "cap_depth": "1900 mm", "effective_depth": "1700 mm"}
)
PIPED = pile_of("steel-concrete-pile", "steel_concrete") | forces(3000, 1200, -4000)


def checks_of(checklist, inputs, layers=BUILDING["layers"]):
    design = {"checklist": f"aij-pile/{checklist}", "inputs": inputs}
    (case,) = kuicheck.check(
        design | ({"layers": layers} if "layers.soil" in inputs_of(checklist) else {})
    ).cases
    assert not case.problems
    return case.checks


def unsettled(inputs, **rest):
    """What fails or is open, other than the questions that every such design is asked."""
    checks = checks_of("building", inputs, **rest).values()
    found = (c for c in checks if c.check.formula and c.verdict not in ("ok", "not_applicable"))
    return {check.name: check.verdict for check in found}


def assert_same(whole, checklist, prefix, **own):
    facts = {name: value for name, value in whole.items() if name in inputs_of(checklist)}
    separate, together = checks_of(checklist, facts | own), checks_of("building", whole)
    assert any(check.ratio for check in separate.values())
    for name, check in separate.items():
        if check.verdict != "not_applicable" or prefix + name in together:
            found = together.get(prefix + name) or together[name]
            assert (found.verdict, found.ratio) == (check.verdict, pytest.approx(check.ratio)), name
        assert check.verdict != "missing", name


def test_the_example_is_sound_and_asks_little():
    audit = kuicheck.check(FOLDER / "building.toml")
    assert (audit.verdict, audit.warnings) == ("ok", [])
    assert len({case.group for case in audit.design.cases}) == 20
    assert len(audit.evaluator.batch.columns) <= 125
    assert len(BUILDING["sign_offs"]) <= 12


@pytest.mark.parametrize(
    ("axial", "state"), [(3000, "serviceability"), (9000, "damage"), (4600, "ultimate"), (-500, "ultimate")]
)
def test_cast_piles_equal_the_separate_checklists(axial, state):
    whole, tip = CAST | forces(axial, -900, 3000, state), {"tip_soil": "gravel", "tip_spt_n": 55}
    assert_same(whole, "axial-capacity", "", **tip)
    if state == "serviceability":
        assert_same(whole, "settlement", "", **tip)
    assert_same(whole, "cast-in-place-pile", "cast_", moment="3000 kN*m", shear="900 kN", section_depth="0 m")
    # Closing: A is at 950 mm and B at -500 mm, 1700 mm higher, so C is at 660 mm and 1360 mm below the top.
    # Opening: B is at (-700, 100) and D at (575, 1300 - 8 × 32). Seven of the 26 bars are in tension.
    arc = math.pi * 5559 / (26 * 794.2)
    arms = {
        "beam_top_bar_arm": 660 + 400,
        "column_edge_bar_arm": 660 + 420,
        "column_middle_bar_arm": 660,
        "cap_top_bar_arm": 1260,
        "pile_arm": 660,
        "beam_axis_arm": 760,
        "section_run": 1275,
        "section_rise": 944,
        "beam_bottom_bar_arm": 944 * 700 / 1275 - 30,
        "pile_tension_bar_arm": 575 * math.sin(arc) / arc,
    }
    own = {name: f"{arm} mm" for name, arm in arms.items()} | {"pile_type": "cast_in_place"}
    for bars in ("beam_top", "beam_bottom", "bent_up", "column_edge", "column_middle", "pile"):
        own[f"{bars}_bar_strength"] = "390 N/mm2"
    for way in ("closing", "opening"):
        own |= {f"{way}_axial_force": f"{axial} kN", f"{way}_shear": "900 kN", f"{way}_moment": "4260 kN*m"}
    assert_same(whole, "pile-cap", "cap_", **own, head_shear="", head_moment="")


@pytest.mark.parametrize(
    ("whole", "checklist", "prefix"),
    [(PHC, "phc-pile", "phc_"), (PRC, "prc-pile", "prc_"), (PIPED, "steel-concrete-pile", "piped_")],
)
def test_other_piles_equal_their_checklists(whole, checklist, prefix):
    assert_same(whole, checklist, prefix, moment=whole["head_moment"], shear=whole["head_shear"])
    assert not [name for name in unsettled(whole) if name.endswith("_doubt")]


def test_a_cap_on_two_piles_equals_its_checklists():
    # 1500 kN at 500 mm from the face, 400 kN·m at the head, and 220 kN at 700 mm below mid-depth.
    face = {"moment": "1304 kN*m", "shear": "1500 kN"}
    cap = {"pile_type": "precast", "concrete_strength": "30 N/mm2", "bar_yield_strength": "345 N/mm2"}
    reactions = {
        "head_axial_force": "1500 kN",
        "column_punching_force": "3000 kN",
        "pile_punching_force": "1500 kN",
    }
    assert_same(PHC, "pile-cap", "cap_", **face, **cap, **reactions)
    assert unsettled(PHC) == {}
    slab = {"slab_width": "1500 mm", "face_to_pile": "700 mm", "moment": "700 kN*m", "shear": "1000 kN"}
    long_term = PHC | forces(1000, 0, 0, "serviceability") | {"centre_to_pile": "1100 mm"}
    assert_same(long_term, "foundation-slab", "slab_", **slab, load_duration="long_term")


LOWER = {"lower_depth": "9 m", "lower_bar_count": 13, "lower_hoop_spacing": "300 mm", "lower_shear": "300 kN"}
HINGED = {"yielding_allowed": True, "plastic_rotation": "0.005 rad"}
WEAK = [
    *BUILDING["layers"][:3],
    {"thickness": "2.5 m", "soil": "gravel", "spt_n": 55},
    {"thickness": "9 m", "soil": "sand", "spt_n": 5},
]


@pytest.mark.parametrize(
    ("inputs", "name", "verdict"),
    [
        (CAST | forces(-3000, 0, 0, "serviceability"), "long_term_tension", "review"),
        (without(CAST, "axial_sign"), "bearing", "missing"),
        (CAST | forces(4600, 900, 900), "moment_from_ground", "review"),
        (CAST | forces(4600, 900, 100) | {"buried_moment": "3000 kN*m"}, "head_fixity", "review"),
        (CAST | {"buried_moment": "-6000 kN*m"}, "cast_bending", "ng"),
        (CAST | HINGED | {"buried_moment": "-6000 kN*m"}, "buried_bending", "ng"),
        (CAST | {"top_bar_reach": "650 mm"}, "top_bars_cross", "review"),
        (CAST | {"bar_grade": "SD490"}, "pile_bars_grade", "review"),
        (CAST | forces(4600, 0, 0), "head_shear_doubt", "review"),
        (without(CAST, "tension_shear_strength") | forces(-500, 700, 2300), "cast_shear", "out_of_scope"),
        (CAST | {"tension_shear_strength": "9000 kN"} | forces(4600, 1900, 4500), "cast_shear", "ng"),
        (CAST | {"bars_reduced": True}, "lower_bending", "missing"),
        (CAST | LOWER | {"lower_moment": "10 kN*m"}, "lower_forces_from_ground", "review"),
        (CAST | LOWER | forces(-500, 700, 2300) | {"lower_moment": "2200 kN*m"}, "lower_bending", "ng"),
        (CAST | {"embedded_length": "20.5 m", "tip_spt_n": 55}, "tip_spt_n_doubt", "review"),
        (CAST | {"embedded_length": "30.5 m"}, "bearing", "out_of_scope"),
        (CAST | {"pile_method": "driven"}, "kind_and_method", "invalid"),
        (CAST | {"pile_tension_bar_area": "15000 mm2"}, "pile_bars_in_cap", "invalid"),
        (CAST | {"closing_moment": "3000 kN*m"}, "closing_moment_doubt", "review"),
        (PHC | forces(-200, 100, 200), "phc_bending", "out_of_scope"),
        (PHC | forces(-200, 100, 200) | {"own_bending_strength": "150 kN*m"}, "own_bending", "ng"),
        (PHC | {"pile_kind": "sc"}, "own_shear", "missing"),
        (PHC | {"pile_count": 1}, "lone_pile", "review"),
        (without(PHC, "head_depth"), "bearing", "missing"),
        (PHC | {"cap_bar_yield_strength": "3450 N/mm2"}, "cap_bar_yield_strength_doubt", "review"),
        (PHC | {"pile_count": 5}, "cap_shear", "missing"),
        (PHC | {"concrete_strength": "30 N/mm2"}, "phc_bending", "out_of_scope"),
        (
            PHC | forces(900, 0, 0, "serviceability") | {"allowable_bar_stress": "345 N/mm2"},
            "allowable_bar_stress_doubt",
            "review",
        ),
    ],
)
def test_an_unsafe_design_does_not_pass(inputs, name, verdict):
    assert unsettled(inputs).get(name) == verdict


def test_the_ground_comes_from_the_layers():
    assert unsettled(CAST, layers=WEAK)["weak_layer_below"] == "review"
    fill = [BUILDING["layers"][0] | {"soil": "ignored"}, *BUILDING["layers"][1:]]
    assert unsettled(CAST, layers=fill) == {"moment_from_ground": "missing"}
    fill[0]["spring_factor"] = 0
    assert unsettled(CAST, layers=fill) == {"moment_from_ground": "review"}


@pytest.mark.parametrize(
    ("cases", "name"),
    [
        ([forces(300, 0, 0, "serviceability"), forces(460, 90, 300)], "light_loads"),
        ([forces(3000, 0, 0, "serviceability"), forces(4000, 300, 900, "damage")], "limit_states"),
    ],
)
def test_the_cases_are_doubted_as_a_whole(cases, name):
    design = {"checklist": "aij-pile/building", "inputs": CAST, "layers": BUILDING["layers"]}
    audit = kuicheck.check(design | {"cases": [case | {"id": str(n)} for n, case in enumerate(cases)]})
    assert audit.cases[0].checks[name].verdict == "review"


def test_a_table_and_a_sweep_take_it(tmp_path):
    flat = BUILDING["inputs"] | BUILDING["types"]["P1"] | BUILDING["types"]["F1"]
    lines = ["format = 1", 'checklist = "aij-pile/building"', "[inputs]"]
    lines += [f'{name} = "{value}"' for name, value in flat.items()]
    for layer in BUILDING["layers"]:
        lines += ["[[layers]]", *(f'{name} = "{value}"' for name, value in layer.items())]
    (shared := tmp_path / "shared.toml").write_text("\n".join(lines), encoding="utf-8")
    run(
        "check", FOLDER / "building-forces.csv", "--shared", shared, "-o", results := tmp_path / "results.csv"
    )
    with results.open(encoding="utf-8-sig") as stream:
        assert [row["bearing"] for row in csv.DictReader(stream)].count("ok") == 76
    swept = run(
        "sweep",
        FOLDER / "building.toml",
        "--vary",
        "embedded_length=19m,23m",
        "--keep-sign-offs",
        "--minimize",
        "embedded_length",
    )
    assert swept.status == 0
    assert "23 m" in swept.out
