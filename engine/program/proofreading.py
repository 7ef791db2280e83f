"""Which clauses and tables an office has compared with the printed document, as plain data."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from kuicheck.parser.language.statements import Item
from kuicheck.parser.packs.confirmations import Confirmation, Subject
from kuicheck.parser.text import Text, joined


@dataclass(frozen=True)
class Standing:
    holding: tuple[Confirmation, ...] = ()
    lapsed: tuple[Confirmation, ...] = ()
    """Made for other rules, or for another edition."""


@dataclass(frozen=True)
class Proofreading:
    standings: dict[Subject, Standing] = field(default_factory=dict)
    homes: dict[str, str] = field(default_factory=dict)
    """For an edition that another extends, the one in whose name its rules are used."""

    def of(self, subject: Subject) -> Standing:
        return self.standings.get(subject) or Standing()

    def subjects(self, item: Item) -> list[Subject]:
        """Its clause, and then itself if it is a table."""
        assert item.clause is not None
        edition = f"{item.pack}@{item.edition}"
        home = self.homes.get(edition, edition)
        own = [Subject(home, "table", item.name)] if item.keyword == "table" else []
        return [Subject(home, "clause", item.clause.id), *own]

    def settling(self, items: Iterable[Item]) -> list[Confirmation]:
        """The records that cover these statements; none unless every one is covered."""
        found = [[c for subject in self.subjects(item) for c in self.of(subject).holding] for item in items]
        return list(dict.fromkeys(c for each in found for c in each)) if all(found) else []

    def remark(self, items: Iterable[Item]) -> Text:
        """On a doubt about these statements: who settled it, whose record no longer does, or what would."""
        items = list(items)
        if settling := self.settling(items):
            return joined((compared(each) for each in settling), " ", "")
        subjects = [self.subjects(item) for item in items if not self.settling([item])]
        if lapses := [lapse(record, s) for own in subjects for s in own for record in self.of(s).lapsed]:
            return joined(dict.fromkeys(lapses), " ", "")
        clauses = ", ".join(dict.fromkeys(f"{own[0].pack} {own[0].name}" for own in subjects))
        return Text(
            f"A record of comparing {clauses} with the printed document settles it.",
            f"{clauses} の原本照合を記録すると解消します。",
        )


def is_transcribed(item: Item) -> bool:
    """Whether it says what the document does, and not what the pack's authors added to test, draw or doubt."""
    if item.keyword == "doubt":
        return bool(item.modifiers.refs or item.modifiers.source)
    return item.keyword in (
        "input",
        "value",
        "check",
        "judge",
        "table",
        "rows",
        "function",
        "analysis",
        "apply",
        "repeat",
    )


def compared(record: Confirmation) -> Text:
    return Text(
        f"{record.by} compared it with the printed document on {record.date} ({record.printing}).",
        f"{record.by} が {record.date} に原本（{record.printing}）と照合しています。",
    )


def lapse(record: Confirmation, subject: Subject) -> Text:
    if record.pack != subject.pack:
        return Text(
            f"The comparison by {record.by} on {record.date} was for {record.pack}, and does not hold for {subject.pack}.",
            f"{record.by} による {record.date} の原本照合は {record.pack} に対するもので、{subject.pack} には無効です。",
        )
    return Text(
        f"The comparison by {record.by} on {record.date} has lapsed, since the rules changed.",
        f"{record.by} による {record.date} の原本照合は、規則が変わったため失効しています。",
    )
