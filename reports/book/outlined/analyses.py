"""An analysis's entry: its model once in a book, what it was given, and a table of what the rules read of it."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

from kuicheck.engine.evaluation.analyses import method_of
from kuicheck.engine.program import nodes
from kuicheck.engine.tracing.steps import Argument, Key, Reading
from kuicheck.parser.text import NO_TEXT, Text
from kuicheck.reports.book.cells import (
    ITEM,
    SYMBOL,
    VALUE,
    prose,
    quantity,
    quiet,
    separated,
    short_label,
    strong,
)
from kuicheck.reports.book.facts import is_literal
from kuicheck.reports.book.outlined.context import Context, citations
from kuicheck.reports.book.outlined.entries import Entry, Instance, renamed
from kuicheck.reports.book.outlined.grids import Series, tables
from kuicheck.reports.book.outlined.values import faults, ranges
from kuicheck.reports.document.model import (
    Block,
    Column,
    Inline,
    Link,
    Math,
    Paragraph,
    Table,
    TableRow,
    anchor_of,
)
from kuicheck.reports.typesetting.boxes import Box, Symbol
from kuicheck.reports.typesetting.formulas import symbolic
from kuicheck.reports.typesetting.names import Names

_MOST_ABREAST = 4
_MOST_RUN_IN = 12
_COMMA = Text("; ", "、")

Row = tuple[Inline, Inline, list[Reading | None]]
"""A label, a symbol or formula, and a figure for each run."""


def numbered(number: int) -> Text:
    return Text(f"Analysis {number}", f"解析{number}")


def _first(argument: Argument) -> Reading | None:
    """One for each row of a table has none where the design gives no rows."""
    return next(iter(argument.readings), None)


class AnalysisWriter:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._earlier = defaultdict[str, list[tuple[Entry, dict[str, Hashable]]]](list)
        self._takers = defaultdict[tuple[Entry, str], dict[Entry, None]](dict)
        """By analysis and result, the values that are that result under a name of their own."""
        self._read: set[tuple[Entry, str]] = set()
        for entry in dict.fromkeys(context.entries.values()):
            for each in entry.instances:
                self._note_reads(entry, each)

    def _note_reads(self, entry: Entry, instance: Instance) -> None:
        entries, node = self._context.entries, renamed(instance.step)
        if isinstance(node, nodes.AnalysisResult) and entry not in self._context.printed:
            self._takers[entries[Key("analysis", node.analysis)], node.result][entry] = None
            return
        steps = [instance.step]
        for step in steps:
            steps += [instance.case.trace.step(key) for key in step.uses if key.kind == "part"]
            formulas = (
                step.formula,
                *(t.formula for t in step.conditions),
                *(a.formula for a in step.arguments),
            )
            for part in (part for formula in formulas if formula for part in formula.walk()):
                if isinstance(read := getattr(part, "node", part), nodes.AnalysisResult):
                    self._read.add((entries[Key("analysis", read.analysis)], read.result))

    def blocks(self, entry: Entry) -> tuple[list[Block], list[Block]]:
        """What stands beside its title, and the tables under that."""
        context, analysis = self._context, self._context.program.analyses[entry.key.name]
        method, alike = method_of(analysis), dict[Hashable, list[Instance]]()
        for each in entry.instances:
            alike.setdefault(
                tuple(a.readings for a in (*each.step.arguments, *each.step.results)), []
            ).append(each)
        runs = list(alike.values())
        given = defaultdict[str, list[tuple[Instance, Argument]]](list)
        for run in runs:
            for argument in run[0].step.arguments:
                given[argument.name].append((run[0], argument))
        for port in (port for port in method.parameters if port.default == 0 and port.name in given):
            # A plain 0 for a part that this design lacks is as good as leaving it out.
            if all(
                a.formula and is_literal(a.formula) and (figure := _first(a)) and not figure.value
                for _, a in given[port.name]
            ):
                del given[port.name]
        steady = {
            name: own[0]
            for name, own in given.items()
            if len({a.readings for _, a in own}) == 1 or own[0][1].rows
        }
        model = (
            (Text(". ", "："), prose(method.model)) if context.is_new(method.model) else Text(".", "による。")
        )
        text: list[Block] = [Paragraph((strong(method.title), model), "note")]
        title = numbered(context.analyses[entry.key.name])
        inputs = list(self._inputs(entry, title, analysis.item.method.name, steady, given))
        text += [block for block in inputs if isinstance(block, Paragraph)]
        text += faults(entry.instances, context)
        steps = [each.step for own in (entry, *self.takers(entry)) for each in own.instances]
        curves = (
            (
                Math(Symbol(curve.y.symbol)),
                "(",
                Math(Symbol(curve.x.symbol)),
                Text("): ", ")："),
                prose(curve.y.label),
                Text(".", "。"),
            )
            for curve in method.curves
            if (entry, curve.name) in self._read and context.is_new(curve)
        )
        text += context.remarks(steps, [*curves, *ranges(entry.instances, context)])
        varying: list[Row] = [
            (
                prose(own[0][1].label),
                Math(box) if (box := self._source(*own[0])) else "",
                [_first(a) for _, a in own],
            )
            for name, own in given.items()
            if name not in steady and len(own) == len(runs)
        ]
        return text, [
            *(block for block in inputs if isinstance(block, Table)),
            *self._by_row(entry, title),
            *self._figures(entry, title, runs, varying, list(self._results(entry, runs))),
        ]

    def _inputs(
        self,
        entry: Entry,
        title: Text,
        method: str,
        steady: dict[str, tuple[Instance, Argument]],
        given: dict[str, list[tuple[Instance, Argument]]],
    ) -> Iterator[Block]:
        said = {name: self._said(*pair) for name, pair in steady.items()}
        looks: dict[str, Hashable] = {
            name: tuple(a.readings for _, a in own) if name in steady else None for name, own in given.items()
        }
        candidates = [
            (other, {name for name in theirs if theirs[name] is not None and theirs[name] == looks[name]})
            for other, theirs in self._earlier[method]
            if theirs.keys() <= looks.keys()
        ]
        like, same = max(candidates, key=lambda pair: len(pair[1]), default=(None, set()))
        self._earlier[method].append((entry, looks))
        lead: Inline = Text("Given: ", "解析条件：")
        if like and 2 * len(same) > len(said):
            said = {name: text for name, text in said.items() if name not in same}
            name = Link(numbered(self._context.analyses[like.key.name]), anchor_of(like.key))
            lead = (
                Text("Given as in ", "解析条件は"),
                name,
                Text(", but for: ", "と同じ。ただし、") if said else Text(".", "と同じ。"),
            )
        elif not said:
            return
        if len(said) <= _MOST_RUN_IN:
            yield Paragraph(
                (lead, separated(((label, " ", figure) for label, figure in said.values()), _COMMA)), "note"
            )
            return
        yield Paragraph((lead, Text("see the table below.", "次の表のとおり。")), "note")
        pairs, half = [*said.values(), ("", "")], (len(said) + 1) // 2
        rows = [TableRow([*left, *right]) for left, right in zip(pairs[:half], pairs[half:], strict=False)]
        yield Table([ITEM, Column(VALUE.header)] * 2, rows, title + Text(": given", " の解析条件"))

    def _source(self, instance: Instance, argument: Argument) -> Box | None:
        """The rule's formula for it, or else the method's symbol."""
        formula, reading = argument.formula, _first(argument)
        if formula is None or (reading and not reading.is_number):
            return None
        if is_literal(formula) or (argument.rows and not isinstance(formula, nodes.Ref)):
            return Symbol(argument.symbol) if argument.symbol else None
        written = formula if argument.rows else self._context.expanded(instance, formula).symbols
        return symbolic(written, self._context.program)

    def _said(self, instance: Instance, argument: Argument) -> tuple[Inline, Inline]:
        box, reading = self._source(instance, argument), _first(argument)
        label = prose(short_label(argument.label))
        if argument.rows and len(set(argument.readings)) > 1:
            each = quiet(" (", self._context.tags.rows(argument.rows), Text(", each)", "ごと)"))
            return label, (Math(box) if box else "", each)
        return label, ((Math(box), " = ") if box else "", quantity(reading) or "?")

    def _by_row(self, entry: Entry, title: Text) -> Iterator[Block]:
        """What it was given for each row of a table, where no value of the book has those figures."""
        found = defaultdict[tuple[str, str], dict[tuple[Text, str], dict[int | None, Reading | None]]](dict)
        heads: dict[tuple[str, str], Inline] = {}
        for each in entry.instances:
            for argument in each.step.arguments:
                if (
                    argument.rows
                    and not isinstance(argument.formula, nodes.Ref)
                    and len(set(argument.readings)) > 1
                ):
                    found[argument.rows, argument.name][each.setting] = dict(enumerate(argument.readings))
                    heads[argument.rows, argument.name] = (
                        Math(Symbol(argument.symbol)) if argument.symbol else argument.label
                    )
        for rows in dict.fromkeys(rows for rows, _ in found):
            series = [Series(heads[key], rows, readings) for key, readings in found.items() if key[0] == rows]
            if self._context.is_new(
                tuple(
                    (each.head, *(tuple(own.values()) for own in each.readings.values())) for each in series
                )
            ):
                yield from tables(
                    title + Text(": given for each row", " の行ごとの解析条件"), series, self._context.tags
                )

    def _results(self, entry: Entry, runs: Sequence[Sequence[Instance]]) -> Iterator[Row]:
        names = Names(self._context.program)
        by_name = [{result.name: result for result in run[0].step.results} for run in runs]
        for name, first in {name: result for own in by_name for name, result in own.items()}.items():
            figures = [own[name].readings[0] if name in own else None for own in by_name]
            takers = list(self._takers[entry, name])
            for taker in takers:
                step = taker.instances[0].step
                box = names.variable(taker.key.name, step.symbol)
                label = prose(taker.item.lineage()[-1].modifiers.label), " ", quiet(citations([step]))
                yield (
                    label,
                    Math(Symbol(step.symbol)) if isinstance(box, Symbol) else "",
                    [f and step.reading and Reading(f.value, step.reading.unit) for f in figures],
                )
            if (entry, name) in self._read and not any(
                getattr(t.item, "symbol", "") == first.symbol for t in takers
            ):
                yield prose(first.label), Math(Symbol(first.symbol)) if first.symbol else "", figures

    def takers(self, entry: Entry) -> list[Entry]:
        return [taker for (analysis, _), own in self._takers.items() if analysis is entry for taker in own]

    def _figures(
        self,
        entry: Entry,
        title: Text,
        runs: Sequence[Sequence[Instance]],
        given: list[Row],
        results: list[Row],
    ) -> Iterator[Block]:
        rows, tags = [*given, *results], self._context.tags
        caption = title + (
            Text(": what varies, and results", " の条件と結果") if given else Text(": results", " の結果")
        )
        aliases = [anchor_of(taker.key) for taker in self.takers(entry) if self._context.is_new(taker)]
        if not rows:
            return
        if len(runs) > _MOST_ABREAST:
            yield Paragraph(
                separated(((symbol, Text(": ", "："), label) for label, symbol, _ in rows if symbol), _COMMA),
                "note",
            )
            series = []
            for label, symbol, figures in rows:
                readings = defaultdict[tuple[Text, str], dict[int | None, Reading | None]](dict)
                for run, figure in zip(runs, figures, strict=True):
                    for each in run:
                        readings[each.setting][each.step.key.row] = figure
                series.append(Series(symbol or label, entry.rows, dict(readings)))
            yield from tables(caption, series, tags)
            return
        is_for_all = {each.case.id for each in entry.instances} >= self._context.cases
        some = NO_TEXT if is_for_all else tags.settings(each.setting for each in entry.instances)
        heads = [tags.of(run, entry.instances) or some or VALUE.header for run in runs]
        columns = [ITEM, SYMBOL, *(Column(head, "right") for head in heads)]
        lines = [
            [label, symbol, *(quantity(figure) or "–" for figure in figures)]
            for label, symbol, figures in rows
        ]
        yield Table(columns, [TableRow(line) for line in lines], caption, aliases=aliases).trimmed()
