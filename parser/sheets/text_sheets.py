"""CSV and TSV, read a block at a time. Arrow parses a regular block, and Python's csv any other."""

import codecs
import csv
import io
import itertools
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from kuicheck.parser.errors import KuicheckError, Place, error
from kuicheck.parser.files.decoding import candidate_encodings
from kuicheck.parser.sheets.sheet import HEAD_ROWS, Sheet, TableFile
from kuicheck.parser.sheets.spoilt import with_nul_shown
from kuicheck.parser.text import Text

if TYPE_CHECKING:
    from kuicheck.parser.sheets.blocks import Block

SEPARATORS = "\t;,|"
BLOCK_CHARACTERS = 1 << 22
_HEAD_CHARACTERS = 1 << 18
_DECIMAL_COMMAS = re.compile(r"(?=.*[;\t])(?:[-+\d\s;eE]|(?<=\d),(?=\d))*")
"""A line of numbers alone, between semicolons or tabs."""


class TextSheet(Sheet):
    def __init__(self, file: TableFile, separators: str = SEPARATORS) -> None:
        self.file = file
        self._encoding = _encoding_of(file)
        start = next(self._pieces(_HEAD_CHARACTERS), ("", 1.0))[0]
        hint = re.match(r'"?sep=(.)"?\n', start)
        self._hint_length = hint.end() if hint else 0
        start = start[self._hint_length :]
        self.separator = hint[1] if hint and hint[1].isascii() else _separator_of(start, separators)
        self.head = [[cell.strip() for cell in row] for row in self._rows(start, 1, HEAD_ROWS)[0]]

    def _pieces(self, size: int) -> Iterator[tuple[str, float]]:
        """Whole lines of about `size` characters, with the share of the file read."""
        with self.file.open() as stream:
            total = stream.seek(0, io.SEEK_END)
            stream.seek(0)
            with io.TextIOWrapper(stream, self._encoding) as reader:
                while text := reader.read(size) + reader.readline(BLOCK_CHARACTERS * 16):
                    text = with_nul_shown(text).lstrip("\ufeff").rstrip("\x1a")
                    yield text if text.endswith("\n") else text + "\n", stream.tell() / total

    def rows(self) -> Iterator[list[str]]:
        line, rest, hint_length = 1, "", self._hint_length
        for piece, _ in self._pieces(BLOCK_CHARACTERS):
            rows, rest = self._rows(rest + piece[hint_length:], line)
            line, hint_length = line + len(rows), 0
            yield from ([cell.strip() for cell in row] for row in rows)
        if rest:
            raise self._open_quote(line)

    def blocks(self, skip: int, width: int) -> Iterator["Block"]:
        from kuicheck.parser.sheets.blocks import block_of_rows

        line, rest, hint_length = 1, "", self._hint_length
        for piece, progress in self._pieces(BLOCK_CHARACTERS):
            text, rest, hint_length = rest + piece[hint_length:], "", 0
            if line <= skip:
                skipped, text = self._rows(text, line, skip - line + 1)
                line += len(skipped)
            block = self._regular_block(text, line, width, progress)
            if block is None:
                rows, rest = self._rows(text, line)
                widths = np.array([_width_of(row, width) for row in rows], dtype=np.intp)
                block = replace(block_of_rows(rows, line, width, progress), widths=widths)
            line += block.size
            yield block
        if rest:
            raise self._open_quote(line)

    def _regular_block(self, text: str, line: int, width: int, progress: float) -> "Block | None":
        import pyarrow as pa
        import pyarrow.csv

        from kuicheck.parser.sheets.blocks import Block

        if '"' in text and (text.count('"') % 2 or f'{self.separator} "' in text):
            return None
        names, data = [str(index) for index in range(width)], text.encode()
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader(data),
                pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data) + 1),
                pyarrow.csv.ParseOptions(delimiter=self.separator, ignore_empty_lines=False),
                pyarrow.csv.ConvertOptions(
                    column_types=dict.fromkeys(names, pa.string()),
                    null_values=[""],
                    strings_can_be_null=True,
                    check_utf8=False,
                ),
            )
        except pa.ArrowInvalid:
            return None
        # Fewer rows than lines may be a stray quote that has swallowed some.
        if table.num_rows != data.count(b"\n"):
            return None
        columns = [column.combine_chunks() for column in table.columns]
        return Block(columns, np.arange(line, line + table.num_rows), progress)

    def _rows(self, text: str, line: int, count: int | None = None) -> tuple[list[list[str]], str]:
        """Up to `count` rows, and the text after them, which includes a row that ends inside quotes."""
        lines, rows, used = io.StringIO(text, newline="\n").readlines(), list[list[str]](), 0
        reader = csv.reader(lines, delimiter=self.separator, skipinitialspace=True, strict=True)
        while used < len(lines) and len(rows) != count:
            try:
                rows.append(next(reader))
            except csv.Error as failure:
                if "unexpected end" in str(failure):
                    break
                if reader.line_num > used + 1 or "field limit" in str(failure):
                    raise self._open_quote(line + len(rows)) from None
                # Text after a closing quote harms no other row.
                rows += csv.reader([lines[used]], delimiter=self.separator, skipinitialspace=True)
            used = reader.line_num
        return rows, "".join(lines[used:])

    def _open_quote(self, line: int) -> KuicheckError:
        return error(
            "A quotation mark opens a cell that does not end.",
            "引用符で始まるセルが閉じられていません。",
            Place(self.file.name, line),
            Text("Close the quotation mark or remove it.", "引用符を閉じるか、削除してください。"),
        )


def _separator_of(start: str, separators: str) -> str:
    """The mark that cuts the most lines alike. Of two that do, decimal commas are the one that the header lacks."""
    lines = re.sub(r'"[^"]*"', "", start).split("\n", HEAD_ROWS)[:HEAD_ROWS]
    lines = [line.replace(",", ".") if _DECIMAL_COMMAS.fullmatch(line) else line for line in lines]
    found = {}
    for mark in separators:
        counts = [line.count(mark) for line in lines]
        if weights := {count: count * counts.count(count) for count in counts if count}:
            usual = max(weights, key=weights.__getitem__)
            found[mark] = sum(counts), counts.index(usual)
    most = max((total for total, _ in found.values()), default=0)
    rivals = [mark for mark, (total, _) in found.items() if total * 2 >= most]
    return min(rivals, key=lambda mark: (found[mark][1], -found[mark][0]), default=",")


def _width_of(row: list[str], width: int) -> int:
    return len(row) if len(row) < width or any(cell.strip() for cell in row[width:]) else width


def _encoding_of(file: TableFile) -> str:
    """The whole file decides, since its first Japanese word may come a million rows down."""
    with file.open() as stream:
        for encoding in candidate_encodings(stream.read(2000)):
            stream.seek(0)
            decoder = codecs.getincrementaldecoder(encoding)()
            pieces = itertools.chain(iter(lambda: stream.read(1 << 20), b""), [b""])
            try:
                for piece in pieces:
                    decoder.decode(piece, final=not piece)
            except UnicodeError:
                continue
            return encoding
    raise error(
        "The file is not xlsx, xls, Parquet, or text in UTF-8, UTF-16 or Shift_JIS (cp932).",
        "xlsx、xls、Parquet、テキスト (UTF-8、UTF-16、Shift_JIS) のいずれでもありません。",
        Place(file.name),
        Text("Save it again as xlsx or as CSV in UTF-8.", "xlsx か、UTF-8 の CSV で保存し直してください。"),
    )
