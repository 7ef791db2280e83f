"""What offices put in their sheets besides a label, a figure and a unit. Each sheet is the least that shows one habit."""

import pytest

from kuicheck.engine.own_sheets.checking import SheetCheck
from kuicheck.engine.tabular.table import CaseTable
from support.own_sheets import checked, inputs, states, write_sheets
from support.tables import audited, save

HEAD, PILE, SPREAD, AXIAL = (
    "hkd-road/pile-head",
    "hkd-road/accessory-pile",
    "hkd-road/spread-foundation",
    "aij-pile/axial-capacity",
)
SHAPE = "杭種|鋼管杭\n杭径|600|mm\n埋込み長|100|mm\n"
PUSH, BEARING, ALLOWABLE = "push_force", "vertical_bearing_stress", "allowable_bearing_stress"
LOADS = "区分|鉛直力(kN)|水平力(kN)\n自重|1000|0\n土圧|2000|950\n"


def read(tmp_path, checklist, text, **options):
    return checked(write_sheets(tmp_path / "a.xlsx", text, **options), checklist, layout="sheet")


def names(check):
    return {
        value.cell.address: match.variable.name
        for match in check.matches
        if match.variable and not match.question
        for value in match.line.values
    }


@pytest.mark.parametrize(
    ("checklist", "text", "expected"),
    [
        (HEAD, "業務名|国道|作成日|2026/4/1\n図面番号|12|頁|3|/|8\n押込み力|900|kN", {"B3": PUSH}),
        (HEAD, "・押込み力 ……|900|kN\nよって|σcv|=|3.18|N/mm2", {"B1": PUSH, "D2": BEARING}),
        (HEAD, "|σ|cv|=|3.18|N/mm|2", {"E1": BEARING}),
        (HEAD, "押込み力 900kN", {"A1": PUSH}),
        (HEAD, "押込み力|P|=|900|kN|（|常時|）", {"D1": PUSH}),
        (HEAD, "押込み力|常時|900|kN|地震時|1300|kN", {"C1": PUSH, "F1": PUSH}),
        (HEAD, "押抜きせん断応力度（水平）|0.1|N/mm2", {"B1": "horizontal_punching_stress"}),
        (HEAD, "σc|=|5|N/mm2|≦|σca|=|8|N/mm2", {"C1": "virtual_concrete_stress", "H1": "allowable_concrete_stress"}),
        (HEAD, "σcv|=|3.18|N/mm2|<|0.3σck|=|7.2|N/mm2", {"C1": BEARING, "H1": ALLOWABLE}),
        (HEAD, "項目|応力度|許容値\n|N/mm2|N/mm2\n垂直支圧応力度|3.18|7.2", {"B3": BEARING, "C3": ALLOWABLE}),
        (HEAD, "項目|値|単位\n垂直支圧応力度|3.18|N/mm2\n許容値|7.2|N/mm2", {"B2": BEARING, "B3": ALLOWABLE}),
        (HEAD, "|垂直支圧応力度(N/mm2)||押込み力\n|計算値|許容値|(kN)\n常時|3.18|7.2|900", {"B3": BEARING, "C3": ALLOWABLE, "D3": PUSH}),
        (HEAD, "ずれ止め\n厚さ|t|9|mm", {"C2": "shear_stud_thickness"}),
        (PILE, "項目|記号|単位|値\n特性値|β|1/m|0.5", {"D2": "beta"}),
        (PILE, "最大曲げモーメント|Mm|88|kN・m", {"C1": "max_moment"}),
        (PILE, "外径|板厚\nD(mm)|t(mm)\n400|6", {"A3": "pile_diameter", "B3": "wall_thickness"}),
        (PILE, "回数|BH(m)|kH(kN/m3)\n1|0.894|20570\n2|0.856|21259", {"B3": "loading_width", "C3": "subgrade_modulus"}),
        (SPREAD, "摩擦係数|μ|0.5", {"C1": "design_friction_coefficient"}),
        (SPREAD, LOADS + "合計|3000|950", {"B4": "vertical_load", "C4": "horizontal_load"}),
        (SPREAD, "地震時の安定計算\n許容支持力度|qa|450|kN/m2", {"C2": "seismic_allowable_pressure"}),
        (SPREAD, "荷重状態|地震時\n許容支持力度|qa|450|kN/m2", {"B1": "load_state", "C2": "seismic_allowable_pressure"}),
        (AXIAL, "No|土質|層厚(m)\n1|細砂|6\n|Σ|6", {"B2": "layers.soil", "C2": "layers.thickness"}),
        ("rail-pile/anchorage", "フック|なし", {"B1": "hooked"}),
    ],
)  # fmt: skip
def test_it_is_read_with_no_question(tmp_path, checklist, text, expected):
    check = read(tmp_path, checklist, text)
    assert (names(check), check.unsettled) == (expected, [])


@pytest.mark.parametrize(
    ("checklist", "text"),
    [
        (HEAD, "垂直支圧応力度|3.18|7.2|N/mm2"),
        (HEAD, "引抜き力|Pt|▲150|kN"),
        (HEAD, "水平力|H|80（150）|kN"),
        (HEAD, "水平力|H|別紙参照|kN"),
        (HEAD, "水平力|H|=|400|/|5|kN"),
        (HEAD, "フーチング|厚さ|h|1200|mm"),
        (HEAD, "杭間隔|L0|1500|mm"),
        (HEAD, "水平力|ΣH|800|kN"),
        (HEAD, "カットオフ|なし"),
        (PILE, "1. 支柱の照査\n断面係数|Z|472|cm3"),
        (PILE, "使用材料|ヤング係数(N/mm2)|板厚(mm)\n支柱|200000|4.5\n杭|200000|6"),
        (PILE, "（参考）\n断面係数|Z|472|cm3"),
        (PILE, "断面二次モーメント|腐食前|14417|cm4"),
        (PILE, "変形係数|αE0|28000|kN/m2"),
        (PILE, "地震時\n係数|α|2"),
        (SPREAD, "転倒モーメント|M0|1800|kN・m"),
        (SPREAD, "水平力（土圧）|H|900|kN"),
        (SPREAD, "転倒に対する検討\n安全率|Fs|3"),
        (SPREAD, "支持力\n安全率|Fs|2.5"),
        (SPREAD, LOADS + "|3000|950"),
        ("hkd-road/spread-footing", "許容支持力度（地震時）|900|kN/m2"),
        (AXIAL, "|極限|長期|短期|単位\n極限先端支持力|6786|2262|4524|kN"),
    ],
)
def test_what_could_be_something_else_is_asked_about(tmp_path, checklist, text):
    check = read(tmp_path, checklist, text)
    assert names(check) == {}
    assert check.unsettled


@pytest.mark.parametrize("figure", ["2.0×10^5", "2|×10^5", "2|×10|5"])
def test_a_power_of_ten_counts(tmp_path, figure):
    assert inputs(read(tmp_path, PILE, f"ヤング係数|E|{figure}|N/mm2"))["1"]["youngs_modulus"] == 200000


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("（常時）", "（常時＋温度）"),
        ("a) 死荷重時", "b) 地震時"),
        ("橋軸方向", "橋軸直角方向"),
        ("A1橋台", "A2橋台"),
    ],
)
def test_each_heading_has_its_own_figures(tmp_path, first, second):
    # 900 kN and 1300 kN on a circle of 600 mm give 3.18 and 4.60 N/mm².
    block = "{}\n押込み力|{}|kN\n垂直支圧応力度|3.18|N/mm2\n"
    check = read(tmp_path, HEAD, block.format(first, 900) + block.format(second, 1300) + "共通条件\n" + SHAPE)
    assert (states(check), check.unsettled) == ({"B3": "agrees", "B6": "differs"}, [])


@pytest.mark.parametrize("heading", ["ケース|1|2", "項目|常時|地震時\n判定|OK|OK"])
def test_numbers_head_cases_and_verdicts_do_not(tmp_path, heading):
    given = inputs(read(tmp_path, HEAD, f"{heading}\n押込み力(kN)|900|1300"))
    assert [own[PUSH] for own in given.values()] == [900, 1300]
    assert "OK" not in given


def test_an_input_that_no_case_uses_is_asked_about(tmp_path):
    check = read(tmp_path, HEAD, "a) 仮締切\n押込み力|900|kN\nb) 地震時\n押込み力|1300|kN")
    assert [match.line.place.cell for match in check.unsettled] == ["計算!B2"]


def test_a_row_of_greatest_values_is_no_load_case(tmp_path):
    text = "作用力|押込み力(kN)|水平力(kN)\n常時|900|180\n地震時|1300|150\n最大値|1300|180"
    assert list(inputs(read(tmp_path, HEAD, text))) == ["常時", "地震時"]


def test_a_result_and_its_limit_under_one_case(tmp_path):
    text = SHAPE + "押込み力|900|kN\n項目|常時|||単位\n垂直支圧応力度|3.18|≦|7.2|N/mm2"
    check = read(tmp_path, HEAD, text, merged=["B5:D5"])
    assert (states(check), inputs(check)["常時"][ALLOWABLE]) == ({"B6": "agrees"}, 7.2)


def test_a_fraction_over_two_rows(tmp_path):
    text = SHAPE + "押込み力|900|kN\nσcv|＝|900000|＝|3.18|N/mm2\n||282743"
    check = read(tmp_path, HEAD, text, merged=[f"{column}5:{column}6" for column in "ABDEF"])
    assert (states(check), check.unsettled) == ({"E5": "agrees"}, [])


@pytest.mark.parametrize("heading", ["|第1層|第2層", "|1層|2層"])
def test_layers_may_run_across(tmp_path, heading):
    given = inputs(read(tmp_path, AXIAL, f"{heading}\n土質|粘土|砂\n層厚(m)|6|8\nN値|-|15"))["1"]
    assert (given["layers.thickness[2]"], given["layers.spt_n[2]"], given["layers.soil[1]"]) == (
        8,
        15,
        "clay",
    )


def test_a_depth_tells_tests_from_layers(tmp_path):
    text = "深度(m)|土質|N値|N1\n3.3|砂|5|7.9\n6.3|砂|9|11.6"
    found = names(read(tmp_path, "jra@2012/liquefaction", text))
    assert (found["C2"], found["D2"]) == ("tests.spt_n", "tests.normalised_n")


def test_a_wide_block_does_not_make_a_sheet_a_table(tmp_path):
    below = "\n水平力,80,kN\n埋込み長,100,mm\n垂直支圧応力度,3.18,N/mm2\n"
    wide = "杭種,杭径(mm),押込み力(kN),設計基準強度(N/mm2)\n鋼管杭,600,900,24\n"
    assert isinstance(checked(save(tmp_path / "a.csv", wide + below)), SheetCheck)
    ours = "pile_diameter [mm],push_force [kN]\n600,900\n"
    assert isinstance(checked(save(tmp_path / "b.csv", below + ours)), CaseTable)


def test_options_below_the_headings_are_no_further_headings(tmp_path):
    check = read(tmp_path, HEAD, "項目|常時|地震時|単位\n基礎|鋼管杭|鋼管杭\n押込み力|900|1300|kN")
    assert (list(inputs(check)), [match.line.wording for match in check.unsettled]) == (
        ["常時", "地震時"],
        ["基礎"],
    )


def test_a_designers_summary_sheet_is_read(tmp_path):
    path = write_sheets(
        tmp_path / "a.xlsx", 入力=SHAPE + "押込み力|900|kN", 総括表="垂直支圧応力度|3.81|N/mm2"
    )
    assert states(checked(path)) == {"B1": "differs"}


def test_layers_below_one_input_are_a_sheet(tmp_path):
    path = save(tmp_path / "a.csv", "杭径,1.2,m\n土質,層厚(m),N値\n砂,6,10\n粘土,8,4\n")
    assert isinstance(checked(path, AXIAL), SheetCheck)


def test_a_header_that_says_more_than_the_label_is_not_read(tmp_path):
    table = save(tmp_path / "a.csv", "id,底版幅(m),鉛直力(kN),転倒モーメント M0(kN・m)\nW1,3,3000,1800\n")
    done, _ = audited(table, "--checklist", SPREAD)
    assert "is not an input" in done.out
