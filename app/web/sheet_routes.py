"""A designer's own sheet: what was read from it, its marked copy, and the map that settles the rest."""

from collections.abc import Mapping
from pathlib import PurePath

import flask

from kuicheck.engine.binding.entries import find_option
from kuicheck.engine.binding.glossary import measures
from kuicheck.engine.binding.sheets.headings import split_unit
from kuicheck.engine.own_sheets.checking import SheetCheck
from kuicheck.engine.own_sheets.matches import Match
from kuicheck.engine.own_sheets.matching import stated_unit
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.tabular.table import CaseTable
from kuicheck.parser.designs.form_maps import map_text
from kuicheck.parser.errors import error, shortened
from kuicheck.parser.text import Language, Text
from kuicheck.reports import wording
from kuicheck.reports.own_sheets import sheet_wording
from kuicheck.reports.own_sheets.marked_copy import losses, marked_copy
from kuicheck.reports.records.design_record import design_record
from kuicheck.reports.typesetting.numbers import ratio_text
from kuicheck.web.drafts import toml_of
from kuicheck.web.jobs import Json
from kuicheck.web.results import problems_json
from kuicheck.web.workspace import Workspace, file_response, language, posted, workspace

routes = flask.Blueprint("sheets", __name__)

MAP_NAME = "form.map.toml"


def map_data(form: Mapping[str, object]) -> bytes:
    return map_text({key: value for key, value in form.items() if key != "format"}).encode(errors="replace")


def meanings_json(program: Program, chosen: Language) -> list[Json]:
    """All that a line or a column may be said to be."""
    return [
        {
            "name": name,
            "label": " ".join(filter(None, [variable.label(chosen), variable.item.symbol.replace("_", "")])),
            "unit": variable.unit.suffix.strip(),
            "input": variable.is_input,
            "rows": variable.rows,
            "options": {option: label(chosen) for option, label in variable.options.items()},
        }
        for name, variable in program.variables.items()
        if not variable.item.beside and (variable.accepts_input or variable.kind.tag == "number")
    ]


def columns_json(table: CaseTable) -> list[Json]:
    return [
        {
            "cells": field.place.cell,
            "wording": field.heading,
            "key": split_unit(field.heading)[0] or field.heading,
            "name": field.name or None,
            "rows": rows,
            "hasUnit": bool(split_unit(field.heading)[1]),
        }
        for rows, records in (("", table.records), *((child.name, child.records) for child in table.children))
        for field in records.header.with_role("input", "reported", "other")
    ]


def sheet_json(check: SheetCheck, shelves: Workspace, chosen: Language) -> Json:
    audit = check.audit
    return {
        "key": shelves.sheets.put(check),
        "audit": shelves.audits.put(audit),
        "verdict": audit.verdict,
        "tally": sheet_wording.tally(check)(chosen),
        "losses": [notice(chosen) for notice in losses(check)],
        "problems": problems_json(
            (each for each in audit.warnings if each not in audit.design.unsettled), chosen
        ),
        "hasBlanks": any(
            match.line.blanks and match.variable and not match.line.rows for match in check.matches
        ),
        "lines": [_line(match, check, chosen) for match in check.matches],
        "figures": [
            {
                "state": finding.state,
                "word": sheet_wording.STATES[finding.state](chosen),
                "cell": finding.taken.entry.place.cell,
                "wording": finding.taken.match.line.wording,
                "typed": sheet_wording.typed_text(finding.taken)(chosen),
                "right": sheet_wording.right_text(finding)(chosen),
                "clause": sheet_wording.clause_of(finding),
                "remark": sheet_wording.remark(finding, check)(chosen),
            }
            for finding in sheet_wording.worst_first(check.findings)
        ],
        "checks": [
            {
                "verdict": result.verdict,
                "case": case.id if len(audit.cases) > 1 else "",
                "clause": wording.citation(result.check.item),
                "label": result.label(chosen),
                "ratio": ratio_text(result.ratio),
                "remark": wording.remark(result, audit.program)(chosen),
            }
            for case in audit.cases
            for result in case.checks.values()
            if result.verdict != "not_applicable"
        ],
    }


def _line(match: Match, check: SheetCheck, chosen: Language) -> Json:
    unit, variable = stated_unit(match.line), match.variable
    role = sheet_wording.role_of(match, check)
    return {
        "cells": sheet_wording.cells_of(match),
        "wording": match.line.wording,
        "shown": " ".join([shortened(match.line.values[0].text, 12), match.line.unit]),
        "key": match.key,
        "name": variable and variable.name,
        "rows": match.line.rows,
        "hasUnit": unit is not None,
        "open": role == "unsettled",
        "remark": (wording.with_quotes(match.question) if match.question else sheet_wording.ROLES[role])(
            chosen
        ),
        "candidates": list(match.candidates),
        "fitting": unit and [name for name, each in check.program.variables.items() if measures(each, unit)],
        "words": list(
            dict.fromkeys(
                value.text
                for value in match.line.values
                if variable and variable.options and match.question and not find_option(variable, value.text)
            )
        ),
    }


@routes.get("/sheets/<key>/marked.xlsx")
def marked(key: str) -> flask.Response:
    check = workspace().sheets.get(key)
    with workspace().tracing:
        data = marked_copy(check, language())
    return file_response(
        data, f"{PurePath(check.audit.design.name).stem}-{Text('marked', '赤黄チェック')(language())}.xlsx"
    )


@routes.get("/sheets/<key>/design")
def as_design(key: str) -> flask.Response:
    check = workspace().sheets.get(key)
    if check.unsettled:
        raise error("Settle the open lines first.", "先に未確定の項目を指定してください。")
    return file_response(
        toml_of(design_record(check.audit)), f"{PurePath(check.audit.design.name).stem}.toml"
    )


@routes.post("/map")
def map_file() -> flask.Response:
    return file_response(map_data(posted("map")["map"]), MAP_NAME)
