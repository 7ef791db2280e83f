"""Runs a numerical method on the positions whose arguments are all known."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from kuicheck.engine.evaluation import causes, guards
from kuicheck.engine.evaluation.faults import (
    Cause,
    Column,
    Faults,
    clean_mask,
    is_clean,
    is_everywhere,
    is_nowhere_clean,
    where,
)
from kuicheck.engine.evaluation.frames import Frame
from kuicheck.engine.mechanics.interface import Indices, Method, Port, Ragged, Solution
from kuicheck.engine.mechanics.methods import find_method
from kuicheck.engine.program.batch import rows_of
from kuicheck.engine.program.builtins import compare
from kuicheck.engine.program.compiled import Analysis
from kuicheck.engine.program.nodes import AnalysisResult
from kuicheck.engine.verdicts import Verdict
from kuicheck.parser.text import Text

if TYPE_CHECKING:
    from kuicheck.engine.evaluation.evaluator import Evaluator


@dataclass(frozen=True)
class Run:
    solution: Solution
    solved: Indices
    """Each position's place among those that the solver was given; -1 if it was not."""
    faults: Faults


def method_of(analysis: Analysis) -> Method:
    return _method_named(analysis.item.method.name)


@functools.cache
def _method_named(name: str) -> Method:
    method = find_method(name)
    assert method is not None
    return method


def run(evaluator: Evaluator, analysis: Analysis) -> Run:
    book, frame, method = evaluator.book, evaluator.frame(analysis.rows), method_of(analysis)
    arguments: dict[str, tuple[Any, Indices | None]] = {}

    def gather_arguments() -> Column:
        unread = functools.cache(lambda rows: _unread(evaluator, analysis, rows, frame))
        found = {port.name: _argument(evaluator, analysis, port, frame, unread) for port in method.parameters}
        arguments.update({name: (values, offsets) for name, (values, offsets, _) in found.items()})
        faults = book.union(*(faults for _, _, faults in found.values()))
        return guards.within_range(evaluator, analysis, frame, Column(np.False_, faults))

    faults = guards.where_applicable(evaluator, analysis, frame, gather_arguments).faults
    if is_nowhere_clean(faults) or not frame.size:
        return Run(Solution({}), frame.full(np.intp(-1)), faults)

    def solve(positions: Indices) -> Solution:
        taken = {name: _taken(*argument, positions) for name, argument in arguments.items()}
        with np.errstate(all="ignore"):
            return evaluator.recall.solve(method, taken) if evaluator.recall else method.solve(**taken)

    solution, ready, failures = _sparing_the_rest(solve, np.flatnonzero(frame.full(clean_mask(faults))))
    solved = np.full(frame.size, -1, dtype=np.intp)
    solved[ready] = np.arange(len(ready))
    if failures := failures | {int(ready[place]): reason for place, reason in solution.failures.items()}:
        failed = np.zeros(frame.size, dtype=np.int32)
        for position, reason in failures.items():
            failed[position] = book.of(Cause(Verdict.INVALID, analysis.label + ": " + reason))
        faults = where(failed != 0, failed, faults)
    return Run(solution, solved, faults)


def _unread(evaluator: Evaluator, analysis: Analysis, rows: str, frame: Frame) -> Any:
    """Which layers start at or below the last depth that the method reads."""
    ports = {port.name: port for port in method_of(analysis).parameters}
    stacked = next((port for port in ports.values() if port.rows == rows and port.down_to), None)
    if stacked is None:
        return np.False_
    thickness, offsets, faults = _argument(evaluator, analysis, stacked, frame)
    depth, _, depth_faults = _argument(evaluator, analysis, ports[stacked.down_to], frame)
    assert offsets is not None
    owners = np.repeat(np.arange(frame.size), np.diff(offsets))
    known = frame.full(clean_mask(evaluator.book.union(faults, depth_faults)))[owners]
    thickness = np.where(known, thickness, 0)
    tops = np.cumsum(thickness) - thickness
    tops -= tops[offsets[owners]]
    return known & (tops > 0) & compare(tops, ">=", depth[owners])


def _argument(
    evaluator: Evaluator,
    analysis: Analysis,
    port: Port,
    frame: Frame,
    unread: Callable[[str], Any] | None = None,
) -> tuple[Any, Indices | None, Faults]:
    rows, inner, offsets = (
        analysis.tables.get(port.rows, ""),
        frame,
        np.arange(frame.size + 1 if port.rows else 0),
    )
    if rows:
        inner, owners, offsets = evaluator.expand(frame, rows)
    values, faults = Column(np.array(port.default))
    if port.name in analysis.arguments:
        values, faults = evaluator.evaluate(analysis.arguments[port.name], inner)
        if port.options and not is_everywhere(faults):
            values = np.take(evaluator.program.options, values)
    if rows and unread and not is_clean(faults):
        # A layer that is not read may be unknown. The solver still wants a number, and gets the top layer's.
        spared = unread(port.rows) & ~inner.full(clean_mask(faults))
        values = np.where(spared, inner.full(values)[offsets[owners]], values)
        faults = where(~spared, faults)
    if rows:
        empty = evaluator.book.add(
            0, np.diff(offsets) == 0, lambda: causes.missing(evaluator.program.child_tables[rows])
        )
        faults = evaluator.book.union(empty, evaluator.book.gather(faults, owners, frame.size))
    values = values if port.options or port.motion else np.asarray(values, dtype=float)
    return inner.full(values), offsets if port.rows else None, faults


def _taken(values: Any, offsets: Indices | None, ready: Indices) -> Any:
    if offsets is None:
        return values[ready]
    positions, taken = rows_of(offsets, ready)
    return Ragged(values[positions], taken)


def _sparing_the_rest(
    solve: Callable[[Indices], Solution], ready: Indices
) -> tuple[Solution, Indices, dict[int, Text]]:
    """The solution, the positions that it covers, and why the solver raised at each of the others."""
    failures: dict[int, Text] = {}

    def attempt(positions: Indices) -> Solution | None:
        try:
            return solve(positions)
        except (ArithmeticError, np.linalg.LinAlgError) as failure:
            if len(positions) == 1:
                reason = Text(f"the computation failed ({failure})", f"計算に失敗しました ({failure})")
                failures[int(positions[0])] = reason
                return None
            known = len(failures)
            for half in np.array_split(positions, 2):
                attempt(half)
            if len(failures) == known:
                raise
        return None

    while len(ready):
        if solution := attempt(ready):
            return solution, ready, failures
        ready = np.setdiff1d(ready, list(failures))
    return Solution({}), ready, failures


def result(evaluator: Evaluator, node: AnalysisResult, frame: Frame) -> Column:
    book, analysis = evaluator.book, evaluator.program.analyses[node.analysis]
    done = evaluator.analysis(node.analysis)
    solved, faults = Column(done.solved, done.faults).take(frame.positions[analysis.rows])
    at = evaluator.evaluate(node.argument, frame) if node.argument else Column(np.float64(0))
    faults = book.union(faults, at.faults)
    if is_nowhere_clean(faults):
        return Column(np.float64("nan"), faults)
    ready = np.flatnonzero(frame.full(clean_mask(faults)))
    values = np.full(frame.size, np.nan)
    if len(ready):
        with np.errstate(all="ignore"):
            if node.argument:
                values[ready] = done.solution.curves[node.result](solved[ready], frame.full(at.values)[ready])
            else:
                values[ready] = done.solution.results[node.result][solved[ready]]
    message = analysis.label + Text(
        f" gives no value for `{node.written}`", f"では {node.symbol} が得られません"
    )
    return Column(values, book.add(faults, ~np.isfinite(values), lambda: Cause(Verdict.INVALID, message)))
