"""The `outline` statement: the chapters of a checklist's calculation book, and what stands in each."""

from kuicheck.parser.errors import Place
from kuicheck.parser.frozen import frozen
from kuicheck.parser.language.syntax import Name
from kuicheck.parser.text import Text


@frozen
class Selector:
    keyword: str
    """`steps`, `files`, `clauses` or `applied`."""
    name: Name


@frozen
class Heading:
    """A chapter, or a section of one."""

    title: Text
    selectors: tuple[Selector, ...]
    sections: tuple["Heading", ...] = ()


@frozen
class Outline:
    checklists: tuple[Name, ...]
    chapters: tuple[Heading, ...]
    place: Place

    def selectors(self) -> list[Selector]:
        headings = (heading for chapter in self.chapters for heading in (chapter, *chapter.sections))
        return [selector for heading in headings for selector in heading.selectors]
