"""The parts of a .docx file around its body: styles, settings, the page, and the archive."""

import datetime
import io
import zipfile
from pathlib import Path
from typing import Any

import docx
from docx.document import Document as WordFile
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Mm, Pt, Twips

from kuicheck.parser.text import Language
from kuicheck.reports.document.model import Document, anchors_in
from kuicheck.reports.writers.plain import plain
from kuicheck.reports.writers.word.body import body_markup
from kuicheck.reports.writers.word.runs import TAB, Runs, field, paragraph
from kuicheck.reports.writers.word.tables import TEXT_WIDTH, TYPE_SIZES, text_style

_NAMESPACES = nsdecls("w", "m", "r", "wp", "a", "pic")
_UNWANTED_PARTS = ("thumbnail", "customXml", "stylesWithEffects", "numbering", "extended-properties")
"""Of python-docx's own template."""
_LONGEST_PROPERTY = 255
_LONGEST_HEADER = 48
_SETTINGS = (
    '<w:zoom w:percent="100"/><w:hideSpellingErrors/><w:hideGrammaticalErrors/>'
    '<w:characterSpacingControl w:val="compressPunctuation"/><w:updateFields w:val="true"/>'
    '<w:compat><w:useFELayout/><w:compatSetting w:name="compatibilityMode"'
    ' w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat>'
    '<m:mathPr><m:mathFont m:val="Cambria Math"/><m:brkBin m:val="before"/><m:dispDef/>'
    '<m:lMargin m:val="0"/><m:rMargin m:val="0"/><m:defJc m:val="left"/></m:mathPr>'
    '<w:themeFontLang w:val="en-US" w:eastAsia="ja-JP"/>'
)


def word_bytes(document: Document, language: Language) -> bytes:
    file = _blank_file()
    runs = Runs(file.part, language, anchors_in([*document.cover, *document.sections]))
    title, subtitle = plain(document.title, language), plain(document.subtitle, language).replace("\n", " ")
    shortened = subtitle if len(subtitle) <= _LONGEST_HEADER else subtitle[:_LONGEST_HEADER] + "…"
    page = file.sections[0]
    _fill(page.header._element, paragraph("Header", runs.of(shortened) + TAB + runs.of(title)))
    numbers = field("PAGE", "1") + runs.of(" / ") + field("NUMPAGES", "1")
    _fill(page.footer._element, paragraph("Footer", numbers))
    _fill(page.first_page_footer._element, paragraph("Footer", numbers))
    _fill(page.first_page_header._element, paragraph("Header"))
    # Moving a large tree to another parent is slow in lxml, so the small one moves.
    whole = parse_xml(
        f"<w:document {_NAMESPACES}><w:body>{body_markup(document, runs)}</w:body></w:document>"
    )
    whole[0].append(page._sectPr)
    file.part._element = whole
    properties = file.core_properties
    properties.title = " — ".join(filter(None, (subtitle, title)))[:_LONGEST_PROPERTY]
    properties.author = properties.comments = ""
    properties.language = language
    day = document.date or datetime.date(2000, 1, 1)
    properties.created = properties.modified = datetime.datetime.combine(day, datetime.time())
    output = io.BytesIO()
    file.save(output)
    return _without_clock(output)


def _blank_file() -> WordFile:
    file = docx.Document()
    for relations in (file.part.rels, file.part.package.rels):
        for key in [key for key, to in relations.items() if to.reltype.endswith(_UNWANTED_PARTS)]:
            del relations[key]
    file.styles.element[:] = parse_xml(Path(__file__).with_name("styles.xml").read_bytes())
    for size in TYPE_SIZES[:-1]:
        style: Any = file.styles.add_style(f"Table Text {size / 2:g} pt", WD_STYLE_TYPE.PARAGRAPH)
        style.style_id, style.base_style = text_style(size), file.styles["Table Text"]
        style.font.size = Pt(size / 2)
    _fill(file.settings.element, _SETTINGS)
    page = file.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin, page.top_margin, page.bottom_margin = Mm(22), Mm(22), Mm(20)
    page.right_margin = Twips(Mm(210 - 22).twips - TEXT_WIDTH)
    page.header_distance = page.footer_distance = Mm(11)
    page.different_first_page_header_footer = True
    return file


def _fill(element: Any, markup: str) -> None:
    element[:] = parse_xml(f"<w:body {_NAMESPACES}>{markup}</w:body>")


def _without_clock(archive: io.BytesIO) -> bytes:
    """python-docx stamps each member with the time of writing."""
    output = io.BytesIO()
    with zipfile.ZipFile(archive) as source, zipfile.ZipFile(output, "w") as target:
        for name in source.namelist():
            member = zipfile.ZipInfo(name)
            member.create_system = 0
            target.writestr(member, source.read(name), zipfile.ZIP_DEFLATED)
    return output.getvalue()
