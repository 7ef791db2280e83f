"""Every way of saving or typing the five pile heads gives their verdicts, or a message that names the cell."""

import io
import math
import re

import openpyxl
import pandas as pd
import pytest

from kuicheck.parser.sheets import text_sheets
from support import run
from support.tables import (
    BODY,
    CHECKLIST,
    HEADER,
    PILE_HEADS,
    VERDICTS,
    audited,
    save,
    save_workbook,
    verdicts,
)

NAMES = [cell.partition(" ")[0] for cell in HEADER]
UNITS = [cell.partition(" ")[2].strip("[]") for cell in HEADER]
WIDE = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}
LABELS = {"pile_type": "杭種", "joint": "杭頭の結合", "pile_diameter": "杭の外径", "push_force": "押込み力"}


def changed(change):
    """The body with `change(cell, unit)` applied to every number."""
    return [
        [change(c, unit) if unit and c else c for c, unit in zip(row, UNITS, strict=True)] for row in BODY
    ]


def replaced(rows, *pairs):
    for old, new in pairs:
        rows = [[cell.replace(old, new) for cell in row] for row in rows]
    return rows


CLEAN = [HEADER, *BODY]
JAPANESE = replaced(CLEAN, *LABELS.items(), ("steel_pipe", "鋼管杭"), ("rigid", "剛結合"))
TYPED = {
    "clean": CLEAN,
    "japanese": JAPANESE,
    "titles and empty rows": [
        ["杭頭部の照査"],
        [],
        ["作成", "2026-04-01"],
        HEADER,
        [],
        *BODY[:2],
        [""] * 12,
        *BODY[2:],
        [],
    ],
    "header on each page": [HEADER, *BODY[:2], HEADER, *BODY[2:]],
    "footnote": [*CLEAN, [], ["※ 単位は見出しによる"]],
    "empty first column": [["", *row] for row in CLEAN],
    "round brackets": replaced(CLEAN, ("[", "("), ("]", ")")),
    "wide brackets": replaced(JAPANESE, (" [", "（"), ("]", "）")),
    "unit row": [NAMES, UNITS, *BODY],
    "bracketed unit row": [NAMES, [f"({unit})" if unit else "-" for unit in UNITS], *BODY],
    "unit on a second line": [[cell.replace(" ", "\n") for cell in HEADER], *BODY],
    "units in cells": [NAMES, *changed(lambda cell, unit: f"{cell} {unit}")],
    "other units in cells": [
        HEADER,
        *changed(lambda cell, unit: f"{int(cell) / 1000}m" if unit == "mm" else cell),
    ],
    "full width": [
        [cell.translate(WIDE) for cell in HEADER],
        *changed(lambda cell, unit: cell.translate(WIDE)),
    ],
    "unit signs": replaced(CLEAN, ("[mm]", "[㎜]"), ("N/mm2", "N/mm²")),
    "capital units": [
        [cell.upper() for cell in HEADER],
        *changed(lambda cell, unit: f"{cell} {unit.upper()}"),
    ],
    "spaced prefix": replaced(CLEAN, ("[kN]", "[K N]")),
    "diameter sign": [HEADER, *([*row[:3], f"φ{row[3]}", *row[4:]] for row in BODY)],
    "thousands": [HEADER, *changed(lambda cell, unit: f"{int(cell):,}" if cell.isdigit() else cell)],
    "dash": [[cell or "-" for cell in row] for row in CLEAN],
    "long dash": [[cell or "―" for cell in row] for row in CLEAN],
    "spaces and case": [
        [f" {cell}\u3000" for cell in row] for row in replaced(CLEAN, ("pile_", "Pile "), ("rigid", "RIGID"))
    ],
}


def assert_stated(path, *options):
    done, rows = audited(path, "--checklist", CHECKLIST, *options)
    assert verdicts(rows) == VERDICTS
    assert float(rows[0]["vertical_bearing.ratio"]) == pytest.approx(900.5e3 / (math.pi * 300**2) / 7.2)
    assert float(rows[2]["vertical_punching.ratio"]) == pytest.approx(9e6 / (math.pi * 2300 * 1100) / 0.9)
    assert (done.status, "Warnings" in done.out) == (1, False)


@pytest.mark.parametrize("form", TYPED)
def test_typed_forms(tmp_path, form):
    assert_stated(save(tmp_path / "piles.csv", TYPED[form]))
    assert_stated(save_workbook(tmp_path / "piles.xlsx", piles=TYPED[form]))


@pytest.mark.parametrize("encoding", ["cp932", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("delimiter", [",", "\t"])
def test_encodings(tmp_path, encoding, delimiter):
    assert_stated(save(tmp_path / "piles.tsv", JAPANESE, encoding, delimiter=delimiter))


def test_semicolons_with_decimal_commas(tmp_path):
    assert_stated(
        save(tmp_path / "piles.csv", replaced(CLEAN, (".", ","), ("9000", "9\u00a0000")), delimiter=";")
    )
    assert_stated((tmp_path / "results.csv").rename(tmp_path / "again.csv"))


def test_decimal_commas_may_outnumber_the_semicolons(tmp_path):
    path = save(tmp_path / "piles.csv", "押込み力 [MN];杭の外径 [m]\n" + "1,5;0,8\n" * 9)
    _, rows = audited(path, "--checklist", CHECKLIST, "--values")
    assert float(rows[0]["vertical_bearing_stress.computed [N/mm2]"]) == pytest.approx(2.984, abs=1e-3)


@pytest.mark.parametrize("dtype", [None, str, "category"])
def test_parquet(tmp_path, dtype):
    pd.read_csv(io.StringIO(PILE_HEADS), dtype=dtype).to_parquet(tmp_path / "piles.parquet")
    assert_stated(tmp_path / "piles.parquet")


def test_merged_headers_and_cells(tmp_path):
    groups = ["id", "杭", "", "", "荷重", "", "フーチング", *[""] * 5]
    body = [BODY[0], *([row[0], "", *row[2:]] for row in BODY[1:])]
    merged = ("A1:L1", "A2:A4", "B2:D2", "E2:F2", "G2:L2", "B5:B9")
    rows = [["杭頭部"], groups, ["", *NAMES[1:]], UNITS, *body]
    assert_stated(save_workbook(tmp_path / "piles.xlsx", merged, piles=rows))


def test_rows_are_whole_across_blocks(tmp_path, monkeypatch):
    monkeypatch.setattr(text_sheets, "BLOCK_CHARACTERS", 40)
    notes = ["note", "", 'two\nlines, "quoted"', "x\n" * 60 + "y", "", ""]
    _, rows = audited(
        save(tmp_path / "piles.csv", [[*row, note] for row, note in zip(CLEAN, notes, strict=True)])
    )
    assert (verdicts(rows), [row["note"] for row in rows]) == (VERDICTS, notes[1:])


@pytest.mark.parametrize(
    "cell", ["abc", "nan", "inf", "-600", "0", "600 kN", "6,00", "1e999", "#REF!", "600~800"]
)
def test_a_bad_cell_spoils_only_its_row(tmp_path, cell):
    done, rows = audited(
        save(tmp_path / "piles.csv", [HEADER, [*BODY[0][:3], cell, *BODY[0][4:]], *BODY[1:]])
    )
    assert verdicts(rows) == VERDICTS | {"P1": ["invalid"] * 5}
    assert (rows[0]["verdict"], rows[0]["max_ratio"]) == ("incomplete", "")
    assert "piles.csv (D2)" in rows[0]["reasons"]
    assert "piles.csv (D2)" in done.out


@pytest.mark.parametrize(("old", "new"), [(",1500,120", ",1,500,120"), (",1500,120", ",1500")])
def test_a_shifted_row_is_invalid(tmp_path, old, new):
    _, rows = audited(save(tmp_path / "piles.csv", PILE_HEADS.replace(old, new)))
    assert verdicts(rows) == VERDICTS | {"P2": ["invalid"] * 5}
    assert "the header has 12" in rows[1]["reasons"]


def test_an_ambiguous_number_names_its_cell(tmp_path):
    rows = replaced(CLEAN, ("0.9", "0,9"), ("9000", "9,000"))
    _, results = audited(save(tmp_path / "piles.csv", rows, delimiter=";"))
    assert verdicts(results) == VERDICTS | {"P3": ["invalid"] * 5}
    assert "(E4): `9,000` could be 9.000 or 9000" in results[2]["reasons"]
    _, results = audited(tmp_path / "piles.csv", "--checklist", CHECKLIST, "--decimal", "comma")
    assert results[2]["vertical_bearing"] == "ok"


def test_a_formula_with_no_saved_result_is_not_an_empty_cell(tmp_path):
    book = openpyxl.load_workbook(save_workbook(tmp_path / "piles.xlsx", piles=CLEAN))
    book.active["E2"] = "=900+0.5"
    book.save(tmp_path / "piles.xlsx")
    assert verdicts(audited(tmp_path / "piles.xlsx")[1])["P1"] == ["invalid"] * 5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PILE_HEADS.replace("diameter [mm]", "diameter"), r"needs a unit.*\(D1\)"),
        (PILE_HEADS.replace("diameter [mm]", "diameter [kN]"), r"is length.*\(D1\)"),
        (PILE_HEADS.replace("push_force [kN]", "push_force [ton]"), r"not a known unit.*\(E1\)"),
        (PILE_HEADS.replace("push_force [kN]", "push_force [mN]"), r"not a known unit.*\(E1\)"),
        (PILE_HEADS.replace("horizontal_force", "押込み力"), r"two columns; the other is E1.*\(F1\)"),
        (PILE_HEADS.replace("P2", '"P2'), "does not end.*:3"),
        (PILE_HEADS.partition("\n")[0], "no cases"),
        (PILE_HEADS + PILE_HEADS.replace("[mm]", "[cm]"), r"second table.*\(B7\)"),
        ("id,pile_diameter [mm],push_force [kN]\nP0,600,9000\n\n" + PILE_HEADS, r"second table.*\(A4\)"),
        ("a,b\n1,2\n", "No column is an input"),
        ("", "empty"),
    ],
)
def test_what_cannot_be_read_is_refused(tmp_path, text, message):
    done = run(
        "check", save(tmp_path / "piles.csv", text), "--checklist", CHECKLIST, "-o", tmp_path / "out.csv"
    )
    assert done.status == 2
    assert re.search(message, done.err, re.S)
    assert [path.name for path in tmp_path.iterdir()] == ["piles.csv"]


def test_an_unknown_column_is_kept_and_named_with_the_nearest_input(tmp_path):
    done, rows = audited(save(tmp_path / "piles.csv", PILE_HEADS.replace("push_force", "push_froce")))
    assert re.search(r"\(E1\): The column `push_froce \[kN\]`.*Did you mean `push_force`", done.out)
    assert (rows[0]["push_froce [kN]"], rows[0]["vertical_bearing"]) == ("900.5", "missing")


def test_an_input_among_the_titles_is_named(tmp_path):
    done, _ = audited(save(tmp_path / "piles.csv", "modular_ratio,7\n\n" + PILE_HEADS))
    assert "(A1): `modular_ratio` stands above the header" in done.out


def test_ids_stay_as_typed(tmp_path):
    ids = ["007", "1e3", "1-2", "NA", "1.50"]
    source = save(
        tmp_path / "piles.csv", [HEADER, *([id, *row[1:]] for id, row in zip(ids, BODY, strict=True))]
    )
    _, rows = audited(
        source, "--checklist", CHECKLIST, "-o", tmp_path / "r.xlsx", "-o", tmp_path / "r.parquet"
    )
    assert [row["id"] for row in rows] == pd.read_parquet(tmp_path / "r.parquet")["id"].tolist() == ids
    assert [cell.value for cell in openpyxl.load_workbook(tmp_path / "r.xlsx")["results"]["A"][1:]] == ids


def test_a_number_shown_with_leading_zeros_is_that_id(tmp_path):
    book = openpyxl.load_workbook(save_workbook(tmp_path / "piles.xlsx", piles=CLEAN))
    book.active["A2"], book.active["A2"].number_format = 7, "000"
    book.save(tmp_path / "piles.xlsx")
    assert audited(tmp_path / "piles.xlsx")[1][0]["id"] == "007"


def test_two_sheets_of_cases_need_a_choice(tmp_path):
    path = save_workbook(tmp_path / "piles.xlsx", north=CLEAN[:2], south=CLEAN)
    assert "north, south" in run("check", path, "--checklist", CHECKLIST).err
    assert_stated(path, "--sheet", "south")
