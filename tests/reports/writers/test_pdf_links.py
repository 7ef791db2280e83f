import re
import shutil
import subprocess

import pytest
import typst

from kuicheck.parser.text import Text
from kuicheck.reports.document.model import (
    Column,
    Document,
    Formula,
    Line,
    Link,
    Paragraph,
    Section,
    Table,
    TableRow,
)
from kuicheck.reports.typesetting.boxes import Digits
from kuicheck.reports.writers import pdf

TABLE = Table([Column("head")], [TableRow([Link("back", "first")]), TableRow(["cell"], anchor="行")])
DOCUMENT = Document(
    Text("T"),
    [
        Section("One", [Formula([Line(Digits("1"), tag=Link("on", "second"))])], "first", new_page=True),
        Section("Two", [Paragraph(Link("nowhere", "absent")), TABLE], "second", new_page=True),
    ],
    Text("/A<</Type/Action/S/URI/URI(place:0)>>"),
    cover=[Paragraph((Link("row", "行"), " ", Link("chapter", "first")))],
)


def links_of(data):
    """Each link's page, its target's page, its rectangle and the point that it leads to, read by the table of offsets."""
    table = data[int(data.split()[-2]) :].partition(b"trailer")[0].splitlines()[3:]
    objects = {}
    for number, entry in enumerate(table, 1):
        head, body = data[int(entry[:10]) :].split(b"\n", 2)[:2]
        assert head == b"%d 0 obj" % number
        objects[b"%d" % number] = body
    pages, found = re.search(rb"/Kids\[(.*?)\]", data)[1].split()[::3], []
    for page in pages:
        for link in b"".join(re.findall(rb"/Annots\[(.*?)\]", objects[page])).split()[::3]:
            area, target = re.search(rb"/Rect\[(.*?)\].*/Dest (\d+)", objects[link]).groups()
            goal, _, _, *point = objects[target][1:-1].split()
            found.append((pages.index(page) + 1, pages.index(goal) + 1, area, point))
    return found


@pytest.fixture
def compiled(monkeypatch):
    """The options of each call of Typst; those put in the first are added to all."""
    calls, real = [{}], typst.compile
    monkeypatch.setattr(
        typst, "compile", lambda source, **own: calls.append(own) or real(source, **own, **calls[0])
    )
    return calls


def test_links_lead_where_typst_itself_would_lead_them(compiled, monkeypatch):
    links = links_of(pdf.pdf_bytes(DOCUMENT, "en"))
    assert len(compiled[1:]) == 1, "this release of Typst writes a PDF that pdf_links.py does not know"
    assert [link[:2] for link in links] == [(1, 4), (1, 3), (2, 3), (2, 4), (3, 4), (4, 3)]
    monkeypatch.setattr(pdf, "with_destinations", lambda *_: None)
    assert links == links_of(pdf.pdf_bytes(DOCUMENT, "en"))


def test_a_pdf_that_is_written_another_way_gets_its_links_from_typst(compiled):
    compiled[0]["pretty"] = True
    data = pdf.pdf_bytes(DOCUMENT, "en")
    assert len(compiled[1:]) == 2
    assert b"/S /URI" not in data
    assert b"/Dest " in data


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
def test_the_contents_give_each_chapter_its_page():
    data = pdf.pdf_bytes(DOCUMENT, "en")
    text = subprocess.check_output(["pdftotext", "-layout", "-f", "2", "-l", "2", "-", "-"], input=data)
    assert re.findall(r"(One|Two)\W+(\d)", text.decode()) == [("One", "3"), ("Two", "4")]
