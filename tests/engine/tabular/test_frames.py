"""`check_table`, and that evaluating many rows at once changes no result."""

import io
import math
import operator
import os
import random
import tomllib
import warnings

import numpy as np
import pandas as pd
import pytest

import kuicheck
from kuicheck.engine.evaluation import analyses
from kuicheck.engine.mechanics.methods import cracked_circle
from kuicheck.engine.tabular.workers import in_order
from kuicheck.parser.sheets.typed_sheets import FRAME_ROWS
from support import EXAMPLES, write_pack
from support.tables import CHECKLIST, CHECKS, PILE_HEADS, VERDICTS


@pytest.fixture
def piles():
    return pd.read_csv(io.StringIO(PILE_HEADS))


def stated(results):
    return results[list(CHECKS)].to_numpy().tolist()


@pytest.mark.parametrize(
    "convert",
    [
        lambda frame: frame,
        lambda frame: frame.astype(object),
        lambda frame: frame.astype("category"),
        lambda frame: frame.convert_dtypes(),
        lambda frame: frame.convert_dtypes(dtype_backend="pyarrow"),
        lambda frame: frame.astype(dict.fromkeys(frame.columns[3:], "float32")),
        lambda frame: frame.set_index("id"),
        lambda frame: frame.set_axis([7] * 5),
    ],
)
def test_any_kind_of_frame(piles, convert):
    frame = convert(piles)
    results = kuicheck.check_table(frame, CHECKLIST)
    assert stated(results) == list(VERDICTS.values())
    assert results["verdict"].tolist() == ["incomplete", "ng", "ng", "incomplete", "incomplete"]
    pd.testing.assert_frame_equal(results[frame.columns], frame)


def test_no_rows_and_empty_rows(piles):
    assert stated(kuicheck.check_table(piles[:0], CHECKLIST)) == []
    assert kuicheck.check_table(piles.reindex([9, 1]), CHECKLIST)["verdict"].tolist() == ["incomplete", "ng"]


def test_an_unknown_column_warns(piles):
    with pytest.warns(UserWarning, match="Did you mean `joint`"):
        kuicheck.check_table(piles.rename(columns={"joint": "joints"}), CHECKLIST)


def test_more_rows_than_one_block(piles):
    order = np.random.default_rng(0).integers(0, 5, FRAME_ROWS + 5000)
    results = kuicheck.check_table(piles.iloc[order], CHECKLIST)
    for column, name in enumerate(CHECKS):
        assert (results[name] == np.array(list(VERDICTS.values()))[order, column]).all()


@pytest.mark.parametrize(
    ("value", "verdict"), [(math.nan, "missing"), (math.inf, "invalid"), (-1.0, "invalid")]
)
@pytest.mark.parametrize("place", [0, 1234, 4999, slice(None)])
def test_one_odd_cell_among_equal_ones_does_not_pass(piles, value, verdict, place):
    frame, expected = piles.iloc[[0] * 5000].copy(), np.full(5000, "ok", dtype=object)
    frame.iloc[place, 4], expected[place] = value, verdict
    assert kuicheck.check_table(frame, CHECKLIST)["vertical_bearing"].tolist() == expected.tolist()


@pytest.mark.parametrize(
    ("word", "verdict"), [("phc", "not_applicable"), ("steel", "invalid"), (None, "missing")]
)
def test_a_word_far_down_a_column_is_read(piles, word, verdict):
    frame = piles.iloc[[0] * 5000].copy()
    frame.iloc[4321, 1] = word
    found = kuicheck.check_table(frame, CHECKLIST)["shear_stud_thickness"].tolist()
    assert found == ["ok"] * 4321 + [verdict] + ["ok"] * 678


def test_texts_that_only_join_up_alike_are_not_taken_for_one(tmp_path):
    pack = write_pack(tmp_path, 'input a [1] "A"\ncheck low: a <= 50')
    frame = pd.DataFrame({"a": ["11", "1", "111", "11", "11", "11"]})
    assert kuicheck.check_table(frame, "demo/main", rules=pack)["verdict"].tolist() == [
        "ok",
        "ok",
        "ng",
        "ok",
        "ok",
        "ok",
    ]


def variants_of(path, count):
    """A design's inputs with a few left out or scaled in each variant, and the design without them."""
    design, chance = tomllib.loads(path.read_text(encoding="utf-8")), random.Random(0)
    first = design.pop("cases", [{}])[0]
    inputs = design.pop("inputs") | {
        k: v for k, v in first.items() if k != "id" and not isinstance(v, dict | list)
    }
    design.pop("reported", None)
    design["sign_offs"] = [s for s in design.get("sign_offs", []) if "check" in s and "case" not in s]
    rows = []
    for _ in range(count):
        row = {name: str(value) for name, value in inputs.items()}
        for name in chance.sample(list(row), min(2, len(row))):
            number, _, unit = row[name].partition(" ")
            scalable = number.replace(".", "", 1).isdigit() and chance.random() < 0.6
            row[name] = (
                f"{float(number) * chance.choice([0, 0.5, 2, 10]):g} {unit}".strip() if scalable else ""
            )
        rows.append(row)
    return design, rows


def assert_rows_are_designs(path, count, length):
    design, rows = variants_of(path, count)
    audit = kuicheck.check(design | {"cases": [{"id": str(n), **row} for n, row in enumerate(rows)]})
    cases, order = audit.cases, np.arange(length) % count
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        results = kuicheck.check_table(pd.DataFrame(rows).iloc[order], design["checklist"], shared=design)
    assert results["verdict"].tolist() == [cases[index].verdict for index in order]
    for name in cases[0].checks.keys() - cases[0].trace.program.doubts.keys():
        checks = [case.checks[name] for case in cases]
        assert results[name].tolist() == [checks[index].verdict for index in order], name
        ratios = np.array([check.ratio for check in checks], dtype=float)[order]
        np.testing.assert_allclose(
            results.get(f"{name}.ratio", np.nan), ratios, rtol=1e-6, atol=1e-12, err_msg=name
        )


@pytest.mark.parametrize(
    "example", ["hkd-road/pile-head", "hkd-road/spread-footing", "aij-pile/axial-capacity"]
)
def test_a_row_of_a_long_table_is_audited_like_a_design(example):
    assert_rows_are_designs(EXAMPLES / f"{example}.toml", 24, 4200)


SECTION = """
    input moment M [kN*m] >= 0 "Moment"
    analysis section = cracked_circle(diameter = 1 m, modular_ratio = 15, axial_force = 0 kN, moment = M,
      bar_count = 12, bar_area = 500 mm2, bar_circle = 0.8 m)
    check stress: section.bar_tension <= 200 N/mm2
"""
MOMENTS = pd.DataFrame({"moment [kN*m]": [10, 13, 5000, 20, 13, 30]})


@pytest.mark.parametrize("failure", [ZeroDivisionError, IndexError])
def test_a_solver_that_raises_for_one_row_spares_the_rest(tmp_path, monkeypatch, failure):
    def solve(**arguments):
        if (arguments["moment"] == 13e3).any():
            raise failure("unlucky")
        return cracked_circle.METHOD.solve(**arguments)

    method = type(
        "Unlucky", (), {"parameters": cracked_circle.METHOD.parameters, "solve": staticmethod(solve)}
    )
    monkeypatch.setattr(analyses, "method_of", lambda analysis: method)
    results = kuicheck.check_table(MOMENTS, "demo/main", rules=write_pack(tmp_path, SECTION))
    assert results["stress"].tolist() == ["ok", "invalid", "ng", "ok", "invalid", "ok"]
    assert "unlucky" in results["reasons"][1]


def test_jobs_change_no_result(tmp_path):
    one, two = (
        kuicheck.check_table(MOMENTS, "demo/main", rules=write_pack(tmp_path, SECTION), jobs=n)
        for n in (1, 2)
    )
    pd.testing.assert_frame_equal(one, two)


def test_a_process_that_dies_costs_only_its_own_task():
    tasks = [("before", (abs, -1)), ("fatal", (os._exit, 1)), ("after", (abs, -3))]
    answers = in_order(operator.call, operator.call, tasks, 2)
    assert list(answers) == [("before", 1), ("fatal", None), ("after", 3)]
