"""What `kuicheck diff` prints."""

from kuicheck.engine.revisions.changes import Change
from kuicheck.engine.revisions.diff import Diff
from kuicheck.parser.text import Text
from kuicheck.reports.revisions.diff_report import (
    CHECKLISTS,
    DOWNSTREAM,
    EDITORIAL,
    by_clause,
    change_label,
    checklist_text,
    diff_summary,
    downstream_text,
)
from kuicheck.reports.revisions.revision_wording import NEW, NONE, OLD, edition_text, notices, subject
from kuicheck.reports.terminal.console import Terminal


def print_diff(terminal: Terminal, diff: Diff, editorial: bool) -> None:
    terminal.line(OLD, ": ", edition_text(diff.old))
    terminal.line(NEW, ": ", edition_text(diff.new))
    for notice in notices(diff.old, diff.new):
        terminal.line(notice, style="yellow")
    for heading, changes in by_clause(diff):
        terminal.heading(heading)
        for listed in changes:
            _print_change(terminal, listed.change)
            if downstream := downstream_text(listed):
                terminal.line("    ", DOWNSTREAM, ": ", downstream, style="dim")
    if diff.checklists:
        terminal.heading(CHECKLISTS)
    for each in diff.checklists:
        terminal.line("  ", checklist_text(each))
    if editorial and diff.editorial:
        terminal.heading(EDITORIAL)
        for change in diff.editorial:
            _print_change(terminal, change)
    terminal.heading(diff_summary(diff))
    if diff.editorial and not editorial:
        count = len(diff.editorial)
        terminal.line(EDITORIAL, Text(f": {count}; `--all` lists them.", f": {count} 件 (`--all` で表示)"))


def _print_change(terminal: Terminal, change: Change) -> None:
    terminal.line(
        "  ", subject(change), "  ", change_label(change), ": ", terminal.styled(change.what, "bold")
    )
    whole = change.aspect in ("added", "removed", "row", "column") or change.is_editorial
    for sign, text, style in (("-", change.old, "red"), ("+", change.new, "green")):
        if text or not whole:
            for line in (text or NONE)(terminal.language).split("\n"):
                terminal.line(f"    {sign} {line}", style=style)
    if change.reason:
        terminal.line("    ", change.reason)
