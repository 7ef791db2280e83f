"""The load path of a bent, traced from one yield event to the next.

Every law is piecewise linear, so between two events the response is linear and needs one solve,
with no iteration and no step size. Yielding only changes diagonal terms of a pile's banded
three-moment equations; only the piles that changed are solved again.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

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


class State(NamedTuple):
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
    """The tangent equations, with each pile condensed to its head.

    A step's time goes on calling NumPy and not on arithmetic, so each part is arranged to be one call.
    """

    def __init__(self, bent: Bent, mesh: Mesh) -> None:
        from scipy.linalg.lapack import dgbsv, dgesv

        self.solve_banded, self.solve_full = dgbsv, dgesv
        self.mesh, self.size, self.freedoms = mesh, 2 * len(mesh.depths), 1 + 2 * bent.piles
        self.first_length, self.first_load = float(mesh.depths[1] - mesh.depths[0]), float(mesh.loads[0])
        self.bands = [self._band(bent, pile) for pile in range(bent.piles)]
        self.causes = np.zeros((self.size, 3), order="F")
        self.causes[2::2, 2] = mesh.loads[1:]
        self.causes[0, 0], self.causes[1, 1] = 1, -1
        self.responses = np.zeros((bent.piles, 4, self.size + 1))
        """To a head's sway, its rotation, the seismic coefficient and its settlement."""
        self.responses[:, 3, -1] = 1
        self.heads = np.zeros((bent.piles, 7))
        """Force and then moment for each of the first three, and last the axial spring."""
        self.unknowns = np.ones(self.freedoms + 1)
        """The beam's, and then the seismic coefficient."""

        to_head = np.zeros((bent.piles, 4, self.freedoms + 1))
        to_head[:, 0, 0] = to_head[:, 2, -1] = 1
        for pile in range(bent.piles):
            to_head[pile, :2, 2 + 2 * pile] = -bent.beam_height, 1
            to_head[pile, 3, 1 + 2 * pile] = 1
        rows, columns = to_head[:, [0, 0, 0, 1, 1, 1, 3], :-1], to_head[:, [0, 1, 2, 0, 1, 2, 3]]
        assembly = (columns[..., None] * rows[..., None, :]).reshape(self.heads.size, -1)
        self.sources, self.targets = assembly.nonzero()
        self.weights = assembly[self.sources, self.targets]
        self.to_head, self.top = to_head.reshape(4 * bent.piles, -1), top_force(bent)
        load = bent.top_weight * self.top
        load[0] += bent.beam_weight
        self.beam = np.concatenate([beam_stiffness(bent).T, -load[None]]).ravel()

    def _band(self, bent: Bent, pile: int) -> Floats:
        """Row 2i balances node i's forces; row 2i + 1 matches its kink to the moments beside it."""
        lengths = self.mesh.depths[1:] - self.mesh.depths[:-1]
        stiffness = np.array([6 * bent.skeleton(zone, pile).stiffness for zone in range(3)])
        flexibility, chord = lengths / stiffness[self.mesh.element_zones], 1 / lengths
        band = np.zeros((3 * BAND + 1, self.size), order="F")
        # By the column's node and unknown, and the row's distance below the diagonal.
        of_sway, of_moment, middle = band[:, 0::2], band[:, 1::2], 2 * BAND
        of_moment[middle + 1, :-1] = of_moment[middle - 3, 1:] = chord
        of_sway[middle + 3, :-1] = of_sway[middle - 1, 1:] = chord
        of_moment[middle + 2, :-1] = of_moment[middle - 2, 1:] = -flexibility
        for ends in (slice(-1), slice(1, None)):
            of_moment[middle - 1, ends] -= chord
            of_moment[middle, ends] -= 2 * flexibility
        of_sway[middle + 1] = of_moment[middle - 1]
        # The head's displacement and the tip's moment are prescribed.
        for distance in range(BAND + 1):
            band[middle - distance, distance] = band[middle + distance, -1 - distance] = distance == 0
        return band

    def update(self, pile: int, terms: Floats) -> None:
        """`terms` are what each of the pile's sliders now adds."""
        diagonal = np.bincount(self.mesh.sliders.drivers, terms)
        band = self.bands[pile].copy(order="F")
        band[2 * BAND, 1:-1] += diagonal[1:-2]
        _, _, response, singular = self.solve_banded(BAND, BAND, band, self.causes, 1)
        self.responses[pile, :3, :-1] = np.nan if singular else response.T
        (sway, moment, _, below), spring = response[:4].tolist(), diagonal.item(0)
        force = [(below[each] - moment[each]) / self.first_length + spring * sway[each] for each in range(3)]
        force[2] -= self.first_load
        self.heads[pile] = *force, *moment, diagonal.item(-1)

    def rates(self) -> State:
        """The response to one more unit of seismic coefficient."""
        of_piles = np.bincount(self.targets, self.heads.take(self.sources) * self.weights, len(self.beam))
        columns = (self.beam + of_piles).reshape(-1, self.freedoms)
        _, _, beam, singular = self.solve_full(columns[:-1].T, -columns[-1], 1, 1)
        self.unknowns[:-1] = beam
        piles = (self.to_head.dot(self.unknowns).reshape(-1, 1, 4) @ self.responses)[:, 0]
        return State(1.0, np.nan if singular else float(self.top.dot(beam)), piles, beam)


class _Sliding:
    """Where every slider of every pile stands, in flat arrays."""

    def __init__(self, mesh: Mesh, length: float) -> None:
        sliders = self._sliders = mesh.sliders
        self.count, self.terms = len(sliders.drivers), sliders.held.copy()
        self._limits, self._offsets = sliders.limits.ravel(), sliders.starts.flatten()
        self._reach = self._limits.copy()
        """The limit, or infinity for one that slides or has served its turn as a mark."""
        self._still = STILL * np.where(np.isfinite(self._limits), self._limits, 0) / length
        self._marks_only = (sliders.kinds == YIELD) & (sliders.sliding == 0)
        self._holds, self._sense = np.ones(len(self._limits)), np.zeros(len(self._limits))

    def next_step(self, drive: Floats, pace: float, longest: float, slack: float) -> tuple[float, list[int]]:
        """How far the load can rise, and the sliders that then switch. `pace` is the top's rate."""
        room = (np.copysign(self._reach, drive) - self._offsets) / drive
        nearest, onward = room.argmin(), self._sense * drive
        if not abs(drive.item(nearest)) > self._still.item(nearest) * pace:
            room[~(np.abs(drive) > self._still * pace)] = np.inf
            nearest = room.argmin()
        turning = onward.item(onward.argmin()) < 0
        unloading = (onward < self._still * -pace).nonzero()[0].tolist() if turning else []
        step = 0.0 if unloading else min(max(room.item(nearest), 0.0), longest)
        near = (room <= step + slack).nonzero()[0].tolist()
        loading = [each for each in near if abs(drive.item(each)) > self._still.item(each) * pace]
        if step:
            self._offsets += step * drive * self._holds
        return step, sorted(loading + unloading)

    def is_held(self, index: int) -> bool:
        return bool(self._holds.item(index))

    def switch(self, index: int, forwards: bool) -> bool:
        """Whether that changes its pile's equations."""
        sliders, (pile, slider) = self._sliders, divmod(index, self.count)
        if self._marks_only.item(index):
            alike = self._marks_only[pile] & (sliders.zones == sliders.zones[slider])
            self._reach.reshape(-1, self.count)[pile, alike] = np.inf
            return False
        limit = self._limits.item(index)
        if self.is_held(index):
            self._offsets[index], self._reach[index] = limit if forwards else -limit, np.inf
            self._holds[index], self._sense[index] = 0, (1 if forwards else -1) if limit else 0
            self.terms[pile, slider] = sliders.sliding.item(index)
        else:
            self._reach[index], self._holds[index], self._sense[index] = limit, 1, 0
            self.terms[pile, slider] = sliders.held.item(index)
        return True


def trace(bent: Bent, mesh: Mesh) -> Iterator[tuple[State, list[tuple[int, int, bool]]]]:
    """Each corner of the path, with (pile, slider, forwards) for what starts to slide there.

    The path has no end: a mechanism goes on at a constant load until the caller has seen enough.
    The caller silences NumPy's warnings, since a slider at rest has no finite room.
    """
    length = float(mesh.depths[-1] - mesh.depths[0])
    sliding, equations = _Sliding(mesh, length), _Equations(bent, mesh)
    changed = set(range(bent.piles))
    state = State(0.0, 0.0, np.zeros((bent.piles, equations.size + 1)), np.zeros(1 + 2 * bent.piles))
    yield state, []
    steps = trials = 0
    for _ in range(STEPS_PER_SLIDER * mesh.sliders.limits.size):
        for pile in changed:
            equations.update(pile, sliding.terms[pile])
        if changed:
            rate = equations.rates()
            drive, pace = rate.piles.take(mesh.sliders.drivers, axis=1).ravel(), rate.displacement
        if not 0 < pace < np.inf:
            break
        # Steps along a plateau double, so that even an absurd demand is reached and can be judged.
        longest = max(length, state.displacement) / pace
        step, switching = sliding.next_step(drive, pace, longest, TOGETHER * state.displacement / pace)
        trials = 0 if step * pace > TOGETHER * state.displacement else trials + 1
        if step:
            steps += 1
            state = State(
                state.coefficient + step,
                state.displacement + step * pace,
                state.piles + step * rate.piles,
                state.beam + step * rate.beam,
            )
        changed, started = set(), []
        for index in switching[:1] if trials > BLOCK_SWITCHES else switching:
            (pile, slider), forwards = divmod(index, sliding.count), drive.item(index) > 0
            if sliding.is_held(index):
                started.append((pile, slider, forwards))
            if sliding.switch(index, forwards):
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
