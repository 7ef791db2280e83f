"""One value, check or analysis worked out: its conditions, formula, numbers, look-ups and symbols."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from kuicheck.engine.nodes import TableRead
from kuicheck.engine.program import Program
from kuicheck.engine.steps import Argument, Leaf, Step
from kuicheck.parser.statements import Item
from kuicheck.parser.text import NO_TEXT, Text
from kuicheck.reports import wording
from kuicheck.reports.book import analyses, legend
from kuicheck.reports.book.cells import quantity, quiet, reference, separated, strong
from kuicheck.reports.book.equations import equation, finding, formula_box, outcome, units_tag, verdict_lines
from kuicheck.reports.book.facts import EQUALS, atoms, chain, fact, is_literal
from kuicheck.reports.book.rule_tables import RuleTables
from kuicheck.reports.book.variants import Variant, gravity, members_text, merged
from kuicheck.reports.boxes import Box, Symbol, Word
from kuicheck.reports.document.model import (
    Badge,
    Block,
    Formula,
    Inline,
    Line,
    Link,
    Math,
    Paragraph,
    Section,
    anchor_of,
)
from kuicheck.reports.formulas import Layout, reading_box, symbolic
from kuicheck.reports.numbers import ratio_text, typeset_unit

MOST_VARIANTS = 24
_ROLES = {
    "when": Text("Applies: ", "適用条件："),
    "valid": Text("Range: ", "適用範囲："),
    "require": Text("Requires: ", "前提："),
    "if": Text("Since ", "場合分け："),
}
_SEMICOLON = Text("; ", "、")

Fact = tuple[str, Box]


def _whole_sum(variant: Variant) -> Step | None:
    """The sum, mean or extreme that is the whole of a value's formula."""
    formula = variant.step.formula
    if (
        variant.step.key.kind != "value"
        or not isinstance(formula, Leaf)
        or not formula.step
        or not formula.reading
    ):
        return None
    part = variant.case.trace.step(formula.step)
    return part if part.role == "reduction" and part.formula else None


def _through_sum(variant: Variant) -> Step:
    """Such a value is worked in one go: `z = Σ(L) = 4.2 + 3.3 = 7.5 m`."""
    part = _whole_sum(variant)
    return replace(variant.step, formula=part.formula, arguments=part.arguments) if part else variant.step


class Worker:
    """Writes the entries of one document in turn, and remembers what it need not say twice."""

    def __init__(self, program: Program, cases: int, tables: RuleTables, drawn: set[Hashable]) -> None:
        """`drawn` holds the series whose events stand under a plot."""
        self._program, self._cases, self._tables, self._drawn = program, cases, tables, drawn
        self._said: set[Hashable] = set()
        self._models: dict[str, str] = {}
        self._rows = NO_TEXT

    def start_clause(self) -> None:
        self._said = set()

    def entry(self, variants: Sequence[Variant]) -> Section:
        step, program = variants[0].step, self._program
        table = step.key.name.rpartition(".")[0]
        self._rows = wording.row_label(program, table) if table else NO_TEXT
        shown = [variant for variant in variants if variant.worked]
        if step.key.kind == "check" and len(shown) > MOST_VARIANTS:
            shown.sort(key=lambda variant: gravity(variant.result), reverse=True)
        left_out, shown = len(shown) - MOST_VARIANTS, shown[:MOST_VARIANTS]
        tags = [members_text(v.members, self._cases, self._rows, len(variants) == 1) for v in shown]
        blocks = [*self._body(shown, tags), *self._parts(shown, len(variants) == 1)]
        blocks += legend.legend(shown, tags, program)
        blocks += [*self._notes(step.item, shown), *self._tables.take_pending()]
        if left_out > 0:
            more = Text(
                f"{left_out} more are worked alike; the Excel and JSON reports have their results.",
                f"ほか {left_out} 件も同様に計算しています (結果は Excel と JSON の報告書にあります)。",
            )
            blocks.append(Paragraph(more, "note"))
        title: Inline = (step.label, quiet("  ", cited) if (cited := reference(step.item)) else "")
        settled = step.key.kind != "check" or all(variant.result.verdict == "ok" for variant in variants)
        if step.key.kind == "check":
            title = (
                Text("Check: ", "【照査】") if step.role == "check" else Text("Judgement: ", "【判断】"),
                title,
            )
        return Section(title, blocks, anchor_of(step.key), settled=settled, minor=True)

    def _body(self, variants: Sequence[Variant], tags: Sequence[Text]) -> Iterator[Block]:
        if variants[0].step.role == "analysis":
            yield from self._conditions(self._common_facts(variants))
            yield from analyses.analysis_blocks(variants, tags, self._program, self._models, self._drawn)
            return
        groups = defaultdict[Hashable, list[tuple[Variant, Text]]](list)
        for variant, tag in zip(variants, tags, strict=True):
            step = variant.step
            branch = [tested.holds for tested in step.conditions if tested.role == "if"]
            groups[
                formula_box(step, self._program), step.origin, step.role != "reduction" and tuple(branch)
            ].append((variant, tag))
        for group in groups.values():
            common = self._common_facts([variant for variant, _ in group])
            yield from self._conditions(common)
            own = (self._stated([f for f in self._facts(v.step) if f not in common], tag) for v, tag in group)
            if each := separated(own, Text(". ", "。")):
                yield Paragraph(each, "note")
            yield from (self._check if group[0][0].step.key.kind == "check" else self._value)(group)

    def _facts(self, step: Step) -> list[Fact]:
        if step.role == "reduction":
            return []
        shown = (tested for tested in step.conditions if tested.role != "require" or not tested.holds)
        facts = (
            (tested.role, fact(atom, self._program))
            for tested in shown
            for atom in atoms(tested.formula, True)
        )
        return list(dict.fromkeys((role, box) for role, box in facts if box))

    def _common_facts(self, variants: Sequence[Variant]) -> list[Fact]:
        first, *rest = (self._facts(variant.step) for variant in variants)
        return [found for found in first if all(found in other for other in rest)]

    def _conditions(self, facts: list[Fact]) -> Iterator[Block]:
        if stated := self._stated(facts, NO_TEXT):
            yield Paragraph(stated, "note")

    def _stated(self, facts: list[Fact], tag: Text) -> Inline:
        """Within a clause, where it applies is said once."""
        new = [(role, box) for role, box in facts if role == "if" or (role, box, tag) not in self._said]
        self._said.update((role, box, tag) for role, box in new)
        parts = [
            (heading, separated(boxes, _SEMICOLON))
            for role, heading in _ROLES.items()
            if (boxes := [Math(box) for own, box in new if own == role])
        ]
        return (separated(parts, Text(". ", "。")), Text(" (") + tag + ")" if tag else "") if parts else ""

    def _value(self, group: list[tuple[Variant, Text]]) -> Iterator[Block]:
        program, first = self._program, group[0][0].step
        origin = strong(wording.ORIGINS[first.origin]) if first.origin in ("supplied", "default") else ""
        steps = [_through_sum(variant) for variant, _ in group]
        tags = [
            separated((origin, self._arguments(step), tag))
            for step, (_, tag) in zip(steps, group, strict=True)
        ]
        formula = formula_box(first, program)
        if first.table and not first.formula:
            found = (
                self._looked_up(step, tag) for step, tag in zip(steps, tags, strict=True) if step.reading
            )
            yield from (Paragraph(line, "note") for line in found)
        elif all(step.reading and not step.reading.is_number for step in steps):
            head = [symbolic(first.written, program)] if first.written else [formula] if formula else []
            is_repeated = (
                isinstance(steps[0].formula, Leaf)
                and steps[0].reading
                and isinstance(steps[0].reading.value, bool)
            )
            head = [] if is_repeated and not first.written else head
            findings = [finding(step, program, tag) for step, tag in zip(steps, tags, strict=True)]
            yield Formula([*map(Line, head), *findings])
        else:
            outcomes = [
                (
                    outcome(step.formula, step.reading, program),
                    separated((units_tag(step.formula, step.reading), tag), " "),
                )
                for step, tag in zip(steps, tags, strict=True)
            ]
            yield Formula(equation(self._lead(first), formula, outcomes))
        for variant, tag in group:
            inherited = {cause for key in variant.step.uses for cause in variant.case.trace.step(key).causes}
            for cause in (cause for cause in variant.step.causes if cause not in inherited):
                yield Paragraph(
                    separated((Badge(cause.verdict.word), tag, wording.with_quotes(cause.message)), " ")
                )

    def _looked_up(self, step: Step, row: Inline) -> Inline:
        assert isinstance(step.written, TableRead)
        layout = Layout(self._program)
        column = Text(", column ", "、列 ") + name if (name := layout.column(step.written)) else NO_TEXT
        return layout.title(step.written), column, Text(", ", "、"), row, " → ", quantity(step.reading)

    def _lead(self, step: Step) -> Box:
        if step.written:
            return symbolic(step.written, self._program)
        named = Layout(self._program).named(step.key.name, step.symbol)
        return Word(named.text) if isinstance(named, Word) else Symbol(step.symbol)

    def _arguments(self, step: Step) -> Inline:
        """What sets one look-up, call or sum apart from the next."""
        if step.table:
            self._tables.note(step)
            return (Text("row ", "該当行 "), self._tables.row_link(step)) if step.table.rows else ""
        return separated(self._argument(argument) for argument in step.arguments if step.role != "function")

    def _argument(self, argument: Argument) -> Inline:
        value = quantity(argument.readings[0])
        return (
            (Math(Symbol(argument.symbol)), " = ", value) if argument.symbol else (argument.label, " ", value)
        )

    def _check(self, group: list[tuple[Variant, Text]]) -> Iterator[Block]:
        formula = group[0][0].step.formula
        lines = [Line(symbolic(formula, self._program))] if formula else []
        remarks = []
        for variant, tag in group:
            result, own = variant.result, variant.step.formula
            ratio = "" if result.ratio is None else (Text("ratio ", "比 "), ratio_text(result.ratio))
            verdict = separated((tag, ratio, Badge(result.verdict)), "  ")
            decided = result.verdict in ("ok", "ng", "review")
            worked = verdict_lines(own, self._program, verdict) if own and decided else []
            lines = (
                worked if len(lines) == 1 and worked[:1] and worked[0].box == lines[0].box else lines + worked
            )
            remark = wording.remark(result, self._program)
            if remark or not worked:
                remarks.append(Paragraph(separated((tag if worked else verdict, remark), " ")))
        yield from [Formula(lines)] if lines else []
        yield from remarks

    def _parts(self, variants: Sequence[Variant], alone: bool) -> Iterator[Block]:
        """The look-ups, calls and sums within their formulas, and within those in turn."""
        by_text = defaultdict[Hashable, list[Variant]](list)
        for variant in variants:
            for step in (variant.case.trace.step(key) for key in variant.step.uses if key.kind == "part"):
                by_text[step.written].append(Variant(variant.case, step, variant.members, True))
        told = {(variant.case.id, whole.key) for variant in variants if (whole := _whole_sum(variant))}
        for group in by_text.values():
            parts = merged(group)[:MOST_VARIANTS]
            first = parts[0].step
            inlined = all((part.case.id, part.step.key) in told for part in group)
            everywhere = len(parts) == 1 and len(set(parts[0].members)) == len(
                {m for v in variants for m in v.members}
            )
            tags = [
                NO_TEXT if everywhere else members_text(p.members, self._cases, self._rows, alone)
                for p in parts
            ]
            said = (first.written, *((part.step.reading, tag) for part, tag in zip(parts, tags, strict=True)))
            if said in self._said:
                continue
            self._said.add(said)
            if first.role == "function":
                yield Paragraph((first.label, "  ", wording.citation(first.item)), "note")
                yield from (
                    self._call(part.step, tag)
                    for part, tag in zip(parts, tags, strict=True)
                    if self._passed(part.step)
                )
            is_bare = first.role == "reduction" and not any(
                part.step.formula or part.step.causes for part in parts
            )
            yield from () if inlined or is_bare else self._body(parts, tags)
            yield from self._parts(parts, alone)
            yield from self._notes(first.item, parts) if first.role != "reduction" else ()

    def _passed(self, step: Step) -> list[Box]:
        boxes = []
        for argument in step.arguments:
            name, given, reading = Symbol(argument.symbol), argument.formula, argument.readings[0]
            source = symbolic(given, self._program) if given and not is_literal(given) else None
            same = isinstance(source, Symbol) and source.name == argument.symbol
            if source and given and not same:
                worked = outcome(given, reading, self._program)
                boxes.append(chain(name, EQUALS, source, *(part for box in worked for part in (EQUALS, box))))
            elif not same:
                boxes.append(chain(name, EQUALS, reading_box(reading)))
        return boxes

    def _call(self, step: Step, tag: Text) -> Block:
        return Paragraph(
            (separated(map(Math, self._passed(step)), _SEMICOLON), Text(" (") + tag + ")" if tag else ""),
            "note",
        )

    def _notes(self, item: Item, variants: Sequence[Variant]) -> Iterator[Block]:
        steps, modifiers = [variant.step for variant in variants], item.modifiers
        notes: list[Inline] = (
            [] if steps[0].table else [(Text("Note: ", "注："), note) for note in modifiers.notes]
        )
        computed = any(step.formula for step in steps)
        if computed and modifiers.empirical:
            units = ", ".join(typeset_unit(unit.text) for unit in modifiers.empirical)
            notes.append(
                Text(f"The formula holds in the units {units}.", f"この式は単位 {units} で計算します。")
            )
        if computed and modifiers.solve:
            notes.append(
                Text(
                    "It depends on itself and is solved by iteration.",
                    "自身に依存するため、収束計算で求めた値です。",
                )
            )
        yield from (Paragraph(note, "note") for note in notes)
        marks: list[Inline] = [(Text("See: ", "参照："), modifiers.refer)] if modifiers.refer else []
        marks += [
            (strong(Text("Second-hand: ", "原典未確認：")), s.second_hand) for s in steps if s.second_hand
        ]
        marks += [
            (
                Link((Text("Erratum ", "正誤 "), erratum.id), f"erratum-{erratum.id}"),
                Text(": ", "："),
                erratum.used,
            )
            for step in steps
            for erratum in step.errata
        ]
        for mark in marks:
            if mark not in self._said:
                self._said.add(mark)
                yield Paragraph(mark, "note")
