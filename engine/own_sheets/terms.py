"""What the search for a sheet's layout needs to know of the checklist."""

import functools
from collections.abc import Iterator

from kuicheck.engine.binding.entries import TRUTH_WORDS, folded, option_words
from kuicheck.engine.binding.glossary import Glossary, without_symbol, wording_key
from kuicheck.engine.binding.mapping import Settled
from kuicheck.engine.own_sheets import words
from kuicheck.engine.program.compiled import Program
from kuicheck.parser.designs.form_maps import FormMap


class Terms:
    def __init__(self, program: Program, form: FormMap) -> None:
        self.program, self.settled = program, Settled(program, form)
        self.glossaries = {rows: Glossary(program, rows) for rows in ("", *program.child_tables)}
        self.named = functools.cache(self._named)
        self._choices: dict[str, set[str]] = {}
        for name, variable in self.glossaries[""].variables.items():
            for key in option_words(variable) if variable.is_input else ():
                self._choices.setdefault(key, set()).add(name)

    def case_in(self, text: str, leading: bool = False) -> tuple[str, str]:
        return words.case_in(text, self.settled.form.cases, leading)

    def _named(self, text: str) -> frozenset[str]:
        """The variables, of any table, that a cell names by a label."""
        if mapped := self.settled.meaning([text, words.without_unit(text)[0]]):
            return frozenset([mapped.name] if mapped.name else ())
        return frozenset(
            name
            for label in readings(text)
            for glossary in self.glossaries.values()
            for name in glossary.labelled(label)
        )

    def tables_of(self, heading: str) -> set[str]:
        """The tables that could have a column with this label or symbol; "" is that of the cases."""
        symbol = words.without_unit(heading)[0]
        return {self.program.variables[name].rows for name in self.named(heading)} or {
            rows for rows, glossary in self.glossaries.items() if glossary.symbolised(symbol)
        }

    def takes_words(self, label: str) -> bool:
        return any(self.program.variables[name].kind.tag != "number" for name in self.named(label))

    def choices_with(self, word: str) -> set[str]:
        """The inputs that have this option."""
        return self._choices.get(wording_key(self.settled.choice(word)), set())

    def is_answer(self, word: str) -> bool:
        return bool(self.choices_with(word)) or folded(word) in TRUTH_WORDS


def readings(label: str) -> Iterator[str]:
    """A label as it stands, and then without its unit, its number and its symbol."""
    yield (text := words.plain(label).rstrip(":= "))
    yield (text := words.without_unit(text)[0])
    yield (text := words.numbering_of(text)[1])
    yield without_symbol(text)[0]
