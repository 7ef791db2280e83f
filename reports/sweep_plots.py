"""The picture of a sweep: ratios against one number, or else a map of verdicts."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch, Rectangle

from kuicheck.engine.plots import Mark
from kuicheck.engine.sweep import FAILS, OPEN, PASSES, VERDICTS, Sweep
from kuicheck.engine.verdicts import VERDICT_LABELS
from kuicheck.parser.errors import display_width, shortened
from kuicheck.parser.statements import Axis
from kuicheck.parser.text import Language, Text
from kuicheck.parser.units import PLAIN
from kuicheck.reports.document.model import Chart
from kuicheck.reports.sweep_maps import IDLE, VerdictMap, check_map, legend, verdict_map
from kuicheck.reports.sweep_wording import PICKED, RATIO
from kuicheck.reports.writers.charts import chart_bytes, figure_bytes
from kuicheck.reports.writers.plain import clean

_MOST_CURVES, _MOST_ROWS, _MOST_COLUMNS = 5, 40, 24
_FILLS = ("#bfe3c6", "#fff1b8", "#e8908a", "#f2f2f2")
_CHARACTER, _ROW_HEIGHT = 0.085, 0.28
"""In inches."""


def sweep_plot(sweep: Sweep, form: str, language: Language) -> bytes:
    """`form` is `svg` or `png`."""
    title = Text(sweep.design.title) or sweep.program.checklist.title
    if len(sweep.axes) > 1:
        grid = verdict_map(sweep, language)
    elif sweep.axes[0].is_number and np.isfinite(sweep.governing_ratios).any():
        return chart_bytes(_ratio_chart(sweep, title), form, language, titled=True)
    else:
        grid = check_map(sweep, language)
    rows, columns = grid.verdicts.shape
    cells = grid.cells() if rows <= _MOST_ROWS and columns <= _MOST_COLUMNS else []
    width = _CHARACTER * (2 + max((display_width(cell) for row in cells for cell in row), default=3))
    size = (max(3.5, width * min(columns, _MOST_COLUMNS)), max(1.5, _ROW_HEIGHT * min(rows, _MOST_ROWS)))
    return figure_bytes(size, form, lambda axes: _draw(axes, grid, cells, title(language), language))


def _ratio_chart(sweep: Sweep, title: Text) -> Chart:
    (axis,), found = sweep.axes, sweep.findings
    numbers = np.array([reading.number for reading in axis.readings])
    order = np.argsort(numbers)
    x, verdicts = numbers[order], sweep.verdicts[order]
    # A combination with no ratio, such as one outside a table, is shown on the axis.
    y = np.nan_to_num(sweep.governing_ratios[order], nan=0, posinf=0)
    marks = [
        Mark("points", VERDICT_LABELS[VERDICTS[code]], x[verdicts == code], y[verdicts == code])
        for code in (PASSES, FAILS, OPEN)
        if (verdicts == code).any()
    ]
    governs = np.isin(np.arange(len(sweep.checks)), sweep.governing_checks)
    peaks = np.where(np.isfinite(found.ratios), found.ratios, -np.inf).max(axis=0)
    drawn = np.flatnonzero((sweep.changes | governs) & np.isfinite(peaks)).tolist()
    for check in sorted(drawn, key=lambda check: (not governs[check], -peaks[check]))[:_MOST_CURVES]:
        marks.append(Mark("line", sweep.checks[check].label, x, found.ratios[order, check]))
    marks.append(Mark("y_limit", Text("limit", "限界"), np.empty(0), np.ones(1)))
    if sweep.best is not None:
        marks.append(Mark("x_limit", PICKED, numbers[[sweep.best]], np.empty(0)))
    return Chart(title, Axis(axis.variable.unit, axis.label), Axis(PLAIN, RATIO), tuple(marks))


def _draw(axes: Axes, grid: VerdictMap, cells: list[list[str]], title: str, language: Language) -> None:
    rows, columns = grid.verdicts.shape
    axes.set_position((0, 0, 1, 1))
    axes.imshow(
        grid.verdicts, ListedColormap(_FILLS), vmin=0, vmax=IDLE, aspect="auto", interpolation="nearest"
    )
    for row, texts in enumerate(cells):
        for column, text in enumerate(texts):
            axes.add_patch(Rectangle((column - 0.5, row - 0.5), 1, 1, fill=False, edgecolor="white"))
            axes.text(column, row, clean(text), ha="center", va="center", fontsize=8)
    down, across = range(0, rows, -(-rows // _MOST_ROWS)), range(0, columns, -(-columns // _MOST_COLUMNS))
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
