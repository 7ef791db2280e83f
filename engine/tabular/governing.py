"""Which check governs each of many cases."""

import functools
from typing import Any, NamedTuple

import numpy as np

from kuicheck.engine.evaluation.checks import NO_RATIO
from kuicheck.engine.evaluation.masks import anywhere, blanked, both, either, taken
from kuicheck.engine.tabular.sorting.recipes import blocks
from kuicheck.engine.verdicts import Verdict


class Rival(NamedTuple):
    """A check that has a ratio, or fails, in some case."""

    position: int
    verdicts: Any
    ratios: Any
    is_detailing: bool


def governing(rivals: list[Rival], size: int) -> tuple[Any, Any]:
    """Each case's position, or -1, and its ratio."""
    narrow = np.int8 if all(rival.position < 126 for rival in rivals) else np.int16
    positions, largest = np.zeros(size, dtype=narrow), np.empty(size)
    for block in blocks(size):
        here = [r._replace(verdicts=taken(r.verdicts, block), ratios=taken(r.ratios, block)) for r in rivals]
        failing = [rival.verdicts == np.int8(Verdict.NG) for rival in here]
        _fill_with_largest(here, failing, positions[block], largest[block])
        _prefer_failures(here, failing, positions[block], largest[block])
    return positions, largest


def _fill_with_largest(rivals: list[Rival], failing: list[Any], positions: Any, largest: Any) -> None:
    rated = {
        rival.position: blanked(rival.ratios, fails) if rival.is_detailing else rival.ratios
        for rival, fails in zip(rivals, failing, strict=True)
        if rival.ratios is not None
    }
    columns = list(rated.values()) or [NO_RATIO]
    np.fmax(columns[0], columns[-1], out=largest)
    for ratios in columns[1:-1]:
        np.fmax(largest, ratios, out=largest)
    for position, ratios in rated.items():
        np.maximum(
            positions, (ratios == largest).view(np.int8) * positions.dtype.type(position + 1), out=positions
        )
    positions -= 1


def _prefer_failures(rivals: list[Rival], failing: list[Any], positions: Any, largest: Any) -> None:
    """A case whose largest ratio is not that of a failure gets its first failure."""
    unexplained = functools.reduce(either, failing, np.False_)
    for rival, fails in zip(rivals, failing, strict=True):
        unexplained = both(unexplained, ~both(fails, positions == rival.position))
    for rival, fails in zip(rivals, failing, strict=True) if anywhere(unexplained) else ():
        here = np.broadcast_to(both(unexplained, fails), len(positions))
        positions[here] = rival.position
        largest[here] = taken(NO_RATIO if rival.ratios is None else rival.ratios, here)
        unexplained = unexplained & ~here
