"""Compiles arithmetic once for each shape. Most of it is as plain as `a * b`, and sympy is slow."""

import functools
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field

from kuicheck.engine.program.kernels import Kernel, compile_kernels, is_arithmetic
from kuicheck.engine.program.nodes import InUnit, WithUnit
from kuicheck.parser.language.syntax import Arithmetic, Call, Expr, Number


@dataclass(frozen=True)
class _Shape:
    key: Hashable
    example: Expr = field(compare=False)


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
            source = _source(_Shape(_key(node, leaves), node))
            pending += leaves
            yield node, Kernel(tuple(leaves), source)
        else:
            pending += node.children()


def _key(node: Expr, leaves: list[Expr]) -> Hashable:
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
    return (type(node), operation, *(_key(part, leaves) for part in node.children()))


@functools.lru_cache(maxsize=8192)
def _source(shape: _Shape) -> str:
    return next(compile_kernels([shape.example]))[1].source
