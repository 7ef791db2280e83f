"""Chooses the reader of a file by its first bytes, since a suffix is often wrong."""

import re

from kuicheck.parser.errors import Place, error
from kuicheck.parser.sheets.sheet import Sheet, TableFile
from kuicheck.parser.sheets.text_sheets import SEPARATORS, TextSheet
from kuicheck.parser.text import Text

_PARQUET, _WORKBOOK, _OLD_WORKBOOK = b"PAR1", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(rb"(\xef\xbb\xbf)?\s*(<[?!a-z]|MIME-Version)", re.I)


def is_text(data: bytes) -> bool:
    return not data.startswith((_PARQUET, _WORKBOOK, _OLD_WORKBOOK))


def open_sheets(file: TableFile, separators: str = SEPARATORS) -> list[Sheet]:
    with file.open() as stream:
        start = stream.read(200)
    mark = start[:4]
    if mark == _PARQUET:
        from kuicheck.parser.sheets.typed_sheets import ParquetSheet

        return [ParquetSheet(file)]
    if mark == _WORKBOOK:
        from kuicheck.parser.sheets.xlsx_sheets import xlsx_sheets

        return list(xlsx_sheets(file))
    if mark == _OLD_WORKBOOK:
        from kuicheck.parser.sheets.xls_sheets import xls_sheets

        return list(xls_sheets(file))
    if file.name.lower().endswith(".xls") and _MARKUP.match(start):
        raise error(
            "This is a web page or XML that is only named .xls.",
            "拡張子は .xls ですが、中身は Web ページか XML です。",
            Place(file.name),
            Text("Open it in Excel and save it as xlsx.", "Excel で開き、xlsx で保存し直してください。"),
        )
    return [TextSheet(file, separators)]
