"""A numerical analysis in the book: its model, what went in, what came out, and its events."""

from collections import defaultdict
from collections.abc import Container, Hashable, Iterator, Sequence

from kuicheck.engine.evaluation.analyses import method_of
from kuicheck.engine.program import Program
from kuicheck.engine.steps import Argument
from kuicheck.parser.text import Text, joined
from kuicheck.reports.book.cells import ITEM, SYMBOL, VALUE, quantity, strong
from kuicheck.reports.book.facts import is_literal
from kuicheck.reports.book.variants import Variant
from kuicheck.reports.boxes import Symbol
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
from kuicheck.reports.formulas import symbolic

NUMBER = Column(Text("No.", "番号"), "center")
EVENT = Column(Text("Event", "事象"))
_SOURCE = Column(Text("Taken as", "与えた式"))
_COLUMNS_ABREAST = 4


def analysis_blocks(
    variants: Sequence[Variant],
    tags: Sequence[Text],
    program: Program,
    models: dict[str, str],
    drawn: Container[Hashable],
) -> Iterator[Block]:
    """`models` holds where each method's model is printed already."""
    step = variants[0].step
    analysis = program.analyses[step.key.name]
    method, anchor = method_of(analysis), anchor_of(step.key)
    earlier = models.setdefault(analysis.item.method.name, anchor)
    model = (
        method.model
        if earlier == anchor
        else Link(Text("The model is as above.", "解析モデルは前出のとおり。"), earlier)
    )
    yield Paragraph((strong(method.title), Text(". ", "："), model), "note")
    for start in range(0, len(variants), _COLUMNS_ABREAST):
        part = slice(start, start + _COLUMNS_ABREAST)
        steps = [variant.step for variant in variants[part]]
        scalars = [[argument for argument in step.arguments if not argument.rows] for step in steps]
        yield from _abreast(Text("Inputs", "解析条件"), scalars, tags[part], program)
        yield from _rows(variants[part], tags[part], program)
        yield from _abreast(
            Text("Results", "解析結果"), [step.results for step in steps], tags[part], program
        )
    for variant, tag in zip(variants, tags, strict=True):
        for cause in variant.step.causes:
            if not cause.input:
                yield Paragraph((Badge(cause.verdict.word), " ", tag, " ", cause.message))
        for history in variant.step.histories:
            if (variant.step.key.name, history.relation.name) not in drawn:
                x, y = history.relation.x, history.relation.y
                columns = [NUMBER, EVENT, Column(x.label, "right"), Column(y.label, "right")]
                rows = [
                    TableRow([str(n), e.label, quantity(a), quantity(b)]) for n, e, a, b in history.numbered()
                ]
                yield Table(columns, rows, (Text("Events ", "事象の順序 "), tag))


def _symbol(argument: Argument) -> Inline:
    return Math(Symbol(argument.symbol)) if argument.symbol else ""


def _source(argument: Argument, program: Program) -> Inline:
    return (
        Math(symbolic(argument.formula, program))
        if argument.formula and not is_literal(argument.formula)
        else ""
    )


def _abreast(
    caption: Text, groups: Sequence[Sequence[Argument]], tags: Sequence[Text], program: Program
) -> Iterator[Block]:
    """A row for each parameter or result, and a column for each case."""
    by_name = defaultdict[str, dict[int, Argument]](dict)
    for index, group in enumerate(groups):
        for argument in group:
            by_name[argument.name][index] = argument
    rows = []
    for own in by_name.values():
        first = next(iter(own.values()))
        sources = list(dict.fromkeys(_source(argument, program) for argument in own.values()))
        source = tuple(part for found in sources if found for part in ("\n", found))[1:]
        values = (
            quantity(own[index].readings[0]) or "?" if index in own else "" for index in range(len(groups))
        )
        rows.append(TableRow([first.label, _symbol(first), source, *values]))
    if rows:
        columns = [ITEM, SYMBOL, _SOURCE, *(Column(tag or VALUE.header, "right") for tag in tags)]
        yield Table(columns, rows, caption).trimmed()


def _rows(variants: Sequence[Variant], tags: Sequence[Text], program: Program) -> Iterator[Block]:
    """The parameters that have a value for each row of a child table, such as the springs of each layer."""
    alike = defaultdict[Hashable, list[tuple[Text, list[Argument]]]](list)
    for variant, tag in zip(variants, tags, strict=True):
        for table in dict.fromkeys(argument.rows for argument in variant.step.arguments if argument.rows):
            own = [argument for argument in variant.step.arguments if argument.rows == table]
            alike[table, *(argument.readings for argument in own)].append((tag, own))
    for group in alike.values():
        own = group[0][1]
        columns = [NUMBER, *(Column((argument.label, " ", _symbol(argument)), "right") for argument in own)]
        rows = [TableRow([_SOURCE.header, *(_source(argument, program) for argument in own)])]
        by_row = zip(*(argument.readings for argument in own), strict=True)
        rows += [
            TableRow([str(n), *(quantity(r) or "?" for r in row)]) for n, row in enumerate(by_row, start=1)
        ]
        label = program.child_tables[own[0].rows].modifiers.label or own[0].rows
        yield Table(
            columns, rows, (Text("Inputs: ", "解析条件："), label, "  ", joined(tag for tag, _ in group))
        )
