"""A scene as SVG, whose unit is the millimetre of a printed page."""

import re
from html import escape

from kuicheck.engine.drawing.scene import Scene
from kuicheck.parser.text import Language
from kuicheck.reports.drawings.layout import laid_out
from kuicheck.reports.drawings.paper import (
    SUBSCRIPT,
    TYPE_SIZE,
    Box,
    Group,
    Point,
    Stroke,
    Words,
    runs,
    width_of,
)

FONTS = "IPAexGothic, 'Yu Gothic', Meiryo, 'Hiragino Sans', 'Noto Sans CJK JP', 'DejaVu Sans', sans-serif"
_SERIFS = "'Libertinus Serif', 'Times New Roman', serif"
_TYPES = {
    "plain": "",
    "symbol": f' font-family="{_SERIFS}" font-style="italic" font-size="{TYPE_SIZE * 1.2:.2f}"',
    "subscript": f' font-size="{TYPE_SIZE * SUBSCRIPT:.2f}"',
}
_INK, _GREY = "#111111", "#7a828b"
_ENLARGED = 1.18
"""A screen shows it so, and a printed page reduces every figure by as much."""
_LINES = {
    "outline": 'stroke-width=".3"',
    "thick": 'stroke-width=".55"',
    "thin": 'stroke-width=".18"',
    "fine": 'stroke-width=".13"',
    "dashed": 'stroke-width=".2" stroke-dasharray="1.2 .7"',
    "centre": 'stroke-width=".13" stroke-dasharray="4 .7 .7 .7"',
    "level": 'stroke-width=".15" stroke-dasharray="3 .6 .6 .6 .6 .6"',
    "water": 'stroke-width=".18" stroke-dasharray="2 .8" color="#14508c"',
    "critical": 'stroke-width=".35" stroke-dasharray="2.2 .6 .6 .6" color="#b3190f"',
    "schematic": 'stroke-width=".18" color="#666666"',
    "faint": 'stroke-width=".12" color="#b8bdc3"',
    "none": 'stroke-width="0"',
}
_TINTS = {
    "concrete": "#ececec",
    "steel": "#70767d",
    "shaded": "#cfd3d8",
    "blank": "#ffffff",
    "solid": "currentColor",
}
_DOTS = ((0.5, 0.5), (1.5, 1.5))
_RINGS = "M.4 .9a.55 .5 0 1 0 1.1 0a.55 .5 0 1 0-1.1 0M2.1 2.5a.4 .4 0 1 0 .8 0a.4 .4 0 1 0-.8 0"
_HATCHES: dict[str, tuple[float, str, tuple[Point, ...]]] = {
    "hatched": (1.4, "M0 1.4 1.4 0M-.2 .2 .2-.2M1.2 1.6 1.6 1.2", ()),
    "mortar": (1, "", ((0.25, 0.25), (0.75, 0.75))),
    "sand": (2, "", _DOTS),
    "clay": (1.1, "M0 .55h1.1", ()),
    "gravel": (3.4, _RINGS, ((2.6, 0.8), (0.8, 2.6))),
    "boulders": (3.5, "M.3 1.7a1.4 1.1 0 1 0 2.8 0a1.4 1.1 0 1 0-2.8 0", ()),
    "talus": (3.4, "M.3 1.5h1.4L1 .3zM2 3.1h1.1l-.5-1z", ((2.6, 0.8), (0.8, 2.6))),
    "rock": (3.2, "M0 .1h3.2M0 1.7h3.2M.8 .1v1.6M2.4 1.7v1.6", ()),
    "weathered_rock": (3.2, "M.2 .1h2.2M1 1.7h2M.8 .1l.5 1.2M2.4 1.7l.5 1.2", ((2.3, 0.9), (0.9, 2.5))),
    "organic": (3, "M.4 .5 1 1.2l.6-.7M1 1.2v.8M1.7 2.5h1.1", ()),
    "topsoil": (2.4, "M.5 .5 1.7 1.7M1.7 .5 .5 1.7", ()),
    "fill": (2.4, "M0 0 2.4 2.4M2.4 0 0 2.4", ()),
}
"""Each with the side of its tile, its lines and its dots."""
NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def scene_svg(scene: Scene, language: Language, prefix: str = "") -> str:
    """`prefix` keeps its ids apart from those of other pictures in one page."""
    paper, prefix = laid_out(scene, language), prefix or f"{scene.name}-"
    left, top, right, bottom = paper.extent.grown(1)
    width, height = right - left, bottom - top
    fills = (part.fill for group in paper.groups for part in group.parts if isinstance(part, Stroke))
    hatches = "".join(_hatch(fill, prefix) for fill in dict.fromkeys(fills) if fill in _HATCHES)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="drawing" role="img" aria-label="{_safe(scene.title(language))}" '
        f'width="{width * _ENLARGED:.1f}mm" height="{height * _ENLARGED:.1f}mm" viewBox="{left:.2f} {top:.2f} {width:.1f} {height:.1f}" '
        f'font-family="{FONTS}" font-size="{TYPE_SIZE}" text-anchor="middle" color="{_INK}" stroke-linejoin="round">'
        f"<defs>{hatches}</defs>{''.join(_group(group, prefix) for group in paper.groups)}</svg>"
    )


def _safe(text: str) -> str:
    return escape(NOT_XML.sub(" ", text))


def _hatch(name: str, prefix: str) -> str:
    side, lines, dots = _HATCHES[name]
    return (
        f'<pattern id="{_safe(prefix)}{name}" width="{side}" height="{side}" patternUnits="userSpaceOnUse">'
        + (f'<path d="{lines}" fill="none" stroke="#333333" stroke-width=".12"/>' if lines else "")
        + "".join(f'<circle cx="{x}" cy="{y}" r=".17" fill="#333333"/>' for x, y in dots)
        + "</pattern>"
    )


def _group(group: Group, prefix: str) -> str:
    marks = f' class="sketched" color="{_GREY}"' if group.is_sketched else ""
    marks += f' data-inputs="{_safe(" ".join(group.inputs))}"' if group.inputs else ""
    parts = (
        _words(p) if isinstance(p, Words) else _stroke(p, prefix, group.is_sketched) for p in group.parts
    )
    return f"<g{marks}>{''.join(parts)}</g>"


def _stroke(stroke: Stroke, prefix: str, is_sketched: bool) -> str:
    if stroke.is_round:
        left, top, right, bottom = Box.around(stroke.points)
        form = (
            f'circle cx="{(left + right) / 2:.2f}" cy="{(top + bottom) / 2:.2f}" r="{(right - left) / 2:.2f}"'
        )
    else:
        points = " ".join(f"{x:.2f},{y:.2f}" for x, y in stroke.points)
        form = f'{"polygon" if stroke.is_closed else "polyline"} points="{points}"'
    fill, under, line = _TINTS.get(stroke.fill, "none"), "", _LINES[stroke.line]
    if is_sketched:
        line = line.partition(" color")[0]
        fill = "#ffffff" if stroke.fill not in ("", "solid") else fill
    elif stroke.fill in _HATCHES:
        fill, under = f"url(#{_safe(prefix)}{stroke.fill})", f'<{form} fill="#ffffff"/>'
    return f'{under}<{form} fill="{fill}" stroke="currentColor" {line}/>'


def _words(words: Words) -> str:
    place = f"translate({words.at[0]:.2f} {words.at[1]:.2f})" + (" rotate(-90)" if words.is_turned else "")
    pieces = runs(words.text)
    parts = [(pieces, "")]
    # Typst sets a symbol upright if Japanese stands in the same element.
    if len(pieces) > 1 and pieces[0][1] == "plain" and not pieces[0][0].isascii():
        seam = width_of(pieces[0][0]) - width_of(words.text) / 2
        parts = [
            (pieces[:1], f' x="{seam - 0.8:.2f}" text-anchor="end"'),
            (pieces[1:], f' x="{seam:.2f}" text-anchor="start"'),
        ]
    return "".join(
        f'<text transform="{place}" y="{TYPE_SIZE * 0.35:.2f}" fill="currentColor"{anchor}>{_spans(part)}</text>'
        for part, anchor in parts
    )


def _spans(pieces: list[tuple[str, str]]) -> str:
    markup, was_low = "", False
    for text, kind in pieces:
        shift, was_low = TYPE_SIZE * 0.2 * ((kind == "subscript") - was_low), kind == "subscript"
        look = (f' dy="{shift:.2f}"' if shift else "") + _TYPES[kind]
        markup += f"<tspan{look}>{_safe(text)}</tspan>" if look else _safe(text)
    return markup
