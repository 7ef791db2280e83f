"""Works through one formula for one case: the branch taken, and a step for each look-up, call and sum."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Iterable
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from kuicheck.engine.evaluation import logic, lookups, reductions
from kuicheck.engine.evaluation.faults import Column
from kuicheck.engine.evaluation.frames import Frame, this_row
from kuicheck.engine.evaluation.variables import called_frame
from kuicheck.engine.program import nodes
from kuicheck.engine.program.builtins import compare
from kuicheck.engine.program.kinds import BOOLEAN, Kind, column_kind
from kuicheck.engine.tracing.steps import Argument, Key, Leaf, Reading, Step, TableUse, Tested, Total, Weighed
from kuicheck.parser.bands import Band
from kuicheck.parser.errors import Place
from kuicheck.parser.language.statements import Item
from kuicheck.parser.language.syntax import Arithmetic, Call, Conditional, Expr, Logic, Over, Sampled
from kuicheck.parser.text import NO_TEXT, Text
from kuicheck.parser.units import parse_unit

if TYPE_CHECKING:
    from kuicheck.engine.tracing.trace import Trace

_PART = Key("part", "")


class Working:
    """Gathers what a step's formulas test and use."""

    def __init__(self, trace: Trace, item: Item) -> None:
        self.trace, self.item = trace, item
        self._conditions: list[Tested] = []
        self._uses: dict[Key, None] = {}

    def found(self) -> dict[str, Any]:
        return {"conditions": tuple(self._conditions), "uses": tuple(self._uses)}

    def use(self, key: Key) -> Key:
        self._uses[key] = None
        return key

    def use_rows(self, name: str, count: int) -> None:
        self._uses.update(_first_rows(name, count))

    def truth(self, node: Expr, frame: Frame) -> bool | None:
        column = self.trace.evaluator.evaluate(node, frame)
        return True if logic.holds(column).all() else False if logic.fails(column).all() else None

    def test(self, role: str, node: Expr, frame: Frame) -> bool | None:
        holds = self.truth(node, frame)
        self._conditions.append(Tested(role, self.resolve(node, frame), holds))
        return holds

    def test_all(self, role: str, conditions: Iterable[Expr], frame: Frame) -> bool:
        """Whether none of them is known to fail. Where a `when` fails, only that one is recorded."""
        listed = list(conditions)
        failing = [node for node in listed if self.truth(node, frame) is False]
        for node in failing[:1] if failing and role == "when" else listed:
            self.test(role, node, frame)
        return not failing

    def resolve(self, node: Expr, frame: Frame) -> Expr:
        trace = self.trace
        match node:
            case Conditional():
                holds = self.test("if", node.condition, frame)
                if holds is None:
                    return Leaf(node.place, node, None)
                return self.resolve(node.then if holds else node.otherwise, frame)
            case Logic() if self.truth(node, frame) is not None:
                known = [part for part in node.operands if self.truth(part, frame) is not None]
                parts = tuple(self.resolve(part, frame) for part in known)
                return replace(node, operands=parts) if len(parts) > 1 else parts[0]
            case nodes.Compared():
                return self._weighed(node, frame)
            case nodes.Ref():
                key = self.use(Key("value", node.name, trace.row_in(frame, node.rows)))
                return self.leaf(node, node.kind, frame, key, trace.program.variables[node.name].options)
            case nodes.Local():
                return self.leaf(node, node.kind, frame)
            case nodes.IsGiven():
                return self.leaf(node, BOOLEAN, frame)
            case nodes.AnalysisResult():
                rows = trace.program.analyses[node.analysis].rows
                key = self.use(Key("analysis", node.analysis, trace.row_in(frame, rows)))
                at = node.argument and self.resolve(node.argument, frame)
                return replace(self.leaf(node, node.kind, frame, key), node=replace(node, argument=at))
            case nodes.RowFunction(function="this"):
                own = frame.positions.get(this_row(node.rows), frame.indices(node.rows))
                assert own is not None
                return self.resolve(node.arguments[0], trace.evaluator.frame(node.rows).take(own))
            case nodes.TableRead() | nodes.FunctionCall() | nodes.Reduction() | nodes.RowFunction():
                part = _part(self, node, frame)
                return Leaf(
                    node.place, node, part.reading, self.use(trace.add_part(part)), written=node.written
                )
        changes = {member.name: self._resolved(getattr(node, member.name), frame) for member in fields(node)}
        return replace(node, **changes)

    def term(self, node: Expr, table: str, row: int, frame: Callable[[], Frame]) -> Expr:
        """`resolve` for one row of a sum. A term that rests on its row alone is the same in every sum that has it."""
        known = self.trace.terms
        if (id(node), table) not in known:
            is_own = nodes.free_rows(node) <= {table} and not any(
                isinstance(each, _FOREIGN) for each in node.walk()
            )
            known[id(node), table] = {} if is_own else None
        if (by_row := known[id(node), table]) is None:
            return self.resolve(node, frame())
        if row not in by_row:
            alone = Working(self.trace, self.item)
            by_row[row] = alone.resolve(node, frame()), alone
        term, alone = by_row[row]
        self._conditions += alone._conditions
        self._uses.update(alone._uses)
        return term

    def _weighed(self, node: nodes.Compared, frame: Frame) -> Weighed:
        sides = tuple(self.resolve(operand, frame) for operand in node.operands)
        readings = tuple(
            Reading(side.reading.value, node.unit)
            if isinstance(side, Leaf) and side.reading and side.reading.is_number
            else self.leaf(operand, Kind("number", node.unit), frame).reading
            for side, operand in zip(sides, node.operands, strict=True)
        )
        truths = tuple(
            bool(compare(left.value, operator, right.value)) if left and right else None
            for (left, right), operator in zip(itertools.pairwise(readings), node.operators, strict=True)
        )
        return Weighed(node.place, sides, node.operators, node.unit, readings, truths, written=node.written)

    def _resolved(self, member: Any, frame: Frame) -> Any:
        if isinstance(member, tuple):
            return tuple(self._resolved(part, frame) for part in member)
        return self.resolve(member, frame) if isinstance(member, Expr) else member

    def leaf(self, node: Expr, kind: Kind, frame: Frame, key: Key | None = None, options: Any = None) -> Leaf:
        reading = self.trace.reading(self.trace.evaluator.evaluate(node, frame), kind, options)
        return Leaf(node.place, node, reading, key, written=node.written)

    def argument(self, symbol: str, label: Text, node: Expr, kind: Kind, frame: Frame) -> Argument:
        formula = self.resolve(node, frame)
        if isinstance(formula, Leaf) and kind.tag != "number":
            return Argument(symbol, label, formula, (formula.reading,))
        return Argument(symbol, label, formula, (self.leaf(node, kind, frame).reading,))


Part = nodes.TableRead | nodes.FunctionCall | nodes.Reduction | nodes.RowFunction
_FOREIGN = Part | nodes.Local


def _part(outer: Working, node: Part, frame: Frame) -> Step:
    trace, working = outer.trace, Working(outer.trace, outer.item)
    column = trace.evaluator.evaluate(node, frame)
    members: dict[str, Any] = {"role": "reduction", "item": outer.item, "label": NO_TEXT}
    if isinstance(node, nodes.TableRead):
        members |= _look_up(working, node, frame)
    elif isinstance(node, nodes.FunctionCall):
        members |= _call(working, node, frame)
    elif isinstance(node, nodes.RowFunction):
        members |= {"formula": _down_the_rows(working, node, frame)}
    elif isinstance(node.domain, Sampled):
        members |= _extreme(working, node, node.domain, frame)
    else:
        members |= _over_rows(working, node, node.domain, frame)
    body = node.body if isinstance(node, nodes.Reduction) else None
    options = trace.program.variables[body.name].options if isinstance(body, nodes.Ref) else None
    reading, causes = trace.reading(column, node.kind, options), trace.causes(column)
    return Step(
        key=_PART,
        symbol=node.written,
        written=node,
        reading=reading,
        causes=causes,
        **members,
        **working.found(),
    )


def _constant(near: Expr, symbol: str, value: float, kind: Kind) -> Leaf:
    return Leaf(near.place, nodes.Local(near.place, symbol, symbol, kind), Reading(float(value), kind.unit))


@functools.lru_cache(maxsize=256)
def _first_rows(name: str, count: int) -> dict[Key, None]:
    return dict.fromkeys(Key("value", name, row) for row in range(count))


@functools.lru_cache(maxsize=4096)
def _length(place: Place, row: int, length: float) -> Leaf:
    """Whole layers come back in the sum down to every depth below them."""
    symbol, metres = f"Δz_{row + 1}", Kind("number", parse_unit("m"))
    return Leaf(place, nodes.Local(place, symbol, symbol, metres), Reading(length, metres.unit))


def _look_up(working: Working, node: nodes.TableRead, frame: Frame) -> dict[str, Any]:
    trace, table = working.trace, working.trace.program.tables[node.table]
    keys = [
        working.argument(column.name, NO_TEXT, key, column_kind(column), frame)
        for key, column in zip(node.keys, table.keys, strict=True)
    ]
    if node.chooser:
        keys.append(working.argument("", NO_TEXT, node.chooser, Kind("choice"), frame))
    found = lookups.match(trace.evaluator, node, frame)
    position = int(np.asarray(found.column).item())
    column = table.columns[node.columns[position]]
    rows = (
        []
        if np.any(found.faults)
        else list(dict.fromkeys(int(np.asarray(row).item()) for row in (found.row, found.upper)))
    )
    formulas = dict(zip(node.formula_cells, node.formulas, strict=True))

    def cell(row: int, symbol: str) -> Expr | None:
        if (row, position) in formulas:
            return working.resolve(formulas[row, position], frame)
        value = column.cells[row]
        return (
            _constant(node, symbol, value, node.kind) if len(rows) > 1 and isinstance(value, float) else None
        )

    cells = [cell(row, f"y_{number}") for number, row in enumerate(rows, start=1)]
    formula = cells[0] if len(cells) == 1 else None
    if table.interpolated is not None and len(cells) == 2 and cells[0] and cells[1]:
        along = table.keys[table.interpolated]
        below, above, key = along.cells[rows[0]], along.cells[rows[1]], keys[table.interpolated].formula
        assert isinstance(below, Band)
        assert isinstance(above, Band)
        assert key is not None
        start, end = (
            _constant(node, *pair, column_kind(along)) for pair in (("x_1", below.high), ("x_2", above.low))
        )

        def join(left: Expr, operator: str, right: Expr) -> Expr:
            return Arithmetic(node.place, left, operator, right)

        share = join(join(key, "-", start), "/", join(end, "-", start))
        formula = join(cells[0], "+", join(share, "*", join(cells[1], "-", cells[0])))
    return {
        "role": "table",
        "item": replace(table.item, pack=table.pack, edition=table.edition),
        "label": table.item.modifiers.label,
        "formula": formula,
        "arguments": tuple(keys),
        "table": TableUse(table, tuple(rows), column.name),
        "errata": trace.errata(table.item, (name for row in rows for name in column.errata[row])),
        "second_hand": table.item.modifiers.second_hand if rows else NO_TEXT,
    }


def _call(working: Working, node: nodes.FunctionCall, frame: Frame) -> dict[str, Any]:
    function = working.trace.program.functions[node.function]
    pairs = zip(function.parameters, node.arguments, strict=True)
    arguments = tuple(
        working.argument(local.symbol, NO_TEXT, value, local.kind, frame) for local, value in pairs
    )
    inner = called_frame(working.trace.evaluator, node, frame)
    working.test_all("valid", (condition.expr for condition in function.valid), inner)
    return {
        "role": "function",
        "item": function.item,
        "label": function.label,
        "formula": working.resolve(function.formula, inner),
        "arguments": arguments,
        "errata": working.trace.errata(function.item),
        "second_hand": function.item.modifiers.second_hand,
    }


def _down_the_rows(working: Working, node: nodes.RowFunction, frame: Frame) -> Expr:
    trace, row = working.trace, working.trace.row_in(frame, node.rows) or 0
    if node.function != "cumulative":
        other = row + (1 if node.function == "next" else -1)
        if other in trace.rows(node.rows):
            return working.resolve(node.arguments[0], trace.frame(node.rows, other))
        return working.resolve(node.arguments[1], trace.frame(node.rows, row))
    terms = (
        working.term(node.arguments[0], node.rows, above, functools.partial(trace.frame, node.rows, above))
        for above in range(row + 1)
    )
    return Total(node.place, tuple(terms))


def _extreme(working: Working, node: nodes.Reduction, domain: Sampled, frame: Frame) -> dict[str, Any]:
    column, location = reductions.extreme(working.trace.evaluator, node, domain, frame)
    running = (
        part for part in node.body.walk() if isinstance(part, nodes.Local) and part.name == domain.variable
    )
    local, at = next(running, None), Column(location, column.faults)
    for end in (domain.start, domain.end):
        working.resolve(end, frame)
    where = Text("where the extreme lies", "極値をとる位置")
    arguments = (
        (Argument(domain.variable, where, None, (working.trace.reading(at, local.kind),)),) if local else ()
    )
    return {
        "formula": working.resolve(node.body, frame.with_local(domain.variable, at)),
        "arguments": arguments,
    }


def _of_case(working: Working, node: nodes.Reduction, frame: Frame) -> Expr:
    """Another load case has its own trace, so here its figure stands under its name."""
    trace, case = working.trace, int(frame.indices()[0])
    if case == trace.case:
        working.resolve(node.body, frame)
    name = f"[{trace.evaluator.batch.id_of(case)}]"
    reading = working.leaf(node.body, node.body_kind, frame).reading
    return Leaf(node.place, nodes.Local(node.place, name, name, node.body_kind), reading)


def _plainly_read(body: Expr, table: str) -> list[str] | None:
    """The columns of this table that it reads, if it reads the same in every row."""
    parts = list(body.walk())
    if any(isinstance(part, Part | Conditional | Logic | nodes.AnalysisResult) for part in parts):
        return None
    return [part.name for part in parts if isinstance(part, nodes.Ref) and part.rows == table]


def _over_rows(working: Working, node: nodes.Reduction, over: Over, frame: Frame) -> dict[str, Any]:
    trace, place, metres = working.trace, node.place, Kind("number", parse_unit("m"))
    depths = (Text("from", "上端"), over.start), (Text("to", "下端"), over.end), (Text("at", "深さ"), over.at)
    arguments = tuple(working.argument("", label, depth, metres, frame) for label, depth in depths if depth)
    selection = reductions.select(trace.evaluator, over, frame)
    counted = selection.counted
    if node.function in ("first", "last"):
        counted = reductions.one_each(selection.owners, counted, node.function)
    rows, of_cases = np.flatnonzero(counted).tolist(), over.rows == nodes.ALL_CASES
    stacked = None if of_cases else trace.program.child_tables[over.rows].modifiers.stacked
    if stacked and arguments:
        working.use_rows(f"{over.rows}.{stacked.name}", max(rows, default=-1) + 1)

    def frame_of(row: int) -> Frame:
        return selection.frame.take(np.array([row]))

    if over.where and not of_cases:
        for row in rows:
            working.test("if", over.where, frame_of(row))
    if (
        node.function == "count"
        and not of_cases
        and (names := _plainly_read(node.body, over.rows)) is not None
    ):
        # A count is not written out, so its terms only show what it uses.
        for row in rows[:1]:
            working.resolve(node.body, frame_of(row))
        for row, name in itertools.product(rows[1:], names):
            working.use(Key("value", name, row))
        return {"formula": None, "arguments": arguments}
    terms = tuple(
        _of_case(working, node, frame_of(row))
        if of_cases
        else working.term(node.body, over.rows, row, functools.partial(frame_of, row))
        for row in rows
    )
    formula: Expr | None = Total(place, terms)
    if not terms or node.function == "count":
        formula = None
    elif node.function in ("mean", "integral") and selection.lengths is not None:
        lengths = tuple(_length(place, row, selection.lengths.item(row)) for row in rows)
        formula = Total(
            place,
            tuple(Arithmetic(place, term, "*", length) for term, length in zip(terms, lengths, strict=True)),
        )
        formula = (
            Arithmetic(place, formula, "/", Total(place, lengths)) if node.function == "mean" else formula
        )
    elif len(terms) == 1:
        formula = terms[0]
    elif node.function == "mean":
        formula = Arithmetic(
            place, Total(place, terms), "/", _constant(node, "n", len(terms), Kind("number"))
        )
    elif node.function in ("minimum", "maximum"):
        formula = Call(place, node.function[:3], terms)
    elif node.function in ("any", "all"):
        formula = Logic(place, "or" if node.function == "any" else "and", terms)
    return {"formula": formula, "arguments": arguments}
