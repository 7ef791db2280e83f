"""Compares two formulas in every case that their conditions tell apart.

Each condition may also be unknown, as it is when an input is missing, so `if a and b` is not
`if a then if b`. Conditions are taken as independent, which can only add cases in which they differ.
"""

from __future__ import annotations

import itertools
import operator
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from kuicheck.engine.program import nodes
from kuicheck.engine.revisions import algebra
from kuicheck.engine.revisions.algebra import Value
from kuicheck.engine.revisions.terms import Term, tag_of
from kuicheck.parser.language import syntax

if TYPE_CHECKING:
    from kuicheck.engine.revisions.equality import Equality

_MOST_CASES = 2000
_HOLDS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul}


class _Split(Exception):
    """The case at hand does not yet say which of its `states` a fact is in."""

    def __init__(self, fact: Value, states: Sequence[object]) -> None:
        self.fact, self.states = fact, states


class _NoValue(Exception):
    """A number that rests on an unknown condition."""


class Cases:
    def __init__(self, equality: Equality) -> None:
        self._equality = equality
        self._case: dict[Value, Any] = {}
        self._differences: list[tuple[Value, set[Value], Value]] = []

    def agree(self, first: Term, second: Term) -> bool:
        tags = {tag_of(first.node), tag_of(second.node)} - {"any"} or {"number"}
        if len(tags) > 1:
            return False
        (tag,) = tags
        pending: list[dict[Value, Any]] = [{}]
        for _ in range(_MOST_CASES):
            if not pending:
                return True
            self._case = pending.pop()
            try:
                if not self._agree_here(first, second, tag):
                    return False
            except _Split as split:
                pending += [self._case | {split.fact: state} for state in (None, *split.states)]
        return False

    def _agree_here(self, first: Term, second: Term, tag: str) -> bool:
        if tag == "boolean":
            return self._truth(first) == self._truth(second)
        if tag == "choice":
            return self._choice(first) == self._choice(second)
        a, b = self._quantity(first), self._quantity(second)
        if a is None or b is None:
            return a is b
        # What cancels is still needed: without it the result is `missing`.
        return a[1] == b[1] and algebra.equal(a[0], b[0])

    def _state(self, fact: Value, states: Sequence[object]) -> Any:
        if fact not in self._case:
            raise _Split(fact, states)
        return self._case[fact]

    def _branch(self, term: Term) -> Term | None:
        """The branch that this case takes; None if that is not known."""
        term = self._equality.opened(term)
        if not isinstance(node := term.node, syntax.Conditional):
            return term
        holds = self._truth(term.at(node.condition))
        return None if holds is None else self._branch(term.at(node.then if holds else node.otherwise))

    def _truth(self, whole: Term) -> bool | None:
        if (term := self._branch(whole)) is None:
            return None
        match node := term.node:
            case nodes.Truth():
                return node.value
            case syntax.Not():
                holds = self._truth(term.at(node.operand))
                return None if holds is None else not holds
            case syntax.Logic():
                return _joined((self._truth(term.at(part)) for part in node.operands), node.operator == "or")
            case syntax.Comparison():
                pairs = zip(itertools.pairwise(node.operands), node.operators, strict=True)
                return _joined((self._compared(term, a, sign, b) for (a, b), sign in pairs), False)
            case syntax.Membership():
                choice, wanted = self._choice(term.at(node.operand)), {option.name for option in node.options}
                inside = {option in wanted for option in choice.split("|")} if choice else set()
                return inside.pop() != node.negated if len(inside) == 1 else None
        truth: bool | None = self._state((self._equality.symbol(term), "truth"), (True, False))
        return truth

    def _compared(self, term: Term, left: syntax.Expr, sign: str, right: syntax.Expr) -> bool | None:
        quantity = self._quantity(term.at(syntax.Arithmetic(left.place, left, "-", right)))
        if quantity is None:
            return None
        # Numbers within rounding of each other are equal, but nothing is that close to 0.
        is_exact = any(self._number(term.at(side), set()) == 0 for side in (left, right))
        fact, direction = self._difference(algebra.sign_bearer(quantity[0]), quantity[1] | {is_exact})
        state = self._state(fact, (-1, 0, 1))
        return None if state is None else bool(_HOLDS[sign](state * direction, 0))

    def _difference(self, difference: Value, used: set[Value]) -> tuple[Value, int]:
        for known, needed, fact in self._differences:
            for direction in (1, -1) if needed == used else ():
                if algebra.equal(known, direction * difference):
                    return fact, direction
        self._differences.append((difference, used, algebra.unknown()))
        return self._differences[-1][2], 1

    def _choice(self, whole: Term) -> str | None:
        if (term := self._branch(whole)) is None:
            return None
        if isinstance(term.node, syntax.Option):
            return term.node.name
        choice: str | None = self._state((self._equality.symbol(term), "choice"), self._options(term.node))
        return choice

    def _options(self, node: syntax.Expr) -> list[str]:
        """With the cells, such as `a|b`, that are one of several."""
        programs = self._equality.programs
        every = sorted({option for program in programs for option in program.options} - {""})
        if not isinstance(node, nodes.Ref):
            return every
        variables = [program.variables[node.name] for program in programs if node.name in program.variables]
        own = {option for variable in variables for option in variable.kind.options}
        computed = any(variable.formula for variable in variables)
        return [option for option in every if option in own or (computed and set(option.split("|")) <= own)]

    def _quantity(self, term: Term) -> tuple[Value, set[Value]] | None:
        used: set[Value] = set()
        try:
            return self._number(term, used), used
        except _NoValue:
            return None

    def _number(self, whole: Term, used: set[Value]) -> Value:
        if (term := self._branch(whole)) is None:
            raise _NoValue
        functions, at = self._equality.functions, term.at

        def of(part: syntax.Expr) -> Value:
            return self._number(at(part), used)

        match node := term.node:
            case syntax.Number():
                return algebra.exact(node.value) * algebra.exact(node.unit.factor)
            case syntax.Negative():
                return -of(node.operand)
            case nodes.InUnit():
                return of(node.operand) / algebra.exact(node.unit.factor)
            case nodes.WithUnit():
                return of(node.operand) * algebra.exact(node.unit.factor)
            case syntax.Arithmetic(operator="^"):
                return functions.power(of(node.left), of(node.right), used)
            case syntax.Arithmetic(operator="/"):
                return of(node.left) * functions.power(of(node.right), algebra.exact(-1), used)
            case syntax.Arithmetic():
                return _OPERATIONS[node.operator](of(node.left), of(node.right))
            case syntax.Call(function="sqrt"):
                return functions.power(of(node.arguments[0]), algebra.exact(0.5), used)
            case syntax.Call():
                return functions.call(node.function, [of(argument) for argument in node.arguments], used)
        symbol = self._equality.symbol(term)
        used.add(symbol)
        return symbol


def _joined(parts: Iterable[bool | None], decisive: bool) -> bool | None:
    """`or` if true is decisive, else `and`."""
    result: bool | None = not decisive
    for part in parts:
        if part is decisive:
            return decisive
        result = None if part is None else result
    return result
