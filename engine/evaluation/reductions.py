"""Sums, means and extremes over the rows of a child table, and extremes over a range."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from kuicheck.engine.evaluation import causes
from kuicheck.engine.evaluation.arithmetic import finite
from kuicheck.engine.evaluation.faults import (
    Cause,
    Column,
    Faults,
    clean_mask,
    is_clean,
    is_everywhere,
    where,
)
from kuicheck.engine.evaluation.frames import Frame, this_row
from kuicheck.engine.evaluation.logic import chosen, fails, holds
from kuicheck.engine.mechanics.interface import Indices
from kuicheck.engine.program.builtins import compare
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.program.japanese import quoted_label, spelt
from kuicheck.engine.program.kinds import DTYPES
from kuicheck.engine.program.nodes import ALL_CASES, Reduction, RowFunction
from kuicheck.engine.verdicts import Verdict
from kuicheck.parser.language.syntax import Expr, Over, Sampled
from kuicheck.parser.text import Text

if TYPE_CHECKING:
    from kuicheck.engine.evaluation.evaluator import Evaluator

SAMPLES = 201
REFINEMENTS = 2
_SOME_CASES = Cause(
    Verdict.OUT_OF_SCOPE,
    Text(
        "it rests on all the load cases, and some are left out",
        "すべての荷重ケースが必要ですが、一部が除かれています",
    ),
)


@dataclass(frozen=True)
class Selection:
    """Each position's rows, and which of them count."""

    frame: Frame
    owners: Indices
    counted: Any
    lengths: Any
    """How much of each layer lies between the two depths; None without depths."""
    faults: Faults
    """Per position."""


def select(evaluator: Evaluator, over: Over, frame: Frame, function: str = "") -> Selection:
    book = evaluator.book
    inner, owners, offsets = evaluator.expand(frame, over.rows)
    empty = np.diff(offsets) == 0
    faults = book.add(0, empty, lambda: causes.missing(evaluator.program.child_tables[over.rows]))
    if over.rows == ALL_CASES and not evaluator.batch.cases_per_design:
        faults = book.of(_SOME_CASES)
    counted, lengths = np.ones(inner.size, dtype=bool), None
    if over.start or over.at:
        counted, lengths, cut_faults = _cut(evaluator, over, frame, inner, owners, empty)
        faults = book.union(faults, cut_faults)
    if over.where:
        condition = evaluator.evaluate(over.where, inner)
        asked = counted
        if function in ("first", "last") and not is_clean(condition.faults):
            asked = counted & ~_past_a_match(counted & holds(condition), owners, frame.size, function)
        faults = book.union(faults, book.gather(where(asked, condition.faults), owners, frame.size))
        counted = counted & holds(condition)
    return Selection(inner, owners, counted, lengths, faults)


def _past_a_match(matches: Any, owners: Indices, size: int, which: str) -> Any:
    """The rows after the first that matches, or before the last. Whether they match cannot matter."""
    rows = np.arange(len(owners)) * (1 if which == "first" else -1)
    match = np.full(size, len(owners))
    np.minimum.at(match, owners[matches], rows[matches])
    return rows > match[owners]


def depths(evaluator: Evaluator, rows: str) -> tuple[Column, Column]:
    """The top and the bottom of every layer."""
    stacked = evaluator.program.child_tables[rows].modifiers.stacked
    assert stacked is not None
    thickness, known = evaluator.variable(f"{rows}.{stacked.name}"), evaluator.depths.get(rows)
    # An equation's trials may each bring another thickness.
    if known is None or known[0] is not thickness:
        bottom = _cumulative(evaluator, rows, thickness)
        top = _neighbour(evaluator, rows, bottom, Column(np.float64(0)), -1)
        known = evaluator.depths[rows] = thickness, top, bottom
    return known[1:]


def _cut(
    evaluator: Evaluator, over: Over, frame: Frame, inner: Frame, owners: Indices, empty: Any
) -> tuple[Any, Any, Faults]:
    book, first, last = evaluator.book, over.start or over.at, over.end or over.at
    assert first is not None
    assert last is not None
    start, end = evaluator.evaluate(first, frame), evaluator.evaluate(last, frame)
    faults = book.union(start.faults, end.faults)
    top, bottom = (depth.take(inner.positions[over.rows]) for depth in depths(evaluator, over.rows))
    low, high = frame.full(start.values).astype(float), frame.full(end.values).astype(float)
    known = frame.full(clean_mask(faults))[owners]
    is_last = np.append(owners[1:] != owners[:-1], True)[: inner.size]
    with np.errstate(all="ignore"):
        started = compare(top.values, "<=" if over.at else "<", high[owners])
        reached = compare(bottom.values, ">", low[owners])
        if over.at:
            reached = reached | (is_last & compare(bottom.values, "==", low[owners]))
        lengths = np.minimum(bottom.values, high[owners]) - np.maximum(top.values, low[owners])
        counted = known & started & reached & clean_mask(bottom.faults)
        if not over.at:
            counted = counted & compare(high, ">", low)[owners]
        short = np.zeros(frame.size, dtype=bool)
        short[owners[is_last & clean_mask(bottom.faults) & compare(bottom.values, "<", high[owners])]] = True
    # Of the thicknesses that are not known, only the first matters, and only if the cut gets to it.
    unknown = where(clean_mask(top.faults) & (started | ~known), bottom.faults)
    faults = book.add(faults, compare(high, "<", low) | (low < 0), lambda: _reversed(evaluator.program, over))
    faults = book.add(faults, short & ~empty, lambda: _too_shallow(evaluator.program, over.rows, last))
    return (
        inner.full(counted),
        None if over.at else lengths,
        book.union(faults, book.gather(unknown, owners, frame.size)),
    )


def _reversed(program: Program, over: Over) -> Cause:
    depths = " ～ ".join(spelt(depth, program) for depth in (over.start, over.end, over.at) if depth)
    message = Text(
        f"the depths in `{over.written}` are negative or reversed",
        f"{quoted_label(program.child_tables[over.rows])}を参照する深さ {depths} が負であるか、上下が逆です",
    )
    return Cause(Verdict.INVALID, message)


def _too_shallow(program: Program, rows: str, depth: Expr) -> Cause:
    message = Text(
        f"`{rows}` ends above the depth {depth.written}; add the layers below",
        f"{quoted_label(program.child_tables[rows])}が深さ {spelt(depth, program)} に達していません。下の層を追加してください",
    )
    return Cause(Verdict.OUT_OF_SCOPE, message)


def reduce(evaluator: Evaluator, node: Reduction, frame: Frame) -> Column:
    if isinstance(node.domain, Sampled):
        return extreme(evaluator, node, node.domain, frame)[0]
    book, selection = evaluator.book, select(evaluator, node.domain, frame, node.function)
    body, owners, counted = (
        evaluator.evaluate(node.body, selection.frame),
        selection.owners,
        selection.counted,
    )
    values = selection.frame.full(body.values)

    def total(weights: Any, mask: Any = counted) -> Any:
        return np.bincount(owners[mask], selection.frame.full(weights)[mask], minlength=frame.size).astype(
            float
        )

    def nothing_counts() -> Cause:
        return Cause(
            Verdict.OUT_OF_SCOPE,
            Text(
                f"no row counts in `{node.written}`",
                f"{spelt(node, evaluator.program)} に該当する行がありません",
            ),
        )

    if node.function in ("first", "last"):
        counted = one_each(owners, counted, node.function)
    faults = book.union(selection.faults, book.gather(where(counted, body.faults), owners, frame.size))
    if is_everywhere(faults) and node.function not in ("any", "all"):
        return Column(np.False_, faults)
    if node.function in ("any", "all"):
        decided = total(1.0, counted & (holds(body) if node.function == "any" else fails(body))) > 0
        return Column(
            decided if node.function == "any" else ~decided, where(decided, selection.faults, faults)
        )
    weights = 1.0 if selection.lengths is None or node.function in ("sum", "count") else selection.lengths
    with np.errstate(all="ignore"):
        if node.function in ("sum", "count", "integral"):
            return finite(evaluator, node, Column(total(values * weights), faults))
        faults = book.add(faults, total(1.0, counted) == 0, nothing_counts)
        if node.function == "mean":
            return finite(evaluator, node, Column(total(values * weights) / total(weights), faults))
        result = np.zeros(frame.size, dtype=DTYPES.get(node.kind.tag, "bool"))
        result[owners[counted]] = values[counted]
        if node.function in ("minimum", "maximum"):
            (np.minimum if node.function == "minimum" else np.maximum).at(
                result, owners[counted], values[counted]
            )
    return Column(result, faults)


def one_each(owners: Indices, counted: Any, which: str) -> Any:
    """Keeps only the first or the last row that counts for each owner."""
    positions = np.flatnonzero(counted)
    changes = np.diff(owners[positions]) != 0
    kept = np.zeros(len(owners), dtype=bool)
    kept[
        positions[
            (np.append(True, changes) if which == "first" else np.append(changes, True))[: len(positions)]
        ]
    ] = True
    return kept


def extreme(evaluator: Evaluator, node: Reduction, domain: Sampled, frame: Frame) -> tuple[Column, Any]:
    """The extreme of evenly spaced samples, sampled again around the best one, and where it lies."""
    book, start, end = (
        evaluator.book,
        evaluator.evaluate(domain.start, frame),
        evaluator.evaluate(domain.end, frame),
    )
    ends = book.union(start.faults, end.faults)
    low, high = frame.full(start.values).astype(float), frame.full(end.values).astype(float)
    faults, everyone = ends, np.arange(frame.size)
    evaluator.refuse_too_many_terms(frame, SAMPLES)
    owners = np.repeat(everyone, SAMPLES)
    inner = frame.take(owners)
    for _ in range(1 + REFINEMENTS):
        with np.errstate(all="ignore"):
            points = low[:, None] + (high - low)[:, None] * np.linspace(0, 1, SAMPLES)
        points[:, -1] = high
        local = Column(points.ravel(), ends[owners] if np.ndim(ends) else ends)
        body = evaluator.evaluate(node.body, inner.with_local(domain.variable, local))
        faults = book.union(faults, book.gather(body.faults, owners, frame.size))
        values = inner.full(body.values).reshape(points.shape)
        best = (np.argmax if node.function == "maximum" else np.argmin)(values, axis=1)
        low, high = (points[everyone, np.clip(best + step, 0, SAMPLES - 1)] for step in (-1, 1))
    return Column(values[everyone, best], faults), points[everyone, best]


def row_function(evaluator: Evaluator, node: RowFunction, frame: Frame) -> Column:
    columns = [evaluator.evaluate(argument, evaluator.frame(node.rows)) for argument in node.arguments]
    if node.function == "this":
        return columns[0].take(frame.positions.get(this_row(node.rows), frame.positions[node.rows]))
    if node.function != "cumulative":
        step = 1 if node.function == "next" else -1
        return _neighbour(evaluator, node.rows, columns[0], columns[1], step).take(frame.positions[node.rows])
    return finite(evaluator, node, _cumulative(evaluator, node.rows, *columns)).take(
        frame.positions[node.rows]
    )


def _cumulative(evaluator: Evaluator, rows: str, column: Column) -> Column:
    """Adds row by row within each case, so that no case's rounding reaches another."""
    frame, offsets = evaluator.frame(rows), evaluator.batch.offsets_of(rows)
    values = frame.full(column.values).astype(float)
    faults = frame.full(column.faults).astype(np.int32)
    counts = np.diff(offsets)
    if is_clean(column.faults) and frame.size and counts.min() == counts.max():
        with np.errstate(all="ignore"):
            return Column(values.reshape(len(counts), -1).cumsum(axis=1).ravel())
    for row in range(1, counts.max(initial=0)):
        positions = offsets[:-1][counts > row] + row
        with np.errstate(all="ignore"):
            values[positions] += values[positions - 1]
        if not is_clean(column.faults):
            faults[positions] = evaluator.book.union(faults[positions], faults[positions - 1])
    return Column(values, 0 if is_clean(column.faults) else faults)


def _neighbour(evaluator: Evaluator, rows: str, column: Column, beyond: Column, step: int) -> Column:
    frame, offsets = evaluator.frame(rows), evaluator.batch.offsets_of(rows)
    positions = np.arange(frame.size) + step
    is_beyond = (positions < offsets[frame.indices()]) | (positions >= offsets[frame.indices() + 1])
    return chosen(
        evaluator.book, Column(is_beyond), beyond, column.take(np.clip(positions, 0, frame.size - 1))
    )
