"""The shown steps gathered by rule: one entry for all its load cases and rows, and for each `repeat` of it."""

import functools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from kuicheck.engine.program import nodes
from kuicheck.engine.program.compiled import Placement, Program
from kuicheck.engine.results import CaseResult
from kuicheck.engine.tracing.steps import Key, Leaf, Step
from kuicheck.parser.language.statements import Item
from kuicheck.parser.text import NO_TEXT, Text, joined
from kuicheck.reports import wording
from kuicheck.reports.book.cells import case_names, row_names
from kuicheck.reports.book.ordering import key_of
from kuicheck.reports.book.outlined.selection import Selection, printed_uses


class Instance(NamedTuple):
    case: CaseResult
    step: Step
    state: Text
    """The label of the `repeat` that it comes from, if any."""

    @property
    def setting(self) -> tuple[Text, str]:
        return self.state, self.case.id


@dataclass(eq=False)
class Entry:
    item: Item
    """As it was before any `repeat`."""
    placement: Placement | None
    instances: list[Instance] = field(default_factory=list)
    items: list[Item] = field(default_factory=list)
    """Its statements in the program."""

    @property
    def key(self) -> Key:
        return key_of(self.items[0])

    @property
    def rows(self) -> str:
        return self.item.name.rpartition(".")[0]

    @functools.cached_property
    def uses(self) -> list[Key]:
        keys = (key for each in self.instances for key in printed_uses(each.case, each.step))
        return list(dict.fromkeys(key._replace(row=None) for key in keys))

    @functools.cached_property
    def only_renames(self) -> bool:
        """Whether it is another value or the result of an analysis everywhere, under a name of its own."""
        return self.key.kind == "value" and all(renamed(each.step) for each in self.instances)


def renamed(step: Step) -> nodes.Ref | nodes.AnalysisResult | None:
    """What a value merely takes over."""
    node = step.formula.node if isinstance(step.formula, Leaf) and step.reading else None
    is_result = isinstance(node, nodes.AnalysisResult) and node.argument is None
    return (
        node
        if isinstance(node, nodes.Ref | nodes.AnalysisResult) and (is_result or isinstance(node, nodes.Ref))
        else None
    )


def entries_of(selection: Selection) -> dict[Key, Entry]:
    """By the key of each statement, in the order of the rule files. Plots and the like have one with no instances."""
    program = selection.program
    repeats = {item.name for item in program.items if item.keyword == "repeat"}
    by_origin: dict[tuple[Key, object], Entry] = {}
    found, states = dict[Key, Entry](), dict[Key, Text]()
    for item in program.items:
        base, placement = item, program.placements.get((item.namespace, item.name))
        while base.applied_by in repeats and base.original:
            base = base.original
        entry = by_origin.setdefault((key_of(base), placement and placement.order), Entry(base, placement))
        entry.items.append(item)
        found[key_of(item)] = entry
        states[key_of(item)] = joined(item.variants[len(base.variants) :])
    for case, steps in selection.steps.items():
        for key, step in steps.items():
            if not any(tested.role == "when" and tested.holds is False for tested in step.conditions):
                whole = key._replace(row=None)
                found[whole].instances.append(Instance(case, step, states[whole]))
    order = {case: index for index, case in enumerate(selection.cases)}
    for entry in by_origin.values():
        entry.instances.sort(
            key=lambda each: (bool(each.state), each.state.en, order[each.case], each.step.key.row or 0)
        )
    return found


class Tags:
    """Says which load cases, states and rows something holds for, where that is not plain."""

    def __init__(self, program: Program, cases: int) -> None:
        self._program, self._cases = program, cases

    def rows(self, table: str) -> Text:
        return wording.row_label(self._program, table)

    def settings(self, settings: Iterable[tuple[Text, str]]) -> Text:
        by_state: dict[Text, list[str]] = {}
        for state, case in dict.fromkeys(settings):
            by_state.setdefault(state, []).append(case)
        parts = []
        for state, ids in by_state.items():
            cases = case_names(ids, self._cases)
            parts.append(cases + " (" + state + ")" if cases and state else cases or state)
        return joined(parts, "; ", "／")

    def of(self, some: Sequence[Instance], among: Sequence[Instance]) -> Text:
        """What sets `some` apart from the rest of `among`."""
        settings, rows = {each.setting for each in some}, {each.step.key.row for each in some}
        in_rows = [each for each in among if each.step.key.row in rows]
        in_settings = [each for each in among if each.setting in settings]
        if len(some) == len(among):
            return NO_TEXT
        if len(some) == len(in_settings):
            return self._compared(some, among)
        if len(some) == len(in_rows):
            return self.row_list(some)
        by_rows: dict[Text, list[Instance]] = {}
        for setting in dict.fromkeys(each.setting for each in some):
            own = [each for each in some if each.setting == setting]
            by_rows.setdefault(self.row_list(own), []).extend(own)
        parts = [joined((self._compared(own, among), listed), ", ", " ") for listed, own in by_rows.items()]
        return joined(parts[:3], "; ", "／") + (" …" if parts[3:] else "")

    def _compared(self, some: Sequence[Instance], among: Sequence[Instance]) -> Text:
        states, cases = {each.state for each in some}, {each.case.id for each in some}
        own = {each.setting for each in some}
        if own == {each.setting for each in among if each.case.id in cases}:
            return self.settings((NO_TEXT, each.case.id) for each in some)
        if all(states) and own == {each.setting for each in among if each.state in states}:
            return joined(dict.fromkeys(each.state for each in some))
        return self.settings(each.setting for each in some)

    def row_list(self, some: Sequence[Instance]) -> Text:
        rows = [each.step.key.row for each in some if each.step.key.row is not None]
        return (
            self.rows(some[0].step.key.name.rpartition(".")[0]) + f" {row_names(rows)}" if rows else NO_TEXT
        )
