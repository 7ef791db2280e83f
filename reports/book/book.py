"""The book as a whole: its cover and its chapters."""

import datetime

from kuicheck.engine.audit import Audit
from kuicheck.parser.text import Text
from kuicheck.reports.book.chapters import chapters
from kuicheck.reports.book.conditions import all_values
from kuicheck.reports.book.cover import REPORT_TITLE, cover, title_of
from kuicheck.reports.document.model import Document


def calculation_book(
    audit: Audit, date: datetime.date | None = None, with_data: bool = False, full_trace: bool = False
) -> Document:
    """`with_data` adds the long tables that only a workbook shows. `full_trace` works every step, by clause."""
    sections, data = chapters(audit, full_trace, with_data)
    return Document(
        REPORT_TITLE,
        sections,
        Text(title_of(audit.design)),
        cover(audit, date),
        date,
        [*data, all_values(audit)] if with_data else [],
    )
