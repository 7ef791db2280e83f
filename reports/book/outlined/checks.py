"""A check's entry: a line for each load case, and for every row that is not met."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from kuicheck.engine.program import nodes
from kuicheck.engine.results import CheckResult
from kuicheck.engine.tracing.steps import Leaf, Step, Weighed
from kuicheck.parser.language.syntax import Call, Expr, Negative
from kuicheck.parser.text import NO_TEXT, Text, joined
from kuicheck.reports.book.cells import brief_remark, left_out, prose, quiet, separated
from kuicheck.reports.book.equations import has_arithmetic
from kuicheck.reports.book.facts import atoms, chain, fact, is_literal, running_text, truth_of
from kuicheck.reports.book.outlined.context import Context
from kuicheck.reports.book.outlined.entries import Entry, Instance
from kuicheck.reports.book.outlined.sentences import Statement, because, stated
from kuicheck.reports.book.outlined.values import common, ranges, worked
from kuicheck.reports.book.variants import gravity, result_of
from kuicheck.reports.document.model import Badge, Block, Formula, Inline, Line, Paragraph
from kuicheck.reports.typesetting.formulas import symbolic
from kuicheck.reports.typesetting.numbers import ratio_text
from kuicheck.reports.typesetting.substitution import digits_for
from kuicheck.reports.writers.line_breaks import width_of

_MOST_LINES = 300
_MOST_TERMS = 3
_WIDEST = 46


def _result(instance: Instance) -> CheckResult:
    return result_of(instance.case, instance.step.key)


def is_settled(entry: Entry) -> bool:
    return all(_result(each).verdict == "ok" for each in entry.instances)


def check_blocks(entry: Entry, context: Context) -> tuple[list[Block], list[Step]]:
    """With the steps that they work, the entry's own first."""
    instances, alike = entry.instances, dict[Hashable, list[Instance]]()
    for each in _worth_a_line(instances, context):
        alike.setdefault(_looks(each, context), []).append(each)
    worst = max(alike.values(), key=lambda own: gravity(_result(own[0])))
    steps, blocks = [each.step for each in instances], list[Block]()
    if entry.item.keyword == "check" and (reasons := context.unsaid(_conditions(instances, context))):
        blocks.append(Paragraph((because(reasons), Text("the check is:", "次により照査する。")), "note"))
    for own in list(alike.values())[:_MOST_LINES]:
        for block in _outcome(own, _tag(own, instances, len(alike), context), own is worst, steps, context):
            if isinstance(block, Formula) and blocks and isinstance(blocks[-1], Formula):
                block = Formula([*blocks.pop().lines, *block.lines])  # type: ignore[union-attr]
            blocks.append(block)
    tested = [
        s.generally()
        for each in instances
        if each.step.formula
        for s in context.reader(each).of([each.step.formula])
    ]
    notes = [*ranges(instances, context, tested), *context.look_ups(steps)]
    return [*blocks, *left_out(len(alike) - _MOST_LINES), *context.remarks(steps, notes)], steps


def _worth_a_line(instances: Sequence[Instance], context: Context) -> Iterator[Instance]:
    """Of the rows that pass, the one that comes nearest to failing in each case stands for the rest."""
    for setting in dict.fromkeys(each.setting for each in instances):
        own = [each for each in instances if each.setting == setting]
        passing = [each for each in own if _result(each).verdict == "ok" and _result(each).ratio is not None]
        nearest = _looks(max(passing, key=lambda each: gravity(_result(each))), context) if passing else None
        yield from (
            each for each in own if not any(each is p for p in passing) or _looks(each, context) == nearest
        )


def _looks(instance: Instance, context: Context) -> Hashable:
    result, formula = _result(instance), instance.step.formula
    figures = (
        tuple(
            atom.readings if isinstance(atom, Weighed) else tuple(context.reader(instance).atom(atom))
            for atom in atoms(formula, False)
        )
        if formula
        else ()
    )
    return result.verdict, result.causes, result.sign_off, figures


def _tag(own: Sequence[Instance], among: Sequence[Instance], lines: int, context: Context) -> Text:
    is_everywhere = {each.case.id for each in among} >= context.cases and not all(
        each.state for each in among
    )
    if is_everywhere and (lines == 1 or len({each.setting for each in among}) == 1):
        return context.tags.of(own, among) if lines == 1 else context.tags.row_list(own)
    return joined(
        (context.tags.settings(each.setting for each in own), context.tags.row_list(own)), ", ", " "
    )


def _conditions(instances: Sequence[Instance], context: Context) -> list[Statement]:
    """Which branch of it was taken, and any figure that makes it apply."""
    found = []
    for each in instances:
        reader = context.reader(each)
        applying = reader.of(t.formula for t in each.step.conditions if t.role == "when" and t.holds)
        found.append([*(said for said in applying if said.is_numeric), *reader.branch([each.step])])
    return common(found)


def _outcome(
    own: Sequence[Instance], tag: Text, in_full: bool, steps: list[Step], context: Context
) -> Iterator[Block]:
    instance, program = own[0], context.program
    result, formula = _result(instance), instance.step.formula
    ratio = ratio_text(result.ratio)
    margin = separated((tag, ratio and (Text("ratio ", "比 "), ratio), Badge(result.verdict)), "  ")
    remark = brief_remark(result, program)
    lines, said = list[Line](), list[Statement]()
    if formula and result.verdict in ("ok", "ng", "review"):
        if (
            truth_of(formula) is False
            and in_full
            and any(isinstance(atom, Weighed) for atom in atoms(formula, False))
        ):
            yield Paragraph((Text("Required: ", "規定："), _requirement(instance, formula, context)), "note")
        for atom in _tests(instance, formula):
            expansion = context.expanded(instance, atom)
            steps += expansion.parts
            if not isinstance(atom, Weighed):
                said += () if instance.step.role == "doubt" else context.reader(instance).atom(atom)
                continue
            sides = _sides(instance, atom, context) if in_full or result.verdict != "ok" else []
            box = fact(expansion.symbols, program)
            box = (
                fact(expansion.symbols, program, brief=True)
                if box and sides and width_of(box, "ja") > _WIDEST
                else box
            )
            lines += [
                *(replace(line, tag=separated((line.tag, quiet(tag)), " ")) for line in sides),
                *([Line(box)] if box else []),
            ]
    said, lines = list(dict.fromkeys(said)), list(dict.fromkeys(lines))
    if lines:
        yield from [Paragraph(stated(said))] if said else []
        yield Formula([*lines[:-1], Line(lines[-1].box, None, margin)])
        yield from [Paragraph(prose(remark), "note")] if remark else []
    else:
        yield Paragraph(separated((stated(said) if said else "", margin, remark), "  "))


def _requirement(instance: Instance, formula: Expr, context: Context) -> Inline:
    return running_text(symbolic(context.expanded(instance, formula).symbols, context.program))


def _tests(instance: Instance, formula: Expr) -> Iterator[Expr]:
    """Its comparisons and tests. Of one that is made on every row of a table, also the rows that fail it."""
    for atom in atoms(formula, deciding=truth_of(formula) is True):
        yield atom
        part = atom.step if isinstance(atom, Leaf) and isinstance(atom.node, nodes.Reduction) else None
        if part and not truth_of(formula) and (terms := instance.case.trace.step(part).formula):
            yield from [term for term in atoms(terms, True) if isinstance(term, Weighed)][:_MOST_TERMS]


def _sides(instance: Instance, atom: Weighed, context: Context) -> list[Line]:
    lines = []
    for side, reading in zip(atom.operands, atom.readings, strict=True):
        expansion = context.expanded(instance, side)
        if (
            reading
            and not is_literal(side)
            and not _is_signed_figure(expansion.numbers)
            and (has_arithmetic(expansion.numbers) or expansion.apart)
        ):
            lead = symbolic(expansion.symbols, context.program)
            lines += [
                _inline(line)
                for line in worked(instance, lead, expansion, reading, NO_TEXT, context, digits_for(atom))
            ]
    return lines


def _is_signed_figure(formula: Expr) -> bool:
    is_sign = isinstance(formula, Negative) or (isinstance(formula, Call) and formula.function == "abs")
    return is_sign and isinstance(formula.children()[0], Leaf)


def _inline(line: Line) -> Line:
    return Line(chain(line.lead, line.box), None, line.tag) if line.lead else line
