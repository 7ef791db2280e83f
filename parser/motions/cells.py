"""A motion's sheet as text, with the units that a workbook's number formats show taken off its samples."""

from kuicheck.parser.errors import error
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.motions.heading import first_samples
from kuicheck.parser.motions.record import Row
from kuicheck.parser.sheets.sheet import Sheet
from kuicheck.parser.sheets.spoilt import is_unreadable, refuse_unreadable
from kuicheck.parser.text import Text


def rows_and_units(sheet: Sheet) -> tuple[list[Row], list[str]]:
    """The units are those of the columns of samples in turn, or none at all if no format shows one."""
    rows = [[normalise(cell).strip("\"'") for cell in row] for row in sheet.rows()]
    for line, row in enumerate(rows, start=1) if is_unreadable("".join(map("".join, rows))) else ():
        # At the top such a cell would pass for a heading, and to the right for a remark.
        if is_unreadable("".join(row)):
            for column, text in enumerate(row):
                refuse_unreadable(text, sheet.place(line, column))
    numbers = [cell for cell in sheet.cells() if cell.number is not None] if sheet.title else []
    if not any(cell.unit for cell in numbers):
        return rows, []
    bare = [list(row) for row in rows]
    for cell in numbers:
        bare[cell.line - 1][cell.column] = cell.text.removesuffix(cell.unit).strip()
    start, units = first_samples(bare) or 0, dict[int, str]()
    for cell in (cell for cell in numbers if cell.line > start):
        if (first := units.setdefault(cell.column, cell.unit)) != cell.unit:
            raise error(
                f"This cell's format shows the unit `{cell.unit or '-'}`, and those above it `{first or '-'}`.",
                f"このセルの表示形式の単位は `{cell.unit or '-'}` ですが、上のセルは `{first or '-'}` です。",
                sheet.place(cell.line, cell.column),
                Text("Give the whole column one format.", "列全体の表示形式をそろえてください。"),
            )
    margin = next((column for column, text in enumerate(bare[start]) if text), 0)
    shown = [units.get(column, "") for column in range(margin, max(units, default=0) + 1)]
    return rows[:start] + bare[start:], shown
