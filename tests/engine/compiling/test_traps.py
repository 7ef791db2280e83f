"""Rules that once gave a wrong verdict without a word, each as a property of its kind."""

import json
import math

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import kuicheck
from kuicheck.engine.compiling.opened_pack import open_pack
from support import EXAMPLES, audit_demo, case_json, run, write_pack

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=25)
percents = st.integers(1, 99)


@pytest.fixture(scope="module")
def pack_of(tmp_path_factory):
    folders = {}

    def pack(rules):
        if rules not in folders:
            folders[rules] = write_pack(tmp_path_factory.mktemp("pack"), rules)
        return folders[rules]

    return pack


def changes(pack_of, old, new):
    found = json.loads(run("diff", pack_of(old), pack_of(new), "--format", "json").out)
    return [(change["name"], change["aspect"]) for change in found["changes"]]


@seeded
@given(st.lists(percents, min_size=1, max_size=5))
def test_empirical_units_hold_within_every_kind_of_reduction(pack_of, fines):
    pack = pack_of("""
        rows layers "L" stacked by thickness
        input layers.thickness [m] "t"
        input layers.fines FC [%] "F"
        value average [1] = mean((FC + 20) / 30 over layers) empirical [%] "a"
        value top [1] = maximum(FC / 10 + 1 over layers) empirical [%] "b"
        value coarse [1] = count(FC < 35 over layers) empirical [%] "c"
        value area [m] = integral(FC + 1 over layers from 0 m to 2 m) empirical [%], [m] "d"
        value plain [1] = mean(FC over layers) + 1 empirical [%] "e"
        value layers.running [1] = cumulative(FC + 1) empirical [%] "f"
        check c: average <= 1.5 "c"
    """)
    case = case_json(pack, layers=[{"thickness": "2 m", "fines": f"{each} %"} for each in fines])
    mean = sum(fines) / len(fines)
    expected = {
        "average": (mean + 20) / 30,
        "top": max(fines) / 10 + 1,
        "coarse": sum(each < 35 for each in fines),
        "area": 2 * (fines[0] + 1),
        "plain": mean + 1,
        f"layers.running[{len(fines)}]": sum(fines) + len(fines),
    }
    assert {name: case["values"][name]["value"] for name in expected} == pytest.approx(expected)


BARE = ["2 * FC <= {}", "FC <= 2 * {}", "FC - {} <= 0", "(FC + {}) / 50 <= 1", "min(FC / 2, {}) <= 1"]


@settings(seeded, max_examples=12)
@given(st.sampled_from(BARE), st.integers(2, 99))
def test_a_bare_number_beside_a_percentage_loads_with_a_finding_and_a_warning(pack_of, form, number):
    pack = pack_of(f'input fines FC [%] "F" check a: {form.format(number)} "a"')
    (warning,) = audit_demo(pack, {"fines": "40 %"}).to_dict()["warnings"]
    assert "has no unit" in warning["message"]["en"]
    findings = json.loads(run("lint", pack, "--format", "json").out)["packs"][0]["findings"]
    assert [found["place"] for found in findings if found["kind"] == "misreading"] == [warning["place"]]


@pytest.mark.parametrize(
    "formula",
    [
        "2 * FC <= 35 %",
        "(1 - FC) / 2 <= 0.5",
        "100 * FC <= 35",
        "FC / [%] <= 35",
        "0.7 + 5 * FC <= 2",
        "2 * FC <= 35 empirical [%]",
    ],
)
def test_a_percentage_used_as_meant_raises_no_warning(pack_of, formula):
    assert audit_demo(pack_of(f'input fines FC [%] "F" check a: {formula} "a"')).warnings == []


@seeded
@given(st.integers(-8, 8), st.sampled_from([0, 0, 0.001, 1, 30]))
def test_a_right_angle_has_no_tangent_and_its_neighbours_do(pack_of, quarters, offset):
    pack = pack_of("""
        input angle θ [deg] "θ"
        check tangent: tan(θ) <= 0.6 "t"
        check secant: 1 / cos(θ) <= 2 "s"
        check cosecant: 1 / sin(θ) <= 2 "c"
    """)
    checks = case_json(pack, {"angle": f"{90 * quarters + offset} deg"})["checks"]
    undefined = set() if offset else {"tangent", "secant"} if quarters % 2 else {"cosecant"}
    assert {name for name, check in checks.items() if check["verdict"] == "invalid"} == undefined
    if offset:
        assert checks["tangent"]["ratio"] == pytest.approx(
            math.tan(math.radians(90 * quarters + offset)) / 0.6
        )


PILES = 'rows piles "p" input piles.position x [m] "x" check piles.spacing: {} "s"'


@seeded
@given(st.lists(st.integers(0, 12), min_size=1, max_size=5, unique=True))
def test_this_sets_a_row_against_the_others(pack_of, positions):
    pack = pack_of(PILES.format("all(x - this(x) >= 2 m over piles where x > this(x))"))
    audit = audit_demo(pack, piles=[{"position": f"{each} m"} for each in positions]).to_dict()
    rows = audit["cases"][0]["checks"]["piles.spacing"]["rows"]
    assert [row["verdict"] for row in rows] == ["ng" if each + 1 in positions else "ok" for each in positions]
    assert audit["warnings"] == []


@pytest.mark.parametrize("other", ["piles.position", "x"])
def test_a_row_set_against_itself_is_a_finding(pack_of, other):
    pack = pack_of(PILES.format(f"all({other} - x >= 2 m over piles where {other} > x)"))
    assert "this(" in run("lint", pack).out
    assert len(audit_demo(pack).warnings) == 1


@seeded
@given(st.lists(st.integers(0, 12), min_size=1, max_size=5))
def test_next_and_previous_stay_within_their_case(pack_of, xs):
    pack = pack_of(PILES.format("x > 0") + ' value piles.gap [m] = next(x, 99 m) - previous(x, -1 m) "g"')
    rows = [{"position": f"{each} m"} for each in xs]
    for case in audit_demo(pack, cases=[{"id": id, "piles": rows} for id in "ab"]).to_dict()["cases"]:
        gaps = [case["values"][f"piles.gap[{row + 1}]"]["value"] for row in range(len(xs))]
        assert gaps == [b - a for a, b in zip([-1, *xs], [*xs[1:], 99], strict=False)]


@seeded
@given(st.floats(0.1, 2.9), st.floats(0.1, 6))
def test_solve_says_when_its_range_holds_two_roots(pack_of, first, second):
    assume(abs(first - second) > 0.2 and abs(second - 3) > 0.01)
    pack = pack_of("""
        input a [1] "a"
        input b [1] "b"
        value x [1] = (x^2 + a * b) / (a + b) solve between 0 and 3 "x"
        check c: x <= 10 "c"
    """)
    check = case_json(pack, {"a": first, "b": second})["checks"]["c"]
    if second < 3:
        assert (check["verdict"], "more than one" in check["reasons"][0]["en"]) == ("invalid", True)
    else:
        assert check["ratio"] == pytest.approx(first / 10)


def test_a_jump_beside_the_root_is_no_second_root(pack_of):
    pack = pack_of('value x [1] = if x < 2.6 then 0.7 else 9 solve between 0 and 3 "x" check c: x <= 1 "c"')
    assert case_json(pack)["checks"]["c"]["ratio"] == pytest.approx(0.7)


WITHDRAWABLE = [
    (item.keyword, item.name) for item in open_pack("finite-pile").pack.items if item.namespace == "check"
]


def edition(folder, base, *withdrawn):
    manifest = (
        f'format = 1\nname = "{base.partition("@")[0]}"\nedition = "house"\nextends = "{base}"\ntitle = "t"'
    )
    (folder / "pack.toml").write_text(manifest)
    (folder / "changes.rules").write_text(
        "\n".join(f'withdraw {word} {name} "r"' for word, name in withdrawn)
    )
    return folder


def test_an_edition_may_withdraw_a_check_that_inherited_examples_name(tmp_path):
    house = edition(tmp_path, "hkd-road@undated", ("check", "vertical_bearing"))
    audit = kuicheck.check(EXAMPLES / "hkd-road/pile-head.toml", rules=house)
    assert (audit.verdict, "vertical_bearing" in audit.cases[0].checks) == ("ok", False)


@settings(seeded, max_examples=6)
@given(st.sampled_from([each for each in WITHDRAWABLE if WITHDRAWABLE.count(each) == 1]))
def test_any_check_can_be_withdrawn(tmp_path_factory, withdrawn):
    programs = open_pack(edition(tmp_path_factory.mktemp("house"), "finite-pile@1", withdrawn)).programs
    assert programs
    assert not [program for program in programs.values() if withdrawn[1] in program.signable]


GUARD = 'input a [m] "a" input b [m] "b" input c [m] "c" value f [1] = if {} then 1 else 2 "f" check k: f <= 1.5 "k"'
FORMS = ["a + b {} c", "2 * a + 2 * b {} 2 * c", "a + b - c {} 0", "2 * (a + b - c) {} 0 m"]


@settings(seeded, max_examples=12)
@given(st.sampled_from(FORMS), st.sampled_from(FORMS), st.sampled_from([">", "<="]))
def test_diff_sees_a_change_wherever_a_tie_would_flip(pack_of, old, new, sign):
    rules = [GUARD.format(form.format(sign)) for form in (old, new)]
    tie = {"a": "0.1 m", "b": "0.2 m", "c": "0.3 m"}
    flips = len({audit_demo(pack_of(each), tie).verdict for each in rules}) > 1
    assert changes(pack_of, *rules) == [("f", "formula")] * flips


@settings(seeded, max_examples=6)
@given(st.permutations(["Sand", "Clay", "Rock"]))
def test_diff_sees_labels_that_change_places(pack_of, labels):
    options = 'input soil choice "S" option a "{}" option b "{}" option c "{}" check k: soil is a "k"'
    inputs = 'input a [1] "{}" input b [1] "{}" input c [1] "{}" check k: a <= b + c "k"'
    first = ["Sand", "Clay", "Rock"]
    moved = [(name, "labels") for name, a, b in zip("abc", first, labels, strict=True) if a != b]
    assert changes(pack_of, options.format(*first), options.format(*labels)) == [("soil", "labels")] * bool(
        moved
    )
    assert changes(pack_of, inputs.format(*first), inputs.format(*labels)) == moved
