"""The chapters of a book, in the customary order."""

from collections.abc import Iterator

from kuicheck.engine.audit import Audit
from kuicheck.engine.version import VERSION
from kuicheck.parser.text import Text, joined
from kuicheck.reports.book.calculation import calculation
from kuicheck.reports.book.cells import file_name
from kuicheck.reports.book.conditions import conditions
from kuicheck.reports.book.drawings import drawings
from kuicheck.reports.book.outlined.chapters import outlined_chapters
from kuicheck.reports.book.outlined.conditions import design_conditions
from kuicheck.reports.book.outlined.selection import selection_of
from kuicheck.reports.book.reservations import reservations
from kuicheck.reports.book.summary import reported_figures, summary
from kuicheck.reports.document.model import (
    Block,
    Column,
    Inline,
    Paragraph,
    Section,
    Styled,
    Table,
    TableRow,
)
from kuicheck.reports.document.numbering import numbered
from kuicheck.reports.records.design_record import named_files

_Part = tuple[str, Text, list[Block]]
_REPORTED = Text("The designer's figures, recomputed", "設計書の値との照合")


def chapters(audit: Audit, full_trace: bool, with_data: bool = False) -> tuple[list[Section], list[Table]]:
    """With the tables that are too long for a page. A workbook, `with_data`, lists every check and input as it is."""
    is_listed = full_trace or with_data
    checks, data = summary(audit, brief=not is_listed)
    opening: list[_Part] = [("summary", Text("Summary of checks", "照査結果の総括"), checks)]
    if is_listed or any(case.reported for case in audit.cases):
        opening.append(("reported", _REPORTED, reported_figures(audit)))
    given = conditions(audit) if is_listed else design_conditions(audit, selection_of(audit))
    opening.append(("conditions", Text("Design conditions", "設計条件"), [*drawings(audit), *given]))
    if full_trace:
        opening.append(("calculation", Text("Calculation by clause", "条項ごとの計算"), calculation(audit)))
    sections = _numbered(opening, 1)
    sections += [] if full_trace else outlined_chapters(audit, selection_of(audit), len(sections) + 1)
    closing: list[_Part] = [
        (
            "reservations",
            Text("Open items and reservations", "未照査の項目と留意事項"),
            reservations(audit, brief=not is_listed),
        ),
        ("provenance", Text("Provenance", "作成情報"), [*_provenance(audit, is_listed)]),
    ]
    return numbered([*sections, *_numbered(closing, len(sections) + 1)]), data


def _numbered(parts: list[_Part], first: int) -> list[Section]:
    return [
        Section((f"{number}  ", title), blocks, anchor, settled=anchor in ("conditions", "provenance"))
        for number, (anchor, title, blocks) in enumerate(parts, start=first)
    ]


def _provenance(audit: Audit, with_tables: bool) -> Iterator[Block]:
    """The hash of a pack covers its tables."""
    program = audit.program
    shipped = {True: Text("shipped", "同梱"), False: Text("not the shipped rules", "同梱の規則ではない")}
    files: list[tuple[Inline, Inline, str]] = [
        (
            Text("Pack", "パック"),
            joined((Text(s.edition.id), Text("(") + shipped[s.edition.shipped] + ")"), " ", " "),
            s.hash,
        )
        for s in program.sources
    ]
    tables = sorted(program.tables.items()) if with_tables else []
    files += [
        (Text("Table", "表"), f"{table.pack}@{table.edition} {file_name(table.file)}", table.hash)
        for _, table in tables
    ]
    files.append((Text("Design", "設計ファイル"), file_name(audit.design.name), audit.design.hash))
    files += [
        (Text("Input file", "入力ファイル"), file_name(name), digest)
        for name, digest in named_files(audit).items()
    ]
    yield Paragraph(
        Text(
            f"Made by kuicheck {VERSION}. The command kuicheck verify runs the JSON form of this report again.",
            f"kuicheck {VERSION} で作成しました。JSON 形式の報告書は kuicheck verify で再計算して確認できます。",
        )
    )
    columns = [Column(Text("Kind", "種別")), Column(Text("Name and edition", "名前と版")), Column("SHA-256")]
    yield Table(
        columns,
        [TableRow([kind, name, Styled(digest, "code")]) for kind, name, digest in files],
        Text("Rules and input files", "使用した規則と入力ファイル"),
    )
