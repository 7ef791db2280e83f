"""A new sign-off, tied to the inputs of the audit on which it is given."""

import datetime
from dataclasses import replace

from kuicheck.engine.audit import Audit
from kuicheck.engine.binding.ties import digests
from kuicheck.engine.results import CheckResult, ReportedResult
from kuicheck.engine.verdicts import VERDICT_LABELS
from kuicheck.parser.designs.design import SignOff
from kuicheck.parser.errors import KuicheckError, Place, error, shortened, suggest
from kuicheck.parser.language.statements import Suspicion
from kuicheck.parser.text import Text


def new_sign_off(
    audit: Audit,
    name: str,
    by: str,
    reason: str,
    date: datetime.date,
    *,
    case: str = "",
    rejected: bool = False,
    kind: str = "",
) -> SignOff:
    """`name` is a check's, a doubted input's or a reported figure's; `kind` says which, where both have it."""
    cases, place = [audit.case(case)] if case else audit.cases, Place(audit.design.name)
    if not (by.strip() and reason.strip()):
        raise error("A sign-off needs a name and a reason.", "確認記録には確認者と理由が必要です。")
    if problems := [problem for each in cases for problem in each.problems]:
        raise KuicheckError(*problems)
    raised = (check.check.item for each in cases for check in each.checks.values())
    is_own = any(name in each.checks or name in each.reported for each in cases)
    name = (
        name
        if is_own
        else next((i.name for i in raised if isinstance(i, Suspicion) and i.subject == name), name)
    )
    found: dict[str, list[CheckResult | ReportedResult]] = {
        "check": [each.checks[name] for each in cases if name in each.checks],
        "reported": [each.reported[name] for each in cases if name in each.reported],
    }
    kind = kind or ("check" if found["check"] else "reported")
    if not (results := found[kind]):
        open_ones = (
            n for each in cases for n, r in (each.checks | each.reported).items() if r.verdict == "review"
        )
        raise error(
            f"There is no `{shortened(name)}` to sign off.",
            f"確認の対象 `{shortened(name)}` がありません。",
            place,
            suggest(name, open_ones) or Text("Nothing awaits a sign-off.", "確認待ちの項目はありません。"),
        )
    if not rejected and not any(result.verdict == "review" or result.sign_off for result in results):
        verdict = VERDICT_LABELS[results[0].verdict]
        raise error(
            f"`{name}` is {verdict.en}, and only a review can be signed off.",
            f"`{name}` の判定は「{verdict.ja}」です。確認記録で閉じられるのは「要判断」だけです。",
            place,
            Text("`kuicheck check` shows what is open.", "未完了の項目は `kuicheck check` で確認できます。"),
        )
    untied = SignOff(kind, name, by.strip(), date.isoformat(), reason.strip(), place, case, rejected)
    batch = audit.evaluator.batch
    indices = [index for index in range(batch.size) if case in ("", batch.id_of(index))]
    return replace(untied, tie=frozenset(digests(audit.program, batch, untied, indices)))
