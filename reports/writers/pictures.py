"""A chart or a drawing as SVG or PNG, for any writer."""

import io

from kuicheck.parser.text import Language
from kuicheck.reports.document.model import Chart, Figure
from kuicheck.reports.drawings.svg import scene_svg
from kuicheck.reports.writers.chart_svg import chart_svg
from kuicheck.reports.writers.fonts import STAND_IN, fallback_for, japanese_font

_CHART_DPI = 130
_DRAWING_DPI = 200
"""Its lines are finer than a chart's."""
_PAGE = b"""#set page(width: auto, height: auto, margin: 0pt)
#image(bytes(sys.inputs.svg), format: "svg")
#if sys.inputs.note != "" { pad(3pt, text(7pt, font: "IPAexGothic", sys.inputs.note)) }"""


def figure_svg(figure: Figure, language: Language, prefix: str) -> str:
    """Each of its ids starts with `prefix`."""
    return (
        chart_svg(figure, language)
        if isinstance(figure, Chart)
        else scene_svg(figure.scene, language, prefix)
    )


def figure_png(figure: Figure, language: Language, dpi: int = 0) -> bytes:
    """It records its resolution, from which its size on a page follows."""
    import typst
    from PIL import Image

    svg = figure_svg(figure, language, "")
    dpi = dpi or (_CHART_DPI if isinstance(figure, Chart) else _DRAWING_DPI)
    fallback = fallback_for(svg)
    if fallback.missing:
        fallback.warn()
    folders = dict.fromkeys(path.parent for path in (japanese_font(), *fallback.fonts.values()))
    png = typst.compile(
        _PAGE,
        format="png",
        ppi=dpi,
        sys_inputs={
            "svg": fallback.replaced(svg),
            "note": f"{STAND_IN} = {fallback.codes}" * bool(fallback.missing),
        },
        font_paths=typst.Fonts(include_system_fonts=False, font_paths=list(folders)),
    )
    output = io.BytesIO()
    Image.open(io.BytesIO(png)).convert("RGB").quantize(64 if isinstance(figure, Chart) else 32).save(
        output, "png", dpi=(dpi, dpi)
    )
    return output.getvalue()
