"""A few cases whose traces between them rest on all that the traces of every case would."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from kuicheck.engine.evaluation import logic, lookups
from kuicheck.engine.evaluation.checks import Outcome
from kuicheck.engine.evaluation.evaluator import Evaluator
from kuicheck.engine.evaluation.faults import clean_mask
from kuicheck.engine.evaluation.frames import Frame
from kuicheck.engine.evaluation.variables import called_frame
from kuicheck.engine.program.compiled import Function, Program, per_program
from kuicheck.engine.program.nodes import FunctionCall, Local, TableRead, free_rows
from kuicheck.parser.language.syntax import Conditional, Expr, Logic

_MOST_VALUES = 20


def telling_cases(evaluator: Evaluator, outcomes: Mapping[str, Outcome]) -> list[int]:
    """Each verdict of a check, way through a rule, row of a table and default is met in one of them at least."""
    size, spoilt = evaluator.batch.size, evaluator.batch.spoilt
    traits = {np.packbits(has).tobytes(): has for has in (spoilt, ~spoilt) if has.any()}
    for frame, marks in _marks(evaluator, outcomes):
        for mark in np.unique(marks) if frame.size and np.ndim(marks) else ():
            has = np.zeros(size, dtype=bool)
            has[frame.indices()[frame.full(marks == mark)]] = True
            # What a spoilt case rests on does not count as used, so it stands in for no other.
            for part in (has & ~spoilt, has & spoilt) if spoilt.any() else (has,):
                traits[np.packbits(part).tobytes()] = part
    left, chosen = np.array([has for has in traits.values() if has.any()]), []
    while len(left):
        chosen.append(int(left.sum(axis=0).argmax()))
        left = left[~left[:, chosen[-1]]]
    return sorted(chosen)


def _marks(evaluator: Evaluator, outcomes: Mapping[str, Outcome]) -> Iterator[tuple[Frame, Any]]:
    """Arrays that tell apart the positions whose traces may differ."""
    program = evaluator.program
    for name, outcome in outcomes.items():
        yield evaluator.frame(), outcome.verdicts
        if outcome.by_row:
            yield evaluator.frame(program.signable[name].rows), outcome.by_row.verdicts
    for name, variable in program.variables.items():
        frame, faults = evaluator.frame(variable.rows), evaluator.variable(name).faults
        if np.ndim(state := clean_mask(faults) + 2 * _is_given(evaluator, name)):
            yield frame, state
        if not wide_range(evaluator, name) and np.ndim(values := _listed(evaluator, name)):
            yield frame, values
    for node, rows, names in _forks(program):
        if len(rows) < 2 and not names:
            yield from _ways(evaluator, node, evaluator.frame(*rows))


def _is_given(evaluator: Evaluator, name: str) -> Any:
    given = evaluator.batch.columns.get(name)
    return np.bool_(given is not None) if given is None or given.absent is None else ~given.absent


def _listed(evaluator: Evaluator, name: str) -> Any:
    """Its value wherever that is a default or is supplied in place of a formula, and elsewhere infinity."""
    variable, column = evaluator.program.variables[name], evaluator.variable(name)
    is_listed = clean_mask(column.faults) & (_is_given(evaluator, name) != variable.is_input)
    if variable.kind.tag == "motion" or not is_listed.any():
        return np.float64(np.inf)
    return np.where(is_listed, column.numbers(), np.inf)


def wide_range(evaluator: Evaluator, name: str) -> tuple[float, ...]:
    """The least and the greatest of a default or a supplied number that takes too many values to list."""
    values = np.ravel(_listed(evaluator, name))
    kinds = np.unique(values[values < np.inf]).tolist()
    is_wide = len(kinds) > _MOST_VALUES and evaluator.program.variables[name].kind.tag == "number"
    return (kinds[0], kinds[-1]) if is_wide else ()


def _ways(evaluator: Evaluator, node: Expr, frame: Frame) -> Iterator[tuple[Frame, Any]]:
    if isinstance(node, FunctionCall):
        inner = called_frame(evaluator, node, frame)
        for fork, rows, names in _forks(evaluator.program, node.function):
            if rows <= inner.positions.keys() and names <= inner.locals.keys():
                yield from _ways(evaluator, fork, inner)
    if isinstance(node, TableRead):
        found = lookups.match(evaluator, node, frame)
        count = len(evaluator.program.tables[node.table].lines) + 1
        cell = (np.asarray(found.column, dtype=np.intp) * count + found.row) * count + found.upper
        yield frame, np.where(clean_mask(found.faults), cell, -1)
    elif not isinstance(node, FunctionCall) or node.kind.tag == "boolean":
        truth = evaluator.evaluate(node, frame)
        yield frame, logic.holds(truth) + 2 * logic.fails(truth)


@per_program
def _forks(program: Program, function: str = "") -> list[tuple[Expr, set[str], set[str]]]:
    """The conditions, look-ups and calls of one function or of the other rules, with the rows and locals of each."""
    nodes, others = list[Expr](), [rule for rule in program.rules() if not isinstance(rule, Function)]
    for rule in [program.functions[function]] if function else others:
        nodes += rule.when
        for node in (node for formula in rule.formulas() for node in formula.walk()):
            match node:
                case Conditional():
                    nodes.append(node.condition)
                case Logic():
                    nodes += node.operands
                case TableRead() | FunctionCall():
                    nodes.append(node)
    return [
        (node, free_rows(node), {part.name for part in node.walk() if isinstance(part, Local)})
        for node in dict.fromkeys(nodes)
    ]
