"""Each shortcut gives what the plain way gives."""

import io
import tomllib
from collections import Counter

import numpy as np
import pandas as pd
import pytest

import kuicheck
from kuicheck.engine.audit import Audit
from kuicheck.engine.evaluation import equations
from kuicheck.engine.evaluation.recall import Recall
from kuicheck.engine.mechanics.elastic import diagram
from kuicheck.engine.mechanics.methods import pile_group
from kuicheck.engine.program.builtins import common_truth, compare
from kuicheck.engine.tabular import running, sorts
from kuicheck.engine.tracing import parts
from kuicheck.reports import groups
from kuicheck.reports.records.audit_json import audit_json
from kuicheck.reports.terminal import audit as terminal
from kuicheck.reports.terminal.console import Terminal
from support import EXAMPLES, audit_demo, write_pack
from support.tables import CHECKLIST

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def scattered(count):
    """Pile heads of all sorts, with empty cells, bad ones and doubtful ones."""
    random = np.random.default_rng(1)

    def numbers(low, high):
        slips = random.choice([1, np.nan, -1, 30], count, p=[0.97, 0.01, 0.002, 0.018])
        return random.integers(low, high, count) * slips

    return pd.DataFrame(
        {
            "pile_type": random.choice(["steel_pipe", "phc", "cast_in_place"], count),
            "joint": random.choice(["rigid", "hinged", None], count),
            "roadside_fixture": random.random(count) < 0.5,
            "pile_diameter [mm]": numbers(300, 1700),
            "push_force [kN]": numbers(100, 6000),
            "horizontal_force [kN]": numbers(20, 700),
            "head_embedment [mm]": numbers(90, 160),
            "punching_depth [mm]": numbers(600, 1300),
            "concrete_strength [N/mm2]": random.choice([18, 21, 24, 30], count),
            "allowable_bearing_stress [N/mm2]": 7.2,
            "shear_stud_thickness [mm]": numbers(9, 17),
        }
    )


def test_rows_taken_by_sort_have_the_same_results(monkeypatch):
    frame, sizes = scattered(5000), []
    frame.loc[7, "pile_type"] = "timber"
    plain = kuicheck.check_table(frame, CHECKLIST, values=True)
    monkeypatch.setattr(sorts, "FEWEST_ROWS", 200)
    timed = running.timed
    monkeypatch.setattr(running, "timed", lambda *given: sizes.append(given[1].size) or timed(*given))
    by_sort = kuicheck.check_table(frame, CHECKLIST, values=True)
    assert len(sizes) >= 19
    assert plain["reasons"].nunique() > 50
    pd.testing.assert_frame_equal(by_sort.astype(object), plain.astype(object), check_exact=True)


@pytest.mark.parametrize("operator", ["<", "<=", ">", ">="])
@pytest.mark.parametrize("odd", [None, 0.0, 1 - 1e-6, 1 - 1e-12, 1.0, 1 + 1e-12, 1 + 1e-6, 2.0, np.nan])
@pytest.mark.parametrize("usual", [0.5, 1.0, 1.5])
@pytest.mark.parametrize("limit", [-1.0, 1.0])
def test_a_truth_common_to_all_is_that_of_each(operator, odd, usual, limit):
    left, right = np.full(5000, usual * limit), np.array(limit)
    left[-1] = usual * limit if odd is None else odd * limit
    truth, each = common_truth(left, operator, right), compare(left, operator, right)
    assert truth is None or (each == truth).all()
    assert truth is not None or odd is not None or each[0] != ("=" in operator)


LAYERED = """
rows layers "Layers"
  stacked by thickness
input layers.thickness [m] > 0
input layers.k [1]
input scale [1]
value mean_k [1] = mean(layers.k * scale over layers from 0 m to 1 / beta)
value beta [1/m] = (mean_k / 3000)^(1 / 4) / [m]
  solve between 0.001 1/m and 100 1/m
value layers.root [1] = layers.root^3 - layers.k / 10 * layers.root + scale
  solve between -10 and 10
value layers.above [m] = cumulative(if layers.k > 15 then layers.thickness else 0 m)
value layers.weight [m] = integral(layers.k over layers from 0 m to layers.above)
value layers.stiffer [1] = count(layers.k > this(layers.k) over layers)
check c: beta > 0
check layers.d: layers.root > 0 and layers.weight > 0 and layers.stiffer >= 0
"""


def layered_json(folder):
    ground = [{"thickness": "2 m", "k": 10}, {"thickness": "3 m", "k": 40}, {"thickness": "50 m", "k": -30}]
    cases = [
        {"id": "deep", "scale": 2, "layers": ground},
        {"id": "shallow", "scale": 1, "layers": ground[:1]},
        {"id": "open", "scale": 9, "layers": [*ground[:2], {"thickness": "5 m"}]},
        {"id": "none", "layers": ground},
    ]
    audit = audit_demo(write_pack(folder, LAYERED), cases=cases)
    assert "beta" in audit.cases[0].values
    return audit.to_dict(), [
        (step.key, step.formula, step.uses, step.conditions) for step in audit.cases[0].steps
    ]


@pytest.mark.parametrize("ahead", [2, 4, 7])
def test_halving_ahead_finds_the_same_roots(tmp_path, monkeypatch, ahead):
    monkeypatch.setattr(equations, "_halvings_at_once", lambda *_: ahead)
    quick = layered_json(tmp_path)
    monkeypatch.setattr(equations, "_halvings_at_once", lambda *_: 1)
    assert quick == layered_json(tmp_path)


def test_terms_shared_between_sums_leave_the_trace_as_it_was(tmp_path, monkeypatch):
    quick = layered_json(tmp_path)
    monkeypatch.setattr(parts.Working, "term", lambda self, node, _, __, frame: self.resolve(node, frame()))
    assert quick == layered_json(tmp_path)


@pytest.mark.parametrize(
    "roots", [[0.3], [0.3, 0.31], [0.1, 0.6, 0.61], [0.9, 1.0], [0.0, 0.1], [0.5], [1.5]]
)
def test_turning_points_are_the_roots_of_the_slope(roots):
    terms = np.zeros((8, 1))
    terms[: len(roots) + 2, 0] = np.polynomial.Polynomial.fromroots(roots).integ().coef
    inner = [place for place in diagram._turning_points(terms)[1] if 1e-9 < place < 1 - 1e-9]
    assert inner == pytest.approx([root for root in roots if 0 < root < 1], abs=1e-9)


def test_an_edit_repeats_only_the_analyses_that_it_changes(monkeypatch):
    design = tomllib.loads((EXAMPLES / "hkd-road/pile-foundation.toml").read_text(encoding="utf-8"))
    monkeypatch.chdir(EXAMPLES / "hkd-road")
    recall, calls, solve = Recall(), [], pile_group._solve
    monkeypatch.setattr(pile_group, "_solve", lambda group: calls.append(1) or solve(group))
    counts = []
    for edit in ({}, {"bar_cover": "70 mm"}, {"pile_diameter": "610 mm"}):
        fresh = kuicheck.check(design | {"inputs": design["inputs"] | edit})
        expected = [[(c.verdict, c.ratio) for c in case.checks.values()] for case in fresh.cases]
        calls.clear()
        again = Audit(fresh.program, fresh.design, fresh.evaluator.batch, recall=recall)
        assert [[(c.verdict, c.ratio) for c in case.checks.values()] for case in again.cases] == expected
        counts.append(len(calls))
    assert counts == [2, 0, 2]
    for case in again.cases:
        assert [(name, r) for name, _, r in case.readings(False)] == [
            (n, s.reading) for n, s in case.values.items()
        ]
        defaults = [(name, step.reading) for name, step in case.inputs.items() if step.origin == "default"]
        assert [(name, reading) for name, _, reading in case.readings(True)] == defaults
    assert audit_json(again)["cases"] == fresh.to_dict()["cases"]


@pytest.fixture(scope="module")
def many_cases():
    cases = [
        {"id": f"C{number}", "group": f"G{number % 7}"}
        | {
            heading.split()[0]: f"{cell} {heading.partition('[')[2][:-1]}" if "[" in heading else cell
            for heading, cell in row.dropna().items()
        }
        for number, row in scattered(150).iterrows()
    ]
    cases[3]["push_force"] = "-1 kN"
    signed = {"by": "A", "date": "2026-04-01", "reason": "Seen."}
    sign_offs = [
        signed | {"check": "joint_choice", "case": "C5"},
        signed | {"check": "joint_choice", "case": "C6", "outcome": "rejected"},
        signed | {"check": "vertical_bearing"},
    ]
    return kuicheck.check({"checklist": CHECKLIST, "cases": cases, "sign_offs": sign_offs})


def test_the_census_says_what_the_cases_say(many_cases):
    results = [(case, result) for case in many_cases.cases for result in case.checks.values()]
    assert many_cases.census.counts() == Counter(result.verdict for _, result in results)
    assert many_cases.census.missing() == {name for _, result in results for name in result.missing}
    assert many_cases.decisions.deciding() - {None} == {result.sign_off for _, result in results} - {None}
    sound = [(case, result) for case, result in results if not case.problems]
    assert len(many_cases.census.worst()) == len({(result.name, result.verdict) for _, result in sound})
    for worst in many_cases.census.worst():
        alike = [
            pair for pair in sound if (pair[1].name, pair[1].verdict) == (worst.check, worst.verdict.word)
        ]
        assert worst.cases == len(alike)
        assert many_cases.cases[worst.case] is max(alike, key=lambda pair: pair[1].ratio or 0)[0]
    for group in groups.groups_of(many_cases):
        assert group.governing == groups.governing(pair for pair in results if pair[0] in group.cases)


def caveats(audit):
    printed = io.StringIO()
    terminal.print_audit(Terminal(printed, "en"), audit)
    return {line.strip() for line in printed.getvalue().partition("Defaults used")[2].splitlines()}


def test_a_few_cases_show_the_caveats_of_all(many_cases, monkeypatch):
    few = caveats(many_cases)
    monkeypatch.setattr(terminal, "telling_cases", lambda *_: range(len(many_cases.cases)))
    assert few == caveats(many_cases)
    assert len(few) > 5


def test_an_erratum_that_one_case_meets_inside_a_function_is_listed(tmp_path):
    rules = """
    input x [1]
    input margin [1]
      default x / 100
    function corrected(a [1]) [1] = a
      erratum rare
    function stepped(a [1]) [1] = if a == 17 then corrected(a) else a
    check c: stepped(x) + margin < 100
    verified erratum rare printed "2a" used "a" evidence "The figure"
    """
    cases = [{"id": f"C{x}", "x": x} for x in range(1, 41)]
    lines = caveats(audit_demo(write_pack(tmp_path, rules), cases=cases))
    assert any(line.startswith("rare ") for line in lines)
    assert "margin = 0.01 … 0.4" in lines
