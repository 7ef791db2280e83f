"""What names and look-ups become once they are resolved. The rest of a checked formula is plain syntax."""

from dataclasses import dataclass

from kuicheck.engine.program.kinds import Kind
from kuicheck.parser.language.syntax import Aggregate, Comparison, Expr, Over
from kuicheck.parser.units import Unit

ALL_CASES = "cases"
"""Stands in `over` for the load cases of a design."""


@dataclass(frozen=True)
class Ref(Expr):
    """An input or a value."""

    name: str
    symbol: str
    kind: Kind
    rows: str


@dataclass(frozen=True)
class Local(Expr):
    """A function's parameter, a running variable, or a value within its own `valid` and `require`."""

    name: str
    symbol: str
    kind: Kind


@dataclass(frozen=True)
class Truth(Expr):
    value: bool


@dataclass(frozen=True)
class Undefined(Expr):
    pass


@dataclass(frozen=True)
class IsGiven(Expr):
    """Whether the design gives an input, or any row of a child table."""

    name: str
    symbol: str


@dataclass(frozen=True)
class InUnit(Expr):
    """A quantity that an empirical formula takes as a plain number of `unit`."""

    operand: Expr
    unit: Unit


@dataclass(frozen=True)
class WithUnit(Expr):
    """An empirical formula's plain result, read in `unit`."""

    operand: Expr
    unit: Unit


@dataclass(frozen=True)
class Compared(Comparison):
    unit: Unit


@dataclass(frozen=True)
class Reduction(Aggregate):
    kind: Kind
    body_kind: Kind


@dataclass(frozen=True)
class RowFunction(Expr):
    """`cumulative(x)`, `previous(x, first)`, `next(x, last)` or `this(x)` in a child table."""

    function: str
    arguments: tuple[Expr, ...]
    rows: str
    kind: Kind


@dataclass(frozen=True)
class FunctionCall(Expr):
    function: str
    arguments: tuple[Expr, ...]
    kind: Kind
    rows: str = ""
    """For one that was applied to each row of this child table."""


@dataclass(frozen=True)
class TableRead(Expr):
    table: str
    title: str
    keys: tuple[Expr, ...]
    columns: tuple[str, ...]
    chooser: Expr | None
    """A choice among `columns`; None if there is one."""
    formulas: tuple[Expr, ...]
    formula_cells: tuple[tuple[int, int], ...]
    """The row and the position in `columns` of each formula."""
    kind: Kind


@dataclass(frozen=True)
class AnalysisResult(Expr):
    """A result of an analysis, or one of its curves at `argument`."""

    analysis: str
    result: str
    symbol: str
    argument: Expr | None
    kind: Kind


def free_rows(node: Expr) -> set[str]:
    """The child tables from row to row of which a formula varies."""
    match node:
        case Ref() | RowFunction():
            return {node.rows} - {""}
        case IsGiven():
            return {node.name.rpartition(".")[0]} - {""}
        case Reduction(domain=Over() as over):
            inner = free_rows(node.body) | (free_rows(over.where) if over.where else set())
            depths = (free_rows(depth) for depth in (over.start, over.end, over.at) if depth)
            outer = {
                part.rows for part in node.walk() if isinstance(part, RowFunction) and part.function == "this"
            }
            return (inner - {over.rows}).union(*depths, outer)
    own = {node.analysis.rpartition(".")[0]} - {""} if isinstance(node, AnalysisResult) else set()
    own |= {node.rows} - {""} if isinstance(node, FunctionCall) else set()
    return own.union(*map(free_rows, node.children()))
