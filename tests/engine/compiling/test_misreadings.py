"""Rules and designs that have a second, wrong reading. Each is read as meant or refused."""

import math

import pytest

from kuicheck import KuicheckError
from support import audit_demo, case_json, write_pack

INPUTS = """
input p [%] "p"
input f [deg] "f"
input a [m2] "a"
input d [m] "d"
"""
GIVEN = {"p": "2 %", "f": "30 deg", "a": "3 m2", "d": "2 m"}
TABLE = 'table limits "Limits" by key\nvalue y [%] = limits[1].limit'


def value_of(folder, rules, **tables):
    pack = write_pack(folder, f"{INPUTS}{rules}\ncheck c: y == y", **tables)
    return case_json(pack, GIVEN)["values"]["y"]["value"]


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("value y [kN/m2] = 10 * tan(f) + f empirical [kN/m2], [deg]", 10 * math.tan(math.pi / 6) + 30),
        ("value y [1] = tan(45 deg + f / 2) empirical [deg]", math.sqrt(3)),
        ("value y [1] = cos(d) + cos(pi / 3) empirical [m]", math.cos(2) + 0.5),
        ("value y [1] = a / d^2 empirical [N/mm2], [m], [m2]", 0.75),
        ("value y [1] = p empirical [percent]", 2),
        ("value y [%] = max(p, 3) empirical [%]", 3),
        ("value y [%] = max(1 - p, 0, 3 %)", 98),
        ("value y [m] = d - 2 m + y / 2 solve between 0 and 10 m", 0),
        ("value y [m] = d + y / 2 solve between 4 m and 10 m", 4),
    ],
)
def test_a_formula_reads_as_meant(tmp_path, rules, expected):
    assert value_of(tmp_path, rules) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("cell", "percent"), [("0.5 * p", 1), ("p / 4", 0.5), ("3 * p / [%]", 6), ("d / [m]", 2)]
)
def test_a_cell_in_percent_is_not_scaled_twice(tmp_path, cell, percent):
    assert value_of(tmp_path, TABLE, limits=f"key [1],limit [%]\n1,{cell}\n") == pytest.approx(percent)


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ("value y [1] = 1\ncheck steel: p <= 6", "would count as 600 %"),
        ("value y [1] = max(p, 0.4)", "would count as 40 %"),
        ("value y [%] = if d > 1 m then 2 else 3", "would count as 200 %"),
        ('input y [%] "y" default 2', "would count as 200 %"),
        ("function g(q [%]) [1] = q\nvalue y [1] = g(2)", "would count as 200 %"),
        ("value y [1] = tan(45 + 15)", "`60 deg`"),
        ("value y [1] = tan(f * pi / 180)", "convert an angle twice"),
        ("value y [1] = tan(45 + f / 2) empirical [deg]", "dimensions differ"),
        ("value y [1] = a / d^2 empirical [N/mm2], [m]", "which of [mm2], [m2]"),
        ("value y [1] = d empirical [m], [mm]", "which of [m], [mm]"),
    ],
)
def test_a_formula_that_would_be_misread_does_not_load(tmp_path, rules, words):
    with pytest.raises(KuicheckError) as raised:
        value_of(tmp_path, rules)
    assert words in raised.value.render("en")


@pytest.mark.parametrize(("given", "words"), [({"p": "5 本"}, "counts things"), ({"d": "2 t"}, "kgf or tf")])
def test_a_unit_of_another_kind_is_refused(tmp_path, given, words):
    with pytest.raises(KuicheckError) as raised:
        audit_demo(write_pack(tmp_path, f"{INPUTS}check c: p > 0"), given)
    assert words in raised.value.render("en")


def signed(folder, date):
    sign_off = {"check": "j", "by": "checker", "date": date, "reason": "seen"}
    return case_json(write_pack(folder, 'judge j "j"'), sign_offs=[sign_off])["checks"]["j"]["sign_off"]


@pytest.mark.parametrize(
    ("typed", "date"),
    [("令和８年４月１日", "2026-04-01"), ("令和元年5月1日", "2019-05-01"), ("H14.3.1", "2002-03-01")],
)
def test_a_date_may_be_in_a_japanese_era(tmp_path, typed, date):
    assert signed(tmp_path, typed)["date"] == date


def test_a_sign_off_needs_a_date(tmp_path):
    with pytest.raises(KuicheckError, match="incomplete"):
        signed(tmp_path, " ")


def test_a_figure_reported_by_label_and_by_name_is_refused(tmp_path):
    pack = write_pack(tmp_path, 'value y [m] = 1 m "Why"\ncheck c: y > 0')
    with pytest.raises(KuicheckError, match="given twice"):
        audit_demo(pack, reported={"Why": "5 m", "y": "1 m"})


def test_rounding_a_difference_of_equals_gives_zero(tmp_path):
    rules = (
        "input a [mm]\ninput b [m]\ncheck c: round_up(a - b, 0.1 m) == 0 and round_down(b - a, 0.1 m) == 0"
    )
    assert audit_demo(write_pack(tmp_path, rules), {"a": "700 mm", "b": "0.7 m"}).verdict == "ok"
