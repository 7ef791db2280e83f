"""One value, check or analysis worked out: its conditions, formula, numbers, look-ups and symbols."""

import functools
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence

from kuicheck.engine.program.compiled import Program
from kuicheck.parser.text import NO_TEXT, Text
from kuicheck.reports import wording
from kuicheck.reports.book.analyses import Analyses
from kuicheck.reports.book.cells import prose, quiet, reference, separated, tagged
from kuicheck.reports.book.equations import formula_box, verdict_boxes
from kuicheck.reports.book.legend import legend
from kuicheck.reports.book.notes import SEMICOLON, Notes
from kuicheck.reports.book.rule_tables import RuleTables
from kuicheck.reports.book.values import passed, says_more, value_blocks, whole_sum
from kuicheck.reports.book.variants import Member, Variant, gravity, members_text, merged
from kuicheck.reports.document.model import Badge, Block, Formula, Line, Math, Paragraph, Section, anchor_of
from kuicheck.reports.typesetting.boxes import Box
from kuicheck.reports.typesetting.formulas import symbolic
from kuicheck.reports.typesetting.numbers import ratio_text

MOST_VARIANTS = 24
_FEW_VARIANTS = 4
_PREFIXES = {
    "check": Text("Check: ", "【照査】"),
    "judge": Text("Judgement: ", "【判断】"),
    "doubt": Text("Doubt: ", "【入力の確認】"),
}

Namer = Callable[[Sequence[Member]], Text]
"""Says which cases and rows a line holds for."""


class Worker:
    """Writes the entries of one document in turn."""

    def __init__(self, program: Program, cases: int, tables: RuleTables, drawn: set[Hashable]) -> None:
        """`drawn` holds the series whose events stand under a plot."""
        self._program, self._cases, self._tables = program, cases, tables
        self._analyses, self._notes = Analyses(program, drawn), Notes(program)

    def start_clause(self) -> None:
        self._notes = Notes(self._program)

    def entry(self, variants: Sequence[Variant]) -> Section:
        step, shown = variants[0].step, [variant for variant in variants if variant.worked]
        is_check, table = step.key.kind == "check", step.key.name.rpartition(".")[0]
        rows = wording.row_label(self._program, table) if table else NO_TEXT
        name = functools.partial(members_text, cases=self._cases, rows=rows, alone=len(variants) == 1)
        if is_check and len(shown) > MOST_VARIANTS:
            shown.sort(key=lambda variant: gravity(variant.result), reverse=True)
        left_out, shown = len(shown) - MOST_VARIANTS, shown[:MOST_VARIANTS]
        tags = [name(variant.members) for variant in shown]
        stated = self._notes.guards_stated
        blocks = [*self._body(shown, tags, name), *self._parts(shown, name)]
        blocks += legend(shown, tags, self._program, guards=self._notes.guards_stated > stated)
        blocks += [*self._notes.remarks([variant.step for variant in shown]), *self._tables.take_pending()]
        if left_out > 0:
            more = Text(
                f"{left_out} more are worked alike; the JSON report has their results.",
                f"ほか {left_out} 件も同様に計算しています (結果は JSON の報告書にあります)。",
            )
            blocks.append(Paragraph(more, "note"))
        cited = reference(step.item)
        title = _PREFIXES.get(step.role, ""), prose(step.label), quiet("  ", cited) if cited else ""
        settled = not is_check or all(variant.result.verdict == "ok" for variant in variants)
        return Section(title, blocks, anchor_of(step.key), settled=settled, minor=True)

    def _body(self, variants: Sequence[Variant], tags: Sequence[Text], name: Namer) -> Iterator[Block]:
        branches = defaultdict[Hashable, list[int]](list)
        for index, step in enumerate(variant.step for variant in variants):
            turns = tuple(tested.holds for tested in step.conditions if tested.role == "if")
            is_branched = step.role not in ("reduction", "analysis")
            branches[is_branched and (formula_box(step, self._program), step.origin, turns)].append(index)
        for indices in branches.values():
            own, own_tags = [variants[index] for index in indices], [tags[index] for index in indices]
            yield from self._notes.conditions([variant.step for variant in own], own_tags)
            if own[0].step.role == "analysis":
                yield from self._analyses.blocks(own, own_tags)
            elif own[0].step.key.kind == "check":
                yield from self._check(own, name)
            else:
                yield from value_blocks(own, own_tags, self._program, self._tables)

    def _check(self, variants: Sequence[Variant], name: Namer) -> Iterator[Block]:
        """Cases and rows whose lines would read alike share them."""
        alike = defaultdict[tuple[tuple[Box, ...], str, str, Text], list[Member]](list)
        for variant in variants:
            result, formula, boxes = variant.result, variant.step.formula, list[Box]()
            if formula and result.verdict in ("ok", "ng", "review"):
                boxes = verdict_boxes(formula, self._program, joined=len(variants) > _FEW_VARIANTS)
            remark = wording.remark(result, self._program)
            alike[tuple(boxes), ratio_text(result.ratio), result.verdict, remark] += variant.members
        lines, remarks = list[Line](), []
        for (worked, ratio, verdict, remark), members in alike.items():
            margin = separated(
                (name(members), ratio and (Text("ratio ", "比 "), ratio), Badge(verdict)), "  "
            )
            lines += [*map(Line, worked[:-1]), Line(worked[-1], None, margin)] if worked else []
            if remark or not worked:
                remarks.append(Paragraph(separated((name(members) if worked else margin, remark), " ")))
        if formula := variants[0].step.formula:
            requirement = symbolic(formula, self._program)
            is_repeated = bool(lines) and all(line.box == requirement for line in lines)
            yield Formula(lines if is_repeated else [Line(requirement), *lines])
        yield from remarks

    def _parts(self, variants: Sequence[Variant], name: Namer) -> Iterator[Block]:
        """The look-ups, calls and sums within their formulas, and within those in turn."""
        by_text = defaultdict[Hashable, list[Variant]](list)
        for variant in variants:
            for step in (variant.case.trace.step(key) for key in variant.step.uses if key.kind == "part"):
                by_text[step.written].append(Variant(variant.case, step, variant.members, True))
        told = {(variant.case.id, whole.key) for variant in variants if (whole := whole_sum(variant))}
        everyone = {member for variant in variants for member in variant.members}
        for group in by_text.values():
            parts = merged(group)[:MOST_VARIANTS]
            steps, is_shared = (
                [part.step for part in parts],
                len(parts) == 1 and set(parts[0].members) == everyone,
            )
            tags = [NO_TEXT if is_shared else name(p.members) for p in parts]
            if not self._notes.is_new((steps[0].written, *(step.reading for step in steps), *tags)):
                continue
            if steps[0].role == "function":
                is_cited = steps[0].item.modifiers.refs or not variants[0].step.item.is_ours
                yield Paragraph(
                    (steps[0].label, "  ", wording.citation(steps[0].item) if is_cited else ""), "note"
                )
                for step, tag in zip(steps, tags, strict=True):
                    if given := separated(map(Math, passed(step, self._program)), SEMICOLON):
                        yield Paragraph(tagged(given, tag), "note")
            if any(says_more(part.step) and (part.case.id, part.step.key) not in told for part in group):
                yield from self._body(parts, tags, name)
            yield from self._parts(parts, name)
            if steps[0].role != "reduction":
                yield from self._notes.remarks(steps)
