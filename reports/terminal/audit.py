"""An audit on the terminal, with what fails first."""

from collections import defaultdict

from rich.text import Text as Styled

from kuicheck.engine.audit import Audit
from kuicheck.engine.results import CaseResult, CheckResult
from kuicheck.engine.tracing.reliance import Reliance
from kuicheck.engine.verdicts import Verdict, severity
from kuicheck.parser.errors import Problem
from kuicheck.parser.text import Text, joined
from kuicheck.reports import wording
from kuicheck.reports.groups import Group, groups_of, worst_first
from kuicheck.reports.records import confirmations
from kuicheck.reports.terminal.console import Terminal
from kuicheck.reports.typesetting.numbers import comparison_text, ratio_text, reading_text

CASES_IN_FULL = 20
"""With more, each check is shown only in its worst case."""
_CASE, _CLAUSE, _VERDICT = Text("Case", "ケース"), Text("Clause", "条項"), Text("Verdict", "判定")


def print_audit(terminal: Terminal, audit: Audit, values: bool = False) -> None:
    """The figures and open lines of a designer's own sheet are left to its own listing."""
    program = audit.program
    terminal.line(audit.design.title or audit.design.name, style="bold")
    terminal.line(f"{program.pinned_name}  ", program.checklist.title, " (", audit.edition_reason, ")")
    for notice in wording.source_notices(program):
        terminal.line(notice, style="yellow")
    open_figures = [r.verdict for case in audit.cases for r in case.reported.values() if r.verdict != "ok"]
    terminal.line()
    counts = wording.tally([*audit.census.counts().elements(), *open_figures])
    terminal.line(_VERDICT, ": ", terminal.verdict(audit.verdict), "  (", counts, ")")
    groups = groups_of(audit) if len(audit.cases) > 1 else []
    in_short = bool(groups) or len(audit.cases) > CASES_IN_FULL
    _groups(terminal, groups)
    _problems(terminal, audit)
    _checks(terminal, audit, in_short)
    _missing(terminal, audit)
    if not audit.design.sheets or audit.design.part:
        _reported(terminal, audit)
    if values:
        _values(terminal, audit)
    _caveats(terminal, audit)


def _case_name(audit: Audit, case: CaseResult) -> str:
    return case.id if len(audit.cases) > 1 else ""


def _first_of(case: CaseResult, count: int) -> Text:
    return Text(case.id) + (Text(f" and {count - 1} more", f" ほか {count - 1} 件") if count > 1 else "")


def _problems(terminal: Terminal, audit: Audit) -> None:
    spoilt = defaultdict[Problem, list[CaseResult]](list)
    for case in audit.cases:
        for problem in case.problems:
            spoilt[problem].append(case)
    for problem, cases in spoilt.items():
        named, verb = _first_of(cases[0], len(cases)), "are" if len(cases) > 1 else "is"
        heading = Text(f"case {named.en} {verb} invalid", f"ケース {named('ja')} は照査できません")
        terminal.line()
        terminal.line(problem.render(terminal.language, heading))


def _groups(terminal: Terminal, groups: list[Group]) -> None:
    rows = []
    for group in worst_first(groups):
        governs: tuple[Text | str | Styled, ...] = ("",) * 4
        if worst := group.governing:
            case, result = worst
            governs = (
                wording.citation(result.check.item),
                _name(terminal, result),
                case.id,
                ratio_text(result.ratio),
            )
        rows.append(
            (terminal.verdict(group.verdict), group.name or "–", *governs, wording.tally(group.unsettled))
        )
    if rows:
        terminal.heading(Text("By group", "グループ別"))
        headers = (
            Text("Group", "グループ"),
            _CLAUSE,
            Text("Governing check", "最も厳しい照査"),
            _CASE,
            Text("Ratio", "比"),
        )
        terminal.table(
            (_VERDICT, *headers, Text("Failing or open", "NG・未完了")), rows, right=(5,), narrow=2
        )


def _checks(terminal: Terminal, audit: Audit, in_short: bool) -> None:
    worst = audit.census.worst()
    applicable = {each.check for each in worst if each.verdict is not Verdict.NOT_APPLICABLE}
    # A designer's sheet covers a part of the checklist. What the rest needs is listed once, below.
    hidden = ["not_applicable", *["missing"] * bool(audit.design.sheets)]
    named: list[tuple[Text | str, CheckResult]]
    if in_short:
        shown = ((audit.cases[each.case], each) for each in worst if each.verdict.word not in hidden)
        named = [(_first_of(case, each.cases), case.check(each.check)) for case, each in shown]
    else:
        named = [
            (_case_name(audit, case), result)
            for case in audit.cases
            for result in (() if case.problems else case.checks.values())
            if result.verdict not in hidden
        ]
        named.sort(key=lambda pair: -severity(pair[1].verdict))
    rows = [
        (
            terminal.verdict(result.verdict),
            case,
            wording.citation(result.check.item),
            _description(terminal, result),
            *comparison_text(result.sides, terminal.language),
            ratio_text(result.ratio),
        )
        for case, result in named
    ]
    terminal.line()
    if in_short:
        terminal.line(
            Text(
                "Each check in its worst case. `--case ID` shows one case in full.",
                "照査項目ごとに最も厳しいケースを示します。個々のケースは `--case ID` で表示できます。",
            ),
            style="bold",
        )
    headers = (
        _VERDICT,
        _CASE,
        _CLAUSE,
        Text("Check", "照査項目"),
        Text("Value", "設計値"),
        Text(""),
        Text("Limit", "制限値"),
        Text("Ratio", "比"),
    )
    terminal.table(headers, rows, right=(4, 6, 7), narrow=2)
    names = [each.check for each in worst if each.check not in applicable]
    if idle := str(len(names)) if in_short and names else ", ".join(names):
        terminal.line()
        terminal.line(Text(f"Not applicable: {idle}", f"対象外: {idle}"), style="dim")


def _name(terminal: Terminal, result: CheckResult) -> Styled:
    return terminal.styled(result.label) + terminal.styled(f" [{result.key}]", "dim")


def _description(terminal: Terminal, result: CheckResult) -> Styled:
    text = _name(terminal, result)
    if remark := wording.remark(result):
        text += terminal.styled(Text("\n  ") + remark, "italic")
    return text


def _missing(terminal: Terminal, audit: Audit) -> None:
    program, missing = audit.program, audit.census.missing()
    rows = []
    for name in [*program.child_tables, *program.variables]:
        if name in missing:
            variable = program.variables.get(name)
            item = variable.item if variable else program.child_tables[name]
            kind = "" if variable is None else " | ".join(variable.options) or variable.unit.suffix.strip()
            kind = "true | false" if variable and variable.kind.tag == "boolean" else kind
            rows.append((name, item.modifiers.label, kind, item.modifiers.refer))
    if rows:
        terminal.heading(Text("Inputs to add", "追加が必要な入力"))
        terminal.table(
            (
                Text("Name", "名前"),
                Text("Meaning", "内容"),
                Text("Unit or options", "単位・選択肢"),
                Text("See", "参照先"),
            ),
            rows,
        )


def _reported(terminal: Terminal, audit: Audit) -> None:
    figures = [(case, name, result) for case in audit.cases for name, result in case.reported.items()]
    rows = [
        (
            terminal.verdict(result.verdict),
            _case_name(audit, case),
            name,
            result.figure.entry.text,
            reading_text(result.step.reading, terminal.language),
            "" if result.difference is None else f"{round(result.difference, 4) + 0.0:+.2%}",
            wording.reported_remark(result),
        )
        for case, name, result in sorted(figures, key=lambda figure: -severity(figure[2].verdict))
    ]
    if rows:
        terminal.heading(Text("Reported figures", "設計書の値との照合"))
        headers = (
            Text("Value", "値"),
            Text("Reported", "設計書"),
            Text("Recomputed", "再計算"),
            Text("Difference", "差"),
            Text(""),
        )
        terminal.table((_VERDICT, _CASE, *headers), rows, right=(3, 4, 5))


def _values(terminal: Terminal, audit: Audit) -> None:
    rows = [
        (
            _case_name(audit, case),
            wording.citation(step.item),
            name,
            "" if step.symbol == step.key.name else step.symbol,
            reading_text(step.reading, terminal.language),
            step.label
            + (Text(" (") + wording.ORIGINS[step.origin] + ")" if step.origin == "supplied" else ""),
        )
        for case in audit.cases
        for name, step in case.values.items()
    ]
    terminal.heading(Text("Values", "計算値"))
    headers = (
        _CASE,
        _CLAUSE,
        Text("Name", "名前"),
        Text("Symbol", "記号"),
        Text("Value", "値"),
        Text("Meaning", "内容"),
    )
    terminal.table(headers, rows, right=(4,), narrow=1)


def _caveats(terminal: Terminal, audit: Audit) -> None:
    reliance, coverage = (
        Reliance(audit.evaluator, audit.decisions.outcomes),
        confirmations.audit_coverage(audit),
    )

    def stand_ins(inputs: bool) -> list[Text]:
        return [
            Text(f"{key} = " + " … ".join(reading_text(reading, terminal.language) for reading in readings))
            for key, readings in reliance.stand_ins(inputs, ranges=len(audit.cases) > CASES_IN_FULL)
        ]

    sections = {
        Text("Defaults used", "使用した既定値"): stand_ins(inputs=True),
        Text("Supplied by the designer", "設計者が指定した値"): stand_ins(inputs=False),
        Text("Second-hand values", "二次資料による値"): [
            Text(f"{item.name}: ") + item.modifiers.second_hand for item in reliance.second_hand()
        ],
        Text("Errata applied", "適用した正誤"): list(map(wording.erratum_text, reliance.errata())),
        confirmations.HEADING: [
            confirmations.transcription_notice(audit.program),
            coverage.line(),
            *(confirmations.subject_text(s) + Text(": lapsed", "：失効") for s in coverage.lapsed),
        ],
        Text("Warnings", "警告"): [
            warning.one_line()
            for warning in audit.warnings
            if audit.design.part or warning not in audit.design.unsettled
        ],
    }
    for heading, lines in sections.items():
        if lines:
            terminal.heading(heading)
            terminal.line(Text("  ") + joined(dict.fromkeys(lines), "\n  ", "\n  "))
