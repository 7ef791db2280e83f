"""An audit as JSON. Keys are only ever added; docs/using/results.md lists them."""

from typing import Any

from kuicheck.engine.audit import Audit
from kuicheck.engine.evaluation.analyses import method_of
from kuicheck.engine.evaluation.faults import Cause
from kuicheck.engine.program.compiled import Doubt, Source
from kuicheck.engine.results import CaseResult, CheckResult, ReportedResult
from kuicheck.engine.tracing.steps import History, Key, Reading, Step, TableUse
from kuicheck.engine.version import VERSION
from kuicheck.parser.designs.design import Design, SignOff
from kuicheck.parser.language.statements import Erratum, Item, Modifiers, Suspicion
from kuicheck.reports.groups import Group, groups_of
from kuicheck.reports.records.confirmations import audit_coverage
from kuicheck.reports.records.design_record import design_record, named_files
from kuicheck.reports.wording import source_notices

REPORT_FORMAT = 1

Json = dict[str, Any]


def audit_json(audit: Audit) -> Json:
    steps = [step for case in audit.cases for step in case.steps]
    return {
        "format": REPORT_FORMAT,
        "verdict": audit.verdict,
        "title": audit.design.title,
        "project": audit.design.project.as_entry(),
        "checklist": audit.program.pinned_name,
        "edition_reason": audit.edition_reason.as_json(),
        "groups": [_group(group) for group in groups_of(audit)],
        "cases": [case_json(case) for case in audit.cases],
        "errata": {erratum.id: erratum_json(erratum) for step in steps for erratum in step.errata},
        "second_hand": {step.item.name: step.second_hand.as_json() for step in steps if step.second_hand},
        "confirmations": audit_coverage(audit).as_json(),
        "warnings": [warning.as_json() for warning in audit.warnings],
        "provenance": {
            "version": VERSION,
            "design": {"name": audit.design.name, "hash": audit.design.hash, "part": audit.design.part}
            | _of_sheets(audit.design),
            "packs": [source_json(source) for source in audit.program.sources],
            "tables": {name: table.hash for name, table in sorted(audit.program.tables.items())},
            "files": named_files(audit),
        },
        "notices": [notice.as_json() for notice in source_notices(audit.program)],
        "record": design_record(audit),
    }


def _of_sheets(design: Design) -> Json:
    return {"sheets": list(design.sheets), "unsettled": len(design.unsettled)} if design.sheets else {}


def _group(group: Group) -> Json:
    found: Json = {"name": group.name, "verdict": group.verdict, "cases": [case.id for case in group.cases]}
    if (worst := group.governing) is None:
        return found | {"governing": None}
    case, result = worst
    return found | {
        "governing": {"check": result.name, "clause": result.clause, "case": case.id, "ratio": result.ratio}
    }


def case_json(case: CaseResult) -> Json:
    return {
        "id": case.id,
        "verdict": case.verdict,
        "values": {name: _step(step) | _basis(case, [step.key]) for name, step in case.values.items()},
        "checks": {name: _check(case, result) for name, result in case.checks.items()},
        "reported": {name: _reported(result) for name, result in case.reported.items()},
        "inputs": {name: _step(step) for name, step in case.inputs.items()},
        "analyses": {str(step.key): _analysis(case, step) for step in case.steps if step.results},
        "problems": [problem.as_json() for problem in case.problems],
    }


def source_json(source: Source) -> Json:
    edition = source.edition
    return {
        "name": edition.name,
        "edition": edition.edition,
        "title": edition.title.as_json(),
        "shipped": edition.shipped,
        "hash": source.hash,
    } | ({"caveat": edition.caveat.as_json()} if edition.caveat else {})


def erratum_json(erratum: Erratum) -> Json:
    texts = {"printed": erratum.printed, "used": erratum.used, "evidence": erratum.evidence}
    found: Json = {"status": "verified" if erratum.verified else "suspected"}
    found |= {"cause": erratum.cause} if erratum.cause else {}
    return found | {key: text.as_json() for key, text in texts.items()}


def citation_json(item: Item) -> Json:
    assert item.clause is not None
    cited = Modifiers() if isinstance(item, Suspicion) else item.clause.modifiers
    source = item.modifiers.source or cited.source
    return {
        "clause": item.clause.id,
        "pack": item.pack,
        "edition": item.edition,
        "refs": list(item.modifiers.refs or cited.refs),
        "label": item.modifiers.label.as_json(),
    } | ({"source": source.as_json()} if source else {})


def reading_json(reading: Reading | None) -> Json:
    if reading is None:
        return {"value": None, "unit": ""}
    if reading.is_number:
        return {"value": reading.number, "unit": "" if reading.unit.is_plain else reading.unit.text}
    return {"value": reading.value if isinstance(reading.value, bool | str) else reading.label.en, "unit": ""}


def _step(step: Step) -> Json:
    typed = {"typed": step.entry.text, "place": str(step.entry.place)} if step.entry else {}
    note = {"note": step.entry.note.as_json()} if step.entry and step.entry.note else {}
    return (
        reading_json(step.reading)
        | citation_json(step.item)
        | {"symbol": step.symbol, "origin": step.origin}
        | typed
        | note
    )


def _analysis(case: CaseResult, step: Step) -> Json:
    analysis = case.trace.program.analyses[step.key.name]
    return citation_json(step.item) | {
        "method": analysis.item.method.name,
        "model": method_of(analysis).model.as_json(),
        "inputs": {
            argument.name: list(map(reading_json, argument.readings))
            if argument.rows
            else reading_json(argument.readings[0])
            for argument in step.arguments
        },
        "results": {result.name: reading_json(result.readings[0]) for result in step.results},
        "events": {history.relation.name: _events(history) for history in step.histories},
    }


def _events(history: History) -> list[Json]:
    return [
        {"number": number, "label": event.label.as_json(), "x": reading_json(x), "y": reading_json(y)}
        for number, event, x, y in history.numbered()
    ]


def _basis(case: CaseResult, keys: list[Key]) -> Json:
    """All that a result rests on, however indirectly."""
    steps = case.trace.steps_under(*keys)
    uses = dict.fromkeys(
        (step.table.table.item.name, step.table.rows, step.table.column) for step in steps if step.table
    )
    tables = case.trace.program.tables
    return {
        "inputs": [str(step.key) for step in steps if step.origin in ("given", "supplied")],
        "defaults": [str(step.key) for step in steps if step.origin == "default"],
        "tables": [_table(TableUse(tables[name], rows, column)) for name, rows, column in uses if rows],
        "errata": list(dict.fromkeys(erratum.id for step in steps for erratum in step.errata)),
    }


def _table(use: TableUse) -> Json:
    table = use.table
    return {
        "table": table.item.name,
        "ref": table.title,
        "column": use.column,
        "rows": [
            {"line": table.lines[row], "keys": {key.name: key.texts[row] for key in table.keys}}
            for row in use.rows
        ],
    }


def _reasons(causes: tuple[Cause, ...], sign_off: SignOff | None) -> Json:
    found: Json = {
        "missing": list(dict.fromkeys(cause.input for cause in causes if cause.input)),
        "reasons": [cause.message.as_json() for cause in causes],
    }
    if sign_off is None:
        return found
    signed = {"by": sign_off.by, "date": sign_off.date, "reason": sign_off.reason}
    outcome = "rejected" if sign_off.rejected else "accepted"
    return found | {"sign_off": signed | {"outcome": outcome, "tied": bool(sign_off.tie)}}


def _outcome(result: CheckResult) -> Json:
    sides = result.sides
    return {
        "verdict": result.verdict,
        "ratio": result.ratio,
        "demand": reading_json(sides.demand) if sides else None,
        "limit": reading_json(sides.limit) if sides and sides.limit else None,
    } | _reasons(result.causes, result.sign_off)


def _check(case: CaseResult, result: CheckResult) -> Json:
    rows = {"rows": [_outcome(row) for row in result.rows]} if result.check.rows else {}
    item = result.check.item
    doubt: Json = (
        {"doubt": {"input": item.subject or None, "ours": item.is_ours}}
        if isinstance(item, Suspicion)
        else {}
    )
    if result.verdict == "ok" and isinstance(result.check, Doubt):
        settling = case.trace.program.proofreading.settling(result.check.settled_by)
        doubt |= {"settled_by": [record.as_entry() for record in settling]} if settling else {}
    return _outcome(result) | citation_json(item) | _basis(case, result.keys) | rows | doubt


def _reported(result: ReportedResult) -> Json:
    return {
        "agrees": result.agrees,
        "verdict": result.verdict,
        "reported": result.figure.entry.text,
        "computed": reading_json(result.step.reading),
        "difference": result.difference,
    } | _reasons(result.step.causes, result.sign_off)
