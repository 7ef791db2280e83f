"""The parts of a checked drawing. Each `let` and each `part` is written out, so a shape stands alone."""

from dataclasses import dataclass

from kuicheck.engine.program.kinds import Kind
from kuicheck.parser.language.syntax import Expr
from kuicheck.parser.text import Text


@dataclass(frozen=True)
class Named(Expr):
    """What a dimension measures, a label prints or an arrow stands for."""

    formula: Expr
    symbol: str
    """As it was written, for where an `apply` has put a formula in its place."""
    kind: Kind


@dataclass(frozen=True)
class Shape(Expr):
    form: str
    styles: tuple[str, ...]
    lengths: tuple[Expr, ...]
    named: tuple[Named, ...]
    text: Text
    narrowing: tuple[Expr, ...]
    """The rows and counts over which it repeats and the conditions on it, the outermost first."""


@dataclass(frozen=True)
class StandIn(Expr):
    subject: Expr
    formula: Expr
