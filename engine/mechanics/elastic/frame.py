"""The tie beam of a pile bent: an elastic beam on equal, equally spaced supports.

x runs along the beam from its middle in the direction of the horizontal force. A joint moves by
(u, v, θ), with v downward and θ = dv/dx, which is the sense in which that force overturns the bent.
"""

from dataclasses import dataclass

import numpy as np

from kuicheck.engine.mechanics.elastic.batch import Batch
from kuicheck.engine.mechanics.interface import Floats, Indices


def _spaced(count: int, spacing: Floats) -> Floats:
    return (np.arange(count) - (count - 1) / 2) * spacing[:, None]


@dataclass(frozen=True)
class TieBeam:
    """Beams with one number of piles and one of bearings, and the forces (X, V, M) on them at `places`."""

    half_length: Floats
    spread: Floats
    """X and V per unit length."""
    places: Floats
    forces: Floats

    def at(self, beams: Indices, x: Floats, after: bool = True) -> Floats:
        """Compression, shear and sagging moment just after, or just before, each `x`."""
        arm = x[:, None] - self.places[beams]
        acting = arm >= 0 if after else arm > 0
        along, down, couple = np.moveaxis(self.forces[beams], -1, 0) * acting
        run = x + self.half_length[beams]
        spread_along, spread_down = self.spread[:, beams]
        return np.array(
            [
                along.sum(axis=1) + spread_along * run,
                -down.sum(axis=1) - spread_down * run,
                (couple - down * arm).sum(axis=1) - spread_down * run**2 / 2,
            ]
        )

    def extremes(self) -> Floats:
        """The largest axial force, shear, sagging moment and hogging moment, all as sizes."""
        beams = np.arange(len(self.places))
        places, weight = np.sort(self.places, axis=1), self.spread[1]
        found = []
        for x, following in zip(places.T, [*places.T[1:], self.half_length], strict=True):
            after = self.at(beams, x)
            to_zero_shear = np.divide(after[1], weight, out=np.zeros(len(beams)), where=weight != 0)
            crest = np.clip(x + to_zero_shear, x, following)
            found += [self.at(beams, x, after=False), after, self.at(beams, crest)]
        axial, shear, moment = np.moveaxis(np.array(found), 1, 0)
        sizes = [np.abs(axial), np.abs(shear), moment, -moment]
        return np.array([size.max(axis=0, initial=0.0) for size in sizes])


def _bearing_forces(bent: Batch, places: Floats) -> Floats:
    """Equal shares of the forces, and the overturning moment as vertical forces linear in x."""
    overturning = bent["horizontal_force"] * bent["load_height"] + bent["applied_moment"]
    forces = np.zeros((*places.shape, 3))
    forces[..., 0] = bent["horizontal_force"][:, None] / places.shape[1]
    forces[..., 1] = bent["vertical_force"][:, None] / places.shape[1]
    forces[..., 1] += overturning[:, None] * places / (places**2).sum(axis=1, keepdims=True)
    return forces


def _span_stiffness(bent: Batch) -> Floats:
    span = bent["pile_spacing"]
    stiffness = np.zeros((bent.size, 6, 6))
    stiffness[:, ::3, ::3] = (
        np.array([[1, -1], [-1, 1]]) * (bent["beam_axial_rigidity"] / span)[:, None, None]
    )
    bending = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    arms = span[:, None] ** np.array([0, 1, 0, 1])
    rows, columns = np.ix_([1, 2, 4, 5], [1, 2, 4, 5])
    stiffness[:, rows, columns] = (
        bending * arms[:, :, None] * arms[:, None, :] * (bent["beam_rigidity"] / span**3)[:, None, None]
    )
    return stiffness


def _joint_loads(bent: Batch, piles: Floats, bearings: Floats, forces: Floats, spread: Floats) -> Floats:
    """Loads in a span go to its ends by the shape functions, which is exact, and the rest by statics."""
    span, overhang, beams = bent["pile_spacing"], bent["overhang"], np.arange(bent.size)
    loads = np.zeros((*piles.shape, 3))
    loads[..., :2] = (spread * span).T[:, None, :]
    for end, sense in ((0, 1), (-1, -1)):
        loads[:, end, :2] += (spread * (overhang - span / 2)).T
        loads[:, end, 2] += sense * spread[1] * (span**2 / 12 - overhang**2 / 2)
    for x, (along, down, _) in zip(bearings.T, np.moveaxis(forces, 0, -1), strict=True):
        left = np.clip((x - piles[:, 0]) // span, 0, piles.shape[1] - 2).astype(np.intp)
        reach = (x - piles[beams, left]) / span
        t = np.clip(reach, 0, 1)
        share = t**2 * (3 - 2 * t)
        left_arm, right_arm = (
            t * (1 - t) ** 2 + np.minimum(reach, 0),
            t**2 * (t - 1) + np.maximum(reach - 1, 0),
        )
        loads[beams, left] += np.array([along * (1 - t), down * (1 - share), down * span * left_arm]).T
        loads[beams, left + 1] += np.array([along * t, down * share, down * span * right_arm]).T
    return loads


def solve_tie_beam(
    bent: Batch, piles: int, bearings: int, support: Floats, holding: Floats
) -> tuple[Floats, TieBeam]:
    """The motion of each joint, where a pile takes `support` · motion + its own `holding` from the beam."""
    pile_places = _spaced(piles, bent["pile_spacing"])
    bearing_places = _spaced(bearings, bent["bearing_spacing"])
    half_length = pile_places[:, -1] + bent["overhang"]
    spread = np.array([bent["beam_horizontal_force"], bent["beam_weight"]]) / (2 * half_length)
    forces = _bearing_forces(bent, bearing_places)
    loads = _joint_loads(bent, pile_places, bearing_places, forces, spread) - holding

    stiffness, span = np.zeros((bent.size, 3 * piles, 3 * piles)), _span_stiffness(bent)
    for start in range(0, 3 * piles, 3):
        stiffness[:, start : start + 3, start : start + 3] += support
        if start:
            stiffness[:, start - 3 : start + 3, start - 3 : start + 3] += span
    motion = (
        np.linalg.solve(stiffness, loads.reshape(bent.size, -1, 1)).reshape(loads.shape).astype(np.float64)
    )
    taken = (support[:, None] * motion[:, :, None, :]).sum(axis=-1) + holding
    places = np.concatenate([bearing_places, pile_places], axis=1)
    return motion, TieBeam(half_length, spread, places, np.concatenate([forces, -taken], axis=1))
