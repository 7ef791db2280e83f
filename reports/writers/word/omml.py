"""A formula's boxes as Office Math, which Word edits as its own equations."""

from html import escape
from typing import assert_never

from kuicheck.parser.text import Language
from kuicheck.reports.typesetting.boxes import (
    Box,
    Digits,
    Fenced,
    Fraction,
    Operator,
    Power,
    Root,
    Row,
    Symbol,
    Word,
    symbol_parts,
    unbarred,
)
from kuicheck.reports.writers.plain import clean, word_text

_FONT = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
_UPRIGHT = "<m:rPr><m:nor/></m:rPr>"
_LITERAL = '<m:rPr><m:lit/><m:sty m:val="p"/></m:rPr>'
_LITERAL_ITALIC = '<m:rPr><m:lit/><m:sty m:val="i"/></m:rPr>'
"""Lest LibreOffice take a symbol such as `bar` for one of its commands."""
_SIGNS = {"-": "−", "·": "⋅"}
_LONGEST_ITALIC = 3
_NOTHING = "\u200b"
"""Before a leading sign, which LibreOffice takes for a fault and Word spaces as if it had one operand."""


def omml(box: Box, language: Language) -> str:
    def inner(part: Box) -> str:
        match part:
            case Digits():
                return _run(part.text.replace("-", "−"))
            case Symbol():
                return _symbol(part)
            case Word():
                return _run(word_text(part, language), _UPRIGHT)
            case Operator():
                return _run(_SIGNS.get(part.text, part.text), _LITERAL if part.text in "()[]{}|/" else "")
            case Row():
                return "".join(map(inner, part.parts))
            case Fenced():
                opening, closing = map(escape, part.marks)
                marks = f'<m:dPr><m:begChr m:val="{opening}"/><m:endChr m:val="{closing}"/></m:dPr>'
                return f"<m:d>{marks}<m:e>{inner(part.inner)}</m:e></m:d>"
            case Fraction():
                return _built("f", num=inner(part.numerator), den=inner(part.denominator))
            case Power(base=Symbol() as base) if "'" not in base.name:
                return _symbol(base, inner(part.exponent))
            case Power():
                return _built("sSup", e=inner(part.base), sup=inner(part.exponent))
            case Root():
                return _built("rad", radPr='<m:degHide m:val="1"/>', deg="", e=inner(part.inner))
        assert_never(part)

    return f"<m:oMath>{_run(_NOTHING, _UPRIGHT) if _starts_with_sign(box) else ''}{inner(box)}</m:oMath>"


def _starts_with_sign(box: Box) -> bool:
    if isinstance(box, Row):
        return bool(box.parts) and _starts_with_sign(box.parts[0])
    return isinstance(box, Operator) and box.text != "-"


def _built(tag: str, **parts: str) -> str:
    return f"<m:{tag}>{''.join(f'<m:{name}>{part}</m:{name}>' for name, part in parts.items())}</m:{tag}>"


def _run(text: str, look: str = "") -> str:
    shown = text if text == _NOTHING else escape(clean(text).replace("\n", " "), quote=False)
    return f'<m:r>{look}{_FONT}<m:t xml:space="preserve">{shown}</m:t></m:r>'


def _symbol(symbol: Symbol, exponent: str = "") -> str:
    base, subscript, primes = symbol_parts(symbol.name)
    letters, is_barred = unbarred(base)
    is_italic = len(letters) <= _LONGEST_ITALIC and letters.isalpha()
    body = _run(letters, (_LITERAL_ITALIC if len(letters) > 1 else "") if is_italic else _UPRIGHT)
    if is_barred:
        body = _built("bar", barPr='<m:pos m:val="top"/>', e=body)
    above = exponent or (primes and _run(primes, _UPRIGHT))
    if not subscript:
        return _built("sSup", e=body, sup=above) if above else body
    below = _run(subscript, _UPRIGHT)
    return _built("sSubSup", e=body, sub=below, sup=above) if above else _built("sSub", e=body, sub=below)
