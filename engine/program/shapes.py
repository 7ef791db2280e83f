"""The words in which a drawing is written. x runs to the right and z downward."""

from typing import NamedTuple

SOILS = (
    "clay",
    "sand",
    "gravel",
    "rock",
    "organic",
    "topsoil",
    "fill",
    "talus",
    "boulders",
    "weathered_rock",
)
FILLS = ("concrete", "steel", "mortar", "hatched", "shaded", "blank", "solid", *SOILS)
LINES = ("thin", "thick", "dashed", "centre", "critical", "schematic")
SIDES = ("left", "right", "above", "below")


class Form(NamedTuple):
    lengths: int
    """How many of its arguments are lengths on the drawing. 0 is any number of points."""
    named: range = range(1)
    """How many more it may have, which are printed or named."""
    styles: tuple[tuple[str, ...], ...] = ()
    """It takes one word of each group at most."""


_ONE = range(1, 2)
FORMS = {
    "line": Form(0, styles=(LINES,)),
    "polygon": Form(0, styles=(FILLS, LINES)),
    "rectangle": Form(4, styles=(FILLS, LINES)),
    "circle": Form(3, styles=(FILLS, LINES)),
    "width": Form(3, styles=(("above", "below", "inside"),)),
    "height": Form(3, styles=(("left", "right", "inside"),)),
    "label": Form(2, range(7), (SIDES,)),
    "text": Form(2, range(7), (SIDES,)),
    "force": Form(2, _ONE, (("down", "up", "left", "right"), ("pulling",))),
    "moment": Form(2, _ONE, (("clockwise", "anticlockwise"),)),
    "ground": Form(1),
    "water": Form(1, range(2)),
    "level": Form(1, range(2)),
    "strata": Form(1, range(1, 3)),
    "blows": Form(1, _ONE),
}
DIMENSIONS = ("width", "height")
LEVELS = ("ground", "water", "level")
ARROWS = ("force", "moment")
"""They show which way a load is positive. Its size differs from case to case, and is never computed."""
PLACEHOLDER = "{}"
