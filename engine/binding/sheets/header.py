"""Finds a sheet's header among its titles, and the meaning and unit of each column."""

import functools
import re
from dataclasses import replace

from kuicheck.engine.binding.entries import labelled, read_word
from kuicheck.engine.binding.glossary import measures
from kuicheck.engine.binding.sheets.fields import Field, Header, ambiguous, repeats, second_header
from kuicheck.engine.binding.sheets.headings import (
    Meaning,
    Vocabulary,
    id_rank,
    marks_reported,
    read_as,
    split_unit,
)
from kuicheck.engine.binding.sheets.spelling import is_bare_number, is_blank, is_number, recased, unit_of
from kuicheck.engine.program.compiled import Variable
from kuicheck.parser.entries import Entry
from kuicheck.parser.errors import KuicheckError, Place, Problem, error
from kuicheck.parser.quantities import check_dimension
from kuicheck.parser.sheets.sheet import Sheet, column_letters
from kuicheck.parser.sheets.spoilt import is_unreadable, refuse_unreadable
from kuicheck.parser.text import Text
from kuicheck.parser.units import Unit, parse_unit

_RESULT_COLUMN = re.compile(
    r"verdict|reasons|governing|max_ratio|\S+\.(ratio|verdict|reported|computed( \[.*\])?)"
)


class HeaderSearch:
    def __init__(self, sheet: Sheet, vocabulary: Vocabulary) -> None:
        self._sheet, self._vocabulary, self._variables = sheet, vocabulary, vocabulary.program.variables
        self._width = max(map(len, sheet.head), default=0)
        self._rows = [row + [""] * (self._width - len(row)) for row in sheet.head]
        self._meaning, self._likely = (
            functools.cache(vocabulary.meaning),
            functools.cache(vocabulary.likely_meaning),
        )
        stale = self._earlier_results()
        self._columns = [column for column in range(self._width) if column not in stale]
        scores = [len(self._named(row)) for row in range(len(self._rows))]
        self.score = max(scores, default=0)
        """How many inputs and figures the best row names."""
        self._best = scores.index(self.score) if scores else 0
        # Of a row of labels and a row of names below it, the names head the results.
        while (
            self.score
            and self._best + 1 < len(scores)
            and self._named(self._best + 1) == self._named(self._best)
        ):
            self._best += 1

    def _earlier_results(self) -> set[int]:
        checks = self._vocabulary.program.checks
        for row in self._rows:
            if "verdict" in row and "max_ratio" in row:
                after = range(row.index("verdict"), self._width)
                return {
                    index for index in after if row[index] in checks or _RESULT_COLUMN.fullmatch(row[index])
                }
        return set()

    def _meanings(self, row: int) -> dict[int, Meaning]:
        cells = self._rows[row]
        return {column: found for column in self._columns if (found := self._heading(cells[column]))}

    def _heading(self, cell: str) -> Meaning | None:
        """A lone symbol heads a column only together with its unit, since N, h and D13 are cells of all kinds."""
        found = self._likely(cell)
        return None if found and found.basis == "symbol" and not found.unit else found

    def _named(self, row: int) -> set[str]:
        return {meaning.name for meaning in self._meanings(row).values() if meaning.role != "id"}

    def header(self) -> Header:
        if not self.score:
            raise self._no_header()
        top = bottom = self._best
        while top > 0 and self._is_heading(top - 1, self._meanings(self._best), above=True):
            top -= 1
        top, bottom = (0, max(bottom, self._sheet.name_rows - 1)) if self._sheet.name_rows else (top, bottom)
        for row in range(bottom + 1, len(self._rows)):
            known = {c: m for above in range(top, row) for c, m in self._meanings(above).items()}
            if self._is_heading(row, known, above=False) or self._is_units(row, known):
                bottom = row
            elif any(self._rows[row]):
                break
        return self._assemble(range(top, bottom + 1))

    def _holds_values(self, row: int, known: dict[int, Meaning]) -> bool:
        """A row with any value in it is a case, and is never passed over as part of the header."""
        for column, meaning in known.items():
            cell, variable = self._rows[row][column], self._variables.get(meaning.name)
            if variable is None or meaning.role == "id" or is_blank(cell):
                continue
            if is_unreadable(cell):
                is_value = True
            elif variable.kind.tag == "number":
                is_value = is_number(cell) and not _unit_in(cell, variable)
            else:
                is_value = variable.kind.tag == "motion" or _is_word(variable, cell)
            # A label may start with a digit.
            if is_value and not (self._meaning(cell) or self._vocabulary.candidates(cell)):
                return True
        return False

    def _is_heading(self, row: int, known: dict[int, Meaning], above: bool) -> bool:
        found = self._meanings(row)
        fitting = [
            column for column in found if column not in known or known[column].name == found[column].name
        ]
        marked = above and any(map(marks_reported, self._rows[row]))
        if not above and self._has_id(row, known):
            return False
        return (bool(fitting) or marked) and not self._holds_values(row, known)

    def _has_id(self, row: int, known: dict[int, Meaning]) -> bool:
        cells = (self._rows[row][column] for column, meaning in known.items() if meaning.role == "id")
        return any(
            not (
                is_blank(cell)
                or self._meaning(cell)
                or re.search("unit|単位", cell, re.I)
                or cell in self._rows[row - 1]
            )
            for cell in cells
        )

    def _is_units(self, row: int, known: dict[int, Meaning]) -> bool:
        variables = {c: self._variables[m.name] for c, m in known.items() if m.role in ("input", "reported")}
        cells = [(self._rows[row][column], variable) for column, variable in variables.items()]
        units = [
            cell for cell, variable in cells if variable.kind.tag == "number" and _unit_in(cell, variable)
        ]
        return any(cell != "1" for cell in units) and not self._holds_values(row, known)

    def _assemble(self, rows: range) -> Header:
        fields, faults, reported = [], list[Problem](), False
        for column in self._columns:
            group = self._rows[rows[0]][column]
            # Saved as text, a merged heading stands only over the first of its columns.
            reported = marks_reported(group) if group else reported
            try:
                fields.append(self._field(column, rows, reported))
            except KuicheckError as failure:
                faults += failure.problems
        ids = [field for field in fields if field.role == "id"]
        chosen = min(ids, key=lambda field: id_rank(Meaning("id", field.name)), default=None)
        unknown = [field for field in fields if field.role == "other"]
        fields = [replace(f, role="other") if f.role == "id" and f is not chosen else f for f in fields]
        fields, notices = self._with_likely(fields, rows)
        unknown = [
            field for field in unknown if field in fields and not self._vocabulary.mapped(field.heading)
        ]
        if faults := faults + repeats(fields):
            raise KuicheckError(*faults)
        used = [
            [c for c, cell in enumerate(self._rows[row]) if cell] for row in range(rows[0], len(self._rows))
        ]
        filled = {column for row in used for column in row}
        # Text rows longer than the header are faulty, and must not widen it.
        width = max(len(self._sheet.head[row]) for row in rows) if self._sheet.separator else max(filled) + 1
        width = self._width if self._sheet.name_rows else width
        kept = [field for field in fields if field.index < width and field.index in filled]
        warnings = [
            self._vocabulary.unknown(field.heading, field.place) for field in unknown if field in kept
        ]
        typed = tuple(tuple(self._rows[row][:width]) for row in rows if any(self._rows[row]))
        warnings = [*self._above(rows[0]), *notices, *warnings]
        return Header(tuple(kept), rows[-1] + 1, width, tuple(warnings), typed, self._meaning)

    def _with_likely(self, fields: list[Field], rows: range) -> tuple[list[Field], list[Problem]]:
        """Reads further columns by everyday names and symbols, but none that another column could be."""
        likely = {
            field.index: found
            for field in fields
            if field.role == "other" and (found := self._likely_field(field, rows))
        }
        names = [field.name for field in (*fields, *likely.values()) if field.role in ("input", "reported")]
        taken = {index: field for index, field in likely.items() if names.count(field.name) == 1}
        notices = [
            read_as(field.heading, self._variables[field.name], field.place) for field in taken.values()
        ]
        return [taken.get(field.index, field) for field in fields], notices

    def _likely_field(self, field: Field, rows: range) -> Field | None:
        cells = [cell for row in rows if not is_blank(cell := self._rows[row][field.index])]
        units = cells[1:][-1:] if cells and unit_of(cells[-1]) else []
        wordings = dict.fromkeys(cells[: len(cells) - len(units)])
        meaning = self._likely(" ".join(wordings)) or (self._likely(cells[0]) if len(wordings) > 1 else None)
        if meaning is None or meaning.role not in ("input", "reported"):
            return None
        variable, stated = self._variables[meaning.name], meaning.unit or "".join(units)
        unit = unit_of(stated)
        below = next(
            (row[field.index] for row in self._rows[rows[-1] + 1 :] if not is_blank(row[field.index])), ""
        )
        if variable.kind.tag != "number":
            is_confirmed = unit is None and _is_word(variable, below)
        elif stated and not is_blank(_unwrapped(stated)):
            is_confirmed = unit is not None and measures(variable, unit)
        else:
            is_confirmed = (
                meaning.basis != "symbol"
                and is_number(below)
                and (variable.unit.is_plain or not is_bare_number(below))
            )
        return replace(field, role=meaning.role, name=meaning.name, unit=unit) if is_confirmed else None

    def _above(self, top: int) -> list[Problem]:
        """Inputs that are named among the titles. They are not read, and an earlier table must not be skipped."""
        found = []
        for row in range(top):
            inputs = {column: m for column, m in self._meanings(row).items() if m.role == "input"}
            below = range(row + 1, min(row + 3, top))
            alike = len(set(self._rows[row]) & set(self._rows[self._best]) - {""})
            if max(len(inputs), alike) > 1 and any(self._holds_values(other, inputs) for other in below):
                raise second_header(self._sheet.place(top + 1, min(self._meanings(self._best))))
            for column, meaning in inputs.items():
                if any(is_number(cell) for cell in self._rows[row][column + 1 : column + 2]):
                    message = Text(
                        f"`{meaning.name}` stands above the header and is not read.",
                        f"`{self._rows[row][column]}` は見出しより上にあるため、照査には使いません。",
                    )
                    remedy = Text("Give it a column.", "列として記入してください。")
                    found.append(Problem(message, self._sheet.place(row + 1, column), remedy))
        return found

    def _field(self, column: int, rows: range, reported: bool) -> Field:
        cells = {row: self._rows[row][column] for row in rows if not is_blank(self._rows[row][column])}
        for row, cell in cells.items():
            refuse_unreadable(cell, self._sheet.place(row + 1, column))
        named = {row: found for row, cell in cells.items() if (found := self._meaning(cell))}
        if not named:
            return self._unnamed(column, cells, rows)
        row = self._best if self._best in named else max(named)
        meaning, place = named[row], self._sheet.place(row + 1, column)
        heading = " ".join(cells[row].split())
        if meaning.role in ("id", "key"):
            return Field(column, heading, place, meaning.role, meaning.name)
        if other := next((m for m in named.values() if m.name != meaning.name and m.role == "input"), None):
            raise ambiguous(heading, [meaning.name, other.name], place)
        variable = self._variables[meaning.name]
        units = {at: found.unit for at, found in named.items() if found.unit}
        units |= {at: cell for at, cell in cells.items() if at > row and at not in named}
        unit = self._unit(variable, units, column)
        if unit and not meaning.unit:
            heading += f" [{unit.text}]"
        if reported and meaning.role == "input" and not variable.is_input:
            return Field(column, f"reported {heading}", place, "reported", meaning.name, unit)
        return Field(column, heading, place, meaning.role, meaning.name, unit)

    def _unnamed(self, column: int, cells: dict[int, str], rows: range) -> Field:
        place = self._sheet.place(min(cells, default=rows[0]) + 1, column)
        heading = " ".join(" ".join(dict.fromkeys(cells.values())).split())
        for cell in cells.values():
            for text in (cell, split_unit(cell)[0]):
                if len(names := self._vocabulary.candidates(text)) > 1:
                    raise ambiguous(heading, names, place)
        meaning = self._meaning(heading)
        if meaning and meaning.role in ("input", "reported"):
            unit = self._unit(self._variables[meaning.name], {max(cells): meaning.unit}, column)
            return Field(column, heading, place, meaning.role, meaning.name, unit)
        return Field(column, heading or f"({column_letters(column)})", place)

    def _unit(self, variable: Variable, texts: dict[int, str], column: int) -> Unit | None:
        found: Unit | None = None
        for row, text in texts.items() if variable.kind.tag in ("number", "motion") else ():
            place = self._sheet.place(row + 1, column)
            if is_blank(_unwrapped(text)) or text == variable.item.symbol or text.startswith("Unnamed: "):
                continue
            unit = parse_unit(recased(_unwrapped(text)), place)
            if variable.kind.tag == "number":
                try:
                    check_dimension(unit, variable.unit, variable.name, place)
                except KuicheckError as failure:
                    raise KuicheckError(labelled(failure.problems[0], variable)) from None
            if found and found.factor != unit.factor:
                raise error(
                    f"The column is headed both {found.text} and {unit.text}.",
                    f"この列の単位が {found.text} と {unit.text} の 2 通り書かれています。",
                    place,
                    Text("Keep the right one.", "正しい方だけを残してください。"),
                )
            found = unit
        return None if found is None or found.is_plain else found

    def _no_header(self) -> KuicheckError:
        name = self._vocabulary.program.name
        remedy = Text(
            f"Head each column with an input's name or label; `kuicheck new {name} -o table.xlsx` writes them.",
            f"各列の見出しを入力の名前か名称にしてください。`kuicheck new {name} -o table.xlsx` でひな形を作れます。",
        )
        message = Text(f"No column is an input of {name}.", f"{name} の入力に当たる列がありません。")
        if not any(map(any, self._rows)):
            message = Text("The table is empty.", "表が空です。")
        return KuicheckError(Problem(message, Place(self._sheet.file.name, cell=self._sheet.title), remedy))


def _unwrapped(text: str) -> str:
    before, inside = split_unit(text)
    return text if before else inside


def _unit_in(cell: str, variable: Variable) -> bool:
    if cell == "1":
        return variable.unit.is_plain
    try:
        return not (is_blank(cell) or is_bare_number(cell)) and bool(parse_unit(recased(_unwrapped(cell))))
    except KuicheckError:
        return False


def _is_word(variable: Variable, cell: str) -> bool:
    try:
        read_word(variable, Entry(cell, Place("")))
    except KuicheckError:
        return False
    return True
