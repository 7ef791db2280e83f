"""Gives a scene its scale, and lays it out: shapes, then loads, dimensions, labels and the soil column."""

import math
from collections.abc import Iterator

from kuicheck.engine.drawing.scene import Element, Scene
from kuicheck.engine.program.shapes import DIMENSIONS, FILLS, LEVELS, LINES
from kuicheck.parser.text import Language, Text
from kuicheck.reports.drawings import labels
from kuicheck.reports.drawings.dimensions import Dimension, add_dimensions
from kuicheck.reports.drawings.paper import Box, Group, Paper, Point, Stroke, Words, arc, arrowhead, width_of
from kuicheck.reports.drawings.soil_column import add_column
from kuicheck.reports.drawings.wording import is_unknown, words_of

_WIDEST, _TALLEST, _AREA = 80.0, 62.0, 1900.0
"""Of the shapes, without their annotation."""
_LEAST_DOT = 0.7
_ARROW = 9.0
_TURN = 4.2
_OVERRUN = 6.0
_DIRECTIONS = {"down": (0, 1), "up": (0, -1), "left": (-1, 0), "right": (1, 0)}
_SKETCHED = Text("Grey: not entered yet, so not to scale", "灰色は未入力のため仮の形状")


def laid_out(scene: Scene, language: Language) -> Paper:
    return _Layout(scene, language).paper


def _points(element: Element) -> tuple[Point, ...]:
    match element.shape, element.lengths:
        case "rectangle", (x, z, width, height):
            return Box(x, z, x + width, z + height).corners
        case "circle", (x, z, diameter):
            return Box(x, z, x, z).grown(diameter / 2).corners
        case "width", (x, z, width):
            return (x, z), (x + width, z)
        case "height", (x, z, height):
            return (x, z), (x, z + height)
    return tuple(zip(element.lengths[::2], element.lengths[1::2], strict=False))


def _scale(scene: Scene) -> float:
    """Millimetres of paper to the metre."""
    points = [point for element in scene.elements for point in _points(element)] or [(0.0, 0.0)]
    box = Box.around(points)
    depths = [box.top, box.bottom, *(e.lengths[0] for e in scene.elements if e.shape in LEVELS)]
    depths += [scene.column.strata[0].top, scene.column.strata[-1].bottom] if scene.column else []
    width, height = max(box.right - box.left, 1e-6), max(max(depths) - min(depths), 1e-6)
    if scene.column:
        return min(_WIDEST / 2 / width, _TALLEST / height)
    # The more dimensions it has, the more room it needs.
    share = 0.3 + 0.09 * min(sum(element.shape in DIMENSIONS for element in scene.elements), 8)
    return min(
        _WIDEST / width, _TALLEST * math.sqrt(share) / height, math.sqrt(_AREA * share / width / height)
    )


class _Layout:
    def __init__(self, scene: Scene, language: Language) -> None:
        self._scene, self._language, self._scale = scene, language, _scale(scene)
        self.paper = paper = Paper()
        for element in self._of("line", "polygon", "rectangle", "circle"):
            paper.add(Group((self._outline(element),), element.is_sketched))
        body = paper.extent
        span = body.left - _OVERRUN, body.right + _OVERRUN
        for element in self._of("ground"):
            self._ground(element, span)
        arrows = [(element, self._arrow(element)) for element in self._of("force", "moment")]
        for element, (point, side) in arrows:
            name = element.text(language) or element.said[0].symbol
            paper.add(Group((labels.beside(paper, point, name, side),), inputs=element.inputs))
        for element in self._of("text"):
            words = labels.beside(
                paper, self._on_paper(element)[0], self._words(element), self._side(element)
            )
            self._annotate(element, words)
        add_dimensions(paper, list(dict.fromkeys(self._dimensions())))
        depths = (element.lengths[0] * self._scale for element in self._of("water", "level"))
        paper.levels += [Box(-math.inf, y, math.inf, y) for y in depths]
        levels = [(element, self._level_words(element, span)) for element in self._of("water", "level")]
        for element in self._of("label"):
            (target,) = self._on_paper(element)
            self._annotate(
                element, *labels.on_leader(paper, target, self._words(element), self._side(element))
            )
        start = self._column(body) if scene.column else span[0]
        for element, box in levels:
            y = element.lengths[0] * self._scale
            line = Stroke(((min(start, box.left), y), (max(span[1], box.right), y)), element.shape)
            paper.add(Group((line,), element.is_sketched, element.inputs))
        if any(element.is_sketched for element in scene.elements):
            extent = paper.extent
            note = Words(((extent.left + extent.right) / 2, extent.bottom + 3), _SKETCHED(language))
            paper.add(Group((note,), is_sketched=True))
        paper.clear_words()

    def _of(self, *shapes: str) -> list[Element]:
        return [element for element in self._scene.elements if element.shape in shapes]

    def _on_paper(self, element: Element) -> tuple[Point, ...]:
        return tuple((x * self._scale, z * self._scale) for x, z in _points(element))

    def _words(self, element: Element) -> str:
        return words_of(element, self._language)

    def _side(self, element: Element) -> str:
        return next(iter(element.styles), "")

    def _annotate(self, element: Element, *parts: Stroke | Words) -> None:
        self.paper.add(Group(parts, is_unknown(element), element.inputs))

    def _outline(self, element: Element) -> Stroke:
        fill = next((style for style in element.styles if style in FILLS), "")
        line = next((s for s in element.styles if s in LINES), "none" if fill == "solid" else "outline")
        points, is_round = self._on_paper(element), element.shape == "circle"
        if is_round and (short := _LEAST_DOT - (points[1][0] - points[0][0])) > 0:
            points = Box.around(points).grown(short / 2).corners
        return Stroke(points, line, fill, element.shape != "line", is_round)

    def _arrow(self, element: Element) -> tuple[Point, str]:
        """Returns where its name goes."""
        ((x, y),) = self._on_paper(element)
        if element.shape == "moment":
            points = arc((x, y), _TURN, *((-20, -160) if "anticlockwise" in element.styles else (-160, -20)))
            named, side = (x + _TURN * 0.75, y - _TURN * 1.05), "right"
        else:
            across, down = next((_DIRECTIONS[s] for s in element.styles if s in _DIRECTIONS), (0, 1))
            away = _ARROW if "pulling" in element.styles else -_ARROW
            named = x + across * away, y + down * away
            points = ((x, y), named) if away > 0 else (named, (x, y))
            side = ("right" if named[0] > x else "left") if across else "below" if named[1] > y else "above"
        behind = points[max(len(points) - 5, 0)]
        share = 1.5 / math.dist(behind, points[-1])
        neck = (
            points[-1][0] + (behind[0] - points[-1][0]) * share,
            points[-1][1] + (behind[1] - points[-1][1]) * share,
        )
        shaft = Stroke((*points[: max(len(points) - 4, 1)], neck), "outline")
        self.paper.add(Group((shaft, arrowhead(points[-1], behind, 2.2)), inputs=element.inputs))
        return named, side

    def _dimensions(self) -> Iterator[Dimension]:
        for element in self._of(*DIMENSIONS):
            is_vertical = element.shape == "height"
            first, second = (point[::-1] if is_vertical else point for point in self._on_paper(element))
            start, end = sorted((first[0], second[0]))
            side = self._side(element) or ("right" if is_vertical else "below")
            words = self._words(element)
            yield Dimension(
                side, is_vertical, start, end, first[1], words, is_unknown(element), element.inputs
            )

    def _ground(self, element: Element, span: tuple[float, float]) -> None:
        y = element.lengths[0] * self._scale
        ticks = (
            Stroke(((x + 1.2 * lean, y), (x, y + 1.2)) if lean > 0 else ((x, y), (x + 1.2, y + 1.2)))
            for start in (span[0] + 0.3, span[1] - 5.3)
            for x, lean in (
                (start + 0.7 * step + 0.3 * (step > 2), 1 if step < 3 else -1) for step in range(6)
            )
        )
        line = Stroke(((span[0], y), (span[1], y)), "thin")
        self.paper.add(Group((line, *ticks), element.is_sketched), beneath=True)

    def _level_words(self, element: Element, span: tuple[float, float]) -> Box:
        y, text = element.lengths[0] * self._scale, self._words(element)
        box = labels.on_level(self.paper, y, span, 3 + width_of(text))
        x = box.left + 1.2
        parts: list[Stroke | Words] = [
            Stroke(((x, y), (x - 1.1, y - 1.9), (x + 1.1, y - 1.9)), is_closed=True)
        ]
        if element.shape == "water":
            parts += [
                Stroke(((x - half, y + down), (x + half, y + down)))
                for half, down in ((1.1, 0.6), (0.5, 1.2))
            ]
        parts += [Words((box.right - width_of(text) / 2, (box.top + box.bottom) / 2), text)] * bool(text)
        self._annotate(element, *parts)
        return box

    def _column(self, body: Box) -> float:
        """Each layer's face runs on, faintly, behind what stands beside the column."""
        assert self._scene.column is not None
        right = self.paper.extent.left - 3
        for stratum in self._scene.column.strata if body.right > body.left else ():
            y = stratum.bottom * self._scale
            self.paper.add(Group((Stroke(((right, y), (body.right + 2, y)), "faint"),)), beneath=True)
        return add_column(self.paper, self._scene.column, self._scale, right, self._language)
