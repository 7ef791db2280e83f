"""Chooses the writer by a file's suffix, and imports only that one."""

from kuicheck.parser.text import Language
from kuicheck.reports.document.model import Document

DOCUMENT_SUFFIXES = (".html", ".pdf", ".docx", ".xlsx", ".md")


def document_bytes(document: Document, suffix: str, language: Language) -> bytes:
    """`suffix` is one of `DOCUMENT_SUFFIXES`. The same document gives the same bytes."""
    if suffix == ".pdf":
        from kuicheck.reports.writers.pdf import pdf_bytes as write
    elif suffix == ".docx":
        from kuicheck.reports.writers.word.package import word_bytes as write
    elif suffix == ".xlsx":
        from kuicheck.reports.writers.workbook import workbook_bytes as write
    elif suffix == ".md":
        from kuicheck.reports.writers.markdown import markdown_bytes as write
    else:
        from kuicheck.reports.writers.html import html_bytes as write
    return write(document, language)
