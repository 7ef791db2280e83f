"""Each of the designer's figures beside the recomputed one, and where a chain of wrong ones starts."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

from kuicheck.engine.audit import Audit
from kuicheck.engine.binding import entries
from kuicheck.engine.decisions import agrees
from kuicheck.engine.own_sheets.gathering import SheetCase, Slot, Taken, another_figure
from kuicheck.engine.program.batch import Figure
from kuicheck.engine.results import ReportedResult
from kuicheck.engine.tracing.steps import Step
from kuicheck.parser.designs.design_files import LOOSEST_TOLERANCE
from kuicheck.parser.entries import Entries
from kuicheck.parser.text import Text, joined


@dataclass(eq=False)
class Finding:
    taken: Taken
    results: dict[str, ReportedResult] = field(default_factory=dict)
    """By load case. A cell that stands for all cases has one in each."""
    follows: list["Finding"] = field(default_factory=list)
    """The first wrong cells that it rests on."""
    is_only_carried: bool = False
    """Whether it would be right if they were."""
    defaults: list[Step] = field(default_factory=list)
    """Inputs that the sheet does not give, on which the recomputed figure rests."""

    @property
    def state(self) -> str:
        """`agrees`, `differs`, `uncomputed`, or `unplaced` for one figure that fits only some of the cases."""
        results = self.results.values()
        if any(result.step.reading is None for result in results):
            return "uncomputed"
        agreeing = sum(result.agrees for result in results)
        return "agrees" if agreeing == len(results) else "unplaced" if agreeing else "differs"

    @property
    def is_first(self) -> bool:
        return self.state == "differs" and not self.is_only_carried


def figure_name(slot: Slot) -> str:
    return slot[0] + ("" if slot[1] is None else f"[{slot[1] + 1}]")


def findings_of(cases: list[SheetCase], audit: Audit) -> list[Finding]:
    found: dict[Taken, Finding] = {}
    for case, result in zip(cases, audit.cases, strict=True):
        for taken in case.figures:
            figure = entries.read_figure(taken.variable, taken.value.row, taken.entry)
            found.setdefault(taken, Finding(taken)).results[case.id] = result.compare(
                figure_name(taken.slot), figure
            )
    return sorted(found.values(), key=lambda each: (each.taken.value.cell.line, each.taken.value.cell.column))


def reported_by_case(findings: list[Finding], tolerance: float | None) -> dict[str, Entries]:
    """A design holds one figure for each value of a case. The line of any other that could be wrong is left open."""
    alike = defaultdict[tuple[str, str], list[Finding]](list)
    for finding in findings:
        if finding.state == "unplaced":
            finding.taken.match.ask(_which_case(finding))
            continue
        for case in finding.results:
            alike[case, figure_name(finding.taken.slot)].append(finding)
    reported = defaultdict[str, Entries](dict)
    for (case, name), cells in alike.items():
        *others, kept = [each for each in cells if not each.results[case].agrees] or cells[-1:]
        reported[case][name], held = kept.taken.entry, kept.results[case]
        for other in others if held.step.reading else ():
            if not _are_alike(other.results[case].figure, held.figure, tolerance):
                other.taken.match.ask(another_figure(kept.taken))
    return reported


def _which_case(finding: Finding) -> Text:
    cell = finding.taken.entry.place.cell
    cases = joined(Text(case) for case, result in finding.results.items() if result.agrees)
    return Text(
        f"{cell} stands for several load cases and fits only {cases.en}. Name its case in its label.",
        f"{cell} は荷重ケースの指定がなく、{cases.ja} の値にしか一致しません。項目名にケース名を書いてください。",
    )


def _are_alike(first: Figure, second: Figure, tolerance: float | None) -> bool:
    """Whether one only repeats the other, as a summary does with fewer digits."""
    if not (isinstance(first.value, float) and isinstance(second.value, float)):
        return first.value == second.value
    last_digit = max(first.last_digit, second.last_digit)
    return bool(
        agrees(first.value, last_digit, second.value, LOOSEST_TOLERANCE if tolerance is None else tolerance)
    )


def trace_chains(
    findings: list[Finding], audit: Audit, with_figures: Callable[[str, list[Taken]], Audit]
) -> None:
    """`with_figures` audits one case again, with some of the designer's figures in place of the computed ones."""
    wrong = [finding for finding in findings if finding.state == "differs"]
    upstream: dict[Finding, list[Finding]] = {}
    for finding in wrong:
        case, result = next(iter(finding.results.items()))
        steps = audit.case(case).trace.steps_under(result.step.key)[:-1]
        keys = {step.key for step in steps}
        finding.defaults = [step for step in steps if step.origin == "default" and step.reading]
        upstream[finding] = [
            other for other in wrong if case in other.results and other.results[case].step.key in keys
        ]
        if upstream[finding]:
            again = with_figures(case, [other.taken for other in upstream[finding]]).cases[0]
            finding.is_only_carried = again.compare(figure_name(finding.taken.slot), result.figure).agrees
    for finding, others in upstream.items():
        finding.follows = [other for other in others if other.is_first]
