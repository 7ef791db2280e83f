"""The exact solution of EI·y'''' + k(z)·D·y = w along a pile.

Each piece is solved by its power series. The states that satisfy the tip's condition form a plane,
which is carried up to the head one piece at a time and given a new orthonormal basis at every step
(Godunov's sweep). Multiplying the transfer matrices instead would lose the plane to the one
solution that grows fastest.

A state is (y, y', M, S) with M = EI·y'' and S = M'. The rotation θ is -y'.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from kuicheck.engine.mechanics.elastic.batch import Batch, rows_of
from kuicheck.engine.mechanics.elastic.pile import Pieces, divide
from kuicheck.engine.mechanics.interface import Floats, Indices

TERMS = 28
"""With βl ≤ 1 the next term is below the rounding of a double, in y''' too."""
BLOCK = 2048
"""Pieces handled at once, which keeps the work in the processor's cache."""
_DIVISORS = np.array([-n * (n - 1) * (n - 2) * (n - 3) for n in range(TERMS)], dtype=float)


def blocks(count: int) -> Iterator[slice]:
    return (slice(start, start + BLOCK) for start in range(0, max(count, 1), BLOCK))


def taylor(
    state: Floats, step: Floats, rigidity: Floats, spring: Floats, slope: Floats, load: Floats
) -> Floats:
    """The coefficients of y in ξ, where z is `step`·ξ from the point that has `state`."""
    terms = np.empty((TERMS, *np.broadcast_shapes(state.shape[1:], step.shape)))
    flexibility = step**4 / rigidity
    constant, linear = spring * flexibility, slope * step * flexibility
    terms[0] = state[0]
    terms[1] = state[1] * step
    terms[2] = state[2] * step**2 / (2 * rigidity)
    terms[3] = state[3] * step**3 / (6 * rigidity)
    terms[4] = (load * flexibility - constant * terms[0]) / 24
    divisors, is_graded = _DIVISORS.reshape(-1, *[1] * (terms.ndim - 1)), linear.any()
    for start in range(5, TERMS, 4):
        end = min(start + 4, TERMS)
        four = np.multiply(constant, terms[start - 4 : end - 4], out=terms[start:end])
        if is_graded:
            four += linear * terms[start - 5 : end - 5]
        four /= divisors[start:end]
    return terms


def derivative(terms: Floats) -> Floats:
    return terms[1:] * np.arange(1.0, len(terms)).reshape(-1, *[1] * (terms.ndim - 1))


def horner(terms: Floats, x: Floats) -> Floats:
    total: Floats = terms[-1] * x + terms[-2]
    for term in terms[-3::-1]:
        total *= x
        total += term
    return total


def _carry_up(pieces: Pieces, at: Indices, states: Floats) -> Floats:
    """Moves two free states and a loaded one, `states[:, 0:3]`, from the bottoms of pieces to their tops."""
    step, rigidity, slope = -pieces.length[at], pieces.rigidity[at], pieces.spring_slope[at]
    load = np.array([[0.0], [0.0], [1.0]]) * pieces.load[at]
    terms = taylor(states, step, rigidity, pieces.spring[at] - slope * step, slope, load)
    ends = []
    for order in range(4):
        ends.append(np.add.reduce(terms[::-1]) / step**order * (rigidity if order > 1 else 1.0))
        if order < 3:
            terms = terms[1:]
            terms *= np.arange(1.0, len(terms) + 1)[:, None, None]
    return np.array(ends)


def _orthonormalise(states: Floats, scale: Floats) -> Floats:
    """Gram-Schmidt in place. Returns r11, r12, r22 and the loaded state's parts along the new basis."""

    def dot(i: int, j: int) -> Floats:
        product = states[:, i] * states[:, j] * scale**2
        total: Floats = product[0] + product[1] + product[2] + product[3]
        return total

    r11 = np.sqrt(dot(0, 0))
    states[:, 0] /= r11
    r12 = dot(0, 1)
    states[:, 1] -= r12 * states[:, 0]
    r22 = np.sqrt(dot(1, 1))
    states[:, 1] /= r22
    r13, r23 = dot(0, 2), dot(1, 2)
    states[:, 2] -= r13 * states[:, 0] + r23 * states[:, 1]
    return np.array([r11, r12, r22, r13, r23])


def _tip_states(pile: Batch) -> Floats:
    tip = pile.choices["tip"]
    states = np.zeros((4, 3, pile.size))
    slides, turns = (tip == "free") | (tip == "spring"), tip != "fixed"
    states[0, 0] = slides
    states[3, 0] = np.where(slides, pile["tip_shear_spring"] * (tip == "spring"), 1.0)
    states[1, 1] = turns
    states[2, 1] = np.where(turns, -pile["tip_rotation_spring"] * (tip == "spring"), 1.0)
    return states


@dataclass(frozen=True)
class Shape:
    """Deflected piles: the state at the top of each of their pieces."""

    pieces: Pieces
    offsets: Indices
    piece: Indices
    states: Floats

    def polynomial(self, at: Indices | slice, order: int) -> Floats:
        """y, y', M or S for `order` 0 to 3, as coefficients in the fraction of the piece."""
        pieces, piece = self.pieces, self.piece[at]
        length, rigidity = pieces.length[piece], pieces.rigidity[piece]
        terms = taylor(
            self.states[:, at],
            length,
            rigidity,
            pieces.spring[piece],
            pieces.spring_slope[piece],
            pieces.load[piece],
        )
        for _ in range(order):
            terms = derivative(terms)
        return terms * ((rigidity if order > 1 else 1.0) / length**order)


class Beam:
    """Piles condensed to their heads, where (H, M) = `stiffness` · (y, θ) + `holding`."""

    def __init__(self, pile: Batch) -> None:
        self.pieces = pieces = divide(pile).refined()
        first, counts = pieces.offsets[:-1], np.diff(pieces.offsets)
        reach, rigidity = np.maximum.reduceat(pieces.length, first), pieces.rigidity[first]
        scale = np.array([np.ones(pile.size), reach, reach**2 / rigidity, reach**3 / rigidity])
        self._states = np.empty((4, 3, len(pieces.top)))
        self._factors = np.empty((5, len(pieces.top)))
        tips = _tip_states(pile)
        for block in blocks(pile.size):
            cases, states = np.arange(pile.size)[block], tips[:, :, block]
            for rank in range(int(counts[block].max(initial=0))):
                going = counts[cases] > rank
                cases = cases[going]
                at = pieces.offsets[cases + 1] - 1 - rank
                states = _carry_up(pieces, at, states[:, :, going])
                self._factors[:, at] = _orthonormalise(states, scale[:, cases])
                self._states[:, :, at] = states

        y, slope, moment, shear = self._states[:, :, first]
        self._loaded_motion = np.array([y[2], -slope[2]])
        self._weights = np.array([[-slope[1], -y[1]], [slope[0], y[0]]]) / (slope[0] * y[1] - slope[1] * y[0])
        forces = np.array([shear, moment])
        self.stiffness: Floats = forces[:, :1] * self._weights[0] + forces[:, 1:2] * self._weights[1]
        self.holding: Floats = forces[:, 2] - (self.stiffness * self._loaded_motion).sum(axis=1)

    def deflect(self, cases: Indices, motion: Floats) -> Shape:
        """One pile for each of `cases`, its head moved by `motion`, which is (y, θ)."""
        piece, offsets = rows_of(self.pieces.offsets, cases)
        weights = (self._weights[:, :, cases] * (motion - self._loaded_motion[:, cases])).sum(axis=1)
        states = np.empty((4, len(piece)))
        piles, counts = np.arange(len(cases)), np.diff(offsets)
        for rank in range(int(counts.max(initial=0))):
            going = counts[piles] > rank
            piles, (first, second) = piles[going], weights[:, going]
            at = offsets[piles] + rank
            basis = self._states[:, :, piece[at]]
            states[:, at] = basis[:, 0] * first + basis[:, 1] * second + basis[:, 2]
            r11, r12, r22, r13, r23 = self._factors[:, piece[at]]
            second = (second - r23) / r22
            weights = np.array([(first - r13 - r12 * second) / r11, second])
        return Shape(self.pieces, offsets, piece, states)
