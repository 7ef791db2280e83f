"""What a formula calls a variable, a table or an option. Without a program, it uses the names in the rule."""

import re

from kuicheck.engine.program import nodes
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.tracing.steps import Key, Leaf
from kuicheck.parser.language import syntax
from kuicheck.parser.text import NO_TEXT, Text
from kuicheck.reports.typesetting.boxes import Box, Symbol, Word

_FUNCTIONS = {
    "sum": Text("Σ"),
    "integral": Text("Σ"),
    "maximum": Text("max"),
    "minimum": Text("min"),
    "mean": Text("mean", "平均"),
    "first": Text("first", "最初の該当行"),
    "last": Text("last", "最後の該当行"),
    "count": Text("count", "該当数"),
    "any": Text("any", "いずれかの行"),
    "all": Text("all", "すべての行"),
    "cumulative": Text("cumulative", "累計"),
    "next": Text("next", "次の行"),
    "this": Text("this", "この行"),
    "previous": Text("previous", "前の行"),
    "round": Text("round", "四捨五入"),
    "round_up": Text("round_up", "切上げ"),
    "round_down": Text("round_down", "切捨て"),
}


def function_word(name: str) -> Box:
    """One that is named like a symbol, such as `Q_u`, is set as one."""
    return (
        Symbol(name) if re.fullmatch(r"[^\W_]_[^\W_]{1,4}", name) else Word(_FUNCTIONS.get(name, Text(name)))
    )


class Names:
    def __init__(self, program: Program | None) -> None:
        self._variables = program.variables if program else {}
        self._tables = program.tables if program else {}
        self._child_tables = program.child_tables if program else {}

    def variable(self, name: str, symbol: str) -> Box:
        """A choice or a truth value that has no symbol goes by its label."""
        variable, key = self._variables.get(name), Key("value", name)
        if variable and not variable.item.symbol and variable.kind.tag != "number":
            return Word(Text("“", "「") + variable.label + Text("”", "」"), key)
        if name in self._child_tables:
            return Word(self._child_tables[name].modifiers.label or Text(name))
        if name == nodes.ALL_CASES and not variable:
            return Word(Text("the set of load cases", "荷重ケース一式"))
        return Symbol(symbol, key)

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
        return [Word(labels.get(option.name) or Text(option.name)) for option in node.options]
