"""Lark's tree of a drawing's lines to their statements."""

from typing import Any

from lark import Token, v_args
from lark.tree import Meta

from kuicheck.parser.language.drawings import Assignment, Draw
from kuicheck.parser.language.formula_builder import FormulaBuilder
from kuicheck.parser.language.syntax import Expr, Name, Over, Sampled
from kuicheck.parser.text import NO_TEXT


@v_args(meta=True, inline=True)
class DrawingBuilder(FormulaBuilder):
    def shape(self, meta: Meta, *parts: Any) -> list[Draw]:
        *rest, text, when = parts
        *styles, shape = (self._name(part) for part in rest if isinstance(part, Token))
        repeats = tuple(part for part in rest if isinstance(part, Over | Sampled))
        arguments = tuple(p for p in rest if isinstance(p, Expr) and not isinstance(p, Over | Sampled))
        return [Draw(shape, tuple(styles), arguments, repeats, text or NO_TEXT, when)]

    def naming(self, meta: Meta, *pairs: tuple[Name, Expr]) -> list[Assignment]:
        return [Assignment("let", *pair) for pair in pairs]

    def sketching(self, meta: Meta, *pairs: tuple[Name, Expr]) -> list[Assignment]:
        return [Assignment("sketch", *pair) for pair in pairs]
