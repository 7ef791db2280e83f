"""A column fixed at its base with plasticity spread over its height, pushed or shaken.

The column is statically determinate, so under a fixed pattern of forces each section's kinematic
hardening adds up to kinematic hardening of the whole. Shaking uses the first mode's pattern.
"""

from dataclasses import dataclass

import numpy as np

from kuicheck.engine.mechanics.interface import Floats, Port
from kuicheck.engine.mechanics.nonlinear.cases import Case, require_signs, require_weight
from kuicheck.engine.mechanics.nonlinear.skeleton import (
    AnalysisError,
    Skeleton,
    read_skeleton,
    skeleton_ports,
)
from kuicheck.parser.text import Text

GRAVITY = 9.80665
SECTIONS = 200
COLUMN_MASSES = 8
MODE_ITERATIONS = 30

COLUMN_PORTS = (
    Port("height", "h", "m", Text("Height of the top above the base", "基部から慣性力作用位置までの高さ")),
    Port("rigid_length", "h_r", "m", Text("Rigid length below the top", "頂部の剛域の長さ"), default=0.0),
    *skeleton_ports("", "", Text("Column", "柱")),
)
WEIGHT_PORTS = (
    Port("top_weight", "W_1", "kN", Text("Weight at the top", "頂部の重量")),
    Port("beam_weight", "W_2", "kN", Text("Second weight", "梁の重量"), default=0.0),
    Port(
        "beam_height",
        "h_2",
        "m",
        Text("Its height above the base", "基部からその重心までの高さ"),
        default=0.0,
    ),
    Port("column_weight", "W_3", "kN", Text("Weight of the flexible length", "柱の重量"), default=0.0),
)


@dataclass(frozen=True)
class Column:
    height: float
    flexible_length: float
    skeleton: Skeleton

    @property
    def sections(self) -> Floats:
        return (np.arange(SECTIONS) + 0.5) * self.flexible_length / SECTIONS

    def arms(self, heights: Floats) -> Floats:
        """The moment at each section (columns) from a unit force at each height (rows)."""
        return np.maximum(heights[:, None] - self.sections, 0)

    def top_displacement(self, force: float) -> float:
        """Under a force at the top. The last branch of the curve has no end."""
        arms = self.height - self.sections
        beyond = np.maximum(force * arms[:, None] - self.skeleton.moments[:-1], 0)
        curvatures = force * arms / self.skeleton.stiffness + beyond @ self.skeleton.softening()
        return float(curvatures @ arms * self.flexible_length / SECTIONS)


@dataclass(frozen=True)
class Oscillator:
    """One degree of freedom with a multilinear spring. The last branch has no end."""

    mass: float
    participation: float
    lengths: list[float]
    stiffnesses: list[float]
    top_shares: list[float]
    """On each branch, the top's movement per unit of the degree of freedom."""
    base_arm: float

    @property
    def frequency(self) -> float:
        return float(np.sqrt(self.stiffnesses[0] / self.mass))


def read_column(case: Case) -> Column:
    require_signs(case, ("height", "time_step", "scale"))
    require_weight(case)
    if case["rigid_length"] >= case["height"] or case["beam_height"] > case["height"] * (1 + 1e-9):
        raise AnalysisError(
            "the rigid length and the beam must lie within the column's height",
            "剛域と梁は柱の高さの範囲内にある必要があります",
        )
    return Column(case["height"], case["height"] - case["rigid_length"], read_skeleton(case, ""))


def first_mode(column: Column, case: Case) -> Oscillator:
    along = (np.arange(COLUMN_MASSES) + 0.5) * column.flexible_length / COLUMN_MASSES
    heights = np.array([column.height, case["beam_height"], *along])
    weights = [
        case["top_weight"],
        case["beam_weight"],
        *[case["column_weight"] / COLUMN_MASSES] * COLUMN_MASSES,
    ]
    masses = np.array(weights) / GRAVITY
    arms, slice_length = column.arms(heights), column.flexible_length / SECTIONS
    flexibility = arms @ arms.T
    shape = heights / column.height
    for _ in range(MODE_ITERATIONS):
        shape = flexibility @ (masses * shape)
        shape /= shape[0]
    mass = masses @ shape**2
    pattern = masses * shape / mass
    moments = pattern @ arms

    skeleton = column.skeleton
    softening = np.array(skeleton.softening())
    bends = np.flatnonzero(softening)
    forces = (np.array(skeleton.moments)[bends, None] / moments).ravel()
    order = np.argsort(forces)

    def flexibilities(virtual: Floats) -> Floats:
        work = moments * virtual * slice_length
        gains = (softening[bends, None] * work).ravel()[order]
        return np.cumsum([work.sum() / skeleton.stiffness, *gains])

    own, top = flexibilities(moments), flexibilities(arms[0])
    lengths = np.diff([0, *forces[order], np.inf]) * own
    return Oscillator(
        mass, masses @ shape, lengths.tolist(), (1 / own).tolist(), (top / own).tolist(), pattern @ heights
    )


def shake(
    oscillator: Oscillator, ground: Floats, step: float, damping: float, beta: float
) -> tuple[Floats, Floats]:
    """The top's displacement and the base moment at each step, by Newmark's method with γ = 1/2.

    Each branch of the spring can be drawn out to its length either way, and a movement uses up the
    stiffest branch that has room first: that is kinematic hardening. Walking along the branches
    solves each implicit step exactly.
    """
    mass, lengths, stiffnesses, shares = (
        oscillator.mass,
        oscillator.lengths,
        oscillator.stiffnesses,
        oscillator.top_shares,
    )
    dashpot = 2 * damping * oscillator.frequency * mass
    implicit, explicit, half = beta * step**2, (0.5 - beta) * step**2, step / 2
    inertia = (mass + dashpot * half) / implicit
    loads = (-oscillator.participation * ground).tolist()
    drawn = [0.0] * len(lengths)
    branch, direction = 0, 1.0
    velocity = force = top = 0.0
    acceleration = loads[0] / mass
    tops, forces = [0.0], [0.0]
    length, stiffness, share = lengths[0], stiffnesses[0], shares[0]
    for load in loads[1:]:
        coasting = step * velocity + explicit * acceleration
        velocity += half * acceleration
        unbalance = load - force - dashpot * velocity + inertia * coasting
        moved = unbalance / (inertia + stiffness)
        elastic = drawn[0] + moved
        if -length < elastic < length:  # Nearly every step, so it skips the walk.
            branch, drawn[0] = 0, elastic
            force += stiffness * moved
            top += share * moved
        else:
            if unbalance * direction < 0.0:
                branch, direction = 0, -direction
            moved = 0.0
            while True:
                tangent = stiffnesses[branch]
                move = unbalance / (inertia + tangent)
                room = direction * lengths[branch] - drawn[branch]
                fits = (room - move) * direction >= 0.0
                if not fits:
                    move = room
                drawn[branch] += move
                moved += move
                force += tangent * move
                top += shares[branch] * move
                if fits:
                    break
                unbalance -= (inertia + tangent) * move
                branch += 1
        acceleration = (moved - coasting) / implicit
        velocity += half * acceleration
        tops.append(top)
        forces.append(force)
    return np.fromiter(tops, np.float64), np.fromiter(forces, np.float64) * oscillator.base_arm
