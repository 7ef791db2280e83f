"""Which input or value an engineer means by a label, a symbol and a unit."""

import functools
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from kuicheck.engine.program.compiled import Program, Variable, per_program
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.units import Unit

_LETTER = "A-Za-zΑ-Ωα-ωϕ"
_SYMBOL = rf"[{_LETTER}][{_LETTER}0-9_,'′’\u0304]{{0,9}}"
_LABEL_AND_SYMBOL = re.compile(
    rf"(.*?(?:[^\x00-\x7fΑ-ωϕ]|[a-z]{{3}}\s|\)))[\s:,]*(?:({_SYMBOL})|\(({_SYMBOL})\))"
)
_WORDLIKE = re.compile("[A-Za-z][a-z]{4,}")
_REMARK = re.compile(r"\s*\([^()]*\)")
_KANA_SPELLINGS = {
    "せん断": "剪断",
    "セン断": "剪断",
    "くい": "杭",
    "ぐい": "杭",
    "れき": "礫",
    "バネ": "ばね",
}
_ENDING = re.compile(r"(?<=[^ぁ-ん])(?:の(?=.)|[みきしめれさりげけち]の?(?![ぁ-ん]))")
_SYMBOL_FORMS = str.maketrans({"′": "'", "’": "'", "ϕ": "φ", "Φ": "φ", "_": "", ",": "", " ": ""})
_SHORTEST_LIKENESS = 2
_IDLE_WORDS = re.compile(
    r"設計上?|作用|採用|計算|使用|発生|方向|1本(?:当た?り?|あたり)?|[杭用値量力度ぁ-ん()\[\]、,]"
)


@functools.lru_cache(maxsize=1 << 14)
def wording_key(text: str) -> str:
    """Equal for 埋め込み長さ and 埋込長, and for names that differ only in width, case or spacing."""
    plain = re.sub(r"[\s_・:]+|(?<!\d)[.\-]|[.\-](?!\d)", "", normalise(text)).casefold()
    for kana, spelling in _KANA_SPELLINGS.items():
        plain = plain.replace(kana, spelling)
    return _ENDING.sub("", plain)


def symbol_key(text: str) -> str:
    """D and d differ, but a subscript's case does not count."""
    plain = normalise(text).translate(_SYMBOL_FORMS)
    return plain[:1] + plain[1:].replace("'", "").casefold() + "'" * plain.count("'")


def measures(variable: Variable, unit: Unit | None) -> bool:
    """Whether the unit is one of this variable's. No unit confirms only a plain number or a word."""
    if unit is None or unit.is_plain:
        return variable.kind.tag != "number" or variable.unit.is_plain
    return variable.kind.tag == "number" and unit.dimension == variable.unit.dimension


@dataclass(frozen=True)
class Evidence:
    """The variables that each part of a wording points to."""

    labelled: frozenset[str] = frozenset()
    resembled: frozenset[str] = frozenset()
    """One label holds the other. That alone settles nothing: 許容応力度 holds 応力度."""
    recalled: frozenset[str] = frozenset()
    """Their label holds this one with words between, as 水平方向地盤反力係数 holds 水平地盤反力係数."""
    symbolised: frozenset[str] = frozenset()
    """By the symbol in the rules."""
    also_symbolised: frozenset[str] = frozenset()
    """By an everyday symbol."""

    @property
    def by_any_symbol(self) -> frozenset[str]:
        return self.symbolised | self.also_symbolised

    @property
    def names(self) -> frozenset[str]:
        return self.labelled | self.resembled | self.recalled | self.by_any_symbol

    def among(self, names: Iterable[str]) -> "Evidence":
        kept = frozenset(names)
        return Evidence(*(part & kept for part in vars(self).values()))


class Glossary:
    """Of the variables of a case, or of one child table."""

    def __init__(self, program: Program, rows: str = "") -> None:
        self.variables = {
            name: variable
            for name, variable in program.variables.items()
            if variable.rows == rows and not variable.item.beside
        }
        self._names: dict[str, str] = {}
        self._labels, self._short_labels, self._symbols, self._other_symbols = (
            defaultdict[str, set[str]](set) for _ in range(4)
        )
        self._letters: dict[str, set[str]] = {}
        for name, variable in self.variables.items():
            self._names |= dict.fromkeys((name, name.rpartition(".")[2]), name)
            labels = [normalise(label) for label in (variable.label.en, variable.label.ja) if label]
            for word in (*labels, *variable.everyday_words):
                self._labels[wording_key(word)].add(name)
            self._letters[name] = set(wording_key(" ".join([*labels, *variable.everyday_words])))
            for label in labels:
                self._short_labels[wording_key(_REMARK.sub("", label))].add(name)
            if variable.item.symbol:
                self._symbols[symbol_key(variable.item.symbol)].add(name)
            for symbol in variable.everyday_symbols:
                self._other_symbols[symbol_key(symbol)].add(name)

    def labelled(self, text: str) -> frozenset[str]:
        if text in self._names and len(text) > 2:
            return frozenset([self._names[text]])
        key = wording_key(text)
        return frozenset(self._labels.get(key) or self._short_labels.get(key) or ()) if key else frozenset()

    def symbolised(self, text: str) -> frozenset[str]:
        found = self.evidence((), text)
        return found.symbolised or found.also_symbolised

    def accounts_for(self, name: str, label: str) -> bool:
        """Whether the label says nothing beyond this variable's own words. 転倒モーメント says more than モーメント."""
        key = wording_key(label)
        if key.isascii():
            variable = self.variables[name]
            known = f"{variable.label.en} {name.replace('_', ' ')}".casefold()
            return all(word in known for word in re.findall("[a-z]{4,}", label.casefold()))
        return set(_IDLE_WORDS.sub("", key)) <= self._letters[name]

    def evidence(self, labels: Iterable[str], symbol: str) -> Evidence:
        """`labels` are readings of one label, the fullest first."""
        labels, key = list(labels), symbol_key(symbol)
        return Evidence(
            next(filter(None, map(self.labelled, labels)), frozenset()),
            self._like(labels, lambda own, known: own in known or known in own),
            self._like(labels, _is_spread_over),
            frozenset(self._symbols.get(key, ())),
            frozenset(self._other_symbols.get(key, ())),
        )

    def _like(self, labels: list[str], is_like: Callable[[str, str], bool]) -> frozenset[str]:
        keys = {wording_key(_REMARK.sub("", normalise(label))) for label in labels}
        return frozenset(
            name
            for key in keys
            if len(key) >= _SHORTEST_LIKENESS
            for known in (self._labels, self._short_labels)
            for label, names in known.items()
            if len(label) >= _SHORTEST_LIKENESS and is_like(key, label)
            for name in names
        )


glossary_of = per_program(Glossary)


def _is_spread_over(key: str, label: str) -> bool:
    letters = iter(label)
    return not key.isascii() and all(letter in letters for letter in key)


def is_symbol(text: str) -> bool:
    return re.fullmatch(_SYMBOL, text) is not None and not _WORDLIKE.fullmatch(text)


def without_symbol(text: str) -> tuple[str, str]:
    """杭径 D and 杭径(D) are a label and a symbol."""
    match = _LABEL_AND_SYMBOL.fullmatch(text)
    symbol = match and (match[2] or match[3])
    return (match[1].strip(), symbol) if match and symbol and is_symbol(symbol) else (text, "")
