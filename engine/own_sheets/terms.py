"""What the search for a sheet's layout needs to know of the checklist."""

import functools
from collections.abc import Iterator

from kuicheck.engine.binding.entries import TRUTH_WORDS, folded, option_words
from kuicheck.engine.binding.glossary import glossary_of, without_symbol, wording_key
from kuicheck.engine.binding.mapping import Settled
from kuicheck.engine.binding.sheets.headings import split_unit
from kuicheck.engine.own_sheets import words
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.program.nodes import Compared, Ref
from kuicheck.parser.designs.form_maps import FormMap


class Terms:
    def __init__(self, program: Program, form: FormMap) -> None:
        self.program, self.settled = program, Settled(program, form)
        self.glossaries = {rows: glossary_of(program, rows) for rows in ("", *program.child_tables)}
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

    def other_member_in(self, heading: str) -> str:
        """Unless the checklist is about that member too."""
        member = words.other_member_in(heading)
        is_own = any(variable.label.ja.startswith(member) for variable in self.program.variables.values())
        return "" if is_own else member

    def names_a_check(self, subject: str) -> bool:
        key = wording_key(subject)
        if key in wording_key(self.program.checklist.title.ja):
            return False
        return len(key) > 1 and any(
            key in wording_key(check.label.ja) for check in self.program.checks.values()
        )

    def limits_of(self, name: str) -> set[str]:
        """What the checks set against it."""
        return {other for pair in self._compared if name in pair for other in pair - {name}}

    @functools.cached_property
    def _compared(self) -> set[frozenset[str]]:
        formulas = (check.formula for check in self.program.checks.values() if check.formula)
        comparisons = (node for formula in formulas for node in formula.walk() if isinstance(node, Compared))
        sides = (
            frozenset(part.name for part in node.operands if isinstance(part, Ref)) for node in comparisons
        )
        return {names for names in sides if len(names) == 2}

    def is_answer(self, word: str) -> bool:
        return bool(self.choices_with(word)) or folded(word) in TRUTH_WORDS


def readings(label: str) -> Iterator[str]:
    """A label as it stands, and then without its unit, its number and its symbol.

    Last, 応力度(水平) is read as 水平応力度.
    """
    yield (text := words.plain(label).rstrip(":= "))
    yield (text := words.without_unit(text)[0])
    yield (text := words.numbering_of(text)[1])
    yield (text := without_symbol(text)[0])
    before, inside = split_unit(text)
    yield inside + before
