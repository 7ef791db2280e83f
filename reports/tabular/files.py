"""Writes a table of results a part at a time. The file appears only when it is whole."""

import codecs
import contextlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from kuicheck.parser.sheets.arrow_columns import as_text, text_buffers
from kuicheck.parser.sheets.blocks import BLOCK_ROWS
from kuicheck.parser.text import Language
from kuicheck.reports.atomic import replacing
from kuicheck.reports.tabular.columns import Heading
from kuicheck.reports.tabular.summary import Summary

RESULT_SUFFIXES = (".csv", ".tsv", ".xlsx", ".parquet")
RESULTS_FORMAT = 1

Write = Callable[[Sequence[Any]], None]
"""Takes the next rows, as one Arrow array for each heading."""

_FORMULA = r"^\s*[-+=@＝＠]"
_HARMLESS = r"^\s*(-+|[-+][\d.,]+([eE][-+]?\d+)?( ?[^\PLeE][\pL\pN/*·^]*| ?[%°])?)\s*$"
"""Dashes, and a signed number with or without its unit."""
_LINES_AT_ONCE = 1 << 13


@contextlib.contextmanager
def result_file(
    path: Path, headings: Sequence[Heading], language: Language, summary: Summary | None = None
) -> Iterator[Write]:
    """A workbook ends with `summary`, as it stands when the last rows have been written."""
    suffix = path.suffix.lower()
    with replacing(path) as draft:
        if suffix == ".xlsx":
            from kuicheck.reports.tabular.workbook import result_workbook

            writer = result_workbook(draft, str(path), headings, language, summary)
        elif suffix == ".parquet":
            writer = _parquet(draft, headings, summary)
        else:
            writer = _text(draft, headings, "\t" if suffix == ".tsv" else ",")
        with writer as write:
            yield write


@contextlib.contextmanager
def _text(path: Path, headings: Sequence[Heading], separator: str) -> Iterator[Write]:
    """Arrow's own writer would quote every text and spell out each verdict row by row, at thrice the time."""

    def write(arrays: Sequence[Any]) -> None:
        parts: list[Any] = []
        for cells in (_escaped(array, separator) for array in arrays):
            if isinstance(cells, str) and parts and isinstance(parts[-1], str):
                parts[-1] += separator + cells
            else:
                parts.append(cells)
        if isinstance(parts[0], str):
            parts[0] = pa.repeat(parts[0], len(arrays[0]))
        for start in range(0, len(arrays[0]), _LINES_AT_ONCE):
            some = [part if isinstance(part, str) else part[start : start + _LINES_AT_ONCE] for part in parts]
            lines = pc.binary_join_element_wise(*some, separator, null_handling="replace")
            file.write(text_buffers(pc.binary_join_element_wise(lines, "", "\r\n"))[1])

    with path.open("wb") as file:
        # Without the mark Excel reads the file as Shift_JIS.
        file.write(codecs.BOM_UTF8)
        write([pa.array([heading.name]) for heading in headings])
        yield write


def _escaped(cells: Any, separator: str) -> Any:
    """The cells as they are written, or the one text that they all have."""
    if cells.null_count == len(cells):
        return ""
    if pa.types.is_dictionary(cells.type):
        words, ends = _escaped(cells.dictionary, separator), pc.min_max(cells.indices)
        if not isinstance(words, str) and not cells.null_count and ends["min"] == ends["max"]:
            return words[ends["min"].as_py()].as_py() or ""
        return words if isinstance(words, str) else words.take(cells.indices)
    texts = as_text(cells).cast(pa.string())
    if pa.types.is_floating(cells.type) or pa.types.is_integer(cells.type):
        return texts
    data = bytes(text_buffers(texts)[1])
    if any(mark in data for mark in (b"=", b"@", b"+", b"-", b"\xef")):
        # A spreadsheet would run such a cell as a formula.
        starts = pc.match_substring_regex(texts, _FORMULA)
        if pc.any(starts).as_py():
            runs = pc.and_not(starts, pc.match_substring_regex(texts, _HARMLESS))
            texts = pc.if_else(runs, pc.binary_join_element_wise("'", texts, ""), texts)
    if any(mark in data for mark in (separator.encode(), b'"', b"\n", b"\r")):
        quoted = pc.binary_join_element_wise('"', pc.replace_substring(texts, '"', '""'), '"', "")
        texts = pc.if_else(pc.match_substring_regex(texts, f'[{separator}"\n\r]'), quoted, texts)
    return texts


@contextlib.contextmanager
def _parquet(path: Path, headings: Sequence[Heading], summary: Summary | None) -> Iterator[Write]:
    import pyarrow.parquet

    names, waiting, writers = [heading.name for heading in headings], list[Any](), list[Any]()
    coded = [heading.name for heading in headings if heading.kind not in ("ratio", "number")]

    def flush() -> None:
        table = pa.concat_tables(waiting).unify_dictionaries()
        if not writers:
            checklists = " ".join(summary.programs) if summary else ""
            schema = table.schema.with_metadata(
                {"kuicheck.format": str(RESULTS_FORMAT), "kuicheck.checklist": checklists}
            )
            writers.append(
                stack.enter_context(pyarrow.parquet.ParquetWriter(file, schema, use_dictionary=coded))
            )
        writers[0].write_table(table)
        waiting.clear()

    def write(arrays: Sequence[Any]) -> None:
        waiting.append(pa.table(list(arrays), names))
        if sum(map(len, waiting)) >= BLOCK_ROWS:
            flush()

    with path.open("wb") as file, contextlib.ExitStack() as stack:
        yield write
        if waiting:
            flush()
