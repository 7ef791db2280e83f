"""The functions that programs call."""

import datetime
import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kuicheck.engine import audit
from kuicheck.engine.binding.binder import bind
from kuicheck.engine.binding.whole_cases import with_whole_cases
from kuicheck.engine.compiling.loading import load_checklist
from kuicheck.parser.designs.design import Design
from kuicheck.parser.designs.design_files import design_from_mapping, read_design
from kuicheck.parser.packs.catalog import Catalog, PathLike
from kuicheck.parser.sheets.suffixes import is_table
from kuicheck.parser.text import Language
from kuicheck.reports.records.audit_json import audit_json

if TYPE_CHECKING:
    import pandas as pd

Folders = PathLike | Iterable[PathLike]


class Audit(audit.Audit):
    """The result of `check`. docs/using/results.md lists the members that are public."""

    def to_dict(self) -> dict[str, Any]:
        """What `kuicheck check --format json` prints."""
        return audit_json(self)

    def write_report(
        self,
        path: PathLike,
        *,
        language: Language = "en",
        date: datetime.date | None = None,
        full_trace: bool = False,
    ) -> None:
        """Writes what `kuicheck check -o` does, in the format that the suffix names. `date` is the day of issue.

        `full_trace` works every step of every load case, clause by clause, in place of the short book.
        """
        from kuicheck.reports.report_files import write_report

        write_report(self, Path(path), language, date, full_trace)


def check(
    design: PathLike | Mapping[str, Any],
    *,
    checklist: str | None = None,
    rules: Folders = (),
    form_map: PathLike | None = None,
) -> Audit:
    """Audits a design file, or a mapping of the same shape. Raises `KuicheckError` if nothing can be audited.

    `checklist` takes the place of the design's own; `rules` names folders with the user's packs.
    A spreadsheet is read as a designer's own calculation, with the labels that `form_map` settles.
    """
    if not isinstance(design, Mapping) and is_table(os.fspath(design)):
        from kuicheck.engine.own_sheets.opening import open_file

        form = None if form_map is None else os.fspath(form_map)
        sheet = open_file(os.fspath(design), catalog_of(rules), checklist, form=form, layout="sheet").audit
        assert isinstance(sheet, audit.Audit)
        return Audit(sheet.program, sheet.design, sheet.evaluator.batch, sheet.edition_reason)
    read = _read(design, checklist)
    program, reason = load_checklist(catalog_of(rules), read.checklist.text, read.date, read.checklist.place)
    read = with_whole_cases(program, read)
    return Audit(program, read, bind(program, read), reason)


def check_table(
    frame: "pd.DataFrame",
    checklist: str,
    *,
    rules: Folders = (),
    shared: PathLike | Mapping[str, Any] | None = None,
    values: bool = False,
    language: Language = "en",
    jobs: int = 1,
    **child_tables: "pd.DataFrame",
) -> "pd.DataFrame":
    """Audits one case a row, and returns the frame with `verdict` and a column for each check added.

    Headers are like `pile_diameter [mm]`. Pass a child table by its name, as `layers=frame`; it is joined by id.
    `shared` is a design with what all rows have in common. `values` adds the computed values.
    A column that is not read raises a `UserWarning`.
    """
    from kuicheck.engine.tabular.opening import open_table
    from kuicheck.engine.tabular.running import run_table
    from kuicheck.parser.sheets.typed_sheets import FrameSheet
    from kuicheck.reports.tabular.columns import layout_of
    from kuicheck.reports.tabular.frames import result_frame

    sheet = FrameSheet(frame, "frame")
    children = [(name, FrameSheet(rows, name)) for name, rows in child_tables.items()]
    common = None if shared is None else _read(shared, checklist)
    table = open_table(sheet, catalog_of(rules), checklist, children=children, shared=common)
    for warning in table.warnings:
        warnings.warn(warning.one_line()(language), stacklevel=2)
    layout, header = layout_of(table, values, language), table.records.header
    own = frame.iloc[header.height - sheet.name_rows :]
    if len(header.fields) < frame.shape[1]:
        own = own.iloc[:, [field.index for field in header.fields]]
    first = len(own) if jobs == 1 else 1
    parts = run_table(table, layout.values, jobs, first, keep_empty=True) if len(own) else ()
    return result_frame(own, layout, parts)


def _read(design: PathLike | Mapping[str, Any], checklist: str | None) -> Design:
    if isinstance(design, Mapping):
        return design_from_mapping(design, Path(), checklist)
    return read_design(Path(design), checklist)


def catalog_of(rules: Folders) -> Catalog:
    return Catalog([rules] if isinstance(rules, str | os.PathLike) else rules)
