"""The summary of a table or a folder on the terminal, and the progress towards it."""

import contextlib
import sys
from collections.abc import Callable, Iterator

from rich.text import Text as Styled

from kuicheck.engine.verdicts import VERDICT_LABELS, severity
from kuicheck.parser.text import Language, Text, joined
from kuicheck.reports.tabular.notes import count_text, counts_text, notes, source_notices
from kuicheck.reports.tabular.summary import WORST_FIRST, Summary
from kuicheck.reports.terminal.console import Terminal
from kuicheck.reports.typesetting.numbers import ratio_text


@contextlib.contextmanager
def progress_bar(language: Language) -> Iterator[Callable[[float, int], None]]:
    """Yields what to call with the share done and the count of cases. Only a terminal is shown anything."""
    if not sys.stderr.isatty():
        yield lambda share, count: None
        return
    from rich import progress

    columns = (
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
        "{task.description}",
    )
    with progress.Progress(*columns, console=Terminal(sys.stderr, language).console, transient=True) as bar:
        task = bar.add_task("", total=1.0)
        yield lambda share, count: bar.update(task, completed=share, description=count_text(count)(language))


def print_summary(terminal: Terminal, summary: Summary, edition_reason: Text | None = None) -> None:
    terminal.line(summary.name, style="bold")
    for program in summary.programs.values():
        reason = Text(" (") + edition_reason + ")" if edition_reason else ""
        terminal.line(f"{program.pinned_name}  ", program.checklist.title, reason)
    for notice in source_notices(summary):
        terminal.line(notice, style="yellow")
    _cases_table(terminal, summary)
    _clauses(terminal, summary)
    for heading, lines in notes(summary).items():
        terminal.heading(heading)
        terminal.line(Text("  ") + joined(lines, "\n  ", "\n  "))
    terminal.line()
    terminal.line(
        Text("Verdict: ", "判定: "), terminal.verdict(summary.verdict), "  (", counts_text(summary), ")"
    )


def _cases_table(terminal: Terminal, summary: Summary) -> None:
    rows = [
        (
            terminal.verdict(case.verdict),
            case.id,
            Text(case.governing, case.label.ja),
            ratio_text(case.ratio),
            case.remarks,
        )
        for case in summary.listed
    ]
    terminal.line()
    headers = (
        Text("Verdict", "判定"),
        Text("Case", "ケース"),
        Text("Governing check", "支配的な照査"),
        Text("Ratio", "比"),
    )
    terminal.table((*headers, Text("Remarks", "備考")), rows, right=(3,))
    if (rest := summary.counts.total() - len(rows)) > 0:
        terminal.line(
            Text(
                f"... and {rest:,} more. `-o results.xlsx` or `-o results.csv` writes them all.",
                f"ほか {rest:,} 件。`-o results.xlsx` か `-o results.csv` で全件を書き出せます。",
            ),
            style="dim",
        )


def _clauses(terminal: Terminal, summary: Summary) -> None:
    for name in summary.programs:
        tallies = [tally for tally in summary.tallies if tally.program.pinned_name == name]
        active = [tally for tally in tallies if (+tally.counts).keys() - {"not_applicable"}]
        rows: list[tuple[Text | str | Styled, ...]] = [
            (
                tally.rule.item.clause.id if tally.rule.item.clause else "",
                terminal.styled(tally.label) + terminal.styled(f" [{tally.name}]", "dim"),
                *(f"{tally.counts[word]:,}" if tally.counts[word] else "" for word in WORST_FIRST),
                ratio_text(tally.ratio),
                tally.case,
            )
            for tally in sorted(active, key=lambda tally: -max(map(severity, +tally.counts)))
        ]
        terminal.heading(
            Text("By clause", "条項別の集計") + (f": {name}" if len(summary.programs) > 1 else "")
        )
        headers = (
            Text("Clause", "条項"),
            Text("Check", "照査項目"),
            *(VERDICT_LABELS[word] for word in WORST_FIRST),
        )
        terminal.table(
            (*headers, Text("Max ratio", "最大の比"), Text("In case", "ケース")),
            rows,
            range(2, len(headers) + 1),
        )
        if idle := [Text(t.name, t.label.ja) for t in tallies if +t.counts and t not in active]:
            terminal.line(Text("Not applicable: ", "対象外: ") + joined(idle, ", "), style="dim")
