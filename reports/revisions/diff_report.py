"""What `kuicheck diff` finds, as JSON and as a document."""

import itertools
from collections.abc import Iterator

from kuicheck.engine.revisions.changes import Change
from kuicheck.engine.revisions.diff import ChecklistChange, Diff, Listed
from kuicheck.parser.text import NO_TEXT, Text, joined
from kuicheck.reports.document import model
from kuicheck.reports.document.model import Block, Column, Inline, Paragraph, Section, Styled, TableRow
from kuicheck.reports.revisions.revision_wording import (
    NEW,
    NONE,
    OLD,
    Json,
    change_json,
    edition_json,
    editions_cover,
    short_label,
    subject,
)
from kuicheck.reports.revisions.typesetting import formula_block
from kuicheck.reports.wording import citation

DIFF_FORMAT = 1
CHECKLISTS = Text("Checklists", "チェックリスト")
DOWNSTREAM = Text("Checks downstream", "影響する照査")
EDITORIAL = Text("Changes that alter no result", "結果に影響しない変更")
_CLAUSE, _WHAT, _SUBJECT = Text("Clause", "条項"), Text("Change", "変更点"), Text("Of", "対象")


def diff_json(diff: Diff) -> Json:
    return {
        "format": DIFF_FORMAT,
        "old": edition_json(diff.old),
        "new": edition_json(diff.new),
        "differs": diff.differs,
        "changes": [change_json(listed.change) | {"checks": listed.checks} for listed in diff.changes],
        "checklists": [
            {
                "name": each.name,
                "aspect": "added" if each.added else "removed",
                "checks": list(each.program.checks),
            }
            for each in diff.checklists
        ],
        "editorial": [change_json(change) for change in diff.editorial],
    }


def change_label(change: Change) -> Text:
    refs = " ".join(change.item.modifiers.refs)
    return joined([short_label(change.item), Text(refs)], " ", " ")


def by_clause(diff: Diff) -> Iterator[tuple[Text, list[Listed]]]:
    for number, group in itertools.groupby(diff.changes, lambda listed: listed.change.clause):
        changes = list(group)
        clause = changes[0].change.item.clause
        yield Text(f"{number}  ") + (clause.title if clause else NO_TEXT), changes


def downstream_text(listed: Listed) -> Text:
    return joined(
        (Text(f"{', '.join(checks)} ({name})") for name, checks in listed.checks.items() if checks), ja="; "
    )


def checklist_text(each: ChecklistChange) -> Text:
    count = len(each.program.checks)
    what = Text("added", "追加") if each.added else Text("removed", "削除")
    line = Text(f"{each.name}  ") + each.program.checklist.title + ": " + what
    return joined([line + Text(f", {count} checks.", f"、照査 {count} 件。"), each.reason], " ", "")


def diff_summary(diff: Diff) -> Text:
    if not diff.differs:
        return Text("Nothing changed in meaning.", "意味の変わる変更はありません。")
    count, clauses = len(diff.changes), len({listed.change.clause for listed in diff.changes})
    lists = len(diff.checklists)
    return joined(
        [
            Text(f"Changes in meaning: {count}", f"意味の変わる変更 {count} 件"),
            Text(f"clauses: {clauses}", f"条項 {clauses} 件"),
            Text(f"checklists added or removed: {lists}", f"チェックリストの追加・削除 {lists} 件")
            if lists
            else NO_TEXT,
        ]
    )


def diff_document(diff: Diff) -> model.Document:
    sections = [
        Section(
            heading,
            [change_section(each.change, downstream_text(each)) for each in changes],
            f"clause-{number}",
        )
        for number, (heading, changes) in enumerate(by_clause(diff))
    ]
    if diff.checklists:
        sections.append(
            Section(CHECKLISTS, [Paragraph(checklist_text(c)) for c in diff.checklists], "checklists")
        )
    if diff.editorial:
        sections.append(Section(EDITORIAL, [_table(list(map(Listed, diff.editorial)))], "editorial"))
    return model.Document(
        Text("Changes between editions", "新旧対照"),
        sections,
        Text(f"{diff.old.edition.id} → {diff.new.edition.id}"),
        [*editions_cover(diff.old, diff.new), Paragraph(diff_summary(diff), "headline")],
        data=[_table(diff.changes, Text("Changes", "変更一覧"))] if diff.changes else [],
    )


def change_section(change: Change, downstream: Text = NO_TEXT, anchor: str = "") -> Section:
    blocks: list[Block] = []
    sides = zip((OLD, NEW), (change.old, change.new), change.formulas, strict=True)
    for name, text, formula in sides:
        if text or change.aspect not in ("added", "removed"):
            # Neither struck out nor underlined, since an underlined > reads as ≥.
            blocks.append(Paragraph((Styled(name + ": ", "strong"), Styled(text or NONE, "code"))))
        if formula and len(formula.written) > 12:
            blocks.append(formula_block(formula))
    blocks += [Paragraph(change.reason, "note")] if change.reason else []
    blocks += [Paragraph((DOWNSTREAM, ": ", downstream), "note")] if downstream else []
    title = change_label(change), " ", Styled(subject(change), "quiet"), " — ", change.what
    return Section(title, blocks, anchor, minor=True)


def _table(changes: list[Listed], sheet: Text = NO_TEXT) -> model.Table:
    def cells(listed: Listed) -> list[Inline]:
        change = listed.change
        return [
            citation(change.item),
            subject(change),
            change.what,
            change.old,
            change.new,
            downstream_text(listed),
        ]

    columns = [Column(header) for header in (_CLAUSE, _SUBJECT, _WHAT, OLD, NEW, DOWNSTREAM)]
    return model.Table(columns, [TableRow(cells(listed)) for listed in changes], sheet=sheet).trimmed()
