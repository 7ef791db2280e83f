"""A boring log: its column while depths are chosen, and what a checklist takes from it."""

import re
from dataclasses import replace

import flask
from flask import request

from kuicheck.engine.audit import Audit
from kuicheck.engine.binding.logged_ground import ground_from_log, ground_of, use_of_log
from kuicheck.engine.compiling.loading import load_checklist
from kuicheck.engine.drawing.logged import log_scene
from kuicheck.parser.borings.log import plain
from kuicheck.parser.borings.thin_layers import RULE
from kuicheck.parser.errors import Problem
from kuicheck.parser.text import NO_TEXT, Language, Text
from kuicheck.reports.drawings.svg import scene_svg
from kuicheck.web.jobs import Json
from kuicheck.web.results import by_label, problems_json, texts
from kuicheck.web.workspace import file_name, language, workspace

routes = flask.Blueprint("logs", __name__)

_SETTINGS = ("ground_depth", "down_to", "n_limit", "water", "thin_layers")
_KEY_OF_A_FILE = re.compile(r" \(`[^)]*\)")
_FILL_IT_IN = Text("If a check needs it, fill in its cell.", "照査に必要な場合は、空欄に入力してください。")


def _settings() -> dict[str, str]:
    return {key: request.args[key] for key in _SETTINGS if request.args.get(key)}


@routes.post("/boring")
def ground() -> Json:
    program, _ = load_checklist(workspace().catalog(), request.args["checklist"])
    found = ground_from_log(program, request.get_data(), file_name(request.args["name"]), _settings())
    # Their remedies are for a design file; on the page the cell is simply filled in.
    warnings = [replace(by_label(warning, program), remedy=NO_TEXT) for warning in found.warnings]
    return {
        "table": found.table,
        "rows": [texts(row) for row in found.rows],
        "tests": {"table": found.tests.table, "rows": [texts(row) for row in found.tests.rows]},
        "titles": [part.title(language()) for part in found.slices],
        "inputs": texts(found.inputs),
        "warnings": problems_json(warnings, language()),
    }


@routes.post("/boring/column")
def column() -> Json:
    settings, chosen = _settings(), language()
    use = use_of_log(request.get_data(), file_name(request.args["name"]), {"ground_depth": "0 m"} | settings)
    log = use.log
    mouth = Text("mouth at ", "孔口標高 ")(chosen) + f"{log.elevation} m" if log.elevation is not None else ""
    return {
        "identity": [word for word in (log.name, log.survey, mouth, f"DTD {log.version}") if word],
        "svg": scene_svg(log_scene(use, has_ground="ground_depth" in settings), chosen),
        "asks": {
            "n_limit": any(test.stopped_short for test in use.tests_in_use()),
            "water": use.log.water_is_unsettled,
        },
        "thin_rule": RULE(chosen),
        "warnings": problems_json(list(log.warnings), chosen),
    }


def logged_json(audit: Audit, language: Language) -> Json | None:
    """What the design takes from its log. `blocks` has, for each row, where the design may add to it."""
    use = audit.design.boring
    if use is None:
        return None
    found = ground_of(audit.program, audit.design)
    tables, blocks = {}, {}
    if found.table:
        tables[found.table] = [texts(row) for row in found.rows]
        blocks[found.table] = [
            {"path": ["layers", part.label], "title": part.title(language)} for part in found.slices
        ]
    if found.tests.table:
        tables[found.tests.table] = [texts(row) for row in found.tests.rows]
        blocks[found.tests.table] = [
            {"path": ["tests", f"{test.depth} m"], "title": f"{plain(test.depth)} m"}
            for test in use.tests_in_use()
        ]
    return {
        "tables": tables,
        "blocks": blocks,
        "fixed": found.fixed,
        "inputs": texts(found.inputs),
        "identity": [word for word in (use.log.name, use.log.survey) if word],
    }


def for_the_page(warning: Problem, audit: Audit) -> Problem:
    """One about a cell that the log leaves open, without its lines for a design file."""
    use, place = audit.design.boring, warning.place
    if use and warning.input and place and place.file == use.log.file:
        said = by_label(warning, audit.program).message
        message = Text(_KEY_OF_A_FILE.sub("", said.en), _KEY_OF_A_FILE.sub("", said.ja))
        return replace(
            warning, message=message, place=None, remedy=_FILL_IT_IN if warning.remedy else NO_TEXT
        )
    return warning
