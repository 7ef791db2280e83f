"""A designer's own workbook, audited as one design."""

import functools
import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from kuicheck.engine.audit import Audit
from kuicheck.engine.binding.binder import bind
from kuicheck.engine.binding.sheets.spelling import decimal_mark, with_point
from kuicheck.engine.evaluation.recall import Recall
from kuicheck.engine.own_sheets.findings import (
    Finding,
    findings_of,
    reported_by_case,
    trace_chains,
)
from kuicheck.engine.own_sheets.gathering import SheetCase, Taken, cases_of, refuse_empty_rows
from kuicheck.engine.own_sheets.layout import lines_in
from kuicheck.engine.own_sheets.matches import Match
from kuicheck.engine.own_sheets.matching import matches_of
from kuicheck.engine.own_sheets.terms import Terms
from kuicheck.engine.program import dependencies
from kuicheck.engine.program.compiled import Program
from kuicheck.parser.designs.design import Case, ChildTable, Design
from kuicheck.parser.entries import Entries
from kuicheck.parser.errors import Place, Problem, error
from kuicheck.parser.files import limits
from kuicheck.parser.sheets.sheet import Cell, Sheet
from kuicheck.parser.text import Text

SETTLE = Text(
    "Say what it is, or that it is not to be read, on the page or in a `--map` file.",
    "何に当たるか、または読み込まないことを、画面か対応表 (`--map`) で指定してください。",
)


@dataclass(frozen=True)
class SheetCheck:
    audit: Audit
    sheets: Sequence[Sheet]
    matches: list[Match]
    findings: list[Finding]

    @property
    def program(self) -> Program:
        return self.audit.program

    @property
    def unsettled(self) -> list[Match]:
        return [match for match in self.matches if match.question]

    @functools.cached_property
    def compared(self) -> set[Match]:
        return {finding.taken.match for finding in self.findings}


def check_sheets(
    sheets: Sequence[Sheet], terms: Terms, shared: Design, edition_reason: Text, decimal: str | None = None
) -> SheetCheck:
    """`shared` gives what the sheets lack, and names the file."""
    program, cells = terms.program, {sheet: _cells(sheet, decimal) for sheet in sheets}
    matches = matches_of([line for sheet in sheets for line in lines_in(sheet, cells[sheet], terms)], terms)
    cases = cases_of(matches, terms, cells)
    recall = Recall()

    def audit(chosen: Iterable[Case], overrides: bool = False) -> Audit:
        design = replace(shared, cases=tuple(chosen), sign_offs=())
        return Audit(program, design, bind(program, design, overrides=overrides), recall=recall)

    def without_figures() -> Audit:
        refuse_empty_rows(cases)
        return audit(map(_as_case, cases))

    def with_figures(name: str, figures: list[Taken]) -> Audit:
        case = next(case for case in cases if case.id == name)
        return audit(
            [_as_case(replace(case, inputs=case.inputs | {each.slot: each for each in figures}))], True
        )

    trial = without_figures()
    while _supply_what_cannot_be_computed(program, cases, findings := findings_of(cases, trial)):
        trial = without_figures()
    trace_chains(findings, trial, with_figures)
    reported = reported_by_case(findings, shared.tolerance)
    unsettled = (Problem(_not_read(match), match.line.place, SETTLE) for match in matches if match.question)
    design = replace(
        shared,
        title=shared.title or _title(next(iter(cells.values()), [])),
        cases=tuple(replace(_as_case(case), reported=reported.get(case.id, {})) for case in cases),
        unsettled=tuple(unsettled),
        warnings=(*shared.warnings, *(warning for sheet in sheets for warning in sheet.warnings)),
    )
    recall.keep(trial.evaluator)
    final = Audit(program, design, bind(program, design), edition_reason, recall=recall)
    return SheetCheck(final, sheets, matches, findings)


def _cells(sheet: Sheet, decimal: str | None) -> list[Cell]:
    cells = list(itertools.islice(sheet.cells(), limits.OWN_SHEET_CELLS + 1))
    if len(cells) > limits.OWN_SHEET_CELLS:
        raise error(
            f"The sheet has more than {limits.OWN_SHEET_CELLS:,} filled cells, which is too many for one calculation.",
            f"シートのセル数が、計算書として読み込める上限の {limits.OWN_SHEET_CELLS:,} を超えています。",
            Place(sheet.file.name, cell=sheet.title),
            Text(
                "Name the sheet of the calculation with `--sheet`.",
                "計算のシートを `--sheet` で指定してください。",
            ),
        )
    if not sheet.separator:
        return cells
    mark = decimal or decimal_mark(sheet.separator, (cell.text for cell in cells))
    return [
        cell._replace(text=with_point(cell.text, mark, sheet.place(cell.line, cell.column))) for cell in cells
    ]


def _title(cells: list[Cell]) -> str:
    is_alone = len(cells) > 1 and cells[1].line > cells[0].line
    return " ".join(cells[0].text.split()) if is_alone else ""


def _not_read(match: Match) -> Text:
    wording = match.line.wording or match.line.values[0].text
    return Text(f"“{wording}” is not settled. ", f"「{wording}」の扱いが未確定です。") + match.question


def _supply_what_cannot_be_computed(
    program: Program, cases: list[SheetCase], findings: list[Finding]
) -> bool:
    """A typed figure that a designer may supply, such as a tested modulus, is an input if nothing else gives it."""
    typed = [
        finding.taken
        for finding in findings
        if finding.taken.variable.accepts_input
        and not finding.taken.variable.is_input
        and finding.taken.value.cell.formula is None
        and all(any(cause.input for cause in result.step.causes) for result in finding.results.values())
    ]
    graph, names = dependencies.graph_of(program), {taken.variable.name for taken in typed}
    first = [
        t for t in typed if not (dependencies.closure(graph, [t.variable.name]) - {t.variable.name}) & names
    ]
    for case in cases:
        for taken in (taken for taken in first if taken in case.figures and taken.slot not in case.inputs):
            case.figures.remove(taken)
            case.inputs[taken.slot] = taken
    return bool(first)


def _as_case(case: SheetCase) -> Case:
    inputs: Entries = dict(case.implied)
    rows: dict[str, list[Entries]] = {}
    for (name, row), taken in case.inputs.items():
        table, _, short = name.rpartition(".")
        if row is None:
            inputs[name] = taken.entry
        else:
            rows.setdefault(table, []).extend({} for _ in range(row + 1 - len(rows.get(table, ()))))
            rows[table][row][short] = taken.entry
    tables = {
        name: ChildTable(tuple(own), next(e.place for row in own for e in row.values()))
        for name, own in rows.items()
    }
    return Case(case.id, inputs, tables)
