"""The paper's formulas and their errata, derived again by series expansion."""

import csv
import functools
import tomllib

import numpy as np
import pytest
import sympy

import kuicheck
from kuicheck.engine.tracing.plots import pictures
from support import EXAMPLES, ROOT

ALPHA = sympy.Symbol("α")
HELD_AT_THE_TIP = {"fixed": [0, 1], "hinged": [0, 2], "free": [2, 3]}


def transfer(length, degree):
    """Carries (w, w', w'', w''') along a member of w'''' = -α·w, with w cut to a polynomial."""

    def entry(order, start):
        powers = range(start, degree + 1, 4)
        terms = (
            (-ALPHA) ** (n // 4) * length ** (n - order) / sympy.factorial(n - order)
            for n in powers
            if n >= order
        )
        return sum(terms)

    return sympy.Matrix(4, 4, entry)


@functools.cache
def expansion(tip, members, degree):
    """Numerators of K1 to K4, less the factors 6, 2, 2 and 2, and their denominator, for EI = l = 1."""
    held = (transfer(sympy.Rational(1, members), degree) ** members)[HELD_AT_THE_TIP[tip], :]
    forces, determinant = -held[:, 2:].adjugate() * held[:, :2], held[:, 2:].det()
    scale = (2 if tip == "hinged" else 1) / determinant.subs(ALPHA, 0)
    parts = (forces[1, 0] / 6, forces[1, 1] / 2, -forces[0, 0] / 2, -forces[0, 1] / 2, determinant)
    return [coefficients(part * scale) for part in parts]


def coefficients(polynomial):
    return [float(term) for term in sympy.Poly(polynomial, ALPHA).all_coeffs()[::-1]]


def table_rows():
    with (ROOT / "tables/finite-pile/spring_polynomials.csv").open(encoding="utf-8") as file:
        return {(row["tip"], int(row["spring [1]"])): row for row in csv.DictReader(file)}


def springs(tip, beta_lengths):
    """With β = 1/m and EI = 1 kN·m²."""
    inputs = {
        "flexural_rigidity": "1 kN*m2",
        "subgrade_modulus": "4 kN/m3",
        "pile_diameter": "1 m",
        "tip": tip,
    }
    cases = [{"id": str(length), "embedded_length": f"{length} m"} for length in beta_lengths]
    return kuicheck.check({"checklist": "finite-pile/head-springs", "inputs": inputs, "cases": cases})


def values(audit):
    return [
        {name: each["value"] for name, each in case["values"].items()} for case in audit.to_dict()["cases"]
    ]


@pytest.mark.parametrize(("tip", "spring"), table_rows())
def test_the_table_is_the_expansion_of_two_members_of_degree_seven(tip, spring):
    row, derived = table_rows()[tip, spring], expansion(tip, 2, 7)
    for column, expected in (("numerator [1]", derived[spring - 1]), ("denominator [1]", derived[4])):
        stored = coefficients(sympy.sympify(row[column]))
        if row["erratum"] and column.startswith("numerator"):
            expected = [*expected[:2], expansion(tip, 1, 15)[0][2], *expected[3:]]
        assert len(stored) >= 3
        assert stored == pytest.approx(expected[: len(stored)], rel=0.012, abs=0)


def test_the_free_tip_lost_a_term_and_is_useless_without_it():
    assert expansion("free", 1, 15)[0][:3] == pytest.approx([0, 1 / 6, 1 / 180])
    assert expansion("free", 2, 7)[0][2:4] == pytest.approx([1 / 177, 1 / 89100], rel=2e-3)
    (pile,), alpha = values(springs("free", [3])), 4 * 3**4
    denominator = 1 + alpha / 12 + alpha**2 / 4320 + alpha**3 / 10200000
    as_printed = 6 / 3**3 * (alpha / 6 + alpha**2 / 89100) / denominator
    assert as_printed / pile["k1_exact"] == pytest.approx(0.06, abs=0.005)
    assert pile["k1_error"] == pytest.approx(3.4, abs=0.05)


@pytest.mark.parametrize("tip", HELD_AT_THE_TIP)
def test_the_factors_give_the_series_of_a_short_pile(tip):
    (pile,), series = values(springs(tip, [0.5])), expansion(tip, 1, 15)
    *numerators, denominator = (np.polynomial.polynomial.polyval(4 * 0.5**4, terms) for terms in series)
    expected = np.array([6 / 0.5**3, 2 / 0.5**2, 2 / 0.5**2, 2 / 0.5]) * numerators / denominator
    assert [pile[f"k{i}"] for i in range(1, 5)] == pytest.approx(expected, rel=3e-4)
    assert [pile[f"k{i}_exact"] for i in range(1, 5)] == pytest.approx(expected, rel=1e-9)


def test_the_range_ends_at_three_and_leaves_the_exact_springs():
    audit = springs("hinged", [3, 3.001])
    inside, outside = values(audit)
    assert [case.checks["finite_pile"].verdict for case in audit.cases] == ["ok", "out_of_scope"]
    assert "k1" in inside
    assert "k1" not in outside
    assert outside["k1_exact"] == pytest.approx(inside["k1_exact"], rel=1e-3)


def test_the_plot_runs_to_the_end_of_the_range():
    (picture,) = pictures(springs("free", [1.5]).cases[0].trace)
    lines = [mark for mark in picture.marks if mark.style == "line"]
    assert [line.x[-1] for line in lines] == pytest.approx([3] * 4)
    assert [line.y[-1] for line in lines] == pytest.approx([3.4, 0.3, 9.4, -6.2], abs=0.05)


@pytest.mark.parametrize(("shear_spring", "rotation_spring"), [(0, 0), (2e6, 0), (0, 5e7), (1.2e6, 1.1e7)])
def test_the_caisson_is_the_quintic_that_balances_the_base_springs(shear_spring, rotation_spring):
    design = tomllib.loads((EXAMPLES / "finite-pile/caisson.toml").read_text(encoding="utf-8"))
    design["inputs"]["base_shear_spring"] = f"{shear_spring} kN/m"
    design["inputs"]["base_rotation_spring"] = f"{rotation_spring} kN*m/rad"
    caisson = values(kuicheck.check(design))[0]

    rigidity, spring, length, force = 8e8, 1e5 * 6, 15, 5000
    x, unknowns = sympy.Symbol("x"), sympy.symbols("c0:6")
    w = sum(c * x**n for n, c in enumerate(unknowns))
    moment, shear, residual = (
        rigidity * w.diff(x, 2),
        rigidity * w.diff(x, 3),
        rigidity * w.diff(x, 4) + spring * w,
    )
    at_head = [moment, shear - force, residual, residual.diff(x)]
    at_base = [shear - shear_spring * w, moment + rotation_spring * w.diff(x)]
    conditions = [each.subs(x, 0) for each in at_head] + [each.subs(x, length) for each in at_base]
    solved = sympy.solve(conditions, unknowns)
    expected = {
        "head_displacement": 1000 * w.subs(x, 0),
        "head_rotation": -1000 * w.diff(x).subs(x, 0),
        "base_moment": moment.subs(x, length),
        "base_shear": shear.subs(x, length),
    }
    for name, formula in expected.items():
        assert caisson[name] == pytest.approx(float(formula.subs(solved)), abs=1e-6), name
