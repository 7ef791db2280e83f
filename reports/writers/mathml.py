"""A formula's boxes as MathML Core."""

from collections.abc import Container
from html import escape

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


def mathml(box: Box, language: Language, anchors: Container[str] = (), display: bool = False) -> str:
    """A symbol whose step is among `anchors` links to it."""

    def inner(part: Box) -> str:
        match part:
            case Digits():
                return _token("mn", part.text.replace("-", "−"))
            case Symbol() | Word():
                markup = _symbol(part) if isinstance(part, Symbol) else _word(part, language)
                if (anchor := anchor_of(part.step)) not in anchors:
                    return markup
                # MathML Core has no links, but a token may hold HTML.
                return f'<mi><a href="#{escape(anchor)}"><math>{markup}</math></a></mi>'
            case Operator():
                return _operator(part.text, stretched=False)
            case Row(parts=(Operator(text="="), *rest)):
                return f'<mrow><mo form="infix">=</mo>{"".join(map(inner, rest))}</mrow>'
            case Row():
                return f"<mrow>{''.join(map(inner, part.parts))}</mrow>"
            case Fenced():
                opening, closing = (_operator(mark, is_tall(part.inner)) for mark in part.marks)
                return f"<mrow>{opening}{inner(part.inner)}{closing}</mrow>"
            case Fraction():
                return f"<mfrac>{inner(part.numerator)}{inner(part.denominator)}</mfrac>"
            case Power():
                return f"<msup>{inner(part.base)}{inner(part.exponent)}</msup>"
        return f"<msqrt>{inner(part.inner)}</msqrt>"

    return ('<math displaystyle="true">' if display else "<math>") + inner(box) + "</math>"


def _token(tag: str, text: str) -> str:
    return f"<{tag}>{escape(clean(text), quote=False).replace(' ', '&nbsp;')}</{tag}>"


def _word(word: Word, language: Language) -> str:
    """Not `mtext`, between two of which an operator loses its spacing."""
    text = word_text(word, language)
    face = "" if text.isascii() or word.is_unit else ' class="word"'
    return _token("mi", text).replace("<mi>", f'<mi mathvariant="normal"{face}>')


def _operator(text: str, stretched: bool) -> str:
    markup = _token("mo", {"-": "−", "·": "⋅"}.get(text, text))
    return markup.replace("<mo>", '<mo stretchy="false">') if text in "()[]{}|/" and not stretched else markup


def _symbol(symbol: Symbol) -> str:
    base, subscript, primes = symbol_parts(symbol.name)
    letters, is_barred = unbarred(base)
    markup = _token("mi", letters).replace("<mi>", '<mi class="barred">' if is_barred else "<mi>")
    if subscript and primes:
        return f"<msubsup>{markup}{_token('mtext', subscript)}{_token('mo', primes)}</msubsup>"
    if primes:
        return f"<msup>{markup}{_token('mo', primes)}</msup>"
    return f"<msub>{markup}{_token('mtext', subscript)}</msub>" if subscript else markup
