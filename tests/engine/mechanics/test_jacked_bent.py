import numpy as np
import pytest

from kuicheck.engine.mechanics.methods.jacked_bent import METHOD, solve
from support.elastic_reference import by_opensees

BENT = {
    "pile_count": 3,
    "pile_spacing": 2.5,
    "head": "fixed",
    "embedded_length": 7.5,
    "free_length": 4.5,
    "flexural_rigidity": 9e7,
    "width": 0.5,
    "layer_thickness": 7.5,
    "subgrade_modulus": 3e7,
    "tip": "hinged",
    "axial_spring": 4.5e8,
    "axial_rigidity": 3e9,
    "beam_rigidity": 8e8,
    "beam_axial_rigidity": 1.7e10,
    "beam_offset": 0.375,
    "overhang": 1.0,
    "bearing_count": 4,
    "bearing_spacing": 2.0,
    "vertical_force": 7.6e5,
    "beam_weight": 1.2e5,
    "jack_force": 6e5,
    "jack_height": 3.0,
}
STEP = 0.125


def envelope_by_opensees(bent):
    states = [by_opensees(bent, STEP, jacked) for jacked in (None, *range(bent["pile_count"]))]
    piles, beam = np.array([state.piles for state in states]), np.array([state.beam for state in states])
    moments = np.array([-beam[..., 2], beam[..., 5]])
    return {
        "resting_force": piles[0, :, 0, 0].min(),
        "max_compression": piles[..., 0].max(),
        "max_tension": -piles[..., 0].min(),
        "max_moment": np.abs(piles[..., 2]).max(),
        "beam_max_shear": np.abs(beam[..., [1, 4]]).max(),
        "beam_sagging_moment": moments.max(),
        "beam_hogging_moment": -moments.min(),
    }


def results(**changes):
    return {name: values[0] for name, values in solve(**BENT | changes).results.items()}


@pytest.mark.parametrize(("count", "head"), [(3, "fixed"), (4, "hinged")])
def test_the_envelope_matches_opensees(count, head):
    expected = envelope_by_opensees(BENT | {"pile_count": count, "head": head})
    assert set(expected) == {port.name for port in METHOD.results}
    assert results(pile_count=count, head=head) == pytest.approx(expected, rel=1e-3, abs=1.0)


def test_the_jack_cannot_bend_a_beam_that_two_hinged_piles_carry_simply():
    found = results(pile_count=2, head="hinged", beam_offset=0.0, bearing_count=2, bearing_spacing=1.5)
    half, weight = (7.6e5 + 1.2e5) / 2, 1.2e5 / 4.5
    assert found["max_tension"] == pytest.approx(6e5 - half)
    assert found["beam_sagging_moment"] == pytest.approx(half * 1.25 - 3.8e5 * 0.75 - weight * 2.25**2 / 2)


def test_bents_of_different_sizes_share_a_batch():
    counts, forces = np.array([5, 51, 3, 8]), np.array([2e5, 2e5, 9e5, 0.0])
    batch = solve(**BENT | {"pile_count": counts, "jack_force": forces})
    assert set(batch.failures) == {1}
    for case in (0, 2, 3):
        found = {name: values[case] for name, values in batch.results.items()}
        assert found == pytest.approx(results(pile_count=counts[case], jack_force=forces[case]), rel=1e-12)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"jack_height": 4.6}, "between the ground and the pile's head"),
        ({"jack_height": -0.1}, "between the ground and the pile's head"),
        ({"pile_count": 51}, "at most 50"),
        ({"pile_count": 2}, "off the tie beam"),
        ({"subgrade_modulus": 0.0, "head": "hinged"}, "nothing holds"),
    ],
)
def test_a_bent_that_cannot_be_solved_says_why(changes, words):
    solution = solve(**BENT | changes)
    assert words in solution.failures[0].en
    assert all(np.isnan(values).all() for values in solution.results.values())
