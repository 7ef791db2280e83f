import json

import pytest

from kuicheck.engine.authoring.lint import lint
from kuicheck.engine.compiling.opened_pack import open_pack
from kuicheck.parser.packs.catalog import Catalog
from support import run, write_pack

ERRATUM = 'suspected erratum known printed "p" used "u" evidence "e"'
LOOK_UP = """
    input T [s] > 0
    table spectrum by period
    check c: spectrum[T].k <= 1
"""


def found(folder, kind, rules, **tables):
    findings = lint(open_pack(write_pack(folder, rules, **tables)))
    assert kind == "load" or [f.problem for f in findings if f.kind == "load"] == []
    return [(f.problem.message.en, *f.errata) for f in findings if f.kind == kind]


def piecewise(formula, more=""):
    return f"input x [m] >= 0 input b [m] > 0 {more}\nvalue y [m] = {formula}\ncheck c: y <= b"


def test_a_dimension_error_is_a_finding(tmp_path):
    ((message,),) = found(tmp_path, "load", "input a [m] input b [kN] check c: a <= b")
    assert "dimensions differ" in message


def test_unused_inputs_tables_and_functions(tmp_path):
    rules = """
        input a [m]
        input spare [m] valid spare > 0
        table t by x
        function f(x [m]) [m] = x
        rows layers stacked by thickness
        input layers.thickness [m] > 0
        check c: a <= integral(1 over layers from 0 m to 1 m)
        example "e" in other given a = 1 m expect c ok
    """
    assert found(tmp_path, "unused", rules, t="x [1],y [1]\n1,2", loose="x,y\na,b") == [
        ("No checklist uses the input `spare`.",),
        ("No checklist uses the table `t`.",),
        ("No checklist uses the function `f`.",),
        ("This example never runs.",),
        ("No rule declares a table `loose`.",),
    ]


@pytest.mark.parametrize(
    ("rows", "gaps"),
    [
        ("T < 1,1\nT > 1,2", ["period = 1 s"]),
        ("T < 1,1\n2 <= T < 3,2\nT >= 3,2", ["1 <= period < 2 s"]),
        ("T < 1,1\n1,1\nT > 1,2", []),
        ("T < 1,1\n1 <= T < 2,-\nT >= 2,2", []),
        ("1,1\n2,1\nT >= 3,2", []),
    ],
)
def test_gaps_between_bands(tmp_path, rows, gaps):
    assert found(tmp_path, "gap", LOOK_UP, spectrum="period [s],k [1]\n" + rows) == [
        (f"`spectrum` has no row for {gap}.",) for gap in gaps
    ]


def test_a_gap_is_looked_for_under_each_choice(tmp_path):
    rules = 'input s choice option a "A" option b "B" input x [1] table t by s, x check c: t[s, x].k <= 1'
    table = "s,x [1],k [1]\na|b,x < 1,1\na,1 <= x < 2,1\n*,x >= 2,1"
    assert found(tmp_path, "gap", rules, t=table) == [("`t` has no row for 1 <= x < 2.",)]


def test_a_choice_that_a_spreadsheet_has_capitalised(tmp_path):
    rules = "input x [1] table t by x check c: t[x].state is not unsafe"
    table = "x [1],state\n1,safe\n2,unsafe\n3,Unsafe"
    assert found(tmp_path, "unused", rules, t=table) == [("No rule knows the choice `Unsafe`.",)]


def test_overlapping_bands_and_hidden_branches(tmp_path):
    ((message,),) = found(tmp_path / "a", "load", LOOK_UP, spectrum="period [s],k [1]\nT <= 1,1\nT >= 1,2")
    assert "overlaps row 2" in message
    assert found(tmp_path / "b", "overlap", piecewise("if x < 10 m then b else if x < 5 m then 2 * b else 0"))
    assert not found(
        tmp_path / "c", "overlap", piecewise("if x < 5 m then b else if x < 5.01 m then 2 * b else 0")
    )


@pytest.mark.parametrize(
    ("formula", "jump"),
    [
        ("if x < 2 m then x else 2.5 m", "20 % at x = 2 m"),
        ("if x < 1 m then 1 m else if x < 2 m then x else 4 m", "50 % at x = 2 m"),
        ("if x < 2 m then double else 5 m", "20 % at x = 2 m"),
        ("if double < 4 m then double else 5 m", "20 % at double = 4 m"),
        ("if x < b then x else 2 * b", "50 % between its pieces"),
        ("if x > 0 then x + b else 0", "100 % at x = 0 m"),
        ("if x < 2 m then x else 2 m", None),
        ("if x < 2 m then x else 2.01 m", None),
        ("if double < 4 m then double else x + 2 m", None),
        ("if x < b then x else b", None),
        ("if x > 0 then 3 * x else 0", None),
        ("if x > 2 m then sqrt((x - 2 m) * b) else 0", None),
        ("if x < 2 m then 9 mm else 12 mm", None),
        ("if x < 2 m then x else undefined", None),
        ("if x < 2 m then x else 9 m valid x < 1 m", None),
    ],
)
def test_jumps_in_a_formula(tmp_path, formula, jump):
    rules = piecewise(formula, "value double [m] = 2 * x")
    assert found(tmp_path, "jump", rules) == ([(f"`y` jumps by {jump}.",)] if jump else [])


def test_a_jump_in_a_table_and_its_erratum(tmp_path):
    # 0.5 * 0.4 = 0.2 meets the plateau; 0.25 / 1 does not.
    table = "period [s],k [1],erratum\nT < 0.4,0.5 * T / [s],\n0.4 <= T <= 1,0.2,\nT > 1,0.25 * [s] / T,"
    message = "`spectrum` jumps by 20 % at T = 1 s."
    assert found(tmp_path / "a", "jump", LOOK_UP, spectrum=table) == [(message,)]
    assert found(tmp_path / "b", "jump", LOOK_UP + ERRATUM, spectrum=table + "known") == [(message, "known")]


def test_constant_bands_are_steps_unless_the_table_is_interpolated(tmp_path):
    table = "period [s],k [1]\nT <= 1,1\n1 < T <= 2,2\n3,4"
    assert not found(tmp_path / "a", "jump", LOOK_UP, spectrum=table)
    curve = LOOK_UP.replace("by period", "by period interpolate period")
    assert found(tmp_path / "b", "jump", curve, spectrum=table) == [("`spectrum` jumps by 50 % at T = 1 s.",)]


def test_missing_citations_and_translations(tmp_path):
    tables = {
        "spectrum": "period [s],k [1],en,ja\n1,1,Short,",
        "register": "id,kind,status,en,ja\n2,clause,computed,a,あ",
    }
    assert [message for (message,) in found(tmp_path, "citation", LOOK_UP, **tables)] == [
        "The table `spectrum` does not say where it is printed.",
        "`1` is cited but is not in the register.",
        "The register lists `2` as computed, but by the rules it is informative or refers-elsewhere.",
    ]
    lacking = {message for (message,) in found(tmp_path, "translation", LOOK_UP, **tables)}
    assert {"`T` has no label.", '"Short" has no Japanese.', '"One" has no Japanese.'} <= lacking


def test_the_command_fails_on_a_finding(tmp_path):
    result = run("lint", write_pack(tmp_path, "input a [m] check c: a <= 1 kN"), "--format", "json")
    (pack,) = json.loads(result.out)["packs"]
    assert (result.status, pack["clean"], pack["findings"][0]["kind"]) == (1, False, "load")


@pytest.mark.parametrize("edition", sorted(Catalog().folders))
def test_shipped_packs_are_clean(edition):
    result = run("lint", edition)
    assert result.status == 0, result.out
