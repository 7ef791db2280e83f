"""A form's map, checked against a checklist and looked up by wording."""

from collections.abc import Iterable
from dataclasses import replace

from kuicheck.engine.binding import entries
from kuicheck.engine.binding.glossary import symbol_key, wording_key
from kuicheck.engine.program.compiled import Program
from kuicheck.parser.designs.form_maps import FormMap, Mapped
from kuicheck.parser.errors import KuicheckError, Problem, suggest
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.quantities import check_dimension
from kuicheck.parser.text import Text
from kuicheck.parser.units import parse_unit

_LONGEST_SYMBOL = 3


class Settled:
    def __init__(self, program: Program, form: FormMap) -> None:
        self.form, self._program = form, program
        self._meanings: dict[str, Mapped] = {}
        self._choices = {wording_key(word): option for word, option in form.choices.items()}
        problems = list[Problem]()
        for key, mapped in form.names.items():
            try:
                mapped = self._checked(mapped)
                earlier = self._meanings.setdefault(_key(key), mapped)
                problems += [_twice(key, mapped)] * (replace(earlier, place=mapped.place) != mapped)
            except KuicheckError as failure:
                problems += failure.problems
        if problems:
            raise KuicheckError(*problems)

    def _checked(self, mapped: Mapped) -> Mapped:
        if not mapped.name:
            return mapped
        variables = self._program.variables
        known = entries.spellings(
            (name, variable.label) for name, variable in variables.items() if not variable.rows
        )
        name = mapped.name if mapped.name in variables else entries.find_spelt(mapped.name, known)
        if name is None:
            message = Text(
                f"{self._program.name} has no input or value `{mapped.name}`.",
                f"{self._program.name} に `{mapped.name}` という入力や計算値はありません。",
            )
            raise KuicheckError(Problem(message, mapped.place, suggest(mapped.name, variables)))
        if mapped.unit:
            check_dimension(parse_unit(mapped.unit), variables[name].unit, name, mapped.place)
        if mapped.supplied and not variables[name].accepts_input:
            message = Text(f"`{name}` is always computed.", f"`{name}` は常に計算される値です。")
            raise KuicheckError(
                Problem(message, mapped.place, Text("Remove `supplied`.", "`supplied` を削除してください。"))
            )
        return replace(mapped, name=name)

    def meaning(self, keys: Iterable[str]) -> Mapped | None:
        """By the first of these wordings that the map has."""
        return next((self._meanings[key] for key in map(_key, keys) if key in self._meanings), None)

    def choice(self, word: str) -> str:
        return self._choices.get(wording_key(word), word)


def _key(wording: str) -> str:
    """Case tells the symbols D and d apart, also after a label."""
    words = normalise(wording).replace("/", " / ").split()
    is_symbol = words and len(words[-1]) <= _LONGEST_SYMBOL and words[-1].isascii()
    return (
        wording_key("".join(words[:-1])) + symbol_key(words[-1]) if is_symbol else wording_key("".join(words))
    )


def _twice(key: str, mapped: Mapped) -> Problem:
    message = Text(f"`{key}` is given two meanings.", f"`{key}` に 2 通りの対応が書かれています。")
    return Problem(message, mapped.place, Text("Remove one.", "どちらかを削除してください。"))
