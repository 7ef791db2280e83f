"""A soil column: depths, hatches, names and a graph of N values, to the left of what is drawn."""

import itertools
from collections.abc import Sequence

from kuicheck.engine.drawing.scene import SoilColumn
from kuicheck.engine.program.shapes import SOILS
from kuicheck.parser.text import Language, Text
from kuicheck.reports.drawings.paper import TYPE_SIZE, Box, Group, Paper, Stroke, Words, width_of
from kuicheck.reports.typesetting.numbers import number_text

_HATCH = 7.0
_GRAPH = 20.0
_FULL_GRAPH = 50
_LINE = TYPE_SIZE + 0.35
_LONGEST_NAME = 26.0
_DEPTH, _SOIL, _BLOWS = Text("Depth", "深さ"), Text("Soil", "土質"), Text("N value", "N値")


def add_column(paper: Paper, column: SoilColumn, scale: float, right: float, language: Language) -> float:
    """Returns where its hatches begin, from which a level may run."""
    strata, top = column.strata, column.strata[0].top * scale
    bottom = strata[-1].bottom * scale
    has_blows = any(stratum.blows is not None for stratum in strata)
    names = [
        " ".join(
            filter(None, (_shortened(s.name(language)), "" if s.blows is None else f"N={_number(s.blows)}"))
        )
        for s in strata
    ]
    depths = [f"{stratum.bottom - strata[0].top:.2f}" for stratum in strata]
    graph = right - (_GRAPH if has_blows or column.tests else 0)
    named = graph - max(map(width_of, names)) - 3
    hatch = named - _HATCH
    left = hatch - max(map(width_of, [*depths, _DEPTH(language)])) - 2
    head = top - 2 * _LINE - 1
    frame: list[Stroke | Words] = [
        Stroke(Box(left, head, right, bottom).corners, "thin", is_closed=True),
        Stroke(((left, top), (right, top)), "thin"),
        *(Stroke(((x, head), (x, bottom))) for x in (hatch, graph)),
        Words(((left + hatch) / 2, head + 2), _DEPTH(language)),
        Words(((left + hatch) / 2, head + 2 + _LINE), "(m)"),
        Words(((hatch + graph) / 2, (head + top) / 2), _SOIL(language)),
    ]
    if column.name:
        name = _shortened(column.name, right - left)
        frame.append(Words((left + width_of(name) / 2, head - 2.2), name))
    middles = _spread([(s.top + s.bottom) / 2 * scale for s in strata], top, bottom)
    faces = _spread([s.bottom * scale - _LINE / 2 for s in strata], top, bottom)
    for index, stratum in enumerate(strata):
        upper, lower = stratum.top * scale, stratum.bottom * scale
        fill = stratum.soil if stratum.soil in SOILS else "blank"
        parts: list[Stroke | Words] = [Stroke(Box(hatch, upper, named, lower).corners, "fine", fill, True)]
        if (y := middles[index]) is not None and names[index]:
            parts.append(Words((named + 1.2 + width_of(names[index]) / 2, y), names[index]))
        if (y := faces[index]) is not None:
            parts.append(Words((hatch - 0.8 - width_of(depths[index]) / 2, y), depths[index]))
        for start, end, rows in ((left, hatch, faces), (named, graph, middles)):
            if all(y is None or abs(y - lower) > TYPE_SIZE / 2 for y in rows):
                parts.append(Stroke(((start, lower), (end, lower))))
        paper.add(Group(tuple(parts), inputs=stratum.inputs))
    paper.add(Group((*frame, *(_graph(column, scale, Box(graph, top, right, bottom), language)))))
    return graph


def _graph(column: SoilColumn, scale: float, box: Box, language: Language) -> list[Stroke | Words]:
    if box.left == box.right:
        return []

    def x(blows: float) -> float:
        return box.left + _GRAPH * min(max(blows, 0) / _FULL_GRAPH, 1)

    parts: list[Stroke | Words] = [Words((x(_FULL_GRAPH / 2), box.top - 1.5 * _LINE - 0.5), _BLOWS(language))]
    parts += [Stroke(((x(n), box.top), (x(n), box.bottom)), "faint") for n in range(10, _FULL_GRAPH, 10)]
    parts += [Words((x(n) + shift, box.top - 1.7), str(n)) for n, shift in ((0, 1.2), (20, 0), (40, 0))]
    for is_known, run in itertools.groupby(column.strata, lambda stratum: stratum.blows is not None):
        steps = tuple((x(s.blows or 0), depth * scale) for s in run for depth in (s.top, s.bottom))
        parts += [Stroke(steps, "outline")] if is_known else []
    points = [(x(n), z * scale) for z, n in sorted(column.tests) if box.top <= z * scale <= box.bottom]
    parts += [Stroke(tuple(points))] if len(points) > 1 else []
    return parts + [Stroke(Box(*p, *p).grown(0.45).corners, "fine", "blank", is_round=True) for p in points]


def _spread(wanted: Sequence[float], top: float, bottom: float) -> list[float | None]:
    """Lines of type as near as they can be to where they are wanted. Where they cannot all fit, some are left out."""
    places: list[float | None] = []
    if len(wanted) * _LINE > bottom - top:
        for y in wanted:
            fits = y >= top + _LINE / 2 and y <= bottom - _LINE / 2 + 1e-9
            places.append(y if fits else None)
            top = y + _LINE / 2 if fits else top
        return places
    down = list(
        itertools.accumulate(wanted, lambda above, y: max(y, above + _LINE), initial=top - _LINE / 2)
    )[1:]
    up = itertools.accumulate(down[::-1], lambda below, y: min(y, below - _LINE), initial=bottom + _LINE / 2)
    return [*list(up)[:0:-1]]


def _number(value: float) -> str:
    return number_text(round(value, 1))


def _shortened(name: str, room: float = _LONGEST_NAME) -> str:
    name = name[:80]
    while width_of(name) > room and len(name) > 2:
        name = name[:-2] + "…"
    return name
