"""What `kuicheck impact` finds, as JSON and as a document."""

from pathlib import PurePath

from kuicheck.engine.results import CheckResult
from kuicheck.engine.revisions.changes import Change
from kuicheck.engine.revisions.impact import DesignImpact, Impact
from kuicheck.engine.revisions.moves import Move, Result, ratio_of
from kuicheck.parser.text import NO_TEXT, Text, joined
from kuicheck.reports.document import model
from kuicheck.reports.document.model import (
    Badge,
    Column,
    Inline,
    Link,
    Paragraph,
    Ratio,
    Section,
    Styled,
    TableRow,
)
from kuicheck.reports.records.audit_json import citation_json
from kuicheck.reports.revisions.diff_report import change_section
from kuicheck.reports.revisions.revision_wording import (
    NEW,
    NONE,
    OLD,
    Json,
    change_json,
    edition_json,
    editions_cover,
    short_label,
)
from kuicheck.reports.wording import citation, remark, reported_remark

IMPACT_FORMAT = 1
_DESIGN, _CASE, _CHECK = Text("Design", "設計"), Text("Case", "ケース"), Text("Check", "照査")
_FLIPS, _MOVES = Text("Verdicts that flip", "判定の変化"), Text("Other results that move", "その他の変化")
NOT_COMPARED = Text("not compared", "比較不能")


def impact_json(impact: Impact) -> Json:
    return {
        "format": IMPACT_FORMAT,
        "old": edition_json(impact.old),
        "new": edition_json(impact.new),
        "flips": impact.flips,
        "designs": [
            {
                "name": design.name,
                "title": design.title,
                "checklist": design.checklist,
                "cases": design.cases,
                "old": design.verdicts and design.verdicts[0],
                "new": design.verdicts and design.verdicts[1],
                "moves": [_move_json(move) for move in design.moves],
                "problems": [problem.as_json() for problem in design.problems],
                "remarks": [text.as_json() for text in design.remarks],
            }
            for design in impact.designs
        ],
    }


def _move_json(move: Move) -> Json:
    def side(result: Result | None) -> Json | None:
        if result is None:
            return None
        return {
            "verdict": result.verdict,
            "ratio": ratio_of(result),
            "remark": _remark(result).as_json(),
        }

    return (
        {"case": move.case, "reported" if move.is_figure else "check": move.name, "flips": move.flips}
        | citation_json(move.item)
        | {
            "old": side(move.old),
            "new": side(move.new),
            "causes": [change_json(cause) for cause in move.causes],
        }
    )


def _remark(result: Result) -> Text:
    return remark(result) if isinstance(result, CheckResult) else reported_remark(result)


def move_remarks(move: Move) -> Text:
    old, new = (_remark(result) if result else NO_TEXT for result in (move.old, move.new))
    said = [side + ": " + text for side, text in ((OLD, old), (NEW, new)) if text and old != new]
    return joined([*said, _rows_remark(move)], ja="; ")


def _rows_remark(move: Move) -> Text:
    if not (isinstance(move.old, CheckResult) and isinstance(move.new, CheckResult)):
        return NO_TEXT
    pairs = enumerate(zip(move.old.rows, move.new.rows, strict=False), start=1)
    rows = ", ".join(str(number) for number, (old, new) in pairs if old.verdict != new.verdict)
    return Text(f"the verdict differs in rows {rows}", f"{rows} 行目の判定が変化") if rows else NO_TEXT


def move_label(move: Move) -> Text:
    label = short_label(move.item)
    return Text("Reported: ", "設計者の値: ") + label if move.is_figure else label


def impact_summary(impact: Impact) -> Text:
    designs = impact.designs
    count, changed = len(designs), sum(bool(d.verdicts and d.verdicts[0] != d.verdicts[1]) for d in designs)
    others, unsure = sum(len(d.moves) for d in designs) - impact.flips, sum(bool(d.problems) for d in designs)
    return joined(
        [
            Text(
                f"Designs whose verdict changes: {changed} of {count}",
                f"総合判定が変わる設計 {count} 件中 {changed} 件",
            ),
            Text(f"verdicts that flip: {impact.flips}", f"判定の変化 {impact.flips} 件"),
            Text(f"other results that move: {others}", f"その他の変化 {others} 件"),
            Text(f"designs not compared in full: {unsure}", f"比較しきれない設計 {unsure} 件")
            if unsure
            else NO_TEXT,
        ]
    )


def impact_document(impact: Impact) -> model.Document:
    moves = [(design, move) for design in impact.designs for move in design.moves]
    causes = {cause.identity: cause for _, move in moves for cause in move.causes}
    anchors = {identity: f"change-{number}" for number, identity in enumerate(causes)}
    sections = [Section(Text("Designs", "設計"), [_designs_table(impact.designs)], "designs")]
    for title, anchor, flips in ((_FLIPS, "flips", True), (_MOVES, "moves", False)):
        if chosen := [(design, move) for design, move in moves if move.flips == flips]:
            sections.append(Section(title, [_moves_table(chosen, anchors, title)], anchor))
    if causes:
        explained = [_cause_section(cause, anchors[identity]) for identity, cause in causes.items()]
        sections.append(Section(Text("The changes behind them", "原因となった改定"), explained, "causes"))
    return model.Document(
        Text("Impact of a revision", "改定の影響"),
        sections,
        Text(f"{impact.old.edition.id} → {impact.new.edition.id}"),
        [*editions_cover(impact.old, impact.new), Paragraph(impact_summary(impact), "headline")],
    )


def _cause_section(cause: Change, anchor: str) -> Section:
    section = change_section(cause)
    return Section((f"{cause.clause} ", section.title), section.blocks, anchor, minor=True)


def _designs_table(designs: list[DesignImpact]) -> model.Table:
    def row(design: DesignImpact) -> TableRow:
        verdicts: list[Inline] = [*map(Badge, design.verdicts)] if design.verdicts else [NOT_COMPARED] * 2
        flips = sum(move.flips for move in design.moves)
        counts = [
            model.Quantity(n, str(n)) if design.verdicts else "" for n in (flips, len(design.moves) - flips)
        ]
        notes = joined([*(problem.one_line() for problem in design.problems), *design.remarks], "\n", "\n")
        return TableRow([design.name, design.title, *verdicts, *counts, notes], marked=bool(flips))

    columns = [Column(_DESIGN), Column(Text("Title", "件名")), Column(OLD, "center"), Column(NEW, "center")]
    columns += [Column(_FLIPS, "right"), Column(_MOVES, "right"), Column(Text("Remarks", "備考"))]
    return model.Table(columns, list(map(row, designs)), sheet=Text("Designs", "設計")).trimmed()


def _moves_table(
    moves: list[tuple[DesignImpact, Move]], anchors: dict[tuple[object, ...], str], sheet: Text
) -> model.Table:
    def side(result: Result | None) -> list[Inline]:
        ratio = ratio_of(result)
        return [Badge(result.verdict) if result else NONE, "" if ratio is None else Ratio(ratio)]

    def row(design: DesignImpact, move: Move) -> TableRow:
        links: list[Inline] = [
            part
            for c in move.causes
            for part in ("\n", Link((c.clause, " ", short_label(c.item)), anchors[c.identity]))
        ]
        links += ["\n", Styled(remarks, "quiet")] if (remarks := move_remarks(move)) else []
        check = move_label(move), "\n", Styled(f"{citation(move.item)}  {move.name}", "quiet")
        name = PurePath(design.name).name if unique else design.name
        return TableRow([name, move.case, check, *side(move.old), *side(move.new), tuple(links[1:])])

    files = {design.name for design, _ in moves}
    unique = len({PurePath(name).name for name in files}) == len(files)
    columns = [Column(_DESIGN), Column(_CASE), Column(_CHECK)]
    for edition in (OLD, NEW):
        columns += [Column(edition, "center"), Column(Text("Ratio ", "比 ") + "(" + edition + ")", "right")]
    columns.append(Column(Text("Cause", "原因")))
    return model.Table(columns, [row(*pair) for pair in moves], sheet=sheet).trimmed()
