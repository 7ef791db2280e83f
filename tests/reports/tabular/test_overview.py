"""A workbook of results opens on one page, says why each row is open, and speaks its reader's language."""

import openpyxl
import pytest

from support import run, write_pack
from support.tables import audited, save

RULES = """
    input load P [kN] >= 0 "Load" ja "荷重"
    input kind choice "Kind" ja "杭種"
      option bored "Bored pile" ja "場所打ち杭"
      option driven "Driven pile" ja "打込み杭"
    value doubled Q [kN] = 2 * P "Doubled load" ja "倍の荷重"
    check bearing: P <= 100 kN "Bearing" ja "支持力"
    judge noise "Is the noise tolerable?" ja "騒音は許容できるか。"
      when kind is driven
"""
TABLE = """\
memo,id,load [kN],kind,doubled [kN]
x,fine,50,bored,100
x,unsigned,50,driven,100
x,slip,50,bored,120
x,empty,,bored,
x,negative,-1,bored,
x,typo,50,場所打杭等,
x,heavy,150,bored,300
"""


@pytest.fixture
def options(tmp_path):
    return ["--checklist", "demo/main", "--rules", write_pack(tmp_path / "pack", RULES)]


def test_every_open_row_has_a_reason(tmp_path, options):
    _, rows = audited(save(tmp_path / "t.csv", TABLE), *options)
    assert [row["reasons"] for row in rows[:4]] == [
        "",
        "awaits a sign-off: noise",
        "reported figures differ: doubled",
        "needs load",
    ]


def test_a_signed_row_awaits_nothing(tmp_path, options):
    table = save(tmp_path / "t.csv", "id,load [kN],kind\nA,50,driven\nB,50,driven\n")
    assert run("sign", table, "noise", "--case", "A", "--by", "X", "--reason", "far", *options).status == 0
    assert [row["reasons"] for row in audited(table, *options)[1]] == ["", "awaits a sign-off: noise"]


def test_japanese_labels_leave_the_names_that_programs_read(tmp_path, options):
    book = tmp_path / "r.xlsx"
    _, rows = audited(save(tmp_path / "t.csv", TABLE), *options, "--lang", "ja", "-o", book)
    assert (rows[1]["verdict"], rows[1]["governing"], rows[1]["kind"]) == ("incomplete", "bearing", "driven")
    assert rows[3]["reasons"] == "必要な入力: 荷重"
    assert "`荷重` は >= 0 kN" in rows[4]["reasons"]
    assert "`場所打ち杭` の誤りではありませんか。選択肢: 場所打ち杭、打込み杭" in rows[5]["reasons"]
    labels, names, _, unsigned, *_ = openpyxl.load_workbook(book).worksheets[0].values
    assert labels[:9] == (
        "ケース",
        "判定",
        "支配的な照査",
        "その比",
        "理由",
        "memo",
        "荷重 [kN]",
        "杭種",
        "設計書 倍の荷重 [kN]",
    )
    assert names[:3] == ("id", "verdict", "governing")
    assert unsigned[:8] == (
        "unsigned",
        "未完了",
        "支持力",
        0.5,
        "技術者の確認待ち: 「騒音は許容できるか」",
        "x",
        50,
        "打込み杭",
    )


@pytest.mark.parametrize("language", ["en", "ja"])
def test_the_workbook_can_be_checked_again(tmp_path, options, language):
    book = tmp_path / "r.xlsx"
    _, first = audited(save(tmp_path / "t.csv", TABLE), *options, "--lang", language, "-o", book)
    done, again = audited(book, *options)
    assert [(row["id"], row["verdict"]) for row in again] == [(row["id"], row["verdict"]) for row in first]
    assert (again[0].keys(), "sheet is not read" in done.out) == (first[0].keys(), False)


def test_it_opens_on_one_page_with_the_verdict(tmp_path, options):
    table = save(tmp_path / "t.csv", TABLE + "".join(f"x,P{n},50,bored,\n" for n in range(200)))
    audited(table, *options, "-o", tmp_path / "r.xlsx")
    page = openpyxl.load_workbook(tmp_path / "r.xlsx").active
    assert (page.title, page.sheet_properties.pageSetUpPr.fitToPage) == ("overview", True)
    assert {page.page_setup.fitToWidth, page.page_setup.fitToHeight} <= {None, 1}
    rows = list(page.values)
    assert rows[1][:2] == ("NG", "207 cases: NG 1, incomplete 5, OK 201")
    assert ("NG", "heavy", "Bearing", 1.5, "NG: bearing") in rows
    assert ("NG", "1", "Bearing", 1.5, "NG 1, invalid 2, missing 1, OK 203; largest in heavy") in rows
    assert any("177 more in the sheet `results`" in (row[0] or "") for row in rows)
