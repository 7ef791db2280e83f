"""Sums, means and the like over a child table or a range."""

import contextlib
from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction

from kuicheck.engine.compiling.checking.arithmetic import check_arity
from kuicheck.engine.compiling.checking.scope import Scope, Typed, quoted
from kuicheck.engine.program.kinds import BOOLEAN, NUMBER, Kind, product, unify
from kuicheck.engine.program.nodes import ALL_CASES, Local, Reduction, RowFunction
from kuicheck.parser.errors import KuicheckError, error, suggest
from kuicheck.parser.language.syntax import Aggregate, Call, Expr, Name, Over, Sampled
from kuicheck.parser.text import Text
from kuicheck.parser.units import parse_unit

OVER_ROWS = ("sum", "mean", "integral", "minimum", "maximum", "count", "any", "all", "first", "last")
IN_ROWS = {"cumulative": 1, "previous": 2, "next": 2, "this": 1}
"""With the number of arguments that each takes."""
OVER_RANGE = ("minimum", "maximum")


def aggregate(scope: Scope, node: Aggregate) -> Typed:
    known = OVER_ROWS if isinstance(node.domain, Over) else OVER_RANGE
    if node.function not in known:
        raise error(
            f"`{node.function}` cannot reduce `{node.domain.written}`.",
            f"`{node.domain.written}` を `{node.function}` では集計できません。",
            node.place,
            suggest(node.function, known),
        )
    where = node.domain.where if isinstance(node.domain, Over) else None
    return _in_units(scope, [node.body, *([where] if where else [])], lambda outer: _reduction(outer, node))


def _in_units(scope: Scope, formulas: Iterable[Expr], check: Callable[[Scope], Typed]) -> Typed:
    """`empirical` reaches into arithmetic within, unless it has no unit for something there."""
    if scope.empirical and not all(isinstance(formula, Name) for formula in formulas):
        with contextlib.suppress(KuicheckError):
            return check(scope)
    return check(scope.exact())


def _reduction(scope: Scope, node: Aggregate) -> Typed:
    checked, inner = domain(scope, node.domain)
    if node.function in ("count", "any", "all"):
        body = Typed(inner.condition(node.body), BOOLEAN)
    else:
        body = inner.infer(node.body) if node.function in ("first", "last") else inner.number(node.body)
    kind = NUMBER if node.function == "count" else replace(body.kind, is_zero=False)
    if node.function == "integral":
        if not isinstance(checked, Over) or checked.start is None:
            remedy = Text("Add `from ... to ...`.", "`from ... to ...` を加えてください。")
            raise error(
                "`integral` needs two depths.", "`integral` には深さの範囲が必要です。", node.place, remedy
            )
        kind = Kind("number", product((kind.unit, Fraction(1)), (parse_unit("m"), Fraction(1))))
    return Typed(
        Reduction(node.place, node.function, body.expr, checked, kind, body.kind, written=node.written), kind
    )


def domain(scope: Scope, node: Over | Sampled) -> tuple[Over | Sampled, Scope]:
    """The checked domain, and the scope of what is computed at each of its points."""
    if isinstance(node, Sampled):
        start, end = scope.exact().number(node.start), scope.exact().number(node.end)
        kind = unify(start.kind, end.kind, node.place, (quoted(node.start), quoted(node.end)))
        inner = scope.with_local(
            Local(node.place, node.variable, node.variable, replace(kind, is_zero=False))
        )
        return replace(node, start=start.expr, end=end.expr), inner
    if node.rows == ALL_CASES and not (node.start or node.at):
        inner = replace(scope, rows=frozenset())
        return replace(node, where=node.where and inner.condition(node.where)), inner
    rows = scope.names.find(node.rows, ("rows",), node.place)
    if (node.start or node.at) and (rows.modifiers.stacked is None or (node.start and node.at)):
        raise error(
            f"`{node.rows}` cannot be cut at these depths.",
            f"`{node.rows}` はこの深さでは区切れません。",
            node.place,
            Text(
                "Declare it `stacked by` its thickness, and use either `from ... to` or `at`.",
                "`stacked by` で層厚を宣言し、`from ... to` か `at` の一方を使ってください。",
            ),
        )

    def depth(expr: Expr | None) -> Expr | None:
        return (
            expr and scope.exact().expect(expr, Kind("number", parse_unit("m")), Text("a depth", "深さ")).expr
        )

    inner = scope.with_rows(node.rows)
    where = node.where and inner.condition(node.where)
    return replace(node, start=depth(node.start), end=depth(node.end), at=depth(node.at), where=where), inner


def row_function(scope: Scope, node: Call) -> Typed:
    rows = scope.item.name.rpartition(".")[0]
    if not rows:
        raise error(
            f"`{node.function}` works down a child table.",
            f"`{node.function}` は子表の行ごとの値にだけ使えます。",
            node.place,
            Text(
                "Use it in a value named like `layers.bottom`.",
                "`layers.bottom` のような名前の値の中で使ってください。",
            ),
        )
    check_arity(node, IN_ROWS[node.function])
    return _in_units(scope, node.arguments, lambda outer: _down_the_rows(outer, node, rows))


def _down_the_rows(scope: Scope, node: Call, rows: str) -> Typed:
    own = replace(scope, rows=frozenset([rows]), locals={})
    arguments = [
        (own.number if node.function == "cumulative" else own.infer)(each) for each in node.arguments
    ]
    sides = quoted(node.arguments[0]), quoted(node.arguments[-1])
    kind = unify(arguments[0].kind, arguments[-1].kind, node.place, sides)
    checked = tuple(argument.expr for argument in arguments)
    return Typed(RowFunction(node.place, node.function, checked, rows, kind, written=node.written), kind)
