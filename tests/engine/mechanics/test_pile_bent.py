import numpy as np
import pytest

from kuicheck.engine.mechanics.interface import Ragged
from kuicheck.engine.mechanics.methods import beam_on_springs
from kuicheck.engine.mechanics.methods.pile_bent import METHOD, solve
from support.elastic_reference import by_opensees

PILE = {
    "embedded_length": 7.5,
    "free_length": 4.5,
    "flexural_rigidity": 9e7,
    "width": 0.5,
    "jacket_top": -4.0,
    "jacket_bottom": 2.0,
    "jacket_rigidity": 5e8,
    "jacket_width": 0.7,
    "layer_thickness": Ragged(np.array([3.0, 6.0]), np.array([0, 2])),
    "subgrade_modulus": Ragged(np.array([3e7, 1.5e8]), np.array([0, 2])),
    "tip": "hinged",
    "line_load": 2e3,
}
BENT = PILE | {
    "pile_count": 3,
    "pile_spacing": 2.5,
    "head": "fixed",
    "axial_spring": 4.5e8,
    "axial_rigidity": 3e9,
    "jacket_axial_rigidity": 1.2e10,
    "beam_rigidity": 4e8,
    "beam_axial_rigidity": 9e9,
    "beam_offset": 0.4,
    "overhang": 1.0,
    "vertical_force": 7.6e5,
    "horizontal_force": 2e5,
    "load_height": 1.1,
    "beam_weight": 2e5,
    "beam_horizontal_force": 5e4,
    "pile_weight": 2e4,
}
UNIFORM = {"layer_thickness": 9.0, "subgrade_modulus": 3e7}
STEP = 0.05
DEPTHS = np.arange(-90, 151) * STEP


def along(solution, curve, x):
    x = np.atleast_1d(np.asarray(x, dtype=float))
    return solution.curves[curve](np.zeros(len(x), dtype=int), x)


@pytest.mark.parametrize("head", ["fixed", "hinged"])
@pytest.mark.parametrize(
    ("count", "bearing_count", "bearing_spacing"), [(2, 3, 2.0), (3, 0, 0.0), (5, 4, 3.7)]
)
def test_the_frame_matches_opensees(head, count, bearing_count, bearing_spacing):
    bearings = {"bearing_count": bearing_count, "bearing_spacing": bearing_spacing}
    bent = BENT | bearings | {"pile_count": count, "head": head}
    sway, piles, beam, beam_sway = by_opensees(bent, STEP)
    solution = solve(**bent)
    axial, head_shear, moment = piles[:, 0, 0], piles[:, 0, 1], -piles[:, :, 2]
    envelope, beam_moment = np.abs(moment).max(axis=0), -beam[:, 2]
    expected = {
        "max_reaction": axial.max() + 2e4,
        "min_reaction": axial.min() + 2e4,
        "max_head_force": axial.max(),
        "min_head_force": axial.min(),
        "beam_displacement": beam_sway,
        "head_displacement": sway[:, 0].max(),
        "ground_displacement": sway[:, 90].max(),
        "head_moment": envelope[0] if head == "fixed" else 0.0,
        "max_moment": envelope.max(),
        "buried_moment": envelope[90:].max(),
        "jacket_moment": envelope[10:131].max(),
        "max_shear": np.abs(piles[:, :, [1, 4]]).max(),
        "beam_max_axial_force": np.abs(beam[:, [0, 3]]).max(),
        "beam_max_shear": np.abs(beam[:, [1, 4]]).max(),
        "beam_sagging_moment": max(beam_moment.max(), beam[:, 5].max()),
        "beam_hogging_moment": -min(beam_moment.min(), beam[:, 5].min()),
    }
    assert set(expected) == {port.name for port in METHOD.results}
    results = {name: values[0] for name, values in solution.results.items()}
    assert results == pytest.approx(expected, rel=1e-3, abs=5e-6)

    numbers, places = np.arange(count) + 1, np.arange(len(beam)) * STEP
    shear = np.abs(piles[:, :, 1] - piles[:, :, 4]).max(axis=0) / 2
    curves = {
        "deflection": (DEPTHS, np.abs(sway).max(axis=0)),
        "moment": (DEPTHS[:-1], envelope),
        "shear": (DEPTHS[:-1] + STEP / 2, shear),
        "max_moment_above": (DEPTHS[:-1], np.maximum.accumulate(envelope)),
        "max_moment_below": (DEPTHS[:-1], np.maximum.accumulate(envelope[::-1])[::-1]),
        "max_shear_above": (DEPTHS[:90] + STEP / 2, np.maximum.accumulate(shear)[:90]),
        "max_shear_below": (DEPTHS[90:-1] + STEP / 2, np.maximum.accumulate(shear[::-1])[::-1][90:]),
        "reaction_of": (numbers, axial + 2e4),
        "head_shear_of": (numbers, head_shear),
        "head_moment_of": (numbers, moment[:, 0] * (head == "fixed")),
        "beam_shear": (places, beam[:, 1]),
        "beam_moment": (places, beam_moment),
    }
    assert set(curves) == {curve.name for curve in METHOD.curves}
    for name, (x, values) in curves.items():
        assert along(solution, name, x) == pytest.approx(values, abs=1e-3 * np.abs(values).max()), name


def test_a_rigid_beam_on_rigid_axial_springs_fixes_the_heads():
    stiff = dict.fromkeys(
        ("axial_spring", "axial_rigidity", "jacket_axial_rigidity", "beam_rigidity", "beam_axial_rigidity"),
        1e15,
    )
    frame = solve(**BENT | stiff).results
    pile = beam_on_springs.solve(**PILE, head="fixed", horizontal_force=2.5e5 / 3).results
    for name in ("head_displacement", "ground_displacement", "head_moment", "jacket_moment"):
        assert frame[name] == pytest.approx(abs(pile[name]), rel=1e-5)


def test_frames_of_different_sizes_share_a_batch():
    counts, heads = np.array([4, 2, 1, 40, 2]), np.array(["fixed", "hinged", "fixed", "fixed", "fixed"])
    batch = solve(**BENT | UNIFORM | {"pile_count": counts, "head": heads})
    assert set(batch.failures) == {2}
    for case in (0, 1, 3, 4):
        alone = solve(**BENT | UNIFORM | {"pile_count": counts[case], "head": heads[case]})
        for name, values in alone.results.items():
            assert batch.results[name][case] == pytest.approx(values[0], rel=1e-12)
        for name, curve in batch.curves.items():
            assert curve(np.array([case]), np.array([2.0])) == pytest.approx(
                along(alone, name, 2.0), rel=1e-12
            )
        reactions = along(alone, "reaction_of", np.arange(counts[case]) + 1)
        assert reactions.sum() == pytest.approx(7.6e5 + 2e5 + counts[case] * 2e4)


def test_curves_are_nan_off_the_frame():
    solution = solve(**BENT)
    assert np.isnan(along(solution, "reaction_of", [0, 1.5, 4])).all()
    assert np.isnan(along(solution, "beam_moment", [-0.01, 7.01])).all()
    assert np.isnan(along(solution, "moment", [-4.51, 7.51])).all()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"pile_count": 2.5}, "whole numbers"),
        ({"bearing_spacing": 2.0}, "whole numbers"),
        ({"bearing_count": 3}, "spacings must be positive"),
        ({"overhang": -0.1}, "overhang"),
        ({"axial_spring": 0.0}, "must be positive"),
        ({"bearing_count": 4, "bearing_spacing": 2.5}, "off the tie beam"),
        ({"subgrade_modulus": 0.0, "head": "hinged"}, "nothing holds"),
        ({"embedded_length": 9.5}, "layers end above the tip"),
    ],
)
def test_a_frame_that_cannot_be_solved_says_why(changes, words):
    solution = solve(**BENT | changes)
    assert words in solution.failures[0].en
    assert all(np.isnan(values).all() for values in solution.results.values())
    assert all(np.isnan(along(solution, curve, 1.0)).all() for curve in solution.curves)
