"""Pushes a bent, and reads its yield point, its events and its state under the demand."""

from bisect import bisect_left
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from kuicheck.engine.mechanics.interface import Event, Floats, Series
from kuicheck.engine.mechanics.nonlinear.beam import beam_forces
from kuicheck.engine.mechanics.nonlinear.model import (
    AXIAL,
    JACKET,
    LOWER,
    TOE,
    ULTIMATE,
    UPPER,
    YIELD,
    Bent,
    Mesh,
    divide,
)
from kuicheck.engine.mechanics.nonlinear.path import State, trace
from kuicheck.engine.mechanics.nonlinear.skeleton import AnalysisError
from kuicheck.parser.text import Text

PULL, CHOSEN, COLLAPSE = range(AXIAL + 1, AXIAL + 4)
STRAIGHT = 0.05
"""The flanks of a corner bend by less than this share of the corner's own bend."""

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


@dataclass(frozen=True)
class Request:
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


@dataclass(frozen=True)
class Happening:
    state: State
    kind: int
    zone: int
    pile: int


@dataclass(frozen=True)
class Outcome:
    results: dict[str, float]
    capacity: Series
    moments: Series
    """The greatest magnitude over the piles (y) at each depth (x), and likewise the shears."""
    shears: Series
    yield_moments: Series
    deflection: Series


def _is_yield(seen: list[Happening], bent: Bent, request: Request) -> bool:
    """A pile whose toe ploughs through the ground has given way as surely as one that has yielded."""
    if request.push_yields and seen[-1].kind == AXIAL:
        return True
    gone = {
        each.pile for each in seen if each.kind == YIELD or (each.kind == TOE and not request.ground_yield)
    }
    return len(gone) >= (bent.piles if request.every_pile else 1)


def _between(path: list[State], along: list[float], value: float) -> State:
    after = min(max(bisect_left(along, value), 1), len(path) - 1)
    return path[after - 1].towards(
        path[after], (value - along[after - 1]) / (along[after] - along[after - 1])
    )


def _target_and_end(at_yield: State, request: Request) -> tuple[float, float]:
    """The displacement by the equal-energy rule, and that at which the push stops."""
    target = at_yield.displacement * max((1 + (request.energy_demand / at_yield.coefficient) ** 2) / 2, 1)
    least = max(request.reach, 1) * at_yield.displacement
    return target, max(least, target) if request.demand >= at_yield.coefficient else least


def _ground_yield(path: list[State], bent: Bent, chosen: float) -> Happening | None:
    """The chosen point once the path has passed it, or the start of a plateau that nothing else marks.

    A pile can turn about a toe that is keyed into hard ground, so that neither of them ever yields.
    """
    state = path[-1]
    if reached := 0 < chosen <= state.coefficient:
        state = _between(path, [each.coefficient for each in path], chosen)
    if state.displacement <= bent.zones[LOWER].bottom:
        return Happening(state, CHOSEN, LOWER, 0) if reached else None
    if not chosen:
        return Happening(path[-2], COLLAPSE, LOWER, 0)
    raise AnalysisError(
        f"the ground carries a seismic coefficient of only {path[-2].coefficient:.3f}, short of the "
        f"{chosen:g} chosen for its yield",
        f"水平震度は {path[-2].coefficient:.3f} で頭打ちとなり、"
        f"地盤の降伏震度の指定値 {chosen:g} に達しません",
    )


@np.errstate(divide="ignore", invalid="ignore", over="ignore")
def push(bent: Bent, request: Request) -> Outcome:
    mesh = divide(bent, request.element_length)
    kinds, zones = mesh.sliders.kinds.tolist(), mesh.sliders.zones.tolist()
    path: list[State] = []
    seen: dict[tuple[int, int, int], Happening] = {}
    yielded: Happening | None = None
    target = end = np.inf
    for state, started in trace(bent, mesh):
        if not path or state is not path[-1]:
            path.append(state)
        if not yielded and (yielded := _ground_yield(path, bent, request.ground_yield)):
            seen[yielded.kind, LOWER, 0] = yielded
            target, end = _target_and_end(yielded.state, request)
        if state.displacement > end:
            break
        for pile, slider, forwards in started:
            kind = PULL if kinds[slider] == AXIAL and not forwards else kinds[slider]
            if kind not in _HAPPENINGS or (key := (kind, zones[slider], pile)) in seen:
                continue
            seen[key] = Happening(state, *key)
            if yielded is None and _is_yield(list(seen.values()), bent, request):
                yielded = seen[key]
                target, end = _target_and_end(state, request)
    assert yielded
    displacements = [state.displacement for state in path]
    if request.demand < yielded.state.coefficient:
        response = _between(path, [state.coefficient for state in path], request.demand)
    else:
        response = _between(path, displacements, target)
    path[-1] = _between(path, displacements, end)
    happenings = list(seen.values())
    capacity = Series(
        np.array([state.displacement for state in path]),
        np.array([state.coefficient for state in path]),
        _events(happenings, bent.piles),
    )
    results = _milestones(happenings, yielded, path[-1]) | _forces(bent, mesh, response)
    return Outcome(results, capacity, *_diagrams(bent, mesh, response))


def _events(happenings: list[Happening], piles: int) -> tuple[Event, ...]:
    events = []
    for (_, kind, zone), group in groupby(
        happenings, lambda each: (each.state.displacement, each.kind, each.zone)
    ):
        together = list(group)
        numbers = ", ".join(str(pile + 1) for pile in sorted(each.pile for each in together))
        who = (
            Text(f"pile{'s' * (len(together) > 1)} {numbers}: ", f"{numbers} 列目 ")
            if piles > 1 and kind not in (CHOSEN, COLLAPSE)
            else Text("")
        )
        what = Text(
            _HAPPENINGS[kind].en.format(_PLACES[zone].en), _HAPPENINGS[kind].ja.format(_PLACES[zone].ja)
        )
        events.append(Event(together[0].state.displacement, together[0].state.coefficient, who + what))
    return tuple(events)


def _mean(values: Floats) -> float:
    return float(sum(values.tolist()) / len(values))


def _milestones(happenings: list[Happening], yielded: Happening, last: State) -> dict[str, float]:
    def first(kind: int, zones: tuple[int, ...] = (UPPER, JACKET, LOWER)) -> State:
        return next((each.state for each in happenings if each.kind == kind and each.zone in zones), last)

    before = happenings[: next(index for index, each in enumerate(happenings) if each is yielded) + 1]
    first_sign = {each.pile: each.kind for each in reversed(before) if each.kind in (YIELD, TOE)}
    at = yielded.state
    return {
        "yield_coefficient": at.coefficient,
        "yield_displacement": at.displacement,
        "yield_head_displacement": _mean(at.piles[:, 0]),
        "yield_rotation": _mean(at.beam[2::2]),
        "ground_governs": float(TOE in first_sign.values() or yielded.kind in (CHOSEN, COLLAPSE)),
        "push_governs": float(yielded.kind == AXIAL),
        "ultimate_coefficient": first(ULTIMATE).coefficient,
        "ultimate_displacement": first(ULTIMATE).displacement,
        "buried_ultimate_displacement": first(ULTIMATE, (JACKET, LOWER)).displacement,
        "end_coefficient": last.coefficient,
        "end_displacement": last.displacement,
    }


def _shears(mesh: Mesh, state: State) -> Floats:
    moments, depths = state.piles[:, 1:-1:2], mesh.depths
    return np.asarray(np.abs(moments[:, 1:] - moments[:, :-1]).max(axis=0) / (depths[1:] - depths[:-1]))


def _summit(depths: Floats, shears: Floats) -> float:
    """Where the ground's reaction turns round within an element, the shear has a corner between samples."""
    index = int(shears.argmax())
    if not 3 <= index < len(shears) - 3:
        return float(shears[index])
    upper = index - int(shears[index - 1] > shears[index + 1])
    near = slice(upper - 2, upper + 4)
    before, rise, across, fall, after = np.diff(shears[near]) / np.diff(depths[near])
    rounded = max(before - rise, fall - after) > STRAIGHT * (rise - fall)
    if rounded or not rise > across > fall:
        return float(shears[index])
    run = (depths[upper + 1] - depths[upper]) * (across - fall) / (rise - fall)
    return float(max(shears[index], shears[upper] + rise * run))


def _greatest_shear(mesh: Mesh, shears: Floats, zone: int) -> float:
    """An element's shear is that at its middle, so the zone's top is reached by extrapolation."""
    own = np.flatnonzero(mesh.element_zones == zone)
    if len(own) < 2:
        return float(shears[own].max(initial=0))
    top, first, second = mesh.depths[own[0] : own[0] + 3]
    at_top = shears[own[0]] + (shears[own[0]] - shears[own[1]]) * (first - top) / (second - top)
    return float(max(_summit((mesh.depths[own] + mesh.depths[own + 1]) / 2, shears[own]), at_top))


def _first_zero(depths: Floats, deflection: Floats) -> float:
    behind = np.flatnonzero(deflection[1:] <= 0)
    if deflection[0] <= 0 or not len(behind):
        return float(depths[-1])
    pair = [behind[0] + 1, behind[0]]
    return float(np.interp(0, deflection[pair], depths[pair]))


def _forces(bent: Bent, mesh: Mesh, state: State) -> dict[str, float]:
    moments = np.abs(state.piles[:, 1:-1:2]).max(axis=0)
    by_element, shears = np.maximum(moments[1:], moments[:-1]), _shears(mesh, state)
    results = {
        "coefficient": state.coefficient,
        "displacement": state.displacement,
        "head_displacement": _mean(state.piles[:, 0]),
        "head_rotation": _mean(state.beam[2::2]),
        "zero_depth": min(_first_zero(mesh.depths, each) for each in state.piles[:, :-1:2]),
    }
    for name, zone in (("upper", UPPER), ("jacket", JACKET), ("lower", LOWER)):
        results[f"{name}_moment"] = by_element[mesh.element_zones == zone].max(initial=0)
        results[f"{name}_shear"] = _greatest_shear(mesh, shears, zone)
    return results | (beam_forces(bent, state.coefficient, state.beam) if bent.piles > 1 else {})


def _diagrams(bent: Bent, mesh: Mesh, state: State) -> tuple[Series, Series, Series, Series]:
    depths = mesh.depths
    shears = _shears(mesh, state)
    middles = np.concatenate([depths[:1], (depths[1:] + depths[:-1]) / 2, depths[-1:]])
    tops = [depths[0], *(zone.bottom for zone in bent.zones)]
    steps = [
        (depth, min(bent.skeleton(zone, pile).yield_moment for pile in range(bent.piles)))
        for zone in sorted(set(mesh.element_zones.tolist()))
        for depth in tops[zone : zone + 2]
    ]
    return (
        Series(depths, np.abs(state.piles[:, 1:-1:2]).max(axis=0)),
        Series(middles, np.concatenate([shears[:1], shears, [0]])),
        Series(np.array(steps)[:, 0], np.array(steps)[:, 1]),
        Series(depths, state.piles[0, :-1:2].copy()),
    )


def last_depth_above(diagram: Series, level: float) -> float:
    """The depth below which the diagram stays at or under `level`."""
    over = np.flatnonzero(diagram.y > level)
    if not len(over):
        return float(diagram.x[0])
    pair = [min(over[-1] + 1, len(diagram.x) - 1), over[-1]]
    return float(np.interp(level, diagram.y[pair], diagram.x[pair]))
