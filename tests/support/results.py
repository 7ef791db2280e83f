"""Results under the keys of the JSON, without the trace of all that each rests on, which takes most of its time."""

from kuicheck.engine.program.compiled import Doubt
from kuicheck.reports.records.audit_json import reading_json


def checks_of(case):
    return {
        name: {
            "verdict": result.verdict,
            "ratio": result.ratio,
            "demand": reading_json(result.sides.demand) if result.sides else None,
            "missing": result.missing,
            "reasons": [cause.message.as_json() for cause in result.causes],
        }
        | ({"doubt": True} if isinstance(result.check, Doubt) else {})
        for name, result in case.checks.items()
    }


def results_of(case):
    return {
        "verdict": case.verdict,
        "checks": checks_of(case),
        "values": {name: reading_json(reading) for name, _, reading in case.readings(inputs=False)},
        "reported": {name: {"verdict": r.verdict, "agrees": r.agrees} for name, r in case.reported.items()},
    }
