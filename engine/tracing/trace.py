"""Builds the steps of one case, on demand, by asking the evaluator for that case's parts."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from kuicheck.engine.evaluation.evaluator import Evaluator
from kuicheck.engine.evaluation.faults import Cause, Column
from kuicheck.engine.evaluation.frames import Frame
from kuicheck.engine.evaluation.variables import unguarded
from kuicheck.engine.program.compiled import Check, Variable
from kuicheck.engine.program.japanese import TRUTH_LABELS, option_label
from kuicheck.engine.program.kinds import Kind
from kuicheck.engine.program.nodes import free_rows
from kuicheck.engine.tracing.analyses import analysis_step
from kuicheck.engine.tracing.parts import Working
from kuicheck.engine.tracing.steps import Key, Reading, Step
from kuicheck.parser.language.statements import Erratum, Item
from kuicheck.parser.language.syntax import Expr, Name
from kuicheck.parser.text import NO_TEXT, Text


class Trace:
    def __init__(self, evaluator: Evaluator, case: int) -> None:
        self.evaluator = evaluator
        self.program = evaluator.program
        self.case = case
        self._steps: dict[Key, Step] = {}
        self.terms: dict[tuple[int, str], dict[int, tuple[Expr, Working]] | None] = {}
        """What `Working.term` keeps, by the id of a sum's body and its table."""

    def rows(self, table: str) -> list[int | None]:
        """The case's rows of a child table, counted from 0; `[None]` for the case itself."""
        if not table:
            return [None]
        offsets = self.evaluator.batch.offsets_of(table)
        return list(range(offsets[self.case + 1] - offsets[self.case]))

    def position(self, table: str, row: int | None) -> int:
        return self.case if row is None else int(self.evaluator.batch.offsets_of(table)[self.case]) + row

    def frame(self, table: str = "", row: int | None = None) -> Frame:
        return self.evaluator.frame(table).take(np.array([self.position(table, row)]))

    def row_in(self, frame: Frame, table: str) -> int | None:
        return int(frame.indices(table)[0]) - self.position(table, 0) if table else None

    def reading(self, column: Column, kind: Kind, options: dict[str, Text] | None = None) -> Reading | None:
        """Of a column with one position; None if it has a fault."""
        return None if only(column.faults) else self.reading_of(only(column.values), kind, options)

    def reading_of(self, value: Any, kind: Kind, options: dict[str, Text] | None = None) -> Reading:
        if kind.tag == "number":
            return Reading(float(value) + 0.0, kind.unit)
        if kind.tag == "boolean":
            return Reading(bool(value), label=TRUTH_LABELS[bool(value)])
        if kind.tag == "choice":
            option = self.program.options[value]
            return Reading(
                option, label=(options or {}).get(option) or option_label(self.program, option, kind.options)
            )
        return Reading(value, label=value.label)

    def causes(self, column: Column) -> tuple[Cause, ...]:
        return self.evaluator.book.causes(only(column.faults))

    def errata(self, item: Item, extra: Iterable[Name] = ()) -> tuple[Erratum, ...]:
        cited = (*(item.clause.modifiers.errata if item.clause else ()), *item.modifiers.errata, *extra)
        return tuple(dict.fromkeys(self.program.errata[item.pack, name.name] for name in cited))

    def add_part(self, step: Step) -> Key:
        key = Key("part", str(len(self._steps)))
        self._steps[key] = replace(step, key=key)
        return key

    def step(self, key: Key) -> Step:
        if key not in self._steps:
            if key.kind == "check":
                step = self._check_step(key, self.program.signable[key.name])
            elif key.kind == "analysis":
                step = analysis_step(self, key)
            else:
                step = self._variable_step(key, self.program.variables[key.name])
            self._steps[key] = step
        return self._steps[key]

    def steps_under(self, *keys: Key) -> list[Step]:
        """The steps and all that they rest on, each after what it uses."""
        ordered, seen = [], set[Key]()
        pending = [(key, False) for key in reversed(keys)]
        while pending:
            key, expanded = pending.pop()
            if expanded:
                ordered.append(self.step(key))
            elif key not in seen:
                seen.add(key)
                pending.append((key, True))
                pending += [(used, False) for used in reversed(self.step(key).uses) if used not in seen]
        return ordered

    def _variable_step(self, key: Key, variable: Variable) -> Step:
        position, frame = self.position(variable.rows, key.row), self.frame(variable.rows, key.row)
        here = np.array([position])
        column = self.evaluator.variable(variable.name).take(here)
        given = self.evaluator.batch.columns.get(variable.name)
        is_given = given is not None and (given.absent is None or not given.absent[position])
        working, formula, own = Working(self, variable.item), None, column
        if given is not None and is_given:
            origin = "given" if variable.is_input else "supplied"
            own = Column(given.values).take(here) if given.bad is None or not given.bad[position] else column
        elif variable.formula is None or (
            variable.is_input and any(c.input == key.name for c in self.causes(column))
        ):
            origin = "absent"
        else:
            origin = "default" if variable.is_input else "computed"
            if working.test_all("when", variable.when, frame):
                formula = working.resolve(variable.formula, frame)
                own = unguarded(self.evaluator, variable).take(here) if only(column.faults) else column
        if is_given or formula:
            ranges = variable.valid if variable.is_input or not is_given else ()
            for role, conditions in (("valid", ranges), ("require", variable.require)):
                working.test_all(
                    role, (condition.expr for condition in conditions), frame.with_local(key.name, own)
                )
        return Step(
            key=key,
            role=variable.item.keyword,
            item=variable.item,
            symbol=variable.symbol,
            label=variable.label,
            reading=self.reading(column, variable.kind, variable.options),
            causes=self.causes(column),
            origin=origin,
            entry=given.entry(position) if given and given.entry and is_given else None,
            formula=formula,
            errata=self.errata(variable.item) if formula or (is_given and variable.is_input) else (),
            second_hand=variable.item.modifiers.second_hand if formula else NO_TEXT,
            **working.found(),
        )

    def _check_step(self, key: Key, check: Check) -> Step:
        working, formula, applies = Working(self, check.item), None, False
        if check.rows and key.row is None:
            working.test_all("when", (part for part in check.when if not free_rows(part)), self.frame())
        else:
            frame = self.frame(check.rows, key.row)
            if applies := working.test_all("when", check.when, frame):
                working.test_all("valid", (condition.expr for condition in check.valid), frame)
                formula = check.formula and working.resolve(check.formula, frame)
                for need in check.needs:
                    working.resolve(need, frame)
        return Step(
            key=key,
            role=check.item.keyword,
            item=check.item,
            symbol=check.name,
            label=check.label,
            formula=formula,
            errata=self.errata(check.item) if applies else (),
            second_hand=check.item.modifiers.second_hand if applies else NO_TEXT,
            **working.found(),
        )


def only(values: Any) -> Any:
    """The one element of a scalar or of an array of length one."""
    return values if type(values) is int else np.asarray(values).item()
