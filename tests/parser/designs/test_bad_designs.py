"""A design's faults name the place and the remedy, and files saved on Windows read like clean ones."""

import json

import pytest

import kuicheck
from support import run, write_pack

DESIGN = """format = 1
title = "擁壁の杭頭"
checklist = "hkd-road/pile-head"

[inputs]
pile_type = "steel_pipe"
pile_diameter = "800 mm"
push_force = "1500 kN"
allowable_bearing_stress = "7.2 N/mm2"
bar_count = 12
"""
DIAMETER = 'pile_diameter = "800 mm"'


@pytest.mark.parametrize(
    ("old", "new", "place", "words"),
    [
        (DIAMETER, 'pile_diamter = "800 mm"', "7:1", "Did you mean `pile_diameter`?"),
        (DIAMETER, 'D = "800 mm"', "7:1", "Did you mean `pile_diameter`?"),
        (DIAMETER, 'vertical_bearing_stress = "1 MPa"', "7:1", "under [reported]"),
        (DIAMETER, 'pile_diameter = "800 kN"', "7:17", "is length, but `kN` is force"),
        (DIAMETER, "pile_diameter = 800", "7:17", '"800 mm"'),
        (DIAMETER, 'pile_diameter = "-800 mm"', "7:17", "must be > 0 mm"),
        (DIAMETER, 'pile_diameter = "0,8 m"', "7:17", "Use a point"),
        (DIAMETER, 'pile_diameter = "nan mm"', "7:17", "not a finite number"),
        (DIAMETER, "pile_diameter = inf", "7:17", "not a finite number"),
        (DIAMETER, "pile_diameter = true", "7:17", "not a finite number"),
        (DIAMETER, 'pile_diameter = ["800 mm"]', "7:17", "single value"),
        (DIAMETER, "pile_diameter = 800 mm", "7:21", "with quotes"),
        (DIAMETER, f"{DIAMETER}\n{DIAMETER}", "8:", "given twice"),
        (DIAMETER, f'{DIAMETER}\n"杭の外径" = "1 m"', "8:1", "given twice"),
        ("12", "12.5", "10:13", "a whole number"),
        ("steel_pipe", "steel", "6:13", "Did you mean `steel_pipe`?"),
        ("[inputs]", "[input]", "5:2", "Did you mean `inputs`?"),
        ("[inputs]", "[[layers]]\nx = 1\n[inputs]", "5:3", "no child table"),
        ("[inputs]", '[reported]\nvertical_stress = "1 MPa"\n[inputs]', "6:1", "Did you mean"),
        ("[inputs]", '[[cases]]\nid = "a"\n[[cases]]\nid = "a"\n[inputs]', "8:6", "repeated"),
        ("[inputs]", '[[cases]]\nid = "a"\npush = "1 kN"\n[inputs]', "7:1", "not an input"),
        ("pile-head", "pile-heads", "3:13", "Did you mean `pile-head`?"),
        ("hkd-road/", "hkd/", "3:13", "no pack"),
        ("format = 1", "format = 2", "1:10", "newer kuicheck"),
    ],
)
def test_a_fault_is_named(tmp_path, old, new, place, words):
    path = tmp_path / "design.toml"
    path.write_text(DESIGN.replace(old, new), encoding="utf-8")
    english, japanese = run("check", path), run("check", path, "--lang", "ja")
    assert (english.status, english.out) == (2, "")
    assert f"design.toml:{place}" in english.err
    assert words in english.err
    assert japanese.err.startswith("エラー")


def test_every_fault_is_listed_at_once_and_json_stays_json(tmp_path):
    path = tmp_path / "design.toml"
    path.write_text(DESIGN.replace("800 mm", "800").replace("1500 kN", "-1 kN"), encoding="utf-8")
    result = run("check", path, "--format", "json")
    assert len(json.loads(result.out)["errors"]) == 2
    assert "verdict" not in json.loads(result.out)


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"\xff\xfe\xff",
        b"\x89PNG\r\n\x1a\n\0\0\x81",
        b"a = " + b"[\n" * 5000,
        b"a" + b".a" * 1500 + b" = 1",
        b"#\n" * 600_000,
    ],
    ids=["empty", "stray mark", "picture", "deep arrays", "deep key", "too large"],
)
def test_a_file_that_is_no_design_is_refused(tmp_path, content):
    (tmp_path / "design.toml").write_bytes(content)
    result = run("check", tmp_path / "design.toml")
    assert result.status == 2
    assert "design.toml" in result.err


def full_width(text):
    return "".join(chr(ord(c) + 0xFEE0) if "!" <= c <= "~" else "\u3000" if c == " " else c for c in text)


SAVED_FORMS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cp932": lambda text: text.replace("\n", "\r\n").encode("cp932"),
    "utf-16": lambda text: text.encode("utf-16"),
    "full width": lambda text: full_width(text).encode(),
}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_a_design_reads_the_same_however_it_was_saved(tmp_path, form):
    (tmp_path / "design.toml").write_bytes(SAVED_FORMS[form](DESIGN))
    audit = kuicheck.check(tmp_path / "design.toml")
    assert audit.design.title == "擁壁の杭頭"
    assert audit.cases[0].checks["vertical_bearing"].ratio == pytest.approx(2.9842 / 7.2, rel=1e-4)


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_a_rule_file_reads_the_same_however_it_was_saved(tmp_path, form):
    rules = 'clause 1 "One" ja "一"\ninput x σ_c [N/mm2] > 0 "x" ja "応力度" # 注\ncheck c: σ_c^2 <= (2.5 N/mm2)^2\n'
    (write_pack(tmp_path, "") / "main.rules").write_bytes(SAVED_FORMS[form](rules))
    audit = kuicheck.check({"checklist": "demo/main", "inputs": {"応力度": "2 MPa"}}, rules=tmp_path)
    assert audit.cases[0].checks["c"].ratio == pytest.approx(0.64)
