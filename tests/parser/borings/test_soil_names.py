from decimal import Decimal

import pytest

from kuicheck.parser.borings.log import Layer
from kuicheck.parser.borings.soil_classes import CLASSES
from kuicheck.parser.borings.soil_names import soil_names
from kuicheck.parser.errors import Place
from kuicheck.parser.files.pack_files import PackFile

NAMES = {
    "clay": "砂質シルト 火山灰質粘性土 軟質粘土 風化岩混じり粘土",
    "sand": "シルト質砂 礫混じり砂質土 貝殻・礫混りｼﾙﾄ質細砂 細砂・中砂互層 砂質土（細砂） 細～中砂 粘土・シルト混じり砂",
    "gravel": "玉石混じり砂礫 砂礫（玉石混じり） 安山岩礫 粘土混じり砂礫層",
    "organic": "腐植土 高有機質土(腐植土)",
    "volcanic": "火山灰 礫混じり軽石",
    "boulders": "玉石 転石 玉石・砂礫",
    "unsorted": "土砂 礫混じり土 軟弱層",
    "rock": "凝灰質砂岩 細粒砂岩 角礫凝灰岩 砂岩頁岩互層 未風化花崗岩",
    "other_rock": "架空岩 架空砂岩 石炭",
    "soft_rock": "軟岩 軟岩Ⅰ 軟岩（泥岩）",
    "weathered_rock": "軟岩・風化岩 強風化花崗岩 風化架空岩 砂岩（風化） 岩盤（粘土状） 破砕帯 風化岩（砂質土）"
    " 軟弱泥岩 D級岩盤 転石状花崗岩 土砂混じり泥岩",
    "topsoil": "表土 耕作土",
    "topsoil unsorted": "表土（礫混り土砂）",
    "fill": "盛土 埋土 盛土（砂岩） 盛土（砂・粘土） 盛土（架空の砂） アスファルト・砕石",
    "fill gravel": "盛土・砂礫互層 盛土（砂礫） 砂礫（埋土）",
    "fill clay": "盛土・礫混じり粘土 盛土（砂質シルト）・砂質シルト互層",
    "fill sand": "コンクリート片混じり砂 埋立砂 砂（浚渫）",
    "waste sand": "廃棄物混じり砂 盛土（ゴミ混じり砂）",
    "landslide clay": "地すべり粘土",
    "paving": "アスファルト",
    "talus": "崖錐堆積物 崩積土",
    "deposit": "河床堆積物",
    "deposit gravel": "段丘堆積物（砂礫）",
    "residual": "まさ土 花崗岩（マサ状）",
    "cemented clay": "固結シルト",
    "alternation": "砂・シルト互層 砂・シルト質粘土互層 砂泥互層 砂質シルト互層 粘土・砂 砂～シルト質粘土 土砂・軟岩"
    " 粘土・シルト質砂 腐植土・シルト質砂 砂質シルト・礫混じり砂 砂泥 砂優勢砂泥互層 砂（泥） 砂（粘土優勢） 砂礫（シルト勝ち）"
    " 礫と岩盤 礫及び岩盤 粘土岩盤",
    "": "基盤 砂質 質 架空の砂 架空質砂 " + "砂質" * 50 + "砂",
}


def soil(name, symbol="", top=0, names=None):
    layer = Layer(1, Decimal(top), Decimal(9), name, symbol, Place("log"), Place("log"))
    return (names or soil_names()).soil_of(layer)


def said(found):
    return f"{found.kind} {found.material}".strip() if found else ""


@pytest.mark.parametrize("expected", NAMES)
def test_names_are_read_by_their_words(expected):
    names = NAMES[expected].split()
    assert {name: said(soil(name)) for name in names} == dict.fromkeys(names, expected)


@pytest.mark.parametrize(
    ("name", "symbol", "top", "expected"),
    [
        ("甲層", "ＳＭ－Ｇ", 0, "sand"),
        ("", "Pt", 0, "organic"),
        ("甲層", "MH", 0, "clay"),
        ("盛土", "MS", 0, "fill"),
        ("砂礫", "BS_GS", 0, "fill gravel"),
        ("甲層", "Mh", 0, ""),
        ("甲層", "SF", 0, "topsoil"),
        ("甲層", "SF", 3, ""),
        ("盛土", "GS-M", 0, "fill gravel"),
        ("盛土（砂・粘土）", "S", 0, "fill"),
        ("粘土", "GS", 0, "clay"),
        ("架空の腐植土", "S", 0, ""),
        ("架空の砂", "S", 0, "sand"),
        ("砂礫", "FI", 0, "fill gravel"),
        ("砂礫", "dt", 3, "talus gravel"),
        ("砂", "SF", 0, "sand"),
        ("花崗岩", "WR", 3, "weathered_rock"),
        ("泥岩", "SR", 3, "soft_rock"),
        ("風化泥岩", "HR", 3, "weathered_rock"),
    ],
)
def test_the_symbol_counts_only_where_the_name_does_not_tell_or_hides_a_weakness(name, symbol, top, expected):
    assert said(soil(name, symbol, top)) == expected


def test_only_the_plain_names_of_weak_rock_also_count_as_rock():
    assert [soil(name).also for name in ("軟岩", "強風化岩", "強風化花崗岩", "軟岩・風化岩")] == [
        "rock",
        "rock",
        "",
        "",
    ]


def test_a_grade_of_weak_rock_is_not_its_plain_name():
    assert [soil(name).also for name in ("軟岩Ⅰ", "極風化岩")] == ["", ""]


def test_every_shipped_class_has_a_label():
    assert soil_names().classes == list(CLASSES)


def test_a_users_table_adds_changes_and_withdraws_names():
    table = "社内の分類\n\n備考,土質名,分類\n,まさ土, Sand\n,ローム,loam\n,シルト,\n,[Ac],clay\n"
    names = soil_names(PackFile("own.csv", table.encode("cp932")))
    found = [soil(name, "Ac", names=names) for name in ("礫混じりまさ土", "ローム", "砂質シルト", "甲層")]
    assert list(map(said, found)) == ["sand", "loam", "", "clay"]
    assert str(found[0].place) == "own.csv:4"
