"""The load path of a bent, traced from one yield event to the next.

Every law is piecewise linear, so between two events the response is linear and needs one solve,
with no iteration and no step size. Yielding only changes diagonal terms of a pile's banded
three-moment equations; only the piles that changed are solved again.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from kuicheck.engine.mechanics.interface import Floats
from kuicheck.engine.mechanics.nonlinear.beam import beam_stiffness, top_force
from kuicheck.engine.mechanics.nonlinear.model import YIELD, Bent, Mesh
from kuicheck.engine.mechanics.nonlinear.skeleton import AnalysisError

BAND = 3
STEPS_PER_SLIDER = 8
BLOCK_SWITCHES = 12
"""After this many trials at one load, sliders switch one at a time, which cannot cycle (Murty's rule)."""
STILL = 1e-9
TOGETHER = 1e-7


@dataclass(frozen=True)
class State:
    coefficient: float
    displacement: float
    """Where the top weight acts."""
    piles: Floats
    beam: Floats

    def towards(self, other: "State", share: float) -> "State":
        return State(
            self.coefficient + share * (other.coefficient - self.coefficient),
            self.displacement + share * (other.displacement - self.displacement),
            self.piles + share * (other.piles - self.piles),
            self.beam + share * (other.beam - self.beam),
        )


class _Equations:
    """The tangent equations, with each pile condensed to its head."""

    def __init__(self, bent: Bent, mesh: Mesh) -> None:
        from scipy.linalg.lapack import dgbsv, dgesv

        self.solve_banded, self.solve_full = dgbsv, dgesv
        self.bent, self.mesh = bent, mesh
        self.size = 2 * len(mesh.depths)
        self.first_length = mesh.depths[1] - mesh.depths[0]
        self.bands = [self._band(pile) for pile in range(bent.piles)]
        self.causes = np.zeros((self.size, 3), order="F")
        self.causes[2::2, 2] = mesh.loads[1:]
        self.causes[0, 0], self.causes[1, 1] = 1, -1
        self.responses = np.zeros((bent.piles, self.size, 3))

        freedoms = 1 + 2 * bent.piles
        self.to_head = np.zeros((bent.piles, 2, freedoms))
        for pile in range(bent.piles):
            self.to_head[pile, 0, 0] = 1
            self.to_head[pile, :, 2 + 2 * pile] = -bent.beam_height, 1
        self.beam, self.top = beam_stiffness(bent), top_force(bent)
        self.load = bent.top_weight * self.top
        self.load[0] += bent.beam_weight
        self.pile_stiffness = np.zeros((bent.piles, freedoms, freedoms))
        self.pile_load = np.zeros((bent.piles, freedoms))

    def _band(self, pile: int) -> Floats:
        """Row 2i balances node i's forces; row 2i + 1 matches its kink to the moments beside it."""
        lengths = np.diff(self.mesh.depths)
        stiffness = np.array([self.bent.skeleton(zone, pile).stiffness for zone in range(3)])
        flexibility = lengths / (6 * stiffness[self.mesh.element_zones])
        band = np.zeros((3 * BAND + 1, self.size), order="F")
        upper = 2 * np.arange(len(lengths))
        for near, far in ((upper, upper + 2), (upper + 2, upper)):
            for rows, columns, values in (
                (near, near + 1, -1 / lengths),
                (near, far + 1, 1 / lengths),
                (near + 1, near, -1 / lengths),
                (near + 1, far, 1 / lengths),
                (near + 1, near + 1, -2 * flexibility),
                (near + 1, far + 1, -flexibility),
            ):
                # The head's displacement and the tip's moment are prescribed.
                free = (rows != 0) & (rows != self.size - 1)
                band[2 * BAND + rows[free] - columns[free], columns[free]] += values[free]
        band[2 * BAND, [0, -1]] = 1
        return band

    def update(self, pile: int, sliding: NDArray[np.bool_]) -> None:
        sliders = self.mesh.sliders
        terms = np.bincount(sliders.drivers, np.where(sliding, sliders.sliding[pile], sliders.held[pile]))
        band = self.bands[pile].copy(order="F")
        band[2 * BAND, 1:-1] += terms[1:-2]
        _, _, response, singular = self.solve_banded(BAND, BAND, band, self.causes, overwrite_ab=True)
        self.responses[pile] = np.nan if singular else response
        head = np.array(
            [(response[3] - response[1]) / self.first_length + terms[0] * response[0], response[1]]
        )
        head[0, 2] -= self.mesh.loads[0]
        to_head = self.to_head[pile]
        self.pile_stiffness[pile] = to_head.T @ head[:, :2] @ to_head
        self.pile_stiffness[pile, 1 + 2 * pile, 1 + 2 * pile] = terms[-1]
        self.pile_load[pile] = head[:, 2] @ to_head

    def rates(self) -> State:
        """The response to one more unit of seismic coefficient."""
        stiffness, load = self.beam + self.pile_stiffness.sum(axis=0), self.load - self.pile_load.sum(axis=0)
        _, _, beam, singular = self.solve_full(stiffness, load)
        causes = np.ones((self.bent.piles, 3, 1))
        causes[:, :2, 0] = self.to_head @ beam
        piles = np.concatenate([(self.responses @ causes)[:, :, 0], beam[1::2, None]], axis=1)
        return State(1.0, np.nan if singular else float(self.top @ beam), piles, beam)


def trace(bent: Bent, mesh: Mesh) -> Iterator[tuple[State, list[tuple[int, int, bool]]]]:
    """Each corner of the path, with (pile, slider, forwards) for what starts to slide there.

    The path has no end: a mechanism goes on at a constant load until the caller has seen enough.
    """
    sliders, equations = mesh.sliders, _Equations(bent, mesh)
    limits, offsets = sliders.limits.copy(), sliders.starts.copy()
    length = mesh.depths[-1] - mesh.depths[0]
    still = STILL * np.where(np.isfinite(limits), limits, 0) / length
    marks_only = (sliders.kinds == YIELD) & (sliders.sliding == 0)
    sliding = np.zeros(limits.shape, dtype=bool)
    changed = set(range(bent.piles))
    state = State(0.0, 0.0, np.zeros((bent.piles, equations.size + 1)), np.zeros(1 + 2 * bent.piles))
    yield state, []
    steps = trials = 0
    for _ in range(STEPS_PER_SLIDER * limits.size):
        for pile in changed:
            equations.update(pile, sliding[pile])
        rate = equations.rates()
        if not 0 < rate.displacement < np.inf:
            break
        drive = rate.piles[:, sliders.drivers]
        speed = np.abs(drive)
        moving = speed > still * rate.displacement
        ahead = offsets * np.sign(drive)
        unloading = sliding & moving & (ahead < 0)
        room = np.full(limits.shape, np.inf)
        np.divide(limits - ahead, speed, out=room, where=moving & ~sliding)
        # Steps along a plateau double, so that even an absurd demand is reached and can be judged.
        longest = max(length, state.displacement) / rate.displacement
        step = 0.0 if unloading.any() else min(max(float(room.min()), 0.0), longest)
        loading = room <= step + TOGETHER * state.displacement / rate.displacement
        switching = np.flatnonzero(loading | unloading)
        trials = 0 if step * rate.displacement > TOGETHER * state.displacement else trials + 1
        if trials > BLOCK_SWITCHES:
            switching = switching[:1]
        if step:
            steps += 1
            offsets += np.where(sliding, 0, step * drive)
            state = State(
                state.coefficient + step,
                state.displacement + step * rate.displacement,
                state.piles + step * rate.piles,
                state.beam + step * rate.beam,
            )
        changed, started = set(), []
        for index in switching.tolist():
            pile, slider = divmod(index, limits.shape[1])
            if loading[pile, slider]:
                started.append((pile, slider, bool(drive[pile, slider] > 0)))
            if marks_only[pile, slider]:
                limits[pile, marks_only[pile] & (sliders.zones == sliders.zones[slider])] = np.inf
                continue
            if loading[pile, slider]:
                offsets[pile, slider] = np.copysign(limits[pile, slider], drive[pile, slider])
            sliding[pile, slider] ^= True
            changed.add(pile)
        if step or started:
            yield state, started
    k, millimetres = f"{state.coefficient:.3f}", f"{1000 * state.displacement:.1f}"
    raise AnalysisError(
        f"the pushover did not converge after step {steps} (seismic coefficient {k}, displacement "
        f"{millimetres} mm)",
        f"プッシュオーバー解析がステップ {steps}（水平震度 {k}、変位 {millimetres} "
        "mm）の後で収束しませんでした",
    )
