"""An audit as the page lists it, with its numbers already in print."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from kuicheck.engine.audit import Audit
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.results import CaseResult, CheckResult, ReportedResult
from kuicheck.engine.verdicts import severity
from kuicheck.parser.entries import Entry
from kuicheck.parser.errors import Problem
from kuicheck.parser.files.toml_files import KeyPath
from kuicheck.parser.text import Language, Text
from kuicheck.reports import wording
from kuicheck.reports.groups import groups_of
from kuicheck.reports.typesetting.formulas import RELATIONS
from kuicheck.reports.typesetting.numbers import comparison_text, ratio_text, reading_text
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
                "input": problem.input,
                "place": "" if own else str(place or ""),
                "path": (paths or {}).get(place.line) if own and place else None,
            }
        )
    return listed


def by_label(problem: Problem, program: Program) -> Problem:
    """The form shows an input by its label, so a message about it does too."""

    def relabelled(language: Language, quotes: str) -> str:
        def label(found: re.Match[str]) -> str:
            variable = program.variables.get(found[1])
            return quotes.format(variable.label(language)) if variable else found[0]

        return re.sub("`([^`]*)`", label, problem.message(language), count=1)

    return replace(problem, message=Text(relabelled("en", "“{}”"), relabelled("ja", "「{}」")))


def by_title(notice: Text, program: Program, language: Language) -> str:
    """The page calls a document by its title, not by the name of its pack."""
    text, quotes = notice(language), Text("“{}”", "「{}」")(language)
    for source in program.sources:
        if source.edition.shipped:
            text = text.replace(source.edition.id, quotes.format(source.edition.title(language)))
    return text


def results_json(audit: Audit, language: Language, with_values: bool = True) -> Json:
    return {
        "verdict": audit.verdict,
        "edition": f"{audit.program.edition.title(language)} ({audit.edition_reason(language)})",
        "titles": {source.edition.id: source.edition.title(language) for source in audit.program.sources},
        "groups": [
            {"name": group.name, "verdict": group.verdict, "cases": [case.id for case in group.cases]}
            for group in groups_of(audit)
        ],
        "by_case": sorted({key for case in audit.design.cases for key in case.inputs})
        if audit.design.case_table
        else [],
        "cases": [
            _case(case, language) | ({"values": _values(case, language)} if with_values else {})
            for case in audit.cases
        ],
    }


def texts(entries: Mapping[str, Entry]) -> dict[str, str]:
    return {name: entry.text for name, entry in entries.items()}


def _case(case: CaseResult, language: Language) -> Json:
    checks = sorted(case.checks.values(), key=lambda check: -severity(check.verdict))
    return {
        "id": case.id,
        "verdict": case.verdict,
        "spoilt": bool(case.problems),
        "tally": wording.tally(check.verdict for check in checks)(language),
        "checks": [_check(check, language) | ({"remark": ""} if case.problems else {}) for check in checks],
        "reported": [_reported(name, result, language) for name, result in case.reported.items()],
        "defaults": {
            name: reading_text(reading, language) for name, _, reading in case.readings(inputs=True)
        },
    }


def _values(case: CaseResult, language: Language) -> list[Json]:
    return [
        {
            "name": name,
            "label": variable.label(language),
            "symbol": variable.symbol,
            "text": reading_text(reading, language),
        }
        for name, variable, reading in case.readings(inputs=False)
    ]


def _check(result: CheckResult, language: Language) -> Json:
    value, sign, limit = comparison_text(result.sides, language)
    return {
        "name": result.name,
        "label": result.label(language),
        "clause": wording.citation(result.check.item),
        "verdict": result.verdict,
        "value": value,
        "sign": RELATIONS.get(sign, sign),
        "limit": limit,
        "ratio": ratio_text(result.ratio),
        "remark": wording.remark(result)(language),
        "missing": result.missing,
        "missing_rows": [[cause.input, cause.row + 1] for cause in result.causes if cause.row is not None],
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
