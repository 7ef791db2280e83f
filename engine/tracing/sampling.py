"""A few cases whose traces between them rest on all that the traces of every case would."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from kuicheck.engine.evaluation import guards, logic
from kuicheck.engine.evaluation.checks import Outcome
from kuicheck.engine.evaluation.evaluator import Evaluator
from kuicheck.engine.evaluation.faults import clean_mask
from kuicheck.engine.program.compiled import Rule
from kuicheck.engine.program.nodes import AnalysisResult
from kuicheck.engine.tracing.reach import Reach, where
from kuicheck.engine.tracing.steps import Key
from kuicheck.engine.tracing.trace import Trace

_MOST_VALUES = 20
_VALUES_OF_A_RANGE = 5
"""More than a book lists, so that it shows that there are more."""


def telling_under(evaluator: Evaluator, roots: Iterable[tuple[Trace, Key]]) -> list[int]:
    """For the steps under these."""
    program, reach, places = (
        evaluator.program,
        Reach(evaluator),
        defaultdict[tuple[str, str, str], list[int]](list),
    )
    rules: dict[str, Mapping[str, Rule]] = {
        "check": program.signable,
        "analysis": program.analyses,
        "value": program.variables,
    }
    for trace, key in roots:
        rows = "" if key.row is None else rules[key.kind][key.name].rows
        places[key.kind, key.name, rows].append(trace.position(rows, key.row))
    for (kind, name, rows), positions in places.items():
        if kind == "check":
            reach.check(program.signable[name], evaluator.frame(rows).take(np.array(positions)))
        else:
            reach.need(name, rows, positions)
    reach.follow()
    return _covering(evaluator, reach)


def whole_reach(evaluator: Evaluator, outcomes: Mapping[str, Outcome]) -> Reach:
    """From the checks, the doubts that are raised, the values, the reported figures and the drawn analyses."""
    program, batch, reach, cases = evaluator.program, evaluator.batch, Reach(evaluator), evaluator.frame()
    for name, outcome in outcomes.items():
        check = program.signable[name]
        is_shown = cases.full(name not in program.doubts or ~clean_mask(outcome.faults))
        by_row = (
            is_shown & ~batch.spoilt & (np.diff(batch.offsets_of(check.rows)) > 0 if check.rows else False)
        )
        reach.check(check, where(cases, is_shown & ~by_row))
        if by_row.any():
            rows = evaluator.frame(check.rows)
            reach.check(check, where(rows, by_row[rows.indices()]))
    for name, variable in program.variables.items():
        if not variable.is_input:
            is_computed = evaluator.frame(variable.rows).full(clean_mask(evaluator.variable(name).faults))
            reach.need(name, variable.rows, is_computed)
    for case, figures in batch.reported.items():
        for figure in figures.values():
            table, trace = program.variables[figure.variable].rows, Trace(evaluator, case)
            if figure.row in trace.rows(table):
                reach.need(figure.variable, table, trace.position(table, figure.row))
    for name, is_drawn in _drawn(evaluator):
        frame = evaluator.frame(table := program.analyses[name].rows)
        reach.need(name, table, is_drawn[frame.indices()] & clean_mask(evaluator.analysis(name).faults))
    reach.follow()
    return reach


def _drawn(evaluator: Evaluator) -> Iterator[tuple[str, Any]]:
    """Each analysis whose series a plot draws, and for which cases."""
    cases = evaluator.frame()
    for plot in evaluator.program.plots.values():
        for drawing in plot.drawings:
            if drawing.style.name == "series" and isinstance(node := drawing.arguments[0], AnalysisResult):
                conditions = filter(None, (*plot.when, *(each.expr for each in plot.valid), drawing.when))
                if (is_drawn := logic.holds(guards.applies(evaluator, conditions, cases))).any():
                    yield node.analysis, cases.full(is_drawn)


def _covering(evaluator: Evaluator, reach: Reach) -> list[int]:
    spoilt, traits = evaluator.batch.spoilt, [*reach.met.values(), *_values_met(evaluator, reach)]
    # What a spoilt case rests on does not count as used, so it stands in for no other.
    parts = (has & side for has in traits for side in (spoilt, ~spoilt))
    left = np.array(list({has.tobytes(): has for has in parts if has.any()}.values()))
    chosen = []
    while len(left):
        chosen.append(int(left.sum(axis=0).argmax()))
        left = left[~left[:, chosen[-1]]]
    return sorted(chosen)


def _values_met(evaluator: Evaluator, reach: Reach) -> Iterator[Any]:
    """The cases that use each value of a default or a supplied number, row by row unless they are too many."""
    for name in reach.needed.keys() & evaluator.program.variables.keys():
        values = np.where(reach.needed[name], _listed(evaluator, name), np.inf)
        if not len(kinds := np.unique(values[values < np.inf])):
            continue
        cases = evaluator.frame(evaluator.program.variables[name].rows).indices()
        rows = np.arange(len(cases)) - np.searchsorted(cases, cases)
        marks = [(rows == row) & (values < np.inf) for row in np.unique(rows)]
        if wide_range(evaluator, name):
            marks += [
                values == kind
                for kind in kinds[np.linspace(0, len(kinds) - 1, _VALUES_OF_A_RANGE, dtype=int)]
            ]
        else:
            marks = [mark & (values == kind) for mark in marks for kind in np.unique(values[mark])]
        yield from (np.bincount(cases[mark], minlength=evaluator.batch.size) > 0 for mark in marks)


def stands_in(evaluator: Evaluator, name: str) -> Any:
    """Where it has a value that is a default, or is supplied in place of a formula."""
    is_input = evaluator.program.variables[name].is_input
    return clean_mask(evaluator.variable(name).faults) & (evaluator.batch.given(name) != is_input)


def _listed(evaluator: Evaluator, name: str) -> Any:
    """Its value wherever that stands in, and elsewhere infinity."""
    variable, column = evaluator.program.variables[name], evaluator.variable(name)
    is_listed = stands_in(evaluator, name)
    if variable.kind.tag == "motion" or not is_listed.any():
        return np.float64(np.inf)
    return np.where(is_listed, column.numbers(), np.inf)


def wide_range(evaluator: Evaluator, name: str) -> tuple[float, ...]:
    """The least and the greatest of a default or a supplied number that takes too many values to list."""
    values = np.ravel(_listed(evaluator, name))
    kinds = np.unique(values[values < np.inf]).tolist()
    is_wide = len(kinds) > _MOST_VALUES and evaluator.program.variables[name].kind.tag == "number"
    return (kinds[0], kinds[-1]) if is_wide else ()
