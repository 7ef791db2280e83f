"""The syntax tree of a formula."""

import functools
from collections.abc import Iterator
from dataclasses import field, fields
from typing import Any

from kuicheck.parser.errors import Place
from kuicheck.parser.frozen import frozen
from kuicheck.parser.units import Unit


@functools.cache
def member_names(node_type: Any) -> tuple[str, ...]:
    """Those that may hold formulas."""
    return tuple(m.name for m in fields(node_type) if m.compare and m.type not in (str, float, bool, Unit))


@frozen
class Expr:
    """Two formulas are equal when they are written alike, wherever they stand."""

    place: Place = field(compare=False, repr=False)
    written: str = field(default="", compare=False, repr=False, kw_only=True)

    def children(self) -> list["Expr"]:
        found = []
        node_type: Any = type(self)
        for name in member_names(node_type):
            value = getattr(self, name)
            if isinstance(value, Expr):
                found.append(value)
            elif isinstance(value, tuple):
                found += [part for part in value if isinstance(part, Expr)]
        return found

    def walk(self) -> Iterator["Expr"]:
        pending: list[Expr] = [self]
        while pending:
            node = pending.pop()
            yield node
            pending += reversed(node.children())


@frozen
class Number(Expr):
    digits: str
    """As written; empty for a bare unit such as `[mm]`."""
    value: float
    """In `unit`."""
    unit: Unit
    bracketed: bool = field(default=False, compare=False)

    @property
    def si(self) -> float:
        return self.value * self.unit.factor


@frozen
class Name(Expr):
    name: str


@frozen
class Option(Expr):
    name: str


@frozen
class Negative(Expr):
    operand: Expr


@frozen
class Arithmetic(Expr):
    left: Expr
    operator: str
    right: Expr


@frozen
class Comparison(Expr):
    operands: tuple[Expr, ...]
    operators: tuple[str, ...]


@frozen
class Membership(Expr):
    operand: Expr
    options: tuple[Option, ...]
    negated: bool


@frozen
class Logic(Expr):
    operator: str
    operands: tuple[Expr, ...]


@frozen
class Not(Expr):
    operand: Expr


@frozen
class Conditional(Expr):
    condition: Expr
    then: Expr
    otherwise: Expr


@frozen
class Call(Expr):
    function: str
    arguments: tuple[Expr, ...]


@frozen
class Lookup(Expr):
    table: str
    keys: tuple[Expr, ...]
    column: str | Expr


@frozen
class Over(Expr):
    """The rows of a child table: all, those between two depths, or the one at a depth."""

    rows: str
    start: Expr | None = None
    end: Expr | None = None
    at: Expr | None = None
    where: Expr | None = None


@frozen
class Sampled(Expr):
    """A variable that runs over a range."""

    variable: str
    start: Expr
    end: Expr


@frozen
class Varying(Sampled):
    """An input or value of the checklist that a plot runs over a range."""


@frozen
class Aggregate(Expr):
    function: str
    body: Expr
    domain: Over | Sampled
