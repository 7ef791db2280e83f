"""Asks for what a log leaves open only while a check wants it."""

from collections.abc import Collection, Mapping

from kuicheck.parser.errors import Problem
from kuicheck.parser.text import Text, joined


def only_the_wanted(
    warnings: list[Problem], cells: Mapping[Problem, Text], wanted: Collection[str]
) -> list[Problem]:
    """`cells` has the layer or test that each question is about. Those that nothing reads become one remark."""
    # Until the rest is given, it is not known what the checks will read.
    if any("." not in name for name in wanted):
        return warnings
    idle = [problem for problem in cells if problem.input not in wanted]
    remarks = []
    for name in dict.fromkeys(problem.input for problem in idle):
        alike = [problem for problem in idle if problem.input == name]
        head = Text(
            f"No check needs `{name}` where the log leaves it open: ",
            f"柱状図から `{name}` が決まらない次の箇所は、照査に使われていません: ",
        )
        remarks.append(
            Problem(head + joined(cells[problem] for problem in alike), alike[0].place, input=name)
        )
    return [warning for warning in warnings if warning not in idle] + remarks
