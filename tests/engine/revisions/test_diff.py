import dataclasses
import json

import pytest

from kuicheck.engine.compiling.opened_pack import open_old_and_new
from kuicheck.engine.revisions.diff import diff
from kuicheck.parser.language.statements import Modifiers
from support import run, write_pack

INPUTS = """
    input a [m] > 0 input b [m] > 0 input x [m] input f [N/mm2] > 0 input θ [deg] input wet boolean input old boolean
    input soil choice option sand "S" option clay "C" option rock "R"
    rows layers stacked by thickness input layers.thickness [m] > 0 input layers.n [1]
"""


def between(folder, old, new, tables=({}, {})):
    packs = (
        write_pack(folder / name, rules, **own)
        for name, rules, own in zip("ab", (old, new), tables, strict=True)
    )
    return diff(*open_old_and_new(*packs))


def changes(folder, old, new, tables=({}, {})):
    return [(each.change.item.name, each.change.aspect) for each in between(folder, old, new, tables).changes]


def value(formula):
    return f"{INPUTS} value y [m] = {formula}\ncheck c: y <= b"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("pi * a^2 / 4 / b", "(a / 2)^2 / b * pi"),
        ("(a + x) * (a - x) / b", "a^2 / b - x * x / b"),
        ("a + 100 mm", "0.1 m + a"),
        ("a * f / (300 kgf/cm2)", "a * f / 29.41995 N/mm2"),
        ("a * sin(θ + 30 deg)", "sin(pi / 6 * [rad] + θ) * a"),
        ("sqrt(a * b)", "a^0.5 * sqrt(b)"),
        ("sqrt(4 * x * a)", "2 * sqrt(a * x)"),
        ("0.335 * sqrt(f) empirical [N/mm2], [mm]", "0.335 mm * sqrt(f / [N/mm2])"),
        ("2 * min(a, x, 1 m)", "min(2000 mm, 2 * x, a + a)"),
        ("if x < 2 m then a else b", "if 200 cm <= x then b else a"),
        ("2 * (if wet then a else x)", "if not wet then x * 2 else a + a"),
        ("if x / a > 2 then a else b", "if x > 2 * a then a else b"),
        (
            "if soil is sand then a else if soil is clay then b else x",
            "if soil is rock then x else if soil is sand then a else b",
        ),
        ("if not (wet and old) then a else b", "if not old or not wet then a else b"),
        ("maximum(z + a for z from 0 m to b)", "maximum(a + t for t from 0 to b)"),
        (
            "integral(2 * layers.n over layers from 0 m to a)",
            "integral(layers.n + layers.n over layers from 0 mm to a)",
        ),
        ("(a + x) * 2", "2 * part value part [m] = x + a"),
    ],
)
def test_a_formula_that_is_only_restated_is_no_change(tmp_path, old, new):
    found = between(tmp_path, value(old), value(new))
    assert (found.changes, found.editorial[0].aspect) == ([], "restated")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("a * 2 / 3", "a * 0.6666666667"),
        ("a * pi", "a * 3.14159265"),
        ("a + 100 mm", "a + 100 cm"),
        ("a", "a + 1e-15 m"),
        ("sqrt(x^2)", "x"),
        ("sqrt(x * a)^2 / a", "x * a / a"),
        ("a", "a + 0 * x"),
        ("a + 0 * x", "a + (ln(x / a) - ln(x / a)) * x"),
        ("0.335 * sqrt(f) empirical [N/mm2], [mm]", "0.335 * sqrt(f) empirical [kgf/cm2], [mm]"),
        ("min(a, b)", "max(a, b)"),
        ("min(-a, -b)", "-min(a, b)"),
        ("round(a, 1 mm)", "round_up(a, 1 mm)"),
        ("if x < 2 m then a else b", "if x <= 2 m then a else b"),
        ("if a / x > 2 then a else b", "if a > 2 * x then a else b"),
        ("if wet and old then a else b", "if wet then (if old then a else b) else b"),
        ("if soil is sand then a else b", "if soil is not clay then a else b"),
        ("if wet then a else undefined", "if wet then a else 0"),
        ("if given(x) then x else a", "x"),
        ("a * mean(layers.n over layers)", "a * mean(layers.n over layers where layers.n > 0)"),
        ("a * first(layers.n over layers at a)", "a * first(layers.n over layers from 0 m to a)"),
        ("a * sum(layers.n over layers)", "a * maximum(layers.n over layers)"),
        (
            "maximum(maximum(z - 2 * t for t from 0 m to b) for z from 0 m to a)",
            "maximum(maximum(z - 2 * t for z from 0 m to b) for t from 0 m to a)",
        ),
    ],
)
def test_a_formula_that_cannot_be_shown_equal_is_a_change(tmp_path, old, new):
    assert changes(tmp_path, value(old), value(new)) == [("y", "formula")]


def test_a_formula_too_large_to_expand_is_a_change_and_not_a_hang(tmp_path):
    tower = "(((({} + 1)^12 + θ / [deg])^12 + 1)^12 + 1)^12 * a"
    assert changes(tmp_path, value(tower.format("x / a * 2")), value(tower.format("x / b * 2"))) == [
        ("y", "formula")
    ]


RULES = """
    input a A [mm] > 0 <= 900 default 500 mm
    input n [1] integer >= 1 require n < 99
    input share [%]
    input soil choice option sand "S" option clay "C"
    rows layers stacked by thickness input layers.thickness [m] > 0 input layers.core [m] > 0
    function f(p [m], q [m]) [m] = p - q valid p > q
    value root [m] = sqrt(a * root) solve between 1 mm and 1 m
    value y [m] = f(a, 1 mm) * share supplied > 0 valid y < 5 m when soil is sand
    analysis section = cracked_circle(diameter = a, bar_circle = 0.8 * a, bar_count = n, bar_area = 5 cm2,
      modular_ratio = 15, axial_force = 1 kN, moment = 1 kN*m)
    check c: y <= root needs n
    check stress: section.concrete_stress <= 8 N/mm2
    judge look "Is it sound?"
    clause 2 "Two" when n > 1
    check deep: integral(1 over layers from 0 m to 1 m) >= a
"""


@pytest.mark.parametrize(
    ("old", "new", "name", "aspect", "downstream"),
    [
        ("<= 900", "< 900", "a", "bounds", "c stress deep"),
        ("[mm] > 0 <= 900", "[cm] > 0 <= 900", "a", "bounds", "c stress deep"),
        ("default 500 mm", "default 600 mm", "a", "default", "c stress deep"),
        ("default 500 mm", "", "a", "default", "c stress deep"),
        ("[1] integer", "[1]", "n", "bounds", "c stress deep"),
        ("n < 99", "n < 98", "n", "require", "c stress deep"),
        ("share [%]", "share [1]", "share", "kind", "c"),
        ("input share [%]", "value share [%] = 5 %", "share", "role", "c"),
        ('option clay "C"', 'option silt "C"', "soil", "options", "c"),
        ("by thickness", "by core", "layers", "stacked", "deep"),
        (
            "(p [m], q [m]) [m] = p - q valid p > q",
            "(q [m], p [m]) [m] = p - q valid q > p",
            "f",
            "formula",
            "c",
        ),
        ("valid p > q", "valid p >= q", "f", "valid", "c"),
        ("1 mm and 1 m", "1 mm and 2 m", "root", "solve", "c"),
        ("supplied > 0", "", "y", "supplied", "c"),
        ("supplied > 0", "supplied >= 0", "y", "bounds", "c"),
        ("valid y < 5 m", "", "y", "valid", "c"),
        ("when soil is sand", "when soil is clay", "y", "when", "c"),
        ("modular_ratio = 15", "modular_ratio = 10", "section", "argument", "stress"),
        ("y <= root", "y < root", "c", "formula", "c"),
        ("y <= root", "y - root <= 0", "c", "formula", "c"),
        ("y <= root", "y + root <= 2 * root", "c", "ratio", "c"),
        ("needs n", "needs n concerns a", "c", "concerns", "c"),
        ("supplied > 0", 'supplied > 0 usual y < 2 m because "b"', "y_doubt", "added", "y_doubt"),
        ("supplied > 0", "supplied > 0 doubted below 80 %", "y_doubt", "added", "y_doubt"),
        ("needs n", "", "c", "needs", "c"),
        ("needs n", "needs n otherwise review", "c", "failure", "c"),
        ("Is it sound?", "Is it dry?", "look", "judgement", "look"),
        ('judge look "Is it sound?"', "", "look", "removed", "look"),
        ("when n > 1", "when n > 2", "deep", "when", "deep"),
        ("when n > 1", "when n > 1 valid a < 1 m", "deep", "valid", "deep"),
        ("check deep", "check more: n > 3 check deep", "more", "added", "more"),
    ],
)
def test_each_part_of_a_statement_counts(tmp_path, old, new, name, aspect, downstream):
    (listed,) = between(tmp_path, RULES, RULES.replace(old, new)).changes
    assert (listed.change.item.name, listed.change.aspect) == (name, aspect)
    assert listed.checks == {"main": downstream.split()}
    assert listed.change.old != listed.change.new


@pytest.mark.parametrize(
    ("old", "new", "aspect"),
    [
        ("[mm] > 0 <= 900 default 500 mm", "[m] <= 0.9 > 0 default 0.5 m", "restated"),
        ("(p [m], q [m]) [m] = p - q valid p > q", "(u [mm], v [m]) [cm] = -v + u valid v < u", "restated"),
        ("y <= root", "root >= y", "restated"),
        ("y <= root", "y / root <= 1", "restated"),
        ("share [%]", 'share [%] "Share"', "wording"),
        ("clause 2", "clause 3", "citation"),
    ],
)
def test_what_alters_no_result_is_listed_apart(tmp_path, old, new, aspect):
    found = between(tmp_path, RULES, RULES.replace(old, new))
    assert (found.differs, [change.aspect for change in found.editorial]) == (False, [aspect])


def test_no_modifier_joins_the_language_unseen():
    """One that can alter a result needs its comparison in engine/revisions, and its case above."""
    compared = "when valid require needs options default supplied solve empirical otherwise keys interpolate stacked usual doubted concerns"
    compared += " follows settled_by each links without only prefixed takes"
    editorial = "label notes refs source refer second_hand errata detailing columns shown"
    assert {field.name for field in dataclasses.fields(Modifiers)} == {*compared.split(), *editorial.split()}


def test_another_reading_of_a_logs_soils_is_a_change(tmp_path):
    rules = 'input ground choice option loose "S" takes fill as loose where spt_n < {} because "b" check c: ground is loose'
    (listed,) = between(tmp_path, rules.format(20), rules.format(30)).changes
    assert (listed.change.aspect, listed.change.new.en) == ("takes", "fill as loose where spt_n < 30")


def test_the_same_words_differ_once_a_symbol_has_moved(tmp_path):
    rules = "input outer {} [m] input inner {} [m] check c: D <= 1 m"
    (listed,) = between(tmp_path, rules.format("D", "d"), rules.format("d", "D")).changes
    assert (listed.change.old.en, listed.change.new.en) == ("D <= 1 m  (outer)", "D <= 1 m  (inner)")


LOOK_UP = """
    input d [mm] input N [1] input M [1] input soil choice option sand "S" option clay "C"
    table t by soil, size
    check thick: t[soil, d].thickness <= d
    check wide: t[soil, d].width <= d
"""
TABLE = "soil,size [mm],thickness [mm],width [mm]\nsand|clay,x < 800,9,2 * N\nsand,x >= 800,12,30\n"


def table_diff(folder, table, rules=LOOK_UP):
    found = between(folder, LOOK_UP, rules, ({"t": TABLE}, {"t": table})).changes
    return [
        (each.change.what.en, each.change.old.en, each.change.new.en, *each.checks["main"]) for each in found
    ]


def test_a_table_in_other_units_and_another_order_is_the_same(tmp_path):
    table = "width [cm],size [m],soil,thickness [m]\n3,x >= 0.8,sand,12 mm\nN / 5,x < 0.8,clay,0.009\n0.2 * N,x < 0.8,sand,9e-3"
    assert table_diff(tmp_path, table) == []


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (",12,", ",13,", ("cell sand, x >= 800 mm / thickness", "12 mm", "13 mm", "thick")),
        (",12,", ",?,", ("cell sand, x >= 800 mm / thickness", "12 mm", "?", "thick")),
        ("2 * N", "2 * M", ("cell sand|clay, x < 800 mm / width", "2 * N [mm]", "2 * M [mm]", "wide")),
        (
            "x >= 800",
            "x > 800",
            (
                "row",
                "sand, x >= 800 mm: thickness = 12 mm, width = 30 mm",
                "sand, x > 800 mm: thickness = 12 mm, width = 30 mm",
                "thick",
                "wide",
            ),
        ),
        (
            "30\n",
            "30\nclay,900,1,2",
            ("row", "", "clay, 900 mm: thickness = 1 mm, width = 2 mm", "thick", "wide"),
        ),
    ],
)
def test_cells_and_rows(tmp_path, old, new, expected):
    assert table_diff(tmp_path, TABLE.replace(old, new)) == [expected]


def test_a_header_unit_or_interpolation_changes_cells_that_read_alike(tmp_path):
    found = table_diff(tmp_path / "unit", TABLE.replace("width [mm]", "width [cm]"))
    assert [change[1:3] for change in found] == [("2 * N [mm]", "2 * N [cm]"), ("30 mm", "30 cm")]
    curve = LOOK_UP.replace("by soil, size", "by soil, size interpolate size")
    assert table_diff(tmp_path / "curve", TABLE, curve) == [("interpolation", "", "size", "thick", "wide")]


def test_a_cell_whose_symbol_has_moved(tmp_path):
    old, new = (
        LOOK_UP.replace("input N [1] input M [1]", f"input p {a} [1] input q {b} [1]")
        for a, b in ("NM", "MN")
    )
    assert changes(tmp_path, old, new, ({"t": TABLE}, {"t": TABLE})) == [("wide", "formula")]


def test_a_file_that_only_other_packs_borrow_is_compared_too(tmp_path):
    for name, factor in (("a", 1), ("b", 2)):
        write_pack(tmp_path / name, "input x [m] check c: x > 0")
        (tmp_path / name / "lent.rules").write_text(
            f'clause 9 "Lent" value k [1] = {factor}', encoding="utf-8"
        )
    result = run("diff", tmp_path / "a", tmp_path / "b", "--format", "json")
    (change,) = json.loads(result.out)["changes"]
    assert (result.status, change["clause"], change["name"], change["new"]["en"]) == (1, "9", "k", "[1] = 2")


def test_the_command_and_its_reports(tmp_path):
    old, new = (write_pack(tmp_path / n, value(f"{k} * a")) for n, k in (("a", "0.75"), ("b", "0.85")))
    itself = run("diff", "demo", new, "--rules", new)
    assert (itself.status, "compared with itself" in itself.out) == (0, True)
    result = run("diff", old, new, "--lang", "ja", "-o", tmp_path / "diff.html")
    assert result.status == 1
    for text in (result.out, (tmp_path / "diff.html").read_text(encoding="utf-8")):
        assert all(
            words in text for words in ("0.75 * a", "0.85 * a", "影響する照査", "同梱のものではありません")
        )
