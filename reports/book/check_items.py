"""The list of check items (照査項目一覧), in the columns of the ministry's 詳細設計照査要領."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from kuicheck.engine.audit import Audit
from kuicheck.engine.verdicts import severity
from kuicheck.parser.text import Text
from kuicheck.reports import wording
from kuicheck.reports.book import cells
from kuicheck.reports.book.cells import case_names, quiet, separated
from kuicheck.reports.book.cover import agreeing
from kuicheck.reports.book.variants import gravity
from kuicheck.reports.document.model import (
    Badge,
    Column,
    Inline,
    Link,
    Paragraph,
    Section,
    Table,
    TableRow,
    anchor_of,
    anchors_in,
    walk,
)
from kuicheck.reports.typesetting.numbers import ratio_text
from kuicheck.reports.writers.plain import plain

_COLUMNS = (
    Column("No", "center"),
    Column(Text("Item", "項目")),
    Column(Text("What is checked", "主な内容")),
    Column(Text("Where it is shown", "提示資料")),
    Column(Text("Applies", "該当対象"), "center"),
    Column(Text("Check", "照査"), "center"),
    cells.REMARKS,
)
READING = Paragraph(
    Text(
        "An item has the verdict of its worst load case. ○ applies; – does not; ? could not be worked out,"
        " so it may apply. The verdicts are the program's, and do not stand for the checker's own marks.",
        "各項目には最も厳しい荷重ケースの判定を示します。該当対象は ○ が該当、– が対象外、? が計算できず未確定です。"
        "判定はプログラムによるもので、照査技術者の確認に代わるものではありません。",
    ),
    "note",
)
_APPLIES = {"not_applicable": "–", "missing": "?", "invalid": "?", "incomplete": "?"}
_MOST_SPOILT = 20


def item(subject: Inline, content: Inline, where: Inline, verdict: str, remarks: Inline) -> TableRow:
    row = [subject, content, where, _APPLIES.get(verdict, "○"), Badge(verdict), remarks]
    return TableRow(row, settled=verdict in ("ok", "not_applicable"))


def items_table(rows: Sequence[TableRow], number: int, caption: Inline) -> Table:
    numbered = [replace(row, cells=[f"{number}-{own}", *row.cells]) for own, row in enumerate(rows, start=1)]
    return Table(_COLUMNS, numbered, caption, anchor=f"items-{number}")


def check_items(audit: Audit, chapters: Sequence[Section]) -> list[TableRow]:
    """`chapters` are those of its book, to which the items refer."""
    sections = (block for block in walk(chapters) if isinstance(block, Section) and not block.minor)
    # A section comes before those within it, so the innermost one is kept.
    places = {
        anchor: Link(_short(section), anchor) for section in sections for anchor in anchors_in([section])
    }
    return [*_spoilt_cases(audit), *_checks(audit, places), *_figures(audit, places)]


def _short(section: Section) -> Inline:
    number = re.match(r"\d[\d.]*(?=\s)", plain(section.title, "en"))
    return Text("Report ", "計算書\u00a0") + number[0] if number else section.title


def _spoilt_cases(audit: Audit) -> Iterator[TableRow]:
    spoilt = [case for case in audit.cases if case.problems]
    subject = Text("Inputs", "入力")
    for case in spoilt[:_MOST_SPOILT]:
        yield item(
            subject, (cells.CASE.header, " ", case.id), "", "invalid", cells.problem_text(case.problems[0])
        )
    if rest := [case.id for case in spoilt[_MOST_SPOILT:]]:
        yield item(subject, (cells.CASE.header, " ", case_names(rest, 0)), "", "invalid", "")


def _checks(audit: Audit, places: Mapping[str, Inline]) -> Iterator[TableRow]:
    for name in audit.decisions.outcomes:
        found = [(case, case.checks[name]) for case in audit.cases if name in case.checks]
        if not found:
            continue
        case, result = max(found, key=lambda pair: gravity(pair[1]))
        rule, applies = result.check.item, result.verdict != "not_applicable"
        clause = "" if rule.is_ours or rule.clause is None else (rule.clause.id, " ", rule.clause.title)
        ratio = "" if result.ratio is None else Text("ratio ", "比 ") + ratio_text(result.ratio)
        alike = [other.id for other, its in found if gravity(its) == gravity(result)]
        figures = separated((ratio, case_names(alike, len(audit.cases)) if applies else ""))
        remark = "" if case.problems else quiet(wording.remark(result, audit.program))
        yield item(
            cells.prose(clause) or Text("kuicheck's own check", "kuicheck 独自の確認"),
            cells.prose(result.label),
            places.get(anchor_of(result.key)) or places.get("summary", "") if applies else "",
            result.verdict,
            separated((figures, remark), "\n"),
        )


def _figures(audit: Audit, places: Mapping[str, Inline]) -> Iterator[TableRow]:
    if figures := [result for case in audit.cases for result in case.reported.values()]:
        yield item(
            Text("Reported figures", "設計書の値"),
            Text("The designer's figures agree with the recomputed ones", "設計書の値が再計算値と一致するか"),
            places.get("reported", ""),
            max((result.verdict for result in figures), key=severity),
            agreeing(figures),
        )
