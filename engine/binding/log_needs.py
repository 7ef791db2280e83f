"""Asks for what a log leaves open only while a check wants it."""

from collections.abc import Collection

from kuicheck.parser.errors import Problem
from kuicheck.parser.text import Text, joined

OpenCells = dict[Problem, tuple[int, Text]]
"""The warnings that ask for a cell, each with its row's number and what that row is."""
Wanted = Collection[tuple[str, int | None]]
"""Inputs, each with the number of a row or None for all."""


def only_the_wanted(warnings: list[Problem], cells: OpenCells, wanted: Wanted) -> list[Problem]:
    """The questions about cells that nothing reads become one remark for each column."""
    # Until the rest is given, it is not known what the checks will read.
    if any("." not in name for name, _ in wanted):
        return warnings
    idle = [
        problem
        for problem, (row, _) in cells.items()
        if (problem.input, row) not in wanted and (problem.input, None) not in wanted
    ]
    remarks = []
    for name in dict.fromkeys(problem.input for problem in idle):
        alike = [problem for problem in idle if problem.input == name]
        head = Text(
            f"So far no check needs `{name}` where the log leaves it open: ",
            f"柱状図から `{name}` が決まらない次の箇所は、現時点では照査に使われていません: ",
        )
        remarks.append(
            Problem(head + joined(cells[problem][1] for problem in alike), alike[0].place, input=name)
        )
    return [warning for warning in warnings if warning not in idle] + remarks
