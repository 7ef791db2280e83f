"""Lark's tree of an outline to its statement."""

from typing import Any

from lark import Token, v_args
from lark.tree import Meta

from kuicheck.parser.language.formula_builder import FormulaBuilder
from kuicheck.parser.language.outlines import Heading, Outline, Selector
from kuicheck.parser.text import Text


@v_args(meta=True, inline=True)
class OutlineBuilder(FormulaBuilder):
    def outline(self, meta: Meta, *parts: Any) -> Outline:
        names = tuple(self._name(part) for part in parts if isinstance(part, Token))
        return Outline(names, parts[len(names) :], names[0].place)

    def chapter(self, meta: Meta, title: Text, *parts: Any) -> Heading:
        selectors = tuple(selector for part in parts if isinstance(part, list) for selector in part)
        return Heading(title, selectors, tuple(part for part in parts if isinstance(part, Heading)))

    section = chapter

    def selection(self, meta: Meta, keyword: str, *names: Token) -> list[Selector]:
        return [Selector(keyword, self._name(name)) for name in names]

    def selector(self, meta: Meta, keyword: Token) -> str:
        return str(keyword)
