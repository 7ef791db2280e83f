"""An elastic frame of piles on springs and a tie beam, loaded in its plane."""

from dataclasses import replace

import numpy as np

from kuicheck.engine.mechanics.elastic.batch import Batch, Fault, gather, solve_sound
from kuicheck.engine.mechanics.elastic.bent import Bent
from kuicheck.engine.mechanics.elastic.diagram import DEFLECTION, MOMENT, SHEAR, Diagram
from kuicheck.engine.mechanics.elastic.pile import GUARD, pile_faults, support_faults
from kuicheck.engine.mechanics.elastic.ports import ENVELOPES, PILE, along_pile, port
from kuicheck.engine.mechanics.interface import Method, Port, Relation, Solution
from kuicheck.parser.text import Text

MOST_PILES = 500

PARAMETERS = (
    port("pile_count", "n", "1", "Number of piles", "杭本数"),
    port("pile_spacing", "s", "m", "Pile spacing", "杭の中心間隔"),
    *PILE,
    Port("head", "head", "", Text("Head joints", "杭頭の結合条件"), options=("fixed", "hinged")),
    port("axial_spring", "K_V", "kN/m", "Axial spring at ground level", "杭の軸方向ばね定数"),
    port("axial_rigidity", "EA", "kN", "Axial rigidity of the free length", "突出部の軸剛性"),
    port("jacket_axial_rigidity", "EA_j", "kN", "Jacketed axial rigidity", "補強部の軸剛性", default=0.0),
    port("beam_rigidity", "EI_b", "kN*m2", "Flexural rigidity of the tie beam", "つなぎ梁の曲げ剛性"),
    port("beam_axial_rigidity", "EA_b", "kN", "Axial rigidity of the tie beam", "つなぎ梁の軸剛性"),
    port(
        "beam_offset", "e", "m", "Beam's axis above the pile heads", "杭頭から梁軸線までの高さ", default=0.0
    ),
    port("overhang", "a", "m", "Overhang beyond each outer pile", "つなぎ梁の張出し長", default=0.0),
    port("bearing_count", "n_b", "1", "Number of bearings", "支承の数", default=0.0),
    port("bearing_spacing", "s_b", "m", "Bearing spacing", "支承の間隔", default=0.0),
    port("vertical_force", "V", "kN", "Vertical force on the bearings", "支承に作用する鉛直力", default=0.0),
    port(
        "horizontal_force", "H", "kN", "Horizontal force on the bearings", "支承に作用する水平力", default=0.0
    ),
    port("load_height", "h_H", "m", "Its height above the beam's axis", "梁軸線からの作用高さ", default=0.0),
    port(
        "applied_moment", "M_t", "kN*m", "Further overturning moment", "その他の転倒モーメント", default=0.0
    ),
    port("beam_weight", "W_T", "kN", "Weight of the tie beam", "つなぎ梁の重量", default=0.0),
    port(
        "beam_horizontal_force", "H_T", "kN", "Horizontal force on the beam", "つなぎ梁の水平力", default=0.0
    ),
    port("pile_weight", "W_P", "kN", "Weight of one free length", "突出部の重量（杭1本）", default=0.0),
)
RESULTS = (
    port("max_reaction", "P_max", "kN", "Largest axial force at ground level", "地盤面の最大軸方向反力"),
    port("min_reaction", "P_min", "kN", "Least axial force at ground level", "地盤面の最小軸方向反力"),
    port("max_head_force", "N_max", "kN", "Largest axial force at a head", "杭頭の最大軸力"),
    port("min_head_force", "N_min", "kN", "Least axial force at a head", "杭頭の最小軸力"),
    port("beam_displacement", "δ_b", "mm", "Displacement of the beam's axis", "梁軸線の水平変位"),
    port("head_displacement", "δ", "mm", "Displacement of the heads", "杭頭の水平変位"),
    port("ground_displacement", "f", "mm", "Displacement at ground level", "地盤面の水平変位"),
    port("head_moment", "M_0", "kN*m", "Largest moment at a head", "杭頭曲げモーメント"),
    port("max_moment", "M_max", "kN*m", "Largest moment in a pile", "杭体の最大曲げモーメント"),
    port("buried_moment", "M_m", "kN*m", "Peak moment below ground", "地中部最大曲げモーメント"),
    port("jacket_moment", "M_j", "kN*m", "Largest moment in a jacket", "補強部の最大曲げモーメント"),
    port("max_shear", "S_max", "kN", "Largest shear in a pile", "杭体の最大せん断力"),
    port("beam_max_axial_force", "N_b", "kN", "Largest axial force in the beam", "つなぎ梁の最大軸力"),
    port("beam_max_shear", "S_b", "kN", "Largest shear in the beam", "つなぎ梁の最大せん断力"),
    port("beam_sagging_moment", "M_bs", "kN*m", "Largest sagging moment", "つなぎ梁の最大正曲げモーメント"),
    port("beam_hogging_moment", "M_bh", "kN*m", "Largest hogging moment", "つなぎ梁の最大負曲げモーメント"),
)
_NUMBER = port("pile", "i", "1", "Pile number", "杭の番号")
_DISTANCE = port("distance", "x", "m", "Distance from the beam's end", "梁端からの距離")
CURVES = (
    along_pile("deflection", "y", "mm", "Largest deflection of any pile", "水平変位（全杭の最大）"),
    along_pile("moment", "M", "kN*m", "Largest moment of any pile", "曲げモーメント（全杭の最大）"),
    along_pile("shear", "S", "kN", "Largest shear of any pile", "せん断力（全杭の最大）"),
    *ENVELOPES,
    *(
        Relation(y.name, x, y)
        for x, y in (
            (_NUMBER, port("reaction_of", "P", "kN", "Axial force at ground level", "地盤面の軸方向反力")),
            (_NUMBER, port("head_shear_of", "S_0", "kN", "Shear at the head", "杭頭せん断力")),
            (_NUMBER, port("head_moment_of", "M_0", "kN*m", "Moment at the head", "杭頭曲げモーメント")),
            (_DISTANCE, port("beam_shear", "S_b", "kN", "Shear in the beam", "つなぎ梁のせん断力")),
            (_DISTANCE, port("beam_moment", "M_b", "kN*m", "Moment in the beam", "つなぎ梁の曲げモーメント")),
        )
    ),
)


def solve(**arguments: object) -> Solution:
    batch, faults = gather(PARAMETERS, arguments)
    batch, frame_faults = checked(batch)
    faults += frame_faults
    return solve_sound(batch, faults, lambda sound: solve_sound(sound, support_faults(sound), _solve))


def checked(batch: Batch) -> tuple[Batch, list[Fault]]:
    """The frames, with a bearing over each pile where none are given, and their faults."""
    over_piles = (batch["bearing_count"] == 0) & (batch["bearing_spacing"] == 0)
    bearings = {
        "bearing_count": np.where(over_piles, batch["pile_count"], batch["bearing_count"]),
        "bearing_spacing": np.where(over_piles, batch["pile_spacing"], batch["bearing_spacing"]),
    }
    batch = replace(batch, numbers={**batch.numbers, **bearings})
    return batch, pile_faults(batch) + _frame_faults(batch)


def _frame_faults(bent: Batch) -> list[Fault]:
    counts = np.array([bent["pile_count"], bent["bearing_count"]])
    rigidities = ("axial_spring", "axial_rigidity", "beam_rigidity", "beam_axial_rigidity")
    beam_length = (bent["pile_count"] - 1) * bent["pile_spacing"] + 2 * bent["overhang"]
    return [
        (
            ((counts != np.round(counts)) | (counts < 2) | (counts > MOST_PILES)).any(axis=0),
            Text(
                f"the numbers of piles and of bearings must be whole numbers from 2 to {MOST_PILES}",
                f"杭本数と支承の数は 2 以上 {MOST_PILES} 以下の整数としてください",
            ),
        ),
        (
            (np.minimum(bent["pile_spacing"], bent["bearing_spacing"]) <= 0)
            | (np.minimum(bent["overhang"], bent["beam_offset"]) < 0),
            Text(
                "the spacings must be positive, and the overhang and the beam's offset not negative",
                "杭と支承の間隔は正、張出し長と梁軸線までの高さは0以上としてください",
            ),
        ),
        (
            (np.min([bent[name] for name in rigidities], axis=0) <= 0) | (bent["jacket_axial_rigidity"] < 0),
            Text(
                "the axial spring, the axial rigidities and the tie beam's rigidity must be positive",
                "軸方向ばね定数、軸剛性、つなぎ梁の曲げ剛性は正としてください",
            ),
        ),
        (
            (bent["bearing_count"] - 1) * bent["bearing_spacing"] > beam_length * (1 + GUARD),
            Text(
                "the outer bearings are off the tie beam; check their spacing and the overhang",
                "外側の支承がつなぎ梁の外にあります。支承の間隔と張出し長を確認してください",
            ),
        ),
    ]


def _solve(batch: Batch) -> Solution:
    bent = Bent(batch)
    piles = np.arange(len(bent.case))
    deflection, moment, shear = (Diagram(bent.shape, order) for order in (DEFLECTION, MOMENT, SHEAR))
    head_moment = moment(piles, moment.head) * (batch.choices["head"] == "fixed")[bent.case]
    top, bottom = batch["jacket_top"][bent.case], batch["jacket_bottom"][bent.case]
    results = {
        "max_reaction": bent.largest(bent.reaction),
        "min_reaction": -bent.largest(-bent.reaction),
        "max_head_force": bent.largest(bent.head_force),
        "min_head_force": -bent.largest(-bent.head_force),
        "beam_displacement": bent.largest(np.abs(bent.joint_motion[:, 0])),
        "head_displacement": bent.largest(np.abs(deflection(piles, deflection.head))),
        "ground_displacement": bent.largest(np.abs(deflection(piles, np.zeros(len(piles))))),
        "head_moment": bent.largest(np.abs(head_moment)),
        "max_moment": bent.largest(moment.peak()[0]),
        "buried_moment": bent.largest(moment.buried_peak()[0]),
        "jacket_moment": bent.largest(np.where(bottom > top, moment.largest(piles, top, bottom), np.nan)),
        "max_shear": bent.largest(shear.peak()[0]),
        "beam_max_axial_force": bent.beam_extremes[0],
        "beam_max_shear": bent.beam_extremes[1],
        "beam_sagging_moment": bent.beam_extremes[2],
        "beam_hogging_moment": bent.beam_extremes[3],
    }
    return Solution(
        results,
        curves={
            "deflection": bent.envelope(deflection),
            "moment": bent.envelope(moment),
            "shear": bent.envelope(shear),
            "max_moment_above": bent.envelope(moment.largest_above),
            "max_moment_below": bent.envelope(moment.largest_below),
            "max_shear_above": bent.envelope(shear.largest_above),
            "max_shear_below": bent.envelope(shear.largest_below),
            "reaction_of": bent.by_number(bent.reaction),
            "head_shear_of": bent.by_number(shear(piles, shear.head)),
            "head_moment_of": bent.by_number(head_moment),
            "beam_shear": bent.along_beam(1),
            "beam_moment": bent.along_beam(2),
        },
    )


METHOD = Method(
    title=Text("Elastic frame of piles and a tie beam", "杭とつなぎ梁の弾性ラーメン"),
    model=Text(
        "Equal piles, each an elastic beam on linear springs of k_H·D with an axial spring at ground level, "
        "are joined through rigid offsets to an elastic tie beam. The bearings share the forces equally and "
        "carry the overturning moment as vertical forces. Shear deformation and second-order effects are "
        "ignored. Compression is positive. Pile forces and displacements are the largest of any pile.",
        "同一断面の杭を、水平ばね k_H·D と地盤面の軸方向ばねに支持された弾性梁とし、剛域を介して弾性体の"
        "つなぎ梁に結合する。鉛直力と水平力は各支承に等分し、転倒モーメントは支承の鉛直力に置き換える。"
        "せん断変形と軸力による付加曲げは考慮しない。軸力は圧縮を正とする。"
        "杭の曲げモーメント、せん断力、変位は全杭の最大値を示す。",
    ),
    parameters=PARAMETERS,
    results=RESULTS,
    solve=solve,
    curves=CURVES,
)
