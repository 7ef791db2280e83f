"""Arithmetic and the built-in functions. A result that is not finite is a fault."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from kuicheck.engine.evaluation import causes
from kuicheck.engine.evaluation.faults import Column, is_nowhere_clean
from kuicheck.engine.evaluation.frames import Frame
from kuicheck.engine.program.builtins import STEPWISE
from kuicheck.engine.program.kernels import run_kernel
from kuicheck.parser.language.syntax import Call, Expr

if TYPE_CHECKING:
    from kuicheck.engine.evaluation.evaluator import Evaluator

NO_NUMBER = np.float64("nan")


def kernel(evaluator: Evaluator, node: Expr, frame: Frame) -> Column:
    compiled = evaluator.program.kernel_of[id(node)]
    leaves = [evaluator.evaluate(leaf, frame) for leaf in compiled.leaves]
    faults = evaluator.book.union(*(leaf.faults for leaf in leaves))
    if is_nowhere_clean(faults):
        return Column(NO_NUMBER, faults)
    values, broken = run_kernel(compiled.source, *[leaf.numbers() for leaf in leaves])
    return Column(
        np.asarray(values, dtype=float),
        evaluator.book.add(faults, broken, lambda: causes.not_finite(evaluator.program, node)),
    )


def builtin(evaluator: Evaluator, node: Call, frame: Frame) -> Column:
    if node.function not in STEPWISE:
        return kernel(evaluator, node, frame)
    arguments = [evaluator.evaluate(argument, frame) for argument in node.arguments]
    faults = evaluator.book.union(*(argument.faults for argument in arguments))
    if is_nowhere_clean(faults):
        return Column(NO_NUMBER, faults)
    with np.errstate(all="ignore"):
        values = STEPWISE[node.function](*(argument.numbers() for argument in arguments))
    return (
        Column(values, faults)
        if node.function in ("min", "max")
        else finite(evaluator, node, Column(values, faults))
    )


def finite(evaluator: Evaluator, node: Expr, column: Column) -> Column:
    faults = evaluator.book.add(
        column.faults, ~np.isfinite(column.values), lambda: causes.not_finite(evaluator.program, node)
    )
    return Column(column.values, faults)
