import pytest
from scipy.optimize import brentq

import kuicheck
from support import audit_demo, case_json, write_pack

LAYERS = """
    rows layers "Layers" stacked by thickness
    input layers.thickness L_i [m] > 0 "Thickness"
    input layers.k [1] "k"
    input z [m] "Depth"
"""
GROUND = [{"thickness": "2 m", "k": 10}, {"thickness": "3 m", "k": 20}, {"thickness": "5 m", "k": 60}]


def reduced(tmp_path, unit, formula, z="4 m", layers=GROUND):
    rules = f"{LAYERS}\nvalue y [{unit}] = {formula}\ncheck c: y == y".replace("(k ", "(layers.k ")
    case = case_json(write_pack(tmp_path, rules), {"z": z}, layers=layers)
    return case["values"]["y"]["value"] if "y" in case["values"] else case["checks"]["c"]


@pytest.mark.parametrize(
    ("unit", "formula", "z", "expected"),
    [
        ("m", "sum(L_i over layers)", "", 10),
        ("m", "integral(k over layers from 0 m to z)", "4 m", 60),
        ("m", "integral(k over layers from 1 m to z)", "10 m", 370),
        ("m", "integral(k over layers from z to z)", "3 m", 0),
        ("1", "mean(k over layers from 0 m to z)", "4 m", 15),
        ("1", "mean(k over layers)", "", 30),
        ("1", "maximum(k over layers from 0 m to z)", "5 m", 20),
        ("1", "minimum(k over layers where L_i > 2 m)", "", 20),
        ("1", "first(k over layers at z)", "2000 mm", 20),
        ("1", "first(k over layers at z)", "10 m", 60),
        ("1", "last(k over layers from 0 m to z)", "2 m", 10),
        ("1", "count(k > 10 over layers)", "", 2),
        ("1", "if all(k > 5 over layers) and not any(k > 60 over layers) then 1 else 2", "", 1),
    ],
)
def test_reduction(tmp_path, unit, formula, z, expected):
    assert reduced(tmp_path, unit, formula, z) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("z", "layers", "verdict", "reason"),
    [
        ("10.1 m", GROUND, "out_of_scope", "`layers` ends above the depth z; add the layers below"),
        ("4 m", [], "missing", "`layers` is not given"),
        ("4 m", [GROUND[0], {"thickness": "3 m"}], "missing", "`layers.k` in row 2 is not given"),
        ("4 m", [GROUND[0], {"k": 1}, GROUND[2]], "missing", "`layers.thickness` in row 2 is not given"),
        ("-1 m", GROUND, "invalid", "the depths in `over layers from 0 m to z` are negative or reversed"),
    ],
)
def test_ground_that_is_not_described_never_counts_as_nothing(tmp_path, z, layers, verdict, reason):
    check = reduced(tmp_path, "m", "integral(k over layers from 0 m to z)", z, layers)
    assert (check["verdict"], [each["en"] for each in check["reasons"]]) == (verdict, [reason])


def test_layers_below_the_cut_need_nothing(tmp_path):
    layers = [*GROUND[:2], {"k": 1}, {"thickness": "1 m"}]
    assert reduced(tmp_path, "m", "integral(k over layers from 0 m to z)", "5 m", layers) == 80


def test_each_case_has_its_own_layers_and_rows_see_other_tables(tmp_path):
    rules = f"""{LAYERS}
    rows lots "Lots"
    input lots.length [m] "Length"
    value lots.tip [m] = cumulative(lots.length)
    value lots.gain [m] = integral(layers.k over layers from previous(lots.tip, 0 m) to lots.tip)
    check lots.small: lots.gain <= 70 m
      when z > 0
    """
    lots = [{"length": "1 m"}, {"length": "4 m"}]
    cases = [
        {"id": "shared"},
        {"id": "own", "layers": [{"thickness": "9 m", "k": 20}]},
        {"id": "none", "lots": []},
        {"id": "exempt", "lots": [], "z": "0 m"},
    ]
    audit = audit_demo(write_pack(tmp_path, rules), {"z": "1 m"}, layers=GROUND, lots=lots, cases=cases)
    shared, own, none, exempt = audit.to_dict()["cases"]
    assert [shared["values"][f"lots.gain[{row}]"]["value"] for row in (1, 2)] == [10, 70]
    assert [row["verdict"] for row in own["checks"]["lots.small"]["rows"]] == ["ok", "ng"]
    assert own["checks"]["lots.small"]["ratio"] == pytest.approx(80 / 70)
    assert [case["checks"]["lots.small"]["verdict"] for case in (shared, own, none, exempt)] == [
        "ok",
        "ng",
        "missing",
        "not_applicable",
    ]


def test_an_equation_through_the_layers_needs_only_those_above_its_root(tmp_path):
    rules = f"""{LAYERS}
    value mean_k [1] = mean(layers.k over layers from 0 m to 1 / beta)
    value beta [1/m] = (mean_k / 3000)^(1 / 4) / [m]
      solve between 0.001 1/m and 100 1/m
    check c: beta > 0
    """
    cases = [
        {"id": "deep", "layers": [*GROUND[:2], {"thickness": "5 m"}]},
        {"id": "shallow", "layers": GROUND[:1]},
    ]
    deep, shallow = audit_demo(write_pack(tmp_path, rules), cases=cases).to_dict()["cases"]
    root = brentq(lambda beta: ((20 + 20 * (1 / beta - 2)) * beta / 3000) ** 0.25 - beta, 0.2, 0.5)
    assert deep["values"]["beta"]["value"] == pytest.approx(root, rel=1e-9)
    assert shallow["checks"]["c"]["verdict"] == "out_of_scope"


def test_reported_figures_for_rows(tmp_path):
    pack = write_pack(tmp_path, f"{LAYERS}\nvalue layers.twice [1] = 2 * layers.k\ncheck c: z > 0")
    case = case_json(pack, {"z": "1 m"}, layers=GROUND[:2], reported={"layers": {"twice": [20, 45, 1]}})
    assert [figure["verdict"] for figure in case["reported"].values()] == ["ok", "review", "missing"]


def test_a_row_typed_inline_traces_to_its_own_line(tmp_path):
    pack = write_pack(tmp_path / "pack", f"{LAYERS}\ncheck c: z > 0")
    text = 'format = 1\nchecklist = "demo/main"\nlayers = [\n  { k = 1 },\n  { k = 2 },\n]\n'
    (tmp_path / "design.toml").write_text(text, encoding="utf-8")
    inputs = kuicheck.check(tmp_path / "design.toml", rules=pack).cases[0].inputs
    assert [inputs[f"layers.k[{row}]"].entry.place.line for row in (1, 2)] == [4, 5]


def test_absent_columns_of_an_absent_table_are_missing(tmp_path):
    pack = write_pack(
        tmp_path, f"{LAYERS}\ninput layers.j [1]\ncheck layers.c: -layers.j - layers.k == layers.k"
    )
    assert case_json(pack)["checks"]["layers.c"]["missing"] == ["layers"]
