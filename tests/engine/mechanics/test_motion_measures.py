import numpy as np
import pytest

from kuicheck.engine.mechanics.methods.motion_measures import METHOD
from kuicheck.parser.motions.motion_files import Motion
from support.calling import results, solve

STEP = 0.01
BAND = {"damping": 0.05, "shortest_period": 0.3, "longest_period": 0.9}
NOISE = np.convolve(np.random.default_rng(1).normal(size=800), np.hanning(9)) * np.hanning(808)


def measures(wave, **changes):
    return results(METHOD, BAND | {"motion": Motion("wave", wave, STEP)} | changes)


def by_duhamel(wave, period, damping):
    frequency, times = 2 * np.pi / period, STEP * np.arange(2 * len(wave))
    damped = frequency * np.sqrt(1 - damping**2)
    impulse = np.exp(-damping * frequency * times) * np.sin(damped * times) / damped
    return frequency**2 * STEP * np.abs(np.convolve(wave, impulse)).max()


def test_the_spectrum_matches_duhamels_integral():
    expected = np.mean([by_duhamel(2 * NOISE, period, 0.05) for period in np.geomspace(0.3, 0.9, 9)])
    assert measures(NOISE, scale=2.0)["spectral_acceleration"] == pytest.approx(expected, rel=0.005)


def test_a_sine_has_its_own_period_half_its_length_and_a_uniform_spread():
    found = measures(np.sin(2 * np.pi * STEP * np.arange(2000) / 0.4))
    shape = [found[name] for name in ("mean_period", "energy_duration", "energy_spread")]
    assert shape == pytest.approx([0.4, 10, 20 / np.sqrt(12)], rel=0.002)


def test_the_shape_ignores_scale_sign_and_leading_zeros():
    plain = measures(NOISE)
    expected = plain | {"spectral_acceleration": 3 * plain["spectral_acceleration"]}
    assert measures(np.pad(-3 * NOISE, (150, 0))) == pytest.approx(expected, rel=1e-3)


def test_a_still_record_measures_nothing_and_bad_damping_fails_alone():
    assert set(measures(np.zeros(50)).values()) == {0}
    case = BAND | {"motion": Motion("wave", NOISE, STEP)}
    assert list(solve(METHOD, case | {"damping": 0.0}, case, case | {"damping": 1e-9}).failures) == [0, 2]
