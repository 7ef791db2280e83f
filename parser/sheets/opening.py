"""Chooses the reader of a file by its first bytes, since a suffix is often wrong."""

from kuicheck.parser.errors import Place, error
from kuicheck.parser.sheets.sheet import Sheet, TableFile
from kuicheck.parser.sheets.text_sheets import SEPARATORS, TextSheet
from kuicheck.parser.text import Text

_PARQUET, _WORKBOOK, _OLD_WORKBOOK = b"PAR1", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_text(data: bytes) -> bool:
    return not data.startswith((_PARQUET, _WORKBOOK, _OLD_WORKBOOK))


def open_sheets(file: TableFile, separators: str = SEPARATORS) -> list[Sheet]:
    with file.open() as stream:
        mark = stream.read(4)
    if mark == _PARQUET:
        from kuicheck.parser.sheets.typed_sheets import ParquetSheet

        return [ParquetSheet(file)]
    if mark == _WORKBOOK:
        from kuicheck.parser.sheets.excel_sheets import workbook_sheets

        return list(workbook_sheets(file))
    if mark == _OLD_WORKBOOK:
        raise error(
            "This is an old-style (.xls) or password-protected workbook.",
            "旧形式 (.xls) か、パスワード付きのブックです。",
            Place(file.name),
            Text("Save it as xlsx with no password.", "パスワードなしの xlsx で保存し直してください。"),
        )
    return [TextSheet(file, separators)]
