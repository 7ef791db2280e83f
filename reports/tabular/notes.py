"""What a reader must know beside the verdicts of many cases."""

from kuicheck.engine.program.compiled import Variable
from kuicheck.engine.verdicts import VERDICT_LABELS
from kuicheck.parser.text import Text, joined
from kuicheck.reports import wording
from kuicheck.reports.records.confirmations import HEADING, checklist_notice
from kuicheck.reports.tabular.columns import choice_words
from kuicheck.reports.tabular.summary import Summary

_PROBLEMS_SHOWN = 10


def count_text(count: int) -> Text:
    return Text(f"{count:,} case{'s' * (count != 1)}", f"{count:,} ケース")


def counts_text(summary: Summary) -> Text:
    words = (word for word in ("ng", "incomplete", "ok") if summary.counts[word])
    counts = (VERDICT_LABELS[word] + f" {summary.counts[word]:,}" for word in words)
    return count_text(summary.counts.total()) + ": " + joined(counts, ", ")


def source_notices(summary: Summary) -> list[Text]:
    notices = (notice for program in summary.programs.values() for notice in wording.source_notices(program))
    return list(dict.fromkeys(notices))


def notes(summary: Summary) -> dict[Text, list[Text]]:
    """By heading."""
    programs = summary.programs
    sections = {
        Text("Inputs to add", "追加が必要な入力"): [_input(summary, *key) for key in summary.needed],
        Text("Defaults used", "使用した既定値"): [
            _input(summary, checklist, name) + _default(programs[checklist].variables[name], formula.written)
            for checklist, name in summary.defaults
            if (formula := programs[checklist].variables[name].formula)
        ],
        Text("Supplied by the designer", "設計者が指定した値"): [
            _input(summary, *key) for key in summary.supplied
        ],
        Text("Sign-offs", "確認記録"): [
            Text(f"{sign_off.name}{f' ({sign_off.case})' * bool(sign_off.case)}: ") + wording.signed(sign_off)
            for sign_off in summary.sign_offs
        ],
        Text(f"Bad values in {count_text(summary.spoilt).en}", f"値が不正なケース ({summary.spoilt:,} 件)"): [
            *(problem.one_line() for problem in summary.problems[:_PROBLEMS_SHOWN]),
            *[Text("...")] * (len(summary.problems) > _PROBLEMS_SHOWN),
        ],
        HEADING: [checklist_notice(program) for program in programs.values()],
        Text("Warnings", "警告"): [warning.one_line() for warning in summary.warnings],
    }
    return {heading: list(dict.fromkeys(lines)) for heading, lines in sections.items() if lines}


def _default(variable: Variable, written: str) -> Text:
    return Text(f" = {written}", f" = {choice_words(variable, 'ja').get(written, written)}")


def _input(summary: Summary, checklist: str, name: str) -> Text:
    program = summary.programs[checklist]
    if name in program.child_tables:
        label = program.child_tables[name].modifiers.label
        return Text(f"{name}  {label.en}", f"{label('ja')} ({name})")
    variable = program.variables[name]
    unit = "" if variable.unit.is_plain else f" [{variable.unit.text}]"
    return Text(f"{name}{unit}  {variable.label('en')}", f"{variable.label('ja')}{unit} ({name})")
