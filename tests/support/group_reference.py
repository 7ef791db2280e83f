"""A pile group in OpenSees, as inclined beams on lumped springs under a stiff footing. Units are kN and m."""

from itertools import pairwise

import numpy as np

from support.elastic_reference import Frame

STEP = 0.05
STIFF = 1e12


def subgrade_moduli(thickness, spt_n, diameter, rigidity, length):
    """k_H of each layer under normal loads, by iterating on β and the loading width."""
    bottoms, plate, beta = np.cumsum(thickness), 2800 * np.array(spt_n) / 0.3, 0.3
    for _ in range(200):
        depth, width = min(1 / beta, length), (np.sqrt(diameter / beta) / 0.3) ** -0.75
        shares = np.diff(np.minimum([0, *bottoms], depth)) / depth
        beta = (shares @ plate * width * diameter / (4 * rigidity)) ** 0.25
    return plate * width


def solved_group(pile, rows, loads, hinged, step):
    frame = Frame()
    origin = frame.node(0, 0)
    members = [_row(frame, pile, origin, hinged, step, *row) for row in rows]
    vertical, horizontal, moment = loads
    frame.model.load(origin, float(horizontal), -float(vertical), -float(moment))
    frame.solve()
    return frame, origin, members


def group_by_opensees(pile, rows, loads, hinged, step=STEP):
    """`rows` are (position, count, batter in degrees), and `loads` (V, H, M). Results are for one pile of each row."""
    frame, origin, members = solved_group(pile, rows, loads, hinged, step)
    forces = np.array([frame.forces(each) / count for each, (_, count, _) in zip(members, rows, strict=True)])
    sway, rise, turn = (frame.model.nodeDisp(origin, freedom) for freedom in (1, 2, 3))
    return {
        "motion": [sway, -rise, -turn],
        "axial": forces[:, 0, 0],
        "head_moment": np.abs(forces[:, 0, 2]),
        "moment": np.abs(forces[:, :, 2]),
        "shear": np.abs(forces[:, :, 1]),
    }


def _row(frame, pile, origin, hinged, step, position, count, batter):
    sin, cos = np.sin(np.radians(batter)), np.cos(np.radians(batter))
    free = round(pile["free"] / step)
    depths = np.arange(-free, round(pile["length"] / step) + 1) * step
    nodes = [frame.node(position + (z + pile["free"]) * sin, -(z + pile["free"]) * cos) for z in depths]
    joint = frame.node(position, 0) if position else origin
    if position:
        frame.member((origin, joint), STIFF, STIFF)
    frame.model.equalDOF(joint, nodes[0], *((1, 2) if hinged else (1, 2, 3)))
    # K_V stands for all that is in the ground, so that part does not shorten.
    members = [
        frame.member(ends, count * pile["EA"] if index < free else STIFF, count * pile["EI"])
        for index, ends in enumerate(pairwise(nodes))
    ]

    def spring(at, stiffness, x, y):
        frame.model.fix(anchor := frame.node(*frame.model.nodeCoord(at)), 1, 1, 1)
        frame.model.uniaxialMaterial("Elastic", tag := next(frame.tags), float(count * stiffness))
        axes = (float(each) for each in (x, y, 0, -y, x, 0))
        frame.model.element("zeroLength", tag, anchor, at, "-mat", tag, "-dir", 1, "-orient", *axes)

    middles = depths[free:-1] + step / 2
    half = (
        pile["moduli"][np.searchsorted(np.cumsum(pile["thickness"]), middles)] * pile["diameter"] * step / 2
    )
    for at, stiffness in zip(nodes[free:], np.append(half, 0) + np.append(0, half), strict=True):
        spring(at, stiffness, cos, sin)
    spring(nodes[-1], pile["axial_spring"], sin, -cos)
    if pile["tip"] == "hinged":
        spring(nodes[-1], STIFF, cos, sin)
    return members
