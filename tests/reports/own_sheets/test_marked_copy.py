import io
import json
import zipfile

import openpyxl
import pytest

from support import run
from support.own_sheets import CHECKLIST, PILE_HEAD, write_sheets
from support.tables import rewrite_parts, save, write_cells

YELLOW, RED = "FFFFFF00", "FFFF5050"
MARKS = dict.fromkeys(("C16", "D16", "C17", "D17", "C18"), YELLOW) | {"D18": RED}


def mark(path, name="marked.xlsx", *options):
    done = run("check", path, "--checklist", CHECKLIST, "--marked", path.with_name(name), *options)
    assert done.status != 2, done.err
    return done, path.with_name(name)


def fills(path):
    cells = (cell for row in openpyxl.load_workbook(path).worksheets[0].iter_rows() for cell in row)
    return {cell.coordinate: cell.fill.fgColor.rgb for cell in cells if cell.fill.fill_type}


def notes(path):
    cells = (cell for row in openpyxl.load_workbook(path).worksheets[0].iter_rows() for cell in row)
    return {cell.coordinate: cell.comment.text for cell in cells if cell.comment}


def contents(path, **options):
    return list(openpyxl.load_workbook(path, **options).worksheets[0].values)


def test_the_copy_is_marked_and_otherwise_the_same(tmp_path):
    original = write_sheets(tmp_path / "a.xlsx", PILE_HEAD)
    before = original.read_bytes()
    done, copy = mark(original, "marked.xlsx", "--lang", "ja")
    assert (original.read_bytes(), fills(copy)) == (before, MARKS)
    assert all(contents(copy, data_only=flag) == contents(original, data_only=flag) for flag in (False, True))
    assert all(part in notes(copy)["D18"] for part in ("2.5 N/mm2", "4.2.2(3)", "誤りの起点"))
    assert ("不一致", "計算!D18", "水平支圧応力度", "1.333 N/mm2", "2.5 N/mm2", "4.2.2(3)") in [
        row[:6] for row in openpyxl.load_workbook(copy)["kuicheck"].values
    ]
    assert "失われるものはありません" in done.err


def test_shapes_charts_and_notes_stay_and_other_fills_of_figures_go(tmp_path):
    def decorate(book, sheet):
        sheet.insert_textbox("G2", "杭頭の図")
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "=計算!C8:D8"})
        sheet.insert_chart("G10", chart)
        sheet.write_comment("D18", "設計者のメモ")
        sheet.write_comment("A1", "表題")
        sheet.write_number("C7", 600, book.add_format({"bg_color": "yellow", "bold": True}))
        sheet.write_string("A4", "項目", book.add_format({"bg_color": "#DDDDDD"}))

    original = write_sheets(tmp_path / "a.xlsx", PILE_HEAD, decorate=decorate)
    done, copy = mark(original)
    with zipfile.ZipFile(original) as old, zipfile.ZipFile(copy) as new:
        assert all(
            new.read(name) == old.read(name) for name in ("xl/drawings/drawing1.xml", "xl/charts/chart1.xml")
        )
    assert fills(copy) == MARKS | {"A4": "FFDDDDDD"}
    assert openpyxl.load_workbook(copy).worksheets[0]["C7"].font.b
    assert "1 figures that were not checked lose their own fill" in done.err
    assert notes(copy)["A1"] == "表題"
    assert notes(copy)["D18"].startswith("設計者のメモ\nkuicheck: Horizontal bearing stress should be 2.5")


def test_a_corrected_copy_loses_its_red_when_marked_again(tmp_path):
    _, copy = mark(write_sheets(tmp_path / "a.xlsx", PILE_HEAD))
    rewrite_parts(copy, (r"(D7\*D10\)</f><v>)[\d.]+", r"\g<1>2.5"))
    _, again = mark(copy, "again.xlsx")
    assert (fills(again), notes(again)) == (MARKS | {"D18": YELLOW}, {})
    assert openpyxl.load_workbook(again).sheetnames == ["計算", "kuicheck"]


def test_what_could_not_be_recomputed_has_no_colour(tmp_path):
    _, copy = mark(write_sheets(tmp_path / "a.xlsx", PILE_HEAD.replace("杭の埋込み長|ℓ", "かぶり|c")))
    assert fills(copy) == dict.fromkeys(("C16", "D16", "C17", "D17"), YELLOW)


def test_an_old_workbook_says_what_its_copy_loses(tmp_path):
    rows = [
        ["杭径", 600, "mm"],
        ["埋込み長", 100, "mm"],
        ["水平力", 150, "kN"],
        ["水平支圧応力度", 2.5, "N/mm2"],
    ]
    done, copy = mark(write_cells(tmp_path / "a.xls", rows))
    assert (fills(copy), "no formulas, formats or shapes" in done.err) == ({"B4": YELLOW}, True)


@pytest.mark.parametrize(("name", "kept"), [("marked.xlsx", False), ("marked.xlsm", True)])
def test_macros_stay_only_in_xlsm(tmp_path, name, kept):
    def decorate(book, _):
        book.add_vba_project(io.BytesIO(b"macros"), is_stream=True)

    done, copy = mark(write_sheets(tmp_path / "a.xlsm", PILE_HEAD, decorate=decorate), name)
    with zipfile.ZipFile(copy) as archive:
        assert (
            ("xl/vbaProject.bin" in archive.namelist())
            == kept
            == (b"macroEnabled" in archive.read("[Content_Types].xml"))
        )
    assert ("loses the macros" in done.err) != kept


@pytest.mark.parametrize(("name", "said"), [("a.xlsx", "already reads"), ("out.pdf", "is a workbook")])
def test_the_original_is_never_the_copy(tmp_path, name, said):
    original = write_sheets(tmp_path / "a.xlsx", PILE_HEAD)
    before = original.read_bytes()
    done = run("check", original, "--checklist", CHECKLIST, "--marked", tmp_path / name)
    assert (done.status, said in done.err, original.read_bytes()) == (2, True, before)


def test_a_sheet_is_signed_reported_and_verified_like_a_design(tmp_path):
    path = write_sheets(tmp_path / "a.xlsx", PILE_HEAD + "縁端|e|600|600|mm\n壁高|Hw|5|5|m")
    form = save(
        tmp_path / "f.map.toml", f'format = 1\nchecklist = "{CHECKLIST}"\n[names]\n"縁端" = "edge_distance"'
    )
    shared = save(
        tmp_path / "rest.toml",
        f'format = 1\nchecklist = "{CHECKLIST}"\n[inputs]\nconcrete_strength = "24 N/mm2"',
    )
    options = ("--map", form, "--shared", shared)
    assert run("sign", path, "joint_choice", "--by", "A", "--reason", "Rigid.", *options).status == 0
    done = run("check", path, *options, "--format", "json", "-o", tmp_path / "report.json")
    report = json.loads(done.out)
    checks = report["cases"][0]["checks"]
    assert (checks["joint_choice"]["verdict"], checks["horizontal_punching"]["verdict"]) == ("ok", "ok")
    assert [each["cell"] for each in report["sheet"]["figures"] if each["first"]] == ["計算!D18"]
    assert [each["key"] for each in report["sheet"]["lines"] if each["role"] == "unsettled"] == ["壁高"]
    verified = json.loads(run("verify", tmp_path / "report.json", "--format", "json").out)
    assert verified["outcome"] == "stands"
    assert not any("could not be compared" in notice["en"] for notice in verified["notices"])
    assert '"壁高" = "?"' in run("check", path, *options).out
    assert run("impact", "hkd-road", "hkd-road", path, *options).status == 0
