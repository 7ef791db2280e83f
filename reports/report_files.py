"""Writes an audit as a report, in the format that the file's suffix names."""

import datetime
import json
from pathlib import Path

from kuicheck.engine.audit import Audit
from kuicheck.engine.results import CaseResult
from kuicheck.parser.errors import Place, error
from kuicheck.parser.text import Language, Text
from kuicheck.reports.atomic import write_atomically
from kuicheck.reports.records.audit_json import audit_json

REPORT_SUFFIXES = (".html", ".pdf", ".docx", ".xlsx", ".md", ".json")


def check_suffix(suffix: str, place: Place | None = None) -> str:
    if suffix.lower() not in REPORT_SUFFIXES:
        listed = ", ".join(REPORT_SUFFIXES)
        raise error(
            "The file's name does not say which format to write.",
            "ファイル名から出力形式を判断できません。",
            place,
            Text(f"End it with one of: {listed}.", f"拡張子を次のいずれかにしてください: {listed}"),
        )
    return suffix.lower()


def render_report(
    audit: Audit, suffix: str, language: Language, date: datetime.date | None = None, full_trace: bool = False
) -> bytes:
    """The same audit gives the same bytes. `date` is the day of issue; without it the report has none."""
    if (suffix := check_suffix(suffix)) != ".json":
        from kuicheck.reports.book.book import calculation_book
        from kuicheck.reports.writers.formats import document_bytes

        return document_bytes(calculation_book(audit, date, suffix == ".xlsx", full_trace), suffix, language)
    data = audit_json(audit) | ({"issued": date.isoformat()} if date else {})
    return (json.dumps(data, indent=1, ensure_ascii=False, allow_nan=False) + "\n").encode()


def write_report(
    audit: Audit, path: Path, language: Language, date: datetime.date | None = None, full_trace: bool = False
) -> None:
    suffix = check_suffix(path.suffix, Place(str(path)))
    write_atomically(path, render_report(audit, suffix, language, date, full_trace))


def working_html(case: CaseResult, name: str, language: Language, kind: str = "") -> str:
    """One value or check and all that it rests on, as an HTML fragment for a page that has `writers.html.stylesheet()`.

    `kind` is `check`, `value` or `analysis`, for a name that several share.
    """
    from kuicheck.reports.book.calculation import single_working
    from kuicheck.reports.book.finding import find_keys
    from kuicheck.reports.writers.html import html_fragment

    keys = [key for key in find_keys(case, name) if kind in ("", key.kind)]
    return html_fragment(single_working(case, keys), language)
