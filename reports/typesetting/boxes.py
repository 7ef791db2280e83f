"""A formula's layout, which each format turns into its own markup."""

import unicodedata
from dataclasses import dataclass
from enum import IntEnum

from kuicheck.engine.tracing.steps import Key
from kuicheck.parser.text import Language, Text


class Binding(IntEnum):
    """How tightly a row holds together, loosest first."""

    CHOICE = 0
    OR = 1
    AND = 2
    RELATION = 3
    SUM = 4
    PRODUCT = 5
    POWER = 6
    ATOM = 7


@dataclass(frozen=True)
class Digits:
    text: str


@dataclass(frozen=True)
class Symbol:
    """As written in the rule: `σ_ca` has the subscript `ca`. `step` is where it was computed."""

    name: str
    step: Key | None = None


@dataclass(frozen=True)
class Word:
    """Upright text: a function's name, a unit, an option, a table's number."""

    text: Text
    step: Key | None = None
    is_unit: bool = False


@dataclass(frozen=True)
class Operator:
    text: str


@dataclass(frozen=True)
class Row:
    parts: tuple["Box", ...]
    binding: Binding


@dataclass(frozen=True)
class Fenced:
    inner: "Box"
    marks: str = "()"


@dataclass(frozen=True)
class Fraction:
    numerator: "Box"
    denominator: "Box"


@dataclass(frozen=True)
class Power:
    base: "Box"
    exponent: "Box"


@dataclass(frozen=True)
class Root:
    inner: "Box"


Box = Digits | Symbol | Word | Operator | Row | Fenced | Fraction | Power | Root

_LONGEST_BASE = 3
_PLAIN_OPERATORS = {"·": " × ", ",": ", ", ";": "; ", "≤": " <= ", "≥": " >= ", "≠": " != "}


def binding_of(box: Box) -> Binding:
    match box:
        case Row():
            return box.binding
        case Fraction():
            return Binding.PRODUCT
        case Power() | Root():
            return Binding.POWER
    return Binding.ATOM


def at_least(box: Box, binding: Binding) -> Box:
    return box if binding_of(box) >= binding else Fenced(box)


def is_negated(box: Box) -> bool:
    """Whether it is one product with a minus in front."""
    match box:
        case Row(parts=(Operator(text="-"), _)):
            return True
        case Row(parts=(first, Operator(text="·" | "×"), _)):
            return is_negated(first)
    return False


def is_tall(box: Box) -> bool:
    """Whether brackets around it must grow."""
    match box:
        case Row():
            return any(map(is_tall, box.parts))
        case Fenced() | Root():
            return is_tall(box.inner)
        case Power():
            return is_tall(box.base)
    return isinstance(box, Fraction)


def symbol_parts(name: str) -> tuple[str, str, str]:
    """The base, the subscript and the primes. A name that stands in for a symbol is all base."""
    base, _, subscript = name.replace("'", "").partition("_")
    if len(base) > _LONGEST_BASE or not base:
        return name, "", ""
    return base, subscript.replace("_", ","), "′" * name.count("'")


def unbarred(base: str) -> tuple[str, bool]:
    """The letters, and whether a bar stands over them, as over the mean N̄."""
    letters = unicodedata.normalize("NFD", base)
    bare = letters.replace("\u0304", "").replace("\u0305", "")
    return unicodedata.normalize("NFC", bare), bare != letters


def plain_text(box: Box, language: Language) -> str:
    """One line, in which fractions and exponents need parentheses that a typeset formula does not."""

    def text(part: Box, binding: Binding = Binding.CHOICE) -> str:
        return plain_text(at_least(part, binding), language)

    match box:
        case Digits():
            return box.text
        case Symbol():
            return box.name
        case Word():
            return box.text(language)
        case Operator():
            return _PLAIN_OPERATORS.get(box.text, f" {box.text} ")
        case Row(parts=(Operator(text="-"), operand)):
            return "-" + text(operand)
        case Row():
            return "".join(map(text, box.parts))
        case Fenced():
            return box.marks[0] + text(box.inner) + box.marks[1]
        case Fraction():
            return f"{text(box.numerator, Binding.PRODUCT)} / {text(box.denominator, Binding.POWER)}"
        case Power():
            return f"{text(box.base)}^{text(box.exponent, Binding.ATOM)}"
    return f"√({text(box.inner)})"
