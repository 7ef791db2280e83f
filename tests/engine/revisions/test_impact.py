import json

import openpyxl
import pytest

from support import run, write_pack

RULES = """
    input d [mm] > 0 input t [mm] > 0 "Wall" input wet boolean
    table least by d ref T1
    value needed [mm] = least[d].t + loss
    check thick: t >= needed
    clause 2 "Corrosion"
    value loss [mm] = if wet then 2 mm else 1 mm
    clause 3 "Slenderness"
    check slender: d / t <= 100
    judge welds "Are the welds sound?"
"""
LEAST = "d [mm],t [mm]\nx < 800,9\nx >= 800,12\n"
DESIGN = """
format = 1
checklist = "demo@1/main"
[inputs]
Wall = "11 mm"
[[cases]]
id = "small dry"
d = "600 mm"
wet = false
[[cases]]
id = "small wet"
d = "600 mm"
wet = true
[[cases]]
id = "large dry"
d = "900 mm"
wet = false
"""


def impact(folder, rules=RULES, least=LEAST, design=DESIGN, name="design.toml", more=()):
    (folder / name).write_text(design, encoding="utf-8")
    packs = write_pack(folder / "old", RULES, least=LEAST), write_pack(folder / "new", rules, least=least)
    result = run("impact", *packs, folder / name, *more, "--format", "json")
    return result.status, json.loads(result.out)


def moves(report):
    return [
        (
            move["case"],
            move.get("check") or move["reported"],
            *(side and side["verdict"] for side in (move["old"], move["new"])),
            *(f"{cause['clause']} {cause['name']} {cause['aspect']}" for cause in move["causes"]),
        )
        for move in report["designs"][0]["moves"]
    ]


def test_each_move_is_blamed_only_on_the_branch_or_row_that_it_took(tmp_path):
    status, report = impact(tmp_path, RULES.replace("2 mm", "3 mm"), LEAST.replace("12", "14"))
    assert (status, report["flips"]) == (1, 1)
    assert moves(report) == [
        ("small wet", "thick", "ok", "ng", "2 loss formula"),
        ("large dry", "thick", "ng", "ng", "1 least cell"),
    ]
    ratios = [[move[side]["ratio"] for side in ("old", "new")] for move in report["designs"][0]["moves"]]
    assert ratios == [pytest.approx([11 / 11, 12 / 11]), pytest.approx([13 / 11, 15 / 11])]


def test_a_changed_branch_that_was_not_taken_is_not_blamed_for_a_move_below_it(tmp_path):
    rules = RULES.replace("least[d].t + loss", "if d > 2 m then 50 mm else least[d].t + loss").replace(
        "1 mm", "1.5 mm"
    )
    status, report = impact(tmp_path, rules)
    assert (status, moves(report)[0]) == (0, ("small dry", "thick", "ok", "ok", "2 loss formula"))


def test_a_restatement_moves_nothing(tmp_path):
    status, report = impact(
        tmp_path, RULES.replace("2 mm", "0.002 m"), "d [m],t [cm]\nx < 0.8,0.9\nx >= 0.8,1.2"
    )
    assert (status, moves(report)) == (0, [])


@pytest.mark.parametrize(
    ("old", "new", "move"),
    [
        ("d [mm] > 0", "d [mm] > 0 <= 800", ("large dry", "thick", "ng", "invalid", "1 d bounds")),
        (
            "t >= needed",
            "t >= needed when d < 800 mm",
            ("large dry", "thick", "ng", "not_applicable", "1 thick when"),
        ),
        ("+ loss", "+ loss valid d < 800 mm", ("large dry", "thick", "ng", "out_of_scope", "1 needed valid")),
        (
            "t >= needed",
            "t >= needed otherwise review",
            ("large dry", "thick", "ng", "review", "1 thick failure"),
        ),
        ("check thick: t >= needed", "", ("large dry", "thick", "ng", None, "1 thick removed")),
        ("judge", "check small: d < 0.8 m judge", ("large dry", "small", None, "ng", "3 small added")),
        (
            "<= 100",
            "<= k input k [1]",
            ("small dry", "slender", "ok", "missing", "3 slender formula", "3 k added"),
        ),
    ],
)
def test_the_cause_of_each_kind_of_flip(tmp_path, old, new, move):
    status, report = impact(tmp_path, RULES.replace(old, new))
    assert (status, moves(report)[0]) == (1, move)


def test_entries_that_one_edition_does_not_know_are_set_aside_and_named(tmp_path):
    rules = RULES.replace("<= 100", "<= k input k [1]").replace('"Wall"', '"Wall thickness"')
    _, report = impact(tmp_path, rules, design=DESIGN.replace("[inputs]", "[inputs]\nk = 60"))
    assert moves(report)[0][:4] == ("large dry", "slender", "ok", "ng")
    old, new = (remark["en"] for remark in report["designs"][0]["remarks"])
    assert ("does not know k;" in old, "does not know Wall;" in new) == (True, True)


def test_a_reported_figure_and_a_sign_off_that_the_revision_touches(tmp_path):
    more = '[cases.reported]\nneeded = "13 mm"\n[[sign_offs]]\ncheck = "welds"\nby = "A"\ndate = 2020-01-01\nreason = "Seen"'
    _, report = impact(tmp_path, RULES.replace("sound", "tested"), LEAST.replace("12", "14"), DESIGN + more)
    assert moves(report)[0] == ("large dry", "needed", "ok", "review", "1 least cell")
    assert "`welds`, which is signed off" in report["designs"][0]["remarks"][0]["en"]


def test_a_table_of_cases(tmp_path):
    table = "id,d [mm],t [mm],wet\nP1,600,11,false\nP2,900,14,false\n"
    more = ("--checklist", "demo/main")
    status, report = impact(
        tmp_path, least=LEAST.replace("12", "14"), design=table, name="piles.csv", more=more
    )
    assert (status, moves(report)) == (1, [("P2", "thick", "ok", "ng", "1 least cell")])
    assert [report["designs"][0][key] for key in ("cases", "old", "new")] == [2, "incomplete", "ng"]


@pytest.mark.parametrize(
    "fault", [("Wall", "Wal"), ("demo@1", "other"), ("/main", "/mine"), ("11 mm", "11 kN")]
)
def test_a_design_that_cannot_be_compared_never_reads_as_unmoved(tmp_path, fault):
    (tmp_path / "bad.toml").write_text(DESIGN.replace(*fault), encoding="utf-8")
    status, report = impact(tmp_path, more=[tmp_path / "b*.toml"])
    assert (status, [bool(design["problems"]) for design in report["designs"]]) == (3, [False, True])


def test_nothing_to_compare_is_an_error(tmp_path):
    status, report = impact(tmp_path, design="format = 1")
    assert (status, len(report["errors"])) == (2, 1)


@pytest.mark.filterwarnings("ignore:.*extension is not supported")
def test_the_reports_hold_the_flip_and_its_cause(tmp_path):
    outputs = ["-o", tmp_path / "r.html", "-o", tmp_path / "r.xlsx", "-o", tmp_path / "r.json"]
    _, report = impact(tmp_path, RULES.replace("2 mm", "3 mm"), more=outputs)
    assert json.loads((tmp_path / "r.json").read_text(encoding="utf-8")) == report
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("small wet", "1.091", "if wet then 3 mm", "not the shipped ones"))
    (row,) = (
        row
        for row in openpyxl.load_workbook(tmp_path / "r.xlsx")["Verdicts that flip"].values
        if "small wet" in row
    )
    assert row[3:7] == ("OK", 1, "NG", pytest.approx(12 / 11))


def test_a_report_never_takes_the_place_of_a_design(tmp_path):
    status, _ = impact(tmp_path, design="kept", name="piles.xlsx", more=["-o", tmp_path / "piles.xlsx"])
    assert (status, (tmp_path / "piles.xlsx").read_text(encoding="utf-8")) == (2, "kept")
