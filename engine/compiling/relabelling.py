"""Puts labels in place of the names that a pack's Japanese texts mention."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from kuicheck.engine.program.compiled import Doubt, Program
from kuicheck.engine.program.japanese import TRUTH_LABELS
from kuicheck.parser.language.statements import Condition, Item
from kuicheck.parser.packs.pack import Pack
from kuicheck.parser.text import Text

_MENTION = re.compile(
    r" ?(?:`([^`]+)`|(?<![\w.-])((?:[a-z_]+\.)?[a-z][a-z0-9]{2,}(?:_[a-z0-9]+)+|true|false)(?!\w)) ?",
    re.ASCII,
)


def relabel(program: Program, packs: Iterable[Pack]) -> None:
    """A mention is a name in backticks, or a bare one with an underscore."""
    relabeller = _Relabeller(program, list(packs))
    items = {id(item): relabeller.item(item) for item in program.items}
    program.items = [items[id(item)] for item in program.items]
    for rule in program.rules():
        rule.item = items.get(id(rule.item)) or relabeller.item(rule.item)
        rule.valid, rule.require = relabeller.conditions(rule.valid), relabeller.conditions(rule.require)
        if isinstance(rule, Doubt):
            rule.parts = relabeller.conditions(rule.parts)


class _Relabeller:
    def __init__(self, program: Program, packs: list[Pack]) -> None:
        items = [*(item for pack in packs for item in pack.items), *program.items]
        named = sorted((item for item in items if item.name), key=lambda item: item.namespace == "value")
        self._labels = {
            **{str(truth).lower(): label for truth, label in TRUTH_LABELS.items()},
            **{name: checklist.title for pack in packs for name, checklist in pack.checklists.items()},
            **{option: label for item in items for option, label in item.modifiers.options},
            **{item.name.rpartition(".")[2]: item.modifiers.label for item in named},
            **{item.name: item.modifiers.label for item in named},
        }

    def text(self, text: Text) -> Text:
        def label(mention: re.Match[str]) -> str:
            found = self._labels.get(mention[1] or mention[2])
            return f"「{found.ja}」" if found and found.ja else mention[0]

        return Text(text.en, _MENTION.sub(label, text.ja))

    def conditions(self, conditions: tuple[Condition, ...]) -> tuple[Condition, ...]:
        return tuple(replace(condition, reason=self.text(condition.reason)) for condition in conditions)

    def item(self, item: Item) -> Any:
        own = item.modifiers
        label, refer, notes = self.text(own.label), self.text(own.refer), tuple(map(self.text, own.notes))
        if (label, refer, notes) == (own.label, own.refer, own.notes):
            return item
        return replace(item, modifiers=replace(own, label=label, refer=refer, notes=notes))
