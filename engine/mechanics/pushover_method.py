"""What the two pushover methods share: their ports, and the way from arguments to results."""

from collections.abc import Callable, Sequence
from itertools import accumulate

import numpy as np

from kuicheck.parser.text import Text

from .cases import Case, columns, each_case, require_signs, require_weight
from .interface import Floats, Indices, Port, Relation, Series, Solution
from .pushover import Outcome, Request, last_depth_above, push
from .pushover_model import SAME_DEPTH, Bent, Layer, Zone
from .skeleton import AnalysisError, read_skeleton, skeleton_ports

MOST_PILES = 30
MOST_BEARINGS = 200
POSITIVE = (
    *("embedded_length", "width", "thickness", "limit_factor", "jacket_limit_factor"),
    *("trailing_factor", "spacing", "beam_stiffness", "axial_spring", "push_limit"),
)


def port(name: str, symbol: str, unit: str, en: str, ja: str, default: float | None = None) -> Port:
    return Port(name, symbol, unit, Text(en, ja), default=default)


def layer_port(name: str, symbol: str, unit: str, en: str, ja: str) -> Port:
    return Port(name, symbol, unit, Text(en, ja), rows="layers")


PARAMETERS = (
    port("free_length", "h_0", "m", "Length above the ground", "突出長"),
    port("embedded_length", "L", "m", "Embedded length", "根入れ長"),
    port("width", "D", "m", "Pile diameter", "杭径"),
    port(
        "pile_weight", "w", "kN/m", "Pile's weight per metre above the ground", "杭の突出部の単位長さ重量", 0
    ),
    port(
        "jacket_top",
        "h_j",
        "m",
        "Height of the jacket's top above the ground",
        "地盤面から補強上端までの高さ",
        0,
    ),
    port("jacket_depth", "L_j", "m", "Depth of the jacket's bottom", "地盤面から補強下端までの深さ", 0),
    port("jacket_width", "D_j", "m", "Jacket diameter", "補強部の径", 0),
    port("jacket_weight", "w_j", "kN/m", "Jacketed pile's weight per metre", "補強部の単位長さ重量", 0),
    port(
        "loaded_depth", "z_w", "m", "Depth to which the pile's inertia acts", "杭の慣性力を作用させる深さ", 0
    ),
    port("top_weight", "W_1", "kN", "Weight carried", "上部の重量"),
    port("top_height", "y_1", "m", "Its height above the pile head", "杭頭からその作用位置までの高さ", 0),
    port("beam_weight", "W_2", "kN", "Weight on the pile head", "杭頭上の部材の重量", 0),
    port(
        "beam_height", "y_2", "m", "Height of its centre above the pile head", "杭頭からその重心までの高さ", 0
    ),
    *skeleton_ports("pile_", "", Text("Pile", "既設部")),
    *skeleton_ports("jacket_", "j", Text("Jacket", "補強部"), optional=True),
    *skeleton_ports("buried_", "g", Text("Pile in the ground", "既設部（地中部）"), optional=True),
    layer_port("thickness", "H_i", "m", "Layer thickness", "層厚"),
    layer_port("modulus", "k_i", "kN/m3", "Subgrade modulus", "水平方向地盤反力係数"),
    layer_port("pressure_top", "p_t", "kN/m2", "Passive pressure at the layer's top", "層上面の受働土圧強度"),
    layer_port(
        "pressure_bottom", "p_b", "kN/m2", "Passive pressure at the layer's bottom", "層下面の受働土圧強度"
    ),
    layer_port("limit_factor", "a_i", "1", "Limit over passive pressure", "水平地盤反力度の上限値の補正係数"),
    layer_port("jacket_limit_factor", "a_ji", "1", "The same beside the jacket", "同上（補強部）"),
    port("demand", "k_d", "1", "Seismic coefficient to carry", "作用させる水平震度"),
    port(
        "energy_demand",
        "k_e",
        "1",
        "Elastic coefficient of the energy rule",
        "エネルギー一定則の弾性応答震度",
        0,
    ),
    port(
        "ground_yield",
        "k_g",
        "1",
        "Coefficient at which the ground gives way (0: when it does at the toe)",
        "地盤の塑性化による降伏震度（0 は杭先端の地盤が塑性化する時）",
        0,
    ),
    port("reach", "μ_max", "1", "Least ductility to push to", "解析を続ける塑性率", 1),
    port(
        "element_length",
        "Δz",
        "m",
        "Element length (0: automatic)",
        "要素長（0 は自動）",
        0,
    ),
)
RESULTS = (
    port("yield_coefficient", "k_hy", "1", "Seismic coefficient at yield", "降伏時の水平震度"),
    port("yield_displacement", "δ_Fy", "mm", "Displacement at yield", "降伏時の慣性力作用位置の変位"),
    port("yield_head_displacement", "δ_y", "mm", "Pile head displacement at yield", "降伏時の杭頭変位"),
    port("yield_rotation", "θ_y", "rad", "Pile head rotation at yield", "降伏時の杭頭回転角"),
    port(
        "ground_governs",
        "i_g",
        "1",
        "1 if the ground gave way before a pile did",
        "地盤の塑性化が先行すれば 1",
    ),
    port(
        "ultimate_coefficient",
        "k_hu",
        "1",
        "Coefficient at the first ultimate state",
        "最初の終局時の水平震度",
    ),
    port(
        "ultimate_displacement", "δ_u", "mm", "Displacement at the first ultimate state", "最初の終局時の変位"
    ),
    port(
        "buried_ultimate_displacement",
        "δ_ug",
        "mm",
        "The same, of the jacket or in the ground",
        "補強部または地中部の終局時の変位",
    ),
    port(
        "end_coefficient", "k_end", "1", "Seismic coefficient at the end of the push", "解析終了時の水平震度"
    ),
    port("end_displacement", "δ_end", "mm", "Displacement at the end of the push", "解析終了時の変位"),
    port("coefficient", "k_r", "1", "Seismic coefficient of the response", "応答時の水平震度"),
    port("displacement", "δ_r", "mm", "Response displacement", "慣性力作用位置の応答変位"),
    port("head_displacement", "δ_0", "mm", "Pile head displacement", "応答時の杭頭変位"),
    port("head_rotation", "θ_0", "rad", "Pile head rotation", "応答時の杭頭回転角"),
    port("zero_depth", "z_0", "m", "Depth of the first zero of the deflection", "変位の第一ゼロ点の深さ"),
    port(
        "upper_moment",
        "M_1",
        "kN*m",
        "Greatest moment in the pile above ground",
        "既設部（地上部）の最大曲げモーメント",
    ),
    port("jacket_moment", "M_j", "kN*m", "Greatest moment in the jacket", "補強部の最大曲げモーメント"),
    port(
        "lower_moment",
        "M_2",
        "kN*m",
        "Greatest moment in the buried pile",
        "既設部（地中部）の最大曲げモーメント",
    ),
    port(
        "upper_shear",
        "S_1",
        "kN",
        "Greatest shear in the pile above ground",
        "既設部（地上部）の最大せん断力",
    ),
    port("jacket_shear", "S_j", "kN", "Greatest shear in the jacket", "補強部の最大せん断力"),
    port("lower_shear", "S_2", "kN", "Greatest shear in the buried pile", "既設部（地中部）の最大せん断力"),
)
_DEPTH = port("depth", "z", "m", "Depth", "深さ")
_MOMENT = port("moment", "M", "kN*m", "Bending moment", "曲げモーメント")
_SHEAR = port("shear", "S", "kN", "Shear force", "せん断力")
_SWAY = port("displacement", "δ", "mm", "Horizontal displacement", "水平変位")
_COEFFICIENT = port("coefficient", "k_h", "1", "Seismic coefficient", "水平震度")
CURVES = (
    Relation("coefficient_at", _SWAY, _COEFFICIENT),
    Relation("moment_at", _DEPTH, _MOMENT),
    Relation("shear_at", _DEPTH, _SHEAR),
    Relation("depth_of_moment", _MOMENT, _DEPTH),
    Relation("depth_of_shear", _SHEAR, _DEPTH),
)
SERIES = (
    Relation("capacity", _SWAY, _COEFFICIENT),
    Relation("moments", _MOMENT, _DEPTH),
    Relation("shears", _SHEAR, _DEPTH),
    Relation("yield_moments", _MOMENT, _DEPTH),
    Relation("deflection", _SWAY, _DEPTH),
)
MODEL = Text(
    "Piles follow multilinear M–φ curves with kinematic hardening, flat beyond the ultimate moment, on "
    "elastic–plastic springs, with a free tip. Inertia forces grow in proportion, from one yield event to "
    "the next, with no P–Δ effect. A pile counts as yielded at its yield moment, or when the ground at its "
    "toe reaches its limit. An ultimate state that is not reached is reported as the end of the push.",
    "杭体は移動硬化型の多折線 M～φ 関係（終局モーメント以降は一定）、地盤は弾完全塑性バネとし、杭先端は自由と"
    "する。慣性力を比例載荷して降伏事象ごとに追跡し、P–Δ 効果は考慮しない。杭体が降伏モーメントに達した時、"
    "または杭先端の地盤反力が上限値に達した時を杭の降伏とする。終局に達しない場合は解析終了時の値を示す。",
)


def _check(case: Case) -> None:
    require_signs(case, POSITIVE)
    require_weight(case)
    if sum(case["thickness"]) < case["embedded_length"] - SAME_DEPTH or not case["thickness"]:
        raise AnalysisError("the layers end above the pile's tip", "地層が杭先端まで達していません")
    if case["embedded_length"] < case["width"]:
        raise AnalysisError(
            "the pile is embedded by less than its diameter", "根入れ長が杭径より短くなっています"
        )
    if (
        case["jacket_top"] > case["free_length"] + SAME_DEPTH
        or case["jacket_depth"] > case["embedded_length"] + SAME_DEPTH
    ):
        raise AnalysisError(
            "the jacket reaches past the pile's head or tip", "補強範囲が杭頭または杭先端を超えています"
        )
    if case["jacket_top"] + case["jacket_depth"] > 0:
        require_signs(case, ("jacket_width", "jacket_yield_moment"))
    if "piles" in case:
        if case["piles"] not in range(2, MOST_PILES + 1):
            raise AnalysisError(
                f"piles must be a whole number from 2 to {MOST_PILES}",
                f"杭本数は 2～{MOST_PILES} の整数が必要です",
            )
        if case["bearings"] and (
            case["bearings"] not in range(2, MOST_BEARINGS + 1) or not case["bearing_spacing"]
        ):
            raise AnalysisError(
                f"bearings must be a whole number from 2 to {MOST_BEARINGS}, with a spacing",
                f"支承の数は 2～{MOST_BEARINGS} の整数とし、間隔を与える必要があります",
            )
        if case["dead_load"] >= case["push_limit"]:
            raise AnalysisError(
                "the dead load alone reaches the push limit", "死荷重だけで押込み支持力の上限値に達します"
            )


def _bent(case: Case) -> Bent:
    pile = read_skeleton(case, "pile_")
    jacket, buried = read_skeleton(case, "jacket_", pile), read_skeleton(case, "buried_", pile)
    pulled_pile, pulled_jacket, pulled_buried = pile, jacket, buried
    frame = {}
    if "piles" in case:
        pulled_pile, pulled_buried = (read_skeleton(case, "pulled_pile_", each) for each in (pile, buried))
        pulled_jacket = read_skeleton(case, "pulled_jacket_", jacket)
        names = (
            "spacing",
            "bearing_spacing",
            "beam_stiffness",
            "axial_spring",
            "dead_load",
            "push_limit",
            "pull_limit",
        )
        frame = {name: case[name] for name in names} | {
            name: int(case[name]) for name in ("piles", "bearings")
        }
    tip = case["embedded_length"]
    zones = (
        Zone(
            -min(case["jacket_top"], case["free_length"]),
            case["width"],
            case["pile_weight"],
            pile,
            pulled_pile,
        ),
        Zone(
            min(case["jacket_depth"], tip), case["jacket_width"], case["jacket_weight"], jacket, pulled_jacket
        ),
        Zone(tip, case["width"], case["pile_weight"], buried, pulled_buried),
    )
    layers = map(
        Layer,
        accumulate(case["thickness"]),
        case["modulus"],
        zip(case["pressure_top"], case["pressure_bottom"], strict=True),
        case["limit_factor"],
        case["jacket_limit_factor"],
        case.get("trailing_factor", [1.0] * len(case["thickness"])),
    )
    weights = (
        case[name] for name in ("top_weight", "top_height", "beam_weight", "beam_height", "loaded_depth")
    )
    return Bent(case["free_length"], zones, tuple(layers), *weights, **frame)


def _push(case: Case) -> Outcome:
    _check(case)
    request = Request(
        case["demand"],
        case["energy_demand"],
        case["reach"],
        every_pile=case.get("yield_when") != "any_pile",
        push_yields=case.get("at_push_limit") != "carry_on",
        element_length=case["element_length"],
        ground_yield=case["ground_yield"],
    )
    return push(_bent(case), request)


def _value_at(diagram: Series, x: float) -> float:
    slack = 1e-9 * (diagram.x[-1] - diagram.x[0])
    inside = diagram.x[0] - slack <= x <= diagram.x[-1] + slack
    return float(np.interp(x, diagram.x, diagram.y)) if inside else np.nan


def solve_all(results: Sequence[Port], given: Case) -> Solution:
    outcomes, failures = each_case(_push, given)
    series: dict[str, list[Series | None]] = {
        each.name: [getattr(outcome, each.name, None) for outcome in outcomes] for each in SERIES
    }

    def curve(name: str, read: Callable[[Series, float], float]) -> Callable[[Indices, Floats], Floats]:
        def evaluate(cases: Indices, x: Floats) -> Floats:
            pairs = ((series[name][case], at) for case, at in zip(cases, x, strict=True))
            return np.array(
                [read(diagram, at) if diagram and np.isfinite(at) else np.nan for diagram, at in pairs]
            )

        return evaluate

    curves = {
        "coefficient_at": curve("capacity", _value_at),
        "moment_at": curve("moments", _value_at),
        "shear_at": curve("shears", _value_at),
        "depth_of_moment": curve("moments", last_depth_above),
        "depth_of_shear": curve("shears", last_depth_above),
    }
    # Depth runs down the page.
    drawn = series | {
        name: [each and Series(each.y, each.x) for each in diagrams]
        for name, diagrams in series.items()
        if name != "capacity"
    }
    return Solution(
        columns(results, [each.results if each else None for each in outcomes]), failures, curves, drawn
    )
