"""What a formula calls a variable, a table or an option. Without a program, it uses the names in the rule."""

from kuicheck.engine.program import nodes
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.program.japanese import FUNCTION_WORDS, is_symbol, option_label
from kuicheck.engine.tracing.steps import Key, Leaf
from kuicheck.parser.language import syntax
from kuicheck.parser.text import NO_TEXT, Text
from kuicheck.reports.typesetting.boxes import Box, Symbol, Word


def function_word(name: str) -> Box:
    """Of one that the language has."""
    return Word(FUNCTION_WORDS.get(name, Text(name)))


def quoted(label: Text) -> Text:
    return Text("“", "「") + label + Text("”", "」")


class Names:
    def __init__(self, program: Program | None) -> None:
        self._program = program
        self._variables = program.variables if program else {}
        self._tables = program.tables if program else {}
        self._child_tables = program.child_tables if program else {}

    def variable(self, name: str, symbol: str) -> Box:
        """One that has no symbol goes by its label, unless it is a number that is named like a symbol."""
        variable, key = self._variables.get(name), Key("value", name)
        if variable and not variable.item.symbol and not (variable.kind.tag == "number" and is_symbol(name)):
            return Word(quoted(variable.label), key)
        if name in self._child_tables:
            return Word(self._child_tables[name].modifiers.label or Text(name))
        if name == nodes.ALL_CASES and not variable:
            return Word(Text("the set of load cases", "荷重ケース一式"))
        return Symbol(symbol, key)

    def function(self, name: str) -> Box:
        if self._program is None:
            return Symbol(name) if is_symbol(name) else Word(Text(name))
        function = self._program.functions[name]
        if function.item.symbol or is_symbol(name):
            return Symbol(function.item.symbol or name)
        return Word(quoted(function.label))

    def option(self, name: str, among: tuple[str, ...] = ()) -> Text:
        return option_label(self._program, name, among) if self._program else Text(name)

    def table(self, node: nodes.TableRead) -> Text:
        """Its number in the document, unless it has none or shares it."""
        if node.table not in self._tables:
            return Text(node.title)
        modifiers = self._tables[node.table].item.modifiers
        sharing = sum(table.title == node.title for table in self._tables.values())
        return Text(node.title) if modifiers.refs and sharing == 1 else modifiers.label or Text(node.title)

    def column(self, node: nodes.TableRead) -> Text:
        """The column that it reads, where the table has others."""
        table = self._tables.get(node.table)
        if table is None or len(table.columns) == 1 or node.chooser:
            return NO_TEXT
        return table.columns[node.columns[0]].label or Text(node.columns[0])

    def row(self, node: nodes.TableRead, key: syntax.Expr) -> Text:
        """The label of the one row that an option names, if it has any."""
        table = self._tables.get(node.table)
        if table is None or not isinstance(key, syntax.Option) or len(node.keys) > 1:
            return NO_TEXT
        return dict(zip(table.keys[0].texts, table.labels, strict=True)).get(key.name, NO_TEXT)

    def options(self, node: syntax.Membership) -> list[Box]:
        tested = node.operand.node if isinstance(node.operand, Leaf) else node.operand
        variable = self._variables.get(tested.name) if isinstance(tested, nodes.Ref) else None
        labels = variable.options if variable else {}
        among = getattr(getattr(tested, "kind", None), "options", ())
        return [Word(labels.get(option.name) or self.option(option.name, among)) for option in node.options]
