"""Array operations written down once, and then done on one block of rows after another."""

import functools
import operator
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

BLOCK_ROWS = 1 << 17
"""Few enough that the arrays in hand stay in the processor's cache."""


@dataclass(eq=False)
class Step:
    work: Callable[..., Any]
    arguments: tuple[Any, ...]
    """Earlier steps, and constants."""


BLOCK = Step(slice, ())
"""The rows in hand, as a slice."""


class Recipe:
    def __init__(self) -> None:
        self._steps: dict[Hashable, Step] = {}
        self._ends: set[Step] = set()

    def step(self, work: Callable[..., Any], *arguments: Any) -> Any:
        """The same work on the same arguments is one step. On constants alone it is done now, and is its result."""
        if Step not in map(type, arguments):
            return work(*arguments)
        return self._steps.setdefault((work, *map(_identity, arguments)), Step(work, arguments))

    def rows_of(self, values: Any) -> Any:
        return self.step(operator.getitem, values, BLOCK) if np.ndim(values) else values

    def end_with(self, work: Callable[..., Any], *arguments: Any) -> None:
        """Work that keeps something. It is given the block before these arguments."""
        self._ends.add(self.step(work, BLOCK, *arguments))

    def keep(self, step: Step, rows: Any) -> Any:
        """An array of all the rows, which `run` is to fill with what a step gives. A ufunc writes straight into it."""
        if isinstance(step.work, np.ufunc):
            step.work, step.arguments = functools.partial(_write, step.work, rows), (BLOCK, *step.arguments)
            self._ends.add(step)
        else:
            self.end_with(rows.__setitem__, step)
        return rows

    def run(self, size: int) -> None:
        """Does only what the ends need, and lets each array go after its last use."""
        needed, plan = set(self._ends), []
        for step in reversed(self._steps.values()):
            if step in needed:
                spent = {each for each in step.arguments if type(each) is Step and each not in needed}
                needed |= spent
                plan.append((step, spent))
        plan.reverse()
        for block in blocks(size):
            done: dict[Step, Any] = {BLOCK: block}
            for step, spent in plan:
                done[step] = step.work(
                    *[done[each] if type(each) is Step else each for each in step.arguments]
                )
                for each in spent:
                    del done[each]


def _write(work: np.ufunc, rows: Any, block: slice, *arguments: Any) -> Any:
    return work(*arguments, out=rows[block])


def blocks(size: int) -> list[slice]:
    return [slice(start, min(start + BLOCK_ROWS, size)) for start in range(0, size, BLOCK_ROWS)]


def _identity(argument: Any) -> Hashable:
    if type(argument) is Step:
        return argument
    if isinstance(argument, np.generic):
        return argument.dtype, argument.tobytes()
    return repr(argument) if isinstance(argument, str | int) else id(argument)
