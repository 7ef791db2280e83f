"""The cells of a workbook of Excel 97 to 2003, by xlrd."""

import contextlib
import io
import math
import struct
from collections.abc import Iterator
from typing import Any

import xlrd

from kuicheck.parser.errors import KuicheckError, Place, error
from kuicheck.parser.files import limits
from kuicheck.parser.files.decoding import check_size
from kuicheck.parser.sheets.excel_sheets import ExcelSheet, Stored, raised
from kuicheck.parser.sheets.number_formats import BUILT_IN
from kuicheck.parser.sheets.sheet import TableFile, unreadable
from kuicheck.parser.text import Text

_FORMULA, _END_OF_SHEET, _NOT_CALCULATED = 0x06, 0x0A, 0x5E
_NO_RESULT = b"\x03\0\0\0\0\0\xff\xff" + bytes(6)
"""An empty text, with no flags and no place in the order of calculation: what xlwt puts for every result."""
_SUPERSCRIPT = 1


def xls_sheets(file: TableFile) -> list[ExcelSheet]:
    with file.open() as stream:
        data = stream.read(limits.OLD_WORKBOOK_BYTES + 1)
    check_size(len(data), limits.OLD_WORKBOOK_BYTES, file.name)
    with _reading(file, data), _book(data) as book:
        return [XlsSheet(file, book, index) for index in range(book.nsheets)]


def _book(data: bytes) -> Any:
    options: dict[str, Any] = {"formatting_info": True, "ragged_rows": True, "on_demand": True}
    return xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), **options)


@contextlib.contextmanager
def _reading(file: TableFile, data: bytes) -> Iterator[None]:
    try:
        yield
    except KuicheckError:
        raise
    except Exception as failure:
        # A protected xlsx is wrapped in the same container as an xls.
        if "encrypted" in str(failure) or "EncryptedPackage".encode("utf-16-le") in data:
            remedy = Text("Save a copy with no password.", "パスワードを外したコピーを保存してください。")
            raise error(
                "The workbook is protected by a password.",
                "ブックがパスワードで保護されています。",
                Place(file.name),
                remedy,
            ) from None
        raise unreadable(file.name, failure) from None


class XlsSheet(ExcelSheet):
    def __init__(self, file: TableFile, book: Any, index: int) -> None:
        self._sheet, self._fonts = book.sheet_by_index(index), book.font_list
        self._formats = [_format(book, style.format_key) for style in book.xf_list]
        self._formulas, stale = _formulas(book, index)
        merged = {
            (top + 1, left): (bottom - top, right - left)
            for top, bottom, left, right in self._sheet.merged_cells
        }
        super().__init__(file, self._sheet.name, merged, bool(book.datemode), stale)

    def _stored(self) -> Iterator[tuple[int, list[Stored]]]:
        for row in range(self._sheet.nrows):
            self._progress = (row + 1) / self._sheet.nrows
            kinds = enumerate(self._sheet.row_types(row))
            filled = [
                column for column, kind in kinds if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)
            ]
            yield row + 1, [self._one(row, column) for column in filled]

    def _one(self, row: int, column: int) -> Stored:
        cell = self._sheet.cell(row, column)
        value = cell.value
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            value = bool(value)
        elif cell.ctype == xlrd.XL_CELL_ERROR:
            value = xlrd.error_text_from_code.get(value, "#VALUE!")
        elif cell.ctype == xlrd.XL_CELL_TEXT:
            value = self._with_superscripts(value, self._sheet.rich_text_runlist_map.get((row, column), []))
        elif not math.isfinite(value):
            value = "#NUM!"
        code = self._formats[cell.xf_index] if cell.xf_index < len(self._formats) else ""
        return Stored(column, value, code, "" if (row, column) in self._formulas else None)

    def _with_superscripts(self, text: str, runs: list[tuple[int, int]]) -> str:
        for (start, font), (end, _) in zip(runs, [*runs[1:], (len(text), 0)], strict=False):
            if font < len(self._fonts) and self._fonts[font].escapement == _SUPERSCRIPT:
                text = text[:start] + raised(text[start:end]) + text[end:]
        return text.replace("\r\n", "\n")


def _format(book: Any, key: int) -> str:
    own = book.format_map.get(key)
    return (own.format_str if own else "") or BUILT_IN.get(key, "")


def _formulas(book: Any, index: int) -> tuple[set[tuple[int, int]], bool]:
    """The cells that hold formulas, and whether they are still to be calculated. xlrd tells neither."""
    found, results, asked, position = set(), set(), False, book._sh_abs_posn[index]
    while position + 4 <= len(book.mem):
        record, length = struct.unpack_from("<HH", book.mem, position)
        if record == _END_OF_SHEET:
            break
        if record == _FORMULA:
            row, column, _, result = struct.unpack_from("<HHH14s", book.mem, position + 4)
            found.add((row, column))
            results.add(result)
        asked, position = asked or record == _NOT_CALCULATED, position + 4 + length
    return found, asked or results == {_NO_RESULT}
