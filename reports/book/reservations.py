"""What a signer must know besides the verdict: what was not checked, and what the results lean on."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from kuicheck.engine.audit import Audit
from kuicheck.engine.program.proofreading import compared, lapse
from kuicheck.engine.results import CheckResult
from kuicheck.engine.tracing.steps import Step
from kuicheck.parser.designs.design import SignOff
from kuicheck.parser.language.statements import Erratum
from kuicheck.parser.text import Text, joined
from kuicheck.reports import wording
from kuicheck.reports.book import cells
from kuicheck.reports.book.cells import case_names, quantity, quiet, separated
from kuicheck.reports.book.exemptions import exemptions
from kuicheck.reports.book.outlined.selection import selection_of
from kuicheck.reports.book.summary import MOST_ROWS, check_link, outcomes
from kuicheck.reports.document.model import (
    Badge,
    Block,
    Column,
    Inline,
    Link,
    Paragraph,
    Section,
    Styled,
    Table,
    TableRow,
    anchor_of,
)
from kuicheck.reports.records import confirmations

_REASON = Column(Text("Reason", "理由"))
_JUDGEMENT = Text(
    "It needs an engineer's judgement and has no sign-off.",
    "技術者の判断が必要ですが、確認記録がありません。",
)
_LAPSED = Text("It has lapsed, since the inputs changed.", "入力が変わったため失効しています。")
_MOST_VALUES = 4

Rows = list[list[Inline]]


def reservations(audit: Audit, brief: bool = False) -> list[Block]:
    steps = [step for _, step in selection_of(audit).underlying]
    parts = [
        (
            "open",
            Text("Not checked, or left open", "照査できなかった項目・未完了の項目"),
            [*_open(audit), *_absent(audit)],
        ),
        ("not-applicable", Text("Not applicable", "対象外の項目"), [*_not_applicable(audit, brief)]),
        ("sign-offs", Text("Sign-offs", "確認記録"), [*_sign_offs(audit)]),
        ("assumed", Text("Defaults and supplied values", "既定値と設計者が指定した値"), [*_assumed(steps)]),
        ("confirmations", confirmations.HEADING, [*_confirmations(audit)]),
    ]
    # To print "none" under these would say that all the rest is first-hand and free of faults.
    leanings = [
        ("second-hand", Text("Second-hand values", "二次資料による値"), [*_second_hand(steps)]),
        ("errata", Text("Errata applied", "適用した正誤"), [*_errata(steps)]),
    ]
    parts += [part for part in leanings if part[2]]
    if warnings := [
        Paragraph(cells.problem_text(warning), "warning") for warning in audit.warnings[:MOST_ROWS]
    ]:
        parts.insert(1, ("warnings", Text("Warnings", "警告"), [*warnings]))
    return [block for part in parts for block in _part(*part, brief)]


def _part(anchor: str, title: Text, blocks: list[Block], brief: bool) -> list[Block]:
    """In a `brief` book the caption of a table stands for its heading, and only the open items can be none."""
    is_settled = anchor not in ("open", "warnings")
    if blocks and isinstance(table := blocks[0], Table) and not table.caption:
        if brief and is_settled:
            rows = [replace(row, settled=True) for row in table.rows]
            return [replace(table, rows=rows, caption=title, anchor=anchor), *blocks[1:]]
        blocks = [replace(table, caption=title), *blocks[1:]]
    if brief and is_settled and not blocks:
        return []
    return [Section(title, blocks or [Paragraph(cells.NONE)], anchor, is_settled, minor=brief)]


def _table(
    columns: Sequence[Column], rows: Sequence[Sequence[Inline]], caption: Inline = ""
) -> Iterator[Block]:
    if rows:
        yield Table(columns, [TableRow(row) for row in rows[:MOST_ROWS]], caption).trimmed()
        yield from cells.left_out(len(rows) - MOST_ROWS)


def _open(audit: Audit) -> Iterator[Block]:
    program, total = audit.program, len(audit.cases)
    spoilt: Rows = [
        [Badge("invalid"), case.id, cells.problem_text(problem)]
        for case in audit.cases
        for problem in case.problems
    ]
    caption = Text("Cases with a bad value", "入力に誤りがあるケース")
    yield from _table([cells.VERDICT, cells.CASE, _REASON], spoilt, caption)
    groups = defaultdict[Hashable, list[tuple[str, CheckResult]]](list)
    for case, result in outcomes(audit):
        if result.verdict not in ("ok", "ng", "not_applicable") and not case.problems:
            groups[result.name, result.verdict, result.causes].append((case.id, result))
    rows: Rows = []
    for group in groups.values():
        result, cases = group[0][1], case_names([name for name, _ in group], total)
        reason = wording.remark(result, program) or _JUDGEMENT
        rows.append(
            [
                Badge(result.verdict),
                cells.clause_of(result.check.item),
                check_link(result, program),
                cases,
                reason,
            ]
        )
    yield from _table([cells.VERDICT, cells.CLAUSE, cells.CHECK, cells.CASE, _REASON], rows)


def _absent(audit: Audit) -> Iterator[Block]:
    program, rows = audit.program, Rows()
    needed = {name for _, result in outcomes(audit) for name in result.missing}
    for name in (name for name in (*program.child_tables, *program.variables) if name in needed):
        item = program.variables[name].item if name in program.variables else program.child_tables[name]
        rows.append(
            [wording.input_label(program, name), Styled(cells.only(name), "code"), item.modifiers.refer]
        )
    columns = [cells.ITEM, Column(cells.only("Name")), Column(Text("See", "参照先"))]
    yield from _table(columns, rows, Text("Inputs to add", "追加が必要な入力"))


def _not_applicable(audit: Audit, brief: bool) -> Iterator[Block]:
    yield from _table([cells.CLAUSE, cells.CHECK, cells.CASE, _REASON], exemptions(audit, brief))


def used_sign_offs(audit: Audit) -> set[SignOff]:
    found = [result.sign_off for _, result in outcomes(audit)]
    found += [result.sign_off for case in audit.cases for result in case.reported.values()]
    return set(filter(None, found))


def _sign_offs(audit: Audit) -> Iterator[Block]:
    used, lapsed, rows = used_sign_offs(audit), audit.decisions.lapsed(), Rows()
    for sign_off in audit.design.sign_offs:
        subject: Inline = (Text("Reported figure ", "設計書の値 "), sign_off.name)
        if sign_off.kind == "check":
            subject = audit.program.signable[sign_off.name].label
        states = [Text("Rejected.", "差戻し")] if sign_off.rejected else []
        if sign_off not in used:
            states.append(
                _LAPSED
                if sign_off in lapsed
                else Text("It closes nothing.", "この確認記録は使われていません。")
            )
        unused = (
            *(cells.strong("\n", state) for state in states),
            "" if sign_off.tie else quiet("\n", wording.UNTIED),
        )
        place = quiet(cells.place_text(sign_off.place))
        rows.append([(subject, unused), sign_off.case, sign_off.by, sign_off.date, sign_off.reason, place])
    by, date = Column(Text("By", "確認者")), Column(Text("Date", "日付"))
    yield from _table([cells.ITEM, cells.CASE, by, date, _REASON, cells.PLACE], rows)


def _named(step: Step) -> Inline:
    return Link(cells.prose(step.label), anchor_of(step.key))


def _assumed(steps: Sequence[Step]) -> Iterator[Block]:
    groups = defaultdict[tuple[str, str], list[Step]](list)
    for step in steps:
        if step.origin in ("supplied", "default") and step.reading:
            groups[step.origin, step.key.name].append(step)
    rows: Rows = []
    for (origin, _), own in sorted(groups.items(), key=lambda group: group[0][0] != "supplied"):
        values, step = list(dict.fromkeys(quantity(step.reading) for step in own)), own[0]
        shown = (
            values[0]
            if len(values) == 1
            else separated([*values[:_MOST_VALUES], "…" * (len(values) > _MOST_VALUES)])
        )
        rows.append(
            [wording.ORIGINS[origin], cells.clause_of(step.item), _named(step), cells.symbol_of(step), shown]
        )
    yield from _table(
        [Column(Text("Origin", "区分")), cells.CLAUSE, cells.ITEM, cells.SYMBOL, cells.VALUE], rows
    )


def _second_hand(steps: Sequence[Step]) -> Iterator[Block]:
    found = {(step.item.name, step.second_hand): step for step in steps if step.second_hand}
    by_source = defaultdict[Text, dict[Inline, None]](dict)
    for step in {(step.item.place, step.second_hand): step for step in found.values()}.values():
        label = Link(cells.prose(step.item.lineage()[-1].modifiers.label or step.label), anchor_of(step.key))
        by_source[step.second_hand][label, quiet(f" [{wording.citation(step.item)}]")] = None
    rows: Rows = [[separated(own), source] for source, own in by_source.items()]
    yield from _table([cells.ITEM, Column(Text("Where the figure was read", "値の出所"))], rows)


def _errata(steps: Sequence[Step]) -> Iterator[Block]:
    touched = defaultdict[Erratum, dict[str, Step]](dict)
    for step in steps:
        for erratum in step.errata:
            touched[erratum].setdefault(step.item.name, step)
    rows = []
    for erratum, own in touched.items():
        names = [*map(_named, list(own.values())[:_MOST_VALUES]), "…" * (len(own) > _MOST_VALUES)]
        said: list[Inline] = [
            separated(names, Text("; ", "、")),
            cells.prose(erratum.printed),
            cells.prose(erratum.used),
            wording.erratum_status(erratum),
        ]
        rows.append(TableRow(said, anchor=f"erratum-{erratum.id}"))
    if rows:
        headers = Text("Touches", "該当箇所"), wording.AS_COPIED, Text("Used", "採用"), Text("Kind", "区分")
        yield Table([Column(header) for header in headers], rows)
        yield Paragraph(Text("The rule book gives the evidence.", "根拠は規則集に示しています。"), "note")


def _confirmations(audit: Audit) -> Iterator[Block]:
    coverage = selection_of(audit).coverage
    yield Paragraph(joined([confirmations.transcription_notice(audit.program), coverage.line()], " ", ""))
    subjects = defaultdict[Text, list[Inline]](list)
    for subject, standing in coverage.standings.items():
        for said in dict.fromkeys(
            [*map(compared, standing.holding), *(lapse(r, subject) for r in standing.lapsed)]
        ):
            subjects[said].append(confirmations.subject_text(subject))
    rows: Rows = [[separated(own), said] for said, own in subjects.items()]
    columns = [Column(Text("Clause or table", "条項・表")), Column(Text("Record", "記録"))]
    yield from _table(columns, rows, confirmations.HEADING)
