"""A sweep as a grid of verdicts, for the terminal and for the plot."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from kuicheck.engine.sweep.axes import Varied
from kuicheck.engine.sweep.search import FAILS, OPEN, PASSES, VERDICTS, Sweep
from kuicheck.engine.tracing.steps import Reading
from kuicheck.engine.verdicts import VERDICT_LABELS, Verdict
from kuicheck.parser.errors import shortened
from kuicheck.parser.text import Language, Text
from kuicheck.reports.typesetting.numbers import number_text, ratio_text

IDLE = len(VERDICTS)
"""Beside the positions in `VERDICTS`: a check that does not apply."""
_SIGNS = {PASSES: "OK", OPEN: "?", FAILS: "NG", IDLE: "-"}


@dataclass(frozen=True)
class VerdictMap:
    row_title: str
    column_title: str
    rows: list[str]
    columns: list[str]
    verdicts: Any
    text_at: Callable[[int, int], str]
    best: tuple[int, int] | None = None

    def cells(self) -> list[list[str]]:
        return [
            [self.text_at(row, column) for column in range(len(self.columns))]
            for row in range(len(self.rows))
        ]


def legend(language: Language) -> list[str]:
    """By the codes of a map's verdicts."""
    words = [VERDICT_LABELS[word](language) for word in (*VERDICTS, "not_applicable")]
    return [word if word == _SIGNS[code] else f"{word} ({_SIGNS[code]})" for code, word in enumerate(words)]


def axis_title(axis: Varied, language: Language) -> str:
    unit = axis.variable.unit
    return axis.label(language) + ("" if unit.is_plain else f" [{unit.text}]")


def _value(reading: Reading, language: Language) -> str:
    return number_text(reading.number) if reading.is_number else reading.label(language)


def _cell(verdict: int, ratio: float) -> str:
    return _SIGNS[verdict] + (f" {ratio_text(float(ratio))}" if np.isfinite(ratio) else "")


def verdict_map(sweep: Sweep, language: Language) -> VerdictMap:
    """The last varied input across, and all the others down."""
    *down, across = sweep.axes
    width = len(across.readings)
    verdicts, ratios = sweep.verdicts.reshape(-1, width), sweep.governing_ratios.reshape(-1, width)
    values = ([_value(reading, language) for reading in axis.readings] for axis in down)
    return VerdictMap(
        ", ".join(axis_title(axis, language) for axis in down),
        axis_title(across, language),
        [", ".join(row) for row in itertools.product(*values)],
        [_value(reading, language) for reading in across.readings],
        verdicts,
        lambda row, column: _cell(verdicts[row, column], ratios[row, column]),
        None if sweep.best is None else divmod(sweep.best, width),
    )


def check_map(sweep: Sweep, language: Language) -> VerdictMap:
    """For one varied input: its values down, best first, and across them the checks that tell them apart."""
    (axis,), found, order = sweep.axes, sweep.findings, sweep.order
    telling = sweep.changes | (found.verdicts > Verdict.OK).any(axis=0)
    checks = np.flatnonzero(telling if telling.any() else ~telling)
    codes = found.verdicts[np.ix_(order, checks)]
    verdicts = np.select(
        [codes == Verdict.NG, codes > Verdict.OK, codes == Verdict.OK], [FAILS, OPEN, PASSES], IDLE
    )

    def text_at(row: int, column: int) -> str:
        mark = sweep.finding(order[row], checks[column]).mark
        return mark or _cell(verdicts[row, column], found.ratios[order[row], checks[column]])

    return VerdictMap(
        axis_title(axis, language),
        Text("Check", "照査項目")(language),
        [f"{sweep.ranks[index]}. {_value(axis.readings[index], language)}" for index in order.tolist()],
        [
            shortened(sweep.checks[check].label(language), 36 if language == "en" else 20)
            for check in checks.tolist()
        ],
        verdicts,
        text_at,
    )
