"""The cells of one sheet. Text is written as a string, so Excel never takes it for a formula."""

import io
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, ClassVar

from kuicheck.parser.text import Language, Text
from kuicheck.reports.document.model import Badge, Column, Inline, Link, Quantity, Ratio, Styled, Table
from kuicheck.reports.typesetting.numbers import ratio_text, typeset_unit
from kuicheck.reports.writers.column_widths import fitted_widths, text_width
from kuicheck.reports.writers.plain import FULL_BAR, MARK, plain, severity_class

_UNIT = Text("Unit", "単位")
_GRID_COLUMNS, _GRID_WIDTH = 56, 2.3
"""A sheet of mixed content is ruled finely, and each cell spans as many columns as it needs."""
_LISTING_WIDTH = 165
_CELL_LENGTH, _ROW_HEIGHT = 32767, 409
_A4 = 9
_RULED = {"border": 1, "border_color": "#9AA4AE"}
_HEADER = {"bold": True, "bg_color": "#EEF1F4", "align": "center", **_RULED}
_BADGES: dict[str, dict[str, Any]] = {
    "ok": {"font_color": "#17622F", "bold": True},
    "ng": {"font_color": "#FFFFFF", "bg_color": "#B3190F", "bold": True},
    "open": {"bg_color": "#FFF0C9", "bold": True},
    "idle": {"font_color": "#56616C"},
}


class Styles:
    TONES: ClassVar[dict[str, dict[str, Any]]] = {
        "": {},
        "note": {"font_color": "#56616C", "font_size": 9},
        "warning": {"bg_color": "#FFF6E3"},
        "headline": {"bold": True, "font_size": 14, "border": 2},
    }

    def __init__(self, book: Any, language: Language) -> None:
        self._book = book
        self._known: dict[tuple[tuple[str, Any], ...], Any] = {}
        font = Text("Calibri", "Yu Gothic")(language)
        self._base = {"font_name": font, "font_size": 10, "valign": "vcenter", "text_wrap": True}

    def __call__(self, look: dict[str, Any]) -> Any:
        key = tuple(sorted(look.items()))
        if key not in self._known:
            self._known[key] = self._book.add_format(self._base | look)
        return self._known[key]


def _bare(content: Inline) -> Inline:
    return _bare(content.content) if isinstance(content, Link | Styled) else content


def _number_format(digits: str) -> str:
    mantissa, _, exponent = digits.partition("e")
    if exponent:
        return "0." + "0" * max(sum(map(str.isdigit, mantissa)) - 1, 1) + "E+0"
    return "0." + "0" * len(mantissa.partition(".")[2]) if "." in mantissa else "0"


def _with_units_apart(table: Table) -> Table:
    """A unit that a whole column shares moves to its header; mixed units get a column of their own."""
    columns: list[Column] = []
    cells: list[list[Inline]] = []
    places = []
    for index, column in enumerate(table.columns):
        own = [_bare(row.cells[index]) for row in table.rows]
        units = {cell.unit for cell in own if isinstance(cell, Quantity)}
        shared = typeset_unit(min(units)) if len(units) == 1 else None
        places.append(len(columns))
        columns.append(replace(column, header=(column.header, f" [{shared}]")) if shared else column)
        cells.append([replace(cell, unit="") if isinstance(cell, Quantity) else cell for cell in own])
        if shared is None and any(units):
            columns.append(Column(_UNIT, "center"))
            cells.append([typeset_unit(cell.unit) if isinstance(cell, Quantity) else "" for cell in own])
    rows = [
        replace(row, cells=own, marked_cells=frozenset(places[index] for index in row.marked_cells))
        for row, own in zip(table.rows, zip(*cells, strict=True), strict=True)
    ]
    return replace(table, columns=columns, rows=rows)


class Sheet:
    def __init__(self, sheet: Any, styles: Styles, language: Language) -> None:
        self._sheet, self._styles, self._language, self._row = sheet, styles, language, 0
        self.name: str = sheet.name
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(left=0.5, right=0.4)
        sheet.set_header("&L&A")
        sheet.set_footer("&C&P / &N")
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})

    def rule_as_grid(self) -> None:
        self._sheet.hide_gridlines(2)
        self._sheet.set_column_pixels(0, _GRID_COLUMNS - 1, round(_GRID_WIDTH * 7))

    def skip(self) -> None:
        self._row += bool(self._row)

    def text(self, text: str, **look: Any) -> None:
        self._line([(_GRID_COLUMNS, text, look)])

    def fact(self, term: str, said: str) -> None:
        self._line([(12, term, {"font_color": "#56616C"}), (_GRID_COLUMNS - 12, said, {})])

    def equation(self, lead: str, body: str, tag: str) -> None:
        right = {"align": "right"}
        self._line([(7, lead, right), (_GRID_COLUMNS - 19, body, {}), (12, tag, right)])

    def link(self, name: str) -> None:
        look = self._styles({"font_color": "#14508C", "underline": 1, "text_wrap": False})
        self._sheet.write_url(self._row, 0, f"internal:'{name}'!A1", look, f"→ {name}")
        self._row += 1

    def picture(self, png: bytes, title: str) -> None:
        from PIL import Image

        self.skip()
        self.text(title, bold=True)
        options = {"image_data": io.BytesIO(png), "description": title, "object_position": 2}
        self._sheet.insert_image(self._row, 1, "chart.png", options)
        picture = Image.open(io.BytesIO(png))
        self._row += math.ceil(picture.height / picture.info["dpi"][1] * 72 / 15) + 1

    def table(self, table: Table) -> None:
        table = table if table.style == "legend" else _with_units_apart(table)
        if table.caption:
            self.text(plain(table.caption, self._language), bold=True)
        room = (_GRID_COLUMNS - len(table.columns) / 2) * _GRID_WIDTH
        widths = fitted_widths(table, self._language, room)[0]
        spans = [9 if table.style == "form" else math.ceil(width / _GRID_WIDTH) for width in widths]
        for cells in self._rows(table):
            self._line([(span, *cell) for span, cell in zip(spans, cells, strict=True)])
        if table.style == "form":
            self._sheet.set_row(self._row - 1, 42)
        self._row += table.style != "legend"

    def listing(self, table: Table, notes: list[str]) -> None:
        """The table alone on the sheet, one column to a column, so that it sorts and filters."""
        table, sheet = _with_units_apart(table), self._sheet
        widths = [width + 2 for width in fitted_widths(table, self._language, _LISTING_WIDTH)[0]]
        for index, width in enumerate(widths):
            sheet.set_column(index, index, width)
            if any(isinstance(row.cells[index], Ratio) for row in table.rows):
                scale = {"min_type": "num", "min_value": 0, "max_type": "num", "max_value": FULL_BAR}
                bar = {"type": "data_bar", "bar_color": "#B4C7DA", "bar_solid": True}
                sheet.conditional_format(1, index, len(table.rows), index, bar | scale)
        for cells in self._rows(table):
            self._line([(1, *cell) for cell in cells], widths)
        self.skip()
        for note in filter(None, [plain(table.caption, self._language), *notes]):
            self._line([(len(widths), note, Styles.TONES["note"])], [sum(widths)])
        sheet.autofilter(0, 0, len(table.rows), len(widths) - 1)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.set_landscape()

    def _rows(self, table: Table) -> Iterator[list[tuple[str | float, dict[str, Any]]]]:
        if table.style != "legend":
            yield [
                (plain(column.header, self._language), _HEADER | ({"rotation": 90} if column.turned else {}))
                for column in table.columns
            ]
        for row in table.rows:
            cells = []
            for index, (column, content) in enumerate(zip(table.columns, row.cells, strict=True)):
                look: dict[str, Any] = {"align": column.align, **({} if table.style == "legend" else _RULED)}
                value: str | float = plain(content, self._language)
                if isinstance(content, Quantity) and table.style != "legend":
                    value, look["num_format"] = content.value, _number_format(content.digits)
                elif isinstance(content, Ratio):
                    value = content.value
                    look["num_format"] = _ratio_format(content.value)
                elif isinstance(content, Badge):
                    look |= _BADGES[severity_class(content.verdict)]
                if row.marked:
                    look["bg_color"] = "#FFF6CF"
                    value = f"{MARK} {value}" if isinstance(value, str) and not index else value
                if index in row.marked_cells:
                    look |= {"bg_color": "#FFE586", "bold": True, "border": 2, "border_color": "#000000"}
                cells.append((value, look))
            yield cells

    def _line(self, cells: list[tuple[int, Any, dict[str, Any]]], widths: list[float] | None = None) -> None:
        column, height = 0, 15.0
        for span, value, look in cells:
            style = self._styles(look)
            if span > 1:
                self._sheet.merge_range(self._row, column, self._row, column + span - 1, "", style)
            if not isinstance(value, str):
                self._sheet.write_number(self._row, column, value, style)
            elif not value:
                self._sheet.write_blank(self._row, column, None, style)
            else:
                self._sheet.write_string(self._row, column, value[:_CELL_LENGTH], style)
                size = look.get("font_size", 10)
                room = (widths[column] if widths else span * _GRID_WIDTH) * 10 / size
                lines = sum(math.ceil((text_width(part) + 0.5) / room) for part in value.split("\n"))
                height = max(height, 170 if "rotation" in look else lines * size * 1.45 + 2)
            column += span
        self._sheet.set_row(self._row, min(height, _ROW_HEIGHT))
        self._row += 1


def _ratio_format(ratio: float) -> str:
    """With enough places that a failure does not show as 1.000."""
    fails_narrowly = ratio_text(ratio) == "1.001" and ratio < 1.001
    return "0." + "0" * (math.ceil(-math.log10(ratio - 1)) if fails_narrowly else 3)
