"""Formulas and tables that load, since stored packs must, but that hardly mean what they compute."""

import itertools
import math
from collections.abc import Iterator, Sequence

from kuicheck.engine.compiling.checking.percent import is_multiple_of_percent
from kuicheck.engine.program.builtins import STEPWISE
from kuicheck.engine.program.compiled import Program, Rule, Variable
from kuicheck.engine.program.nodes import Compared, Reduction, Ref, RowFunction
from kuicheck.parser.errors import Problem, shortened, suggest
from kuicheck.parser.language.syntax import Arithmetic, Call, Expr, Negative, Number, Option, Over
from kuicheck.parser.packs.tables import NO_TOTALS
from kuicheck.parser.sheets.totals import is_total
from kuicheck.parser.text import Text


def misreadings(program: Program) -> list[Problem]:
    found = (
        problem
        for rule in program.rules()
        if not rule.item.applied_by
        for problem in (*_bare_numbers(rule), *_row_against_itself(rule), *_hidden_columns(rule, program))
    )
    return list(dict.fromkeys([*found, *_idle_or_more(program), *_rows_of_totals(program)]))


def _idle_or_more(program: Program) -> Iterator[Problem]:
    counts = [name for name, v in program.variables.items() if v.kind.tag == "number" and v.unit.is_plain]
    for name in program.checklist.or_more:
        if name not in counts:
            message = Text(
                f"`or_more` names `{name}`, which is no plain number of this checklist.",
                f"`or_more` の `{name}` は、このチェックリストの単位のない数値ではありません。",
            )
            yield Problem(message, program.checklist.place, suggest(name, counts))


def _rows_of_totals(program: Program) -> Iterator[Problem]:
    """A row that a rule can ask for by name is meant, whatever it is called."""
    message = Text(
        "This row looks like a total, but is read as data.",
        "この行は集計行のようですが、データとして読み込まれます。",
    )
    for table in program.tables.values():
        for row, label in enumerate(table.labels):
            words = [key.texts[row] for key in table.keys if key.unit is None] or [label.en, label.ja]
            if any(is_total(word) and not _is_option(word, program) for word in words):
                yield Problem(message, table.keys[0].places[row], NO_TOTALS)


def _is_option(word: str, program: Program) -> bool:
    nodes = (node for rule in program.rules() for formula in rule.formulas() for node in formula.walk())
    return any(word in variable.options for variable in program.variables.values()) or any(
        isinstance(node, Option) and node.name == word for node in nodes
    )


def _constant(node: Expr) -> float | None:
    """Its value, if it is arithmetic on numbers with no unit."""
    match node:
        case Number() if node.unit.is_plain:
            return node.value
        case Negative():
            return None if (value := _constant(node.operand)) is None else -value
        case Arithmetic(operator="+" | "-" | "*" | "/"):
            left, right = _constant(node.left), _constant(node.right)
            if left is not None and right is not None:
                return {
                    "+": left + right,
                    "-": left - right,
                    "*": left * right,
                    "/": left / (right or math.inf),
                }[node.operator]
    return None


def _is_in_percent(node: Expr) -> bool:
    """A quantity in percent, alone or scaled by numbers, and not turned into its figure by a factor of 100."""
    match node:
        case Arithmetic(operator="+" | "-"):
            return _is_in_percent(node.left) and _is_in_percent(node.right)
        case Arithmetic(operator="*" | "/"):
            factor, rest = _constant(node.right), node.left
            if factor is None and node.operator == "*":
                factor, rest = _constant(node.left), node.right
            return (
                factor is not None
                and factor != (100 if node.operator == "*" else 0.01)
                and _is_in_percent(rest)
            )
    return is_multiple_of_percent(node)


def _bare_numbers(rule: Rule) -> Iterator[Problem]:
    for node in (node for formula in rule.formulas() for node in formula.walk()):
        is_sum = isinstance(node, Arithmetic) and node.operator in "+-"
        if is_sum or isinstance(node, Compared) or (isinstance(node, Call) and node.function in STEPWISE):
            parts = list(node.children())
            if in_percent := [part for part in parts if _is_in_percent(part)]:
                # 0.7 + 5 * p is a usual way to write a factor.
                is_factor = is_sum and not isinstance(in_percent[0], Ref)
                yield from _each_bare(parts, 1 if is_factor else 0)
    if isinstance(rule, Variable) and rule.formula and rule.unit.is_scaled_ratio:
        yield from _each_bare([rule.formula], 1)


def _each_bare(parts: Sequence[Expr], harmless: float) -> Iterator[Problem]:
    for part in parts:
        if (value := _constant(part)) is not None and abs(value) > harmless and value != 1:
            text, meant = shortened(part.written), f"{100 * value:g} %"
            yield Problem(
                Text(
                    f"`{text}` has no unit and stands beside a percentage, so it counts as {meant}.",
                    f"`{text}` には単位がなく、百分率の値に対して {meant} として扱われます。",
                ),
                part.place,
                Text(
                    f"Write `{value:g} %` or `{meant}`, or add `empirical [%]`.",
                    f"`{value:g} %` か `{meant}` と書くか、`empirical [%]` を付けてください。",
                ),
            )


def _row_against_itself(rule: Rule) -> Iterator[Problem]:
    for node in (node for formula in rule.formulas() for node in formula.walk()):
        if isinstance(node, Reduction) and isinstance(node.domain, Over) and node.domain.rows == rule.rows:
            parts = [
                part for formula in (node.body, node.domain.where) if formula for part in _inner(formula)
            ]
            columns = [part for part in parts if isinstance(part, Ref) and part.rows == rule.rows]
            opposed = [a for a, b in itertools.combinations(columns, 2) if a == b and a.written != b.written]
            for part in parts:
                if isinstance(part, Compared) or (isinstance(part, Arithmetic) and part.operator == "-"):
                    pairs = itertools.pairwise(part.children())
                    opposed += [a for a, b in pairs if a == b and isinstance(a, Ref) and a in columns]
            for column in opposed[:1]:
                yield Problem(
                    Text(
                        f"Within `over {rule.rows}`, `{column.name}` always means the row being counted, however it is written.",
                        f"`over {rule.rows}` の中の `{column.name}` は、どう書いても集計中の行の値を指します。",
                    ),
                    column.place,
                    Text(
                        f"Write `this({column.written})` for the rule's own row.",
                        f"この規則が対象とする行の値は `this({column.written})` と書いてください。",
                    ),
                )


def _hidden_columns(rule: Rule, program: Program) -> Iterator[Problem]:
    for node in (node for formula in rule.formulas() for node in formula.walk()):
        if isinstance(node, Reduction) and isinstance(node.domain, Over):
            parts = [
                part for formula in (node.body, node.domain.where) if formula for part in _inner(formula)
            ]
            for part in parts:
                column = f"{node.domain.rows}.{part.written}"
                if isinstance(part, Ref) and part.written == part.name and column in program.variables:
                    yield Problem(
                        Text(
                            f"`{part.name}` here is the case's, not the column `{column}`.",
                            f"ここの `{part.name}` はケースの値で、列 `{column}` ではありません。",
                        ),
                        part.place,
                        Text(
                            f"Write `{column}`, or the symbol of the one you mean.",
                            f"`{column}` と書くか、意図する値の記号を書いてください。",
                        ),
                    )


def _inner(node: Expr) -> Iterator[Expr]:
    """The parts that are worked on the row being counted."""
    yield node
    for child in () if isinstance(node, RowFunction | Reduction) else node.children():
        yield from _inner(child)
