"""The cover: whose work it is, the verdict and what it rests on, and boxes for seals."""

import datetime
from collections.abc import Iterator, Mapping, Sequence

from kuicheck.engine.audit import Audit
from kuicheck.engine.results import ReportedResult
from kuicheck.parser.designs.design import Design
from kuicheck.parser.designs.project import PROJECT_LABELS, Signer
from kuicheck.parser.text import Text
from kuicheck.reports import wording
from kuicheck.reports.book import cells
from kuicheck.reports.book.cells import case_names, file_name, quiet, separated, strong
from kuicheck.reports.book.outlined.selection import selection_of
from kuicheck.reports.book.reservations import used_sign_offs
from kuicheck.reports.book.summary import check_link, outcomes
from kuicheck.reports.document.model import (
    Badge,
    Block,
    Column,
    Facts,
    Inline,
    Link,
    Paragraph,
    Table,
    TableRow,
)
from kuicheck.reports.groups import governing
from kuicheck.reports.records import confirmations
from kuicheck.reports.typesetting.numbers import ratio_text

REPORT_TITLE = Text("Compliance report", "照査報告書")
_MEANINGS = {
    "ok": Text("Every check that applies is met.", "適用されるすべての照査を満足します。"),
    "ng": Text("The design fails at least one check.", "満足しない照査があります。"),
    "incomplete": Text(
        "Some items are open, so the design has not passed.", "未完了の項目があり、合格とはいえません。"
    ),
}
_WARNINGS_ON_COVER = 3
_SEALS_IN_A_ROW = 5
_USUAL_ROLES = Text("Designed", "設計"), Text("Checked", "照査"), Text("Approved", "承認")


def title_of(design: Design) -> str:
    return design.title or design.project.particulars.get("structure") or file_name(design.name)


def cover(audit: Audit, date: datetime.date | None) -> list[Block]:
    project = audit.design.project
    return [*particulars(project.particulars), *findings(audit, date), *seal_boxes(project.signers)]


def particulars(given: Mapping[str, str]) -> list[Block]:
    pairs = [(label, strong(given[key])) for key, label in PROJECT_LABELS.items() if given.get(key)]
    return [Facts(pairs)] if pairs else []


def headline(verdict: str) -> Paragraph:
    shown = strong(Text("Verdict ", "総合判定 "), Badge(verdict))
    return Paragraph((shown, "  ", _MEANINGS[verdict]), "headline")


def seal_boxes(signers: Sequence[Signer]) -> list[Block]:
    """A name is only printed. The box under it stays empty until that person seals it."""
    headers = [separated((signer.role, signer.name), "\n") for signer in signers] or [*_USUAL_ROLES]
    rows = (headers[start : start + _SEALS_IN_A_ROW] for start in range(0, len(headers), _SEALS_IN_A_ROW))
    return [Table([*map(Column, row)], [TableRow([""] * len(row))], style="form") for row in rows]


def findings(audit: Audit, date: datetime.date | None = None) -> Iterator[Block]:
    program, design, found = audit.program, audit.design, outcomes(audit)
    yield headline(audit.verdict)
    facts: list[tuple[Inline, Inline]] = [
        (Text("Checks", "照査の内訳"), wording.tally(r.verdict for _, r in found))
    ]
    if worst := governing(found):
        case, result = worst
        ratio = "" if result.ratio is None else (Text("ratio ", "比 "), strong(ratio_text(result.ratio)))
        details = separated(
            (wording.citation(result.check.item), case_names([case.id], len(audit.cases)), ratio)
        )
        name = check_link(result, program)
        facts.append(
            (Text("Governing check", "最も厳しい照査"), (name, " (", details, ") ", Badge(result.verdict)))
        )
    if figures := [result for case in audit.cases for result in case.reported.values()]:
        facts.append((Text("Reported figures", "設計書の値"), Link(agreeing(figures), "reported")))
    facts += [
        (Text("Rests on", "留意事項"), _leanings(audit)),
        (confirmations.HEADING, Link(selection_of(audit).coverage.tally(), "confirmations")),
        (Text("Checklist", "照査の種類"), (program.checklist.title, "  ", quiet(program.pinned_name))),
        (
            Text("Document", "適用基準"),
            separated((program.edition.title, quiet(program.edition.publisher)), "\n"),
        ),
        (Text("Edition", "版"), (program.edition.edition, " (", audit.edition_reason, ")")),
        (Text("Design file", "設計ファイル"), file_name(design.name)),
        (
            cells.CASE.header,
            case_names([case.id for case in audit.cases], 0)
            if design.cases or audit.cases[0].id != "1"
            else "",
        ),
        (Text("Design date", "設計日"), str(design.date or "")),
        (Text("Issued", "発行日"), str(date or "")),
    ]
    yield Facts([(term, said) for term, said in facts if said])
    yield from (Paragraph(notice, "warning") for notice in wording.source_notices(program))
    yield from (
        Paragraph(wording.with_quotes(warning.message), "warning")
        for warning in audit.warnings[:_WARNINGS_ON_COVER]
    )
    notes = dict.fromkeys(
        [*program.checklist.notes, *(source.edition.provenance for source in program.sources)]
    )
    yield from (Paragraph(note, "note") for note in notes if note)


def agreeing(figures: Sequence[ReportedResult]) -> Text:
    count = sum(result.agrees for result in figures)
    return Text(f"{count} of {len(figures)} agree", f"{len(figures)} 件中 {count} 件が一致")


def _leanings(audit: Audit) -> Inline:
    steps = [step for _, step in selection_of(audit).underlying]

    def counted(origin: str) -> int:
        return len({step.key.name for step in steps if step.origin == origin and step.reading})

    counts = [
        ("sign-offs", Text("sign-offs", "確認記録"), len(used_sign_offs(audit))),
        ("warnings", Text("warnings", "警告"), len(audit.warnings)),
        ("assumed", Text("values supplied by the designer", "設計者が指定した値"), counted("supplied")),
        ("assumed", Text("defaults", "既定値"), counted("default")),
        (
            "second-hand",
            Text("second-hand values", "二次資料による値"),
            len({s.item.name for s in steps if s.second_hand}),
        ),
        ("errata", Text("errata", "正誤"), len({erratum for step in steps for erratum in step.errata})),
    ]
    return separated(
        Link(name + Text(f": {count}", f" {count} 件"), anchor) for anchor, name, count in counts if count > 0
    )
