import io
import re
import unicodedata
import zipfile

import docx
import pytest

import kuicheck
from kuicheck.parser.text import Text
from kuicheck.reports.book.book import calculation_book
from kuicheck.reports.document.model import (
    Badge,
    Column,
    Document,
    Formula,
    Line,
    Link,
    Math,
    Section,
    Styled,
    Table,
    TableRow,
)
from kuicheck.reports.typesetting.boxes import Digits, Fenced, Fraction, Power, Root, Symbol
from kuicheck.reports.writers.formats import document_bytes
from support import EXAMPLES, run
from support.line_checker import misprinted, workings
from support.word_files import equations, find, tag_of, word_part, words_of

FENCE = EXAMPLES / "hkd-road" / "snow-fence.toml"
ORDERS = {
    "pPr": "pStyle keepNext keepLines pageBreakBefore widowControl pBdr shd tabs snapToGrid spacing ind jc outlineLvl",
    "rPr": "rStyle rFonts b i strike color sz u shd vertAlign lang",
    "tblPr": "tblStyle tblW jc tblInd tblBorders tblLayout tblCellMar tblLook",
    "tcPr": "tcW gridSpan tcBorders shd textDirection vAlign",
    "style": "name basedOn next semiHidden qFormat pPr rPr tblPr tblStylePr",
    "sectPr": "headerReference footerReference pgSz pgMar cols titlePg docGrid",
}
"""From the sequences of ECMA-376 part 1, annex A. Word refuses a file that departs from them."""


def word_of(*blocks):
    return document_bytes(Document(Text("T"), [Section("S", blocks, "s")]), ".docx", "ja")


@pytest.fixture(scope="module")
def book():
    return calculation_book(kuicheck.check(FENCE))


@pytest.fixture(scope="module")
def fence(book):
    return document_bytes(book, ".docx", "ja")


@pytest.fixture(scope="module")
def awkward():
    nested = Link(Styled(Styled((Link("x", "s"), Math(Symbol("k_H")), Badge("ng")), "code"), "strong"), "s")
    rows = [TableRow([nested, *map(str, range(1, 70))], True, frozenset({65}), anchor="row")]
    return word_of(
        Table([Column(f"c{index}", turned=index > 0) for index in range(70)], rows, "wide", anchor="s"),
        Table([Column("a"), Column("b")], [TableRow(["long", ""], runs_on=True)]),
        Table([], []),
        Table([Column("")], [], style="legend", anchor="empty"),
    )


@pytest.mark.parametrize("name", ["fence", "awkward"])
def test_the_file_has_what_word_demands(name, request):
    data = request.getfixturevalue(name)
    body, styles = word_part(data), word_part(data, "word/styles.xml")
    for kind, order in ORDERS.items():
        for element in (*find(body, f"//w:{kind}"), *find(styles, f"//w:{kind}")):
            places = [order.split().index(tag_of(child)) for child in element]
            assert kind == "sectPr" or places == sorted(set(places)), kind
    assert tag_of(body[0][-1]) == "sectPr"
    assert (
        find(body, "//w:tc[not(*[last()][self::w:p])] | //w:tbl[not(w:tr)] | //w:hyperlink//w:hyperlink")
        == []
    )
    assert (
        find(
            body,
            "//w:tbl[following-sibling::*[not(self::w:bookmarkStart or self::w:bookmarkEnd)][1][not(self::w:p)]]",
        )
        == []
    )
    for table in find(body, "//w:tbl"):
        counts = {
            find(row, "count(w:tc[not(*/w:gridSpan)]) + sum(w:tc/*/w:gridSpan/@w:val)")
            for row in find(table, "w:tr")
        }
        assert counts == {len(find(table, "w:tblGrid/*"))}
        assert max(counts) <= 63
    for path in ("//w:bookmarkStart/@w:id", "//w:bookmarkStart/@w:name", "//wp:docPr/@id"):
        assert len(find(body, path)) == len(set(find(body, path)))
    assert set(find(body, "//w:hyperlink/@w:anchor")) <= set(find(body, "//w:bookmarkStart/@w:name"))
    assert set(find(body, "(//w:pStyle | //w:rStyle | //w:tblStyle)/@w:val")) <= set(
        find(styles, "//@w:styleId")
    )
    marks = find(body, "//@w:fldCharType")
    assert marks.count("begin") == marks.count("separate") == marks.count("end") > 0
    assert set(find(body, "//@r:embed | //@r:id")) <= set(docx.Document(io.BytesIO(data)).part.rels)


def test_a_table_wider_than_word_allows_loses_no_cell(awkward):
    cells = [words_of(cell) for cell in find(word_part(awkward), "//w:tc")]
    assert [number for number in range(1, 70) if not {str(number), f"c{number}"} <= set(cells)] == []
    assert [words_of(cell) for cell in find(word_part(awkward), "//w:tc[*/w:tcBorders]")] == ["65"]


def test_headings_contents_captions_and_page_numbers_are_words_own(fence):
    file, body = docx.Document(io.BytesIO(fence)), word_part(fence)
    listed = [p.text for p in file.paragraphs if p.style.name in ("Heading 1", "Heading 2")]
    assert "1  照査結果の総括" in listed
    assert [p.text.strip() for p in file.paragraphs if p.style.name in ("toc 1", "toc 2")] == listed
    assert find(body, "//w:instrText/text()")[0].split()[:3] == ["TOC", r"\o", '"1-2"']
    assert any(p.text.startswith("表-1") for p in file.paragraphs if p.style.name == "Caption")
    ruled = find(body, "//w:tbl[*/w:tblStyle/@w:val = 'Ruled']")
    assert {len(find(table, "w:tr[1]/w:trPr/w:tblHeader")) for table in ruled} == {1}
    page = file.sections[0]
    assert find(word_part(fence, page.footer.part.partname[1:]), "//w:instrText/text()") == [
        " PAGE ",
        " NUMPAGES ",
    ]
    assert (round(page.page_width.mm), round(page.page_height.mm)) == (210, 297)
    assert sum(shape.width.mm > 40 for shape in file.inline_shapes) >= 2
    assert set(find(word_part(fence, "word/styles.xml"), "//w:rFonts/@w:eastAsia")) == {
        "ＭＳ 明朝",
        "ＭＳ ゴシック",
    }
    assert {member.date_time[0] for member in zipfile.ZipFile(io.BytesIO(fence)).infolist()} == {1980}


@pytest.mark.parametrize("design", ["hkd-road/snow-fence", "hkd-road/pile-head", "aij-pile/pile-cap"])
def test_equations_say_what_markdown_says_and_work_on_a_calculator(design):
    book = calculation_book(kuicheck.check(EXAMPLES / f"{design}.toml"), full_trace=True)
    formulas = Document(Text("T"), [], cover=[block for block in book.blocks() if isinstance(block, Formula)])
    markdown, read = (
        document_bytes(formulas, ".md", "ja").decode(),
        equations(document_bytes(formulas, ".docx", "ja")),
    )
    plain = [
        line.partition("    … ")[0]
        for block in re.findall(r"(?ms)^```\n(.*?)\n```$", markdown)
        for line in block.split("\n")
    ]

    def letters_and_digits(line):
        return re.findall(
            r"[^\W_]", unicodedata.normalize("NFKC", line.replace("^(0.5)", "").replace("^0.5", ""))
        )

    assert list(map(letters_and_digits, read)) == list(map(letters_and_digits, plain))
    fenced = "\n".join(["```", *read, "```"])
    assert misprinted(fenced) == []
    assert len(list(workings(fenced))) == len(list(workings(markdown))) > 5


def test_each_part_of_a_formula_is_words_own_kind():
    box = Fraction(
        Root(Power(Symbol("σ_ca"), Digits("2"))), Power(Fenced(Symbol("N̄_1'"), "||"), Digits("-3"))
    )
    assert equations(word_of(Formula([Line(box)]))) == ["((√(σ_ca^(2))) / (|N̄_1^(′)|^(-3)))"]


def test_the_api_and_the_rule_commands_write_word(fence, tmp_path):
    kuicheck.check(FENCE).write_report(tmp_path / "api.DOCX", language="ja")
    assert (tmp_path / "api.DOCX").read_bytes() == fence
    design = EXAMPLES / "jra" / "revision-silty-sand.toml"
    commands = {
        "rules": ["finite-pile"],
        "diff": ["jra@2012", "jra@2017"],
        "impact": ["jra@2012", "jra@2017", design],
    }
    for command, words in commands.items():
        assert run(command, *words, "-o", tmp_path / f"{command}.docx").status != 2
        assert docx.Document(tmp_path / f"{command}.docx").tables
