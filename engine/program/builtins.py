"""The functions that every pack may call, on arrays."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from kuicheck.parser.bands import GUARD

Array = Any

_NEAR_ZERO = 1e-12
"""Relative to an angle. 90° is not exact in radians, and its cosine must still be 0."""


def _is_off_axis(result: Array, angle: Array) -> Array:
    return np.abs(result) >= _NEAR_ZERO * np.abs(angle)


def _sin(angle: Array) -> Array:
    return (result := np.sin(angle)) * _is_off_axis(result, angle)


def _cos(angle: Array) -> Array:
    return (result := np.cos(angle)) * _is_off_axis(result, angle)


def _tan(angle: Array) -> Array:
    result = np.tan(angle)
    return result * _is_off_axis(result, angle) / (np.abs(result * angle) * _NEAR_ZERO < 1)


SMOOTH: dict[str, Callable[[Array], Array]] = {
    "sqrt": np.sqrt,
    "abs": np.abs,
    "sign": np.sign,
    "exp": np.exp,
    "ln": np.log,
    "log10": np.log10,
    "sin": _sin,
    "cos": _cos,
    "tan": _tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
}
"""These compile into a formula's arithmetic."""


def _in_steps(value: Array, step: Array, rounding: Callable[[Array, Array], Array]) -> Array:
    steps = value / np.where(step > 0, step, np.nan)
    # 2.675 is stored as 2.67499…; the slack keeps such error from moving a result by a whole step.
    return rounding(steps, np.clip(GUARD * np.abs(steps), GUARD, 1e-3)) * step


def round_half_up(value: Array, step: Array) -> Array:
    return _in_steps(value, step, lambda steps, slack: np.sign(steps) * np.floor(np.abs(steps) + 0.5 + slack))


def _clamp(value: Array, low: Array, high: Array) -> Array:
    return np.where(compare(low, "<=", high), np.clip(value, low, high), np.nan)


def _round_up(value: Array, step: Array) -> Array:
    return _in_steps(value, step, lambda steps, slack: np.ceil(steps - slack))


def _round_down(value: Array, step: Array) -> Array:
    return _in_steps(value, step, lambda steps, slack: np.floor(steps + slack))


STEPWISE: dict[str, Callable[..., Array]] = {
    "min": lambda *values: functools.reduce(np.minimum, values),
    "max": lambda *values: functools.reduce(np.maximum, values),
    "clamp": _clamp,
    "round": round_half_up,
    "round_up": _round_up,
    "round_down": _round_down,
}
"""These take arguments of one dimension and give that dimension."""
_ORDERS = {"<=": np.less_equal, "<": np.less, ">=": np.greater_equal, ">": np.greater}


def compare(left: Array, operator: str, right: Array) -> Array:
    # In place, since on a long table the temporaries cost more than the comparison.
    slack = np.abs(right, dtype=float)
    slack *= -GUARD if operator in ("<", ">=") else GUARD
    if operator in _ORDERS:
        slack += right
        return _ORDERS[operator](left, slack)
    return np.abs(left - right) <= slack if operator == "==" else np.abs(left - right) > slack


def compare_by_ratio(left: Array, operator: str, right: Array, ratios: Array) -> Array:
    """`compare`, given the smaller side over a positive larger one. That settles it unless one is at the guard's edge."""
    low, high = (1 + GUARD / 2, 1 + 2 * GUARD) if "=" in operator else (1 - 2 * GUARD, 1 - GUARD / 2)
    truth = ratios < low
    return (
        truth
        if np.count_nonzero(truth) == np.count_nonzero(ratios < high)
        else compare(left, operator, right)
    )
