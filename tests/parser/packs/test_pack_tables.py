"""A pack's tables as Excel saves them, and as Parquet."""

import csv
import json

import pandas as pd
import pytest

import kuicheck
from support import EXAMPLES, ROOT, case_json, run, write_pack

RULES = """
    input d [mm] input soil choice option sand "S" option clay "C"
    table t by soil, d
    value least [mm] = t[soil, d].least
    check c: least <= d
"""
TABLE = "soil,d [mm],least [mm],ja\nsand,x < 800,9.0,砂・小径\nsand,x >= 800,1200.5,砂・大径\nclay,*,d / 50,粘土\n"
WIDE = str.maketrans("0123456789.<[]", "０１２３４５６７８９．＜［］")


def readings(folder):
    designs = [("sand", "799 mm"), ("sand", "800 mm"), ("clay", "1 m")]
    return [case_json(folder, {"soil": soil, "d": d})["values"]["least"]["value"] for soil, d in designs]


def with_table(folder, data):
    (write_pack(folder, RULES) / "t.csv").write_bytes(data)
    return folder


@pytest.mark.parametrize(
    "data",
    [
        pytest.param(TABLE.replace("\n", "\r\n").encode("cp932"), id="cp932"),
        pytest.param(TABLE.encode("utf-8-sig"), id="bom"),
        pytest.param(TABLE.replace(",", "\t").encode("utf-16"), id="unicode text"),
        pytest.param(
            (TABLE.replace("\n", ",,\n") + ",,,,,\n" * 20_000).encode(), id="empty rows and columns"
        ),
        pytest.param(
            TABLE.translate(WIDE).replace(">=", "≧").replace("mm", "㎜").encode("cp932"), id="full width"
        ),
        pytest.param(TABLE.replace("1200.5", '"1,200.5"').encode(), id="thousands"),
        pytest.param(TABLE.replace("1200.5", "1.2005E+03").encode(), id="exponent"),
        pytest.param(TABLE.replace(",", ";").replace(".", ",").encode(), id="decimal comma"),
        pytest.param(TABLE.replace("soil,d", "Soil,D").encode(), id="capitals"),
        pytest.param(f"表1 最小厚さ,,,\n,,,\n{TABLE}".encode(), id="title"),
    ],
)
def test_a_table_saved_again_reads_the_same_in_both_forms(tmp_path, data):
    assert readings(with_table(tmp_path, data)) == [9, 1200.5, 20]
    for form, other in (("csv", "parquet"), ("parquet", "csv")):
        assert run("pack", "convert", tmp_path / f"t.{form}").status == 0
        assert [path.name for path in tmp_path.glob("t.*")] == [f"t.{other}"]
        assert readings(tmp_path) == [9, 1200.5, 20]


@pytest.mark.parametrize("cell", ["2月3日", "2026/2/3", "3-Feb", "2/3/26", "#NAME?", "####"])
def test_a_cell_that_excel_has_spoilt_is_refused(tmp_path, cell):
    with pytest.raises(kuicheck.KuicheckError, match=r"(?s)a spreadsheet has put.*\(C2\)"):
        readings(with_table(tmp_path, TABLE.replace("9.0", cell).encode()))


@pytest.mark.parametrize("cell", ["(9)", "▲9", "9-12"])
def test_a_cell_that_reads_two_ways_is_refused(tmp_path, cell):
    with pytest.raises(kuicheck.KuicheckError, match="could be a negative number"):
        readings(with_table(tmp_path, TABLE.replace("9.0", cell).encode()))


def cells(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [[cell.strip() for cell in row] for row in csv.reader(file) if row]


def test_every_shipped_table_survives_both_conversions(tmp_path):
    for number, table in enumerate(sorted(ROOT.glob("tables/*/*.csv"))):
        parquet, again = tmp_path / f"{number}.parquet", tmp_path / f"{number}.csv"
        for source, target in ((table, parquet), (parquet, again)):
            assert run("pack", "convert", source, target).status == 0
        assert cells(again) == cells(table)


def test_numbers_are_numbers_in_parquet_and_keep_their_digits(tmp_path):
    text = "n [1],area [mm2],k [1],code\n1,126.7,1.0,007\n2,1140,1.5,-\n"
    (tmp_path / "a.csv").write_text(text, encoding="utf-8")
    run("pack", "convert", tmp_path / "a.csv")
    frame = pd.read_parquet(tmp_path / "a.parquet")
    assert frame.to_dict("list") == {
        "n [1]": [1, 2],
        "area [mm2]": [126.7, 1140],
        "k [1]": [1, 1.5],
        "code": ["007", "-"],
    }
    assert "already here" in run("pack", "convert", tmp_path / "a.parquet").err
    run("pack", "convert", tmp_path / "a.parquet", tmp_path / "b.csv")
    assert (tmp_path / "b.csv").read_text(encoding="utf-8") == text


def test_a_table_that_pandas_wrote(tmp_path):
    rows = {"soil": ["sand", "sand", "clay"], "d [mm]": [799, 800, 1000], "least [mm]": [9, 1200.5, 20]}
    pd.DataFrame(rows, index=[4, 2, 9]).to_parquet(write_pack(tmp_path, RULES) / "t.parquet")
    assert readings(tmp_path) == [9, 1200.5, 20]


def test_a_broken_table_is_left_as_it_is(tmp_path):
    (write_pack(tmp_path, RULES) / "t.parquet").write_bytes(b"PAR1")
    result = run("pack", "convert", tmp_path / "t.parquet")
    assert (result.status, [path.name for path in tmp_path.glob("t.*")]) == (2, ["t.parquet"])


def test_the_shipped_parquet_table_is_exported_as_csv_with_the_same_results(tmp_path):
    assert (ROOT / "tables/hkd-road/bars.parquet").is_file()
    run("pack", "export", "hkd-road", tmp_path)
    assert ["D25", "25.4", "506.7"] in cells(tmp_path / "bars.csv")
    assert (tmp_path / "register.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    design = EXAMPLES / "hkd-road/pile-head.toml"
    shipped, own = (
        json.loads(run("check", design, "--format", "json", *more).out)
        for more in ((), ("--rules", tmp_path))
    )
    assert own["cases"] == shipped["cases"]
    assert [report["provenance"]["packs"][0]["shipped"] for report in (shipped, own)] == [True, False]
