"""What was read from a designer's own sheet, and how its figures compare."""

from kuicheck.engine.own_sheets.checking import SheetCheck
from kuicheck.parser.designs.form_maps import map_text
from kuicheck.parser.text import Text, joined
from kuicheck.reports.own_sheets import sheet_wording
from kuicheck.reports.terminal.audit import print_audit
from kuicheck.reports.terminal.console import Terminal

_CELLS, _WORDING = Text("Cells", "セル"), Text("In the sheet", "シートの表記")
_STYLES = {"differs": "bold red", "agrees": "green"}


def print_sheet_check(terminal: Terminal, check: SheetCheck, values: bool = False) -> None:
    print_audit(terminal, check.audit, values)
    _matched(terminal, check)
    _unsettled(terminal, check)
    _figures(terminal, check)


def _matched(terminal: Terminal, check: SheetCheck) -> None:
    rows = [
        (
            sheet_wording.cells_of(match),
            match.line.wording,
            sheet_wording.ROLES[sheet_wording.role_of(match, check)],
            terminal.styled(match.variable.label) + terminal.styled(f" [{match.variable.name}]", "dim")
            if match.variable
            else "",
            sheet_wording.BASES.get(match.basis, ""),
        )
        for match in check.matches
        if not match.question
    ]
    terminal.heading(Text("What was read", "読み取った項目"))
    terminal.table(
        (_CELLS, _WORDING, Text("Use", "扱い"), Text("Read as", "対応する項目"), Text("Matched", "根拠")),
        rows,
    )


def _unsettled(terminal: Terminal, check: SheetCheck) -> None:
    if not check.unsettled:
        return
    terminal.heading(
        Text(
            "Not settled: the verdict cannot be OK until these are",
            "未確定の項目 (残っている間は OK になりません)",
        )
    )
    variables = check.program.variables
    rows = (
        (
            sheet_wording.cells_of(match),
            match.line.wording,
            match.question,
            joined((variables[name].label + f" [{name}]" for name in match.candidates), "\n", "\n"),
        )
        for match in check.unsettled
    )
    terminal.table((_CELLS, _WORDING, Text("Why", "理由"), Text("It might be", "候補")), rows)
    terminal.line()
    terminal.line(
        Text(
            'Save these lines as form.map.toml, write a name for each "?", or "" not to read it, and add `--map form.map.toml`.',
            '次の内容を form.map.toml に保存し、"?" を名前 (読み込まない場合は "") に書き換えて、`--map form.map.toml` を指定してください。',
        )
    )
    terminal.line(map_text({"names": {match.key: "?" for match in check.unsettled}}).rstrip())


def _figures(terminal: Terminal, check: SheetCheck) -> None:
    rows = [
        (
            terminal.styled(sheet_wording.STATES[finding.state], _STYLES.get(finding.state, "dim")),
            finding.taken.entry.place.cell,
            finding.taken.match.line.wording,
            sheet_wording.typed_text(finding.taken),
            sheet_wording.right_text(finding),
            sheet_wording.clause_of(finding),
            sheet_wording.remark(finding, check),
        )
        for finding in sheet_wording.worst_first(check.findings)
    ]
    terminal.heading(Text("Figures in the sheet: ", "シートの数値の照合: ") + sheet_wording.tally(check))
    headers = (
        Text("Reported", "シートの値"),
        Text("Recomputed", "再計算値"),
        Text("Clause", "条項"),
        Text(""),
    )
    terminal.table((Text("Result", "結果"), Text("Cell", "セル"), _WORDING, *headers), rows, right=(3, 4))
