"""The checks that do not apply, gathered by the reason why."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from kuicheck.engine.audit import Audit
from kuicheck.engine.results import CaseResult, CheckResult
from kuicheck.parser.text import Text, joined
from kuicheck.reports.book.cells import case_names, prose, row_names, separated
from kuicheck.reports.book.outlined.selection import MOST_CASES
from kuicheck.reports.book.outlined.sentences import Reader, stated
from kuicheck.reports.book.summary import outcomes
from kuicheck.reports.document.model import Inline
from kuicheck.reports.wording import row_label

_MOST_REASONS = 4
_MOST_NAMED = 3
_OF_OTHER_CASES = Text("checks that belong to other cases", "他のケースに関する照査")
_SUCH_AS = Text("such as ", "例：")


def exemptions(audit: Audit, brief: bool) -> list[list[Inline]]:
    """Rows of clauses, checks, cases and reason. A `brief` one counts the checks that the book names elsewhere."""
    by_check = defaultdict[str, list[tuple[CaseResult, CheckResult]]](list)
    for case, result in outcomes(audit):
        if result.verdict == "not_applicable":
            by_check[result.name].append((case, result))
    groups = defaultdict[tuple[str, Text, Inline], list[CheckResult]](list)
    for own in by_check.values():
        for reason, ids in _reasons(own, brief).items():
            groups["" if brief else own[0][1].clause, case_names(ids, len(audit.cases)), reason].append(
                own[0][1]
            )
    made = {name for name, own in by_check.items() if len(own) < len(audit.cases)}
    repeats = {item.name for item in audit.program.items if item.keyword == "repeat"}
    # Of a check's several reasons, the one that the fewest others share says most about it.
    smallest = {result.name: own for own in sorted(groups.values(), key=len, reverse=True) for result in own}
    rows: list[list[Inline]] = []
    for (_, cases, reason), results in groups.items():
        clauses = list(dict.fromkeys(result.clause for result in results))
        listed = ", ".join(clauses[:_MOST_NAMED]) + " …" * (len(clauses) > _MOST_NAMED)
        elsewhere = made | {result.name for result in results if smallest[result.name] is not results}
        names = (
            _counted(results, elsewhere, repeats) if brief else (prose(result.label) for result in results)
        )
        rows.append([listed, separated(names, Text("; ", "／") if brief else "\n"), cases, reason])
    return rows


def _reasons(own: Sequence[tuple[CaseResult, CheckResult]], brief: bool) -> dict[Inline, list[str]]:
    reasons = defaultdict[Inline, list[str]](list)
    is_sampled = brief and len(own) > MOST_CASES
    for case, result in own[:1] if is_sampled else own:
        reasons[_reason(case, result, in_general=brief and len(own) > 1)].append(case.id)
    if is_sampled or len(reasons) > _MOST_REASONS:
        return {(_SUCH_AS, next(iter(reasons))): [case.id for case, _ in own]}
    return reasons


def _reason(case: CaseResult, result: CheckResult, in_general: bool) -> Inline:
    """Rows that are exempt for different reasons each have their own sentence."""
    reader, rows = Reader(case.trace, lambda key: False), defaultdict[Inline, list[int]](list)
    for key in result.keys:
        tests = case.trace.step(key).conditions
        said = reader.of(
            tested.formula for tested in tests if tested.role == "when" and tested.holds is False
        )
        said = said or reader.of(tested.formula for tested in tests if tested.role == "if")
        said = [each.generally() for each in said] if in_general or result.keys[1:] else said
        rows[stated(said[:_MOST_REASONS])].append(key.row or 0)
    if len(rows) == 1:
        return next(iter(rows))
    called = row_label(case.trace.program, result.check.rows)
    return separated(
        ((called, f" {row_names(own)}", Text(": ", "："), text) for text, own in rows.items()), " "
    )


def _counted(results: Sequence[CheckResult], elsewhere: set[str], repeats: set[str]) -> Iterator[Inline]:
    """`elsewhere` are the checks that the summary or another row names."""
    kinds = defaultdict[Text, list[CheckResult]](list)
    for result in results:
        item = result.check.item
        if item.applied_by in repeats:
            kinds[Text("checks made again: ", "再照査：") + joined(item.variants[-1:])].append(result)
        else:
            kinds[_OF_OTHER_CASES if result.name in elsewhere else Text("")].append(result)
    for kind, own in kinds.items():
        if kind and len(own) > _MOST_NAMED:
            yield kind + Text(f" ({len(own)})", f" ({len(own)} 項目)")
        else:
            yield from _named(own)


def _named(results: Sequence[CheckResult]) -> Iterator[Inline]:
    """What an `apply` adds to every label stands once."""
    by_variant = defaultdict[Text, list[Text]](list)
    for item in (result.check.item for result in results):
        by_variant[joined(item.variants)].append(item.lineage()[-1].modifiers.label or Text(item.name))
    for variant, labels in by_variant.items():
        yield prose((variant + Text(": ", "：") if variant else "", joined(labels, "; ", "／")))
