"""A chart or a drawing as SVG or PNG, for any writer."""

import io
import re

from kuicheck.parser.text import Language
from kuicheck.reports.document.model import Chart, Figure
from kuicheck.reports.drawings.svg import scene_svg
from kuicheck.reports.writers.fonts import fallback_for, japanese_font

_DRAWING_DPI = 200
"""Its lines are finer than a chart's."""


def figure_svg(figure: Figure, language: Language, prefix: str) -> str:
    """Each of its ids starts with `prefix`."""
    if not isinstance(figure, Chart):
        return scene_svg(figure.scene, language, prefix)
    from kuicheck.reports.writers.charts import chart_bytes

    def own_ids(tag: re.Match[str]) -> str:
        return re.sub(r'(\bid="|href="#|url\(#)', rf"\g<1>{prefix}", tag[0])

    svg = chart_bytes(figure, "svg", language).decode()
    return re.sub("<[^>]*>", own_ids, svg[svg.index("<svg") :])


def figure_png(figure: Figure, language: Language, dpi: int = 0) -> bytes:
    """It records its resolution, from which its size on a page follows."""
    if isinstance(figure, Chart):
        from kuicheck.reports.writers.charts import PNG_DPI, small_png

        return small_png(figure, language, dpi or PNG_DPI)
    import typst
    from PIL import Image

    svg, dpi = scene_svg(figure.scene, language), dpi or _DRAWING_DPI
    fallback = fallback_for(svg)
    if fallback.missing:
        fallback.warn()
    folders = dict.fromkeys(path.parent for path in (japanese_font(), *fallback.fonts.values()))
    png = typst.compile(
        b'#set page(width: auto, height: auto, margin: 0pt)\n#image(bytes(sys.inputs.svg), format: "svg")',
        format="png",
        ppi=dpi,
        sys_inputs={"svg": fallback.replaced(svg)},
        font_paths=typst.Fonts(include_system_fonts=False, font_paths=list(folders)),
    )
    output = io.BytesIO()
    Image.open(io.BytesIO(png)).convert("RGB").quantize(32).save(output, "png", dpi=(dpi, dpi))
    return output.getvalue()
