"""Lines and words on paper, in millimetres, and the room that they take."""

import itertools
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

Point = tuple[float, float]

TYPE_SIZE = 2.6
SUBSCRIPT = 0.75
ON_WORDS = 500
"""What `Paper.crowding` counts for words on words."""
_LETTER = "A-Za-zα-ωΑ-Ω"
_SYMBOL = re.compile(rf"(?<![{_LETTER}])([{_LETTER}]'?)(?:_([{_LETTER}0-9,]*[{_LETTER}0-9])|(?==)|(?<=^.)$)")
_LIGHT = ("concrete", "shaded", "blank")
"""Words can be read on these."""
_YIELDING = ("fine", "faint", "centre", "level", "water", "schematic")
_PIECE = 2.0
"""A slanting line takes its room as boxes no longer than this."""


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @staticmethod
    def around(points: Iterable[Point]) -> "Box":
        xs, ys = zip(*points, strict=True)
        return Box(min(xs), min(ys), max(xs), max(ys))

    @property
    def corners(self) -> tuple[Point, ...]:
        return (
            (self.left, self.top),
            (self.right, self.top),
            (self.right, self.bottom),
            (self.left, self.bottom),
        )

    def grown(self, by: float) -> "Box":
        return Box(self.left - by, self.top - by, self.right + by, self.bottom + by)


@dataclass(frozen=True)
class Stroke:
    points: tuple[Point, ...]
    line: str = "fine"
    """A style of the rule language; `outline`, `fine` for annotation, `faint`, or `none`."""
    fill: str = ""
    is_closed: bool = False
    is_round: bool = False
    """It is the circle within its points."""

    def boxes(self) -> list[Box]:
        if self.fill not in ("", *_LIGHT):
            return [Box.around(self.points)]
        points = (*self.points, self.points[0]) if self.is_closed and not self.is_round else self.points
        if self.is_round:
            left, top, right, bottom = Box.around(self.points)
            points = arc(((left + right) / 2, (top + bottom) / 2), (right - left) / 2, 0, 360)
        return [box for start, end in itertools.pairwise(points) for box in boxes_along(start, end)]


@dataclass(frozen=True)
class Words:
    at: Point
    """The middle of the line of type."""
    text: str
    is_turned: bool = False
    """It reads from the bottom upward."""

    def boxes(self) -> list[Box]:
        (x, y), across, down = self.at, width_of(self.text) / 2, TYPE_SIZE / 2
        across, down = (down, across) if self.is_turned else (across, down)
        return [Box(x - across, y - down, x + across, y + down)]


@dataclass(frozen=True)
class Group:
    parts: tuple[Stroke | Words, ...]
    is_sketched: bool = False
    inputs: tuple[str, ...] = ()


def runs(text: str) -> list[tuple[str, str]]:
    """Its pieces, each `plain`, a `symbol` or a `subscript`."""
    pieces = zip(_SYMBOL.split(text), itertools.cycle(("plain", "symbol", "subscript")))
    return [(piece, kind) for piece, kind in pieces if piece]


def width_of(text: str) -> float:
    def ems(character: str) -> float:
        if unicodedata.east_asian_width(character) in "WFA":
            return 1
        return (
            0.32 if character in " .,:'()il" else 0.76 if character.isupper() or character in "mw" else 0.63
        )

    sizes = (sum(map(ems, part)) * (SUBSCRIPT if kind == "subscript" else 1) for part, kind in runs(text))
    return TYPE_SIZE * sum(sizes)


def arc(centre: Point, radius: float, start: float, end: float) -> tuple[Point, ...]:
    """Degrees run clockwise from the right."""
    angles = (math.radians(start + (end - start) * step / 24) for step in range(25))
    return tuple((centre[0] + radius * math.cos(a), centre[1] + radius * math.sin(a)) for a in angles)


def arrowhead(tip: Point, behind: Point, length: float) -> Stroke:
    angle = math.atan2(behind[1] - tip[1], behind[0] - tip[0])
    barbs = (
        (tip[0] + length * math.cos(angle + s), tip[1] + length * math.sin(angle + s)) for s in (-0.26, 0.26)
    )
    return Stroke((tip, *barbs), "none", "solid", is_closed=True)


def boxes_along(start: Point, end: Point) -> list[Box]:
    across, down = end[0] - start[0], end[1] - start[1]
    count = max(1, math.ceil(min(abs(across), abs(down)) / _PIECE * 2))
    points = [(start[0] + across * step / count, start[1] + down * step / count) for step in range(count + 1)]
    return [Box.around(pair).grown(0.1) for pair in itertools.pairwise(points)]


def overlaps(candidates: Sequence[Box], taken: Sequence[Box]) -> Any:
    """How many of `taken` each candidate meets."""
    ours, theirs = np.array(candidates).reshape(-1, 1, 4), np.array(taken).reshape(1, -1, 4)
    return ((ours[..., :2] < theirs[..., 2:]) & (ours[..., 2:] > theirs[..., :2])).all(axis=2).sum(axis=1)


class Paper:
    """What is drawn so far. Later groups lie on top."""

    def __init__(self) -> None:
        self.groups: list[Group] = []
        self.lines: list[Box] = []
        self.words: list[Box] = []
        self.areas: list[Box] = []
        self.levels: list[Box] = []
        """Lines that are yet to be drawn, right across."""

    def add(self, group: Group, beneath: bool = False) -> None:
        self.groups.insert(0 if beneath else len(self.groups), group)
        for part in group.parts:
            (self.words if isinstance(part, Words) else self.lines).extend(part.boxes())
            if isinstance(part, Stroke) and part.fill in _LIGHT:
                self.areas.append(Box.around(part.points))

    @property
    def extent(self) -> Box:
        boxes = np.array([*self.lines, *self.words] or [Box(0, 0, 0, 0)])
        return Box(*boxes[:, :2].min(axis=0).tolist(), *boxes[:, 2:].max(axis=0).tolist())

    def crowding(self, candidates: Sequence[Box]) -> Any:
        """A cost for words in each of these places, in millimetres of detour worth taking to avoid it."""
        spaced = [box.grown(0.3) for box in candidates]
        lines = np.minimum(overlaps(spaced, [*self.lines, *self.levels]), 3)
        return ON_WORDS * overlaps(spaced, self.words) + 60 * lines + 14 * (overlaps(spaced, self.areas) > 0)

    def clear_words(self) -> None:
        """Opens a gap in each light, straight line where words stand on it."""
        self.groups = [
            replace(group, parts=tuple(piece for part in group.parts for piece in self._broken(part)))
            for group in self.groups
        ]

    def _broken(self, part: Stroke | Words) -> list[Stroke | Words]:
        if isinstance(part, Words) or part.line not in _YIELDING or len(part.points) != 2 or part.fill:
            return [part]
        first, last = sorted(part.points)
        axis = int(first[0] == last[0])
        if first[1 - axis] != last[1 - axis]:
            return [part]
        at, start, spans = first[1 - axis], first[axis], []
        for low, high in sorted((b[axis], b[axis + 2]) for b in self.words if b[1 - axis] < at < b[3 - axis]):
            spans.append((start, min(low - 0.3, last[axis])))
            start = max(start, high + 0.3)
        return [
            replace(part, points=((at, a), (at, b)) if axis else ((a, at), (b, at)))
            for a, b in (*spans, (start, last[axis]))
            if a < b
        ]
