import numpy as np
import pytest

from kuicheck.engine.mechanics.methods import bent_pushover, pile_pushover
from kuicheck.engine.mechanics.nonlinear import tangent
from kuicheck.engine.mechanics.nonlinear.model import default_size
from support.calling import curve, results, skeleton, solve
from support.nonlinear_models import BENTS, PILES, ground, pile, row

MODELS = BENTS | PILES
PLASTIC = skeleton("pile_", first=(400, 0.004), ultimate=(550, 0.0055))


def method_of(case):
    return (bent_pushover if "piles" in case else pile_pushover).METHOD


def single(free_length, embedded_length, layer, demand, **more):
    """A weightless pile under 100 kN per unit of coefficient."""
    soil = ground(layer)
    del soil["trailing_factor"]
    return (
        pile(free_length, embedded_length, 0.5, demand)
        | soil
        | PLASTIC
        | {"pile_weight": 0, "top_weight": 1e5}
        | more
    )


@pytest.mark.parametrize("name", MODELS)
def test_the_push_matches_opensees(name):
    pytest.importorskip("opensees.openseespy")
    from support.nonlinear_reference import pushover

    case = MODELS[name]
    ours = results(method_of(case), case)
    ours["shear"] = max(ours[f"{zone}_shear"] for zone in ("upper", "jacket", "lower"))
    theirs, _ = pushover(case, 0.25, ours["yield_displacement"] / 15.5, ours["displacement"])
    assert ("ultimate_displacement" in theirs) == (ours["ultimate_displacement"] < ours["end_displacement"])
    assert {key: ours[key] for key in theirs} == pytest.approx(theirs, rel=0.02)


@pytest.mark.parametrize("name", MODELS)
def test_halving_the_mesh_moves_no_result_by_one_percent(name):
    case = MODELS[name]
    half = default_size(case["width"], case["embedded_length"]) / 2
    assert results(method_of(case), case) == pytest.approx(
        results(method_of(case), case | {"element_length": half}), rel=0.01
    )


def test_an_elastic_pile_follows_changs_solution():
    found = results(pile_pushover.METHOD, single(3, 20, (20, 50e3, 1e4, 1e4, 1, 1, 1), 0.5))
    stiffness, force = 1e8, 5e4
    beta = (5e7 * 0.5 / (4 * stiffness)) ** 0.25
    reach = 1 + 2 * beta * 3
    assert found["displacement"] == pytest.approx(
        force * ((1 + beta * 3) ** 3 + 0.5) / (3 * stiffness * beta**3), rel=2e-3
    )
    assert found["lower_moment"] == pytest.approx(
        force / (2 * beta) * np.hypot(reach, 1) * np.exp(-np.arctan(1 / reach)), rel=2e-3
    )
    assert found["zero_depth"] == pytest.approx(np.arctan((1 + beta * 3) / (beta * 3)) / beta, rel=2e-3)


def test_a_long_pile_ends_on_the_plateau_of_limit_analysis():
    found = results(pile_pushover.METHOD, single(3, 12, (12, 2e5, 300, 300, 1, 1, 1), 9.0))
    resistance = 300 * 0.5
    collapse = resistance * (np.sqrt(3**2 + 2 * 550 / resistance) - 3)
    assert found["coefficient"] == pytest.approx(collapse / 100, rel=2e-3)
    assert found["displacement"] == pytest.approx(
        found["yield_displacement"] * (1 + (9 / found["yield_coefficient"]) ** 2) / 2
    )
    assert found["displacement"] > 10 * found["ultimate_displacement"]
    assert not found["ground_governs"]


def test_a_short_pile_ploughs_through_the_ground_without_yielding():
    found = results(pile_pushover.METHOD, single(1, 2, (2, 1e5, 100, 100, 1, 1, 1), 9.0))
    collapse = 100 * 0.5 * (np.hypot(2 * 1 + 2, 2) - (2 * 1 + 2))
    assert found["coefficient"] == pytest.approx(collapse / 100, rel=2e-3)
    assert found["ground_governs"]
    assert 0.6 * found["coefficient"] < found["yield_coefficient"] < found["coefficient"]
    assert found["ultimate_displacement"] == found["end_displacement"]


def test_the_greatest_shear_of_a_ploughing_pile_is_that_of_limit_analysis():
    found = results(pile_pushover.METHOD, single(1, 2, (2, 1e5, 100, 100, 1, 1, 1), 9.0, element_length=0.1))
    # The ground behind the pile, below the pivot, carries half of 100 kN less the load.
    collapse = 50 * (np.hypot(4, 2) - 4)
    assert found["lower_shear"] == pytest.approx(1e3 * (100 - collapse) / 2, rel=3e-3)


def test_a_demand_far_along_the_plateau_is_reached():
    found = results(pile_pushover.METHOD, single(1, 2, (2, 1e5, 100, 100, 1, 1, 1), 2000.0))
    ductility = (1 + (2000 / found["yield_coefficient"]) ** 2) / 2
    assert found["displacement"] == pytest.approx(ductility * found["yield_displacement"])


def test_a_pile_that_turns_about_a_keyed_toe_yields_with_the_ground():
    soil = ground((2.99, 1e4, 20, 20, 1, 1, 1), (1, 1e6, 1e4, 1e4, 1, 1, 1))
    del soil["trailing_factor"]
    keyed = single(1, 3, (3, 1e4, 20, 20, 1, 1, 1), 9.0, energy_demand=0) | soil
    found = results(pile_pushover.METHOD, keyed)
    assert found["ground_governs"]
    # Moments about the toe: 10 kN/m over 3 m against the force 4 m above it.
    assert found["yield_coefficient"] == pytest.approx(10 * 3**2 / 2 / 4 / 100, rel=0.02)


def test_a_chosen_ground_yield_takes_the_place_of_the_toe():
    short = single(1, 2, (2, 1e5, 100, 100, 1, 1, 1), 0.234, energy_demand=0)
    by_toe, chosen = (results(pile_pushover.METHOD, short | {"ground_yield": k}) for k in (0, 0.235))
    assert by_toe["coefficient"] == by_toe["yield_coefficient"] < 0.234
    assert (chosen["yield_coefficient"], chosen["coefficient"]) == pytest.approx((0.235, 0.234))
    # Limit analysis gives a collapse at 0.236.
    beyond = solve(pile_pushover.METHOD, short | {"ground_yield": 0.25})
    assert "only 0.236, short of the 0.25" in beyond.failures[0].en


def test_a_pile_that_yields_first_overrules_a_chosen_ground_yield():
    plain, late, early = (results(bent_pushover.METHOD, frame(ground_yield=k)) for k in (0, 5, 0.1))
    assert late == plain
    assert early["yield_coefficient"] == pytest.approx(0.1)


def frame(**more):
    base = pile(3, 12, 0.5, 9.0) | row(3, 3.0, 300) | PLASTIC | ground((12, 2e5, 300, 300, 1, 1, 0.5))
    return base | {"pile_weight": 0} | more


def test_a_frame_collapses_with_two_hinges_a_pile_and_less_ground_behind():
    solution = solve(bent_pushover.METHOD, frame())
    shears = [resistance * (np.sqrt(3**2 + 4 * 550 / resistance) - 3) for resistance in (150, 75, 75)]
    assert solution.results["coefficient"][0] == pytest.approx(sum(shears) / 900, rel=2e-3)
    events = solution.series["capacity"][0].events
    assert [event.x for event in events] == sorted(event.x for event in events)
    assert events[0].label.en.endswith("yield above ground")
    assert events[-1].label.en.endswith("ultimate in the ground")


def test_piles_that_yield_together_share_one_event():
    for spacing in np.linspace(2, 4, 9):
        solution = solve(bent_pushover.METHOD, frame(piles=2, spacing=spacing, trailing_factor=[1]))
        assert solution.series["capacity"][0].events[0].label.en == "piles 1, 2: yield above ground"


@pytest.mark.parametrize(
    "case",
    [
        BENTS["three jacketed concrete piles"] | {"jacket_top": 3.498, "element_length": 1.0},
        frame(element_length=0.5, embedded_length=23)
        | ground(*[(1, 2e6, 20, 20, 1, 1, 1), (3, 0, 0, 0, 1, 1, 1)] * 6),
    ],
    ids=["elements of 0.1 mm", "bands of rock"],
)
def test_corrections_lose_nothing_against_solving_every_step_afresh(case, monkeypatch):
    corrected = results(bent_pushover.METHOD, case)
    monkeypatch.setattr(tangent, "MOST_CORRECTIONS", 0)
    assert corrected == pytest.approx(results(bent_pushover.METHOD, case), rel=1e-5)


def test_the_reactions_balance_the_overturning_moment():
    found = results(bent_pushover.METHOD, frame(piles=2))
    overturning = found["coefficient"] * (720e3 * 1.8 + 180e3 * 0.4) + 2 * 550e3
    assert found["greatest_reaction"] - 300e3 == pytest.approx(overturning / 3, rel=1e-3)
    assert found["greatest_reaction"] + found["least_reaction"] == pytest.approx(600e3)


def test_the_rules_choose_what_counts_as_yield():
    every, first = (
        results(bent_pushover.METHOD, frame(yield_when=each)) for each in ("every_pile", "any_pile")
    )
    assert first["yield_coefficient"] < every["yield_coefficient"]
    plunging = BENTS["two pipes that plunge"]
    stops, goes_on = (
        results(bent_pushover.METHOD, plunging | {"at_push_limit": each}) for each in ("yields", "carry_on")
    )
    assert (stops["push_governs"], goes_on["push_governs"]) == (1, 0)
    assert stops["yield_displacement"] < goes_on["yield_displacement"]
    assert stops["greatest_reaction"] == pytest.approx(1100e3, rel=1e-4)


def test_curves_find_the_depth_below_which_a_force_stays_small():
    solution = solve(pile_pushover.METHOD, single(3, 12, (12, 2e5, 300, 300, 1, 1, 1), 0.9))
    assert curve(solution, "moment_at", -1.0) == pytest.approx(90e3 * 2)
    assert curve(solution, "shear_at", -1.0) == pytest.approx(90e3)
    for name, level in (("moment", 1e5), ("shear", 3e4)):
        depth = curve(solution, f"depth_of_{name}", level)
        assert curve(solution, f"{name}_at", depth) == pytest.approx(level)
        assert max(curve(solution, f"{name}_at", z) for z in np.linspace(depth + 0.01, 12)) < level
    assert curve(solution, "depth_of_moment", 1e7) == -3
    assert np.isnan(curve(solution, "moment_at", 12.1))
    assert curve(solution, "coefficient_at", solution.results["displacement"][0]) == pytest.approx(0.9)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"embedded_length": 13}, "layers end above"),
        ({"embedded_length": 0.2}, "less than its diameter"),
        ({"modulus": [0]}, "no layer resists"),
        ({"modulus": [-1]}, "modulus is negative"),
        ({"piles": 2.5}, "whole number"),
        ({"spacing": 0}, "spacing must be positive"),
        ({"dead_load": 5e6}, "dead load alone"),
        ({"jacket_top": 4}, "past the pile's head"),
        ({"jacket_depth": 2, "jacket_width": 0.7}, "jacket_yield_moment must be positive"),
        ({"pile_ultimate_moment": 3e5}, "must not fall"),
        ({"pile_ultimate_curvature": 0.0045}, "grows stiffer"),
        ({"element_length": 1e-4}, "nodes"),
        ({"modulus": [1], "pile_yield_moment": 4e9, "pile_ultimate_moment": 5.5e9}, "before anything yields"),
        ({"spacing": 1e200}, "too large or too small"),
    ],
)
def test_a_bad_bent_fails_alone(change, reason):
    solution = solve(bent_pushover.METHOD, frame(**change), frame(demand=0.1, reach=1))
    assert list(solution.failures) == [0]
    assert reason in solution.failures[0].en
    assert np.isnan(solution.results["yield_coefficient"]).tolist() == [True, False]
    assert np.isnan(curve(solution, "moment_at", 0.0))


def test_a_push_that_cannot_go_on_names_the_step_reached(monkeypatch):
    rates, calls = tangent.Tangent.rates, iter(range(100))

    def failing(equations, changes):
        pace, *rest = rates(equations, changes)
        return pace if next(calls) < 5 else np.nan, *rest

    monkeypatch.setattr(tangent.Tangent, "rates", failing)
    solution = solve(bent_pushover.METHOD, frame())
    assert "did not converge after step 5 (seismic coefficient 0." in solution.failures[0].en
    assert np.isnan(solution.results["yield_coefficient"][0])
