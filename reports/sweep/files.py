"""Writes a sweep to a file of the kind that its suffix names: a plot, a table or JSON."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from kuicheck.engine.sweep.batches import NO_MARK
from kuicheck.engine.sweep.search import VERDICTS, Sweep
from kuicheck.engine.tracing.steps import Reading
from kuicheck.engine.verdicts import Verdict
from kuicheck.parser.errors import Place, error
from kuicheck.parser.text import Language, Text, joined
from kuicheck.parser.units import Unit
from kuicheck.reports import wording
from kuicheck.reports.atomic import write_atomically
from kuicheck.reports.sweep import sweep_wording as words
from kuicheck.reports.sweep.sweep_json import sweep_json
from kuicheck.reports.tabular.columns import Heading, set_apart
from kuicheck.reports.tabular.files import RESULT_SUFFIXES, result_file

_PLOT_SUFFIXES = (".png", ".svg")
_SUFFIXES = (*_PLOT_SUFFIXES, *RESULT_SUFFIXES, ".json")


def check_sweep_suffix(path: Path) -> None:
    if path.suffix.lower() not in _SUFFIXES:
        known = ", ".join(_SUFFIXES)
        raise error(
            "A sweep cannot be written to a file of this kind.",
            "この種類のファイルには書き出せません。",
            Place(str(path)),
            Text(f"End its name with one of: {known}.", f"拡張子を次のいずれかにしてください: {known}"),
        )


def write_sweep(sweep: Sweep, path: Path, language: Language) -> None:
    suffix = path.suffix.lower()
    if suffix in _PLOT_SUFFIXES:
        from kuicheck.reports.sweep.plots import sweep_plot

        write_atomically(path, sweep_plot(sweep, suffix[1:], language))
    elif suffix == ".json":
        write_atomically(path, json.dumps(sweep_json(sweep), indent=1, ensure_ascii=False).encode() + b"\n")
    else:
        columns = [*_leading_columns(sweep, language), *_check_columns(sweep)]
        names = set_apart((heading.name for heading, _ in columns), ())
        headings = [
            Heading(name, heading.label, heading.kind)
            for name, (heading, _) in zip(names, columns, strict=True)
        ]
        with result_file(path, headings, language) as write:
            write([cells.take(sweep.order) for _, cells in columns])


def _words(choices: list[str], codes: Any) -> Any:
    """A negative code is an empty cell."""
    return pa.array(choices, pa.string()).take(pa.array(codes, mask=codes < 0))


def _numbers(values: Any) -> Any:
    return pa.array(values, pa.float64(), mask=~np.isfinite(values))


def _with_unit(name: str, unit: Unit) -> str:
    return name if unit.is_plain else f"{name} [{unit.text}]"


def _leading_columns(sweep: Sweep, language: Language) -> Iterator[tuple[Heading, Any]]:
    each = np.arange(sweep.size)
    yield Heading("rank", words.RANK, "number"), pa.array(sweep.ranks)
    for axis, picks in zip(sweep.axes, np.unravel_index(each, sweep.shape), strict=True):
        cells = pa.array(
            [
                r.number if r.is_number else str(r.value).lower() if isinstance(r.value, bool) else r.value
                for r in axis.readings
            ]
        )
        yield (
            Heading(
                _with_unit(axis.name, axis.variable.unit), axis.label, "number" if axis.is_number else "word"
            ),
            cells.take(picks),
        )
        if axis.variable.options:
            labels = [reading.label(language) for reading in axis.readings]
            yield Heading(f"{axis.name}.label", axis.label, "word"), _words(labels, picks)
    for goal, values in zip(sweep.objectives, sweep.findings.objectives.T, strict=True):
        variable = goal.variable
        if all(axis.variable is not variable for axis in sweep.axes):
            numbers = np.array([Reading(value, variable.unit).number for value in values.tolist()])
            yield (
                Heading(_with_unit(variable.name, variable.unit), variable.label, "number"),
                _numbers(numbers),
            )
    yield Heading("verdict", words.VERDICT, "verdict"), _words(list(VERDICTS), sweep.verdicts)
    if sweep.objectives:
        yield Heading("picked", words.PICKED, "word"), _words(["*"], np.where(each == sweep.best, 0, -1))
    checks = sweep.governing_checks
    cases = np.where(checks < 0, -1, sweep.findings.cases[each, checks])
    yield Heading("governing", words.GOVERNS, "word"), _words([check.name for check in sweep.checks], checks)
    yield Heading("case", words.CASE, "word"), _words(list(sweep.base.ids), cases)
    yield Heading("ratio", words.RATIO, "ratio"), _numbers(sweep.governing_ratios)
    yield Heading("reasons", Text("Why not computed", "計算できない理由"), "word"), _reasons(sweep, language)


def _reasons(sweep: Sweep, language: Language) -> Any:
    texts: dict[tuple[int, ...], str] = {}
    cells = []
    for row in sweep.findings.causes:
        if (key := tuple(map(id, row))) not in texts:
            texts[key] = joined(dict.fromkeys(cause.message for causes in row for cause in causes))(language)
        cells.append(texts[key] or None)
    return pa.array(cells, pa.string())


def _check_columns(sweep: Sweep) -> Iterator[tuple[Heading, Any]]:
    found, verdicts = sweep.findings, [verdict.word for verdict in Verdict]
    for index, check in enumerate(sweep.checks):
        label = Text(f"{wording.citation(check.item)} ") + check.label
        yield Heading(check.name, label, "verdict"), _words(verdicts, found.verdicts[:, index])
        if np.isfinite(found.ratios[:, index]).any():
            yield Heading(f"{check.name}.ratio", words.RATIO, "ratio"), _numbers(found.ratios[:, index])
        if (found.marks[:, index] != NO_MARK).any():
            yield (
                Heading(f"{check.name}.mark", words.MARKS, "word"),
                _words(sweep.program.options, found.marks[:, index]),
            )
