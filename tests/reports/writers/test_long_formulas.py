"""A formula of any shape stays within its cell of a PDF, or within the page."""

import re
import shutil
import subprocess

import pytest

from kuicheck.parser.text import Text
from kuicheck.reports.document import model
from kuicheck.reports.typesetting.boxes import (
    Binding,
    Digits,
    Fenced,
    Fraction,
    Operator,
    Root,
    Row,
    Word,
    plain_text,
)
from kuicheck.reports.writers.formats import document_bytes
from kuicheck.reports.writers.line_breaks import broken

RIGHT_MARGIN = (210 - 16) / 25.4 * 72 + 5
"""In points. The blank half of a closing 」 may stand in the margin."""
WORDS = Row(
    tuple(Word(text) for text in [Text("the ground", "「地盤」"), Text(" or ", " または ")] * 20),
    Binding.CHOICE,
)
SUM = Row((Digits("7001"), *[Operator("+"), Digits("7001")] * 39), Binding.SUM)
LABEL = Word(Text("the ground of a site " * 20, "液状化する地盤" * 20))
FORMULAS = [WORDS, LABEL, Fenced(SUM), Root(SUM), Fraction(SUM, Fenced(WORDS))]


def words_in(blocks, language):
    """Each word with its left and right edges."""
    if not shutil.which("pdftotext"):
        pytest.skip("needs pdftotext")
    document = model.Document(Text("t"), [model.Section("a", blocks)])
    pdf = document_bytes(document, ".pdf", language)
    page = subprocess.run(["pdftotext", "-bbox", "-", "-"], input=pdf, capture_output=True, check=True)
    found = re.findall(r'xMin="(.*?)".*?xMax="(.*?)".*?>(.*?)</word>', page.stdout.decode())
    return [(word, float(left), float(right)) for left, right, word in found]


def assert_whole(words, language):
    text = "".join(word for word, _, _ in words)
    assert (text.count("7001"), text.count({"en": "ground", "ja": "盤"}[language])) == (120, 60)


@pytest.mark.parametrize("language", ["ja", "en"])
def test_a_formula_stays_in_its_cell(language):
    rows = [model.TableRow([model.Styled(model.Math(box), "quiet"), "@ " * 60]) for box in FORMULAS]
    words = words_in([model.Table([model.Column(""), model.Column("")], rows)], language)
    next_cell = min(left for word, left, _ in words if "@" in word)
    assert [word for word, left, right in words if "@" not in word and left < next_cell < right] == []
    assert max(right for word, _, right in words if re.search("7001|ground|盤", word)) < next_cell
    assert_whole(words, language)


@pytest.mark.parametrize("language", ["ja", "en"])
@pytest.mark.parametrize(
    "block",
    [
        lambda box: model.Paragraph(model.Math(box)),
        lambda box: model.Facts([("a term that takes up all the room it may have", model.Math(box))]),
        lambda box: model.Formula([model.Line(box)]),
    ],
    ids=["paragraph", "facts", "displayed"],
)
def test_a_formula_stays_within_the_margin(block, language):
    words = words_in(list(map(block, FORMULAS)), language)
    assert max(right for _, _, right in words) < RIGHT_MARGIN
    assert_whole(words, language)


@pytest.mark.parametrize("width", range(20, 32))
def test_a_function_keeps_its_bracket(width):
    call = Row((Word(Text("ceil")), Fenced(Row(SUM.parts[:7], Binding.SUM))), Binding.ATOM)
    assert plain_text(broken(call, width, "en")[0], "en").replace(" ", "").startswith("ceil(7001")


def test_a_hash_stays_within_the_margin():
    words = words_in([model.Facts([("a term that takes up all the room it may have", "0d" * 32)])], "en")
    assert max(right for _, _, right in words) < RIGHT_MARGIN
    assert "".join(word for word, _, _ in words).count("0d") == 32
