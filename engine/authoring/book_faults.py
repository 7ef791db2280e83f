"""What would spoil a book: an outline that selects nothing, and a `shown` formula that is not the value's."""

from collections.abc import Iterator, Sequence

import numpy as np

from kuicheck.engine.authoring.findings import Finding, finding
from kuicheck.engine.authoring.probing import SAMPLES, Probe, free_parts
from kuicheck.engine.evaluation import logic
from kuicheck.engine.evaluation.faults import clean_mask
from kuicheck.engine.program.compiled import Program, Variable
from kuicheck.engine.program.dependencies import names_in
from kuicheck.engine.program.nodes import Local, Ref
from kuicheck.engine.tracing.familiar import AGREEMENT
from kuicheck.parser.errors import suggest
from kuicheck.parser.packs.pack import Pack
from kuicheck.parser.text import Text


def idle_selectors(pack: Pack, programs: Sequence[Program]) -> Iterator[Finding]:
    """An edition may withdraw what the outline that it inherits names."""
    for outline in dict.fromkeys(pack.outlines.values()):
        for name in (name for name in outline.checklists if name.name not in pack.applicable):
            yield finding(
                "unused",
                f"There is no checklist `{name.name}`.",
                f"チェックリスト `{name.name}` はありません。",
                name.place,
                suggest(name.name, pack.checklists),
            )
        names = {name.name for name in outline.checklists}
        own = [program for program in programs if program.checklist.name in names]
        items = [each for program in own for item in program.items for each in item.lineage()]
        items += [*pack.withdrawn, *pack.items]
        known = {
            "steps": {item.name for item in items},
            "applied": {item.name for item in items if item.keyword in ("apply", "repeat")},
            "files": {word for item in items for word in (item.file, f"{item.pack}/{item.file}")},
            "clauses": {w for i in items if i.clause for w in (i.clause.id, f"{i.pack}/{i.clause.id}")},
        }
        for selector in outline.selectors() if own else ():
            if (name := selector.name).name not in known[selector.keyword]:
                yield finding(
                    "unused",
                    f"`{selector.keyword} {name.name}` selects nothing.",
                    f"`{selector.keyword} {name.name}` に当たるものがありません。",
                    name.place,
                    suggest(name.name, known[selector.keyword]),
                )


def unequal_forms(program: Program) -> Iterator[Finding]:
    for variable in program.variables.values():
        if variable.shown and not variable.item.applied_by and _differs(program, variable):
            yield finding(
                "shown",
                f"The `shown` formula of `{variable.name}` gives another figure than its own.",
                f"`{variable.name}` の `shown` の式は、計算に用いる式と結果が異なります。",
                variable.shown.place,
                Text(
                    "Correct it. Until then, books print the formula that is computed.",
                    "式を修正してください。それまでは、計算に用いる式が計算書に示されます。",
                ),
            )


def _differs(program: Program, variable: Variable) -> bool:
    """At random inputs. A solved value cannot be drawn at random, so only a book compares what rests on one."""
    assert variable.shown is not None
    assert variable.formula is not None
    formulas = variable.formula, variable.shown
    if not names_in(formulas) <= {item.name for item in program.items} or any(
        isinstance(part, Ref) and program.variables[part.name].solve for part in free_parts(program, formulas)
    ):
        return False
    probe = Probe(program, {}, np.arange(SAMPLES), variable.shown, None)
    own, shown = map(probe.at, formulas)
    counts = clean_mask(own.faults) & clean_mask(shown.faults)
    for condition in variable.conditions():
        if not any(isinstance(part, Local) for part in condition.walk()):
            counts = counts & logic.holds(probe.at(condition))
    return bool(np.any(counts & ~np.isclose(own.numbers(), shown.numbers(), rtol=AGREEMENT, atol=0)))
