"""The table of all checks, with failures and open items first, and the designer's figures beside ours."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace

from kuicheck.engine.audit import Audit
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.results import CaseResult, CheckResult, ReportedResult
from kuicheck.engine.verdicts import severity
from kuicheck.parser.designs.design_files import LOOSEST_TOLERANCE
from kuicheck.parser.text import NO_TEXT, Text, joined
from kuicheck.reports import wording
from kuicheck.reports.book import cells
from kuicheck.reports.book.cells import case_names, quantity, quiet
from kuicheck.reports.book.variants import gravity
from kuicheck.reports.document.model import (
    Badge,
    Block,
    Column,
    Inline,
    Link,
    Paragraph,
    Quantity,
    Ratio,
    Table,
    TableRow,
    anchor_of,
)
from kuicheck.reports.groups import Outcome, governing, groups_of, worst_first
from kuicheck.reports.typesetting.formulas import RELATIONS
from kuicheck.reports.typesetting.numbers import DIGITS, digits_to_tell_apart, side_by_side

MOST_ROWS = 300
_MOST_GROUPED_ROWS = 100
_MOST_BRIEF_ROWS = 30
_MOST_CASES_NAMED = 3
_WORST_ONLY = Text(
    "Where a check has the same verdict in several cases, the worst may stand for them. ",
    "判定が同じケースが複数ある照査は、最も厳しいケースで代表することがあります。",
)
_RATIO = Column(Text("Ratio", "比"), "right")
_COLUMNS = (
    cells.VERDICT,
    cells.CLAUSE,
    cells.CASE,
    cells.CHECK,
    Column(Text("Design value", "設計値"), "right"),
    Column("", "center"),
    Column(Text("Limit", "制限値"), "right"),
    _RATIO,
)
_DETAILING = Text("[detailing]", "[構造細目等]")
_READING = Text(
    "The ratio is demand over capacity: value over limit for a maximum, and limit over value for a minimum."
    " A check fails where its bar passes the tick at 1. A detailing check governs only if it fails."
    " What does not apply is listed under the reservations.",
    "比は、上限の規定では 設計値÷制限値、下限の規定では 制限値÷設計値 です。棒が目盛 (1.0) を超えると満足しません。"
    "構造細目等は、満足しない場合にだけ「最も厳しい照査」に数えます。対象外の照査は「留意事項」の章に示します。",
)


def outcomes(audit: Audit) -> list[Outcome]:
    """Check by check, in the checklist's order."""
    return [
        (case, case.checks[name])
        for name in audit.decisions.outcomes
        for case in audit.cases
        if name in case.checks
    ]


def _place(result: CheckResult, program: Program) -> tuple[bool, tuple[int, ...], tuple[int, ...]]:
    placement = program.placements.get(("check", result.name))
    return (False, placement.order, placement.rank) if placement else (True, (), ())


def check_link(result: CheckResult, program: Program) -> Inline:
    row = result.key.row
    where = NO_TEXT if row is None else wording.row_label(program, result.check.rows) + f" {row + 1}"
    shown = where and (result.verdict != "ok" or result.ratio is not None)
    return Link(cells.prose(result.label), anchor_of(result.key)), quiet(" (", where, ")") if shown else ""


def _sides(result: CheckResult) -> tuple[Inline, Inline, Inline]:
    if result.sides is None:
        return "", "", ""
    value, sign, limit, digits = side_by_side(result.sides)
    return quantity(value, digits), RELATIONS.get(sign, sign), quantity(limit, digits)


def _row(result: CheckResult, cases: Inline, program: Program, brief: bool = False) -> TableRow:
    remark = cells.brief_remark(result, program) if brief else wording.remark(result, program)
    ratio = "" if result.ratio is None else Ratio(result.ratio)
    kind = quiet(" ", _DETAILING) if result.check.item.modifiers.detailing else ""
    name: tuple[Inline, ...] = (
        check_link(result, program),
        kind,
        quiet(" " if isinstance(remark, Link) else "\n", remark) if remark else "",
    )
    clause = cells.clause_of(result.check.item)
    clause = clause[0] if brief and isinstance(clause, tuple) else clause
    if brief and result.sides and result.sides.right is None:
        name = *name, Text(": ", "："), _sides(result)[0]
        result = replace(result, sides=None)
    row = [Badge(result.verdict), clause, cases, name, *_sides(result), ratio]
    return TableRow(row, settled=result.verdict in ("ok", "not_applicable"), runs_on=result.sides is None)


def _spoilt_row(case: CaseResult) -> TableRow:
    name: tuple[Inline, ...] = (
        Text("Every check of the case", "このケースのすべての照査"),
        quiet("\n", cells.problem_text(case.problems[0])),
    )
    return TableRow([Badge("invalid"), "", case.id, name, "", "", "", ""], runs_on=True)


def summary(audit: Audit, brief: bool = False) -> tuple[list[Block], list[Table]]:
    """The chapter, and for a workbook the table of what is too long for it.

    A `brief` one follows the outline, and if it is long has only the worst case of a check that is met.
    """
    program, total = audit.program, len(audit.cases)
    found = sorted(outcomes(audit), key=lambda pair: _place(pair[1], program)) if brief else outcomes(audit)
    everything = sorted(found, key=lambda pair: -severity(pair[1].verdict))
    applying = [
        (case, result)
        for case, result in everything
        if result.verdict != "not_applicable" and not case.problems
    ]
    groups = _grouped(applying, exactly=True)
    is_long = len(groups) > (_MOST_GROUPED_ROWS if groups_of(audit) else MOST_ROWS)
    spoilt = [case for case in audit.cases if case.problems]
    rows = [_spoilt_row(case) for case in spoilt[:MOST_ROWS]]
    is_thinned = brief and not is_long and len(groups) > _MOST_BRIEF_ROWS
    if is_thinned:
        met = _grouped([pair for pair in applying if pair[1].verdict == "ok"], exactly=False)
        groups = [*(group for group in groups if group[0][1].verdict != "ok"), *met]
    for group in _grouped(applying, exactly=False) if is_long else groups:
        case, result = max(group, key=lambda pair: gravity(pair[1]))
        names: Inline = case_names([case.id for case, _ in group], total)
        if brief and result.verdict == "ok" and _MOST_CASES_NAMED < len(group) < total:
            names = Text(f"{len(group)} cases", f"{len(group)} ケース")
        if (is_long or is_thinned) and len({_sides(result) for _, result in group}) > 1:
            count = quiet("\n", Text(f"worst of {len(group)}", f"{len(group)} ケース中で最大"))
            names = case.id, "" if brief else count
        rows.append(_row(result, names, program, brief))
    rows.sort(key=lambda row: row.cells[0] != Badge("ng"))
    table = Table(_COLUMNS, rows, sheet=Text("Checks", "照査一覧")).trimmed()
    by_group = _by_group(audit)
    blocks: list[Block] = [*by_group, table] if rows else by_group
    blocks.append(Paragraph((_WORST_ONLY if brief and (is_long or is_thinned) else "", _READING), "note"))
    if total > 2 and not groups_of(audit):
        blocks += _by_case(audit)
    if not is_long:
        return blocks, []
    rest = Text(
        "The Excel and JSON reports have every check of every case.",
        "全ケースの全照査は Excel と JSON の報告書にあります。",
    )
    whole = [_row(result, case.id, program) for case, result in everything if not case.problems]
    whole += map(_spoilt_row, spoilt)
    return [*blocks, Paragraph(rest, "note")], [Table(_COLUMNS, whole, sheet=Text("All checks", "全照査"))]


def _grouped(found: Sequence[Outcome], exactly: bool) -> list[list[Outcome]]:
    groups = defaultdict[Hashable, list[Outcome]](list)
    for case, result in found:
        details = (
            (result.key, result.ratio, _sides(result), result.causes, result.sign_off) if exactly else ()
        )
        groups[result.name, result.verdict, details].append((case, result))
    return list(groups.values())


def _by_group(audit: Audit) -> list[Block]:
    groups, rows = worst_first(groups_of(audit)), []
    for group in groups[:MOST_ROWS]:
        row: list[Inline] = [Badge(group.verdict), group.name or "–", "", "", "", ""]
        if worst := group.governing:
            case, result = worst
            ratio = "" if result.ratio is None else Ratio(result.ratio)
            row[2:] = cells.clause_of(result.check.item), check_link(result, audit.program), case.id, ratio
        rows.append(TableRow([*row, wording.tally(group.unsettled)], settled=group.verdict == "ok"))
    columns = (
        cells.VERDICT,
        Column(Text("Group", "グループ")),
        cells.CLAUSE,
        Column(Text("Governing check", "最も厳しい照査")),
        cells.CASE,
        _RATIO,
        Column(Text("Failing or open", "NG・未完了")),
    )
    caption = Text("By group", "グループ別")
    table = Table(columns, rows, caption, sheet=caption).trimmed()
    return [table, *cells.left_out(len(groups) - MOST_ROWS)] if groups else []


def _by_case(audit: Audit) -> list[Block]:
    rows = []
    for case in sorted(audit.cases, key=lambda case: ("ng", "incomplete", "ok").index(case.verdict))[
        :MOST_ROWS
    ]:
        worst = governing((case, result) for result in case.checks.values())
        name = check_link(worst[1], audit.program) if worst else ""
        ratio = Ratio(worst[1].ratio) if worst and worst[1].ratio is not None else ""
        counts = wording.tally(result.verdict for result in case.checks.values())
        rows.append(
            TableRow([Badge(case.verdict), case.id, counts, name, ratio], settled=case.verdict == "ok")
        )
    columns = (
        cells.VERDICT,
        cells.CASE,
        Column(Text("Checks", "内訳")),
        Column(Text("Governing check", "最も厳しい照査")),
        _RATIO,
    )
    caption = Text("By load case", "荷重ケース別")
    return [
        Table(columns, rows, caption, sheet=caption).trimmed(),
        *cells.left_out(len(audit.cases) - MOST_ROWS),
    ]


def reported_figures(audit: Audit) -> list[Block]:
    groups = defaultdict[Hashable, list[tuple[str, ReportedResult]]](list)
    for case in audit.cases:
        for name, result in case.reported.items():
            groups[
                name, result.figure.entry.text, result.step.reading, result.verdict, result.sign_off
            ].append((case.id, result))
    if not groups:
        return [
            Paragraph(
                Text("The design reports no figures to compare.", "照合する設計書の値は入力されていません。")
            )
        ]
    ordered = sorted(groups.values(), key=lambda group: (-severity(group[0][1].verdict), group[0][1].agrees))
    rows = [
        _figure_row(group[0][1], case_names([name for name, _ in group], len(audit.cases)))
        for group in ordered[:MOST_ROWS]
    ]
    columns = (
        cells.VERDICT,
        cells.ITEM,
        cells.SYMBOL,
        cells.CASE,
        Column(Text("Reported", "設計書の値"), "right"),
        Column(Text("Recomputed", "再計算値"), "right"),
        Column(Text("Difference", "差"), "right"),
        cells.REMARKS,
        cells.PLACE,
    )
    tolerance = (
        f"{100 * (LOOSEST_TOLERANCE if audit.design.tolerance is None else audit.design.tolerance):g} %"
    )
    rule = Text(
        f"A figure agrees if it is within {tolerance} of the recomputed one, or within half its own last digit.",
        f"再計算値との差が {tolerance} 以内、または設計書の値の末位の半分以内であれば一致とします。",
    )
    table = Table(columns, rows, sheet=Text("Reported figures", "設計書との照合")).trimmed()
    return [table, *cells.left_out(len(ordered) - MOST_ROWS), Paragraph(rule, "note")]


def _figure_row(result: ReportedResult, cases: Text) -> TableRow:
    step, figure, digits = result.step, result.figure, DIGITS
    if step.reading and step.reading.is_number and not result.agrees:
        digits = digits_to_tell_apart(float(figure.value) / step.reading.unit.factor, step.reading.number)
    percent = None if result.difference is None else 100 * result.difference
    row: list[Inline] = [
        Badge(result.verdict),
        Link(
            joined((step.label, Text("" if figure.row is None else f"[{figure.row + 1}]")), " ", " "),
            anchor_of(step.key),
        ),
        cells.symbol_of(step),
        cases,
        figure.entry.text,
        quantity(step.reading, digits),
        "" if percent is None else Quantity(percent, f"{round(percent, 2) + 0.0:+.2f}", "%"),
        wording.reported_remark(result),
        quiet(cells.place_text(figure.entry.place)),
    ]
    return TableRow(row, settled=result.verdict == "ok")
