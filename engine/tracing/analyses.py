"""The step of one analysis: what went into the method and what came out."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from kuicheck.engine.evaluation.analyses import method_of
from kuicheck.engine.evaluation.faults import Column
from kuicheck.engine.evaluation.frames import Frame
from kuicheck.engine.mechanics.interface import OPTION_LABELS, Port
from kuicheck.engine.program import nodes
from kuicheck.engine.program.compiled import Analysis
from kuicheck.engine.program.kinds import port_kind
from kuicheck.engine.tracing.parts import Working
from kuicheck.engine.tracing.steps import Argument, History, Key, Reading, Step
from kuicheck.parser.units import parse_unit

if TYPE_CHECKING:
    from kuicheck.engine.tracing.trace import Trace


def analysis_step(trace: Trace, key: Key) -> Step:
    analysis = trace.program.analyses[key.name]
    method, working = method_of(analysis), Working(trace, analysis.item)
    frame, run = trace.frame(analysis.rows, key.row), trace.evaluator.analysis(key.name)
    column = Column(run.solved, run.faults).take(frame.positions[analysis.rows])
    arguments, results, histories = [], [], []
    if applies := working.test_all("when", analysis.when, frame):
        working.test_all("valid", (condition.expr for condition in analysis.valid), frame)
        passed = (port for port in method.parameters if port.name in analysis.arguments)
        arguments = [_argument(working, analysis, port, frame) for port in passed]
    if not np.any(column.faults):
        solved = int(column.values[0])
        for port in method.results:
            if np.isfinite(value := float(run.solution.results[port.name][solved])):
                reading = Reading(value + 0.0, parse_unit(port.unit))
                results.append(Argument(port.symbol, port.label, None, (reading,), port.name))
        for relation in method.series:
            series = run.solution.series[relation.name][solved]
            if series and series.events:
                histories.append(History(relation, series.events))
    return Step(
        key=key,
        role="analysis",
        item=analysis.item,
        symbol=analysis.name,
        label=analysis.item.modifiers.label or method.title,
        causes=trace.causes(column),
        arguments=tuple(arguments),
        results=tuple(results),
        histories=tuple(histories),
        errata=trace.errata(analysis.item) if applies else (),
        **working.found(),
    )


def _argument(working: Working, analysis: Analysis, port: Port, frame: Frame) -> Argument:
    node, table = analysis.arguments[port.name], analysis.tables.get(port.rows)
    if not table or table not in nodes.free_rows(node):
        argument = working.argument(port.symbol, port.label, node, port_kind(port), frame)
        if port.options and (reading := argument.readings[0]) and reading.value in OPTION_LABELS:
            argument = replace(argument, readings=(replace(reading, label=OPTION_LABELS[reading.value]),))
        return replace(argument, name=port.name)
    inner = working.trace.evaluator.expand(frame, table)[0]
    each = [
        working.argument(port.symbol, port.label, node, port_kind(port), inner.take(np.array([row])))
        for row in range(inner.size)
    ]
    # The rows may take different branches, so the formula is the rule's own.
    readings = tuple(argument.readings[0] for argument in each)
    return Argument(port.symbol, port.label, node, readings, port.name, table)
