"""The tangent equations of a bent, kept solved while its sliders switch.

A slider changes one diagonal term of its pile's equations, which changes their inverse by one outer
product (Sherman–Morrison). A step's time goes on calling NumPy and not on arithmetic, so calls are few.
"""

import numpy as np

from kuicheck.engine.mechanics.interface import Floats
from kuicheck.engine.mechanics.nonlinear.beam import Beam
from kuicheck.engine.mechanics.nonlinear.model import SETTLEMENT, Bent, Mesh
from kuicheck.engine.mechanics.nonlinear.sweeps import Solved, sweep

MOST_CORRECTIONS = 128
MOST_LOSS = 1e6
"""A pile is swept afresh where a correction would multiply its rounding errors by more than this."""
HINGE = 1e4
"""A node that is this many times as flexible as the element beside it may be part of a mechanism."""


class _Pile:
    """One pile, whose head follows the beam. It keeps `responses` and `head` up to date."""

    def __init__(
        self, mesh: Mesh, compliances: list[float], arm: float, solved: Solved, responses: Floats
    ) -> None:
        self._mesh, self._compliances, self._arm = mesh, compliances, arm
        self._diagonal = mesh.diagonal.copy()
        self._responses = responses
        """To the beam's sway, its rotation and the seismic coefficient."""
        # Corrections hardly outnumber the nodes, and a small table is quicker to get from the system.
        self._columns = np.empty((min(MOST_CORRECTIONS, 3 * len(mesh.depths) // 2), len(mesh.diagonal)))
        self._weighted = np.empty(self._columns.shape)
        self.head: list[float] = []
        self._start_from(solved)

    def _start_from(self, solved: Solved) -> None:
        self._moved, self._clamped = solved.moved, solved.clamped
        self._responses[:2], self._responses[2] = solved.moved.T, solved.loaded
        self.head[:] = *solved.head, self._diagonal[SETTLEMENT]
        self._corrections = 0
        """The inverse is that of the last sweep, less this many products of `_columns` and `_weighted`."""

    def change(self, unknown: int, change: float) -> bool:
        """Adds to one diagonal term, and says whether the pile is still solved."""
        self._diagonal[unknown] += change
        if unknown == SETTLEMENT:
            self.head[-1] = self._diagonal[SETTLEMENT]
        elif self._corrections == len(self._columns) or not self._correct(unknown, change):
            self._corrections = len(self._columns)  # Further changes wait for the sweep too.
            return False
        return True

    def sweep_afresh(self) -> None:
        self._start_from(sweep(self._mesh, self._compliances, self._diagonal, self._arm))

    def _correct(self, unknown: int, change: float) -> bool:
        """False if that would lose too many digits, as it does when a mechanism forms or locks."""
        count, moved, clamped = self._corrections, self._moved[unknown], self._clamped[unknown]
        column = self._columns[count]
        self._clamped[:unknown].dot(moved, column[:unknown])
        self._moved[unknown:].dot(clamped, column[unknown:])
        if count:
            column -= self._weighted[:count, unknown].dot(self._columns[:count])
        pivot = 1.0 + change * column.item(unknown)
        terms = abs(moved.item(0) * clamped.item(0)) + abs(moved.item(1) * clamped.item(1))
        if not 1.0 + abs(change) * terms < MOST_LOSS * pivot:
            return False
        if change > 0 and (pivot > MOST_LOSS or self._locks_hinge(unknown, change)):
            return False
        weight, causes = change / pivot, self._responses[:, unknown, None]
        (sway,), (turn,), (load,) = causes.tolist()
        self._responses -= causes.dot(np.multiply(column, weight, self._weighted[count])[None])
        head, by_sway, by_turn = self.head, weight * sway, weight * turn
        head[0] += by_sway * sway
        head[1] += by_sway * turn
        head[2] += by_sway * load
        head[3] += by_turn * turn
        head[4] += by_turn * load
        self._corrections = count + 1
        return True

    def _locks_hinge(self, unknown: int, change: float) -> bool:
        node, is_moment = divmod(unknown, 2)
        return bool(is_moment) and change > HINGE * self._compliances[node - 1 if node else 0]


def _compliances(mesh: Mesh, stiffnesses: list[float]) -> list[float]:
    return [
        length / stiffness
        for stretch, stiffness in zip(mesh.stretches, stiffnesses, strict=True)
        for length in mesh.lengths[stretch.first_node : stretch.last_node]
    ]


class Tangent:
    """The beam and its piles, each of which is condensed to its head."""

    def __init__(self, bent: Bent, mesh: Mesh) -> None:
        self._responses = np.zeros((bent.piles, 4, len(mesh.diagonal)))
        """Of each pile, to the beam's sway, its rotation, the seismic coefficient and the settlement."""
        self._responses[:, 3, SETTLEMENT] = 1
        self._causes = np.array([[(0, 2 + 2 * pile, -1, 1 + 2 * pile)] for pile in range(bent.piles)])
        self._piles: list[_Pile] = []
        last = None
        for index in range(bent.piles):
            stiffnesses = [bent.skeleton(stretch.zone, index).stiffness for stretch in mesh.stretches]
            if stiffnesses != last:
                last, compliances = stiffnesses, _compliances(mesh, stiffnesses)
                solved = sweep(mesh, compliances, mesh.diagonal, bent.beam_height)
            self._piles.append(_Pile(mesh, compliances, bent.beam_height, solved, self._responses[index, :3]))
        self._beam = Beam(bent, [pile.head for pile in self._piles])

    def rates(self, changes: list[tuple[int, int, float]]) -> tuple[float, Floats, list[float]]:
        """The response to one more unit of seismic coefficient: of the top, the piles and the beam.

        `changes` are (pile, unknown, addition) for the diagonal terms that changed since the last call.
        """
        unsolved = set()
        for pile, unknown, change in changes:
            if not self._piles[pile].change(unknown, change):
                unsolved.add(pile)
        for pile in unsolved:
            self._piles[pile].sweep_afresh()
        pace, beam = self._beam.rates()
        return pace, np.array([*beam, 1.0])[self._causes] @ self._responses, beam
