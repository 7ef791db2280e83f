"""Looks for the steps of certain statements in a case, without tracing all the others."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from kuicheck.engine.program.compiled import Program, Variable, per_program
from kuicheck.engine.program.dependencies import closure, graph_of, names_in
from kuicheck.engine.tracing.steps import Key, Step
from kuicheck.engine.tracing.trace import Trace
from kuicheck.parser.language.statements import Item


def computed_keys(trace: Trace, variable: Variable) -> Iterator[Key]:
    """For each row in which it has a figure."""
    faults = trace.evaluator.variable(variable.name).faults
    for row in trace.rows(variable.rows):
        if not (faults[trace.position(variable.rows, row)] if np.ndim(faults) else faults):
            yield Key("value", variable.name, row)


def _node(name: str, is_check: bool) -> str:
    """A check may be named like a value."""
    return f"?{name}" if is_check else name


@per_program
def _users(program: Program) -> dict[str, set[str]]:
    graph = graph_of(program)
    graph |= {_node(name, True): names_in(check.formulas()) for name, check in program.signable.items()}
    users = defaultdict[str, set[str]](set)
    for name, uses in graph.items():
        for used in uses:
            users[used].add(name)
    return dict(users)


def steps_towards(trace: Trace, roots: Iterable[Key], wanted: Iterable[Item]) -> Iterator[Step]:
    """The steps under `roots` from which a step of the `wanted` statements might be reached, and those."""
    ahead = closure(_users(trace.program), (_node(item.name, item.namespace == "check") for item in wanted))
    visited, pending = set[Key](), list(roots)
    while pending:
        key = pending.pop()
        if key not in visited and (key.kind == "part" or _node(key.name, key.kind == "check") in ahead):
            visited.add(key)
            yield (step := trace.step(key))
            pending += step.uses
