"""The small pieces that every chapter prints alike."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from kuicheck.engine.program.compiled import Doubt, Program
from kuicheck.engine.results import CheckResult
from kuicheck.engine.tracing.steps import Reading, Step
from kuicheck.parser.errors import Place, Problem
from kuicheck.parser.language.statements import Item
from kuicheck.parser.text import NO_TEXT, Text, joined
from kuicheck.reports.document.model import (
    NOTHING,
    Block,
    Column,
    Inline,
    Link,
    Math,
    Paragraph,
    Quantity,
    Styled,
)
from kuicheck.reports.typesetting.boxes import Symbol
from kuicheck.reports.typesetting.numbers import DIGITS, number_text, printed_number
from kuicheck.reports.wording import remark, with_quotes

CASE = Column(Text("Load case", "荷重ケース"))
CLAUSE = Column(Text("Clause", "条項"))
VERDICT = Column(Text("Verdict", "判定"), "center")
CHECK = Column(Text("Check", "照査項目"))
ITEM = Column(Text("Item", "項目"))
SYMBOL = Column(Text("Symbol", "記号"), "center")
VALUE = Column(Text("Value", "値"), "right")
REMARKS = Column(Text("Remarks", "備考"))
PLACE = Column(Text("Where it is typed", "入力箇所"))
NUMBER = Column(Text("No.", "番号"), "center")
NAME = Column(Text("Name", "名前"))
NONE = Text("None.", "ありません。")
_MOST_NAMES = 4


def quantity(reading: Reading | None, digits: int = DIGITS) -> Inline:
    if reading is None:
        return ""
    if not reading.is_number:
        return reading.label
    unit = "" if reading.unit.is_plain else reading.unit.text
    number = printed_number(reading, digits)
    return Quantity(number, number_text(number, digits), unit)


def symbol_of(step: Step) -> Inline:
    return Math(Symbol(step.symbol)) if getattr(step.item, "symbol", "") else ""


def only(english: str = "", japanese: str = "") -> Text:
    """Words that the other language does without."""
    return Text(english or NOTHING, japanese or NOTHING)


def short_label(label: Text) -> Text:
    """Without a remark in brackets at its end."""
    return Text(
        *(re.sub(r"(?<=\S)\s*(?: \([^()]*\)|（[^（）]*）)$", "", label(side)) for side in ("en", "ja"))
    )


def brief_remark(result: CheckResult, program: Program) -> Inline:
    """A sign-off that closes a check goes by its author and day, since a later chapter has its reason."""
    signed = result.sign_off
    if signed is None or signed.rejected or isinstance(result.check, Doubt):
        return remark(result, program)
    said = Text(f"signed off by {signed.by} on {signed.date}", f"確認済み：{signed.by}、{signed.date}")
    return Link(said, "sign-offs")


def quiet(*content: Inline) -> Inline:
    return Styled(content, "quiet") if any(content) else ""


def prose(content: Inline) -> Inline:
    """A pack's words, in which `k_H` is a symbol. A designer's own text is never read so."""
    return Styled(content, "symbols") if content else ""


def strong(*content: Inline) -> Inline:
    return Styled(content, "strong")


def separated(parts: Iterable[Inline], separator: Inline = Text(", ", "、")) -> Inline:  # noqa: B008
    return tuple(piece for part in parts if part for piece in (separator, part))[1:]


def tagged(content: Inline, tag: Text) -> Inline:
    return (content, " (", tag, ")") if tag else content


def file_name(path: str) -> str:
    """Without its folder, so that a report is the same wherever it is made."""
    return re.split(r"[/\\]", path)[-1]


def place_text(place: Place) -> str:
    return str(replace(place, file=file_name(place.file), column=0))


def problem_text(problem: Problem) -> Text:
    place = Text(place_text(problem.place) + ": " if problem.place else "")
    return place + with_quotes(joined((problem.message, problem.remedy), " ", ""))


def reference(item: Item) -> Text:
    """Its own equation or table numbers, and any second citation."""
    return joined((*map(Text, item.modifiers.refs), item.modifiers.source), ", ", "、")


def clause_of(item: Item) -> Inline:
    """For a narrow column: the clause with at most one of its numbers."""
    assert item.clause is not None
    if item.is_ours:
        return "–"
    refs = item.modifiers.refs or item.clause.modifiers.refs
    narrower = [ref for ref in refs if ref.startswith(item.clause.id)]
    return narrower[0] if narrower else (item.clause.id, quiet("\n", refs[0])) if refs else item.clause.id


def case_names(ids: Sequence[str], total: int) -> Text:
    """Nothing if the design has one case."""
    if total == 1:
        return NO_TEXT
    if len(ids) == total:
        return Text("all cases", "全ケース")
    if len(ids) <= _MOST_NAMES:
        return joined(map(Text, ids), ", ", "、")
    rest = len(ids) - 2
    return joined(map(Text, ids[:2]), ", ", "、") + Text(f" and {rest} more", f" ほか {rest} ケース")


def row_names(rows: Sequence[int]) -> str:
    """Counted from 1, with runs joined: `1–3, 5`."""
    runs: list[list[int]] = []
    for row in sorted(set(rows)):
        if runs and runs[-1][-1] == row:
            runs[-1].append(row + 1)
        else:
            runs.append([row + 1])
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs)


def left_out(count: int) -> list[Block]:
    """Says that a table is cut short, if it is."""
    words = Text(
        f"{count} more rows are left out; the JSON report has them.",
        f"ほか {count} 行は省略しています (JSON の報告書にあります)。",
    )
    return [Paragraph(words, "note")] if count > 0 else []
