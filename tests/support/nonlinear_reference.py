"""The same structures in OpenSees: displacement-based beams, zero-length springs, Newton steps.

It shares no code or formulation with the methods under test. Units inside are kN and m.
"""

import sys
import time
from itertools import pairwise

import numpy as np
from opensees.openseespy import Model

RIGID = 1e9
PLATEAU = 1e-5
# Processor time ignores other work on the machine, but Windows counts it too coarsely.
clock = time.perf_counter if sys.platform == "win32" else time.process_time


class Structure:
    def __init__(self):
        self.model, self.last_tag, self.seconds = Model(ndm=2, ndf=3), 0, 0.0
        self.run("geomTransf Linear 1")

    def run(self, command):
        start = clock()
        answer = self.model.eval(command)
        self.seconds += clock() - start
        return answer

    def add(self, kind, *arguments):
        self.last_tag += 1
        self.run(f"{kind} {self.last_tag} {' '.join(map(str, arguments))}")
        return self.last_tag

    def numbers(self, *commands):
        # Tcl 8.6 can abort while it looks for the shortest digits of a tiny double.
        values = " ".join(f"{{*}}[{each}]" for each in commands)
        return np.array(self.model.eval(f"lmap x [list {values}] {{format %.14e $x}}").split(), dtype=float)

    def section(self, points, last_slope):
        """Elastic–plastic materials side by side, which harden kinematically."""
        moments, curvatures = np.array([(0, 0), *points]).T
        slopes = [*np.diff(moments) / np.diff(curvatures), last_slope]
        parts = [self.add("uniaxialMaterial Elastic", last_slope)]
        for (before, after), curvature in zip(pairwise(slopes), curvatures[1:], strict=True):
            if before > after * (1 + 1e-9):
                parts.append(self.add("uniaxialMaterial ElasticPP", before - after, curvature))
        bending = self.add("uniaxialMaterial Parallel", *parts)
        return self.add("section Aggregator", self.add("uniaxialMaterial Elastic", RIGID), "P", bending, "Mz")

    def member(self, one, other, section):
        return self.add("element dispBeamColumn", one, other, 3, section, 1, "-integration Lobatto")

    def spring(self, node, place, direction, *material):
        anchor = self.add("node", *place)
        self.run(f"fix {anchor} 1 1 1")
        law = self.add("uniaxialMaterial ElasticPP", *material)
        return self.add("element zeroLength", anchor, node, "-mat", law, "-dir", direction)

    def analyse(self, arguments):
        return not int(self.run(f"analyze {arguments}"))


def points_of(case, *prefixes):
    prefix = next(each for each in prefixes if case.get(f"{each}yield_moment"))
    names = [f"{prefix}{point}" for point in ("crack", "yield", "bend", "ultimate")]
    points = [
        (case[f"{name}_moment"] / 1e3, case[f"{name}_curvature"])
        for name in names
        if f"{name}_moment" in case
    ]
    return points, case[f"{prefix}yield_moment"] / 1e3


class Bent(Structure):
    def __init__(self, case, size):
        super().__init__()
        self.case, count = case, case.get("piles", 1)
        self.places = case.get("spacing", 0) * (np.arange(count) - (count - 1) / 2)
        self.depths, self.worst = self.mesh(size), np.zeros(count)
        self.loads, self.members, self.capacities, self.toes, self.nodes = [], [], [], [], []
        for index, x in enumerate(self.places):
            self.pile(x, leads=index == count - 1)
        self.seats = self.places
        if "bearings" in case:
            self.seats = case["bearing_spacing"] * (np.arange(case["bearings"]) - (case["bearings"] - 1) / 2)
        axis = case["free_length"] + case["beam_height"]
        joints = {x: self.add("node", x, axis) for x in np.union1d(self.places, self.seats)}
        self.tops, self.bearings = [joints[x] for x in self.places], [joints[x] for x in self.seats]
        for nodes, top in zip(self.nodes, self.tops, strict=True):
            self.add("element elasticBeamColumn", nodes[0], top, RIGID, 1, RIGID, 1)
        stiffness = case.get("beam_stiffness", 0) / 1e3
        self.spans = [
            self.add("element elasticBeamColumn", *ends, RIGID, 1, stiffness, 1)
            for ends in pairwise(joints.values())
        ]
        self.arm = case["top_height"] - case["beam_height"]
        sideways, overturning = (
            (case["top_weight"] + case["beam_weight"]) / 1e3,
            case["top_weight"] * self.arm / 1e3,
        )
        for x, node in zip(self.seats, self.bearings, strict=True):
            couple = (-overturning * x / (self.seats**2).sum(), 0) if count > 1 else (0, -overturning)
            self.loads.append(f"load {node} {sideways / len(self.seats)} {couple[0]} {couple[1]}")
        self.run(f"pattern Plain 1 Linear {{{'; '.join(self.loads)}}}")
        self.run(
            "system BandGeneral; numberer RCM; constraints Plain; test NormDispIncr 1e-7 30; algorithm Newton"
        )
        self.run(f"integrator DisplacementControl {self.tops[0]} 1 0.001; analysis Static")

    def mesh(self, size):
        case = self.case
        marks = [
            -case["free_length"],
            -case.get("jacket_top", 0),
            0,
            case.get("jacket_depth", 0),
            case["embedded_length"],
        ]
        marks = np.unique([*marks, *np.minimum(np.cumsum(case["thickness"]), case["embedded_length"])])
        pieces = [np.linspace(a, b, int(np.ceil((b - a) / size - 1e-9)) + 1)[1:] for a, b in pairwise(marks)]
        # Short elements resolve the plastic zones under the beam and under the jacket.
        starts = [marks[0], *([case["jacket_depth"]] if "jacket_depth" in case else [])]
        graded = [start + size * np.array([0, 0.04, 0.16, 0.45]) for start in starts]
        return np.unique(np.concatenate([*graded, *pieces]).round(9))

    def pile(self, x, leads):
        case = self.case
        nodes = [self.add("node", x, -depth) for depth in self.depths]
        sections, members, capacities = {}, [], []
        bottoms = np.cumsum(case["thickness"])
        for (top, bottom), ends in zip(pairwise(self.depths), pairwise(nodes), strict=True):
            middle, half = (top + bottom) / 2, (bottom - top) / 2
            part = "jacket_" if -case.get("jacket_top", 0) < middle < case.get("jacket_depth", 0) else "pile_"
            points, yield_moment = points_of(case, *([f"pulled_{part}"] if x < 0 else []), part)
            if part not in sections:
                sections[part] = self.section(points, PLATEAU * points[0][0] / points[0][1])
            members.append(self.member(*ends, sections[part]))
            capacities += [(yield_moment, points[-1][0])] * 2
            if middle < case.get("loaded_depth", 0):
                self.loads += [f"load {node} {case[part + 'weight'] * half / 1e3} 0 0" for node in ends]
            if middle < 0:
                continue
            layer = int(np.searchsorted(bottoms, middle))
            beside = "jacket_" if part == "jacket_" else ""
            factor = case[f"{beside}limit_factor"][layer] * (1 if leads else case["trailing_factor"][layer])
            extent = [bottoms[layer] - case["thickness"][layer], bottoms[layer]]
            for node, depth in zip(ends, (top, bottom), strict=True):
                if modulus := case["modulus"][layer]:
                    pressures = [case["pressure_top"][layer], case["pressure_bottom"][layer]]
                    travel = factor * np.interp((depth + middle) / 2, extent, pressures) / modulus
                    self.spring(node, (x, -depth), 1, modulus * case[f"{beside}width"] * half / 1e3, travel)
        if "piles" in case:
            spring, dead = case["axial_spring"], case["dead_load"]
            travels = (case["pull_limit"] + dead) / spring, (dead - case["push_limit"]) / spring
            self.spring(nodes[0], (x, -self.depths[0]), 2, spring / 1e3, *travels)
        else:
            self.run(f"fix {nodes[0]} 0 1 0")
        self.nodes.append(nodes)
        self.members.append(members)
        self.capacities.append(capacities)
        self.toes.append(travel)

    def read(self):
        case = self.case
        tops = self.numbers(*(f"nodeDisp {top}" for top in self.bearings)).reshape(-1, 3)
        tilt = -tops[:, 1] @ self.seats / (self.seats**2).sum() if "piles" in case else -tops[0, 2]
        forces = np.array(
            [
                self.numbers(*(f"eleResponse {each} globalForce" for each in members))
                for members in self.members
            ]
        )
        ratios = np.abs(forces[:, 2::3, None]) / np.array(self.capacities)
        toes = np.abs(self.numbers(*(f"nodeDisp {nodes[-1]} 1" for nodes in self.nodes))) / self.toes
        # A pile that has yielded stays yielded when it unloads.
        self.worst = np.max([self.worst, ratios[:, :, 0].max(axis=1), toes], axis=0)
        state = {
            "coefficient": self.numbers("getTime")[0],
            "displacement": tops[:, 0].mean() + self.arm * tilt,
            "moments": np.abs(forces[:, 2::3]).max(axis=0) * 1e3,
            "shear": np.abs(forces[:, ::3]).max() * 1e3,
            "yielded": self.worst.min(),
            "ultimate": ratios[:, :, 1].max(),
            "deflections": np.array(
                [self.numbers(*(f"nodeDisp {n} 1" for n in nodes)) for nodes in self.nodes]
            ),
        }
        if "piles" in case:
            settlement = -self.numbers(*(f"nodeDisp {nodes[0]} 2" for nodes in self.nodes)).min()
            pushed = settlement * case["axial_spring"] / (case["push_limit"] - case["dead_load"])
            state["yielded"] = max(state["yielded"], pushed)
            ends = np.abs(self.numbers(*(f"eleResponse {each} globalForce" for each in self.spans))) * 1e3
            state |= {"beam_moment": ends[2::3].max(), "beam_shear": ends[1::3].max()}
        return state

    def advance(self, step, halvings=6):
        self.run(f"integrator DisplacementControl {self.tops[0]} 1 {step}")
        if not self.analyse(1):
            assert halvings, "OpenSees did not converge"
            self.advance(step / 2, halvings - 1)
            self.advance(step / 2, halvings - 1)


def _crossing(states, name):
    """The path's two last states before `name` reaches 1 are drawn on, because the slope breaks there."""
    index = next((i for i, state in enumerate(states) if state[name] >= 1 - 1e-6), None)
    if index is None:
        return None
    older, old, new = states[index - 2 : index + 1]
    run = (
        (1 - old[name]) / max(old[name] - older[name], 1e-12) * (old["displacement"] - older["displacement"])
    )
    displacement = min(old["displacement"] + run, new["displacement"])
    share = (displacement - old["displacement"]) / (new["displacement"] - old["displacement"])
    return old["coefficient"] + share * (new["coefficient"] - old["coefficient"]), displacement


def pushover(case, size, step, response_displacement):
    """Results named as the methods name them, and the seconds OpenSees spent building and solving.

    `step` is the displacement increment up to yield. It then grows with the displacement.
    """
    bent = Bent(case, size)
    states, yielded = [bent.read()], None
    while not yielded or states[-1]["displacement"] < max(case["reach"] * yielded[1], response_displacement):
        bent.advance(step * max(states[-1]["displacement"] / yielded[1], 1) if yielded else step)
        states.append(bent.read())
        yielded = yielded or _crossing(states, "yielded")
    found = {"yield_coefficient": yielded[0], "yield_displacement": yielded[1]}
    if ultimate := _crossing(states, "ultimate"):
        found |= {"ultimate_coefficient": ultimate[0], "ultimate_displacement": ultimate[1]}
    index = next(i for i, state in enumerate(states) if state["displacement"] >= response_displacement)
    old, new = states[index - 1 : index + 1]
    share = (response_displacement - old["displacement"]) / (new["displacement"] - old["displacement"])
    state = {name: old[name] + share * (new[name] - old[name]) for name in old}
    buried = np.repeat(bent.depths[1:] > case.get("jacket_depth", 0), 2)
    zeros = [
        np.interp(0, line[[i, i - 1]], bent.depths[[i, i - 1]])
        if (i := np.argmax(line <= 0))
        else bent.depths[-1]
        for line in state["deflections"]
    ]
    found |= {
        "coefficient": state["coefficient"],
        "head_displacement": state["deflections"][:, 0].mean(),
        "zero_depth": min(zeros),
        "lower_moment": state["moments"][buried].max(),
        "shear": state["shear"],
    }
    if "piles" in case:
        found |= {name: state[name] for name in ("beam_moment", "beam_shear")}
    bent.model.eval("wipe")
    return found, bent.seconds


def time_history(case, elements=10):
    """The first period, the top's displacement at each step, and the seconds spent."""
    column = Structure()
    points, _ = points_of(case, "")
    (m1, c1), (m2, c2) = points[-2:]
    section = column.section(points, (m2 - m1) / (c2 - c1))
    heights = np.linspace(0, case["height"] - case["rigid_length"], elements + 1)
    nodes = [column.add("node", 0, height) for height in [*heights, case["beam_height"], case["height"]]]
    weights = [*[case["column_weight"] / elements] * elements, case["beam_weight"], case["top_weight"]]
    weights[elements - 1] /= 2
    column.run(f"fix {nodes[0]} 1 1 1")
    for index, (ends, weight) in enumerate(zip(pairwise(nodes), weights, strict=True)):
        column.run(f"mass {ends[1]} {weight / 9806.65} 0 0")
        if index < elements:
            column.member(*ends, section)
        else:
            column.add("element elasticBeamColumn", *ends, RIGID, 1, RIGID, 1)
    first, second = np.sqrt(column.numbers("eigen -fullGenLapack 2"))
    stiff = 2 * case["damping"] / (first + second)
    motion = case["motion"]
    column.run(f"rayleigh {stiff * first * second} 0 {stiff} 0")
    column.run(f"timeSeries Path 1 -dt {motion.step} -values {{{' '.join(map(str, motion.acceleration))}}}")
    column.run("pattern UniformExcitation 1 1 -accel 1")
    column.run("system BandGeneral; numberer RCM; constraints Plain; test NormDispIncr 1e-9 50")
    column.run(f"algorithm NewtonLineSearch; integrator Newmark 0.5 {case['beta']}; analysis Transient")
    tops = [0.0]
    for _ in range(round(motion.duration / case["time_step"])):
        assert column.analyse(f"1 {case['time_step']}")
        tops.append(column.numbers(f"nodeDisp {nodes[-1]} 1")[0])
    column.model.eval("wipe")
    return 2 * np.pi / first, np.array(tops), column.seconds
