"""Solves one pile on linear springs, in a sweep up from its tip and one back down (Riccati's method).

The slope is that of the sway along the depth, the moment is EI times the curvature, and the shear is the
moment's slope. A complex number carries two load cases at once: the beam's sway, and its rotation.
"""

from typing import NamedTuple

import numpy as np

from kuicheck.engine.mechanics.interface import Floats
from kuicheck.engine.mechanics.nonlinear.model import MOMENTS, SWAYS, Mesh


class Solved(NamedTuple):
    """Arrays have a row for each unknown.

    For i ≤ j, the inverse of the pile's equations has the term `clamped[i] @ moved[j]`.
    """

    head: list[float]
    """The first five terms of a `Head`."""
    moved: Floats
    """The response to the beam's sway and to its rotation."""
    loaded: list[float]
    """That to the seismic coefficient."""
    clamped: Floats
    """What a force and a moment from the beam at rest grow into, whatever that takes at the tip."""


def sweep(mesh: Mesh, compliances: list[float], diagonal: list[float], arm: float) -> Solved:
    """`compliances` are each element's length over EI, and the beam's axis is `arm` above the head.

    `diagonal` has a spring for each sway, and for each moment a hinge's flexibility with its sign turned.
    """
    springs, hinges, loads = diagonal[SWAYS], diagonal[MOMENTS], mesh.loads
    # Below a section, shear = a·sway + b·slope - force, and -moment = b·sway + c·slope - couple.
    a = b = c = determinant = force = couple = 0.0
    elements: list[tuple[float, ...]] = []
    for node in range(len(compliances), -1, -1):
        spring, hinge = springs[node], -hinges[node]
        a += spring
        determinant += spring * c
        force += loads[node]
        # The node's hinge and the element above it, as a cantilever. The head has only the hinge.
        length, bent = (mesh.lengths[node - 1], compliances[node - 1]) if node else (0.0, 0.0)
        cross = 0.5 * length * bent
        own, turning = cross * length / 1.5, bent + hinge
        first, second = 1.0 + a * own + b * cross, 1.0 + b * cross + c * turning
        softer = first + second - 1.0 + determinant * own * (0.25 * bent + hinge)
        force, couple = (
            (second * force - (a * cross + b * turning) * couple) / softer,
            (first * couple - (b * own + c * cross) * force) / softer,
        )
        a = (a + determinant * turning) / softer
        b = (b - determinant * cross) / softer
        c = (c + determinant * own) / softer
        determinant /= softer
        elements.append((length, own, cross, turning, spring, a, b, c, force, couple))
        c += length * (2.0 * b + length * a)
        b += length * a
        couple += length * force
    turned = -arm * a - b
    head = [a, turned, -force, c + arm * (b - turned), couple + arm * force]
    moved, loaded, clamped = _downwards(elements[::-1], arm)
    return Solved(head, _two_columns(moved), loaded, _two_columns(clamped))


def _two_columns(values: list[complex]) -> Floats:
    return np.fromiter(values, np.complex128, len(values)).view(np.float64).reshape(-1, 2)


def _downwards(
    elements: list[tuple[float, ...]], arm: float
) -> tuple[list[complex], list[float], list[complex]]:
    moved, loaded, clamped = [0j], [0.0], [0j]
    moved_sway, moved_slope = complex(1, -arm), -1j
    loaded_sway = loaded_slope = 0.0
    sway, slope, shear, moment = 0j, 0j, -1 + 0j, complex(-arm, -1)
    for length, own, cross, turning, spring, a, b, c, force, couple in elements:
        moved_sway += moved_slope * length
        moved_shear, moved_moment = moved_sway * a + moved_slope * b, moved_sway * -b - moved_slope * c
        moved_sway += moved_moment * cross - moved_shear * own
        moved_slope += moved_moment * turning - moved_shear * cross
        moved += moved_moment, moved_sway

        loaded_sway += length * loaded_slope
        loaded_shear = a * loaded_sway + b * loaded_slope - force
        loaded_moment = couple - b * loaded_sway - c * loaded_slope
        loaded_sway += cross * loaded_moment - own * loaded_shear
        loaded_slope += turning * loaded_moment - cross * loaded_shear
        loaded += loaded_moment, loaded_sway

        moment += shear * length
        sway += slope * length + moment * cross - shear * own
        slope += moment * turning - shear * cross
        shear -= sway * spring
        clamped += moment, sway
    return moved, loaded, clamped
