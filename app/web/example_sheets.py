"""An example of a designer's own workbook, made from a CSV file in which `=A1*2→4` is a formula and its result."""

import datetime
import io
import re
from typing import Any

from kuicheck.parser.sheets.opening import open_sheets
from kuicheck.parser.sheets.sheet import TableFile

_NUMBER = r"-?\d+(?:\.(\d+))?"
_FORMULA = re.compile(rf"(=.+)→({_NUMBER})")


def workbook_from(data: bytes, name: str) -> bytes:
    import xlsxwriter

    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        # The same text must give the same file, which reports cite by its hash.
        book.set_properties({"created": datetime.datetime(2000, 1, 1)})
        book.calc_on_load = False
        sheet = book.add_worksheet()
        sheet.set_column(0, 0, 34)
        sheet.set_column(1, 12, 12)
        for line, row in enumerate(open_sheets(TableFile(name, data))[0].rows()):
            is_heading = not any(row[1:])
            for column, cell in enumerate(map(str.strip, row)):
                style: dict[str, Any] = {"bold": True} if is_heading else {"border": 1}
                if formula := _FORMULA.fullmatch(cell):
                    shown = book.add_format(style | _decimals(formula[3]))
                    sheet.write_formula(line, column, formula[1], shown, float(formula[2]))
                elif number := re.fullmatch(_NUMBER, cell):
                    sheet.write_number(
                        line, column, float(cell), book.add_format(style | _decimals(number[1]))
                    )
                else:
                    sheet.write_string(line, column, cell, book.add_format(style))
    return stream.getvalue()


def _decimals(digits: str | None) -> dict[str, str]:
    return {"num_format": f"0.{'0' * len(digits)}" if digits else "0"}
