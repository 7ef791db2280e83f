"""The columns that a table of results has, whatever its format."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa

from kuicheck.engine.binding.sheets.headings import OWN_MARK
from kuicheck.engine.binding.sheets.spelling import with_point
from kuicheck.engine.decisions import CASE_VERDICTS, NONE
from kuicheck.engine.evaluation.faults import Cause
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.tabular.outcomes import Results
from kuicheck.engine.tabular.rated import rated_checks
from kuicheck.engine.tabular.table import CaseTable, Rows
from kuicheck.engine.verdicts import Verdict
from kuicheck.parser.errors import KuicheckError
from kuicheck.parser.text import NO_TEXT, Language, Text, joined
from kuicheck.reports import wording

_CHECK_VERDICTS = tuple(verdict.word for verdict in Verdict)
_NEEDS_NAMED = 4


@dataclass(frozen=True)
class Heading:
    name: str
    label: Text
    kind: str
    """`own` for the user's text, `quantity` for the user's numbers, `verdict`, `word`, `ratio` or `number`."""
    words: Sequence[str] | None = None
    """What the codes in it stand for."""


LEADING = (
    Heading("verdict", Text("Verdict", "判定"), "verdict", CASE_VERDICTS),
    Heading("governing", Text("Governing check", "支配的な照査"), "word"),
    Heading("max_ratio", Text("Its ratio", "その比"), "ratio"),
    Heading("reasons", Text("Why not computed", "計算できない理由"), "word", ()),
)


class Layout:
    def __init__(
        self,
        program: Program,
        given: Collection[str],
        figures: Iterable[str],
        values: bool,
        language: Language,
    ) -> None:
        """`given` names the inputs that any case has, and `figures` the values that any reports."""
        self.program, self._given, self._language = program, given, language
        self._figures, self._rated = list(dict.fromkeys(figures)), rated_checks(program, given)
        self.values = [
            name
            for name, variable in program.variables.items()
            if not variable.rows and variable.kind.tag != "motion"
            if name in self._figures or not variable.item.beside or variable.item.beside in given
            if name in self._figures or (values and not variable.is_input)
        ]
        self.headings = [
            replace(h, words=list(program.signable)) if h.name == "governing" else h for h in LEADING
        ]
        for name, check in program.checks.items():
            label = Text(f"{wording.citation(check.item)} ") + check.label
            taken = any(heading.name == name for heading in LEADING)
            self.headings.append(
                Heading(f"{name}.verdict" if taken else name, label, "verdict", _CHECK_VERDICTS)
            )
            if name in self._rated:
                self.headings.append(Heading(f"{name}.ratio", Text("Ratio", "比"), "ratio"))
        for name in self._figures:
            label = program.variables[name].label + Text(", reported figure", " の照合")
            self.headings.append(Heading(f"{name}.reported", label, "verdict", _CHECK_VERDICTS))
        self.headings += map(self._value_heading, self.values)

    def _value_heading(self, name: str) -> Heading:
        variable = self.program.variables[name]
        unit = "" if variable.unit.is_plain else f" [{variable.unit.text}]"
        words = {"choice": self.program.options, "boolean": ("false", "true")}.get(variable.kind.tag)
        label = variable.label + Text(", computed", " (計算値)")
        return Heading(f"{name}.computed{unit}", label, "word" if words else "number", words)

    def cells(self, results: Results, reasons: dict[str, int]) -> list[Any]:
        """For each heading, numbers or codes, or one for all cases. `reasons` gains the texts that it lacks."""

        def code_of(text: Text) -> int:
            return reasons.setdefault(text(self._language), len(reasons)) if text else NONE

        codes = np.full(max(results.causes) + 1, NONE, dtype=np.int32)
        codes[list(results.causes)] = [code_of(self._reason(causes)) for causes in results.causes.values()]
        why: Any = codes[results.faults]
        if results.problems:
            why = np.broadcast_to(why, results.size).copy()
            why[list(results.problems)] = [
                code_of(self.reason_of(results, case)) for case in results.problems
            ]
        position, ratio = results.governing
        if len(results.checks) > len(self.program.checks):
            every = {name: code for code, name in enumerate(self.program.signable)}
            position = np.array([*map(every.get, results.checks), NONE])[position]
        cells = [results.verdicts, position, ratio, why]
        for name in self.program.checks:
            verdicts = results.checks[name]
            cells += [verdicts, results.ratios.get(name, np.nan)] if name in self._rated else [verdicts]
        cells += [results.figures.get(name, NONE) for name in self._figures]
        headings = self.headings[len(cells) :]
        return cells + [
            results.values.get(name, NONE if heading.words else np.nan)
            for name, heading in zip(self.values, headings, strict=True)
        ]

    def reason_of(self, results: Results, case: int) -> Text:
        if case in results.problems:
            return joined((problem.one_line() for problem in results.problems[case]), " ", " ")
        return self._reason(results.causes[int(np.broadcast_to(results.faults, results.size)[case])])

    def _reason(self, causes: Sequence[Cause]) -> Text:
        """Empty cells come before the inputs that have no column, which the summary lists in full."""
        needs = sorted(
            dict.fromkeys(c.input for c in causes if c.input), key=lambda name: name not in self._given
        )
        count = max(_NEEDS_NAMED, sum(name in self._given for name in needs))
        names, rest = ", ".join(needs[:count]), len(needs) - count
        more = Text(f" and {rest} more", f" ほか {rest} 件") if rest > 0 else NO_TEXT
        lacking = Text(f"needs {names}", f"必要な入力: {names}") + more if needs else NO_TEXT
        return joined([*(cause.message for cause in causes if not cause.input), lacking], ja="。")

    def arrays(self, results: Results) -> list[Any]:
        reasons: dict[str, int] = {}
        arrays = []
        for heading, cells in zip(self.headings, self.cells(results, reasons), strict=True):
            full = np.broadcast_to(cells, results.size)
            if heading.words is None:
                arrays.append(pa.array(full, pa.float64(), mask=np.isnan(full)))
            else:
                codes = pa.array(full.astype(np.int32), mask=full < 0 if np.min(cells) < 0 else None)
                words = pa.array(heading.words or list(reasons), pa.string())
                arrays.append(pa.DictionaryArray.from_arrays(codes, words, safe=False))
        return arrays


def layout_of(table: CaseTable, values: bool, language: Language) -> Layout:
    return Layout(table.program, table.given, table.names_with("reported"), values, language)


def set_apart(names: Iterable[str], results: Iterable[Heading]) -> list[str]:
    """The user's headings, marked where a result has the same and numbered where they repeat."""
    taken, seen = {heading.name for heading in results}, Counter[str]()
    apart = []
    for name in names:
        seen[name] += 1
        apart.append(f"{name} ({seen[name]})" if seen[name] > 1 else name + OWN_MARK * (name in taken))
    return apart


def own_headings(table: CaseTable, layout: Layout) -> list[Heading]:
    fields, variables = table.records.header.fields, table.program.variables
    headings = [] if table.records.id_field else [Heading("id", NO_TEXT, "own")]
    for field, name in zip(
        fields, set_apart((field.heading for field in fields), layout.headings), strict=True
    ):
        label = variables[field.name].label if field.role == "input" else NO_TEXT
        headings.append(Heading(name, label, "quantity" if field in table.records.numeric else "own"))
    return headings


def own_arrays(table: CaseTable, rows: Rows) -> list[Any]:
    """As typed, but with decimal points, since the results beside them have those."""
    records = table.records
    arrays = [] if records.id_field else [pa.array(rows.numbers)]
    for field in records.header.fields:
        cells = rows.block.columns[field.index]
        if records.mark != "point" and field in records.numeric and pa.types.is_string(cells.type):
            encoded = cells.dictionary_encode()
            texts = [_pointed(text, records.mark) for text in encoded.dictionary.to_pylist()]
            cells = pa.array(texts, pa.string()).take(encoded.indices)
        arrays.append(cells)
    return arrays


def _pointed(text: str, mark: str) -> str:
    try:
        return with_point(text, mark)
    except KuicheckError:
        return f"{text} (?)"
