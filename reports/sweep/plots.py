"""The picture of a sweep: ratios against one number, or else a map of verdicts."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch, Rectangle

from kuicheck.engine.sweep.search import VERDICTS, Sweep
from kuicheck.engine.verdicts import VERDICT_LABELS
from kuicheck.parser.errors import display_width, shortened
from kuicheck.parser.text import Language
from kuicheck.reports.sweep.figures import figure_bytes
from kuicheck.reports.sweep.maps import IDLE, VerdictMap, axis_title, check_map, legend, verdict_map
from kuicheck.reports.sweep.sweep_wording import PICKED, RATIO
from kuicheck.reports.writers.plain import clean

_MOST_ROWS, _MOST_COLUMNS, _TICKS = 40, 24, 16
_CURVES = (("#14508c", "-"), ("#6f3b96", "--"), ("#00808a", "-."), ("#444444", ":"), ("#8a5a2b", "-"))
_MARKERS = "oDs"
_FILLS = ("#bfe3c6", "#fff1b8", "#e8908a", "#f2f2f2")
_SIZE, _CHARACTER, _ROW_HEIGHT = (6.2, 4.2), 0.085, 0.28
"""In inches."""


def sweep_plot(sweep: Sweep, form: str, language: Language) -> bytes:
    """`form` is `svg` or `png`."""
    title = sweep.design.title or sweep.program.checklist.title(language)
    if len(sweep.axes) > 1:
        grid = verdict_map(sweep, language)
    elif sweep.axes[0].is_number and np.isfinite(sweep.governing_ratios).any():
        return figure_bytes(_SIZE, form, lambda axes: _draw_ratios(axes, sweep, title, language))
    else:
        grid = check_map(sweep, language)
    rows, columns = grid.verdicts.shape
    cells = grid.cells() if rows <= _MOST_ROWS and columns <= _MOST_COLUMNS else []
    width = _CHARACTER * (2 + max((display_width(cell) for row in cells for cell in row), default=3))
    size = (max(3.5, width * columns), max(1.5, _ROW_HEIGHT * rows)) if cells else _SIZE
    return figure_bytes(size, form, lambda axes: _draw_map(axes, grid, cells, title, language))


def _draw_ratios(axes: Axes, sweep: Sweep, title: str, language: Language) -> None:
    (axis,), found = sweep.axes, sweep.findings
    numbers = np.array([reading.number for reading in axis.readings])
    order = np.argsort(numbers)
    x, verdicts = numbers[order], sweep.verdicts[order]
    governs = np.isin(np.arange(len(sweep.checks)), sweep.governing_checks)
    peaks = np.where(np.isfinite(found.ratios), found.ratios, -np.inf).max(axis=0)
    drawn = np.flatnonzero((sweep.changes | governs) & np.isfinite(peaks)).tolist()
    drawn.sort(key=lambda check: (not governs[check], -peaks[check]))
    for check, (colour, dashes) in zip(drawn, _CURVES, strict=False):
        label = clean(shortened(sweep.checks[check].label(language), 40))
        axes.plot(x, found.ratios[order, check], color=colour, linestyle=dashes, linewidth=1.3, label=label)
    # A combination with no ratio, such as one outside a table, is shown at 0.
    y = np.nan_to_num(sweep.governing_ratios[order], nan=0, posinf=0, neginf=0)
    edge = "black" if sweep.size <= _MOST_ROWS else "none"
    for code in np.unique(verdicts):
        here, label = verdicts == code, VERDICT_LABELS[VERDICTS[code]](language)
        axes.plot(x[here], y[here], _MARKERS[code], color=_FILLS[code], mec=edge, mew=0.6, label=label)
    axes.axhline(1, color="#b3190f", linewidth=1)
    if sweep.best is not None:
        axes.axvline(numbers[sweep.best], color="black", linewidth=0.8, label=PICKED(language))
    axes.set(title=clean(title), xlabel=clean(axis_title(axis, language)), ylabel=RATIO(language))
    axes.grid(color="#dde2e7", linewidth=0.5)
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize=8)


def _draw_map(axes: Axes, grid: VerdictMap, cells: list[list[str]], title: str, language: Language) -> None:
    rows, columns = grid.verdicts.shape
    axes.set_position((0, 0, 1, 1))
    axes.imshow(
        grid.verdicts, ListedColormap(_FILLS), vmin=0, vmax=IDLE, aspect="auto", interpolation="nearest"
    )
    for row, texts in enumerate(cells):
        for column, text in enumerate(texts):
            axes.add_patch(Rectangle((column - 0.5, row - 0.5), 1, 1, fill=False, edgecolor="white"))
            axes.text(column, row, clean(text), ha="center", va="center", fontsize=8)
    down, across = (range(0, count, 1 if cells else -(-count // _TICKS)) for count in (rows, columns))
    axes.set_yticks(down, [clean(shortened(grid.rows[row], 70)) for row in down])
    slanted = max(map(display_width, grid.columns)) > 5
    axes.set_xticks(
        across,
        [clean(grid.columns[column]) for column in across],
        rotation=40 * slanted,
        ha="right" if slanted else "center",
        rotation_mode="anchor",
    )
    axes.set(title=clean(title), xlabel=clean(grid.column_title), ylabel=clean(grid.row_title))
    keys = [Patch(facecolor=_FILLS[code], label=legend(language)[code]) for code in np.unique(grid.verdicts)]
    if grid.best is not None:
        row, column = grid.best
        frame = Rectangle((column - 0.5, row - 0.5), 1, 1, fill=False, linewidth=1.8, label=PICKED(language))
        keys.append(axes.add_patch(frame))
    axes.legend(handles=keys, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize=8)
