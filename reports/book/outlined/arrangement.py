"""The entries under their headings: by the pack's outline, and by clause where that says nothing."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from kuicheck.engine.program.compiled import Placement
from kuicheck.engine.tracing.steps import Key
from kuicheck.parser.text import Text
from kuicheck.reports.book.ordering import in_order, natural
from kuicheck.reports.book.outlined.entries import Entry

_CALCULATION = Text("Calculation", "計算と照査")
_OTHER = Text("Further calculation and checks", "その他の計算と照査")
_DOUBTS = Text(
    "Doubts about the inputs, by our own ranges and not the document's",
    "入力の確認 (基準の規定ではない独自の目安による)",
)
_LAST = 1 << 30


@dataclass
class Heading:
    title: Text
    entries: list[Entry] = field(default_factory=list)
    """Those before its first section."""
    sections: list["Heading"] = field(default_factory=list)
    number: str = ""

    def walk(self) -> Iterator["Heading"]:
        yield self
        for section in self.sections:
            yield from section.walk()


def arranged(shown: Sequence[Entry], entries: Mapping[Key, Entry], printed: set[Entry]) -> list[Heading]:
    """The chapters. Of `shown`, only `printed` take room, and a heading with none of those is left out."""
    needs = {entry: {entries[key] for key in entry.uses} for entry in shown}
    places = _places(shown, needs)
    root = Heading(Text(""))
    for entry in sorted(
        (entry for entry in shown if entry in printed), key=lambda entry: places[entry].order
    ):
        _heading(root, places[entry].titles).entries.append(entry)
    position = {entry: index for index, entry in enumerate(shown)}

    def printed_needs(entry: Entry, seen: frozenset[Entry] = frozenset()) -> set[Entry]:
        direct = needs.get(entry, set()) - seen
        hidden = (printed_needs(used, seen | {entry}) for used in direct - printed)
        return (direct & printed).union(*hidden)

    for heading in root.walk():
        own = sorted(
            heading.entries,
            key=lambda entry: (entry.key.kind == "check", places[entry].rank, position[entry]),
        )
        heading.entries = list(
            _each_after_its_needs(own, {entry: printed_needs(entry) for entry in own}, position)
        )
    return root.sections


def _each_after_its_needs(
    entries: list[Entry], needs: Mapping[Entry, set[Entry]], written: Mapping[Entry, int]
) -> Iterator[Entry]:
    """In their own order, but for what must be brought forward. In a circle, the order of the rule file decides."""
    done: set[Entry] = set()

    def rests_on(entry: Entry, other: Entry) -> bool:
        seen, pending = set[Entry](), [entry]
        while pending:
            fresh = needs.get(pending.pop(), set()) - seen
            seen |= fresh
            pending += fresh
        return other in seen

    def is_earlier(first: Entry, second: Entry) -> bool:
        return written[first] < written[second] and first.item.file == second.item.file

    def visit(entry: Entry) -> Iterator[Entry]:
        done.add(entry)
        for used in entries:
            if (
                used in needs[entry]
                and used not in done
                and (is_earlier(used, entry) or not rests_on(used, entry))
            ):
                yield from visit(used)
        yield entry

    for entry in entries:
        if entry not in done:
            yield from visit(entry)


def _heading(root: Heading, titles: Sequence[Text]) -> Heading:
    for title in titles:
        found = next((section for section in root.sections if section.title == title), None)
        if found is None:
            root.sections.append(found := Heading(title))
        root = found
    return root


def _places(shown: Sequence[Entry], needs: Mapping[Entry, set[Entry]]) -> dict[Entry, Placement]:
    places = {entry: entry.placement for entry in shown if entry.placement}
    is_outlined, users = bool(places), defaultdict[Entry, list[Entry]](list)
    for entry in shown:
        for used in needs[entry]:
            users[used].append(entry)
    doubts = [entry for entry in shown if entry.item.is_ours]
    places |= dict.fromkeys(doubts, Placement((_DOUBTS,), (_LAST + 1,), ()))
    count = 0
    while is_outlined and count != (count := len(places)):
        for entry in (entry for entry in shown if entry not in places):
            if known := [places[user] for user in users[entry] if user in places]:
                places[entry] = min(known, key=lambda place: (place.order, place.rank))
    rest = [entry for entry in shown if entry not in places]
    for number, (title, own) in enumerate(_by_clause(rest, needs)):
        places |= dict.fromkeys(
            own, Placement((_OTHER if is_outlined else _CALCULATION, title), (_LAST, number), ())
        )
    return places


def _by_clause(
    entries: Sequence[Entry], needs: Mapping[Entry, set[Entry]]
) -> Iterator[tuple[Text, list[Entry]]]:
    """As the document numbers them, except that a clause comes after those that it uses."""
    home = {e: (e.item.pack, e.item.clause.id, e.item.clause.title) for e in entries if e.item.clause}
    clauses = defaultdict[tuple[str, str, Text], list[Entry]](list)
    for entry, clause in home.items():
        clauses[clause].append(entry)
    rests_on: dict[tuple[str, str, Text], set[Hashable]] = {
        clause: {home[used] for entry in own for used in needs[entry] if used in home}
        for clause, own in clauses.items()
    }
    for clause in in_order(list(clauses), rests_on, lambda ready: min(ready, key=lambda c: natural(c[1]))):
        yield clause[2], clauses[clause]
