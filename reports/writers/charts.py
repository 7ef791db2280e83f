"""Draws a chart as SVG or PNG. Lines differ by dashes and markers as well as by colour."""

import functools
import io
import itertools
import math
import textwrap
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib import font_manager, style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text as Label
from PIL import Image

from kuicheck.engine.mechanics.interface import Event
from kuicheck.engine.tracing.plots import Mark
from kuicheck.parser.errors import display_width
from kuicheck.parser.language.statements import Axis
from kuicheck.parser.text import Language
from kuicheck.reports.document.model import Chart
from kuicheck.reports.typesetting.numbers import typeset_unit
from kuicheck.reports.writers.fonts import STAND_IN, fallback_for, japanese_font
from kuicheck.reports.writers.plain import plain

PNG_DPI = 130
_COLOURS = ("#14508c", "#c05a00", "#17622f", "#6f3b96", "#444444", "#00808a")
_DASHES = ("-", "--", "-.", ":")
_MARKERS = "osD^v"
_MOST_NAMED_POINTS = 12
_DENSE = 400
_CROWDED = 0.05
_SETTINGS: dict[Any, Any] = {
    "font.family": ["IPAexGothic", "DejaVu Sans", "sans-serif"],
    "font.size": 9,
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "kuicheck",
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 7),
    "axes.axisbelow": True,
}


@functools.cache
def _add_font(path: Path) -> None:
    font_manager.fontManager.addfont(path)


def _find_lacking_characters(figure: Figure, form: str) -> None:
    """An SVG keeps its text, and whatever shows it has its own fonts."""
    labels = figure.findobj(Label) if form == "png" else []
    fallback = fallback_for("".join(label.get_text() for label in labels))
    for path in fallback.fonts.values():
        _add_font(path)
    for label in labels if fallback.fonts or fallback.missing else ():
        label.set_fontfamily([*label.get_fontfamily(), *fallback.fonts])
        label.set_text(fallback.replaced(label.get_text()))
    if fallback.missing:
        fallback.warn()
        figure.text(0.1, 1, f"{STAND_IN} = {fallback.codes}", fontsize=7)


def chart_bytes(
    chart: Chart, form: str, language: Language, titled: bool = False, dpi: int = PNG_DPI
) -> bytes:
    """`form` is `svg` or `png`. A chart that stands alone is `titled`; a document gives it a caption."""

    def draw(axes: Axes) -> None:
        axes.tick_params(labelsize=8)
        _draw(axes, chart, language)
        if titled:
            axes.set_title(plain(chart.title, language))

    return figure_bytes((2.3, 2.5) if chart.vertical.downward else (3.75, 2.3), form, draw, dpi)


def figure_bytes(
    inches: tuple[float, float], form: str, draw: Callable[[Axes], None], dpi: int = PNG_DPI
) -> bytes:
    """Whatever `draw` draws, in the font and settings of all charts."""
    _add_font(japanese_font())
    with style.context("default"), matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=inches)
        draw(figure.add_subplot())
        _find_lacking_characters(figure, form)
        output = io.BytesIO()
        unsigned = dict.fromkeys(("Date", "Creator", "Format", "Type") if form == "svg" else ("Software",))
        figure.savefig(output, format=form, dpi=dpi, metadata=unsigned, bbox_inches="tight", pad_inches=0.05)
    return output.getvalue()


def small_png(chart: Chart, language: Language, dpi: int = PNG_DPI) -> bytes:
    """With a palette, at a third of the size, to embed in a document."""
    output = io.BytesIO()
    picture = Image.open(io.BytesIO(chart_bytes(chart, "png", language, dpi=dpi))).convert("RGB")
    picture.quantize(64).save(output, "png", dpi=(dpi, dpi))
    return output.getvalue()


def _draw(axes: Axes, chart: Chart, language: Language) -> None:
    curves, limits = itertools.count(), itertools.count()
    legend: dict[str, Any] = {}
    number = 0
    alone = all(mark.style == "strata" for mark in chart.marks)
    for mark in chart.marks:
        if mark.style == "strata":
            _strata(axes, mark, language, alone)
        elif mark.style.endswith("_limit"):
            # One without a label, such as the same limit on the other side, looks like the one before.
            number = next(limits) if mark.label else number
            draw, places = (axes.axvline, mark.x) if mark.style == "x_limit" else (axes.axhline, mark.y)
            for place in places[np.isfinite(places)]:
                dashes = (0, (6, 2, *(1, 2) * (number % 4)))
                line = draw(place, color=("#b3190f", "#555555")[number % 2], linewidth=1, linestyle=dashes)
                legend[plain(mark.label, language)] = line
        else:
            legend[plain(mark.label, language)] = _curve(axes, mark, next(curves), language)
    axes.set_ylabel(_axis_label(chart.vertical, language), fontsize=8)
    if alone:
        axes.set_xticks([])
    else:
        axes.set_xlabel(_axis_label(chart.horizontal, language), fontsize=8)
        axes.grid(color="#dde2e7", linewidth=0.5)
        axes.locator_params(axis="x", nbins=4 if chart.vertical.downward else 6)
    _set_ranges(axes, chart)
    _name_events(axes, chart)
    legend.pop("", None)
    if legend:
        room = 36 if chart.vertical.downward else 60
        columns = max(1, room // (8 + max(map(display_width, legend))))
        below: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.2), "frameon": False}
        axes.legend(legend.values(), legend, ncols=columns, fontsize=8, **below)


def _set_ranges(axes: Axes, chart: Chart) -> None:
    curves = [mark for mark in chart.marks if mark.style in ("line", "points")]
    left, right = axes.get_xlim()
    if curves and left > 0 and (chart.vertical.downward or left < right / 2):
        axes.set_xlim(left=0)
    elif curves and chart.vertical.downward and left < 0 < right:
        axes.axvline(0, color="#777777", linewidth=0.6, zorder=1)
    is_counted = chart.vertical.unit.is_plain and all(np.array_equal(m.y, np.round(m.y)) for m in curves)
    if curves and is_counted:
        axes.locator_params(axis="y", integer=True)
    axes.margins(y=0 if chart.vertical.downward and not is_counted else 0.08)
    if chart.vertical.downward:
        axes.invert_yaxis()
    if chart.horizontal.downward:
        axes.invert_xaxis()


def _name_events(axes: Axes, chart: Chart) -> None:
    """Events that follow each other too closely to be told apart share a label: `3–5`."""
    width, height = (abs(high - low) for low, high in (axes.get_xlim(), axes.get_ylim()))
    runs: list[tuple[Mark, Event, list[str]]] = []
    for name, mark, event in chart.events():
        axes.plot(event.x, event.y, "o", color="black", markerfacecolor="white", markersize=4)
        own, first, names = runs[-1] if runs else (None, event, [])
        if own is mark and math.hypot((event.x - first.x) / width, (event.y - first.y) / height) < _CROWDED:
            names.append(name)
        else:
            runs.append((mark, event, [name]))
    for _, event, names in runs:
        label = f"{names[0]}–{names[-1]}" if len(names) > 1 else names[0]
        look: dict[str, Any] = {
            "ha": "right",
            "fontsize": 8,
            "bbox": {"fc": "white", "lw": 0, "pad": 0.5, "alpha": 0.8},
        }
        axes.annotate(label, (event.x, event.y), (-2, 4), textcoords="offset points", **look)


def _axis_label(axis: Axis, language: Language) -> str:
    return plain(axis.label, language) + ("" if axis.unit.is_plain else f" [{typeset_unit(axis.unit.text)}]")


def _curve(axes: Axes, mark: Mark, number: int, language: Language) -> Any:
    dotted = mark.style == "points" or len(mark.x) == 1
    (line,) = axes.plot(
        mark.x,
        mark.y,
        color=_COLOURS[number % len(_COLOURS)],
        linestyle="none" if dotted else _DASHES[number % len(_DASHES)],
        marker=_MARKERS[number % len(_MARKERS)] if dotted else "",
        markersize=5,
        linewidth=0.7 if len(mark.x) > _DENSE else 1.4,
        clip_on=not dotted,
    )
    if 1 < len(mark.names) <= _MOST_NAMED_POINTS:
        for name, x, y in zip(mark.names, mark.x, mark.y, strict=True):
            if np.isfinite(x + y):
                axes.annotate(plain(name, language), (x, y), (5, 3), textcoords="offset points", fontsize=8)
    return line


def _strata(axes: Axes, mark: Mark, language: Language, alone: bool) -> None:
    """The layers' faces and names, to the right of the curves. Their hatches are a drawing's to show."""
    start, width = (0.0, 0.3) if alone else (1.02, 0.08)
    for name, (top, bottom) in zip(mark.names, mark.y.reshape(-1, 2), strict=True):
        if np.isfinite(top + bottom):
            axes.axhspan(top, bottom, start, start + width, fc="white", ec="#555555", lw=0.6, clip_on=False)
            axes.text(
                start + width + 0.02,
                (top + bottom) / 2,
                textwrap.fill(plain(name, language), 11 if language == "ja" else 22),
                transform=axes.get_yaxis_transform(),
                verticalalignment="center",
                fontsize=8,
            )
