import io
import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from PIL import Image

from kuicheck.engine.drawing.scene import Scene, SoilColumn, Stratum
from kuicheck.engine.tracing.plots import Mark
from kuicheck.parser.language.statements import Axis
from kuicheck.parser.text import Text
from kuicheck.parser.units import parse_unit
from kuicheck.reports.document.model import Chart, Diagram, Document
from kuicheck.reports.writers import fonts
from kuicheck.reports.writers.formats import document_bytes
from kuicheck.reports.writers.pictures import figure_png
from support import run, write_pack

AXIS = Axis(parse_unit("m"), Text("x"))


def chart(name):
    return Chart(Text("c"), AXIS, AXIS, (Mark("line", Text(name), np.arange(2.0), np.arange(2.0)),))


def diagram(name):
    column = SoilColumn((Stratum(0, 2, "sand", Text(name)),))
    return Diagram(Text("d"), Scene("d", Text("d"), (), column))


@pytest.fixture
def no_system_fonts(monkeypatch):
    monkeypatch.setattr(fonts, "system_fonts", list)


@pytest.fixture
def office_font(tmp_path, monkeypatch):
    """The machine has a broken font, and one in which 𠮷 is a triangle and 𠮶 is blank."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((500, 800))
    pen.lineTo((1000, 0))
    pen.closePath()
    glyphs = {".notdef": TTGlyphPen(None).glyph(), "yoshi": pen.glyph(), "blank": TTGlyphPen(None).glyph()}
    font = FontBuilder(1000)
    font.setupGlyphOrder(list(glyphs))
    font.setupCharacterMap({ord("𠮷"): "yoshi", ord("𠮶"): "blank"})
    font.setupGlyf(glyphs)
    font.setupHorizontalMetrics(dict.fromkeys(glyphs, (1000, 0)))
    font.setupHorizontalHeader(ascent=880, descent=-120)
    font.setupNameTable({"familyName": "Office Gaiji", "styleName": "Regular", "psName": "OfficeGaiji"})
    font.setupOS2()
    font.setupPost()
    font.save(tmp_path / "gaiji.ttf")
    (tmp_path / "broken.ttf").write_text("no font")
    monkeypatch.setattr(fonts, "system_fonts", lambda: [tmp_path / "broken.ttf", tmp_path / "gaiji.ttf"])


@pytest.mark.usefixtures("office_font")
def test_a_system_font_has_what_ours_lacks():
    for document in (Document(Text("𠮷田"), []), Document(Text("T"), [], cover=[chart("𠮷田")])):
        assert b"OfficeGaiji" in document_bytes(document, ".pdf", "ja")
        assert b"OfficeGaiji" not in document_bytes(
            replace(document, title=Text("吉田"), cover=[]), ".pdf", "ja"
        )
    # Without the font both would be the same box.
    assert figure_png(chart("𠮷田"), "ja") != figure_png(chart("𠮶田"), "ja")
    assert figure_png(diagram("𠮷田"), "ja") != figure_png(diagram("𠮶田"), "ja")


@pytest.mark.usefixtures("no_system_fonts")
def test_without_one_a_chart_warns():
    with pytest.warns(fonts.MissingCharactersWarning, match=r"U\+20BB7"):
        drawn = figure_png(chart("𠮷田"), "ja")
    heights = [Image.open(io.BytesIO(png)).height for png in (drawn, figure_png(chart("〓田"), "ja"))]
    assert heights[0] > heights[1], "the picture bears the warning too"
    assert fonts.fallback_for("髙﨑 葛\U000e0100 ① ≤ ⋅ ′ σ N̄ ⇒ ⁻⁴\u00a0").missing == ""


@pytest.mark.usefixtures("no_system_fonts")
def test_without_one_the_command_and_the_cover_say_so(tmp_path):
    pack, design = write_pack(tmp_path / "demo", "check fine: 1 < 2"), tmp_path / "a.toml"
    design.write_text('format = 1\ntitle = "𠮷田橋"\nchecklist = "demo/main"\n', encoding="utf-8")
    result = run(
        "check", design, "--rules", pack, "--lang", "ja", "-o", tmp_path / "a.pdf", "-o", tmp_path / "b.pdf"
    )
    assert (result.status, result.err.count("\n"), result.err[:11]) == (0, 1, "警告: U+20BB7")
    if shutil.which("pdftotext"):
        cover = subprocess.run(
            ["pdftotext", "-l", "1", tmp_path / "a.pdf", "-"], capture_output=True, check=True
        )
        assert all(words in cover.stdout.decode() for words in ("〓田橋", "U+20BB7"))


def test_a_pdf_needs_no_matplotlib_once_the_fonts_are_known(tmp_path, monkeypatch):
    monkeypatch.setenv("KUICHECK_CACHE", str(tmp_path))
    script = (
        "import sys; from kuicheck.reports.writers.fonts import fallback_for\n"
        "print(*fallback_for('\\u676d\\u2264').fonts, 'matplotlib' in sys.modules)"
    )
    said = [subprocess.check_output([sys.executable, "-c", script], text=True).strip() for _ in range(2)]
    assert said == ["DejaVu Sans Mono True", "DejaVu Sans Mono False"]
