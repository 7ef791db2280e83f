"""The cells of an xlsx worksheet, read as a stream."""

import functools
import math
import operator
import re
from collections.abc import Iterator
from typing import IO

from kuicheck.parser.sheets.excel_sheets import ExcelSheet, Spans, Stored
from kuicheck.parser.sheets.sheet import SHEET_COLUMNS, SHEET_ROWS, TableFile
from kuicheck.parser.sheets.xlsx_package import (
    CHUNK_BYTES,
    Attributes,
    LocalNames,
    Package,
    Strings,
    feed,
    opened,
    read_package,
    xml_parser,
)

_MERGED = re.compile(rb"""mergeCell\s+ref\s*=\s*["']([$A-Z\d]+:[$A-Z\d]+)["']""")
_ONLY_FORMATTED = re.compile(rb'<c r="[A-Z]+\d+"(?: [st]="\w+")* ?/>(?=</row>|<c r=)')
"""A row can have sixteen thousand of these, which are cheaper cut out than parsed."""


def xlsx_sheets(file: TableFile) -> list[ExcelSheet]:
    package = read_package(file)
    return [XlsxSheet(file, package, title) for title in package.sheets]


class XlsxSheet(ExcelSheet):
    def __init__(self, file: TableFile, package: Package, title: str) -> None:
        self._package, self._part, self.unpacked_bytes = (
            package,
            package.sheets[title],
            package.unpacked_bytes,
        )
        with opened(file) as archive, archive.open(self._part) as stream:
            merged = _merged_ranges(stream)
        super().__init__(file, title, merged, package.from_1904, package.stale)

    def _stored(self) -> Iterator[tuple[int, list[Stored]]]:
        reader, fed = _RowReader(self._package), 0
        parser = xml_parser(reader.start, reader.end, reader.text.characters)
        with opened(self.file) as archive, archive.open(self._part) as stream:
            size = archive.getinfo(self._part).file_size
            while data := stream.read(CHUNK_BYTES):
                if kept := _ONLY_FORMATTED.sub(b"", data):
                    fed = feed(parser, kept, fed)
                self._progress = stream.tell() / size
                yield from reader.take()
            feed(parser, b"", fed)
            yield from reader.take()


def _merged_ranges(stream: IO[bytes]) -> Spans:
    """They are listed after the cells."""
    merged, rest = Spans(), b""
    while data := stream.read(1 << 20):
        merged.update(_range(match[1].decode()) for match in _MERGED.finditer(rest + data))
        rest = data[-200:]
    return merged


def _range(text: str) -> tuple[tuple[int, int], tuple[int, int]]:
    first, _, last = text.replace("$", "").partition(":")
    (top, bottom), (left, right) = map(sorted, zip(_address(first), _address(last or first), strict=True))
    return (top, left), (bottom - top + 1, right - left + 1)


def _address(text: str) -> tuple[int, int]:
    letters = text.rstrip("0123456789")
    return int(text[len(letters) :]), _column(letters)


@functools.lru_cache(maxsize=SHEET_COLUMNS)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(f"there is no column {letters[:10]}")
    return functools.reduce(lambda total, letter: total * 26 + ord(letter) - 64, letters.upper(), 0) - 1


class _RowReader:
    def __init__(self, package: Package) -> None:
        self.text, self._package, self._local = Strings(), package, LocalNames()
        self._rows: list[tuple[int, list[Stored]]] = []
        self._cells: list[Stored] = []
        self._line, self._column, self._within = 0, -1, False
        self._attributes: Attributes = {}
        self._value: str | None = None
        self._formula: str | None = None
        self._span: tuple[int, int] | None = None

    def take(self) -> list[tuple[int, list[Stored]]]:
        rows, self._rows = self._rows, []
        return rows

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = self._local[tag]
        if not self._within:
            self._within = tag == "sheetData"
        elif tag == "c":
            address = attributes.get("r")
            self._column = _column(address.rstrip("0123456789")) if address else self._column + 1
            self._attributes, self._value, self._formula, self._span = attributes, None, None, None
            if self._column >= SHEET_COLUMNS:
                raise ValueError(f"row {self._line} has more columns than Excel allows")
        elif tag == "row":
            line = int(float(attributes.get("r", self._line + 1)))
            if not self._line < line <= SHEET_ROWS:
                raise ValueError(f"row {line} is out of place")
            self._line, self._column, self._cells = line, -1, []
        else:
            if tag == "f" and attributes.get("t") in ("array", "dataTable") and "ref" in attributes:
                self._span = _range(attributes["ref"])[1]
            self.text.start(tag, attributes)

    def end(self, tag: str) -> None:
        if not self._within:
            return
        tag = self._local[tag]
        if tag != "c":
            self.text.end(tag)
        if tag in ("v", "is"):
            self._value = self.text.take() or self._value or ""
        elif tag == "c":
            if self._value or self._formula is not None:
                style, formats = int(self._attributes.get("s") or 0), self._package.formats
                code = formats[style] if style < len(formats) else ""
                self._cells.append(Stored(self._column, self._typed(), code, self._formula, self._span))
        elif tag == "f":
            self._formula = self.text.take()
        elif tag == "row" and self._cells:
            self._rows.append((self._line, sorted(self._cells, key=operator.itemgetter(0))))
        elif tag == "sheetData":
            self._within = False

    def _typed(self) -> str | float | bool | None:
        kind, value = self._attributes.get("t", "n"), self._value
        if value is None or kind in ("str", "inlineStr"):
            return value
        if not value.strip():
            return None if self._formula is not None else ""
        if kind == "s":
            return self._package.strings[int(value)]
        if kind == "b":
            return value.strip() in ("1", "true")
        if kind == "d":
            return value.removesuffix("Z").partition(".")[0].replace("T", " ").removesuffix(" 00:00:00")
        try:
            return number if math.isfinite(number := float(value)) else "#NUM!"
        except ValueError:
            return value
