"""An audit as the page lists it, with its numbers already in print."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from kuicheck.engine.audit import Audit
from kuicheck.engine.program import Program
from kuicheck.engine.results import CaseResult, CheckResult, ReportedResult
from kuicheck.engine.verdicts import severity
from kuicheck.parser.errors import Problem
from kuicheck.parser.text import Language, Text
from kuicheck.parser.toml_files import KeyPath
from kuicheck.reports import wording
from kuicheck.reports.numbers import ratio_text, reading_text, sides_text
from kuicheck.web.jobs import Json


def problems_json(
    problems: Iterable[Problem],
    language: Language,
    file: str = "",
    paths: Mapping[int, KeyPath] | None = None,
) -> list[Json]:
    """A problem on a line of `file` has the path of that entry in the draft; any other has its place."""
    listed = []
    for problem in dict.fromkeys(problems):
        place = problem.place
        own = place is not None and place.file == file
        listed.append(
            {
                "message": problem.message(language),
                "remedy": problem.remedy(language),
                "place": "" if own else str(place or ""),
                "path": (paths or {}).get(place.line) if own and place else None,
            }
        )
    return listed


def by_label(problem: Problem, program: Program) -> Problem:
    """The form shows an input by its label, so a message about it does too."""
    if problem.input not in program.variables:
        return problem
    name, label = f"`{problem.input}`", program.variables[problem.input].label
    en, ja = problem.message("en"), problem.message("ja")
    return replace(
        problem, message=Text(en.replace(name, f"“{label('en')}”"), ja.replace(name, f"「{label('ja')}」"))
    )


def results_json(audit: Audit, language: Language) -> Json:
    return {
        "verdict": audit.verdict,
        "edition": f"{audit.program.edition.id} ({audit.edition_reason(language)})",
        "cases": [_case(case, language) for case in audit.cases],
    }


def _case(case: CaseResult, language: Language) -> Json:
    checks = sorted(case.checks.values(), key=lambda check: -severity(check.verdict))
    return {
        "id": case.id,
        "verdict": case.verdict,
        "tally": wording.tally(check.verdict for check in checks)(language),
        "checks": [_check(check, language) | ({"remark": ""} if case.problems else {}) for check in checks],
        "reported": [_reported(name, result, language) for name, result in case.reported.items()],
        "values": [
            {
                "name": name,
                "label": step.label(language),
                "symbol": step.symbol,
                "text": reading_text(step.reading, language),
            }
            for name, step in case.values.items()
        ],
        "defaults": {
            name: reading_text(step.reading, language)
            for name, step in case.inputs.items()
            if step.origin == "default"
        },
    }


def _check(result: CheckResult, language: Language) -> Json:
    demand, limit = sides_text(result.sides, language)
    return {
        "name": result.name,
        "label": result.label(language),
        "clause": wording.citation(result.check.item),
        "verdict": result.verdict,
        "demand": demand,
        "limit": limit,
        "ratio": ratio_text(result.ratio),
        "remark": wording.remark(result)(language),
        "missing": result.missing,
    }


def _reported(name: str, result: ReportedResult, language: Language) -> Json:
    return {
        "name": name,
        "label": result.step.label(language),
        "verdict": result.verdict,
        "reported": result.figure.entry.text,
        "computed": reading_text(result.step.reading, language),
        "remark": wording.reported_remark(result)(language),
    }
