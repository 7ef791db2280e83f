"""The displacement method, against a published sample and statics. The rules' tests compare it with OpenSees."""

import numpy as np
import pytest

from kuicheck.engine.mechanics.methods.pile_group import METHOD
from support.calling import results, solve

SPRINGS = {"axial_spring": 560774e3, "k1": 33490e3, "k2": 120476e3, "k3": 120476e3, "k4": 807526e3}
HINGED = SPRINGS | {"k2": 0, "k3": 0, "k4": 0}
LOADS = {"vertical_load": 6e6, "horizontal_load": 1.5e6, "moment_load": -2e6}
RAKED = {"position": [-2, 0.5, 3], "count": [2, 3, 5], "batter": np.radians([-5, 0, 12])}
UPRIGHT = {"position": [-4.5, -1.5, 1.5, 4.5], "count": [3] * 4, "batter": [0]}


def test_the_coefficients_of_vertical_piles():
    found = results(METHOD, SPRINGS | UPRIGHT | {"vertical_load": 17019.8e3})
    assert [found[name] / 1e3 for name in ("axx", "axy", "axa", "ayy", "aya", "aaa")] == pytest.approx(
        [12 * 33490, 0, -12 * 120476, 12 * 560774, 0, 135 * 560774 + 12 * 807526], abs=1e-6
    )
    assert found["settlement"] == pytest.approx(2.529e-3, rel=1e-3)  # As quoted for FORUM8 UC-1.


@pytest.mark.parametrize("springs", [SPRINGS, HINGED, SPRINGS | {"k3": 100000e3}])
def test_the_piles_balance_the_loads(springs):
    found = results(METHOD, springs | RAKED | LOADS)
    x, count, batter = (np.array(RAKED[name]) for name in ("position", "count", "batter"))
    sin, cos, turn = np.sin(batter), np.cos(batter), found["rotation"]
    down = found["settlement"] + turn * x
    across, along = found["displacement"] * cos - down * sin, found["displacement"] * sin + down * cos
    axial, shear = springs["axial_spring"] * along, springs["k1"] * across - springs["k2"] * turn
    vertical, moment = axial * cos - shear * sin, springs["k4"] * turn - springs["k3"] * across
    totals = [count @ vertical, count @ (axial * sin + shear * cos), count @ (vertical * x + moment)]
    assert totals == pytest.approx(list(LOADS.values()))


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (HINGED | {"position": [0], "count": [4], "batter": [0]}, "free to move"),
        (HINGED | {"position": [1.3, 1.3], "count": [4], "batter": [0, 0.2]}, "free to move"),
        ({"k1": 0, "k2": 0, "k3": 0, "batter": [0]}, "free to move"),
        ({"count": [0]}, "no pile"),
        ({"count": [3, -1, 3]}, "negative count"),
        ({"batter": [np.pi / 2]}, "downward"),
        ({"k2": -120476e3}, "negative"),
        ({"k4": 1e6}, "no pile can have"),
        ({"count": [1, 2]}, "differ in number"),
    ],
)
def test_a_group_with_no_solution_fails_alone(change, said):
    sound = [SPRINGS | RAKED | LOADS, SPRINGS | UPRIGHT | LOADS]
    solution = solve(METHOD, sound[0], sound[0] | change, sound[1])
    assert list(solution.failures) == [1]
    assert said in solution.failures[1].en
    assert list(solution.results["rotation"][::2]) == [results(METHOD, case)["rotation"] for case in sound]
