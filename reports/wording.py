"""Phrases about results that every format shares."""

from collections import Counter
from collections.abc import Iterable

from kuicheck.engine.program import Program
from kuicheck.engine.results import CheckResult, ReportedResult
from kuicheck.engine.steps import TableUse
from kuicheck.engine.verdicts import VERDICT_LABELS, Verdict, severity
from kuicheck.parser.design import SignOff
from kuicheck.parser.statements import Erratum, Item
from kuicheck.parser.text import NO_TEXT, Text, joined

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
    refs = item.modifiers.refs or item.clause.modifiers.refs
    narrower = any(ref.startswith(item.clause.id) for ref in refs)
    return " ".join(refs if narrower else (item.clause.id, *refs))


def tally(verdicts: Iterable[str]) -> Text:
    counts = Counter(verdicts)
    words = sorted(counts, key=severity, reverse=True)
    return joined((VERDICT_LABELS[word] + f" {counts[word]}" for word in words), ", ")


def signed(sign_off: SignOff) -> Text:
    return Text(
        f"signed off by {sign_off.by} on {sign_off.date}: {sign_off.reason}",
        f"確認済み ({sign_off.by}、{sign_off.date}): {sign_off.reason}",
    )


def remark(result: CheckResult) -> Text:
    """Why a check is open, or who closed it."""
    if result.sign_off:
        return signed(result.sign_off)
    if result.verdict == "missing":
        names = ", ".join(result.missing)
        return Text(f"needs {names}", f"必要な入力: {names}")
    if causes := [cause.message for cause in result.causes if cause.verdict is not Verdict.MISSING]:
        return joined(causes)
    if result.verdict == "review" and result.check.formula:
        return Text("the guidance is not met", "目安を満たしていません")
    return NO_TEXT


def reported_remark(result: ReportedResult) -> Text:
    if result.sign_off:
        return Text("differs; ", "不一致、") + signed(result.sign_off)
    if result.step.reading is None:
        return joined(cause.message for cause in result.step.causes)
    return Text("agrees", "一致") if result.agrees else Text("differs", "不一致")


def row_used(use: TableUse) -> Text:
    def row_text(row: int) -> Text:
        keys = ", ".join(key.texts[row] + (key.unit.suffix if key.unit else "") for key in use.table.keys)
        return use.table.labels[row] or Text(keys)

    return joined(map(row_text, use.rows), " and ", " と ")


def erratum_text(erratum: Erratum) -> Text:
    status = Text("verified", "確認済み") if erratum.verified else Text("suspected", "推定")
    return Text(f"{erratum.id} (") + status + "): " + erratum.used


def source_notices(program: Program) -> list[Text]:
    """What a reader must know about the rules before trusting a result."""
    notices = []
    for source in program.sources:
        edition = source.edition
        if not edition.shipped:
            notices.append(
                Text(
                    f"The rules of {edition.id} are not the shipped ones.",
                    f"{edition.id} の規則は同梱のものではありません。",
                )
            )
        if edition.caveat:
            notices.append(edition.caveat)
    return list(dict.fromkeys(notices))
