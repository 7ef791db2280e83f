"""A checklist as the description of a form."""

import re

from kuicheck.engine.binding.entries import bounds_text
from kuicheck.engine.program.compiled import Program, Variable
from kuicheck.parser.text import Language, Text, joined
from kuicheck.reports.records.confirmations import checklist_notice
from kuicheck.reports.wording import source_notices
from kuicheck.web.form_steps import CASES, Steps, steps_of
from kuicheck.web.guides import Guide, LoadCases
from kuicheck.web.jobs import Json
from kuicheck.web.results import by_title

_TRUTH = {"true": Text("Yes", "はい"), "false": Text("No", "いいえ")}


def form_of(program: Program, language: Language, guide: Guide | None = None) -> Json:
    def fields(rows: str) -> list[Json]:
        return [_field(variable, language) for variable in program.inputs.values() if variable.rows == rows]

    steps = steps_of(program, guide.steps.get(program.checklist.name, ()) if guide else ())
    cases = (guide.load_cases if guide else {}).get(program.checklist.name, LoadCases())
    notices = (*source_notices(program), checklist_notice(program), *_misfits(program, cases))
    return {
        "name": program.pinned_name,
        "edition": program.edition.id,
        "title": program.checklist.title(language),
        "notices": [by_title(notice, program, language) for notice in notices],
        "clauses": _groups(program, steps, language),
        "steps": [step.title(language) for step in steps.in_use(program)],
        "load_cases": {
            **_placed(steps.place_of(CASES)),
            "columns": [name for name in cases.columns if name in program.inputs],
            "presets": [
                {"name": preset.name(language), "inputs": preset.inputs, "usual": preset.is_usual}
                for preset in cases.presets
                if preset.inputs.keys() <= program.inputs.keys()
            ],
        },
        "tables": [
            {
                "name": name,
                "label": item.modifiers.label(language) or name,
                "fields": fields(name),
                "layered": bool(item.modifiers.stacked),
                **_placed(steps.place_of(name, item.file)),
            }
            for name, item in program.child_tables.items()
        ],
        "values": [
            _field(variable, language)
            for variable in program.variables.values()
            if not (variable.is_input or variable.item.beside) and variable.kind.tag != "motion"
        ],
    }


def _groups(program: Program, steps: Steps, language: Language) -> list[Json]:
    """By clause. In steps, each run of fields between two grids is one group, and a field cites its clause."""
    grids = [
        steps.place_of(CASES),
        *(steps.place_of(name, item.file) for name, item in program.child_tables.items()),
    ]
    placed = [
        (steps.place_of(variable.name, variable.item.file), clause, variable)
        for variable in program.inputs.values()
        if (clause := variable.item.clause) and not variable.rows
    ]
    groups: dict[object, Json] = {}
    for place, clause, variable in sorted(
        placed, key=lambda each: each[0] if steps.steps else _in_reading_order(each[1].id)
    ):
        field, title = _field(variable, language), clause.title(language)
        if steps.steps:
            key: object = place[0], sum(grid < place for grid in grids)
            heading = {"id": "", "title": steps.steps[place[0]].title(language)}
            field["clause"] = {"id": clause.id, "title": title}
        else:
            key, heading = (clause.id, clause.title), {"id": clause.id, "title": title}
        groups.setdefault(key, {**heading, **_placed(place), "fields": []})["fields"].append(field)
    return list(groups.values())


def _placed(place: tuple[int, int]) -> Json:
    return {"step": place[0], "rank": place[1]}


def _misfits(program: Program, cases: LoadCases) -> list[Text]:
    return [
        Text(
            f"{cases.place}: the presets of load cases name {name}, which is no input here.",
            f"{cases.place}: 荷重ケースのひな形にある {name} は、このチェックリストの入力ではありません。",
        )
        for name in cases.columns
        if name not in program.inputs
    ]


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
