"""A sweep on the terminal: the conclusion, then the combinations, best first."""

import numpy as np
from rich.text import Text as Styled

from kuicheck.engine.sweep.search import VERDICTS, Sweep
from kuicheck.engine.verdicts import Verdict
from kuicheck.parser.text import Text, joined
from kuicheck.reports import wording
from kuicheck.reports.sweep import sweep_wording as words
from kuicheck.reports.sweep.maps import verdict_map
from kuicheck.reports.terminal.console import Terminal
from kuicheck.reports.typesetting.numbers import ratio_text, reading_text

_WIDEST_MAP, _LONGEST_MAP, _REASONS_SHOWN = 12, 40, 3

Rows = list[tuple[Text | str | Styled, ...]]


def print_sweep(terminal: Terminal, sweep: Sweep, top: int) -> None:
    """`top` is the number of combinations to list; 0 lists all."""
    program = sweep.program
    terminal.line(sweep.design.title or sweep.design.name, style="bold")
    terminal.line(f"{program.pinned_name}  ", program.checklist.title)
    for notice in wording.source_notices(program):
        terminal.line(notice, style="yellow")
    counts = np.bincount(sweep.verdicts, minlength=len(VERDICTS))
    tally = [
        part
        for word, count in zip(VERDICTS, counts, strict=True)
        for part in ("  ", terminal.verdict(word), f" {count}")
    ]
    cases = sweep.base.size
    terminal.line()
    terminal.line(
        Text(
            f"Combinations: {sweep.size}, load cases: {cases}",
            f"組合せ {sweep.size} 通り、荷重ケース {cases} 件",
        ),
        *tally,
    )
    for number, line in enumerate(words.conclusion(sweep)):
        terminal.line(line, style="" if number else "bold")
    _map(terminal, sweep)
    _combinations(terminal, sweep, top or sweep.size)
    _checks(terminal, sweep)
    for heading, lines in (
        (Text("Warnings", "警告"), [warning.one_line() for warning in sweep.warnings]),
        (Text("Notes", "注記"), words.notes(sweep)),
    ):
        if lines:
            terminal.heading(heading)
            terminal.line(Text("  ") + joined(lines, "\n  ", "\n  "))


def _map(terminal: Terminal, sweep: Sweep) -> None:
    if len(sweep.axes) < 2 or sweep.shape[-1] > _WIDEST_MAP or sweep.size > _LONGEST_MAP * sweep.shape[-1]:
        return
    grid = verdict_map(sweep, terminal.language)
    rows: Rows = [
        (
            name,
            *(
                terminal.styled(cell, str(terminal.verdict(VERDICTS[verdict]).style))
                for cell, verdict in zip(cells, verdicts, strict=True)
            ),
        )
        for name, cells, verdicts in zip(grid.rows, grid.cells(), grid.verdicts, strict=True)
    ]
    terminal.heading(Text(f"↓ {grid.row_title}  → {grid.column_title}"))
    terminal.table(map(Text, ("", *grid.columns)), rows, right=range(1, len(grid.columns) + 1))


def _combinations(terminal: Terminal, sweep: Sweep, top: int) -> None:
    language, varied = terminal.language, {axis.name for axis in sweep.axes}
    goals = [index for index, goal in enumerate(sweep.objectives) if goal.variable.name not in varied]
    # What is the same in every combination is said once, in the table of checks.
    changing = {check.name for check, changes in zip(sweep.checks, sweep.changes, strict=True) if changes}
    rows: Rows = []
    for index in sweep.order[:top].tolist():
        governing, objectives = sweep.governing(index), sweep.objective_readings(index)
        rows.append(
            (
                str(sweep.ranks[index]) if sweep.objectives or sweep.grades else "",
                terminal.verdict(VERDICTS[sweep.verdicts[index]]),
                *(reading_text(reading, language) for reading in sweep.readings(index)),
                *(reading_text(objectives[goal], language) for goal in goals),
                words.marks_text(sweep, index),
                governing.check.name if governing else "",
                governing.case if governing and sweep.base.size > 1 else "",
                ratio_text(governing.ratio) if governing else "",
                words.unpassed_text(found for found in sweep.unpassed(index) if found.check.name in changing),
            )
        )
    names = [*(axis.name for axis in sweep.axes), *(sweep.objectives[goal].variable.name for goal in goals)]
    headers = (
        words.RANK,
        words.VERDICT,
        *map(Text, names),
        words.MARKS,
        words.GOVERNS,
        words.CASE,
        words.RATIO,
        words.UNPASSED,
    )
    numeric = [
        2 + index for index in range(len(names)) if index >= len(sweep.axes) or sweep.axes[index].is_number
    ]
    terminal.line()
    terminal.table(headers, rows, right=(0, *numeric, len(headers) - 2))
    if (rest := sweep.size - top) > 0:
        terminal.line(
            Text(
                f"... and {rest} more; --top 0 lists all.",
                f"ほか {rest} 通り。すべて表示するには --top 0 を付けてください。",
            ),
            style="dim",
        )


def _checks(terminal: Terminal, sweep: Sweep) -> None:
    """Each check that governs, fails or stays open anywhere, and why."""
    rows, verdicts = [], sweep.findings.verdicts
    for number, check in enumerate(sweep.checks):
        column = verdicts[:, number]
        unsettled = np.flatnonzero((column > Verdict.OK) & (column < Verdict.NG))
        counts = (
            int((sweep.governing_checks == number).sum()),
            int((column == Verdict.NG).sum()),
            len(unsettled),
        )
        if any(counts):
            kinds = {(column[index], id(sweep.findings.causes[index, number])): index for index in unsettled}
            findings = [sweep.finding(int(index), number) for index in kinds.values()]
            description = terminal.styled(check.label) + terminal.styled(f" [{check.name}]", "dim")
            for reason in list(dict.fromkeys(filter(None, map(words.reason, findings))))[:_REASONS_SHOWN]:
                description += terminal.styled(Text("\n  ") + reason, "italic")
            shown = (Text("all", "すべて") if count == sweep.size else str(count or "") for count in counts)
            rows.append((wording.citation(check.item), description, *shown))
    if rows:
        terminal.heading(Text("Combinations by check", "照査ごとの組合せ数"))
        headers = (
            Text("Clause", "条項"),
            Text("Check", "照査項目"),
            Text("Governs", "支配"),
            Text("NG"),
            Text("Open", "未完了"),
        )
        terminal.table(headers, rows, right=(2, 3, 4))
