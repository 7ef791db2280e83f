"""Pushes a bent, and reads its yield point, its events and its state under the demand."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from kuicheck.engine.mechanics.interface import Event, Floats, Series
from kuicheck.engine.mechanics.nonlinear.beam import beam_forces
from kuicheck.engine.mechanics.nonlinear.forces import PileForces
from kuicheck.engine.mechanics.nonlinear.model import (
    AXIAL,
    JACKET,
    LOWER,
    TOE,
    ULTIMATE,
    UPPER,
    YIELD,
    Bent,
    divide,
)
from kuicheck.engine.mechanics.nonlinear.path import TOGETHER, Path, Point, trace
from kuicheck.engine.mechanics.nonlinear.skeleton import AnalysisError
from kuicheck.parser.text import Text

PULL, CHOSEN, COLLAPSE = range(AXIAL + 1, AXIAL + 4)

_PLACES = {
    UPPER: Text("above ground", "既設部（地上部）"),
    JACKET: Text("in the jacket", "補強部"),
    LOWER: Text("in the ground", "既設部（地中部）"),
}
_HAPPENINGS = {
    YIELD: Text("yield {}", "{}が降伏"),
    ULTIMATE: Text("ultimate {}", "{}が終局"),
    TOE: Text("the ground yields at the toe", "杭先端の地盤が塑性化"),
    AXIAL: Text("push limit", "押込み支持力の上限値"),
    PULL: Text("pull limit", "引抜き支持力の上限値"),
    CHOSEN: Text("the ground's yield, as chosen", "地盤の塑性化による降伏（指定値）"),
    COLLAPSE: Text("the ground gives way as a whole", "地盤全体が塑性化"),
}


class Request(NamedTuple):
    demand: float
    """The state reported is at this coefficient, if the bent carries it before it yields."""
    energy_demand: float = 0.0
    """Otherwise it is where a plastic bent absorbs the energy of an elastic one at this coefficient."""
    reach: float = 1.0
    """The push goes on to at least this multiple of the yield displacement."""
    every_pile: bool = True
    push_yields: bool = True
    element_length: float = 0.0
    ground_yield: float = 0.0
    """The coefficient at which the ground is taken to give way. With none, that is when it does at a toe."""


class Happening(NamedTuple):
    point: Point
    kind: int
    zone: int
    pile: int


@dataclass
class Outcome:
    results: dict[str, float]
    forces: PileForces
    displacements: list[float]
    coefficients: list[float]
    happenings: list[Happening]
    piles: int

    @cached_property
    def capacity(self) -> Series:
        events = _events(self.happenings, self.piles)
        return Series(np.array(self.displacements), np.array(self.coefficients), events)


def _is_yield(seen: list[Happening], bent: Bent, request: Request) -> bool:
    """A pile whose toe ploughs through the ground has given way as surely as one that has yielded."""
    if request.push_yields and seen[-1].kind == AXIAL:
        return True
    gone = {
        each.pile for each in seen if each.kind == YIELD or (each.kind == TOE and not request.ground_yield)
    }
    return len(gone) >= (bent.piles if request.every_pile else 1)


def _target_and_end(at_yield: Point, request: Request) -> tuple[float, float]:
    """The displacement by the equal-energy rule, and that at which the push stops."""
    target = at_yield.displacement * max((1 + (request.energy_demand / at_yield.coefficient) ** 2) / 2, 1)
    least = max(request.reach, 1) * at_yield.displacement
    return target, max(least, target) if request.demand >= at_yield.coefficient else least


def _ground_yield(path: Path, bent: Bent, chosen: float) -> Happening | None:
    """The chosen point once the path has passed it, or the start of a plateau that nothing else marks.

    A pile can turn about a toe that is keyed into hard ground, so that neither of them ever yields.
    """
    reached = 0 < chosen <= path.coefficients[-1]
    if not reached and path.displacements[-1] <= bent.zones[LOWER].bottom:
        return None
    point = path.on_last_step(path.coefficients, chosen) if reached else path.corner()
    if point.displacement <= bent.zones[LOWER].bottom:
        return Happening(point, CHOSEN, LOWER, 0)
    if not chosen and len(path.rises) == 1:
        raise AnalysisError(
            "the top moves further than the embedded length before anything yields: check the subgrade moduli",
            "降伏前に変位が根入れ長を超えます。水平方向地盤反力係数を確認してください",
        )
    if not chosen:
        return Happening(path.corner(back=1), COLLAPSE, LOWER, 0)
    raise AnalysisError(
        f"the ground carries a seismic coefficient of only {path.coefficients[-2]:.3f}, short of the "
        f"{chosen:g} chosen for its yield",
        f"水平震度は {path.coefficients[-2]:.3f} で頭打ちとなり、"
        f"地盤の降伏震度の指定値 {chosen:g} に達しません",
    )


def _state(path: Path, along: list[float], value: float) -> tuple[Point, Floats]:
    point = path.on_last_step(along, value)
    return point, path.piles(point.share)


@np.errstate(divide="ignore", invalid="ignore", over="ignore")
def push(bent: Bent, request: Request) -> Outcome:
    mesh = divide(bent, request.element_length)
    sorts, path = mesh.sliders.sorts, Path()
    seen: dict[tuple[int, int, int], Happening] = {}
    yielded: Happening | None = None
    target = end = np.inf
    at_demand = at_target = None
    for started in trace(bent, mesh, path):
        if not at_demand and path.rises and path.coefficients[-1] >= request.demand:
            at_demand = _state(path, path.coefficients, request.demand)
        if not yielded and (yielded := _ground_yield(path, bent, request.ground_yield)):
            seen[yielded.kind, LOWER, 0] = yielded
            target, end = _target_and_end(yielded.point, request)
        if not at_target and path.displacements[-1] > target:
            at_target = _state(path, path.displacements, target)
        if path.displacements[-1] > end:
            break
        for pile, slider, forwards in started:
            kind, zone = sorts[slider]
            kind = PULL if kind == AXIAL and not forwards else kind
            if kind not in _HAPPENINGS or (key := (kind, zone, pile)) in seen:
                continue
            seen[key] = Happening(path.corner(), *key)
            if yielded is None and _is_yield(list(seen.values()), bent, request):
                yielded = seen[key]
                target, end = _target_and_end(yielded.point, request)
    assert yielded
    state = at_demand if request.demand < yielded.point.coefficient else at_target
    assert state
    response, piles = state
    last, happenings = path.on_last_step(path.displacements, end), list(seen.values())
    forces, beam = PileForces(bent, mesh, piles), path.beam(response)
    results = _milestones(happenings, yielded, last) | forces.results()
    results["coefficient"], results["displacement"] = response.coefficient, response.displacement
    results["head_displacement"], results["head_rotation"] = _heads(bent, beam)
    results["yield_head_displacement"], results["yield_rotation"] = _heads(bent, path.beam(yielded.point))
    if bent.piles > 1:
        results |= beam_forces(bent, response.coefficient, beam)
    displacements = [*path.displacements[:-1], last.displacement]
    coefficients = [*path.coefficients[:-1], last.coefficient]
    return Outcome(results, forces, displacements, coefficients, happenings, bent.piles)


def _simultaneous(happenings: list[Happening]) -> list[list[Happening]]:
    """Runs of one kind in one zone, which only rounding parts."""
    runs: list[list[Happening]] = []
    for each in happenings:
        first = runs[-1][0] if runs else None
        if (
            first
            and (first.kind, first.zone) == (each.kind, each.zone)
            and each.point.displacement <= first.point.displacement * (1 + TOGETHER)
        ):
            runs[-1].append(each)
        else:
            runs.append([each])
    return runs


def _events(happenings: list[Happening], piles: int) -> tuple[Event, ...]:
    events = []
    for together in _simultaneous(happenings):
        point, kind, zone, _ = together[0]
        numbers = ", ".join(str(pile + 1) for pile in sorted(each.pile for each in together))
        who = (
            Text(f"pile{'s' * (len(together) > 1)} {numbers}: ", f"{numbers} 列目 ")
            if piles > 1 and kind not in (CHOSEN, COLLAPSE)
            else Text("")
        )
        what = Text(
            _HAPPENINGS[kind].en.format(_PLACES[zone].en), _HAPPENINGS[kind].ja.format(_PLACES[zone].ja)
        )
        events.append(Event(point.displacement, point.coefficient, who + what))
    return tuple(events)


def _heads(bent: Bent, beam: list[float]) -> tuple[float, float]:
    """The mean displacement and rotation of the piles' heads."""
    rotation = sum(beam[2::2]) / bent.piles
    return beam[0] - bent.beam_height * rotation, rotation


def _milestones(happenings: list[Happening], yielded: Happening, last: Point) -> dict[str, float]:
    def first(kind: int, zones: tuple[int, ...] = (UPPER, JACKET, LOWER)) -> Point:
        return next((each.point for each in happenings if each.kind == kind and each.zone in zones), last)

    before = happenings[: next(index for index, each in enumerate(happenings) if each is yielded) + 1]
    first_sign = {each.pile: each.kind for each in reversed(before) if each.kind in (YIELD, TOE)}
    at, ultimate = yielded.point, first(ULTIMATE)
    return {
        "yield_coefficient": at.coefficient,
        "yield_displacement": at.displacement,
        "ground_governs": float(TOE in first_sign.values() or yielded.kind in (CHOSEN, COLLAPSE)),
        "push_governs": float(yielded.kind == AXIAL),
        "ultimate_coefficient": ultimate.coefficient,
        "ultimate_displacement": ultimate.displacement,
        "buried_ultimate_displacement": first(ULTIMATE, (JACKET, LOWER)).displacement,
        "end_coefficient": last.coefficient,
        "end_displacement": last.displacement,
    }
