"""Coherent units, in which a formula's numbers can be multiplied as they stand."""

import functools
import math
from collections.abc import Iterable

from kuicheck.parser.units import PLAIN, Dimension, Unit, product_text, simple_units

_USUAL = {"force": "kN", "length": "m", "time": "s", "angle": "rad", "temperature": "degC", "current": "A"}


def base_units(hints: Iterable[Unit]) -> dict[str, str]:
    """For each base dimension, the first unit of it that the hints use: N and mm from N/mm2."""
    bases: dict[str, str] = {}
    for hint in hints:
        for name, _ in hint.parts:
            dimension = simple_units()[name][1]
            if len(dimension) == 1 and dimension[0][1] == 1:
                bases.setdefault(dimension[0][0], name)
    return bases


def coherent_unit(dimension: Dimension, bases: dict[str, str]) -> Unit:
    if not dimension:
        return PLAIN
    return _product(dimension, tuple(bases.get(base, _USUAL[base]) for base, _ in dimension))


@functools.lru_cache(maxsize=1024)
def _product(dimension: Dimension, names: tuple[str, ...]) -> Unit:
    parts = [(name, power) for name, (_, power) in zip(names, dimension, strict=True)]
    factor = math.prod(simple_units()[name][0] ** float(power) for name, power in parts)
    return Unit(product_text(parts, raised=""), float(f"{factor:.15g}"), dimension, tuple(parts))
