"""A document as an Excel workbook: a sheet for each chapter, and one for each table that asks for it."""

import datetime
import io
from collections.abc import Sequence

import xlsxwriter

from kuicheck.parser.text import Language, Text
from kuicheck.reports.document.model import (
    Block,
    Chart,
    Diagram,
    Document,
    Facts,
    Formula,
    Math,
    Paragraph,
    Section,
    Table,
    walk,
)
from kuicheck.reports.sheet_names import sheet_name
from kuicheck.reports.writers.pictures import figure_png
from kuicheck.reports.writers.plain import plain
from kuicheck.reports.writers.worksheet import Sheet, Styles

_COVER = Text("Cover", "表紙")
_HEADINGS = {1: 14, 2: 12}


def workbook_bytes(document: Document, language: Language) -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        day = document.date or datetime.date(2000, 1, 1)
        title = plain(document.title, language)
        book.set_properties({"title": title, "created": datetime.datetime.combine(day, datetime.time())})
        writer = _Writer(book, language)
        cover = writer.page(_COVER(language))
        cover.text(title, bold=True, font_size=18)
        cover.text(plain(document.subtitle, language), font_size=14)
        writer.blocks(cover, document.cover, 2)
        for section in document.sections:
            writer.chapter(section)
        for table in document.data:
            writer.listing(table)
    return output.getvalue()


class _Writer:
    def __init__(self, book: xlsxwriter.Workbook, language: Language) -> None:
        self._book, self._language = book, language
        self._styles = Styles(book, language)

    def _sheet(self, wanted: str) -> Sheet:
        name = sheet_name(wanted, self._book.sheetnames)
        return Sheet(self._book.add_worksheet(name), self._styles, self._language)

    def page(self, name: str) -> Sheet:
        sheet = self._sheet(name)
        sheet.rule_as_grid()
        return sheet

    def listing(self, table: Table, notes: Sequence[Paragraph] = ()) -> str:
        sheet = self._sheet(plain(table.sheet, self._language))
        sheet.listing(table, [plain(note.content, self._language) for note in notes])
        return sheet.name

    def chapter(self, section: Section) -> None:
        inner = [block for block in walk(section.blocks) if not isinstance(block, Section)]
        listed = [block for block in inner if isinstance(block, Table) and block.sheet]
        notes = [block for block in inner if isinstance(block, Paragraph)]
        if listed and len(listed) + len(notes) == len(inner):
            for index, table in enumerate(listed):
                self.listing(table, () if index else notes)
        else:
            self.blocks(self.page(plain(section.title, self._language)), [section], 1)

    def blocks(self, sheet: Sheet, blocks: Sequence[Block], level: int) -> None:
        language = self._language
        for block in blocks:
            match block:
                case Paragraph():
                    sheet.text(plain(block.content, language), **Styles.TONES[block.tone])
                case Facts():
                    for term, said in block.pairs:
                        sheet.fact(plain(term, language), plain(said, language))
                case Table() if block.sheet:
                    sheet.link(self.listing(block))
                case Table():
                    sheet.table(block)
                case Formula():
                    for line in block.lines:
                        lead = plain(Math(line.lead), language) if line.lead else ""
                        sheet.equation(lead, plain(Math(line.box), language), plain(line.tag, language))
                case Chart() | Diagram():
                    sheet.picture(figure_png(block, language), plain(block.title, language))
                case Section():
                    sheet.skip()
                    size = 10 if block.minor else _HEADINGS.get(level, 11)
                    sheet.text(plain(block.title, language), bold=True, font_size=size)
                    self.blocks(sheet, block.blocks, level + 1)
