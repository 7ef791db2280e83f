"""Calls a method as the engine does, with cases written as dictionaries in SI units."""

import numpy as np

from kuicheck.engine.mechanics.interface import Ragged


def arguments_of(method, *cases):
    unknown = {name for case in cases for name in case} - {port.name for port in method.parameters}
    assert not unknown
    arguments = {}
    for port in method.parameters:
        values = [
            case[port.name] if port.default is None else case.get(port.name, port.default) for case in cases
        ]
        if port.rows:
            offsets = np.cumsum([0, *map(len, values)])
            arguments[port.name] = Ragged(np.concatenate(values).astype(float), offsets)
        else:
            arguments[port.name] = np.array(
                values, dtype=object if port.motion else str if port.options else float
            )
    return arguments


def solve(method, *cases):
    return method.solve(**arguments_of(method, *cases))


def results(method, case):
    solution = solve(method, case)
    assert not solution.failures, solution.failures[0].en
    return {name: column[0] for name, column in solution.results.items()}


def curve(solution, name, x):
    return solution.curves[name](np.array([0]), np.array([x]))[0]


def skeleton(prefix, **points):
    """Points as (kN·m, 1/m); `first` is the yield point."""
    named = {"yield" if name == "first" else name: point for name, point in points.items()}
    return {f"{prefix}{name}_moment": 1e3 * moment for name, (moment, _) in named.items()} | {
        f"{prefix}{name}_curvature": curvature for name, (_, curvature) in named.items()
    }
