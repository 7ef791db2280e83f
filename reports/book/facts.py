"""A condition as the true statements that settle it: `β·L = 2.1 < 3` where `β·L ≥ 3` fails."""

from collections.abc import Iterator

from kuicheck.engine.program import nodes
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.tracing.steps import Leaf, Reading, Weighed
from kuicheck.parser.language import syntax
from kuicheck.parser.language.syntax import Expr
from kuicheck.parser.text import Text
from kuicheck.reports.document.model import Inline, Link, Math, anchor_of
from kuicheck.reports.typesetting.boxes import Binding, Box, Fenced, Operator, Row, Word
from kuicheck.reports.typesetting.formulas import RELATIONS, reading_box, symbolic
from kuicheck.reports.typesetting.names import Names
from kuicheck.reports.typesetting.numbers import OPPOSITES
from kuicheck.reports.typesetting.substitution import digits_for

EQUALS = Operator("=")


def chain(*parts: Box) -> Box:
    return Row(parts, Binding.RELATION)


def is_literal(node: Expr) -> bool:
    return isinstance(node.operand if isinstance(node, syntax.Negative) else node, syntax.Number)


def truth_of(node: Expr) -> bool | None:
    match node:
        case Weighed():
            return False if False in node.truths else None if None in node.truths else True
        case Leaf(reading=Reading(value=bool() as value)):
            return value
        case syntax.Membership(operand=Leaf(reading=Reading() as reading)):
            names = {option.name for option in node.options}
            found = {(candidate in names) != node.negated for candidate in reading.value.split("|")}
            return found.pop() if len(found) == 1 else None
        case syntax.Not():
            return None if (inner := truth_of(node.operand)) is None else not inner
        case syntax.Logic():
            truths, decisive = list(map(truth_of, node.operands)), node.operator == "or"
            return decisive if decisive in truths else None if None in truths else not decisive
    return None


def atoms(node: Expr, deciding: bool) -> Iterator[Expr]:
    """Its comparisons and tests; with `deciding`, only those that settle it."""
    if isinstance(node, syntax.Not):
        yield from atoms(node.operand, deciding)
    elif isinstance(node, syntax.Logic):
        whole = truth_of(node)
        for operand in node.operands:
            if not deciding or truth_of(operand) == whole:
                yield from atoms(operand, deciding)
    else:
        yield node


def settling(node: Expr) -> Iterator[Expr]:
    """The fewest of its comparisons and tests that settle it: of several that each would, the first."""
    if isinstance(node, syntax.Not):
        yield from settling(node.operand)
    elif isinstance(node, syntax.Logic):
        whole = truth_of(node)
        agreeing = [operand for operand in node.operands if truth_of(operand) == whole]
        for operand in agreeing[:1] if whole == (node.operator == "or") else agreeing:
            yield from settling(operand)
    else:
        yield node


def fact(atom: Expr, program: Program, brief: bool = False) -> Box | None:
    """`brief` leaves out the formula of a side that an earlier line has worked."""
    if isinstance(atom, Weighed):
        return _comparison(atom, program, brief)
    tested = atom.operand if isinstance(atom, syntax.Membership) else atom
    if isinstance(tested, Leaf) and isinstance(tested.node, nodes.IsGiven) and not truth_of(tested):
        return chain(
            Names(program).variable(tested.node.name, tested.node.symbol),
            Word(Text(" is not given", " の入力なし")),
        )
    if isinstance(tested, Leaf) and isinstance(tested.node, nodes.IsGiven):
        return symbolic(tested, program)
    if not isinstance(tested, Leaf):
        return symbolic(atom, program) if isinstance(atom, syntax.Membership) else None
    return chain(symbolic(tested, program), EQUALS, reading_box(tested.reading))


def running_text(box: Box) -> Inline:
    """A fact for a paragraph or a cell: its words as text, which wraps, and the rest as formulas."""
    if isinstance(box, Word) and not box.is_unit:
        return Link(box.text, anchor_of(box.step))
    if isinstance(box, Fenced) and isinstance(box.inner, Row) and box.inner.binding <= Binding.RELATION:
        return box.marks[0], running_text(box.inner), box.marks[1]
    parts = box.parts if isinstance(box, Row) and box.binding <= Binding.RELATION else ()
    if any(isinstance(part, Word | Fenced) for part in parts):
        return tuple(f" {part.text} " if isinstance(part, Operator) else running_text(part) for part in parts)
    return Math(box)


def _comparison(node: Weighed, program: Program, brief: bool) -> Box:
    digits, parts = digits_for(node), list[Box]()
    signs = [
        OPPOSITES[sign] if holds is False else sign
        for sign, holds in zip(node.operators, node.truths, strict=True)
    ]
    for side, reading, sign in zip(node.operands, node.readings, [*signs, ""], strict=True):
        if is_literal(side) or reading is None:
            parts.append(symbolic(side, program))
        elif brief and not isinstance(side, Leaf):
            parts.append(reading_box(reading, digits))
        else:
            parts += [symbolic(side, program), EQUALS, reading_box(reading, digits)]
        parts += [Operator(RELATIONS.get(sign, sign))] if sign else []
    return chain(*parts)
