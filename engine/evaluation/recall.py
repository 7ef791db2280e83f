"""Solutions kept from one audit to the next, so that an edit repeats no analysis whose arguments are the same."""

import pickle
import threading
from collections import OrderedDict
from collections.abc import Hashable, Mapping
from typing import Any

from kuicheck.engine.mechanics.interface import Method, Ragged, Solution

_KEPT = 128
_MOST_VALUES = 4096
"""In one argument. A solution for more would hold much memory."""


class Recall:
    def __init__(self) -> None:
        self._solutions, self._lock = OrderedDict[Hashable, Solution](), threading.Lock()

    def solve(self, method: Method, arguments: Mapping[str, Any]) -> Solution:
        arrays = [
            array
            for value in arguments.values()
            for array in ((value.values, value.offsets) if isinstance(value, Ragged) else (value,))
        ]
        if max(map(len, arrays)) > _MOST_VALUES:
            return method.solve(**arguments)
        key = (method.solve, *map(_content, arrays))
        with self._lock:
            solution = self._solutions.pop(key, None)
        solution = solution or method.solve(**arguments)
        with self._lock:
            self._solutions[key] = solution
            if len(self._solutions) > _KEPT:
                self._solutions.popitem(last=False)
        return solution


def _content(array: Any) -> Hashable:
    if array.dtype == object:
        return pickle.dumps(array)
    return array.dtype.str, array.tobytes()
