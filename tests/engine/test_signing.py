"""`kuicheck sign`: refusals, ties to the inputs, and rows of a table."""

import hashlib
import json
from pathlib import Path

import pytest

import kuicheck
from support import run, write_pack
from support.tables import read_results

RULES = """
    input load P [kN] "Load"
    input size D [mm] "Size"
    input limit R [kN] "Limit"
      usual R <= 1000 kN because "It is small."
    rows layers "Layers"
    input layers.thickness [m] "Thickness"
    value twice [kN] = 2 * P "Twice"
    value depth [m] = sum(layers.thickness over layers) "Depth"
    check strength: P <= R "Strength"
    judge look "Look"
    judge ground "Ground"
      concerns depth
"""
DESIGN = """format = 1  # 擁壁
checklist = "demo/main"
[inputs]
size = "600 mm"
limit = "100 kN"
[[layers]]
thickness = "2 m"
[[cases]]
id = "calm"
load = "50 kN"
reported = { twice = "90 kN" }
[[cases]]
id = "storm"
load = "70 kN"
"""
TABLE = "checklist,demo/main\nid,load [kN],limit [kN]\nP1,50,100\nP2,60,100\nP3,70,5000\n"


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_pack(Path("pack"), RULES)
    Path("d.toml").write_text(DESIGN, encoding="utf-8")
    Path("t.csv").write_text(TABLE)


def sign(name, *more, file="d.toml", by="A", reason="seen"):
    return run("sign", file, name, "--by", by, "--reason", reason, "--rules", "pack", *more)


def verdicts(name):
    return [case.checks[name].verdict for case in kuicheck.check("d.toml", rules="pack").cases]


def edit(old, new, file="d.toml"):
    text = Path(file).read_text(encoding="utf-8")
    assert old in text
    Path(file).write_text(text.replace(old, new), encoding="utf-8")


@pytest.mark.parametrize(
    ("old", "new", "look", "ground"),
    [
        ("600 mm", "0.6 m", "ok", "ok"),
        ('"storm"', '"gale"', "ok", "ok"),
        ("600 mm", "601 mm", "review", "ok"),
        ('size = "600 mm"', "", "review", "ok"),
        ("70 kN", "71 kN", "review", "ok"),
        ('"2 m"', '"3 m"', "review", "review"),
        ('"2 m"', '"2 m"\n[[layers]]\nthickness = "2 m"', "review", "review"),
        ('"70 kN"', '"70 kN"\n[[cases]]\nid = "new"\nload = "80 kN"', "review", "ok"),
    ],
)
def test_a_sign_off_lapses_when_its_inputs_change(old, new, look, ground):
    assert (sign("look").status, sign("ground").status) == (0, 0)
    edit(old, new)
    assert (set(verdicts("look")), set(verdicts("ground"))) == ({look}, {ground})
    assert ("has lapsed" in run("check", "d.toml", "--rules", "pack").out) == (look == "review")


def test_a_stored_tie_is_read_as_documented():
    tie = hashlib.sha256(b"layers.thickness[0]=2").hexdigest()[:12]
    sign("ground")
    assert f'tied_to = "{tie}"' in Path("d.toml").read_text(encoding="utf-8")


def test_one_for_a_case_minds_only_that_case():
    sign("look", "--case", "calm")
    edit("70 kN", "71 kN")
    assert verdicts("look") == ["ok", "review"]
    edit("50 kN", "51 kN")
    assert verdicts("look") == ["review", "review"]


@pytest.mark.parametrize("name", ["look", "strength"])
def test_a_refusal_is_ng_with_its_reason_in_every_format(name):
    sign(name, "--reject", reason="returned to the designer")
    done = run("check", "d.toml", "--rules", "pack", "-o", "r.md", "-o", "r.json", "-o", "r.html")
    check = json.loads(Path("r.json").read_bytes())["cases"][0]["checks"][name]
    assert (done.status, check["verdict"], check["sign_off"]["outcome"]) == (1, "ng", "rejected")
    for text in (done.out, check["reasons"][0]["en"], Path("r.md").read_text(encoding="utf-8")):
        assert "returned to the designer" in text
    assert run("verify", "r.json", "--rules", "pack").status == 0


def test_a_check_that_lacks_an_input_can_be_rejected_and_reported():
    edit('limit = "100 kN"', "")
    sign("strength", "--reject")
    assert run("check", "d.toml", "--rules", "pack", "-o", "r.html").status == 1


def test_only_its_author_lifts_a_refusal_until_the_inputs_change():
    sign("look", "--reject")
    sign("look", by="B")
    assert verdicts("look") == ["ng", "ng"]
    sign("look")
    assert verdicts("look") == ["ok", "ok"]
    sign("look", "--reject", by="C")
    edit("600 mm", "700 mm")
    assert verdicts("look") == ["review", "review"]


def test_a_reported_figure_is_part_of_its_tie():
    sign("twice", "--case", "calm")
    assert kuicheck.check("d.toml", rules="pack").cases[0].reported["twice"].verdict == "ok"
    edit("90 kN", "9 kN")
    assert kuicheck.check("d.toml", rules="pack").cases[0].reported["twice"].verdict == "review"


def test_one_with_no_tie_holds_and_is_marked():
    Path("d.toml").write_text(
        DESIGN + '[[sign_offs]]\ncheck = "look"\nby = "A"\ndate = 2026-04-01\nreason = "r"', encoding="utf-8"
    )
    done = run("check", "d.toml", "--rules", "pack", "-o", "r.md", "-o", "r.json")
    assert json.loads(Path("r.json").read_bytes())["cases"][0]["checks"]["look"]["sign_off"]["tied"] is False
    assert "not tied to the inputs" in done.out
    assert "not tied to the inputs" in Path("r.md").read_text(encoding="utf-8")
    edit('reason = "r"', 'reason = "r"\noutcome = "rejcted"')
    assert run("check", "d.toml", "--rules", "pack").status == 2


@pytest.mark.parametrize("encoding", ["cp932", "utf-16", "utf-8-sig"])
def test_the_file_keeps_its_text_encoding_and_line_ends(encoding):
    before = DESIGN.rstrip().replace("\n", "\r\n")
    Path("d.toml").write_bytes(before.encode(encoding))
    reason = '𠮷田の "図" \\ 1\n2'
    assert sign("look", reason=reason).status == 0
    after = Path("d.toml").read_bytes().decode(encoding)
    assert (after.startswith(before), after.count("\n")) == (True, after.count("\r\n"))
    assert kuicheck.check("d.toml", rules="pack").cases[0].checks["look"].sign_off.reason == reason


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["strength"], "only a review"),
        (["lok"], "`look`"),
        (["look", "--case", "x"], "no case"),
        (["limit_doubt"], "no `limit"),
    ],
)
def test_what_cannot_be_signed_changes_nothing(arguments, said):
    done = sign(*arguments)
    assert (done.status, said in done.err, Path("d.toml").read_text(encoding="utf-8")) == (2, True, DESIGN)


def test_rows_of_a_table_are_signed_one_by_one():
    def results():
        run("check", "t.csv", "--rules", "pack", "-o", "out.csv", "-o", "r.json")
        assert run("verify", "r.json", "--rules", "pack").status == 0
        run("check", "t.csv", "--rules", "pack", "-o", "streamed.csv")
        assert read_results(Path("streamed.csv")) == read_results(Path("out.csv"))
        return read_results(Path("out.csv"))

    sign("ground", file="t.csv")
    sign("look", "--case", "P1", file="t.csv")
    sign("look", "--case", "#3", file="t.csv")
    sign("look", "--case", "P2", "--reject", file="t.csv", reason="cracked")
    assert [row["verdict"] for row in results()] == ["ok", "ng", "incomplete"]
    assert (results()[1]["governing"], "cracked" in results()[1]["reasons"]) == ("look", True)
    sign("limit", "--case", "P3", file="t.csv")
    edit("P1,50", "P1,51", "t.csv")
    assert [(row["verdict"], "lapsed" in row["reasons"]) for row in results()] == [
        ("incomplete", True),
        ("ng", False),
        ("ok", False),
    ]


def test_a_sweep_does_not_revive_a_lapsed_one():
    sign("look")
    sign("ground")
    sweep = ["sweep", "d.toml", "--rules", "pack", "--keep-sign-offs", "--vary", "limit=100 kN,200 kN"]
    assert run(*sweep).status == 0
    edit("600 mm", "700 mm")
    assert run(*sweep).status == 3


def test_a_shared_input_that_every_case_overrides_is_warned_of_in_every_format():
    edit("[inputs]", '[inputs]\nLoad = "500 kN"')
    done = run("check", "d.toml", "--rules", "pack", "-o", "r.md", "-o", "r.json")
    for text in (done.out, *(Path(name).read_text(encoding="utf-8") for name in ("r.md", "r.json"))):
        assert "never audited" in text
    Path("s.toml").write_text('format = 1\nchecklist = "demo/main"\n[inputs]\nload = "500 kN"')
    assert "never audited" in run("check", "t.csv", "--shared", "s.toml", "--rules", "pack").out
    edit('load = "70 kN"', "")
    assert "never audited" not in run("check", "d.toml", "--rules", "pack").out
