import numpy as np
import pytest

from kuicheck.engine.mechanics.methods import column_pushover, time_history
from kuicheck.parser.motions.motion_files import Motion
from support.calling import results, skeleton, solve
from support.nonlinear_models import COLUMN, SHAKING, burst

LUMPED = skeleton("", first=(400, 0.004), ultimate=(600, 0.044)) | {"height": 3.0, "top_weight": 196133.0}
STIFFNESS, MASS = 3 * 1e8 / 3.0**3, 2e4


def test_a_bilinear_column_bends_as_the_moment_area_rule_says():
    found = results(column_pushover.METHOD, LUMPED)
    plastic_length = 3.0 * (1 - 400 / 600)
    plastic = (0.044 - 0.006) * plastic_length / 2 * (3.0 - plastic_length / 3)
    assert found["yield_displacement"] == pytest.approx(0.004 * 3.0**2 / 3, rel=1e-4)
    assert found["ultimate_displacement"] == pytest.approx(0.006 * 3.0**2 / 3 + plastic, rel=1e-3)
    assert found["period"] == pytest.approx(2 * np.pi * np.sqrt(MASS / STIFFNESS), rel=1e-4)


def test_a_sudden_steady_acceleration_overshoots_as_a_damped_oscillator_does():
    case = LUMPED | SHAKING | {"motion": Motion("step", np.ones(300), 0.01), "damping": 0.05, "scale": 2.0}
    found = results(time_history.METHOD, case)
    overshoot = 1 + np.exp(-np.pi * 0.05 / np.sqrt(1 - 0.05**2))
    assert found["peak_displacement"] == pytest.approx(2.0 * MASS / STIFFNESS * overshoot, rel=1e-3)
    assert found["peak_time"] == pytest.approx(found["period"] / 2, abs=0.002)
    assert found["residual_displacement"] < 1e-12


@pytest.mark.parametrize(("peak", "seed"), [(2, 1), (7, 2), (14, 1)])
def test_the_history_matches_a_column_of_many_masses_in_opensees(peak, seed):
    pytest.importorskip("opensees.openseespy")
    from support.nonlinear_reference import time_history as reference

    case = COLUMN | SHAKING | {"motion": burst(peak, seed=seed)}
    period, tops, _ = reference(case)
    solution = solve(time_history.METHOD, case)
    assert solution.results["period"][0] == pytest.approx(period, rel=1e-3)
    assert solution.results["peak_displacement"][0] == pytest.approx(np.abs(tops).max(), rel=0.02)
    history = solution.series["history"][0]
    ours = np.interp(0.002 * np.arange(len(tops)), history.x, history.y)
    assert np.abs(ours - tops).max() < 0.05 * np.abs(tops).max()


def test_halving_the_step_moves_the_peak_by_under_one_percent():
    case = COLUMN | SHAKING | {"motion": burst(8)}
    peaks = solve(time_history.METHOD, case, case | {"time_step": 0.001}).results["peak_displacement"]
    assert peaks[0] == pytest.approx(peaks[1], rel=0.01)


def test_a_long_history_is_thinned_without_losing_its_peak():
    solution = solve(time_history.METHOD, COLUMN | SHAKING | {"motion": burst(6, seconds=30)})
    history = solution.series["history"][0]
    assert len(history.x) <= time_history.POINTS_DRAWN
    assert np.abs(history.y).max() == solution.results["peak_displacement"][0] == abs(history.events[0].y)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"rigid_length": 2.5}, "within the column's height"),
        ({"top_weight": 0, "beam_weight": 0}, "no weight"),
        ({"beta": 0}, "beta must be"),
        ({"time_step": 1e-7}, "steps"),
        ({"bend_moment": 3e5}, "must not fall"),
    ],
)
def test_a_bad_column_fails_alone(change, reason):
    case = COLUMN | SHAKING | {"motion": burst(3, seconds=1)}
    solution = solve(time_history.METHOD, case | change, case)
    assert list(solution.failures) == [0]
    assert reason in solution.failures[0].en
    assert np.isnan(solution.results["peak_displacement"]).tolist() == [True, False]
