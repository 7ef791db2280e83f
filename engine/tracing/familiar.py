"""A value's `shown` formula, which stands in for its own only where the two agree."""

import math
from dataclasses import replace

from kuicheck.engine.program.dependencies import names_in
from kuicheck.engine.tracing.parts import Working
from kuicheck.engine.tracing.steps import Reading, Step
from kuicheck.engine.tracing.trace import Trace

AGREEMENT = 1e-7
"""Relative. It leaves room for the tolerance of `solve`, and is far below the digits that a book prints."""


def familiar_reading(trace: Trace, step: Step) -> Reading | None:
    """What the `shown` formula gives in this step's place. None if there is none, or it cannot be computed."""
    variable = trace.program.variables.get(step.key.name) if step.key.kind == "value" else None
    if not (variable and variable.shown and step.formula and step.reading):
        return None
    # An `apply` that takes only some values may leave behind what only this formula names.
    if not names_in([variable.shown]) <= {item.name for item in trace.program.items}:
        return None
    column = trace.evaluator.evaluate(variable.shown, trace.frame(variable.rows, step.key.row))
    return trace.reading(column, variable.kind, variable.options)


def agree(first: Reading, second: Reading) -> bool:
    if first.is_number and second.is_number:
        return math.isclose(first.value, second.value, rel_tol=AGREEMENT)
    return bool(first.value == second.value)


def in_familiar_form(trace: Trace, step: Step) -> Step:
    reading = familiar_reading(trace, step)
    if not (reading and step.reading and agree(reading, step.reading)):
        return step
    variable, working = trace.program.variables[step.key.name], Working(trace, step.item)
    assert variable.shown is not None
    formula = working.resolve(variable.shown, trace.frame(variable.rows, step.key.row))
    found, guards = working.found(), tuple(tested for tested in step.conditions if tested.role != "if")
    return replace(
        step,
        item=replace(step.item, modifiers=replace(step.item.modifiers, empirical=())),
        formula=formula,
        conditions=(*guards, *found["conditions"]),
        uses=tuple(dict.fromkeys((*found["uses"], *step.uses))),
    )
