"""Runs the examples written beside the rules."""

from dataclasses import replace

from kuicheck.engine.audit import Audit
from kuicheck.engine.binding.binder import bind
from kuicheck.engine.binding.entries import read_figure
from kuicheck.engine.decisions import agrees
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.results import CaseResult, CheckResult
from kuicheck.engine.tracing.steps import Key
from kuicheck.parser.designs.design import Case, ChildTable, Design
from kuicheck.parser.entries import Entries, Entry
from kuicheck.parser.errors import Problem
from kuicheck.parser.language.statements import Example, Expectation, Given
from kuicheck.parser.text import NO_TEXT, Text, joined

TOLERANCE = 0.001


def audit_example(program: Program, example: Example, *, whole: bool = False) -> Audit:
    """Unless `whole`, of only the checks and doubts that it expects something of."""

    def entries(givens: tuple[Given, ...]) -> Entries:
        return {given.name: Entry(given.text, given.place) for given in givens}

    tables = {
        table.name: ChildTable(
            tuple(entries(row) for other, row in example.rows if other.name == table.name), table.place
        )
        for table, _ in example.rows
    }
    case = Case("1", entries(example.givens), tables)
    design = Design(example.place.file, example.modifiers.label.en, Entry(program.name, example.place), case)
    batch = bind(program, design, overrides=True)
    if not whole:
        names = {each.name for each in example.expectations if each.verdict}
        program = replace(
            program,
            checks={name: check for name, check in program.checks.items() if name in names},
            doubts={name: doubt for name, doubt in program.doubts.items() if name in names},
            derived={},
        )
    return Audit(program, design, batch)


def unmet_expectations(audit: Audit, example: Example) -> list[Problem]:
    (case,) = audit.cases
    found = (
        _verdict(case, each) if each.verdict else _value(audit.program, case, each)
        for each in example.expectations
    )
    return [problem for problem in found if problem]


def _verdict(case: CaseResult, expected: Expectation) -> Problem | None:
    result = case.checks.get(expected.name) or CheckResult(
        Key("check", expected.name), case.trace.program.doubts[expected.name], "not_applicable"
    )
    if result.verdict == expected.verdict:
        return None
    ratio = NO_TEXT if result.ratio is None else Text(f"ratio {result.ratio:.4g}", f"比 {result.ratio:.4g}")
    return Problem(
        Text(
            f"`{expected.name}` is {result.verdict}, not {expected.verdict}.",
            f"`{expected.name}` は {expected.verdict} ではなく {result.verdict} です。",
        ),
        expected.place,
        joined([ratio, *(cause.message for cause in result.causes)]),
    )


def _value(program: Program, case: CaseResult, expected: Expectation) -> Problem | None:
    """A value of each row is expected of every row."""
    variable = program.variables[expected.name]
    figure = read_figure(variable, None, Entry(expected.text, expected.place))
    rows = case.trace.rows(variable.rows)
    if not rows:
        return Problem(
            Text(f"`{variable.rows}` has no rows.", f"`{variable.rows}` に行がありません。"), expected.place
        )
    for row in rows:
        step = case.trace.step(Key("value", expected.name, row))
        if step.reading is None:
            message = Text(f"`{step.key}` cannot be computed.", f"`{step.key}` を計算できません。")
            return Problem(message, expected.place, joined(cause.message for cause in step.causes))
        tolerance = TOLERANCE if expected.tolerance is None else expected.tolerance
        if not (
            agrees(figure.value, figure.last_digit, step.reading.value, tolerance)
            if step.reading.is_number
            else figure.value == step.reading.value
        ):
            value = (
                f"{step.reading.number:.6g}{step.reading.unit.suffix}"
                if step.reading.is_number
                else step.reading.value
            )
            message = Text(
                f"`{step.key}` is {value}, not {expected.text}.",
                f"`{step.key}` は {expected.text} ではなく {value} です。",
            )
            return Problem(message, expected.place)
    return None
