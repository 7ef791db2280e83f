"""`frozen` against the standard library's frozen dataclass."""

import copy
import dataclasses
import itertools
import math

import pytest

from kuicheck.parser.frozen import frozen


def samples(decorate):
    @decorate
    class Bare:
        place: int = dataclasses.field(compare=False, repr=False)

    @decorate
    class One(Bare):
        value: float

    @decorate
    class Other(Bare):
        value: float

    @decorate
    class Two(One):
        _: dataclasses.KW_ONLY
        name: str = ""

    ones = [One(1, 2.0), One(9, 2.0), One(1, 3.0), One(1, math.nan), Other(1, 2.0)]
    two = Two(1, 2.0, name="a")
    return [Bare(1), Bare(2), *ones, two, copy.deepcopy(two), dataclasses.replace(two, name="b"), (2.0,)]


@pytest.mark.parametrize(
    "behaviour",
    [
        lambda values: [(a == b, a != b) for a, b in itertools.product(values, repeat=2)],
        lambda values: list(map(hash, values)),
        lambda values: list(map(repr, values)),
        lambda values: [getattr(value, "__match_args__", None) for value in values],
    ],
    ids=["equality", "hash", "repr", "match"],
)
def test_it_behaves_as_a_frozen_dataclass(behaviour):
    assert behaviour(samples(frozen)) == behaviour(samples(dataclasses.dataclass(frozen=True)))
