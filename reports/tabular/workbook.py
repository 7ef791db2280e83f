"""A table of results as a workbook: the cases, an overview, a summary by clause, and what they rest on."""

import contextlib
import datetime
import functools
import math
import re
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import xlsxwriter

from kuicheck.engine.tabular.opening import ABOUT_SHEET, OVERVIEW_SHEET, SUMMARY_SHEET
from kuicheck.engine.verdicts import VERDICT_LABELS
from kuicheck.engine.version import VERSION
from kuicheck.parser.errors import Place, display_width, error
from kuicheck.parser.sheets.sheet import SHEET_COLUMNS, SHEET_ROWS
from kuicheck.parser.text import Language, Text
from kuicheck.reports.tabular.columns import LEADING, Heading
from kuicheck.reports.tabular.notes import counts_text, notes, source_notices
from kuicheck.reports.tabular.overview import RESULTS_SHEET, write_overview
from kuicheck.reports.tabular.styles import (
    HEADER_STYLE,
    NAME_STYLE,
    ratio_decimals,
    verdict_style,
    wrapped_lines,
)
from kuicheck.reports.tabular.summary import Summary

_NUMBER = re.compile(r"-?(0|[1-9]\d*)(?:\.(\d+))?", re.ASCII)
_A4 = 9
_NOTE_WIDTH, _LINE_POINTS = 110, 19
_WIDTHS = {
    "reasons": 50,
    "governing": 34,
    "label": 60,
    "check": 28,
    "checklist": 28,
    "clause": 16,
    "file": 36,
    "title": 36,
}


@contextlib.contextmanager
def new_workbook(target: Any, **options: Any) -> Iterator[Any]:
    """The same cells give the same bytes, and a failure leaves no scratch files."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        book = xlsxwriter.Workbook(target, {"tmpdir": scratch, **options})
        book.set_properties({"created": datetime.datetime(2000, 1, 1)})
        try:
            yield book
            book.close()
        except xlsxwriter.exceptions.FileCreateError as failure:
            raise failure.args[0] from None
        finally:
            for sheet in book.worksheets():
                if sheet.row_data_fh:
                    sheet.row_data_fh.close()


@contextlib.contextmanager
def result_workbook(
    draft: Path, name: str, headings: Sequence[Heading], language: Language, summary: Summary | None
) -> Iterator[Callable[[Sequence[Any]], None]]:
    font = (
        {"default_format_properties": {"font_name": "Yu Gothic", "font_size": 11}} if language == "ja" else {}
    )
    with draft.open("wb") as file, new_workbook(file, constant_memory=True, use_zip64=True, **font) as book:
        # The cases stay the first sheet, which is the one that programs read, though it opens on the second.
        yield _Sheet(book, RESULTS_SHEET if summary else SUMMARY_SHEET, name, headings, language).write
        if summary:
            write_overview(book, book.add_worksheet(OVERVIEW_SHEET(language)), summary, language)
            columns, arrays = summary.by_clause(language)
            _Sheet(book, SUMMARY_SHEET, name, columns, language).write(arrays)
            _about(book, summary, language)


def check_fit(cases: int, name: str, language: Language, columns: int = 0) -> None:
    if cases + 1 + (language == "ja") > SHEET_ROWS or columns > SHEET_COLUMNS:
        raise error(
            f"The results do not fit in a worksheet, which has {SHEET_ROWS:,} rows and {SHEET_COLUMNS:,} columns.",
            f"結果がワークシートの大きさの上限 ({SHEET_ROWS:,} 行、{SHEET_COLUMNS:,} 列) を超えます。",
            Place(name),
            Text("Write them as .csv or .parquet.", ".csv か .parquet で書き出してください。"),
        )


def _about(book: Any, summary: Summary, language: Language) -> None:
    sheet, bold = book.add_worksheet(ABOUT_SHEET(language)), book.add_format({"bold": True, "valign": "top"})
    sheet.set_column(0, 0, 30)
    sheet.set_column(1, 1, _NOTE_WIDTH, book.add_format({"text_wrap": True, "valign": "top"}))
    sheet.set_landscape()
    sheet.set_paper(_A4)
    sheet.fit_to_pages(1, 0)
    sections = {
        Text("Audited", "照査対象"): [Text(summary.name)],
        Text("Verdict", "判定"): [VERDICT_LABELS[summary.verdict] + " (" + counts_text(summary) + ")"],
        Text("Rules", "規則"): [
            *(Text(f"{name}  ") + program.checklist.title for name, program in summary.programs.items()),
            *source_notices(summary),
        ],
        Text("Program", "プログラム"): [Text(f"kuicheck {VERSION}")],
    }
    line = 0
    for heading, texts in (sections | notes(summary)).items():
        sheet.write_string(line, 0, heading(language), bold)
        for text in texts:
            sheet.set_row(line, _LINE_POINTS * wrapped_lines(text(language), _NOTE_WIDTH))
            sheet.write_string(line, 1, text(language))
            line += 1


def _verdict_first(headings: Sequence[Heading]) -> list[int]:
    """The order of the columns, with the id and the verdict before any number of inputs."""
    names = [heading.name for heading in LEADING]
    ids = [index for index, heading in enumerate(headings) if heading.is_id]
    first = ids and [*ids, *(index for index, heading in enumerate(headings) if heading.name in names)]
    return list(dict.fromkeys([*first, *range(len(headings))]))


class _Sheet:
    """In Japanese, a row of labels stands above the names and verdicts and choices are in Japanese too."""

    def __init__(
        self, book: Any, title: Text, name: str, headings: Sequence[Heading], language: Language
    ) -> None:
        self._order = _verdict_first(headings)
        headings = [headings[index] for index in self._order]
        self._sheet, self._name, self._headings = book.add_worksheet(title(language)), name, headings
        self._language = language
        self._digits = functools.cache(lambda count: book.add_format({"num_format": "0." + "0" * count}))
        self._verdicts = {
            word: (
                label.ja if language == "ja" else word,
                book.add_format(verdict_style(word)),
            )
            for word, label in VERDICT_LABELS.items()
        }
        rows = [
            (
                [heading.name for heading in headings],
                book.add_format(NAME_STYLE if language == "ja" else HEADER_STYLE),
            )
        ]
        if language == "ja":
            rows.insert(0, ([heading.label.ja for heading in headings], book.add_format(HEADER_STYLE)))
        for column, heading in enumerate(headings):
            width = _WIDTHS.get(heading.name) or min(
                30, max(13, display_width(heading.name.partition(" ")[0]) + 3)
            )
            self._sheet.set_column(column, column, width)
        for line, (texts, header) in enumerate(rows):
            self._sheet.set_row(line, 56 if line < len(rows) - 1 else 32)
            for column, text in enumerate(texts):
                self._sheet.write_string(line, column, text, header)
        self._top = self._line = len(rows)
        self._sheet.freeze_panes(self._top, 1)
        self._sheet.set_landscape()
        self._sheet.set_paper(_A4)
        self._sheet.repeat_rows(0, self._top - 1)
        if title == SUMMARY_SHEET:
            self._sheet.fit_to_pages(1, 0)
        else:
            self._sheet.repeat_columns(0)

    def write(self, arrays: Sequence[Any]) -> None:
        check_fit(self._line - self._top + len(arrays[0]), self._name, self._language, len(arrays))
        arrays = [arrays[index] for index in self._order]
        for start in range(0, len(arrays[0]), 1024):
            for row in zip(*(array[start : start + 1024].to_pylist() for array in arrays), strict=True):
                for column, cell in enumerate(row):
                    if cell is not None:
                        self._cell(column, cell)
                self._line += 1
        self._sheet.autofilter(self._top - 1, 0, self._line - 1, len(arrays) - 1)

    def _cell(self, column: int, cell: Any) -> None:
        sheet, line, kind = self._sheet, self._line, self._headings[column].kind
        if kind == "verdict":
            sheet.write_string(line, column, *self._verdicts[cell])
        elif self._language == "ja" and type(cell) is str and cell in self._headings[column].japanese:
            sheet.write_string(line, column, self._headings[column].japanese[cell])
        elif type(cell) is float and math.isfinite(cell):
            sheet.write_number(
                line, column, cell, self._digits(ratio_decimals(cell)) if kind == "ratio" else None
            )
        elif type(cell) is int and abs(cell) < 1e15:
            sheet.write_number(line, column, cell)
        elif kind == "quantity" and len(str(cell)) <= 15 and (number := _NUMBER.fullmatch(str(cell))):
            sheet.write_number(line, column, float(cell), self._digits(len(number[2])) if number[2] else None)
        elif cell == cell:
            sheet.write_string(line, column, str(cell))
