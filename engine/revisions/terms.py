"""A formula with what its names mean."""

from dataclasses import dataclass

from kuicheck.engine.program import nodes
from kuicheck.engine.program.kinds import Kind
from kuicheck.engine.tracing.steps import Leaf
from kuicheck.parser.language import syntax
from kuicheck.parser.language.syntax import Expr


@dataclass(frozen=True)
class Term:
    node: Expr
    side: int
    """0 for the old edition, 1 for the new."""
    bound: tuple[str, ...] = ()
    """The parameters and running variables in force, outermost first."""

    def at(self, node: Expr) -> "Term":
        return Term(node, self.side, self.bound)


def tag_of(node: Expr) -> str:
    """As `Kind.tag`."""
    match node:
        case Leaf():
            return tag_of(node.node)
        case syntax.Conditional():
            return tag if (tag := tag_of(node.then)) != "any" else tag_of(node.otherwise)
        case syntax.Comparison() | syntax.Membership() | syntax.Logic() | syntax.Not():
            return "boolean"
        case nodes.Truth() | nodes.IsGiven():
            return "boolean"
        case syntax.Option():
            return "choice"
        case nodes.Undefined():
            return "any"
    kind = getattr(node, "kind", None)
    return kind.tag if isinstance(kind, Kind) else "number"
