"""Sorts the matched figures of a sheet into load cases."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, field

from kuicheck.engine.binding import entries
from kuicheck.engine.binding.sheets.headings import split_unit, squeezed
from kuicheck.engine.own_sheets import words
from kuicheck.engine.own_sheets.lines import Value
from kuicheck.engine.own_sheets.matches import BASES, Match
from kuicheck.engine.own_sheets.terms import Terms
from kuicheck.engine.program.compiled import Variable
from kuicheck.parser.entries import Entry
from kuicheck.parser.sheets.sheet import Cell, Sheet
from kuicheck.parser.text import Text

Slot = tuple[str, int | None]
"""A variable's name, and its row if it is of a child table."""
Parts = frozenset[str]
ONLY_CASE = "1"


@dataclass(frozen=True, eq=False)
class Taken:
    """One cell, read as one variable."""

    match: Match
    variable: Variable
    value: Value
    entry: Entry
    parts: Parts

    @property
    def slot(self) -> Slot:
        return self.variable.name, self.value.row

    @property
    def is_given(self) -> bool:
        return self.variable.is_input or bool(self.match.mapped and self.match.mapped.supplied)


@dataclass
class SheetCase:
    id: str
    inputs: dict[Slot, Taken] = field(default_factory=dict)
    figures: list[Taken] = field(default_factory=list)
    """Results, and the limits that repeat an input."""
    implied: dict[str, Entry] = field(default_factory=dict)
    """Choices that its heading makes, as 常時 does."""


def cases_of(matches: list[Match], terms: Terms, cells: dict[Sheet, list[Cell]]) -> list[SheetCase]:
    _refuse_short_columns(matches)
    _part_cases(matches)
    _refuse_false_cases(matches, terms)
    names: dict[Parts, tuple[tuple[str, ...], Entry]] = {}
    taken = []
    for match in matches:
        for value in match.line.values if match.variable and not match.question else ():
            assert match.variable is not None
            name = _case_name(match, value)
            entry = match.entry(value, terms.settled.choice(value.text) if match.variable.options else "")
            taken.append(Taken(match, match.variable, value, entry, frozenset(map(squeezed, name))))
            names.setdefault(taken[-1].parts, (name, entry))
    whole = [parts for parts in names if not any(parts < other for other in names)]
    cases = {
        parts: _case(" ".join(names[parts][0]) or ONLY_CASE, [t for t in taken if t.parts <= parts])
        for parts in whole
    }
    for parts, case in cases.items():
        _fill_blanks(case, parts, taken, terms, cells)
        case.implied = _implied(case, *names[parts], terms)
    _refuse_unused(taken, list(cases.values()))
    return list(cases.values()) or [SheetCase(ONLY_CASE)]


def _refuse_unused(taken: list[Taken], cases: list[SheetCase]) -> None:
    """An input that every case gives otherwise may belong to a further case, whose heading was not understood."""
    for each in (each for each in taken if each.is_given and not each.match.line.limit_of):
        used = [case.inputs.get(each.slot) for case in cases]
        if not any(other and _are_equal(each, other) for other in used):
            each.match.ask(
                Text(
                    "Every load case has another figure for it.",
                    "どの荷重ケースにも、これとは別の値があります。",
                )
            )


def _case_name(match: Match, value: Value) -> tuple[str, ...]:
    own = (*match.case, *value.case)
    is_stated = any(words.case_in(part)[0] for part in own)
    above = (part for part in match.line.case if not (is_stated and words.case_in(part)[0]))
    return tuple(dict.fromkeys((*above, *own)))


def _part_cases(matches: list[Match]) -> None:
    """Two directions, or two abutments, each have their own 常時."""
    lines = [match.line for match in matches if match.variable]
    named = {line: [part for part in map(words.part_in, line.headings) if part] for line in lines}
    for is_direction in (True, False):
        own = {
            line: [p for p in parts if p.endswith("方向") == is_direction][-1:]
            for line, parts in named.items()
        }
        if len({part for parts in own.values() for part in parts}) > 1:
            for line, parts in own.items():
                line.case = (*parts, *line.case)


def _refuse_false_cases(matches: list[Match], terms: Terms) -> None:
    """Columns such as 極限, 長期 and 短期 differ in no input, so they hold different quantities."""
    parts = {
        part
        for match in matches
        if match.variable and (match.variable.is_input or match.mapped)
        for value in match.line.values
        for part in _case_name(match, value)
    }
    for match in (match for match in matches if match.variable and not match.variable.is_input):
        heads = {part for value in match.line.values for part in value.case}
        differs = len({value.text for value in match.line.values}) > 1
        if heads and differs and not heads & parts and not any(map(terms.choices_with, heads)):
            match.ask(
                Text(
                    "Its figures differ, but no input does under those headings, so they may be no load cases.",
                    "列ごとに値が異なりますが、入力値に違いがないため、荷重ケースの列かどうか決まりません。",
                )
            )


def _refuse_short_columns(matches: list[Match]) -> None:
    """Rows are joined by position, so a block that lists only some layers would be out of step."""
    columns = defaultdict[str, list[tuple[int, Match]]](list)
    for match in matches:
        if match.variable and match.line.rows and not match.question:
            columns[match.line.rows].append((len(match.line.values) + len(match.line.blanks), match))
    for (count, _), *others in columns.values():
        for other, match in others:
            if other != count:
                match.ask(
                    Text(
                        f"It has {other} rows, where the first such table has {count}.",
                        f"行数が {other} で、最初の表の {count} 行と合いません。",
                    )
                )


def refuse_empty_rows(cases: list[SheetCase]) -> None:
    """A design has no empty rows, so those below one would move up, and a layer would be lost."""
    for case in cases:
        filled = defaultdict[str, set[int]](set)
        for (_, row), taken in case.inputs.items():
            if row is not None:
                filled[taken.variable.rows].add(row)
        for table, rows in filled.items():
            if empty := set(range(max(rows))) - rows:
                question = Text(
                    f"Row {min(empty) + 1} of this table has no input that was read. Fill in that row, or delete it.",
                    f"この表の {min(empty) + 1} 行目に、読み込める入力値がありません。その行を記入するか、削除してください。",
                )
                for taken in (*case.inputs.values(), *case.figures):
                    if taken.variable.rows == table:
                        taken.match.ask(question)
                case.inputs = {slot: t for slot, t in case.inputs.items() if t.variable.rows != table}
                case.figures = [taken for taken in case.figures if taken.variable.rows != table]


def _case(name: str, taken: list[Taken]) -> SheetCase:
    case, by_slot = SheetCase(name), defaultdict[Slot, list[Taken]](list)
    for each in taken:
        by_slot[each.slot].append(each)
    for slot, alike in by_slot.items():
        given = [each for each in alike if each.is_given and not each.match.line.limit_of] or [
            each for each in alike if each.is_given
        ]
        case.figures += [each for each in alike if each not in given]
        narrowest = [each for each in given if not any(each.parts < other.parts for other in given)]
        if narrowest and (chosen := _one_of(narrowest)):
            case.inputs[slot] = chosen
    return case


def _one_of(given: list[Taken]) -> Taken | None:
    """Where cells disagree, one that was matched on weaker grounds gives way, and of equals none is taken."""
    first = max(given, key=lambda each: BASES.index(each.match.basis))
    others = [each for each in given if not _are_equal(each, first)]
    equals = [each for each in others if each.match.basis == first.match.basis]
    for each, other in (*((each, first) for each in others), *((first, each) for each in equals)):
        each.match.ask(another_figure(other))
    return None if equals else first


def another_figure(other: Taken) -> Text:
    label, where = other.variable.label, f"{other.entry.place.cell} ({other.entry.text})"
    return Text(
        f"{where} gives another figure for “{label('en')}”.",
        f"「{label('ja')}」の値が {where} と異なります。",
    )


def _are_equal(first: Taken, second: Taken) -> bool:
    if first.entry.text == second.entry.text or first.variable.kind.tag == "motion":
        return first.entry.text == second.entry.text
    one, other = (entries.read_figure(each.variable, None, each.entry).value for each in (first, second))
    return math.isclose(one, other) if isinstance(one, float) and isinstance(other, float) else one == other


def _fill_blanks(
    case: SheetCase, parts: Parts, taken: list[Taken], terms: Terms, cells: dict[Sheet, list[Cell]]
) -> None:
    """An empty cell may mean "as on the left" or "none". The map says which, or that column's own formulas do."""
    blank_means = terms.settled.form.blank
    for each in reversed(
        [each for each in taken if each.is_given and each.parts and not each.match.question]
    ):
        if each.slot in case.inputs:
            continue
        match = each.match
        own = (
            blank
            for blank in match.line.blanks
            if frozenset(map(squeezed, _case_name(match, blank))) <= parts
        )
        blank = next((blank for blank in own if blank.row == each.value.row), None)
        earlier = [
            v
            for v in match.line.values
            if blank and (v.cell.line, v.cell.column) < (blank.cell.line, blank.cell.column)
        ]
        if earlier and each.value is not earlier[-1]:
            continue
        is_same = blank and (
            blank_means == "same" or _is_referred_to(each.value.cell, blank.cell, cells[match.line.sheet])
        )
        if earlier and is_same:
            case.inputs[each.slot] = each
        elif blank and not blank_means:
            match.ask(
                Text(
                    f"{blank.cell.address} is empty. Write 〃 if it is the same, or - if there is none.",
                    f"{blank.cell.address} が空欄です。同じ値なら 〃、該当しなければ - を記入してください。",
                )
            )


def _is_referred_to(cell: Cell, blank: Cell, cells: list[Cell]) -> bool:
    address = re.compile(r"(?<![A-Z!$])\$?" + re.sub(r"(?=\d)", r"\\$?", cell.address, count=1) + r"(?!\d)")
    return cell.line == blank.line and any(
        other.column == blank.column and address.search(other.formula or "") for other in cells
    )


def _implied(case: SheetCase, name: tuple[str, ...], first: Entry, terms: Terms) -> dict[str, Entry]:
    implied = {}
    note = Text("from the heading of the load case", "荷重ケースの見出しによる")
    for part in (part for whole in name for part in {whole, split_unit(whole)[0]} if len(part) > 1):
        if len(inputs := terms.choices_with(part)) == 1 and (min(inputs), None) not in case.inputs:
            implied[min(inputs)] = Entry(terms.settled.choice(part), first.place, note=note)
    return implied
