"""A row of piles under a beam, and its division into nodes, springs and hinges.

Depth runs down from the ground surface. Pile 0 leads: the load pushes towards it.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from kuicheck.engine.mechanics.interface import Floats, Indices
from kuicheck.engine.mechanics.nonlinear.skeleton import AnalysisError, Skeleton

UPPER, JACKET, LOWER = range(3)
CRACK, YIELD, BEND, ULTIMATE, SOIL, TOE, AXIAL = range(7)

RESIDUAL_SPRING = 1e-8
RESIDUAL_HINGE = 1e-4
"""What is left of a yielded spring's stiffness, and the share by which a hinge hardens in one radian.

They keep a mechanism solvable, so that a plateau is one more straight branch of the path.
"""
ELEMENTS_PER_DIAMETER = 5
FEWEST_BURIED_ELEMENTS = 50
END_GRADING = 0.85
END_ELEMENTS = 14
MOST_NODES = 6000
SAME_DEPTH = 1e-4
_SHRINKING = [END_GRADING**count for count in range(END_ELEMENTS, 0, -1)]

_Columns = list[tuple[Indices, int, int, Floats, Floats, Floats]]
"""Groups of sliders: drivers, kind, zone, limits, and the terms held and sliding."""
_Bend = tuple[int, Floats, Floats]
"""A point of the M–φ curves, with each pile's moment there and the flexibility that it gains."""


@dataclass(frozen=True)
class Layer:
    bottom: float
    modulus: float
    pressures: tuple[float, float]
    """The limit pressure at the layer's top and bottom, before the factors."""
    factor: float = 1.0
    jacket_factor: float = 1.0
    trailing_factor: float = 1.0


@dataclass(frozen=True)
class Zone:
    """A length of pile with one section: above the jacket, the jacket, or below it."""

    bottom: float
    width: float
    weight: float
    skeleton: Skeleton
    pulled_skeleton: Skeleton
    """For the piles behind the row's centre."""


@dataclass(frozen=True)
class Bent:
    free_length: float
    zones: tuple[Zone, Zone, Zone]
    layers: tuple[Layer, ...]
    top_weight: float
    top_height: float
    beam_weight: float
    beam_height: float
    """Heights are above the pile heads."""
    loaded_depth: float = 0.0
    """The piles' own inertia acts down to this depth."""
    piles: int = 1
    spacing: float = 0.0
    bearings: int = 0
    bearing_spacing: float = 0.0
    beam_stiffness: float = 0.0
    axial_spring: float = 1.0
    dead_load: float = 0.0
    push_limit: float = np.inf
    pull_limit: float = np.inf

    @property
    def positions(self) -> Floats:
        return self.spacing * ((self.piles - 1) / 2 - np.arange(self.piles, dtype=np.float64))

    def skeleton(self, zone: int, pile: int) -> Skeleton:
        behind = 2 * pile > self.piles - 1
        return self.zones[zone].pulled_skeleton if behind else self.zones[zone].skeleton


@dataclass(frozen=True)
class Sliders:
    """Everything that can yield: a column each, and a row per pile where the piles differ.

    A slider follows one unknown (`drivers`) until that has moved `limits` from its centre, and then
    slides. It adds `held` or `sliding` to that unknown's diagonal term.
    """

    drivers: Indices
    kinds: Indices
    zones: Indices
    limits: Floats
    starts: Floats
    held: Floats
    sliding: Floats


@dataclass(frozen=True)
class Mesh:
    """A pile's unknowns are each node's displacement and moment in turn, and last the head's settlement."""

    depths: Floats
    element_zones: Indices
    loads: Floats
    sliders: Sliders


def _nodes(top: float, bottom: float, size: float, fine_top: bool, fine_bottom: bool) -> Floats:
    """Elements shrink towards a change of section, where a short plastic zone starts."""
    head, tail = _SHRINKING * fine_top, _SHRINKING[::-1] * fine_bottom
    even = max(math.ceil((bottom - top) / size - sum(head) - sum(tail) - 1e-9), 1)
    reach = np.array([0.0, *head, *[1.0] * even, *tail]).cumsum()
    return np.asarray(top + (bottom - top) * reach / reach[-1])


def _breaks(bent: Bent) -> list[float]:
    tip = bent.zones[LOWER].bottom
    kept = [-bent.free_length]
    for depth in [
        *(zone.bottom for zone in bent.zones),
        0.0,
        bent.loaded_depth,
        *(layer.bottom for layer in bent.layers),
    ]:
        if depth <= tip and min(abs(depth - other) for other in kept) > SAME_DEPTH:
            kept.append(depth)
    return sorted(kept)


def default_size(width: float, embedded_length: float) -> float:
    return min(width / ELEMENTS_PER_DIAMETER, embedded_length / FEWEST_BURIED_ELEMENTS)


def divide(bent: Bent, size: float = 0.0) -> Mesh:
    size = size or default_size(bent.zones[LOWER].width, bent.zones[LOWER].bottom)
    breaks = _breaks(bent)
    if (breaks[-1] - breaks[0]) / size * bent.piles > MOST_NODES:
        raise AnalysisError(
            f"the model needs more than {MOST_NODES} nodes: check the lengths, or use longer elements",
            f"節点数が {MOST_NODES} を超えます。寸法を確認するか、要素長を大きくしてください",
        )
    changes = [breaks[0], bent.zones[UPPER].bottom, bent.zones[JACKET].bottom]
    if changes[1] == changes[2]:
        changes = changes[:1]
    depths, element_zones = [breaks[0]], []
    loads = np.zeros(MOST_NODES + len(breaks) * (2 * END_ELEMENTS + 2))
    columns: _Columns = []
    bends: dict[int, list[_Bend]] = {}
    for top, bottom in pairwise(breaks):
        middle = (top + bottom) / 2
        zone = next(index for index, each in enumerate(bent.zones) if middle < each.bottom)
        fine_top, fine_bottom = (
            any(abs(each - end) <= SAME_DEPTH for each in changes) for end in (top, bottom)
        )
        own = _nodes(top, bottom, size, fine_top, fine_bottom)
        nodes = np.arange(len(depths) - 1, len(depths) - 1 + len(own))
        depths += own[1:].tolist()
        element_zones += [zone] * (len(own) - 1)
        edges = np.concatenate([[top], (own[1:] + own[:-1]) / 2, [bottom]])
        lengths = edges[1:] - edges[:-1]
        bends[zone] = bends.get(zone) or _bends(bent, zone)
        columns += _hinges(bends[zone], zone, nodes, lengths)
        if middle < bent.loaded_depth:
            loads[nodes] += bent.zones[zone].weight * lengths
        if middle > 0:
            columns += _springs(bent, zone, nodes, edges)
    return Mesh(
        np.array(depths), np.array(element_zones), loads[: len(depths)], _gather(bent, columns, len(depths))
    )


def _bends(bent: Bent, zone: int) -> list[_Bend]:
    skeletons = [bent.skeleton(zone, pile) for pile in range(bent.piles)]
    moments = np.array([each.moments for each in skeletons])
    softening = np.array([each.softening() for each in skeletons])
    softening *= softening > np.array([[1e-9 / each.stiffness] for each in skeletons])
    softens = softening.max(axis=0).tolist()
    points = [point for point in range(ULTIMATE) if point == YIELD or softens[point]]
    bends = [(point, moments[:, point, None], softening[:, point, None]) for point in points]
    return [*bends, (ULTIMATE, moments[:, ULTIMATE:], 1 / (RESIDUAL_HINGE * moments[:, ULTIMATE:]))]


def _hinges(bends: list[_Bend], zone: int, nodes: Indices, lengths: Floats) -> _Columns:
    """Each bend is a slider, whose plastic curvature acts over the node's length. The last is a plain hinge."""
    drivers, across, held = 2 * nodes + 1, np.ones(len(nodes)), np.zeros((len(bends[0][1]), len(nodes)))
    return [
        (drivers, point, zone, moment * across, held, -gain * (across if point == ULTIMATE else lengths))
        for point, moment, gain in bends
    ]


def _springs(bent: Bent, zone: int, nodes: Indices, edges: Floats) -> _Columns:
    centres = (edges[1:] + edges[:-1]) / 2
    bottoms = [layer.bottom for layer in bent.layers]
    index = min(bisect_left(bottoms, centres.item(len(centres) // 2)), len(bottoms) - 1)
    layer = bent.layers[index]
    pressure = np.interp(centres, [bottoms[index - 1] if index else 0.0, layer.bottom], layer.pressures)
    pressure = pressure * (layer.jacket_factor if zone == JACKET else layer.factor)
    if layer.modulus == 0 or not pressure.any():
        return []
    shelter = np.array([[1.0]] + [[layer.trailing_factor]] * (bent.piles - 1))
    stiffness = layer.modulus * bent.zones[zone].width * (edges[1:] - edges[:-1]) * np.ones(shelter.shape)
    return [
        (2 * nodes, SOIL, zone, shelter * pressure / layer.modulus, stiffness, RESIDUAL_SPRING * stiffness)
    ]


def _gather(bent: Bent, columns: _Columns, nodes: int) -> Sliders:
    if all(kind != SOIL for _, kind, *_ in columns):
        raise AnalysisError("no layer resists the pile sideways", "水平抵抗を持つ地層がありません")
    each = np.ones((bent.piles, 1))
    travel = (bent.push_limit + bent.pull_limit) / 2 / bent.axial_spring
    spring = bent.axial_spring * each
    columns = [
        *columns,
        (np.array([2 * nodes]), AXIAL, LOWER, travel * each, spring, RESIDUAL_SPRING * spring),
    ]
    drivers = np.concatenate([column[0] for column in columns])
    sizes = [len(column[0]) for column in columns]
    kinds, zones = np.array([column[1:3] for column in columns]).T.repeat(sizes, axis=1)
    kinds[np.flatnonzero(kinds == SOIL)[-1]] = TOE
    limits, held, sliding = (np.concatenate(each, axis=1) for each in list(zip(*columns, strict=True))[3:])
    starts = np.zeros(limits.shape)
    if np.isfinite(travel):
        starts[:, -1] = travel - (bent.push_limit - bent.dead_load) / bent.axial_spring
    return Sliders(drivers, kinds, zones, limits, starts, held, sliding)
