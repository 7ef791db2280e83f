"""Matplotlib's figures as SVG or PNG, in the font of the reports."""

import functools
import io
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib import font_manager, style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text as Label

from kuicheck.reports.writers.fonts import STAND_IN, fallback_for, japanese_font

_DPI = 130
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


def figure_bytes(inches: tuple[float, float], form: str, draw: Callable[[Axes], None]) -> bytes:
    """Whatever `draw` draws, on one pair of axes."""
    _add_font(japanese_font())
    with style.context("default"), matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=inches)
        draw(figure.add_subplot())
        _find_lacking_characters(figure, form)
        output = io.BytesIO()
        unsigned = dict.fromkeys(("Date", "Creator", "Format", "Type") if form == "svg" else ("Software",))
        figure.savefig(output, format=form, dpi=_DPI, metadata=unsigned, bbox_inches="tight", pad_inches=0.05)
    return output.getvalue()
