"""A workbook's cells are read as Excel shows them, in xlsx and xls alike, or are refused by name."""

import math
import zipfile

import pytest
import xlsxwriter
import xlwt

from kuicheck.parser.errors import KuicheckError
from kuicheck.parser.files import limits
from kuicheck.parser.files.pack_files import PackFile
from kuicheck.parser.motions.motion_files import read_motion
from kuicheck.parser.sheets.grids import read_grid
from kuicheck.parser.sheets.opening import open_sheets
from kuicheck.parser.sheets.sheet import Cell, TableFile
from kuicheck.parser.sheets.spoilt import UNCALCULATED
from support import case_json, run, write_pack
from support.tables import audited, rewrite_parts, save, write_cells

RULES = """
    input load P [kN] "Load" ja "荷重"
    input extra Q [kN] default 0 kN "Extra" ja "追加荷重"
    input cap R [kN] > 0 "Capacity" ja "許容値"
    check bearing: P + Q <= R "Bearing" ja "支持力"
"""
HEADER = ["id", "load [kN]", "extra [kN]", "cap [kN]"]
CALCULATED = (' fullCalcOnLoad="1"', "")
BOTH = pytest.mark.parametrize("name", ["book.xlsx", "book.xls"])


@pytest.fixture(scope="module")
def pack(tmp_path_factory):
    return ["--checklist", "demo/main", "--rules", write_pack(tmp_path_factory.mktemp("pack"), RULES)]


def sheet_of(path):
    return open_sheets(TableFile(str(path)))[0]


SHOWN = [
    (150, '0" tf"', "150 tf"),
    (150, r"#,##0\ \t\f", "150 tf"),
    (150.25, 'General"(kN/m²)"', "150.25 kN/m^2"),
    (-1.5, '0.00" kN";"▲"0.00', "-1.50 kN"),
    (150000, '#,##0," kN"', "150 kN"),
    (2500, '[>=1000]0.0," MN";0" kN"', "2.5 MN"),
    (250, '[>=1000]0.0," MN";0" kN"', "250 kN"),
    (50, '0"以上"', "50 以上"),
    (600, '"φ"0', "600"),
    (7, '000"番"', "007"),
    (0.35, "0.0%", "35.0%"),
    (35, '0"%"', "35%"),
    (1234.5, "0.00E+00", "1234.5"),
    (1234.5, r"#,##0_);[Red]\(#,##0\)", "1234.5"),
    (-3, r'0" m"_);\(0" m"\)', "-3 m"),
    (0.125, "# ?/8", "0.125"),
    (0, '0.0;-0.0;"-"', "0.0"),
    ("12", '@" cm"', "12 cm"),
    (46024, 'm"月"d"日"', "2026-01-02"),
    (46024, r"[$-411]ge\.m\.d", "2026-01-02"),
    (46024, "aaa", "2026-01-02"),
    (62 / 1440, "[h]:mm", "01:02:00"),
    (True, "General", "true"),
]


@BOTH
def test_number_formats(tmp_path, name):
    path = write_cells(tmp_path / name, [[(value, code)] for value, code, _ in SHOWN])
    assert [row[0] for row in sheet_of(path).rows()] == [text for *_, text in SHOWN]


def test_japanese_dates_have_only_a_number(tmp_path):
    ids = [*range(27, 37), *range(50, 59)]
    path = write_cells(tmp_path / "book.xlsx", [[(46024, id) for id in ids]])
    assert sheet_of(path).head == [["2026-01-02"] * len(ids)]


@BOTH
def test_a_cell_has_its_value_address_and_unit(tmp_path, name):
    cells = list(sheet_of(write_cells(tmp_path / name, [[], ["D", None, (600, '"φ"0" mm"')]])).cells())
    assert cells == [Cell(2, 0, "D"), Cell(2, 2, "600 mm", 600.0, "mm", "φ")]
    assert cells[1].address == "C2"


@BOTH
def test_what_a_cell_shows_decides_its_row(tmp_path, pack, name):
    rows = [
        ["unit", (150, '0" tf"'), 0, 1000],
        ["odd unit", (150, '0" ton"'), 0, 1000],
        ["date", 500, 0, (46024, 'm"月"d"日"')],
        ["formula", 500, "=400+500", 1000],
        ["=1+1", 500, 0, 1000],
        ["plain", 500, 0, 1000],
    ]
    _, results = audited(write_cells(tmp_path / name, [HEADER, *rows]), *pack)
    assert [row["bearing"] for row in results] == ["ng", *["invalid"] * 4, "ok"]
    assert float(results[0]["max_ratio"]) == pytest.approx(0.150 * 9.80665)
    assert "D4): `2026-01-02` is a date" in results[2]["reasons"]
    assert "C5): The formula was saved without being calculated" in results[3]["reasons"]


@pytest.mark.parametrize(
    "cell",
    [
        '<c r="A1" t="str"><f>1+1</f></c>',
        '<c t="n" r="A1">\n <f>1+1</f>\n <v> </v>\n</c>',
        "<c><f t='shared' si='0'/><v/></c>",
        '<x:c xmlns:x="x" r="A1"><x:f>1+1</x:f></x:c>',
    ],
)
def test_a_formula_with_no_result_however_it_is_spelt(tmp_path, cell):
    path = rewrite_parts(write_cells(tmp_path / "book.xlsx", [[1]]), ("<c .*</c>", cell), CALCULATED)
    assert sheet_of(path).head == [[UNCALCULATED]]


def test_results_of_zero_and_nothing_count_only_in_a_calculated_book(tmp_path, pack):
    with xlsxwriter.Workbook(path := tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        for line, result in enumerate((0, "", 900), start=1):
            sheet.write_row(line, 0, [f"P{line}", 500, None, 1000])
            sheet.write_formula(line, 2, "=X1", None, result)
    rewrite_parts(path, ('<c r="C3"[^>]*>', '<c r="C3" t="str">'))
    done, rows = audited(path, *pack)
    assert [row["bearing"] for row in rows] == ["invalid", "invalid", "ng"]
    assert "C4): The workbook says that its formulas are still to be calculated" in done.out
    done, rows = audited(rewrite_parts(path, CALCULATED), *pack)
    assert ([row["bearing"] for row in rows], "Warnings" in done.out) == (["ok", "ok", "ng"], False)


def test_every_cell_of_an_uncalculated_array_is_so(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "book.xlsx") as book:
        book.add_worksheet().write_array_formula("A1:A3", "{=B1:B3*2}")
    assert sheet_of(path).head == [[UNCALCULATED]] * 3


def test_a_packs_table_is_read_the_same_way(tmp_path):
    path = write_cells(tmp_path / "book.xlsx", [["soil", "load [kN]"], ["sand", "=3000*1.5"]])
    with pytest.raises(KuicheckError, match=r"(?s)without being calculated.*B2"):
        read_grid(PackFile("loads.xlsx", path.read_bytes()))


def test_escapes_furigana_and_superscripts(tmp_path):
    path = write_cells(tmp_path / "book.xlsx", [["a", "b", "c", "d"]])
    raised = '<r><t>2×10</t></r><r><rPr><vertAlign val="superscript"/></rPr><t>5</t></r><r><t>0</t></r>'
    rewrite_parts(
        path,
        ("<t>a</t>", "<t>extra_x000D_\n[kN]</t>"),
        ("<t>b</t>", "<t>_x005F_x000D_</t>"),
        ("<t>c</t>", '<t>杭径</t><rPh sb="0" eb="2"><t>クイケイ</t></rPh>'),
        ("<t>d</t>", raised),
    )
    assert sheet_of(path).head == [["extra\n[kN]", "_x000D_", "杭径", "2×10⁵0"]]


def test_merged_cells_and_superscripts_of_xls(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("杭")
    sheet.write_merge(0, 1, 0, 1, "荷重")
    sheet.write_rich_text(1, 2, ["10", ("3", xlwt.easyfont("escapement superscript")), " kN"])
    book.save(path := tmp_path / "book.xls")
    assert sheet_of(path).head == [["荷重", "荷重"], ["荷重", "荷重", "10³ kN"]]


def test_a_strict_workbook(tmp_path):
    path = rewrite_parts(
        write_cells(tmp_path / "book.xlsx", [["杭", 1.5, 2]]),
        ("schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006", r"purl.oclc.org/ooxml/\1"),
        ('<c r="C1".*?</c>', '<c r="C1" t="d"><v>2026-01-02T00:00:00.000</v></c>'),
    )
    assert sheet_of(path).head == [["杭", "1.5", "2026-01-02"]]


def test_formatting_and_merging_to_the_edge_add_no_cells(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "book.xlsx") as book:
        sheet, boxed = book.add_worksheet(), book.add_format({"border": 1})
        sheet.merge_range(0, 0, 0, 16383, "title", boxed)
        sheet.write_row(1, 0, [1, 2, *[None] * 16382], boxed)
        sheet.write_blank(1048575, 0, None, boxed)
    assert list(sheet_of(path).rows()) == [["title", "title"], ["1", "2"]]


@pytest.mark.parametrize("limit", ["WORKBOOK_BYTES", "WORKBOOK_TEXT_BYTES"])
def test_a_workbook_that_unpacks_too_far(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1 << 20)
    path = rewrite_parts(write_cells(tmp_path / "book.xlsx", [["a"]]), ("</sst>", " " * (2 << 20) + "</sst>"))
    with pytest.raises(KuicheckError, match="unpacks to 2 MiB, past the limit of 1 MiB"):
        sheet_of(path)


@BOTH
def test_a_workbook_cut_short(tmp_path, pack, name):
    path = write_cells(tmp_path / name, [HEADER])
    path.write_bytes(path.read_bytes()[:1500])
    assert "cannot be read" in run("check", path, *pack).err


def test_other_files_under_a_workbooks_name(tmp_path, pack):
    assert "only named .xls" in run("check", save(tmp_path / "a.xls", "<html><table>"), *pack).err
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w") as archive:
        archive.writestr("content.xml", "<a/>")
    assert "not xlsx or xls" in run("check", tmp_path / "a.xlsx", *pack).err


@pytest.mark.parametrize("encoding", ["utf-8", "cp932", "utf-16"])
def test_a_nul_names_its_cell(tmp_path, pack, encoding):
    text = ",".join(HEADER) + "\n杭1,5\x0000,0,1000\n杭\x002,500,0,1000\n杭3,500,0,1000\n"
    _, rows = audited(save(tmp_path / "piles.csv", text, encoding), *pack)
    assert [row["bearing"] for row in rows] == ["invalid", "invalid", "ok"]
    assert "(B2): `5␀00` holds a NUL" in rows[0]["reasons"]
    assert "(A3)" in rows[1]["reasons"]
    done = run("check", save(tmp_path / "piles.csv", text.replace("extra", "ex\0tra"), encoding), *pack)
    assert (done.status, "NUL" in done.err, "(C1)" in done.err) == (2, True, True)


def test_a_nul_in_a_packs_table_or_a_design(tmp_path):
    with pytest.raises(KuicheckError, match=r"(?s)NUL.*B2"):
        read_grid(PackFile("loads.csv", b"soil,load [kN]\nsand,4\x000\n"))
    done = run("check", save(tmp_path / "design.toml", 'checklist = "a/b"\ntitle = "\0"\n'))
    assert "design.toml:2:10" in done.err


def motion_of(path):
    return read_motion(path.read_bytes(), path.name, None, None, None)


@BOTH
def test_a_motions_units_in_its_formats(tmp_path, name):
    samples = [[(10 * step, '0" ms"'), (100 * math.sin(step), '0.0" gal"')] for step in range(200)]
    motion = motion_of(write_cells(tmp_path / name, [["time", "NS [m/s2]"], *samples]))
    assert (motion.step, list(motion.acceleration)) == (
        0.01,
        pytest.approx([math.sin(n) for n in range(200)]),
    )
    samples[50][1] = (1, '0" g"')
    with pytest.raises(KuicheckError, match=r"(?s)unit `g`.*B51"):
        motion_of(write_cells(tmp_path / name, samples))


def test_a_motions_uncalculated_column_is_no_remark(tmp_path):
    samples = [[step / 100, math.sin(step), f"=B{step + 2}*2"] for step in range(200)]
    with pytest.raises(KuicheckError, match=r"(?s)without being calculated.*C2"):
        motion_of(write_cells(tmp_path / "book.xlsx", [["time", "raw [gal]", "scaled [gal]"], *samples]))


@pytest.mark.parametrize("header", ["DEPTH [m],LOAD [tf]", "depth,load\n[m],(tf)", "depth [m],load\n,tf"])
def test_a_packs_header_in_capitals_or_two_rows(tmp_path, header):
    rules = """
        table limits "Limits"
          by depth
          column load "Load"
        input depth d [m] "Depth"
        check strong: 9.80665 kN <= limits[d].load "Strong"
    """
    folder = write_pack(tmp_path, rules, limits=f"{header}\n1,2\n2,4\n")
    assert case_json(folder, {"depth": "2 m"})["checks"]["strong"]["ratio"] == pytest.approx(0.25)
