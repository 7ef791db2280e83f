"""Phrases about the lines and figures of a designer's own sheet, which the terminal, the page and the copy share."""

from collections import Counter
from collections.abc import Iterable

from kuicheck.engine.own_sheets.checking import SheetCheck
from kuicheck.engine.own_sheets.findings import Finding
from kuicheck.engine.own_sheets.gathering import Taken
from kuicheck.engine.own_sheets.matches import Match
from kuicheck.engine.tracing.steps import Reading
from kuicheck.parser.quantities import parse_quantity
from kuicheck.parser.text import NO_TEXT, Text, joined
from kuicheck.reports import wording
from kuicheck.reports.typesetting.numbers import reading_text

STATES = {
    "differs": Text("differs", "不一致"),
    "agrees": Text("agrees", "一致"),
    "uncomputed": Text("not checked", "未照査"),
    "unplaced": Text("not checked", "未照査"),
}
BASES = {
    "map": Text("by the map", "対応表による"),
    "label": Text("by its label", "名称による"),
    "symbol": Text("by its symbol", "記号による"),
    "limit": Text("as the limit beside a result", "計算値に対する許容値として"),
}
ROLES = {
    "input": Text("input", "入力"),
    "figure": Text("compared", "照合"),
    "unsettled": Text("not settled", "未確定"),
    "passed_over": Text("not read", "読み込まない"),
}
_MOST_NAMED = 4


def role_of(match: Match, check: SheetCheck) -> str:
    if match.question or match.variable is None:
        return "unsettled" if match.question else "passed_over"
    return "figure" if match in check.compared else "input"


def cells_of(match: Match) -> str:
    first, *rest = (value.cell.address for value in match.line.values)
    title = match.line.sheet.title
    return f"{title}!" * bool(title) + (f"{first}:{rest[-1]}" if rest and rest[-1] != first else first)


def tally(check: SheetCheck) -> Text:
    counts = Counter(STATES[finding.state] for finding in check.findings)
    parts = [word + f" {counts[word]}" for word in dict.fromkeys(STATES.values())]
    return joined([*parts, ROLES["unsettled"] + f" {len(check.unsettled)}"], ", ")


def worst_first(findings: Iterable[Finding]) -> list[Finding]:
    order = ("differs", "unplaced", "uncomputed", "agrees")
    return sorted(findings, key=lambda finding: (order.index(finding.state), not finding.is_first))


def typed_text(taken: Taken) -> Text:
    """Without the fifteen digits that a formula's result has."""
    if taken.variable.kind.tag != "number":
        return Text(taken.entry.text)
    quantity = parse_quantity(taken.entry.text)
    unit = quantity.unit or taken.variable.unit
    return _text(Reading(quantity.number * unit.factor, unit))


def right_text(finding: Finding) -> Text:
    """In the sheet's own unit, and for each load case where they differ."""
    unit = (
        parse_quantity(finding.taken.entry.text).unit if finding.taken.variable.kind.tag == "number" else None
    )
    texts = {
        case: _text(Reading(reading.value, unit) if unit else reading)
        for case, result in finding.results.items()
        if (reading := result.step.reading)
    }
    return joined(
        set(texts.values())
        if len(set(texts.values())) < 2
        else (text + f" ({case})" for case, text in texts.items()),
        ", ",
    )


def _text(reading: Reading | None) -> Text:
    return Text(reading_text(reading, "en"), reading_text(reading, "ja"))


def clause_of(finding: Finding) -> str:
    return wording.citation(finding.taken.variable.item)


def remark(finding: Finding, check: SheetCheck) -> Text:
    if finding.state == "uncomputed":
        return _why_uncomputed(finding, check)
    if finding.state == "unplaced":
        return Text(
            "It differs between the load cases, and the sheet does not say which this is.",
            "荷重ケースによって異なる値ですが、どのケースのものか書かれていません。",
        )
    if finding.state == "agrees":
        return NO_TEXT
    earlier = ", ".join(other.taken.entry.place.cell for other in finding.follows)
    if finding.is_only_carried:
        return Text(f"It only carries the error of {earlier}.", f"{earlier} の誤りを引き継いだものです。")
    said = Text("The error starts here.", "このセルが誤りの起点です。")
    if earlier:
        said = Text(
            f"It rests on {earlier}, and has an error of its own too.",
            f"{earlier} の誤りに加え、このセル自体にも誤りがあります。",
        )
    if defaults := joined(step.label + " " + _text(step.reading) for step in finding.defaults):
        said += Text(
            f" The recomputation takes defaults: {defaults.en}.",
            f"再計算には既定値 ({defaults.ja}) を用いました。",
        )
    return said


def _why_uncomputed(finding: Finding, check: SheetCheck) -> Text:
    causes = [cause for result in finding.results.values() for cause in result.step.causes]
    if absent := list(dict.fromkeys(cause.input for cause in causes if cause.input))[:_MOST_NAMED]:
        return Text("needs: ", "必要な入力: ") + joined(
            wording.input_label(check.program, name) for name in absent
        )
    return wording.with_quotes(joined(dict.fromkeys(cause.message for cause in causes)))
