"""Which of a checklist's tables and inputs take what a boring log gives."""

from kuicheck.engine.binding import entries
from kuicheck.engine.binding.entries import input_spellings
from kuicheck.engine.binding.log_needs import OpenCells
from kuicheck.engine.program.compiled import Program, Variable
from kuicheck.parser.borings.use import BoringUse
from kuicheck.parser.errors import KuicheckError, Problem, error, shortened, suggest
from kuicheck.parser.text import Text


def short_name(name: str) -> str:
    return name.rpartition(".")[2]


class Roles:
    def __init__(self, program: Program, use: BoringUse) -> None:
        self._program, self._use = program, use
        self.warnings = list(use.log.warnings)
        self.open_cells: OpenCells = {}

    def name_for(self, role: str, known: dict[str, str], usual: str = "") -> str:
        """What takes a role: whatever the design names, else what bears its usual name. Empty for none."""
        entry = self._use.into.get(role)
        if entry is None or not entry.text:
            return known.get(usual or role, "") if entry is None else ""
        if name := entries.find_spelt(entry.text, known):
            return name
        raise error(
            f"{self._program.name} has no `{shortened(entry.text)}` that could take `{role}`.",
            f"{self._program.name} に、`{role}` を取り込める `{shortened(entry.text)}` はありません。",
            entry.place,
            suggest(entry.text, map(short_name, known.values())),
        )

    def input_for(self, role: str, rows: str, tag: str, usual: str = "") -> Variable | None:
        inputs = self._program.variables
        known = {
            k: name
            for k, name in input_spellings(self._program, rows).items()
            if inputs[name].kind.tag == tag
        }
        return inputs.get(self.name_for(role, known, usual))

    def leave_open(
        self,
        variable: Variable,
        subject: Text,
        why: Problem,
        remedy: Text,
        row: tuple[int, Text] | None = None,
    ) -> None:
        head = Text(f"The log gives no `{variable.name}`", f"柱状図から `{variable.name}` を決められません")
        problem = Problem(
            head + subject + ": " + why.message + Text(".", "。"), why.place, remedy, variable.name
        )
        # The pack's default would otherwise stand in, and that would be a guess.
        if variable.formula:
            raise KuicheckError(problem)
        self.warnings.append(problem)
        if row:
            self.open_cells[problem] = row
