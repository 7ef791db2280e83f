"""A checklist's names and formulas in Japanese messages, whose readers know only the labels."""

import re

from kuicheck.engine.mechanics.interface import OPTION_LABELS
from kuicheck.engine.program import nodes
from kuicheck.engine.program.compiled import Program, per_program
from kuicheck.parser.language import syntax
from kuicheck.parser.language.statements import Item
from kuicheck.parser.language.syntax import Expr
from kuicheck.parser.packs.tables import Table
from kuicheck.parser.text import Text

FUNCTION_WORDS = {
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
TRUTH_LABELS = {True: Text("yes", "はい"), False: Text("no", "いいえ")}
_SIGNS = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠", "*": "×"}
_STRENGTHS = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3}


def quoted_label(item: Item) -> str:
    return f"「{item.modifiers.label('ja') or item.name}」"


@per_program
def _items(program: Program) -> dict[str, Item]:
    rules = {**program.signable, **program.variables}
    items = {name.rpartition(".")[2]: rule.item for name, rule in rules.items()}
    return items | {name: rule.item for name, rule in rules.items()} | program.child_tables


def with_labels(program: Program, message: Text) -> Text:
    """With labels in place of the program's names that its Japanese has in backticks."""
    items = _items(program)

    def label(mention: re.Match[str]) -> str:
        return quoted_label(items[mention[1]]) if mention[1] in items else mention[0]

    return Text(message.en, re.sub(" ?`([^`]+)` ?", label, message.ja))


@per_program
def option_label(program: Program, option: str, among: tuple[str, ...] = ()) -> Text:
    """From the choice that has most of the options `among`, or else from the row of a table that it picks."""
    choices = [variable.options for variable in program.variables.values() if option in variable.options]
    choices += [
        dict(f.item.modifiers.options) for f in program.functions.values() if option in f.kind.options
    ]
    labelled = [options for options in choices if options.get(option)]
    if labelled:
        return max(labelled, key=lambda options: len(options.keys() & among))[option]
    rows = (
        label
        for table in program.tables.values()
        if len(table.keys) == 1
        for key, label in zip(table.keys[0].texts, table.labels, strict=True)
        if key == option and label
    )
    return next(rows, None) or OPTION_LABELS.get(option) or program.option_labels.get(option) or Text(option)


def is_symbol(name: str) -> bool:
    """Whether a name can stand in a formula as it is, as `Q_u` and `x` can."""
    return bool(re.fullmatch(r"[^\W_]{1,2}(_[^\W_]{1,4})?'*", name))


def spelt(node: Expr, program: Program) -> str:
    """A checked formula on one line, with symbols or labels in place of names."""

    def of(part: Expr) -> str:
        return spelt(part, program)

    def tight(part: Expr, strength: int = 4) -> str:
        while isinstance(part, nodes.InUnit | nodes.WithUnit):
            part = part.operand
        is_loose = isinstance(part, syntax.Logic | syntax.Conditional) or (
            isinstance(part, syntax.Arithmetic) and _STRENGTHS[part.operator] < strength
        )
        return f"({of(part)})" if is_loose else of(part)

    match node:
        case nodes.Ref() | nodes.Local():
            variable = program.variables.get(node.name)
            return quoted_label(variable.item) if variable and not variable.item.symbol else node.symbol
        case syntax.Option():
            return option_label(program, node.name)("ja")
        case nodes.Truth():
            return TRUTH_LABELS[node.value].ja
        case nodes.Undefined():
            return "規定なし"
        case nodes.IsGiven():
            return _subject(node.name, program) + "の入力あり"
        case syntax.Not(operand=nodes.IsGiven(name=name)):
            return _subject(name, program) + "の入力なし"
        case syntax.Not():
            return tight(node.operand) + "でない"
        case nodes.InUnit() | nodes.WithUnit():
            return of(node.operand)
        case syntax.Negative():
            return "-" + tight(node.operand, 2)
        case syntax.Arithmetic():
            strength = _STRENGTHS[node.operator]
            sign = "^" if node.operator == "^" else f" {_SIGNS.get(node.operator, node.operator)} "
            return tight(node.left, strength) + sign + tight(node.right, strength + (node.operator in "-/"))
        case syntax.Comparison():
            signs = (f" {_SIGNS.get(operator, operator)} " for operator in node.operators)
            return "".join(
                tight(side, 0) + sign for side, sign in zip(node.operands, (*signs, ""), strict=True)
            )
        case syntax.Membership():
            among = getattr(getattr(node.operand, "kind", None), "options", ())
            options = "・".join(option_label(program, option.name, among)("ja") for option in node.options)
            return f"{tight(node.operand, 0)}が{options}{'以外' * node.negated}"
        case syntax.Logic():
            return (" かつ " if node.operator == "and" else " または ").join(
                tight(p, 0) for p in node.operands
            )
        case syntax.Conditional():
            return f"{of(node.condition)} なら {of(node.then)}、それ以外は {of(node.otherwise)}"
        case nodes.TableRead():
            return f"{table_title(program.tables[node.table])} の値"
        case nodes.AnalysisResult():
            at = f"({of(node.argument)})" if node.argument else ""
            return f"{quoted_label(program.analyses[node.analysis].item)}の {node.symbol}{at}"
        case nodes.Reduction():
            rows = _subject(node.domain.rows, program) + "の " if isinstance(node.domain, syntax.Over) else ""
            return f"{rows}{FUNCTION_WORDS[node.function]('ja')}({of(node.body)})"
        case nodes.FunctionCall():
            item = program.functions[node.function].item
            name = item.symbol or (item.name if is_symbol(item.name) else quoted_label(item))
            return f"{name}({', '.join(map(of, node.arguments))})"
        case syntax.Call() | nodes.RowFunction():
            name = FUNCTION_WORDS.get(node.function, Text(node.function))("ja")
            return f"{name}({', '.join(map(of, node.arguments))})"
    return node.written


def table_title(table: Table) -> str:
    return table.title if table.item.modifiers.refs else quoted_label(table.item)


def _subject(name: str, program: Program) -> str:
    if name in program.variables:
        return quoted_label(program.variables[name].item)
    return quoted_label(program.child_tables[name]) if name in program.child_tables else "荷重ケース"
