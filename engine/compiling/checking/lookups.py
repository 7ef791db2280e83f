"""Table look-ups."""

import itertools
from dataclasses import replace

from kuicheck.engine.compiling.checking.percent import is_multiple_of_percent, refuse_bare_numbers
from kuicheck.engine.compiling.checking.scope import Scope, Typed, quoted
from kuicheck.engine.program.kinds import Kind, column_kind, unify
from kuicheck.engine.program.nodes import Compared, TableRead, WithUnit
from kuicheck.parser.bands import Band, merged
from kuicheck.parser.errors import error, suggest
from kuicheck.parser.language.syntax import Arithmetic, Conditional, Expr, Lookup, Number, Option
from kuicheck.parser.packs.tables import Table, TableColumn
from kuicheck.parser.text import Text


def lookup(scope: Scope, node: Lookup) -> Typed:
    if scope.in_cell:
        remedy = Text(
            "Give that look-up a name with `value`, and use the name.",
            "その参照を `value` で定義し、名前で使ってください。",
        )
        raise error(
            "A cell cannot look up a table.", "表のセルから表を参照することはできません。", node.place, remedy
        )
    scope = scope.exact()
    table = scope.table(scope.names.find(node.table, ("table",), node.place))
    if len(node.keys) != len(table.keys):
        keys = ", ".join(key.name for key in table.keys)
        raise error(
            f"`{node.table}` is looked up by: {keys}.",
            f"`{node.table}` のキーは次のとおりです: {keys}",
            node.place,
        )
    checked_keys = tuple(
        _key(scope, expr, column) for expr, column in zip(node.keys, table.keys, strict=True)
    )
    chooser, columns = _columns(scope, node, table)
    kind = column_kind(columns[0])
    for column in columns:
        kind = unify(
            kind, column_kind(column), node.place, (Text(f"`{columns[0].name}`"), Text(f"`{column.name}`"))
        )
    if table.interpolated is not None and kind.tag != "number":
        raise error("Only numbers can be interpolated.", "補間できるのは数値の列だけです。", node.place)
    formulas = {
        (row, position): _cell_formula(scope, cell, column)
        for position, column in enumerate(columns)
        for row, cell in enumerate(column.cells)
        if isinstance(cell, Expr)
    }
    names = tuple(column.name for column in columns)
    read = TableRead(
        node.place,
        node.table,
        table.title,
        checked_keys,
        names,
        chooser,
        tuple(formulas.values()),
        tuple(formulas),
        kind,
        written=node.written,
    )
    return Typed(read if table.crossed is None else _across(read, table, table.crossed), kind)


def _across(read: TableRead, table: Table, position: int) -> Expr:
    """Between two values of the second key, a straight line from the look-up at one to that at the other."""
    column, key, place = table.keys[position], read.keys[position], read.place
    assert column.unit is not None
    unit = column.unit

    def number(value: float) -> Expr:
        digits = f"{value / unit.factor:.12g}"
        return Number(place, digits, value / unit.factor, unit, written=digits + unit.suffix)

    def read_at(value: float) -> Expr:
        return replace(read, keys=(*read.keys[:position], number(value), *read.keys[position + 1 :]))

    def join(left: Expr, operator: str, right: Expr) -> Expr:
        return Arithmetic(place, left, operator, right, written=read.written)

    formula: Expr = read
    for below, above in itertools.pairwise(merged([cell for cell in column.cells if isinstance(cell, Band)])):
        low, high = below.high, above.low
        share = join(join(key, "-", number(low)), "/", join(number(high), "-", number(low)))
        line = join(read_at(low), "+", join(share, "*", join(read_at(high), "-", read_at(low))))
        between = Compared(place, (number(low), key, number(high)), ("<", "<"), unit, written=read.written)
        formula = Conditional(place, between, line, formula, written=read.written)
    return formula


def _key(scope: Scope, expr: Expr, column: TableColumn) -> Expr:
    kind, what = column_kind(column), Text(f"the key `{column.name}`", f"キー `{column.name}`")
    typed = scope.infer(expr, kind)
    if kind.tag == "choice" and not kind.options and typed.kind.tag == "boolean":
        return typed.expr
    unify(kind, typed.kind, expr.place, (what, quoted(expr)))
    refuse_bare_numbers(kind, expr)
    if kind.options and not set(typed.kind.options) & set(kind.options):
        word = typed.expr.name if isinstance(typed.expr, Option) else expr.written
        raise error(
            f"No row of the table matches `{word}`.",
            f"`{word}` に該当する行が表にありません。",
            expr.place,
            suggest(word, kind.options),
        )
    return typed.expr


def _columns(scope: Scope, node: Lookup, table: Table) -> tuple[Expr | None, list[TableColumn]]:
    if isinstance(node.column, str):
        chooser, names = None, [node.column]
    else:
        typed = scope.expect(
            node.column, Kind("choice", options=tuple(table.columns)), Text(f"`{node.table}`")
        )
        chooser, names = typed.expr, list(typed.kind.options) or [node.column.written]
    for name in names:
        if name not in table.columns:
            raise error(
                f"`{node.table}` has no column `{name}`.",
                f"`{node.table}` に列 `{name}` はありません。",
                node.place,
                suggest(name, table.columns),
            )
    return chooser, [table.columns[name] for name in names]


def _cell_formula(scope: Scope, cell: Expr, column: TableColumn) -> Expr:
    """A formula that gives a plain number is in the column's unit, as a plain cell is."""
    kind = column_kind(column)
    typed = replace(scope, in_cell=True).number(cell)
    is_ratio = not kind.unit.dimension and is_multiple_of_percent(typed.expr)
    if typed.kind.unit.is_plain and not kind.unit.is_plain and not is_ratio:
        return WithUnit(cell.place, typed.expr, kind.unit, written=cell.written)
    unify(
        kind,
        typed.kind,
        cell.place,
        (Text(f"the column `{column.name}`", f"列 `{column.name}`"), quoted(cell)),
    )
    return typed.expr
