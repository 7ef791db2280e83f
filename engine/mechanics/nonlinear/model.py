"""A row of piles under a beam, and its division into nodes, springs and hinges.

Depth runs down from the ground surface. Pile 0 leads: the load pushes towards it.
"""

import math
from bisect import bisect_left
from itertools import accumulate, pairwise
from operator import sub
from typing import NamedTuple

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
SETTLEMENT, HEAD_MOMENT, HEAD_SWAY = range(3)
MOMENTS, SWAYS = slice(HEAD_MOMENT, None, 2), slice(HEAD_SWAY, None, 2)
_LOST = RESIDUAL_SPRING - 1
_SHRINKING = [END_GRADING**count for count in range(END_ELEMENTS, 0, -1)]

_Bend = tuple[int, list[tuple[float, float]]]
"""A point of the M–φ curves, with each curve's moment there and the flexibility that it gains."""


class Layer(NamedTuple):
    bottom: float
    modulus: float
    pressures: tuple[float, float]
    """The limit pressure at the layer's top and bottom, before the factors."""
    factor: float = 1.0
    jacket_factor: float = 1.0
    trailing_factor: float = 1.0


class Zone(NamedTuple):
    """A length of pile with one section: above the jacket, the jacket, or below it."""

    bottom: float
    width: float
    weight: float
    skeleton: Skeleton
    pulled_skeleton: Skeleton
    """For the piles behind the row's centre."""


class Bent(NamedTuple):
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
    push_limit: float = math.inf
    pull_limit: float = math.inf

    @property
    def positions(self) -> list[float]:
        return [self.spacing * ((self.piles - 1) / 2 - pile) for pile in range(self.piles)]

    def is_pulled(self, pile: int) -> bool:
        return 2 * pile > self.piles - 1

    def skeleton(self, zone: int, pile: int) -> Skeleton:
        return self.zones[zone].pulled_skeleton if self.is_pulled(pile) else self.zones[zone].skeleton


class Laws(NamedTuple):
    """A pile's sliders.

    A slider follows one unknown until that has moved `limits` from its centre, and then slides. While it
    does, it adds `changes` to that unknown's diagonal term.
    """

    limits: list[float]
    changes: list[float]


class Sliders(NamedTuple):
    """Everything that can yield, in the same order for every pile. The last is the axial spring."""

    drivers: list[int]
    """The unknown that each follows."""
    sorts: list[tuple[int, int]]
    """The kind and the zone of each."""
    laws: list[Laws]
    """One for each pile."""


class Stretch(NamedTuple):
    """A length of pile with one section, in one layer. Each node stands for the pile between two `edges`."""

    zone: int
    first_node: int
    last_node: int
    edges: list[float]
    shares: list[float]
    """The length that each node stands for."""


class Mesh(NamedTuple):
    """A pile's unknowns are its head's settlement, and then each node's moment and sway in turn."""

    depths: list[float]
    lengths: list[float]
    stretches: list[Stretch]
    loads: list[float]
    diagonal: list[float]
    """The springs on each unknown before anything slides."""
    sliders: Sliders


def _nodes(top: float, bottom: float, size: float, fine_top: bool, fine_bottom: bool) -> list[float]:
    """Elements shrink towards a change of section, where a short plastic zone starts."""
    head, tail = _SHRINKING * fine_top, _SHRINKING[::-1] * fine_bottom
    even = max(math.ceil((bottom - top) / size - sum(head) - sum(tail) - 1e-9), 1)
    reach = [*accumulate([0.0, *head, *[1.0] * even, *tail])]
    span, total = bottom - top, reach[-1]
    return [top + span * each / total for each in reach]


def _is_among(depth: float, others: list[float]) -> bool:
    return min([abs(depth - other) for other in others]) <= SAME_DEPTH


def _breaks(bent: Bent) -> list[float]:
    tip = bent.zones[LOWER].bottom
    kept = [-bent.free_length]
    for depth in [
        *(zone.bottom for zone in bent.zones),
        0.0,
        bent.loaded_depth,
        *(layer.bottom for layer in bent.layers),
    ]:
        if depth <= tip and depth not in kept and not _is_among(depth, kept):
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
    depths, loads, stretches = [breaks[0]], [0.0], []
    for top, bottom in pairwise(breaks):
        middle = (top + bottom) / 2
        zone = next(index for index, each in enumerate(bent.zones) if middle < each.bottom)
        own = _nodes(top, bottom, size, _is_among(top, changes), _is_among(bottom, changes))
        edges = [top, *[0.5 * (above + below) for above, below in pairwise(own)], bottom]
        shares = _differences(edges)
        stretches.append(Stretch(zone, len(depths) - 1, len(depths) + len(own) - 2, edges, shares))
        weight = bent.zones[zone].weight if middle < bent.loaded_depth else 0.0
        depths += own[1:]
        loads[-1] += weight * shares[0]
        loads += [weight * share for share in shares[1:]]
    diagonal = [bent.axial_spring] + [0.0] * (2 * len(depths))
    return Mesh(depths, _differences(depths), stretches, loads, diagonal, _sliders(bent, stretches, diagonal))


def _differences(values: list[float]) -> list[float]:
    return [*map(sub, values[1:], values)]


def _bends(skeletons: tuple[Skeleton, ...]) -> list[_Bend]:
    """The points at which any of the curves bends."""
    points: list[list[tuple[float, float]]] = [[] for _ in range(ULTIMATE + 1)]
    softens = {YIELD, ULTIMATE}
    for skeleton in skeletons:
        least = 1e-9 / skeleton.stiffness
        for point, gain in enumerate(skeleton.softening()):
            points[point].append((skeleton.moments[point], gain if gain > least else 0.0))
            if gain > least:
                softens.add(point)
        points[ULTIMATE].append(
            (skeleton.moments[ULTIMATE], 1 / (RESIDUAL_HINGE * skeleton.moments[ULTIMATE]))
        )
    return [(point, points[point]) for point in sorted(softens)]


def _springs(bent: Bent, stretch: Stretch) -> tuple[list[float], list[float], float] | None:
    """Each node's stiffness and travel, and the share of that travel behind the leading pile."""
    middle = (stretch.edges[0] + stretch.edges[-1]) / 2
    index = bisect_left(bent.layers, middle, hi=len(bent.layers) - 1, key=lambda each: each.bottom)
    layer, top = bent.layers[index], bent.layers[index - 1].bottom if index else 0.0
    if middle <= 0 or not layer.modulus or not any(layer.pressures):
        return None
    factor = (layer.jacket_factor if stretch.zone == JACKET else layer.factor) / layer.modulus
    at_top, gain = factor * layer.pressures[0], factor * (layer.pressures[1] - layer.pressures[0])
    centres = [
        (0.5 * (above + below) - top) / (layer.bottom - top) for above, below in pairwise(stretch.edges)
    ]
    travels = [at_top + gain * (0.0 if each < 0 else 1.0 if each > 1 else each) for each in centres]
    per_metre = layer.modulus * bent.zones[stretch.zone].width
    return [per_metre * share for share in stretch.shares], travels, layer.trailing_factor


def _sliders(bent: Bent, stretches: list[Stretch], diagonal: list[float]) -> Sliders:
    """Each bend is a slider, whose plastic curvature acts over the node's length. The last is a plain hinge.

    The ground's springs are added to `diagonal`.
    """
    places = [(pile > 0, bent.is_pulled(pile)) for pile in range(bent.piles)]
    laws = {place: Laws([], []) for place in places}
    drivers: list[int] = []
    sorts: list[tuple[int, int]] = []
    bends: dict[tuple[Skeleton, ...], list[_Bend]] = {}
    toe = None
    for stretch in stretches:
        zone, count = stretch.zone, len(stretch.shares)
        start, end = 2 * stretch.first_node, 2 * stretch.last_node + 2
        skeletons = tuple([bent.skeleton(zone, places.index(place)) for place in laws])
        if skeletons not in bends:
            bends[skeletons] = _bends(skeletons)
        for point, curves in bends[skeletons]:
            drivers += range(start + HEAD_MOMENT, end + HEAD_MOMENT, 2)
            sorts += [(point, zone)] * count
            for (limits, changes), (moment, gain) in zip(laws.values(), curves, strict=True):
                limits += [moment] * count
                changes += [-gain] * count if point == ULTIMATE else [-gain * each for each in stretch.shares]
        if springs := _springs(bent, stretch):
            stiffnesses, travels, shelter = springs
            sways = slice(start + HEAD_SWAY, end + HEAD_SWAY, 2)
            diagonal[sways] = diagonal[sways.start] + stiffnesses[0], *stiffnesses[1:]
            drivers += range(sways.start, sways.stop, 2)
            sorts += [(SOIL, zone)] * count
            toe, losses = len(sorts) - 1, [_LOST * stiffness for stiffness in stiffnesses]
            for (trails, _), (limits, changes) in laws.items():
                limits += [shelter * travel for travel in travels] if trails else travels
                changes += losses
    if toe is None:
        raise AnalysisError("no layer resists the pile sideways", "水平抵抗を持つ地層がありません")
    sorts[toe] = TOE, sorts[toe][1]
    for limits, changes in laws.values():
        limits.append((bent.push_limit + bent.pull_limit) / 2 / bent.axial_spring)
        changes.append(_LOST * bent.axial_spring)
    return Sliders([*drivers, SETTLEMENT], [*sorts, (AXIAL, LOWER)], [laws[place] for place in places])
