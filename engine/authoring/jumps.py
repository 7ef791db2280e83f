"""Where the pieces of a formula or a table do not meet, and branches that an earlier one hides.

Each is found by moving one input across the boundary between two pieces, in random designs. Pieces that
do not vary with the quantity tested are steps by intent, as in a table of plate thicknesses.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from kuicheck.engine.authoring.findings import Finding, finding
from kuicheck.engine.authoring.probing import SAMPLES, Probe, allowed, free_parts, is_opaque, parts_under
from kuicheck.engine.evaluation import logic, lookups
from kuicheck.engine.evaluation.faults import clean_mask
from kuicheck.engine.program import nodes
from kuicheck.engine.program.compiled import Plot, Program, Rule
from kuicheck.engine.program.kinds import Kind
from kuicheck.parser.bands import Band
from kuicheck.parser.errors import Place
from kuicheck.parser.language.statements import Item
from kuicheck.parser.language.syntax import Conditional, Expr, Name, Number
from kuicheck.parser.text import Text

TOLERANCE = 0.01
"""Coefficients printed to three digits leave pieces up to about this far apart."""
_SIZES = np.logspace(-6, 9, 15 * 12 + 1)
_HALVINGS = 36
_ACKNOWLEDGE = Text(
    "Compare it with the document. If the document has the same jump, cite an `erratum` here.",
    "原本と照合してください。原本のとおりであれば、ここに `erratum` を付けてください。",
)

Path = tuple[tuple[Expr, bool], ...]
"""The conditions on the way to a branch, each with the truth that leads there."""
Switch = Conditional | nodes.TableRead


def piecewise_faults(program: Program, seen: set[Place]) -> Iterator[Finding]:
    """Skips the formulas at the places in `seen`, and adds the rest to it."""
    for rule in program.rules():
        if rule.item.keyword == "doubt" or rule.item.beside:
            continue
        for formula in () if isinstance(rule, Plot) else rule.formulas():
            for switch, path in _switches(formula, ()):
                if switch.place not in seen:
                    seen.add(switch.place)
                    yield from _Scan(program, rule, switch, path).findings()


def _switches(node: Expr, path: Path) -> Iterator[tuple[Switch, Path]]:
    if isinstance(node, Switch):
        yield node, path
    if isinstance(node, Conditional):
        yield from _switches(node.condition, path)
        yield from _switches(node.then, (*path, (node.condition, True)))
        yield from _switches(node.otherwise, (*path, (node.condition, False)))
    else:
        for child in node.children():
            yield from _switches(child, path)


def cited_errata(item: Item, *more: Name) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name.name for name in (*more, *item.modifiers.errata)))


class _Scan:
    def __init__(self, program: Program, rule: Rule, switch: Switch, path: Path) -> None:
        self._program, self._rule, self._switch, self._path = program, rule, switch, path
        self._draws: dict[Expr, Any] = {}

    def findings(self) -> Iterator[Finding]:
        for subject, kind, marks in self._subjects():
            movable = (part for part in free_parts(self._program, [subject]) if self._is_continuous(part))
            for moved in list(movable)[:3]:
                grid = self._grid(moved, marks)
                samples = np.repeat(np.arange(SAMPLES), len(grid))
                pieces = self._pieces(samples, moved, np.tile(grid, SAMPLES)).reshape(SAMPLES, len(grid))
                yield from self._hidden(moved, pieces)
                if self._may_jump(subject):
                    yield from self._jumps(subject, kind, moved, grid, pieces)
                if (pieces.max(axis=1, initial=-1, keepdims=True) != pieces)[pieces >= 0].any():
                    break

    def _subjects(self) -> Iterator[tuple[Expr, Kind, list[float]]]:
        """Each quantity that chooses the piece, with the constants that it is compared to."""
        switch = self._switch
        if isinstance(switch, nodes.TableRead):
            table = self._program.tables[switch.table]
            for key, column in zip(switch.keys, table.keys, strict=True):
                bands = [cell for cell in column.cells if isinstance(cell, Band) and not cell.is_point]
                if column.unit and bands and (switch.formulas or table.interpolated is not None):
                    ends = [end for band in bands for end in (band.low, band.high) if np.isfinite(end)]
                    yield key, Kind("number", column.unit), ends
            return
        conditions = [switch.condition, *(condition for condition, _ in self._path)]
        marks = [node.si for condition in conditions for node in condition.walk() if isinstance(node, Number)]
        for node in switch.condition.walk():
            if isinstance(node, nodes.Compared) and not {"==", "!="} & set(node.operators):
                varying = [side for side in node.operands if free_parts(self._program, [side])]
                named = [side for side in varying if isinstance(side, nodes.Ref | nodes.Local)]
                for side in (named or varying)[:1]:
                    yield side, Kind("number", node.unit), marks

    def _is_continuous(self, part: Expr) -> bool:
        if isinstance(part, nodes.Ref) and self._program.variables[part.name].item.declared.integer:
            return False
        return getattr(part, "kind", Kind("boolean")).tag == "number"

    def _grid(self, moved: Any, marks: list[float]) -> Any:
        sizes = np.concatenate(
            [_SIZES * moved.kind.unit.factor, *(np.multiply(marks, 1 + side) for side in (-1e-6, 0, 1e-6))]
        )
        return allowed(self._program, moved, np.unique(np.concatenate([-sizes, [0.0], sizes])))

    def _pieces(self, samples: Any, moved: Expr, values: Any) -> Any:
        """The branch or the row that each position takes; -1 where the formula is not reached."""
        probe, switch = Probe(self._program, self._draws, samples, moved, values), self._switch
        if isinstance(switch, Conditional):
            truth = probe.at(switch.condition)
            pieces = np.where(clean_mask(truth.faults), np.asarray(truth.values, dtype=int), -1)
        else:
            pieces = lookups.match(probe, switch, probe.everywhere).row
        for condition, wanted in self._path:
            pieces = np.where((logic.holds if wanted else logic.fails)(probe.at(condition)), pieces, -1)
        for condition in self._rule.conditions():
            # Random designs would nearly all fail a range on anything else.
            if free_parts(self._program, [condition]) == [moved]:
                pieces = np.where(logic.fails(probe.at(condition)), -1, pieces)
        return probe.everywhere.full(pieces)

    def _hidden(self, moved: Expr, pieces: Any) -> Iterator[Finding]:
        switch = self._switch
        if isinstance(switch, Conditional) and self._path and not (pieces == 1).any():
            conditions = [switch.condition, *(condition for condition, _ in self._path)]
            sides = [
                s for c in conditions for n in c.walk() if isinstance(n, nodes.Compared) for s in n.operands
            ]
            plain = all(side == moved or isinstance(side, Number) for side in sides)
            if plain and free_parts(self._program, conditions) == [moved]:
                yield finding(
                    "overlap",
                    f"`{self._rule.name}` never takes this branch: an earlier one covers its range.",
                    f"`{self._rule.name}` のこの分岐は、前の分岐に範囲が含まれるため使われません。",
                    switch.condition.place,
                    Text("Correct the bounds or their order.", "境界値か、分岐の順序を直してください。"),
                )

    def _varies_with(self, subject: Expr, formulas: list[Expr]) -> bool:
        tested = {node for node in subject.walk() if isinstance(node, nodes.Ref | nodes.Local)} | {subject}
        return bool(tested & set(parts_under(self._program, formulas)))

    def _may_jump(self, subject: Expr) -> bool:
        switch, program = self._switch, self._program
        if isinstance(switch, nodes.TableRead):
            return switch.kind.tag == "number"
        branches = [switch.then, switch.otherwise]
        first, second = ({p for p in free_parts(program, [b]) if is_opaque(program, p)} for b in branches)
        return first - {subject} == second - {subject} and self._varies_with(subject, branches)

    def _jumps(self, subject: Expr, kind: Kind, moved: Expr, grid: Any, pieces: Any) -> Iterator[Finding]:
        samples, steps = np.nonzero((pieces[:, :-1] != pieces[:, 1:]) & (pieces[:, :-1] >= 0))
        if not len(samples):
            return
        first, low, high = pieces[samples, steps], grid[steps], grid[steps + 1]
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            stays = self._pieces(samples, moved, middle) == first
            low, high = np.where(stays, middle, low), np.where(stays, high, middle)
        second = self._pieces(samples, moved, high)

        def at(node: Expr, values: Any) -> Any:
            probe = Probe(self._program, self._draws, samples, moved, values)
            column = probe.at(node)
            if np.asarray(column.values).dtype.kind != "f":
                return np.full(len(samples), np.nan)
            return probe.everywhere.full(np.where(clean_mask(column.faults), column.values, np.nan))

        reach = np.maximum(np.abs(low) * 1e-6, (high - low) * 1e3)
        before, below, above, after = (at(self._switch, x) for x in (low - reach, low, high, high + reach))
        with np.errstate(all="ignore"):
            gaps = np.abs(above - below)
            sizes = gaps / np.maximum(np.abs(above), np.abs(below))
            # Pieces that meet at zero differ by all of their size, but by no more than their slope explains.
            slope = np.fmax(np.nan_to_num(np.abs(before - below)), np.abs(after - above))
            jumping = (second >= 0) & (sizes > TOLERANCE) & (gaps > slope)
            jumping &= self._sloped(subject, first, second) & (slope > 0) | self._is_curve()
        where = at(subject, low)
        for pair in sorted(
            {(min(a, b), max(a, b)) for a, b in zip(first[jumping], second[jumping], strict=True)}
        ):
            here = jumping & (np.minimum(first, second) == pair[0]) & (np.maximum(first, second) == pair[1])
            yield self._jump(subject, kind, pair, where[here], sizes[here])

    def _is_curve(self) -> bool:
        """An interpolated table is meant to be continuous, whatever its cells hold."""
        switch = self._switch
        return (
            isinstance(switch, nodes.TableRead)
            and self._program.tables[switch.table].interpolated is not None
        )

    def _sloped(self, subject: Expr, first: Any, second: Any) -> Any:
        switch = self._switch
        if isinstance(switch, Conditional):
            return True
        cells = zip(switch.formula_cells, switch.formulas, strict=True)
        rows = [row for (row, _), formula in cells if self._varies_with(subject, [formula])]
        return np.isin(first, rows) | np.isin(second, rows)

    def _jump(self, subject: Expr, kind: Kind, pair: tuple[int, int], where: Any, sizes: Any) -> Finding:
        switch, name = self._switch, self._rule.name
        if isinstance(switch, Conditional):
            place, errata = switch.condition.place, cited_errata(self._rule.item)
        else:
            table, name = self._program.tables[switch.table], switch.table
            marks = (
                mark
                for column in switch.columns
                for row in pair
                for mark in table.columns[column].errata[row]
            )
            place = table.keys[switch.keys.index(subject)].places[pair[1]]
            errata = cited_errata(table.item, *marks)
        size = Text(f"{100 * sizes.max():.2g} %" if sizes.max() < 0.995 else f"{100 * sizes.max():.0f} %")
        if not np.allclose(sizes, sizes[0], rtol=0.01):
            size = Text("up to ", "最大 ") + size
        at = Text("between its pieces", "区間の境界")
        if np.allclose(where, where[0], rtol=1e-6, atol=1e-12 * kind.unit.factor):
            point = f"{subject.written} = {round(where[0] / kind.unit.factor, 9) + 0:.6g}{kind.unit.suffix}"
            at = Text(f"at {point}", f"{point} ")
        return finding(
            "jump",
            f"`{name}` jumps by {size.en} {at.en}.",
            f"`{name}` は {at.ja}で {size('ja')} 不連続です。",
            place,
            _ACKNOWLEDGE,
            errata,
        )
