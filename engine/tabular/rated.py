"""Which checks can have a ratio when only some inputs are given, so that a result has no column that must stay empty."""

import itertools
from collections.abc import Collection

from kuicheck.engine.program.compiled import Program
from kuicheck.engine.program.kernels import is_arithmetic
from kuicheck.engine.program.nodes import AnalysisResult, Compared, Ref, TableRead
from kuicheck.parser.language.syntax import Call, Conditional, Expr, Logic, Membership, Not


def rated_checks(program: Program, given: Collection[str]) -> list[str]:
    known = dict.fromkeys(given, True)

    def computable(node: Expr) -> bool:
        """False only where it is certain that no case can compute it."""
        match node:
            case Ref():
                if node.name not in known:
                    formula = program.variables[node.name].formula
                    known[node.name] = True
                    known[node.name] = formula is not None and computable(formula)
                return known[node.name]
            case Conditional():
                return computable(node.condition) and (computable(node.then) or computable(node.otherwise))
            case AnalysisResult():
                return all(map(computable, program.analyses[node.analysis].arguments.values()))
            case TableRead():
                return all(map(computable, node.keys))
            case Membership() | Not():
                return computable(node.operand)
        return not (is_arithmetic(node) or isinstance(node, Call)) or all(map(computable, node.children()))

    def has_ratio(node: Expr | None) -> bool:
        match node:
            case Compared():
                pairs = zip(itertools.pairwise(node.operands), node.operators, strict=True)
                return any(sign not in ("==", "!=") and all(map(computable, sides)) for sides, sign in pairs)
            case Logic():
                return any(map(has_ratio, node.operands))
            case Conditional():
                return has_ratio(node.then) or has_ratio(node.otherwise)
        return False

    checks = program.checks.items()
    return [name for name, check in checks if has_ratio(check.formula) and all(map(computable, check.when))]
