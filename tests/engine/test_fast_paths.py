"""Each shortcut gives what the plain way gives."""

import io
import tomllib
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import kuicheck
from kuicheck.engine.audit import Audit
from kuicheck.engine.evaluation import equations, relevance
from kuicheck.engine.evaluation.recall import Recall
from kuicheck.engine.evaluation.relevance import relevant_names
from kuicheck.engine.mechanics.elastic import diagram
from kuicheck.engine.mechanics.methods import pile_group
from kuicheck.engine.tracing import parts
from kuicheck.reports import groups
from kuicheck.reports.records.audit_json import audit_json
from kuicheck.reports.terminal import audit as terminal
from kuicheck.reports.terminal.console import Terminal
from kuicheck.web.results import results_json
from support import EXAMPLES, audit_demo, write_pack
from support.tables import CHECKLIST, careless_pile_heads

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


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
value stiff [1] = count(layers.k > scale * layers.thickness / [m] over layers)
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
    monkeypatch.setattr(parts, "_plainly_read", lambda *_: None)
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


def all_that_the_page_shows(audit):
    return results_json(audit, "en"), relevant_names(audit.evaluator), audit.warnings


def edits(audit, count, random):
    """A run of batches, each with one more input changed, taken away or put back."""
    program, first = audit.program, audit.evaluator.batch
    columns = dict(first.columns)
    names = [name for name in columns if program.variables[name].kind.tag != "motion"]
    for name in random.choice(names, count):
        column, variable = first.columns[name], program.variables[name]
        values = column.values.copy()
        if variable.kind.tag == "choice":
            values[-1] = program.codes[random.choice(list(variable.options))]
        else:
            values[-1] = (
                ~values[-1] if variable.kind.tag == "boolean" else values[-1] * random.choice([0.5, 1.5])
            )
        empty = replace(column, absent=np.arange(len(values)) == 0)
        for edited in (replace(column, values=values), [None, empty][random.integers(2)], column):
            columns = {key: each for key, each in (columns | {name: edited}).items() if each}
            yield replace(first, columns=columns)


def compare_edits(first, count, seed=0):
    """Returns the share of values that were not computed again."""
    recall, shares = Recall(), []
    for batch in edits(first, count, np.random.default_rng(seed)):
        standing = len(recall.standing(first.program, batch).computed)
        again = Audit(first.program, first.design, batch, recall=recall)
        found = all_that_the_page_shows(again)
        recall.keep(again.evaluator)
        relevance._shape(first.program).last = None
        assert found == all_that_the_page_shows(Audit(first.program, first.design, batch))
        shares.append(standing / len(again.evaluator.computed))
    return np.mean(shares)


@pytest.mark.parametrize("example", ["hkd-road/wall-pile", "hkd-road/hinged-head", "jra/liquefaction"])
def test_an_edit_gives_what_a_new_audit_gives(example):
    assert compare_edits(kuicheck.check(EXAMPLES / f"{example}.toml"), 8) > 0.4


def test_an_edit_reaches_what_rests_on_it_only_by_presence_or_by_depth(tmp_path):
    rules = """
    rows layers "Layers"
      stacked by thickness
    input layers.thickness [m]
    input layers.k [1]
    input extra [1]
    function bonus(a [1]) [1] = if given(extra) then a + 1 else a
    value deep [1] = mean(layers.k over layers from 0 m to 4 m)
    check c: bonus(deep) < 22.5
    """
    layers = [{"thickness": "2 m", "k": 10}, {"thickness": "3 m", "k": 30}]
    assert compare_edits(audit_demo(write_pack(tmp_path, rules), {"extra": 1}, layers=layers), 12) > 0.2


def test_nothing_is_kept_once_the_rows_differ(tmp_path):
    pack, recall = write_pack(tmp_path, LAYERED), Recall()
    layers = [{"thickness": "50 m", "k": 10}] * 3
    audits = [
        audit_demo(
            pack,
            {"scale": 1},
            cases=[{"id": "a", "layers": layers[:cut]}, {"id": "b", "layers": layers[cut:]}],
        )
        for cut in (1, 2)
    ]
    recall.keep(audits[0].evaluator)
    assert [bool(recall.standing(a.program, a.evaluator.batch).computed) for a in audits] == [True, False]


@pytest.fixture(scope="module")
def many_cases():
    cases = [
        {"id": f"C{number}", "group": f"G{number % 7}"}
        | {
            heading.split()[0]: f"{cell} {heading.partition('[')[2][:-1]}" if "[" in heading else cell
            for heading, cell in row.dropna().items()
        }
        for number, row in careless_pile_heads(150).iterrows()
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
