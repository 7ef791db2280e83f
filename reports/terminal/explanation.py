"""The tree from one result down to its inputs, with each formula and its numbers."""

from typing import Any

from kuicheck.engine.evaluation.analyses import method_of
from kuicheck.engine.results import CaseResult, CheckResult
from kuicheck.engine.tracing.steps import Argument, Key, Leaf, Reading, Step, Tested
from kuicheck.engine.verdicts import VERDICT_LABELS
from kuicheck.parser.language.syntax import Expr, Number
from kuicheck.parser.text import Language, Text
from kuicheck.reports import wording
from kuicheck.reports.typesetting.boxes import plain_text
from kuicheck.reports.typesetting.formulas import symbolic
from kuicheck.reports.typesetting.numbers import ratio_text, reading_text
from kuicheck.reports.typesetting.substitution import substituted

_ROLES = {
    "when": Text("applies when", "適用条件"),
    "valid": Text("valid for", "適用範囲"),
    "require": Text("requires", "前提"),
    "if": Text("case", "場合分け"),
}
_HOLDS = {True: Text("holds", "成立"), False: Text("does not hold", "不成立"), None: Text("unknown", "不明")}


def explanation(case: CaseResult, keys: list[Key], language: Language) -> list[dict[str, Any]]:
    """The tree as a flat list, parents first. A step that was shown already is marked and not opened again."""
    describer, nodes, seen = _Describer(case, language), [], set[Key]()
    pending: list[tuple[Key, tuple[bool, ...]]] = [(key, ()) for key in reversed(keys)]
    while pending:
        key, branches = pending.pop()
        if key in seen and not branches:
            continue
        step, repeated = case.trace.step(key), key in seen
        lines = [] if repeated else describer.details(step)
        uses = () if repeated else step.uses
        nodes.append(
            {
                "name": str(key),
                "role": step.role,
                "branches": branches,
                "heading": describer.heading(step, repeated),
                "lines": lines,
                "uses": len(uses),
            }
        )
        seen.add(key)
        pending += [
            (used, (*branches, index < len(uses) - 1)) for index, used in reversed(list(enumerate(uses)))
        ]
    return nodes


def tree_lines(nodes: list[dict[str, Any]]) -> list[str]:
    lines = []
    for node in nodes:
        rails = ["│  " if continues else "   " for continues in node["branches"]]
        fork = ["├─ " if node["branches"][-1] else "└─ "] if rails else []
        lines.append("".join(rails[:-1] + fork) + node["heading"])
        lines += ["".join(rails) + ("│  " if node["uses"] else "   ") + line for line in node["lines"]]
    return lines


class _Describer:
    def __init__(self, case: CaseResult, language: Language) -> None:
        self._case, self._language = case, language

    def _result(self, step: Step) -> CheckResult:
        result = self._case.checks[step.key.name]
        return result.rows[step.key.row] if step.key.row is not None and result.rows else result

    def heading(self, step: Step, repeated: bool) -> str:
        language, item = self._language, step.item
        value = reading_text(step.reading, language)
        if step.key.kind == "check":
            result = self._result(step)
            ratio = (
                Text(", ratio ", "、比 ")(language) + ratio_text(result.ratio)
                if result.ratio is not None
                else ""
            )
            head = f"{step.key}: {VERDICT_LABELS[result.verdict](language)}{ratio}"
        elif step.key.kind == "analysis":
            head = str(step.key)
        elif step.written:
            head = f"{self._symbols(step.written)} = {value}"
        else:
            head = (
                f"{step.key} = {value}"
                if step.symbol == step.key.name
                else f"{step.key}: {step.symbol} = {value}"
            )
        if repeated:
            return f"{head}  {Text('(see above)', '(前出)')(language)}"
        if step.origin in ("given", "supplied"):
            typed = f' "{step.entry.text}" {step.entry.place}' if step.entry else ""
            return f"{head}  {step.label(language)}  [{wording.ORIGINS[step.origin](language)}{typed}]"
        origin = "" if step.origin == "computed" else f"{wording.ORIGINS[step.origin](language)}, "
        label = f"  {step.label(language)}" if step.label else ""
        return f"{head}{label}  [{origin}{item.pack}@{item.edition} {wording.citation(item)}]"

    def details(self, step: Step) -> list[str]:
        language, lines = self._language, list[str]()
        if step.role == "analysis":
            lines.append(method_of(self._case.trace.program.analyses[step.key.name]).model(language))
        if step.entry and step.entry.note:
            lines.append(step.entry.note(language))
        lines += map(self._condition, step.conditions)
        lines += map(self._argument, step.arguments)
        lines += ["→ " + self._argument(result) for result in step.results]
        lines += [
            f"→ {number}. {event.label(language)}: {reading_text(x, language)}, {reading_text(y, language)}"
            for history in step.histories
            for number, event, x, y in history.numbered()
        ]
        if step.table and step.table.rows:
            lines.append(f"{Text('row', '該当行')(language)}: {wording.row_used(step.table)(language)}")
        if step.formula:
            lines += self._working(step, step.formula)
        if step.key.kind == "check":
            lines += [remark(language)] if (remark := wording.remark(self._result(step))) else []
        elif step.origin != "absent":
            inherited = {cause for used in step.uses for cause in self._case.trace.step(used).causes}
            lines += [f"! {cause.message(language)}" for cause in step.causes if cause not in inherited]
        lines += [
            f"{Text('erratum', '正誤')(language)} {wording.erratum_text(erratum)(language)}"
            for erratum in step.errata
        ]
        if step.second_hand:
            lines.append(f"{Text('second-hand', '二次資料')(language)}: {step.second_hand(language)}")
        return lines

    def _symbols(self, formula: Expr) -> str:
        return plain_text(symbolic(formula), self._language)

    def _numbers(self, formula: Expr, result: Reading | None = None) -> str:
        return plain_text(substituted(formula, result, program=self._case.trace.program), self._language)

    def _working(self, step: Step, formula: Expr) -> list[str]:
        if step.key.kind == "check":
            return [self._symbols(formula), self._numbers(formula)]
        lines = [f"= {self._symbols(formula)}"]
        if not isinstance(formula, Leaf | Number) and any(isinstance(node, Leaf) for node in formula.walk()):
            lines.append(f"= {self._numbers(formula, step.reading)}")
        return lines

    def _condition(self, tested: Tested) -> str:
        numbers = self._numbers(tested.formula)
        role, holds = _ROLES[tested.role](self._language), _HOLDS[tested.holds](self._language)
        return f"{role}: {self._symbols(tested.formula)}  ({numbers}: {holds})"

    def _argument(self, argument: Argument) -> str:
        name = " ".join(filter(None, (argument.label(self._language), argument.symbol)))
        source = self._symbols(argument.formula) if argument.formula else ""
        values = ", ".join(reading_text(reading, self._language) for reading in argument.readings)
        return " = ".join(dict.fromkeys(filter(None, (name, source, values))))
