"""What is never guessed, and how a map settles it."""

import pytest

from kuicheck import KuicheckError
from support import write_pack
from support.own_sheets import PILE_HEAD, checked, inputs, states, unsettled, write_sheets
from support.tables import CHECKLIST, audited, save, write_cells

BASE = "項目|記号|値|単位\n杭径|D|600|mm\n埋込み長|l|100|mm\n"
RULES = """
    input load P [kN] >= 0 "Load" ja "荷重"
    input width B [m] > 0 "Width" ja "幅"
    input factor n [1] > 0 "Safety factor" ja "安全率"
      default 2
    input spt_n N [1] > 0 "N value" ja "N 値"
    value strength q_d [kN/m2] = 100 kN/m2 * N "Strength" ja "極限支持力度"
      supplied > 0
    value area A [m2] = B^2 "Area" ja "底面積"
    value pressure q [kN/m2] = P / A "Pressure" ja "地盤反力度"
    value usage r [1] = q * n / q_d "Usage" ja "利用率"
    check bearing: r <= 1 "Bearing" ja "支持力"
"""
FOOTING = "荷重|P|800|kN\n幅|B|2|m\nN値|N|10\n"


@pytest.fixture(scope="module")
def pack(tmp_path_factory):
    return write_pack(tmp_path_factory.mktemp("own") / "pack", RULES)


def pile(tmp_path, text, form=None):
    form = form and str(save(tmp_path / "form.map.toml", f"format = 1\n{form}"))
    return checked(write_sheets(tmp_path / "a.xlsx", text), form=form)


def footing(tmp_path, pack, text, form=None):
    form = form and str(save(tmp_path / "form.map.toml", f"format = 1\n{form}"))
    return checked(write_sheets(tmp_path / "a.xlsx", text), "demo/main", [pack], form=form)


@pytest.mark.parametrize(
    ("line", "why"),
    [
        ("押抜きせん断応力度||0.3|N/mm2", "could be"),
        ("水平力|P|80|kN", "could be"),
        ("フーチング厚|h|1200|mm", "nothing of this name"),
        ("支圧応力度||3.2|N/mm2", "nothing of this name"),
        ("許容水平支圧応力度||3.2|N/mm2", "nothing of this name"),
        ("水平力（橋軸直角方向）||80|kN", "nothing of this name"),
        ("水平力|H|80|kN・m", "does not fit"),
        ("水平力|H|80|", "needs a unit"),
        ("水平力|H|8|ton", "not a known unit"),
        ("水平力|H|-80|kN", "must be"),
        ("水平力|H|#REF!|kN", "error of a formula"),
        ("水平力|H|別紙参照|kN", "not a finite number"),
        ("杭種||SC杭", "cannot be"),
        ("基礎||鋼管杭", "nothing of this name"),
    ],
)
def test_a_doubtful_line_is_not_read(tmp_path, line, why):
    check = pile(tmp_path, BASE + line)
    (match,) = check.unsettled
    assert why in match.question.en
    assert (inputs(check), check.findings) == ({"1": {"pile_diameter": 600, "head_embedment": 100}}, [])


def test_a_formula_with_no_result_is_not_zero(tmp_path):
    rows = [["杭径", 600, "mm"], ["埋込み長", 100, "mm"], ["水平力", "=100*1.5", "kN"]]
    check = checked(write_cells(tmp_path / "a.xlsx", rows))
    assert "horizontal_force" not in inputs(check)["1"]
    assert "without being calculated" in check.unsettled[0].question.en


def test_a_symbol_tells_two_meanings_apart(tmp_path):
    check = pile(
        tmp_path, BASE + "押抜きせん断応力度|τh|0.1|N/mm2\n許容曲げ圧縮応力度|σca|8|N/mm2\n|σca|7.2|N/mm2"
    )
    assert [match.variable.name for match in check.matches[2:]] == [
        "horizontal_punching_stress",
        "allowable_concrete_stress",
        "allowable_bearing_stress",
    ]


def test_two_figures_for_one_input_are_both_left(tmp_path):
    assert inputs(pile(tmp_path, BASE + "杭径|D|0.6|m"))["1"]["pile_diameter"] == 600
    check = pile(tmp_path, BASE + "杭径|D|800|mm")
    assert "pile_diameter" not in inputs(check)["1"]
    assert [match.key for match in check.unsettled] == ["計算!C2", "計算!C4"]
    assert (
        inputs(pile(tmp_path, BASE + "杭径|D|800|mm", '[names]\n"計算!C2" = ""'))["1"]["pile_diameter"] == 800
    )


def test_an_empty_cell_under_a_case_is_not_taken_for_the_same(tmp_path):
    text = "項目|常時|地震時|単位\n杭径|600||mm\n埋込み長|100|100|mm\n水平力|80|150|kN\n"
    check = pile(tmp_path, text)
    assert (unsettled(check), "pile_diameter" in inputs(check)["地震時"]) == (["杭径"], False)
    assert inputs(pile(tmp_path, text, 'blank = "same"'))["地震時"]["pile_diameter"] == 600
    assert unsettled(pile(tmp_path, text, 'blank = "none"')) == []
    referring = pile(tmp_path, text + "水平支圧応力度|1.333|=C4*1000/($B$2*C3)→2.5|N/mm2")
    assert (unsettled(referring), states(referring)) == ([], {"B5": "agrees", "C5": "agrees"})


def test_one_result_for_cases_that_differ_is_not_checked(tmp_path):
    text = PILE_HEAD.partition("2. 応力度")[0] + "\n水平支圧応力度|σch|=|{}|N/mm2"
    assert states(pile(tmp_path, text.format(1.333))) == {"D15": "unplaced"}
    assert states(pile(tmp_path, text.format(2.0))) == {"D15": "differs"}


def test_an_open_line_keeps_a_sheet_from_ok(tmp_path, pack):
    assert footing(tmp_path, pack, FOOTING).audit.verdict == "ok"
    # With the default of 2 the usage is 0.4. With the sheet's own factor it is 1.2.
    check = footing(tmp_path, pack, FOOTING + "割引係数|Fs|6")
    assert (check.audit.verdict, unsettled(check)) == ("incomplete", ["割引係数 Fs"])
    assert (
        footing(tmp_path, pack, FOOTING + "割引係数|Fs|6", '[names]\n"割引係数" = "factor"').audit.verdict
        == "ng"
    )
    assert (
        footing(tmp_path, pack, FOOTING + "割引係数|Fs|6", '[names]\n"割引係数" = ""').audit.verdict == "ok"
    )


def test_a_result_is_compared_unless_nothing_else_gives_it(tmp_path, pack):
    assert states(footing(tmp_path, pack, FOOTING + "極限支持力度|qd|5000|kN/m2")) == {"C4": "differs"}
    text = "荷重|P|800|kN\n幅|B|2|m\n極限支持力度|qd|5000|kN/m2\n利用率|r|0.08"
    check = footing(tmp_path, pack, text)
    assert (inputs(check)["1"]["strength"], states(check)) == (5000, {"C4": "agrees"})
    supplied = footing(
        tmp_path,
        pack,
        FOOTING + "極限支持力度|qd|5000|kN/m2",
        '[names]\n"極限支持力度" = { name = "strength", supplied = true }',
    )
    assert inputs(supplied)["1"]["strength"] == 5000


@pytest.mark.parametrize(("usage", "first"), [(0.2, ["C4"]), (0.3, ["C4", "C6"])])
def test_a_chain_of_wrong_figures_is_traced_to_its_start(tmp_path, pack, usage, first):
    # The area is 4 m². From 8 m² follow 100 kN/m² and a usage of 0.2.
    check = footing(tmp_path, pack, FOOTING + f"底面積|A|8|m2\n地盤反力度|q|100|kN/m2\n利用率|r|{usage}")
    assert set(states(check).values()) == {"differs"}
    assert [each.taken.value.cell.address for each in check.findings if each.is_first] == first
    assert [each.taken.value.cell.address for each in check.findings[2].follows] == ["C4"]


def test_each_of_two_cells_for_one_result_is_compared(tmp_path, pack):
    check = footing(tmp_path, pack, FOOTING + "底面積|A|5|m2\n底面積|A|4|m2")
    assert (states(check), check.audit.verdict) == ({"C4": "differs", "C5": "agrees"}, "incomplete")


def test_a_map_gives_names_units_choices_and_cases(tmp_path):
    text = (
        BASE + "杭種||SPP\nA1橋台\nＰ反力||900|\n上部\n横力||5|kN\nA2橋台\nＰ反力||1300|\n下部\n横力||80|kN"
    )
    form = """cases = ["A1橋台", "A2橋台"]
[names]
"P反力" = { name = "押込み力", unit = "kN" }
"上部 / 横力" = ""
"横力" = "horizontal_force"
[choices]
SPP = "steel_pipe"
"""
    check = pile(tmp_path, text, form)
    shape = {"pile_diameter": 600, "head_embedment": 100, "pile_type": "steel_pipe"}
    assert inputs(check) == {
        "A1橋台": shape | {"push_force": 900},
        "A2橋台": shape | {"push_force": 1300, "horizontal_force": 80},
    }


@pytest.mark.parametrize(
    ("form", "said"),
    [
        ('[names]\n"径" = "pile_diamter"', "Did you mean `pile_diameter`"),
        ('[names]\n"径" = "?"', "no input or value"),
        ('[names]\n"径" = 3', "malformed"),
        ('[names]\n"径" = { name = "pile_diameter", unit = "kN" }', "is length"),
        ('[names]\n"径" = { name = "vertical_bearing_stress", supplied = true }', "always computed"),
        ('[names]\n"杭 径" = "pile_diameter"\n"杭径" = ""', "two meanings"),
        ('blank = "left"', "malformed"),
        ('[name]\n"径" = "pile_diameter"', "Did you mean `names`"),
    ],
)
def test_a_bad_map_names_its_line(tmp_path, form, said):
    with pytest.raises(KuicheckError, match=said) as raised:
        pile(tmp_path, BASE, form)
    assert raised.value.problems[0].place.line > 1


def test_a_table_takes_everyday_headers_choices_and_a_map(tmp_path):
    table = (
        "id,杭の種類,杭径(mm),PNmax [kN],許容支圧応力度 σca (N/mm2),横力,h\nP1,場所打杭,1200,9000,7.2,80,3\n"
    )
    done, (row,) = audited(save(tmp_path / "a.csv", table))
    # 9000 kN on a circle of 1.2 m is 7.96 N/mm².
    assert (row["vertical_bearing"], row["vertical_bearing.ratio"][:5]) == ("ng", "1.105")
    assert "`PNmax [kN]` is read as" in done.out
    assert all(f"`{heading}` is not an input" in done.out for heading in ("横力", "h"))
    form = save(
        tmp_path / "f.toml",
        'format = 1\n[names]\n"横力" = { name = "horizontal_force", unit = "kN" }\nh = ""\nPNmax = ""',
    )
    done, (row,) = audited(tmp_path / "a.csv", "--checklist", CHECKLIST, "--map", form)
    assert row["vertical_bearing"] == "missing"
    assert "is not an input" not in done.out
    assert "horizontal_force" not in row["reasons"]


def test_an_everyday_header_yields_to_the_proper_one(tmp_path):
    table = "id,pile_diameter [mm],杭径 [mm],push_force [kN],allowable_bearing_stress [N/mm2]\nP1,1200,2000,9000,7.2\n"
    done, (row,) = audited(save(tmp_path / "a.csv", table))
    assert (row["vertical_bearing"], "`杭径 [mm]` is not an input" in done.out) == ("ng", True)


@pytest.mark.parametrize(
    ("cell", "state"), [("2", "differs"), ("=C4*1000/C2/C3→2.4", "differs"), ("2.4", "agrees")]
)
def test_a_short_figure_is_not_given_the_benefit_of_lost_zeros(tmp_path, cell, state):
    # 146.4 kN / (600 mm × 100 mm) is 2.44 N/mm².
    assert states(pile(tmp_path, BASE + f"水平力|H|146.4|kN\n水平支圧応力度|σch|{cell}|N/mm2")) == {
        "C5": state
    }
