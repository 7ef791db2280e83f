import pandas as pd
import pytest

from support import audit_demo, write_pack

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
