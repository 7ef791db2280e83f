"""How strong a ground motion is, and measures of its shape that tell it from another."""

import numpy as np

from kuicheck.engine.mechanics.interface import Floats, Method, Port, Solution
from kuicheck.engine.mechanics.nonlinear.cases import Case, columns, each_case, require_signs
from kuicheck.engine.mechanics.nonlinear.ports import port
from kuicheck.engine.mechanics.nonlinear.skeleton import AnalysisError
from kuicheck.parser.text import Text

PERIODS = 9
DECAY = 7
"""The record is padded until free vibration falls to e^-DECAY, so that none wraps around."""
MOST_SAMPLES = 2**21

PARAMETERS = (
    Port("motion", "a_g", "", Text("Ground motion", "入力地震動"), motion=True),
    port("scale", "c", "1", "Factor on the motion", "入力地震動の倍率", default=1.0),
    port("damping", "h_d", "1", "Damping ratio", "減衰定数"),
    port("shortest_period", "T_a", "s", "Shortest period of the band", "周期帯の下限"),
    port("longest_period", "T_b", "s", "Longest period of the band", "周期帯の上限"),
)
RESULTS = (
    port("spectral_acceleration", "S_a", "m/s2", "Mean response in the band", "周期帯の平均応答加速度"),
    port("energy_duration", "t_e", "s", "∫a² dt over the peak squared", "∫a² dt と最大値の 2 乗の比"),
    port("energy_spread", "t_s", "s", "Spread of a² in time", "a² の時間的な広がり"),
    port("mean_period", "T_m", "s", "Mean period", "平均周期"),
    port("in_borehole", "k_b", "1", "1 if recorded down a borehole, else 0", "地中の記録は 1、それ以外は 0"),
)


def _spectrum(wave: Floats, step: float, periods: Floats, damping: float) -> Floats:
    samples = len(wave) + DECAY * periods.max() / (2 * np.pi * damping * step)
    if samples > MOST_SAMPLES:
        raise AnalysisError(
            f"the spectrum needs more than {MOST_SAMPLES} samples",
            f"応答スペクトルの計算に必要なデータ数が {MOST_SAMPLES} を超えます",
        )
    length = 1 << int(samples).bit_length()
    ratio = np.fft.rfftfreq(length, step) * periods[:, None]
    responses = np.fft.irfft(np.fft.rfft(wave, length) / (1 - ratio**2 + 2j * damping * ratio))
    return np.asarray(np.abs(responses).max(axis=1))


def _measure(case: Case) -> dict[str, float]:
    require_signs(case, ("damping", "shortest_period", "longest_period"))
    wave, step = case["motion"].acceleration, case["motion"].step
    if not wave.any():
        return {result.name: 0.0 for result in RESULTS}
    periods = np.geomspace(case["shortest_period"], case["longest_period"], PERIODS)
    energy, times = wave**2, step * np.arange(len(wave))
    centre = np.average(times, weights=energy)
    changes = np.diff(wave, prepend=0, append=0)
    return {
        "spectral_acceleration": case["scale"] * _spectrum(wave, step, periods, case["damping"]).mean(),
        "energy_duration": step * energy.sum() / energy.max(),
        "energy_spread": np.sqrt(np.average((times - centre) ** 2, weights=energy)),
        "mean_period": 2 * np.pi * step * np.sqrt(energy.sum() / (changes**2).sum()),
        "in_borehole": float(case["motion"].in_borehole),
    }


def solve(**given: object) -> Solution:
    measures, failures = each_case(_measure, given)
    return Solution(columns(RESULTS, measures), failures)


METHOD = Method(
    title=Text("Measures of a ground motion", "入力地震動の指標"),
    model=Text(
        "The pseudo-acceleration response is found by Fourier transform and averaged over nine periods. "
        "The three times do not change with the record's scale, sign or leading zeros.",
        "擬似加速度応答をフーリエ変換により求め、9 つの周期で平均する。"
        "3 つの時間の指標は、波形の倍率、符号および先頭の零の数によらない。",
    ),
    parameters=PARAMETERS,
    results=RESULTS,
    solve=solve,
)
