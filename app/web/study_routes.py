"""What else could be done with the open design: other values of its inputs, or another edition of its rules."""

import tempfile
from pathlib import Path, PurePath

import flask
import numpy as np

from kuicheck.engine.audit import Audit
from kuicheck.engine.compiling.opened_pack import OpenedPack
from kuicheck.engine.decisions import Progress
from kuicheck.engine.revisions.impact import Impact, impact
from kuicheck.engine.revisions.moves import Move, Result, ratio_of
from kuicheck.engine.sweep.axes import read_axes
from kuicheck.engine.sweep.batches import Objective
from kuicheck.engine.sweep.search import VERDICTS, Sweep, objective_of
from kuicheck.engine.tracing.steps import Reading
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.text import NO_TEXT, Language, Text, joined
from kuicheck.reports import wording
from kuicheck.reports.report_files import check_suffix
from kuicheck.reports.revisions.impact_report import impact_document, impact_summary, move_label, move_remarks
from kuicheck.reports.revisions.revision_wording import cause_text, notices
from kuicheck.reports.sweep import sweep_wording
from kuicheck.reports.sweep.files import write_sweep
from kuicheck.reports.typesetting.numbers import ratio_text, reading_text
from kuicheck.reports.writers.formats import document_bytes
from kuicheck.web.download_names import download_stem
from kuicheck.web.jobs import Json
from kuicheck.web.results import problems_json
from kuicheck.web.workspace import file_response, language, posted, workspace

routes = flask.Blueprint("studies", __name__)

COMBINATIONS_LISTED = 50
_MOVES_LISTED = 200


@routes.post("/audits/<key>/sweeps")
def sweep(key: str) -> Json:
    body, shelves, chosen = posted(), workspace(), language()
    audit = shelves.audits.get(key)
    axes = read_axes(audit.program, [str(axis) for axis in body.get("vary") or flask.abort(400)])
    goal = str(body.get("objective") or "")
    objectives = [objective_of(audit.program, goal, -1 if body.get("greatest") else 1)] if goal else []

    def work(progress: Progress) -> Json:
        found = Sweep(audit.program, audit.design, axes, objectives, bool(body.get("keepSignOffs")), progress)
        counts = np.bincount(found.verdicts, minlength=len(VERDICTS)).tolist()
        said = [*sweep_wording.conclusion(found), *sweep_wording.notes(found)]
        return {
            "key": shelves.sweeps.put(found),
            "counts": dict(zip(VERDICTS, counts, strict=True)),
            "conclusion": [wording.with_quotes(line)(chosen) for line in said],
            "problems": problems_json(found.warnings, chosen),
            "headings": [
                *(axis.label(chosen) for axis in axes),
                *(each.variable.label(chosen) for each in _further(found)),
            ],
            "rows": [
                _combination(found, index, chosen) for index in found.order[:COMBINATIONS_LISTED].tolist()
            ],
        }

    return shelves.start(work)


def _further(found: Sweep) -> list[Objective]:
    """The page has one objective at most, and a varied input has its column already."""
    return [
        goal for goal in found.objectives if all(goal.variable is not axis.variable for axis in found.axes)
    ]


def _combination(found: Sweep, index: int, chosen: Language) -> Json:
    governing, readings = found.governing(index), found.readings(index)
    changing = {check.name for check, changes in zip(found.checks, found.changes, strict=True) if changes}
    return {
        "verdict": VERDICTS[found.verdicts[index]],
        "picked": index == found.best,
        "shown": [
            reading_text(reading, chosen)
            for reading in (*readings, *found.objective_readings(index)[: len(_further(found))])
        ],
        "inputs": {axis.name: _as_typed(reading) for axis, reading in zip(found.axes, readings, strict=True)},
        "governing": governing.check.label(chosen) if governing else "",
        "ratio": ratio_text(governing.ratio) if governing else "",
        "unpassed": joined(each.check.label for each in found.unpassed(index) if each.check.name in changing)(
            chosen
        ),
    }


def _as_typed(reading: Reading) -> str:
    if reading.is_number:
        return f"{reading.number:.12g}{reading.unit.suffix}"
    return str(reading.value).lower() if isinstance(reading.value, bool) else str(reading.value)


@routes.get("/sweeps/<key>/sweep.<any(svg, xlsx):suffix>")
def sweep_file(key: str, suffix: str) -> flask.Response:
    found = workspace().sweeps.get(key)
    with tempfile.TemporaryDirectory() as folder, workspace().tracing:
        write_sweep(found, path := Path(folder, f"sweep.{suffix}"), language())
        return file_response(
            path.read_bytes(),
            _named(found.design.title, found.design.name, Text("sweep", "比較検討"), suffix),
        )


def _named(title: str, name: str, what: Text, suffix: str) -> str:
    return f"{download_stem(title, PurePath(name).stem)}-{what(language())}.{suffix}"


def _others(audit: Audit, catalog: Catalog) -> dict[str, OpenedPack]:
    """The editions, and the amendments under other names, that share an ancestor's name with the audited one."""
    own = catalog.select(audit.program.edition.id)[0]
    names = {folder.edition.name for folder in catalog.lineage(own)}
    return {
        folder.edition.id: OpenedPack(catalog, folder)
        for folder in catalog.folders.values()
        if folder is not own and names & {each.edition.name for each in catalog.lineage(folder)}
    }


@routes.get("/audits/<key>/editions")
def editions(key: str) -> Json:
    audit = workspace().audits.get(key)
    others = [pack.edition for pack in _others(audit, workspace().catalog()).values()]
    described = [
        {"id": each.id, "title": f"{each.edition}: {each.title(language())}"}
        for each in (audit.program.edition, *others)
    ]
    return {"own": described[0], "others": described[1:]}


@routes.post("/audits/<key>/impacts")
def revision(key: str) -> Json:
    shelves, chosen = workspace(), language()
    audit, catalog = shelves.audits.get(key), shelves.catalog()
    new = _others(audit, catalog).get(str(posted().get("edition"))) or flask.abort(404)
    old = OpenedPack(catalog, catalog.select(audit.program.edition.id)[0])

    def work(progress: Progress) -> Json:
        progress(0, 0, NO_TEXT)
        found: Impact = impact(old, new, [audit.design])
        (design,) = found.designs
        return {
            "key": shelves.impacts.put(found),
            "checklist": f"{new.edition.id}/{design.checklist}",
            "verdicts": design.verdicts,
            "summary": impact_summary(found)(chosen),
            "remarks": [wording.with_quotes(text)(chosen) for text in (*notices(old, new), *design.remarks)],
            "problems": problems_json(design.problems, chosen),
            "moves": [_move(move, design.cases > 1, chosen) for move in design.moves[:_MOVES_LISTED]],
            "unlisted": max(0, len(design.moves) - _MOVES_LISTED),
        }

    return shelves.start(work)


def _move(move: Move, with_case: bool, chosen: Language) -> Json:
    def side(result: Result | None) -> Json | None:
        return {"verdict": result.verdict, "ratio": ratio_text(ratio_of(result))} if result else None

    remarks = joined([move_remarks(move), *map(cause_text, move.causes)])
    return {
        "case": move.case if with_case else "",
        "clause": wording.citation(move.item),
        "label": move_label(move)(chosen),
        "old": side(move.old),
        "new": side(move.new),
        "flips": move.flips,
        "remark": wording.with_quotes(remarks)(chosen),
    }


@routes.get("/impacts/<key>/impact.<any(html, pdf, docx):suffix>")
def impact_file(key: str, suffix: str) -> flask.Response:
    found = workspace().impacts.get(key)
    with workspace().tracing:
        data = document_bytes(impact_document(found), check_suffix(f".{suffix}"), language())
    return file_response(
        data, _named(found.designs[0].title, found.designs[0].name, Text("revision", "改定の影響"), suffix)
    )
