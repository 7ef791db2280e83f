"""A design's cases made whole: those of its table added, and each with its types' inputs and its group."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from kuicheck.engine.binding import entries
from kuicheck.engine.program.compiled import Program
from kuicheck.parser.designs.design import Case, Design
from kuicheck.parser.entries import Entry
from kuicheck.parser.errors import KuicheckError, Place, Problem, shortened, suggest
from kuicheck.parser.text import Text

_GROUP_KEYS = ("group", "case_group")


def group_key(program: Program) -> str:
    """The key by which a case names its group. A checklist's own input `group` comes first."""
    known = entries.input_spellings(program)
    return next((key for key in _GROUP_KEYS if not entries.find_spelt(key, known)), "")


def with_whole_cases(program: Program, design: Design) -> Design:
    """As if every case were written out in the file. Doing it again changes nothing."""
    if any(key in case.inputs for case in design.cases for key in _GROUP_KEYS):
        key = group_key(program)
        design = replace(design, cases=tuple(_grouped(case, key) for case in design.cases))
    if design.case_table and not design.case_table.hash:
        from kuicheck.engine.binding.sheets.design_cases import with_table_cases

        design = with_table_cases(program, design)
    return _Merging(program, design).merged() if design.types else design


def _grouped(case: Case, key: str) -> Case:
    if key not in case.inputs:
        return case
    return replace(
        case, inputs={k: e for k, e in case.inputs.items() if k != key}, group=case.inputs[key].text
    )


class _Merging:
    def __init__(self, program: Program, design: Design) -> None:
        self._design, self._known = design, entries.input_spellings(program)
        self._types = {entries.folded(name): block for name, block in design.types.items()}
        self._problems: dict[object, Problem] = {}
        """The first of each kind, since a table repeats a fault in many rows."""
        self._taken = defaultdict[str, set[str]](set)
        """By type, what some case takes from it."""

    def merged(self) -> Design:
        design = self._design
        cases = tuple(map(self._merged, design.cases))
        if self._problems:
            raise KuicheckError(*self._problems.values())
        return replace(design, cases=cases, types={}, warnings=(*design.warnings, *self._idle()))

    def _name(self, key: str) -> str:
        return entries.find_spelt(key, self._known) or key

    def _given(self, case: Case) -> dict[str, Place]:
        inputs = {self._name(key): entry.key_place or entry.place for key, entry in case.inputs.items()}
        return inputs | {name: table.place for name, table in case.tables.items()}

    def _merged(self, case: Case) -> Case:
        own, inputs, tables, givers = (
            self._given(case),
            dict(case.inputs),
            dict(case.tables),
            dict[str, Case](),
        )
        for named in {entries.folded(entry.text): entry for entry in case.types}.values():
            if (block := self._types.get(entries.folded(named.text))) is None:
                self._problems.setdefault(named.text, self._unknown(named))
                continue
            for name, place in self._given(block).items():
                if (other := givers.setdefault(name, block)) is not block:
                    self._problems.setdefault(
                        (name, other.id, block.id), _in_both(name, other, block, case, place)
                    )
            self._taken[block.id] |= self._given(block).keys() - own.keys()
            inputs |= {key: entry for key, entry in block.inputs.items() if self._name(key) not in own}
            tables |= {name: table for name, table in block.tables.items() if name not in own}
        return replace(case, inputs=inputs, tables=tables, types=())

    def _unknown(self, named: Entry) -> Problem:
        shown = shortened(named.text)
        add = Text(f"Describe it under [types.{shown}].", f"[types.{shown}] の下に内容を書いてください。")
        message = Text(f"There is no type `{shown}`.", f"タイプ `{shown}` はありません。")
        return Problem(message, named.place, suggest(named.text, self._design.types) or add)

    def _idle(self) -> Iterator[Problem]:
        for name, block in self._design.types.items():
            given = self._given(block)
            if name not in self._taken:
                yield Problem(
                    Text(
                        f"No case has the type `{name}`, so it is never audited.",
                        f"タイプ `{name}` を使うケースがないため、照査されません。",
                    ),
                    next(iter(given.values()), Place(self._design.name)),
                    Text("Name it in a case, or remove it.", "ケースで指定するか、削除してください。"),
                )
                continue
            for key in (key for key in given if key not in self._taken[name]):
                yield Problem(
                    Text(
                        f"Every case of the type `{name}` has its own `{key}`, so this one is never audited.",
                        f"タイプ `{name}` のすべてのケースに `{key}` があるため、この値は照査されません。",
                    ),
                    given[key],
                    Text("Give it in one place only.", "どちらか一方だけに書いてください。"),
                )


def _in_both(name: str, first: Case, second: Case, case: Case, place: Place) -> Problem:
    return Problem(
        Text(
            f"The types `{first.id}` and `{second.id}` of case {case.id} both give `{name}`.",
            f"ケース {case.id} のタイプ `{first.id}` と `{second.id}` の両方に `{name}` があります。",
        ),
        place,
        Text("Keep it in one of them.", "どちらか一方のタイプだけに書いてください。"),
    )
