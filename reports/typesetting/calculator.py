"""Works out a line of numbers as it is printed, to learn whether it shows enough digits."""

import math
from typing import Any

import numpy as np

from kuicheck.engine.program.builtins import SMOOTH, STEPWISE
from kuicheck.reports.typesetting.boxes import (
    Binding,
    Box,
    Digits,
    Fenced,
    Fraction,
    Operator,
    Power,
    Root,
    Row,
    Symbol,
    Word,
)

DEGREE = math.pi / 180
_FUNCTIONS = {**SMOOTH, **STEPWISE}


def worked_out(box: Box) -> float:
    """With angles in radians. NaN if the line is not a number."""
    with np.errstate(all="ignore"):
        return float(_value(box))


def _value(box: Box) -> Any:
    match box:
        case Digits():
            return np.float64(box.text)
        case Symbol(name="π"):
            return np.float64(math.pi)
        case Fenced():
            return np.abs(_value(box.inner)) if box.marks == "||" else _value(box.inner)
        case Fraction():
            return _value(box.numerator) / _value(box.denominator)
        case Power():
            return _value(box.base) ** _value(box.exponent)
        case Root():
            return np.sqrt(_value(box.inner))
        case Row(parts=(Operator(text="-"), operand)):
            return -_value(operand)
        case Row(parts=(Word() as name, Fenced(inner=inner))) if name.text.en in _FUNCTIONS:
            arguments = (
                inner.parts[::2] if isinstance(inner, Row) and inner.binding == Binding.CHOICE else (inner,)
            )
            return _FUNCTIONS[name.text.en](*map(_value, arguments))
        case Row(parts=(number, Word() as sign)) if sign.text.en == "°":
            return _value(number) * DEGREE
        case Row(parts=(left, Operator(text="×"), right)):
            return _value(left) * _value(right)
        case Row(parts=(left, Operator(text="-"), right)):
            return _value(left) - _value(right)
        case Row(parts=(_, Operator(text="+"), *_)):
            return sum(map(_value, box.parts[::2]))
    return np.float64("nan")
