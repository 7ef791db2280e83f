"""The rule book and the reports of `diff` and `impact`, as files or as HTML text."""

import json
from collections.abc import Callable, Iterable
from pathlib import Path

from kuicheck.engine.compiling.opened_pack import OpenedPack
from kuicheck.parser.errors import Place, error
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.text import Language, Text
from kuicheck.reports.atomic import several_outputs, write_atomically
from kuicheck.reports.document.model import Document
from kuicheck.reports.report_files import check_suffix
from kuicheck.reports.writers.formats import document_bytes


def check_outputs(paths: Iterable[Path], inputs: Iterable[Path] = ()) -> None:
    """Before any work is done."""
    read = {path.resolve() for path in inputs}
    for path in paths:
        check_suffix(path.suffix, Place(str(path)))
        if path.resolve() in read:
            raise error(
                "This file is one of the designs, and would be overwritten.",
                "このファイルは対象の設計であり、上書きされてしまいます。",
                Place(str(path)),
                Text("Give the report another name.", "報告書には別の名前を付けてください。"),
            )


@several_outputs()
def write_outputs(
    paths: Iterable[Path], document: Callable[[], Document], data: Callable[[], object], language: Language
) -> None:
    for path in paths:
        if (suffix := path.suffix.lower()) == ".json":
            content = (json.dumps(data(), indent=1, ensure_ascii=False, allow_nan=False) + "\n").encode()
        else:
            content = document_bytes(document(), suffix, language)
        write_atomically(path, content)


def rule_book_html(catalog: Catalog, reference: str, language: Language) -> str:
    """`reference` is `pack` or `pack@edition`, and never a path."""
    from kuicheck.reports.revisions.rule_book import rule_book

    return document_bytes(rule_book(_opened(catalog, reference)), ".html", language).decode()


def diff_html(catalog: Catalog, old: str, new: str, language: Language) -> str:
    from kuicheck.engine.revisions.diff import diff
    from kuicheck.reports.revisions.diff_report import diff_document

    found = diff(_opened(catalog, old), _opened(catalog, new))
    return document_bytes(diff_document(found), ".html", language).decode()


def _opened(catalog: Catalog, reference: str) -> OpenedPack:
    return OpenedPack(catalog, catalog.select(reference)[0])
