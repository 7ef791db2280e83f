"""Runs a solver of one case over a batch."""

from collections.abc import Callable, Container, Mapping, Sequence
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np

from kuicheck.engine.mechanics.interface import Floats, Port, Ragged
from kuicheck.engine.mechanics.nonlinear.skeleton import AnalysisError
from kuicheck.parser.text import Text

Case = Mapping[str, Any]
Answer = TypeVar("Answer")


def _rows(column: Ragged) -> list[tuple[float, ...]]:
    values = column.values.tolist()
    return [tuple(values[start:end]) for start, end in pairwise(column.offsets.tolist())]


def each_case(solve: Callable[[Case], Answer], given: Case) -> tuple[list[Answer | None], dict[int, Text]]:
    """Every case's answer, or why it has none. Equal cases are solved once."""
    values = [_rows(column) if isinstance(column, Ragged) else column.tolist() for column in given.values()]
    known: dict[tuple[Any, ...], Answer | AnalysisError] = {}
    answers: list[Answer | None] = []
    failures = {}
    for index, key in enumerate(zip(*values, strict=True)):
        if key not in known:
            try:
                known[key] = solve(dict(zip(given, key, strict=True)))
            except AnalysisError as failure:
                known[key] = failure
        answer = known[key]
        if isinstance(answer, AnalysisError):
            failures[index] = answer.why
        answers.append(None if isinstance(answer, AnalysisError) else answer)
    return answers, failures


def columns(ports: Sequence[Port], rows: Sequence[Mapping[str, float] | None]) -> dict[str, Floats]:
    names = [port.name for port in ports]
    table = [[row[name] for name in names] if row else [np.nan] * len(names) for row in rows]
    return dict(zip(names, np.array(table, np.float64).reshape(len(rows), len(names)).T.copy(), strict=True))


def require_signs(case: Case, positive: Container[str]) -> None:
    """No number may be negative, and those named must be above zero."""
    for name, value in case.items():
        least = min(value, default=1) if type(value) is tuple else value
        if isinstance(least, (float, int)) and least <= 0:
            if name in positive:
                raise AnalysisError(f"{name} must be positive", f"{name} は正の値が必要です")
            if least < 0:
                raise AnalysisError(f"{name} is negative", f"{name} が負の値です")


def require_weight(case: Case) -> None:
    if not case["top_weight"] + case["beam_weight"] * case["beam_height"] > 0:
        raise AnalysisError("there is no weight to set in motion", "慣性力を生じる重量がありません")
