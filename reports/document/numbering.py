"""Numbers a document's figures and tables in the order in which they stand."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

from kuicheck.parser.text import Text
from kuicheck.reports.document.model import Block, Facts, Formula, Paragraph, Section, Table


def numbered(sections: Sequence[Section]) -> list[Section]:
    """The numbers run through the whole document, so that none looks like one of a standard, such as 表4.2.1."""
    tables, figures = itertools.count(1), itertools.count(1)

    def of_section(section: Section) -> Section:
        return replace(section, blocks=[of_block(block) for block in section.blocks])

    def of_block(block: Block) -> Block:
        if isinstance(block, Section):
            return of_section(block)
        if isinstance(block, Paragraph | Facts | Formula):
            return block
        if not isinstance(block, Table):
            number = next(figures)
            return replace(block, title=Text(f"Figure {number}  ", f"図-{number}  ") + block.title)
        if block.style in ("legend", "form"):
            return block
        number = next(tables)
        return replace(
            block, caption=(Text(f"Table {number}  ", f"表-{number}  "), block.caption or block.sheet)
        )

    return [of_section(section) for section in sections]
