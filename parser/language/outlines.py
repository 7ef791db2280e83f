"""The `outline` statement: the chapters of a checklist's calculation book, and what stands in each."""

from dataclasses import dataclass
from typing import Any

from lark import Token, v_args
from lark.tree import Meta

from kuicheck.parser.errors import Place
from kuicheck.parser.language.formula_builder import FormulaBuilder
from kuicheck.parser.language.syntax import Name
from kuicheck.parser.text import Text


@dataclass(frozen=True)
class Selector:
    keyword: str
    """`steps`, `files`, `clauses` or `applied`."""
    name: Name


@dataclass(frozen=True)
class Heading:
    """A chapter, or a section of one."""

    title: Text
    selectors: tuple[Selector, ...]
    sections: tuple["Heading", ...] = ()


@dataclass(frozen=True)
class Outline:
    checklists: tuple[Name, ...]
    chapters: tuple[Heading, ...]
    place: Place

    def selectors(self) -> list[Selector]:
        headings = (heading for chapter in self.chapters for heading in (chapter, *chapter.sections))
        return [selector for heading in headings for selector in heading.selectors]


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
