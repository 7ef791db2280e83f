"""The load path of a bent, traced from one yield event to the next.

Every law is piecewise linear, so between two events the response is linear and needs one solve,
with no iteration and no step size.
"""

from collections.abc import Iterator
from math import inf
from operator import mul
from typing import NamedTuple

import numpy as np

from kuicheck.engine.mechanics.interface import Floats
from kuicheck.engine.mechanics.nonlinear.model import YIELD, Bent, Mesh
from kuicheck.engine.mechanics.nonlinear.skeleton import AnalysisError
from kuicheck.engine.mechanics.nonlinear.tangent import Tangent

STEPS_PER_SLIDER = 8
BLOCK_SWITCHES = 12
"""After this many trials at one load, sliders switch one at a time, which cannot cycle (Murty's rule)."""
STEPS_KEPT = 24
STILL = 1e-9
TOGETHER = 1e-7


class Point(NamedTuple):
    coefficient: float
    displacement: float
    """Where the top weight acts."""
    step: int
    share: float = 1.0
    """The point lies this far along that step. The first step is 1."""


class Path:
    """The corners so far. Few states are wanted in full, so they are summed from the rates on demand."""

    def __init__(self) -> None:
        self.coefficients, self.displacements = [0.0], [0.0]
        self.rises: list[float] = []
        self._beam_rates: list[list[float]] = []
        self._pile_rates: list[Floats] = []
        self._sum: Floats | float = 0.0
        """The piles' unknowns before the steps whose rates are still kept."""

    def add(self, rise: float, pace: float, piles: Floats, beam: list[float]) -> None:
        if len(self._pile_rates) == STEPS_KEPT:
            self._sum, self._pile_rates = self.piles(1.0), []
        self.coefficients.append(self.coefficients[-1] + rise)
        self.displacements.append(self.displacements[-1] + rise * pace)
        self.rises.append(rise)
        self._pile_rates.append(piles)
        self._beam_rates.append(beam)

    def corner(self, back: int = 0) -> Point:
        step = len(self.rises) - back
        return Point(self.coefficients[step], self.displacements[step], step)

    def on_last_step(self, along: list[float], value: float) -> Point:
        """`along` is `coefficients` or `displacements`."""
        share = (value - along[-2]) / (along[-1] - along[-2])
        coefficient, displacement = [
            each[-2] + share * (each[-1] - each[-2]) for each in (self.coefficients, self.displacements)
        ]
        return Point(coefficient, displacement, len(self.rises), share)

    def beam(self, point: Point) -> list[float]:
        rises = self.rises[: point.step]
        rises[-1] *= point.share
        return [sum(map(mul, rises, rates)) for rates in zip(*self._beam_rates[: point.step], strict=True)]

    def piles(self, share: float) -> Floats:
        """Their unknowns that far along the last step."""
        rises = self.rises[-len(self._pile_rates) :]
        rises[-1] *= share
        rates = np.concatenate(self._pile_rates).reshape(len(rises), -1)
        moved: Floats = np.dot(rises, rates).reshape(len(self._pile_rates[0]), -1)
        return self._sum + moved


class _Sliding:
    """Where every slider of every pile stands, in flat arrays."""

    def __init__(self, bent: Bent, mesh: Mesh, length: float) -> None:
        self._sliders, self.count = mesh.sliders, len(mesh.sliders.drivers)
        self._limits: list[float] = []
        for laws in mesh.sliders.laws:
            self._limits += laws.limits
        self._reach = np.fromiter(self._limits, np.float64, len(self._limits))
        """The limit while held, and infinity for one that can never switch again."""
        self._offsets = np.zeros(len(self._limits))
        """Infinitely far behind one that slides, whose room is then infinite onwards and negative backwards."""
        if self._limits[-1] < inf:
            ahead = (bent.push_limit - bent.dead_load) / bent.axial_spring
            self._offsets[self.count - 1 :: self.count] = self._limits[-1] - ahead
        self._still = self._reach * (STILL / length)
        self.senses: dict[int, int] = {}
        """The direction of each one that slides."""

    def next_step(self, drive: Floats, pace: float, longest: float, slack: float) -> tuple[float, list[int]]:
        """How far the load can rise, and the sliders that then switch. `pace` is the top's rate."""
        room = np.copysign(self._reach, drive)
        room -= self._offsets
        room /= drive
        nearest = int(room.argmin())
        if not abs(drive.item(nearest)) > self._still.item(nearest) * pace:
            room[~(np.abs(drive) > self._still * pace)] = inf
            nearest = int(room.argmin())
        least = room.item(nearest)
        step = longest if least > longest else least if least > 0 else 0.0
        if step:
            self._offsets += step * drive
        if least > step + slack:
            return step, []
        room[nearest] = inf
        if room.item(room.argmin()) > step + slack:
            return step, [nearest]
        room[nearest] = least
        near = (room <= step + slack).nonzero()[0].tolist()
        return step, [each for each in near if abs(drive.item(each)) > self._still.item(each) * pace]

    def switch(self, index: int, pile: int, slider: int, forwards: bool) -> float:
        """What that adds to the diagonal term of the slider's unknown."""
        change, limit = self._sliders.laws[pile].changes[slider], self._limits[index]
        if sense := self.senses.pop(index, 0):
            self._reach[index], self._offsets[index] = limit, sense * limit
            return -change
        if not change and self._sliders.sorts[slider][0] == YIELD:
            self._retire_marks(pile, self._sliders.sorts[slider])
            return 0.0
        self.senses[index] = sense = 1 if forwards else -1
        self._reach[index], self._offsets[index] = (0.0, -sense * inf) if limit else (inf, 0.0)
        return change

    def _retire_marks(self, pile: int, sort: tuple[int, int]) -> None:
        """Where a curve does not bend at yield, its sliders there only tell of the zone's first yield."""
        alike = [index for index, each in enumerate(self._sliders.sorts, pile * self.count) if each == sort]
        self._reach[alike] = inf


def trace(bent: Bent, mesh: Mesh, path: Path) -> Iterator[list[tuple[int, int, bool]]]:
    """Adds each corner to `path`, and gives (pile, slider, forwards) for what starts to slide there.

    The path has no end: a mechanism goes on at a constant load until the caller has seen enough.
    The caller silences NumPy's warnings, since a slider at rest has no finite room.
    """
    length = mesh.depths[-1] - mesh.depths[0]
    sliding, tangent = _Sliding(bent, mesh, length), Tangent(bent, mesh)
    drivers = np.fromiter(mesh.sliders.drivers, np.intp, sliding.count)
    displacement = 0.0
    changes: list[tuple[int, int, float]] = []
    trials = 0
    for turn in range(STEPS_PER_SLIDER * sliding.count * bent.piles):
        if changes or not turn:
            try:
                pace, piles, beam = tangent.rates(changes)
            except ZeroDivisionError:
                break
            drive, changes = piles.take(drivers, 2).ravel(), []
        if not 0 < pace < inf:
            break
        # Steps along a plateau double, so that even an absurd demand is reached and can be judged.
        longest = (length if length > displacement else displacement) / pace
        step, switching = sliding.next_step(drive, pace, longest, TOGETHER * displacement / pace)
        trials = 0 if step * pace > TOGETHER * displacement else trials + 1
        if step:
            path.add(step, pace, piles, beam)
            displacement = path.displacements[-1]
        started = []
        for index in switching[:1] if trials > BLOCK_SWITCHES else switching:
            (pile, slider), forwards = divmod(index, sliding.count), drive.item(index) > 0
            if index not in sliding.senses:
                started.append((pile, slider, forwards))
            if change := sliding.switch(index, pile, slider, forwards):
                changes.append((pile, mesh.sliders.drivers[slider], change))
        if step or started:
            yield started
    steps, k, millimetres = len(path.rises), f"{path.coefficients[-1]:.3f}", f"{1000 * displacement:.1f}"
    raise AnalysisError(
        f"the pushover did not converge after step {steps} (seismic coefficient {k}, displacement "
        f"{millimetres} mm)",
        f"プッシュオーバー解析がステップ {steps}（水平震度 {k}、変位 {millimetres} "
        "mm）の後で収束しませんでした",
    )
