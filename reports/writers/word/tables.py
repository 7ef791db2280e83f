"""Tables as WordprocessingML. Lengths are in twips, twentieths of a point."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from kuicheck.reports.document.model import Column, Styled, Table, TableRow
from kuicheck.reports.writers.column_widths import fitted_widths, text_width
from kuicheck.reports.writers.plain import MARK, plain
from kuicheck.reports.writers.word.runs import Runs, paragraph

TEXT_WIDTH = 9752
TYPE_SIZES = range(8, 17)
"""In half points. The largest is the usual one, and a wide table takes a smaller."""
_MATRIX_SIZE = 13
_MOST_COLUMNS = 63
"""Word refuses a file with more."""
_SHORT_TABLE = 8
_TALL_CELL = 7
_TURNED_LENGTH = 34
_SEAL_BOX = 1590, 1020
_FRAME = "<w:tcBorders>{}</w:tcBorders>".format(
    "".join(f'<w:{side} w:val="single" w:sz="12"/>' for side in ("top", "left", "bottom", "right"))
)


def text_style(size: int) -> str:
    return "TableText" if size == TYPE_SIZES[-1] else f"TableText{size}"


def cell(width: int, paragraphs: str, look: str = "") -> str:
    return f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{look}</w:tcPr>{paragraphs}</w:tc>'


def row(cells: Iterable[str], look: str = "<w:cantSplit/>") -> str:
    return f"<w:tr>{look and f'<w:trPr>{look}</w:trPr>'}{''.join(cells)}</w:tr>"


def grid(style: str, widths: Sequence[int], rows: Iterable[str], indent: int = 0, look: str = "") -> str:
    """With a thin paragraph after it, without which Word joins it to a table that follows."""
    columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return (
        f'<w:tbl><w:tblPr><w:tblStyle w:val="{style}"/><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        f'<w:tblInd w:w="{indent}" w:type="dxa"/><w:tblLayout w:type="fixed"/>{look}</w:tblPr>'
        f"<w:tblGrid>{columns}</w:tblGrid>{''.join(rows)}</w:tbl>"
    ) + paragraph("AfterTable" if style == "Ruled" else "AfterLayout")


def table_markup(table: Table, runs: Runs, indent: int) -> str:
    anchors = (table.anchor, *table.aliases)
    caption = table.caption and paragraph(
        "Caption", runs.marked(anchors, runs.of(table.caption)), layout=f'<w:ind w:left="{indent}"/>'
    )
    if not table.columns or (table.style == "legend" and not table.rows):
        return f"{caption or ''}{runs.marked(anchors)}"
    marks = runs.marked(anchors)
    return f"{caption or ''}{marks}" + "".join(_Layout(part, runs, indent).markup() for part in _parts(table))


def _parts(table: Table) -> Iterator[Table]:
    """Each repeats the first column."""
    if len(table.columns) <= _MOST_COLUMNS:
        yield table
        return
    step = _MOST_COLUMNS // 2
    for start in range(1, len(table.columns), step):
        kept = [0, *range(start, min(start + step, len(table.columns)))]
        rows = [
            replace(
                each,
                cells=[each.cells[i] for i in kept],
                marked_cells=frozenset(kept.index(i) for i in each.marked_cells if i in kept),
            )
            for each in table.rows
        ]
        yield replace(table, columns=[table.columns[i] for i in kept], rows=rows)


def _shade(colour: str) -> str:
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{colour}"/>'


class _Layout:
    def __init__(self, table: Table, runs: Runs, indent: int) -> None:
        self._table, self._runs, self._indent = table, runs, indent
        self._is_matrix = any(column.turned for column in table.columns)
        size, room = _MATRIX_SIZE if self._is_matrix else TYPE_SIZES[-1], TEXT_WIDTH - indent
        # A half-width character is half as wide as its type size.
        widths, scale = fitted_widths(table, runs.language, room / (5 * size), spanning=True)
        self._widths = [math.floor(width * 5 * size * scale) for width in widths]
        if table.style == "form":
            self._widths = [min(_SEAL_BOX[0], room // len(widths))] * len(widths)
        self._size = max(TYPE_SIZES[0], math.floor(size * scale))

    def markup(self) -> str:
        table = self._table
        rows = [self._row(index, each) for index, each in enumerate(table.rows)]
        if table.style == "legend":
            return grid("Layout", self._widths, rows, self._indent)
        side = round(self._size * (1.5 if self._is_matrix else 4))
        margins = "".join(f'<w:{edge} w:w="{side}" w:type="dxa"/>' for edge in ("left", "right"))
        look = f'<w:tblCellMar>{margins}</w:tblCellMar><w:tblLook w:val="0620"/>'
        return grid("Ruled", self._widths, [self._header(), *rows], self._indent, look)

    def _text(self, runs: str, align: str, keep: bool) -> str:
        return paragraph(text_style(self._size), runs, keep, f'<w:jc w:val="{align}"/>' * (align != "left"))

    def _header(self) -> str:
        def heading(column: Column, width: int) -> str:
            turn = '<w:textDirection w:val="btLr"/>' * column.turned
            text = self._text(self._runs.of(column.header), "left" if column.turned else "center", True)
            return cell(width, text, f'{turn}<w:vAlign w:val="center"/>')

        columns, look = self._table.columns, "<w:cantSplit/><w:tblHeader/>"
        if self._is_matrix:
            longest = max(text_width(plain(c.header, self._runs.language)) for c in columns if c.turned)
            look += f'<w:trHeight w:val="{round((min(longest, _TURNED_LENGTH) + 3) * 5 * self._size)}"/>'
        return row(map(heading, columns, self._widths), look)

    def _row(self, number: int, each: TableRow) -> str:
        table, runs, cells = self._table, self._runs, []
        texts = [plain(content, runs.language) for content in each.cells]
        is_tall = any(len(text) / 20 + text.count("\n") > _TALL_CELL for text in texts)
        keep = number + 1 < len(table.rows) <= _SHORT_TABLE and not is_tall
        for index, span in enumerate(each.spans()):
            content, look = each.cells[index], f'<w:gridSpan w:val="{span}"/>' * (span > 1)
            if index in each.marked_cells:
                content, look = Styled(content, "strong"), look + _FRAME + _shade("FFE586")
            elif each.marked:
                look += _shade("FFF6CF")
            look += '<w:vAlign w:val="center"/>' * (table.style != "legend")
            text = runs.of(content)
            if not index:
                text = runs.marked([each.anchor], runs.of(f"{MARK} " * each.marked) + text)
            width = sum(self._widths[index : index + span])
            cells.append(cell(width, self._text(text, table.columns[index].align, keep), look))
        height = f'<w:trHeight w:val="{_SEAL_BOX[1]}"/>' * (table.style == "form" and not number)
        return row(cells, "<w:cantSplit/>" * (not is_tall) + height)
