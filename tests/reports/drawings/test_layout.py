"""A scene on paper, and in a book."""

import base64
import io
import re
import zipfile
from xml.etree import ElementTree

import pytest
from PIL import Image

import kuicheck
from kuicheck.engine.drawing.scene import Element, Said, Scene, SoilColumn, Stratum
from kuicheck.parser.text import Text
from kuicheck.reports.book.drawings import MOST_VERSIONS, drawings
from kuicheck.reports.document.model import Diagram, Document, Paragraph, Section
from kuicheck.reports.drawings.layout import laid_out
from kuicheck.reports.drawings.paper import Box, Stroke
from kuicheck.reports.drawings.svg import scene_svg
from kuicheck.reports.report_files import render_report
from kuicheck.reports.writers.formats import document_bytes
from support import EXAMPLES, audit_demo, write_pack
from support.drawings import collisions, words_in

SLAB = Element("rectangle", (0, 0, 4, 1), ("concrete",))


def scene_of(*elements, column=None):
    return Scene("test", Text("Test"), elements, column)


def width(start, size, symbol="", unit="m"):
    return Element(
        "width", (start, 1, size), said=(Said(symbol, size * (1000 if unit == "mm" else 1), unit),)
    )


def test_one_scale_holds_across_and_down():
    paper = laid_out(scene_of(SLAB, Element("circle", (1, 0.5, 0.5))), "en")
    slab, hole = (Box.around(group.parts[0].points) for group in paper.groups)
    scale = (slab.right - slab.left) / 4
    assert [each / scale for each in (*slab, *hole)] == pytest.approx([0, 0, 4, 1, 0.75, 0.25, 1.25, 0.75])


def test_a_dimension_spans_what_it_says():
    slab, dimension = laid_out(scene_of(SLAB, width(1, 2, "b", "mm")), "en").groups
    heads = [part.points[0][0] for part in dimension.parts if isinstance(part, Stroke) and part.fill]
    assert [x / slab.parts[0].points[1][0] for x in heads] == pytest.approx([1 / 4, 3 / 4])
    assert dimension.parts[-1].text == "b=2000"


@pytest.mark.parametrize("language", ["en", "ja"])
def test_crowded_words_keep_clear_of_each_other(language):
    dimensions = [width(0.05 * step, 0.05, f"s_{step}") for step in range(8)]
    labels = [Element("label", (0.1, 0.5), text=Text(f"Label {n}", f"引出し線 {n}")) for n in range(6)]
    levels = [Element(shape, (0.5,), text=Text(shape, "水位")) for shape in ("water", "level")]
    paper = laid_out(scene_of(SLAB, *dimensions, *labels, *levels), language)
    assert len(words_in(paper)) == 16
    assert collisions(paper, with_lines=False) == []


@pytest.mark.parametrize("count", [12, 300])
def test_thin_layers_give_up_their_names_before_they_collide(count):
    strata = [Stratum(n / 10, (n + 1) / 10, "clay", Text("粘性土"), 3) for n in range(count)]
    column = SoilColumn((*strata, Stratum(count / 10, 40, "sand", Text("砂質土"), 80)), ((35, float("inf")),))
    paper = laid_out(scene_of(column=column), "ja")
    assert collisions(paper) == []
    assert {"砂質土 N=80", "40.00"} <= {words.text for words in words_in(paper)}


def test_a_logs_words_stay_text():
    name = '<script>"&\x00'
    column = SoilColumn((Stratum(0, 5, "sand", Text(name)),), name=name)
    root = ElementTree.fromstring(scene_svg(scene_of(column=column), "en"))
    assert [element.text for element in root.findall(".//{*}text")].count('<script>"& ') == 2


@pytest.mark.parametrize("suffix", [".md", ".xlsx", ".docx"])
def test_a_format_without_svg_gets_a_picture(suffix):
    circle = scene_of(Element("circle", (0, 0, 1), ("solid",)))
    data = document_bytes(Document(Text("T"), [Section("S", [Diagram(Text("Disc"), circle)])]), suffix, "en")
    if suffix == ".md":
        png = base64.b64decode(re.search(rb"base64,(\S+)", data)[1])
    else:
        files = zipfile.ZipFile(io.BytesIO(data))
        (png,) = (files.read(name) for name in files.namelist() if name.endswith(".png"))
    picture = Image.open(io.BytesIO(png)).convert("L")
    assert picture.width == picture.height
    assert picture.getpixel((picture.width // 2,) * 2) < 50 < 200 < picture.getpixel((2, 2))


def test_the_book_numbers_its_drawings_and_names_the_log():
    html = render_report(kuicheck.check(EXAMPLES / "boring/pile-from-log.toml"), ".html", "ja").decode()
    figure = re.search("<figure>.*?</figure>", html, re.S)[0]
    words = re.sub("<[^>]*>", "", figure)
    for expected in ("図-1", "B-1", "シルト混じり砂", "L=19 m"):
        assert expected in words


def test_cases_that_look_alike_share_a_figure_and_one_of_stand_ins_is_left_out(tmp_path):
    rules = """
    input span B [m] > 0 "Span"
    check short: B < 9 m
    drawing plan "Plan" sketch span = 1 m draw circle (0, 0, span) draw width (0, 0, span)
    """
    write_pack(tmp_path, rules)

    def blocks(*spans):
        cases = [{"id": f"c{n}"} | ({"span": f"{span} m"} if span else {}) for n, span in enumerate(spans)]
        return drawings(audit_demo(tmp_path, cases=cases))

    assert [block.title.en for block in blocks(2, 2)] == ["Plan"]
    assert [block.title.en for block in blocks(2, None, 3, 2)] == ["Plan (c0, c3)", "Plan (c2)"]
    assert [type(block) for block in blocks(1, 2, 3, 4, 5)] == [*[Diagram] * MOST_VERSIONS, Paragraph]
