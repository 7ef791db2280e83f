"""The design conditions by their labels, each with the line or cell in which it was typed."""

import itertools
import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace

from kuicheck.engine.audit import Audit
from kuicheck.engine.program.compiled import Variable
from kuicheck.engine.results import CaseResult
from kuicheck.engine.tracing.steps import Key, Step
from kuicheck.parser.arithmetic import worked_out
from kuicheck.parser.errors import Place
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.text import NO_TEXT, Text, joined
from kuicheck.reports import wording
from kuicheck.reports.book import cells
from kuicheck.reports.book.cells import (
    case_names,
    file_name,
    prose,
    quantity,
    quiet,
    row_names,
    separated,
    strong,
)
from kuicheck.reports.book.outlined.selection import Selection
from kuicheck.reports.book.summary import MOST_ROWS
from kuicheck.reports.document.model import (
    Block,
    Column,
    Inline,
    Paragraph,
    Quantity,
    Table,
    TableRow,
    anchor_of,
)
from kuicheck.reports.typesetting.numbers import DIGITS, typeset_unit

_TYPED_DIGITS = 7
_MOST_UNGROUPED = 30
_NOTES_LEFT_OUT = Text(
    "The full trace says how each row was read.", "各行の読取りの詳細は、全計算過程の報告書に示す。"
)
_OTHERS = Text("Others", "その他")
_CASES_ABREAST = 4
_COLUMNS_ABREAST = 8
_MOST_VALUES_LISTED = 4
_NUMBER = re.compile(r"[-+]?\d[\d,]*\.?\d*(?:[eE][-+]?\d+)?")
_ADDRESS = re.compile(r"([A-Z]+)(\d+)$")
_MOST_ROWS_NOTED = 10
_BY_CASE = Text("By load case", "荷重ケース別の条件")

Given = dict[str, dict[tuple[str, int | None], Step]]
"""By input, its step in each case and row."""


def design_conditions(audit: Audit, selection: Selection) -> list[Block]:
    writer, tables = _Writer(audit), defaultdict[str, Given](dict)
    defaults = {step.key.name for _, step in selection.underlying if step.origin == "default"}
    for name, variable in audit.program.inputs.items():
        if own := dict(_given(audit.cases, variable, name in defaults)):
            tables[variable.rows][name] = own
    blocks = [*writer.scalars(tables.pop("", {}))]
    for rows, given in tables.items():
        blocks += writer.child_table(rows, given)
    return blocks or [Paragraph(cells.NONE)]


def _given(
    cases: Sequence[CaseResult], variable: Variable, with_default: bool
) -> Iterator[tuple[tuple[str, int | None], Step]]:
    """What was typed once is traced once."""
    column, known = cases[0].trace.evaluator.batch.columns.get(variable.name), dict[Hashable, Step]()
    for case in cases if column or with_default else ():
        for row in case.trace.rows(variable.rows):
            position, key = case.trace.position(variable.rows, row), Key("value", variable.name, row)
            is_given = column and (column.absent is None or not column.absent[position])
            if entry := column.entry(position) if column and column.entry and is_given else None:
                if (step := known.get((entry.text, entry.place, row))) is None or step.reading is None:
                    step = known[entry.text, entry.place, row] = case.trace.step(key)
                yield (case.id, row), step
            elif (is_given or with_default) and (step := case.trace.step(key)).reading:
                yield (case.id, row), step


def _identity(step: Step) -> Hashable:
    return (step.entry.text, step.entry.place) if step.entry else step.reading


def _figure(step: Step, with_unit: bool = True) -> Inline:
    """As the rules take it, and as it was typed where that is another number or arithmetic."""
    entry, reading = step.entry, step.reading
    figure = quantity(reading, _TYPED_DIGITS if entry else DIGITS) or (entry.text if entry else "")
    remarks: list[Inline] = [wording.ORIGINS[step.origin]] if step.origin != "given" else []
    if entry and reading and isinstance(figure, Quantity):
        typed = _NUMBER.search(normalise(entry.text))
        differs = typed and abs(float(typed[0].replace(",", "")) - reading.number) > 1e-9 * abs(
            reading.number
        )
        if differs or (step.origin in ("given", "supplied") and worked_out(entry.text)):
            remarks.append((Text("typed ", "入力 "), entry.text))
    remarks += [f"{key} = {value}" for key, value in entry.settings.items()] if entry else []
    if isinstance(figure, Quantity) and not with_unit:
        figure = replace(figure, unit="")
    return (figure, quiet(" (", separated(remarks), ")")) if remarks else figure


def _anchors(steps: Iterable[Step]) -> list[str]:
    """A default with a formula and a supplied value are linked to in the calculation instead."""
    return [anchor_of(s.key) for s in steps if s.origin == "given" or (s.origin == "default" and not s.uses)]


class _Writer:
    def __init__(self, audit: Audit) -> None:
        self._program, self._file = audit.program, file_name(audit.design.name)
        self._ids = [case.id for case in audit.cases]
        self._groups = {case.id: case.group for case in audit.design.cases}
        self._anchored: set[str] = set()

    def _where(self, steps: Iterable[Step]) -> Inline:
        """Lines of the design file go without its name, which the caption has."""
        places = defaultdict[tuple[str, str], list[Place]](list)
        own = list(steps)
        for place in dict.fromkeys(step.entry.place for step in own if step.entry):
            places[file_name(place.file), place.cell.rpartition("!")[0]].append(place)
        parts: list[Inline] = []
        for (file, _), found in places.items():
            lead, lines = (
                "" if file == self._file else f"{file} ",
                row_names([p.line - 1 for p in found if p.line]),
            )
            addresses = sorted((int(m[2]), len(m[1]), m[0]) for p in found if (m := _ADDRESS.search(p.cell)))
            if addresses:
                sheet = "".join(found[0].cell.rpartition("!")[:2])
                parts.append(lead + sheet + "–".join(dict.fromkeys((addresses[0][2], addresses[-1][2]))))
            elif lines or lead:
                parts.append((lead, Text(f"line {lines}", f"{lines} 行") if lines else ""))
        return quiet(separated(parts) or (wording.citation(own[0].item) if own and not places else ""))

    def _caption(self, title: Text) -> Inline:
        return prose(title), "  ", quiet(self._file)

    def scalars(self, given: Given) -> Iterator[Block]:
        total, distinct = (
            len(self._ids),
            {name: len(set(map(_identity, own.values()))) for name, own in given.items()},
        )
        most = 1 if total <= _CASES_ABREAST else _MOST_VALUES_LISTED
        is_listed = {
            name: count <= most and (len(given[name]) == total or total > _CASES_ABREAST)
            for name, count in distinct.items()
        }
        shared = defaultdict[tuple[str, ...], dict[str, Step]](dict)
        for name in (name for name in given if is_listed[name]):
            alike = defaultdict[Hashable, list[str]](list)
            for (case, _), step in given[name].items():
                alike[_identity(step)].append(case)
            for ids in alike.values():
                shared[tuple(ids)][name] = given[name][ids[0], None]
        for cases in sorted(shared, key=len, reverse=True):
            yield from self._listed(shared[cases], cases)
        varying = {name: own for name, own in given.items() if not is_listed[name]}
        if varying and total <= _CASES_ABREAST:
            yield self._abreast(varying)
        elif varying:
            lines = [
                (case, {n: own[case, None] for n, own in varying.items() if (case, None) in own})
                for case in self._ids
            ]
            yield from self._crossed(_BY_CASE, cells.CASE, lines, varying)

    def _listed(self, given: dict[str, Step], ids: Sequence[str]) -> Iterator[Block]:
        """The inputs that these cases share. A long list follows the chapters of the outline."""
        rows, title = [], NO_TEXT
        places = {name: self._program.placements.get(("value", name)) for name in given}
        is_grouped = len(given) > _MOST_UNGROUPED and any(places.values())
        order = {name: (0, *place.order[:2]) if place else (1,) for name, place in places.items()}
        for name in sorted(given, key=order.__getitem__) if is_grouped else given:
            step, place = given[name], places[name]
            if is_grouped and title != (title := place.titles[0] if place else _OTHERS):
                rows.append(TableRow([strong(prose(title)), "", "", ""], runs_on=True))
            note = quiet("\n", step.entry.note) if step.entry and step.entry.note else ""
            row = [(prose(step.label), note), cells.symbol_of(step), _figure(step), self._where([step])]
            anchors = set(_anchors([step])) - self._anchored
            self._anchored |= anchors
            rows.append(TableRow(row, anchor="".join(anchors)))
        title = Text("Design conditions", "設計条件")
        if is_part := len(ids) < len(self._ids):
            title += Text(": ", "：") + case_names(ids, len(self._ids))
        yield Table(
            [cells.ITEM, cells.SYMBOL, cells.VALUE, cells.PLACE], rows, self._caption(title)
        ).trimmed()
        if is_part and len(ids) > _CASES_ABREAST:
            yield Paragraph(
                (Text("They hold for: ", "対象："), separated(self._groups_or_cases(ids)[:MOST_ROWS])), "note"
            )

    def _groups_or_cases(self, ids: Sequence[str]) -> list[str]:
        """A group stands for its cases where all of them are meant."""
        others = {self._groups.get(case) for case in set(self._ids) - set(ids)} | {"", None}
        return list(
            dict.fromkeys(case if self._groups.get(case) in others else self._groups[case] for case in ids)
        )

    def _abreast(self, given: Given) -> Block:
        rows = []
        for own in given.values():
            step = next(iter(own.values()))
            figures = [_figure(own[case, None]) if (case, None) in own else "–" for case in self._ids]
            row = [prose(step.label), cells.symbol_of(step), *figures, self._where(own.values())]
            rows.append(TableRow(row, anchor="".join(_anchors([step]))))
        columns = [cells.ITEM, cells.SYMBOL, *(Column(case, "right") for case in self._ids), cells.PLACE]
        return Table(columns, rows, self._caption(_BY_CASE)).trimmed()

    def child_table(self, table: str, given: Given) -> Iterator[Block]:
        by_case = defaultdict[str, dict[int, dict[str, Step]]](dict)
        for name, own in given.items():
            for (case, row), step in own.items():
                by_case[case].setdefault(row or 0, {})[name] = step
        alike = defaultdict[Hashable, list[str]](list)
        for case, rows in by_case.items():
            alike[
                tuple((row, name, _identity(step)) for row in rows for name, step in rows[row].items())
            ].append(case)
        lines: list[tuple[Inline, dict[str, Step]]] = []
        for ids in alike.values():
            cases, rows = (
                NO_TEXT if len(ids) == len(self._ids) else case_names(ids, len(self._ids)),
                by_case[ids[0]],
            )
            looks = {row: [(name, _identity(step)) for name, step in rows[row].items()] for row in rows}
            runs = itertools.groupby(sorted(rows), looks.__getitem__)
            for same in (list(run) for _, run in runs):
                lines.append((joined((cases, Text(row_names(same))), " ", " "), rows[same[0]]))
        label = wording.input_label(self._program, table)
        yield from self._crossed(label, cells.NUMBER, lines, given)
        called, said = wording.row_label(self._program, table), list[Inline]()
        for title, steps in lines[:MOST_ROWS]:
            if notes := joined(
                dict.fromkeys(step.entry.note for step in steps.values() if step.entry), "; ", "。"
            ):
                said.append((strong(called, " ", title), " ", notes, Text(". ", "。")))
        yield from (
            [Paragraph(tuple(said) if len(said) <= _MOST_ROWS_NOTED else _NOTES_LEFT_OUT, "note")]
            if said
            else []
        )

    def _crossed(
        self, title: Text, first: Column, lines: Sequence[tuple[Inline, dict[str, Step]]], given: Given
    ) -> Iterator[Block]:
        """A row for each layer or case and a column for each input, cut into tables that fit a page."""
        names = list(given)
        width = -(-len(names) // -(-len(names) // _COLUMNS_ABREAST))
        for start in range(0, len(names), width):
            part = names[start : start + width]
            steps = [next(iter(given[name].values())) for name in part]
            columns = [first, *map(self._column, steps), cells.PLACE]
            rows = [
                TableRow(
                    [
                        head,
                        *(_figure(own[n], False) if n in own else "" for n in part),
                        self._where(own[n] for n in part if n in own),
                    ]
                )
                for head, own in lines[:MOST_ROWS]
                if any(name in own for name in part)
            ]
            caption = self._caption(title + Text(", continued", " (続き)") if start else title)
            yield Table(columns, rows, caption, aliases=_anchors(steps)).trimmed()
        yield from cells.left_out(len(lines) - MOST_ROWS)

    def _column(self, step: Step) -> Column:
        kind = self._program.variables[step.key.name].kind
        unit = (
            "" if kind.tag != "number" or kind.unit.is_plain else quiet(f" ({typeset_unit(kind.unit.text)})")
        )
        return Column(
            (prose(step.label), " ", cells.symbol_of(step), unit), "right" if kind.tag == "number" else "left"
        )
