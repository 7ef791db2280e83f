"""The sheet that a workbook of results opens on: one printed page with the verdict and what to look at first."""

import functools
from collections.abc import Sequence
from typing import Any

from kuicheck.engine.tabular.opening import ABOUT_SHEET, SUMMARY_SHEET
from kuicheck.engine.verdicts import VERDICT_LABELS, severity
from kuicheck.engine.version import VERSION
from kuicheck.parser.errors import shortened
from kuicheck.parser.text import Language, Text, joined
from kuicheck.reports import wording
from kuicheck.reports.tabular.notes import counts_text, notes, source_notices
from kuicheck.reports.tabular.styles import HEADER_STYLE, ratio_decimals, verdict_style, wrapped_lines
from kuicheck.reports.tabular.summary import WORST_FIRST, Summary, Tally

RESULTS_SHEET = Text("results", "照査結果")
_WIDTHS = (12, 20, 33, 8, 46)
_LINES = 66
"""For the two tables together. With them the page is full, and is shrunk no further than its width asks."""
_LINE_POINTS, _A4 = 13, 9
_CELL = {"border": 1, "border_color": "#B8C0CA", "text_wrap": True, "valign": "vcenter"}

Row = tuple[str, str, str, float | None, str]
"""A verdict, a case or a clause, a check, its ratio, and remarks."""


def write_overview(book: Any, sheet: Any, summary: Summary, language: Language) -> None:
    page = _Page(book, sheet, language)
    page.across(Text("Summary of the audit", "照査結果の総括"), 26, bold=True, font_size=16)
    page.verdict(summary.verdict, counts_text(summary))
    page.fact(Text("Audited", "照査対象"), Text(summary.name))
    programs = [p.checklist.title + f" ({name})" for name, p in summary.programs.items()]
    page.fact(Text("Rules", "規則"), joined(programs))
    page.fact(Text("Program", "プログラム"), Text(f"kuicheck {VERSION}"))
    if pointers := _pointers(summary):
        page.fact(Text("Also read", "注意事項"), pointers)
    cases = [
        (case.verdict, case.id, case.label(language), case.ratio, case.remarks(language))
        for case in summary.listed
    ]
    active = [tally for tally in summary.tallies if (+tally.counts).keys() - {"not_applicable"}]
    active.sort(
        key=lambda tally: (-severity(_worst(tally)), tally.rule.item.modifiers.detailing, -(tally.ratio or 0))
    )
    checks = [_check_row(tally, language) for tally in active]
    cases = _fitting(cases, max(_LINES // 2, _LINES - sum(map(_lines, checks))))
    checks = _fitting(checks, _LINES - sum(map(_lines, cases)))
    ratio, verdict = Text("Ratio", "比"), Text("Verdict", "判定")
    page.table(
        Text("Cases, failures first", "ケース別 (NG、未完了、OK の順)"),
        (
            verdict,
            Text("Case", "ケース"),
            Text("Governing check", "支配的な照査"),
            ratio,
            Text("Remarks", "備考"),
        ),
        cases,
        summary.counts.total(),
        RESULTS_SHEET,
    )
    page.table(
        Text("Checks, worst first", "照査項目別 (厳しい順)"),
        (
            verdict,
            Text("Clause", "条項"),
            Text("Check", "照査項目"),
            Text("Largest", "最大比"),
            Text("Cases", "内訳"),
        ),
        checks,
        len(active),
        SUMMARY_SHEET,
    )
    page.finish()


def _pointers(summary: Summary) -> Text:
    sections = {Text("Notices on the sources", "出典についての注意"): source_notices(summary)} | notes(
        summary
    )
    headings = joined((heading for heading, lines in sections.items() if lines), ", ")
    where = Text(f": see the sheet `{ABOUT_SHEET.en}`.", f" (シート「{ABOUT_SHEET.ja}」を参照)")
    return headings + where if headings else headings


def _worst(tally: Tally) -> str:
    return next(word for word in WORST_FIRST if tally.counts[word])


def _check_row(tally: Tally, language: Language) -> Row:
    words = (word for word in WORST_FIRST if tally.counts[word])
    counts = joined((VERDICT_LABELS[word] + f" {tally.counts[word]:,}" for word in words), ", ")
    largest = Text(f"; largest in {tally.case}", f" (最大は {tally.case})") if tally.case else ""
    clause = wording.citation(tally.rule.item)
    return _worst(tally), clause, tally.label(language), tally.ratio, (counts + largest)(language)


def _lines(row: Row) -> int:
    return max(
        wrapped_lines(cell, width) for cell, width in zip(row, _WIDTHS, strict=True) if isinstance(cell, str)
    )


def _fitting(rows: Sequence[Row], lines: int) -> list[Row]:
    kept = []
    for verdict, name, check, ratio, remarks in rows:
        row = verdict, shortened(name), shortened(check, 100), ratio, shortened(remarks, 150)
        if (lines := lines - _lines(row)) < 0:
            break
        kept.append(row)
    return kept


class _Page:
    def __init__(self, book: Any, sheet: Any, language: Language) -> None:
        self._sheet, self._language, self._line = sheet, language, 0
        self._format = functools.cache(lambda **style: book.add_format({"font_size": 10} | style))
        for column, width in enumerate(_WIDTHS):
            sheet.set_column(column, column, width)

    def _merged(self, first: int, text: Text, height: float, **style: Any) -> None:
        self._sheet.set_row(self._line, height)
        self._sheet.merge_range(self._line, first, self._line, len(_WIDTHS) - 1, "", self._format(**style))
        self._sheet.write_string(self._line, first, text(self._language), self._format(**style))
        self._line += 1

    def across(self, text: Text, height: float, **style: Any) -> None:
        self._merged(0, text, height, **style)

    def verdict(self, word: str, counts: Text) -> None:
        large = _CELL | {"bold": True, "font_size": 13}
        style = self._format(**large | verdict_style(word) | {"text_wrap": False, "shrink": True})
        self._sheet.write_string(self._line, 0, VERDICT_LABELS[word](self._language), style)
        self._merged(1, counts, 30, **large, indent=1)

    def fact(self, heading: Text, text: Text) -> None:
        self._sheet.write_string(self._line, 0, heading(self._language), self._format(**_CELL, bold=True))
        said = shortened(text(self._language), 400)
        self._merged(1, Text(said), 3 + _LINE_POINTS * wrapped_lines(said, sum(_WIDTHS[1:])), **_CELL)

    def table(self, title: Text, headers: Sequence[Text], rows: list[Row], total: int, whole: Text) -> None:
        sheet, language = self._sheet, self._language
        self.across(title, 28, bold=True, font_size=11)
        for column, header in enumerate(headers):
            sheet.write_string(self._line, column, header(language), self._format(**HEADER_STYLE))
        self._line += 1
        for row in rows:
            sheet.set_row(self._line, 2 + _LINE_POINTS * _lines(row))
            word, *cells = row
            verdict = self._format(**_CELL | verdict_style(row[0]))
            sheet.write_string(self._line, 0, VERDICT_LABELS[str(word)](language), verdict)
            for column, cell in enumerate(cells, start=1):
                if isinstance(cell, float):
                    digits = self._format(
                        **_CELL, align="center", num_format="0." + "0" * ratio_decimals(cell)
                    )
                    sheet.write_number(self._line, column, cell, digits)
                else:
                    sheet.write_string(self._line, column, cell or "", self._format(**_CELL))
            self._line += 1
        if rest := total - len(rows):
            more = Text(
                f"... and {rest:,} more in the sheet `{whole.en}`.",
                f"ほか {rest:,} 件はシート「{whole.ja}」にあります。",
            )
            self.across(more, 15, font_color="#555555")

    def finish(self) -> None:
        sheet = self._sheet
        sheet.hide_gridlines(2)
        sheet.set_paper(_A4)
        sheet.set_margins(left=0.6, right=0.4, top=0.5, bottom=0.5)
        sheet.print_area(0, 0, self._line - 1, len(_WIDTHS) - 1)
        sheet.fit_to_pages(1, 1)
        sheet.activate()
