"""The steps of a long form: those that its pack lays out, or else the chapters of its calculation book."""

from dataclasses import dataclass
from fnmatch import fnmatchcase

from kuicheck.engine.program.compiled import Program
from kuicheck.parser.language.statements import Item
from kuicheck.parser.text import Text
from kuicheck.web.guides import Step

LONG_FORM = 60
"""Inputs, counting the columns of tables."""
OTHER = Text("Other inputs", "その他の入力")
CASES = "cases"
"""Stands in a step for the grid of load cases."""


@dataclass(frozen=True)
class Steps:
    steps: tuple[Step, ...]
    """None for a form that is shown whole. Else the last takes what no other does."""

    def place_of(self, name: str, file: str = "") -> tuple[int, int]:
        """The number of its step, and its rank there. A name decides before a file does."""
        for wanted in (name, f"{file}.rules"):
            for number, step in enumerate(self.steps):
                for rank, pattern in enumerate(step.takes):
                    if fnmatchcase(wanted, pattern) and pattern.endswith(".rules") == (wanted != name):
                        return number, rank
        return max(len(self.steps) - 1, 0), 0

    def in_use(self, program: Program) -> tuple[Step, ...]:
        """Without the last if it asks for nothing. What it offers then stands where the form closes."""
        asked = {name: v.item for name, v in program.inputs.items() if v.is_input and not v.rows}
        places = (self.place_of(name, item.file) for name, item in (asked | program.child_tables).items())
        return self.steps if any(number == len(self.steps) - 1 for number, _ in places) else self.steps[:-1]


def steps_of(program: Program, laid_out: tuple[Step, ...]) -> Steps:
    is_long = sum(variable.is_input for variable in program.inputs.values()) > LONG_FORM
    steps = laid_out or (_chapters(program) if is_long else ())
    return Steps((*steps, Step(OTHER, ())) if steps else ())


def _chapters(program: Program) -> tuple[Step, ...]:
    items: dict[str, Item] = {name: v.item for name, v in program.inputs.items() if not v.rows}
    placed = [
        (placement.order, placement.titles[0], name)
        for name, item in (items | program.child_tables).items()
        if (placement := program.placements.get((item.namespace, item.name))) and placement.titles
    ]
    chapters: dict[Text, list[str]] = {}
    for _, title, name in sorted(placed, key=lambda each: each[0]):
        chapters.setdefault(title, []).append(name)
    steps = tuple(Step(title, tuple(names)) for title, names in chapters.items())
    return (*steps, Step(Text("Load cases", "荷重ケース"), (CASES,))) if steps else ()
