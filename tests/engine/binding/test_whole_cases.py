"""Types, a table of cases and groups, on a pack whose results can be seen at a glance."""

import hashlib
import json

import openpyxl
import pytest

import kuicheck
from support import audit_demo, run, write_pack

RULES = """
    input force P [kN] "Force" ja "軸力"
    input strength R [kN] > 0 "Strength" ja "耐力"
    input factor [1] "Factor"
    rows parts "Parts"
    input parts.weight [kN] "Weight"
    check bearing: abs(P) <= factor * R "Bearing"
    judge seen "Seen" when P > 500 kN
"""
DESIGN = """format = 1
checklist = "demo/main"
case_table = "forces.csv"
[inputs]
factor = 1
[types.P1]
strength = "100 kN"
[types.P2]
"耐力" = "1000 kN"
[types.F1]
factor = 0.5
"""
TABLE = "pile,load case,pile type,cap type,force [kN]\nA,dead,P1,F1,-40\nA,wind,P1,F1,60\nB,dead,P2,-,100\nB,wind,P2,-,600\n"
RATIOS = {"A dead": 0.8, "A wind": 1.2, "B dead": 0.1, "B wind": 0.6}


@pytest.fixture
def pack(tmp_path):
    return write_pack(tmp_path / "pack", RULES)


def design_with(pack, table=TABLE, design=DESIGN):
    (pack.parent / "forces.csv").write_text(table, encoding="utf-8")
    (path := pack.parent / "design.toml").write_text(design, encoding="utf-8")
    return path


def ratios(audit):
    return {case.id: case.checks["bearing"].ratio for case in audit.cases}


def test_a_case_outweighs_its_types_and_they_the_shared_inputs(pack):
    types = {
        "a": {"strength": "200 kN", "parts": [{"weight": "1 kN"}]},
        "b": {"factor": 2},
        "idle": {"factor": 3},
    }
    cases = [{"id": "1"}, {"id": "2", "types": "a, Ｂ"}, {"id": "3", "types": ["a"], "耐力": "400 kN"}]
    audit = audit_demo(pack, {"force": "50 kN", "strength": "100 kN", "factor": 1}, types=types, cases=cases)
    assert ratios(audit) == {"1": 0.5, "2": 0.125, "3": 0.125}
    assert ["parts.weight[1]" in case.inputs for case in audit.cases] == [False, True, True]
    assert [warning.message.en for warning in audit.warnings] == [
        "No case has the type `idle`, so it is never audited."
    ]


def test_a_checklist_keeps_its_own_names_for_types_and_group(tmp_path):
    rules = 'input group [1] "G" rows types "T" input types.size [1] "S" check c: sum(size over types) <= group "C"'
    cases = [{"id": "1", "group": 4}, {"id": "2", "group": 2, "case_group": "A"}]
    data = audit_demo(write_pack(tmp_path, rules), types=[{"size": 1}], cases=cases).to_dict()
    assert [case["checks"]["c"]["ratio"] for case in data["cases"]] == [0.25, 0.5]
    assert [group["name"] for group in data["groups"]] == ["", "A"]


def test_rows_become_cases_that_keep_their_places_and_are_summed_up_by_group(pack):
    path = design_with(pack)
    audit = kuicheck.check(path, rules=pack)
    data = audit.to_dict()
    assert ratios(audit) == pytest.approx(RATIOS)
    assert not audit.warnings
    inputs = data["cases"][1]["inputs"]
    assert (inputs["force"]["place"], inputs["strength"]["place"]) == ("forces.csv (E3)", f"{path}:7:12")
    assert data["provenance"]["files"] == {
        "forces.csv": hashlib.sha256((pack.parent / "forces.csv").read_bytes()).hexdigest()
    }
    governing = {"check": "bearing", "clause": "1", "case": "A wind", "ratio": pytest.approx(1.2)}
    assert data["groups"][0] == {
        "name": "A",
        "verdict": "ng",
        "cases": ["A dead", "A wind"],
        "governing": governing,
    }
    assert data["groups"][1]["verdict"] == "incomplete"
    out = run("check", path, "--rules", pack, "-o", pack.parent / "report.md").out
    assert out.index("By group") < out.index("Seen")
    assert "A dead and 2 more" in out
    assert "By group" in (pack.parent / "report.md").read_text(encoding="utf-8")


def test_a_workbook_with_a_title_merged_cells_a_total_and_named_columns(pack):
    book = openpyxl.Workbook()
    rows = [["杭反力"], ["位置", "荷重ケース", "杭", "基礎", "軸力"], [None] * 4 + ["kN"]]
    rows += [[*row[:4], float(row[4])] for row in (line.split(",") for line in TABLE.splitlines()[1:])]
    for row in [*rows, ["合計", None, None, None, 720]]:
        book.active.append(row)
    book.active.merge_cells("A4:A5")
    book.save(pack.parent / "forces.xlsx")
    settings = 'case_table = { file = "forces.xlsx", group = "位置", types = ["杭", "基礎"] }'
    path = design_with(pack, design=DESIGN.replace('case_table = "forces.csv"', settings))
    assert ratios(kuicheck.check(path, rules=pack)) == pytest.approx(RATIOS)
    assert run("check", path, "--rules", pack, "-o", pack.parent / "forces.xlsx").status == 2


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("P2,-,100", "P3,-,100", "There is no type `P3`"),
        ("P2,-,100", "P2,P1,100", "both give `strength`"),
        ("P2,-,100", "P2,,100", "has no `cap type`"),
        ("A,wind", ",wind", "has no `pile`"),
        ("A,wind", "A,dead", "is also at A2"),
        ("-40", "40-", "minus sign after"),
        ("600", "1,600", "has 6 cells"),
        ("B,dead", "pile,load case,pile type,factor,force [N]\nB,dead", "A second table"),
        ("cap type", "杭番号", "could both name the row"),
        (TABLE[TABLE.index("A,") :], "", "no cases"),
        ('"forces.csv"', '"other.csv"', "other.csv"),
        ('"forces.csv"', '{ file = "forces.csv", group = "pole" }', "no column `pole`"),
        ('"forces.csv"', '{ file = "forces.csv", sheet = "x" }', "no sheet `x`"),
        ('"forces.csv"', '{ sheet = "x" }', "names no file"),
        ("[types.F1]", "[types.p1]", "given twice"),
        ("factor = 0.5", "factr = 0.5", "not an input"),
        (
            "factor = 0.5",
            '[[sign_offs]]\ncheck="seen"\ncase="C"\nby="x"\ndate=2026-04-01\nreason="y"',
            "no case `C`",
        ),
    ],
)
def test_faults_are_named_in_both_languages(pack, old, new, said):
    with pytest.raises(kuicheck.KuicheckError) as caught:
        kuicheck.check(design_with(pack, TABLE.replace(old, new), DESIGN.replace(old, new)), rules=pack)
    assert said in str(caught.value)
    assert all(
        problem.message.ja and problem.remedy.ja and problem.place for problem in caught.value.problems
    )


def test_a_bad_cell_spoils_its_case_and_a_lost_row_is_noticed(pack):
    table = TABLE.replace("-40", "4O").replace("B,wind,P2,-,600\n", "")
    audit = kuicheck.check(design_with(pack, table), rules=pack)
    assert [case.checks["bearing"].verdict for case in audit.cases] == ["invalid", "ng", "ok"]
    assert [warning.message.en for warning in audit.warnings] == ["The load case `wind` has no row for B."]


def test_an_open_decimal_mark_is_asked_for(pack):
    table = TABLE.replace(",", ";").replace("600", "1,200")
    with pytest.raises(kuicheck.KuicheckError, match="could be"):
        kuicheck.check(design_with(pack, table), rules=pack)
    design = DESIGN.replace('"forces.csv"', '{ file = "forces.csv", decimal = "point" }')
    assert ratios(kuicheck.check(design_with(pack, table, design), rules=pack))["B wind"] == pytest.approx(
        1.2
    )


def test_sign_verify_sweep_and_impact_see_the_whole_cases(pack, tmp_path):
    table = TABLE.replace("60\n", "45\n")
    path, report, rules = design_with(pack, table), tmp_path / "report.json", ("--rules", pack)
    assert run("sign", path, "seen", "--by", "x", "--reason", "y", *rules).status == 0
    assert run("check", path, "-o", report, *rules).status == 0
    verified = json.loads(run("verify", report, "--format", "json", *rules).out)
    assert (verified["outcome"], verified["notices"][1:]) == ("stands", [])
    swept = run("sweep", path, "--vary", "strength=500kN,700kN", "--keep-sign-offs", *rules)
    assert swept.status == 0
    assert "A dead and 1 more" in swept.out
    stricter = write_pack(tmp_path / "new", RULES.replace("factor * R", "0.85 * factor * R"))
    moves = json.loads(run("impact", pack, stricter, path, "--format", "json").out)["designs"][0]["moves"]
    assert [move["case"] for move in moves if move["flips"]] == ["A wind"]

    (tmp_path / "forces.csv").write_text(table.replace("600", "700"), encoding="utf-8")
    assert json.loads(run("verify", report, "--format", "json", *rules).out)["outcome"] == "hashes_differ"
    assert kuicheck.check(path, rules=pack).verdict == "incomplete"


def test_one_row_of_a_group_with_another_type_is_pointed_out(pack):
    audit = kuicheck.check(design_with(pack, TABLE + "A,snow,P2,F1,60\nB,snow,P2,-,60\n"), rules=pack)
    assert [warning.place.cell for warning in audit.warnings] == ["C6"]
