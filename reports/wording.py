"""Phrases about results that every format shares."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping

from kuicheck.engine.program.compiled import Doubt, Program
from kuicheck.engine.results import CheckResult, ReportedResult
from kuicheck.engine.tracing.steps import TableUse
from kuicheck.engine.verdicts import VERDICT_LABELS, Verdict, severity
from kuicheck.parser.designs.design import SignOff
from kuicheck.parser.language.statements import Erratum, Item
from kuicheck.parser.packs.tables import TableColumn
from kuicheck.parser.text import NO_TEXT, Text, joined

_MOST_INPUTS = 4
UNTIED = Text("not tied to the inputs", "入力との対応付けなし")
AS_COPIED = Text("The copy reads", "写しの記載")
_CAUSES = {
    "copy": Text("likely damage in the copy", "写しの欠損とみられる"),
    "document": Text("likely a misprint in the document", "原本の誤記とみられる"),
    "unknown": Text("damage or misprint, we cannot tell", "写しの欠損か誤記か不明"),
    "omission": Text("not stated, so our own reading", "記載がなく独自に解釈"),
}
ORIGINS = {
    "given": Text("given", "入力値"),
    "supplied": Text("supplied by the designer", "設計者が指定"),
    "default": Text("default", "既定値"),
    "computed": Text("computed", "計算値"),
    "absent": Text("not given", "未入力"),
}


def citation(item: Item) -> str:
    """The clause, with its item, equation and table numbers: `4.2.2(3)`, `4.1.3 表4.1.2`."""
    assert item.clause is not None
    if item.is_ours:
        return "–"
    refs = item.modifiers.refs or item.clause.modifiers.refs
    narrower = any(ref.startswith(item.clause.id) for ref in refs)
    return " ".join(refs if narrower else (item.clause.id, *refs))


def tally(verdicts: Iterable[str]) -> Text:
    counts = Counter(verdicts)
    words = sorted(counts, key=severity, reverse=True)
    return joined((VERDICT_LABELS[word] + f" {counts[word]}" for word in words), ", ")


def signed(sign_off: SignOff) -> Text:
    what = Text("rejected", "差戻し") if sign_off.rejected else Text("signed off", "確認済み")
    said = Text(
        f"{what.en} by {sign_off.by} on {sign_off.date}: {sign_off.reason}",
        f"{what.ja} ({sign_off.by}、{sign_off.date}): {sign_off.reason}",
    )
    return said if sign_off.tie else said + " (" + UNTIED + ")"


def with_quotes(message: Text) -> Text:
    """The `backticks` of a terminal message as a page sets them."""
    return Text(
        re.sub("`([^`]*)`", r"“\1”", message("en")), re.sub(" ?`([^`]*)` ?", r"「\1」", message("ja"))
    )


def input_label(program: Program, name: str) -> Text:
    item = program.variables[name].item if name in program.variables else program.child_tables[name]
    return item.modifiers.label or Text(name)


def row_label(program: Program, table: str) -> Text:
    """What to call one row of a child table: its label, less any remark in brackets."""
    label = input_label(program, table)
    return Text(*(re.split(r"\s*[(（,、]", label(language))[0] or table for language in ("en", "ja")))


def remark(result: CheckResult, program: Program | None = None) -> Text:
    """Why a check is open, or who closed it. With `program`, absent inputs go by their labels."""
    if result.sign_off:
        doubted = [
            c.message for c in result.causes if isinstance(result.check, Doubt) and c.verdict < Verdict.NG
        ]
        said = joined([*doubted, signed(result.sign_off)], " ", "")
        return with_quotes(said) if program else said
    if result.verdict == "missing":
        if program is None:
            called = dict.fromkeys(cause.label.ja or cause.input for cause in result.causes if cause.input)
            return Text(f"needs {', '.join(result.missing)}", f"必要な入力: {'、'.join(called)}")
        labels = [input_label(program, name) for name in result.missing[:_MOST_INPUTS]]
        rest = len(result.missing) - len(labels)
        more = Text(f" and {rest} more", f" ほか {rest} 件") if rest else NO_TEXT
        return Text("needs: ", "必要な入力: ") + joined(labels) + more
    if causes := [cause.message for cause in result.causes if cause.verdict is not Verdict.MISSING]:
        said = joined(causes, " ", " ") if isinstance(result.check, Doubt) else joined(causes)
        return with_quotes(said) if program else said
    if result.verdict == "review" and result.check.formula:
        return Text("the guidance is not met", "目安を満たしていません")
    return NO_TEXT


def reported_remark(result: ReportedResult) -> Text:
    if result.sign_off:
        return (NO_TEXT if result.agrees else Text("differs; ", "不一致、")) + signed(result.sign_off)
    if result.step.reading is None:
        return joined(cause.message for cause in result.step.causes)
    return Text("agrees", "一致") if result.agrees else Text("differs", "不一致")


def key_text(key: TableColumn, row: int, labels: Mapping[str, Text]) -> Text:
    """As a report prints it: choices by their labels, bands with proper signs."""
    if key.unit:
        return Text(key.texts[row].replace("<=", "≤").replace(">=", "≥"))
    options = (option.strip() for option in key.texts[row].split("|"))
    return joined((labels.get(option) or Text(option) for option in options), " / ", "・")


def row_used(use: TableUse, labels: Mapping[str, Mapping[str, Text]] | None = None) -> Text:
    """As the table's file has it, or with `labels` for each key's choices as a report prints it."""

    def row_text(row: int) -> Text:
        keys = (
            (Text(key.texts[row]) if labels is None else key_text(key, row, labels[key.name]))
            + (key.unit.suffix if key.unit else "")
            for key in use.table.keys
            if key.texts[row] != "*" or len(use.table.keys) == 1
        )
        return use.table.labels[row] or joined(keys, ", ", ", ")

    return joined(map(row_text, use.rows), " and ", " と ")


def erratum_status(erratum: Erratum) -> Text:
    """Where the fault lies, and how sure the reading is. Nobody has seen the printed page for either."""
    basis = (
        Text("shown by calculation or context", "検算・文脈による")
        if erratum.verified
        else Text("suspected", "推定")
    )
    return joined([_CAUSES.get(erratum.cause, NO_TEXT), basis])


def erratum_text(erratum: Erratum) -> Text:
    return Text(f"{erratum.id} (") + erratum_status(erratum) + "): " + erratum.used


def source_notices(program: Program) -> list[Text]:
    """What a reader must know about the rules before trusting a result."""
    notices = []
    lenders = {item.pack for item in program.items}
    for source in program.sources:
        edition = source.edition
        if not edition.shipped:
            notices.append(
                Text(
                    f"The rules of {edition.id} are not the shipped ones.",
                    f"{edition.id} の規則は同梱のものではありません。",
                )
            )
        if edition.caveat and edition.name == program.edition.name:
            notices.append(edition.caveat)
        elif edition.caveat and edition.name in lenders:
            # Of a required pack, only the edition named speaks, and not for the rest of the audit.
            lenders.remove(edition.name)
            lead = Text(f"On what is taken from {edition.id}: ", f"{edition.id} から引用する値について：")
            notices.append(lead + edition.caveat)
    return list(dict.fromkeys(notices))
