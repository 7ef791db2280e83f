"""A whole pack as a document, in the order of its source, for proofreading beside the printed one."""

import contextlib
import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from kuicheck.engine.compiling.compiler import checked_library
from kuicheck.engine.compiling.opened_pack import OpenedPack
from kuicheck.engine.program.compiled import Program, Rule, Variable
from kuicheck.engine.revisions.changes import KEYWORDS
from kuicheck.engine.revisions.written import errata_cited
from kuicheck.engine.tracing.steps import Key
from kuicheck.parser.errors import KuicheckError, Place
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.language.statements import Clause, Erratum, Example, Item
from kuicheck.parser.packs.confirmations import Subject
from kuicheck.parser.packs.register import KINDS, STATUSES, read_register
from kuicheck.parser.packs.tables import read_table
from kuicheck.parser.text import Text, joined
from kuicheck.reports.document.model import (
    Block,
    Column,
    Document,
    Facts,
    Inline,
    Link,
    Paragraph,
    Section,
    Styled,
    Table,
    TableRow,
    anchor_of,
)
from kuicheck.reports.records.confirmations import HEADING
from kuicheck.reports.revisions import rule_entries as entries
from kuicheck.reports.revisions.proof_sheet import Line, own_items, proof_sheet, sheet_coverage
from kuicheck.reports.revisions.revision_wording import edition_text, notices
from kuicheck.reports.wording import AS_COPIED, erratum_status

_TITLE = Text("Title", "表題")
_HOW_TO_RECORD = Text(
    "Once you have compared a clause or table with the printed document, record it on the page of kuicheck serve, or with kuicheck confirm.",
    "条項や表を原本と照合したら、kuicheck serve のページか kuicheck confirm で記録してください。",
)


def rule_book(pack: OpenedPack) -> Document:
    return _Book(pack).document()


def excerpt(pack: OpenedPack, line: Line) -> list[Block]:
    """One clause or table, and the errata that it cites."""
    return _Book(pack).excerpt(line)


class _Book:
    def __init__(self, opened: OpenedPack) -> None:
        self._opened, self._pack, self._register = opened, opened.pack, read_register(opened.pack)
        self._programs: dict[Place, Program] = {}
        self._rules: dict[Place, Rule] = {}
        programs = list(opened.programs.values())
        # A lent file may rest on names that only its borrower has. It is then shown as it is written.
        with contextlib.suppress(KuicheckError):
            programs.append(checked_library(opened.catalog, opened.folder))
        for program in reversed(programs):
            self._programs |= {item.place: program for item in (*program.items, *program.examples)}
            self._rules |= {rule.item.place: rule for rule in program.rules()}
        self._items, self._sheet = own_items(opened), proof_sheet(opened)
        self._choices = entries.choice_labels(self._items)
        self._homes = Counter(_key(item) for item in self._items)
        self._clauses = defaultdict[str, list[Item]](list)
        for item in self._items:
            assert item.clause is not None
            self._clauses[item.clause.id].append(item)

    def document(self) -> Document:
        order = {number: position for position, number in enumerate(self._register)}
        numbers = sorted(self._clauses, key=lambda number: order.get(normalise(number), len(order)))
        parts: list[tuple[Text, Sequence[Block], str]] = [
            (Text("Checklists", "チェックリスト"), [self._checklists()], "checklists"),
            (Text("Clauses", "条項"), [self._clause(number) for number in numbers], "clauses"),
            (Text("Withdrawn", "廃止"), self._withdrawals(), "withdrawn"),
            (
                Text("Errata", "正誤"),
                [self._erratum(erratum) for erratum in self._pack.errata.values()],
                "errata",
            ),
            (Text("Register", "収録一覧"), self._register_table(), "register"),
        ]
        sections = [Section(title, blocks, anchor) for title, blocks, anchor in parts if blocks]
        return Document(Text("Rule book", "規則集"), sections, self._pack.edition.title, self._cover())

    def excerpt(self, line: Line) -> list[Block]:
        items = self._clauses[line.clause]
        if line.subject.kind == "table":
            items = [item for item in items if (item.keyword, item.name) == ("table", line.subject.name)]
            blocks: list[Block] = [*map(self._entry, items)]
        else:
            blocks = [*self._clause(line.clause).blocks]
        cited = dict.fromkeys(
            name for item in items for name in errata_cited(item, self._programs.get(item.place))
        )
        return [
            *blocks,
            *(self._erratum(self._pack.errata[name]) for name in cited if name in self._pack.errata),
        ]

    def _records(self, kind: str, name: str) -> list[Block]:
        line = self._sheet.get(Subject(self._pack.edition.id, kind, name))
        style = "warning" if line and line.standing.lapsed else "note"
        return [Paragraph(remark, style) for remark in line.remarks] if line else []

    def _cover(self) -> list[Block]:
        edition = self._pack.edition
        facts = [
            (Text("Edition", "版"), edition_text(self._opened)),
            (Text("Amends", "元の版"), Text(edition.extends)),
            (Text("Publisher", "発行"), edition.publisher),
            (Text("How it was made", "作成方法"), edition.provenance),
            (HEADING, sheet_coverage(self._sheet).tally()),
            (Text("SHA-256"), Text(self._opened.folder.hash)),
        ]
        warnings = [
            *notices(self._opened),
            *(each.one_line() for each in self._opened.catalog.ledger.warnings()),
        ]
        return [
            Facts([(name, text) for name, text in facts if text]),
            *(Paragraph(warning, "warning") for warning in warnings),
            Paragraph(_HOW_TO_RECORD, "note"),
        ]

    def _is_own(self, item: Item) -> bool:
        return f"{item.pack}@{item.edition}" == self._pack.edition.id

    def _checklists(self) -> Block:
        def row(program: Program) -> TableRow:
            numbers = dict.fromkeys(
                check.item.clause.id for check in program.checks.values() if check.item.clause
            )
            links = tuple(part for number in numbers for part in (", ", Link(number, _anchor(number))))[1:]
            title = entries.lines(
                [program.checklist.title, *(Styled(n, "quiet") for n in program.checklist.notes)]
            )
            return TableRow([Styled(program.name, "code"), title, links])

        headers = Text("Name", "名前"), _TITLE, Text("Clauses checked", "照査する条項")
        return Table([Column(header) for header in headers], list(map(row, self._opened.programs.values())))

    def _clause(self, number: str) -> Section:
        groups = defaultdict[Place, list[Item]](list)
        headings: dict[Place, Clause] = {}
        for item in self._clauses[number]:
            assert item.clause is not None
            groups[item.clause.place].append(item)
            headings[item.clause.place] = item.clause
        entry = self._register.get(normalise(number))
        title = entry.title if entry else next(iter(headings.values())).title
        parts = [(headings[place], list(self._block(items))) for place, items in groups.items()]
        blocks: list[Block] = (
            parts[0][1] if len(parts) == 1 else [Section(_heading(clause), inner) for clause, inner in parts]
        )
        return Section((f"{number} ", title), [*self._records("clause", number), *blocks], _anchor(number))

    def _block(self, items: list[Item]) -> Iterator[Block]:
        """The statements under one `clause` line, with the conditions that hold for them all."""
        clause = items[0].clause
        assert clause is not None
        rules = [
            (self._rules[item.place], self._programs[item.place])
            for item in items
            if item.place in self._rules
        ]
        scopes = (list(entries.guards(rule, program, clause.modifiers)) for rule, program in rules)
        facts = [
            *max(scopes, key=len, default=[]),
            *entries.remarks(clause.modifiers, self._programs.get(items[0].place)),
        ]
        yield Facts(
            [*facts, (Text("File", "ファイル"), Styled(f"{clause.place.file}:{clause.place.line}", "quiet"))]
        )
        statements = [item for item in items if not isinstance(item, Example)]
        for are_inputs, run in itertools.groupby(
            statements, lambda i: i.keyword == "input" and i.place in self._rules
        ):
            alike = list(run)
            yield from [self._inputs(alike)] if are_inputs else map(self._entry, alike)
        if examples := [item for item in items if isinstance(item, Example)]:
            yield entries.examples_table(examples)

    def _inputs(self, items: list[Item]) -> Block:
        found = (
            (self._rules[item.place], self._programs[item.place], self._anchor_of(item)) for item in items
        )
        return entries.inputs_table(
            [(rule, program, anchor) for rule, program, anchor in found if isinstance(rule, Variable)]
        )

    def _entry(self, item: Item) -> Section:
        program, rule = self._programs.get(item.place), self._rules.get(item.place)
        if item.keyword == "table" and (program or item.name in self._pack.tables):
            table = program.tables[item.name] if program else read_table(item, self._pack.tables[item.name])
            blocks = [
                *self._records("table", item.name),
                *entries.table_blocks(table, program, self._choices),
            ]
        elif program and rule and item.keyword != "plot":
            blocks = entries.rule_blocks(rule, program)
        else:
            blocks = entries.plain_blocks(item)
        amended = self._pack.edition.extends and self._is_own(item)
        title: Inline = (
            Text("[", "【") + KEYWORDS[item.keyword] + Text("] ", "】"),
            joined([Text(" ".join(item.modifiers.refs)), item.modifiers.label], " ", " "),
            " ",
            Styled(item.name, "quiet"),
            (" ", Styled(Text("this edition", "この版で改定"), "added")) if amended else "",
        )
        return Section(title, blocks, self._anchor_of(item), minor=True)

    def _anchor_of(self, item: Item) -> str:
        """A name that two checklists define differently has none, since a link could lead to the wrong one."""
        return anchor_of(_key(item)) if self._homes[_key(item)] == 1 else ""

    def _withdrawals(self) -> list[Block]:
        rows = [TableRow([each.keyword, each.name, each.reason]) for each in self._pack.withdrawals]
        headers = Text("Kind", "種別"), Text("Name", "名前"), Text("Reason", "理由")
        return [Table([Column(header) for header in headers], rows)] if rows else []

    def _erratum(self, erratum: Erratum) -> Section:
        numbers = dict.fromkeys(
            number
            for number, items in self._clauses.items()
            if any(erratum.id in errata_cited(i, self._programs.get(i.place)) for i in items)
        )
        status = erratum_status(erratum)
        facts: list[tuple[Inline, Inline]] = [
            (AS_COPIED, erratum.printed),
            (Text("Used", "採用"), erratum.used),
            (Text("Evidence", "根拠"), erratum.evidence),
            (
                Text("Clauses", "条項"),
                entries.lines(Link(number, _anchor(number)) for number in numbers) or "—",
            ),
        ]
        return Section((erratum.id, " (", status, ")"), [Facts(facts)], f"erratum-{erratum.id}", minor=True)

    def _register_table(self) -> list[Block]:
        homes = {
            normalise(cited): number
            for number, items in reversed(self._clauses.items())
            for item in items
            for cited in (number, *item.modifiers.refs, *(item.clause.modifiers.refs if item.clause else ()))
        }

        def status(number: str, word: str) -> Text:
            left_out = word in ("computed", "judgement") and number not in homes
            return Text("not in this edition", "この版にはない") if left_out else STATUSES[word]

        rows = [
            TableRow(
                [Link(e.id, _anchor(homes.get(e.id, ""))), KINDS[e.kind], status(e.id, e.status), e.title]
            )
            for e in self._register.values()
        ]
        headers = Text("Number", "番号"), Text("Kind", "種別"), Text("Status", "扱い"), _TITLE
        return [Table([Column(header) for header in headers], rows)] if rows else []


def _key(item: Item) -> Key:
    return Key(item.keyword if item.keyword in ("table", "analysis") else item.namespace, item.name)


def _anchor(clause: str) -> str:
    return "clause-" + clause.replace(" ", "_")


def _heading(clause: Clause) -> Text:
    return joined([Text(" ".join(clause.modifiers.refs)), clause.title], " ", " ")
