"""A copy of the designer's workbook for 赤黄チェック: yellow where a figure agrees, and red where it does not."""

import contextlib
import io
from collections.abc import Iterator, Sequence

from kuicheck.engine.own_sheets.checking import SheetCheck
from kuicheck.engine.own_sheets.findings import Finding
from kuicheck.engine.own_sheets.words import is_figure
from kuicheck.engine.tabular.opening import MARKS_SHEET
from kuicheck.engine.verdicts import VERDICT_LABELS
from kuicheck.parser.errors import Place, error
from kuicheck.parser.sheets.opening import open_sheets
from kuicheck.parser.sheets.sheet import Sheet, unreadable
from kuicheck.parser.text import Language, Text
from kuicheck.reports import wording
from kuicheck.reports.own_sheets import sheet_wording
from kuicheck.reports.own_sheets.package_editing import EditedPackage
from kuicheck.reports.own_sheets.sheet_editing import EditedWorkbook
from kuicheck.reports.typesetting.numbers import ratio_text

COLOURS = {"agrees": "FFFF00", "differs": "FF5050"}
_PLAIN_BOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
_BOOK_WITH_MACROS = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"
_UNTITLED = "Sheet1"
_WIDTHS = (12, 16, 34, 18, 18, 14, 52)
_LEGEND = Text(
    "Yellow: recomputed from the sheet's inputs, and agrees. Red: differs. No colour: not checked, as every input is. "
    "Yellow does not say that the design passes.",
    "黄: シートの入力値から再計算して一致した値。赤: 一致しない値。無色: 照査していない値 (入力値を含む)。黄色は、設計が基準を満たすことを意味しません。",
)
_HEADINGS = (
    Text("Result", "結果"),
    Text("Cell", "セル"),
    Text("Item", "項目"),
    Text("In the sheet", "シートの値"),
    Text("Recomputed", "再計算値"),
    Text("Clause", "条項"),
    Text("Remark", "備考"),
)
_NOTHING_LOST = Text(
    "The marked copy loses nothing: formulas, layout, shapes and charts all stay.",
    "赤黄チェックの写しで失われるものはありません。数式、書式、図形、グラフはそのまま残ります。",
)
_VALUES_ALONE = Text(
    "The marked copy has the values alone, with no formulas, formats or shapes. To keep them, save the original as xlsx.",
    "赤黄チェックの写しには値だけが入り、数式、書式、図形は失われます。残すには、元のファイルを xlsx で保存し直してください。",
)
_NO_SIGNATURE = Text(
    "The marked copy loses the digital signature.", "赤黄チェックの写しでは、デジタル署名が失われます。"
)
_NO_MACROS = Text(
    "The marked copy loses the macros. To keep them, end its name with .xlsm.",
    "赤黄チェックの写しでは、マクロが失われます。残すには拡張子を .xlsm にしてください。",
)


def check_marked_suffix(suffix: str, place: Place) -> None:
    if suffix.lower() not in (".xlsx", ".xlsm"):
        remedy = Text("End its name with .xlsx.", "拡張子を .xlsx にしてください。")
        raise error(
            "The marked copy is a workbook.", "赤黄チェックの写しは Excel ブックです。", place, remedy
        )


def marked_copy(check: SheetCheck, language: Language, suffix: str = ".xlsx") -> bytes:
    with _opened(check) as original:
        package = original or EditedPackage(_values_alone(open_sheets(check.sheets[0].file)))
        keeps_macros = suffix.lower() == ".xlsm"
        for owner, kind, _ in _what_cannot_stay(package, suffix):
            package.unlink(owner, kind)
        package.set_content_type(package.book, _BOOK_WITH_MACROS if keeps_macros else _PLAIN_BOOK)
        book = EditedWorkbook(package)
        for sheet in check.sheets:
            _mark(book, sheet, check, language)
        book.add_listing(
            MARKS_SHEET.en,
            _WIDTHS,
            [(colour, [text(language) for text in texts]) for colour, texts in _listing(check)],
        )
    return package.saved()


def losses(check: SheetCheck, suffix: str = ".xlsx") -> list[Text]:
    """What the original has and the copy would not, or else a word that there is nothing."""
    with _opened(check) as package:
        if package is None:
            return [_VALUES_ALONE]
        lost, book = [text for *_, text in _what_cannot_stay(package, suffix)], EditedWorkbook(package)
        lost += [text for sheet in check.sheets for text in _hidden_marks(book, sheet, check)]
        cleared = sum(
            book.count_filled(sheet.title, {cell for cell, hue in _colours(sheet, check).items() if not hue})
            for sheet in check.sheets
        )
    if cleared:
        lost.append(
            Text(
                f"In the marked copy {cleared} figures that were not checked lose their own fill, so that none looks checked.",
                f"赤黄チェックの写しでは、照査済みに見えないよう、照査していない数値 {cleared} 個の塗りつぶしを外します。",
            )
        )
    return lost or [_NOTHING_LOST]


@contextlib.contextmanager
def _opened(check: SheetCheck) -> Iterator[EditedPackage | None]:
    """None for xls and CSV."""
    file = check.sheets[0].file
    with file.open() as stream:
        data = stream.read()
    try:
        yield EditedPackage(data) if data.startswith(b"PK") else None
    except (SyntaxError, LookupError, StopIteration, AttributeError, TypeError, ValueError) as failure:
        # A workbook from some other program may lack any part that Excel always writes.
        raise unreadable(file.name, failure) from None


def _what_cannot_stay(package: EditedPackage, suffix: str) -> Iterator[tuple[str, str, Text]]:
    """Each as its owner, the kind of its link, and what to tell the user."""
    if package.linked("", "origin"):
        yield "", "origin", _NO_SIGNATURE
    if package.linked(package.book, "vbaProject") and suffix.lower() != ".xlsm":
        yield package.book, "vbaProject", _NO_MACROS


def _values_alone(sheets: Sequence[Sheet]) -> bytes:
    import xlsxwriter

    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        for sheet in sheets:
            page = book.add_worksheet(sheet.title or _UNTITLED)
            for cell in sheet.cells():
                if cell.number is None or cell.unit:
                    page.write_string(cell.line - 1, cell.column, cell.text)
                else:
                    page.write_number(cell.line - 1, cell.column, cell.number)
            page.autofit()
    return stream.getvalue()


def _findings_on(sheet: Sheet, check: SheetCheck) -> list[Finding]:
    """The worst come last, so a cell that holds several figures is yellow only if all of them agree."""
    own = [finding for finding in check.findings if finding.taken.match.line.sheet is sheet]
    return sheet_wording.worst_first(own)[::-1]


def _colours(sheet: Sheet, check: SheetCheck) -> dict[str, str]:
    colours = {cell.address: "" for cell in sheet.cells() if is_figure(cell.text) or cell.formula is not None}
    return colours | {
        finding.taken.value.cell.address: COLOURS.get(finding.state, "")
        for finding in _findings_on(sheet, check)
    }


def _mark(book: EditedWorkbook, sheet: Sheet, check: SheetCheck, language: Language) -> None:
    notes: dict[str, str] = {}
    for finding in _findings_on(sheet, check):
        address = finding.taken.value.cell.address
        if finding.state == "differs":
            right, clause = (
                sheet_wording.right_text(finding),
                f"{check.program.edition.name} {sheet_wording.clause_of(finding)}",
            )
            said = finding.taken.variable.label + Text(
                f" should be {right.en} ({clause}).\n", f"の正しい値は {right.ja} です ({clause})。\n"
            )
            notes[address] = (said + sheet_wording.remark(finding, check))(language)
    title = sheet.title or _UNTITLED
    book.note(title, {address: notes[address] for address in notes if address not in book.threaded(title)})
    book.fill(title, _colours(sheet, check))


def _hidden_marks(book: EditedWorkbook, sheet: Sheet, check: SheetCheck) -> Iterator[Text]:
    title = sheet.title or _UNTITLED
    own = [finding for finding in check.findings if finding.taken.match.line.sheet is sheet]
    red = [finding.taken.value.cell.address for finding in own if finding.state == "differs"]
    if cells := ", ".join(f"{title}!{address}" for address in red if address in book.threaded(title)):
        yield Text(
            f"{cells} has a thread of comments and so gets no note. The sheet `kuicheck` has the right value.",
            f"{cells} にはスレッド形式のコメントがあるため、メモを付けられません。正しい値はシート `kuicheck` にあります。",
        )
    if cells := ", ".join(f"{title}!{address}" for address in book.recoloured(title, red)):
        yield Text(
            f"A conditional format may hide the red of {cells}. The sheet `kuicheck` lists every figure.",
            f"{cells} の赤は、条件付き書式で隠れることがあります。すべての数値はシート `kuicheck` にあります。",
        )


def _listing(check: SheetCheck) -> Iterator[tuple[str, Sequence[Text]]]:
    audit = check.audit
    yield (
        "",
        [
            Text("Check of ", "赤黄チェック: ")
            + f"{audit.design.name} / "
            + audit.program.checklist.title
            + f" ({audit.program.pinned_name})"
        ],
    )
    yield (
        "",
        [
            Text("Verdict on the design: ", "設計の判定: ")
            + VERDICT_LABELS[audit.verdict]
            + Text(". Figures: ", "。数値の照合: ")
            + sheet_wording.tally(check)
        ],
    )
    yield from (("", [text]) for text in (_LEGEND, *wording.source_notices(audit.program)))
    yield "", []
    yield "", _HEADINGS
    for finding in sheet_wording.worst_first(check.findings):
        taken = finding.taken
        yield (
            COLOURS.get(finding.state, ""),
            [
                sheet_wording.STATES[finding.state],
                Text(taken.entry.place.cell),
                taken.variable.label,
                sheet_wording.typed_text(taken),
                sheet_wording.right_text(finding),
                Text(sheet_wording.clause_of(finding)),
                sheet_wording.remark(finding, check),
            ],
        )
    for match in check.unsettled:
        texts = (sheet_wording.cells_of(match), match.line.wording, match.line.values[0].text, "", "")
        yield "", [sheet_wording.ROLES["unsettled"], *map(Text, texts), wording.with_quotes(match.question)]
    for case in audit.cases:
        for result in (result for result in case.checks.values() if result.verdict == "ng"):
            figures = [Text(text) for text in ("", "", wording.citation(result.check.item))]
            ratio = (
                Text("ratio ", "比 ") + ratio_text(result.ratio)
                if result.ratio is not None
                else wording.remark(result, audit.program)
            )
            yield (
                "",
                [
                    VERDICT_LABELS["ng"],
                    Text(case.id if len(audit.cases) > 1 else ""),
                    result.label,
                    *figures,
                    ratio,
                ],
            )
