"""Slips each typed number of a design by ten, and finds the slips that ease a check and that nothing notices."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kuicheck.engine.audit import Audit
from kuicheck.engine.binding.entries import within_bounds
from kuicheck.engine.decisions import Decisions
from kuicheck.engine.evaluation.doubts import raised
from kuicheck.engine.evaluation.evaluator import Evaluator
from kuicheck.engine.program.batch import Batch, offsets_from, rows_of
from kuicheck.engine.program.compiled import Plot, Variable
from kuicheck.engine.program.dependencies import names_in
from kuicheck.engine.program.nodes import ALL_CASES
from kuicheck.engine.verdicts import Verdict
from kuicheck.parser.entries import Entry

FACTORS = (10, 0.1)
MOST_ENTRIES = 6
"""Of one input. A long table of cases or rows is sampled evenly."""
EASING = 0.99
"""A ratio that falls below this share of what it was has been eased."""


@dataclass(frozen=True)
class Slip:
    variable: Variable
    entry: Entry
    factor: float
    positions: tuple[int, ...]
    """The cases, or rows of a child table, that the entry fills."""
    eased: tuple[str, ...] = ()


def passing_slips(audit: Audit) -> list[Slip]:
    """Reported figures and sign-offs are set aside, since a careless designer's would follow the slip."""
    program, base = audit.program, replace(audit.evaluator.batch, reported={}, sign_offs=())
    before = {name: outcome.verdicts for name, outcome in audit.decisions.outcomes.items()}
    slips = [] if base.problems else list(_possible(audit))

    def worsened(name: str, verdicts: Any, cases: Any) -> Any:
        was = np.broadcast_to(before.get(name, Verdict.NOT_APPLICABLE), base.size)[cases]
        return (verdicts > Verdict.OK) & (verdicts != was)

    if slips:
        # Doubts first, as most slips end there without an analysis.
        batch, cases, owners = _slipped(audit, base, slips)
        evaluator, noticed = Evaluator(program, batch), set[int]()
        for name, doubt in program.doubts.items():
            if outcome := raised(evaluator, doubt):
                noticed.update(owners[worsened(name, outcome.verdicts, cases)].tolist())
        slips = [slip for index, slip in enumerate(slips) if index not in noticed]
    if not slips:
        return []
    batch, cases, owners = _slipped(audit, base, slips)
    noticed, eased = set(), defaultdict[int, list[str]](list)
    for name, outcome in Decisions(Evaluator(program, batch)).outcomes.items():
        noticed.update(owners[worsened(name, outcome.verdicts, cases)].tolist())
        if name in program.checks:
            old = audit.decisions.outcomes[name]
            verdicts, ratios = (
                np.broadcast_to(part, base.size)[cases] for part in (old.verdicts, old.ratios)
            )
            easier = (outcome.verdicts < verdicts) | ((ratios > 0) & (outcome.ratios < EASING * ratios))
            for index in np.unique(owners[easier]).tolist():
                eased[index].append(name)
    return [replace(slips[i], eased=tuple(eased[i])) for i in sorted(eased) if i not in noticed]


def _possible(audit: Audit) -> Iterator[Slip]:
    """Those that the input's bounds let through."""
    for name, column in audit.evaluator.batch.columns.items():
        variable = audit.program.variables[name]
        if variable.kind.tag != "number" or not variable.accepts_input or column.entry is None:
            continue
        filled = defaultdict[Any, list[int]](list)
        for position in np.flatnonzero(np.nan_to_num(column.values)).tolist():
            if entry := column.entry(position):
                filled[entry.place, entry.text].append(position)
        for positions in list(filled.values())[:: math.ceil(len(filled) / MOST_ENTRIES) or 1]:
            entry = column.entry(positions[0])
            assert entry is not None
            for factor in FACTORS:
                if within_bounds(variable, column.values[positions[0]] * factor):
                    yield Slip(variable, entry, factor, tuple(positions))


def _slipped(audit: Audit, base: Batch, slips: list[Slip]) -> tuple[Batch, Any, Any]:
    """The cases that each slip touches, with the case and the slip that each came from."""
    touched = [np.unique(audit.evaluator.frame(s.variable.rows).indices()[list(s.positions)]) for s in slips]
    formulas = (
        formula for rule in audit.program.rules() if not isinstance(rule, Plot) for formula in rule.formulas()
    )
    if spans_cases := ALL_CASES in names_in(formulas):
        touched = [np.arange(base.size)] * len(slips)
    cases, starts = np.concatenate(touched), offsets_from(list(map(len, touched)))
    batch = replace(base.take(cases), cases_per_design=base.size if spans_cases else 1)
    for slip, own, start in zip(slips, touched, starts, strict=False):
        rows = slip.variable.rows
        origins, first = (
            (rows_of(base.offsets_of(rows), own)[0], batch.offsets_of(rows)[start]) if rows else (own, start)
        )
        positions = first + np.flatnonzero(np.isin(origins, slip.positions))
        batch.columns[slip.variable.name].values[positions] *= slip.factor
    return batch, cases, np.repeat(np.arange(len(slips)), np.diff(starts))
