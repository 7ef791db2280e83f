"""The cover, the contents and the blocks of a document as WordprocessingML."""

import io
import itertools
from collections.abc import Iterator, Sequence
from typing import assert_never

from PIL import Image

from kuicheck.parser.text import Text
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
)
from kuicheck.reports.typesetting.boxes import Binding, Row
from kuicheck.reports.writers.column_widths import extent
from kuicheck.reports.writers.line_breaks import formula_lines, width_of
from kuicheck.reports.writers.pictures import figure_png
from kuicheck.reports.writers.plain import CONTENTS, plain
from kuicheck.reports.writers.word.omml import omml
from kuicheck.reports.writers.word.runs import FIELD_END, TAB, Runs, field, field_start, paragraph
from kuicheck.reports.writers.word.tables import TEXT_WIDTH, cell, grid, row, table_markup

_TONES = {"": "BodyText", "note": "Note", "warning": "Warning", "headline": "Headline"}
_MINOR_LEVEL, _DEEPEST_LEVEL = 4, 6
_ENTRY_INDENT = 180
_FORMULA_WIDTH, _TAGGED_WIDTH = 70, 60
"""In digits, with room to spare: LibreOffice sets every equation at 12 points, and clips it."""
_DIGIT, _HALF_WIDTH = 105, 95
"""The width of a formula's digit and of a half-width character of text, in twips."""
_NARROWEST_TAG = 1500
_PICTURE_DPI, _PICTURE_SCALE, _TALLEST_PICTURE = 220, 0.85, 12500
_NO_PAGES_YET = Text(
    "To fill in the page numbers, right-click here and choose Update Field.",
    "ページ番号は、ここを右クリックして「フィールド更新」を選ぶと入ります。",
)


def body_markup(document: Document, runs: Runs) -> str:
    writer = _Writer(runs)
    titles = paragraph("Title", runs.of(document.title)) + paragraph("Subtitle", runs.of(document.subtitle))
    cover = writer.blocks(document.cover, 1)
    return titles + cover + "".join(_contents(document, runs)) + writer.blocks(document.sections, 1)


def _contents(document: Document, runs: Runs) -> Iterator[str]:
    """Only Word knows where its pages break, so the numbers are left for it to fill in."""
    start = field_start(r'TOC \o "1-2" \h \z')
    if entries := list(document.contents()):
        yield paragraph("TOCHeading", runs.of(CONTENTS))
    for level, section in entries:
        page = field(rf"PAGEREF {runs.bookmarks[section.anchor]} \h")
        entry = runs.link(section.anchor, runs.of(section.title, in_link=True) + TAB + page)
        yield paragraph(f"TOC{level}", start + entry)
        start = ""
    if entries:
        yield paragraph("Note", runs.of(_NO_PAGES_YET)) + paragraph("AfterLayout", FIELD_END)


def _indented(indent: int) -> str:
    return f'<w:ind w:left="{indent}"/>' if indent else ""


class _Writer:
    def __init__(self, runs: Runs) -> None:
        self._runs, self._language = runs, runs.language

    def blocks(self, blocks: Sequence[Block], level: int, indent: int = 0) -> str:
        parts: list[str] = []
        for are_charts, group in itertools.groupby(blocks, lambda block: isinstance(block, Figure)):
            if are_charts:
                parts += self._figures([block for block in group if isinstance(block, Figure)])
            else:
                parts += [self._block(block, level, indent, block is blocks[-1]) for block in group]
        return "".join(parts)

    def _block(self, block: Block, level: int, indent: int, is_last: bool) -> str:
        runs = self._runs
        match block:
            case Paragraph():
                leads = block.tone == "note" and not is_last and level > 1
                return paragraph(_TONES[block.tone], runs.of(block.content), leads, _indented(indent))
            case Facts():
                return self._facts(block, indent)
            case Table():
                return table_markup(block, runs, indent)
            case Formula():
                return self._formula(block, indent)
            case Chart() | Diagram():
                return "".join(self._figures([block]))
            case Section():
                rank = min(max(level, _MINOR_LEVEL if block.minor else 1), _DEEPEST_LEVEL)
                layout = "<w:pageBreakBefore/>" * block.new_page + _indented(indent)
                title = runs.marked([block.anchor], runs.of(block.title))
                inner = self.blocks(block.blocks, rank + 1, indent + _ENTRY_INDENT * block.minor)
                return paragraph(f"Heading{rank}", title, layout=layout) + inner
        assert_never(block)

    def _facts(self, facts: Facts, indent: int) -> str:
        if not facts.pairs:
            return ""
        room, runs = TEXT_WIDTH - indent, self._runs
        longest = max(extent(term, self._language)[1] for term, _ in facts.pairs)
        first = round(min((longest + 3) * _HALF_WIDTH, 0.3 * room))
        cells = (
            (
                cell(first, paragraph("BodyText", runs.of(term, ("quiet",)))),
                cell(room - first, paragraph("BodyText", runs.of(said))),
            )
            for term, said in facts.pairs
        )
        return grid("Layout", [first, room - first], (row(pair, "") for pair in cells), indent)

    def _formula(self, formula: Formula, indent: int) -> str:
        """Word sets an equation at full size only if it is alone in its paragraph, so a tag needs a cell."""
        language = self._language
        is_tagged = any(plain(line.tag, language) for line in formula.lines)
        lines = list(formula_lines(formula, _TAGGED_WIDTH if is_tagged else _FORMULA_WIDTH, language))
        leads = [width_of(line.lead, language) if line.lead else 0 for line, _ in lines]
        equations, widest = [], 0.0
        for number, ((line, parts), lead) in enumerate(zip(lines, leads, strict=True)):
            paragraphs = ""
            for index, part in enumerate(parts):
                box = Row((line.lead, part), Binding.CHOICE) if line.lead and not index else part
                left = (max(leads) + 3 if index else max(leads) - lead) * _DIGIT
                widest = max(widest, left + width_of(box, language) * _DIGIT)
                display = f'<m:oMathPara><m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr>{omml(box, language)}</m:oMathPara>'
                keep = line.lead is not None and number + 1 < len(lines)
                layout = _indented(round(left) + (0 if is_tagged else indent))
                paragraphs += paragraph("Equation", display, keep, layout)
            equations.append(paragraphs)
        if not is_tagged:
            return "".join(equations)
        room = TEXT_WIDTH - indent
        wanted = max(extent(line.tag, language)[1] for line, _ in lines) * _HALF_WIDTH + 200
        right = round(min(wanted, max(_NARROWEST_TAG, room - 1.3 * widest - 300)))
        centred = '<w:vAlign w:val="center"/>'
        tags = (cell(right, paragraph("EquationTag", self._runs.of(line.tag)), centred) for line, _ in lines)
        rows = (row([cell(room - right, left), tag]) for left, tag in zip(equations, tags, strict=True))
        return grid("Layout", [room - right, right], rows, indent)

    def _figures(self, charts: list[Figure]) -> Iterator[str]:
        """Narrow ones stand side by side."""
        shelves: list[list[tuple[float, str]]] = []
        for chart in charts:
            width, markup = self._figure(chart)
            if not shelves or width + sum(other for other, _ in shelves[-1]) > TEXT_WIDTH:
                shelves.append([])
            shelves[-1].append((width, markup))
        for shelf in shelves:
            spare = (TEXT_WIDTH - sum(width for width, _ in shelf)) / len(shelf)
            widths = [int(width + spare) for width, _ in shelf]
            cells = [cell(width, markup) for width, (_, markup) in zip(widths, shelf, strict=True)]
            yield grid("Layout", widths, [row(cells)]) if len(shelf) > 1 else shelf[0][1]

    def _figure(self, chart: Figure) -> tuple[float, str]:
        """The width that it needs, and the picture with its caption."""
        png = figure_png(chart, self._language, _PICTURE_DPI)
        width, height = Image.open(io.BytesIO(png)).size
        scale = min(1440 / _PICTURE_DPI * _PICTURE_SCALE, TEXT_WIDTH / width, _TALLEST_PICTURE / height)
        picture = self._runs.picture(png, (width * scale, height * scale), plain(chart.title, self._language))
        caption = paragraph("FigureCaption", self._runs.of(chart.title))
        return width * scale + 200, paragraph("Figure", picture) + caption
