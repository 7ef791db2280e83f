"""Dimension lines, in tiers on each side of what is drawn. The shortest stand nearest."""

from collections.abc import Sequence
from dataclasses import dataclass

from kuicheck.reports.drawings.paper import (
    ON_WORDS,
    TYPE_SIZE,
    Group,
    Paper,
    Point,
    Stroke,
    Words,
    arrowhead,
    width_of,
)

_FIRST_TIER = 3.0
_TIER = 4.8
_LIFT = TYPE_SIZE / 2 + 0.6
_HEAD = 1.4
_TOUCH = 0.05


@dataclass(frozen=True)
class Dimension:
    side: str
    is_vertical: bool
    start: float
    end: float
    """Along it, from the lower coordinate to the higher."""
    foot: float
    """Across it, where what it measures is."""
    text: str
    is_sketched: bool = False
    inputs: tuple[str, ...] = ()

    def point(self, along: float, across: float) -> Point:
        return (across, along) if self.is_vertical else (along, across)

    @property
    def reach(self) -> float:
        return width_of(self.text) / 2 + 0.5

    @property
    def fits(self) -> bool:
        return self.end - self.start >= 2 * self.reach

    def places(self) -> list[float]:
        """For the middle of its words, the best first."""
        middle = (self.start + self.end) / 2
        beside = [self.start - self.reach - 0.4, self.end + self.reach + 0.4]
        spare = (self.end - self.start) / 2 - self.reach
        return [middle, middle - spare / 2, middle + spare / 2, *beside] if self.fits else [*beside, middle]


def add_dimensions(paper: Paper, dimensions: Sequence[Dimension]) -> None:
    for dimension in (each for each in dimensions if each.side == "inside"):
        _add(paper, dimension, dimension.foot, _clearest(paper, dimension))
    edges = dict(zip(("left", "above", "right", "below"), paper.extent, strict=True))
    placed = [
        found
        for side, edge in edges.items()
        for found in _in_tiers([each for each in dimensions if each.side == side], edge)
    ]
    for dimension, line, middle in placed:
        # Only the words of two sides that meet at a corner can still be in each other's way.
        outward = -_TIER if dimension.side in ("left", "above") else _TIER
        while paper.crowding(_words(dimension, line, middle).boxes())[0] >= ON_WORDS:
            line += outward
        _add(paper, dimension, line, middle)


def _clearest(paper: Paper, dimension: Dimension) -> float:
    places = dimension.places()
    boxes = [_words(dimension, dimension.foot, place).boxes()[0] for place in places]
    return places[int(paper.crowding(boxes).argmin())]


def _in_tiers(dimensions: list[Dimension], edge: float) -> list[tuple[Dimension, float, float]]:
    """Each with where its line and the middle of its words go."""
    ordered = sorted(dimensions, key=lambda each: round(each.end - each.start, 3))
    tiers: list[list[tuple[float, float]]] = []
    placed = []
    for index, dimension in enumerate(ordered):
        ends = [end for other in ordered[index:] for end in (other.start, other.end)]
        places = sorted(
            dimension.places(), key=lambda place: any(abs(end - place) < dimension.reach for end in ends)
        )
        spans = [
            (
                min(dimension.start, place - dimension.reach),
                max(dimension.end, place + dimension.reach),
                place,
            )
            for place in places[: 1 if dimension.fits else 2]
        ]
        tier, (low, high, middle) = next(
            (tier, span)
            for tier, taken in enumerate([*tiers, []])
            for span in spans
            if all(span[1] <= start + _TOUCH or span[0] >= end - _TOUCH for start, end in taken)
        )
        tiers += [[]] * (tier == len(tiers))
        tiers[tier].append((low, high))
        distance = _FIRST_TIER + tier * _TIER
        line = edge - distance if dimension.side in ("left", "above") else edge + distance + TYPE_SIZE
        placed.append((dimension, line, middle))
    return placed


def _words(dimension: Dimension, line: float, middle: float) -> Words:
    return Words(dimension.point(middle, line - _LIFT), dimension.text, dimension.is_vertical)


def _add(paper: Paper, dimension: Dimension, line: float, middle: float) -> None:
    point, ends = dimension.point, (dimension.start, dimension.end)
    is_tight = dimension.end - dimension.start < 2.5 * _HEAD
    low = min(dimension.start, middle - dimension.reach + 0.5)
    high = max(dimension.end, middle + dimension.reach - 0.5)
    parts: list[Stroke | Words] = [Stroke((point(low, line), point(high, line)))]
    outward = 1 if line > dimension.foot else -1
    for end, other in (ends, ends[::-1]):
        if dimension.side != "inside":
            parts.append(
                Stroke((point(end, dimension.foot + 0.6 * outward), point(end, line + 0.8 * outward)))
            )
        if is_tight:
            dot = (point(end - 0.3, line - 0.3), point(end + 0.3, line + 0.3))
            parts.append(Stroke(dot, "none", "solid", is_round=True))
        else:
            parts.append(arrowhead(point(end, line), point(other, line), _HEAD))
    paper.add(Group((*parts, _words(dimension, line, middle)), dimension.is_sketched, dimension.inputs))
