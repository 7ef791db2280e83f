"""Which input or value each line of a sheet is. A line that could be two things is left to the user."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from kuicheck.engine.binding import entries
from kuicheck.engine.binding.glossary import Evidence, measures, without_symbol
from kuicheck.engine.binding.sheets.spelling import recased, unit_of
from kuicheck.engine.own_sheets import words
from kuicheck.engine.own_sheets.lines import CaseName, Line
from kuicheck.engine.own_sheets.matches import Match, labels_text
from kuicheck.engine.own_sheets.refusals import refuse_doubtful
from kuicheck.engine.own_sheets.terms import Terms, readings
from kuicheck.engine.program.compiled import Variable
from kuicheck.parser.entries import Entry
from kuicheck.parser.errors import KuicheckError, Place
from kuicheck.parser.quantities import parse_quantity
from kuicheck.parser.text import NO_TEXT, Text
from kuicheck.parser.units import Unit

_MOST_CANDIDATES = 6
_DISTINCT_SYMBOL = 3
_CHECKING = re.compile("(に対する|の)?(安定)?(照査|検討|計算)$")


def matches_of(lines: list[Line], terms: Terms) -> list[Match]:
    _spread_load_state(lines, terms)
    matchers = [_Matcher(part, terms) for line in lines for part in _by_meaning(line, terms)]
    labelled = {
        name for each in matchers if len(each.fitting.labelled) == 1 for name in each.fitting.labelled
    }
    found = {each.line: each.match(labelled) for each in matchers}
    for match in found.values():
        if match.line.limit_of in found and not match.mapped:
            _match_limit(match, found[match.line.limit_of], terms)
        if match.line.is_part and not match.mapped:
            _set_part_aside(match, found.get(match.line.total) if match.line.total else None)
    counts = Counter(key for line in found for key in set(_keys(line)))
    cases = {(each.line.wording, each.line.case) for each in matchers}
    for line, match in found.items():
        repeats = sum(wording == line.wording for wording, _ in cases) if counts[line.wording] > 1 else 1
        keys = _keys(line)
        match.key = next((key for key in reversed(keys) if counts[key] <= repeats), keys[0])
        refuse_doubtful(match, terms)
    return list(found.values())


def _spread_load_state(lines: list[Line], terms: Terms) -> None:
    answers = (value.text for line in lines for value in line.values if not line.case and not value.case)
    states = {words.state_in(text) for text in answers if terms.choices_with(text)} - {""}
    for line in lines if len(states) == 1 else ():
        line.state = min(states)


def _by_meaning(line: Line, terms: Terms) -> Iterator[Line]:
    """許容支持力度 under 地震時 is 地震時の許容支持力度, where the checklist has that apart."""
    label = _bare_label(line.labels)
    for state in dict.fromkeys(map(line.state_of, line.values)):
        apart = terms.named(state + label) - terms.named(label) if state and label else frozenset()
        if apart & terms.program.inputs.keys():
            own = [value for value in line.values if line.state_of(value) == state]
            line.values = [value for value in line.values if value not in own]
            yield replace(line, labels=[state + label], symbol="", values=own, blanks=[])
    if line.values:
        yield line


def _bare_label(labels: list[str]) -> str:
    """The last, without its number and its symbol."""
    return without_symbol(words.numbering_of(labels[-1])[1])[0] if labels else ""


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
            wholes = ("".join(self._labels), "".join(reversed(self._labels)), *reversed(self._labels))
            self._labels_tried = [text for label in wholes for text in readings(label)]
            in_section = line.section + _bare_label(self._labels)
            # 安全率 Fs under 支持力 is not the required factor n.
            symbols = (terms.program.variables[name].symbol for name in terms.named(in_section))
            if any(symbol.startswith(self._symbol[:1]) for symbol in symbols):
                self._labels_tried.insert(0, in_section)
        self._evidence = self._glossary.evidence(self._labels_tried, self._symbol)
        if len(self._labels) > 1:
            # The name of a group, such as フーチング, resembles too much by itself.
            own = self._glossary.evidence([*readings("".join(self._labels)), *readings(self._labels[-1])], "")
            self._evidence = replace(self._evidence, resembled=own.resembled, recalled=own.recalled)
        self._label = _bare_label(self._labels)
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
        if self.line.is_aside:
            return self._aside(match)
        found = self.fitting
        rivals = found.by_any_symbol - labelled_elsewhere
        if found.labelled:
            names, match.basis = found.labelled & found.by_any_symbol or found.labelled | rivals, "label"
            names = self._used_rather_than_limit(names)
        elif self._evidence.labelled:
            return self._unfitting(match)
        else:
            names, match.basis = self._by_symbol(found), "symbol"
        if len(names) == 1 and (qualifier := self._qualifier(min(names))):
            match.candidates, named = tuple(names), self._named(names)
            match.ask(
                Text(
                    f"With “{qualifier}” it may be another figure than {named.en}.",
                    f"「{qualifier}」とあるため、{named.ja}とは別の値の可能性があります。",
                )
            )
        elif len(names) == 1:
            match.variable = self._glossary.variables[min(names)]
        elif names:
            match.candidates = tuple(sorted(names))
            named = self._named(names)
            match.ask(Text(f"It could be {named.en}.", f"{named.ja}のどれに当たるか決まりません。"))
        else:
            self._unknown(match)
        return match

    def _qualifier(self, name: str) -> str:
        """What may make it another quantity: 腐食前 or Rp/3 after the label, or the α of αE0."""
        at = next((at for at, label in enumerate(self._labels) if name in self._terms.named(label)), None)
        for label in self._labels[at + 1 :] if at is not None else ():
            if not self._is_idle(name, label):
                return label
        is_prefixed = self._symbol[:1] in ("α", "Σ", "Δ") and name in self._glossary.symbolised(
            self._symbol[1:]
        )
        if is_prefixed and name not in self.fitting.by_any_symbol:
            return self._symbol
        return self._other_check(name)

    def _is_idle(self, name: str, label: str) -> bool:
        if words.is_formula(label):
            return name in self.fitting.by_any_symbol or label == "GL-"
        return self._glossary.accounts_for(name, label)

    def _other_check(self, name: str) -> str:
        """A bare 安全率 Fs under 転倒 is not the one against sliding."""
        if self.fitting.labelled or not self._labels or len(self._symbol) >= _DISTINCT_SYMBOL:
            return ""
        subject = _CHECKING.sub("", self._labels[-2] if len(self._labels) > 1 else self.line.section)
        is_other = self._terms.names_a_check(subject) and not self._glossary.accounts_for(name, subject)
        return subject if is_other else ""

    def _aside(self, match: Match) -> Match:
        """Even a cover may state an input."""
        if len(self.fitting.labelled) == 1 and not self.line.is_column:
            match.variable, match.basis = self._glossary.variables[min(self.fitting.labelled)], "label"
        return match

    def _used_rather_than_limit(self, names: frozenset[str]) -> frozenset[str]:
        """Of an input and its limit that share a label, as 摩擦係数 may, the figure is the one that the design uses."""
        labelled = self.fitting.labelled
        inputs = frozenset(name for name in labelled if self._glossary.variables[name].is_input)
        if len(labelled) != 2 or len(inputs) != 1 or not names <= labelled:
            return names
        is_limit = labelled - inputs <= self._terms.limits_of(min(inputs))
        return inputs if is_limit or not self.line.has_figures else names

    def _by_symbol(self, found: Evidence) -> frozenset[str]:
        """Every office has its own h and H1, so a short symbol needs a label that agrees, or none at all."""
        confirmed = frozenset(
            name for name in found.by_any_symbol if measures(self._glossary.variables[name], self._unit)
        )
        accounted = frozenset(name for name in confirmed if self._glossary.accounts_for(name, self._label))
        is_letter = len(self._symbol) == 1
        if agreeing := accounted & (found.resembled if is_letter else found.resembled | found.recalled):
            return agreeing
        if self._labels and (is_letter or found.resembled):
            return frozenset()
        if self._labels and len(self._symbol) < _DISTINCT_SYMBOL:
            confirmed = accounted
        if not self.line.has_figures or (is_letter and not self._unit):
            return frozenset()
        own = confirmed & found.symbolised
        return own if own - found.also_symbolised else confirmed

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
        agreeing = {
            name for name in choices & found.resembled if self._glossary.accounts_for(name, self._label)
        }
        if len(agreeing) == 1:
            match.variable, match.basis = self._glossary.variables[min(agreeing)], "label"
            return
        near = [
            *sorted(found.by_any_symbol),
            *sorted(choices),
            *sorted(found.resembled),
            *sorted(found.recalled),
        ]
        match.candidates = tuple(dict.fromkeys(near))[:_MOST_CANDIDATES]
        is_answered = all(self._terms.is_answer(value.text) for value in self.line.values)
        if self.line.has_figures or choices or (is_answered and (found.resembled or found.recalled)):
            match.ask(Text("The checklist has nothing of this name.", "この名称の入力や計算値はありません。"))


def _match_limit(match: Match, compared: Match, terms: Terms) -> None:
    """A limit is whatever the checks set against the figure beside it."""
    line, glossary = match.line, terms.glossaries[match.line.rows]
    limits = (
        terms.limits_of(compared.variable.name) & glossary.variables.keys() if compared.variable else set()
    )
    is_formula = not line.symbol and all(map(words.is_formula, line.labels)) and not match.variable
    if line.symbol or not (line.labels == ["許容値"] or is_formula):
        # σca is one limit beside σcv, and another beside σc.
        limits &= glossary.evidence((), line.symbol).by_any_symbol
        if len(limits) != 1 or match.basis == "label":
            return
    match.case, match.candidates = compared.case, tuple(sorted(limits))
    match.variable, match.question = None, NO_TEXT
    if len(limits) == 1:
        match.variable, match.basis = terms.program.variables[min(limits)], "limit"
    elif line.has_figures:
        match.ask(Text("It is not clear which limit this is.", "どの許容値に当たるか決まりません。"))


def _set_part_aside(match: Match, total: Match | None) -> None:
    if match.variable or (total and total.variable):
        match.variable, match.basis, match.question = None, "", NO_TEXT
        if not (total and total.variable):
            match.ask(
                Text(
                    "Its rows are summed, so they are no load cases.",
                    "合計のある表のため、各行を荷重ケースとしては読みません。",
                )
            )
