"""The chapters of the calculation, numbered, with each section's entries, tables and figures."""

from collections.abc import Iterator, Sequence

from kuicheck.engine.audit import Audit
from kuicheck.engine.tracing.steps import Step
from kuicheck.parser.text import Text, joined
from kuicheck.reports.book.cells import case_names, only, prose, quiet, separated, strong
from kuicheck.reports.book.figures import Figures, cases_to_draw
from kuicheck.reports.book.outlined import checks, values
from kuicheck.reports.book.outlined.analyses import AnalysisWriter, numbered
from kuicheck.reports.book.outlined.arrangement import Heading, arranged
from kuicheck.reports.book.outlined.context import Context, citations
from kuicheck.reports.book.outlined.entries import Entry, Tags, entries_of
from kuicheck.reports.book.outlined.grids import Grids
from kuicheck.reports.book.outlined.selection import Selection
from kuicheck.reports.book.outlined.symbols import Glossary
from kuicheck.reports.book.rule_tables import RuleTables
from kuicheck.reports.document.model import Block, Chart, Inline, Paragraph, Section, Table, anchor_of

_HOW_TO_READ = Text(
    "A clause in [ ] is the document's, and a number after → a section of this book."
    " The numbers of a line are in one set of units, named at the margin where any was converted.",
    "[ ] は基準の条項、→ は本書の節を示す。数値を代入した式は単位をそろえてあり (換算した場合は右端に示す)、そのまま計算できる。",
)
_MANY_CASES = Text(
    "As there are many load cases, each check is worked for the case that governs it.",
    "荷重ケースが多いため、各照査について最も厳しいケースの計算を示す。",
)
_SPOILT = Text("Cases with a bad value are left out.", "入力に誤りがあるケースは含まない。")
_PREFIXES = {
    "check": Text("Check: ", "【照査】"),
    "judge": Text("Judgement: ", "【判断】"),
    "doubt": Text("Doubt: ", "【入力の確認】"),
}


def outlined_chapters(audit: Audit, selection: Selection, first: int) -> list[Section]:
    """`first` is the number of the first."""
    return _Writer(audit, selection).chapters(first)


class _Writer:
    def __init__(self, audit: Audit, selection: Selection) -> None:
        program, entries = audit.program, entries_of(selection)
        self._total = total = max(len(selection.cases), min(len(audit.cases), 2))
        self._figures = Figures(cases_to_draw(selection.cases), total)
        self._notes = [
            _HOW_TO_READ,
            *[_MANY_CASES] * selection.is_partial,
            *[_SPOILT] * (len(selection.cases) < len(audit.cases)),
        ]
        self._is_partial = selection.is_partial
        shown = [
            entry for entry in dict.fromkeys(entries.values()) if entry.instances or self._is_drawn(entry)
        ]
        reported = {figure.step.key.name for case in selection.cases for figure in case.reported.values()}
        printed = {entry for entry in shown if _is_printed(entry, reported)}
        self._chapters = arranged(shown, entries, printed)
        tags, tables = Tags(program, total), RuleTables(program, (step for _, step in selection.underlying))
        self._context = Context(program, entries, printed, tags, tables, Grids(tags))
        self._analyses = AnalysisWriter(self._context)
        self._homes: dict[Entry, str] = {}
        self._glossary = Glossary(program, entries, self._homes)

    def _is_drawn(self, entry: Entry) -> bool:
        return entry.item.keyword == "plot" and any(self._figures.has(item.name) for item in entry.items)

    def chapters(self, first: int) -> list[Section]:
        self._number(self._chapters, "", first)
        analyses = (entry for entry in self._homes if entry.key.kind == "analysis")
        for number, entry in enumerate(analyses, start=1):
            self._context.analyses |= {item.name: number for item in entry.items}
        sections: list[Section] = []
        for chapter in self._chapters:
            self._glossary.start_chapter()
            lead = [] if sections else [Paragraph(joined(self._notes, " ", ""), "note")]
            sections.append(self._section(chapter, lead, None))
        return sections

    def _number(self, headings: Sequence[Heading], prefix: str, first: int) -> None:
        for number, heading in enumerate(headings, start=first):
            if (
                len(heading.sections) == 1
                and not heading.entries
                and (prefix or heading.sections[0].title == heading.title)
            ):
                heading.entries, heading.sections = heading.sections[0].entries, heading.sections[0].sections
            heading.number = f"{prefix}{number}"
            self._homes |= dict.fromkeys(heading.entries, heading.number)
            self._number(heading.sections, f"{heading.number}.", 1)

    def _section(self, heading: Heading, lead: Sequence[Block], within: list[str] | None) -> Section:
        """`within` are the load cases that the heading above has named."""
        entries = [entry for each in heading.walk() for entry in each.entries]
        cases = list(dict.fromkeys(each.case.id for entry in entries for each in entry.instances))
        blocks, has_checks = list(lead), any(entry.key.kind == "check" for entry in entries)
        if has_checks and 0 < len(cases) < len(within or range(self._total)) and not self._is_partial:
            blocks.append(
                Paragraph(
                    (Text("Load cases: ", "荷重ケース："), case_names(within := cases, self._total)), "note"
                )
            )
        self._context.start_section(within or [*map(str, range(self._total * self._is_partial)), *cases])
        blocks += self._entries(heading)
        blocks += [self._section(section, [], within) for section in heading.sections]
        settled = all(block.settled for block in blocks if isinstance(block, Section))
        return Section(
            (f"{heading.number}  ", prose(heading.title)), blocks, f"section-{heading.number}", settled
        )

    def _entries(self, heading: Heading) -> Iterator[Block]:
        context, glossary = self._context, self._glossary
        worked = [entry for entry in heading.entries if entry.instances]
        is_qualified = len({entry.item.variants for entry in worked if entry.item.variants}) > 1
        for entry in worked:
            if entry.key.kind != "value":
                yield from self._read(context.grids.take(heading.title))
            section, after = self._entry(entry, is_qualified)
            if glossary.clashes(entry, [section]):
                yield from glossary.take()
            for defined in (
                self._analyses.takers(entry)
                if entry.key.kind == "analysis"
                else [entry] * (entry.key.kind == "value")
            ):
                glossary.define(defined)
            yield from self._read([section]) if entry.key.kind != "analysis" else [section]
            yield from after
        yield from self._read(context.grids.take(heading.title))
        yield from glossary.take()
        yield from self._clause_notes(worked)
        yield from context.tables.take_pending()
        drawn = [
            block
            for entry in heading.entries
            if not entry.instances
            for item in entry.items
            for block in self._figures.blocks(item.name)
        ]
        drawn = [block for block in drawn if not isinstance(block, Paragraph) or context.is_new(block)]
        yield from sorted(drawn, key=lambda block: (not isinstance(block, Chart), isinstance(block, Table)))

    def _read(self, blocks: list[Block]) -> list[Block]:
        self._glossary.read(blocks)
        return blocks

    def _entry(self, entry: Entry, is_qualified: bool) -> tuple[Section, list[Block]]:
        item, after, settled = entry.item, list[Block](), True
        label = (item if is_qualified else item.lineage()[-1]).modifiers.label or entry.instances[
            0
        ].step.label
        title: Inline = prose(
            entry.instances[0].step.label
            if entry.key.kind == "check" and not item.variants and not entry.instances[0].state
            else label
        )
        steps: list[Step] = [each.step for each in entry.instances]
        if entry.key.kind == "check":
            (blocks, steps), settled = checks.check_blocks(entry, self._context), checks.is_settled(entry)
            if item.keyword == "judge":
                title, blocks = "", [Paragraph(title), *blocks]
            title = strong(_PREFIXES[item.keyword]), title
        elif entry.key.kind == "analysis":
            blocks, after = self._analyses.blocks(entry)
            title = strong(numbered(self._context.analyses[entry.key.name])), " ", title
        else:
            blocks, steps = values.value_blocks(entry, self._context)
        cited = quiet(citations(steps))
        return Section(
            (title, " ", cited), blocks, anchor_of(entry.key), settled, minor=True, aside=True
        ), after

    def _clause_notes(self, entries: Sequence[Entry]) -> Iterator[Block]:
        program, said = self._context.program, list[Inline]()
        for item in (entry.item for entry in entries if not entry.item.is_ours):
            assert item.clause is not None
            own = item.clause.modifiers
            texts = [
                *own.notes,
                *([Text("Source: ", "出典：") + own.source + Text(".", "。")] if own.source else []),
            ]
            if item.pack != program.edition.name:
                title = next(
                    source.edition.title for source in program.sources if source.edition.name == item.pack
                )
                texts.append(only("From ") + title + Text(".", " による。"))
            if fresh := [text for text in texts if self._context.is_new((item.clause.id, text))]:
                said.append((f"[{item.clause.id}] ", prose(joined(fresh, " ", ""))))
        yield from [Paragraph(separated(said, " "), "note")] if said else []


def _is_printed(entry: Entry, reported: set[str]) -> bool:
    if entry.key.kind == "value":
        return values.is_worth_printing(entry) or (
            entry.key.name in reported
            and entry.item.keyword == "value"
            and not any(key.kind == "analysis" for key in entry.uses)
        )
    if entry.item.keyword == "judge":
        # The summary has its question and its answer.
        return bool(entry.item.modifiers.notes or entry.item.modifiers.refer)
    return True
