"""Compiles a formula's arithmetic to NumPy with sympy, and runs it.

sympy sees only numbers and symbols named x0, x1 and so on, so no text from a rule file is ever run.
"""

import functools
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from kuicheck.engine.program.builtins import SMOOTH, Array
from kuicheck.engine.program.nodes import InUnit, WithUnit
from kuicheck.parser.language.syntax import Arithmetic, Call, Expr, Negative, Number

_OPERATORS = {"divide": "/", "times": "*"}
"""Hidden from sympy where it would simplify away a step that has no value, as in 0 * ln(0)."""
_SHAPES_KEPT = 8192
_sources: dict[Hashable, str] = {}


@dataclass(frozen=True)
class Kernel:
    leaves: tuple[Expr, ...]
    source: str


def run_kernel(source: str, *arguments: Array) -> tuple[Array, Array | None]:
    """The result, and where any step of it was not finite (None if nowhere)."""
    function = _function(source)
    try:
        with np.errstate(divide="raise", invalid="raise", over="raise", under="ignore"):
            return function(*arguments), None
    except FloatingPointError:
        # A finite result can hide a division by zero, as in atan(1 / 0).
        with np.errstate(all="ignore"):
            result = np.asarray(function(*(np.atleast_1d(value).view(_Strict) for value in arguments)))
        result = result.reshape(np.broadcast_shapes(*map(np.shape, arguments)))[()]
        return result, np.isnan(result)


class _Strict(np.ndarray[Any, Any]):
    """An array on which whatever is not finite becomes NaN and stays so."""

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        plain = [np.asarray(value) for value in inputs]
        result = ufunc(*plain)
        finite = functools.reduce(np.logical_and, map(np.isfinite, [result, *plain]))
        return np.where(finite, result, np.nan).view(_Strict)


@functools.cache
def _function(source: str) -> Callable[..., Array]:
    function: Callable[..., Array] = eval(source, {"__builtins__": {}, **SMOOTH})
    return function


def is_arithmetic(node: Expr) -> bool:
    return isinstance(node, Arithmetic | Negative | InUnit | WithUnit) or (
        isinstance(node, Call) and node.function in SMOOTH
    )


def compile_kernels(formulas: Iterable[Expr]) -> Iterator[tuple[Expr, Kernel]]:
    """A kernel for each largest piece of pure arithmetic."""
    pending, seen = list(formulas), set()
    while pending:
        node = pending.pop()
        if id(node) in seen:
            continue
        seen.add(id(node))
        if is_arithmetic(node):
            leaves: list[Expr] = []
            source = _source(node, _shape(node, leaves))
            pending += leaves
            yield node, Kernel(tuple(leaves), source)
        else:
            pending += node.children()


def _shape(node: Expr, leaves: list[Expr]) -> Hashable:
    """All that the kernel's source rests on. What it takes as arguments is added to `leaves`."""
    if isinstance(node, Number):
        return node.si
    if not is_arithmetic(node):
        leaves.append(node)
        return None
    operation: Hashable = None
    match node:
        case Arithmetic(operator=operation) | Call(function=operation):
            pass
        case InUnit() | WithUnit():
            operation = node.unit.factor
    return (type(node).__name__, operation, *(_shape(part, leaves) for part in node.children()))


def _source(node: Expr, shape: Hashable) -> str:
    """Compiled once for each shape. Most arithmetic is as plain as `a * b`, and sympy is slow."""
    if (source := _sources.get(shape)) is None:
        if len(_sources) >= _SHAPES_KEPT:
            _sources.clear()
        source = _sources[shape] = _compile(node)
    return source


def _compile(root: Expr) -> str:
    import sympy

    leaves: list[Expr] = []

    def leaf(node: Expr) -> Any:
        # Each use gets its own symbol, or x / x would simplify to 1 even where x is 0.
        leaves.append(node)
        return sympy.Symbol(f"x{len(leaves) - 1}")

    expression = to_sympy(root, leaf, lambda name, argument: sympy.Function(name)(argument))
    parameters = ", ".join(f"x{index}" for index in range(len(leaves)))
    return f"lambda {parameters}: {_printer().doprint(expression)}"


def to_sympy(node: Expr, leaf: Callable[[Expr], Any], call: Callable[[str, Any], Any]) -> Any:
    """Arithmetic as a sympy expression in SI, with its constants folded in floating point."""
    import sympy

    def number(value: float) -> Any:
        return sympy.Float(value, 17)

    def power(base: Any, exponent: Any) -> Any:
        # Left unevaluated, since sympy would rewrite 1 / (1 / x) as x and pull signs out of roots.
        return (
            base**exponent
            if base.is_Number and exponent.is_Number
            else sympy.Function("power")(base, exponent)
        )

    def build(part: Expr) -> Any:
        match part:
            case Number():
                return number(part.si)
            case Negative():
                return -build(part.operand)
            case InUnit():
                return build(part.operand) / number(part.unit.factor)
            case WithUnit():
                return build(part.operand) * number(part.unit.factor)
            case Call() if part.function in SMOOTH:
                argument = build(part.arguments[0])
                if argument.is_Number:
                    return number(float(SMOOTH[part.function](float(argument))))
                return call(part.function, argument)
            case Arithmetic():
                left, right = build(part.left), build(part.right)
                match part.operator:
                    case "+":
                        return left + right
                    case "-":
                        return left - right
                    case "*":
                        return (
                            sympy.Function("times")(left, right)
                            if left.is_zero or right.is_zero
                            else left * right
                        )
                    case "/":
                        return left / right if right.is_Number else sympy.Function("divide")(left, right)
                return power(left, right)
        return leaf(part)

    with sympy.core.parameters.distribute(False):
        return build(node)


@functools.cache
def _printer() -> Any:
    from sympy.printing.numpy import NumPyPrinter

    class Printer(NumPyPrinter):  # type: ignore[misc]
        def _print_Float(self, number: Any) -> str:
            return repr(float(number))

        def _print_AppliedUndef(self, call: Any) -> str:
            name, arguments = call.func.__name__, [self._print(argument) for argument in call.args]
            if name == "power":
                return f"(({arguments[0]})**({arguments[1].removesuffix('.0')}))"
            if name in _OPERATORS:
                return f"(({arguments[0]}){_OPERATORS[name]}({arguments[1]}))"
            return f"{name}({arguments[0]})"

        def _print(self, expr: Any, **options: Any) -> Any:
            from sympy.core.function import AppliedUndef

            return (
                self._print_AppliedUndef(expr)
                if isinstance(expr, AppliedUndef)
                else super()._print(expr, **options)
            )

    return Printer({"order": "none"})
