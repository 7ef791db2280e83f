"""What an office has compared with the printed document, for one pack."""

from kuicheck.engine.compiling.opened_pack import OpenedPack
from kuicheck.parser.packs.confirmations import KINDS, office_file
from kuicheck.parser.text import Text, joined
from kuicheck.reports.revisions.proof_sheet import STATES, proof_sheet, sheet_coverage
from kuicheck.reports.terminal.console import Terminal


def print_confirmations(terminal: Terminal, opened: OpenedPack) -> None:
    lines = proof_sheet(opened)
    terminal.line(f"{opened.name}  ", opened.edition.title, style="bold")
    terminal.line(sheet_coverage(lines).line())
    terminal.line(Text("Records: ", "記録のファイル："), str(office_file() or "-"))
    for warning in opened.catalog.ledger.warnings():
        terminal.line(warning.one_line(), style="yellow")
    terminal.line()
    headers = (
        Text("State", "状態"),
        Text("Kind", "種別"),
        Text("Name", "名前"),
        Text("Title and records", "表題と記録"),
    )
    terminal.table(
        headers,
        (
            (
                STATES[line.state],
                KINDS[subject.kind],
                subject.name,
                joined([line.title, *line.remarks], ". ", "。"),
            )
            for subject, line in lines.items()
        ),
    )
