"""The way from a pushover method's arguments to its results."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate

import numpy as np

from kuicheck.engine.mechanics.interface import DeferredSeries, Floats, Indices, Port, Series, Solution
from kuicheck.engine.mechanics.nonlinear.cases import Case, columns, each_case, require_signs, require_weight
from kuicheck.engine.mechanics.nonlinear.forces import last_depth_above
from kuicheck.engine.mechanics.nonlinear.model import SAME_DEPTH, Bent, Layer, Zone
from kuicheck.engine.mechanics.nonlinear.ports import SERIES
from kuicheck.engine.mechanics.nonlinear.pushover import Outcome, Request, push
from kuicheck.engine.mechanics.nonlinear.skeleton import AnalysisError, read_skeleton

MOST_PILES = 30
MOST_BEARINGS = 200
POSITIVE = {
    *("embedded_length", "width", "thickness", "limit_factor", "jacket_limit_factor"),
    *("trailing_factor", "spacing", "beam_stiffness", "axial_spring", "push_limit"),
}


def _check(case: Case) -> None:
    require_signs(case, POSITIVE)
    require_weight(case)
    if sum(case["thickness"]) < case["embedded_length"] - SAME_DEPTH or not case["thickness"]:
        raise AnalysisError("the layers end above the pile's tip", "地層が杭先端まで達していません")
    if case["embedded_length"] < case["width"]:
        raise AnalysisError(
            "the pile is embedded by less than its diameter", "根入れ長が杭径より短くなっています"
        )
    if (
        case["jacket_top"] > case["free_length"] + SAME_DEPTH
        or case["jacket_depth"] > case["embedded_length"] + SAME_DEPTH
    ):
        raise AnalysisError(
            "the jacket reaches past the pile's head or tip", "補強範囲が杭頭または杭先端を超えています"
        )
    if case["jacket_top"] + case["jacket_depth"] > 0:
        require_signs(case, ("jacket_width", "jacket_yield_moment"))
    if "piles" in case:
        if case["piles"] not in range(2, MOST_PILES + 1):
            raise AnalysisError(
                f"piles must be a whole number from 2 to {MOST_PILES}",
                f"杭本数は 2～{MOST_PILES} の整数が必要です",
            )
        if case["bearings"] and (
            case["bearings"] not in range(2, MOST_BEARINGS + 1) or not case["bearing_spacing"]
        ):
            raise AnalysisError(
                f"bearings must be a whole number from 2 to {MOST_BEARINGS}, with a spacing",
                f"支承の数は 2～{MOST_BEARINGS} の整数とし、間隔を与える必要があります",
            )
        if case["dead_load"] >= case["push_limit"]:
            raise AnalysisError(
                "the dead load alone reaches the push limit", "死荷重だけで押込み支持力の上限値に達します"
            )


def _bent(case: Case) -> Bent:
    pile = read_skeleton(case, "pile_")
    jacket, buried = read_skeleton(case, "jacket_", pile), read_skeleton(case, "buried_", pile)
    pulled_pile, pulled_jacket, pulled_buried = pile, jacket, buried
    frame = {}
    if "piles" in case:
        pulled_pile, pulled_buried = (read_skeleton(case, "pulled_pile_", each) for each in (pile, buried))
        pulled_jacket = read_skeleton(case, "pulled_jacket_", jacket)
        names = (
            "spacing",
            "bearing_spacing",
            "beam_stiffness",
            "axial_spring",
            "dead_load",
            "push_limit",
            "pull_limit",
        )
        frame = {name: case[name] for name in names} | {
            name: int(case[name]) for name in ("piles", "bearings")
        }
    tip = case["embedded_length"]
    zones = (
        Zone(
            -min(case["jacket_top"], case["free_length"]),
            case["width"],
            case["pile_weight"],
            pile,
            pulled_pile,
        ),
        Zone(
            min(case["jacket_depth"], tip), case["jacket_width"], case["jacket_weight"], jacket, pulled_jacket
        ),
        Zone(tip, case["width"], case["pile_weight"], buried, pulled_buried),
    )
    layers = map(
        Layer,
        accumulate(case["thickness"]),
        case["modulus"],
        zip(case["pressure_top"], case["pressure_bottom"], strict=True),
        case["limit_factor"],
        case["jacket_limit_factor"],
        case.get("trailing_factor", [1.0] * len(case["thickness"])),
    )
    weights = (
        case[name] for name in ("top_weight", "top_height", "beam_weight", "beam_height", "loaded_depth")
    )
    return Bent(case["free_length"], zones, tuple(layers), *weights, **frame)


def _push(case: Case) -> Outcome:
    _check(case)
    request = Request(
        case["demand"],
        case["energy_demand"],
        case["reach"],
        every_pile=case.get("yield_when") != "any_pile",
        push_yields=case.get("at_push_limit") != "carry_on",
        element_length=case["element_length"],
        ground_yield=case["ground_yield"],
    )
    try:
        return push(_bent(case), request)
    except ArithmeticError:
        raise AnalysisError(
            "a length, weight or stiffness is too large or too small to compute with: check the units",
            "寸法、重量または剛性が極端に大きいか小さいため計算できません。単位を確認してください",
        ) from None


def _value_at(diagram: Series, x: float) -> float:
    slack = 1e-9 * (diagram.x[-1] - diagram.x[0])
    inside = diagram.x[0] - slack <= x <= diagram.x[-1] + slack
    return float(np.interp(x, diagram.x, diagram.y)) if inside else np.nan


def _diagram(outcome: Outcome | None, name: str) -> Series | None:
    return getattr(outcome if name == "capacity" else outcome.forces, name) if outcome else None


def _drawn(outcomes: list[Outcome | None], name: str, case: int) -> Series | None:
    """Depth runs down the page."""
    diagram = _diagram(outcomes[case], name)
    return Series(diagram.y, diagram.x) if diagram and name != "capacity" else diagram


def solve_all(results: Sequence[Port], given: Case) -> Solution:
    outcomes, failures = each_case(_push, given)

    def curve(name: str, read: Callable[[Series, float], float]) -> Callable[[Indices, Floats], Floats]:
        def evaluate(cases: Indices, x: Floats) -> Floats:
            pairs = ((_diagram(outcomes[case], name), at) for case, at in zip(cases, x, strict=True))
            return np.array(
                [read(diagram, at) if diagram and np.isfinite(at) else np.nan for diagram, at in pairs]
            )

        return evaluate

    curves = {
        "coefficient_at": curve("capacity", _value_at),
        "moment_at": curve("moments", _value_at),
        "shear_at": curve("shears", _value_at),
        "depth_of_moment": curve("moments", last_depth_above),
        "depth_of_shear": curve("shears", last_depth_above),
    }
    drawn = {
        each.name: DeferredSeries(len(outcomes), partial(_drawn, outcomes, each.name)) for each in SERIES
    }
    return Solution(
        columns(results, [each.results if each else None for each in outcomes]), failures, curves, drawn
    )
