"""A line of a sheet with the variable that it is read as, or the question that keeps it open."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from kuicheck.engine.binding.sheets.spelling import recased
from kuicheck.engine.own_sheets import words
from kuicheck.engine.own_sheets.lines import CaseName, Line, Value
from kuicheck.engine.program.compiled import Variable
from kuicheck.parser.designs.form_maps import Mapped
from kuicheck.parser.entries import Entry
from kuicheck.parser.sheets.sheet import Cell
from kuicheck.parser.text import NO_TEXT, Text, joined

BASES = ("limit", "symbol", "label", "map")
"""How a line was matched, the weakest first."""
_TYPED_DIGITS, _EXACT_DIGITS = 2, 4


@dataclass(eq=False)
class Match:
    line: Line
    variable: Variable | None = None
    basis: str = ""
    question: Text = NO_TEXT
    """Why it is not read. Until the user settles it, the sheet cannot be `ok`."""
    candidates: tuple[str, ...] = ()
    mapped: Mapped | None = None
    case: CaseName = ()
    """The load case that its label names."""
    key: str = ""
    """The shortest wording that tells it from the other lines, for a map."""

    def ask(self, question: Text) -> None:
        self.question = self.question or question

    def entry(self, value: Value, choice: str = "") -> Entry:
        text = choice or value.text
        if self.variable and self.variable.kind.tag == "number":
            text = text if self.variable.is_input else _with_lost_zeros(text, value.cell)
            unit = value.unit or self.line.unit or (self.mapped.unit if self.mapped else "")
            text = text.lstrip("@")
            text = recased(f"{text} {unit}".strip() if words.lacks_unit(text) else text)
        return Entry(text, self.line.place_of(value.cell))


def _with_lost_zeros(text: str, cell: Cell) -> str:
    """Excel stores 2.0 as 2, which would agree with anything from 1.5 to 2.5. A formula's result is not rounded at all."""
    number = re.match(r"-?(\d+)(?:\.(\d+))?(?![\de])", text)
    if cell.number is None or number is None:
        return text
    is_exact = cell.formula is not None and not re.search("ROUND|TRUNC|INT|CEILING|FLOOR", cell.formula)
    lacking = (_EXACT_DIGITS if is_exact else _TYPED_DIGITS) - len(
        (number[1] + (number[2] or "")).lstrip("0")
    )
    return text if lacking <= 0 else number[0] + "." * (not number[2]) + "0" * lacking + text[number.end() :]


def labels_text(variables: Iterable[Variable]) -> Text:
    return joined((Text("“", "「") + variable.label + Text("”", "」") for variable in variables), " or ", "")
