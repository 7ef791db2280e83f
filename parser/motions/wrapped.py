"""Tells one wave that is written several samples to a line from several waves side by side."""

import numpy as np

from kuicheck.parser.motions.record import Floats

ACROSS = "all"
"""The `component` that says to read across the lines."""
_FEWEST_LINES = 16
_SMOOTHER = 0.7
"""Side by side, the step from a line's end to the next line's start is no smaller than a step down a column."""


def runs_on(table: Floats) -> bool:
    """Each line goes on from the end of the one above."""
    if len(table) < _FEWEST_LINES or table.shape[1] < 2:
        return False
    around = np.abs(table[1:, 0] - table[:-1, -1]).mean()
    return bool(around < _SMOOTHER * np.abs(np.diff(table, axis=0)).mean(axis=0).min())


def counts_lines(column: Floats) -> bool:
    """It numbers or times the lines."""
    steps = np.diff(column)
    return len(steps) > 1 and bool(steps[0] > 0 and np.allclose(steps, steps[0], rtol=0.01))
