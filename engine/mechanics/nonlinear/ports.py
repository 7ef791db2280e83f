"""The parameters, results and model that the two pushover methods share."""

from kuicheck.engine.mechanics.interface import Port, Relation
from kuicheck.engine.mechanics.nonlinear.skeleton import skeleton_ports
from kuicheck.parser.text import Text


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
    Port("thickness", "H_i", "m", Text("Layer thickness", "層厚"), rows="layers", down_to="embedded_length"),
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
