import pandas as pd
import pytest
from scipy.interpolate import RegularGridInterpolator

from support import audit_demo, case_json, write_pack

RULES = """
    input soil choice "Soil"
      option sand "Sand"
      option clay "Clay"
      option peat "Peat"
    input depth z [m] "Depth"
    input spt_n N [1] "N"
    table friction "Friction" ref 表1 by soil, depth
    value f [kN/m2] = friction[soil, z].value
    check c: f > 0
"""
FRICTION = """
    soil,depth [mm],value [kN/m2],erratum
    sand,z < 800,9,
    sand,800 <= z < 1200,"min(2 * N, 100)",
    sand,1500,0.5 N/mm2 * (z / [m]),slip:value
    clay,z <= 800,?,
    clay,z > 800,-,
"""
ERRATUM = 'verified erratum slip printed "a" used "b" evidence "c"'


def results(pack, *rows):
    cases = [
        {"id": index, "soil": soil, "depth": depth, "spt_n": n} for index, (soil, depth, n) in enumerate(rows)
    ]
    return audit_demo(pack, cases=cases).to_dict()["cases"]


@pytest.fixture(params=["csv", "parquet"])
def pack(request, tmp_path):
    folder = write_pack(tmp_path, RULES + ERRATUM, friction=FRICTION)
    if request.param == "parquet":
        pd.read_csv(folder / "friction.csv").to_parquet(folder / "friction.parquet")
        (folder / "friction.csv").unlink()
    return folder


def test_bands_keep_their_ends_in_any_unit_and_cells_hold_formulas(pack):
    cases = results(
        pack, ("sand", "0.7999 m", ""), ("sand", "0.8 m", 20), ("sand", "119.9 cm", 70), ("sand", "1.5 m", "")
    )
    assert [case["values"]["f"]["value"] for case in cases] == [9, 40, 100, 750]
    assert cases[1]["checks"]["c"]["tables"] == [
        {
            "table": "friction",
            "ref": "表1",
            "column": "value",
            "rows": [{"line": 3, "keys": {"soil": "sand", "depth": "800 <= z < 1200"}}],
        }
    ]
    assert [case["checks"]["c"]["errata"] for case in cases] == [[], [], [], ["slip"]]


def test_what_a_table_lacks_never_passes(pack):
    cases = results(
        pack,
        ("sand", "1.2 m", 1),
        ("peat", "1 m", 1),
        ("clay", "0.8 m", 1),
        ("clay", "2 m", 1),
        ("sand", "1 m", ""),
    )
    assert [(case["checks"]["c"]["verdict"], case["checks"]["c"]["reasons"][0]["en"]) for case in cases] == [
        ("out_of_scope", "表1 has no row for this combination of soil, z"),
        ("out_of_scope", "soil is outside 表1, which covers sand, clay"),
        ("out_of_scope", "the cell of 表1 is not legible"),
        ("out_of_scope", "表1 gives no value for this case"),
        ("missing", "`spt_n` is not given"),
    ]


def test_interpolation_stays_between_rows_of_the_same_key(tmp_path):
    table = "soil,depth [m],value [kN/m2]\nsand,2,10\nsand,6,30\nclay,3,100\nclay,z >= 4,200\n"
    pack = write_pack(
        tmp_path, RULES.replace("by soil, depth", "by soil, depth interpolate depth"), friction=table
    )
    rows = [
        ("sand", "2 m"),
        ("sand", "3 m"),
        ("clay", "3.25 m"),
        ("clay", "9 m"),
        ("sand", "6.1 m"),
        ("sand", "1.9 m"),
    ]
    cases = results(pack, *((*row, "") for row in rows))
    assert [case["values"].get("f", {}).get("value") for case in cases] == [10, 15, 125, 200, None, None]
    assert [row["line"] for row in cases[1]["values"]["f"]["tables"][0]["rows"]] == [2, 3]


def test_candidates_decide_only_when_they_agree(tmp_path):
    rules = """
        input kind choice "Kind"
          option a "A" option b "B" option c "C" option d "D"
        table marks "Marks" by row
        check suits: marks[only][kind] in ("○", "△")
    """
    pack = write_pack(tmp_path, rules, marks="row,a,b,c,d\nonly,○,○|△,△|×,×\n")
    cases = audit_demo(pack, cases=[{"id": kind, "kind": kind} for kind in "abcd"]).cases
    assert [case.checks["suits"].verdict for case in cases] == ["ok", "ok", "review", "ng"]


@pytest.mark.parametrize(("x", "y"), [(0, 10), (0.5, 10), (1, 15), (2.5, 12), (3, 20), (3.1, 15), (1, 21)])
def test_two_keys_are_interpolated_as_scipy_does(tmp_path, x, y):
    grid = {(0, 10): 1, (0, 20): 2, (1, 10): 4, (1, 20): 9, (3, 10): 5, (3, 20): 30}
    table = "x [m],y [kN],z [1]\n" + "".join(f"{a},{b},{z}\n" for (a, b), z in grid.items())
    rules = (
        'input a [m] "a" input b [kN] "b" table t "t" by x, y interpolate x, y check c: t[a, b].z <= 1 "c"'
    )
    check = case_json(write_pack(tmp_path, rules, t=table), {"a": f"{x} m", "b": f"{y} kN"})["checks"]["c"]
    if x > 3 or y > 20:
        assert check["verdict"] == "out_of_scope"
    else:
        surface = RegularGridInterpolator(([0, 1, 3], [10, 20]), [[1, 2], [4, 9], [5, 30]])
        assert check["ratio"] == pytest.approx(surface([x, y])[0])


@pytest.mark.parametrize(("thirds", "found"), [(0.999, 1), (1, 1), (1.001, 2), (2, 2), (2.001, 3)])
def test_a_band_may_end_at_a_fraction(tmp_path, thirds, found):
    table = "f [1],n [1]\nf <= 1/3,1\n1/3 < f <= 2 / 3,2\nf > 2/3,3\n"
    pack = write_pack(tmp_path, 'input a [1] "a" table t "t" by f check c: t[a / 3].n <= 1 "c"', t=table)
    assert case_json(pack, {"a": thirds})["checks"]["c"]["ratio"] == found
