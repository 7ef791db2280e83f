"""The book as a whole: its cover and its chapters."""

import datetime
from collections.abc import Iterator

from kuicheck.engine.audit import Audit
from kuicheck.parser.text import Text
from kuicheck.reports import wording
from kuicheck.reports.book import cells
from kuicheck.reports.book.cells import case_names, file_name, quiet, separated, strong
from kuicheck.reports.book.chapters import chapters
from kuicheck.reports.book.conditions import all_values
from kuicheck.reports.book.reservations import used_sign_offs
from kuicheck.reports.book.summary import check_link, outcomes
from kuicheck.reports.document.model import (
    Badge,
    Block,
    Column,
    Document,
    Facts,
    Inline,
    Link,
    Paragraph,
    Table,
    TableRow,
)
from kuicheck.reports.groups import governing
from kuicheck.reports.typesetting.numbers import ratio_text

_MEANINGS = {
    "ok": Text("Every check that applies is met.", "適用されるすべての照査を満足します。"),
    "ng": Text("The design fails at least one check.", "満足しない照査があります。"),
    "incomplete": Text(
        "Some items are open, so the design has not passed.", "未完了の項目があり、合格とはいえません。"
    ),
}
_WARNINGS_ON_COVER = 3
_SIGNERS = Text("Designed", "設計"), Text("Checked", "照査"), Text("Approved", "承認")


def calculation_book(
    audit: Audit, date: datetime.date | None = None, with_data: bool = False, full_trace: bool = False
) -> Document:
    """`with_data` adds the long tables that only a workbook shows. `full_trace` works every step, by clause."""
    sections, data = chapters(audit, full_trace)
    return Document(
        Text("Compliance report", "照査報告書"),
        sections,
        Text(audit.design.title or file_name(audit.design.name)),
        [*_cover(audit, date)],
        date,
        [*data, all_values(audit)] if with_data else [],
    )


def _cover(audit: Audit, date: datetime.date | None) -> Iterator[Block]:
    program, design, found = audit.program, audit.design, outcomes(audit)
    verdict = strong(Text("Verdict ", "総合判定 "), Badge(audit.verdict))
    yield Paragraph((verdict, "  ", _MEANINGS[audit.verdict]), "headline")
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
        agreeing = sum(result.agrees for result in figures)
        count = Text(f"{agreeing} of {len(figures)} agree", f"{len(figures)} 件中 {agreeing} 件が一致")
        facts.append((Text("Reported figures", "設計書の値"), Link(count, "reported")))
    facts += [
        (Text("Rests on", "留意事項"), _leanings(audit)),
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
    yield Table([Column(signer) for signer in _SIGNERS], [TableRow([""] * len(_SIGNERS))], style="form")


def _leanings(audit: Audit) -> Inline:
    steps = [step for case in audit.cases if not case.problems for step in case.steps]

    def counted(origin: str) -> int:
        return len({step.key.name for step in steps if step.origin == origin and step.reading})

    counts = [
        ("sign-offs", Text("sign-offs", "確認記録"), len(used_sign_offs(audit))),
        ("warnings", Text("warnings", "警告"), len(audit.warnings)),
        ("assumed", Text("values supplied by the designer", "設計者が指定した値"), counted("supplied")),
        ("assumed", Text("defaults", "既定値"), counted("default")),
        (
            "second-hand",
            Text("second-hand values", "原典未確認の値"),
            len({s.item.name for s in steps if s.second_hand}),
        ),
        ("errata", Text("errata", "正誤"), len({erratum for step in steps for erratum in step.errata})),
    ]
    return separated(
        Link(name + Text(f": {count}", f" {count} 件"), anchor) for anchor, name, count in counts if count > 0
    )
