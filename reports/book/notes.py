"""The small print of a working: the conditions that hold, and the rule's notes, sources and errata."""

from collections.abc import Hashable, Iterator, Sequence

from kuicheck.engine.program.compiled import Program
from kuicheck.engine.tracing.steps import Step, Tested
from kuicheck.parser.text import NO_TEXT, Text
from kuicheck.reports.book.cells import prose, separated, strong, tagged
from kuicheck.reports.book.facts import atoms, fact, running_text
from kuicheck.reports.document.model import Block, Inline, Link, Paragraph
from kuicheck.reports.typesetting.boxes import Box
from kuicheck.reports.typesetting.numbers import typeset_unit

SEMICOLON = Text("; ", "、")
_FULL_STOP = Text(". ", "。")
_ROLES = {
    "when": Text("Applies: ", "適用条件："),
    "not when": Text("Does not apply: ", "適用条件を満たさない："),
    "valid": Text("Within range: ", "適用範囲内："),
    "not valid": Text("Out of range: ", "適用範囲外："),
    "not require": Text("Inconsistent: ", "前提を満たさない："),
    "if": Text("Since ", "場合分け："),
}
_SOLVED = Text(
    "It depends on itself and is solved by iteration.", "自身に依存するため、収束計算で求めた値です。"
)

Fact = tuple[str, Box]


def _role(tested: Tested) -> str:
    return tested.role if tested.holds or tested.role == "if" else f"not {tested.role}"


class Notes:
    """Those of one clause, within which nothing need be said twice."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._said: set[Hashable] = set()
        self.guards_stated = 0

    def is_new(self, statement: Hashable) -> bool:
        is_new = statement not in self._said
        self._said.add(statement)
        return is_new

    def conditions(self, steps: Sequence[Step], tags: Sequence[Text]) -> Iterator[Block]:
        """What holds for all the steps, then what holds for each."""
        facts = list(map(self._facts, steps))
        common = [found for found in facts[0] if all(found in other for other in facts)]
        own = (
            self._stated([f for f in each if f not in common], tag)
            for each, tag in zip(facts, tags, strict=True)
        )
        for stated in (self._stated(common, NO_TEXT), separated(own, _FULL_STOP)):
            if stated:
                yield Paragraph(stated, "note")

    def _facts(self, step: Step) -> list[Fact]:
        if step.role == "reduction":
            return []
        known = [(_role(tested), tested.formula) for tested in step.conditions if tested.holds is not None]
        facts = (
            (role, fact(atom, self._program))
            for role, formula in known
            if role in _ROLES
            for atom in atoms(formula, True)
        )
        return list(dict.fromkeys((role, box) for role, box in facts if box))

    def _stated(self, facts: list[Fact], tag: Text) -> Inline:
        new = [(role, box) for role, box in facts if role == "if" or self.is_new((role, box, tag))]
        self.guards_stated += sum(role != "if" for role, _ in new)
        parts = [
            (heading, separated(texts, SEMICOLON))
            for role, heading in _ROLES.items()
            if (texts := [running_text(box) for own, box in new if own == role])
        ]
        return tagged(separated(parts, _FULL_STOP), tag) if parts else ""

    def remarks(self, steps: Sequence[Step]) -> Iterator[Block]:
        """A table's own notes stand under the table."""
        modifiers, notes = steps[0].item.modifiers, list[Inline]()
        if not steps[0].table:
            notes += [(Text("Note: ", "注："), note) for note in modifiers.notes]
        if any(step.formula for step in steps):
            if units := ", ".join(typeset_unit(unit.text) for unit in modifiers.empirical):
                notes.append(
                    Text(f"The formula holds in the units {units}.", f"この式は単位 {units} で計算します。")
                )
            notes += [_SOLVED] if modifiers.solve else []
        sources: list[Inline] = [(Text("See: ", "参照："), modifiers.refer)] if modifiers.refer else []
        sources += [
            (strong(Text("Second-hand: ", "二次資料：")), s.second_hand) for s in steps if s.second_hand
        ]
        for erratum in (erratum for step in steps for erratum in step.errata):
            name = Link(Text("Erratum", "正誤"), f"erratum-{erratum.id}")
            sources.append((name, Text(": ", "："), erratum.used))
        yield from (Paragraph(prose(note), "note") for note in (*notes, *filter(self.is_new, sources)))
