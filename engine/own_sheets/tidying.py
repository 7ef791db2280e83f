"""Before the layout is read: joins what was typed over several cells, and sets the title block aside."""

import itertools
import re
from collections.abc import Iterable, Iterator

from kuicheck.engine.binding.glossary import is_symbol
from kuicheck.engine.binding.sheets.headings import squeezed
from kuicheck.engine.binding.sheets.spelling import is_bare_number, unit_of
from kuicheck.engine.own_sheets import words
from kuicheck.engine.own_sheets.lines import Grid, Line, Value, right_of
from kuicheck.parser.sheets.sheet import Cell

_POWER = re.compile(r"[×x] ?10(\^.+)?")
_TITLE_WORD = re.compile(
    r"(業務|工事|路線|橋梁|構造物)(名称?|番号)|件名|(図面|図書|整理|文書|管理)(番号|no)|図番|縮尺|(作成|更新|照査|計算)(年月)?日|日付|年月日"
    r"|(作成|設計|照査|担当|承認)者|頁|ページ|page|sheet(no)?|rev|版|改訂|date|令和|平成|年度"
)
_DATE_PARTS = ("年", "月", "日", "年度", "/")


def joined(cells: Iterable[Cell]) -> Iterator[Cell]:
    for _, row in itertools.groupby(cells, key=lambda cell: cell.line):
        kept: list[Cell] = []
        for cell in row:
            if kept and cell.column == right_of(kept[-1]) and (text := _as_one(kept, words.plain(cell.text))):
                first = kept.pop()
                span = (first.span[0], right_of(cell) - first.column)
                cell = first._replace(text=text, number=None, span=span)
            kept.append(cell)
        yield from _with_case_numbers(kept)


def _with_case_numbers(row: list[Cell]) -> list[Cell]:
    """ケース, 1, 2, 3 heads the columns of ケース1, ケース2 and ケース3. A row of 1層, 2層 holds no figures either."""
    first, *rest = (words.plain(cell.text) for cell in row)
    layers = [cell for cell in row if re.fullmatch(r"\d+層目?", words.plain(cell.text))]
    if len(layers) > 1:
        return [cell._replace(text=f"第{cell.text}") if cell in layers else cell for cell in row]
    counts = len(rest) > 1 and rest == [str(number + 1) for number in range(len(rest))]
    if not counts or not re.fullmatch(r"(荷重|検討)?(ケース|case)(no|番号)?", squeezed(first)):
        return row
    return [
        cell._replace(text=f"ケース{number}", number=None) for cell, number in zip(row[1:], rest, strict=True)
    ]


def _as_one(before: list[Cell], text: str) -> str:
    """A power of ten, the brackets of (常時), a unit's exponent and a subscript are often set in cells of their own."""
    last = words.plain(before[-1].text)
    if is_bare_number(last) and _POWER.fullmatch(text):
        return last + "×" + text[1:].lstrip()
    if re.search(r"\d×10$", last) and re.fullmatch(r"-?\d{1,2}", text):
        return f"{last}^{text}"
    opens_case = last == "(" and words.case_in(text)[0]
    closes_case = text == ")" and last.startswith("(") and words.case_in(last[1:])[0]
    if opens_case or closes_case:
        return last + text
    follows_figure = len(before) > 1 and words.is_figure(before[-2].text)
    if follows_figure and re.fullmatch(r".*/[cm]?m", last) and unit_of(last) and text in ("2", "3"):
        return last + text
    is_letter = len(last) == 1 and is_symbol(last) and last != "m" and not follows_figure
    return last + text if is_letter and _is_subscript(text) else ""


def _is_subscript(text: str) -> bool:
    is_lower = re.fullmatch(r"[A-Za-z]?(max|min)|[a-z]{1,3}", text) is not None
    return is_lower and not unit_of(text) and not words.role_of(text) and text not in ("x", "y", "ok", "ng")


def title_block(grid: Grid) -> Iterator[Line]:
    """Dates, pages and drawing numbers are no figures of the design, and no headings over those below."""
    for row, cells in grid.rows.items():
        for index, cell in enumerate(cells):
            if cell.line == row and _is_title_word(grid, cell, is_last_but_one=index == len(cells) - 2):
                entry = _entry(cells[index + 1 :])
                grid.take(row, (cell, *entry))
                values = [Value(each, each.text) for each in entry if words.is_figure(each.text)]
                yield from [
                    Line(grid.sheet, cell, [words.plain(cell.text)], values=values, is_aside=True)
                ] * bool(values)


def _is_title_word(grid: Grid, cell: Cell, is_last_but_one: bool) -> bool:
    word = squeezed(cell.text).rstrip(":")
    is_page_number = word == "no" and is_last_but_one and cell.line == next(iter(grid.rows))
    return is_page_number or _TITLE_WORD.fullmatch(word) is not None


def _entry(following: list[Cell]) -> list[Cell]:
    """One cell, or a date or a page count over several."""
    texts = [words.plain(cell.text) for cell in following]
    length = 2 if texts[:1] == [":"] else 1
    while length < len(texts) and (
        texts[length] in _DATE_PARTS or (texts[length - 1] in _DATE_PARTS and texts[length].isdigit())
    ):
        length += 1
    return following[:length]
