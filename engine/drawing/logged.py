"""What a boring log adds to a soil column: its name, its own words for the soils, and each test."""

from dataclasses import replace
from decimal import Decimal

from kuicheck.engine.drawing.scene import Element, Scene, SoilColumn, Stratum
from kuicheck.engine.program.shapes import SOILS
from kuicheck.parser.borings.soil_classes import ROCKS, Soil
from kuicheck.parser.borings.use import BoringUse
from kuicheck.parser.text import Text


def _hatch(soil: Soil | None) -> str:
    if soil is None:
        return ""
    wider = "rock" if soil.kind in ROCKS else "gravel" if soil.kind == "boulders" else soil.material
    return soil.kind if soil.kind in SOILS else wider


def logged_column(use: BoringUse, top: float = 0) -> SoilColumn:
    """The part of the log that a design takes, with the design's ground surface at the depth `top`."""
    slices, offset = use.slices(), top - float(use.ground)
    strata = tuple(
        Stratum(
            float(part.top) + offset,
            float(part.bottom) + offset,
            _hatch(use.names.soil_of(part.layer)),
            Text(part.layer.name),
        )
        for part in slices
    )
    tests = tuple(
        (float(test.middle) + offset, float(test.n_value))
        for part in slices
        for test in part.tests
        if test.n_value is not None
    )
    return SoilColumn(strata, tests, use.log.name)


def with_log(column: SoilColumn, use: BoringUse) -> SoilColumn:
    """The hatches and the N value of each layer stay the design's, since those are what it is audited with."""
    logged = logged_column(use, column.strata[0].top)
    pairs = list(zip(column.strata, logged.strata, strict=False))
    if len(column.strata) != len(logged.strata) or any(abs(a.bottom - b.bottom) > 1e-6 for a, b in pairs):
        return column
    strata = tuple(replace(own, name=log.name or own.name, soil=own.soil or log.soil) for own, log in pairs)
    return SoilColumn(strata, column.tests or logged.tests, logged.name)


def log_scene(use: BoringUse, has_ground: bool = True) -> Scene:
    """A whole log from its mouth, with the depths between which a design would take it."""
    readings = sorted({float(reading.depth) for reading in use.log.water if reading.depth is not None})
    water = dict.fromkeys(readings[:1] + readings[-1:])
    levels = (
        (use.ground if has_ground else None, Text("Design ground surface", "設計上の地盤面")),
        (use.down_to, Text("Taken down to here", "取り込む下端")),
    )
    elements = (
        *(Element("water", (depth,)) for depth in water),
        *(Element("level", (float(depth),), text=text) for depth, text in levels if depth is not None),
    )
    column = logged_column(replace(use, ground=Decimal(0), down_to=None, splits=()))
    return Scene("log", Text("Boring log", "柱状図"), elements, column)
