"""Five pile heads with known verdicts, a small pack with layers, and ways to save and audit tables."""

import csv
import io
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import xlsxwriter
import xlwt

from support import run, write_pack

CHECKLIST = "hkd-road/pile-head"
PILE_HEADS = """\
id,pile_type,joint,pile_diameter [mm],push_force [kN],horizontal_force [kN],head_embedment [mm],\
punching_depth [mm],edge_distance [mm],allowable_bearing_stress [N/mm2],allowable_punching_stress [N/mm2],\
shear_stud_thickness [mm]
P1,steel_pipe,rigid,600,900.5,80,100,700,500,7.2,0.9,9
P2,steel_pipe,rigid,800,1500,120,100,900,600,7.2,0.9,9
P3,steel_pipe,rigid,1200,9000,300,100,1100,800,7.2,0.9,16
P4,steel_pipe,rigid,1500,3000,300,100,1200,900,7.2,0.9,16
P5,steel_pipe,rigid,600,,80,100,700,500,7.2,0.9,9
"""
HEADER, *BODY = csv.reader(io.StringIO(PILE_HEADS))
CHECKS = (
    "vertical_bearing",
    "vertical_punching",
    "horizontal_bearing",
    "horizontal_punching",
    "shear_stud_thickness",
)
VERDICTS = {
    "P1": ["ok", "ok", "ok", "ok", "ok"],
    "P2": ["ok", "ok", "ok", "ok", "ng"],
    "P3": ["ng", "ng", "ok", "ok", "ok"],
    "P4": ["ok", "ok", "ok", "ok", "out_of_scope"],
    "P5": ["missing", "missing", "ok", "ok", "ok"],
}

FRICTION = """
    input load P [kN] >= 0 "Load" ja "荷重"
    input factor n [1] > 0 "Safety factor" ja "安全率"
      default 2
    input tested boolean "Load tested" ja "載荷試験"
    input kind choice "Kind" ja "種類"
      option bored "Bored pile" ja "場所打ち杭"
      option driven "Driven pile" ja "打込み杭"
    rows layers "Layers" ja "地層"
      stacked by thickness
    input layers.thickness L_i [m] > 0 "Thickness" ja "層厚"
    input layers.friction f_i [kN/m] >= 0 "Friction" ja "摩擦力"
    value layers.share R_i [kN] = f_i * L_i "Share" ja "分担"
    value resistance R [kN] = sum(R_i over layers) / n "Resistance" ja "抵抗力"
    check bearing: P <= R "Bearing" ja "支持力"
    judge report "Is the test report sound?" ja "試験報告は妥当か。"
      when given(tested) and tested and kind is driven
"""
LAYERS = "id,thickness [m],friction [kN/m]\nA,2,100\nA,3,200\nB,4,50\n"
"""A resists (200 + 600) / 2 = 400 kN, and B 100 kN."""


def friction_pack(folder):
    return ["--checklist", "demo/main", "--rules", write_pack(folder / "pack", FRICTION)]


def save(path, rows, encoding="utf-8", **dialect):
    if isinstance(rows, str):
        path.write_text(rows, encoding=encoding)
    else:
        with path.open("w", encoding=encoding, newline="") as file:
            csv.writer(file, **dialect).writerows(rows)
    return path


def save_workbook(path, merged=(), **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in csv.reader(io.StringIO(rows)) if isinstance(rows, str) else rows:
            sheet.append([_typed(cell) for cell in row])
    book.remove(book.worksheets[0])
    for cells in merged:
        book.worksheets[0].merge_cells(cells)
    book.save(path)
    return path


def _typed(cell):
    return float(cell) if cell.replace(".", "", 1).isdigit() and cell[:2] != "00" else cell or None


def read_results(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def audited(path, *options):
    """The run, and the rows of its results."""
    output = path.with_name("results.csv")
    done = run("check", path, *(options or ("--checklist", CHECKLIST)), "-o", output)
    assert done.status != 2, done.err
    return done, read_results(output)


def verdicts(rows):
    return {next(iter(row.values())).strip(): [row[check] for check in CHECKS] for row in rows}


def write_cells(path, rows, **options):
    """An xlsx or xls file in which a pair is a value with its number format, and `=…` a formula with no result."""
    if path.suffix == ".xls":
        book = xlwt.Workbook()
        sheet = book.add_sheet("Sheet1")
    else:
        book = xlsxwriter.Workbook(path, options)
        sheet = book.add_worksheet()
    for line, row in enumerate(rows):
        for column, cell in enumerate(row):
            value, code = cell if isinstance(cell, tuple) else (cell, "General")
            if path.suffix == ".xls":
                value = xlwt.Formula(value[1:]) if str(value)[0:1] == "=" else value
                sheet.write(line, column, value, xlwt.easyxf(num_format_str=code))
            else:
                sheet.write(line, column, value, book.add_format({"num_format": code}))
    book.save(path) if path.suffix == ".xls" else book.close()
    return path


def rewrite_parts(path, *pairs):
    """Replaces text in the XML of a workbook."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for old, new in pairs:
        assert any(re.search(old, text) for text in parts.values()), old
        parts = {name: re.sub(old, new, text) for name, text in parts.items()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return path


def careless_pile_heads(count):
    """Pile heads of all sorts, with empty cells, bad ones and doubtful ones."""
    random = np.random.default_rng(1)

    def numbers(low, high):
        slips = random.choice([1, np.nan, -1, 30], count, p=[0.97, 0.01, 0.002, 0.018])
        return random.integers(low, high, count) * slips

    return pd.DataFrame(
        {
            "pile_type": random.choice(["steel_pipe", "phc", "cast_in_place"], count),
            "joint": random.choice(["rigid", "hinged", None], count),
            "roadside_fixture": random.random(count) < 0.5,
            "pile_diameter [mm]": numbers(300, 1700),
            "push_force [kN]": numbers(100, 6000),
            "horizontal_force [kN]": numbers(20, 700),
            "head_embedment [mm]": numbers(90, 160),
            "punching_depth [mm]": numbers(600, 1300),
            "concrete_strength [N/mm2]": random.choice([18, 21, 24, 30], count),
            "allowable_bearing_stress [N/mm2]": 7.2,
            "shear_stud_thickness [mm]": numbers(9, 17),
        }
    )
