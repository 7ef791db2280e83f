"""Doubts: raised only where they are known to apply, and the same in designs, tables and sweeps."""

import json

import pandas as pd
import pytest

import kuicheck
from support import audit_demo, case_json, run, write_pack

RULES = """
    input load P [kN] > 0 "Load" ja "荷重"
    input area A [mm2] > 0 "Area" ja "面積"
    input grade choice "Grade" ja "鋼種"
      option mild "Mild" ja "普通"
      option high "High" ja "高強度"
    input allowable σ_a [N/mm2] > 0 "Allowable" ja "許容応力度"
      usual 50 N/mm2 <= σ_a <= 400 N/mm2 because "Steel lies in this range." ja "鋼材の範囲です。"
      usual if grade is mild then σ_a <= 210 N/mm2 else true because "It is mild steel." ja "普通鋼です。"
    input reaction R [kN] "Reaction" ja "反力"
    value stress σ [N/mm2] = P / A "Stress" ja "応力度"
      supplied >= 0
      doubted below 80 %
      valid σ < 2000 N/mm2
    check strength: σ <= σ_a "Strength" ja "強度"
    doubt balance: P >= 0.9 * R because "The load is what reacts." ja "荷重は反力とつり合います。"
      "Load and reaction" ja "荷重と反力"
      ref 式(1)
    rows holes "Holes" ja "孔"
    input holes.size a_h [mm2] "Size" ja "大きさ"
      usual a_h <= 100 mm2 because "Bolts are small." ja "ボルトは小さいものです。"
    doubt holes_fit: sum(a_h over holes) < A because "Nothing would be left." ja "断面が残りません。"
      "Holes" ja "孔"
      otherwise invalid
    undoubted load because "Any load can occur." ja "どの荷重もあり得ます。"
    example "Sound" ja "健全"
      given P = 100 kN, A = 1000 mm2, σ_a = 140 N/mm2
      expect strength ok, allowable_doubt not_applicable
"""
SOUND = {"load": "100 kN", "area": "1000 mm2", "allowable": "140 N/mm2"}


@pytest.fixture(scope="module")
def pack(tmp_path_factory):
    return write_pack(tmp_path_factory.mktemp("pack"), RULES)


def verdicts(pack, rest=None, **changes):
    case = case_json(pack, SOUND | changes, **(rest or {}))
    return {name: check["verdict"] for name, check in case["checks"].items() if name != "strength"}


@pytest.mark.parametrize(
    ("changes", "raised"),
    [
        ({}, {}),
        ({"allowable": "400 N/mm2"}, {}),
        ({"allowable": "1400 N/mm2"}, {"allowable_doubt": "review"}),
        ({"allowable": "300 N/mm2", "grade": "high"}, {}),
        ({"allowable": "300 N/mm2", "grade": "mild"}, {"allowable_doubt": "review"}),
        ({"reaction": "110 kN"}, {}),
        ({"reaction": "120 kN"}, {"balance": "review"}),
        ({"stress": "80 N/mm2"}, {}),
        ({"stress": "79 N/mm2"}, {"stress_doubt": "review"}),
        ({"stress": "79 N/mm2", "area": ""}, {}),
        ({"stress": "79 N/mm2", "area": "10 mm2"}, {}),
    ],
)
def test_a_doubt_appears_only_where_it_is_known_to_fail(pack, changes, raised):
    assert verdicts(pack, **changes) == raised


def test_it_names_the_input_the_range_the_reason_and_whose_range_it_is(pack):
    case = case_json(pack, SOUND | {"allowable": "1400 N/mm2", "reaction": "200 kN"})
    ours, cited = case["checks"]["allowable_doubt"], case["checks"]["balance"]
    assert (case["verdict"], ours["ratio"], ours["refs"]) == ("incomplete", None, [])
    assert ours["doubt"] == {"input": "allowable", "ours": True}
    for words in ("`allowable`", "Steel lies", "50 N/mm2 ≤ Allowable (1400 N/mm2) ≤ 400 N/mm2", "our own"):
        assert words in ours["reasons"][0]["en"]
    assert (cited["refs"], cited["doubt"]["ours"]) == (["式(1)"], False)
    assert "our own" not in cited["reasons"][0]["en"]


def test_a_supplied_value_stands_beside_the_computed_one(pack):
    assert "stress_computed" not in case_json(pack, SOUND)["values"]
    values = case_json(pack, SOUND | {"stress": "90 N/mm2"})["values"]
    assert (values["stress"]["value"], values["stress_computed"]["value"]) == pytest.approx((90, 100))


def test_rows_are_doubted_one_by_one_and_what_cannot_exist_is_invalid(pack):
    holes = [{"size": "50 mm2"}, {"size": "500 mm2"}]
    (reason,) = case_json(pack, SOUND, holes=holes)["checks"]["holes.size_doubt"]["reasons"]
    assert "in row 2" in reason["en"]
    assert verdicts(pack, {"holes": [{"size": "100 mm2"}] * 10}) == {"holes_fit": "invalid"}


def test_a_sign_off_closes_a_doubt_but_not_an_impossibility(pack):
    signed = [
        {"check": name, "by": "A", "date": "2026-04-01", "reason": "seen"}
        for name in ("allowable_doubt", "holes_fit")
    ]
    assert audit_demo(pack, SOUND | {"allowable": "500 N/mm2"}, sign_offs=signed).verdict == "ok"
    assert verdicts(pack, {"holes": [{"size": "100 mm2"}] * 10, "sign_offs": signed}) == {
        "holes_fit": "invalid"
    }


def test_only_the_case_that_raises_it_shows_it_in_every_format(pack, tmp_path):
    design = tmp_path / "d.toml"
    cases = "".join(f'[[cases]]\nid = "{n}"\nallowable = "{n * 100} N/mm2"\n' for n in range(1, 7))
    design.write_text(
        f'format = 1\nchecklist = "demo/main"\n[inputs]\nload = "1 kN"\narea = "10 mm2"\n{cases}'
    )
    done = run("check", design, "--rules", pack, "-o", tmp_path / "r.md", "-o", tmp_path / "r.json")
    assert (done.status, done.out.count("[allowable_doubt]")) == (3, 2)
    book = (tmp_path / "r.md").read_text(encoding="utf-8")
    assert "Steel lies in this range" in book.partition("by our own ranges and not the document")[2]
    assert "| review | – |" in book
    cases = json.loads((tmp_path / "r.json").read_bytes())["cases"]
    assert ["allowable_doubt" in case["checks"] for case in cases] == [False] * 4 + [True] * 2
    assert "σ_a" in run("explain", design, "allowable_doubt", "--case", "6", "--rules", pack).out


def test_a_table_gives_it_as_a_reason_and_no_column(pack):
    frame = pd.DataFrame({"load [kN]": 100, "area [mm2]": 1000, "allowable [N/mm2]": [140, 1400]})
    results = kuicheck.check_table(frame, "demo/main", rules=pack)
    assert list(results["verdict"]) == ["ok", "incomplete"]
    assert "`allowable` is in doubt" in results["reasons"][1]
    assert not [name for name in results if "doubt" in name]


def test_a_sweep_does_not_pass_a_doubted_combination(pack, tmp_path):
    design = tmp_path / "d.toml"
    design.write_text('format = 1\nchecklist = "demo/main"\n[inputs]\nload = "450 kN"\narea = "1000 mm2"\n')
    assert run("sweep", design, "--vary", "allowable=400 N/mm2,500 N/mm2", "--rules", pack).status == 3


def test_slips_that_ease_a_check_and_pass_are_listed_with_their_reasons(pack):
    (found,) = json.loads(run("test", pack, "--format", "json").out)["packs"]
    slips = {
        (slip["input"], slip["factor"]): slip["reason"] and slip["reason"]["en"] for slip in found["slips"]
    }
    assert slips == {("load", 0.1): "Any load can occur.", ("area", 10): None}
    assert "area ×10 (1000 mm2): strength" in run("test", pack).out


def test_a_condition_is_left_out_where_the_checklist_lacks_its_names(tmp_path):
    rules = 'input a [1] "a" usual a < b because "b" usual a < 9 because "nine" check c: a > 0 "c"'
    pack = write_pack(tmp_path, rules)
    with pytest.raises(kuicheck.KuicheckError, match="`b` is not defined"):
        audit_demo(pack)
    (pack / "other.rules").write_text('clause 2 "Two" input b [1] "b"')
    assert [audit_demo(pack, {"a": a}).verdict for a in (8, 9)] == ["ok", "incomplete"]
    assert "No checklist has all that this `usual` names" in run("lint", pack).out


def test_the_rule_book_has_each_range_and_its_reason(pack, tmp_path):
    assert run("rules", pack, "-o", tmp_path / "book.md").status == 0
    book = (tmp_path / "book.md").read_text(encoding="utf-8")
    for reason in ("It is mild steel", "less than 80", "Nothing would be left", "Bolts are small"):
        assert reason in book
