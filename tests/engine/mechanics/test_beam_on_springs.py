import numpy as np
import pytest
from scipy.integrate import solve_bvp

from kuicheck.engine.mechanics.interface import Ragged
from kuicheck.engine.mechanics.methods.beam_on_springs import METHOD, solve

EI, BETA, H = 2.0e8, 0.4, 1.0e5
K = 4 * EI * BETA**4


def rows(*cases):
    return Ragged(np.concatenate(cases).astype(float), np.cumsum([0, *map(len, cases)]))


def uniform(length, **changes):
    pile = {
        "flexural_rigidity": EI,
        "width": 1.0,
        "subgrade_modulus": K,
        "tip": "free",
        "horizontal_force": H,
    }
    return solve(**{"embedded_length": length, "layer_thickness": length} | pile | changes)


def along(solution, curve, x):
    x = np.atleast_1d(np.asarray(x, dtype=float))
    return solution.curves[curve](np.zeros(len(x), dtype=int), x)


def exactly(expected):
    return pytest.approx(expected, rel=1e-9, abs=0)


def test_it_returns_what_it_declares():
    solution = uniform(10.0)
    assert set(solution.results) == {port.name for port in METHOD.results}
    assert set(solution.curves) == {curve.name for curve in METHOD.curves}


@pytest.mark.parametrize("tip", ["free", "hinged", "fixed"])
def test_head_springs_match_the_closed_forms_from_a_stub_to_a_very_long_pile(tip):
    x = np.geomspace(0.1, 100, 60)
    sh, s, ch, c = np.sinh(2 * x), np.sin(2 * x), np.cosh(2 * x), np.cos(2 * x)
    first, second, fourth, divisor = {
        "free": (sh + s, ch - c, sh - s, ch + c + 2),
        "hinged": (ch + c, sh + s, ch - c, sh - s),
        "fixed": (sh + s, ch - c, sh - s, ch + c - 2),
    }[tip]
    results = uniform(x / BETA, tip=tip).results
    assert results["k1"] == exactly(4 * EI * BETA**3 * first / divisor)
    assert results["k2"] == exactly(2 * EI * BETA**2 * second / divisor)
    assert results["k3"] == exactly(2 * EI * BETA**2 * second / divisor)
    assert results["k4"] == exactly(2 * EI * BETA * fourth / divisor)


def test_a_long_pile_keeps_its_digits_far_below_the_head():
    solution, z = uniform(100 / BETA), np.array([0.3, 2, 10, 40, 80]) / BETA
    decay, cos, sin = np.exp(-BETA * z), np.cos(BETA * z), np.sin(BETA * z)
    assert along(solution, "deflection", z) == exactly(H / (2 * EI * BETA**3) * decay * cos)
    assert along(solution, "rotation", z) == exactly(H / (2 * EI * BETA**2) * decay * (cos + sin))
    assert along(solution, "moment", z) == exactly(H / BETA * decay * sin)
    assert along(solution, "shear", z) == exactly(H * decay * (cos - sin))


def test_a_protruding_pile_with_a_free_head_follows_chang():
    h = 3.0
    results, arm = uniform(80.0, free_length=h).results, 1 + 2 * BETA * h
    depth = np.arctan(1 / arm) / BETA
    assert results["head_displacement"] == exactly(H * ((1 + BETA * h) ** 3 + 0.5) / (3 * EI * BETA**3))
    assert results["ground_displacement"] == exactly(H * (1 + BETA * h) / (2 * EI * BETA**3))
    assert results["head_rotation"] == exactly(H * (1 + BETA * h) ** 2 / (2 * EI * BETA**2))
    assert results["max_moment_depth"] == exactly(depth)
    assert results["max_moment"] == exactly(H / (2 * BETA) * np.hypot(arm, 1) * np.exp(-BETA * depth))


def test_a_protruding_pile_with_a_fixed_head_follows_chang():
    h = 3.0
    results, depth = uniform(80.0, free_length=h, head="fixed").results, np.arctan(1 / (BETA * h)) / BETA
    assert results["head_displacement"] == exactly(H * ((1 + BETA * h) ** 3 + 2) / (12 * EI * BETA**3))
    assert results["head_moment"] == exactly(-H * (1 + BETA * h) / (2 * BETA))
    assert results["max_moment"] == exactly(H * (1 + BETA * h) / (2 * BETA))
    assert results["max_moment_depth"] == exactly(-h)
    assert results["buried_moment_depth"] == exactly(depth)
    assert results["buried_moment"] == exactly(H / (2 * BETA) * np.hypot(BETA * h, 1) * np.exp(-BETA * depth))


def test_the_layered_pile_that_a_commercial_program_published():
    results = solve(
        embedded_length=25.0,
        flexural_rigidity=2.5e10 * np.pi * 1.2**4 / 64,
        width=1.2,
        layer_thickness=rows([5, 12, 6, 2]),
        subgrade_modulus=rows([3466e3, 6586e3, 34661e3, 86654e3]),
        tip="hinged",
    ).results
    springs = [results[name][0] for name in ("k1", "k2", "k4")]
    assert springs == pytest.approx([33490e3, 120476e3, 807526e3], rel=1e-4)


def test_a_modulus_linear_in_depth_gives_the_coefficients_of_matlock_and_reese():
    gradient = 5e6
    t = (EI / gradient) ** 0.2
    results = uniform(10 * t, subgrade_modulus=0.0, modulus_gradient=gradient).results
    assert results["head_displacement"] * EI / (H * t**3) == pytest.approx(2.435, rel=3e-3)
    assert results["head_rotation"] * EI / (H * t**2) == pytest.approx(1.623, rel=3e-3)
    assert results["max_moment"] / (H * t) == pytest.approx(0.772, rel=3e-3)


def test_a_rigid_pile_in_triangular_ground_follows_statics():
    results = uniform(4.0, flexural_rigidity=1e20, subgrade_modulus=0.0, modulus_gradient=5e6).results
    assert results["head_displacement"] == exactly(18 * H / (5e6 * 4**2))
    assert results["head_rotation"] == exactly(24 * H / (5e6 * 4**3))


def test_without_soil_a_fixed_tip_makes_a_cantilever():
    results = uniform(6.0, subgrade_modulus=0.0, tip="fixed").results
    assert results["head_displacement"] == exactly(H * 6**3 / (3 * EI))
    assert (results["max_moment"][0], results["max_moment_depth"][0]) == exactly((6 * H, 6))


STEPPED = {
    "embedded_length": 9.0,
    "free_length": 3.0,
    "section_length": rows([9.5, 4.0]),
    "flexural_rigidity": rows([2e8, 0.7e8]),
    "width": rows([0.6, 0.5]),
    "jacket_top": -2.5,
    "jacket_bottom": 3.0,
    "jacket_rigidity": 6e8,
    "jacket_width": 0.8,
    "layer_thickness": rows([1.0, 4.0, 20.0]),
    "subgrade_modulus": rows([0.0, 1e7, 6e7]),
    "modulus_gradient": rows([0.0, 8e6, -1e6]),
    "tip_shear_spring": 4e7,
    "tip_rotation_spring": 9e7,
    "line_load": 4e3,
    "patch_load": 9e3,
    "patch_top": -1.0,
    "patch_bottom": 1.0,
    "horizontal_force": H,
    "applied_moment": -5e4,
}
# top, bottom, EI, k·D at the top and the bottom, load
STEPPED_BY_PARTS = np.array(
    [
        (-3.0, -2.5, 2e8, 0, 0, 4e3),
        (-2.5, -1.0, 6e8, 0, 0, 4e3),
        (-1.0, 0.0, 6e8, 0, 0, 13e3),
        (0.0, 1.0, 6e8, 0, 0, 9e3),
        (1.0, 3.0, 6e8, 0.8 * 1e7, 0.8 * 2.6e7, 0),
        (3.0, 5.0, 2e8, 0.6 * 2.6e7, 0.6 * 4.2e7, 0),
        (5.0, 6.5, 2e8, 0.6 * 6e7, 0.6 * 5.85e7, 0),
        (6.5, 9.0, 0.7e8, 0.5 * 5.85e7, 0.5 * 5.6e7, 0),
    ]
)


def by_collocation(head, tip):
    """The state (y, y', M, S) in MN and m, with all the parts stacked on 0 ≤ t ≤ 1."""
    top, bottom, rigidity, upper, lower, load = STEPPED_BY_PARTS.T[:, :, None]

    def rates(t, state):
        y, slope, moment, shear = state.reshape(4, len(top), -1)
        pressure = (load - (upper + (lower - upper) * t) * y) / 1e6
        return (np.array([slope, 1e6 * moment / rigidity, shear, pressure]) * (bottom - top)).reshape(
            state.shape
        )

    def conditions(start, end):
        start, end = start.reshape(4, -1), end.reshape(4, -1)
        y, slope, moment, shear = end[:, -1]
        at_tip = {
            "free": [moment, shear],
            "hinged": [y, moment],
            "fixed": [y, slope],
            "spring": [shear - 40 * y, moment + 90 * slope],
        }[tip]
        at_head = [start[3, 0] - 0.1, start[1, 0] if head == "fixed" else start[2, 0] + 0.05]
        return np.concatenate([(end[:, :-1] - start[:, 1:]).ravel(), at_head, at_tip])

    t = np.linspace(0, 1, 41)
    found = solve_bvp(rates, conditions, t, np.zeros((4 * len(top), len(t))), tol=1e-7)
    assert found.success
    return (top + (bottom - top) * t).ravel(), found.sol(t).reshape(4, -1) * [[1], [-1], [1e6], [1e6]]


@pytest.mark.parametrize("tip", ["free", "hinged", "fixed", "spring"])
@pytest.mark.parametrize("head", ["free", "fixed"])
def test_a_stepped_jacketed_pile_in_layers_matches_collocation(head, tip):
    depth, state = by_collocation(head, tip)
    solution = solve(**STEPPED, head=head, tip=tip)
    for curve, expected in zip(("deflection", "rotation", "moment", "shear"), state, strict=True):
        assert along(solution, curve, depth) == pytest.approx(expected, abs=1e-6 * np.abs(expected).max())


@pytest.mark.parametrize("head", ["free", "fixed"])
@pytest.mark.parametrize("quantity", ["moment", "shear"])
def test_peaks_within_stretches_match_dense_sampling(head, quantity):
    solution, depth = solve(**STEPPED, head=head, tip="hinged"), np.linspace(-3, 9, 24001)
    size = np.abs(along(solution, quantity, depth))
    close = {"abs": 1e-6 * size.max()}
    above, below = np.maximum.accumulate(size), np.maximum.accumulate(size[::-1])[::-1]
    assert along(solution, f"max_{quantity}_above", depth[::200]) == pytest.approx(above[::200], **close)
    assert along(solution, f"max_{quantity}_below", depth[::200]) == pytest.approx(below[::200], **close)
    assert solution.results[f"max_{quantity}"] == pytest.approx(size.max(), **close)
    if quantity == "moment":
        assert solution.results["jacket_moment"] == pytest.approx(size[1000:12001].max(), **close)


def test_the_last_depth_of_a_moment_lies_beyond_every_wave_that_exceeds_it():
    solution, depth = uniform(30.0, head="fixed"), np.linspace(0, 30, 300001)
    size = np.abs(H / (2 * BETA) * np.exp(-BETA * depth) * (np.cos(BETA * depth) - np.sin(BETA * depth)))
    levels = size[0] * np.array([0.9, 0.21, 0.2, 0.05, 0.008])
    expected = [depth[size > level][-1] for level in levels]
    assert along(solution, "last_depth_of_moment", levels) == pytest.approx(expected, abs=1e-3)
    assert along(solution, "last_depth_of_moment", 2 * size[0]) == 0
    assert along(uniform(3.0, tip="fixed"), "last_depth_of_moment", 1.0) == exactly(3)


def test_curves_are_nan_off_the_pile_and_so_is_the_moment_of_no_jacket():
    solution = uniform(10.0, free_length=2.0)
    for curve in ("moment", "max_moment_above", "max_moment_below"):
        assert np.isnan(along(solution, curve, [-2.01, -2, 10, 10.01])).tolist() == [True, False, False, True]
    assert np.isnan(solution.results["jacket_moment"])


@pytest.mark.parametrize("tip", ["free", "hinged", "fixed"])
@pytest.mark.parametrize("sliver", [0.0, 1e-15, 1e-8, 1e-5])
def test_thin_layers_change_nothing(tip, sliver):
    cut = uniform(5.0, tip=tip, layer_thickness=rows([sliver, 2, sliver, 3 - 3 * sliver, sliver]))
    for name in ("k1", "k2", "k4", "max_moment"):
        assert cut.results[name] == pytest.approx(uniform(5.0, tip=tip).results[name], rel=1e-8)


def test_a_case_does_not_depend_on_its_batch():
    random = np.random.default_rng(1)
    thickness = [random.uniform(0.5, 9, count) for count in random.integers(1, 8, 5000)]
    modulus = [10 ** random.uniform(5, 9, len(layers)) for layers in thickness]
    lengths = np.array([layers.sum() * 0.9 for layers in thickness])
    tips = random.choice(["free", "hinged", "fixed"], len(lengths))
    batch = uniform(lengths, layer_thickness=rows(*thickness), subgrade_modulus=rows(*modulus), tip=tips)
    assert batch.results["k2"] == exactly(batch.results["k3"])
    for i in (0, 77, 4095, 4096, 4999):
        alone = uniform(
            lengths[i], layer_thickness=rows(thickness[i]), subgrade_modulus=rows(modulus[i]), tip=tips[i]
        )
        for name, values in alone.results.items():
            np.testing.assert_array_equal(values[0], batch.results[name][i], err_msg=name)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"embedded_length": 0.0}, "embedded length"),
        ({"free_length": -1.0}, "free length"),
        ({"flexural_rigidity": 0.0}, "positive flexural rigidity"),
        ({"layer_thickness": 9.9}, "layers end above the tip"),
        ({"layer_thickness": rows([])}, "no rows"),
        ({"layer_thickness": rows([5, 5]), "subgrade_modulus": rows([K, K, K])}, "differ in number"),
        ({"section_length": 9.0}, "sections end above the tip"),
        ({"flexural_rigidity": rows([EI, EI])}, "sections end above the tip"),
        ({"subgrade_modulus": -1.0}, "negative"),
        ({"modulus_gradient": -K}, "negative"),
        ({"subgrade_modulus": 0.0}, "nothing holds"),
        ({"subgrade_modulus": 0.0, "tip": "hinged"}, "nothing holds"),
        ({"subgrade_modulus": 1e30}, "check the units"),
        ({"jacket_bottom": 2.0}, "jacket needs"),
        ({"jacket_bottom": 11.0}, "jacket must lie"),
        ({"patch_load": 1.0}, "loaded stretch"),
        ({"tip_shear_spring": -1.0}, "tip spring"),
    ],
)
def test_a_pile_that_cannot_be_solved_says_why(changes, words):
    solution = uniform(10.0, **changes)
    assert words in solution.failures[0].en
    assert solution.failures[0].ja
    assert all(np.isnan(values).all() for values in solution.results.values())
    assert all(np.isnan(along(solution, curve, 1.0)).all() for curve in solution.curves)


def test_failed_cases_leave_the_others_alone():
    solution = uniform(np.array([-1.0, 80.0, 80.0, 80.0]), subgrade_modulus=np.array([K, 0, K, 16 * K]))
    assert set(solution.failures) == {0, 1}
    assert solution.results["k4"][2:] == exactly([2 * EI * BETA, 4 * EI * BETA])
    assert solution.curves["shear"](np.array([3, 1]), np.zeros(2)) == pytest.approx([H, np.nan], nan_ok=True)
