"""The columns that a table of results has, whatever its format."""

import functools
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pyarrow as pa

from kuicheck.engine.binding.entries import find_option
from kuicheck.engine.binding.sheets.fields import Field
from kuicheck.engine.binding.sheets.headings import OWN_MARK
from kuicheck.engine.binding.sheets.spelling import is_blank, with_point
from kuicheck.engine.decisions import CASE_VERDICTS, NONE
from kuicheck.engine.evaluation.faults import Cause
from kuicheck.engine.program.compiled import Program, Rule, Variable
from kuicheck.engine.tabular.outcomes import Results
from kuicheck.engine.tabular.rated import rated_checks
from kuicheck.engine.tabular.table import CaseTable, Rows
from kuicheck.engine.verdicts import Verdict
from kuicheck.parser.errors import KuicheckError
from kuicheck.parser.text import NO_TEXT, Language, Text, joined
from kuicheck.reports import wording

_CHECK_VERDICTS = tuple(verdict.word for verdict in Verdict)
_NEEDS_NAMED = 4
_OPEN_NAMED = 5
_LABEL_LENGTH = 20
_CASE = Text("Case", "ケース")


@dataclass(frozen=True)
class Heading:
    name: str
    label: Text
    kind: str
    """`own` for the user's text, `quantity` for the user's numbers, `verdict`, `word`, `ratio` or `number`."""
    words: Sequence[str] | None = None
    """What the codes in it stand for."""
    japanese: Mapping[str, str] = field(default_factory=dict, compare=False)
    """What a Japanese workbook shows in place of each name in it."""
    is_id: bool = False


LEADING = (
    Heading("verdict", Text("Verdict", "判定"), "verdict", CASE_VERDICTS),
    Heading("governing", Text("Governing check", "支配的な照査"), "word"),
    Heading("max_ratio", Text("Its ratio", "その比"), "ratio"),
    Heading("reasons", Text("Reasons", "理由"), "word", ()),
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
        labels = {name: check.label("ja") for name, check in program.signable.items()}
        self.headings = [
            replace(h, words=list(labels), japanese=labels) if h.name == "governing" else h for h in LEADING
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
        return Heading(
            f"{name}.computed{unit}",
            label + unit,
            "word" if words else "number",
            words,
            choice_words(variable, "ja"),
        )

    def cells(self, results: Results, reasons: dict[str, int]) -> list[Any]:
        """For each heading, numbers or codes, or one for all cases. `reasons` gains the texts that it lacks."""

        def code_of(text: Text) -> int:
            return reasons.setdefault(text(self._language), len(reasons)) if text else NONE

        why = self._reasons(results, code_of)
        if results.problems:
            why = np.broadcast_to(why, results.size).astype(np.int32)
            why[list(results.problems)] = [
                code_of(self.reason_of(results, case)) for case in results.problems
            ]
        position, ratio = results.governing
        if len(results.checks) > len(self.program.checks) <= position.max(initial=0):
            every = {name: code for code, name in enumerate(self.program.signable)}
            position = np.array([*map(every.get, results.checks), NONE], np.int16).take(position)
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

    def _reasons(self, results: Results, code_of: Callable[[Text], int]) -> Any:
        if results.by_sort:
            few, sorts = results.by_sort
            return sorts.spread(self._reasons(few, code_of))[0]
        masks = self._open(results)
        if varying := [mask for mask in masks.values() if np.ndim(mask)]:
            cases, alike = _kinds([results.faults, *varying], results.size)
            faults = np.broadcast_to(results.faults, results.size)[cases].tolist()
            keys = [
                tuple(key for key, mask in masks.items() if not mask.ndim or mask[case]) for case in cases
            ]
            texts = map(
                self._reason,
                map(results.causes.__getitem__, faults),
                map(functools.cache(self._awaited), keys),
            )
            codes = np.array(list(map(code_of, texts)))
        else:
            codes, awaited = np.full(max(results.causes) + 1, NONE), self._awaited(masks)
            codes[list(results.causes)] = [
                code_of(self._reason(each, awaited)) for each in results.causes.values()
            ]
            alike = results.faults
        return codes.astype(np.min_scalar_type(-2 - codes.max())).take(alike)

    def reason_of(self, results: Results, case: int) -> Text:
        if case in results.problems:
            return joined((problem.one_line() for problem in results.problems[case]), " ", " ")
        causes = results.causes[int(np.broadcast_to(results.faults, results.size)[case])]
        return self._reason(causes, self._awaited(self._open(results, slice(case, case + 1))))

    def _open(self, results: Results, case: slice = slice(None)) -> dict[tuple[str, str], Any]:
        """Where a check awaits a sign-off or a figure differs. A doubt has a cause of its own to say so."""
        columns = {("check", name): results.checks[name] for name in self.program.checks}
        columns |= {("figure", name): verdicts for name, verdicts in results.figures.items()}
        masks = {
            key: (cells[case] if np.ndim(cells) else cells) == np.int8(Verdict.REVIEW)
            for key, cells in columns.items()
        }
        return {key: mask for key, mask in masks.items() if (mask.any() if mask.ndim else mask)}

    def _awaited(self, found: Collection[tuple[str, str]]) -> list[Text]:
        checks = [_quoted(self.program.checks[name]) for kind, name in found if kind == "check"]
        figures = [called(self.program.variables[name]) for kind, name in found if kind == "figure"]
        return [
            *[Text("awaits a sign-off: ", "技術者の確認待ち: ") + some_of(checks, _OPEN_NAMED)]
            * bool(checks),
            *[Text("reported figures differ: ", "設計書の値と不一致: ") + some_of(figures, _OPEN_NAMED)]
            * bool(figures),
        ]

    def _reason(self, causes: Sequence[Cause], awaited: Sequence[Text]) -> Text:
        """Empty cells come before the inputs that have no column, which the summary lists in full."""
        needs = sorted(
            dict.fromkeys(c.input for c in causes if c.input), key=lambda name: name not in self._given
        )
        count = max(_NEEDS_NAMED, sum(name in self._given for name in needs))
        names = [
            called(self.program.variables[name])
            if name in self.program.variables
            else Text(name, self.program.child_tables[name].modifiers.label.ja)
            for name in needs
        ]
        lacking = Text("needs ", "必要な入力: ") + some_of(names, count) if needs else NO_TEXT
        said = [cause.message for cause in causes if not cause.input]
        reason = joined([*said, lacking, *awaited], ja="。")
        return Text(reason.en, reason.ja.replace("。。", "。"))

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


def _kinds(columns: Sequence[Any], size: int) -> tuple[list[int], Any]:
    """One case of each kind that these columns tell apart, and every case's kind. The first holds small numbers, the rest truth values."""
    keys = np.broadcast_to(columns[0], size).astype(np.int64)
    for start in range(1, len(columns), 30):
        for mask in columns[start : start + 30]:
            keys = keys * 2 + mask
        _, cases, keys = np.unique(keys, return_index=True, return_inverse=True)
    return cases.tolist(), keys


def called(rule: Rule) -> Text:
    """English readers type the name, and Japanese ones know the label."""
    return Text(rule.name, rule.label.ja)


def _quoted(rule: Rule) -> Text:
    """The label of a judgement is a whole question, of which the start will do."""
    label = rule.label("ja").removesuffix("。")
    return Text(
        rule.name, f"「{label if len(label) <= _LABEL_LENGTH else label[: _LABEL_LENGTH - 1] + '…'}」"
    )


def some_of(names: Sequence[Text], count: int) -> Text:
    rest = len(names) - count
    return joined(names[:count], ", ") + (Text(f" and {rest} more", f" ほか {rest} 件") if rest > 0 else "")


def choice_words(variable: Variable, language: Language) -> dict[str, str]:
    """Each option by its label, if that reads back as it."""
    if variable.kind.tag == "boolean":
        return {"true": Text("yes", "はい")(language), "false": Text("no", "いいえ")(language)}
    labels = {option: label(language) for option, label in variable.options.items()}
    return {
        option: label if find_option(variable, label) == option and not is_blank(label) else option
        for option, label in labels.items()
    }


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
    fields = table.records.header.fields
    names = set_apart((column.heading for column in fields), layout.headings)
    numbered = [] if table.records.id_field else [Heading("id", _CASE, "own", is_id=True)]
    return numbered + [_own_heading(table, *pair) for pair in zip(fields, names, strict=True)]


def _own_heading(table: CaseTable, column: Field, name: str) -> Heading:
    if column.role not in ("input", "reported"):
        is_id = column is table.records.id_field
        return Heading(name, _CASE if is_id else Text(name, name), "own", is_id=is_id)
    variable = table.program.variables[column.name]
    label = Text("reported ", "設計書 ") + variable.label if column.role == "reported" else variable.label
    label += f" [{column.unit.text}]" if column.unit else ""
    kind = "quantity" if column in table.records.numeric else "own"
    return Heading(name, label, kind, japanese=choice_words(variable, "ja"))


def own_arrays(table: CaseTable, rows: Rows) -> list[Any]:
    """As typed, but with decimal points, since the results beside them have those."""
    records = table.records
    arrays = [] if records.id_field else [pa.array(rows.numbers)]
    for column in records.header.fields:
        cells = rows.block.columns[column.index]
        if records.mark != "point" and column in records.numeric and pa.types.is_string(cells.type):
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
