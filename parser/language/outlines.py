"""The `outline` statement: the chapters of a checklist's calculation book, and what stands in each."""

from dataclasses import dataclass

from kuicheck.parser.errors import Place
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
