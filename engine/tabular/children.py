"""A child table such as the soil layers, joined to the cases by id. It is held in memory whole."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from kuicheck.engine.binding.sheets.fields import Field, Header
from kuicheck.engine.binding.sheets.records import Records, names_in
from kuicheck.engine.mechanics.interface import Indices
from kuicheck.engine.program.batch import offsets_from, rows_of
from kuicheck.engine.program.compiled import Program
from kuicheck.parser.errors import KuicheckError, Place, Problem, error, shortened
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.sheets.blocks import Block, block_of_rows, joined_blocks
from kuicheck.parser.sheets.dittos import MARKS, refuse_ditto
from kuicheck.parser.sheets.sheet import Sheet, TableFile
from kuicheck.parser.text import Text

_STRAYS_NAMED = 5


def _loose(name: str) -> str:
    return "".join(normalise(name).split()).casefold()


def _ids_in(records: Records, block: Block) -> list[str]:
    return names_in(block.columns[records.id_field.index]) if records.id_field else ["1"] * block.size


class _Ids(Sheet):
    def __init__(self, file: TableFile, ids: Iterable[str]) -> None:
        self.file, self.head, self._rows = file, [["id"]], [[id] for id in ids]

    def blocks(self, skip: int, width: int) -> Iterator[Block]:
        yield block_of_rows(self._rows, 2, 1, 1.0)


def cases_named_in(program: Program, tables: Sequence[Records]) -> Records:
    """For child tables that come with no table of cases: one case for each id, or one in all if there are none."""
    ids = dict.fromkeys(
        id for records in tables for block in records.blocks() for id in _ids_in(records, block)
    )
    sheet = _Ids(tables[0].sheet.file, ids)
    return Records(
        program, sheet, Header((Field(0, "id", Place(sheet.file.name), "id", "id"),), 1, 1, ()), None
    )


class Child:
    def __init__(self, name: str, records: Records, key: Field, case_keys: Iterable[str]) -> None:
        """`key` is the column of the cases that names their rows here, and `case_keys` is what it holds."""
        self.name, self.records, self.key = name, records, key
        self.block = joined_blocks(list(records.blocks()), records.header.width)
        self.cells = records.cells(self.block)
        if unreadable := records.unreadable_names(self.block):
            raise KuicheckError(*(problem for problems in unreadable.values() for problem in problems))
        typed = self._typed_ids()
        owner_of = _owners(set(typed), case_keys)
        self._groups = {owner: group for group, owner in enumerate(dict.fromkeys(owner_of.values()))}
        groups = np.array(
            [self._groups[owner_of[id]] if id in owner_of else -1 for id in typed], dtype=np.intp
        )
        strays = np.flatnonzero(groups < 0)
        self._order = np.argsort(groups, kind="stable")[len(strays) :]
        # The last group is empty, for the cases that have no rows.
        self._offsets = offsets_from(np.bincount(groups[groups >= 0], minlength=len(self._groups) + 1))
        self._problems: dict[int, list[Problem]] = {}
        for row, problems in self.cells.problems.items():
            if groups[row] >= 0:
                self._problems.setdefault(int(groups[row]), []).extend(problems)
        first_rows = {typed[row]: row for row in reversed(strays.tolist())}
        named = sorted(first_rows.values())[:_STRAYS_NAMED]
        self.warnings = [self._stray(typed[row], row, len(first_rows) - 1) for row in named]
        for row in strays[(strays > 0) & (strays < len(groups) - 1)].tolist():
            # Between two rows of one case it is a slip, and without it the layers below would move up.
            if groups[row - 1] == groups[row + 1] >= 0:
                self._problems.setdefault(int(groups[row - 1]), []).append(self._stray(typed[row], row))

    def _place(self, row: int) -> Place:
        field = self.records.id_field or self.records.header.fields[0]
        return self.records.sheet.place(int(self.block.lines[row]), field.index)

    def _typed_ids(self) -> list[str]:
        """An empty id repeats the one above, but only in a sheet that gives each id once."""
        ids = _ids_in(self.records, self.block)
        for row, id in enumerate(ids):
            if id in MARKS:
                refuse_ditto(id, self._place(row))
        given = [id for id in ids if id]
        if len(given) < len(ids) and (not ids[0] or len(set(given)) < len(given)):
            raise error(
                f"This row of `{self.name}` has no id.",
                "この行に id がありません。",
                self._place(ids.index("")),
                Text("Give the id of its case.", "どのケースの行かを id で示してください。"),
            )
        for row in range(1, len(ids)):
            ids[row] = ids[row] or ids[row - 1]
        return ids

    def _stray(self, id: str, row: int, others: int = 0) -> Problem:
        message = Text(
            f"No case has the id `{shortened(id)}`, so this row of `{self.name}` is not used.",
            f"id が `{shortened(id)}` のケースがないため、この行は使いません。",
        )
        if others >= _STRAYS_NAMED:
            message += Text(f" {others} other ids are unused too.", f"ほかに {others} 件の id も未使用です。")
        return Problem(
            message, self._place(row), Text("Check its spelling.", "id の表記を確認してください。")
        )

    def rows_for(self, keys: list[str]) -> tuple[Indices, Indices, dict[int, list[Problem]]]:
        """The rows of each case in turn, the offsets into those, and by case the faults in them."""
        groups = np.array([self._groups.get(key, len(self._groups)) for key in keys], dtype=np.intp)
        positions, offsets = rows_of(self._offsets, groups)
        spoilt = np.flatnonzero(np.isin(groups, list(self._problems))).tolist()
        return self._order[positions], offsets, {case: self._problems[int(groups[case])] for case in spoilt}


def _owners(ids: set[str], case_keys: Iterable[str]) -> dict[str, str]:
    """The case's key for each id: the same text, or else the only one that differs in width, case or spaces."""
    alike: dict[str, set[str]] = {_loose(id): set() for id in ids}
    for key in case_keys:
        if (found := alike.get(_loose(key))) is not None:
            found.add(key)
    candidates = {id: {id} & alike[_loose(id)] or alike[_loose(id)] for id in ids}
    return {id: min(keys) for id, keys in candidates.items() if len(keys) == 1}
