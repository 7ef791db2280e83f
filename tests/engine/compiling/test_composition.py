"""`apply`, `repeat`, `uses` and `over cases`, against figures worked out here."""

import json
import math

import pandas as pd
import pytest

import kuicheck
from support import audit_demo, case_json, run, write_pack

BOLT = """
checklist bolt "Bolt" includes bolt
clause 2 "Bolts"
  when steel
  input steel boolean "Of steel"
  input force P [kN] >= 0 "Force"
  input diameter d [mm] > 0 "Diameter"
    usual d <= 100 mm because "Bolts are small."
  input length l [mm] "Length"
    require l > d because "it is a bolt"
  input allowable σ_a [N/mm2] "Allowable"
    default if P > 50 kN then 100 N/mm2 else 120 N/mm2
  function per_area(x [kN]) [N/mm2] = (x + 0 * P) / area "Per area"
  value area A [mm2] = pi * d^2 / 4 "Area"
  value stress σ [N/mm2] = per_area(P) "Stress"
    supplied >= 0
    doubted below 80 %
    valid σ < 5000 N/mm2
  check strength: σ <= σ_a "Strength"
  check slender: l <= 10 * d "Slender"
  judge thread "Thread"
"""
JOINT = """
    input load H [kN] "Load"
    input length [mm] "Length"
    input wear [1] "Wear"
    rows bolts "Bolts"
    input bolts.share [1] "Share"
    value factor [1] = 1 "Factor"
    value bolts.force P [kN] = share * H * factor "Force on a bolt"
      supplied >= 0
      doubted below 90 %
    value worst [N/mm2] = maximum(bolts.stress over bolts) "Worst stress"
    apply bolted = bolt "Each bolt"
      each bolts
      with steel = true
      without thread
    repeat worn "when worn"
      with factor = wear
      when given(wear)
"""
INPUTS = {"load": "100 kN", "diameter": "30 mm", "length": "200 mm"}
BOLTS = [{"share": 0.3}, {"share": 0.7}]
AREA = math.pi * 30**2 / 4


def pack_with(folder, rules):
    (write_pack(folder, rules) / "bolt.rules").write_text(BOLT, encoding="utf-8")
    return folder


@pytest.fixture(scope="module")
def pack(tmp_path_factory):
    return pack_with(tmp_path_factory.mktemp("pack"), JOINT)


def test_only_what_rests_on_a_row_is_checked_for_each_row(pack):
    case = case_json(pack, INPUTS, bolts=BOLTS)
    assert {name: check["verdict"] for name, check in case["checks"].items()} == {
        "bolts.strength": "ok",
        "slender": "ok",
        "bolts.worn_strength": "not_applicable",
    }
    ratios = [row["ratio"] for row in case["checks"]["bolts.strength"]["rows"]]
    assert ratios == pytest.approx([30e3 / AREA / 120, 70e3 / AREA / 100])
    assert case["values"]["area"]["value"] == pytest.approx(AREA)
    assert case["values"]["worst"]["value"] == pytest.approx(70e3 / AREA)


def test_the_trace_runs_through_the_link_and_cites_the_applied_clause(pack):
    check = case_json(pack, INPUTS, bolts=BOLTS)["checks"]["bolts.strength"]
    assert (check["clause"], set(check["inputs"])) == (
        "2",
        {"load", "diameter", "bolts.share[1]", "bolts.share[2]"},
    )


def test_an_input_whose_default_differs_by_row_is_typed_once(pack):
    case = case_json(pack, INPUTS | {"allowable": "50 N/mm2", "wear": 2}, bolts=BOLTS)
    assert case["checks"]["bolts.strength"]["ratio"] == pytest.approx(70e3 / AREA / 50)
    assert case["checks"]["bolts.worn_strength"]["ratio"] == pytest.approx(140e3 / AREA / 50)


def test_a_repeat_checks_again_what_its_link_changes(pack):
    check = case_json(pack, INPUTS | {"wear": 2}, bolts=BOLTS)["checks"]["bolts.worn_strength"]
    assert (check["verdict"], check["label"]["en"]) == ("ng", "Strength (when worn)")
    assert [row["ratio"] for row in check["rows"]] == pytest.approx([60e3 / AREA / 100, 140e3 / AREA / 100])


@pytest.mark.parametrize(
    ("old", "new", "listed"),
    [
        ("without thread", "without thread, slender", "Slender: removed"),
        ("without thread", "only stress, strength", "Slender: removed"),
        ("with steel = true", "with steel = load > 0 kN", "bolts.strength"),
    ],
)
def test_diff_sees_a_change_in_what_is_applied(pack, tmp_path, old, new, listed):
    code, out, _ = run("diff", pack, pack_with(tmp_path, JOINT.replace(old, new)))
    assert code == 1
    assert listed in out


def test_a_linked_value_is_compared_or_supplied(pack):
    case = case_json(pack, INPUTS, bolts=BOLTS, reported={"bolts": {"force": ["30 kN", "60 kN"]}})
    assert [figure["agrees"] for figure in case["reported"].values()] == [True, False]
    case = case_json(
        pack, INPUTS, bolts=[{"share": 0.7, "force": "40 kN"}, {"share": 0.7, "stress": "1 N/mm2"}]
    )
    assert case["checks"]["bolts.strength"]["ratio"] == pytest.approx(40e3 / AREA / 120)
    assert {"bolts.force_doubt", "bolts.stress_doubt"} <= set(case["checks"])


def test_the_doubts_and_requirements_of_the_applied_checklist_still_hold(pack):
    checks = case_json(pack, INPUTS | {"diameter": "300 mm"}, bolts=BOLTS)["checks"]
    assert (checks["diameter_doubt"]["verdict"], checks["slender"]["verdict"]) == ("review", "invalid")
    assert (
        case_json(pack, INPUTS | {"load": "1e5 kN"}, bolts=BOLTS)["checks"]["bolts.strength"]["verdict"]
        == "out_of_scope"
    )


def test_one_checklist_applies_twice_under_prefixes_and_only_where_told(tmp_path):
    rules = """
        input up [kN] "Up"
        input down [kN] "Down"
        apply top = bolt "top" prefixed with force = up
        apply bottom = bolt "bottom" prefixed with force = 2 * down when given(down)
    """
    inputs = {"steel": True, "diameter": "30 mm", "length": "200 mm", "up": "10 kN"}
    checks = case_json(pack_with(tmp_path, rules), inputs | {"down": "10 kN"})["checks"]
    assert [checks[f"{side}_strength"]["ratio"] for side in ("top", "bottom")] == pytest.approx(
        [10e3 / AREA / 120, 20e3 / AREA / 120]
    )
    checks = case_json(tmp_path, inputs)["checks"]
    assert (checks["top_thread"]["verdict"], checks["bottom_thread"]["verdict"]) == (
        "review",
        "not_applicable",
    )


@pytest.mark.parametrize(
    ("rules", "said"),
    [
        ('apply a = blot "a"', "Did you mean `bolt`"),
        ('apply a = main "a"', "would apply itself"),
        ('apply a = bolt "a" with forse = 1 kN', "Did you mean `force`"),
        ('apply a = bolt "a" without tread', "Did you mean `thread`"),
        ('apply a = bolt "a" with force = 1 m', "`force` of bolt"),
        ('input force [m] "f" apply a = bolt "a"', "`force` of bolt"),
        ('value area [mm2] = 1 mm2 "A" apply a = bolt "a"', "`area` at .* already defined"),
        ('judge thread "t" apply a = bolt "a"', "`thread` at .* already defined"),
    ],
)
def test_a_wrong_application_does_not_load(tmp_path, rules, said):
    with pytest.raises(kuicheck.KuicheckError, match=said):
        audit_demo(pack_with(tmp_path, rules))


def test_every_command_takes_a_composed_checklist(pack, tmp_path):
    design = tmp_path / "d.toml"
    typed = "".join(f'{name} = "{text}"\n' for name, text in INPUTS.items())
    design.write_text(
        f'format = 1\nchecklist = "demo/main"\n[inputs]\n{typed}wear = 1.0\n[[bolts]]\nshare = 0.7\n'
    )
    assert (
        run("check", design, "--rules", pack, "-o", tmp_path / "r.md", "-o", tmp_path / "r.json").status == 0
    )
    assert run("verify", tmp_path / "r.json", "--rules", pack).status == 0
    assert "load" in run("explain", design, "bolts.worn_strength", "--rules", pack).out
    assert run("rules", pack, "-o", tmp_path / "book.html").status == 0
    edited = pack_with(tmp_path / "new", JOINT)
    (edited / "bolt.rules").write_text(BOLT.replace("then 100", "then 90"), encoding="utf-8")
    moves = json.loads(run("impact", pack, edited, design, "--format", "json").out)["designs"][0]["moves"]
    assert {move["check"]: move["flips"] for move in moves} == {
        "bolts.strength": True,
        "bolts.worn_strength": True,
    }


def test_a_file_brings_those_it_uses_with_the_doubts_that_follow_their_values(tmp_path):
    pack = write_pack(tmp_path, 'uses grades input a [1] "a" check c: a <= limit "c"')
    (pack / "grades.rules").write_text("""
        clause 3 "Grades"
        value limit [1] = 2 "Limit" supplied
        value other [1] = 3 "Other"
        doubt thin: given(limit) because "One source." "Thin" follows limit
        doubt idle: other < 0 because "Never used." "Idle" follows other
    """)
    assert list(case_json(pack, {"a": 1})["checks"]) == ["c", "thin"]
    assert list(case_json(pack, {"a": 1, "limit": 2})["checks"]) == ["c"]


def test_the_worst_over_load_cases_is_that_of_each_design(tmp_path):
    pack = write_pack(
        tmp_path / "p", 'input a [kN] "a" input b [kN] "b" check c: maximum(a over cases) <= b "c"'
    )
    design = tmp_path / "d.toml"
    design.write_text(
        'format = 1\nchecklist = "demo/main"\n[inputs]\nb = "4 kN"\n'
        + "".join(f'[[cases]]\nid = "{n}"\na = "{n} kN"\n' for n in (1, 3, 2))
    )
    assert [case.checks["c"].ratio for case in kuicheck.check(design, rules=pack).cases] == [0.75] * 3
    assert run("check", design, "--rules", pack, "-o", tmp_path / "r.html").status == 0
    assert run("check", design, "--rules", pack, "--case", "1", "-o", tmp_path / "r.json").status == 3
    assert run("verify", tmp_path / "r.json", "--rules", pack).status == 0
    swept = json.loads(run("sweep", design, "--rules", pack, "--vary", "b=2 kN,3 kN", "--format", "json").out)
    assert [each["verdict"] for each in swept["combinations"]] == ["ok", "ng"]
    frame = pd.DataFrame({"a [kN]": [1, 3], "b [kN]": 2})
    assert list(kuicheck.check_table(frame, "demo/main", rules=pack)["verdict"]) == ["ok", "ng"]


def test_only_takes_a_value_and_what_it_rests_on(tmp_path):
    rules = """
        input length [kN] "Not the bolt's"
        apply one = bolt "Bolt" only area with steel = true
        check large: area >= 500 mm2 "Large"
    """
    case = case_json(pack_with(tmp_path, rules), {"diameter": "120 mm"})
    assert set(case["checks"]) == {"large", "diameter_doubt"}
    assert case["values"]["area"]["value"] == pytest.approx(math.pi * 120**2 / 4)


@pytest.mark.parametrize(("bolted", "verdict"), [(True, "invalid"), (False, "ok")])
def test_conditions_on_a_linked_input_hold_only_where_the_checklist_applies(tmp_path, bolted, verdict):
    rules = """
        input bolted boolean "Bolted"
        input diameter [mm] "Diameter"
        input length [mm] "Length"
        apply one = bolt "Bolt" prefixed with steel = true when bolted
        check long: length >= 10 mm "Long"
    """
    given = {"bolted": bolted, "diameter": "300 mm", "length": "200 mm"}
    checks = case_json(pack_with(tmp_path, rules), given)["checks"]
    assert checks["long"]["verdict"] == verdict
    assert ("diameter_doubt" in checks) == bolted


def test_a_doubt_follows_its_input_to_another_name(tmp_path):
    rules = """
        input pin [mm] "Pin"
        apply one = bolt "Bolt" prefixed with steel = true
        apply two = bolt "Pin" prefixed with steel = true, diameter = pin
    """
    checks = case_json(pack_with(tmp_path, rules), {"pin": "120 mm"})["checks"]
    assert [name for name in checks if name.endswith("_doubt")] == ["pin_doubt"]


def test_a_doubt_about_the_set_of_cases_can_spare_the_rows_of_a_table(tmp_path):
    rules = 'input a [1] "a" check c: a < 9 "c" doubt none: any(a == 1 over cases) because "b" "n" when given(cases)'
    pack = write_pack(tmp_path, rules)
    assert [audit_demo(pack, {"a": a}).to_dict()["verdict"] for a in (1, 2)] == ["ok", "incomplete"]
    assert list(kuicheck.check_table(pd.DataFrame({"a": [1, 2]}), "demo/main", rules=pack)["verdict"]) == [
        "ok",
        "ok",
    ]
