"""The points of the plots that a pack declares, for one case."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kuicheck.engine.evaluation import guards, logic, reductions
from kuicheck.engine.evaluation.evaluator import Evaluator
from kuicheck.engine.evaluation.faults import Column, clean_mask
from kuicheck.engine.evaluation.frames import Frame
from kuicheck.engine.mechanics.interface import Event, Floats
from kuicheck.engine.program.batch import InputColumn
from kuicheck.engine.program.compiled import Plot
from kuicheck.engine.program.nodes import ALL_CASES, AnalysisResult, Ref
from kuicheck.engine.tracing.steps import Key
from kuicheck.engine.tracing.trace import Trace, only
from kuicheck.parser.language.statements import Drawing
from kuicheck.parser.language.syntax import Expr, Over, Sampled, Varying
from kuicheck.parser.text import Text

SAMPLES = 121
VARIATIONS = 41


@dataclass(frozen=True)
class Mark:
    """Coordinates are in the axes' units, and NaN where they cannot be computed."""

    style: str
    """`line`, `points`, `x_limit`, `y_limit`, or `strata`, whose `y` holds each layer's top and bottom."""
    label: Text
    x: Floats
    y: Floats
    events: tuple[Event, ...] = ()
    names: tuple[Text, ...] = ()
    """Of each layer of `strata`, or of each case's point."""
    series: tuple[Key, str] | None = None
    """The analysis and the name of the series that it draws."""


@dataclass(frozen=True)
class Picture:
    plot: Plot
    marks: tuple[Mark, ...]

    @property
    def spans_cases(self) -> bool:
        """Such a picture is the same for every case, but for any marks of the case itself."""
        return any(
            isinstance(drawing.domain, Over) and drawing.domain.rows == ALL_CASES
            for drawing in self.plot.drawings
        )


def pictures(trace: Trace) -> list[Picture]:
    """Those of the checklist's plots that apply and have something besides reference lines to show."""
    found = []
    for plot, drawings in _applying(trace):
        marks = tuple(_in_units(mark, plot) for drawing in drawings for mark in _marks(trace, drawing))
        if any(not mark.style.endswith("_limit") for mark in marks):
            found.append(Picture(plot, marks))
    return found


def drawn_analyses(trace: Trace) -> list[Key]:
    """Those whose series a plot draws. No check need rest on them."""
    drawn = (
        drawing.arguments[0]
        for _, drawings in _applying(trace)
        for drawing in drawings
        if drawing.style.name == "series"
    )
    names = dict.fromkeys(node.analysis for node in drawn if isinstance(node, AnalysisResult))
    analyses = trace.program.analyses
    return [Key("analysis", name, row) for name in names for row in trace.rows(analyses[name].rows)]


def _applying(trace: Trace) -> Iterator[tuple[Plot, list[Drawing]]]:
    evaluator, frame = trace.evaluator, trace.frame()
    for plot in trace.program.plots.values():
        conditions = (*plot.when, *(condition.expr for condition in plot.valid))
        if logic.holds(guards.applies(evaluator, conditions, frame)).all():
            yield plot, [drawing for drawing in plot.drawings if _holds(evaluator, drawing.when, frame).all()]


def _holds(evaluator: Evaluator, condition: Expr | None, frame: Frame) -> Any:
    return np.True_ if condition is None else logic.holds(evaluator.evaluate(condition, frame))


def _numbers(column: Column, frame: Frame) -> Floats:
    numbers: Floats = frame.full(np.where(clean_mask(column.faults), column.values, np.nan)).astype(float)
    return numbers


def _in_units(mark: Mark, plot: Plot) -> Mark:
    across, down = plot.item.horizontal.unit.factor, plot.item.vertical.unit.factor
    events = tuple(replace(event, x=event.x / across, y=event.y / down) for event in mark.events)
    return replace(mark, x=mark.x / across, y=mark.y / down, events=events)


def _marks(trace: Trace, drawing: Drawing) -> list[Mark]:
    style, label, nothing = drawing.style.name, drawing.label, np.empty(0)
    evaluator, frame = _positions(trace, drawing.domain)
    first = drawing.arguments[0]
    if style == "series":
        assert isinstance(first, AnalysisResult)
        return _series(trace, evaluator, frame, first, label)
    if style in ("strata", "profile"):
        assert isinstance(drawing.domain, Over)
        rows = frame.positions[drawing.domain.rows]
        depths = [
            _numbers(depth.take(rows), frame) for depth in reductions.depths(evaluator, drawing.domain.rows)
        ]
        y = np.column_stack(depths).ravel()
        if style == "strata":
            assert isinstance(first, Ref)
            column, options = (
                evaluator.evaluate(first, frame),
                evaluator.program.variables[first.name].options,
            )
            readings = (
                trace.reading(column.take(np.array([row])), first.kind, options) for row in range(frame.size)
            )
            names = tuple(reading.label if reading else Text("?") for reading in readings)
            return [Mark(style, label, nothing, y, names=names)] if np.isfinite(y).any() else []
        x, style = np.repeat(_numbers(evaluator.evaluate(first, frame), frame), 2), "line"
    else:
        x, y = (_numbers(evaluator.evaluate(drawing.arguments[index], frame), frame) for index in (0, -1))
    if not (np.isfinite(x) & np.isfinite(y)).any():
        return []
    spans_cases = isinstance(drawing.domain, Over) and drawing.domain.rows == ALL_CASES
    names = (
        tuple(Text(evaluator.batch.id_of(case)) for case in frame.indices().tolist()) if spans_cases else ()
    )
    return [
        Mark(
            style,
            label,
            nothing if style == "y_limit" else x,
            nothing if style == "x_limit" else y,
            names=names,
        )
    ]


def _positions(trace: Trace, domain: Over | Sampled | None) -> tuple[Evaluator, Frame]:
    evaluator, frame = trace.evaluator, trace.frame()
    if isinstance(domain, Over):
        frame = evaluator.frame() if domain.rows == ALL_CASES else evaluator.expand(frame, domain.rows)[0]
        return evaluator, frame.take(np.flatnonzero(frame.full(_holds(evaluator, domain.where, frame))))
    if domain is None:
        return evaluator, frame
    start, end = (
        only(_numbers(evaluator.evaluate(bound, frame), frame)) for bound in (domain.start, domain.end)
    )
    count = 0 if np.isnan(start + end) else VARIATIONS if isinstance(domain, Varying) else SAMPLES
    points = np.linspace(start, end, count)
    if not isinstance(domain, Varying) or not count:
        return evaluator, frame.take(np.zeros(count, dtype=np.intp)).with_local(
            domain.variable, Column(points)
        )
    batch = evaluator.batch.take(np.full(count, trace.case))
    varied = Evaluator(
        trace.program, replace(batch, columns={**batch.columns, domain.variable: InputColumn(points)})
    )
    return varied, varied.frame()


def _series(
    trace: Trace, evaluator: Evaluator, frame: Frame, node: AnalysisResult, label: Text
) -> list[Mark]:
    run, rows = evaluator.analysis(node.analysis), evaluator.program.analyses[node.analysis].rows
    solved, faults = Column(run.solved, run.faults).take(frame.positions[rows])
    marks = []
    for index in np.flatnonzero(frame.full(clean_mask(faults))).tolist():
        if series := run.solution.series[node.result][solved[index]]:
            row = trace.row_in(frame.take(np.array([index])), rows)
            name = (
                (label or trace.program.child_tables[rows].modifiers.label) + f" {row + 1}"
                if row is not None
                else label
            )
            source = Key("analysis", node.analysis, row), node.result
            marks.append(Mark("line", name, series.x, series.y, series.events, series=source))
    return marks
