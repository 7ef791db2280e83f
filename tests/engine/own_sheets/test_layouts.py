"""The same pile head, laid out as different offices would. Each sheet gives σch as 1.333 where the earthquake makes it 2.5."""

import pytest

import kuicheck
from kuicheck.engine.tabular.table import CaseTable
from support.own_sheets import PILE_HEAD, checked, inputs, states, unsettled, write_sheets
from support.tables import PILE_HEADS, save, save_workbook, write_cells

EARTHQUAKE = {"pile_diameter": 600, "push_force": 1300, "horizontal_force": 150, "head_embedment": 100}
NORMAL = EARTHQUAKE | {"push_force": 900, "horizontal_force": 80}

ONE_CASE = {
    "down the page": """
項目|記号|値|単位
杭径|D|600|mm
押込み力|P|1300|kN
水平力|H|150|kN
埋め込み長さ|L|100|mm
垂直支圧応力度|σcv|4.598|N/mm2
水平支圧応力度|σch|1.333|N/mm2""",
    "numbers, units first and remarks": """
|No.|名　称|単位|記号|数値|備考
|1|杭　径|m|D|0.6|設計図 3
|2|押込力|tf|PN|132.5631|12
|3|水平力|(kN)|Ｈ|１５０
|4|埋込長|㎝|l|10
|5|垂直支圧応力度|N/㎟|σcv|4.60
|6|水平支圧応力度|MPa|σch|1.33""",
    "an equals cell": """
杭頭の照査
(1) 条件
|杭径|D|＝|600|mm
|押込み力|PNmax|＝|1300|kN
|水平力|H|＝|150|kN
|埋込み長|ℓ|＝|100|mm
(2) 応力度
|垂直支圧応力度|σcv|＝|4.598|N/mm2|OK
|水平支圧応力度|σch|＝|1.333|N/mm2|OK""",
    "an equals cell under headings": """
項目|記号||値|単位
杭径|D|＝|600|mm
押込み力|PNmax|＝|1300|kN
水平力|H|＝|150|kN
埋込み長|ℓ|＝|100|mm
垂直支圧応力度|σcv|＝|4.598|N/mm2
水平支圧応力度|σch|＝|1.333|N/mm2""",
    "symbols alone, side by side": """
D|=|600|mm|ℓ|=|100|mm
PNmax|=|1300|kN||H =|150|kN
σcv|=|4.598|N/mm2|σch|=|1.333|N/mm2""",
    "headed blocks side by side": """
形状|||||荷重
項目|記号|値|単位||項目|記号|値|単位
杭径|D|600|mm||押込み力|P|1300|kN
埋込み長|l|100|mm||水平力|H|150|kN

項目|記号|値|単位|項目|記号|値|単位
垂直支圧応力度|σcv|4.598|N/mm2|水平支圧応力度|σch|1.333|N/mm2""",
    "blocks that start on different rows": """
項目|値|単位
杭径|600|mm||項目|記号|計算値|単位
埋込み長|100|mm||垂直支圧応力度|σcv|4.598|N/mm2
押込み力|1300|kN||水平支圧応力度|σch|1.333|N/mm2
水平力|150|kN""",
    "units and symbols within the labels": """
杭径 D (mm)|600||押込み力 PNmax [kN]|1300
埋込み長(mm)|100||水平力（kN）|150
垂直支圧応力度σcv (N/mm2)|4.598
水平支圧応力度|1.333 N/mm2""",
    "sentences": """
杭径 D = 600 mm、埋込み長 ℓ = 100 mm
押込み力：1,300 kN
水平力 H＝150kN
σcv = P/(πD²/4) = 4.598 N/mm2 → OK
σch = H/(D・ℓ) = 1.333 N/mm2""",
    "the working written out": """
杭径|D|=|0.6|m|=|600|mm
押込み力|P|=|1300|kN
水平力|H|=|150|kN
埋込み長|l|=|100|mm
(1) 垂直支圧応力度
|σcv|=|P/(πD²/4)
||=|1300000|/|282743
||=|4.598|N/mm2
(2) 水平支圧応力度
|σch|=|H/(D・l)|=|80000|/|60000|=|1.333|N/mm2""",
    "English": """
Item|Symbol|Value|Unit
Outer diameter of the pile|D|600|mm
push_force||1300|kN
Horizontal force|H|150|kN
Embedment|l|100|mm
Vertical bearing stress||4.598|N/mm2
Horizontal bearing stress||1.333|N/mm2""",
}
RESULTS = """
垂直支圧応力度|σcv|3.183|4.598|N/mm2
水平支圧応力度|σch|1.333|1.333|N/mm2"""
SHAPE = """
杭径|D|600|mm
埋込み長|l|100|mm
"""
TWO_CASES = {
    "no headings but the cases": SHAPE
    + """
||常時|地震時
押込み力|P|900|1300|kN
水平力|H|80|150|kN"""
    + RESULTS,
    "two rows of headings": """
項目|記号|荷重ケース||単位
||常時|地震時
杭径|D|600|同左|mm
埋込み長|l|100|〃|〃
押込み力|P|900|1300|kN
水平力|H|80|150|〃"""
    + RESULTS,
    "a column for what is common": """
項目|記号|共通|常時|地震時|単位
杭径|D|600|||mm
埋込み長|l|100|||mm
押込み力|P||900|1300|kN
水平力|H||80|150|kN
垂直支圧応力度|σcv||3.183|4.598|N/mm2
水平支圧応力度|σch||1.333|1.333|N/mm2""",
    "cases in the labels": SHAPE
    + """押込み力（常時）|P|900|kN
押込み力（地震時）|P|1300|kN
常時水平力|H|80|kN
地震時の水平力|H|150|kN
垂直支圧応力度|常時|3.183|N/mm2
垂直支圧応力度|地震時|4.598|N/mm2
水平支圧応力度 常時|σch|1.333|N/mm2
水平支圧応力度 地震時|σch|1.333|N/mm2""",
    "a section for each case": """
1. 常時
(1) 荷重
押込み力|P|=|900|kN
水平力|H|=|80|kN
(2) 応力度
※地震時は次節による
σcv|=|3.183|N/mm2
σch|=|1.333|N/mm2
2. 地震時の照査
押込み力|P|=|1300|kN
水平力|H|=|150|kN
σcv|=|4.598|N/mm2
σch|=|1.333|N/mm2
3. 形状"""
    + SHAPE,
    "a block for each case, side by side": SHAPE
    + """
常時|||||地震時
押込み力|P|900|kN||押込み力|P|1300|kN
水平力|H|80|kN||水平力|H|150|kN
垂直支圧応力度|σcv|3.183|N/mm2||垂直支圧応力度|σcv|4.598|N/mm2
水平支圧応力度|σch|1.333|N/mm2||水平支圧応力度|σch|1.333|N/mm2""",
    "blocks of cases side by side": SHAPE
    + """
荷重|記号|常時|地震時|単位||応力度|記号|常時|地震時|単位
押込み力|P|900|1300|kN||垂直支圧応力度|σcv|3.183|4.598|N/mm2
水平力|H|80|150|kN||水平支圧応力度|σch|1.333|1.333|N/mm2""",
    "the cases as rows of a small table": SHAPE
    + """
荷重ケース|PNmax|H
|(kN)|(kN)
常時|900|80
地震時|1300|150

項目|記号|常時|地震時|単位"""
    + RESULTS,
}


def rounded(given):
    return {name: round(value, 1) for name, value in given.items()}


def wrong_ones(check):
    return [(f.taken.variable.name, *f.results) for f in check.findings if f.state != "agrees"]


@pytest.mark.parametrize("layout", ONE_CASE)
def test_one_design_is_read_in_any_layout(tmp_path, layout):
    check = checked(write_sheets(tmp_path / "a.xlsx", ONE_CASE[layout]))
    assert unsettled(check) == []
    assert rounded(inputs(check)["1"]) == EARTHQUAKE
    assert (len(check.findings), wrong_ones(check)) == (2, [("horizontal_bearing_stress", "1")])


@pytest.mark.parametrize("layout", TWO_CASES)
def test_load_cases_are_read_in_any_layout(tmp_path, layout):
    check = checked(write_sheets(tmp_path / "a.xlsx", TWO_CASES[layout]))
    assert unsettled(check) == []
    assert inputs(check) == {"常時": NORMAL, "地震時": EARTHQUAKE}
    assert (len(check.findings), wrong_ones(check)) == (4, [("horizontal_bearing_stress", "地震時")])


def test_the_accepted_sheet_gives_its_one_slip(tmp_path):
    check = checked(write_sheets(tmp_path / "a.xlsx", PILE_HEAD))
    assert states(check) == dict.fromkeys(("C16", "D16", "C17", "D17", "C18"), "agrees") | {"D18": "differs"}
    slip = check.audit.case("地震時").reported["horizontal_bearing_stress"]
    assert (slip.step.reading.number, slip.figure.entry.place.cell) == (2.5, "計算!D18")
    assert inputs(check)["地震時"]["pile_type"] == "steel_pipe"
    assert [case.inputs["load_state"].reading.value for case in check.audit.cases] == ["normal", "level1"]


def test_squared_paper_with_merged_cells(tmp_path):
    text = """
項目||記号|橋軸方向||||直角方向||単位
|||常時||地震時||地震時
杭径||D|600||||||mm
埋込み長||l|100||||||mm
押込み力||P|900||1300||1100||kN
水平力||H|80||150||120||kN
水平支圧応力度||σch|1.333||2.5||2.5||N/mm2"""
    merged = ["A1:B2", "C1:C2", "D1:G1", "H1:I1", "J1:J2", "D3:I3", "D4:I4"]
    merged += [f"{a}{line}:{b}{line}" for line in (2, 5, 6, 7) for a, b in ("DE", "FG", "HI")]
    check = checked(write_sheets(tmp_path / "a.xlsx", text, merged=merged))
    across = EARTHQUAKE | {"push_force": 1100, "horizontal_force": 120}
    assert inputs(check) == {
        "橋軸方向 常時": NORMAL,
        "橋軸方向 地震時": EARTHQUAKE,
        "直角方向 地震時": across,
    }
    assert states(check) == {"D7": "agrees", "F7": "agrees", "H7": "differs"}


def test_columns_with_any_names_are_cases(tmp_path):
    text = "|P1|P2\n杭径 (mm)|600|800\n水平力 (kN)|80|150\n埋込み長 (mm)|100|100"
    given = inputs(checked(write_sheets(tmp_path / "a.xlsx", text)))
    assert {case: own["pile_diameter"] for case, own in given.items()} == {"P1": 600, "P2": 800}


def test_sheets_of_one_workbook_make_one_design(tmp_path):
    forces = "押込み力|P|{}|kN\n水平力|H|{}|kN"
    path = write_sheets(
        tmp_path / "a.xlsx", 条件=SHAPE, 常時=forces.format(900, 80), 地震時=forces.format(1300, 150)
    )
    assert inputs(checked(path)) == {"常時": NORMAL, "地震時": EARTHQUAKE}
    assert list(inputs(checked(path, title="条件"))["1"]) == ["pile_diameter", "head_embedment"]


@pytest.mark.parametrize(
    "row", ["垂直支圧応力度|σcv|4.598|7.2|N/mm2|OK", "垂直支圧応力度|σcv|=|4.598|≦|7.2|N/mm2|OK"]
)
def test_a_limit_beside_a_result_is_the_allowable(tmp_path, row):
    text = f"{SHAPE}押込み力|P|1300|kN\n項目|記号|計算値|許容値|単位|判定\n{row}"
    check = checked(write_sheets(tmp_path / "a.xlsx", text))
    assert inputs(check)["1"]["allowable_bearing_stress"] == 7.2
    restated = checked(write_sheets(tmp_path / "b.xlsx", f"許容支圧応力度|σca|6.3|N/mm2{text}"))
    assert inputs(restated)["1"]["allowable_bearing_stress"] == 6.3
    assert wrong_ones(restated) == [("allowable_bearing_stress", "1")]


def test_a_table_of_layers_within_the_sheet(tmp_path):
    text = """
杭径|D|400|mm
板厚|t|9|mm
根入れ長|L|12|m
水平力|H|50|kN

層No.|層厚|土質|N値|変形係数
|(m)|||(kN/m2)
1|3|シルト|4|11200
2|4|〃|8|24000
3|6|砂礫|40|112000
合計|13"""
    check = checked(write_sheets(tmp_path / "a.xlsx", text), "hkd-road/pile")
    given = inputs(check)["1"]
    assert [given[f"layers.soil[{row}]"] for row in (1, 2, 3)] == ["clay", "clay", "gravel"]
    assert [given[f"layers.thickness[{row}]"] for row in (1, 2, 3)] == [3, 4, 6]
    # E0 = 2800 N.
    assert states(check) == {"E8": "agrees", "E9": "differs", "E10": "agrees"}


@pytest.mark.parametrize("suffix", [".xls", ".xlsx"])
def test_a_unit_may_be_in_the_number_format(tmp_path, suffix):
    rows = [
        ["杭径", (0.6, '0.0" m"')],
        ["押込み力", (1300, '0"kN"')],
        [(150, '"H = "0" kN"')],
        ["埋込み長", 100, "mm"],
    ]
    assert inputs(checked(write_cells(tmp_path / f"a{suffix}", rows)))["1"] == EARTHQUAKE


def test_a_sheet_saved_as_text_is_read_too(tmp_path):
    path = save(tmp_path / "a.csv", ONE_CASE["down the page"].strip().replace("|", ","), "cp932")
    assert inputs(checked(path))["1"] == EARTHQUAKE


def test_a_table_of_cases_stays_one(tmp_path):
    assert isinstance(
        checked(save(tmp_path / "a.csv", "杭径,600,mm\n水平力,80,kN\n" + PILE_HEADS)), CaseTable
    )
    notes = ONE_CASE["down the page"].strip().replace("|", ",")
    assert isinstance(checked(save_workbook(tmp_path / "a.xlsx", cases=PILE_HEADS, notes=notes)), CaseTable)


def test_a_table_can_be_read_as_a_sheet(tmp_path):
    given = inputs(checked(save(tmp_path / "a.csv", PILE_HEADS), layout="sheet"))
    assert {case: own["pile_diameter"] for case, own in given.items()} == {
        "P1": 600,
        "P2": 800,
        "P3": 1200,
        "P4": 1500,
        "P5": 600,
    }


def test_decimal_commas_are_read_or_refused(tmp_path):
    path = save(tmp_path / "a.csv", "杭径;0,6;m\n埋込み長;100;mm\n押込み力;1,300;MN\n水平力;150;kN\n")
    assert inputs(checked(path))["1"] == EARTHQUAKE
    with pytest.raises(kuicheck.KuicheckError, match=r"could be 1\.300 or 1300"):
        checked(save(path, "杭径;600;mm\n押込み力;1,300;kN\n"))


def test_a_program_can_check_a_sheet(tmp_path):
    audit = kuicheck.check(write_sheets(tmp_path / "a.xlsx", PILE_HEAD), checklist="hkd-road/pile-head")
    assert [figure["agrees"] for figure in audit.to_dict()["cases"][1]["reported"].values()].count(False) == 1
