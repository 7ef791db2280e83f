"""The elastic beam over a bent's piles.

Its unknowns are the sway of its axis, and then the settlement and clockwise rotation above each pile.
"""

import numpy as np

from kuicheck.engine.mechanics.interface import Floats
from kuicheck.engine.mechanics.nonlinear.model import Bent


def beam_stiffness(bent: Bent) -> Floats:
    matrix = np.zeros((1 + 2 * bent.piles, 1 + 2 * bent.piles))
    shape = np.array([[12, -6, -12, -6], [-6, 4, 6, 2], [-12, 6, 12, 6], [-6, 2, 6, 4]])
    scale = np.array([1, bent.spacing, 1, bent.spacing])
    for front in range(bent.piles - 1):
        ends = slice(2 * front + 1, 2 * front + 5)
        matrix[ends, ends] += bent.beam_stiffness / bent.spacing**3 * shape * np.outer(scale, scale)
    return matrix


def _bearings(bent: Bent) -> tuple[Floats, Floats]:
    """Their positions, and the downward forces that carry the moment of a unit force at the top."""
    places = bent.positions
    if bent.bearings:
        places = bent.bearing_spacing * ((bent.bearings - 1) / 2 - np.arange(bent.bearings, dtype=np.float64))
    return places, (bent.top_height - bent.beam_height) * places / (places**2).sum()


def top_force(bent: Bent) -> Floats:
    """A unit force at the top as loads on the unknowns. The same weights give the top's displacement."""
    loads = np.zeros(1 + 2 * bent.piles)
    loads[0] = 1
    if bent.piles == 1:
        loads[2] = bent.top_height - bent.beam_height
        return loads
    span, piles = bent.spacing, bent.positions
    for place, force in zip(*_bearings(bent), strict=True):
        front = min(max(int((piles[0] - place) // span), 0), bent.piles - 2)
        x = min(max((place - piles[front + 1]) / span, 0), 1)
        shape = np.array(
            [x**2 * (3 - 2 * x), span * x**2 * (x - 1), 1 - x**2 * (3 - 2 * x), span * x * (1 - x) ** 2]
        )
        shape[1] += max(place - piles[0], 0)
        shape[3] += min(place - piles[-1], 0)
        loads[2 * front + 1 : 2 * front + 5] += force * shape
    return loads


def beam_forces(bent: Bent, coefficient: float, unknowns: Floats) -> dict[str, float]:
    """The greatest moment and shear along the beam, and the extreme pile reactions."""
    force = coefficient * bent.top_weight
    from_piles = beam_stiffness(bent) @ unknowns - force * top_force(bent)
    bearings, shares = _bearings(bent)
    places, where = np.unique(np.concatenate([bent.positions, bearings]).round(9), return_inverse=True)
    shears = np.cumsum(np.bincount(where, np.concatenate([from_piles[1::2], force * shares])))[:-1]
    couples = np.bincount(where[: bent.piles], from_piles[2::2], len(places))[:-1]
    before_next = np.cumsum(couples - shears * np.diff(places))
    return {
        "beam_moment": np.abs([before_next, before_next + shears * np.diff(places)]).max(),
        "beam_shear": np.abs(shears).max(),
        "greatest_reaction": bent.dead_load - from_piles[1::2].min(),
        "least_reaction": bent.dead_load - from_piles[1::2].max(),
    }
