"""A pile bent under its dead load while a jack pulls one pile up, taking each pile in turn."""

import numpy as np

from kuicheck.engine.mechanics.elastic.batch import Batch, gather, offsets_of, owners, solve_sound
from kuicheck.engine.mechanics.elastic.bent import Bent
from kuicheck.engine.mechanics.elastic.diagram import MOMENT, Diagram
from kuicheck.engine.mechanics.elastic.pile import GUARD, support_faults
from kuicheck.engine.mechanics.elastic.ports import port
from kuicheck.engine.mechanics.interface import Floats, Method, Solution
from kuicheck.engine.mechanics.methods import pile_bent
from kuicheck.parser.text import Text

MOST_PILES = 50
"""The work grows with the fourth power of the number of piles."""

_FRAME = {
    *("pile_count", "pile_spacing", "head", "embedded_length", "free_length", "flexural_rigidity", "width"),
    *("layer_thickness", "subgrade_modulus", "tip", "axial_spring", "axial_rigidity"),
    *("beam_rigidity", "beam_axial_rigidity", "beam_offset", "overhang", "bearing_count", "bearing_spacing"),
    *("vertical_force", "beam_weight"),
}
_JACK = (
    port("jack_force", "W", "kN", "Upward force of the jack on a pile", "ジャッキが杭を引き上げる力"),
    port("jack_height", "h_W", "m", "Its height above the ground", "その作用高さ（地盤面から）"),
)
PARAMETERS = (*(known for known in pile_bent.PARAMETERS if known.name in _FRAME), *_JACK)
RESULTS = (
    port("resting_force", "N_D", "kN", "Least head force before jacking", "載荷前の杭頭の最小軸力"),
    port("max_compression", "N_max", "kN", "Largest compression in a pile", "杭体の最大軸圧縮力"),
    port("max_tension", "T_max", "kN", "Largest tension in a pile", "杭体の最大軸引張力"),
    port("max_moment", "M_max", "kN*m", "Largest moment in a pile", "杭体の最大曲げモーメント"),
    port("beam_max_shear", "S_b", "kN", "Largest shear in the beam", "つなぎ梁の最大せん断力"),
    port("beam_sagging_moment", "M_bs", "kN*m", "Largest sagging moment", "つなぎ梁の最大正曲げモーメント"),
    port("beam_hogging_moment", "M_bh", "kN*m", "Largest hogging moment", "つなぎ梁の最大負曲げモーメント"),
)


def solve(**arguments: object) -> Solution:
    batch, faults = gather((*pile_bent.PARAMETERS, *_JACK), arguments)
    batch, frame_faults = pile_bent.checked(batch)
    height = batch["jack_height"]
    faults += [
        (
            batch["pile_count"] > MOST_PILES,
            Text(f"a bent may have at most {MOST_PILES} piles", f"杭本数は {MOST_PILES} 以下としてください"),
        ),
        *frame_faults,
        (
            (height < 0) | (height > batch["free_length"] * (1 + GUARD)),
            Text(
                "the jack must act between the ground and the pile's head",
                "ジャッキの作用高さは地盤面から杭頭までの範囲としてください",
            ),
        ),
    ]
    return solve_sound(batch, faults, lambda sound: solve_sound(sound, support_faults(sound), _solve))


def _solve(batch: Batch) -> Solution:
    # State 0 of a case is at rest, and state i has the jack on pile i.
    states = offsets_of(batch["pile_count"].astype(np.intp) + 1)
    case = owners(states)
    frames = batch.take(case)
    piles = offsets_of(frames["pile_count"].astype(np.intp))
    state = owners(piles)
    jacked = np.arange(len(state)) - piles[state] + 1 == state - states[case[state]]
    force = frames["jack_force"][state] * jacked

    below, whole = (
        1 / frames["axial_spring"] + frames[length] / frames["axial_rigidity"]
        for length in ("jack_height", "free_length")
    )
    bent = Bent(frames, thrust=force * (below / whole)[state])

    def worst(per_state: Floats) -> Floats:
        return np.maximum(np.maximum.reduceat(per_state, states[:-1]), 0.0)

    return Solution(
        {
            "resting_force": -bent.largest(-bent.head_force)[states[:-1]],
            "max_compression": worst(bent.largest(bent.head_force)),
            "max_tension": worst(bent.largest(force - bent.head_force)),
            "max_moment": worst(bent.largest(Diagram(bent.shape, MOMENT).peak()[0])),
            "beam_max_shear": worst(bent.beam_extremes[1]),
            "beam_sagging_moment": worst(bent.beam_extremes[2]),
            "beam_hogging_moment": worst(bent.beam_extremes[3]),
        }
    )


METHOD = Method(
    title=Text("Elastic pile bent with one pile jacked up", "杭 1 本に上向きの力を受ける弾性ラーメン"),
    model=Text(
        "Equal elastic piles on lateral springs, each with an axial spring at ground level, carry an elastic "
        "tie beam under its dead load. The jack pulls each pile up in turn. Results are the worst of these "
        "states and the state at rest. The piles' weight and second-order effects are ignored.",
        "水平ばねと地盤面の軸方向ばねに支持された同一断面の杭が、死荷重を受ける弾性体のつなぎ梁を支える。"
        "各杭に 1 本ずつ上向きの力を作用させ、載荷前を含めた全状態の最大値を示す。"
        "杭の自重と軸力による付加曲げは考慮しない。",
    ),
    parameters=PARAMETERS,
    results=RESULTS,
    solve=solve,
)
