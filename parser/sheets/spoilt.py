"""Cells that no longer hold what was typed, or never held a value."""

import re

from kuicheck.parser.errors import KuicheckError, Place, Problem, error, shortened
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.sheets.dittos import refuse_ditto
from kuicheck.parser.text import Text

UNCALCULATED = "=(not calculated)"
"""Stands for a formula saved without its result, which must pass neither for an empty cell nor for 0."""
NUL = "␀"
"""Stands for the character, which would cut a text short in other programs."""
UNREADABLE = (UNCALCULATED, NUL, "\0")

_MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
_DATE = re.compile(
    rf"(?:\d{{4}}年)?\d\d?月(?:\d\d?日)?|\d\d?-{_MONTH}(?:-\d+)?|{_MONTH}-\d\d|\d\d:\d\d:\d\d"
    r"|(?:\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/]\d\d?[-/]\d{2,4})(?: \d\d?:[\d:]+)?"
)
_MISTAKEN = re.compile(r"#(?:NAME\?|#+)")
_FAILED_FORMULA = re.compile(r"#(?:N/A|(?:VALUE|REF|DIV/0|NUM|NULL|SPILL|CALC)!)")


def with_nul_shown(text: str) -> str:
    return re.sub("\0+", NUL, text) if "\0" in text else text


def is_unreadable(text: str) -> bool:
    """Even as a name or a heading."""
    return any(mark in text for mark in UNREADABLE)


def unreadable_cell(text: str, place: Place) -> Problem:
    if UNCALCULATED in text:
        return Problem(
            Text(
                "The formula was saved without being calculated.", "数式が計算されないまま保存されています。"
            ),
            place,
            Text(
                "Open the workbook in Excel, press Ctrl+Alt+F9 and save it, or type the value.",
                "ブックを Excel で開き、Ctrl+Alt+F9 で再計算して保存するか、値を直接入力してください。",
            ),
        )
    shown = shortened(with_nul_shown(text))
    return Problem(
        Text(
            f"`{shown}` holds a NUL character, shown here as {NUL}.",
            f"`{shown}` に NUL 文字 ({NUL} の位置) が含まれています。",
        ),
        place,
        Text(
            "Type the cell again. If there are many, the file is damaged: export it again.",
            "セルを入力し直してください。多数ある場合はファイルが壊れているので、出力し直してください。",
        ),
    )


def refuse_unreadable(text: str, place: Place) -> None:
    if is_unreadable(text):
        raise KuicheckError(unreadable_cell(text, place))


def refuse_spoilt(text: str, place: Place) -> None:
    """For a cell that should hold a value. Excel reads 2/3 as a date, and 2026/2/3 would pass for a division."""
    refuse_unreadable(text, place)
    refuse_ditto(text, place)
    text = normalise(text)
    if _FAILED_FORMULA.fullmatch(text):
        raise error(
            f"`{text}` is the error of a formula.",
            f"`{text}` は数式のエラー値です。",
            place,
            Text("Mend the formula, or type the value.", "数式を修正するか、値を直接入力してください。"),
        )
    if _DATE.fullmatch(text) or _MISTAKEN.fullmatch(text):
        raise error(
            f"`{text}` is a date or an error, which a spreadsheet has put in place of what was typed.",
            f"`{text}` は日付かエラー値です。入力した内容を表計算ソフトが変換したと思われます。",
            place,
            Text(
                "Format the cell as text, and type it again.",
                "セルの書式を「文字列」にしてから入力し直してください。",
            ),
        )
