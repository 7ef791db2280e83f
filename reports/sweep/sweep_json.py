"""A sweep as JSON. Keys are only ever added; docs/using/sweep.md lists them."""

from kuicheck.engine.sweep.search import VERDICTS, Finding, Sweep
from kuicheck.engine.version import VERSION
from kuicheck.reports.records.audit_json import Json, citation_json, reading_json, source_json
from kuicheck.reports.sweep import sweep_wording as words

SWEEP_FORMAT = 1


def sweep_json(sweep: Sweep) -> Json:
    design, program = sweep.design, sweep.program
    return {
        "format": SWEEP_FORMAT,
        "verdict": sweep.verdict,
        "title": design.title,
        "checklist": program.pinned_name,
        "cases": list(sweep.base.ids),
        "varied": {axis.name: [reading_json(reading) for reading in axis.readings] for axis in sweep.axes},
        "objectives": [
            {"name": goal.variable.name, "sense": "minimize" if goal.sign > 0 else "maximize"}
            for goal in sweep.objectives
        ],
        "sign_offs_kept": sweep.keeps_sign_offs,
        "counts": {word: int((sweep.verdicts == code).sum()) for code, word in enumerate(VERDICTS)},
        "best": None if sweep.best is None else _combination(sweep, sweep.best),
        "contenders": (sweep.contenders + 1).tolist(),
        "combinations": [_combination(sweep, index) for index in sweep.order.tolist()],
        "checks": {check.name: citation_json(check.item) for check in sweep.checks},
        "notes": [text.as_json() for text in (*words.conclusion(sweep), *words.notes(sweep))],
        "warnings": [warning.as_json() for warning in sweep.warnings],
        "provenance": {
            "version": VERSION,
            "design": {"name": design.name, "hash": design.hash},
            "files": design.files,
            "packs": [source_json(source) for source in program.sources],
        },
    }


def _combination(sweep: Sweep, index: int) -> Json:
    governing = sweep.governing(index)
    values = zip(sweep.axes, sweep.readings(index), strict=True)
    objectives = zip(sweep.objectives, sweep.objective_readings(index), strict=True)
    graded = (sweep.finding(index, check) for check in sweep.grades)
    return {
        "number": index + 1,
        "rank": int(sweep.ranks[index]),
        "verdict": VERDICTS[sweep.verdicts[index]],
        "values": {axis.name: reading_json(reading) for axis, reading in values},
        "objectives": {goal.variable.name: reading_json(reading) for goal, reading in objectives},
        "governing": governing and _finding(governing),
        "unpassed": [_finding(finding) for finding in sweep.unpassed(index)],
        "marks": {finding.check.name: finding.mark for finding in graded if finding.mark},
    }


def _finding(finding: Finding) -> Json:
    return {
        "check": finding.check.name,
        "verdict": finding.verdict,
        "ratio": finding.ratio,
        "case": finding.case,
        "missing": list(dict.fromkeys(cause.input for cause in finding.causes if cause.input)),
        "reasons": [cause.message.as_json() for cause in finding.causes],
    }
