"""A pile bent: equal piles on springs, condensed to their heads and joined by a tie beam."""

from collections.abc import Iterator

import numpy as np

from kuicheck.engine.mechanics.elastic.batch import Batch, Curve, offsets_of, owners, rows_of
from kuicheck.engine.mechanics.elastic.beam import Beam
from kuicheck.engine.mechanics.elastic.frame import TieBeam, solve_tie_beam
from kuicheck.engine.mechanics.elastic.pile import GUARD
from kuicheck.engine.mechanics.interface import Floats, Indices

MATRIX_ENTRIES = 2_000_000
"""How much of the frames' matrices is held at once."""


def _axial_stiffness(bent: Batch) -> Floats:
    """The spring at ground level in series with the free length."""
    jacketed = np.maximum(np.minimum(bent["jacket_bottom"], 0) - bent["jacket_top"], 0)
    jacket = np.where(
        bent["jacket_axial_rigidity"] > 0, bent["jacket_axial_rigidity"], bent["axial_rigidity"]
    )
    bare = bent["free_length"] - jacketed
    stiffness: Floats = 1 / (1 / bent["axial_spring"] + bare / bent["axial_rigidity"] + jacketed / jacket)
    return stiffness


def _alike(bent: Batch) -> Iterator[tuple[Indices, int, int]]:
    """Cases whose frames have matrices of one size."""
    counts = np.array([bent["pile_count"], bent["bearing_count"]]).astype(np.intp)
    for piles, bearings in np.unique(counts, axis=1).T.tolist():
        cases = np.flatnonzero((counts[0] == piles) & (counts[1] == bearings))
        step = max(MATRIX_ENTRIES // (3 * piles) ** 2, 1)
        for start in range(0, len(cases), step):
            yield cases[start : start + step], piles, bearings


class Bent:
    """The solved frames. The piles of case i are `offsets[i]:offsets[i + 1]` of `reaction` and `shape`."""

    def __init__(self, bent: Batch, thrust: Floats | float = 0.0) -> None:
        """`thrust` is the upward force of each pile on its joint while the joint is held still."""
        pile = Beam(bent)
        (_, k12), (k21, k22) = pile.stiffness
        hinged, offset = bent.choices["head"] == "hinged", bent["beam_offset"]
        # The head's (y, θ) is `follow` times the joint's (u, θ), plus `slack` where a hinge lets it turn.
        sway = np.array([np.ones(bent.size), -offset])
        follow = np.array([sway, np.where(hinged, -k21 / k22 * sway, [[0.0], [1.0]])])
        slack = np.array([np.zeros(bent.size), np.where(hinged, -pile.holding[1] / k22, 0.0)])
        support, holding = np.zeros((bent.size, 3, 3)), np.zeros((bent.size, 3))
        support[:, ::2, ::2] = np.einsum("ian,ijn,jbn->nab", follow, pile.stiffness, follow)
        support[:, 1, 1] = _axial_stiffness(bent)
        holding[:, ::2] = (follow * (pile.holding + np.array([k12, k22]) * slack[1])[:, None]).sum(axis=0).T

        self.offsets = offsets_of(bent["pile_count"].astype(np.intp))
        self.case = case = owners(self.offsets)
        held = holding[case]
        held[:, 1] = thrust
        self.joint_motion = np.empty((len(case), 3))
        self.beam_extremes = np.empty((4, bent.size))
        self._beams: list[TieBeam] = []
        self._group, self._rank = np.empty((2, bent.size), dtype=np.intp)
        for cases, piles, bearings in _alike(bent):
            rows = rows_of(self.offsets, cases)[0]
            motion, beam = solve_tie_beam(
                bent.take(cases), piles, bearings, support[cases], held[rows].reshape(-1, piles, 3)
            )
            self.joint_motion[rows] = motion.reshape(-1, 3)
            self.beam_extremes[:, cases] = beam.extremes()
            self._group[cases], self._rank[cases] = len(self._beams), np.arange(len(cases))
            self._beams.append(beam)

        self.head_force = self.joint_motion[:, 1] * support[case, 1, 1] + thrust
        self.reaction = self.head_force + bent["pile_weight"][case]
        head_motion = (follow[:, :, case] * self.joint_motion[:, ::2].T).sum(axis=1) + slack[:, case]
        self.shape = pile.deflect(case, head_motion)

    def largest(self, per_pile: Floats) -> Floats:
        return np.maximum.reduceat(per_pile, self.offsets[:-1])

    def envelope(self, curve: Curve) -> Curve:
        """The largest size that any of a case's piles has."""

        def evaluate(cases: Indices, depth: Floats) -> Floats:
            piles, offsets = rows_of(self.offsets, cases)
            return np.maximum.reduceat(np.abs(curve(piles, depth[owners(offsets)])), offsets[:-1])

        return evaluate

    def by_number(self, per_pile: Floats) -> Curve:
        def evaluate(cases: Indices, number: Floats) -> Floats:
            exists = (number == np.round(number)) & (number >= 1) & (number <= np.diff(self.offsets)[cases])
            at = self.offsets[cases] + np.where(exists, number - 1, 0).astype(np.intp)
            return np.where(exists, per_pile[at], np.nan)

        return evaluate

    def along_beam(self, part: int) -> Curve:
        """Compression (0), shear (1) or moment (2), by distance from the beam's first end."""

        def evaluate(cases: Indices, distance: Floats) -> Floats:
            values = np.empty(len(cases))
            for group in np.unique(self._group[cases]).tolist():
                mine, beam = self._group[cases] == group, self._beams[group]
                rank = self._rank[cases[mine]]
                half = beam.half_length[rank]
                x = distance[mine] - half
                inside = np.clip(x + GUARD * half, -half, half * (1 - GUARD))
                values[mine] = np.where(np.abs(x) <= half * (1 + GUARD), beam.at(rank, inside)[part], np.nan)
            return values

        return evaluate
