"""A document as an A4 PDF, typeset by Typst with the fonts that pip installs."""

import datetime
import itertools
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import typst

from kuicheck.parser.text import Language
from kuicheck.reports.document.model import (
    Block,
    Chart,
    Diagram,
    Document,
    Facts,
    Figure,
    Formula,
    Paragraph,
    Section,
    Table,
    TableRow,
    anchors_in,
    walk,
)
from kuicheck.reports.writers.column_widths import DIGIT, PADDING, fitted_widths, text_width
from kuicheck.reports.writers.fonts import fallback_for, japanese_font
from kuicheck.reports.writers.line_breaks import formula_lines
from kuicheck.reports.writers.pdf_links import with_destinations
from kuicheck.reports.writers.pictures import figure_svg
from kuicheck.reports.writers.plain import CONTENTS, MARK, plain
from kuicheck.reports.writers.typst_code import Anchors, Definitions, array, flag, quoted, sequence
from kuicheck.reports.writers.typst_inline import HASHES, LONG_WORDS, UNITS_AND_MARKS, InlineWriter

_MATRIX_TYPE = 0.8
_TALL_CELL = 7
"""Lines beyond which a row may be split between pages, lest it run off one."""
_LEADING_NOTES = 3
_SHORT_ENTRY = 18
_SHORT_TABLE = 12
_LONG_CAPTION = 44
_GUTTER = 5
_FORMULA_WIDTH = 72
_ASIDE_WIDTH = 66
_LINE_WIDTH, _FACT_WIDTH = 88, 60
"""The room for a formula among text."""
_TABLE_WIDTH = 119
"""The page's width in half-width characters of a table."""
_HALF = (_TABLE_WIDTH - 1.5 * _GUTTER) / 2


def pdf_bytes(document: Document, language: Language) -> bytes:
    writer = _Writer(document, language)
    day = document.date
    date = f"datetime(year: {day.year}, month: {day.month}, day: {day.day})" if day else "none"
    titles = (quoted(text(language)) for text in (document.title, document.subtitle, CONTENTS))
    head = f"{', '.join(titles)}, {quoted(language)}, {date}"
    cover, body = writer.blocks(document.cover, 1), writer.blocks(document.sections, 1)
    head += f", {array(writer.contents)}"
    fallback = fallback_for(head + cover + body + writer.definitions.source())
    if fallback.missing:
        cover = sequence([writer.blocks([Paragraph(fallback.warn(), "warning")], 1), cover])
    source = f"#let further-fonts = {array(map(quoted, fallback.fonts))}\n"
    source += Path(__file__).with_name("report.typ").read_text(encoding="utf-8")
    source += fallback.replaced(f"\n#{{\n{writer.definitions.source()}report({head},\n{cover},\n{body})}}")
    folders = dict.fromkeys(path.parent for path in (japanese_font(), *fallback.fonts.values()))

    def typeset(late_places: Sequence[int]) -> bytes:
        pdf: bytes = typst.compile(
            f"#let late-places = {array(map(str, late_places))}\n{source}".encode(),
            font_paths=typst.Fonts(include_system_fonts=False, font_paths=list(folders)),
            pdf_tags=False,  # Tags for every symbol would triple the size.
            timestamp=datetime.datetime(2000, 1, 1, tzinfo=datetime.UTC),
        )
        return pdf

    places = sorted(writer.anchors.linked)
    return (with_destinations(typeset(places), places) if places else None) or typeset(())


def _is_note(block: Block) -> bool:
    return isinstance(block, Paragraph) and block.tone == "note"


def _is_short(section: Section) -> bool:
    """Whether to keep it on one page. What cannot be split must surely fit."""
    lines = 0.0
    for block in walk(section.blocks):
        match block:
            case Formula():
                lines += sum(2 * len(parts) for _, parts in formula_lines(block, _FORMULA_WIDTH, "ja"))
            case Table(style="legend"):
                lines += len(block.rows)
            case Paragraph():
                text = plain(block.content, "ja")
                lines += 1 + text.count("\n") + len(text) / 60
            case Facts():
                lines += sum(1 + len(plain(said, "ja")) / 50 for _, said in block.pairs)
            case _:
                return False
    return lines <= _SHORT_ENTRY


class _Writer:
    def __init__(self, document: Document, language: Language) -> None:
        self._language = language
        self.anchors = Anchors(anchors_in([*document.cover, *document.sections]))
        self.definitions = Definitions()
        self.contents: list[str] = []
        """The level and title of each listed section that has been written."""
        self._listed = {id(section) for _, section in document.contents()}
        inline = InlineWriter(language, self.anchors, self.definitions)
        self._inline, self._math, self._place = inline.code, inline.math.code, self.anchors.place

    def blocks(self, blocks: Sequence[Block], level: int) -> str:
        parts = []
        for are_charts, group in itertools.groupby(blocks, lambda block: isinstance(block, Figure)):
            if are_charts:
                parts.append(f"charts({', '.join(self._block(block, level) for block in group)})")
                continue
            for run in self._abreast(group):
                codes = [
                    self._table(b, w - _GUTTER) if run[1:] and isinstance(b, Table) else self._block(b, level)
                    for b, w in run
                ]
                widths = array(f"{width:.0f}fr" for _, width in run)
                parts += [f"abreast({widths}, {', '.join(codes)})"] if run[1:] else codes
        return sequence(parts)

    def _abreast(self, blocks: Iterable[Block]) -> list[list[tuple[Block, float]]]:
        """Short tables that follow each other share the width of the page, if they fit. Each block has its width."""
        runs: list[list[tuple[Block, float]]] = []
        for block in blocks:
            width = float(_TABLE_WIDTH)
            if isinstance(block, Table) and not block.style and len(block.rows) <= _SHORT_TABLE:
                caption = text_width(plain(block.caption, self._language))
                headless = replace(block, columns=[replace(column, header="") for column in block.columns])
                wanted, body = (
                    sum(fitted_widths(t, self._language, _TABLE_WIDTH)[0]) for t in (block, headless)
                )
                # Long headers may wrap so that two tables fit, but cells may not.
                wanted = _HALF if body + _GUTTER < _HALF < wanted else wanted
                width = _GUTTER + max(wanted, min(caption, _LONG_CAPTION))
            if runs and sum(taken for _, taken in runs[-1]) + width <= _TABLE_WIDTH + _GUTTER / 2:
                runs[-1].append((block, width))
            else:
                runs.append([(block, width)])
        return runs

    def _block(self, block: Block, level: int) -> str:
        match block:
            case Paragraph():
                return f"paragraph({quoted(block.tone)}, {self._inline(block.content, room=_LINE_WIDTH)})"
            case Facts():
                parts = (self._inline(part, HASHES, _FACT_WIDTH) for pair in block.pairs for part in pair)
                return f"facts({', '.join(parts)})"
            case Table():
                return self._table(block)
            case Formula():
                return self._formula(block)
            case Chart() | Diagram():
                return (
                    f"chart({quoted(figure_svg(block, self._language, 'own-'))}, {self._inline(block.title)})"
                )
            case Section(aside=True):
                body = (
                    self._formula(each, _ASIDE_WIDTH)
                    if isinstance(each, Formula)
                    else self._block(each, level)
                    for each in block.blocks
                )
                head = f"aside({self._place(block.anchor)}, {flag(_is_short(block))}"
                return f"{head}, {self._inline(block.title, UNITS_AND_MARKS)}, {sequence(body)})"
            case Section(minor=True):
                head = f"entry({self._place(block.anchor)}, {flag(_is_short(block))}"
            case _:
                if id(block) in self._listed:
                    self.contents.append(f"({level}, {self._inline(block.title)})")
                flags = f"{flag(id(block) in self._listed)}, {flag(block.new_page)}"
                head = f"section({level}, {self._place(block.anchor)}, {flags}"
                notes = list(itertools.takewhile(_is_note, block.blocks[:-1]))[:_LEADING_NOTES]
                head += f", {self.blocks(notes, level)}"
                block = replace(block, blocks=block.blocks[len(notes) :])
        return f"{head}, {self._inline(block.title)}, {self.blocks(block.blocks, level + 1)})"

    def _table(self, table: Table, room: float = _TABLE_WIDTH) -> str:
        size = _MATRIX_TYPE if any(column.turned for column in table.columns) else 1
        widths, scale = fitted_widths(table, self._language, room / size, spanning=True)
        columns = (
            f"({width:.1f}, {column.align}, {flag(column.turned)}, {self._inline(column.header, LONG_WORDS)})"
            for width, column in zip(widths, table.columns, strict=True)
        )
        rows = (self._row(row, widths) for row in table.rows)
        caption = self._inline(table.caption, LONG_WORDS) if table.caption else "none"
        texts = (plain(cell, self._language) for row in table.rows for cell in row.cells)
        is_tall = any(len(text) / 20 + text.count("\n") > _TALL_CELL for text in texts)
        head = f"{self._place(table.anchor)}, {quoted(table.style)}, {caption}, {scale * size:.3f}, {flag(is_tall)}, {len(table.rows)}"
        aliases = [self._place(alias) for alias in table.aliases]
        return sequence([*aliases, f"ruled({head}, {array(columns)}, {array(rows)})"])

    def _row(self, row: TableRow, widths: Sequence[float]) -> str:
        cells, count = [], len(row.spans())
        for index, cell in enumerate(row.cells[:count]):
            span = len(widths) - index if index == count - 1 else 1
            room = (sum(widths[index : index + span]) - PADDING / 2) / DIGIT
            code = self._inline((f"{MARK} ", cell) if row.marked and not index else cell, LONG_WORDS, room)
            if row.anchor and not index:
                code = sequence([self._place(row.anchor), code])
            if index in row.marked_cells:
                code = f"used-cell({code})"
            elif row.marked or span > 1:
                code = f"cell({span},{flag(row.marked)},{code})"
            cells.append(code)
        return f"\n..{array(cells)}"

    def _formula(self, formula: Formula, width: int = _FORMULA_WIDTH) -> str:
        rows = []
        for line, parts in formula_lines(formula, width, self._language):
            lead = self._math(line.lead, linked=False) if line.lead else "none"
            rows.append(f"({lead},{array(map(self._math, parts))},{self._inline(line.tag)})")
        return f"\nformula({','.join(rows)})"
