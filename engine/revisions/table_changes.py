"""What changed between two editions of a table. Rows are matched by their keys, in any order and unit."""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from kuicheck.engine.program.compiled import Program
from kuicheck.engine.program.nodes import TableRead
from kuicheck.engine.revisions.algebra import close, matched
from kuicheck.engine.revisions.changes import Change
from kuicheck.engine.revisions.equality import Equality
from kuicheck.parser.bands import Band
from kuicheck.parser.language.syntax import Expr, Number
from kuicheck.parser.packs.tables import Blank, Cell, Table, TableColumn
from kuicheck.parser.text import NO_TEXT, Text, joined
from kuicheck.parser.units import PLAIN

_MOST_COMBINATIONS = 256
_ROWS_SHOWN = 40


def table_changes(equality: Equality, old: Table, new: Table) -> Iterator[Change]:
    if list(map(_dimension, old.keys)) != list(map(_dimension, new.keys)):
        keys = [Text(", ".join(map(_header, table.keys))) for table in (old, new)]
        yield Change(new.item, "keys", keys[0], keys[1])
    if old.interpolated != new.interpolated:
        yield Change(new.item, "interpolation", _interpolation(old), _interpolation(new))
    shared = []
    for name in old.columns | new.columns:
        before, after = old.columns.get(name), new.columns.get(name)
        if before and after and _dimension(before) == _dimension(after):
            shared.append(name)
        else:
            yield Change(new.item, "column", _whole(before), _whole(after), Text(name), column=name)
    yield from _Rows(equality, old, new, shared).changes()


def rows_text(table: Table) -> Text:
    rows = [_row_text(table, row) for row in range(min(len(table.lines), _ROWS_SHOWN))]
    rest = len(table.lines) - _ROWS_SHOWN
    return joined(
        [*rows, Text(f"... and {rest} more", f"ほか {rest} 行") if rest > 0 else NO_TEXT], "\n", "\n"
    )


def _header(column: TableColumn) -> str:
    return f"{column.name} [{column.unit.text}]" if column.unit else column.name


def _dimension(column: TableColumn) -> object:
    return column.unit.dimension if column.unit else None


def _interpolation(table: Table) -> Text:
    return NO_TEXT if table.interpolated is None else Text(table.keys[table.interpolated].name)


def _whole(column: TableColumn | None) -> Text:
    return (
        Text(f"{_header(column)}: {', '.join(text or '-' for text in column.texts)}") if column else NO_TEXT
    )


def _cell_text(column: TableColumn, row: int) -> str:
    text, cell = column.texts[row] or "-", column.cells[row]
    if column.unit is None or column.unit.is_plain or isinstance(cell, Blank):
        return text
    if isinstance(cell, Expr):
        return f"{text} [{column.unit.text}]"
    return text + column.unit.suffix if isinstance(cell, Band) or _is_bare(text) else text


def _is_bare(number: str) -> bool:
    return not set(number) - set("0123456789.,+-eE")


def _keys_text(table: Table, row: int) -> Text:
    return Text(", ".join(_cell_text(key, row) for key in table.keys))


def _row_text(table: Table, row: int) -> Text:
    cells = ", ".join(f"{name} = {_cell_text(column, row)}" for name, column in table.columns.items())
    return _keys_text(table, row) + f": {cells}"


def _settings(table: Table) -> dict[tuple[object, ...], int]:
    """The row for each setting of the keys, so that `sand|gravel` matches a row for each."""

    def alternatives(cell: Cell) -> list[object]:
        if isinstance(cell, Band):
            return [replace(cell, low=float(f"{cell.low:.12g}"), high=float(f"{cell.high:.12g}"))]
        return [*sorted(cell)] if isinstance(cell, frozenset) else [cell]

    found: dict[tuple[object, ...], int] = {}
    for row in range(len(table.lines)):
        cells = [key.cells[row] for key in table.keys]
        settings = list(
            itertools.islice(itertools.product(*map(alternatives, cells)), _MOST_COMBINATIONS + 1)
        )
        found |= dict.fromkeys(settings if len(settings) <= _MOST_COMBINATIONS else [tuple(cells)], row)
    return found


def _cell_formulas(program: Program, table: str) -> dict[tuple[int, str], list[Expr]]:
    """Each cell's formula as each look-up reads it."""
    found = defaultdict[tuple[int, str], list[Expr]](list)
    for node in (node for rule in program.rules() for formula in rule.formulas() for node in formula.walk()):
        if isinstance(node, TableRead) and node.table == table:
            for (row, position), formula in zip(node.formula_cells, node.formulas, strict=True):
                found[row, node.columns[position]].append(formula)
    return found


class _Rows:
    def __init__(self, equality: Equality, old: Table, new: Table, columns: list[str]) -> None:
        self._equality, self._old, self._new, self._columns = equality, old, new, columns
        self._formulas = [_cell_formulas(program, new.item.name) for program in equality.programs]

    def changes(self) -> Iterator[Change]:
        old, new, item = self._old, self._new, self._new.item
        before, after = _settings(old), _settings(new)
        for first, second in dict.fromkeys((before[keys], after[keys]) for keys in after if keys in before):
            for name in self._columns:
                if not self._same(name, first, second):
                    texts = (
                        Text(_cell_text(old.columns[name], first)),
                        Text(_cell_text(new.columns[name], second)),
                    )
                    where = joined([_keys_text(new, second), Text(name)], " / ", " / ")
                    yield Change(item, "cell", *texts, where, rows=((first,), (second,)), column=name)
        gone = list(dict.fromkeys(row for keys, row in before.items() if keys not in after))
        come = list(dict.fromkeys(row for keys, row in after.items() if keys not in before))
        # As many gone as come are most likely the same rows with other keys, and read best side by side.
        pairs: list[tuple[list[int], list[int]]] = (
            [([first], [second]) for first, second in zip(gone, come, strict=True)]
            if len(gone) == len(come)
            else [*(([row], []) for row in gone), *(([], [row]) for row in come)]
        )
        for firsts, seconds in pairs:
            texts = (
                joined(_row_text(old, row) for row in firsts),
                joined(_row_text(new, row) for row in seconds),
            )
            yield Change(item, "row", *texts, rows=(tuple(firsts), tuple(seconds)))

    def _same(self, name: str, first: int, second: int) -> bool:
        old, new = self._old.columns[name], self._new.columns[name]
        a, b = old.cells[first], new.cells[second]
        if isinstance(a, float) and isinstance(b, float):
            return close(a, b)
        if not (isinstance(a, Expr | float) and isinstance(b, Expr | float)):
            return a == b
        if a == b and old.unit == new.unit:
            return True
        read = self._read(0, old, first), self._read(1, new, second)
        return all(read) and matched(*read, self._equality.same)

    def _read(self, side: int, column: TableColumn, row: int) -> list[Expr]:
        if isinstance(cell := column.cells[row], float):
            return [Number(column.places[row], column.texts[row], cell, PLAIN)]
        return self._formulas[side].get((row, column.name), [])
