"""A table audited by sorts of rows has the results of one in which every row is evaluated."""

import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import kuicheck
from kuicheck.engine.program.builtins import compare, compare_by_ratio
from kuicheck.engine.program.kernels import run_kernel
from kuicheck.engine.tabular import isolating
from kuicheck.engine.tabular.outcomes import evaluate
from kuicheck.engine.tabular.sorting import by_sort, conditions, recipes, spans
from kuicheck.parser.bands import GUARD
from kuicheck.parser.sheets.arrow_columns import all_alike, encoded
from support import EXAMPLES, audit_demo, run, write_pack
from support.scattering import scattered
from support.tables import CHECKLIST, careless_pile_heads

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(autouse=True)
def _short_blocks_and_no_witness(monkeypatch):
    """Witnesses would hide a missed condition by falling back on the plain way."""
    monkeypatch.setattr(by_sort, "FEWEST_ROWS", 100)
    monkeypatch.setattr(by_sort, "WITNESSES", 0)
    monkeypatch.setattr(recipes, "BLOCK_ROWS", 700)


def assert_same(sorted_, plain):
    def full(results, column):
        return np.broadcast_to(column, results.size)

    assert sorted_.columns().keys() == plain.columns().keys()
    for key, column in plain.columns().items():
        if key[0] != "faults":
            np.testing.assert_array_equal(full(plain, sorted_.columns()[key]), full(plain, column), str(key))
    pairs = set(zip(full(plain, sorted_.faults).tolist(), full(plain, plain.faults).tolist(), strict=True))
    assert all(set(sorted_.causes[ours]) == set(plain.causes[theirs]) for ours, theirs in pairs)
    np.testing.assert_array_equal([sorted_.verdicts, *sorted_.governing], [plain.verdicts, *plain.governing])
    assert (set(sorted_.defaults), sorted_.supplied) == (set(plain.defaults), plain.supplied)


def compare_ways(program, batch, rounds, values=None, seed=0):
    """Returns how many of the batches could be sorted."""
    random, count = np.random.default_rng(seed), 0
    every = [name for name, v in program.variables.items() if not v.rows and v.kind.tag != "motion"]
    for each in range(rounds):
        many = scattered(program, batch, 1500, random, 2 + each % 7)
        asked = every * (each % 2) if values is None else values
        if found := by_sort.evaluate_by_sort(program, many, {}, asked):
            assert_same(found, evaluate(program, many, {}, asked))
            count += 1
    return count


EVERY_CONSTRUCT = """
input a [m]
input b [m]
  require b < 30 * a
input c [m]
  default a / 2
input d [1]
  valid d < 15
input absent [m]
input sort choice
  option x "X"
  option y "Y"
  option z "Z"
input grade choice
  option low "Low"
  option high "High"
input flag boolean
table bands "Bands"
  by a
table grid "Grid"
  by sort, b
table curve "Curve"
  by a
  interpolate a
table marks "Marks"
  by sort
function half(p [m]) [m] = p / 2
  valid p > 0.2 m
value quotient [1] = a / (b - 2 m)
value root [m] = sqrt(a * b)
value picked [m] = if flag then a else if sort is x then b else absent
value taken like sort = if a > b then x else sort
value part [m] = half(c)
  when sort in (x, y)
value bounded [m] = clamp(c, a, b) + round_up(a, 0.25 m)
value given_one [m] = max(a, b)
  supplied
value passed like grade = grade
value ruleless [m] = if grade is low then a else undefined
check simple: a <= b
check chain: 0.5 m <= a < 3 * b
check all_of: a <= b and c > 0.4 m and flag
check one_of: root >= b or quotient < 1 or absent > a
check branches: if flag then picked <= 2 m else bounded >= b
check unsure: part <= a
  when absent > 1 m or flag
check detail: c <= b
  detailing
check banded: b >= bands[a].least
check gridded: a <= grid[sort, b][grade]
check marked: marks[taken].mark is good
check clamped: clamp(a, a, 1.2 m) == 99 m
check never_gridded: grid[sort, b][grade] == 99 m
check never_between: curve[a].factor == 99
check between: d <= curve[a].factor
check presence: not given(c) or given_one > c
check equal: a == b / 2 or ruleless != a
  otherwise review
doubt tall: a <= 4 * c because "Tall"
  when sort is not z
"""
TABLES = {
    "bands": "a [m],least [m]\na < 0.6,1\n0.6 <= a < 1,2 * c\n1 <= a < 2,-\n",
    "grid": "sort,b [m],low [m],high [m]\nx|y,b <= 2,1,2\nx,2 < b <= 3,?,3\nz,1.9 < b <= 4,0.5,0.9\n",
    "marks": "sort,mark\nx,good\ny,good|bad\nz,bad\n",
    "curve": "a [m],factor [1]\n0.5,1\n1,3\n1.2,-\n2,2\n",
}


def test_every_construct(tmp_path):
    inputs = {"a": "1 m", "b": "2 m", "c": "0.5 m", "d": 2, "sort": "x", "grade": "low", "flag": True}
    audit = audit_demo(write_pack(tmp_path, EVERY_CONSTRUCT, **TABLES), inputs | {"given_one": "1 m"})
    program, batch = audit.program, audit.evaluator.batch
    assert compare_ways(program, batch, 14) == 14
    # Each alone too, since the conditions of the others would split most sorts anyway.
    for name, check in program.checks.items():
        assert compare_ways(replace(program, checks={name: check}, doubts={}), batch, 7, []) == 7
    least = replace(program, checks={"simple": program.checks["simple"]}, doubts={})
    for name in ("taken", "bounded", "passed"):
        assert compare_ways(least, batch, 7, [name]) == 7


@pytest.mark.parametrize(
    "example", ["hkd-road/hinged-head", "hkd-road/selection", "aij-pile/cap-shear", "rail-pile/anchorage"]
)
def test_shipped_checklists(example):
    audit = kuicheck.check(EXAMPLES / f"{example}.toml")
    assert compare_ways(audit.program, audit.evaluator.batch, 6) == 6


def test_rows_that_reach_an_analysis_are_all_evaluated():
    audit = kuicheck.check(EXAMPLES / "hkd-road/pile-head.toml")
    batch = replace(
        audit.evaluator.batch.take(np.zeros(200, dtype=np.intp)), sign_offs=(), cases_per_design=1
    )
    assert by_sort.evaluate_by_sort(audit.program, batch, {}, []) is None


@pytest.mark.parametrize("most_rows", [1 << 18, 1000])
def test_a_careless_frame(monkeypatch, most_rows):
    frame, ways = careless_pile_heads(5000), []
    frame.loc[7, "pile_type"] = "timber"
    frame["reported vertical_bearing_stress [N/mm2]"] = np.where(frame.index % 3, 4.0, np.nan)
    signed = {"check": "joint_choice", "by": "A", "date": "2026-04-01", "reason": "Seen."}
    options = {"values": True, "shared": {"sign_offs": [signed]}}
    monkeypatch.setattr(isolating, "evaluate", lambda *given: ways.append("plain") or evaluate(*given))
    quick = kuicheck.check_table(frame, CHECKLIST, **options)
    assert not ways
    monkeypatch.setattr(by_sort, "FEWEST_ROWS", 10**9)
    monkeypatch.setattr(isolating, "MOST_ROWS", most_rows)
    plain = kuicheck.check_table(frame, CHECKLIST, **options)
    assert len(ways) == (1 if most_rows > 5000 else 5)
    assert plain["reasons"].nunique() > 50
    assert plain["vertical_bearing_stress.reported"].nunique() >= 3
    pd.testing.assert_frame_equal(quick.astype(object), plain.astype(object), check_exact=True)


def test_a_missed_condition_is_caught_by_the_witnesses(monkeypatch):
    frame = careless_pile_heads(2000)
    right = kuicheck.check_table(frame, CHECKLIST).astype(object)
    monkeypatch.setattr(conditions.Conditions, "note", lambda self, condition: condition)
    assert not kuicheck.check_table(frame, CHECKLIST).astype(object).equals(right)
    monkeypatch.setattr(by_sort, "WITNESSES", 256)
    pd.testing.assert_frame_equal(kuicheck.check_table(frame, CHECKLIST).astype(object), right)


@pytest.mark.parametrize("rows", [2, 500])
def test_writing_to_one_column_of_results_changes_no_other(rows):
    results = kuicheck.check_table(careless_pile_heads(rows), CHECKLIST, values=True).loc[:, "verdict":]
    arrays = [getattr(column.array, "codes", column.to_numpy()) for _, column in results.items()]
    assert len(arrays) > 40
    assert not any(itertools.starmap(np.shares_memory, itertools.combinations(arrays, 2)))


EDGES = [0.0, 0.5, 2.0, *(1 + step * GUARD for step in (-3, -1.01, -0.99, -0.1, 0, 0.1, 0.99, 1.01, 3))]


@pytest.mark.parametrize("sign", ["<", "<=", ">", ">=", "==", "!="])
def test_short_cuts_to_a_comparison_agree_with_it(sign):
    settled = 0
    for left, right in ((edge * limit, limit) for edge in EDGES for limit in (-7.3, 0.0, 7.3)):
        for sides in ((left, right), (right, left)):
            first, second = (np.array([side]) for side in sides)
            truth = compare(first, sign, second)[0]
            by_spans = spans.common_truth(spans.Span(*[sides[0]] * 2), sign, spans.Span(*[sides[1]] * 2))
            assert by_spans in (None, truth)
            settled += by_spans is not None
            demand, limit = (first, second) if "<" in sign else (second, first)
            if sign[0] in "<>" and limit[0] > 0:
                assert compare_by_ratio(first, sign, second, demand / limit)[0] == truth
    assert settled >= 20


@pytest.mark.parametrize(
    ("formula", "is_bounded"),
    [
        ("0.1 - 3.0*x0*x1", True),
        ("((x0)/(x1 + 2.0)) - x1", True),
        ("((1.0)/(((x1)**(-1.5))))", True),
        ("((x1)/(x0))", False),
        ("((x0)**(2))", False),
        ("sqrt(x1)", False),
        ("1e308*x1", False),
    ],
)
def test_a_span_holds_every_result(formula, is_bounded):
    source = f"lambda x0, x1: {formula}"
    span = spans.of_kernel(source, [spans.Span(-1.3, 2.1), spans.Span(0.7, 9.0)])
    assert (span is not None) == is_bounded
    if span:
        found, _ = run_kernel(source, *np.meshgrid(np.linspace(-1.3, 2.1, 9), np.linspace(0.7, 9.0, 9)))
        assert span.low <= found.min() < found.max() <= span.high


@pytest.mark.parametrize(
    "words", [["rigid", "hinged"], ["D16", "D19", "D22"], ["D16", "D26"], ["砂", "粘土", "a"], ["a", ""]]
)
@pytest.mark.parametrize("odd", [None, "rigie", "Rigid", "D17", "E16", "", "rigid" + "x" * 256, "粘士"])
def test_a_long_column_of_words_is_encoded_exactly(words, odd):
    for place in (20_001, 40_002):
        cells = np.random.default_rng(0).choice(words, 40_004).tolist()
        cells[place] = cells[place] if odd is None else odd
        column = pa.array(cells, pa.large_string())[1:]
        assert encoded(column).dictionary_decode().equals(column)


def test_cells_that_only_add_up_to_the_same_bytes_are_told_apart():
    assert all_alike(pa.array(["ab"] * 9))
    assert not all_alike(pa.array(["ab", "a", "bab", *["ab"] * 6]))
    assert not all_alike(pa.array(["ab", "ab" * 129, *["ab"] * 7]))
    column = pa.array(["ab", "abc"] * 20_000 + ["aba", "bc"] + ["ab"] * 20)
    assert encoded(column).dictionary_decode().equals(column)


def test_a_signed_row_closes_no_other_of_its_sort(tmp_path, monkeypatch):
    pack = write_pack(tmp_path / "pack", 'input a [1]\ncheck c: a < 9\njudge seen "Seen"')
    table, options = tmp_path / "t.csv", ["--checklist", "demo/main", "--rules", pack]
    table.write_text("id,a\n" + "".join(f"P{row},{row % 5}\n" for row in range(3000)), encoding="utf-8")
    assert (
        run("sign", table, "seen", "--case", "P2500", "--by", "A", "--reason", "Seen.", *options).status == 0
    )
    monkeypatch.setattr(isolating, "MOST_ROWS", 500)
    run("check", table, "-o", tmp_path / "out.csv", *options)
    results = pd.read_csv(tmp_path / "out.csv")
    assert results["id"][results["verdict"] == "ok"].tolist() == ["P2500"]
