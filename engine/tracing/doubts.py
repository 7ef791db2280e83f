"""Why a doubt was raised in one case, with that case's numbers."""

from collections.abc import Iterator

import numpy as np

from kuicheck.engine.evaluation import causes, logic
from kuicheck.engine.evaluation.faults import Cause
from kuicheck.engine.evaluation.frames import Frame
from kuicheck.engine.program.compiled import Doubt
from kuicheck.engine.program.kinds import Kind
from kuicheck.engine.program.nodes import Compared, Ref
from kuicheck.engine.tracing.trace import Trace
from kuicheck.parser.language.syntax import Conditional, Expr, Logic
from kuicheck.parser.text import NO_TEXT, Text, joined

_SIGNS = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}
_JOINTS = {"and": " かつ ", "or": " または "}


def doubt_cause(trace: Trace, doubt: Doubt, row: int | None) -> Cause:
    frame, reasons = trace.frame(doubt.rows, row), list[Text]()
    where = NO_TEXT if row is None else Text(f" in row {row + 1}", f" ({row + 1} 行目)")
    for part in doubt.parts:
        if logic.fails(trace.evaluator.evaluate(part.expr, frame)).all():
            unmet = joined(_unmet(trace, part.expr, frame))
            figures = Text("Expected", "想定する範囲") + where + ": " + unmet + Text(".", "。")
            reasons += [part.reason, figures if unmet else NO_TEXT]
    return causes.doubted(doubt, *reasons)


def _unmet(trace: Trace, node: Expr, frame: Frame) -> Iterator[Text]:
    """The comparisons that fail on the way to its failing."""
    evaluate = trace.evaluator.evaluate
    if not logic.fails(evaluate(node, frame)).all():
        return
    if isinstance(node, Logic):
        parts = [list(_unmet(trace, operand, frame)) for operand in node.operands]
        yield from filter(None, [joined(map(joined, parts), f" {node.operator} ", _JOINTS[node.operator])])
    elif isinstance(node, Conditional):
        taken = node.then if logic.holds(evaluate(node.condition, frame)).all() else node.otherwise
        yield from _unmet(trace, taken, frame)
    elif isinstance(node, Compared):
        words = [_operand(trace, node, node.operands[0], frame)]
        for sign, operand in zip(node.operators, node.operands[1:], strict=True):
            words += [Text(_SIGNS.get(sign, sign)), _operand(trace, node, operand, frame)]
        yield joined(words, " ", " ")


def _operand(trace: Trace, comparison: Compared, node: Expr, frame: Frame) -> Text:
    named = next((each for each in comparison.operands if isinstance(each, Ref)), None)
    kind = named.kind if named else Kind("number", comparison.unit)
    reading = trace.reading(trace.evaluator.evaluate(node, frame), kind)
    if reading is None:
        return Text("?")
    digits = np.format_float_positional(reading.number, 5, fractional=False, trim="-")
    number = Text(digits + reading.unit.suffix)
    return trace.program.variables[node.name].label + " (" + number + ")" if isinstance(node, Ref) else number
