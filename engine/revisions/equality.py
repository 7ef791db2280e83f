"""Whether a formula of one edition means the same as one of another. What cannot be shown equal is not.

A name stands for itself, so a change in a value shows once, at that value, and not in all that use it.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from kuicheck.engine.program import nodes
from kuicheck.engine.program.compiled import Program, Variable
from kuicheck.engine.revisions import algebra
from kuicheck.engine.revisions.algebra import Value, matched
from kuicheck.engine.revisions.cases import Cases
from kuicheck.engine.revisions.signs import ANY_SIGN, Signs
from kuicheck.engine.revisions.terms import Term
from kuicheck.engine.tracing.steps import Leaf
from kuicheck.parser.language import syntax
from kuicheck.parser.language.syntax import Expr


@dataclass(frozen=True)
class _Atom:
    term: Term
    symbol: Value


class Equality:
    def __init__(self, old: Program, new: Program) -> None:
        self.programs = old, new
        self.functions = algebra.Functions()
        self._signs = Signs(old), Signs(new)
        self._atoms: list[_Atom] = []
        self._atom_of: dict[tuple[object, ...], _Atom] = {}

    def same(
        self, old: Expr | None, new: Expr | None, parameters: tuple[Sequence[str], Sequence[str]] = ((), ())
    ) -> bool:
        """A function's `parameters` count by their position, so that they can be renamed."""
        if old is None or new is None:
            return old is new
        return self._same(Term(old, 0, tuple(parameters[0])), Term(new, 1, tuple(parameters[1])))

    def same_ratio(self, old: Expr, new: Expr) -> bool:
        before, after = list(_ratios(old)), list(_ratios(new))
        # Mostly they stand in the same order, and showing two to differ is what takes time.
        in_order = len(before) == len(after) and all(map(self.same, before, after))
        return in_order or matched(before, after, self.same)

    def only_names_a_part(self, name: str, side: int) -> bool:
        """Whether it is a value of one edition alone, which its formula can stand in for."""
        variable = self.programs[side].variables.get(name)
        return variable is not None and name not in self.programs[1 - side].variables and _is_plain(variable)

    def opened(self, term: Term) -> Term:
        if isinstance(term.node, Leaf):
            return self.opened(term.at(term.node.node))
        if isinstance(term.node, nodes.Ref) and self.only_names_a_part(term.node.name, term.side):
            formula = self.programs[term.side].variables[term.node.name].formula
            assert formula is not None
            return self.opened(Term(formula, term.side, ("",) * len(term.bound)))
        return term

    def symbol(self, term: Term) -> Value:
        """One for all the names, look-ups, calls and sums that are the same."""
        key = id(term.node), term.side, term.bound
        if key not in self._atom_of:
            atom = next((atom for atom in self._atoms if self._alike(atom.term, term)), None)
            if atom is None:
                atom = _Atom(term, algebra.unknown(self._sign(term.node)))
                self._atoms.append(atom)
            # Holding the term keeps its `id` from being reused.
            self._atom_of[key] = replace(atom, term=term)
        return self._atom_of[key].symbol

    def _sign(self, node: Expr) -> int:
        if isinstance(node, nodes.Ref) and all(node.name in p.variables for p in self.programs):
            return min(signs.of_name(node.name) for signs in self._signs)
        return ANY_SIGN

    def _same(self, first: Term, second: Term) -> bool:
        first, second = self.opened(first), self.opened(second)
        if self._alike(first, second):
            return True
        try:
            with np.errstate(all="ignore"):
                return Cases(self).agree(first, second)
        except (algebra.TooHard, OverflowError, RecursionError):
            return False

    def _alike(self, first: Term, second: Term) -> bool:
        """The same construct, made of parts that are the same."""
        a, b = first.node, second.node
        if type(a) is not type(b) or _head(first) != _head(second):
            return False
        if isinstance(a, syntax.Number) and isinstance(b, syntax.Number):
            return algebra.close(a.si, b.si)
        if isinstance(a, nodes.TableRead) and isinstance(b, nodes.TableRead):
            # The cells are compared with the table, but their names are looked up here.
            here, there = _names_in_cells(first, a), _names_in_cells(second, b)
            if any(here[word] != there[word] for word in here.keys() & there.keys()):
                return False
        parts, others = _parts(first), _parts(second)
        if isinstance(a, syntax.Logic):
            return (len(parts) == len(others) and all(map(self._same, parts, others))) or matched(
                parts, others, self._same
            )
        return len(parts) == len(others) and all(map(self._same, parts, others))


def _is_plain(variable: Variable) -> bool:
    return not (variable.accepts_input or variable.conditions() or variable.solve)


def _head(term: Term) -> object:
    """All that sets a construct apart, besides its parts."""
    match node := term.node:
        case nodes.Local() if node.name in term.bound:
            return max(position for position, name in enumerate(term.bound) if name == node.name)
        case nodes.Ref() | nodes.Local() | nodes.IsGiven() | syntax.Option():
            return node.name
        case nodes.Truth():
            return node.value
        case nodes.InUnit() | nodes.WithUnit():
            return node.unit.factor
        case syntax.Arithmetic() | syntax.Logic():
            return node.operator
        case syntax.Comparison():
            return node.operators
        case syntax.Membership():
            return node.negated
        case syntax.Call() | nodes.FunctionCall() | nodes.Reduction():
            return node.function
        case nodes.RowFunction():
            return node.function, node.rows
        case nodes.TableRead():
            return node.table, len(node.keys), None if node.chooser else node.columns
        case nodes.AnalysisResult():
            return node.analysis, node.result
        case syntax.Over():
            return node.rows, *(part is None for part in (node.start, node.end, node.at, node.where))
        case syntax.Number() | syntax.Negative() | syntax.Not() | syntax.Conditional():
            return None
        case syntax.Sampled() | nodes.Undefined():
            return None
    # A construct that is unknown here is like no other.
    return object()


def _parts(term: Term) -> list[Term]:
    match node := term.node:
        case nodes.TableRead():
            return [term.at(part) for part in (*node.keys, node.chooser) if part]
        case nodes.Reduction(domain=syntax.Sampled() as domain):
            return [Term(node.body, term.side, (*term.bound, domain.variable)), term.at(domain)]
    return [term.at(part) for part in node.children()]


def _names_in_cells(term: Term, read: nodes.TableRead) -> dict[str, object]:
    parts = (node for formula in read.formulas for node in formula.walk())
    named = (node for node in parts if isinstance(node, nodes.Ref | nodes.Local))
    return {node.written: (type(node), _head(term.at(node))) for node in named}


def _ratios(node: Expr) -> Iterator[Expr]:
    """Demand over limit, for each comparison that can lend a check its ratio."""
    match node:
        case syntax.Comparison():
            for (left, right), operator in zip(
                itertools.pairwise(node.operands), node.operators, strict=True
            ):
                if operator not in ("==", "!="):
                    demand, limit = (left, right) if "<" in operator else (right, left)
                    yield syntax.Arithmetic(node.place, demand, "/", limit)
        case syntax.Logic():
            for operand in node.operands:
                yield from _ratios(operand)
        case syntax.Conditional():
            yield from _ratios(node.then)
            yield from _ratios(node.otherwise)
