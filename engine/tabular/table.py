"""A table of cases under one checklist: its rows as batches, and any of them as a design or an audit."""

import functools
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kuicheck.engine.audit import Audit, left_out
from kuicheck.engine.binding.binder import bind, never_audited
from kuicheck.engine.binding.sheets.records import Records, names_in
from kuicheck.engine.mechanics.interface import Indices
from kuicheck.engine.program.batch import Batch, Figure, InputColumn, Reported
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.tabular.children import Child
from kuicheck.parser.designs.design import Case, ChildTable, Design
from kuicheck.parser.entries import Entries, Entry
from kuicheck.parser.errors import KuicheckError, Place, Problem, error, suggest
from kuicheck.parser.files import limits
from kuicheck.parser.sheets.blocks import Block, joined_blocks
from kuicheck.parser.sheets.sheet import TableFile
from kuicheck.parser.text import Text


@dataclass(frozen=True)
class Rows:
    """Some of a table's cases."""

    block: Block
    numbers: Indices
    """Each one's place among the cases, from 1."""
    id_column: int | None

    @property
    def size(self) -> int:
        return self.block.size

    @functools.cached_property
    def ids(self) -> list[str]:
        """As typed. With no column of ids a case goes by its number, and with an empty cell by `#` and that."""
        if self.id_column is None:
            return list(map(str, self.numbers.tolist()))
        typed = names_in(self.block.columns[self.id_column])
        return [id or f"#{number}" for id, number in zip(typed, self.numbers.tolist(), strict=True)]

    def take(self, chosen: Indices | slice) -> "Rows":
        return Rows(self.block.take(chosen), self.numbers[chosen], self.id_column)


class CaseTable:
    def __init__(
        self,
        program: Program,
        edition_reason: Text,
        shared: Design,
        records: Records,
        children: Sequence[Child],
        warnings: Sequence[Problem],
        signed: TableFile | None = None,
    ) -> None:
        """`shared` holds what all the cases have in common. A column or a child sheet takes its place."""
        self.program, self.edition_reason, self.records, self.children = (
            program,
            edition_reason,
            records,
            children,
        )
        self._warnings, self.name = [*program.warnings, *warnings], records.sheet.file.name
        self.shared, self._common, self._signed = shared, bind(program, replace(shared, part="rows")), signed
        self._count = 0
        own_tables = {child.name for child in children}
        self._common_tables = [
            name for name, ends in self._common.offsets.items() if ends[1] and name not in own_tables
        ]
        self._common_columns = {
            name: column
            for name, column in self._common.columns.items()
            if name.rpartition(".")[0] not in own_tables
            and not (column.absent is not None and column.absent.all())
        }
        own = {field.name for field in records.header.with_role("input")}
        entries = (
            (name, _first_entry(column, 0)) for name, column in self._common_columns.items() if name in own
        )
        self._warnings += [never_audited(name, entry.place) for name, entry in entries if entry]
        self._warnings += [
            never_audited(name, t.place) for name, t in shared.shared.tables.items() if name in own_tables
        ]

    @property
    def warnings(self) -> list[Problem]:
        """Complete once all the rows have been read."""
        of_children = (
            warning for child in self.children for warning in (*child.records.warnings, *child.warnings)
        )
        return [*self._warnings, *self.records.warnings, *of_children]

    def names_with(self, role: str) -> list[str]:
        """The variables that have a column of `input` or of `reported`, in any sheet."""
        sheets = (self.records, *(child.records for child in self.children))
        return [field.name for records in sheets for field in records.header.with_role(role)]

    @property
    def given(self) -> set[str]:
        """The inputs that any case can have."""
        return {*self.names_with("input"), *self._common_columns}

    @property
    def has_child_rows(self) -> bool:
        return bool(self.children or self._common_tables)

    def rows(self, keep_empty: bool = False) -> Iterator[Rows]:
        """Reads the table from its start, a block at a time."""
        count, ids = 0, self.records.id_field
        for block in self.records.blocks(keep_empty):
            yield Rows(block, np.arange(count + 1, count + 1 + block.size), ids.index if ids else None)
            count += block.size
        self._count = count
        if not count:
            raise error(
                "The table has a header but no cases.",
                "表に見出しはありますが、ケースがありません。",
                Place(self.name, cell=self.records.sheet.title),
                Text(
                    "Enter one case in each row below the header.",
                    "見出しの下に 1 行 1 ケースで記入してください。",
                ),
            )

    def select(self, ids: Collection[str] = (), numbers: Collection[int] = ()) -> Rows:
        """The cases with these ids or numbers; with neither, all. `#3` is the id of the third, whatever its own."""
        by_number = {id: int(id[1:]) for id in ids if id[:1] == "#" and id[1:].isdecimal() and len(id) < 12}
        wanted, parts, known = set(ids), list[Rows](), list[str]()
        for rows in self.rows():
            if ids or numbers:
                chosen = np.isin(rows.numbers, [*numbers, *by_number.values()])
                if wanted - by_number.keys():
                    chosen |= np.array([id in wanted for id in rows.ids])
                    known = known or rows.ids[:1000]
                rows = rows.take(np.flatnonzero(chosen))
            parts += [rows] if rows.size else []
            if sum(part.size for part in parts) > limits.CHILD_ROWS:
                raise too_many_cases(self.name, limits.CHILD_ROWS)
        found = {id for part in parts for id in (*part.ids, *(f"#{number}" for number in part.numbers))}
        if lost := [id for id in (*ids, *(f"#{number}" for number in numbers)) if id not in found]:
            raise error(
                f"There is no case `{lost[0]}`.",
                f"ケース `{lost[0]}` はありません。",
                Place(self.name),
                suggest(lost[0], known),
            )
        block = joined_blocks([part.block for part in parts], self.records.header.width)
        return Rows(block, np.concatenate([part.numbers for part in parts]), parts[0].id_column)

    def bind(self, rows: Rows) -> tuple[Batch, dict[str, Reported]]:
        """The batch has no figures, which only a trace needs, and ids only if a sign-off names one."""
        cells = self.records.cells(rows.block)
        columns, offsets = self._shared_columns(rows.size)
        reported, problems = dict(cells.reported), cells.problems
        for child in self.children:
            positions, offsets[child.name], faults = child.rows_for(
                names_in(rows.block.columns[child.key.index])
            )
            columns |= {name: column.take(positions) for name, column in child.cells.inputs.items()}
            reported |= {name: column.take(positions) for name, column in child.cells.reported.items()}
            for case, found in faults.items():
                problems.setdefault(case, []).extend(found)
        common = self._common
        ids = rows.ids if any(sign_off.case for sign_off in common.sign_offs) else ()
        batch = Batch(
            rows.size,
            columns | cells.inputs,
            offsets,
            problems,
            ids,
            {},
            common.sign_offs,
            common.tolerance,
            is_table=True,
        )
        return batch, reported

    def _shared_columns(self, size: int) -> tuple[dict[str, InputColumn], dict[str, Indices]]:
        counts = {name: int(self._common.offsets[name][1]) for name in self._common_tables}
        columns = {}
        for name, column in self._common_columns.items():
            rows = name.rpartition(".")[0]
            if rows or self.program.variables[name].kind.tag == "motion":
                columns[name] = column.take(np.tile(np.arange(counts.get(rows, 1)), size))
            else:
                columns[name] = InputColumn(column.values[0], entry=functools.partial(_first_entry, column))
        return columns, {name: np.arange(size + 1) * count for name, count in counts.items()}

    def design(self, rows: Rows) -> Design:
        """The rows as a design file would hold them: one as its inputs, several as its load cases."""
        if faults := self.records.misaligned(rows.block):
            raise KuicheckError(*faults.values())
        return self._design(rows)

    def _design(self, rows: Rows) -> Design:
        cases = [self._case(rows, index) for index in range(rows.size)]
        file = self.records.sheet.file
        shared, others = self.shared, {child.records.sheet.file for child in self.children} - {file}
        others |= {self._signed} if self._signed else set()
        named = list(zip(rows.ids, _told_apart(rows), strict=True))
        sign_offs = tuple(
            replace(sign_off, case=case)
            for sign_off in shared.sign_offs
            for case in ([apart for id, apart in named if id == sign_off.case] if sign_off.case else [""])
        )
        return Design(
            file.name,
            shared.title,
            shared.checklist,
            cases[0] if rows.size == 1 else Case(""),
            () if rows.size == 1 else tuple(cases),
            sign_offs,
            shared.date,
            shared.tolerance,
            file.hash,
            file.folder,
            part="rows",
            project=shared.project,
            sources=dict(sorted((other.name, other.hash) for other in others))
            | ({shared.name: shared.hash} if shared.name else {})
            | shared.files,
        )

    def _case(self, rows: Rows, index: int) -> Case:
        own = {field.name for field in self.records.header.with_role("input")}
        inputs: Entries = {
            name: entry
            for name, column in self._common_columns.items()
            if "." not in name and name not in own and column.entry and (entry := column.entry(0))
        }
        tables = {name: self.shared.shared.tables[name] for name in self._common_tables}
        reported = self.records.entries(rows.block, index, "reported")
        for child in self.children:
            key = names_in(rows.block.columns[child.key.index][index : index + 1])
            found = []
            for number, row in enumerate(child.rows_for(key)[0].tolist(), start=1):
                given, figures = (
                    child.records.entries(child.block, row, role) for role in ("input", "reported")
                )
                found.append({name.rpartition(".")[2]: entry for name, entry in given.items()})
                reported |= {f"{name}[{number}]": entry for name, entry in figures.items()}
            tables[child.name] = ChildTable(tuple(found), child.records.header.fields[0].place)
        return Case(
            rows.ids[index], inputs | self.records.entries(rows.block, index, "input"), tables, reported
        )

    def audit(self, rows: Rows) -> Audit:
        """With everything that a report or an explanation needs."""
        batch, reported = self.bind(rows)
        design, figures = self._design(rows), self._figures(batch, reported)
        batch = replace(batch, ids=_told_apart(rows), reported=figures, sign_offs=design.sign_offs)
        warnings = [*left_out(max(self._count - rows.size, 0), self.name), *self.warnings]
        return Audit(self.program, design, batch, self.edition_reason, warnings)

    def _figures(self, batch: Batch, reported: Mapping[str, Reported]) -> dict[int, dict[str, Figure]]:
        figures: dict[int, dict[str, Figure]] = {case: {} for case in range(batch.size)}
        for name, found in reported.items():
            variable, column = self.program.variables[name], found.column
            offsets = batch.offsets_of(variable.rows) if variable.rows else np.arange(batch.size + 1)
            for case in figures.keys() - batch.problems.keys():
                for row, position in enumerate(range(offsets[case], offsets[case + 1])):
                    if column.entry and (entry := column.entry(position)):
                        value: Any = np.broadcast_to(column.values, offsets[-1]).item(position)
                        value = self.program.options[value] if variable.kind.tag == "choice" else value
                        key, own_row = (f"{name}[{row + 1}]", row) if variable.rows else (name, None)
                        figures[case][key] = Figure(
                            name, own_row, value, float(found.last_digits[position]), entry
                        )
        return figures


def _first_entry(column: InputColumn, position: int) -> Entry | None:
    return column.entry(0) if column.entry else None


def _told_apart(rows: Rows) -> list[str]:
    """A report must not head two cases alike."""
    ids, counts = np.unique(rows.ids, return_counts=True)
    repeated = set(ids[counts > 1].tolist())
    return [
        f"{id} #{number}" if id in repeated else id for id, number in zip(rows.ids, rows.numbers, strict=True)
    ]


def too_many_cases(name: str, limit: int) -> KuicheckError:
    return error(
        f"A report or a trace can cover at most {limit:,} cases.",
        f"報告書や計算過程に含められるのは {limit:,} ケースまでです。",
        Place(name),
        Text(
            "Pick some with `--case ID`, or write the results with `-o results.csv`.",
            "`--case ID` でケースを選ぶか、`-o results.csv` で結果の表を書き出してください。",
        ),
    )
