"""What `kuicheck lint` and `kuicheck test` show."""

from collections import defaultdict
from pathlib import Path
from typing import Any

from kuicheck.engine.authoring.findings import KINDS, Finding
from kuicheck.engine.authoring.testing import ExampleRun, PackTest, Target
from kuicheck.engine.compiling.opened_pack import OpenedPack
from kuicheck.parser.text import Text, joined
from kuicheck.reports.terminal.console import Terminal

Json = dict[str, Any]

_TARGETS = {
    "check": Text("check outcomes", "照査の合否"),
    "branch": Text("branches", "分岐"),
    "row": Text("table rows", "表の行"),
}
_NO_EXAMPLES = Text(
    "It has no examples of its own. Write an `example` beside its rules.",
    "この版には例がありません。規則のそばに `example` を書いてください。",
)


def print_findings(terminal: Terminal, pack: OpenedPack, findings: list[Finding]) -> None:
    faults = [found for found in findings if not found.errata]
    for found in faults:
        terminal.line(found.problem.render(terminal.language, KINDS[found.kind]))
        terminal.line()
    count = len(faults)
    summary = Text(f"{count} to mend", f"指摘 {count} 件") if faults else Text("clean", "指摘なし")
    terminal.line(terminal.styled(pack.name, "bold"), ": ", summary)
    for found in findings:
        if errata := ", ".join(found.errata):
            known = Text(f" Known: erratum {errata}.", f" 既知 (正誤 {errata})")
            terminal.line("  ", found.problem.message, known, style="dim")


def findings_json(pack: OpenedPack, findings: list[Finding]) -> Json:
    return {
        "pack": pack.edition.id,
        "clean": all(found.errata for found in findings),
        "findings": [{"kind": f.kind, **f.problem.as_json(), "errata": list(f.errata)} for f in findings],
    }


def print_test(terminal: Terminal, test: PackTest) -> None:
    for run in test.failures:
        for problem in run.problems:
            terminal.line(problem.render(terminal.language, _named(run)))
            terminal.line()
    held, count = len(test.own) - len(test.failures), len(test.own)
    summary = Text(f"{held} of {count} examples hold", f"例 {count} 件のうち {held} 件が成立")
    terminal.line(terminal.styled(test.pack.name, "bold"), ": ", summary if count else _NO_EXAMPLES)
    if test.superseded:
        terminal.line(
            Text("  Inherited examples that no longer hold:", "  元の版の例で、成立しなくなったもの:")
        )
        for run in test.superseded:
            terminal.line(f"    {run.example.place}  ", _named(run), ": ", run.problems[0].message)
    counts = (_TARGETS[kind] + f" {reached}/{total}" for kind, (reached, total) in _coverage(test).items())
    terminal.line(Text("  Reached: ", "  到達: "), joined(counts, ", "))
    if test.unreached:
        terminal.line(Text("  Not reached:", "  どの例も到達しないもの:"))
    rows = defaultdict[tuple[str, str], list[Target]](list)
    for target in test.unreached:
        if target.kind == "row":
            rows[target.place.file, target.name].append(target)
        else:
            terminal.line(f"    {target.place.file}:{target.place.line}  {target.name}: ", target.what)
    for (file, name), targets in rows.items():
        lines = ", ".join(str(target.place.line) for target in targets)
        terminal.line(f"    {file}  {name}: ", Text(f"rows {lines}", f"{lines} 行目"))
    _print_slips(terminal, test)


def _print_slips(terminal: Terminal, test: PackTest) -> None:
    if test.slips:
        count, bare = len(test.slips), sum(not reason for _, reason in test.slips)
        terminal.line(
            Text(
                f"  Slips by ten that ease a check and pass: {count}, of which {bare} have no reason",
                f"  照査が甘くなるのに見逃す桁違い: {count} 件 (うち理由の記載がないもの {bare} 件)",
            )
        )
    explained = defaultdict[Text, dict[str, None]](dict)
    for slip, reason in test.slips:
        name = f"{slip.variable.name} ×{slip.factor:g}"
        if reason:
            explained[reason][name] = None
        else:
            place = slip.entry.place
            terminal.line(
                f"    {Path(place.file).name}:{place.line}  {name} ({slip.entry.text}): {', '.join(slip.eased)}"
            )
    for reason, names in explained.items():
        terminal.line(f"    {', '.join(names)}: ", reason, style="dim")


def _named(run: ExampleRun) -> Text:
    return run.example.modifiers.label + f" ({run.checklist})"


def _coverage(test: PackTest) -> dict[str, tuple[int, int]]:
    by_kind = {kind: [t in test.reached for t in test.targets if t.kind == kind] for kind in _TARGETS}
    return {kind: (sum(reached), len(reached)) for kind, reached in by_kind.items()}


def examples_json(test: PackTest) -> Json:
    return {
        "pack": test.pack.edition.id,
        "passed": test.passed,
        "examples": [
            {
                "title": run.example.modifiers.label.as_json(),
                "checklist": run.checklist,
                "place": str(run.example.place),
                "inherited": run.inherited,
                "problems": [problem.as_json() for problem in run.problems],
            }
            for run in test.runs
        ],
        "coverage": {kind: {"reached": n, "total": total} for kind, (n, total) in _coverage(test).items()},
        "unreached": [
            {"kind": t.kind, "name": t.name, "place": str(t.place), "what": t.what.as_json()}
            for t in test.unreached
        ],
        "slips": [
            {
                "input": slip.variable.name,
                "factor": slip.factor,
                "typed": slip.entry.text,
                "place": str(slip.entry.place),
                "eased": list(slip.eased),
                "reason": reason.as_json() if reason else None,
            }
            for slip, reason in test.slips
        ],
    }
