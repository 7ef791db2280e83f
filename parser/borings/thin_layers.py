"""The N of a thin layer that no test reached, by a rule that a design has to accept."""

import itertools
from collections.abc import Sequence
from decimal import Decimal

from kuicheck.parser.borings.log import BoringLog, Layer, PenetrationTest
from kuicheck.parser.borings.soil_classes import ROCKS
from kuicheck.parser.borings.soil_names import SoilNames, name_key
from kuicheck.parser.text import Text

THICKEST = Decimal(2)
"""Tests are a metre apart, so a thicker gap is one that was not surveyed."""
RULE = Text(
    "the least N of the tests next above and below it and of all tests in the same class of soil, "
    "or 0 if no layer of its name was tested",
    "直上・直下の試験と、同じ分類の土で行ったすべての試験の N 値の最小値 (同じ土質名の層の試験がなければ 0)",
)


def tests_standing_in(
    log: BoringLog, names: SoilNames, layer: Layer, top: Decimal, bottom: Decimal
) -> Sequence[PenetrationTest] | None:
    """Those of which the least counts; none if N is 0, and None where the rule says nothing.

    The neighbours alone would make a seam of clay as strong as the gravel around it, and its class
    alone as strong as a hard clay far below.
    """

    def kind(of: Layer) -> tuple[str, str]:
        soil = names.soil_of(of)
        return (soil.kind, soil.material) if soil else ("", name_key(of.name))

    alike = {
        each: log.tests_between(each.top, each.bottom) for each in log.layers if kind(each) == kind(layer)
    }
    if not any(tests and name_key(each.name) == name_key(layer.name) for each, tests in alike.items()):
        return None if kind(layer)[0] in ROCKS else ()
    above = [test for test in log.tests if test.middle < top][-1:]
    below = [test for test in log.tests if test.middle >= bottom][:1]
    return list(dict.fromkeys([*above, *below, *itertools.chain(*alike.values())]))
