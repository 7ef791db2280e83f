"""〃 repeats the cell above, and never an empty or shifted one."""

import pandas as pd
import pytest

import kuicheck
from kuicheck.parser.sheets import text_sheets
from support import case_json, run, write_pack
from support.tables import audited, friction_pack, save

LAYERS = "id,thickness [m],friction [kN/m]\nA,2,100\n〃,3,〃\nB,同上,50\n"
"""A resists 500 / 2 kN, and B 150 / 2."""


@pytest.mark.parametrize("characters", [5, 1000])
def test_cases_and_their_layers(tmp_path, monkeypatch, characters):
    monkeypatch.setattr(text_sheets, "BLOCK_CHARACTERS", characters)
    cases = save(tmp_path / "piles.csv", "id,load [kN],kind\nA,150,bored\n\nB, 〃 ,〃\n")
    _, rows = audited(cases, *friction_pack(tmp_path), "--layers", save(tmp_path / "layers.csv", LAYERS))
    assert [(row["kind"], float(row["max_ratio"])) for row in rows] == [("bored", 0.6), ("bored", 2.0)]


@pytest.mark.parametrize("above", ["", "A,,2\n", "A,1,500,2\n"])
def test_with_nothing_to_repeat(tmp_path, above):
    cases = save(tmp_path / "piles.csv", f"id,load [kN],factor\n{above}B,〃,2\n")
    _, rows = audited(cases, *friction_pack(tmp_path))
    assert (rows[-1]["bearing"], "repeats the cell above" in rows[-1]["reasons"]) == ("invalid", True)


def test_a_first_layer_must_name_its_case(tmp_path):
    layers = save(tmp_path / "layers.csv", LAYERS.replace("A,2", "〃,2"))
    done = run("check", layers, *friction_pack(tmp_path))
    assert (done.status, "(A2)" in done.err) == (2, True)


@pytest.mark.parametrize("dtype", [str, "category"])
def test_a_frame(tmp_path, dtype):
    pack = write_pack(tmp_path, 'input load P [kN] "Load"\ncheck light: P <= 10 kN "Light"')
    frame = pd.DataFrame({"load [kN]": ["5", "〃", "20", "〃"]}, dtype=dtype)
    assert kuicheck.check_table(frame, "demo/main", rules=pack)["max_ratio"].tolist() == [0.5, 0.5, 2, 2]


def test_a_designs_table_of_cases(tmp_path):
    pack = write_pack(tmp_path / "pack", 'input load P [kN] "Load"\ncheck light: P <= 10 kN "Light"')
    save(tmp_path / "cases.csv", "杭番号,荷重ケース,load [kN]\nP1,常時,5\n〃,地震時,20\nP2,〃,〃\n")
    design = save(tmp_path / "design.toml", 'format = 1\nchecklist = "demo/main"\ncase_table = "cases.csv"\n')
    cases = kuicheck.check(design, rules=pack).to_dict()["cases"]
    found = {case["id"]: case["verdict"] for case in cases}
    assert found == {"P1 常時": "ok", "P1 地震時": "ng", "P2 地震時": "ng"}


def test_a_packs_table(tmp_path):
    rules = """
        input depth d [m] "Depth"
        table limits "Limits"
          by depth
        value limit R [kN] = limits[d].load "Limit"
        check strong: R >= 1 kN "Strong"
    """
    pack = write_pack(tmp_path, rules, limits="depth [m],load [kN]\n1,40\n2,〃\n")
    assert case_json(pack, {"depth": "2 m"})["values"]["limit"]["value"] == 40
