"""Numbers, operators and the built-in functions."""

import math
import operator
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from kuicheck.engine.compiling.checking.percent import refuse_bare_numbers
from kuicheck.engine.compiling.checking.scope import Scope, Typed, quoted
from kuicheck.engine.program.builtins import SMOOTH, STEPWISE
from kuicheck.engine.program.kinds import NUMBER, Kind, product, unify
from kuicheck.engine.program.nodes import InUnit
from kuicheck.parser.errors import error
from kuicheck.parser.language.syntax import Arithmetic, Call, Comparison, Conditional, Expr, Negative, Number
from kuicheck.parser.text import Text
from kuicheck.parser.units import ANGLE, PLAIN, parse_unit

_OPERATIONS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
}
_ARITY = {"clamp": 3, "round": 2, "round_up": 2, "round_down": 2}
_LARGEST_EXPONENT = 20


def number(scope: Scope, node: Number) -> Typed:
    last = node.unit.parts[-1][0] if node.unit.parts else ""
    stands_alone = last and node.unit.text.endswith(last) and not node.bracketed
    if stands_alone and (last in scope.locals or scope.names.has_symbol_near(last, scope.item)):
        raise error(
            f"`{last}` is both a unit and a symbol here.",
            f"`{last}` は単位とも記号とも読めます。",
            node.place,
            Text(
                f"Write `{node.digits} [{node.unit.text}]` for the unit, or an operator with spaces before the symbol.",
                f"単位なら `{node.digits} [{node.unit.text}]` と書き、記号なら前に空白で挟んだ演算子を書いてください。",
            ),
        )
    kind = Kind("number", node.unit, is_zero=node.value == 0 and node.unit.is_plain)
    return Typed(node, kind, _folded(node, float, node.si))


def negative(scope: Scope, node: Negative) -> Typed:
    operand = scope.number(node.operand)
    return Typed(
        replace(node, operand=operand.expr), operand.kind, _folded(node, operator.neg, operand.constant)
    )


def arithmetic(scope: Scope, node: Arithmetic) -> Typed:
    left, right = scope.number(node.left), scope.number(node.right)
    if node.operator == "/" and right.constant == 0:
        raise error("This divides by zero.", "0 で割っています。", node.place)
    constant = _folded(node, _OPERATIONS[node.operator], left.constant, right.constant)
    if node.operator in "+-":
        kind = unify(left.kind, right.kind, node.place, (quoted(node.left), quoted(node.right)))
    elif node.operator == "^":
        kind = _power(node, left, right)
    else:
        sign = Fraction(1 if node.operator == "*" else -1)
        kind = Kind("number", product((left.kind.unit, Fraction(1)), (right.kind.unit, sign)))
    if any(abs(power) > 2 * _LARGEST_EXPONENT for _, power in kind.unit.dimension):
        raise error("The dimension has too high a power.", "次元の指数が大きすぎます。", node.place)
    return Typed(replace(node, left=left.expr, right=right.expr), kind, constant)


def _power(node: Arithmetic, base: Typed, exponent: Typed) -> Kind:
    unify(NUMBER, exponent.kind, node.right.place, (Text("an exponent", "指数"), quoted(node.right)))
    if not base.kind.unit.dimension:
        return NUMBER
    if (
        exponent.constant is None
        or abs(exponent.constant * max(abs(p) for _, p in base.kind.unit.dimension)) > _LARGEST_EXPONENT
    ):
        raise error(
            f"{quoted(node.left).en} has a dimension, so its exponent must be a small constant.",
            f"{quoted(node.left).en} は次元を持つため、指数は小さな定数でなければなりません。",
            node.place,
            Text(
                "Divide it by its unit first, as in `(D / [m])^n`.",
                "`(D / [m])^n` のように、先に単位で割ってください。",
            ),
        )
    return Kind("number", product((base.kind.unit, Fraction(exponent.constant).limit_denominator(10_000))))


def check_arity(node: Call, count: int) -> None:
    if len(node.arguments) != count:
        raise error(
            f"`{node.function}` takes {count} argument(s), not {len(node.arguments)}.",
            f"`{node.function}` の引数は {count} 個ですが、{len(node.arguments)} 個あります。",
            node.place,
        )


def stepwise(scope: Scope, node: Call) -> Typed:
    check_arity(node, _ARITY.get(node.function, max(2, len(node.arguments))))
    arguments = [scope.number(argument) for argument in node.arguments]
    kind, first = arguments[0].kind, node.arguments[0]
    for argument, written in zip(arguments, node.arguments, strict=True):
        first = written if kind.is_zero else first
        kind = unify(kind, argument.kind, node.place, (quoted(first), quoted(written)))
    refuse_bare_numbers(kind, node)
    constant = _folded(node, STEPWISE[node.function], *(argument.constant for argument in arguments))
    return Typed(replace(node, arguments=tuple(argument.expr for argument in arguments)), kind, constant)


def smooth(scope: Scope, node: Call) -> Typed:
    check_arity(node, 1)
    (written,) = node.arguments
    takes_angle = node.function in ("sin", "cos", "tan")
    argument, kind = _angle(scope, written) if takes_angle else scope.number(written), NUMBER
    if node.function == "sqrt":
        kind = Kind("number", product((argument.kind.unit, Fraction(1, 2))))
    elif node.function == "abs":
        kind = argument.kind
    elif node.function != "sign" and not (takes_angle and argument.kind.unit.dimension == ANGLE):
        what = Text(f"what `{node.function}` takes", f"`{node.function}` の引数")
        unify(NUMBER, argument.kind, written.place, (what, quoted(written)))
        kind = Kind("number", parse_unit("rad")) if node.function in ("asin", "acos", "atan") else NUMBER
    constant = _folded(node, SMOOTH[node.function], argument.constant)
    return Typed(replace(node, arguments=(argument.expr,)), kind, constant)


def by_quadrant(node: Call) -> Expr:
    """`atan2(y, x)` as a calculator works it. It has no value where both are 0."""
    check_arity(node, 2)
    (y, x), place, written = node.arguments, node.place, node.written

    def degrees(size: int) -> Expr:
        return Number(place, str(size), size, parse_unit("deg"), bracketed=True, written=f"{size} deg")

    def where(side: Expr, sign: str, then: Expr, otherwise: Expr) -> Expr:
        zero = Number(place, "0", 0, PLAIN, written="0")
        test = Comparison(place, (side, zero), (sign,), written=f"{side.written} {sign} 0")
        return Conditional(place, test, then, otherwise, written=written)

    angle = Call(place, "atan", (Arithmetic(place, y, "/", x, written=written),), written=written)
    above, below = (Arithmetic(place, angle, sign, degrees(180), written=written) for sign in "+-")
    upright = where(y, ">", degrees(90), where(y, "<", Negative(place, degrees(90), written=written), angle))
    return where(x, ">", angle, where(x, "<", where(y, ">=", above, below), upright))


def _angle(scope: Scope, written: Expr) -> Typed:
    angle = scope.number(written)
    # `empirical [deg]` has made it a plain number of degrees, which would be taken for radians.
    if any(isinstance(part, InUnit) and part.unit.dimension == ANGLE for part in angle.expr.walk()):
        angle = scope.exact().number(written)
    numbers = [part for part in angle.expr.walk() if isinstance(part, Number)]
    has_pi = any(number.digits == "π" for number in numbers)
    if angle.kind.unit.dimension == ANGLE and has_pi and any(number.si == 180 for number in numbers):
        raise error(
            f"{quoted(written).en} would convert an angle twice.",
            f"{quoted(written).en} では角度が二重に換算されます。",
            written.place,
            Text(
                "An angle knows its unit: leave out `pi / 180`.",
                "角度は単位を持つため、`pi / 180` は不要です。",
            ),
        )
    if angle.constant is not None and not has_pi and all(number.unit.is_plain for number in numbers):
        size = f"{angle.constant:g}"
        raise error(
            "An angle needs its unit.",
            "角度に単位がありません。",
            written.place,
            Text(f"Write `{size} deg` or `{size} rad`.", f"`{size} deg` か `{size} rad` と書いてください。"),
        )
    return angle


def _folded(node: Expr, function: Callable[..., float], *arguments: float | None) -> float | None:
    if None in arguments:
        return None
    with np.errstate(all="ignore"):
        result = float(function(*(np.float64(argument) for argument in arguments)))
    if not math.isfinite(result):
        raise error(
            f"{quoted(node).en} has no finite value.",
            f"{quoted(node).en} は有限の値になりません。",
            node.place,
            Text("Check its numbers and its parentheses.", "数値と括弧を確認してください。"),
        )
    return result
