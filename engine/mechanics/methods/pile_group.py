"""A rigid footing on rows of equal piles, by the displacement method."""

import numpy as np

from kuicheck.engine.mechanics.elastic.batch import Batch, Fault, any_row, gather, owners, solve_sound
from kuicheck.engine.mechanics.elastic.ports import port
from kuicheck.engine.mechanics.interface import Floats, Method, Solution
from kuicheck.parser.text import Text

PARAMETERS = (
    port("position", "x", "m", "Position of the row", "杭列の位置", "rows"),
    port("count", "n", "1", "Piles in the row", "杭列の本数", "rows"),
    port("batter", "θ", "deg", "Batter", "杭の傾斜角", "rows", default=0.0),
    port("axial_spring", "K_V", "kN/m", "Axial spring", "軸方向ばね定数"),
    port("k1", "K_1", "kN/m", "Head force per displacement", "杭頭ばね定数（水平力／変位）"),
    port("k2", "K_2", "kN/rad", "Head force per rotation", "杭頭ばね定数（水平力／回転角）"),
    port("k3", "K_3", "kN*m/m", "Head moment per displacement", "杭頭ばね定数（モーメント／変位）"),
    port("k4", "K_4", "kN*m/rad", "Head moment per rotation", "杭頭ばね定数（モーメント／回転角）"),
    port("vertical_load", "V", "kN", "Vertical load", "鉛直荷重", default=0.0),
    port("horizontal_load", "H", "kN", "Horizontal load", "水平荷重", default=0.0),
    port("moment_load", "M", "kN*m", "Moment", "モーメント", default=0.0),
)
RESULTS = (
    port("axx", "A_xx", "kN/m", "Horizontal force per displacement", "剛性行列の係数（水平力／水平変位）"),
    port("axy", "A_xy", "kN/m", "Horizontal force per settlement", "剛性行列の係数（水平力／鉛直変位）"),
    port("axa", "A_xα", "kN/rad", "Horizontal force per rotation", "剛性行列の係数（水平力／回転角）"),
    port("ayy", "A_yy", "kN/m", "Vertical force per settlement", "剛性行列の係数（鉛直力／鉛直変位）"),
    port("aya", "A_yα", "kN/rad", "Vertical force per rotation", "剛性行列の係数（鉛直力／回転角）"),
    port("aaa", "A_αα", "kN*m/rad", "Moment per rotation", "剛性行列の係数（モーメント／回転角）"),
    port("displacement", "δ_x", "mm", "Horizontal displacement", "原点の水平変位"),
    port("settlement", "δ_y", "mm", "Settlement", "原点の鉛直変位"),
    port("rotation", "α", "rad", "Rotation", "フーチングの回転角"),
)
_ENTRIES = {"axx": (0, 0), "axy": (0, 1), "axa": (0, 2), "ayy": (1, 1), "aya": (1, 2), "aaa": (2, 2)}
_ROUNDING = 1e-10
_SINGULAR = Text(
    "the piles leave the footing free to move or turn, as one row of hinged piles does",
    "フーチングの移動または回転を杭が拘束していません（杭頭ヒンジの杭が 1 列だけの場合など）",
)


def solve(**arguments: object) -> Solution:
    group, faults = gather(PARAMETERS, arguments)
    return solve_sound(group, faults + _faults(group), _solve)


def _faults(group: Batch) -> list[Fault]:
    count, batter = group.rows["count"], group.rows["batter"]
    springs = np.array([group[name] for name in ("axial_spring", "k1", "k2", "k3", "k4")])
    return [
        (
            any_row(count.offsets, count.values < 0) | ~any_row(count.offsets, count.values > 0),
            Text("there is no pile, or a row has a negative count", "杭がないか、杭列の本数が負です"),
        ),
        (
            any_row(batter.offsets, np.abs(batter.values) >= np.pi / 2),
            Text("a pile must point downward", "杭の傾斜角は 90° 未満としてください"),
        ),
        (
            np.asarray((springs < 0).any(axis=0)),
            Text(
                "no spring may be negative, K2 and K3 included",
                "ばね定数は K2、K3 も含めて 0 以上としてください",
            ),
        ),
        (
            group["k2"] * group["k3"] > group["k1"] * group["k4"] * (1 + _ROUNDING),
            Text("K2·K3 exceeds K1·K4, which no pile can have", "K2·K3 が K1·K4 を超える杭は存在しません"),
        ),
    ]


def _stiffness(group: Batch) -> Floats:
    """By case, the loads (H, V, M) for a unit of each of (δx, δy, α)."""
    x, count, batter = (group.rows[name].values for name in ("position", "count", "batter"))
    case, sin, cos = owners(group.rows["count"].offsets), np.sin(batter), np.cos(batter)
    across, along = np.stack([cos, -sin, -x * sin], axis=1), np.stack([sin, cos, x * cos], axis=1)
    turn = np.broadcast_to([0.0, 0.0, 1.0], across.shape)
    stiffness = np.zeros((group.size, 3, 3))
    for spring, force, motion in (
        (group["axial_spring"], along, along),
        (group["k1"], across, across),
        (-group["k2"], across, turn),
        (-group["k3"], turn, across),
        (group["k4"], turn, turn),
    ):
        np.add.at(stiffness, case, np.einsum("r,ri,rj->rij", count * spring[case], force, motion))
    return stiffness


def _solve(group: Batch) -> Solution:
    stiffness = _stiffness(group)
    diagonal = np.einsum("cii->ci", stiffness)
    scale = np.where(diagonal > 0, diagonal, 1.0) ** -0.5
    scaled = stiffness * scale[:, :, None] * scale[:, None, :]
    singular = ~(np.linalg.det(scaled) > _ROUNDING)
    scaled[singular] = np.eye(3)
    loads = np.stack([group["horizontal_load"], group["vertical_load"], group["moment_load"]], axis=1)
    motion = scale * np.linalg.solve(scaled, (scale * loads)[:, :, None])[:, :, 0]
    motion[singular] = np.nan
    results = {name: stiffness[:, i, j] for name, (i, j) in _ENTRIES.items()}
    results |= dict(zip(("displacement", "settlement", "rotation"), motion.T, strict=True))
    return Solution(results, dict.fromkeys(np.flatnonzero(singular).tolist(), _SINGULAR))


METHOD = Method(
    title=Text("Displacement method", "変位法"),
    model=Text(
        "A rigid footing in one plane, held only by the linear springs of its pile heads. A batter pile has the "
        "springs of a vertical one, along and across its own axis. The loads act at position 0, level with the "
        "heads. Settlement is positive downward, and a positive moment presses the side of positive position down.",
        "フーチングを剛体とし、杭頭の線形ばねだけで支持された平面問題として解く。斜杭には、杭軸方向と杭軸直角方向に"
        "直杭と同じばね定数を用いる。荷重は杭頭の高さの原点に作用する。鉛直変位は下向きを正とし、"
        "モーメントは位置が正の側を押し下げる向きを正とする。",
    ),
    parameters=PARAMETERS,
    results=RESULTS,
    solve=solve,
)
