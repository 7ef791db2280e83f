"""The functions that programs call."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from kuicheck.engine import audit
from kuicheck.engine.binding import bind
from kuicheck.engine.loading import load_checklist
from kuicheck.parser.catalog import Catalog, PathLike
from kuicheck.parser.design_files import design_from_mapping, read_design
from kuicheck.reports.audit_json import audit_json

Folders = PathLike | Iterable[PathLike]


class Audit(audit.Audit):
    """The result of `check`. docs/python.md lists the members that are public."""

    def to_dict(self) -> dict[str, Any]:
        """What `kuicheck check --format json` prints."""
        return audit_json(self)


def check(
    design: PathLike | Mapping[str, Any], *, checklist: str | None = None, rules: Folders = ()
) -> Audit:
    """Audits a design file, or a mapping of the same shape. Raises `KuicheckError` if nothing can be audited.

    `checklist` takes the place of the design's own; `rules` names folders with the user's packs.
    """
    if isinstance(design, Mapping):
        read = design_from_mapping(design, Path(), checklist)
    else:
        read = read_design(Path(design), checklist)
    program, reason = load_checklist(catalog_of(rules), read.checklist.text, read.date, read.checklist.place)
    return Audit(program, read, bind(program, read), reason)


def catalog_of(rules: Folders) -> Catalog:
    return Catalog([rules] if isinstance(rules, str | os.PathLike) else rules)
