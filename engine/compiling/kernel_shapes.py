"""Compiles arithmetic once for each shape. Most of it is as plain as `a * b`, and sympy is slow."""

from collections.abc import Hashable, Iterable, Iterator

from kuicheck.engine.program.kernels import Kernel, compile_kernels, is_arithmetic
from kuicheck.engine.program.nodes import InUnit, WithUnit
from kuicheck.parser.language.syntax import Arithmetic, Call, Expr, Number

_SHAPES_KEPT = 8192
_sources: dict[Hashable, str] = {}


def kernels_of(formulas: Iterable[Expr]) -> Iterator[tuple[Expr, Kernel]]:
    """A kernel for each largest piece of pure arithmetic."""
    pending, seen = list(formulas), set()
    while pending:
        node = pending.pop()
        if id(node) in seen:
            continue
        seen.add(id(node))
        if is_arithmetic(node):
            leaves: list[Expr] = []
            source = _source(node, _shape(node, leaves))
            pending += leaves
            yield node, Kernel(tuple(leaves), source)
        else:
            pending += node.children()


def _shape(node: Expr, leaves: list[Expr]) -> Hashable:
    """All that the kernel's source rests on. What it takes as arguments is added to `leaves`."""
    if isinstance(node, Number):
        return node.si
    if not is_arithmetic(node):
        leaves.append(node)
        return None
    operation: Hashable = None
    match node:
        case Arithmetic(operator=operation) | Call(function=operation):
            pass
        case InUnit() | WithUnit():
            operation = node.unit.factor
    return (type(node).__name__, operation, *(_shape(part, leaves) for part in node.children()))


def _source(node: Expr, shape: Hashable) -> str:
    if (source := _sources.get(shape)) is None:
        if len(_sources) >= _SHAPES_KEPT:
            _sources.clear()
        source = _sources[shape] = next(compile_kernels([node]))[1].source
    return source
