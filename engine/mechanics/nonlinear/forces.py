"""The forces along a bent's piles in one state, as greatest values and as diagrams."""

from functools import cached_property

import numpy as np

from kuicheck.engine.mechanics.interface import Floats, Series
from kuicheck.engine.mechanics.nonlinear.model import JACKET, LOWER, MOMENTS, SWAYS, UPPER, Bent, Mesh

STRAIGHT = 0.05
"""The flanks of a corner bend by less than this share of the corner's own bend."""


class PileForces:
    """Moments and shears are the greatest magnitudes over the piles. A diagram has depth as its x."""

    def __init__(self, bent: Bent, mesh: Mesh, unknowns: Floats) -> None:
        self._bent, self._mesh, self._sways = bent, mesh, unknowns[:, SWAYS]
        moments = unknowns[:, MOMENTS]
        self._moments = np.maximum.reduce(np.abs(moments))
        self._shears = np.maximum.reduce(np.abs(moments[:, 1:] - moments[:, :-1])) / mesh.lengths
        self._elements: dict[int, tuple[int, int]] = {}
        """Each zone's first element, and the one after its last."""
        for zone, first, last, _, _ in mesh.stretches:
            self._elements[zone] = self._elements.get(zone, (first,))[0], last

    def results(self) -> dict[str, float]:
        depths, moments, shears = self._mesh.depths, self._moments.tolist(), self._shears.tolist()
        results = {"zero_depth": min([_first_zero(depths, each) for each in self._sways.tolist()])}
        for name, zone in (("upper", UPPER), ("jacket", JACKET), ("lower", LOWER)):
            moment = shear = 0.0
            if zone in self._elements:
                start, end = self._elements[zone]
                moment, shear = (
                    max(moments[start : end + 1]),
                    _greatest_shear(depths[start : end + 1], shears[start:end]),
                )
            results[f"{name}_moment"], results[f"{name}_shear"] = moment, shear
        return results

    @cached_property
    def _depths(self) -> Floats:
        return np.array(self._mesh.depths)

    @cached_property
    def moments(self) -> Series:
        return Series(self._depths, self._moments)

    @cached_property
    def shears(self) -> Series:
        depths, shears = self._depths, self._shears
        middles = np.concatenate([depths[:1], (depths[1:] + depths[:-1]) / 2, depths[-1:]])
        return Series(middles, np.concatenate([shears[:1], shears, [0]]))

    @cached_property
    def yield_moments(self) -> Series:
        bent = self._bent
        tops = [self._depths[0], *(zone.bottom for zone in bent.zones)]
        steps = [
            (depth, min(bent.skeleton(zone, pile).yield_moment for pile in range(bent.piles)))
            for zone in self._elements
            for depth in tops[zone : zone + 2]
        ]
        return Series(*np.array(steps).T)

    @cached_property
    def deflection(self) -> Series:
        return Series(self._depths, self._sways[0])


def _summit(depths: list[float], shears: list[float]) -> float:
    """Where the ground's reaction turns round within an element, the shear has a corner between samples."""
    index = shears.index(most := max(shears))
    if not 3 <= index < len(shears) - 3:
        return most
    upper = index - (shears[index - 1] > shears[index + 1])
    before, rise, across, fall, after = [
        (shears[each + 1] - shears[each]) / ((depths[each + 2] - depths[each]) / 2)
        for each in range(upper - 2, upper + 3)
    ]
    rounded = max(before - rise, fall - after) > STRAIGHT * (rise - fall)
    if rounded or not rise > across > fall:
        return most
    run = (depths[upper + 2] - depths[upper]) / 2 * (across - fall) / (rise - fall)
    return max(most, shears[upper] + rise * run)


def _greatest_shear(depths: list[float], shears: list[float]) -> float:
    """An element's shear is that at its middle, so the zone's top is reached by extrapolation."""
    if len(shears) < 2:
        return shears[0]
    top, first, second = depths[:3]
    return max(_summit(depths, shears), shears[0] + (shears[0] - shears[1]) * (first - top) / (second - top))


def _first_zero(depths: list[float], sways: list[float]) -> float:
    behind = next((node for node, sway in enumerate(sways) if sway <= 0), 0)
    if not behind:
        return depths[-1]
    share = sways[behind] / (sways[behind] - sways[behind - 1])
    return depths[behind] + share * (depths[behind - 1] - depths[behind])


def last_depth_above(diagram: Series, level: float) -> float:
    """The depth below which the diagram stays at or under `level`."""
    over = np.flatnonzero(diagram.y > level)
    if not len(over):
        return float(diagram.x[0])
    pair = [min(over[-1] + 1, len(diagram.x) - 1), over[-1]]
    return float(np.interp(level, diagram.y[pair], diagram.x[pair]))
