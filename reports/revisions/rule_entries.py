"""One statement of a pack, typeset for the rule book."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from kuicheck.engine.evaluation.analyses import method_of
from kuicheck.engine.program.compiled import Analysis, Check, Doubt, Function, Program, Rule, Variable
from kuicheck.engine.revisions import written
from kuicheck.parser.language.statements import Example, Given, Item, Modifiers
from kuicheck.parser.language.syntax import Expr, Name
from kuicheck.parser.packs.tables import Table as PackTable
from kuicheck.parser.packs.tables import TableColumn
from kuicheck.parser.text import Text, joined
from kuicheck.reports.document.model import (
    Badge,
    Block,
    Column,
    Facts,
    Inline,
    Link,
    Math,
    Paragraph,
    Styled,
    Table,
    TableRow,
)
from kuicheck.reports.revisions.typesetting import formula_block, typeset
from kuicheck.reports.typesetting.boxes import Binding, Box, Fenced, Row, Symbol, Word
from kuicheck.reports.typesetting.numbers import typeset_unit
from kuicheck.reports.wording import AS_COPIED, key_text

Fact = tuple[Inline, Inline]

_GUARDS = {
    "when": Text("Applies when", "適用条件"),
    "valid": Text("Valid for", "適用範囲"),
    "require": Text("Inputs must satisfy", "入力の条件"),
}
_USUAL = Text("Usual, by our own judgement", "通常の範囲 (独自の目安)")
_SETTLED_BY = Text("Settled by comparing", "原本照合で解消")
_ERRATUM = Text("Erratum", "正誤")
_OPTIONS = Text("Options", "選択肢")


def lines(parts: Iterable[Inline]) -> Inline:
    return tuple(piece for part in parts if part for piece in ("\n", part))[1:]


def erratum_link(name: Name) -> Inline:
    return Link(Styled(name.name, "strong"), f"erratum-{name.name}")


def guards(rule: Rule, program: Program, of: Modifiers) -> Iterator[Fact]:
    """Those of the rule's conditions that `of` states, which may be its own or its clause's."""
    stated = (*of.when, *(condition.expr for condition in (*of.valid, *of.require)))
    places = {node.place for formula in stated for node in formula.walk()}
    for formula in rule.when:
        if formula.place in places:
            yield _GUARDS["when"], Math(typeset(formula, program))
    for role, conditions in (("valid", rule.valid), ("require", rule.require)):
        for condition in (condition for condition in conditions if condition.expr.place in places):
            yield (
                _GUARDS[role],
                (Math(typeset(condition.expr, program)), "  ", Styled(condition.reason, "quiet")),
            )


def ranges(variable: Variable, program: Program) -> Iterator[Fact]:
    for doubt in (doubt for doubt in program.doubts.values() if doubt.item.subject == variable.name):
        for part in doubt.parts:
            yield _USUAL, (Math(typeset(part.expr, program)), "  ", Styled(part.reason, "quiet"))


def remarks(modifiers: Modifiers, program: Program | None = None) -> Iterator[Fact]:
    texts = [
        *((Text("Note", "注"), note) for note in modifiers.notes),
        *(
            (
                Text("In a boring log", "柱状図の土質"),
                Text(f"{written.taking_text(taking)}: ") + taking.reason,
            )
            for taking in modifiers.takes
        ),
        (Text("Source", "出典"), modifiers.source),
        (Text("Second-hand", "二次資料"), modifiers.second_hand),
        (Text("See", "参照"), modifiers.refer),
    ]
    yield from ((name, text) for name, text in texts if text)
    printed = {erratum.id: erratum.printed for erratum in program.errata.values()} if program else {}
    for name in modifiers.errata:
        original = Text(" ") + AS_COPIED + ": " + printed[name.name] if name.name in printed else ""
        yield _ERRATUM, (erratum_link(name), original)


def inputs_table(inputs: Sequence[tuple[Variable, Program, str]]) -> Table:
    """Each input comes with a checklist that has it, and with its anchor."""

    def row(variable: Variable, program: Program, anchor: str) -> TableRow:
        item, default = variable.item, variable.formula
        facts = [(Text("Default", "既定値"), Math(typeset(default, program)))] if default else []
        said = (
            *facts,
            *guards(variable, program, item.modifiers),
            *ranges(variable, program),
            *remarks(item.modifiers, program),
        )
        return TableRow(
            [
                Math(Symbol(item.symbol)) if item.symbol else "",
                (variable.label, "\n", Styled(Styled(variable.name, "code"), "quiet")),
                lines([_kind(variable), _bounds(variable)]),
                lines(
                    [
                        " ".join(item.modifiers.refs),
                        *((Styled((name, ": "), "quiet"), text) for name, text in said),
                    ]
                ),
            ],
            anchor=anchor,
        )

    headers = (
        Text("Symbol", "記号"),
        Text("Input", "入力"),
        Text("Unit or options", "単位・選択肢"),
        Text("Remarks", "備考"),
    )
    return Table([Column(header) for header in headers], [row(*each) for each in inputs]).trimmed()


def _kind(variable: Variable) -> Inline:
    if variable.options:
        return lines((label, " ", Styled(name, "quiet")) for name, label in variable.options.items())
    if variable.kind.tag != "number":
        return variable.kind.describe()
    return "—" if variable.unit.is_plain else typeset_unit(variable.unit.text)


def _bounds(variable: Variable) -> Text:
    text = written.bounds_text(variable.bounds, variable.unit, variable.item.declared.integer)
    return Text(*(_signs(typeset_unit(words)) for words in (text("en"), text("ja"))))


def _signs(text: str) -> str:
    return text.replace("<=", "≤").replace(">=", "≥")


def rule_blocks(rule: Rule, program: Program) -> list[Block]:
    own = rule.item.modifiers
    blocks: list[Block] = []
    facts: list[Fact] = []
    if isinstance(rule, Variable | Function) and rule.formula:
        unit = "" if rule.kind.unit.is_plain else f"[{typeset_unit(rule.kind.unit.text)}]"
        blocks.append(formula_block(rule.formula, program, _head(rule), unit))
    if isinstance(rule, Variable):
        facts += [*_of_value(rule, program), *ranges(rule, program)]
    elif isinstance(rule, Doubt):
        blocks += [formula_block(part.expr, program) for part in rule.parts]
        ours = Text(" (by our own judgement)", " (独自の目安による)") if rule.item.is_ours else ""
        facts += [(Text("If not met", "満たさない場合"), (Badge(own.otherwise or "review"), ours))]
        facts += [(Text("Reason", "理由"), part.reason) for part in rule.parts]
        facts += [(_SETTLED_BY, _source(item)) for item in rule.settled_by]
    elif isinstance(rule, Check):
        blocks += [formula_block(rule.formula, program)] if rule.formula else []
        facts += (
            [(Text("Needs", "必要な入力"), ", ".join(need.name for need in rule.needs))] if rule.needs else []
        )
        facts += [(Text("If not met", "満たさない場合"), Badge(own.otherwise))] if own.otherwise else []
    elif isinstance(rule, Analysis):
        blocks += _analysis(rule, program)
    if own.empirical:
        units = ", ".join(typeset_unit(unit.text) for unit in own.empirical)
        facts.append((Text("Holds in", "式の単位"), units))
    facts += [*guards(rule, program, own), *remarks(own, program)]
    return [*blocks, *([Facts(facts)] if facts else [])]


def _source(item: Item) -> Inline:
    return f"{item.pack} {item.clause.id if item.clause else ''} ", item.modifiers.label or item.name


def _head(rule: Variable | Function) -> Box:
    if isinstance(rule, Variable):
        return Symbol(rule.item.symbol) if rule.item.symbol else Word(Text(rule.name))
    parameters = ", ".join(
        parameter.name
        + ("" if parameter.kind.unit.is_plain else f" [{typeset_unit(parameter.kind.unit.text)}]")
        for parameter in rule.parameters
    )
    return Row((Word(Text(rule.name)), Fenced(Word(Text(parameters)))), Binding.POWER)


def _of_value(value: Variable, program: Program) -> Iterator[Fact]:
    if value.options:
        yield _OPTIONS, _kind(value)
    if value.solve:
        low, high = (Math(typeset(end, program)) for end in value.solve)
        yield Text("Solved between", "解の範囲"), (low, Text(" and ", " ～ "), high)
    if value.accepts_input:
        allowed = joined(
            [Text("the designer may give it instead", "設計者が指定してもよい"), _bounds(value)], ", "
        )
        yield Text("Supplied", "指定"), allowed


def _analysis(analysis: Analysis, program: Program) -> list[Block]:
    method = method_of(analysis)
    rows = [
        TableRow(
            [port.label, Styled(port.name, "code"), Math(typeset(analysis.arguments[port.name], program))]
        )
        for port in method.parameters
        if port.name in analysis.arguments
    ]
    return [
        Paragraph(method.title),
        Paragraph(method.model, "note"),
        Table([Column("")] * 3, rows, style="legend"),
    ]


def table_blocks(table: PackTable, program: Program | None, choices: Mapping[str, Text]) -> list[Block]:
    columns = [*table.keys, *table.columns.values()]

    def header(column: TableColumn) -> Column:
        unit = f" [{typeset_unit(column.unit.text)}]" if column.unit and not column.unit.is_plain else ""
        return Column(
            (column.label or Text(column.name)) + unit,
            "right" if column.unit and column.name in table.columns else "left",
        )

    def row(index: int) -> TableRow:
        cells: list[Inline] = [_cell(column, index, choices) for column in columns]
        cited = {name.name: name for column in columns for name in column.errata[index]}
        marked = {1 + place for place, column in enumerate(columns) if column.errata[index]}
        return TableRow(
            [table.labels[index], *cells, lines(map(erratum_link, cited.values()))],
            marked_cells=frozenset(marked if len(marked) < len(columns) else ()),
        )

    headers = [Column(""), *map(header, columns), Column(_ERRATUM)]
    facts: list[Fact] = [(Text("Looked up by", "キー"), ", ".join(key.name for key in table.keys))]
    if table.interpolated is not None:
        facts.append(
            (
                Text("Interpolated on", "直線補間"),
                ", ".join(key.name for key in table.item.modifiers.interpolate),
            )
        )
    facts += [(Text("File", "ファイル"), table.file), *remarks(table.item.modifiers, program)]
    return [Table(headers, [row(index) for index in range(len(table.lines))]).trimmed(), Facts(facts)]


def choice_labels(items: Iterable[Item]) -> dict[str, Text]:
    """For the choices that have one label wherever they are declared."""
    labels = defaultdict[str, set[Text]](set, true={Text("yes", "はい")}, false={Text("no", "いいえ")})
    for name, label in (option for item in items for option in item.modifiers.options):
        labels[name].add(label)
    return {name: own.pop() for name, own in labels.items() if len(own) == 1}


def _cell(column: TableColumn, row: int, choices: Mapping[str, Text]) -> Inline:
    if isinstance(column.cells[row], frozenset):
        return key_text(column, row, choices)
    text = _signs(column.texts[row]) or "-"
    return Styled(text, "code") if isinstance(column.cells[row], Expr) else text


def plain_blocks(item: Item) -> list[Block]:
    """For a child table, a plot, or a statement that no checklist gives a meaning."""
    text, facts = written.statement_text(item), list(remarks(item.modifiers))
    return [*([Paragraph(Styled(text, "code"))] if text else []), *([Facts(facts)] if facts else [])]


def examples_table(examples: Collection[Example]) -> Table:
    def givens(listed: Iterable[Given]) -> str:
        return ", ".join(f"{given.name} = {given.text}" for given in listed)

    def row(example: Example) -> TableRow:
        start = (
            Text(f"as in {example.based_on.name}", f"{example.based_on.name} と同じ")
            if example.based_on
            else ""
        )
        given = lines(
            [
                start,
                givens(example.givens),
                *(f"{name.name}: {givens(cells)}" for name, cells in example.rows),
            ]
        )
        expected = ", ".join(
            f"{each.name} {each.verdict or '= ' + each.text}" for each in example.expectations
        )
        title = lines([example.modifiers.label, example.name])
        return TableRow([Styled(cell, "quiet") for cell in (title, given, expected)])

    headers = Text("Example", "例"), Text("Given", "入力"), Text("Expected", "期待する結果")
    return Table([Column(header) for header in headers], list(map(row, examples)))
