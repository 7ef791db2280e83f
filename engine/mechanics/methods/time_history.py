"""A fixed column's nonlinear response to one ground motion."""

from dataclasses import dataclass

import numpy as np

from kuicheck.engine.mechanics.interface import (
    Event,
    Floats,
    Indices,
    Method,
    Port,
    Relation,
    Series,
    Solution,
)
from kuicheck.engine.mechanics.nonlinear.cantilever import (
    COLUMN_PORTS,
    WEIGHT_PORTS,
    first_mode,
    read_column,
    shake,
)
from kuicheck.engine.mechanics.nonlinear.cases import Case, columns, each_case
from kuicheck.engine.mechanics.nonlinear.skeleton import AnalysisError
from kuicheck.parser.text import Text

STEPS_PER_PERIOD = 50
MOST_STEPS = 3_000_000
POINTS_DRAWN = 3000

PARAMETERS = (
    Port("motion", "a_g", "", Text("Ground motion", "入力地震動"), motion=True),
    Port("scale", "c", "1", Text("Factor on the motion", "入力地震動の倍率"), default=1.0),
    *COLUMN_PORTS,
    *WEIGHT_PORTS,
    Port("damping", "h_d", "1", Text("Damping ratio", "減衰定数")),
    Port("time_step", "Δt", "s", Text("Longest time step", "積分時間間隔の上限")),
    Port("beta", "β", "1", Text("Newmark's β", "Newmark 法の β")),
)
RESULTS = (
    Port("peak_displacement", "δ_max", "mm", Text("Greatest displacement", "最大応答変位")),
    Port("peak_time", "t_max", "s", Text("Its time", "最大応答変位の発生時刻")),
    Port("residual_displacement", "δ_res", "mm", Text("Displacement left at rest", "地震後に残る変位")),
    Port("peak_moment", "M_max", "kN*m", Text("Greatest moment at the base", "基部の最大曲げモーメント")),
    Port("peak_ground_acceleration", "a_max", "m/s2", Text("Peak ground acceleration", "入力の最大加速度")),
    Port("period", "T_1", "s", Text("First natural period", "1 次固有周期")),
)
_TIME = Port("time", "t", "s", Text("Time", "時刻"))
_SWAY = Port("displacement", "δ", "mm", Text("Horizontal displacement", "水平変位"))
SERIES = (
    Relation("history", _TIME, _SWAY),
    Relation(
        "hysteresis", _SWAY, Port("moment", "M", "kN*m", Text("Moment at the base", "基部の曲げモーメント"))
    ),
)


@dataclass(frozen=True)
class _Response:
    results: dict[str, float]
    history: Series
    hysteresis: Series


def _thinned(values: Floats) -> Indices:
    """Indices that keep both extremes of every short stretch."""
    width = -(-2 * len(values) // POINTS_DRAWN)
    blocks = np.pad(values, (0, -len(values) % width), mode="edge").reshape(-1, width)
    starts = width * np.arange(len(blocks))
    return np.union1d(starts + blocks.argmin(axis=1), starts + blocks.argmax(axis=1))


def _respond(case: Case) -> _Response:
    oscillator = first_mode(read_column(case), case)
    if not 0 < case["beta"] <= 0.5 or case["damping"] >= 1:
        raise AnalysisError(
            "beta must be above 0 and at most 0.5, and damping below 1",
            "beta は 0 を超え 0.5 以下、damping は 1 未満が必要です",
        )
    motion, period = case["motion"], 2 * np.pi / oscillator.frequency
    divisions = int(np.ceil(motion.step / min(case["time_step"], period / STEPS_PER_PERIOD) - 1e-9))
    step, samples = motion.step / divisions, len(motion.acceleration)
    # One period of free vibration catches a peak that a record cut short leaves unfinished.
    steps = samples * divisions + int(period / step)
    if steps > MOST_STEPS:
        raise AnalysisError(
            f"the history needs more than {MOST_STEPS} steps: shorten the record or lengthen the step",
            f"積分ステップ数が {MOST_STEPS} を超えます。波形を短くするか、時間間隔を大きくしてください",
        )
    ground = case["scale"] * np.interp(
        np.arange(steps) / divisions, np.arange(samples), motion.acceleration, right=0
    )
    tops, moments = shake(oscillator, ground, step, case["damping"], case["beta"])
    peak = int(np.abs(tops).argmax())
    recovery = moments[-1] / oscillator.base_arm / oscillator.stiffnesses[0] * oscillator.top_shares[0]
    results = {
        "peak_displacement": abs(tops[peak]),
        "peak_time": peak * step,
        "residual_displacement": abs(tops[-1] - recovery),
        "peak_moment": np.abs(moments).max(),
        "peak_ground_acceleration": np.abs(ground).max(),
        "period": period,
    }
    kept = _thinned(tops)
    around = slice(max(peak - POINTS_DRAWN // 2, 0), peak + POINTS_DRAWN // 2)
    event = Event(peak * step, float(tops[peak]), Text("peak", "最大"))
    return _Response(
        results,
        Series(kept * step, tops[kept], (event,)),
        Series(tops[around].copy(), moments[around].copy()),
    )


def solve(**given: object) -> Solution:
    responses, failures = each_case(_respond, given)
    series = {each.name: [getattr(response, each.name, None) for response in responses] for each in SERIES}
    return Solution(
        columns(RESULTS, [each.results if each else None for each in responses]), failures, series=series
    )


METHOD = Method(
    title=Text("Nonlinear time history of a fixed column", "基部固定柱の非線形時刻歴応答解析"),
    model=Text(
        "Every section follows the M–φ curve with kinematic hardening, and the last branch has no end. "
        "Inertia forces keep the first mode's pattern, and damping is viscous and constant. Newmark's "
        "method (γ = 1/2) takes at least 50 steps a period. There is no P–Δ effect.",
        "各断面は M～φ 関係を骨格曲線とする移動硬化型とし、最終勾配を延長する。慣性力の分布は 1 次モード、"
        "減衰は一定の粘性減衰とする。Newmark 法（γ = 1/2）により 1 周期あたり 50 ステップ以上で積分する。"
        "P–Δ 効果は考慮しない。",
    ),
    parameters=PARAMETERS,
    results=RESULTS,
    solve=solve,
    series=SERIES,
)
