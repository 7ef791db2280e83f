import io
import json
import re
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


def part(path, name):
    with zipfile.ZipFile(path) as archive:
        return archive.read(name).decode()


def test_a_note_goes_before_the_readings_of_the_designers_own(tmp_path):
    def decorate(_, sheet):
        sheet.write_comment("D18", "メモ")
        sheet.add_table("H20:I22")

    original = write_sheets(tmp_path / "a.xlsx", PILE_HEAD, decorate=decorate)
    rewrite_parts(original, ("</text>", '<phoneticPr fontId="0"/></text>'))
    copy = mark(original)[1]
    assert re.search(r"kuicheck: [^<]*</t></r><phoneticPr", part(copy, "xl/comments1.xml"))


def test_no_two_sheets_number_their_notes_alike(tmp_path):
    wrong = "水平支圧応力度|9|N/mm2"
    given = f"杭種|鋼管杭\n杭径|600|mm\n埋込み長|100|mm\n水平力|80|kN\n{wrong}"
    path = write_sheets(
        tmp_path / "a.xlsx", a=given, b=wrong, decorate=lambda _, sheet: sheet.add_table("H20:I22")
    )
    copy = mark(path)[1]
    drawings = [part(copy, f"xl/drawings/vmlDrawing{number}.vml") for number in (1, 2)]
    blocks = [int(re.search(r'data="(\d+)"', drawing)[1]) for drawing in drawings]
    assert blocks[0] != blocks[1]
    assert [int(re.search(r"_x0000_s(\d+)", drawing)[1]) // 1024 for drawing in drawings] == blocks
    assert re.search("<legacyDrawing [^>]*><tableParts", part(copy, "xl/worksheets/sheet1.xml"))


def test_a_strict_workbook_stays_strict(tmp_path):
    original = write_sheets(tmp_path / "a.xlsx", PILE_HEAD)
    usual, strict = "http://schemas.openxmlformats.org/", "http://purl.oclc.org/ooxml/"
    rewrite_parts(
        original,
        (f"{usual}spreadsheetml/2006/main", f"{strict}spreadsheetml/main"),
        (f"{usual}officeDocument/2006/relationships", f"{strict}officeDocument/relationships"),
    )
    copy = mark(original)[1]
    links = part(copy, "xl/worksheets/_rels/sheet1.xml.rels")
    assert f"{strict}officeDocument/relationships/comments" in links
    assert f"{usual}officeDocument/2006/relationships/vmlDrawing" in links
    assert usual not in part(copy, "xl/comments1.xml")


def test_it_says_where_excel_would_not_show_a_mark(tmp_path):
    def decorate(book, sheet):
        green = {
            "type": "cell",
            "criteria": "<",
            "value": 7,
            "format": book.add_format({"bg_color": "green"}),
        }
        sheet.conditional_format("C16:D18", green)
        sheet.write_comment("D18", "[Threaded comment]")

    original = write_sheets(tmp_path / "a.xlsx", PILE_HEAD, decorate=decorate)
    kind = "http://schemas.microsoft.com/office/2017/10/relationships/threadedComment"
    rewrite_parts(
        original, (r'(comments1.xml"/>)(</Rel)', rf'\1<Relationship Id="t" Type="{kind}" Target="t.xml"/>\2')
    )
    with zipfile.ZipFile(original, "a") as archive:
        archive.writestr(
            "xl/worksheets/t.xml", '<ThreadedComments><threadedComment ref="D18"/></ThreadedComments>'
        )
    done, copy = mark(original)
    assert "計算!D18 has a thread" in done.err
    assert "may hide the red of 計算!D18" in done.err
    assert notes(copy) == {"D18": "[Threaded comment]"}
