"""Writes the synthetic ground motions of the level-2 examples. They are not design motions.

Each is a sum of sines with random phases under an envelope, adjusted until its 5 % response spectrum
follows a plateau that falls off on both sides. The corner periods are this script's own choice.
"""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

STEP = 0.01
DAMPING = 0.05
ADJUSTMENTS = 12
PERIODS = np.geomspace(0.05, 4, 80)
# Name: plateau in gal, its first and last period, the slopes before and after, the duration in s.
TARGETS = {
    "synthetic-type1": (850, 0.2, 1.6, 1 / 3, -1, 20),
    "synthetic-type2": (1750, 0.4, 1.2, 2 / 3, -5 / 3, 12),
}


def response_spectrum(wave: Floats) -> Floats:
    length = 8 * len(wave)
    ratio = np.fft.rfftfreq(length, STEP) * PERIODS[:, None]
    gain = (1 + 2j * DAMPING * ratio) / (1 - ratio**2 + 2j * DAMPING * ratio)
    return np.asarray(np.abs(np.fft.irfft(gain * np.fft.rfft(wave, length))).max(axis=1))


def fitted_wave(target: Floats, duration: float, seed: int) -> Floats:
    times = np.arange(0, duration, STEP)
    envelope = (
        np.minimum(times / (0.15 * duration), 1) ** 2
        * np.minimum((duration - times) / (0.55 * duration), 1) ** 2
    )
    periods = np.geomspace(PERIODS[0], PERIODS[-1], 400)
    phases = np.random.default_rng(seed).uniform(0, 2 * np.pi, len(periods))
    sines = envelope[:, None] * np.sin(2 * np.pi * times[:, None] / periods + phases)
    amplitudes = np.ones(len(periods))
    for _ in range(ADJUSTMENTS):
        amplitudes *= np.interp(periods, PERIODS, target / response_spectrum(sines @ amplitudes))
    return sines @ amplitudes


def main() -> None:
    seeds = iter(range(100))
    for name, (plateau, first, last, rise, fall, duration) in TARGETS.items():
        target = plateau * np.minimum(PERIODS / first, 1) ** rise * np.maximum(PERIODS / last, 1) ** fall
        for number in (1, 2, 3):
            wave = fitted_wave(target, duration, next(seeds))
            rows = [f"{STEP * index:.2f},{value:.0f}" for index, value in enumerate(wave.round() + 0.0)]
            lines = [
                "# Synthetic, from generate.py. Not a design motion.",
                "time [s],acceleration [gal]",
                *rows,
                "",
            ]
            Path(__file__).with_name(f"{name}-{number}.csv").write_text(
                "\n".join(lines), encoding="utf-8", newline="\n"
            )


if __name__ == "__main__":
    main()
