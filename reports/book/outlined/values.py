"""A value's entry: each formula that it took once, with one worked example, and its figures in a table."""

from collections.abc import Container, Hashable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from kuicheck.engine.evaluation.faults import clean_mask
from kuicheck.engine.program import nodes
from kuicheck.engine.tracing.steps import Leaf, Reading, Step
from kuicheck.parser.language.syntax import Expr
from kuicheck.parser.text import NO_TEXT, Text, joined
from kuicheck.reports import wording
from kuicheck.reports.book.cells import only, prose, quantity, quiet, separated, strong
from kuicheck.reports.book.equations import equation, has_arithmetic, outcome, units_tag
from kuicheck.reports.book.facts import is_literal
from kuicheck.reports.book.outlined.context import Context
from kuicheck.reports.book.outlined.entries import Entry, Instance
from kuicheck.reports.book.outlined.expansion import Expansion
from kuicheck.reports.book.outlined.grids import Series
from kuicheck.reports.book.outlined.sentences import Reader, Statement, because, stated
from kuicheck.reports.document.model import Badge, Block, Formula, Inline, Line, Math, Paragraph
from kuicheck.reports.typesetting.boxes import Box, Symbol, Word, plain_text
from kuicheck.reports.typesetting.formulas import symbolic
from kuicheck.reports.typesetting.names import Names, quoted
from kuicheck.reports.typesetting.numbers import DIGITS

_ONE_LINE = 60
_RANGES = {
    ("valid", True): Text("It is within its range: ", "適用範囲内："),
    ("valid", False): Text("It is out of its range: ", "適用範囲外："),
    ("require", False): Text("The inputs are inconsistent: ", "入力が整合しない："),
}


def is_worth_printing(entry: Entry) -> bool:
    """Not if it only renames a value, or only sorts the design into a branch of other formulas."""
    steps = [each.step for each in entry.instances]
    if any(_own_causes(each) or each.step.origin == "supplied" for each in entry.instances):
        return True
    if entry.item.keyword == "input":
        return (
            any(s.formula and s.reading and s.reading.is_number and _leaves(s.formula) for s in steps)
            and not entry.only_renames
        )
    if entry.instances[0].case.trace.program.variables[entry.key.name].kind.tag == "number":
        return not entry.only_renames
    is_result = bool(entry.placement and entry.placement.is_named)
    return is_result or any(
        said.is_numeric for each in entry.instances for said in _grounds(Reader(each.case.trace), each.step)
    )


def value_blocks(entry: Entry, context: Context) -> tuple[list[Block], list[Step]]:
    """With the steps that they work, the entry's own first."""
    instances = [each for each in entry.instances if each.step.origin not in ("given", "absent")]
    is_number = context.program.variables[entry.key.name].kind.tag == "number"
    blocks: list[Block] = []
    steps = [each.step for each in instances]
    if is_number:
        branches = _branches(instances, context)
        is_tabled = any(len({each.step.reading for each, _ in branch}) > 1 for branch in branches)
        for branch in branches:
            blocks += _branch(entry, branch, instances, context)
            steps += [part for _, expansion in branch if expansion for part in expansion.parts]
        if is_tabled:
            _tabulate(entry, instances, context)
    else:
        blocks += _findings(instances, context)
        parts = [
            part
            for each in instances
            if each.step.formula
            for part in context.expanded(each, each.step.formula).parts
        ]

        steps += parts
    blocks += faults(instances, context)
    return [*blocks, *context.remarks(steps, [*ranges(instances, context), *context.look_ups(steps)])], steps


Branch = list[tuple[Instance, Expansion | None]]


def _branches(instances: Sequence[Instance], context: Context) -> list[Branch]:
    found: dict[Hashable, Branch] = {}
    for each in instances:
        formula = each.step.formula
        expansion = context.expanded(each, formula) if formula else None
        box = plain_text(symbolic(expansion.symbols, context.program), "en") if expansion else None
        found.setdefault((box, each.step.origin), []).append((each, expansion))
    return list(found.values())


def _branch(entry: Entry, branch: Branch, among: Sequence[Instance], context: Context) -> Iterator[Block]:
    own = [each for each, _ in branch]
    example, expansion = max(
        branch, key=lambda pair: abs(pair[0].step.reading.value) if pair[0].step.reading else -1
    )
    step, within, where = example.step, context.tags.of(own, among), _where_it_holds(among, context)
    scope = within or where
    reasons = common(
        [context.reader(each).branch([each.step, *(x.parts if x else ())]) for each, x in branch]
    )
    reasons = context.unsaid(reasons, within)
    lead = Names(context.program).variable(entry.key.name, step.symbol)
    lead = Word(Text(" ")) if isinstance(lead, Word) else Symbol(step.symbol)
    alike = [each for each, x in branch if _figures(each, x) == _figures(example, expansion)]
    tag: Inline = scope
    if len(alike) < len(own):
        is_one_setting = len({each.setting for each in among}) == 1
        tag = (
            Text("e.g. ", "例："),
            joined((where if is_one_setting else NO_TEXT, context.tags.of(alike, among)), ", ", " "),
        )
        scope = within
    if reasons or (scope and tag != scope):
        said = because(reasons) if reasons else ""
        yield Paragraph((scope + Text(": ", "：") if scope and tag != scope else "", said), "note")
    origin = strong(wording.ORIGINS[step.origin]) if step.origin in ("supplied", "default") else ""
    if (
        len(alike) < len(own)
        and expansion
        and not (_says_more(expansion.symbols) or has_arithmetic(expansion.numbers))
    ):
        yield Paragraph((Math(lead), Text(" is as in the table below. ", " は次の表のとおり。"), origin))
        return
    yield Formula(worked(example, lead, expansion, step.reading, separated((origin, tag), " "), context))


def worked(
    instance: Instance,
    lead: Box,
    expansion: Expansion | None,
    reading: Reading | None,
    tag: Inline,
    context: Context,
    digits: int = DIGITS,
) -> list[Line]:
    """The formula, its numbers and its result, then the same for each part that is too long to stand in it."""
    program, numbers = context.program, expansion.numbers if expansion else None
    box = symbolic(expansion.symbols, program) if expansion and _says_more(expansion.symbols) else None
    margin = separated((units_tag(numbers, reading), tag), " ")
    lines = equation(
        lead,
        None if box and plain_text(box, "en") == plain_text(lead, "en") else box,
        [(outcome(numbers, reading, program, digits), margin)],
        _ONE_LINE,
    )
    for leaf, part in dict(expansion.apart).items() if expansion else ():
        assert part.formula is not None
        inner, name = (
            context.expanded(instance, part.formula),
            context.expanded(instance, Leaf(leaf.place, leaf.node, None)),
        )
        assert expansion is not None
        expansion.parts += inner.parts
        if part.role == "reduction":
            inner.symbols = name.symbols
        lines += worked(
            instance, symbolic(name.symbols, program), inner, part.reading, _particulars(part), context
        )
    return lines


def _particulars(part: Step) -> Inline:
    """The place of an extreme."""
    named = (
        a
        for a in part.arguments
        if a.symbol and part.role == "reduction" and a.readings[0] and a.readings[0].is_number
    )
    return quiet(separated((Math(Symbol(a.symbol)), " = ", quantity(a.readings[0])) for a in named))


def _says_more(formula: Expr) -> bool:
    """Than its result does: a figure does not, nor does the name of a table that a note gives anyway."""
    while isinstance(formula, nodes.WithUnit):
        formula = formula.operand
    if isinstance(formula, Leaf):
        return not isinstance(getattr(formula.node, "box", None), Word | Symbol)
    return not (is_literal(formula) or isinstance(formula, nodes.Undefined))


def _leaves(formula: Expr) -> list[Leaf]:
    return [node for node in formula.walk() if isinstance(node, Leaf)]


def _figures(instance: Instance, expansion: Expansion | None) -> Hashable:
    return instance.step.reading, tuple(
        leaf.reading for leaf in _leaves(expansion.numbers)
    ) if expansion else ()


def _where_it_holds(instances: Sequence[Instance], context: Context) -> Text:
    """Of a figure that is shown for some of the section's cases, and would be another in the rest."""
    if {each.case.id for each in instances} >= context.cases and not all(each.state for each in instances):
        return NO_TEXT
    column = instances[0].case.trace.evaluator.variable(instances[0].step.key.name)
    known = (
        column.values[np.broadcast_to(clean_mask(column.faults), np.shape(column.values))]
        if np.ndim(column.values)
        else ()
    )
    is_steady = len(set(np.asarray(known).tolist())) <= len({each.step.key.row for each in instances})
    return (
        NO_TEXT
        if is_steady and not instances[0].state
        else context.tags.settings(each.setting for each in instances)
    )


def common(lists: Sequence[Sequence[Statement]]) -> list[Statement]:
    """What holds in all of them: with its figures where those are the same, and otherwise without."""
    general = [{said.generally() for said in each} for each in lists]
    shared = (said for said in lists[0] if all(said.generally() in each for each in general))
    return list(
        dict.fromkeys(said if all(said in each for each in lists) else said.generally() for said in shared)
    )


def _tabulate(entry: Entry, instances: Sequence[Instance], context: Context) -> None:
    names = Names(context.program)
    for key in entry.uses:
        used = context.entries[key]
        known = [each for each in used.instances if each.step.reading and each.step.reading.is_number]
        if (
            used.item.keyword == "input"
            and used.rows == entry.rows
            and len({each.step.reading for each in known}) > 1
            and _is_operand(used, instances)
        ):
            box = names.variable(used.key.name, known[0].step.symbol)
            context.grids.add(used, Series.of(_head(box), known, is_operand=True), known[0].step.label)
    series = Series.of(_head(names.variable(entry.key.name, instances[0].step.symbol)), instances)
    context.grids.add(
        entry, replace(series, is_for_some=bool(_where_it_holds(instances, context))), instances[0].step.label
    )


def _is_operand(used: Entry, instances: Sequence[Instance]) -> bool:
    names = {item.name for item in used.items}
    formulas = (each.step.formula for each in instances if each.step.formula)
    return any(leaf.step and leaf.step.name in names for formula in formulas for leaf in _leaves(formula))


def _head(box: Box) -> Inline:
    return prose(Text(box.text("en")[1:-1], box.text("ja")[1:-1])) if isinstance(box, Word) else Math(box)


def _grounds(reader: Reader, step: Step) -> list[Statement]:
    if step.reading is None or step.formula is None:
        return []
    tests = [tested.formula for tested in step.conditions if tested.role == "if" and tested.holds is not None]
    return reader.of([*tests, step.formula] if isinstance(step.reading.value, bool) else tests)


def _findings(instances: Sequence[Instance], context: Context) -> Iterator[Block]:
    """A choice or a truth value, after the facts that settle it."""
    alike: dict[Hashable, list[tuple[Instance, list[Statement]]]] = {}
    for each in instances:
        grounds = _grounds(context.reader(each), each.step)
        alike.setdefault((each.step.reading, frozenset(said.generally() for said in grounds)), []).append(
            (each, grounds)
        )
    for group in alike.values():
        step, scope = group[0][0].step, context.tags.of([each for each, _ in group], instances)
        if step.reading is None:
            continue
        if isinstance(step.reading.value, bool):
            found = (
                Text("it holds.", "該当する。")
                if step.reading.value
                else Text("it does not hold.", "該当しない。")
            )
        else:
            found = only("it is ") + quoted(step.reading.label) + Text(".", "とする。")
        origin = ("  ", strong(wording.ORIGINS["supplied"])) if step.origin == "supplied" else ""
        grounds = common([grounds for _, grounds in group])
        yield Paragraph(
            (
                scope + Text(": ", "：") if scope else "",
                because(grounds) if grounds else "",
                prose(found),
                origin,
            )
        )


def ranges(
    instances: Sequence[Instance], context: Context, known: Container[Statement] = ()
) -> Iterator[Inline]:
    """Where a formula is out of its range, and the figures that put it within one."""
    for (role, holds), lead in _RANGES.items():
        tested = [
            (each, [t.formula for t in each.step.conditions if (t.role, t.holds) == (role, holds)])
            for each in instances
        ]
        found = [context.reader(each).of(formulas) for each, formulas in tested if formulas]
        said = common(found) if found and holds else list(dict.fromkeys(s for each in found for s in each))
        if said := [
            s
            for s in said
            if not holds or (s.is_numeric and s.generally() not in known and context.is_new(s))
        ]:
            yield lead, stated(said)


def _own_causes(instance: Instance) -> list[tuple[str, Text]]:
    step = instance.step
    if not step.causes or step.role == "input":
        return []
    used = list(step.uses)
    for key in used:
        used += instance.case.trace.step(key).uses if key.kind == "part" else ()
    inherited = {
        cause for key in used if key.kind != "part" for cause in instance.case.trace.step(key).causes
    }
    return [(cause.verdict.word, cause.message) for cause in step.causes if cause not in inherited]


def faults(instances: Sequence[Instance], context: Context) -> Iterator[Block]:
    """Why it has no figure, where the reason lies in this very step."""
    by_cause: dict[tuple[str, Text], list[Instance]] = {}
    for each in instances:
        for cause in _own_causes(each):
            by_cause.setdefault(cause, []).append(each)
    for (verdict, message), own in by_cause.items():
        yield Paragraph(
            separated(
                (Badge(verdict), context.tags.of(own, instances), prose(wording.with_quotes(message))), " "
            )
        )
