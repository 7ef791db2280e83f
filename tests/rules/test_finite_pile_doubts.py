"""Figures that no pile or caisson has, and caissons that only the exact solution covers."""

import tomllib

import pytest

import kuicheck
from support import EXAMPLES


def audited(name, changes):
    design = tomllib.loads((EXAMPLES / f"finite-pile/{name}.toml").read_text(encoding="utf-8"))
    case = design["cases"][0] | {"error_tolerance": ""} | changes
    return kuicheck.check(design | {"cases": [case]}).cases[0]


@pytest.mark.parametrize(
    ("name", "changes", "doubted"),
    [
        ("caisson", {}, ""),
        ("caisson", {"embedded_length": "18 m"}, ""),
        ("caisson", {"head_moment": "50000 kN*m"}, ""),
        ("caisson", {"head_moment": "-30000 kN*m"}, "head_moment"),
        ("caisson", {"flexural_rigidity": "8e9 kN*m2"}, "flexural_rigidity"),
        ("caisson", {"flexural_rigidity": "8e9 kN*m2", "foundation_length": "10 m", "base_rotation_spring": "5e7 kN*m/rad"}, ""),
        ("caisson", {"subgrade_modulus": "1e6 kN/m3"}, "subgrade_modulus"),
        ("caisson", {"base_shear_spring": "1.2e7 kN/m"}, "base_shear_spring"),
        ("caisson", {"allowable_displacement": "15 cm"}, "allowable_displacement"),
        ("head-springs", {"tip": "fixed"}, ""),
        ("head-springs", {"tip": "fixed", "embedded_length": "5 m"}, "tip"),
        ("head-springs", {"embedded_length": "4.9 m"}, "tip"),
        ("head-springs", {"embedded_length": "6.5 m"}, ""),
        ("head-springs", {"flexural_rigidity": "6.213e7 kN*m2", "tip": "free"}, "flexural_rigidity"),
        ("head-springs", {"error_tolerance": "50 %"}, "error_tolerance"),
    ],
)  # fmt: skip
def test_only_the_odd_figure_is_doubted(name, changes, doubted):
    checks = audited(name, changes).checks
    raised = {
        name: check.verdict for name, check in checks.items() if check.verdict not in ("ok", "not_applicable")
    }
    assert raised == {f"{name}_doubt": "review" for name in doubted.split()}


@pytest.mark.parametrize("moment", [0, 75000, 400000])
def test_a_long_caisson_is_checked_by_changs_displacement(moment):
    beta = (1e5 * 6 / (4 * 8e8)) ** 0.25
    displacement = (5000 + beta * moment) / (2 * 8e8 * beta**3)
    check = audited("caisson", {"embedded_length": "80 m", "head_moment": f"{moment} kN*m"}).checks[
        "displacement"
    ]
    assert check.ratio == pytest.approx(displacement / 0.015, rel=1e-4)
    assert check.verdict == ("ok" if displacement < 0.015 else "ng")
