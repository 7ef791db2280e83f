"""Words that find their own place: on a leader, beside a point, or on a level."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from kuicheck.reports.drawings.paper import (
    ON_WORDS,
    TYPE_SIZE,
    Box,
    Paper,
    Point,
    Stroke,
    Words,
    boxes_along,
    overlaps,
    width_of,
)

_TOWARD = {"right": (1, 0), "left": (-1, 0), "above": (0, -1), "below": (0, 1)}
_ANGLES = (-45, 45, -135, 135, -20, 20, -160, 160, -70, 70, -110, 110)
_REACHES = (4, 6, 8, 11, 14, 18, 22, 27, 33, 40, 50, 62)
_LIFT = TYPE_SIZE / 2 + 0.55
_SHORTLIST = 24


def on_leader(paper: Paper, target: Point, text: str, side: str) -> tuple[Stroke | Words, ...]:
    width, wanted = width_of(text) + 0.8, _TOWARD.get(side, (0, 0))
    options, costs = list[tuple[Point, float]](), list[float]()
    for reach in _REACHES:
        for angle in map(math.radians, _ANGLES):
            across, down = math.cos(angle), math.sin(angle)
            options.append(
                ((target[0] + reach * across, target[1] + reach * down), math.copysign(width, across))
            )
            costs.append(reach + (25 if across * wanted[0] + down * wanted[1] < 0 else 0))
    words = [Words((x + shelf / 2, y - _LIFT), text) for (x, y), shelf in options]
    boxes = [each.boxes()[0]._replace(bottom=knee[1]) for each, (knee, _) in zip(words, options, strict=True)]
    total = np.array(costs) + paper.crowding(boxes) + _growth(paper, boxes)

    def with_crossings(index: int) -> float:
        return float(total[index] + 80 * overlaps(boxes_along(target, options[index][0]), paper.words).any())

    best = min(np.argsort(total, kind="stable")[:_SHORTLIST].tolist(), key=with_crossings)
    knee, shelf = options[best]
    dot = Stroke(Box(*target, *target).grown(0.3).corners, "none", "solid", is_round=True)
    return Stroke((target, knee, (knee[0] + shelf, knee[1]))), dot, words[best]


def beside(paper: Paper, point: Point, text: str, side: str) -> Words:
    """As near to that side of the point as there is room; with no side, on it."""
    across, down = width_of(text) / 2 + 0.9, TYPE_SIZE / 2 + 0.7
    wanted = _TOWARD.get(side, (0, 0))
    steps = [(i, j) for i in (0, 1, -1) for j in (0, -1, 1, -2, 2, -3, 3)]
    words = [Words((point[0] + i * across, point[1] + j * down), text) for i, j in steps]
    crowding = paper.crowding([each.boxes()[0] for each in words])
    costs = np.array([math.dist(step, wanted) for step in steps]) * 25
    return words[int((costs + (crowding if side else crowding // ON_WORDS * ON_WORDS)).argmin())]


def on_level(paper: Paper, y: float, span: tuple[float, float], width: float) -> Box:
    """The room for words of that width above a level line or else below it, near either of its ends."""
    options = [
        (Box(start, top, start + width, top + TYPE_SIZE), shift + cost + (12 if top > y else 0))
        for shift in range(0, 90, 2)
        for start, cost in ((span[1] + shift - 3, 0), (span[0] - shift - width + 3, 3))
        for top in (y - TYPE_SIZE - 0.6, y + 0.6)
    ]
    boxes = [box for box, _ in options]
    return boxes[
        int((np.array([c for _, c in options]) + paper.crowding(boxes) + _growth(paper, boxes)).argmin())
    ]


def _growth(paper: Paper, boxes: Sequence[Box]) -> Any:
    """A cost for making the drawing larger."""
    extent, found = np.array(paper.extent), np.array(boxes)
    beyond = np.maximum(extent[:2] - found[:, :2], 0) + np.maximum(found[:, 2:] - extent[2:], 0)
    return 0.5 * beyond.sum(axis=1)
