"""The arrays must say what tracing every case says."""

import io
import random
import re
import tomllib

import pytest

import kuicheck
from kuicheck.engine.tracing.reliance import Reliance
from kuicheck.engine.tracing.sampling import whole_reach
from kuicheck.reports.report_files import render_report
from kuicheck.reports.terminal.audit import print_audit
from kuicheck.reports.terminal.console import Terminal
from support import EXAMPLES, audit_demo, write_pack

RARE = """
rows layers "Layers"
input layers.weight [1]
rows piles "Piles"
input piles.weight [1]
input x [1]
input y [1]
input margin [1]
  default 7
function corrected(a [1]) [1] = a
  erratum rare
verified erratum rare printed "2a" used "a" evidence "The figure"
"""


def varied(example, count):
    """Each case has two of the example's entries scaled, turned round or left out."""
    design, chance, cases = (
        tomllib.loads((EXAMPLES / example).read_text(encoding="utf-8")),
        random.Random(0),
        [],
    )
    for number in range(count):
        case = chance.choice(design.get("cases") or [{}]) | {"id": f"C{number}"}
        entries = {key: value for key, value in (design["inputs"] | case).items() if key != "id"}
        for key in chance.sample(sorted(entries), 2):
            if figure := re.fullmatch(r"([\d.]+) (.+)", str(entries[key])):
                case[key] = f"{float(figure[1]) * chance.choice([0.3, 0.8, 3]):.6g} {figure[2]}"
            elif isinstance(entries[key], bool):
                case[key] = not entries[key]
            else:
                case.pop(key, None)
        cases.append(case)
    return kuicheck.check(
        {key: design[key] for key in design.keys() - {"reported", "sign_offs"}} | {"cases": cases}
    )


@pytest.mark.parametrize(
    "example", ["hkd-road/wall-pile", "hkd-road/spread-foundation", "jra/liquefaction", "ssp/level1-steel"]
)
def test_the_reach_of_each_case_is_its_trace(example, monkeypatch):
    monkeypatch.chdir((EXAMPLES / example).parent)
    audit = varied(f"{example}.toml", 6)
    reach = whole_reach(audit.evaluator, audit.decisions.outcomes)
    rules = audit.program.variables | audit.program.analyses
    for case in audit.cases:
        trace = case.trace
        assert {
            (step.key.name, step.key.row) for step in case.steps if step.key.kind in ("value", "analysis")
        } == {
            (name, row)
            for name, needed in reach.needed.items()
            for row in trace.rows(rules[name].rows)
            if needed[trace.position(rules[name].rows, row)]
        }

    assert_relies_as_traced(audit)


def assert_relies_as_traced(audit):
    reliance = Reliance(audit.evaluator, audit.decisions.outcomes)
    steps = [step for case in audit.cases for step in case.steps]
    assert set(reliance.errata()) == {erratum for step in steps for erratum in step.errata}
    assert {item.name for item in reliance.second_hand()} == {
        step.item.name for step in steps if step.second_hand
    }
    for origin in ("default", "supplied"):
        listed = {(key, *readings) for key, readings in reliance.stand_ins(origin == "default", ranges=False)}
        assert listed == {
            (step.key, step.reading) for step in steps if step.origin == origin and step.reading
        }
    sound = [case for case in audit.cases if not case.problems]
    worked = [
        s
        for case in sound
        for s in case.steps
        if s.role not in ("input", "reduction") or s.origin == "default"
    ]
    doubts = [
        audit.program.doubts[name] for case in sound for name in case.checks.keys() & audit.program.doubts
    ]
    items = [*(step.item for step in worked), *(item for doubt in doubts for item in doubt.settled_by)]
    assert {item.place for item in reliance.used()} == {item.place for item in items}


@pytest.mark.parametrize(
    "rules",
    [
        "check c: (if x > 4 then (if y > 4 then corrected(margin) else 1) else 2) < 100",
        "value piles.sum [1] = sum(corrected(margin) over layers where layers.weight + piles.weight == x + y)\n"
        "check piles.c: piles.sum < 100",
        "check c: maximum((if t > 9.5 then corrected(margin) + t else t) for t from 0 to x + y) < 100",
    ],
    ids=["branch in a branch", "rows within rows", "extreme"],
)
def test_what_only_one_case_meets_is_declared(tmp_path, rules):
    cases = [{"id": f"C{x}{y}", "x": x, "y": y} for x in range(1, 6) for y in range(1, 6)]
    audit = audit_demo(
        write_pack(tmp_path, RARE + rules), cases=cases, layers=[{"weight": 4}], piles=[{"weight": 6}]
    )
    assert [case.id for case in audit.cases if any(step.errata for step in case.steps)] == ["C55"]
    assert_relies_as_traced(audit)
    printed = io.StringIO()
    print_audit(Terminal(printed, "en"), audit)
    assert "margin = 7" in printed.getvalue()
    assert "\n  rare " in printed.getvalue()
    assert "| 2a | a |" in render_report(audit, ".md", "en").decode()


def test_what_only_a_spoilt_case_meets_is_listed_but_not_counted_as_used(tmp_path):
    rules = "check c: (if x > 4 then corrected(margin) else 2) < y"
    cases = [{"id": "sound", "x": 1, "y": 9}, {"id": "spoilt", "x": 5, "y": "many"}]
    audit = audit_demo(write_pack(tmp_path, RARE + rules), cases=cases)
    assert [bool(case.problems) for case in audit.cases] == [False, True]
    reliance = Reliance(audit.evaluator, audit.decisions.outcomes)
    assert len(list(reliance.errata())) == 1
    assert "corrected" not in {item.name for item in reliance.used()}
    assert_relies_as_traced(audit)
