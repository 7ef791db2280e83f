"""Phrases about a sweep that its formats share."""

from collections import Counter
from collections.abc import Iterable

from kuicheck.engine.program.compiled import Variable
from kuicheck.engine.results import CheckResult
from kuicheck.engine.sweep.search import FAILS, PASSES, Finding, Sweep
from kuicheck.engine.tracing.steps import Key
from kuicheck.engine.verdicts import VERDICT_LABELS
from kuicheck.parser.text import NO_TEXT, Text, joined
from kuicheck.reports.records.confirmations import checklist_notice
from kuicheck.reports.typesetting.numbers import reading_text
from kuicheck.reports.wording import remark

RANK, VERDICT, RATIO = Text("Rank", "順位"), Text("Verdict", "判定"), Text("Ratio", "比")
GOVERNS, CASE = Text("Governed by", "支配する照査"), Text("Case", "ケース")
MARKS, UNPASSED = Text("Marks", "評価"), Text("Failed or open", "NG・未完了の照査")
PICKED = Text("Picked", "選定")


def values_text(sweep: Sweep, index: int) -> Text:
    pairs = list(zip(sweep.axes, sweep.readings(index), strict=True))
    return joined(
        (
            Text(f"{a.name} = {reading_text(r, 'en')}", f"{a.label('ja')} = {reading_text(r, 'ja')}")
            for a, r in pairs
        ),
        ", ",
    )


def marks_text(sweep: Sweep, index: int) -> str:
    """How often each choice was found by the graded checks, best first: `○ 6  △ 2`."""
    codes = sweep.findings.marks[index]
    graded = sorted(sweep.grades, key=lambda check: tuple(sweep.grades[check][codes[check]]))
    counts = Counter(sweep.finding(index, check).mark for check in graded)
    return "  ".join(f"{mark} {count}" for mark, count in counts.items() if mark)


def unpassed_text(findings: Iterable[Finding]) -> Text:
    by_verdict: dict[str, list[Text]] = {}
    for finding in findings:
        name = Text(finding.check.name, finding.check.label("ja")) + (
            f" ({finding.mark})" if finding.mark else ""
        )
        by_verdict.setdefault(finding.verdict, []).append(name)
    return joined(
        VERDICT_LABELS[verdict] + ": " + joined(names, ", ") for verdict, names in by_verdict.items()
    )


def reason(finding: Finding) -> Text:
    """Why a check is open."""
    key = Key("check", finding.check.name)
    return remark(CheckResult(key, finding.check, finding.verdict, causes=finding.causes))


def _named(variable: Variable) -> Text:
    return Text(variable.name, variable.label("ja"))


def _goal(sweep: Sweep) -> Text:
    parts = (
        Text(f"least {name.en}", f"{name.ja}が最小")
        if goal.sign > 0
        else Text(f"greatest {name.en}", f"{name.ja}が最大")
        for goal in sweep.objectives
        if (name := _named(goal.variable))
    )
    return joined(parts, ", then ", "、次いで ")


def _with_objectives(sweep: Sweep, index: int) -> Text:
    varied = {axis.name for axis in sweep.axes}
    pairs = zip(sweep.objectives, sweep.objective_readings(index), strict=True)
    computed = [
        _named(g.variable) + f" = {reading_text(r, 'en')}" for g, r in pairs if g.variable.name not in varied
    ]
    return values_text(sweep, index) + (Text(" (") + joined(computed, ", ") + ")" if computed else "")


def conclusion(sweep: Sweep) -> list[Text]:
    """What is picked, or that nothing is; then what could change that."""
    if not sweep.objectives:
        return []
    goal, best, count = _goal(sweep), sweep.best, len(sweep.contenders)
    if best is not None:
        lines = [
            Text(f"Passes with the {goal.en}: ", f"合格する組合せのうち{goal.ja}: ")
            + _with_objectives(sweep, best)
        ]
        if ties := int((sweep.ranks == sweep.ranks[best]).sum()) - 1:
            lines.append(Text(f"Equally good: {ties} more.", f"同順位の組合せがほかに {ties} 通りあります。"))
        lines += _edge(sweep, best)
    elif (sweep.verdicts == PASSES).any():
        name = _named(sweep.objectives[0].variable)
        lines = [
            Text(
                f"Nothing is picked: {name.en} cannot be computed for any combination that passes.",
                f"合格するどの組合せでも{name.ja}を計算できないため、選定しません。",
            )
        ]
    elif (sweep.verdicts == FAILS).all():
        lines = [
            Text("Nothing is picked: every combination fails.", "すべての組合せが NG のため、選定しません。")
        ]
    else:
        lines = [
            Text(
                "Nothing is picked: no combination is shown to pass.",
                "合格を確認できた組合せがないため、選定しません。",
            )
        ]
    if count:
        first = int(sweep.contenders[0])
        better = NO_TEXT if best is None else Text(" and might do better", "、より良い可能性がある")
        lines.append(
            Text(
                f"Combinations that stay open{better.en}: {count}. The first of them is ",
                f"NG はないものの未完了で{better.ja or 'ある'}組合せが {count} 通りあります。その先頭: ",
            )
            + _with_objectives(sweep, first)
        )
        still_open = unpassed_text(sweep.unpassed(first)) or Text(
            "its value cannot be computed", "値を計算できません"
        )
        lines.append(Text("Open in it: ", "この組合せで未完了のもの: ") + still_open)
    return lines


def _edge(sweep: Sweep, best: int) -> list[Text]:
    goal = sweep.objectives[0]
    for axis, reading in zip(sweep.axes, sweep.readings(best), strict=True):
        values = (
            [goal.sign * other.value for other in axis.readings] if axis.variable is goal.variable else []
        )
        if len(values) > 1 and goal.sign * reading.value == min(values):
            return [
                Text(
                    "That is the end of the range; a wider one may do better.",
                    "これは範囲の端の値です。範囲を広げるとより良い値があるかもしれません。",
                )
            ]
    return []


def notes(sweep: Sweep) -> list[Text]:
    """What a reader must know before taking a combination for a design."""
    design = sweep.design
    found = [
        Text(
            "Every other input stays as typed, even one that would change with these, such as a weight or an allowable force.",
            "ほかの入力は、重量や許容支持力のように本来は連動するものも含め、入力値のままです。",
        )
    ]
    if any(sign_off.kind == "check" for sign_off in design.sign_offs):
        found.append(
            Text(
                "The design's sign-offs are applied to every combination.",
                "設計の確認記録を、すべての組合せに適用しています。",
            )
            if sweep.keeps_sign_offs
            else Text(
                "The design's sign-offs were made for its own values and are not applied. If they hold for every combination, add --keep-sign-offs.",
                "設計の確認記録は元の値に対するものであるため、適用していません。すべての組合せに当てはまる場合は --keep-sign-offs を付けてください。",
            )
        )
    if any(case.reported for case in (design.shared, *design.cases)):
        found.append(Text("Reported figures are not compared.", "設計書の値との照合は行いません。"))
    return [*found, checklist_notice(sweep.program)]
