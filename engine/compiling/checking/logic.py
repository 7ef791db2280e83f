"""Comparisons, choices, `and`, `or`, `not` and `if`."""

from dataclasses import replace

from kuicheck.engine.compiling.checking.percent import refuse_bare_numbers
from kuicheck.engine.compiling.checking.scope import Scope, Typed, quoted
from kuicheck.engine.program.kinds import BOOLEAN, Kind, unify
from kuicheck.engine.program.nodes import Compared
from kuicheck.parser.errors import error, suggest
from kuicheck.parser.language.syntax import Comparison, Conditional, Logic, Membership, Not
from kuicheck.parser.text import Text


def comparison(scope: Scope, node: Comparison) -> Typed:
    operands = [scope.number(operand) for operand in node.operands]
    kind = operands[0].kind
    for index in range(1, len(operands)):
        sides = quoted(node.operands[index - 1]), quoted(node.operands[index])
        kind = unify(kind, operands[index].kind, node.place, sides)
    refuse_bare_numbers(kind, *node.operands)
    checked = tuple(operand.expr for operand in operands)
    return Typed(Compared(node.place, checked, node.operators, kind.unit, written=node.written), BOOLEAN)


def membership(scope: Scope, node: Membership) -> Typed:
    operand = scope.infer(node.operand)
    subject = quoted(node.operand).en
    if operand.kind.tag != "choice":
        raise error(
            f"{subject} is not a choice.",
            f"{subject} は選択肢ではありません。",
            node.place,
            Text(
                "Compare numbers with `==`. Write a true-or-false name alone, or after `not`.",
                "数値は `==` で比べます。真偽値は名前だけを書くか、`not` を付けます。",
            ),
        )
    for option in node.options:
        if option.name not in operand.kind.options:
            raise error(
                f"{subject} has no option `{option.name}`.",
                f"{subject} に選択肢 `{option.name}` はありません。",
                option.place,
                suggest(option.name, operand.kind.options),
            )
    return Typed(replace(node, operand=operand.expr), BOOLEAN)


def logic(scope: Scope, node: Logic) -> Typed:
    return Typed(replace(node, operands=tuple(map(scope.condition, node.operands))), BOOLEAN)


def inversion(scope: Scope, node: Not) -> Typed:
    return Typed(replace(node, operand=scope.condition(node.operand)), BOOLEAN)


def conditional(scope: Scope, node: Conditional, hint: Kind | None) -> Typed:
    condition = scope.condition(node.condition)
    then, otherwise = scope.infer(node.then, hint), scope.infer(node.otherwise, hint)
    kind = unify(then.kind, otherwise.kind, node.place, (quoted(node.then), quoted(node.otherwise)))
    refuse_bare_numbers(kind, node)
    return Typed(replace(node, condition=condition, then=then.expr, otherwise=otherwise.expr), kind)
