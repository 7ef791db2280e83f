"""What packs make of a log's classes, and the rule for thin layers."""

import functools

import pytest

import kuicheck
from kuicheck.engine.binding.logged_ground import ground_from_log
from kuicheck.engine.compiling.loading import load_checklist
from kuicheck.parser.errors import KuicheckError
from kuicheck.parser.packs.catalog import Catalog
from support import write_pack
from support.boring_logs import log_text

AIJ, SPREAD, JRA = "aij-pile/axial-capacity", "hkd-road/spread-foundation", "jra/liquefaction"
PRESSED = "ssp/applicability"


@functools.cache
def program(name):
    return load_checklist(Catalog(), name)[0]


def ground(layers, blows, checklist=JRA, /, **settings):
    log = log_text(layers, [(depth, n, "30") for depth, n in blows.items()], water=["0.1"])
    return ground_from_log(program(checklist), log.encode(), "log.xml", {"ground_depth": "0 m"} | settings)


def column(found, name):
    return [row[name].text if name in row else None for row in found.rows]


def warnings(found):
    return " ".join(warning.one_line().en for warning in found.warnings)


@pytest.mark.parametrize(
    ("checklist", "name", "blows", "option"),
    [
        (AIJ, "盛土（砂礫）", 40, "ignored"),
        (AIJ, "表土", 3, "ignored"),
        (AIJ, "腐植土", 1, "ignored"),
        (AIJ, "崖錐（砂礫）", 19, "gravel"),
        (AIJ, "崖錐（砂礫）", 20, None),
        (AIJ, "玉石", 50, None),
        (JRA, "盛土（砂）", 8, "sand"),
        (JRA, "盛土（砂）", 35, None),
        (JRA, "盛土", 8, None),
        (JRA, "廃棄物混じり砂", 8, None),
        (AIJ, "廃棄物混じり砂", 8, "ignored"),
        (AIJ, "地すべり粘土", 8, None),
        (JRA, "固結シルト", 35, "clay"),
        (JRA, "砂・シルト互層", 8, None),
        (JRA, "強風化花崗岩", 50, "rock"),
        (JRA, "強風化花崗岩", 12, None),
        (JRA, "強風化花崗岩", "", None),
        (JRA, "軟岩", "", "rock"),
        (SPREAD, "盛土（砂礫）", 10, None),
        (SPREAD, "泥炭", 1, "clay"),
    ],
)
def test_a_pack_takes_a_class_as_it_says_or_asks(checklist, name, blows, option):
    found = ground([("3", name)], {"1.15": blows}, checklist)
    assert column(found, "soil") == [option]
    assert ("[boring.soils]" in warnings(found)) == (option is None)


def test_the_design_overrules_the_pack_and_selects_layers_by_class():
    layers, blows = (
        [("2", "盛土（砂）"), ("4", "軟岩"), ("6", "風化泥岩")],
        {"1.15": 5, "3.15": 50, "5.15": 50},
    )
    found = ground(
        layers, blows, AIJ, soils={"fill": "sand", "rock": "gravel"}, layers={"fill": {"spt_n": 3}}
    )
    assert (column(found, "soil"), column(found, "spt_n")) == (["sand", "gravel", None], ["3", "50", "50"])


def test_the_note_names_the_row_of_the_table_and_the_packs_reason():
    note = ground([("3", "盛土")], {"1.15": 5}, AIJ).rows[0]["soil"].note
    assert all(
        "soil_names.csv:" in note(language) and "表1.2.2-14" in note(language) for language in ("en", "ja")
    )


def test_a_typed_n_decides_what_the_pack_takes():
    assert column(ground([("3", "風化泥岩")], {"1.15": 50}, layers={"1": {"spt_n": 10}}), "soil") == [None]


def test_one_refusal_does_not_make_rock_of_soft_ground():
    found = ground([("3", "風化泥岩")], {"1.15": 8, "2.15": 99})
    assert (column(found, "spt_n"), column(found, "soil")) == (["53.5"], [None])


def test_a_class_from_the_symbol_and_a_symbol_against_the_name_are_told():
    found = ground(
        [("2", "甲層", "SM"), ("4", "砂", "CH"), ("6", "砂", "S")], {"1.15": 5, "3.15": 5, "5.15": 5}
    )
    assert column(found, "soil") == ["sand"] * 3
    assert len(found.warnings) == 2
    assert "taken for sand by its symbol SM" in warnings(found)
    assert "its symbol CH means clay" in warnings(found)


@pytest.mark.parametrize(("name", "symbol"), [("砂", "Pt"), ("砂礫", "B"), ("泥岩", "C"), ("砂礫", "M_S")])
def test_any_symbol_of_another_sort_is_told(name, symbol):
    assert f"though its symbol {symbol} means" in warnings(ground([("2", name, symbol)], {"1.15": 40}))


@pytest.mark.parametrize("takes", ["fil as sand", "fill as snad"])
def test_a_misspelt_class_or_option_does_not_load(tmp_path, takes):
    rules = f'input soil choice option sand "S" takes {takes} because "b" check c: soil is sand'
    with pytest.raises(KuicheckError, match="`takes` needs classes"):
        load_checklist(Catalog([write_pack(tmp_path, rules)]), "demo/main")


SEAMED = [("0.6", "表土"), ("2", "シルト"), ("3.6", "砂礫"), ("4", "シルト"), ("6", "砂礫")]
BLOWS = {"1.15": 4, "2.15": 40, "3.15": 45, "4.15": 42, "5.15": 50}


def test_the_rule_for_thin_layers_is_offered_and_not_assumed():
    found = ground(SEAMED, BLOWS)
    assert column(found, "spt_n") == [None, "4", "42.5", None, "46"]
    assert 'thin_layers = "1 m"' in warnings(found)


def test_once_accepted_a_seam_is_no_stronger_than_its_own_kind_and_the_rule_is_stated():
    found = ground(SEAMED, BLOWS, thin_layers="1 m")
    assert column(found, "spt_n") == ["0", "4", "42.5", "4", "46"]
    assert "a layer of up to 1 m with no test takes the least N" in warnings(found)
    assert "layer 4 (シルト, 3.6–4 m) N = 4" in warnings(found)


def test_a_soft_seam_takes_nothing_from_a_hard_clay_far_below():
    layers = [("1.6", "砂礫"), ("2", "有機質シルト"), ("9", "砂礫"), ("12", "硬質粘土")]
    assert column(ground(layers, {"1.15": 40, "2.15": 45, "10.15": 30}, thin_layers="1 m"), "spt_n")[1] == "0"


def test_a_thin_layer_is_no_stronger_than_its_neighbours():
    layers = [("1.6", "粘土"), ("2", "砂礫"), ("3", "粘土"), ("4", "砂礫")]
    assert column(ground(layers, {"1.15": 5, "2.15": 3, "3.15": 50}, thin_layers="1 m"), "spt_n")[1] == "3"


@pytest.mark.parametrize(
    ("layers", "blows", "settings"),
    [
        (SEAMED, BLOWS, {"thin_layers": "0.3 m"}),
        (SEAMED, BLOWS | {"4.15": ""}, {}),
        ([*SEAMED[:3], ("4", "泥岩")], {"1.15": 4, "2.15": 40}, {}),
        ([*SEAMED[:3], ("9", "砂")], {"1.15": 4, "2.15": 40}, {"split_at": ["4 m"]}),
    ],
    ids=["too thick", "a doubtful neighbour", "untested rock", "a slice of a thick layer"],
)
def test_the_rule_for_thin_layers_leaves_these_open(layers, blows, settings):
    assert column(ground(layers, blows, **{"thin_layers": "1 m"} | settings), "spt_n")[3] is None


def test_no_least_n_stands_in_where_harder_ground_can_fail():
    found = ground(
        [("1.6", "粘土"), ("2", "砂"), ("3", "粘土")], {"1.15": 5, "2.15": 3}, PRESSED, thin_layers="1 m"
    )
    assert column(found, "spt_n") == ["5", None, "3"]
    assert "`thin_layers` does not apply" in warnings(found)


@pytest.mark.parametrize("checklist", [PRESSED, "ssp/press-in"])
@pytest.mark.parametrize(
    ("soil", "blows", "settings", "is_doubted"),
    [
        ("固結シルト", (80, 80), {}, True),
        ("固結シルト", (40, 80), {}, True),
        ("砂", (10, 40), {"n_limit": 15}, True),
        ("固結シルト", (40, 50), {}, False),
        ("固結シルト", (40, 80), {"n_value": "minimum"}, False),
        ("固結シルト", (40, 80), {"layers": {"1": {"spt_n": 45}}}, False),
        ("砂礫", (80, 80), {}, False),
    ],
)
def test_a_limited_n_cannot_pass_a_limit_on_hardness(tmp_path, checklist, soil, blows, settings, is_doubted):
    log = tmp_path / "log.xml"
    log.write_bytes(log_text([("3", soil)], [("1.15", blows[0], "30"), ("2.15", blows[1], "30")]).encode())
    design = {
        "checklist": checklist,
        "inputs": {
            "jacket_depth": "2 m",
            "embedded_length": "3 m",
            "pile_diameter": "0.5 m",
            "jacket_diameter": "0.67 m",
        },
        "boring": {"file": str(log), "ground_depth": "0 m", "n_limit": 50} | settings,
    }
    doubt = kuicheck.check(design).cases[0].checks.get("layers.hardness_known")
    assert (doubt and doubt.verdict) == ("review" if is_doubted else None)


@pytest.mark.parametrize(
    ("checklist", "settings", "is_told"),
    [(SPREAD, {}, True), (SPREAD, {"layers": {"1": {"spt_n": 80}}}, False), (JRA, {}, False)],
)
def test_clay_harder_than_the_limit_is_told_where_that_might_fail(checklist, settings, is_told):
    found = ground([("3", "固結シルト")], {"1.15": 80}, checklist, n_limit=50, **settings)
    assert ("harder than `n_limit`" in warnings(found)) == is_told


def test_a_thick_layer_cannot_be_called_thin():
    with pytest.raises(KuicheckError, match="at most 2 m"):
        ground(SEAMED, BLOWS, thin_layers="5 m")
