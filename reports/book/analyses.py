"""A numerical analysis in the book: its model, what went in, what came out, and its events."""

from collections import defaultdict
from collections.abc import Container, Hashable, Iterator, Sequence

from kuicheck.engine.evaluation.analyses import method_of
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.program.nodes import AnalysisResult
from kuicheck.engine.tracing.steps import Argument, Step
from kuicheck.parser.text import Text, joined
from kuicheck.reports import wording
from kuicheck.reports.book.cells import ITEM, NUMBER, SYMBOL, VALUE, quantity, separated, strong
from kuicheck.reports.book.facts import is_literal, running_text
from kuicheck.reports.book.variants import Variant
from kuicheck.reports.document.model import (
    Badge,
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
from kuicheck.reports.typesetting.boxes import Symbol
from kuicheck.reports.typesetting.formulas import symbolic

EVENT = Column(Text("Event", "事象"))
_SOURCE = Column(Text("Taken as", "与えた式"))
_AS_ABOVE = Text("The model is as above.", "解析モデルは前出のとおり。")
_COLUMNS_ABREAST = 4

Given = dict[str, Hashable]
"""What an analysis was given for each parameter, in all the cases that are printed."""


class Analyses:
    """Prints a method's model once, and of a later call only the inputs that differ from an earlier one's."""

    def __init__(self, program: Program, drawn: Container[Hashable]) -> None:
        self._program, self._drawn = program, drawn
        parts = (node for rule in program.rules() for formula in rule.formulas() for node in formula.walk())
        self._read = {(node.analysis, node.result) for node in parts if isinstance(node, AnalysisResult)}
        self._earlier = defaultdict[str, list[tuple[Step, Given]]](list)

    def blocks(self, variants: Sequence[Variant], tags: Sequence[Text]) -> Iterator[Block]:
        steps = [variant.step for variant in variants]
        analysis = self._program.analyses[steps[0].key.name]
        method, earlier = method_of(analysis), self._earlier[analysis.item.method.name]
        model = Link(_AS_ABOVE, anchor_of(earlier[0][0].key)) if earlier else method.model
        yield Paragraph((strong(method.title), Text(". ", "："), model), "note")
        given = _given(steps, tags)
        like, same = _most_alike(given, earlier)
        earlier += [] if like else [(steps[0], given)]
        if like:
            name = Link(like.label, anchor_of(like.key))
            yield Paragraph(
                (Text("Inputs not listed are as in: ", "記載のない解析条件は次と同じ："), name), "note"
            )
        for start in range(0, len(steps), _COLUMNS_ABREAST):
            part, heads = steps[start : start + _COLUMNS_ABREAST], tags[start : start + _COLUMNS_ABREAST]
            own = [[argument for argument in step.arguments if argument.name not in same] for step in part]
            yield from self._abreast(
                Text("Inputs", "解析条件"), [[a for a in each if not a.rows] for each in own], heads
            )
            yield from self._rows(own, heads)
            yield from self._abreast(Text("Results", "解析結果"), list(map(self._results, part)), heads)
        for step, tag in zip(steps, tags, strict=True):
            for cause in (cause for cause in step.causes if not cause.input):
                yield Paragraph(
                    separated((Badge(cause.verdict.word), tag, wording.with_quotes(cause.message)), " ")
                )
            yield from self._events(step, tag)

    def _results(self, step: Step) -> Sequence[Argument]:
        """Those that the rules read; all, if they read only curves."""
        return [
            result for result in step.results if (step.key.name, result.name) in self._read
        ] or step.results

    def _events(self, step: Step, tag: Text) -> Iterator[Block]:
        for history in step.histories:
            if (step.key.name, history.relation.name) not in self._drawn:
                axes = (Column(port.label, "right") for port in (history.relation.x, history.relation.y))
                rows = [
                    TableRow([str(n), e.label, quantity(x), quantity(y)]) for n, e, x, y in history.numbered()
                ]
                yield Table([NUMBER, EVENT, *axes], rows, (Text("Events ", "事象の順序 "), tag))

    def _source(self, argument: Argument) -> Inline:
        formula = argument.formula
        return running_text(symbolic(formula, self._program)) if formula and not is_literal(formula) else ""

    def _abreast(
        self, caption: Text, groups: Sequence[Sequence[Argument]], tags: Sequence[Text]
    ) -> Iterator[Block]:
        """A row for each parameter or result, and a column for each case."""
        by_name = defaultdict[str, dict[int, Argument]](dict)
        for index, group in enumerate(groups):
            for argument in group:
                by_name[argument.name][index] = argument
        rows = []
        for own in by_name.values():
            first, source = (
                next(iter(own.values())),
                separated(dict.fromkeys(map(self._source, own.values())), "\n"),
            )
            values = (
                quantity(own[index].readings[0]) or "?" if index in own else ""
                for index in range(len(groups))
            )
            rows.append(TableRow([first.label, _symbol(first), source, *values]))
        if rows:
            columns = [ITEM, SYMBOL, _SOURCE, *(Column(tag or VALUE.header, "right") for tag in tags)]
            yield Table(columns, rows, caption).trimmed()

    def _rows(self, groups: Sequence[Sequence[Argument]], tags: Sequence[Text]) -> Iterator[Block]:
        """The parameters that have a value for each row of a child table, such as the springs of each layer."""
        alike = defaultdict[Hashable, list[tuple[Text, list[Argument]]]](list)
        for arguments, tag in zip(groups, tags, strict=True):
            for table in dict.fromkeys(argument.rows for argument in arguments if argument.rows):
                own = [argument for argument in arguments if argument.rows == table]
                alike[table, *(argument.readings for argument in own)].append((tag, own))
        for group in alike.values():
            own = group[0][1]
            columns = [
                NUMBER,
                *(Column((argument.label, " ", _symbol(argument)), "right") for argument in own),
            ]
            rows = [TableRow([_SOURCE.header, *map(self._source, own)])]
            by_row = zip(*(argument.readings for argument in own), strict=True)
            rows += [
                TableRow([str(n), *(quantity(r) or "?" for r in row)])
                for n, row in enumerate(by_row, start=1)
            ]
            label = wording.input_label(self._program, own[0].rows)
            yield Table(
                columns, rows, (Text("Inputs: ", "解析条件："), label, "  ", joined(tag for tag, _ in group))
            )


def _symbol(argument: Argument) -> Inline:
    return Math(Symbol(argument.symbol)) if argument.symbol else ""


def _given(steps: Sequence[Step], tags: Sequence[Text]) -> Given:
    found = defaultdict[str, list[Hashable]](list)
    for step, tag in zip(steps, tags, strict=True):
        for argument in step.arguments:
            found[argument.name].append((tag, *map(quantity, argument.readings)))
    return {name: tuple(values) for name, values in found.items()}


def _most_alike(given: Given, earlier: Sequence[tuple[Step, Given]]) -> tuple[Step | None, set[str]]:
    """Only a call with no parameter that this one lacks will do, and only if it spares most of the table."""
    candidates = [
        (step, {name for name in theirs if theirs[name] == given[name]})
        for step, theirs in earlier
        if theirs.keys() <= given.keys()
    ]
    step, same = max(candidates, key=lambda candidate: len(candidate[1]), default=(None, set()))
    return (step, same) if 2 * len(same) > len(given) else (None, set())
