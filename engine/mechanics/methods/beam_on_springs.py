"""One laterally loaded pile on linear springs."""

import numpy as np

from kuicheck.engine.mechanics.elastic.batch import Batch, gather, solve_sound
from kuicheck.engine.mechanics.elastic.beam import Beam
from kuicheck.engine.mechanics.elastic.diagram import DEFLECTION, MOMENT, SHEAR, SLOPE, Diagram
from kuicheck.engine.mechanics.elastic.pile import pile_faults, support_faults
from kuicheck.engine.mechanics.elastic.ports import ENVELOPES, PILE, along_pile, port
from kuicheck.engine.mechanics.interface import Deferred, Floats, Indices, Method, Port, Relation, Solution
from kuicheck.parser.text import Text

PARAMETERS = (
    *PILE,
    Port("head", "head", "", Text("Head", "杭頭の条件"), options=("free", "fixed"), default="free"),
    port("horizontal_force", "H", "kN", "Horizontal force at the head", "杭頭の水平力", default=0.0),
    port("applied_moment", "M_t", "kN*m", "Moment on a free head", "杭頭の外力モーメント", default=0.0),
)
RESULTS = (
    port("k1", "K_1", "kN/m", "Head force per displacement", "杭頭ばね定数（水平力／変位）"),
    port("k2", "K_2", "kN/rad", "Head force per rotation", "杭頭ばね定数（水平力／回転角）"),
    port("k3", "K_3", "kN*m/m", "Head moment per displacement", "杭頭ばね定数（モーメント／変位）"),
    port("k4", "K_4", "kN*m/rad", "Head moment per rotation", "杭頭ばね定数（モーメント／回転角）"),
    port("head_displacement", "δ", "mm", "Displacement of the head", "杭頭の水平変位"),
    port("ground_displacement", "f", "mm", "Displacement at ground level", "地盤面の水平変位"),
    port("head_rotation", "θ", "rad", "Rotation of the head", "杭頭の回転角"),
    port("head_moment", "M_0", "kN*m", "Moment at the head", "杭頭曲げモーメント"),
    port("max_moment", "M_max", "kN*m", "Largest moment", "最大曲げモーメント"),
    port("max_moment_depth", "z_M", "m", "Depth of the largest moment", "最大曲げモーメントの深さ"),
    port("buried_moment", "M_m", "kN*m", "Peak moment below ground", "地中部最大曲げモーメント"),
    port("buried_moment_depth", "l_m", "m", "Depth of that peak", "地中部最大曲げモーメントの深さ"),
    port("jacket_moment", "M_j", "kN*m", "Largest moment in the jacket", "補強部の最大曲げモーメント"),
    port("max_shear", "S_max", "kN", "Largest shear", "最大せん断力"),
    port("max_shear_depth", "z_S", "m", "Depth of the largest shear", "最大せん断力の深さ"),
)
CURVES = (
    along_pile("deflection", "y", "mm", "Deflection", "水平変位"),
    along_pile("rotation", "θ", "rad", "Rotation", "回転角"),
    along_pile("moment", "M", "kN*m", "Bending moment", "曲げモーメント"),
    along_pile("shear", "S", "kN", "Shear force", "せん断力"),
    *ENVELOPES,
    Relation(
        "last_depth_of_moment",
        port("moment", "M", "kN*m", "Bending moment", "曲げモーメント"),
        port("depth", "z", "m", "Deepest point with a larger moment", "その曲げモーメントを超える最深位置"),
    ),
)


def solve(**arguments: object) -> Solution:
    batch, faults = gather(PARAMETERS, arguments)
    return solve_sound(
        batch, faults + pile_faults(batch), lambda sound: solve_sound(sound, support_faults(sound), _solve)
    )


def _solve(pile: Batch) -> Solution:
    beam, cases = Beam(pile), np.arange(pile.size)
    (k11, k12), (k21, k22) = beam.stiffness
    force, couple = np.array([pile["horizontal_force"], pile["applied_moment"]]) - beam.holding
    free = pile.choices["head"] == "free"
    head_rotation = np.zeros(pile.size)
    np.divide(k11 * couple - k21 * force, k11 * k22 - k12 * k21, out=head_rotation, where=free)
    head_displacement = (force - k12 * head_rotation) / k11
    shape = beam.deflect(cases, np.array([head_displacement, head_rotation]))
    deflection, slope, moment, shear = (Diagram(shape, order) for order in (DEFLECTION, SLOPE, MOMENT, SHEAR))

    def rotation(cases: Indices, depth: Floats) -> Floats:
        return -slope(cases, depth)

    def jacket_moment() -> Floats:
        top, bottom = pile["jacket_top"], pile["jacket_bottom"]
        return np.where(bottom > top, moment.largest(cases, top, bottom), np.nan)

    results = {
        "k1": lambda: k11,
        "k2": lambda: -k12,
        "k3": lambda: -k21,
        "k4": lambda: k22,
        "head_displacement": lambda: head_displacement,
        "ground_displacement": lambda: deflection(cases, np.zeros(pile.size)),
        "head_rotation": lambda: head_rotation,
        "head_moment": lambda: np.where(free, pile["applied_moment"], moment(cases, moment.head)),
        "jacket_moment": jacket_moment,
        "max_moment": lambda: moment.peak()[0],
        "max_moment_depth": lambda: moment.peak()[1],
        "buried_moment": lambda: moment.buried_peak()[0],
        "buried_moment_depth": lambda: moment.buried_peak()[1],
        "max_shear": lambda: shear.peak()[0],
        "max_shear_depth": lambda: shear.peak()[1],
    }
    return Solution(
        Deferred(results),
        curves={
            "deflection": deflection,
            "rotation": rotation,
            "moment": moment,
            "shear": shear,
            "max_moment_above": moment.largest_above,
            "max_moment_below": moment.largest_below,
            "max_shear_above": shear.largest_above,
            "max_shear_below": shear.largest_below,
            "last_depth_of_moment": moment.last_depth_of,
        },
    )


METHOD = Method(
    title=Text("Beam on elastic springs", "弾性床上の梁"),
    model=Text(
        "An elastic beam without shear deformation or second-order effects, on linear springs of k_H·D per "
        "unit length. k_H is constant or linear within each layer. The differential equation is solved "
        "exactly. Depth is measured down from the ground surface. A fixed head sways but does not rotate.",
        "杭を、単位長さ当り k_H·D の線形ばねに支持された弾性梁とし、微分方程式の厳密解を求める。"
        "せん断変形と軸力による付加曲げは考慮しない。k_H は各層内で一定または直線分布とする。"
        "深さは地盤面から下向きを正とする。杭頭固定は回転のみを拘束する。",
    ),
    parameters=PARAMETERS,
    results=RESULTS,
    solve=solve,
    curves=CURVES,
)
