"""A formula's boxes as Typst code."""

import functools

from kuicheck.parser.text import Language
from kuicheck.reports.document.model import anchor_of
from kuicheck.reports.typesetting.boxes import (
    Box,
    Digits,
    Fenced,
    Fraction,
    Operator,
    Power,
    Row,
    Symbol,
    Word,
    is_tall,
    symbol_parts,
    unbarred,
)
from kuicheck.reports.writers.plain import word_text
from kuicheck.reports.writers.typst_code import Anchors, Definitions, flag, quoted, sequence

_SIGNS = {"-": "−", "·": "⋅"}


@functools.lru_cache(maxsize=4096)
def _symbol(name: str) -> str:
    base, subscript, primes = symbol_parts(name)
    letters, is_barred = unbarred(base)
    return f"m-symbol({','.join(map(quoted, (letters, subscript, primes)))},{flag(is_barred)})"


class MathWriter:
    def __init__(self, language: Language, anchors: Anchors, definitions: Definitions) -> None:
        self._language, self._anchors, self._name = language, anchors, definitions.name

    def code(self, box: Box, linked: bool = True) -> str:
        name = self._name

        def inner(part: Box) -> str:
            match part:
                case Digits():
                    return name(f"m-digits({quoted(part.text.replace('-', '−'))})")
                case Symbol() | Word():
                    code = name(
                        _symbol(part.name)
                        if isinstance(part, Symbol)
                        else f"m-word({quoted(word_text(part, self._language))})"
                    )
                    anchor = anchor_of(part.step)
                    return (
                        name(self._anchors.link(anchor, code)) if linked and anchor in self._anchors else code
                    )
                case Operator():
                    return name(f"m-sign({quoted(_SIGNS.get(part.text, part.text))})")
                case Row():
                    return sequence(map(inner, part.parts))
                case Fenced():
                    marks = ",".join(map(quoted, part.marks))
                    return f"m-fenced({marks},{flag(is_tall(part.inner))},{inner(part.inner)})"
                case Fraction():
                    return f"math.frac({inner(part.numerator)},{inner(part.denominator)})"
                case Power(base=Symbol() as base) if "'" not in base.name:
                    # Typst then sets the exponent above the subscript.
                    return f"math.attach({name(_symbol(base.name))},tr:{inner(part.exponent)})"
                case Power():
                    return f"m-power({inner(part.base)},{inner(part.exponent)})"
            return f"math.sqrt({inner(part.inner)})"

        return inner(box)
