"""A layer that a log leaves open stops the checks that read it, and no others."""

import tomllib

import pytest

import kuicheck
from support import EXAMPLES, write_pack
from support.boring_logs import log_text

RULES = """
rows layers stacked by thickness
input layers.thickness [m] > 0
input layers.spt_n [1] >= 0
input length [m] > 0
analysis pile = beam_on_springs(embedded_length = length, flexural_rigidity = 1e5 kN*m2, width = 0.5 m, tip = free,
  layer_thickness = layers.thickness, subgrade_modulus = layers.spt_n * 1000 kN/m3, horizontal_force = 100 kN)
check displacement: pile.head_displacement <= 50 mm
check firm_layer: first(layers.thickness over layers where layers.spt_n >= 30) > 1 m
check soft_layer: last(layers.thickness over layers where layers.spt_n < 30) > 1 m
"""


@pytest.fixture(scope="module")
def pack(tmp_path_factory):
    return write_pack(tmp_path_factory.mktemp("pack"), RULES)


def checks(pack, blows, lengths):
    layers = [{"thickness": "3 m"} | ({} if n is None else {"spt_n": n}) for n in blows]
    cases = [{"id": str(length), "length": f"{length} m"} for length in lengths]
    result = kuicheck.check({"checklist": "demo/main", "layers": layers, "cases": cases}, rules=pack)
    return [case["checks"] for case in result.to_dict()["cases"]]


def test_an_analysis_needs_the_layers_down_to_the_tip_and_no_further(pack):
    found = [case["displacement"] for case in checks(pack, [10, 40, None], [6.01, 6, 5])]
    assert [check["verdict"] for check in found] == ["missing", "ok", "ok"]
    known = [case["displacement"]["ratio"] for case in checks(pack, [10, 40, 1], [6, 5])]
    assert [check["ratio"] for check in found[1:]] == pytest.approx(known)


@pytest.mark.parametrize(
    ("blows", "verdicts"), [([10, 40, None], ["ok", "missing"]), ([None, 10, 40], ["missing", "ok"])]
)
def test_first_and_last_need_no_row_past_their_match(pack, blows, verdicts):
    (case,) = checks(pack, blows, [5])
    assert [case[name]["verdict"] for name in ("firm_layer", "soft_layer")] == verdicts


@pytest.fixture
def pile(tmp_path, monkeypatch):
    """A 6 m pile in sand and gravel, over one more layer."""
    monkeypatch.chdir(tmp_path)

    def audit(example, top, name, blows=None):
        design = tomllib.loads((EXAMPLES / example).read_text(encoding="utf-8"))
        for key in ("layers", "sign_offs", "reported"):
            design.pop(key, None)
        tests = [("2.15", "15", "30"), ("5.15", "50", "30"), *([(f"{top}.15", blows, "30")] if blows else [])]
        log = log_text([("4", "砂"), (str(top), "砂礫"), (str(top + 20), name)], tests)
        (tmp_path / "log.xml").write_text(log, encoding="utf-8")
        shared = design.get("boring", {}).get("layers", {}).get("all", {})
        design["boring"] = {"file": "log.xml", "ground_depth": "0 m", "layers": {"all": shared}}
        design["inputs"] |= {"embedded_length": "6 m"} | ({"tip": "free"} if "hkd" in example else {})
        return kuicheck.check(design).to_dict()

    return audit


def open_questions(result):
    found = ((name, check["verdict"]) for case in result["cases"] for name, check in case["checks"].items())
    return {name for name, verdict in found if verdict in ("missing", "review")}


EXAMPLE_PILES = ["boring/pile-from-log.toml", "hkd-road/pile-foundation.toml", "hkd-road/wall-pile.toml"]


@pytest.mark.parametrize("example", EXAMPLE_PILES)
def test_an_unknown_layer_at_33_m_asks_nothing_of_a_6_m_pile(pile, example):
    unknown, known = pile(example, 33, "甲層"), pile(example, 33, "砂礫", "50")
    assert open_questions(unknown) == open_questions(known)
    assert not any(warning["remedy"]["en"] for warning in unknown["warnings"] if "甲層" in str(warning))


@pytest.mark.parametrize("example", EXAMPLE_PILES)
@pytest.mark.parametrize(("name", "blows"), [("砂", None), ("甲層", "2"), ("腐植土", "1")])
def test_an_unknown_or_soft_layer_under_the_tip_is_never_passed_over(pile, example, name, blows):
    assert open_questions(pile(example, 7, name, blows)) > open_questions(pile(example, 7, "砂礫", "50"))


def test_peat_within_a_footings_width_below_the_tips_is_questioned(pile):
    assert "deep_soft_clay" in open_questions(pile(EXAMPLE_PILES[1], 9, "泥炭", "1"))


@pytest.mark.parametrize(
    ("layer", "blows", "batter", "is_raised"),
    [(2, "50以上", "10 deg", True), (2, "50以上", "0 deg", False), (5, "50以上", "10 deg", False)],
)
def test_a_bound_near_the_heads_of_batter_piles_is_questioned(monkeypatch, layer, blows, batter, is_raised):
    monkeypatch.chdir(EXAMPLES / "hkd-road")
    design = tomllib.loads((EXAMPLES / EXAMPLE_PILES[1]).read_text(encoding="utf-8"))
    design["boring"]["layers"][str(layer)] = {"spt_n": blows}
    design["pile_rows"][-1]["batter"] = batter
    assert ("stand_in_n" in open_questions(kuicheck.check(design).to_dict())) == is_raised


def test_only_the_layer_that_is_read_is_asked_for(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rules = RULES.partition("check firm_layer")[0]
    log = log_text([("3", "砂"), ("9", "砂"), ("30", "砂")], [("4.15", "15", "30")])
    (tmp_path / "log.xml").write_text(log, encoding="utf-8")
    design = {
        "checklist": "demo/main",
        "inputs": {"length": "6 m"},
        "boring": {"file": "log.xml", "ground_depth": "0 m"},
    }
    asked, remark = kuicheck.check(design, rules=write_pack(tmp_path / "pack", rules)).to_dict()["warnings"]
    assert "[boring.layers.1]" in asked["remedy"]["en"]
    assert ("layer 3" in remark["message"]["en"], remark["remedy"]["en"]) == (True, "")
