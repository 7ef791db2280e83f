import hashlib
import math

import pytest

import kuicheck
from kuicheck.engine.binding.logged_ground import ground_from_log
from kuicheck.engine.compiling.loading import load_checklist
from kuicheck.parser.designs.design_files import design_from_mapping, read_design
from kuicheck.parser.packs.catalog import Catalog
from support import EXAMPLES, run, write_pack
from support.boring_logs import line_of, log_text

RULES = """
rows layers "Layers" stacked by thickness
input layers.thickness [m] > 0 "Thickness"
input layers.soil choice "Soil"
  option sand "Sand" ja "砂質土"
  option clay "Clay" ja "粘性土"
  option none "Not counted"
input layers.spt_n [1] >= 0 "N" ja "N値"
input layers.cohesion [kN/m2] >= 0 "Cohesion"
input groundwater_depth [m] "Water"
input length [m] > 0 "Length"
check firm: integral(if layers.soil is none then 0 else layers.spt_n over layers from 0 m to length) >= 1 m
check dry: groundwater_depth >= 1 m
"""
SOILS = {"盛土": "none", "gravel": "sand"}


@pytest.fixture(scope="module")
def pack(tmp_path_factory):
    return write_pack(tmp_path_factory.mktemp("pack"), RULES)


@pytest.fixture
def audit(pack, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def check(log=None, inputs=None, rules=pack, rest=None, **settings):
        (tmp_path / "log.xml").write_bytes((log or log_text()).encode("cp932"))
        boring = {"file": "log.xml", "ground_depth": "0 m", "n_limit": 50, "soils": SOILS} | settings
        design = {"checklist": "demo/main", "inputs": inputs or {"length": "8 m"}, "boring": boring}
        return kuicheck.check(design | (rest or {}), rules=rules).to_dict()

    return check


def column(result, name, table="layers"):
    inputs = result["cases"][0]["inputs"]
    count = max(int(key[key.index("[") + 1 : -1]) for key in inputs if "[" in key)
    return [inputs.get(f"{table}.{name}[{row + 1}]", {}).get("value") for row in range(count)]


def water(result):
    return result["cases"][0]["inputs"].get("groundwater_depth", {}).get("value")


def warnings(result):
    return " ".join(f"{w['message']['en']} {w['remedy']['en']}" for w in result["warnings"])


def test_each_value_traces_to_its_line_and_the_log_to_its_hash(audit):
    result, text = audit(), log_text()
    assert (result["verdict"], result["warnings"]) == ("ok", [])
    assert column(result, "thickness") == [2, 4, 4, 2.5]
    assert column(result, "soil") == ["none", "clay", "sand", "sand"]
    assert column(result, "spt_n") == [6, 2.25, 17, 45]
    inputs = result["cases"][0]["inputs"]
    sources = {
        "layers.thickness[2]": ">6.00<",
        "layers.soil[2]": "砂質シルト",
        "layers.spt_n[3]": "回数>10<",
        "groundwater_depth": ">3.20<",
    }
    for name, part in sources.items():
        assert inputs[name]["place"] == f"log.xml:{line_of(text, part)}"
    assert "mean of 10, 14, 27" in inputs["layers.spt_n[3]"]["note"]["en"]
    assert result["provenance"]["files"]["log.xml"] == hashlib.sha256(text.encode("cp932")).hexdigest()


@pytest.mark.parametrize(
    "ground", [{"ground_depth": "300 cm"}, {"ground_depth": "", "ground_elevation": "5.4 m"}]
)
def test_what_lies_above_the_design_ground_does_not_count(audit, ground):
    result = audit(**ground)
    assert column(result, "thickness") == [3, 4, 2.5]
    assert column(result, "spt_n") == [1.5, 17, 45]
    assert water(result) == 0.2


def test_ground_above_the_mouth_is_a_layer_to_be_given(audit):
    assert audit(ground_depth="-1 m")["cases"][0]["checks"]["firm"]["verdict"] == "missing"
    result = audit(ground_depth="-1 m", layers={"0": {"soil": "sand", "spt_n": 3}})
    assert (column(result, "thickness")[:2], column(result, "spt_n")[:2]) == ([1, 2], [3, 6])
    assert water(result) == 4.2


def test_layers_are_split_and_cut_off(audit):
    result = audit(split_at=["8 m", "water"], down_to="11 m")
    assert column(result, "thickness") == [2, 1.2, 2.8, 2, 2, 1]
    assert column(result, "spt_n") == [6, 3, 1.5, 12, 27, 40]


@pytest.mark.parametrize(("rule", "values"), [("minimum", [6, 1.5, 10, 40]), ("maximum", [6, 3, 27, 50])])
def test_other_rules_for_a_layers_n(audit, rule, values):
    assert column(audit(n_value=rule), "spt_n") == values


@pytest.mark.parametrize(
    ("settings", "name", "advice"),
    [
        ({"soils": {"gravel": "sand"}}, "layers.soil", 'write "盛土" = "..." with one of: sand, clay, none'),
        ({"soils": {"盛土": "none"}}, "layers.soil", 'write "gravel" = "..."'),
        ({"n_limit": ""}, "layers.spt_n", "no limit (`n_limit`)"),
        ({"split_at": "9.5 m"}, "layers.spt_n", "[boring.layers.3b]"),
    ],
)
def test_what_the_log_does_not_settle_is_asked_for(audit, settings, name, advice):
    result = audit(inputs={"length": "12 m"}, **settings)
    check = result["cases"][0]["checks"]["firm"]
    assert (result["verdict"], check["verdict"], check["missing"]) == ("incomplete", "missing", [name])
    assert advice in warnings(result)


def test_an_open_layer_below_the_pile_stops_nothing(audit):
    assert audit(n_limit="", soils={"盛土": "none"})["verdict"] == "ok"


def test_a_packs_default_never_stands_in_for_the_log(audit, tmp_path):
    rules = write_pack(tmp_path / "pack", RULES.replace('"Not counted"', '"Not counted" default sand'))
    with pytest.raises(kuicheck.KuicheckError, match=r"\(`fill`\), and this checklist does not say how"):
        audit(rules=rules, soils={"gravel": "sand"})


def test_the_narrower_block_wins_whatever_the_order(audit):
    blocks = {
        "3b": {"cohesion": "5 kN/m2", "N値": 20},
        "3": {"cohesion": "4 kN/m2"},
        "砂礫": {"soil": "clay"},
        "粘性土": {"cohesion": "2 kN/m2"},
        "all": {"cohesion": "1 kN/m2"},
    }
    result = audit(layers=blocks, split_at="8 m")
    assert column(result, "cohesion") == [1, 2, 4, 5, 2]
    assert column(result, "spt_n") == [6, 2.25, 12, 20, 45]
    assert "in place of the log's 27" in result["cases"][0]["inputs"]["layers.spt_n[4]"]["note"]["en"]


@pytest.mark.parametrize(
    ("rule", "depth"), [("", None), ("first", 2), ("shallowest", 1.5), ("deepest", 4), ("last", 3)]
)
def test_differing_water_levels_need_a_choice(audit, rule, depth):
    assert water(audit(log_text(water=["2.0", "1.5", "4.0", "3.0", "-99.99"]), water=rule)) == depth


def test_no_water_is_not_taken_for_deep_water(audit):
    log = log_text(water=["-99.99"])
    assert audit(log)["cases"][0]["checks"]["dry"]["verdict"] == "missing"
    typed = audit(log, {"length": "8 m", "groundwater_depth": "0.5 m"})
    assert (typed["verdict"], typed["warnings"]) == ("ng", [])


def test_a_typed_water_level_wins_and_an_empty_one_does_not(audit):
    assert water(audit(inputs={"Water": "0.5 m"})) == 0.5
    assert water(audit(inputs={"Water": ""})) == 3.2


def test_a_pack_with_other_names_and_classes(audit, tmp_path):
    rules = """
    rows strata "Strata" stacked by height
    input strata.height [mm] > 0 "Height"
    input strata.kind choice "Kind" option coarse "Coarse" option fine "Fine"
    input strata.blows [1] >= 0 "Blows"
    check firm: minimum(strata.blows over strata where strata.kind is coarse) >= 5
    """
    (tmp_path / "names.csv").write_text("name,class\n盛土,coarse\n", encoding="utf-8")
    result = audit(
        rules=write_pack(tmp_path / "pack", rules),
        rest={"inputs": {}},
        into={"layers": "strata", "soil": "kind", "spt_n": "blows"},
        soils={"sand": "coarse", "gravel": "coarse", "clay": "fine"},
        soil_names="names.csv",
    )
    assert column(result, "height", "strata") == [2000, 4000, 4000, 2500]
    assert column(result, "kind", "strata") == ["coarse", "fine", "coarse", "coarse"]
    assert result["cases"][0]["checks"]["firm"]["ratio"] == pytest.approx(5 / 6)
    assert "names.csv" in result["provenance"]["files"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"file": "other.xml"}, "no such file"),
        ({"ground_depht": "1 m"}, "Did you mean `ground_depth`"),
        ({"ground_depth": ""}, "must place the design ground surface"),
        ({"ground_elevation": "3 m"}, "in one way only"),
        ({"ground_depth": 1}, "needs a unit"),
        ({"ground_depth": "12.5 m"}, "the log ends at 12.50 m"),
        ({"down_to": "13 m"}, "at most 12.5 m"),
        ({"split_at": ["1e99 m"]}, "too large"),
        ({"n_limit": 0}, "above 0"),
        ({"n_value": "median"}, "not an option"),
        ({"soils": {"砂質シルﾄﾄ": "sand"}}, "neither a soil name"),
        ({"soils": {"盛土": "snad"}}, "Did you mean `sand`"),
        ({"layers": {"9": {"spt_n": 3}}}, "No layer in use is `9`"),
        ({"layers": {"2": {"thickness": "1 m"}}}, "comes from the log"),
        ({"layers": {"2": {"cohesoin": "1 kN/m2"}}}, "Did you mean `cohesion`"),
        ({"layers": {"2": {"spt_n": -1}}}, "must be >= 0"),
        ({"layers": [{"spt_n": 3}]}, "which layers"),
        ({"into": {"spt_n": "soil"}}, "that could take `spt_n`"),
        ({"rest": {"layers": [{"thickness": "1 m"}]}}, "both here and by"),
        ({"rest": {"boring": "log.xml"}}, "names no log"),
        ({"log": log_text(angle="30")}, "may not be vertical"),
    ],
)
def test_bad_settings_are_refused(audit, settings, message):
    with pytest.raises(kuicheck.KuicheckError, match=message):
        audit(**settings)


def test_a_hole_declared_vertical_keeps_its_warning(audit):
    assert "angle is `90`" in warnings(audit(log_text(angle="90"), vertical=True))


def test_a_design_with_no_folder_reads_no_file(pack, tmp_path):
    path = tmp_path / "log.xml"
    path.write_bytes(log_text().encode())
    with pytest.raises(kuicheck.KuicheckError, match="did not come with the design"):
        design_from_mapping({"checklist": "demo/main", "boring": {"file": str(path), "ground_depth": "0 m"}})
    program, _ = load_checklist(Catalog([pack]), "demo/main")
    ground = ground_from_log(program, path.read_bytes(), "upload.xml", {"ground_depth": "2 m"})
    assert [{name: entry.text for name, entry in row.items()} for row in ground.rows] == [
        {"thickness": "4 m", "soil": "clay", "spt_n": "2.25"},
        {"thickness": "4 m", "soil": "sand", "spt_n": "17"},
        {"thickness": "2.5 m"},
    ]
    with pytest.raises(kuicheck.KuicheckError, match="did not come with the design"):
        ground_from_log(program, path.read_bytes(), "a.xml", {"ground_depth": "0 m", "soil_names": str(path)})


@pytest.mark.parametrize(
    "name", ["ssp/pile-resistance.toml", "aij-pile/axial-capacity.toml", "hkd-road/wall-pile.toml"]
)
def test_a_shipped_checklist_gives_what_the_same_layers_give_when_typed(name, tmp_path):
    example = read_design(EXAMPLES / name)
    (tmp_path / "log.xml").write_bytes(
        log_text(
            [("5", "粘土"), ("40", "砂礫")], [("1.15", 8, 30), ("3.15", 11, 30), ("6.15", 45, 30)]
        ).encode()
    )
    own = {"thickness", "soil", "spt_n"}
    more = {k: e.text for row in example.shared.tables["layers"].rows for k, e in row.items() if k not in own}
    inputs = {key: entry.text for key, entry in (example.shared.inputs | example.cases[0].inputs).items()}
    design = {"checklist": example.checklist.text, "inputs": inputs}
    layers = [
        {"thickness": "4 m", "soil": "clay", "spt_n": 9.5, **more},
        {"thickness": "35 m", "soil": "gravel", "spt_n": 45, **more},
    ]
    boring = {"file": str(tmp_path / "log.xml"), "ground_depth": "1 m", "layers": {"all": more}}
    typed, logged = (
        kuicheck.check(design | ground).to_dict()["cases"][0]
        for ground in ({"layers": layers}, {"boring": boring})
    )
    assert logged["checks"] == typed["checks"]
    assert any("layers.spt_n[2]" in check["inputs"] for check in logged["checks"].values())


def test_the_example():
    design = EXAMPLES / "boring/pile-from-log.toml"
    # 1.0 c_u in clay, 2.5 N in sand and gravel, over the lengths between 1.5 m and 20.5 m.
    friction = 30 * 4.6 + 2.5 * (11 * 7.3 + 21 * 4.9 + (44 + 50 + 50) / 3 * 1.9)
    value = kuicheck.check(design).to_dict()["cases"][0]["values"]["shaft_resistance"]["value"]
    assert value == pytest.approx(math.pi * 0.8 * friction)
    assert "mean of 8, 11, 12, 13" in run("explain", design, "layers.spt_n[3]").out


TESTED = """
rows {0} "Tests"
input {0}.{1} [m] "Depth"
input {0}.{2} [1] "N"
input {0}.fines [%] "Fines"
check {0}.firm: {0}.{2} >= 1 needs {0}.{1}
"""


@pytest.fixture(scope="module")
def tested(tmp_path_factory):
    return write_pack(tmp_path_factory.mktemp("tested"), RULES + TESTED.format("tests", "depth", "spt_n"))


def test_each_test_in_use_is_a_row_at_the_middle_of_its_drive(audit, tested):
    result = audit(rules=tested, ground_depth="2 m", tests={"7.15 m": {"spt_n": 9, "fines": "5 %"}})
    assert column(result, "depth", "tests") == pytest.approx([0.3, 2.35, 4.3, 5.3, 7.3, 8.3, 9.25])
    assert column(result, "spt_n", "tests") == [3, 1.5, 10, 9, 27, 40, 50]
    assert column(result, "fines", "tests")[2:5] == [None, 5, None]
    assert (result["verdict"], result["warnings"]) == ("ok", [])


def test_a_doubtful_test_keeps_its_row_and_is_asked_for(audit, tested):
    log = log_text(tests=(("1.15", "6", "30"), ("3.15", "", "30"), ("7.15", "50", "20")))
    result = audit(log, rules=tested, n_limit="")
    assert column(result, "spt_n", "tests")[:3] == [6, None, None]
    assert result["cases"][0]["checks"]["tests.firm"]["verdict"] == "missing"
    assert '[boring.tests."3.15 m"]' in warnings(result)
    result = audit(log, rules=tested, tests={"3.15 m": {"spt_n": 2}})
    assert result["cases"][0]["checks"]["tests.firm"]["verdict"] == "ok"


def test_typed_tests_win_with_a_warning_and_blank_ones_do_not(audit, tested):
    result = audit(rules=tested, rest={"tests": [{"depth": "1 m", "spt_n": 7}]})
    assert column(result, "spt_n", "tests")[:2] == [7, None]
    assert "in place of the log's tests" in warnings(result)
    assert column(audit(rules=tested, rest={"tests": [{"depth": ""}]}), "spt_n", "tests")[:2] == [6, 3]


def test_tests_go_into_a_table_of_other_names(audit, tmp_path):
    rules = write_pack(tmp_path / "pack", RULES + TESTED.format("drives", "level", "blows"))
    result = audit(rules=rules, into={"tests": "drives", "test_depth": "level", "test_spt_n": "blows"})
    assert column(result, "blows", "drives")[:2] == [6, 3]


@pytest.mark.parametrize(
    ("blocks", "message"),
    [
        ({"7.3 m": {"spt_n": 9}}, "does not single out a test"),
        ({"spt_n": 9}, "which test"),
        ({"7.15 m": {"depth": "1 m"}}, "given already"),
        ({"7.15 m": {"spt": 1}}, "spt_n"),
    ],
)
def test_a_wrong_block_for_a_test_is_refused(audit, tested, blocks, message):
    with pytest.raises(kuicheck.KuicheckError, match=message):
        audit(rules=tested, tests=blocks)
