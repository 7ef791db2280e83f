"""A checklist as the description of a form."""

import re

from kuicheck.engine.binding.entries import bounds_text
from kuicheck.engine.program.compiled import Program, Variable
from kuicheck.parser.text import Language, Text, joined
from kuicheck.reports.records.confirmations import checklist_notice
from kuicheck.reports.wording import source_notices
from kuicheck.web.jobs import Json

_TRUTH = {"true": Text("Yes", "はい"), "false": Text("No", "いいえ")}


def form_of(program: Program, language: Language) -> Json:
    def fields(rows: str) -> list[Json]:
        return [_field(variable, language) for variable in program.inputs.values() if variable.rows == rows]

    clauses: dict[tuple[str, Text], Json] = {}
    for variable in program.inputs.values():
        if (clause := variable.item.clause) and not variable.rows:
            heading = {"id": clause.id, "title": clause.title(language)}
            group = clauses.setdefault((clause.id, clause.title), heading)
            group.setdefault("fields", []).append(_field(variable, language))
    return {
        "name": program.pinned_name,
        "edition": program.edition.id,
        "title": program.checklist.title(language),
        "notices": [notice(language) for notice in (*source_notices(program), checklist_notice(program))],
        "clauses": sorted(clauses.values(), key=lambda group: _in_reading_order(group["id"])),
        "tables": [
            {"name": name, "label": item.modifiers.label(language) or name, "fields": fields(name)}
            for name, item in program.child_tables.items()
        ],
        "values": [
            _field(variable, language)
            for variable in program.variables.values()
            if not (variable.is_input or variable.item.beside) and variable.kind.tag != "motion"
        ],
    }


def _in_reading_order(clause: str) -> list[str]:
    return [part.zfill(6) if part.isdecimal() else part for part in re.split(r"(\d+)", clause)]


def _field(variable: Variable, language: Language) -> Json:
    modifiers = variable.item.modifiers
    options = _TRUTH if variable.kind.tag == "boolean" else variable.options
    hints = [*modifiers.notes, *([Text("See ", "参照: ") + modifiers.refer] if modifiers.refer else [])]
    return {
        "name": variable.name,
        "key": variable.name.rpartition(".")[2],
        "rows": variable.rows,
        "label": variable.label(language),
        "labels": [variable.label.en, variable.label.ja],
        "symbol": variable.item.symbol,
        "kind": variable.kind.tag,
        "unit": variable.unit.suffix.strip() if variable.kind.tag == "number" else "",
        "options": [
            {"name": name, "label": label(language) or name, "labels": [label.en, label.ja]}
            for name, label in options.items()
        ],
        "supplied": not variable.is_input,
        "bounds": bounds_text(variable)(language),
        "hint": joined(hints, " ", " ")(language),
    }
