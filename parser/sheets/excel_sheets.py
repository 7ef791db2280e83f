"""The sheets of a workbook as the text that their cells hold."""

import contextlib
import datetime
import functools
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any, BinaryIO

import openpyxl
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from kuicheck.parser.errors import KuicheckError
from kuicheck.parser.files.decoding import check_size
from kuicheck.parser.sheets.blocks import Block, block_of_rows
from kuicheck.parser.sheets.sheet import HEAD_ROWS, Sheet, TableFile, unreadable

UNCALCULATED = "=(not calculated)"
"""Stands for a formula saved without its result, which must not pass for an empty cell."""
_BLOCK_ROWS = 4096
_UNPACKED_UPLOAD_BYTES = 256 << 20
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_NO_RESULT = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^>]*t="str")[^>]*><f(?:[^>]*/>|[^>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)


@contextlib.contextmanager
def _workbook(file: TableFile) -> Iterator[Any]:
    with file.open() as stream, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")
        try:
            if file.data is not None:
                _refuse_bomb(file, stream)
            yield openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
        except KuicheckError:
            raise
        except Exception as failure:
            # A damaged workbook surfaces as any of a dozen exceptions of zipfile, XML and openpyxl.
            raise unreadable(file.name, failure) from None


def _refuse_bomb(file: TableFile, stream: BinaryIO) -> None:
    """A small upload can unpack to more than the machine holds."""
    with zipfile.ZipFile(stream) as archive:
        check_size(sum(member.file_size for member in archive.infolist()), _UNPACKED_UPLOAD_BYTES, file.name)


def workbook_sheets(file: TableFile) -> list["ExcelSheet"]:
    with _workbook(file) as book:
        return [ExcelSheet(file, sheet) for sheet in book.worksheets]


class ExcelSheet(Sheet):
    def __init__(self, file: TableFile, sheet: Any) -> None:
        self.file, self.title = file, sheet.title
        self._merged: dict[int, list[tuple[int, int, int]]] = {}
        self._uncalculated: dict[int, list[int]] = {}
        self._row_count = 0
        self._scan(sheet)
        self.head = list(itertools.islice(self._rows(sheet), HEAD_ROWS))

    def _scan(self, sheet: Any) -> None:
        """Finds what openpyxl's streaming reader does not tell."""
        with sheet._get_source() as source:
            rest = b""
            while data := source.read(1 << 20):
                text = rest + data
                for match in _MERGED.finditer(text):
                    left, top, right, bottom = (part or 1 for part in range_boundaries(match[1].decode()))
                    self._merged.setdefault(top, []).append((left - 1, right, bottom))
                for match in _NO_RESULT.finditer(text) if b"<f" in text else ():
                    line, column = coordinate_to_tuple(match[1].decode())
                    self._uncalculated.setdefault(line, []).append(column - 1)
                self._row_count += data.count(b"</row>")
                rest = text[-(1 << 14) :]

    def _rows(self, sheet: Any) -> Iterator[list[str]]:
        """Every cell of a merged range holds the range's text."""
        sheet.reset_dimensions()
        spans: list[tuple[int, int, int, str]] = []
        for line, cells in enumerate(sheet.iter_rows(), start=1):
            row = [_text(cell) for cell in cells]
            for column in self._uncalculated.get(line, ()):
                row[column] = UNCALCULATED
            spans += [(*span, row[span[0]]) for span in self._merged.get(line, ()) if span[0] < len(row)]
            for left, right, _, text in spans:
                row += [""] * (right - len(row))
                row[left:right] = [text] * (right - left)
            spans = [span for span in spans if span[2] > line]
            yield row

    def rows(self) -> Iterator[list[str]]:
        with _workbook(self.file) as book:
            yield from self._rows(book[self.title])

    def blocks(self, skip: int, width: int) -> Iterator[Block]:
        rows, line = itertools.islice(self.rows(), skip, None), skip + 1
        while some := list(itertools.islice(rows, _BLOCK_ROWS)):
            yield block_of_rows(some, line, width, min(1.0, (line + len(some)) / (self._row_count + 1)))
            line += len(some)


def _text(cell: Any) -> str:
    value = cell.value
    if value is None or isinstance(value, str):
        return (value or "").strip()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    if not isinstance(value, int | float):
        return str(value)
    whole_digits, decimals, percent = _format(cell.number_format)
    digits = f"{value * 100 if percent else value:.15g}"
    if "e" not in digits:
        # The zeros that a format shows belong to an id such as 007, and to a figure's last digit.
        whole, _, fraction = digits.partition(".")
        digits = f"{whole.zfill(whole_digits)}.{fraction.ljust(decimals, '0')}".removesuffix(".")
    return digits + "%" * percent


@functools.lru_cache(maxsize=256)
def _format(code: str | None) -> tuple[int, int, bool]:
    """The zeros that a number format puts before and after the point, and whether it shows percent."""
    plain = re.sub(r'"[^"]*"|\[[^\]]*\]|[\\_*].', "", code or "").partition(";")[0]
    zeros = None if "E" in plain else re.search(r"(0+)(?:\.(0+))?", plain)
    return len(zeros[1]) if zeros else 0, len(zeros[2] or "") if zeros else 0, "%" in plain
