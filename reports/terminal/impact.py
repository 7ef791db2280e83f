"""What `kuicheck impact` prints."""

from rich.text import Text as RichText

from kuicheck.engine.revisions.impact import Impact
from kuicheck.engine.revisions.moves import Move, Result, ratio_of
from kuicheck.parser.text import Text
from kuicheck.reports.revisions.impact_report import NOT_COMPARED, impact_summary, move_label, move_remarks
from kuicheck.reports.revisions.revision_wording import NEW, NONE, OLD, cause_text, edition_text, notices
from kuicheck.reports.terminal.console import Terminal
from kuicheck.reports.typesetting.numbers import ratio_text
from kuicheck.reports.wording import citation

_MOVES_PRINTED = 100

_UNMOVED = Text("No verdict or ratio moves.", "判定にも比にも変化はありません。")


def print_impact(terminal: Terminal, impact: Impact) -> None:
    terminal.line(OLD, ": ", edition_text(impact.old))
    terminal.line(NEW, ": ", edition_text(impact.new))
    for notice in notices(impact.old, impact.new):
        terminal.line(notice, style="yellow")
    for design in impact.designs:
        terminal.heading(f"{design.name}  {design.title}".strip())
        if design.verdicts:
            old, new = map(terminal.verdict, design.verdicts)
            terminal.line("  ", old, " → ", new, *(() if design.moves else ("  ", _UNMOVED)))
        for move in design.moves[:_MOVES_PRINTED]:
            _print_move(terminal, move, design.cases > 1)
        if (rest := len(design.moves) - _MOVES_PRINTED) > 0:
            terminal.line(
                Text(
                    f"  ... and {rest} more; `-o FILE` has all.", f"  ほか {rest} 件 (`-o FILE` ですべて出力)"
                )
            )
        for problem in design.problems[:_MOVES_PRINTED]:
            terminal.line("  ", NOT_COMPARED, ": ", problem.one_line(), style="yellow")
        for text in design.remarks:
            terminal.line("  ", text, style="yellow")
    terminal.heading(impact_summary(impact))


def _print_move(terminal: Terminal, move: Move, with_case: bool) -> None:
    def side(result: Result | None) -> list[Text | str | RichText]:
        return (
            [terminal.verdict(result.verdict), f" {ratio_text(ratio_of(result))}".rstrip()]
            if result
            else [NONE]
        )

    case = f"[{move.case}] " if with_case else ""
    name = move_label(move) + f" ({move.name}, {citation(move.item)}): "
    terminal.line("  ! " if move.flips else "    ", case, name, *side(move.old), " → ", *side(move.new))
    if remarks := move_remarks(move):
        terminal.line("      ", remarks)
    for cause in move.causes:
        terminal.line("      ", Text("cause: ", "原因: "), cause_text(cause), style="dim")
