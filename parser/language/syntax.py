"""The syntax tree of a formula."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Any

from kuicheck.parser.errors import Place
from kuicheck.parser.units import Unit


@functools.cache
def member_names(node_type: Any) -> tuple[str, ...]:
    """Those that may hold formulas."""
    return tuple(m.name for m in fields(node_type) if m.compare and m.type not in (str, float, bool, Unit))


@dataclass(frozen=True)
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


@dataclass(frozen=True)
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


@dataclass(frozen=True)
class Name(Expr):
    name: str


@dataclass(frozen=True)
class Option(Expr):
    name: str


@dataclass(frozen=True)
class Negative(Expr):
    operand: Expr


@dataclass(frozen=True)
class Arithmetic(Expr):
    left: Expr
    operator: str
    right: Expr


@dataclass(frozen=True)
class Comparison(Expr):
    operands: tuple[Expr, ...]
    operators: tuple[str, ...]


@dataclass(frozen=True)
class Membership(Expr):
    operand: Expr
    options: tuple[Option, ...]
    negated: bool


@dataclass(frozen=True)
class Logic(Expr):
    operator: str
    operands: tuple[Expr, ...]


@dataclass(frozen=True)
class Not(Expr):
    operand: Expr


@dataclass(frozen=True)
class Conditional(Expr):
    condition: Expr
    then: Expr
    otherwise: Expr


@dataclass(frozen=True)
class Call(Expr):
    function: str
    arguments: tuple[Expr, ...]


@dataclass(frozen=True)
class Lookup(Expr):
    table: str
    keys: tuple[Expr, ...]
    column: str | Expr


@dataclass(frozen=True)
class Over(Expr):
    """The rows of a child table: all, those between two depths, or the one at a depth."""

    rows: str
    start: Expr | None = None
    end: Expr | None = None
    at: Expr | None = None
    where: Expr | None = None


@dataclass(frozen=True)
class Sampled(Expr):
    """A variable that runs over a range."""

    variable: str
    start: Expr
    end: Expr


@dataclass(frozen=True)
class Varying(Sampled):
    """An input or value of the checklist that a plot runs over a range."""


@dataclass(frozen=True)
class Aggregate(Expr):
    function: str
    body: Expr
    domain: Over | Sampled
