"""The ここに list under a formula: each symbol with its meaning, its value and where that comes from."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from kuicheck.engine.evaluation.analyses import method_of
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.program.nodes import AnalysisResult, Ref
from kuicheck.engine.results import CaseResult
from kuicheck.engine.tracing.steps import Key, Leaf, Reading, Step
from kuicheck.parser.text import Text, joined
from kuicheck.reports import wording
from kuicheck.reports.book.cells import ITEM, SYMBOL, VALUE, prose, quantity, quiet, separated
from kuicheck.reports.book.equations import sole_result
from kuicheck.reports.book.variants import Variant
from kuicheck.reports.document.model import Block, Column, Inline, Link, Math, Table, TableRow, anchor_of
from kuicheck.reports.typesetting.boxes import Symbol
from kuicheck.reports.typesetting.formulas import result_box

_WHERE = Text("where", "ここに、")
_MOST_VALUES = 4

Use = tuple[Text, Key, Reading | None]


def legend(variants: Sequence[Variant], tags: Sequence[Text], program: Program, guards: bool) -> list[Block]:
    """`guards` says whether the entry prints where its rule applies, and so needs those symbols too."""
    steps: dict[Key, Step] = {}
    uses = defaultdict[Key, list[Use]](list)
    results: dict[tuple[Key, str], list[Use]] = {}
    for variant, tag in zip(variants, tags, strict=True):
        own = variant.step.key._replace(row=None)
        printed = _as_printed(variant.case, variant.step, guards)
        for step in _used(variant.case, printed):
            if (key := step.key._replace(row=None)) != own:
                steps.setdefault(key, step)
                uses[key].append((tag, step.key, step.reading))
        for leaf in _leaves(variant.case, printed):
            if isinstance(leaf.node, AnalysisResult) and leaf.step:
                results.setdefault((leaf.step._replace(row=None), leaf.node.result), []).append(
                    (tag, leaf.step, leaf.reading)
                )
    rows: list[list[Inline]] = []
    for key, step in steps.items():
        source = quiet(Link(_source(step), anchor_of(key)))
        if key.kind == "analysis":
            method = method_of(program.analyses[key.name])
            ports = {port.name: port for port in method.results} | {
                curve.name: curve.y for curve in method.curves
            }
            for (_, name), found in (pair for pair in results.items() if pair[0][0] == key):
                meaning = ports[name].label, quiet(" (", step.label, ")")
                symbol = result_box(
                    ports[name].symbol or name,
                    key.name,
                    program,
                    sum(name == other for _, other in results) > 1,
                )
                rows.append([Math(symbol), meaning, _values(found), source])
        elif getattr(step.item, "symbol", "") or program.variables[key.name].kind.tag == "number":
            rows.append([Math(Symbol(step.symbol)), prose(step.label), _values(uses[key]), source])
    columns = [Column(""), Column(SYMBOL.header), ITEM, Column(VALUE.header), Column("")]
    table = [TableRow(["" if index else _WHERE, *row]) for index, row in enumerate(rows)]
    return [Table(columns, table, style="legend")] if rows else []


def _as_printed(case: CaseResult, step: Step, guards: bool) -> Step:
    """Without what only an unprinted condition uses, and without a result that the line itself names."""
    conditions = tuple(
        t for t in step.conditions if t.role == "if" or (guards and t.role != "require") or not t.holds
    )
    printed = replace(step, conditions=conditions, formula=None if sole_result(step) else step.formula)

    def keys(of: Step) -> set[Key | None]:
        return {leaf.step for leaf in _leaves(case, replace(of, uses=()))}

    return replace(printed, uses=tuple(key for key in step.uses if key not in keys(step) - keys(printed)))


def _used(case: CaseResult, step: Step) -> Iterator[Step]:
    """The table of an analysis already shows what is passed to it unchanged."""
    passed = (a.formula.node if isinstance(a.formula, Leaf) else a.formula for a in step.arguments)
    shown = {node.name for node in passed if isinstance(node, Ref)} if step.role == "analysis" else set()
    for used in map(case.trace.step, step.uses):
        if used.key.kind == "part":
            yield from _used(case, used)
        elif used.key.name not in shown:
            yield used


def _leaves(case: CaseResult, step: Step) -> Iterator[Leaf]:
    formulas = [
        step.formula,
        *(tested.formula for tested in step.conditions),
        *(a.formula for a in step.arguments),
    ]
    yield from (node for formula in formulas if formula for node in formula.walk() if isinstance(node, Leaf))
    for key in step.uses:
        yield from _leaves(case, case.trace.step(key)) if key.kind == "part" else ()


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
        tagged = ((value, joined(dict.fromkeys(tag for tag, _, _ in own))) for value, own in places.items())
        return separated((value, quiet(" (", tag, ")") if tag else "") for value, tag in tagged)
    numbers = sorted((r for _, _, r in uses if r and r.is_number), key=lambda reading: reading.value)
    return (
        (quantity(numbers[0]), Text(" to ", " ～ "), quantity(numbers[-1])) if numbers else separated(places)
    )
