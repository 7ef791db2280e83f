"""Calculation sheets of one pile head, written as text with a bar between cells."""

import math
import re

import xlsxwriter

from kuicheck.engine.own_sheets.opening import open_file
from kuicheck.parser.packs.catalog import Catalog

CHECKLIST = "hkd-road/pile-head"
BEARING = [force * 1000 / (math.pi * 600**2 / 4) for force in (900, 1300)]
PUNCHING = [force * 1000 / (math.pi * (600 + 900) * 900) for force in (900, 1300)]
PILE_HEAD = f"""
杭頭結合部の照査（方法B）

1. 設計条件
項目|記号|常時|地震時|単位
杭種||鋼管杭|〃
杭頭の結合||剛結合|〃
杭径|D|600|600|mm
押込み力|PNmax|900|1300|kN
水平力|H|80|150|kN
杭の埋込み長|ℓ|100|100|mm
押抜きせん断に抵抗する有効高|h|900|900|mm
許容支圧応力度|σca|7.2|=C12*1.5→10.8|N/mm2

2. 応力度
項目|記号|常時|地震時|単位
垂直支圧応力度|σcv|=C8*1000/(PI()*C7^2/4)→{BEARING[0]}|=D8*1000/(PI()*D7^2/4)→{BEARING[1]}|N/mm2
押抜きせん断応力度|τv|=C8*1000/(PI()*(C7+C11)*C11)→{PUNCHING[0]}|=D8*1000/(PI()*(D7+D11)*D11)→{PUNCHING[1]}|N/mm2
水平支圧応力度|σch|=C9*1000/(C7*C10)→{80 / 60}|=C9*1000/(D7*D10)→{80 / 60}|N/mm2
"""
"""D18 reads the force of the wrong column: it should be 150 kN / (600 mm × 100 mm) = 2.5 N/mm²."""


def write_sheets(path, *texts, merged=(), decorate=None, **titled):
    """`=A1→2` is a formula with its result."""
    with xlsxwriter.Workbook(path) as book:
        book.calc_on_load = False
        for title, text in ({"計算": texts[0]} if texts else titled).items():
            sheet = book.add_worksheet(title)
            for cells in merged:
                sheet.merge_range(cells, "")
            for line, row in enumerate(text.strip("\n").split("\n")):
                for column, cell in enumerate(row.split("|")):
                    if "→" in cell and cell[0] == "=":
                        sheet.write_formula(line, column, cell.split("→")[0], None, float(cell.split("→")[1]))
                    elif re.fullmatch(r"-?[\d.]+", cell):
                        sheet.write_number(line, column, float(cell))
                    elif cell:
                        sheet.write_string(line, column, cell)
            if decorate:
                decorate(book, sheet)
    return path


def checked(path, checklist=CHECKLIST, rules=(), **options):
    return open_file(str(path), Catalog(rules), checklist, **options)


def inputs(check):
    """By case, each given input in the unit of the rules."""
    return {
        case.id: {
            name: step.reading.number if step.reading.is_number else step.reading.value
            for name, step in (case.inputs | case.values).items()
            if step.origin in ("given", "supplied") and name != "load_state"
        }
        for case in check.audit.cases
    }


def states(check):
    return {finding.taken.value.cell.address: finding.state for finding in check.findings}


def unsettled(check):
    return [match.line.wording for match in check.unsettled]
