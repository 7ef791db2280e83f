"""Which input or value each line of a sheet is. A line that could be two things is left to the user."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from kuicheck.engine.binding import entries
from kuicheck.engine.binding.glossary import Evidence, measures, without_symbol
from kuicheck.engine.binding.sheets.spelling import is_bare_number, recased, unit_of
from kuicheck.engine.own_sheets.lines import CaseName, Line, Value
from kuicheck.engine.own_sheets.terms import Terms, readings
from kuicheck.engine.program.compiled import Variable
from kuicheck.engine.program.nodes import Compared, Ref
from kuicheck.parser.designs.form_maps import Mapped
from kuicheck.parser.entries import Entry
from kuicheck.parser.errors import KuicheckError, Place
from kuicheck.parser.quantities import parse_quantity
from kuicheck.parser.sheets.sheet import Cell
from kuicheck.parser.sheets.spoilt import refuse_spoilt
from kuicheck.parser.text import NO_TEXT, Text, joined
from kuicheck.parser.units import Unit

BASES = ("limit", "symbol", "label", "map")
"""How a line was matched, the weakest first."""
_MOST_CANDIDATES = 6
_TYPED_DIGITS, _EXACT_DIGITS = 2, 4


@dataclass(eq=False)
class Match:
    line: Line
    variable: Variable | None = None
    basis: str = ""
    question: Text = NO_TEXT
    """Why it is not read. Until the user settles it, the sheet cannot be `ok`."""
    candidates: tuple[str, ...] = ()
    mapped: Mapped | None = None
    case: CaseName = ()
    """The load case that its label names."""
    key: str = ""
    """The shortest wording that tells it from the other lines, for a map."""

    def ask(self, question: Text) -> None:
        self.question = self.question or question

    def entry(self, value: Value, choice: str = "") -> Entry:
        text = choice or value.text
        if self.variable and self.variable.kind.tag == "number":
            text = text if self.variable.is_input else _with_lost_zeros(text, value.cell)
            unit = value.unit or self.line.unit or (self.mapped.unit if self.mapped else "")
            text = recased(f"{text} {unit}".strip() if is_bare_number(text) else text.lstrip("@"))
        return Entry(text, self.line.place_of(value.cell))


def _with_lost_zeros(text: str, cell: Cell) -> str:
    """Excel stores 2.0 as 2, which would agree with anything from 1.5 to 2.5. A formula's result is not rounded at all."""
    number = re.match(r"-?(\d+)(?:\.(\d+))?(?![\de])", text)
    if cell.number is None or number is None:
        return text
    is_exact = cell.formula is not None and not re.search("ROUND|TRUNC|INT|CEILING|FLOOR", cell.formula)
    lacking = (_EXACT_DIGITS if is_exact else _TYPED_DIGITS) - len(
        (number[1] + (number[2] or "")).lstrip("0")
    )
    return text if lacking <= 0 else number[0] + "." * (not number[2]) + "0" * lacking + text[number.end() :]


def matches_of(lines: list[Line], terms: Terms) -> list[Match]:
    matchers = [_Matcher(line, terms) for line in lines]
    labelled = {
        name for each in matchers if len(each.fitting.labelled) == 1 for name in each.fitting.labelled
    }
    found = {each.line: each.match(labelled) for each in matchers}
    for match in found.values():
        if match.line.limit_of in found and not match.line.symbol and not match.mapped:
            _match_limit(match, found[match.line.limit_of], terms)
    counts = Counter(key for line in lines for key in set(_keys(line)))
    cases = {(each.line.wording, each.line.case) for each in matchers}
    for line, match in found.items():
        repeats = sum(wording == line.wording for wording, _ in cases) if counts[line.wording] > 1 else 1
        match.key = next(key for key in reversed(_keys(line)) if counts[key] <= repeats)
        _refuse_unreadable(match, terms)
    return list(found.values())


def _keys(line: Line) -> list[str]:
    """By which a map may name it, the narrowest first."""
    label = " ".join(line.labels) if not line.limit_of else ""
    worded = list(dict.fromkeys(filter(None, [line.wording, label])))
    cell = line.place.cell
    return [
        cell if "!" in cell else f"!{cell}",
        *(f"{line.section} / {key}" for key in worded if line.section),
        *worded,
    ]


def stated_unit(line: Line) -> Unit | None:
    for value in line.values:
        try:
            return parse_quantity(recased(value.text)).unit or unit_of(value.unit or line.unit)
        except KuicheckError:
            continue
    return unit_of(line.unit)


def labels_text(variables: Iterable[Variable]) -> Text:
    return joined((Text("“", "「") + variable.label + Text("”", "」") for variable in variables), " or ", "")


class _Matcher:
    def __init__(self, line: Line, terms: Terms) -> None:
        self.line, self._terms, self._glossary = line, terms, terms.glossaries[line.rows]
        self._unit = stated_unit(line)
        self._labels, self._case = self._without_case()
        self._symbol = line.symbol or next(
            filter(None, (without_symbol(label)[1] for label in self._labels)), ""
        )
        if not self._labels:
            self._labels_tried = [self._symbol] if len(self._symbol) > 3 else []
        else:
            self._labels_tried = [
                text for label in ("".join(self._labels), *reversed(self._labels)) for text in readings(label)
            ]
        self._evidence = self._glossary.evidence(self._labels_tried, self._symbol)
        self.fitting = self._evidence.among(filter(self._fits, self._evidence.names))

    def _without_case(self) -> tuple[list[str], CaseName]:
        labels, case = list[str](), list[str]()
        for label in self.line.labels:
            found, rest = (
                ("", label) if self._terms.named(label) else self._terms.case_in(label, leading=True)
            )
            labels += [rest] if rest else []
            case += [found] if found else []
        return labels, tuple(case)

    def _fits(self, name: str) -> bool:
        variable = self._glossary.variables[name]
        if variable.kind.tag == "number":
            return self.line.has_figures and (self._unit is None or measures(variable, self._unit))
        return self._unit is None and (not self.line.has_figures or self._takes_all(variable))

    def _takes_all(self, variable: Variable) -> bool:
        try:
            for value in self.line.values:
                entries.read_word(variable, Entry(self._terms.settled.choice(value.text), Place("")))
        except KuicheckError:
            return False
        return True

    def _named(self, names: Iterable[str]) -> Text:
        return labels_text(self._glossary.variables[name] for name in sorted(names)[:_MOST_CANDIDATES])

    def match(self, labelled_elsewhere: set[str]) -> Match:
        match = Match(
            self.line,
            case=self._case,
            mapped=self._terms.settled.meaning([*_keys(self.line), " ".join(self._labels)]),
        )
        if match.mapped:
            match.variable, match.basis = self._terms.program.variables.get(match.mapped.name), "map"
            if match.variable and match.variable.rows != self.line.rows:
                match.ask(
                    Text("The map gives it a name from another table.", "対応表の名前が別の表のものです。")
                )
            return match
        found = self.fitting
        rivals = found.symbolised - labelled_elsewhere
        if found.labelled:
            names, match.basis = found.labelled & found.by_any_symbol or found.labelled | rivals, "label"
        elif self._evidence.labelled:
            return self._unfitting(match)
        else:
            names, match.basis = self._by_symbol(found), "symbol"
        if len(names) == 1:
            match.variable = self._glossary.variables[min(names)]
        elif names:
            match.candidates = tuple(sorted(names))
            named = self._named(names)
            match.ask(Text(f"It could be {named.en}.", f"{named.ja}のどれに当たるか決まりません。"))
        else:
            self._unknown(match)
        return match

    def _by_symbol(self, found: Evidence) -> frozenset[str]:
        """Every office has its own h and B, so one letter needs a label that agrees, or none at all."""
        confirmed = frozenset(
            name for name in found.by_any_symbol if measures(self._glossary.variables[name], self._unit)
        )
        if agreeing := confirmed & (
            found.resembled | found.recalled if len(self._symbol) > 1 else found.resembled
        ):
            return agreeing
        if not self.line.has_figures or (self._labels and (len(self._symbol) == 1 or found.resembled)):
            return frozenset()
        return (
            confirmed & found.symbolised or confirmed if self._unit or len(self._symbol) > 1 else frozenset()
        )

    def _unfitting(self, match: Match) -> Match:
        named, match.candidates = self._named(self._evidence.labelled), tuple(sorted(self._evidence.labelled))
        if len(match.candidates) == 1 and not self.line.has_figures:
            match.variable = self._glossary.variables[match.candidates[0]]
        else:
            shown = self._unit.text if self._unit else self.line.values[0].text
            match.ask(
                Text(
                    f"Its label says {named.en}, which {shown} does not fit.",
                    f"名称は{named.ja}ですが、{shown} がそれに合いません。",
                )
            )
        return match

    def _unknown(self, match: Match) -> None:
        found, match.basis = self.fitting, ""
        chosen = [self._terms.choices_with(value.text) for value in self.line.values if len(value.text) > 1]
        choices = set.intersection(*chosen) if chosen and not self.line.rows else set()
        if len(agreeing := choices & found.resembled) == 1:
            match.variable, match.basis = self._glossary.variables[min(agreeing)], "label"
            return
        near = [
            *sorted(found.by_any_symbol),
            *sorted(choices),
            *sorted(found.resembled),
            *sorted(found.recalled),
        ]
        match.candidates = tuple(dict.fromkeys(near))[:_MOST_CANDIDATES]
        if self.line.has_figures or choices:
            match.ask(Text("The checklist has nothing of this name.", "この名称の入力や計算値はありません。"))


def _match_limit(match: Match, compared: Match, terms: Terms) -> None:
    """A limit is whatever the checks set against the figure beside it."""
    name, limits = compared.variable and compared.variable.name, set[str]()
    for check in terms.program.checks.values():
        for node in check.formula.walk() if check.formula else ():
            names = (
                [part.name for part in node.operands if isinstance(part, Ref)]
                if isinstance(node, Compared)
                else []
            )
            limits |= set(names) - {name} if len(names) == 2 and name in names else set()
    limits = {limit for limit in limits if limit in terms.glossaries[match.line.rows].variables}
    match.case, match.variable, match.question, match.candidates = (
        compared.case,
        None,
        NO_TEXT,
        tuple(sorted(limits)),
    )
    if len(limits) == 1:
        match.variable, match.basis = terms.program.variables[min(limits)], "limit"
    elif match.line.has_figures:
        match.ask(Text("It is not clear which limit this is.", "どの許容値に当たるか決まりません。"))


def _refuse_unreadable(match: Match, terms: Terms) -> None:
    if (variable := match.variable) is None or match.question:
        return
    for value in match.line.values:
        entry = match.entry(value, terms.settled.choice(value.text) if variable.options else "")
        try:
            refuse_spoilt(value.text, entry.place)
            if variable.is_input or (match.mapped and match.mapped.supplied):
                entries.read_entry(variable, entry, match.line.sheet.file.folder)
            else:
                entries.read_figure(variable, value.row, entry)
        except KuicheckError as failure:
            problem = failure.problems[0]
            match.ask(Text(f"{value.cell.address}: ") + problem.message + Text(" ", "") + problem.remedy)
