"""A chart as SVG, whose unit is the point. Lines differ by dashes and markers as well as by colour.

Matplotlib would do, but importing it and laying out its text took half the time of a report.
"""

import itertools
import math
import textwrap
from html import escape

import numpy as np

from kuicheck.engine.mechanics.interface import Floats
from kuicheck.engine.tracing.plots import Mark
from kuicheck.parser.language.statements import Axis
from kuicheck.parser.text import Language
from kuicheck.reports.document.model import Chart
from kuicheck.reports.drawings.svg import FONTS, NOT_XML
from kuicheck.reports.typesetting.numbers import typeset_unit
from kuicheck.reports.writers.chart_scales import Scale, extent
from kuicheck.reports.writers.column_widths import text_width
from kuicheck.reports.writers.plain import plain

_COLOURS = ("#14508c", "#c05a00", "#17622f", "#6f3b96", "#444444", "#00808a")
_DASHES = ("none", "5.2 2.2", "9 2.2 1.4 2.2", "1.4 2.3")
_MARKERS = (
    "m-2.8 0a2.8 2.8 0 1 0 5.6 0a2.8 2.8 0 1 0-5.6 0",
    "m-2.7-2.7h5.4v5.4h-5.4z",
    "m0-3.7 3.7 3.7-3.7 3.7-3.7-3.7z",
    "m0-3.2 3.2 6h-6.4z",
    "m0 3.2 3.2-6h-6.4z",
)
_TYPE, _LEADING, _TICK, _SAMPLE = 8, 11.5, 3.5, 16
_MOST_NAMED_POINTS = 12
_DENSE = 400
_CROWDED = 0.05


def chart_svg(chart: Chart, language: Language) -> str:
    return _Sheet(chart, language).svg()


def _width(text: str) -> float:
    return text_width(text) * _TYPE / 2


class _Sheet:
    """The frame's top left corner is the origin."""

    def __init__(self, chart: Chart, language: Language) -> None:
        self._chart, self._language = chart, language
        self._right, self._bottom = (128.0, 139.0) if chart.vertical.downward else (209.0, 128.0)
        self._parts, self._corners = list[str](), [(0.0, 0.0), (self._right, self._bottom)]
        self._curves = [mark for mark in chart.marks if mark.style in ("line", "points")]
        self._is_strata = all(mark.style == "strata" for mark in chart.marks)
        self._is_counted = chart.vertical.unit.is_plain and all(
            np.array_equal(mark.y, np.round(mark.y)) for mark in self._curves
        )
        self._x, self._y = self._scales()

    def _scales(self) -> tuple[Scale, Scale]:
        chart, is_deep = self._chart, self._chart.vertical.downward
        left, right = extent((m.x for m in chart.marks if m.style not in ("strata", "y_limit")), 0.05)
        if self._curves and left > 0 and (is_deep or left < right / 2):
            left = 0
        margin = 0 if is_deep and not self._is_counted else 0.08
        heights = extent((mark.y for mark in chart.marks if mark.style != "x_limit"), margin)
        across = (self._right, 0.0) if chart.horizontal.downward else (0.0, self._right)
        down = (0.0, self._bottom) if is_deep else (self._bottom, 0.0)
        return Scale(left, right, *across), Scale(*heights, *down)

    def svg(self) -> str:
        self._axes()
        legend = self._marks()
        self._events()
        self._legend(legend)
        (left, top), (right, bottom) = np.min(self._corners, axis=0) - 4, np.max(self._corners, axis=0) + 4
        width, height = f"{right - left:.1f}", f"{bottom - top:.1f}"
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt"'
            f' viewBox="{left:.1f} {top:.1f} {width} {height}" font-family="{FONTS}" font-size="{_TYPE}">'
            f'<rect x="{left:.1f}" y="{top:.1f}" width="{width}" height="{height}" fill="#fff"/>'
            f"{''.join(self._parts)}</svg>"
        )

    def _path(self, steps: str, look: str) -> None:
        self._parts.append(f'<path d="{steps}" {look}/>' if steps else "")

    def _text(self, text: str, x: float, y: float, anchor: str = "start") -> None:
        """`y` is the height of its middle."""
        left = x - _width(text) * {"start": 0, "middle": 0.5, "end": 1}[anchor]
        self._corners += [(left, y - _TYPE / 2), (left + _width(text), y + _TYPE / 2)]
        place = f'x="{x:.1f}" y="{y + 0.36 * _TYPE:.1f}" text-anchor="{anchor}"'
        self._parts.append(f"<text {place}>{_escaped(text)}</text>")

    def _axes(self) -> None:
        chart, right, bottom = self._chart, self._right, self._bottom
        down = self._y.ticks(7, whole=bool(self._curves) and self._is_counted)
        across = [] if self._is_strata else self._x.ticks(4 if chart.vertical.downward else 6)
        if not self._is_strata:
            grid = [*(f"M{x:.1f} 0V{bottom}" for x, _ in across), *(f"M0 {y:.1f}H{right}" for y, _ in down)]
            self._path("".join(grid), _stroke("#dde2e7", 0.5))
            self._text(self._label(chart.horizontal), right / 2, bottom + 23, "middle")
        if self._curves and chart.vertical.downward and self._x.low < 0 < self._x.high:
            self._path(f"M{self._x(0):.1f} 0V{bottom}", _stroke("#777777", 0.6))
        ticks = [
            *(f"M{x:.1f} {bottom}v{_TICK}" for x, _ in across),
            *(f"M0 {y:.1f}h-{_TICK}" for y, _ in down),
        ]
        self._path(f"M0 0H{right}V{bottom}H0z{''.join(ticks)}", _stroke("#000", 0.8))
        for x, text in across:
            self._text(text, x, bottom + 11, "middle")
        for y, text in down:
            self._text(text, -7, y, "end")
        label, x = self._label(chart.vertical), -13 - max((_width(text) for _, text in down), default=0)
        self._corners += [(x - _TYPE, (bottom + side * _width(label)) / 2) for side in (-1, 1)]
        turned = f'transform="translate({x:.1f} {bottom / 2})rotate(-90)"'
        self._parts.append(f'<text {turned} text-anchor="middle">{_escaped(label)}</text>')

    def _label(self, axis: Axis) -> str:
        unit = "" if axis.unit.is_plain else f" [{typeset_unit(axis.unit.text)}]"
        return plain(axis.label, self._language) + unit

    def _marks(self) -> dict[str, tuple[str, str]]:
        """By label, a sample's steps from its middle and their look."""
        curves, limits, number = itertools.count(), itertools.count(), 0
        legend, line = dict[str, tuple[str, str]](), f"m-{_SAMPLE / 2} 0h{_SAMPLE}"
        for mark in self._chart.marks:
            label = plain(mark.label, self._language)
            if mark.style == "strata":
                self._strata(mark)
            elif mark.style.endswith("_limit"):
                # One without a label, such as the same limit on the other side, looks like the one before.
                number = next(limits) if mark.label else number
                look = _stroke(("#b3190f", "#555555")[number % 2], 1, "6 2" + " 1 2" * (number % 4))
                steps = (
                    [f"M{x:.1f} 0V{self._bottom}" for x in self._x(mark.x[np.isfinite(mark.x)])]
                    if mark.style == "x_limit"
                    else [f"M0 {y:.1f}H{self._right}" for y in self._y(mark.y[np.isfinite(mark.y)])]
                )
                self._path("".join(steps), look)
                legend |= {label: (line, look)} if steps else {}
            else:
                marker, look = self._curve(mark, next(curves))
                legend[label] = marker or line, look
        legend.pop("", None)
        return legend

    def _curve(self, mark: Mark, number: int) -> tuple[str, str]:
        x, y, colour = self._x(mark.x), self._y(mark.y), _COLOURS[number % len(_COLOURS)]
        known, marker = np.isfinite(x) & np.isfinite(y), ""
        if mark.style == "points" or len(x) == 1:
            marker, look = _MARKERS[number % len(_MARKERS)], f'fill="{colour}"'
            self._path("".join(f"M{point}{marker}" for point in _points(x[known], y[known])), look)
        else:
            look = _stroke(colour, 0.7 if len(x) > _DENSE else 1.4, _DASHES[number % len(_DASHES)])
            runs = np.split(np.flatnonzero(known), np.flatnonzero(np.diff(np.flatnonzero(known)) > 1) + 1)
            self._path("".join("M" + " ".join(_points(x[run], y[run])) for run in runs if len(run)), look)
        for point in np.flatnonzero(known) if 1 < len(mark.names) <= _MOST_NAMED_POINTS else ():
            self._text(plain(mark.names[point], self._language), x[point] + 5, y[point] - 6)
        return marker, look

    def _strata(self, mark: Mark) -> None:
        """The layers' faces and names, to the right of the curves. Their hatches are a drawing's to show."""
        start, width = (self._right * share for share in ((0, 0.3) if self._is_strata else (1.02, 0.08)))
        for name, (top, bottom) in zip(mark.names, self._y(mark.y).reshape(-1, 2), strict=True):
            if np.isfinite(top + bottom):
                self._path(
                    f"M{start:.1f} {top:.1f}h{width:.1f}V{bottom:.1f}H{start:.1f}z", _stroke("#555555", 0.6)
                )
                self._corners.append((start + width, top))
                lines = textwrap.wrap(plain(name, self._language), 11 if self._language == "ja" else 22)
                for index, line in enumerate(lines):
                    offset = (index - (len(lines) - 1) / 2) * 1.2 * _TYPE
                    self._text(line, start + width + 2.5, (top + bottom) / 2 + offset)

    def _events(self) -> None:
        """Events that follow each other too closely to be told apart share a label: `3–5`."""
        runs: list[tuple[Mark, float, float, list[str]]] = []
        for name, mark, event in self._chart.events():
            x, y = self._x(event.x), self._y(event.y)
            if not math.isfinite(x + y):
                continue
            self._parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="2" fill="#fff" stroke="#000"/>')
            own, first_x, first_y, names = runs[-1] if runs else (None, x, y, [])
            if (
                own is mark
                and math.hypot((x - first_x) / self._right, (y - first_y) / self._bottom) < _CROWDED
            ):
                names.append(name)
            else:
                runs.append((mark, x, y, [name]))
        for _, x, y, names in runs:
            label = f"{names[0]}–{names[-1]}" if len(names) > 1 else names[0]
            self._path(f"M{x - 2:.1f} {y - 3:.1f}v-8h-{_width(label):.1f}v8z", 'fill="#fff" opacity=".8"')
            self._text(label, x - 2, y - 7, "end")

    def _legend(self, legend: dict[str, tuple[str, str]]) -> None:
        if not legend:
            return
        pitch = _SAMPLE + 18 + max(map(_width, legend))
        columns = min(len(legend), max(1, int((self._right + 40) // pitch)))
        left = (self._right - columns * pitch + 12) / 2
        for index, (label, (steps, look)) in enumerate(legend.items()):
            x, y = left + index % columns * pitch, self._bottom + 38 + index // columns * _LEADING
            self._corners.append((x, y))
            self._path(f"M{x + _SAMPLE / 2:.1f} {y:.1f}{steps}", look)
            self._text(label, x + _SAMPLE + 6, y)


def _stroke(colour: str, width: float, dashes: str = "none") -> str:
    return f'fill="none" stroke="{colour}" stroke-width="{width}" stroke-linejoin="round" stroke-dasharray="{dashes}"'


def _points(x: Floats, y: Floats) -> list[str]:
    """Without those that print where the one before does."""
    texts = map("{:.1f} {:.1f}".format, x.tolist(), y.tolist())
    return [text for text, _ in itertools.groupby(texts)]


def _escaped(text: str) -> str:
    return escape(NOT_XML.sub(" ", text), quote=False)
