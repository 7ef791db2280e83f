"""Percent has no dimension, so nothing else would keep a bare 6 from being taken for 600 %."""

from collections.abc import Iterator

from kuicheck.engine.program.builtins import STEPWISE
from kuicheck.engine.program.kinds import Kind
from kuicheck.parser.errors import error
from kuicheck.parser.language.syntax import Arithmetic, Call, Conditional, Expr, Negative, Number
from kuicheck.parser.text import Text


def refuse_bare_numbers(kind: Kind, *written: Expr) -> None:
    """Where each of these formulas stands for a quantity of `kind`."""
    if not kind.unit.is_scaled_ratio:
        return
    for number in (number for expr in written for number in _bare_numbers(expr)):
        unit, meant = kind.unit.text, f"{number.value / kind.unit.factor:g}"
        raise error(
            f"`{number.digits}` has no unit, so it would count as {meant} {unit}.",
            f"`{number.digits}` には単位がないため、{meant} {unit} とみなされてしまいます。",
            number.place,
            Text(
                f"Write `{number.digits} {unit}` or `{meant} {unit}`.",
                f"`{number.digits} {unit}` か `{meant} {unit}` と書いてください。",
            ),
        )


def _bare_numbers(expr: Expr) -> Iterator[Number]:
    match expr:
        case Number() if expr.unit.is_plain and expr.value:
            yield expr
        case Negative():
            yield from _bare_numbers(expr.operand)
        case Conditional():
            yield from _bare_numbers(expr.then)
            yield from _bare_numbers(expr.otherwise)
        case Call() if expr.function in STEPWISE:
            for argument in expr.arguments:
                yield from _bare_numbers(argument)


def is_multiple_of_percent(checked: Expr) -> bool:
    """Whether it is like `0.5 * p` with p in percent, and so a ratio already."""
    match checked:
        case Number():
            return checked.unit.is_scaled_ratio
        case Arithmetic(operator="/"):
            return is_multiple_of_percent(checked.left) and not is_multiple_of_percent(checked.right)
        case Arithmetic(operator="^"):
            return False
        case Arithmetic() | Negative() | Call() | Conditional():
            return any(map(is_multiple_of_percent, checked.children()))
    kind = getattr(checked, "kind", None)
    return isinstance(kind, Kind) and kind.unit.is_scaled_ratio
