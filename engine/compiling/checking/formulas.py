"""Checks any formula by handing each construct to its module, and applies `empirical`."""

from kuicheck.engine.compiling.checking import arithmetic, logic, lookups, reductions, references
from kuicheck.engine.compiling.checking.scope import Scope, Typed
from kuicheck.engine.program.builtins import SMOOTH, STEPWISE
from kuicheck.engine.program.kinds import NUMBER, Kind
from kuicheck.engine.program.nodes import InUnit, WithUnit
from kuicheck.engine.program.unit_systems import base_units, coherent_unit
from kuicheck.parser.errors import Place, error
from kuicheck.parser.language import syntax
from kuicheck.parser.language.syntax import Expr
from kuicheck.parser.text import Text
from kuicheck.parser.units import ANGLE, Unit


def visit(scope: Scope, node: Expr, hint: Kind | None) -> Typed:
    match node:
        case syntax.Arithmetic():
            return arithmetic.arithmetic(scope, node)
        case syntax.Negative():
            return arithmetic.negative(scope, node)
        case syntax.Call() if node.function in SMOOTH:
            return arithmetic.smooth(scope, node)
        case syntax.Call() if node.function in STEPWISE:
            return arithmetic.stepwise(scope, node)
        case syntax.Call(function="atan2") if not scope.names.get("atan2", "function"):
            return scope.infer(arithmetic.by_quadrant(node), hint)
        case syntax.Comparison():
            return logic.comparison(scope, node)
        case syntax.Membership():
            return logic.membership(scope, node)
        case syntax.Logic():
            return logic.logic(scope, node)
        case syntax.Not():
            return logic.inversion(scope, node)
        case syntax.Conditional():
            return logic.conditional(scope, node, hint)
    typed = _quantity(scope, node, hint)
    unit = _empirical_unit(scope, typed.kind, node.place)
    if unit is None:
        return typed
    constant = None if typed.constant is None else typed.constant / unit.factor
    return Typed(InUnit(node.place, typed.expr, unit, written=node.written), NUMBER, constant)


def _quantity(scope: Scope, node: Expr, hint: Kind | None) -> Typed:
    match node:
        case syntax.Number():
            return arithmetic.number(scope, node)
        case syntax.Name():
            return references.name(scope, node, hint)
        case syntax.Option():
            return references.option(node)
        case syntax.Lookup():
            return lookups.lookup(scope, node)
        case syntax.Aggregate():
            return reductions.aggregate(scope, node)
        case syntax.Call(function="given"):
            return references.is_given(scope, node)
        case syntax.Call() if node.function in reductions.IN_ROWS and not scope.names.get(
            node.function, "function"
        ):
            return reductions.row_function(scope, node)
        case syntax.Call():
            return references.call(scope, node)
    raise AssertionError(f"unknown construct {type(node).__name__}")


def definition(scope: Scope, expr: Expr, kind: Kind) -> Expr:
    """The formula of something declared to be of `kind`."""
    unit = _empirical_unit(scope, kind, expr.place)
    what = Text(f"`{scope.item.name}`")
    if unit is None:
        return scope.expect(expr, kind, what).expr
    return WithUnit(expr.place, scope.expect(expr, NUMBER, what).expr, unit, written=expr.written)


def _empirical_unit(scope: Scope, kind: Kind, place: Place) -> Unit | None:
    """The unit in which an empirical formula takes a quantity; None if it takes it as it is."""
    if not scope.empirical or kind.tag != "number":
        return None
    dimension = kind.unit.dimension
    listed = [unit for unit in scope.empirical if unit.dimension == dimension]
    if not dimension:
        return next((u for u in listed if u.is_scaled_ratio and u.factor == kind.unit.factor), None)
    bases, found = base_units(scope.empirical), kind.describe()
    if not listed and all(base in bases for base, _ in dimension):
        # With [N/mm2] and [m], an area could be in either.
        listed = [coherent_unit(dimension, bases | base_units([unit])) for unit in scope.empirical]
    if len({unit.factor for unit in listed}) > 1:
        options = ", ".join(dict.fromkeys(f"[{unit.text}]" for unit in listed))
        raise error(
            f"`empirical` leaves open which of {options} this is in.",
            f"この量の単位が {options} のどれなのか、`empirical` からは決まりません。",
            place,
            Text(
                "List just the one in which the formula takes it.", "式で使う単位を 1 つだけ書いてください。"
            ),
        )
    if listed:
        return listed[0]
    if dimension == ANGLE:
        return None
    raise error(
        f"`empirical` names no unit for {found.en}.",
        f"`empirical` に {found.ja} の単位がありません。",
        place,
        Text("Add the unit in which the formula takes it.", "式で使う単位を追加してください。"),
    )
