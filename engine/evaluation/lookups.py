"""Finds each position's row in a table, and reads or interpolates its cell."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from kuicheck.engine.evaluation.faults import Cause, Column, Faults, is_everywhere, overriding, where
from kuicheck.engine.evaluation.frames import Frame
from kuicheck.engine.evaluation.masks import anywhere, both, either
from kuicheck.engine.program.builtins import compare
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.program.japanese import option_label, spelt, table_title
from kuicheck.engine.program.nodes import TableRead
from kuicheck.engine.verdicts import Verdict
from kuicheck.parser.bands import Band, merged
from kuicheck.parser.packs.tables import Blank, Cell, Table
from kuicheck.parser.text import Text

if TYPE_CHECKING:
    from kuicheck.engine.evaluation.evaluator import Evaluator


@dataclass(frozen=True)
class Match:
    """Rows are -1 where there is a fault. `upper` differs from `row` only between two rows."""

    row: Any
    upper: Any
    weight: Any
    column: Any
    faults: Faults


def read(evaluator: Evaluator, node: TableRead, frame: Frame) -> Column:
    found = match(evaluator, node, frame)
    if is_everywhere(found.faults):
        return Column(np.False_, found.faults)
    values, faults = _cells(evaluator, node, frame, found.row, found.column)
    if found.upper is not found.row:
        upper = _cells(evaluator, node, frame, found.upper, found.column)
        values = interpolated(values, upper.values, found.weight)
        faults = evaluator.book.union(faults, upper.faults)
    return Column(values, overriding(found.faults, faults))


def interpolated(lower: Any, upper: Any, weight: Any) -> Any:
    with np.errstate(all="ignore"):
        return lower + weight * (upper - lower)


def match(evaluator: Evaluator, node: TableRead, frame: Frame) -> Match:
    book, table = evaluator.book, evaluator.program.tables[node.table]
    keys = [evaluator.evaluate(key, frame) for key in node.keys]
    chooser = evaluator.evaluate(node.chooser, frame) if node.chooser else Column(np.int16(0))
    faults = book.union(chooser.faults, *(key.faults for key in keys))
    if is_everywhere(faults):
        return Match(-1, -1, 0.0, 0, faults)
    found = Search(evaluator.program, node, chooser.values, *(key.values for key in keys))
    faults = book.add(faults, found.column < 0, lambda: _no_value(table, Blank.ILLEGIBLE))
    if anywhere(found.row < 0):
        faults = _blame(evaluator, node, table, found, faults)
    return Match(found.row, found.upper, found.weight, found.column, faults)


class Search:
    """Where keys lead in a table, whatever their faults. The members are those of a `Match`."""

    def __init__(self, program: Program, node: TableRead, chooser: Any, *keys: Any) -> None:
        table = program.tables[node.table]
        self._codes, self._table, self._keys = program.codes, table, keys
        self._known: dict[tuple[int, Cell], Any] = {}
        self.column: Any = np.intp(0)
        if node.chooser:
            position_of = {name: position for position, name in enumerate(node.columns)}
            self.column = np.take([position_of.get(option, -1) for option in program.options], chooser)
        narrow = np.int8 if len(table.lines) < 127 else np.int32
        numbered = (
            self.of(index, range(len(keys))).view(np.int8) * narrow(index + 1)
            for index in range(len(table.lines))
        )
        self.row: Any = functools.reduce(np.maximum, numbered) - narrow(1)
        self.upper, self.weight = self.row, np.float64(0)
        if table.interpolated is not None:
            key = np.asarray(keys[table.interpolated], dtype=float)
            self.row, self.upper, self.weight = _between(table, self, key, self.row)

    def covers(self, position: int) -> Any:
        """Where any row matches this one key."""
        masks = (self.of(index, [position]) for index in range(len(self._table.lines)))
        return functools.reduce(either, masks)

    def of(self, row: int, positions: Any) -> Any:
        mask: Any = np.True_
        for position in positions:
            cell = self._table.keys[position].cells[row]
            if (position, cell) not in self._known:
                self._known[position, cell] = self._matching(self._keys[position], cell)
            mask = both(mask, self._known[position, cell])
        return mask

    def _matching(self, values: Any, cell: Cell) -> Any:
        mask: Any = np.True_
        if isinstance(cell, Band):
            if np.isfinite(cell.low):
                mask = compare(values, ">=" if cell.includes_low else ">", cell.low)
            if np.isfinite(cell.high):
                mask = both(mask, compare(values, "<=" if cell.includes_high else "<", cell.high))
        elif isinstance(cell, frozenset):
            mask = np.False_
            for option in cell:
                code = option == "true" if values.dtype == bool else self._codes.get(option, -1)
                mask = either(mask, values == code)
        return mask


def _between(table: Table, matches: Search, key: Any, exact: Any) -> tuple[Any, Any, Any]:
    """The nearest rows below and above a key that no row holds. Nothing is extrapolated."""
    assert table.interpolated is not None
    others = [position for position in range(len(table.keys)) if position != table.interpolated]
    lower: Any = -1
    upper: Any = -1
    start: Any = -np.inf
    end: Any = np.inf
    for index, band in enumerate(table.keys[table.interpolated].cells):
        assert isinstance(band, Band)
        alike = matches.of(index, others)
        below = (
            alike & compare(key, ">=", band.high) & (band.high > start)
            if np.isfinite(band.high)
            else np.False_
        )
        above = (
            alike & compare(key, "<=", band.low) & (band.low < end) if np.isfinite(band.low) else np.False_
        )
        lower, start = np.where(below, index, lower), np.where(below, band.high, start)
        upper, end = np.where(above, index, upper), np.where(above, band.low, end)
    inside = (exact < 0) & (lower >= 0) & (upper >= 0) & (end > start)
    with np.errstate(all="ignore"):
        weight = np.where(inside, (key - start) / (end - start), 0.0)
    return np.where(inside, lower, exact), np.where(inside, upper, exact), weight


def _blame(evaluator: Evaluator, node: TableRead, table: Table, found: Search, faults: Faults) -> Faults:
    """Names the key that no row covers, or else the combination."""
    lost = found.row < 0
    for position in range(len(table.keys)):
        faults = evaluator.book.add(
            faults,
            both(lost, ~found.covers(position)),
            functools.partial(_outside, evaluator.program, node, table, position),
        )
    keys = ", ".join(key.written for key in node.keys)
    labels = "、".join(spelt(key, evaluator.program) for key in node.keys)
    message = Text(
        f"{table.title} has no row for this combination of {keys}",
        f"{table_title(table)} には {labels} のこの組合せの行がありません",
    )
    return evaluator.book.add(faults, lost, lambda: Cause(Verdict.OUT_OF_SCOPE, message))


def _outside(program: Program, node: TableRead, table: Table, position: int) -> Cause:
    column, key = table.keys[position], node.keys[position].written
    label = spelt(node.keys[position], program)
    if column.unit:
        bands = merged([cell for cell in column.cells if isinstance(cell, Band)])
        if position == table.interpolated:
            bands = [Band(bands[0].low, bands[-1].high, bands[0].includes_low, bands[-1].includes_high)]
        covered, listed = (
            ", ".join(band.text(word, column.unit.factor) + column.unit.suffix for band in bands)
            for word in (key, label)
        )
    else:
        options = tuple(dict.fromkeys(option for text in column.texts for option in text.split("|")))
        covered = ", ".join(options)
        listed = "、".join(option_label(program, option, options)("ja") for option in options)
    return Cause(
        Verdict.OUT_OF_SCOPE,
        Text(
            f"{key} is outside {table.title}, which covers {covered}",
            f"{label} は {table_title(table)} の範囲 ({listed}) の外です",
        ),
    )


def _no_value(table: Table, blank: Blank) -> Cause:
    title = table_title(table)
    if blank is Blank.ILLEGIBLE:
        message = Text(f"the cell of {table.title} is not legible", f"{title} の該当セルは判読できません")
    else:
        message = Text(f"{table.title} gives no value for this case", f"{title} にはこの場合の値がありません")
    return Cause(Verdict.OUT_OF_SCOPE, message)


def constants(program: Program, node: TableRead, row: Any, column: Any) -> Any:
    """The cells at these places, with a stand-in for a blank or a formula."""

    def constant(cell: Cell) -> float | int | bool:
        if node.kind.tag == "number":
            return cell if isinstance(cell, float) else np.nan
        option = "|".join(sorted(cell)) if isinstance(cell, frozenset) else ""
        return option == "true" if node.kind.tag == "boolean" else program.codes[option]

    return _picked(np.array([list(map(constant, cells)) for cells in _grid(program, node)]), row, column)


def _grid(program: Program, node: TableRead) -> list[Sequence[Cell]]:
    return [program.tables[node.table].columns[name].cells for name in node.columns]


def _picked(grid: Any, row: Any, column: Any) -> Any:
    # Counted from 0, since an index that is now and then negative is several times slower.
    return (
        grid[column, row] if column.ndim else np.concatenate([grid[column, -1:], grid[column]]).take(row + 1)
    )


def _cells(evaluator: Evaluator, node: TableRead, frame: Frame, row: Any, column: Any) -> Column:
    table, book, grid = evaluator.program.tables[node.table], evaluator.book, _grid(evaluator.program, node)
    values = constants(evaluator.program, node, row, column)
    faults: Faults = 0
    if any(isinstance(cell, Blank) for cells in grid for cell in cells):
        blanks = [
            [book.of(_no_value(table, cell)) if isinstance(cell, Blank) else 0 for cell in cells]
            for cells in grid
        ]
        found = _picked(np.array(blanks, dtype=np.int32), row, column)
        faults = where(found != 0, found if np.ndim(found) else int(found))
    for formula, (formula_row, position) in zip(node.formulas, node.formula_cells, strict=True):
        if anywhere(here := (row == formula_row) & (column == position)):
            cell = evaluator.evaluate(formula, frame)
            values, faults = np.where(here, cell.values, values), where(here, cell.faults, faults)
    return Column(values, faults)
