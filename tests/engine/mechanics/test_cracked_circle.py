import numpy as np
import pytest
from scipy.optimize import minimize

from kuicheck.engine.mechanics.methods.cracked_circle import METHOD

SECTION = {"diameter": 1.2, "bar_count": 24, "bar_area": 506.7e-6, "bar_circle": 0.9, "modular_ratio": 15}


def solve(**arguments):
    given = {port.name: port.default for port in METHOD.parameters} | SECTION | arguments
    with np.errstate(all="ignore"):
        return METHOD.solve(**{name: np.array([value], dtype=float) for name, value in given.items()})


def by_strips(axial_force, moment, inner_diameter):
    """Least potential energy of 4000 concrete strips and the separate bars."""
    y = (np.arange(4000) + 0.5) / 4000 * 1.2 - 0.6
    areas = 2 * (np.sqrt(0.36 - y**2) - np.sqrt(np.maximum(inner_diameter**2 / 4 - y**2, 0))) * 1.2 / 4000
    bars = 0.45 * np.cos(np.arange(24) * np.pi / 12)

    def energy(plane):
        concrete, steel = np.maximum(plane[0] + plane[1] * y, 0), plane[0] + plane[1] * bars
        return (areas @ concrete**2 + 15 * 506.7e-6 * steel @ steel) / 2 - (
            axial_force * plane[0] + moment * plane[1]
        ) / 1e6

    centre, slope = (
        minimize(energy, [0, 0], method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-12}).x * 1e6
    )
    return max(centre + 0.6 * slope, 0), 15 * max(0.45 * slope - centre, 0)


@pytest.mark.parametrize("inner_diameter", [0, 0.7])
@pytest.mark.parametrize(
    ("axial_force", "moment"),
    [(546e3, 463e3), (0, 300e3), (5000e3, 100e3), (-800e3, 400e3), (-800e3, 20e3), (1e6, 0)],
)
def test_stresses_match_a_strip_model(axial_force, moment, inner_diameter):
    results = solve(axial_force=axial_force, moment=moment, inner_diameter=inner_diameter).results
    expected = by_strips(axial_force, moment, inner_diameter)
    assert (results["concrete_stress"][0], results["bar_tension"][0]) == pytest.approx(
        expected, rel=1e-3, abs=1e3
    )


@pytest.mark.parametrize(
    "change", [{"bar_circle": 1.3}, {"bar_count": 0}, {"bar_count": 2}, {"inner_diameter": 1.0}]
)
def test_an_impossible_section_fails(change):
    assert list(solve(axial_force=1e5, moment=1e5, **change).failures) == [0]
