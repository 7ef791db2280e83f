"""Turns a design's entries into the arrays of a batch, and says what is wrong with them."""

import functools
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from kuicheck.engine.binding import entries
from kuicheck.engine.binding.or_more import as_figure
from kuicheck.engine.binding.ties import lapsed_as_a_whole
from kuicheck.engine.binding.whole_cases import with_whole_cases
from kuicheck.engine.program.batch import Batch, Figure, InputColumn, offsets_from
from kuicheck.engine.program.compiled import Program, Variable, per_program
from kuicheck.engine.program.kinds import DTYPES
from kuicheck.parser.arithmetic import calculated
from kuicheck.parser.designs.design import Case, Design
from kuicheck.parser.entries import Entries, Entry
from kuicheck.parser.errors import KuicheckError, Place, Problem, error, suggest
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.text import Text

T = TypeVar("T")

_BAD = object()

Record = dict[str, tuple[Entry, object]]
"""What one case or one row gives, by variable: as typed, and as read."""


def bind(program: Program, design: Design, *, lenient: bool = False, overrides: bool = False) -> Batch:
    """A bad value in one load case spoils that case; any other fault stops the audit.

    `lenient` lets a bad shared value spoil the cases instead. `overrides` lets entries stand in for
    any computed value, as the examples beside the rules do.
    """
    design = with_whole_cases(program, design)
    if design.boring:
        from kuicheck.engine.binding.logged_ground import with_log

        design = with_log(program, design)
    batch = _Binder(program, design, overrides).bind(lenient)
    if design.part:
        return replace(batch, cases_per_design=int(design.part == "rows"), is_table=design.part == "rows")
    return replace(batch, lapsed=lapsed_as_a_whole(program, batch), cases_per_design=batch.size)


def overridden(program: Program, design: Design) -> Iterator[Problem]:
    """A warning for each shared input or child table that no load case takes."""
    known = entries.input_spellings(program)

    def given(case: Case) -> dict[str | None, Place | None]:
        inputs = {
            entries.find_spelt(key, known): e.place if e.text else None for key, e in case.inputs.items()
        }
        return inputs | {name: table.place if table.rows else None for name, table in case.tables.items()}

    own = [given(case) for case in design.cases]
    for name, place in given(design.shared).items():
        if name and place and own and all(name in case for case in own):
            yield never_audited(name, place)


def never_audited(name: str, place: Place) -> Problem:
    return Problem(
        Text(
            f"Every case has its own `{name}`, so this one is never audited.",
            f"すべてのケースに `{name}` があるため、この共通の値は照査されません。",
        ),
        place,
        Text("Give it a case of its own, or remove it.", "この値のケースを追加するか、削除してください。"),
    )


class _Binder:
    def __init__(self, program: Program, design: Design, overrides: bool) -> None:
        self._program, self._design = program, design
        self._spellings = {
            rows: entries.spellings((v.name, v.label) for v in program.variables.values() if v.rows == rows)
            if overrides
            else entries.input_spellings(program, rows)
            for rows in ("", *program.child_tables)
        }
        self._fatal: list[Problem] = []

    def bind(self, lenient: bool) -> Batch:
        design, shared_problems = self._design, list[Problem]()
        shared = self._read_case(design.shared, shared_problems)
        self._fatal += [] if lenient else shared_problems
        cases = design.cases or (Case(design.shared.id),)
        records: dict[str, list[Record]] = {rows: [] for rows in self._spellings}
        counts: dict[str, list[int]] = {rows: [] for rows in self._program.child_tables}
        problems, reported = {}, {}
        for index, case in enumerate(cases):
            own_problems = list(shared_problems)
            own = self._read_case(case, own_problems)
            records[""].append(shared[""][0] | own[""][0])
            for rows in counts:
                given = own.get(rows, shared.get(rows, []))
                records[rows] += given
                counts[rows].append(len(given))
            reported[index] = self._figures(design.shared.reported | case.reported)
            if own_problems:
                problems[index] = own_problems
        self._check_sign_offs({name for figures in reported.values() for name in figures})
        if self._fatal:
            raise KuicheckError(*self._fatal)
        names = dict.fromkeys(name for group in records.values() for record in group for name in record)
        variables = [self._program.variables[name] for name in names]
        return Batch(
            len(cases),
            {variable.name: self._column(variable, records[variable.rows]) for variable in variables},
            {rows: offsets_from(count) for rows, count in counts.items()},
            problems,
            [case.id for case in cases],
            reported,
            design.sign_offs,
            design.tolerance,
        )

    def _attempt(self, action: Callable[[], T], problems: list[Problem]) -> T | None:
        try:
            return action()
        except KuicheckError as failure:
            problems += failure.problems
            return None

    def _read_case(self, case: Case, problems: list[Problem]) -> dict[str, list[Record]]:
        read = {"": [self._record(case.inputs, "", problems)]}
        for name, table in case.tables.items():
            if name in self._program.child_tables:
                filled = [row for row in table.rows if any(entry.text for entry in row.values())]
                read[name] = [self._record(row, name, problems) for row in filled]
            else:
                none = Text(
                    f"{self._program.name} takes no such table; remove it.",
                    f"{self._program.name} はこの表を使いません。削除してください。",
                )
                remedy = suggest(name, [*self._program.child_tables, "cases", "sign_offs"], none)
                self._fatal.append(
                    Problem(
                        Text(f"There is no child table `{name}`.", f"`{name}` という表はありません。"),
                        table.place,
                        remedy,
                    )
                )
        return read

    def _record(self, given: Entries, rows: str, problems: list[Problem]) -> Record:
        record: Record = {}
        for key, entry in given.items():
            name, place = entries.find_spelt(key, self._spellings[rows]), entry.key_place or entry.place
            if name is None:
                self._fatal += entries.unknown_input(self._program, key, rows, place).problems
            elif name in record:
                self._fatal.append(_given_twice(name, place))
            else:
                variable = self._program.variables[name]
                read = self._attempt(functools.partial(as_figure, self._program, variable, entry), problems)
                record[name] = (read, self._value(variable, read, problems)) if read else (entry, _BAD)
        return record

    def _value(self, variable: Variable, entry: Entry, problems: list[Problem]) -> object:
        if not entry.text:
            return None

        def read() -> object:
            plain = calculated(entry, variable.unit) if variable.kind.tag == "number" else entry
            return entries.read_entry(variable, plain, self._design.folder)

        value = self._attempt(read, problems)
        return _BAD if value is None else value

    def _column(self, variable: Variable, records: list[Record]) -> InputColumn:
        typed, read = (
            zip(*(record.get(variable.name, (None, None)) for record in records), strict=True)
            if records
            else ((), ())
        )
        absent = np.array([value is None for value in read], dtype=bool)
        bad = np.array([value is _BAD for value in read], dtype=bool)
        values: Any = np.zeros(len(read), dtype=DTYPES[variable.kind.tag])
        if variable.kind.tag == "number":
            values[:] = np.nan
        for position in np.flatnonzero(~absent & ~bad):
            value = read[position]
            values[position] = self._program.codes[value] if isinstance(value, str) else value
        return InputColumn(
            values, absent if absent.any() else None, bad if bad.any() else None, typed.__getitem__
        )

    def _figures(self, reported: Entries) -> dict[str, Figure]:
        figures: dict[str, Figure] = {}
        for key, entry in reported.items():
            if entry.text and (
                figure := self._attempt(functools.partial(figure_of, self._program, key, entry), self._fatal)
            ):
                name = figure.variable + ("" if figure.row is None else f"[{figure.row + 1}]")
                if name in figures:
                    self._fatal.append(_given_twice(name, entry.key_place or entry.place))
                figures[name] = figure
        return figures

    def _check_sign_offs(self, figures: set[str]) -> None:
        for sign_off in self._design.sign_offs:
            known = list(self._program.signable) if sign_off.kind == "check" else sorted(figures)
            if sign_off.name not in known:
                message = Text(
                    f"There is no `{sign_off.name}` to sign off.",
                    f"確認の対象 `{sign_off.name}` がありません。",
                )
                self._fatal.append(Problem(message, sign_off.place, suggest(sign_off.name, known)))


def _given_twice(name: str, place: Place) -> Problem:
    twice = Text(f"`{name}` is given twice.", f"`{name}` が 2 回入力されています。")
    return Problem(twice, place, Text("Remove one.", "どちらかを削除してください。"))


@per_program
def _comparable(program: Program) -> tuple[dict[str, Variable], dict[str, str]]:
    """The variables that a figure can be set beside, and the spellings of those of a case."""
    comparable = {name: v for name, v in program.variables.items() if v.kind.tag != "motion"}
    return comparable, entries.spellings((name, v.label) for name, v in comparable.items() if not v.rows)


def figure_of(program: Program, key: str, entry: Entry) -> Figure:
    """`key` is a value's name or label, with a row number for one of a child table: `layers.friction[2]`."""
    match = re.fullmatch(r"(.*?)(?:\[([1-9]\d{0,5})\])?", normalise(key).strip(), re.DOTALL)
    assert match is not None
    comparable, spellings = _comparable(program)
    name, place = (
        match[1] if match[1] in comparable else entries.find_spelt(match[1], spellings),
        entry.key_place or entry.place,
    )
    if name is None:
        remedy = suggest(
            key,
            comparable,
            Text(
                "`kuicheck check --values` lists them.",
                "値の一覧は `kuicheck check --values` で表示できます。",
            ),
        )
        raise error(
            f"{program.name} computes no `{key}`.",
            f"{program.name} は `{key}` を計算しません。",
            place,
            remedy,
        )
    if bool(comparable[name].rows) != bool(match[2]):
        remedy = Text(
            "Give a list for a value of each row, and one figure otherwise.",
            "行ごとの値は配列で、それ以外は 1 つの値で書いてください。",
        )
        raise error(
            f"`{name}` does not take this many figures.", f"`{name}` の値の個数が合いません。", place, remedy
        )
    return entries.read_figure(comparable[name], int(match[2]) - 1 if match[2] else None, entry)
