"""What the bounds on a checklist's inputs prove about the sign of a formula."""

from kuicheck.engine.program import nodes
from kuicheck.engine.program.compiled import Program
from kuicheck.parser.language import syntax
from kuicheck.parser.language.statements import Bound

POSITIVE, NOT_NEGATIVE, ANY_SIGN = 1, 0, -1


class Signs:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._known: dict[str, int] = {}

    def of_name(self, name: str) -> int:
        if name not in self._known:
            variable = self._program.variables[name]
            formulas = variable.solve or ([variable.formula] if variable.formula else [])
            signs = [self._of(formula) for formula in formulas]
            if variable.accepts_input:
                signs.append(max(map(_of_bound, variable.bounds), default=ANY_SIGN))
            self._known[name] = min(signs)
        return self._known[name]

    def _of(self, node: syntax.Expr) -> int:
        match node:
            case syntax.Number():
                return (node.value > 0) - (node.value < 0)
            case nodes.Ref():
                return self.of_name(node.name)
            case nodes.Undefined():
                return POSITIVE
            case syntax.Arithmetic(operator="^"):
                return self._of(node.left)
            case syntax.Conditional():
                return min(self._of(node.then), self._of(node.otherwise))
            case (
                syntax.Arithmetic(operator="+" | "*" | "/")
                | syntax.Call(function="sqrt" | "min" | "max" | "clamp")
                | nodes.InUnit()
                | nodes.WithUnit()
            ):
                return min(map(self._of, node.children()))
        return ANY_SIGN


def _of_bound(bound: Bound) -> int:
    if ">" not in bound.operator or bound.value < 0:
        return ANY_SIGN
    return POSITIVE if bound.value > 0 or bound.operator == ">" else NOT_NEGATIVE
