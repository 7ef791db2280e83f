"""An elastic pile bent in OpenSees, as short beam elements on lumped springs, with x to the right and y up."""

from collections import defaultdict
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np
import pytest


class Solved(NamedTuple):
    sway: np.ndarray
    """By pile and node, from the head down."""
    piles: np.ndarray
    """End forces by pile and element."""
    beam: np.ndarray
    """End forces by element."""
    beam_sway: float


class Frame:
    def __init__(self):
        self.model = pytest.importorskip("opensees.openseespy").Model(ndm=2, ndf=3)
        self.tags = count(1)
        self.model.geomTransf("Linear", 1)
        self.model.timeSeries("Constant", 1)
        self.model.pattern("Plain", 1, 1)

    def node(self, x, y):
        self.model.node(tag := next(self.tags), float(x), float(y))
        return tag

    def member(self, ends, axial, flexural, across=0.0, lengthwise=0.0):
        self.model.element("elasticBeamColumn", tag := next(self.tags), *ends, axial, 1.0, flexural, 1)
        self.model.eleLoad("-ele", tag, "-type", "-beamUniform", across, lengthwise)
        return tag

    def spring(self, at, stiffness, direction):
        self.model.fix(anchor := self.node(*self.model.nodeCoord(at)), 1, 1, 1)
        self.model.uniaxialMaterial("Elastic", tag := next(self.tags), float(stiffness))
        self.model.element("zeroLength", tag, anchor, at, "-mat", tag, "-dir", direction)

    def solve(self):
        self.model.constraints("Transformation")
        self.model.numberer("Plain")
        self.model.system("UmfPack")
        self.model.algorithm("Linear")
        self.model.integrator("LoadControl", 1.0)
        self.model.analysis("Static")
        assert self.model.analyze(1) == 0

    def forces(self, members):
        return np.array([self.model.eleResponse(tag, "localForce") for tag in members])


def by_opensees(arguments, step, jacked=None):
    """A bent with hinged tips, from a method's arguments. The jack is on pile `jacked`, counted from 0."""
    bent, frame = defaultdict(float, arguments), Frame()
    joints, beam = _tie_beam(frame, bent, step)
    places = bent["overhang"] + bent["pile_spacing"] * np.arange(bent["pile_count"])
    tops = [joints[round(x / step)] for x in places]
    piles = [_pile(frame, bent, step, joint) for joint in tops]
    if jacked is not None:
        plate = piles[jacked][0][round((bent["free_length"] - bent["jack_height"]) / step)]
        frame.model.load(plate, 0.0, bent["jack_force"], 0.0)
    frame.solve()
    return Solved(
        np.array([[frame.model.nodeDisp(at, 1) for at in nodes] for nodes, _ in piles]),
        np.array([frame.forces(members) for _, members in piles]),
        frame.forces(beam),
        max(abs(frame.model.nodeDisp(joint, 1)) for joint in tops),
    )


def _tie_beam(frame, bent, step):
    length = (bent["pile_count"] - 1) * bent["pile_spacing"] + 2 * bent["overhang"]
    axis = bent["free_length"] + bent["beam_offset"]
    joints = [frame.node(i * step, axis) for i in range(round(length / step) + 1)]
    section = bent["beam_axial_rigidity"], bent["beam_rigidity"]
    loads = -bent["beam_weight"] / length, bent["beam_horizontal_force"] / length
    beam = [frame.member(ends, *section, *loads) for ends in pairwise(joints)]

    number = bent["bearing_count"] or bent["pile_count"]
    bearings = (np.arange(number) - (number - 1) / 2) * (bent["bearing_spacing"] or bent["pile_spacing"])
    overturning = bent["horizontal_force"] * bent["load_height"]
    for x in bearings:
        down = bent["vertical_force"] / number + overturning * x / (bearings**2).sum()
        joint = joints[round((length / 2 + x) / step)]
        frame.model.load(joint, bent["horizontal_force"] / number, -down, 0.0)
    return joints, beam


def _pile(frame, bent, step, joint):
    x, ground = frame.model.nodeCoord(joint)[0], round(bent["free_length"] / step)
    depths = np.arange(-ground, round(bent["embedded_length"] / step) + 1) * step
    nodes = [frame.node(x, -z) for z in depths]
    frame.member((joint, soffit := frame.node(x, bent["free_length"])), 1e14, 1e13)
    frame.model.equalDOF(soffit, nodes[0], *((1, 2, 3) if bent["head"] == "fixed" else (1, 2)))

    middles = depths[:-1] + step / 2
    jacketed = (middles > bent["jacket_top"]) & (middles < bent["jacket_bottom"])
    bare = bent["axial_rigidity"], bent["flexural_rigidity"]
    composite = bent["jacket_axial_rigidity"], bent["jacket_rigidity"]
    members = [
        frame.member(ends, *(composite if thick else bare), bent["line_load"] if z < 0 else 0.0)
        for ends, thick, z in zip(pairwise(nodes), jacketed, middles, strict=True)
    ]

    thickness, modulus = (
        np.atleast_1d(getattr(bent[name], "values", bent[name]))
        for name in ("layer_thickness", "subgrade_modulus")
    )
    width = np.where(jacketed, bent["jacket_width"], bent["width"])
    half = modulus[np.searchsorted(thickness.cumsum(), middles)] * width * (middles > 0) * step / 2
    for at, stiffness in zip(nodes[ground:-1], (half[1:] + half[:-1])[ground - 1 :], strict=True):
        frame.spring(at, stiffness, 1)
    frame.spring(nodes[ground], bent["axial_spring"], 2)
    frame.model.fix(nodes[-1], 1, 0, 0)
    return nodes, members
