"""Deflection, moment or shear along deflected piles: values, peaks and crossings, all without sampling."""

from functools import cached_property

import numpy as np

from kuicheck.engine.mechanics.elastic.batch import Mask, last_at_most, offsets_of, owners, rows_of
from kuicheck.engine.mechanics.elastic.beam import Shape, blocks, derivative, horner
from kuicheck.engine.mechanics.elastic.pile import GUARD
from kuicheck.engine.mechanics.interface import Floats, Indices, Ragged

DEFLECTION, SLOPE, MOMENT, SHEAR = range(4)
_CLOSE = 1e-11
"""Of a piece. It places a peak's value within rounding."""
_BOLD_STEPS, _MOST_STEPS = 12, 52
_QUARTERS = np.linspace(0, 1, 5)[:, None]


def _roots(terms: Floats, low: Floats, high: Floats, rising: Mask) -> Floats:
    """Newton's method within a bracket, then bisection. Each root stops on its own, whatever the others do."""
    found, left, x = np.empty(len(low)), np.arange(len(low)), (low + high) / 2
    both = np.zeros((len(terms), 2, len(low)))
    both[:, 0], both[:-1, 1] = terms, derivative(terms)
    for count in range(_MOST_STEPS):
        if not len(left):
            break
        value, slope = horner(both, x)
        before = (value < 0) == rising
        low, high = np.where(before, x, low), np.where(before, high, x)
        # A slope of the wrong sense leads to a zero at the bracket's end, which is not the one sought.
        sound = (slope != 0) & ((slope > 0) == rising) & (count < _BOLD_STEPS)
        step = value / np.where(sound, slope, 1.0)
        arrived, aim, margin = sound & (np.abs(step) < _CLOSE), x - step, (high - low) / 16
        aim = np.where(aim <= low, low + margin, np.where(aim >= high, high - margin, aim))
        x = np.where(arrived, np.clip(x - step, low, high), np.where(sound, aim, (low + high) / 2))
        found[left] = x
        if not (going := ~arrived & (high - low > _CLOSE)).all():
            left, x, low, high, rising, both = (
                each.compress(going, axis=-1) for each in (left, x, low, high, rising, both)
            )
    return found


def _changes(negative: Mask) -> Mask:
    return np.asarray(negative[1:] != negative[:-1])


def _roots_at(terms: Floats, grid: Floats, negative: Mask, chosen: Mask) -> tuple[Indices, Indices, Floats]:
    """The polynomial, the interval of `grid` and the place of the root in each chosen interval."""
    which, interval = np.nonzero(chosen.T)
    ends = grid[interval, which], grid[interval + 1, which]
    return which, interval, _roots(terms.take(which, axis=1), *ends, negative[interval, which])


def _turning_points(terms: Floats) -> tuple[Indices, Floats]:
    """Two roots of the slope that are close together have a root of the curvature between them."""
    slope = derivative(terms)
    curvature, quarters = derivative(slope), np.broadcast_to(_QUARTERS, (5, terms.shape[1]))
    falling, hogging = (
        np.concatenate([each[:1], horner(each, _QUARTERS[1:])]) < 0 for each in (slope, curvature)
    )
    # Such a pair can hide only where the slope first nears zero and then draws away again.
    dipping = _changes(hogging) & (falling != hogging)[:-1] & ~_changes(falling)
    which, interval, place = _roots_at(curvature, quarters, hogging, dipping)
    grid, falling = quarters.repeat(2, axis=0)[:-1], falling.repeat(2, axis=0)[:-1]
    grid[2 * interval + 1, which] = place
    falling[2 * interval + 1, which] = horner(slope.take(which, axis=1), place) < 0
    which, _, place = _roots_at(slope, grid, falling, _changes(falling))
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
            parts.append((which + block.start, place, horner(terms.take(which, axis=1), place)))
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
        ends = self(np.tile(piles, 2), np.concatenate([top, bottom]))
        largest: Floats = np.abs(ends).reshape(2, -1).max(axis=0)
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
        answer[inside] = top + length * _roots(terms, start, (below - top) / length, horner(terms, start) < 0)
        return np.where(level >= 0, answer, np.nan)
