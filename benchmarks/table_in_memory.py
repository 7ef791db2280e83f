"""Times a million pile heads in kuicheck, hand-written NumPy, openfisca-core and zen-engine, and compares verdicts.

Each starts from the same DataFrame and ends with five ratios and five verdicts a pile; kuicheck also
decides the checklist's other checks. Times are the least of several runs, taken in turn.
zen-engine runs once on the first rows, and its time is scaled up.
Exits with 1 if any verdict differs, or if on either table kuicheck takes over 1.3 times NumPy's processor
time. In the second table the rows take different branches of the rules.

    pip install openfisca-core zen-engine
"""

import json
import sys
import time
from collections.abc import Callable

import numpy as np
import pandas as pd
import zen
from openfisca_core import entities, periods, simulations, taxbenefitsystems, variables
from pile_heads import (
    CHECKLIST,
    CHECKS,
    LIMIT,
    MISSING,
    NG,
    NOT_APPLICABLE,
    OK,
    OUT_OF_SCOPE,
    WORDS,
    by_hand,
    pile_heads,
)

import kuicheck

ROWS = 1_000_000
ZEN_ROWS = 10_000
REPEATS = 15
TARGET = 1.3
SYMBOLS = ("D", "P", "H", "l", "h", "e", "bearing", "punching", "stud")

Columns = dict[str, np.ndarray]


def openfisca_engine() -> Callable[[pd.DataFrame], Columns]:
    pile = entities.build_entity("pile", "piles", "Pile", is_person=True)
    system, year = taxbenefitsystems.TaxBenefitSystem([pile]), periods.period("2026")

    def add(name: str, kind: type, compute: Callable | None = None) -> None:
        def formula(piles, period):
            return compute(lambda other: piles(other, period))

        members = {"value_type": kind, "entity": pile, "definition_period": periods.YEAR}
        system.add_variable(
            type(name, (variables.Variable,), members | ({"formula": formula} if compute else {}))
        )

    def verdict(name: str) -> Callable:
        return lambda v: np.where(np.isnan(v(name)), MISSING, np.where(v(name) <= LIMIT, OK, NG))

    for symbol in SYMBOLS:
        add(symbol, float)
    add("steel", bool)
    add(
        "required",
        float,
        lambda v: np.select([v("D") < 800, v("D") < 1200, v("D") < 1500], [9, 12, 16], np.nan),
    )
    ratios = (
        lambda v: v("P") * 1e3 / (np.pi / 4 * v("D") ** 2) / v("bearing"),
        lambda v: v("P") * 1e3 / (np.pi * (v("D") + v("h")) * v("h")) / v("punching"),
        lambda v: v("H") * 1e3 / (v("D") * v("l")) / v("bearing"),
        lambda v: v("H") * 1e3 / (v("e") * (2 * v("l") + v("D") + 2 * v("e"))) / v("punching"),
        lambda v: np.where(v("steel"), v("required") / v("stud"), np.nan),
    )
    for name, ratio in zip(CHECKS, ratios, strict=True):
        add(f"{name}_ratio", float, ratio)
    for name in CHECKS[:-1]:
        add(name, int, verdict(f"{name}_ratio"))
    studs = verdict(f"{CHECKS[-1]}_ratio")
    add(
        CHECKS[-1],
        int,
        lambda v: np.where(
            v("steel"), np.where(np.isnan(v("required")), OUT_OF_SCOPE, studs(v)), NOT_APPLICABLE
        ),
    )

    def run(frame: pd.DataFrame) -> Columns:
        simulation = simulations.SimulationBuilder().build_default_simulation(system, len(frame))
        for symbol, name in zip(SYMBOLS, frame.columns[3:], strict=True):
            simulation.set_input(symbol, year, frame[name].to_numpy())
        simulation.set_input(
            "steel", year, frame["pile_type"].isin(["steel_pipe", "steel_soil_cement"]).to_numpy()
        )
        return {name: simulation.calculate(name, year) for name in CHECKS}

    return run


def zen_engine() -> Callable[[pd.DataFrame], Columns]:
    steel = "pile_type in ['steel_pipe', 'steel_soil_cement']"
    ratios = (
        f"P == null ? null : P * 1000 / ({np.pi} / 4 * D * D) / bearing",
        f"P == null ? null : P * 1000 / ({np.pi} * (D + h) * h) / punching",
        "H * 1000 / (D * l) / bearing",
        "H * 1000 / (e * (2 * l + D + 2 * e)) / punching",
        "D < 1500 ? (D < 800 ? 9 : D < 1200 ? 12 : 16) / stud : null",
    )
    formulas = {f"{name}_ratio": ratio for name, ratio in zip(CHECKS, ratios, strict=True)}
    for name, absent in zip(CHECKS, [MISSING] * 4 + [OUT_OF_SCOPE], strict=True):
        formulas[name] = f"$.{name}_ratio == null ? {absent} : $.{name}_ratio <= {LIMIT} ? {OK} : {NG}"
    formulas[CHECKS[-1]] = f"{steel} ? ({formulas[CHECKS[-1]]}) : {NOT_APPLICABLE}"
    expressions = [{"id": key, "key": key, "value": value} for key, value in formulas.items()]
    nodes = [
        {"id": "in", "name": "in", "type": "inputNode"},
        {"id": "checks", "name": "checks", "type": "expressionNode", "content": {"expressions": expressions}},
        {"id": "out", "name": "out", "type": "outputNode"},
    ]
    edges = [{"id": a + b, "sourceId": a, "targetId": b} for a, b in (("in", "checks"), ("checks", "out"))]
    decision = zen.ZenEngine().create_decision(json.dumps({"nodes": nodes, "edges": edges}))

    def run(frame: pd.DataFrame) -> Columns:
        rows = frame.set_axis([*frame.columns[:3], *SYMBOLS], axis="columns").to_json(
            orient="records", lines=True
        )
        answers = [decision.evaluate(row)["result"] for row in rows.splitlines()]
        return {name: np.array([answer[name] for answer in answers]) for name in CHECKS}

    return run


def clocks() -> np.ndarray:
    return np.array([time.perf_counter(), time.process_time()])


def differences(found: Columns, expected: Columns) -> int:
    return sum(int(np.count_nonzero(found[name] != expected[name][: len(found[name])])) for name in CHECKS)


def compare(title: str, frame: pd.DataFrame) -> tuple[bool, bool]:
    """Whether kuicheck's verdicts are right, and whether it is fast enough."""
    engines = {
        "NumPy by hand": by_hand,
        "kuicheck": lambda frame: kuicheck.check_table(frame, CHECKLIST),
        "openfisca-core": openfisca_engine(),
    }
    seconds, answers = dict.fromkeys(engines, np.inf), {}
    for _ in range(REPEATS):
        for name, engine in engines.items():
            answers.pop(name, None)
            start = clocks()
            answers[name] = engine(frame)
            seconds[name] = np.minimum(seconds[name], clocks() - start)
    engine, start = zen_engine(), clocks()
    answers["zen-engine"] = engine(frame[:ZEN_ROWS])
    seconds["zen-engine"] = (clocks() - start) * len(frame) / ZEN_ROWS
    ours, expected = answers["kuicheck"], answers["NumPy by hand"]
    for name in CHECKS:
        np.testing.assert_allclose(ours[f"{name}.ratio"], expected[f"{name}.ratio"], rtol=1e-12)
    np.testing.assert_array_equal(ours["verdict"] == "ng", expected["fails"])
    answers["kuicheck"] = {name: ours[name].cat.set_categories(WORDS).cat.codes.to_numpy() for name in CHECKS}
    print(
        f"\n{title}\n{'':16}{'wall clock':>11}{'x NumPy':>9}{'CPU':>11}{'x NumPy':>9}  verdicts that differ"
    )
    for name, taken in seconds.items():
        pairs = zip(taken * 1e3, taken / seconds["NumPy by hand"], strict=True)
        figures = "".join(f"{milliseconds:8.0f} ms{ratio:9.2f}" for milliseconds, ratio in pairs)
        print(f"{name:16}{figures}  {differences(answers[name], expected)}")
    in_time = seconds["kuicheck"][1] <= TARGET * seconds["NumPy by hand"][1]
    return not differences(answers["kuicheck"], expected), in_time


if __name__ == "__main__":
    plain = compare(f"{ROWS:,} steel pipe piles with rigid joints", pile_heads(ROWS))
    mixed = compare(f"{ROWS:,} piles of three types with either joint", pile_heads(ROWS, mixed=True))
    sys.exit(0 if all((*plain, *mixed)) else 1)
