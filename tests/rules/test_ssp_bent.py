"""`ssp/bent` against its separate checklists on the same facts, and what only the whole can notice."""

import json
import math
import tomllib

import pytest

import kuicheck
from kuicheck.engine.compiling.loading import load_checklist
from kuicheck.parser.packs.catalog import Catalog
from support import EXAMPLES, run

PATH = EXAMPLES / "ssp" / "bent.toml"
NORMAL, LEVEL1, LEVEL2, CONSTRUCTION = range(4)

# What the separate checklists ask for and the whole derives, worked out here in kN and m.
PIPE = 77 * math.pi / 4 * (0.496**2 - 0.476**2)
JACKETED = PIPE + math.pi / 4 * (77 * (0.658**2 - 0.640**2) + 21 * (0.640**2 - 0.5**2))
BARS = 6194e-6
STEEL_SHARE = 15 * BARS / (1.6 * 0.65)
LEVER = 0.65 * (1 - (math.sqrt(STEEL_SHARE**2 + 2 * STEEL_SHARE) - STEEL_SHARE) / 3)
DERIVED = {
    "jacket_diameter": "660 mm",
    "pile_weight_per_length": f"{PIPE} kN/m",
    "jacketed_weight_per_length": f"{JACKETED} kN/m",
    "effective_weight": f"{8 * JACKETED + 7 * PIPE - 10 * math.pi / 4 * (8 * 0.660**2 + 7 * 0.5**2)} kN",
    "beam_weight": f"{24.5 * 1.6 * 0.75 * 7.2} kN",
    "beam_allowable_sagging_moment": f"{160e3 * BARS * LEVER} kN*m",
    "beam_allowable_hogging_moment": f"{160e3 * BARS * LEVER} kN*m",
    "beam_allowable_shear": f"{360 * 1.6 * 0.65} kN",
    "beam_yield_moment": f"{295e3 * BARS * LEVER} kN*m",
    "beam_allowable_concrete": "7 N/mm2",
    "beam_allowable_steel": "160 N/mm2",
    "beam_allowable_shear_stress": "0.36 N/mm2",
    "pile_allowable_compression": "140 N/mm2",
    "pile_allowable_tension": "140 N/mm2",
    "work_site": "land",
    "headroom": "4 m",
    "lot_length": "1 m",
    "liquefiable_ground": True,
    "ground_type": "II",  # T_G = 4 * (3 / (80 * 11.5^⅓) + 9 / (100 * 10^⅓)) = 0.234 s
    "ground_coefficient": 0.7,
}
# Thickness, soil, N, effective unit weight and D_E. The sand has F_L of 0.6 to 0.8 and R over 0.3.
LOG = [(3, "sand", 11.5, 18 - 10 * 2 / 3, 2 / 3), (9, "clay", 10, 7, 1), (8, "gravel", 50, 10, 1)]
MERGED = {
    "mortar_quality": "mortar_kind admixtures",
    "structure_survey": "design_documents_surveyed present_state_surveyed",
    "ground_survey": "ground_surveyed groundwater_surveyed toxic_gas_surveyed",
    "working_survey": "records_surveyed surroundings_surveyed workplace_surveyed",
    "load_cases": "direct_ground_forces",
    "bent_model": "jacking_model",
}
ASKED_AS = {old: new for new, olds in MERGED.items() for old in olds.split()}


def example(*cases, **inputs):
    """With only the load cases named, if any. Level 2 is the one that takes seconds."""
    design = tomllib.loads(PATH.read_text(encoding="utf-8"))
    design["boring"]["file"] = str(PATH.with_name("bent-log.xml"))
    design["inputs"] |= inputs
    design["cases"] = [design["cases"][index] for index in cases or range(4)]
    return design


@pytest.fixture(scope="module")
def whole():
    return kuicheck.check(PATH)


def separate(checklist, *cases):
    """The example's facts as that checklist takes them."""
    known = load_checklist(Catalog(), f"ssp/{checklist}", None, None)[0].inputs
    design = example()
    typed = design["boring"]["layers"]
    layers = [
        {"thickness": f"{h} m", "soil": soil, "spt_n": n, "liquefaction_factor": factor}
        | {"effective_unit_weight": f"{weight} kN/m3", **typed["all"], **typed[soil]}
        for h, soil, n, weight, factor in LOG
    ]
    facts = {
        "inputs": {k: v for k, v in (design["inputs"] | DERIVED).items() if k in known},
        "layers": [{k: v for k, v in layer.items() if f"layers.{k}" in known} for layer in layers],
        "cases": [case | {"id": str(number)} for number, case in enumerate(cases or [{}])],
    }
    facts |= {"lots": design["lots"]} if "lots.length" in known else {}
    return kuicheck.check({"checklist": f"ssp/{checklist}", **facts}).cases


def value(case, name):
    """In SI."""
    return case.values[name].reading.value


def assert_same(part, case, *prefixes, elsewhere=()):
    """Every check that applies in `part` has the same ratio in `case`, and every question is asked there."""
    applying = {name: check for name, check in part.checks.items() if check.verdict != "not_applicable"}
    assert applying
    for name in applying.keys() - set(elsewhere):
        names = (prefix + ASKED_AS.get(name, name) for prefix in prefixes or [""])
        own, other = applying[name], case.checks[next(each for each in names if each in case.checks)]
        assert (other.verdict, bool(other.sign_off)) == ("ok", own.verdict == "review"), name
        assert own.verdict in ("ok", "review"), name
        assert other.ratio == (own.ratio and pytest.approx(own.ratio, rel=1e-5)), name


SIZES = ("pile_diameter", "plate_not_thin", "clearance")  # Checked once, with the applicability.


def test_the_example_is_ok_on_few_inputs_and_sign_offs(whole):
    design = example()
    tables = (design["inputs"], *design["cases"], *design["lots"], *design["boring"]["layers"].values())
    assert (whole.verdict, whole.warnings) == ("ok", [])
    assert len({name for table in tables for name in table}) <= 145
    assert len(design["sign_offs"]) <= 16


def test_level1_and_the_resistance_equal_their_own_checklists(whole):
    loads = example(NORMAL, LEVEL1)["cases"]
    parts = separate("level1", *loads)
    forces = [
        {"load_state": load["load_state"]}
        | {name: f"{value(part, name)} N" for name in ("push_force", "pull_force")}
        for load, part in zip(loads, parts, strict=True)
    ]
    for each in (parts, separate("pile-resistance", *forces)):
        for part, case in zip(each, whole.cases, strict=False):
            assert_same(part, case, elsewhere=SIZES)


@pytest.mark.parametrize("checklist", ["applicability", "press-in"])
def test_the_work_equals_its_own_checklists(whole, checklist):
    assert_same(*separate(checklist), whole.cases[CONSTRUCTION])


def test_level2_equals_its_own_checklist_in_both_states_of_the_ground(whole):
    sound, weakened = separate("retrofit", {"ground_weakened": False}, {"ground_weakened": True})
    elsewhere = (*SIZES, "mortar_strength", "both_ground_states")
    assert_same(sound, whole.cases[LEVEL2], "level2_", elsewhere=elsewhere)
    assert_same(weakened, whole.cases[LEVEL2], "weakened_level2_", "level2_", elsewhere=elsewhere)
    others = (case for index, case in enumerate(whole.cases) if index != LEVEL2)
    assert not any("level2_foundation_yield_coefficient" in case.values for case in others)


def test_the_existing_bent_fails_and_is_reported_as_the_reason(whole):
    (part,) = separate("existing-bent", {"ground_weakened": True, "effective_weight": "0 kN"})
    case = whole.cases[LEVEL2]
    assert (part.verdict, case.checks["weakened_retrofit_called_for"].verdict) == ("ng", "ok")
    for side in ("longitudinal", "transverse"):
        worst = max(part.checks[f"{side}_{name}"].ratio for name in ("ductility", "rotation"))
        assert value(case, f"weakened_existing_{side}_ratio") == pytest.approx(worst, rel=1e-5)


def test_the_plan_is_what_site_records_are_checked_against(whole):
    case = whole.cases[CONSTRUCTION]
    plan = [value(case, f"lots.planned_force[{row}]") for row in (1, 10)]
    assert plan == [value(case, f"lots.press_force[{row}]") for row in (1, 10)]
    assert (value(case, "all_clay"), value(case, "greatest_spt_n")) == (False, 11.5)
    lots = [{"planned_force": f"{force} N", "measured_force": f"{2 * plan[0]} N"} for force in plan]
    (records,) = kuicheck.check({"checklist": "ssp/site-records", "lots": lots}).to_dict()["cases"]
    assert [row["verdict"] for row in records["checks"]["lots.press_force"]["rows"]] == ["review", "ok"]


def test_a_design_without_level2_or_with_two_structures_is_not_ok():
    design = example(NORMAL, LEVEL1, CONSTRUCTION)
    design["cases"][NORMAL]["jacket_depth"] = "7 m"
    audit = kuicheck.check(design)
    checks = audit.cases[NORMAL].checks
    assert audit.verdict == "incomplete"
    assert (checks["every_load_state"].verdict, checks["one_structure"].verdict) == ("review", "review")


def test_ground_that_gives_way_before_the_pile_is_asked_about():
    short = {"embedded_length": "5 m", "jacket_thickness": "22 mm", "jacket_depth": "5 m"}
    (case,) = kuicheck.check(example(LEVEL2, **short, transverse_runaway_coefficient=0.9)).cases
    assert case.checks["level2_foundation_ground_yield"].verdict == "review"
    assert case.checks["transverse_runaway_coefficient_doubt"].verdict == "review"


@pytest.mark.parametrize(
    ("index", "inputs", "name"),
    [
        (NORMAL, {"water_depth": "1 m", "buoyancy": "100 kN"}, "buoyancy_doubt"),
        (CONSTRUCTION, {"water_depth": "0.1 m", "ground_cover": "1.8 m"}, "headroom"),
        (LEVEL2, {"ground_cover": "1.5 m"}, "cover_left_out"),
    ],
)
def test_what_the_whole_derives_is_doubted_as_a_typed_figure_is(index, inputs, name):
    design = example(index, **inputs) | {"sign_offs": []}
    assert kuicheck.check(design).cases[0].checks[name].verdict == "review"


def test_one_long_lot_does_not_excuse_short_ones():
    design = example(CONSTRUCTION) | {"lots": [{"length": "0.25 m"}] * 40 + [{"length": "1 m"}]}
    assert kuicheck.check(design).cases[0].checks["lots.length_doubt"].verdict == "review"


def test_the_ground_type_and_the_reduction_may_be_supplied_without_a_log(whole):
    design = example(LEVEL1, ground_type="II")
    del design["boring"]
    design["layers"] = [
        {"thickness": f"{h} m", "soil": soil, "spt_n": n, "level2_liquefaction_factor": factor}
        | {"modulus_test": "spt", "cohesion": "80 kN/m2" if soil == "clay" else "0 kN/m2"}
        for h, soil, n, _, factor in LOG
    ]
    (case,) = kuicheck.check(design).cases
    name = "transverse_displacement"
    assert case.checks[name].ratio == pytest.approx(whole.cases[LEVEL1].checks[name].ratio, rel=1e-5)


def test_the_bars_of_an_rc_pile_take_their_normal_stress_during_the_work():
    design = example(
        NORMAL, LEVEL1, CONSTRUCTION, pile_type="rc", bar_grade="SD345", construction_increase=1.25
    )
    assert value(kuicheck.check(design).cases[-1], "pile_allowable_tension") == pytest.approx(1.25 * 160e6)


def test_a_sweep_finds_the_thinnest_and_shortest_jacket_that_passes():
    varied = ("--vary", "jacket_thickness=9mm,10mm", "--vary", "jacket_depth=7m")
    goals = ("--minimize", "jacket_thickness", "--minimize", "jacket_length")
    swept = json.loads(run("sweep", PATH, "--keep-sign-offs", *varied, *goals, "--format", "json").out)
    assert [each["verdict"] for each in swept["combinations"]] == ["ok", "ng"]
    assert [each["value"] for each in swept["best"]["objectives"].values()] == [10, 9]
