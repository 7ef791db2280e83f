"""Evaluates one formula with no design, at random inputs of which one can be moved."""

import random
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np

from kuicheck.engine.evaluation.evaluator import Evaluator
from kuicheck.engine.evaluation.faults import Column
from kuicheck.engine.evaluation.frames import Frame
from kuicheck.engine.program import nodes
from kuicheck.engine.program.batch import Batch
from kuicheck.engine.program.builtins import compare
from kuicheck.engine.program.compiled import Program
from kuicheck.parser.language.syntax import Expr

SAMPLES = 48

Free = nodes.Ref | nodes.Local | nodes.AnalysisResult | nodes.Reduction | nodes.RowFunction | nodes.IsGiven
"""What a probe gives a value to: an input, a parameter, or a result that only a whole design has."""


def is_free(program: Program, node: Expr) -> bool:
    if isinstance(node, nodes.Ref):
        variable = program.variables[node.name]
        return variable.is_input or variable.solve is not None
    return isinstance(node, Free)


def is_opaque(program: Program, node: Expr) -> bool:
    """Whether a free part stands for a result, which is in truth tied to the inputs."""
    if isinstance(node, nodes.Ref):
        return not program.variables[node.name].is_input
    return not isinstance(node, nodes.Local | nodes.IsGiven)


def parts_under(program: Program, formulas: Iterable[Expr]) -> list[Expr]:
    """The names and free parts of formulas, and of the values and functions that they use."""
    found: dict[Expr, None] = {}
    called: set[str] = set()
    pending = [(formula, False) for formula in formulas][::-1]
    while pending:
        node, in_function = pending.pop()
        if is_free(program, node):
            if not (in_function and isinstance(node, nodes.Local)):
                found[node] = None
        elif isinstance(node, nodes.Ref):
            formula = program.variables[node.name].formula
            if node not in found and formula:
                found[node] = None
                pending.append((formula, False))
        else:
            if isinstance(node, nodes.FunctionCall) and node.function not in called:
                called.add(node.function)
                pending.append((program.functions[node.function].formula, True))
            pending += [(child, in_function) for child in node.children()][::-1]
    return list(found)


def free_parts(program: Program, formulas: Iterable[Expr]) -> list[Expr]:
    return [node for node in parts_under(program, formulas) if is_free(program, node)]


def allowed(program: Program, node: Expr, values: Any) -> Any:
    """The values, in SI, that lie within an input's bounds."""
    if isinstance(node, nodes.Ref):
        variable = program.variables[node.name]
        for bound in variable.bounds:
            values = values[compare(values, bound.operator, bound.value * variable.unit.factor)]
    return values


class Probe(Evaluator):
    """Position i holds random design `samples[i]`, with `moved` set to `values[i]`. Ranges are ignored."""

    def __init__(
        self, program: Program, draws: dict[Expr, Any], samples: Any, moved: Expr, values: Any
    ) -> None:
        super().__init__(program, Batch(len(samples), {}))
        self._draws, self._samples, self._moved, self._values = draws, samples, moved, values
        self.everywhere = Frame(len(samples), defaultdict(lambda: None))

    def at(self, node: Expr) -> Column:
        return self.evaluate(node, self.everywhere)

    def evaluate(self, node: Expr, frame: Frame) -> Column:
        if isinstance(node, nodes.Local) and node.name in frame.locals:
            return frame.locals[node.name]
        if isinstance(node, Free) and is_free(self.program, node):
            if node == self._moved:
                return Column(self._values)
            if node not in self._draws:
                self._draws[node] = _draw(self.program, node)
            return Column(self._draws[node][self._samples])
        if isinstance(node, nodes.Ref):
            formula = self.program.variables[node.name].formula
            assert formula is not None
            if node.name not in self.computed:
                self.computed[node.name] = self.at(formula)
            column: Column = self.computed[node.name]
            return column
        return super().evaluate(node, frame)


def _draw(program: Program, node: Free) -> Any:
    # Seeded by name, so that every run and every checklist finds the same.
    seed = random.Random(getattr(node, "name", node.written)).getrandbits(64)
    generator = np.random.default_rng(seed)
    if isinstance(node, nodes.IsGiven) or node.kind.tag not in ("number", "choice"):
        return generator.random(SAMPLES) < 0.5
    if node.kind.tag == "choice":
        codes = [program.codes[option] for option in node.kind.options if option in program.codes]
        return generator.choice(np.array(codes or [0], dtype=np.int16), SAMPLES)
    for low, high in ((-0.5, 3), (-9, 9)):
        sizes = node.kind.unit.factor * 10 ** generator.uniform(low, high, 50 * SAMPLES)
        for values in (allowed(program, node, sizes), allowed(program, node, -sizes)):
            if len(values):
                return np.resize(values, SAMPLES)
    return np.zeros(SAMPLES)
