"""Gives a checklist's inputs and values the everyday names that its packs list."""

from collections.abc import Iterable

from kuicheck.engine.program.compiled import Program
from kuicheck.parser.packs.everyday_names import read_everyday_names
from kuicheck.parser.packs.pack import Pack


def add_everyday_names(program: Program, pack: Pack, required: Iterable[Pack]) -> None:
    """A required pack speaks only for what it defines, since the same name may mean something else here."""
    for home in (pack, *required):
        for entry in (entry for file in home.everyday_names for entry in read_everyday_names(file)):
            variable = program.variables.get(entry.name)
            if variable is None or not (home is pack or variable.item.pack == home.edition.name):
                continue
            if not entry.option:
                variable.everyday_words += entry.words
                variable.everyday_symbols += entry.symbols
            elif entry.option in variable.options:
                variable.everyday_options += tuple((word, entry.option) for word in entry.words)
