"""Puts labels in place of the names that a pack's Japanese texts mention."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from kuicheck.engine.program.compiled import Doubt, Program
from kuicheck.engine.program.japanese import TRUTH_LABELS
from kuicheck.parser.language.statements import Clause, Condition, Item, Modifiers
from kuicheck.parser.packs.pack import Pack
from kuicheck.parser.text import Text

_WORD = r"(?:[a-z_]+\.|[a-z-]+/)?[a-z][a-z0-9_]{2,}"
_MENTION = re.compile(
    rf" ?(?:`([^`]+)`|(?<![\w./-])(?<![A-Za-z] )({_WORD})(?![\w(./-]| [A-Za-z])) ?", re.ASCII
)


def relabel(program: Program, packs: Iterable[Pack]) -> None:
    """A mention is a name in backticks, or one that stands alone among Japanese words."""
    relabeller = _Relabeller(program, list(packs))
    items = {id(item): relabeller.item(item) for item in program.items}
    program.items = [items[id(item)] for item in program.items]
    program.option_labels = relabeller.options
    program.checklist = replace(program.checklist, notes=tuple(map(relabeller.text, program.checklist.notes)))
    for rule in program.rules():
        rule.item = items.get(id(rule.item)) or relabeller.item(rule.item)
        rule.valid, rule.require = relabeller.conditions(rule.valid), relabeller.conditions(rule.require)
        if isinstance(rule, Doubt):
            rule.parts = relabeller.conditions(rule.parts)


class _Relabeller:
    def __init__(self, program: Program, packs: list[Pack]) -> None:
        items = [*(item for pack in packs for item in pack.items), *program.items]
        named = sorted(
            (item for item in items if item.name), key=lambda item: item.keyword in ("input", "value")
        )
        self._items = {item.name.rpartition(".")[2]: item for item in named} | {
            item.name: item for item in named
        }
        self.options = {option: label for item in items for option, label in item.modifiers.options}
        self._others = {
            name: checklist.title for pack in packs for name, checklist in pack.checklists.items()
        }
        self._others |= {
            f"{p.edition.name}/{name}": c.title for p in packs for name, c in p.checklists.items()
        }
        self._others |= self.options | {str(truth).lower(): label for truth, label in TRUTH_LABELS.items()}
        self._clauses: dict[int, Clause] = {}

    def text(self, text: Text) -> Text:
        options: dict[str, Text] = {}

        def label(mention: re.Match[str]) -> str:
            """An option is first looked for in the choices that the text has mentioned."""
            name, _, option = (mention[1] or mention[2]).partition(" = ")
            item = self._items.get(name)
            is_variable = item and item.keyword in ("input", "value")
            own = item.modifiers.label if item else None
            found = options.get(name) or (own if is_variable else self._others.get(name) or own)
            if not (found and found.ja):
                return mention[0]
            options.update(item.modifiers.options if item else ())
            chosen = options.get(option.strip('"')) or self._others.get(option.strip('"'))
            return f"「{found.ja}」" + (f"＝「{chosen('ja') if chosen else option}」" if option else "")

        return Text(text.en, _MENTION.sub(label, text.ja))

    def conditions(self, conditions: tuple[Condition, ...]) -> tuple[Condition, ...]:
        return tuple(replace(condition, reason=self.text(condition.reason)) for condition in conditions)

    def item(self, item: Item) -> Any:
        clause = item.clause
        if clause and id(clause) not in self._clauses:
            self._clauses[id(clause)] = replace(clause, modifiers=self._modifiers(clause.modifiers))
        return replace(
            item,
            modifiers=self._modifiers(item.modifiers),
            clause=clause and self._clauses[id(clause)],
            original=item.original and self.item(item.original),
        )

    def _modifiers(self, own: Modifiers) -> Modifiers:
        label, refer, notes = self.text(own.label), self.text(own.refer), tuple(map(self.text, own.notes))
        is_same = (label, refer, notes) == (own.label, own.refer, own.notes)
        return own if is_same else replace(own, label=label, refer=refer, notes=notes)
