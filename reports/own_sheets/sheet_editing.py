"""Fills, notes and one further sheet in a workbook that is otherwise left as it is."""

import copy
import functools
import itertools
import re
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from typing import Any

from lxml import etree
from openpyxl.comments.shape_writer import ShapeWriter
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.worksheet.cell_range import MultiCellRange

from kuicheck.parser.errors import display_width, printable
from kuicheck.parser.sheets.sheet import column_letters
from kuicheck.reports.own_sheets.package_editing import EditedPackage, Element, add

AUTHOR = "kuicheck"
_TYPE = "application/vnd.openxmlformats-officedocument.{}"
_AFTER_NOTES = (
    "legacyDrawingHF",
    "drawingHF",
    "picture",
    "oleObjects",
    "controls",
    "AlternateContent",
    "webPublishItems",
    "tableParts",
    "extLst",
)
_BARE_STYLES = (
    '<styleSheet xmlns="{}"><fonts count="1"><font/></fonts><fills count="2"><fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill></fills><borders count="1"><border/></borders><cellXfs count="1"><xf/></cellXfs></styleSheet>'
)
_NOTE_PIXELS = (130, 320)
_LINE_POINTS, _TALLEST_ROW = 15, 409
_BLOCK = 1024
_SHAPE_ID = "{urn:schemas-microsoft-com:office:office}spid"


def _append(parent: Element, child: Element) -> str:
    parent.append(child)
    parent.set("count", str(len(parent)))
    return str(len(parent) - 1)


def _blocks_of(drawing: Element) -> list[int]:
    listed = (each.get("data", "") for each in drawing.iterfind("{*}shapelayout/{*}idmap"))
    return [int(block) for blocks in listed for block in re.findall(r"\d+", blocks)]


def _add_run(text: Element, said: str) -> None:
    """Japanese Excel ends a note with the readings of its kanji, and a run may not follow those."""
    readings = [*text.findall("{*}rPh"), *text.findall("{*}phoneticPr")]
    add(run := add(text, "r"), "t", said).set("{http://www.w3.org/XML/1998/namespace}space", "preserve")
    if readings:
        readings[0].addprevious(run)


class EditedWorkbook:
    def __init__(self, package: EditedPackage) -> None:
        self._package, self._sheets = package, package.tree(package.book).find("{*}sheets")
        if not package.linked(package.book, "styles"):
            root = etree.fromstring(_BARE_STYLES.format(package.namespace))
            package.add_part(
                "styles{}.xml", root, _TYPE.format("spreadsheetml.styles+xml"), package.book, "styles"
            )
        self._styles = package.tree(package.linked(package.book, "styles")[0])
        self._formats = self._styles.find("{*}cellXfs")
        self._fill, self._style = functools.cache(self._new_fill), functools.cache(self._new_style)

    def _part(self, title: str) -> str:
        sheet = next((sheet for sheet in self._sheets if sheet.get("name") == title), None)
        return "" if sheet is None else self._package.linked_by(self._package.book, sheet)

    def _root(self, tag: str) -> Element:
        return etree.Element(etree.QName(self._package.namespace, tag), nsmap={None: self._package.namespace})

    def _new_fill(self, colour: str) -> str:
        fills = self._styles.find("{*}fills")
        pattern = add(fill := add(fills, "fill"), "patternFill", patternType="solid" if colour else "none")
        if colour:
            add(pattern, "fgColor", rgb=f"FF{colour}")
        return _append(fills, fill)

    def _new_style(self, style: int, colour: str, wraps: bool = False) -> str:
        own = copy.deepcopy(self._formats[style if style < len(self._formats) else 0])
        own.attrib.update({"fillId": self._fill(colour), "applyFill": "1"})
        if wraps:
            own[:] = []
            own.set("applyAlignment", "1")
            add(own, "alignment", vertical="top", wrapText="1")
        return _append(self._formats, own)

    def _cells(self, title: str) -> Iterator[tuple[str, Element]]:
        """A cell need not state its address."""
        line = 0
        for row in self._package.tree(self._part(title)).iterfind("{*}sheetData/{*}row"):
            line, column = int(row.get("r", line + 1)), 0
            for cell in row.iterfind("{*}c"):
                column = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else column + 1
                yield f"{column_letters(column - 1)}{line}", cell

    def _is_filled(self, cell: Element) -> bool:
        style, fills = int(cell.get("s", 0)), self._styles.find("{*}fills")
        number = int(self._formats[style].get("fillId", 0)) if style < len(self._formats) else 0
        return number < len(fills) and any(
            part.get("patternType", "") != "none" and len(part) for part in fills[number]
        )

    def count_filled(self, title: str, addresses: Container[str]) -> int:
        return sum(address in addresses and self._is_filled(cell) for address, cell in self._cells(title))

    def fill(self, title: str, colours: Mapping[str, str]) -> None:
        """No colour takes a fill away."""
        for address, cell in self._cells(title):
            if address in colours and (colours[address] or self._is_filled(cell)):
                cell.set("s", self._style(int(cell.get("s", 0)), colours[address]))

    def note(self, title: str, notes: Mapping[str, str]) -> None:
        """They take the place of our earlier ones, and follow the designer's own on the same cell."""
        package, part = self._package, self._part(title)
        if not package.linked(part, "comments"):
            if not notes:
                return
            add(root := self._root("comments"), "authors")
            add(root, "commentList")
            package.add_part(
                "comments{}.xml", root, _TYPE.format("spreadsheetml.comments+xml"), part, "comments"
            )
        root, drawing = package.tree(package.linked(part, "comments")[0]), self._note_drawing(part)
        authors, listed = root.find("{*}authors"), root.find("{*}commentList")
        self._remove_our_notes(listed, drawing)
        if AUTHOR not in [author.text for author in authors]:
            add(authors, "author", AUTHOR)
        ours, existing = (
            [author.text for author in authors].index(AUTHOR),
            {each.get("ref"): each for each in listed},
        )
        used = {shape.get("id") for shape in drawing}
        used |= {shape.get(_SHAPE_ID) for shape in drawing}
        first = min(_blocks_of(drawing), default=1) * _BLOCK + 1
        numbers = (number for number in itertools.count(first) if f"_x0000_s{number:04d}" not in used)
        writer: Any = ShapeWriter([])
        for address, text in notes.items():
            if (comment := existing.get(address)) is None:
                add(comment := add(listed, "comment", ref=address, authorId=str(ours)), "text")
                writer.add_comment_shape(drawing, next(numbers), address, *_NOTE_PIXELS)
            said = "\n" * (address in existing) + f"{AUTHOR}: {printable(text)}"
            _add_run(comment.find("{*}text"), said)

    def threaded(self, title: str) -> set[str]:
        """The cells with a thread of comments, which Excel shows in place of any note."""
        parts = self._package.linked(self._part(title), "threadedComment")
        return {each.get("ref") for part in parts for each in self._package.tree(part)}

    def recoloured(self, title: str, addresses: Iterable[str]) -> list[str]:
        """Those of the cells that a conditional format may fill, over any fill of their own."""
        formats = self._styles.findall("{*}dxfs/{*}dxf")
        filling = {str(number) for number, each in enumerate(formats) if each.find("{*}fill") is not None}
        ranges = [
            MultiCellRange(each.get("sqref"))
            for each in self._package.tree(self._part(title)).iterfind("{*}conditionalFormatting")
            if any(rule.get("dxfId") in filling for rule in each)
        ]
        return [address for address in addresses if any(address in cells for cells in ranges)]

    def _remove_our_notes(self, listed: Element, drawing: Element) -> None:
        for comment in list(listed):
            text = comment.find("{*}text")
            text[:] = [run for run in text if not "".join(run.itertext()).lstrip().startswith(f"{AUTHOR}: ")]
            if not "".join(text.itertext()).strip():
                listed.remove(comment)
                at = [str(number - 1) for number in coordinate_to_tuple(comment.get("ref"))]
                drawing[:] = [
                    s
                    for s in drawing
                    if [s.findtext(f"{{*}}ClientData/{{*}}{tag}") for tag in ("Row", "Column")] != at
                ]

    def _note_drawing(self, part: str) -> Element:
        package, sheet = self._package, self._package.tree(part)
        if sheet.find("{*}legacyDrawing") is None:
            link = package.add_part(
                "drawings/vmlDrawing{}.vml",
                etree.Element("xml"),
                _TYPE.format("vmlDrawing"),
                part,
                "vmlDrawing",
            )
            later = [
                each
                for each in sheet.find("{*}sheetData").itersiblings("*")
                if etree.QName(each).localname in _AFTER_NOTES
            ]
            element = add(sheet, "legacyDrawing", **link)
            if later:
                later[0].addprevious(element)
        drawing = package.tree(package.linked_by(part, sheet.find("{*}legacyDrawing")))
        if not any(each.get("id") == "_x0000_t202" for each in drawing):
            had_layout = drawing.find("{*}shapelayout") is not None
            writer: Any = ShapeWriter([])
            writer.add_comment_shapetype(drawing)
            if had_layout:
                drawing.remove(drawing.findall("{*}shapelayout")[-1])
            else:
                drawing.find("{*}shapelayout/{*}idmap").set("data", str(self._free_block()))
        return drawing

    def _free_block(self) -> int:
        """The numbers of shapes are handed out in blocks, and no two sheets share one."""
        package = self._package
        sheets = (package.linked_by(package.book, sheet) for sheet in self._sheets)
        drawings = (package.tree(part) for sheet in sheets for part in package.linked(sheet, "vmlDrawing"))
        return max((block for drawing in drawings for block in _blocks_of(drawing)), default=0) + 1

    def add_listing(
        self, title: str, widths: Sequence[int], rows: Sequence[tuple[str, Sequence[str]]]
    ) -> None:
        """Each row is a colour for its first cell, and its texts. One with a single text spans the sheet."""
        package = self._package
        if not self._part(title):
            number = str(max(int(sheet.get("sheetId")) for sheet in self._sheets) + 1)
            link = package.add_part(
                "worksheets/sheet{}.xml",
                self._root("worksheet"),
                _TYPE.format("spreadsheetml.worksheet+xml"),
                package.book,
                "worksheet",
            )
            add(self._sheets, "sheet", name=title, sheetId=number, **link)
        sheet = package.tree(self._part(title))
        sheet[:] = []
        add(add(sheet, "sheetPr"), "pageSetUpPr", fitToPage="1")
        columns, data, merged = add(sheet, "cols"), add(sheet, "sheetData"), add(sheet, "mergeCells")
        for index, width in enumerate(widths, start=1):
            add(columns, "col", min=str(index), max=str(index), width=str(width), customWidth="1")
        for line, (colour, texts) in enumerate(rows, start=1):
            room = [sum(widths)] if len(texts) == 1 else widths
            height = max(
                (display_width(text) // (width - 2) + 1 for text, width in zip(texts, room, strict=False)),
                default=1,
            )
            row = add(
                data,
                "row",
                r=str(line),
                ht=str(min(height * _LINE_POINTS + 3, _TALLEST_ROW)),
                customHeight="1",
            )
            for column, text in enumerate(texts):
                style = self._style(0, "" if column else colour, True)
                add(
                    add(add(row, "c", r=f"{column_letters(column)}{line}", t="inlineStr", s=style), "is"),
                    "t",
                    printable(text),
                )
            if len(texts) == 1:
                add(merged, "mergeCell", ref=f"A{line}:{column_letters(len(widths) - 1)}{line}")
        add(sheet, "pageSetup", paperSize="9", orientation="landscape", fitToHeight="0")
