"""Many bracketed roots at once."""

from collections.abc import Callable

import numpy as np

from kuicheck.engine.mechanics.interface import Floats

ITERATIONS = 120
TOLERANCE = 1e-13


def bracketed_roots(function: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """A root of each component between `low` and `high`; NaN where the ends have the same sign.

    Chandrupatla's method. SciPy has it only from 1.15, behind an import that costs more than the solve.
    A component stops moving once it has converged, so it does not depend on the others.
    """
    a, b = low.astype(np.float64), high.astype(np.float64)
    fa, fb = function(a), function(b)
    # A narrow bracket far from zero cannot shrink below the spacing of its floats.
    width = np.maximum(TOLERANCE * np.abs(b - a), 2 * np.spacing(np.maximum(np.abs(a), np.abs(b))))
    root = np.where(fa == 0, a, np.where(fb == 0, b, np.nan))
    searching = np.sign(fa) * np.sign(fb) < 0
    share = np.full_like(a, 0.5)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        for _ in range(ITERATIONS):
            if not searching.any():
                break
            x = np.where(searching, a + share * (b - a), low)
            fx = function(x)
            same_side = np.sign(fx) == np.sign(fa)
            c, fc = np.where(same_side, a, b), np.where(same_side, fa, fb)
            b, fb = np.where(same_side, b, a), np.where(same_side, fb, fa)
            a, fa = x, fx
            least = width / np.abs(b - a)
            done = searching & ((fa == 0) | (least > 0.5))
            root = np.where(done, np.where(np.abs(fa) < np.abs(fb), a, b), root)
            searching &= ~done
            along, rise = (a - b) / (c - b), (fa - fb) / (fc - fb)
            smooth = (rise**2 < along) & ((1 - rise) ** 2 < 1 - along)
            quadratic = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
            share = np.clip(np.where(smooth, quadratic, 0.5), least, 1 - least)
    return root
