"""Whether a comma or a point in a file's numbers is a decimal mark or parts thousands."""

import itertools
import re

from kuicheck.parser.errors import KuicheckError, Place, error
from kuicheck.parser.motions.record import Row
from kuicheck.parser.text import Text

_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+([{other}]\d*)?") for mark, other in (",.", ".,")
}
_FIGURES = re.compile(r"[-+]?[\d.,]+([eE][-+]?\d+)?")
_THREE_DIGITS = re.compile(r"[-+]?[1-9]\d\d")


def with_plain_numbers(rows: dict[int, Row], name: str) -> dict[int, Row]:
    """Each line with decimal points and no marks of thousands. The whole file decides what `1,496` is."""
    if "," not in "".join(map("".join, rows.values())):
        return rows
    cells = {cell: line for line, row in reversed(rows.items()) for cell in row if _FIGURES.fullmatch(cell)}
    thousands = _mark_of_thousands(cells, name)
    for column in itertools.zip_longest(*rows.values(), fillvalue="") if thousands != "," else ():
        # A column that has thousands by every sign, beside one that has decimal commas.
        marked = [cell for cell in column if "," in cell]
        if marked and all(map(_GROUPED[","].fullmatch, marked)) and any(map(_THREE_DIGITS.fullmatch, column)):
            raise _ambiguous(marked[0], cells[marked[0]], name)

    def plain(cell: str) -> str:
        if thousands and _GROUPED[thousands].fullmatch(cell):
            cell = cell.replace(thousands, "")
        return cell.replace(",", ".") if thousands != "," and _FIGURES.fullmatch(cell) else cell

    return {line: [plain(cell) for cell in row] for line, row in rows.items()}


def _mark_of_thousands(cells: dict[str, int], name: str) -> str:
    def count(mark: str) -> tuple[int, int]:
        """Of the cells in which it may part thousands, and of those in which it cannot."""
        grouped = [bool(_GROUPED[mark].fullmatch(cell)) for cell in cells if mark in cell]
        return sum(grouped), len(grouped) - sum(grouped)

    (commas, decimal_commas), (points, decimal_points) = count(","), count(".")
    if decimal_commas:
        if decimal_points:
            # Among commas of thousands, one that is not stays as it is, and is reported.
            return "," if decimal_commas * 20 <= commas else ""
        return "." if points else ""
    if not commas or decimal_points or any(map(_THREE_DIGITS.fullmatch, cells)):
        return ","
    line, cell = min((line, cell) for cell, line in cells.items() if "," in cell)
    raise _ambiguous(cell, line, name)


def _ambiguous(cell: str, line: int, name: str) -> KuicheckError:
    return error(
        f"The comma in `{cell}` may be a decimal mark or may part thousands.",
        f"`{cell}` のカンマが小数点か桁区切りかを判断できません。",
        Place(name, line),
        Text(
            "Save the file with decimal points and no commas.",
            "桁区切りを付けず、小数点をピリオドにして保存してください。",
        ),
    )
