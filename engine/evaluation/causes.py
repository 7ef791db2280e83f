"""The words for each reason that a value cannot be computed."""

from kuicheck.engine.evaluation.faults import Cause
from kuicheck.engine.program.compiled import Doubt, Program, Rule
from kuicheck.engine.program.japanese import quoted_label, spelt
from kuicheck.engine.verdicts import Verdict
from kuicheck.parser.language.statements import Condition, Item
from kuicheck.parser.language.syntax import Comparison, Expr
from kuicheck.parser.text import NO_TEXT, Text, joined


def _named(item: Item) -> Text:
    return Text(f"`{item.name}`", quoted_label(item))


def _because(reason: Text) -> Text:
    return Text(" (") + reason + ")" if reason else NO_TEXT


def missing(item: Item, row: int | None = None) -> Cause:
    name = _named(item) + (NO_TEXT if row is None else Text(f" in row {row + 1}", f" ({row + 1} 行目)"))
    return Cause(
        Verdict.MISSING,
        Text(f"{name.en} is not given", f"{name.ja}が未入力です"),
        item.name,
        label=item.modifiers.label,
        row=row,
    )


def unreadable(item: Item) -> Cause:
    name = _named(item)
    return Cause(Verdict.INVALID, Text(f"{name.en} has a bad value", f"{name.ja}の値が不正です"))


def inapplicable(program: Program, rule: Rule) -> Cause:
    name, condition = _named(rule.item), " and ".join(part.written for part in rule.when)
    cases = "、".join(spelt(part, program) for part in rule.when)
    message = Text(
        f"{name.en} is defined only when {condition}", f"{name.ja}は、{cases} の場合にだけ定義されます"
    )
    return Cause(Verdict.OUT_OF_SCOPE, message, inapplicable=True)


def _bound(program: Program, condition: Condition) -> str:
    """In Japanese, or empty: its reason says more than anything but a plain comparison does."""
    is_told = isinstance(condition.expr, Comparison) or not condition.reason
    return f" {spelt(condition.expr, program)} " if is_told else ""


def outside_range(program: Program, condition: Condition) -> Cause:
    message = Text(
        f"outside the range {condition.expr.written}", f"適用範囲{_bound(program, condition)}の外です"
    )
    return Cause(Verdict.OUT_OF_SCOPE, message + _because(condition.reason))


def inconsistent(program: Program, condition: Condition) -> Cause:
    rule = _bound(program, condition)
    message = Text(
        f"the inputs must satisfy {condition.expr.written}" if rule else "the inputs do not agree",
        f"入力は{rule}を満たす必要があります" if rule else "入力が整合していません",
    )
    return Cause(Verdict.INVALID, message + _because(condition.reason))


def not_finite(program: Program, node: Expr) -> Cause:
    return Cause(
        Verdict.INVALID,
        Text(f"`{node.written}` has no finite value", f"{spelt(node, program)} が有限の値になりません"),
    )


def no_rule(node: Expr) -> Cause:
    clause = node.place.clause
    return Cause(
        Verdict.OUT_OF_SCOPE,
        Text(f"clause {clause} gives no rule for this case", f"条項 {clause} にはこの場合の規定がありません"),
    )


def uncertain() -> Cause:
    message = Text(
        "the cell is not legible, and its candidates disagree",
        "表のセルが判読できず、候補によって結果が異なります",
    )
    return Cause(Verdict.REVIEW, message)


def doubted(doubt: Doubt, *reasons: Text) -> Cause:
    item, name = doubt.item, doubt.item.subject or doubt.name
    if item.modifiers.otherwise == "invalid":
        verdict, lead = (
            Verdict.INVALID,
            Text(f"`{name}` cannot be so.", f"{quoted_label(item)}はあり得ない入力です。"),
        )
    else:
        verdict, lead = (
            Verdict.REVIEW,
            Text(f"`{name}` is in doubt.", f"{quoted_label(item)}に疑義があります。"),
        )
    ours = Text(
        "This range is our own, not the document's.", "この範囲は基準の規定ではなく、独自の目安です。"
    )
    parts = [lead, *reasons, ours if item.is_ours and verdict is Verdict.REVIEW else NO_TEXT]
    return Cause(verdict, joined(parts, " ", ""))
