"""What was read from a designer's own sheet, as JSON. docs/using/own-sheets.md lists the keys."""

from kuicheck.engine.own_sheets.checking import SheetCheck
from kuicheck.engine.own_sheets.findings import Finding, figure_name
from kuicheck.engine.own_sheets.matches import Match
from kuicheck.reports.own_sheets import sheet_wording
from kuicheck.reports.records.audit_json import Json, audit_json


def sheet_json(check: SheetCheck) -> Json:
    lines, figures = (
        [_line(match, check) for match in check.matches],
        [_figure(each, check) for each in check.findings],
    )
    return audit_json(check.audit) | {"sheet": {"lines": lines, "figures": figures}}


def _line(match: Match, check: SheetCheck) -> Json:
    return {
        "cells": sheet_wording.cells_of(match),
        "wording": match.line.wording,
        "key": match.key,
        "role": sheet_wording.role_of(match, check),
        "name": match.variable and match.variable.name,
        "basis": match.basis if match.variable or match.mapped else None,
        "question": match.question.as_json() if match.question else None,
        "candidates": list(match.candidates),
    }


def _figure(finding: Finding, check: SheetCheck) -> Json:
    return {
        "cell": finding.taken.entry.place.cell,
        "name": figure_name(finding.taken.slot),
        "cases": list(finding.results),
        "state": finding.state,
        "reported": finding.taken.entry.text,
        "computed": sheet_wording.right_text(finding)("en") or None,
        "clause": sheet_wording.clause_of(finding),
        "first": finding.is_first,
        "follows": [other.taken.entry.place.cell for other in finding.follows],
        "remark": sheet_wording.remark(finding, check).as_json(),
    }
