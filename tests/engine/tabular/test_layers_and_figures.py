"""Child tables joined by id, shared inputs, and reported figures as columns."""

import json

import pandas as pd
import pytest

import kuicheck
from support import run, write_pack
from support.tables import LAYERS, audited, friction_pack, save, save_workbook

CASES = "id,load [kN]\nA,300\nB,300\nC,300\n"
SHARED = """
format = 1
checklist = "demo/main"
[inputs]
factor = 4
load = "1 kN"
tested = true
kind = "driven"
[[layers]]
thickness = "10 m"
friction = "100 kN/m"
"""
SIGN_OFF = '[[sign_offs]]\ncheck = "report"\nby = "checker"\ndate = 2026-04-01\nreason = "read"\n'


@pytest.fixture
def bearing(tmp_path):
    pack = friction_pack(tmp_path)

    def audit(cases, layers=LAYERS, *options):
        given = ["--layers", save(tmp_path / "layers.csv", layers)] if layers else []
        return audited(save(tmp_path / "cases.csv", cases), *pack, *given, *options)

    return audit


def outcomes(rows):
    return [(row["bearing"], row["bearing.ratio"]) for row in rows]


STATED = [("ok", "0.75"), ("ng", "3"), ("missing", "")]


@pytest.mark.parametrize(
    "layers",
    [
        LAYERS,
        "id,thickness [m],friction [kN/m]\nA,2,100\nB,4,50\nA,3,200\n",
        "id,thickness [m],friction [kN/m]\nA,2,100\n,3,200\nB,4,50\n",
        "地層の一覧\n\nID,層厚 (cm),摩擦力 (kN/m)\nＡ,200,100\n a ,300,200\nB,400,50\n",
    ],
)
def test_layers_from_a_second_file(bearing, layers):
    assert outcomes(bearing(CASES, layers)[1]) == STATED


def test_layers_from_a_second_sheet(tmp_path):
    path = save_workbook(tmp_path / "book.xlsx", soil=LAYERS, notes="Drawn in April", piles=CASES)
    done, rows = audited(path, *friction_pack(tmp_path))
    assert outcomes(rows) == STATED
    assert "(notes): This sheet is not read" in done.out


def test_layers_alone_make_a_case_of_each_id(bearing, tmp_path):
    shared = "--shared", save(tmp_path / "shared.toml", SHARED)
    _, rows = bearing(LAYERS, None, *shared)
    assert [(row["id"], row["bearing.ratio"]) for row in rows] == [("A", "0.005"), ("B", "0.02")]
    assert outcomes(bearing("thickness [m],friction [kN/m]\n2,1\n3,2\n", None, *shared)[1]) == [("ok", "0.5")]


def test_a_row_of_totals_is_not_a_layer(bearing):
    done, rows = bearing(CASES, LAYERS + "合計,9,350\n")
    assert outcomes(rows) == STATED
    assert "(A5): This row is taken for a total" in done.out


def test_several_cases_can_name_one_boring(bearing):
    _, rows = bearing("id,load [kN],layers\n1,100,B\n2,100,A\n3,200,A\n")
    assert outcomes(rows) == [("ok", "1"), ("ok", "0.25"), ("ok", "0.5")]


def test_a_bad_layer_spoils_only_its_case(bearing):
    _, rows = bearing(CASES, LAYERS.replace("A,3", "A,-3"))
    assert outcomes(rows) == [("invalid", ""), *STATED[1:]]
    assert "layers.csv (B3)" in rows[0]["reasons"]


def test_layers_of_no_case_are_named(bearing):
    assert "(A5): No case has the id `Z`" in bearing(CASES, LAYERS + "Z,1,1\n")[0].out
    assert bearing(CASES, LAYERS.replace("A,3", "AA,1,1\nA,3"))[1][0]["bearing"] == "invalid"


@pytest.mark.parametrize(
    ("layers", "message"),
    [(LAYERS + ",1,1\n", "has no id"), ("thickness [m],friction [kN/m]\n2,100\n", "no column of ids")],
)
def test_layers_whose_case_is_unclear_are_refused(tmp_path, layers, message):
    files = save(tmp_path / "cases.csv", CASES), "--layers", save(tmp_path / "layers.csv", layers)
    assert message in run("check", *files, *friction_pack(tmp_path)).err


def test_a_column_takes_the_place_of_a_shared_input(bearing, tmp_path):
    shared = save(tmp_path / "shared.toml", SHARED)
    _, rows = bearing("id,load [kN]\nA,125\nB,500\nC,\n", None, "--shared", shared)
    assert outcomes(rows) == [("ok", "0.5"), ("ng", "2"), ("missing", "")]
    assert [row["verdict"] for row in rows] == ["incomplete", "ng", "incomplete"]
    assert outcomes(bearing(CASES, LAYERS, "--shared", shared)[1]) == [
        ("ng", "1.5"),
        ("ng", "6"),
        ("missing", ""),
    ]


def test_a_shared_sign_off_closes_a_review_and_is_printed(bearing, tmp_path):
    done, rows = bearing(
        "id,load [kN]\nA,125\nB,500\n", None, "--shared", save(tmp_path / "s.toml", SHARED + SIGN_OFF)
    )
    assert [(row["report"], row["verdict"]) for row in rows] == [("ok", "ok"), ("ok", "ng")]
    assert "signed off by checker" in done.out


@pytest.mark.parametrize("heading", ["resistance [MN]", "reported resistance [MN]", "設計書 抵抗力 (MN)"])
def test_reported_figures(bearing, heading):
    figures = ["0.403", "0.405", "0", "0.0", "405 kN", "", "x"]
    cases = f"id,load [kN],{heading}\n" + "".join(f"A,1,{figure}\n" for figure in figures) + "C,1,0.4\n"
    _, rows = bearing(cases)
    assert [row["resistance.reported"] for row in rows] == [
        "ok",
        "review",
        "ok",
        "review",
        "review",
        "",
        "",
        "missing",
    ]
    assert [row["verdict"] == "ok" for row in rows] == [True, False, True, False, False, True, False, False]
    assert rows[0]["resistance.computed [kN]"] == "400"
    traced = json.loads(bearing(cases, LAYERS, "--format", "json")[0].out)["cases"]
    assert [case["verdict"] for case in traced] == [row["verdict"] for row in rows]
    assert traced[1]["reported"]["resistance"]["difference"] == pytest.approx(0.0125)


def test_a_value_that_may_be_supplied_is_reported_only_if_so_headed(tmp_path):
    pack = write_pack(tmp_path / "p", 'input a [1] "A"\nvalue b [1] = 2 * a supplied > 0\ncheck low: b <= 3')
    for heading, verdict in (("b", "ok"), ("reported b", "ng")):
        done, (row,) = audited(
            save(tmp_path / "t.csv", f"a,{heading}\n2,1\n"), "--checklist", "demo/main", "--rules", pack
        )
        assert (row["low"], "Supplied by the designer" in done.out) == (verdict, verdict == "ok")


def test_reported_figures_of_each_layer(bearing):
    layers = "id,thickness [m],friction [kN/m],share [kN]\nA,2,100,200\nA,3,200,660\nB,4,50,200\n"
    done, rows = bearing(CASES, layers, "--format", "json")
    assert [row["layers.share.reported"] for row in rows] == ["review", "ok", ""]
    figures = json.loads(done.out)["cases"][0]["reported"]
    assert {name: figure["agrees"] for name, figure in figures.items()} == {
        "layers.share[1]": True,
        "layers.share[2]": False,
    }


def test_frames_of_layers_join_whatever_the_type_of_their_ids(tmp_path):
    cases = pd.DataFrame({"id": [2, 1], "load [kN]": [300, 300]})
    layers = pd.DataFrame(
        {"id": [1.0, 1.0, 2.0], "thickness [m]": [2, 3, 4], "friction [kN/m]": [100, 200, 50]}
    )
    results = kuicheck.check_table(
        cases, "demo/main", rules=friction_pack(tmp_path)[-1], layers=layers, values=True
    )
    assert results["resistance.computed [kN]"].tolist() == [100, 400]
