"""A table to fill in, one case a row: a workbook with labels, units and drop-down choices, or a CSV header."""

import csv
import io
from typing import Any

from xlsxwriter.utility import xl_range_abs

from kuicheck.engine.program.compiled import Program, Variable
from kuicheck.engine.tabular.opening import CHOICES_SHEET, GUIDE_SHEET
from kuicheck.parser.errors import display_width, shortened
from kuicheck.parser.sheets.sheet import SHEET_ROWS
from kuicheck.parser.text import Language, Text, joined
from kuicheck.reports import wording
from kuicheck.reports.design_template import description
from kuicheck.reports.sheet_names import sheet_name
from kuicheck.reports.tabular.columns import choice_words
from kuicheck.reports.tabular.styles import HEADER_STYLE, NAME_STYLE
from kuicheck.reports.tabular.workbook import new_workbook

_FIRST_ROW = 5
_CASES = Text("cases", "ケース")
_ID = Text("The case's name or number, kept as typed.", "ケースの名前または番号です。入力どおりに扱います。")
_CHILD_ID = Text(
    "The id of the case that this row belongs to. Give each case's rows from the top down.",
    "この行が属するケースの id です。ケースごとに上から順に記入します。",
)
_INSTRUCTIONS = (
    Text(
        "Enter one case in each row, with numbers in the unit above them.",
        "1 行に 1 ケースを、見出しの単位で記入します。",
    ),
    Text(
        "To use another unit, change the header or type it in the cell: 0.8 m.",
        "別の単位を使うときは、見出しの単位を書き換えるか、セルに 0.8 m のように書きます。",
    ),
    Text(
        "Leave empty what you do not know or what does not apply.",
        "不明な項目や該当しない項目は空欄にします。",
    ),
    Text(
        "You can add columns of your own; the results keep them.",
        "任意の列を追加できます。結果にもそのまま残ります。",
    ),
    Text(
        "To have a figure of yours recomputed, add a column headed like `reported NAME [unit]`.",
        "設計書の値を照合するには、見出しが `設計書 名前 [単位]` の列を追加します。",
    ),
    Text(
        "Audit it with: kuicheck check FILE.xlsx -o results.xlsx",
        "照査するには: kuicheck check ファイル.xlsx -o 結果.xlsx",
    ),
)


def _inputs(program: Program, rows: str) -> list[Variable]:
    """Those that a designer may supply in place of a computed value come last."""
    return sorted((v for v in program.inputs.values() if v.rows == rows), key=lambda v: not v.is_input)


def _unit(variable: Variable) -> str:
    return "" if variable.unit.is_plain else f"[{variable.unit.text}]"


def text_template(program: Program, checklist: str, separator: str) -> bytes:
    text = io.StringIO()
    headings = [f"{variable.name} {_unit(variable)}".strip() for variable in _inputs(program, "")]
    csv.writer(text, delimiter=separator).writerows([["checklist", checklist], ["id", *headings]])
    return text.getvalue().encode("utf-8-sig")


def workbook_template(program: Program, checklist: str, language: Language) -> bytes:
    data = io.BytesIO()
    with new_workbook(data, in_memory=True, strings_to_formulas=False, strings_to_urls=False) as book:
        _Template(book, program, language).write(checklist)
    return data.getvalue()


class _Template:
    def __init__(self, book: Any, program: Program, language: Language) -> None:
        self._book, self._program, self._language = book, program, language
        self._title, self._text = (
            book.add_format({"bold": True, "font_size": 13}),
            book.add_format({"num_format": "@"}),
        )
        self._header = book.add_format(HEADER_STYLE)
        self._optional = book.add_format(HEADER_STYLE | {"bg_color": "#F7F7F7", "bold": False})
        self._small = book.add_format(NAME_STYLE)
        self._lists: dict[tuple[str, ...], str] = {}

    def write(self, checklist: str) -> None:
        program, language = self._program, self._language
        cases = self._sheet(_CASES(language), "", program.checklist.title)
        cases.write_row(1, 0, ["checklist", checklist])
        for name, item in program.child_tables.items():
            taken = [*self._book.sheetnames, GUIDE_SHEET(language), CHOICES_SHEET(language)]
            self._sheet(sheet_name(name, taken), name, item.modifiers.label or Text(name))
        self._guide()
        choices = self._book.add_worksheet(CHOICES_SHEET(language))
        for column, words in enumerate(self._lists):
            choices.write_column(0, column, words)
        choices.hide()

    def _sheet(self, name: str, rows: str, title: Text) -> Any:
        sheet, language = self._book.add_worksheet(name), self._language
        sheet.write_string(0, 0, title(language), self._title)
        sheet.set_row(2, 66)
        sheet.set_row(3, 26)
        sheet.freeze_panes(_FIRST_ROW, 1)
        sheet.set_selection(_FIRST_ROW, 0, _FIRST_ROW, 0)
        sheet.set_column(0, 0, 12, self._text)
        sheet.write_string(2, 0, Text("Case", "ケース")(language), self._header)
        sheet.write_column(3, 0, ["id", ""], self._small)
        self._validate(sheet, 0, {"validate": "any"}, "id", _CHILD_ID if rows else _ID)
        for column, variable in enumerate(_inputs(self._program, rows), start=1):
            words = tuple(choice_words(variable, language).values())
            sheet.set_column(column, column, 18, self._text if variable.kind.tag == "choice" else None)
            optional = variable.formula is not None
            sheet.write_string(
                2, column, variable.label(language), self._optional if optional else self._header
            )
            sheet.write_column(3, column, [variable.name.rpartition(".")[2], _unit(variable)], self._small)
            rule = {"validate": "list", "source": self._list(words)} if words else {"validate": "any"}
            self._validate(
                sheet, column, rule, variable.symbol, joined(description(variable, options=False), "\n", "\n")
            )
        return sheet

    def _validate(self, sheet: Any, column: int, rule: dict[str, str], title: str, hint: Text) -> None:
        prompt = {"input_title": shortened(title, 32), "input_message": shortened(hint(self._language), 250)}
        sheet.data_validation(_FIRST_ROW, column, SHEET_ROWS - 1, column, rule | prompt)

    def _list(self, words: tuple[str, ...]) -> str:
        cells = xl_range_abs(0, len(self._lists), len(words) - 1, len(self._lists))
        return self._lists.setdefault(words, f"='{CHOICES_SHEET(self._language)}'!{cells}")

    def _guide(self) -> None:
        language = self._language
        sheet, wrapped = (
            self._book.add_worksheet(GUIDE_SHEET(language)),
            self._book.add_format({"text_wrap": True, "valign": "top"}),
        )
        for column, width in enumerate((34, 16, 12, 90)):
            sheet.set_column(column, column, width)
        sheet.write_column(0, 0, [line(language) for line in _INSTRUCTIONS])
        headers = (
            Text("Name", "名前"),
            Text("Clause", "条項"),
            Text("Kind", "種別"),
            Text("Meaning", "内容"),
        )
        sheet.write_row(len(_INSTRUCTIONS) + 1, 0, [header(language) for header in headers], self._header)
        variables = sorted(self._program.variables.values(), key=lambda variable: not variable.accepts_input)
        for line, variable in enumerate(variables, start=len(_INSTRUCTIONS) + 2):
            kind = Text("input", "入力") if variable.accepts_input else Text("computed", "計算値")
            texts = (
                description(variable) if variable.accepts_input else [variable.label + f" {_unit(variable)}"]
            )
            cells = [
                variable.name,
                wording.citation(variable.item),
                kind(language),
                joined(texts, "\n", "\n")(language),
            ]
            sheet.write_row(line, 0, cells, wrapped)
            sheet.set_row(line, 16 * sum(1 + display_width(text) // 90 for text in cells[-1].split("\n")))
