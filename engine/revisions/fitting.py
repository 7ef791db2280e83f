"""A design made readable under one edition, by setting aside the entries that only the other knows."""

from dataclasses import replace

from kuicheck.engine.binding.binder import figure_of
from kuicheck.engine.binding.entries import find_spelt, spellings
from kuicheck.engine.binding.whole_cases import with_whole_cases
from kuicheck.engine.program.compiled import Program
from kuicheck.parser.designs.design import Case, Design, SignOff
from kuicheck.parser.entries import Entries, Entry
from kuicheck.parser.errors import KuicheckError


class Fitting:
    """What neither edition knows is left in, so that a misspelt key is still an error."""

    def __init__(self, program: Program, other: Program) -> None:
        self._program, self._other = program, other
        self.unknown: dict[str, None] = {}
        """The keys for which `check` would refuse the design under this edition."""

    def design(self, design: Design) -> Design:
        design = with_whole_cases(self._program, design)
        return replace(
            design,
            checklist=Entry(self._program.pinned_name, design.checklist.place),
            shared=self._case(design.shared),
            cases=tuple(map(self._case, design.cases)),
            sign_offs=tuple(filter(self._can_close, design.sign_offs)),
        )

    def _case(self, case: Case) -> Case:
        tables = {
            name: replace(table, rows=tuple(self._inputs(row, name) for row in table.rows))
            for name, table in case.tables.items()
            if self._keeps(name, name in self._program.child_tables, name in self._other.child_tables)
        }
        reported = {
            key: entry
            for key, entry in case.reported.items()
            if self._keeps(key, _computes(self._program, key, entry), _computes(self._other, key, entry))
        }
        return replace(case, inputs=self._inputs(case.inputs, ""), tables=tables, reported=reported)

    def _inputs(self, given: Entries, rows: str) -> Entries:
        here, there = (
            spellings(
                (name, variable.label) for name, variable in program.inputs.items() if variable.rows == rows
            )
            for program in (self._program, self._other)
        )
        kept = {}
        for key, entry in given.items():
            name = find_spelt(key, there)
            if self._keeps(key, bool(find_spelt(key, here)), bool(name)):
                kept[key] = entry
            elif name and name in self._program.inputs:
                # The design goes by a label that this edition words otherwise.
                kept[name.rpartition(".")[2]] = entry
        return kept

    def _can_close(self, sign_off: SignOff) -> bool:
        name = sign_off.name
        if sign_off.kind == "check":
            return self._keeps(name, name in self._program.signable, name in self._other.signable)
        return name not in self.unknown or name.partition("[")[0] in self._program.variables

    def _keeps(self, key: str, known_here: bool, known_there: bool) -> bool:
        if known_there and not known_here:
            self.unknown[key] = None
        return known_here or not known_there


def _computes(program: Program, key: str, entry: Entry) -> bool:
    try:
        figure_of(program, key, entry)
    except KuicheckError:
        return False
    return True
