"""Deflection, moment or shear along deflected piles: values, peaks and crossings, all without sampling."""

from functools import cached_property

import numpy as np

from kuicheck.engine.mechanics.elastic.batch import last_at_most, offsets_of, owners, rows_of
from kuicheck.engine.mechanics.elastic.beam import Shape, blocks, derivative, horner
from kuicheck.engine.mechanics.elastic.pile import GUARD
from kuicheck.engine.mechanics.interface import Floats, Indices, Ragged

DEFLECTION, SLOPE, MOMENT, SHEAR = range(4)
HALVINGS = 40
"""Places a root within 1e-12 of a piece, and so a peak's value within rounding."""


def _bisect(terms: Floats, low: Floats, high: Floats) -> Floats:
    rising = horner(terms, low) < 0
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        before = (horner(terms, middle) < 0) == rising
        low, high = np.where(before, middle, low), np.where(before, high, middle)
    return (low + high) / 2


def _sign_changes(terms: Floats, grid: Floats) -> tuple[Indices, Indices, Floats]:
    """The polynomial, the interval of `grid` and the place of each root that the grid brackets."""
    negative = horner(terms, grid) < 0
    which, interval = np.nonzero((negative[1:] != negative[:-1]).T)
    return which, interval, _bisect(terms[:, which], grid[interval, which], grid[interval + 1, which])


def _turning_points(terms: Floats) -> tuple[Indices, Floats]:
    """Two roots of the slope that are close together have a root of the curvature between them."""
    slope = derivative(terms)
    quarters = np.linspace(0, 1, 5)[:, None] * np.ones(terms.shape[1])
    which, interval, place = _sign_changes(derivative(slope), quarters)
    grid = np.repeat(quarters, 2, axis=0)[:-1]
    grid[2 * interval + 1, which] = place
    which, _, place = _sign_changes(slope, grid)
    return which, place


class Diagram:
    """One of the four parts of the state, along every pile of `shape`."""

    def __init__(self, shape: Shape, order: int) -> None:
        self._shape, self._order = shape, order
        self._tops = Ragged(shape.pieces.top[shape.piece], shape.offsets)
        self._lengths = shape.pieces.length[shape.piece]
        self._piles = np.arange(len(shape.offsets) - 1)
        self.head = self._tops.values[shape.offsets[:-1]]
        self.tip = (self._tops.values + self._lengths)[shape.offsets[1:] - 1]

    def __call__(self, piles: Indices, depth: Floats) -> Floats:
        values = np.empty(len(piles))
        for block in blocks(len(piles)):
            at = last_at_most(self._tops, piles[block], depth[block])
            fraction = np.clip((depth[block] - self._tops.values[at]) / self._lengths[at], 0, 1)
            values[block] = horner(self._shape.polynomial(at, self._order), fraction)
        head, tip = self.head[piles], self.tip[piles]
        slack = 10 * GUARD * (tip - head)
        return np.where((head - slack <= depth) & (depth <= tip + slack), values, np.nan)

    @cached_property
    def _stations(self) -> tuple[Ragged, Floats, Floats]:
        """Depths between which the diagram is monotonic, its size there, and its size where it turns."""
        shape, count = self._shape, len(self._lengths)
        last = shape.offsets[1:] - 1
        parts = [(np.arange(count), np.zeros(count), shape.states[self._order])]
        for block in blocks(count):
            terms = shape.polynomial(block, self._order)
            which, place = _turning_points(terms)
            parts.append((which + block.start, place, horner(terms[:, which], place)))
        parts.append((last, np.ones(len(last)), self(self._piles, self.tip)))
        at, place, value = (np.concatenate(column) for column in zip(*parts, strict=True))
        order = np.argsort(at, kind="stable")
        at, place, size = at[order], place[order], np.abs(value[order])
        offsets = offsets_of(np.bincount(owners(shape.offsets)[at], minlength=len(last)))
        depths = Ragged(self._tops.values[at] + place * self._lengths[at], offsets)
        return depths, size, np.where(order >= count, size, 0.0)

    def largest(self, piles: Indices, top: Floats, bottom: Floats) -> Floats:
        """The largest absolute value between two depths."""
        depths, size, _ = self._stations
        largest: Floats = np.maximum(np.abs(self(piles, top)), np.abs(self(piles, bottom)))
        first, last = last_at_most(depths, piles, top) + 1, last_at_most(depths, piles, bottom)
        for rank in range(int((last - first).max(initial=-1)) + 1):
            inside = np.flatnonzero(first + rank <= last)
            largest[inside] = np.maximum(largest[inside], size[first[inside] + rank])
        return largest

    def largest_above(self, piles: Indices, depth: Floats) -> Floats:
        return self.largest(piles, self.head[piles], depth)

    def largest_below(self, piles: Indices, depth: Floats) -> Floats:
        return self.largest(piles, depth, self.tip[piles])

    def peak(self) -> tuple[Floats, Floats]:
        """The largest absolute value of each pile, and the shallowest depth that has it."""
        return self._peak_of(self._stations[1])

    def buried_peak(self) -> tuple[Floats, Floats]:
        """The same among the turning points below ground and the tip."""
        depths, _, turning = self._stations
        return self._peak_of(np.where((depths.values > 0) & (turning > 0), turning, -1.0))

    def _peak_of(self, size: Floats) -> tuple[Floats, Floats]:
        depths = self._stations[0]
        starts, pile = depths.offsets[:-1], owners(depths.offsets)
        largest = np.maximum(np.maximum.reduceat(size, starts), 0.0)
        reached = size >= largest[pile] * (1 - 1e-13)
        return largest, np.minimum.reduceat(np.where(reached, depths.values, self.tip[pile]), starts)

    def last_depth_of(self, piles: Indices, level: Floats) -> Floats:
        """The deepest point where the absolute value exceeds `level`, or the head if there is none."""
        depths, size, _ = self._stations
        rows, offsets = rows_of(depths.offsets, piles)
        exceeding = np.where(size[rows] > level[owners(offsets)], rows, -1)
        last = np.maximum.reduceat(exceeding, offsets[:-1])
        answer = np.where(last < 0, self.head[piles], self.tip[piles])

        inside = np.flatnonzero((last >= 0) & (last < depths.offsets[piles + 1] - 1))
        above, below = depths.values[last[inside]], depths.values[last[inside] + 1]
        at = last_at_most(self._tops, piles[inside], (above + below) / 2)
        top, length = self._tops.values[at], self._lengths[at]
        terms, start = self._shape.polynomial(at, self._order), (above - top) / length
        terms *= -np.sign(horner(terms, start))
        terms[0] += level[inside]
        answer[inside] = top + length * _bisect(terms, start, (below - top) / length)
        return np.where(level >= 0, answer, np.nan)
