import re
from xml.etree import ElementTree

import numpy as np
import pytest

from kuicheck.engine.tracing.plots import Mark
from kuicheck.parser.language.statements import Axis
from kuicheck.parser.text import Text
from kuicheck.parser.units import parse_unit
from kuicheck.reports.document.model import Chart
from kuicheck.reports.writers.chart_scales import Scale, extent
from kuicheck.reports.writers.chart_svg import chart_svg

SVG = "{http://www.w3.org/2000/svg}"


def drawn(*marks, downward=False):
    axes = (
        Axis(unit=parse_unit("kN"), label=Text("H < 1 & more")),
        Axis(unit=parse_unit("m"), label=Text("z"), downward=downward),
    )
    return ElementTree.fromstring(chart_svg(Chart(Text("t"), *axes, marks), "en"))


def line(x, y, style="line"):
    return Mark(style, Text("curve"), np.array(x, dtype=float), np.array(y, dtype=float))


def curve_of(svg):
    return next(path.get("d") for path in svg.iter(f"{SVG}path") if path.get("stroke") == "#14508c")


@pytest.mark.parametrize("downward", [False, True])
def test_a_point_stands_where_the_axes_say(downward):
    svg = drawn(line([0, 200, 400], [10, 16, 20]), downward=downward)
    labels = {text.text: text for text in svg.iter(f"{SVG}text")}
    x, y = np.array(re.findall(r"[-\d.]+", curve_of(svg)), dtype=float).reshape(-1, 2).T
    assert x[1] == pytest.approx(float(labels["200"].get("x")), abs=0.1)
    assert y[1] == pytest.approx(float(labels["16"].get("y")) - 2.9, abs=0.15)
    assert (y[2] > y[0]) == downward
    assert "H < 1 & more [kN]" in labels


def test_a_line_is_broken_where_it_has_no_value():
    assert curve_of(drawn(line(range(5), [1, 2, np.nan, 4, 5]))).count("M") == 2


@pytest.mark.parametrize(
    "values", [[], [np.nan], [0, 0], [3, 3], [1e-300, 2e-300], [-1e30, 1e30], [np.inf, 1]]
)
@pytest.mark.parametrize("style", ["line", "points", "x_limit", "y_limit"])
def test_any_values_give_a_finite_picture(values, style):
    assert not re.search("nan|inf", ElementTree.tostring(drawn(line(values, values, style))).decode())


@pytest.mark.parametrize(
    ("low", "high", "whole", "texts"),
    [
        (-0.1, 1.05, False, "0.0 0.2 0.4 0.6 0.8 1.0"),
        (-30, 110, False, "−25 0 25 50 75 100"),
        (0, 0.0013, False, "0.00000 0.00025 0.00050 0.00075 0.00100 0.00125"),
        (0.9, 3.1, True, "1 2 3"),
        (0, 14, True, "0 5 10"),
    ],
)
def test_ticks_are_round_numbers(low, high, whole, texts):
    assert [text for _, text in Scale(low, high, 0, 1).ticks(6, whole)] == texts.split()


def test_the_range_holds_every_finite_value():
    assert extent([np.array([2, np.nan]), np.array([np.inf, 12])], 0.1) == (1, 13)
