"""The lines of a value, or of a look-up, call or sum within one, for variants that take the same branch."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from kuicheck.engine.evaluation.analyses import method_of
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.program.nodes import AnalysisResult, TableRead
from kuicheck.engine.tracing.steps import Argument, Key, Leaf, Step
from kuicheck.parser.language.syntax import Logic
from kuicheck.parser.text import Text
from kuicheck.reports import wording
from kuicheck.reports.book.cells import quantity, separated, strong
from kuicheck.reports.book.equations import equation, finding, formula_box, outcome, sole_result, units_tag
from kuicheck.reports.book.facts import EQUALS, chain, is_literal
from kuicheck.reports.book.rule_tables import RuleTables
from kuicheck.reports.book.variants import Variant
from kuicheck.reports.document.model import (
    Badge,
    Block,
    Formula,
    Inline,
    Line,
    Link,
    Math,
    Paragraph,
    anchor_of,
)
from kuicheck.reports.typesetting.boxes import Box, Symbol, Word
from kuicheck.reports.typesetting.formulas import reading_box, symbolic
from kuicheck.reports.typesetting.names import Names

_MOST_ROWS_SPELT_OUT = 3


def whole_sum(variant: Variant) -> Step | None:
    """The sum, mean or extreme that is the whole of a value's formula."""
    formula = variant.step.formula
    if variant.step.key.kind == "value" and isinstance(formula, Leaf) and formula.step and formula.reading:
        part = variant.case.trace.step(formula.step)
        return part if part.role == "reduction" and says_more(part) else None
    return None


def says_more(part: Step) -> bool:
    """Than its result: a count does not, nor does `any` or `all` spelt out for many rows."""
    is_long = isinstance(part.formula, Logic) and len(part.formula.operands) > _MOST_ROWS_SPELT_OUT
    return part.role != "reduction" or bool(part.causes) or (part.formula is not None and not is_long)


def value_blocks(
    variants: Sequence[Variant], tags: Sequence[Text], program: Program, tables: RuleTables
) -> Iterator[Block]:
    first, steps = variants[0].step, list(map(_through_sum, variants))
    origin = strong(wording.ORIGINS[first.origin]) if first.origin in ("supplied", "default") else ""
    margins = [separated((origin, _particulars(s, tables), tag)) for s, tag in zip(steps, tags, strict=True)]
    lines, formula = list(zip(steps, margins, strict=True)), formula_box(first, program)
    if first.table and not first.formula:
        yield from (_looked_up(step, margin, program) for step, margin in lines if step.reading)
    elif all(step.reading and not step.reading.is_number for step in steps):
        head = (
            symbolic(first.written, program) if first.written else None if _is_one_test(steps[0]) else formula
        )
        yield Formula(
            [*([Line(head)] if head else []), *(finding(step, program, margin) for step, margin in lines)]
        )
    else:
        outcomes = [
            (
                outcome(step.formula, step.reading, program),
                separated((units_tag(step.formula, step.reading), margin), " "),
            )
            for step, margin in lines
        ]
        yield Formula(equation(_lead(first, program), formula, outcomes))
        yield from (
            Paragraph(_taken_from(node, program), "note")
            for node in dict.fromkeys(map(sole_result, steps))
            if node
        )
    for variant, tag in zip(variants, tags, strict=True):
        inherited = {cause for key in variant.step.uses for cause in variant.case.trace.step(key).causes}
        for cause in (cause for cause in variant.step.causes if cause not in inherited):
            yield Paragraph(
                separated((Badge(cause.verdict.word), tag, wording.with_quotes(cause.message)), " ")
            )


def passed(call: Step, program: Program) -> Iterator[Box]:
    """What a function was given, but for a value that has the parameter's own symbol."""
    for argument in call.arguments:
        name, given, reading = Symbol(argument.symbol), argument.formula, argument.readings[0]
        if given is None or is_literal(given) or (reading and not reading.is_number):
            yield chain(name, EQUALS, reading_box(reading))
        elif not (isinstance(source := symbolic(given, program), Symbol) and source.name == name.name):
            yield chain(
                name, *(part for box in (source, *outcome(given, reading, program)) for part in (EQUALS, box))
            )


def _through_sum(variant: Variant) -> Step:
    """Such a value is worked in one go: `z = Σ(L) = 4.2 + 3.3 = 7.5 m`."""
    part = whole_sum(variant)
    return replace(variant.step, formula=part.formula, arguments=part.arguments) if part else variant.step


def _is_one_test(step: Step) -> bool:
    return (
        isinstance(step.formula, Leaf) and step.reading is not None and isinstance(step.reading.value, bool)
    )


def _lead(step: Step, program: Program) -> Box:
    if step.written:
        return symbolic(step.written, program)
    named = Names(program).variable(step.key.name, step.symbol)
    return Word(named.text) if isinstance(named, Word) else Symbol(step.symbol)


def _taken_from(node: AnalysisResult, program: Program) -> Inline:
    analysis = program.analyses[node.analysis]
    method = method_of(analysis)
    name = Link(analysis.item.modifiers.label or method.title, anchor_of(Key("analysis", node.analysis)))
    result = next(port.label for port in method.results if port.name == node.result)
    return Text("From the analysis: ", "解析結果："), name, Text(", ", "、"), result


def _looked_up(step: Step, row: Inline, program: Program) -> Block:
    assert isinstance(step.written, TableRead)
    names = Names(program)
    place = separated((names.table(step.written), names.column(step.written), row))
    return Paragraph((place, " → ", quantity(step.reading)), "note")


def _particulars(step: Step, tables: RuleTables) -> Inline:
    """What sets one look-up or sum apart from the next."""
    if step.table:
        tables.note(step)
        return (Text("row ", "該当行 "), tables.row_link(step)) if step.table.rows else ""
    return "" if step.role == "function" else separated(map(_bound, step.arguments))


def _bound(argument: Argument) -> Inline:
    name: Inline = (Math(Symbol(argument.symbol)), " =") if argument.symbol else argument.label
    return name, " ", quantity(argument.readings[0])
