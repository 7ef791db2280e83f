"""What an audit rests on besides its inputs, without a trace: statements, errata, defaults and supplied values."""

import weakref
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from kuicheck.engine.evaluation.checks import Outcome
from kuicheck.engine.evaluation.evaluator import Evaluator
from kuicheck.engine.tracing.sampling import stands_in, whole_reach, wide_range
from kuicheck.engine.tracing.steps import Key, Reading
from kuicheck.engine.tracing.trace import Trace
from kuicheck.parser.language.statements import Erratum, Item

_met = weakref.WeakKeyDictionary[Evaluator, tuple[dict[str, Any], dict[Any, Any]]]()


class Reliance:
    """Each list has what the steps of all the cases would, in the order of the rules."""

    def __init__(self, evaluator: Evaluator, outcomes: Mapping[str, Outcome]) -> None:
        self._evaluator, self._program, self._trace = evaluator, evaluator.program, Trace(evaluator, 0)
        if evaluator not in _met:
            reach = whole_reach(evaluator, outcomes)
            _met[evaluator] = reach.needed, reach.met
        self._needed, self._met = _met[evaluator]

    def _statements(self) -> Iterator[tuple[str, Item]]:
        """Each with its kind in `Reach.met`."""
        program = self._program
        for rules in (program.variables, program.functions, program.analyses):
            yield from (("value", rule.item) for rule in rules.values())
        for table in program.tables.values():
            yield "table", replace(table.item, pack=table.pack, edition=table.edition)
        yield from (("check", check.item) for check in program.signable.values())

    def used(self) -> Iterator[Item]:
        """By the cases that are not spoilt. An input counts only through its default, and a doubt brings what settles it."""
        is_sound, doubts = ~self._evaluator.batch.spoilt, self._program.doubts
        for kind, item in self._statements():
            state = "worked" if item.keyword in ("input", "function") else "traced"
            if (self._met.get((kind, item.name, state), False) & is_sound).any():
                yield item
                yield from doubts[item.name].settled_by if kind == "check" and item.name in doubts else ()

    def second_hand(self) -> Iterator[Item]:
        for kind, item in self._statements():
            if item.modifiers.second_hand and (kind, item.name, "worked") in self._met:
                yield item

    def errata(self) -> Iterator[Erratum]:
        for kind, item in self._statements():
            states = {"table": ["traced"], "input": ["worked", "given"]}.get(item.keyword, ["worked"])
            if any((kind, item.name, state) in self._met for state in states):
                columns = self._program.tables[item.name].columns.values() if kind == "table" else ()
                cited = (name for column in columns for names in column.errata for name in names)
                met = (name for name in cited if (kind, item.name, "erratum", name.name) in self._met)
                yield from self._trace.errata(item, met)

    def stand_ins(self, inputs: bool, ranges: bool) -> Iterator[tuple[Key, list[Reading]]]:
        """Each distinct default of `inputs`, or else supplied value. With `ranges`, one that takes many has its two ends."""
        evaluator = self._evaluator
        for name, variable in self._program.variables.items():
            if variable.is_input != inputs or variable.formula is None or name not in self._needed:
                continue
            frame, column = evaluator.frame(variable.rows), evaluator.variable(name)
            if not len(positions := np.flatnonzero(self._needed[name] & stands_in(evaluator, name))):
                continue
            cases, ends = frame.indices(), wide_range(evaluator, name) if ranges else ()
            rows = (positions - np.searchsorted(cases, cases[positions])).tolist()
            values = [ends] * len(rows) if ends else zip(frame.full(column.values)[positions].tolist())
            for row, each in sorted(dict.fromkeys(zip(rows, values, strict=True)), key=lambda pair: pair[0]):
                readings = [self._trace.reading_of(value, variable.kind, variable.options) for value in each]
                yield Key("value", name, row if variable.rows else None), readings
