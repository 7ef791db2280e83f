"""One book for a folder of designs: the table of its foundations, the check items, and each one's own book."""

import datetime
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from kuicheck.engine.audit import Audit
from kuicheck.engine.verdicts import overall
from kuicheck.parser.designs.project import PROJECT_LABELS, Project
from kuicheck.parser.errors import Problem
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.text import Text
from kuicheck.reports import wording
from kuicheck.reports.book import cells, check_items
from kuicheck.reports.book.cells import case_names, quiet, separated
from kuicheck.reports.book.chapters import chapters
from kuicheck.reports.book.cover import REPORT_TITLE, findings, headline, particulars, seal_boxes, title_of
from kuicheck.reports.document.anchoring import prefixed
from kuicheck.reports.document.model import (
    Badge,
    Block,
    Column,
    Document,
    Facts,
    Inline,
    Link,
    Paragraph,
    Ratio,
    Section,
    Table,
    TableRow,
    anchor_of,
)
from kuicheck.reports.groups import all_cases

MOST_BOUND = 50
"""Of more designs, the book has only the two lists."""
_SHARED = ("name", "client", "contractor")
_COLUMNS = (
    Column("No", "center"),
    Column(Text("Foundation", "基礎")),
    Column(Text("Checklist", "照査の種類")),
    cells.VERDICT,
    Column(Text("Governing check", "最も厳しい照査")),
    Column(Text("Ratio", "比"), "right"),
    Column(Text("Failing or open", "NG・未完了")),
)
_UNREAD = Text(
    "The design could not be read, so nothing was checked.", "設計を読み込めないため、照査していません。"
)


@dataclass(frozen=True)
class Foundation:
    """What the book takes from one design. Unlike an audit, it can pass from one process to another."""

    title: str
    verdict: str
    items: Sequence[TableRow]
    blocks: Sequence[Block]
    checklist: Inline = ""
    governing: Inline = ""
    ratio: Inline = ""
    unsettled: Inline = ""
    project: Project = field(default_factory=Project)
    notices: Sequence[Text] = ()
    is_read: bool = True


def foundation_of(audit: Audit, bound: bool, full_trace: bool = False) -> Foundation:
    """Its calculation is left out unless it is `bound`."""
    program, whole = audit.program, all_cases(audit)
    sections = chapters(audit, full_trace)[0] if bound else []
    blocks: list[Block] = [*findings(audit), *sections]
    warned = Text("warnings ", "警告 ") + str(len(audit.warnings)) if audit.warnings else ""
    foundation = Foundation(
        title_of(audit.design),
        audit.verdict,
        check_items.check_items(audit, sections),
        blocks if bound else [],
        (program.checklist.title, quiet("\n", program.pinned_name)),
        unsettled=separated((wording.tally(whole.unsettled), warned), "\n"),
        project=audit.design.project,
        notices=wording.source_notices(program),
    )
    if (worst := whole.governing) is None:
        return foundation
    case, result = worst
    where = separated((wording.citation(result.check.item), case_names([case.id], len(audit.cases))))
    return replace(
        foundation,
        governing=(Link(cells.prose(result.label), anchor_of(result.key)), quiet("\n", where)),
        ratio="" if result.ratio is None else Ratio(result.ratio),
    )


def unread_foundation(file: str, errors: Sequence[Problem]) -> Foundation:
    reasons = [cells.problem_text(problem) for problem in errors]
    first = reasons[0] if reasons else ""
    return Foundation(
        file,
        "incomplete",
        [check_items.item(Text("Design file", "設計ファイル"), _UNREAD, "", "incomplete", first)],
        [Paragraph(_UNREAD, "warning"), *map(Paragraph, reasons)],
        governing=(_UNREAD, quiet("\n", first)),
        is_read=False,
    )


def project_book(folder: str, designs: dict[str, Foundation], date: datetime.date | None = None) -> Document:
    """`designs` go by their files' paths within the folder."""
    files = sorted(designs, key=_by_number)
    found = [_set_apart(designs[file], number) for number, file in enumerate(files, start=1)]
    signers = {each.project.signers for each in found} - {()}
    rows, lists, parts = [], [], []
    for number, (file, each) in enumerate(zip(files, found, strict=True), start=1):
        heading, anchor = f"No.{number}  {each.title}", f"foundation-{number}"
        rows.append(_row(number, file, each, anchor if each.blocks else f"items-{number}"))
        lists.append(check_items.items_table(each.items, number, heading))
        own = each.project.signers if len(signers) > 1 else ()
        blocks: list[Block] = [
            *particulars(each.project.particulars),
            *(seal_boxes(own) if own else ()),
            *each.blocks,
        ]
        if each.blocks:
            parts.append(Section(heading, blocks, anchor, new_page=True))
    notices = dict.fromkeys(notice for each in found for notice in each.notices)
    overview: list[Block] = [
        Table(_COLUMNS, rows).trimmed(),
        *(Paragraph(notice, "warning") for notice in notices),
    ]
    sections = [
        Section(Text("Foundations", "基礎一覧"), overview, "foundations"),
        Section(Text("List of check items", "照査項目一覧"), [check_items.READING, *lists], "check-items"),
        *parts,
    ]
    names = _given(found, "name")
    cover = [*_cover(found, date), *seal_boxes(signers.pop() if len(signers) == 1 else ())]
    return Document(REPORT_TITLE, sections, Text(names[0] if len(names) == 1 else folder), cover, date)


def _by_number(file: str) -> list[str | int]:
    """P2 comes before P10."""
    parts = re.split(r"([0-9]+)", normalise(file).casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def _set_apart(foundation: Foundation, number: int) -> Foundation:
    items, blocks, governing = prefixed(
        (foundation.items, foundation.blocks, foundation.governing), f"no{number}-"
    )
    return replace(foundation, items=items, blocks=blocks, governing=governing)


def _row(number: int, file: str, each: Foundation, anchor: str) -> TableRow:
    structure = each.project.particulars.get("structure", "")
    names = [name for name in dict.fromkeys((structure, each.title)) if name]
    name = Link(separated(names, "\n"), anchor), quiet("\n", file) if file not in names else ""
    row = [str(number), name, each.checklist, Badge(each.verdict), each.governing, each.ratio, each.unsettled]
    return TableRow(row, settled=each.verdict == "ok", runs_on=not each.is_read)


def _given(found: Sequence[Foundation], key: str) -> list[str]:
    """What the designs say, less what differs only in width or spacing."""
    said: dict[str, str] = {}
    for text in filter(None, (each.project.particulars.get(key) for each in found)):
        said.setdefault("".join(normalise(text).split()), text)
    return list(said.values())


def _cover(found: Sequence[Foundation], date: datetime.date | None) -> Iterator[Block]:
    given = {key: _given(found, key) for key in PROJECT_LABELS}
    yield from particulars(
        {
            key: "\n".join(said)
            for key, said in given.items()
            if key in _SHARED or len(said) == 1 == len(found)
        }
    )
    yield headline(overall(each.verdict for each in found))
    verdicts = [each.verdict for each in found]
    tally = separated(
        (Badge(word), f" {verdicts.count(word)}") for word in ("ng", "incomplete", "ok") if word in verdicts
    )
    count = Link(Text(str(len(found)), f"{len(found)} 件"), "foundations"), " (", tally, ")"
    yield Facts(
        [(Text("Foundations", "基礎"), count), *([(Text("Issued", "発行日"), str(date))] if date else [])]
    )
    if unread := sum(not each.is_read for each in found):
        words = Text(
            f"Designs that could not be read, and are not checked: {unread}.",
            f"読み込めず、照査していない設計が {unread} 件あります。",
        )
        yield Paragraph(words, "warning")
    for label in (PROJECT_LABELS[key] for key in _SHARED if len(given[key]) > 1):
        yield Paragraph(
            Text(f"The designs differ in: {label.en}.", f"設計によって{label.ja}が異なります。"), "warning"
        )
    if any(each.notices for each in found):
        words = Text(
            "There are reservations about the rules: see under the table of foundations.",
            "使用した規則には留意事項があります (基礎一覧の下に示します)。",
        )
        yield Paragraph(Link(words, "foundations"), "warning")
    if not all(each.blocks for each in found):
        words = Text(
            f"A book of more than {MOST_BOUND} designs has no calculations. For those, check a smaller folder or one file.",
            f"設計が {MOST_BOUND} 件を超えるため、各基礎の計算は収録していません。フォルダを分けるか、ファイルごとに出力してください。",
        )
        yield Paragraph(words, "warning")
