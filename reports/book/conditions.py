"""The design conditions exactly as typed, each with its place, and the defaults that stood in for the rest."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

from kuicheck.engine.audit import Audit
from kuicheck.engine.tracing.steps import Step
from kuicheck.parser.text import NO_TEXT, Text, joined
from kuicheck.reports import wording
from kuicheck.reports.book import cells
from kuicheck.reports.book.cells import case_names, file_name, quantity, quiet, separated, strong
from kuicheck.reports.book.summary import MOST_ROWS
from kuicheck.reports.book.variants import CASES_WORKED_IN_FULL
from kuicheck.reports.document.model import Block, Column, Inline, Link, Paragraph, Table, TableRow, anchor_of
from kuicheck.reports.typesetting.boxes import plain_text
from kuicheck.reports.typesetting.formulas import symbolic

_COLUMNS_ABREAST = 6
_TYPED_DIGITS = 7
_MOST_CASES_LISTED = 200
_ORIGIN = Column(Text("Origin", "区分"))
_FORMULA = Column(Text("Formula", "式"))
_TYPED = Column(Text("As typed", "入力のまま"))

Given = dict[str, list[tuple[str, Step]]]
"""By name: each case's id and its step, for each row if it has rows."""


def conditions(audit: Audit) -> list[Block]:
    given: Given = {name: [] for name in audit.program.inputs}
    for case in audit.cases:
        used = {step.key for step in case.steps}
        supplied = (step for step in case.steps if step.origin == "supplied")
        for step in (*case.inputs.values(), *supplied):
            if step.entry or step.key in used:
                given[step.key.name].append((case.id, step))
    tables = defaultdict[str, Given](dict)
    for name, own in given.items():
        if own:
            tables[name.rpartition(".")[0]][name] = own
    scalars = tables.pop("", {})
    varying = {name: own for name, own in scalars.items() if len(_alike(own)) > CASES_WORKED_IN_FULL}
    blocks = [*_listed({name: own for name, own in scalars.items() if name not in varying}, len(audit.cases))]
    by_case = defaultdict[Inline, dict[str, Step]](dict)
    for name, own in varying.items():
        for case_id, step in own:
            by_case[case_id][name] = step
    blocks += _crossed(Text("By load case", "荷重ケース別の入力"), cells.CASE, list(by_case.items()), varying)
    for rows, columns in tables.items():
        blocks += _child_table(wording.input_label(audit.program, rows), columns, len(audit.cases))
    return blocks or [Paragraph(cells.NONE)]


def _identity(step: Step) -> Hashable:
    return (step.entry.text, step.entry.place) if step.entry else step.reading


def _alike(own: Sequence[tuple[str, Step]]) -> list[tuple[list[str], Step]]:
    groups: dict[Hashable, tuple[list[str], Step]] = {}
    for case_id, step in own:
        groups.setdefault(_identity(step), ([], step))[0].append(case_id)
    return list(groups.values())


def _anchor(step: Step) -> str:
    """A default with a formula and a supplied value are linked to in the calculation instead."""
    return (
        anchor_of(step.key) if step.origin == "given" or (step.origin == "default" and not step.uses) else ""
    )


def _origin(step: Step) -> Inline:
    marks = [strong(wording.ORIGINS[step.origin])] if step.origin != "given" else []
    marks += [Link(Text("second-hand", "二次資料"), "second-hand")] if step.second_hand else []
    marks += [Link(Text("erratum", "正誤"), f"erratum-{erratum.id}") for erratum in step.errata[:1]]
    return separated(marks)


def _listed(given: Given, total: int) -> Iterator[Block]:
    rows = []
    for own in given.values():
        for index, (ids, step) in enumerate(_alike(own)):
            entry = step.entry
            settings = "".join(f", {key} = {value}" for key, value in entry.settings.items()) if entry else ""
            row = [
                cells.prose(step.label),
                cells.symbol_of(step),
                NO_TEXT if len(ids) == total else case_names(ids, total),
                entry.text + settings if entry else "",
                quantity(step.reading, _TYPED_DIGITS if entry else 4),
                _origin(step),
                quiet(
                    separated((cells.place_text(entry.place), entry.note), "\n")
                    if entry
                    else cells.clause_of(step.item)
                ),
            ]
            rows.append(TableRow(row, anchor="" if index else _anchor(step)))
    if rows:
        columns = [cells.ITEM, cells.SYMBOL, cells.CASE, _TYPED, cells.VALUE, _ORIGIN, cells.PLACE]
        yield Table(columns, rows, sheet=Text("Design conditions", "設計条件")).trimmed()


def _child_table(label: Text, given: Given, total: int) -> Iterator[Block]:
    by_case = defaultdict[str, dict[int, dict[str, Step]]](dict)
    for name, own in given.items():
        for case_id, step in own:
            by_case[case_id].setdefault(step.key.row or 0, {})[name] = step
    alike = defaultdict[Hashable, list[str]](list)
    for case_id, rows in by_case.items():
        alike[tuple((row, name, _identity(step)) for row in rows for name, step in rows[row].items())].append(
            case_id
        )
    lines: list[tuple[Inline, dict[str, Step]]] = []
    for ids in alike.values():
        cases = NO_TEXT if len(ids) == total else case_names(ids, total)
        rows = by_case[ids[0]]
        lines += [(joined((cases, Text(str(row + 1))), " ", " "), rows[row]) for row in sorted(rows)]
    yield from _crossed(label, cells.NUMBER, lines, given)


def _crossed(
    caption: Text, first: Column, lines: Sequence[tuple[Inline, dict[str, Step]]], given: Given
) -> Iterator[Block]:
    """A row for each layer or case and a column for each input, cut into tables that fit a page."""
    names, shown = list(given), lines[:MOST_ROWS]
    for start in range(0, len(names), _COLUMNS_ABREAST):
        part = names[start : start + _COLUMNS_ABREAST]
        steps = [given[name][0][1] for name in part]
        columns = [first, *(Column((step.label, " ", cells.symbol_of(step))) for step in steps)]
        rows = [
            TableRow([title, *(_cell(own[name]) if name in own else "" for name in part)])
            for title, own in shown
            if any(name in own for name in part)
        ]
        files = dict.fromkeys(
            file_name(s.entry.place.file) for name in part for _, s in given[name] if s.entry
        )
        heading = (caption, Text(", continued", " (続き)") if start else "", "  ", quiet(", ".join(files)))
        yield Table(columns, rows, heading, sheet=caption, aliases=tuple(filter(None, map(_anchor, steps))))
    for title, own in shown:
        notes = dict.fromkeys(step.entry.note for step in own.values() if step.entry and step.entry.note)
        if notes:
            yield Paragraph((caption, " ", title, ": ", joined(notes, "; ", "／")), "note")
    yield from cells.left_out(len(lines) - MOST_ROWS)


def _cell(step: Step) -> Inline:
    if step.entry is None:
        return quantity(step.reading), " ", _origin(step)
    place, reading = step.entry.place, step.reading
    where = place.cell or (Text(f"line {place.line}", f"{place.line} 行") if place.line else "")
    meaning = reading.label if reading and isinstance(reading.value, str | bool) else NO_TEXT
    meant = ("\n", meaning) if meaning and step.entry.text not in (meaning.en, meaning.ja) else ""
    supplied = ("\n", _origin(step)) if step.origin == "supplied" else ""
    return step.entry.text, quiet(" (", where, ")") if where else "", meant, supplied


def all_values(audit: Audit) -> Table:
    """For a workbook: every input and value as a number."""
    program, rows = audit.program, []
    formulas: dict[Hashable, Text] = {}
    for case in audit.cases[:_MOST_CASES_LISTED]:
        for name, step in (case.inputs | case.values).items():
            branch = step.key.name, *(tested.holds for tested in step.conditions)
            if step.formula and branch not in formulas:
                box = symbolic(step.formula, program)
                formulas[branch] = Text(plain_text(box, "en"), plain_text(box, "ja"))
            origin, formula = wording.ORIGINS[step.origin], formulas[branch] if step.formula else ""
            row: list[Inline] = [
                case.id,
                wording.citation(step.item),
                name,
                step.label,
                cells.symbol_of(step),
            ]
            rows.append(TableRow([*row, quantity(step.reading), origin, formula]))
    columns = [cells.CASE, cells.CLAUSE, cells.NAME, cells.ITEM, cells.SYMBOL, cells.VALUE, _ORIGIN, _FORMULA]
    count = _MOST_CASES_LISTED
    is_cut = len(audit.cases) > count
    sheet = (
        Text(f"Values, first {count} cases", f"計算値 (先頭 {count} ケース)")
        if is_cut
        else Text("Values", "計算値")
    )
    return Table(columns, rows, sheet=sheet)
