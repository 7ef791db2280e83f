"""A pack's clauses and tables, each with what the office has recorded of comparing it with the printed document."""

from dataclasses import dataclass

from kuicheck.engine.compiling.confirming import digests, proofreading_of
from kuicheck.engine.compiling.opened_pack import OpenedPack
from kuicheck.engine.program.proofreading import Standing, compared, lapse
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.language.statements import Item
from kuicheck.parser.packs.confirmations import Subject
from kuicheck.parser.packs.register import read_register
from kuicheck.parser.text import Text, joined
from kuicheck.reports.records.confirmations import Coverage, state_of

STATES = {
    "confirmed": Text("compared", "照合済み"),
    "lapsed": Text("lapsed", "失効"),
    "unconfirmed": Text("not compared", "未照合"),
}


@dataclass(frozen=True)
class Line:
    subject: Subject
    title: Text
    clause: str
    """The clause that it is or stands in; empty for a record of one that is gone."""
    content: str
    standing: Standing
    is_covered: bool = False
    """By a record of its own, or by that of the clause that it stands in."""

    @property
    def state(self) -> str:
        return "confirmed" if self.is_covered else state_of(self.standing)

    @property
    def remarks(self) -> list[Text]:
        lapses = (lapse(record, self.subject) for record in self.standing.lapsed)
        return list(dict.fromkeys([*map(compared, self.standing.holding), *lapses]))


def own_items(opened: OpenedPack) -> list[Item]:
    """An amendment inherits the statements of the checklists that it withdraws, but they are not its rules."""
    items = [item for item in opened.pack.items if item.clause]
    if not opened.edition.extends:
        return items
    used = {
        item.place for program in opened.programs.values() for item in (*program.items, *program.examples)
    }
    lent = {file for each in opened.catalog.lineage(opened.folder) for file in each.edition.lends}
    return [
        item
        for item in items
        if item.place in used or item.file in lent or f"{item.pack}@{item.edition}" == opened.edition.id
    ]


def proof_sheet(opened: OpenedPack) -> dict[Subject, Line]:
    """In the order of the register, each table after its clause."""
    catalog, folder, register = opened.catalog, opened.folder, read_register(opened.pack)
    contents, proofreading = digests(catalog, folder), proofreading_of(catalog, folder)
    order = {number: position for position, number in enumerate(register)}
    placed = [(item.clause, item) for item in own_items(opened) if item.clause]
    lines: dict[Subject, Line] = {}
    for clause, item in sorted(
        placed, key=lambda pair: (order.get(normalise(pair[0].id), len(order)), pair[0].id)
    ):
        entry = register.get(normalise(clause.id))
        titles = {
            "clause": entry.title if entry else clause.title,
            "table": joined([Text(" ".join(item.modifiers.refs)), item.modifiers.label], " ", " "),
        }
        for subject in (s for s in proofreading.subjects(item) if s in contents and s not in lines):
            standing = proofreading.of(subject)
            is_covered = subject.kind == "table" and bool(proofreading.settling([item]))
            lines[subject] = Line(
                subject, titles[subject.kind], clause.id, contents[subject], standing, is_covered
            )
    gone = Text("not in this edition", "この版にはない")
    for subject, standing in proofreading.standings.items():
        if subject not in lines and any(record.pack == opened.edition.id for record in standing.lapsed):
            lines[subject] = Line(subject, gone, "", "", standing)
    return lines


def sheet_coverage(lines: dict[Subject, Line]) -> Coverage:
    return Coverage(
        {subject: line.standing for subject, line in lines.items() if line.content}, is_traced=False
    )
