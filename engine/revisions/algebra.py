"""Proves with sympy that two pieces of arithmetic are equal. It sees only numbers and symbols of its own."""

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import sympy

from kuicheck.engine.program.builtins import SMOOTH, STEPWISE

T = TypeVar("T")
Value = Any
"""A sympy expression in SI."""

TOLERANCE = 1e-12
"""Covers the rounding of a unit's factor, such as that of the degree, and no digit that a document prints."""
_MOST_TERMS = 2000
_HIGHEST_POWER = 12
_SCALING = {"abs", *STEPWISE}
"""Functions for which f(k x) is k f(x) if k is positive."""


class TooHard(Exception):
    """Equality cannot be shown within the limits."""


def close(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=TOLERANCE)


def exact(number: float) -> Value:
    if not math.isfinite(number):
        raise TooHard
    return sympy.Rational(repr(float(number)))


def unknown(sign: int = -1) -> Value:
    """`sign` is 1 for a positive one, 0 for one that is not negative, and -1 if nothing is known."""
    return sympy.Dummy(**{1: {"positive": True}, 0: {"nonnegative": True}, -1: {"real": True}}[sign])


def equal(a: Value, b: Value) -> bool:
    if a == b:
        return True
    (top, bottom), (other_top, other_bottom) = a.as_numer_denom(), b.as_numer_denom()
    left, right = _terms(top * other_bottom), _terms(other_top * bottom)
    return left.keys() == right.keys() and all(abs(left[key] / right[key] - 1) <= TOLERANCE for key in left)


def matched(first: Sequence[T], second: Sequence[T], alike: Callable[[T, T], bool]) -> bool:
    """Whether each of either has its like in the other."""
    return all(any(alike(a, b) for b in second) for a in first) and all(
        any(alike(a, b) for a in first) for b in second
    )


def sign_bearer(difference: Value) -> Value:
    """What has the sign of `difference`, with its positive factors left out."""
    top, bottom = difference.as_numer_denom()
    factors = sympy.Mul.make_args(sympy.factor_terms(_expanded(top)) / sympy.factor_terms(_expanded(bottom)))
    kept = sympy.Mul(*(factor for factor in factors if not factor.is_positive))
    return kept / _size(kept)


def _expanded(value: Value) -> Value:
    if _term_count(value) > _MOST_TERMS:
        raise TooHard
    return sympy.expand(value)


def _terms(value: Value) -> dict[Value, Value]:
    return {term: factor for term, factor in _expanded(value).as_coefficients_dict().items() if factor}


def _term_count(value: Value) -> int:
    counts = [_term_count(part) for part in value.args]
    if value.is_Pow:
        power = abs(int(value.exp))
        count = math.comb(counts[0] + power - 1, power) if counts[0] > 1 else 1
    else:
        count = sum(counts) if value.is_Add else math.prod(counts)
    return min(count, _MOST_TERMS + 1)


def _size(value: Value) -> Value:
    """A positive number that scales with the value, whatever the order of its terms."""
    top, bottom = (
        max(map(abs, _terms(part).values()), default=sympy.S.One) for part in value.as_numer_denom()
    )
    return top / bottom


class Functions:
    """Stands a symbol for each function of distinct arguments, so that sympy cannot widen its domain."""

    def __init__(self) -> None:
        self._known: list[tuple[str, list[Value], Value]] = []

    def call(self, name: str, arguments: list[Value], used: set[Value]) -> Value:
        """Adds the symbol to `used`, since the function can fail even where it cancels."""
        if all(argument.is_Number for argument in arguments):
            return exact((SMOOTH | STEPWISE)[name](*map(float, arguments)))
        if name not in _SCALING:
            return self._symbol(name, arguments, used, 1 if name in ("exp", "cosh") else -1)
        size = max(_size(argument) for argument in arguments if argument != 0)
        scaled = [argument / size for argument in arguments]
        return size * self._symbol(name, scaled, used, 0 if name == "abs" else -1)

    def power(self, base: Value, exponent: Value, used: set[Value]) -> Value:
        if not exponent.is_Number or abs(exponent) > _HIGHEST_POWER or base == 0:
            return self._symbol("power", [base, exponent], used)
        if exponent.is_Integer:
            return _bounded(base**exponent)
        whole, rest = sympy.S.One, sympy.S.One
        factors = [factor.as_base_exp() for factor in sympy.Mul.make_args(sympy.factor_terms(base))]
        # sqrt(q x) has a value where q is 0 and x is negative, and sqrt(q) sqrt(x) has none.
        splits = all(root.is_nonnegative for root, _ in factors)
        for root, power in factors:
            if root.is_Symbol and (splits or root.is_positive):
                whole *= root ** (power * exponent)
            else:
                rest *= root**power
        size = _size(rest)
        whole *= exact(float(size) ** float(exponent))
        if rest == size:
            return whole
        return whole * self._symbol("power", [rest / size, abs(exponent)], used, 0) ** sympy.sign(exponent)

    def _symbol(self, name: str, arguments: list[Value], used: set[Value], sign: int = -1) -> Value:
        def alike(others: list[Value]) -> bool:
            if name in ("min", "max"):
                return matched(arguments, others, equal)
            return all(map(equal, arguments, others))

        symbol = next((known for other, args, known in self._known if other == name and alike(args)), None)
        if symbol is None:
            symbol = unknown(sign)
            self._known.append((name, arguments, symbol))
        used.add(symbol)
        return symbol


def _bounded(value: Value) -> Value:
    """A tower of small powers must not grow exact numbers without end."""
    if any(max(abs(number.p), number.q).bit_length() > 4000 for number in value.atoms(sympy.Rational)):
        raise TooHard
    return value
