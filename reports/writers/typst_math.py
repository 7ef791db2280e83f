"""A formula's boxes as Typst code. Text only ever stands within a string literal."""

from collections.abc import Container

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
from kuicheck.reports.writers.plain import clean, word_text

_SIGNS = {"-": "−", "·": "⋅"}


def quoted(text: str) -> str:
    return '"' + clean(text).replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def _symbol(symbol: Symbol) -> str:
    base, subscript, primes = symbol_parts(symbol.name)
    letters, is_barred = unbarred(base)
    return f"m-symbol({', '.join(map(quoted, (letters, subscript, primes)))}, {str(is_barred).lower()})"


def typst_math(box: Box, language: Language, anchors: Container[str]) -> str:
    """An expression in the functions of report.typ."""

    def inner(part: Box) -> str:
        match part:
            case Digits():
                return f"m-digits({quoted(part.text.replace('-', '−'))})"
            case Symbol() | Word():
                code = (
                    _symbol(part)
                    if isinstance(part, Symbol)
                    else f"m-word({quoted(word_text(part, language))})"
                )
                anchor = anchor_of(part.step)
                return f"to({quoted(anchor)}, {code})" if anchor in anchors else code
            case Operator():
                return f"m-sign({quoted(_SIGNS.get(part.text, part.text))})"
            case Row():
                return f"seq({', '.join(map(inner, part.parts))})"
            case Fenced():
                marks = ", ".join(map(quoted, part.marks))
                return f"m-fenced({marks}, {str(is_tall(part.inner)).lower()}, {inner(part.inner)})"
            case Fraction():
                return f"math.frac({inner(part.numerator)}, {inner(part.denominator)})"
            case Power(base=Symbol() as base) if "'" not in base.name:
                # Typst then sets the exponent above the subscript.
                return f"math.attach({_symbol(base)}, tr: {inner(part.exponent)})"
            case Power():
                return f"m-power({inner(part.base)}, {inner(part.exponent)})"
        return f"math.sqrt({inner(part.inner)})"

    return inner(box)
