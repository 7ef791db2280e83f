"""Evaluates only what a drawing asks for, apart from any audit."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from kuicheck.engine.evaluation import arithmetic, variables
from kuicheck.engine.evaluation.evaluator import Evaluator
from kuicheck.engine.evaluation.faults import Column, clean_mask, is_clean, where
from kuicheck.engine.evaluation.frames import Frame
from kuicheck.engine.evaluation.logic import merged
from kuicheck.engine.program.batch import Batch
from kuicheck.engine.program.builtins import SMOOTH
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.program.drawings import StandIn
from kuicheck.engine.program.kernels import is_arithmetic
from kuicheck.engine.program.nodes import Ref
from kuicheck.parser.language.syntax import Arithmetic, Call, Expr

_OPERATORS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power}


class Sketcher(Evaluator):
    """It takes an input as it is typed, even where a rule refuses it, since a picture shows best what is wrong."""

    def __init__(self, program: Program, batch: Batch, stand_ins: Iterable[StandIn] = ()) -> None:
        super().__init__(program, batch)
        self._stand_ins = {s.subject.name: s.formula for s in stand_ins if isinstance(s.subject, Ref)}
        self.has_sketched = False

    def variable(self, name: str) -> Column:
        if name not in self.computed:
            variable = self.program.variables[name]
            variable = replace(variable, require=(), valid=() if variable.is_input else variable.valid)
            column = self.computed[name] = variables.compute(self, variable)
            if name in self._stand_ins and not (known := clean_mask(column.faults)).all():
                stand_in = self.evaluate(self._stand_ins[name], self.frame(variable.rows))
                faults = where(known, 0, stand_in.faults)
                self.computed[name] = Column(merged(known, column, stand_in), faults)
                self.has_sketched = True
        found: Column = self.computed[name]
        return found

    def evaluate(self, node: Expr, frame: Frame) -> Column:
        """A drawing's own arithmetic is for a few positions only, and not worth compiling."""
        if not is_arithmetic(node) or id(node) in self.program.kernel_of:
            return super().evaluate(node, frame)
        operands = [self.evaluate(operand, frame) for operand in node.children()]
        faults = self.book.union(*(operand.faults for operand in operands))
        numbers = [operand.numbers() for operand in operands]
        with np.errstate(all="ignore"):
            if isinstance(node, Arithmetic):
                values = _OPERATORS[node.operator](*numbers)
            else:
                values = SMOOTH[node.function](*numbers) if isinstance(node, Call) else -numbers[0]
        is_sound = is_clean(faults) and np.isfinite(values).all()
        return Column(values) if is_sound else arithmetic.finite(self, node, Column(values, faults))
