"""Tells a designer's own calculation from a table with one case a row, and opens it as what it is."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from kuicheck.engine.own_sheets.checking import SheetCheck, check_sheets
from kuicheck.engine.own_sheets.layout import lines_in
from kuicheck.engine.own_sheets.lines import Line
from kuicheck.engine.own_sheets.terms import Terms
from kuicheck.engine.tabular.opening import (
    MARKS_SHEET,
    Opened,
    Searches,
    Source,
    open_source,
    sheet_titled,
    table_in,
)
from kuicheck.engine.tabular.table import CaseTable
from kuicheck.parser.designs.design_files import read_design
from kuicheck.parser.designs.form_maps import NO_MAP, read_form_map
from kuicheck.parser.designs.sign_off_files import file_beside
from kuicheck.parser.errors import Place, error
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.sheets.sheet import Sheet, TableFile
from kuicheck.parser.text import Text

_CELLS_SAMPLED = 600
_LINES_BELOW = 3


def open_file(
    name: str,
    catalog: Catalog,
    checklist: str | None = None,
    *,
    children: Sequence[tuple[str, str]] = (),
    shared: str | None = None,
    form: str | None = None,
    layout: str | None = None,
    title: str | None = None,
    decimal: str | None = None,
) -> CaseTable | SheetCheck:
    """By the paths of its files, and with the sign-offs that lie beside it."""
    signed = file_beside(name)
    opened = open_source(
        TableFile(name),
        catalog,
        checklist,
        read_design(Path(shared), checklist) if shared else None,
        TableFile(signed) if Path(signed).is_file() else None,
        read_form_map(Path(form)) if form else NO_MAP,
    )
    return table_or_sheet(
        opened, layout, [(rows, TableFile(file)) for rows, file in children], title, decimal
    )


def table_or_sheet(
    opened: Opened,
    layout: str | None = None,
    children: Sequence[tuple[str, Source]] = (),
    title: str | None = None,
    decimal: str | None = None,
) -> CaseTable | SheetCheck:
    """`layout` says which it is, where the user knows better."""
    if layout == "table" or (layout is None and (children or opened.sheets[0].name_rows)):
        return table_in(opened, children, title, decimal)
    terms, searches = Terms(opened.program, opened.form), Searches(opened.program, opened.form)
    # A designer's 総括表 is read, although a workbook of results has one too.
    sheets = [sheet for sheet in opened.sheets if sheet.title != MARKS_SHEET.en]
    sheets = [sheet_titled(opened.sheets, title)] if title else sheets
    telling = [sheet for sheet in sheets if not searches.is_ours(sheet)] or sheets
    if layout is None and not _runs_down_the_page(telling, terms, searches):
        return table_in(opened, children, title, decimal)
    if children:
        raise error(
            "A calculation sheet takes no further file of rows.",
            "計算書のシートには、地層などの別ファイルを指定できません。",
            Place(opened.sheets[0].file.name),
            Text(
                "Give them in a design file with `--shared`.",
                "設計ファイルに書いて `--shared` で指定してください。",
            ),
        )
    file, shared = opened.sheets[0].file, opened.shared
    others = {other.name: other.hash for other in (shared, opened.signed) if other and other.name}
    design = replace(
        shared,
        name=file.name,
        hash=file.hash,
        folder=shared.folder or file.folder,
        sources={**shared.sources, **others},
        warnings=(*shared.warnings, *opened.warnings),
        sheets=tuple(sheet.title for sheet in sheets),
    )
    return check_sheets(sheets, terms, design, opened.reason, decimal)


def _runs_down_the_page(sheets: list[Sheet], terms: Terms, searches: Searches) -> bool:
    """A table of cases stays one beside a few inputs in its title rows, or beside a sheet of notes."""
    scores = [searches.search(sheet, "").score for sheet in sheets]
    sampled = [lines_in(sheet, itertools.islice(sheet.cells(), _CELLS_SAMPLED), terms) for sheet in sheets]
    across, down = max(scores, default=0), [_named_down(lines, terms) for lines in sampled]
    if any(_is_headed_by_names(lines, terms) for lines in sampled):
        return False
    if any(_goes_on_below_columns(lines, terms) for lines in sampled):
        return True
    if len(sheets) == 1 and down[0] and _has_only_child_columns(sampled[0]):
        return True
    is_apart = any(score == across > 1 and not count for score, count in zip(scores, down, strict=True))
    return sum(down) > 2 * across if is_apart else sum(down) >= max(across, 2)


def _is_headed_by_names(lines: list[Line], terms: Terms) -> bool:
    """Only a table that was written for this program has `push_force` over a column."""
    return any(
        line.is_column and not line.rows and "_" in line.wording and line.wording in terms.program.inputs
        for line in lines
    )


def _has_only_child_columns(lines: list[Line]) -> bool:
    """Layers under their everyday headings, and no column for a case."""
    columns = [line for line in lines if line.is_column and not line.is_aside]
    return bool(columns) and all(line.rows and not re.match("[a-z_.]{5}", line.wording) for line in columns)


def _goes_on_below_columns(lines: list[Line], terms: Terms) -> bool:
    """A table of cases has nothing below its rows, where a calculation has further lines or another table."""
    first = next((line for line in lines if line.is_column), None)
    if first is None:
        return False
    below = [line for line in lines if line.start.line > first.values[-1].cell.line]
    return _named_down(below, terms) >= _LINES_BELOW or any(
        line.rows not in ("", first.rows) for line in below
    )


def _named_down(lines: list[Line], terms: Terms) -> int:
    return len(
        {
            line.wording
            for line in lines
            if not line.is_column and any(map(terms.tables_of, (line.wording, *line.labels, line.symbol)))
        }
    )
