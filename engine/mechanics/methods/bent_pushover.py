"""Pushover of a row of piles fixed into an elastic beam, in the row's plane."""

from kuicheck.engine.mechanics.interface import Method, Port
from kuicheck.engine.mechanics.nonlinear import ports as shared
from kuicheck.engine.mechanics.nonlinear.method import solve_all
from kuicheck.engine.mechanics.nonlinear.ports import layer_port, port
from kuicheck.engine.mechanics.nonlinear.skeleton import skeleton_ports
from kuicheck.parser.text import Text

PARAMETERS = (
    port("piles", "n", "1", "Number of piles", "杭本数"),
    port("spacing", "s", "m", "Pile spacing", "杭の中心間隔"),
    port(
        "bearings", "n_b", "1", "Number of bearings (0: one over each pile)", "支承の数（0 は各杭の直上）", 0
    ),
    port("bearing_spacing", "s_b", "m", "Bearing spacing", "支承の間隔", 0),
    port("beam_stiffness", "EI_b", "kN*m2", "Beam's bending stiffness", "梁の曲げ剛性"),
    port("axial_spring", "K_V", "kN/m", "Axial spring at the pile head", "杭頭の軸方向バネ定数"),
    port("dead_load", "N_D", "kN", "Dead load on each pile", "杭 1 本の死荷重反力"),
    port("push_limit", "P_N", "kN", "Push limit", "押込み支持力の上限値"),
    port("pull_limit", "P_T", "kN", "Pull limit", "引抜き支持力の上限値"),
    *shared.PARAMETERS,
    layer_port(
        "trailing_factor", "b_i", "1", "Share of the limit behind the first pile", "2 列目以降の上限値の比率"
    ),
    *skeleton_ports("pulled_pile_", "t", Text("Pile behind the centre", "引抜き側の既設部"), optional=True),
    *skeleton_ports(
        "pulled_jacket_", "jt", Text("Jacket behind the centre", "引抜き側の補強部"), optional=True
    ),
    Port(
        "yield_when",
        "when",
        "",
        Text("Piles that must yield", "降伏とみなす杭の範囲"),
        ("every_pile", "any_pile"),
    ),
    Port(
        "at_push_limit",
        "push",
        "",
        Text("At the push limit", "押込み上限値に達した時の扱い"),
        ("yields", "carry_on"),
    ),
)
RESULTS = (
    *shared.RESULTS,
    port(
        "push_governs", "i_N", "1", "1 if the push limit decided the yield", "押込み上限値で降伏が決まれば 1"
    ),
    port("beam_moment", "M_b", "kN*m", "Greatest seismic moment in the beam", "梁の地震時最大曲げモーメント"),
    port("beam_shear", "S_b", "kN", "Greatest seismic shear in the beam", "梁の地震時最大せん断力"),
    port("greatest_reaction", "P_max", "kN", "Greatest pile reaction", "最大杭頭反力"),
    port("least_reaction", "P_min", "kN", "Least pile reaction", "最小杭頭反力"),
)

METHOD = Method(
    title=Text("Pushover of a pile bent", "杭～ラーメンモデルのプッシュオーバー解析"),
    model=Text(
        "The beam is elastic in bending and rigid along its length and from its axis down to the pile heads. "
        "The carried weight's overturning moment acts as vertical forces at the bearings. Axial springs are "
        "elastic–plastic. Pile 1 leads. ",
        "梁は曲げに対して弾性、軸方向および軸線から杭頭までは剛とする。"
        "上部の慣性力によるモーメントは各支承の鉛直力に置き換える。軸方向バネは弾完全塑性とし、"
        "載荷方向の最前列を 1 列目とする。",
    )
    + shared.MODEL,
    parameters=PARAMETERS,
    results=RESULTS,
    solve=lambda **given: solve_all(RESULTS, given),
    curves=shared.CURVES,
    series=shared.SERIES,
)
