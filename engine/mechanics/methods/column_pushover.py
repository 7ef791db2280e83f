"""A fixed column's displacement when its base reaches the ultimate moment, and its first period."""

import numpy as np

from kuicheck.engine.mechanics.interface import Method, Port, Solution
from kuicheck.engine.mechanics.nonlinear.cantilever import COLUMN_PORTS, WEIGHT_PORTS, first_mode, read_column
from kuicheck.engine.mechanics.nonlinear.cases import Case, columns, each_case
from kuicheck.parser.text import Text

RESULTS = (
    Port(
        "yield_displacement", "δ_y", "mm", Text("Displacement when the base yields", "基部降伏時の水平変位")
    ),
    Port(
        "ultimate_displacement",
        "δ_u",
        "mm",
        Text("Displacement at the ultimate moment", "基部終局時の水平変位"),
    ),
    Port("period", "T_1", "s", Text("First natural period", "1 次固有周期")),
)


def _push(case: Case) -> dict[str, float]:
    column = read_column(case)
    return {
        "yield_displacement": column.top_displacement(column.skeleton.yield_moment / column.height),
        "ultimate_displacement": column.top_displacement(column.skeleton.moments[-1] / column.height),
        "period": 2 * np.pi / first_mode(column, case).frequency,
    }


def solve(**given: object) -> Solution:
    answers, failures = each_case(_push, given)
    return Solution(columns(RESULTS, answers), failures)


METHOD = Method(
    title=Text("Pushover of a fixed column", "基部固定柱の水平変位と固有周期"),
    model=Text(
        "A force acts at the top of a column fixed at its base. The curvature that the M–φ curve gives is "
        "integrated over the height, with no shear deformation or P–Δ effect. The period is that of the "
        "elastic column with its weights.",
        "基部を固定した柱の頂部に水平力を作用させ、M～φ 関係による曲率を高さ方向に積分する。せん断変形と "
        "P–Δ 効果は考慮しない。固有周期は弾性剛性による。",
    ),
    parameters=(*COLUMN_PORTS, *WEIGHT_PORTS),
    results=RESULTS,
    solve=solve,
)
