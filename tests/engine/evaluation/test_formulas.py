"""Each construct of the language, against values worked out here."""

import math

import pytest

from support import audit_demo, case_json, write_pack


def value_of(tmp_path, unit, formula, x=None, **tables):
    rules = f'input x [mm] "x"\nvalue y [{unit}] = {formula}\ncheck c: y == y'
    return case_json(write_pack(tmp_path, rules, **tables), {"x": x})


@pytest.mark.parametrize(
    ("unit", "formula", "expected"),
    [
        ("mm", "x + 0.1 m - 2 cm", 880),
        ("1", "-2^2 + 2^3^2", 508),
        ("1", "2^-1 * (x / [m])", 0.4),
        ("mm", "x - (100 mm - x) / (1 + 1) / 2", 975),
        ("mm", "(x^4)^(1 / 4)", 800),
        ("m2", "pi * x^2 / 4", math.pi * 0.16),
        ("mm", "clamp(x, 0, 0.5 m) + min(x, 1 m, 20 mm) + max(0, -x)", 520),
        ("1", "round(2.675 * x / x, 0.01)", 2.68),
        ("1", "round(-2.5 * x / x, 1)", -3),
        ("m", "round_up(x, 0.5 m)", 1.0),
        ("m", "round_up(x * 3 / 0.8 * 0.1, 0.1 m)", 0.3),
        ("m", "round_down(x, 0.5 m)", 0.5),
        ("1", "tan(45 deg + 30 deg / 2)^2", 3),
        ("deg", "atan(x / 0.8 m)", 45),
        ("1", "log10(x / [mm] / 8) + ln(exp(x / [m]))", 2.8),
        ("N/mm2", "0.335 * sqrt(x * 30 kN/m3 * 1000)\n empirical [N/mm2], [N], [mm]", 0.335 * math.sqrt(24)),
        ("kgf/cm2", "2 * x\n empirical [kgf], [cm]", 160),
        ("%", "x / 100 m", 0.8),
        ("mm", "if x < 800 mm then 1 mm else if x <= 0.8 m then 2 mm else 3 mm", 2),
        ("mm", "maximum(x - (z - 333.3 mm)^2 / [mm] for z from 0 to x)", 800),
        ("mm", "2 * x / (1 + y / [m])\n solve between 1 mm and 10 m", 1000 * (math.sqrt(1 + 6.4) - 1) / 2),
    ],
)
def test_value(tmp_path, unit, formula, expected):
    assert value_of(tmp_path, unit, formula, "800 mm")["values"]["y"]["value"] == pytest.approx(
        expected, rel=1e-7
    )


@pytest.mark.parametrize(
    ("unit", "formula"),
    [
        ("1", "x / x"),
        ("1", "min(1 mm / x, 5)"),
        ("rad", "atan(1 mm / x)"),
        ("mm", "1 mm2 / (1 mm2 / x)"),
        ("mm", "sqrt(x - 1 mm)^2"),
        ("1", "0 * ln(x / [mm])"),
        ("1", "exp(x / [mm] + 1000)"),
        ("mm", "clamp(x, 2 mm, 1 mm)"),
        ("mm", "round(1 mm, x)"),
        ("mm", "y + 1 mm + x\n solve between 1 mm and 1 m"),
    ],
)
def test_a_step_with_no_finite_result_is_invalid(tmp_path, unit, formula):
    case = value_of(tmp_path, unit, formula, "0 mm")
    assert case["checks"]["c"]["verdict"] == "invalid"
    assert "y" not in case["values"]


def test_symbols_that_sympy_knows_are_the_rules_own(tmp_path):
    names = ["E", "I", "N", "S", "Q", "beta", "gamma", "lambda", "__import__"]
    rules = "\n".join(f'input in_{index} {name} [1] "x"' for index, name in enumerate(names))
    pack = write_pack(tmp_path, f"{rules}\nvalue y [1] = {' * '.join(names)}\ncheck c: y > 0")
    assert case_json(pack, {f"in_{index}": 2 for index in range(9)})["values"]["y"]["value"] == 512


@pytest.mark.parametrize(
    ("condition", "verdict", "ratio"),
    [
        ("x <= 0.009 m", "ok", 1),
        ("x < 0.009 m", "ng", 1),
        ("x >= 12 mm", "ng", 12 / 9),
        ("x <= 8.99999 mm", "ng", 9 / 8.99999),
        ("3 mm <= x <= 10 mm", "ok", 0.9),
        ("x <= 3 mm or x <= 18 mm", "ok", 0.5),
        ("x <= 18 mm and x != 9 mm", "ng", None),
        ("x <= -1 mm", "ng", None),
    ],
)
def test_comparison_and_ratio(tmp_path, condition, verdict, ratio):
    check = case_json(write_pack(tmp_path, f'input x [mm] "x"\ncheck c: {condition}'), {"x": "9.0 mm"})[
        "checks"
    ]["c"]
    assert (check["verdict"], check["ratio"]) == (verdict, ratio and pytest.approx(ratio))


def test_a_function_has_its_own_range(tmp_path):
    rules = """
        input x [mm] "x"
        function area(d [m]) [m2] = pi * d^2 / 4
          valid d <= 1 m because "too wide"
        value y [m2] = area(x) + area(x / 2)
        check c: y < 5 m2
    """
    inside, outside = audit_demo(
        write_pack(tmp_path, rules), cases=[{"id": 1, "x": "1 m"}, {"id": 2, "x": "1.1 m"}]
    ).to_dict()["cases"]
    assert inside["values"]["y"]["value"] == pytest.approx(math.pi * 1.25 / 4)
    assert outside["checks"]["c"]["verdict"] == "out_of_scope"
    assert outside["checks"]["c"]["reasons"][0]["en"] == "outside the range d <= 1 m (too wide)"


def test_atan2_has_every_quadrant_and_no_value_at_the_origin(tmp_path):
    pack = write_pack(
        tmp_path, 'input y [kN] "y" input x [N] "x" value a [deg] = atan2(y, x) "a" check c: a < 200 deg "c"'
    )
    points = [(y, x) for y in (-2, 0, 3) for x in (-1, 0, 4)]
    cases = [{"id": f"{y} {x}", "y": f"{y} kN", "x": f"{x} kN"} for y, x in points]
    for (y, x), case in zip(points, audit_demo(pack, cases=cases).to_dict()["cases"], strict=True):
        if x or y:
            assert case["values"]["a"]["value"] == pytest.approx(math.degrees(math.atan2(y, x)))
        else:
            assert case["checks"]["c"]["verdict"] == "invalid"


def test_a_column_needs_no_prefix_where_its_row_is_in_hand(tmp_path):
    rules = 'rows layers "l" input layers.depth [m] "d" check c: sum(depth over layers where given(depth)) <= 4 m "c"'
    rows = [{"depth": "1 m"}, {"depth": "2 m"}]
    assert case_json(write_pack(tmp_path / "a", rules), layers=rows)["checks"]["c"]["ratio"] == 0.75
    hidden = audit_demo(write_pack(tmp_path / "b", rules + ' input depth [m] "d"'))
    assert "not the column" in hidden.warnings[0].message.en
