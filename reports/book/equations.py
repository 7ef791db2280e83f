"""The lines of a working: the formula, the same with its numbers, and the result."""

from collections.abc import Iterable, Sequence

from kuicheck.engine.program import nodes
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.tracing.steps import Leaf, Reading, Step, Total, Weighed
from kuicheck.parser.language import syntax
from kuicheck.parser.language.syntax import Expr
from kuicheck.reports.book.cells import quiet
from kuicheck.reports.book.facts import EQUALS, atoms, chain, fact, is_literal
from kuicheck.reports.document.model import Inline, Line
from kuicheck.reports.typesetting.boxes import Box, Operator
from kuicheck.reports.typesetting.formulas import reading_box, symbolic
from kuicheck.reports.typesetting.numbers import DIGITS
from kuicheck.reports.typesetting.substitution import converted_to, digits_for, substituted
from kuicheck.reports.writers.line_breaks import width_of

_ONE_LINE = 58
_WIDEST_LEAD = 16


def has_arithmetic(formula: Expr) -> bool:
    """Whether a line with its numbers would say more than the formula and the result do."""
    while isinstance(formula, nodes.WithUnit | nodes.InUnit) or (
        isinstance(formula, Total) and len(formula.terms) == 1
    ):
        formula = formula.terms[0] if isinstance(formula, Total) else formula.operand
    return not isinstance(formula, Leaf) and any(isinstance(node, Leaf) for node in formula.walk())


def sole_result(step: Step) -> nodes.AnalysisResult | None:
    """The result of an analysis that a value merely takes over. Its symbol may mean something else in the pack."""
    node = step.formula.node if isinstance(step.formula, Leaf) and step.key.kind == "value" else None
    return node if isinstance(node, nodes.AnalysisResult) and node.argument is None else None


def formula_box(step: Step, program: Program) -> Box | None:
    """None where it would only repeat the result, or the sum that the step is named after."""
    formula = step.formula
    if (
        formula is None
        or is_literal(formula)
        or isinstance(formula, syntax.Option | nodes.Truth | nodes.Undefined)
    ):
        return None
    return None if step.role == "reduction" or sole_result(step) else symbolic(formula, program)


def outcome(
    formula: Expr | None, reading: Reading | None, program: Program, digits: int = DIGITS
) -> list[Box]:
    """The numbers, if they say anything, and the result."""
    if reading and formula and has_arithmetic(formula):
        return [substituted(formula, reading, digits, program), reading_box(reading, digits)]
    return [reading_box(reading, digits)]


def units_tag(formula: Expr | None, reading: Reading | None) -> Inline:
    """Tells why the line has other numbers than the list of symbols."""
    units = converted_to(formula, reading) if formula and reading and has_arithmetic(formula) else []
    return quiet(f"[{', '.join(units)}]") if units else ""


def equation(
    lead: Box, formula: Box | None, outcomes: Sequence[tuple[list[Box], Inline]], room: int = _ONE_LINE
) -> list[Line]:
    """One line if all fits; otherwise the formula once, and a line for each outcome."""
    rows = [([formula], ""), *outcomes] if formula else list(outcomes)
    if formula and len(outcomes) == 1:
        boxes, tag = outcomes[0]
        if len(boxes) == 1 or sum(3 + width_of(box, "ja") for box in (lead, formula, *boxes)) <= room:
            rows = [([formula, *boxes], tag)]
    bodies = [([part for box in boxes for part in (EQUALS, box)], tag) for boxes, tag in rows]
    if width_of(lead, "ja") > _WIDEST_LEAD:
        if len(bodies) == 1:
            return [Line(chain(lead, *bodies[0][0]), None, bodies[0][1])]
        return [Line(lead), *(Line(chain(*parts), None, tag) for parts, tag in bodies)]
    return [
        Line(chain(*parts), None if index and formula else lead, tag)
        for index, (parts, tag) in enumerate(bodies)
    ]


def finding(step: Step, program: Program, tag: Inline) -> Line:
    """A choice or a truth value, after the facts that settle it."""
    is_condition = step.formula and step.reading and isinstance(step.reading.value, bool)
    settling = atoms(step.formula, deciding=True) if step.formula and is_condition else ()
    facts = dict.fromkeys(filter(None, (fact(atom, program) for atom in settling)))
    return Line(chain(*_with_commas(facts), Operator("⇒"), reading_box(step.reading)), None, tag)


def verdict_boxes(formula: Expr, program: Program, joined: bool) -> list[Box]:
    """Each side that needs working, then the comparisons with the signs that are true."""
    sides: list[Box] = []
    tests = list(atoms(formula, deciding=False))
    for atom in (atom for atom in tests if isinstance(atom, Weighed)):
        for side, reading in zip(atom.operands, atom.readings, strict=True):
            if reading and not isinstance(side, Leaf) and not is_literal(side):
                worked = outcome(side, reading, program, digits_for(atom))
                sides.append(
                    chain(symbolic(side, program), *(part for box in worked for part in (EQUALS, box)))
                )
    facts = list(dict.fromkeys(filter(None, (fact(atom, program, brief=True) for atom in tests))))
    return [*dict.fromkeys(sides), *([chain(*_with_commas(facts))] if joined and facts[1:] else facts)]


def _with_commas(boxes: Iterable[Box]) -> list[Box]:
    return [part for box in boxes for part in (Operator(","), box)][1:]
