"""The chapter that works every value and check, clause by clause."""

import itertools
from collections import defaultdict
from collections.abc import Sequence

from kuicheck.engine.audit import Audit
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.results import CaseResult
from kuicheck.engine.tracing.steps import Key, Step
from kuicheck.parser.language.statements import Clause, Item
from kuicheck.parser.text import Text
from kuicheck.reports.book.cells import NONE, prose, quiet, separated
from kuicheck.reports.book.figures import Figures, cases_to_draw
from kuicheck.reports.book.ordering import by_clause, key_of, steps_used
from kuicheck.reports.book.rule_tables import RuleTables
from kuicheck.reports.book.variants import (
    CASES_WORKED_IN_FULL,
    Variant,
    merged,
    result_of,
    worked_steps,
    worst_first,
)
from kuicheck.reports.book.working import Worker
from kuicheck.reports.document.model import Block, Paragraph, Section

_UNITS = Text(
    "In each line the numbers stand in one coherent set of units, named in [ ] where they differ from the list of symbols,"
    " so that working the line as printed gives its result."
    " An angle without ° is in radians. ▶ marks the row of a table that was used, and a frame the cell.",
    "数値を代入した式は単位をそろえてあり (換算した場合は右端の [ ] の単位)、そのまま計算すると結果の値になります。° のない角度はラジアンです。"
    "表の ▶ は使用した行、太枠は使用した値を示します。",
)
_MANY_CASES = Text(
    "As there are many load cases, each check is worked for the case that governs it.",
    "荷重ケースが多いため、各照査について最も厳しいケースの計算を示します。",
)
_SPOILT = Text(
    "Cases with a bad value are left out of this chapter.",
    "入力に誤りがあるケースは、この章には含まれません。",
)


def calculation(audit: Audit) -> list[Block]:
    program, cases = audit.program, [case for case in audit.cases if not case.problems]
    total = max(len(cases), min(len(audit.cases), 2))
    worked = worked_steps(worst_first(cases))
    variants = defaultdict[Key, list[Variant]](list)
    for case in cases:
        for step in sorted(case.steps, key=lambda step: step.key.row or 0):
            if _has_entry(case, step):
                is_worked = step.key in worked.get(case.id, ())
                variants[step.key._replace(row=None)].append(
                    Variant(case, step, [(case.id, step.key.row)], is_worked)
                )
    figures = Figures(cases_to_draw(cases), total)
    shown = (step for case in cases for step in case.steps if step.key in worked.get(case.id, ()))
    worker = Worker(program, total, RuleTables(program, shown), figures.series)
    sections: list[Block] = []
    entries = {key: merged(own) for key, own in variants.items() if any(variant.worked for variant in own)}
    for items in by_clause([item for item in program.items if not item.is_ours], entries):
        worker.start_clause()
        blocks: list[Block] = [
            worker.entry(entries[key_of(item)]) for item in items if item.keyword != "plot"
        ]
        blocks += [block for item in items if item.keyword == "plot" for block in figures.blocks(item.name)]
        if blocks:
            sections.append(_clause_section(items, blocks, program, f"clause-{len(sections) + 1}"))
    if ours := [entries[key_of(item)] for item in program.items if item.is_ours and key_of(item) in entries]:
        worker.start_clause()
        sections.append(_own_doubts([worker.entry(variants) for variants in ours], "doubts"))
    if not sections:
        return [Paragraph(NONE)]
    notes = [
        _UNITS,
        *[_MANY_CASES] * (len(cases) > CASES_WORKED_IN_FULL),
        *[_SPOILT] * (len(cases) < len(audit.cases)),
    ]
    return [*(Paragraph(note, "note") for note in notes), *sections]


def single_working(case: CaseResult, keys: Sequence[Key]) -> list[Block]:
    """Some steps of one case, then all that they rest on, nearest first, each under its clause."""
    program, steps = case.trace.program, case.trace.steps_under(*keys)
    entries = defaultdict[Key, list[Variant]](list)
    for step in sorted(steps, key=lambda step: step.key.row or 0):
        if step.key in keys or _has_entry(case, step):
            entries[step.key._replace(row=None)].append(Variant(case, step, [(case.id, step.key.row)], True))
    nearest = list(dict.fromkeys(key._replace(row=None) for key in keys))
    for key in nearest:
        used = dict.fromkeys(used for variant in entries[key] for used in steps_used(case, variant.step))
        nearest += [each for each in used if each in entries and each not in nearest]
    worker, sections = Worker(program, 1, RuleTables(program, steps), set()), list[Block]()
    for _, run in itertools.groupby(
        map(entries.__getitem__, nearest), lambda own: own[0].step.item.is_ours or own[0].step.clause
    ):
        group = list(run)
        worker.start_clause()
        blocks: list[Block] = [worker.entry(merged(own)) for own in group]
        items = [own[0].step.item for own in group]
        sections.append(
            _own_doubts(blocks, "") if items[0].is_ours else _clause_section(items, blocks, program, "")
        )
    return sections


def _has_entry(case: CaseResult, step: Step) -> bool:
    if step.key.kind == "check":
        return result_of(case, step.key).verdict != "not_applicable"
    if step.role == "input":
        return step.origin == "default" and bool(step.uses)
    return step.key.kind != "part" and not any(t.role == "when" and t.holds is False for t in step.conditions)


def _own_doubts(blocks: list[Block], anchor: str) -> Section:
    title = Text(
        "Doubts about the inputs, by our own ranges and not the document's",
        "入力の確認 (基準の規定ではない独自の目安による)",
    )
    return Section(title, blocks, anchor, settled=False)


def _clause_section(items: list[Item], blocks: list[Block], program: Program, anchor: str) -> Section:
    heads: dict[int, Clause] = {id(item.clause): item.clause for item in items if item.clause}
    first = next(iter(heads.values()))
    foreign = quiet("  ", items[0].pack) if items[0].pack != program.edition.name else ""
    modifiers = [clause.modifiers for clause in heads.values()]
    sources = separated(dict.fromkeys(modifier.source for modifier in modifiers))
    notes = [(Text("Source: ", "出典："), sources)] if sources else []
    notes += [(Text("Note: ", "注："), note) for note in dict.fromkeys(n for m in modifiers for n in m.notes)]
    settled = all(block.settled for block in blocks if isinstance(block, Section))
    lead = [Paragraph(prose(note), "note") for note in notes]
    return Section((first.id, "  ", prose(first.title), foreign), [*lead, *blocks], anchor, settled)
