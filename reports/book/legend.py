"""The ここに list under a formula: each symbol with its meaning, its value and where that comes from."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from kuicheck.engine.program import Program
from kuicheck.engine.results import CaseResult
from kuicheck.engine.steps import Key, Reading, Step
from kuicheck.parser.text import Text, joined
from kuicheck.reports import wording
from kuicheck.reports.book.cells import ITEM, SYMBOL, VALUE, quantity, quiet, separated
from kuicheck.reports.book.variants import Variant
from kuicheck.reports.boxes import Symbol
from kuicheck.reports.document.model import Block, Column, Inline, Link, Math, Table, TableRow, anchor_of

_WHERE = Text("where", "ここに、")
_MOST_VALUES = 4

Use = tuple[Text, Key, Reading | None]


def legend(variants: Sequence[Variant], tags: Sequence[Text], program: Program) -> list[Block]:
    steps: dict[Key, Step] = {}
    uses = defaultdict[Key, list[Use]](list)
    for variant, tag in zip(variants, tags, strict=True):
        for step in _used(variant.case, variant.step):
            if step.key.name != variant.step.key.name or step.key.kind != variant.step.key.kind:
                steps.setdefault(key := step.key._replace(row=None), step)
                uses[key].append((tag, step.key, step.reading))
    rows = []
    for key, step in steps.items():
        source = quiet(Link(_source(step), anchor_of(key)))
        if key.kind == "analysis":
            rows.append(["", step.label, "", source])
        elif getattr(step.item, "symbol", "") or program.variables[key.name].kind.tag == "number":
            rows.append([Math(Symbol(step.symbol)), step.label, _values(uses[key]), source])
    columns = [Column(""), Column(SYMBOL.header), ITEM, Column(VALUE.header), Column("")]
    table = [TableRow(["" if index else _WHERE, *row]) for index, row in enumerate(rows)]
    return [Table(columns, table, style="legend")] if rows else []


def _used(case: CaseResult, step: Step) -> Iterator[Step]:
    for used in map(case.trace.step, step.uses):
        yield from _used(case, used) if used.key.kind == "part" else [used]


def _source(step: Step) -> Text:
    return Text(step.clause) if step.origin == "computed" else wording.ORIGINS[step.origin]


def _values(uses: list[Use]) -> Inline:
    places = defaultdict[Inline, list[Use]](list)
    for use in dict.fromkeys(uses):
        places[quantity(use[2]) or "?"].append(use)
    if len(places) == 1:
        return next(iter(places))
    by_row = {key.row: quantity(reading) or "?" for _, key, reading in uses}
    if None not in by_row and all(by_row[key.row] == (quantity(reading) or "?") for _, key, reading in uses):
        if len(by_row) <= 2 * _MOST_VALUES:
            return separated((value, quiet(f" [{(row or 0) + 1}]")) for row, value in sorted(by_row.items()))
    elif None in by_row and len(places) <= _MOST_VALUES:
        tagged = ((value, joined(tag for tag, _, _ in own)) for value, own in places.items())
        return separated((value, quiet(" (", tag, ")") if tag else "") for value, tag in tagged)
    numbers = sorted((r for _, _, r in uses if r and r.is_number), key=lambda reading: reading.value)
    return (
        (quantity(numbers[0]), Text(" to ", " ～ "), quantity(numbers[-1])) if numbers else separated(places)
    )
