"""Plane sections of concentric parts under axial force and bending, for many cases at once.

Compression is positive, and a positive curvature compresses the fibres at positive heights.
"""

from dataclasses import dataclass

import numpy as np

from kuicheck.engine.mechanics.interface import Floats
from kuicheck.engine.mechanics.sections.materials import Law
from kuicheck.engine.mechanics.sections.roots import bracketed_roots

STRIPS = 120


@dataclass(frozen=True)
class Part:
    """Fibres of one material: a row per case. `locked` is their strain before any load."""

    heights: Floats
    areas: Floats
    law: Law
    locked: Floats | float = 0.0


@dataclass(frozen=True)
class Plane:
    """A strain distribution per case. NaN stands for a state that the case does not reach."""

    strain: Floats
    curvature: Floats

    def at(self, height: Floats) -> Floats:
        return self.strain + self.curvature * height

    def earlier(self, other: "Plane") -> "Plane":
        take = (other.curvature < self.curvature) | np.isnan(self.curvature)
        return Plane(
            np.where(take, other.strain, self.strain), np.where(take, other.curvature, self.curvature)
        )


@dataclass(frozen=True)
class Gauge:
    """The load-induced strain at one height that marks a state; NaN for a case that has no such mark."""

    height: Floats
    strain: Floats


def annulus(outer: Floats, inner: Floats) -> tuple[Floats, Floats]:
    """Centroids and exact areas of strips across a ring of these radii, finest at the extreme fibres."""
    edges = -outer[:, None] * np.cos(np.linspace(0, np.pi, STRIPS + 1))

    def disc(radius: Floats) -> tuple[Floats, Floats]:
        height = np.clip(edges, -radius, radius)
        half_chord = np.sqrt(np.maximum(radius**2 - height**2, 0))
        area = height * half_chord + radius**2 * np.arctan2(height, half_chord)
        return np.diff(area), np.diff(-2 / 3 * half_chord**3)

    (area, first_moment), (hole, hole_moment) = disc(outer[:, None]), disc(inner[:, None])
    areas = area - hole
    return np.divide(first_moment - hole_moment, areas, out=np.zeros_like(areas), where=areas > 0), areas


def bar_circle(radius: Floats, count: Floats, area: Floats) -> tuple[Floats, Floats]:
    """Evenly spaced bars, one of them at the extreme tension fibre."""
    index = np.arange(max(int(count.max()), 1))
    present = index < count[:, None]
    heights = -radius[:, None] * np.cos(2 * np.pi * index / np.maximum(count, 1)[:, None])
    return heights * present, area[:, None] * present


@dataclass(frozen=True)
class Section:
    parts: tuple[Part, ...]
    radius: Floats
    axial_force: Floats

    def _forces(self, part: Part, plane: Plane) -> Floats:
        strains = plane.strain[:, None] + plane.curvature[:, None] * part.heights + part.locked
        return part.law(strains) * part.areas

    def unbalance(self, plane: Plane) -> Floats:
        return sum((self._forces(part, plane).sum(axis=1) for part in self.parts), -self.axial_force)

    def moment(self, plane: Plane) -> Floats:
        moments = ((self._forces(part, plane) * part.heights).sum(axis=1) for part in self.parts)
        return sum(moments, np.zeros_like(self.radius))

    def passed_unbent(self, gauge: Gauge) -> Floats:
        """Positive where the axial force alone takes the section past the gauge."""
        return -np.sign(gauge.strain) * self.unbalance(Plane(gauge.strain, np.zeros_like(self.radius)))

    def reach(self, gauge: Gauge, most_curvature: Floats) -> Plane:
        """The balanced plane through the gauge's strain, if there is one up to `most_curvature`."""
        if np.isnan(gauge.strain).all():
            return Plane(gauge.strain, gauge.strain)

        def through(curvature: Floats) -> Plane:
            return Plane(gauge.strain - curvature * gauge.height, curvature)

        start = np.zeros_like(self.radius)
        return through(bracketed_roots(lambda x: self.unbalance(through(x)), start, most_curvature))

    def bent(self, curvature: Floats, last: Plane) -> Plane:
        """The balanced plane at a curvature up to that of `last`, whose two edge strains bracket it."""
        slack = (last.curvature - curvature + 1e-6 * last.curvature) * self.radius
        strain = bracketed_roots(
            lambda x: self.unbalance(Plane(x, curvature)), last.strain - slack, last.strain + slack
        )
        return Plane(strain, curvature)
