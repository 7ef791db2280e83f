import math

import pytest

from kuicheck import KuicheckError
from kuicheck.parser.quantities import parse_quantity
from kuicheck.parser.units import parse_unit


@pytest.mark.parametrize(
    ("typed", "si", "like"),
    [
        ("88 kNm", 88e3, "N*m"),
        ("5 Nm", 5, "N*m"),
        ("2 kN・m", 2e3, "N*m"),
        ("800㎜", 0.8, "m"),
        ("１２ ｋＮ", 12e3, "N"),
        ("7.2 N/mm2", 7.2e6, "Pa"),
        ("7.2 N/mm²", 7.2e6, "Pa"),
        ("18 kgf/cm2", 18 * 9.80665e4, "Pa"),
        ("3 tonf", 3 * 9806.65, "N"),
        ("250 gal", 2.5, "m/s2"),
        ("0.5 m⁻¹", 0.5, "1/m"),
        ("0.5/m", 0.5, "1/m"),
        ("30°", math.pi / 6, "rad"),
        ("2 %", 0.02, "1"),
        ("1,200.5 mm", 1.2005, "m"),
        ("φ600 mm", 0.6, "m"),
        ("−5 kN", -5e3, "N"),
        ("2.0×10⁵ N/mm2", 2e11, "Pa"),
        ("3 m/min", 0.05, "m/s"),
        ("4 kN/(m*s)", 4e3, "N/m/s"),
        ("500 mPa·s", 0.5, "Pa*s"),
        ("ー５ ｋＮ", -5e3, "N"),
        ("１。５ｍ", 1.5, "m"),
        ("30゜", math.pi / 6, "rad"),
        ("3 kNm²", 3e3, "N*m2"),
        ("3 Nmm2", 3e-6, "N*m2"),
        ("2X10^3 1/mm", 2e6, "1/m"),
    ],
)
def test_a_quantity_reads_as_engineers_mean_it(typed, si, like):
    quantity = parse_quantity(typed)
    assert quantity.number * quantity.unit.factor == pytest.approx(si, rel=1e-12)
    assert quantity.unit.dimension == parse_unit(like).dimension


@pytest.mark.parametrize(
    "typed",
    [
        "1,5 m",
        "0,200 m",
        "1 200 mm",
        "1.2.3 m",
        "3 ton",
        "5 mN",
        "nan",
        "inf mm",
        "1e999 m",
        "10² mm",
        "5 m/",
        "5 (m",
        "mm",
        "9^9^9",
        "2・1 m",
        "10-1 m",
        "5 1 mm",
        "5\t1",
        "5/1 m",
        "5 m0",
        "30°1",
    ],
)
def test_what_could_be_misread_is_refused(typed):
    with pytest.raises(KuicheckError):
        parse_quantity(typed)


@pytest.mark.parametrize(("typed", "last"), [("148", 1), ("0.60", 0.01), ("21.26e3", 10), ("1,500.0", 0.1)])
def test_the_last_printed_digit_is_known(typed, last):
    assert parse_quantity(typed).last_digit == pytest.approx(last)
