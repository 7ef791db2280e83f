"""What one header cell means to a checklist."""

import functools
import re
from dataclasses import dataclass, replace

from kuicheck.engine.binding.glossary import glossary_of, without_symbol
from kuicheck.engine.binding.mapping import Settled
from kuicheck.engine.binding.sheets.spelling import unit_of
from kuicheck.engine.program.compiled import Program, Variable, per_program
from kuicheck.parser.designs.form_maps import Mapped
from kuicheck.parser.errors import Place, Problem, nearest, shortened
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.text import Text

OWN_MARK = " (input)"
"""Sets a user's column apart from a result column of the same name."""
_ID_WORDS = (
    ("id", "caseid", "ケースid"),
    ("case", "ケース", "ケース名", "ケース番号", "杭番号", "杭no", "杭名", "符号", "杭符号"),
    ("name", "名称", "名前"),
    ("no", "番号"),
)
_REPORTED = r"(?:reported|設計書の値|設計書|報告値)"
_MARKED = re.compile(rf"{_REPORTED}[\s.:_]*(.+)|(.+?)[\s._]*[(\[]?{_REPORTED}[)\]]?", re.I | re.S)
_OPENING = {")": "(", "]": "[", "】": "【", "〕": "〔"}


@dataclass(frozen=True)
class Meaning:
    role: str
    """`id`, `input`, `reported`, or `key` for a column that names each case's rows in a child table."""
    name: str
    unit: str = ""
    basis: str = ""
    """`everyday` for another word than the pack's label, or `symbol`. Such a heading yields to a proper one."""


@functools.lru_cache(maxsize=1 << 13)
def squeezed(text: str) -> str:
    """Equal for names that differ only in width, case, spacing or joining marks."""
    return re.sub(r"[\s_.\-]+", "", normalise(text)).casefold()


def id_rank(meaning: Meaning) -> int:
    """Of several columns that could hold the id, the lowest does."""
    return next(rank for rank, words in enumerate(_ID_WORDS) if meaning.name in words)


def marks_reported(text: str) -> bool:
    return re.fullmatch(_REPORTED, squeezed(text)) is not None


def split_unit(text: str) -> tuple[str, str]:
    """The text before the brackets at its end, and what is in them."""
    text, depth = normalise(text).strip(), 0
    if text[-1:] in _OPENING:
        for position in reversed(range(len(text))):
            depth += (text[position] == text[-1]) - (text[position] == _OPENING[text[-1]])
            if not depth:
                return text[:position].strip(), text[position + 1 : -1].strip()
    return text, ""


@per_program
def _spellings(program: Program, rows: str) -> tuple[dict[str, set[str]], dict[str, set[str]]]:
    """The variables by each form of their names, and of their labels."""
    names: dict[str, set[str]] = {}
    labels: dict[str, set[str]] = {}
    for name, variable in program.variables.items():
        if variable.rows == rows:
            short = name.rpartition(".")[2]
            for spelling in (name, short):
                names.setdefault(squeezed(spelling), set()).add(name)
            for label in (variable.label.en, variable.label.ja):
                for spelling in (label, label + variable.item.symbol, label + short, short + label):
                    labels.setdefault(squeezed(spelling), set()).add(name)
    return names, labels


class Vocabulary:
    """The headings of the cases, or of one child table."""

    def __init__(self, program: Program, rows: str = "", settled: Settled | None = None) -> None:
        self.program, self.rows, self._settled = program, rows, settled
        self._glossary = glossary_of(program, rows)
        self._variables = {name: v for name, v in program.variables.items() if v.rows == rows}
        self._names, self._labels = _spellings(program, rows)
        self._keys = {
            squeezed(spelling): name
            for name, item in program.child_tables.items()
            for spelling in (name, item.modifiers.label.en, item.modifiers.label.ja)
        }

    def mapped(self, text: str) -> Mapped | None:
        return self._settled.meaning([text, split_unit(text)[0]]) if self._settled and text else None

    def likely_meaning(self, text: str) -> Meaning | None:
        """Also by an everyday name or a symbol, where that leaves one variable."""
        if (found := self.meaning(text)) or not text or len(text) > 400 or self.mapped(text):
            return found
        before, inside = split_unit(" ".join(text.split()))
        wording, unit = (before, inside) if before and unit_of(inside) else (normalise(text).strip(), "")
        label, symbol = without_symbol(wording)
        if not (
            any(map(self._glossary.labelled, (wording, label)))
            or self._glossary.symbolised(symbol or wording)
        ):
            return None
        evidence = self._glossary.evidence([wording, label], symbol or wording)
        names = evidence.labelled & evidence.by_any_symbol or evidence.labelled | evidence.symbolised
        names = names or evidence.also_symbolised
        if len(names) != 1:
            return None
        agrees = names & evidence.resembled and self._glossary.accounts_for(min(names), label)
        if symbol and not evidence.labelled and not agrees:
            return None
        role = "input" if self._variables[min(names)].is_input else "reported"
        return Meaning(role, min(names), unit, "everyday" if evidence.labelled else "symbol")

    def meaning(self, text: str) -> Meaning | None:
        text = text.removesuffix(OWN_MARK)
        if not text or len(text) > 400:
            return None
        if mapped := self.mapped(text):
            return self._as_mapped(mapped, text)
        if whole := self._bare(text):
            return whole
        name, unit = split_unit(text)
        found = self._bare(name) if name and unit else None
        if found and found.role in ("input", "reported"):
            same = self._bare(unit)
            return found if same and same.name == found.name else replace(found, unit=unit)
        return None

    def _as_mapped(self, mapped: Mapped, text: str) -> Meaning | None:
        if (variable := self._variables.get(mapped.name)) is None:
            return None
        unit = split_unit(text)[1]
        role = "input" if variable.is_input or mapped.supplied else "reported"
        return Meaning(role, mapped.name, unit if unit_of(unit) else mapped.unit)

    def candidates(self, text: str) -> list[str]:
        """The variables that a heading could name. A label that an input shares with a value is the input's."""
        if self.mapped(text):
            return []
        if (exact := f"{self.rows}.{text}".lstrip(".")) in self._variables:
            return [exact]
        key = squeezed(text)
        found = sorted(self._names.get(key) or self._labels.get(key) or ()) if key else []
        return [name for name in found if self._variables[name].is_input] or found

    def _bare(self, text: str) -> Meaning | None:
        found, key = self.candidates(text), squeezed(text)
        if len(found) == 1:
            return Meaning("input" if self._variables[found[0]].accepts_input else "reported", found[0])
        if (marked := _MARKED.fullmatch(normalise(text))) and len(
            found := self.candidates(marked[1] or marked[2])
        ) == 1:
            return Meaning("reported", found[0])
        if key and key in self._keys:
            return Meaning("id", "id") if self._keys[key] == self.rows else Meaning("key", self._keys[key])
        return Meaning("id", key) if any(key in words for words in _ID_WORDS) else None

    def unknown(self, text: str, place: Place) -> Problem:
        """The warning for a column that is kept but not read."""
        name, shown = split_unit(text)[0], shortened(" ".join(text.split()))
        inputs = [variable for variable in self._variables.values() if variable.accepts_input]
        known = {
            spelling: variable
            for variable in inputs
            for spelling in (variable.name.rpartition(".")[2], variable.label.ja)
        }
        near = next((variable for variable in inputs if variable.item.symbol == name), None)
        near = near or known.get(nearest(name, known) or "")
        near = near or next((known[key] for key in known if len(name) > 1 and name in key), None)
        remedy = Text(
            "It is kept in the results. If it is one, say which in a `--map` file.",
            "結果にはそのまま残します。入力であれば、対応表 (`--map`) で指定してください。",
        )
        if near:
            short = near.name.rpartition(".")[2]
            remedy = Text(
                f"Did you mean `{short}`?", f"`{short}` ({near.label('ja')}) の誤りではありませんか。"
            )
        message = Text(
            f"The column `{shown}` is not an input of {self.program.name} and is not read.",
            f"列 `{shown}` は {self.program.name} の入力ではないため、照査には使いません。",
        )
        return Problem(message, place, remedy)


def read_as(heading: str, variable: Variable, place: Place) -> Problem:
    """The notice for a column that was recognised by something other than its name or label."""
    message = Text(
        f"The column `{heading}` is read as “{variable.label('en')}”.",
        f"列 `{heading}` は「{variable.label('ja')}」として読み込みます。",
    )
    return Problem(
        message,
        place,
        Text("If it is not, say so in a `--map` file.", "違う場合は対応表 (`--map`) で指定してください。"),
    )
