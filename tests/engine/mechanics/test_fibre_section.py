import numpy as np
import pytest

from kuicheck.engine.mechanics.methods.fibre_section import METHOD
from support.calling import curve, results, solve

PIPE = {
    "axial_force": 0.0,
    "pipe_diameter": 0.496,
    "pipe_thickness": 0.01,
    "pipe_modulus": 2e11,
    "pipe_yield_strength": 235e6,
    "pipe_strain_limit": 0.2,
}
JACKETED = PIPE | {
    "axial_force": 343.2e3,
    "pipe_hardening": 0.01,
    "pipe_strain_limit": 0.0,
    "jacket_diameter": 0.666,
    "jacket_thickness": 0.013,
    "jacket_modulus": 2e11,
    "jacket_yield_strength": 235e6,
    "jacket_hardening": 0.01,
    "jacket_strain_limit": 0.005875,
    "fill_diameter": 0.64,
    "fill_inner_diameter": 0.5,
    "fill_strength": 38.25e6,
    "fill_peak_strain": 0.002,
}
REINFORCED = {
    "axial_force": 2e6,
    "concrete_diameter": 1.2,
    "concrete_strength": 24e6,
    "concrete_peak_strain": 0.002,
    "concrete_strain_limit": 0.003,
    "bar_count": 24,
    "bar_area": 506.7e-6,
    "bar_circle": 0.9,
    "bar_modulus": 2e11,
    "bar_yield_strength": 345e6,
}
PRESTRESSED = {
    "axial_force": 5e5,
    "concrete_diameter": 0.6,
    "concrete_inner_diameter": 0.42,
    "concrete_curve": "bilinear",
    "concrete_strength": 80e6,
    "concrete_peak_strain": 0.002,
    "concrete_strain_limit": 0.0025,
    "tendon_count": 18,
    "tendon_area": 64e-6,
    "tendon_circle": 0.51,
    "tendon_modulus": 2e11,
    "tendon_yield_strength": 1275e6,
    "tendon_ultimate_strength": 1420e6,
    "tendon_ultimate_strain": 0.015,
    "tendon_prestress": 800e6,
    "tendon_strain_limit": 0.05,
}


def ring_forces(outer, inner, stress):
    """Axial force and moment by a polar midpoint rule, which shares nothing with the strips."""
    radii = inner / 2 + (outer - inner) / 2 * (np.arange(300)[:, None] + 0.5) / 300
    heights = radii * np.cos(np.pi * (np.arange(600) + 0.5) / 600)
    forces = stress(heights) * radii * (outer - inner) / 2 / 300 * 2 * np.pi / 600
    return np.array([forces.sum(), (forces * heights).sum()])


def bar_forces(count, area, circle, stress):
    heights = -circle / 2 * np.cos(2 * np.pi * np.arange(count) / count)
    return area * np.array([stress(heights).sum(), stress(heights) @ heights])


def test_a_pipe_yields_at_the_elastic_moment_and_ends_at_the_plastic_one():
    force, area, inertia = 4e5, np.pi * 0.486 * 0.01, np.pi / 64 * (0.496**4 - 0.476**4)
    found = results(METHOD, PIPE | {"axial_force": force})
    assert found["compression_yield_moment"] == pytest.approx(
        (235e6 - force / area) * inertia / 0.243, rel=1e-3
    )
    assert found["yield_moment"] == found["compression_yield_moment"] < found["tension_yield_moment"]
    plastic = 235e6 * (0.496**3 - 0.476**3) / 6 * np.cos(np.pi / 2 * force / area / 235e6)
    assert found["ultimate_moment"] == pytest.approx(plastic, rel=1e-3)


def test_strain_can_be_read_at_the_face():
    found = results(METHOD, PIPE | {"tube_strain_at": "face"})
    assert found["yield_curvature"] == pytest.approx(235e6 / 2e11 / 0.248, rel=1e-6)


def test_a_stress_cap_stops_hardening():
    found = results(METHOD, PIPE | {"pipe_hardening": 0.1, "pipe_stress_cap": 340e6})
    assert found["ultimate_moment"] == pytest.approx(340e6 * (0.496**3 - 0.476**3) / 6, rel=2e-3)


def test_a_jacketed_pipe_matches_an_opensees_fibre_section():
    found = results(METHOD, JACKETED)
    states = [found[f"{state}_{name}"] for state in ("yield", "ultimate") for name in ("moment", "curvature")]
    assert states == pytest.approx([1490e3, 0.00334, 2278e3, 0.0225], rel=3e-3)


CONCRETE_LAWS = {
    "parabola": lambda x: np.where(x < 1, 2 * x - x**2, 1),
    "bilinear": lambda x: np.minimum(x, 1),
    "exponential": lambda x: 6.75 * (np.exp(-0.812 * x) - np.exp(-1.218 * x)),
    # E·ε0/σ0 = 2.5, so n = 5/3; then a fall of 6000 N/mm² per unit strain.
    "power": lambda x: np.where(x < 1, 2.5 * x * (1 - x ** (2 / 3) * 3 / 5), 1 - 0.5 * (x - 1)),
}


@pytest.mark.parametrize("law", CONCRETE_LAWS)
@pytest.mark.parametrize("force", [-1e6, 0.0, 9e6])
def test_the_ultimate_state_of_a_reinforced_pile_is_in_balance(law, force):
    softening = {"concrete_modulus": 30e9, "concrete_softening": 6e9} if law == "power" else {}
    found = results(METHOD, REINFORCED | {"concrete_curve": law, "axial_force": force} | softening)

    def strain(height):
        return 0.003 - found["ultimate_curvature"] * (0.6 - height)

    total = ring_forces(1.2, 0, lambda y: 24e6 * CONCRETE_LAWS[law](np.maximum(strain(y), 0) / 0.002))
    total += bar_forces(24, 506.7e-6, 0.9, lambda y: np.clip(2e11 * strain(y), -345e6, 345e6))
    assert total[0] == pytest.approx(force, abs=1e4)
    assert total[1] == pytest.approx(found["ultimate_moment"], rel=1e-3)
    assert found["neutral_axis"] == pytest.approx(0.003 / found["ultimate_curvature"])


@pytest.mark.parametrize(("limit", "tendon_governs"), [(0.05, False), (0.008, True)])
def test_prestress_is_locked_in_and_either_material_can_end_the_curve(limit, tendon_governs):
    found = results(METHOD, PRESTRESSED | {"tendon_strain_limit": limit})
    shortening = 18 * 64e-6 * 800e6 / (np.pi / 4 * (0.6**2 - 0.42**2)) / 40e9

    def added(height):
        return found["edge_strain"] - found["ultimate_curvature"] * (0.3 - height)

    total = ring_forces(0.6, 0.42, lambda y: np.clip(40e9 * (added(y) + shortening), 0, 80e6))
    total += bar_forces(
        18, 64e-6, 0.51, lambda y: -np.interp(0.004 - added(y), [0, 0.006375, 0.015], [0, 1275e6, 1420e6])
    )
    assert total == pytest.approx([5e5, found["ultimate_moment"]], rel=2e-3)
    reached = 0.004 - added(-0.255) if tendon_governs else added(0.3) + shortening
    assert reached == pytest.approx(limit if tendon_governs else 0.0025)


def test_a_section_that_crushes_first_has_no_tension_yield():
    found = results(METHOD, PRESTRESSED | {"axial_force": 7e6})
    assert np.isnan(found["tension_yield_moment"])
    assert found["yield_curvature"] == found["ultimate_curvature"]


@pytest.mark.parametrize("case", [REINFORCED, PRESTRESSED])
def test_a_concrete_curve_reaches_its_ultimate_point(case):
    solution = solve(METHOD, case)
    assert solution.series["moment_curvature"][0].y[-1] == pytest.approx(
        solution.results["ultimate_moment"][0]
    )


def test_the_curve_passes_through_the_states_and_ends_at_the_last():
    solution = solve(METHOD, JACKETED)
    diagram = solution.series["moment_curvature"][0]
    labels = [event.label.en for event in diagram.events]
    assert labels == ["tension yield", "compression yield", "the ultimate state"]
    for event in diagram.events:
        assert np.interp(event.x, diagram.x, diagram.y) == pytest.approx(event.y)
        assert curve(solution, "moment", event.x) == pytest.approx(event.y)
    assert np.isnan(curve(solution, "moment", 0.03))


@pytest.mark.parametrize(
    ("case", "reason"),
    [
        ({"axial_force": 0.0}, "no tube and no concrete"),
        (PIPE | {"axial_force": 4e6}, "axial force alone"),
        (PIPE | {"axial_force": -4e6}, "no limit strain is reached"),
        (PIPE | {"pipe_strain_limit": 0.0}, "no limit strain is reached"),
        (PIPE | {"pipe_thickness": 0.3}, "exceeds the radius"),
        (PIPE | {"pipe_thickness": -0.01}, "negative"),
        (PIPE | {"pipe_modulus": 0.0}, "pipe_modulus must be positive"),
        (REINFORCED | {"bar_circle": 1.3}, "outside the section"),
        (REINFORCED | {"bar_count": 7.5}, "whole number"),
        (REINFORCED | {"concrete_inner_diameter": 1.2}, "inner diameter"),
        (REINFORCED | {"concrete_curve": "power"}, "secant"),
        (PRESTRESSED | {"tendon_prestress": 1300e6}, "prestress"),
        (PRESTRESSED | {"tendon_ultimate_strain": 0.005}, "second bend"),
    ],
)
def test_a_bad_case_fails_alone(case, reason):
    solution = solve(METHOD, case, JACKETED)
    assert list(solution.failures) == [0]
    assert reason in solution.failures[0].en
    assert np.isnan(solution.results["ultimate_moment"]).tolist() == [True, False]
    assert solution.series["moment_curvature"][0] is None


def test_a_case_does_not_depend_on_its_batch():
    cases = [PIPE, JACKETED, REINFORCED | {"concrete_curve": "exponential"}, PRESTRESSED]
    together = solve(METHOD, *cases).results
    for index, case in enumerate(cases):
        for name, alone in results(METHOD, case).items():
            assert together[name][index] == pytest.approx(alone, rel=1e-10, nan_ok=True)
