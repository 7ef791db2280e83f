"""The rule book clause by clause, and the office's records of comparing it with the printed document."""

import datetime

import flask

from kuicheck.engine.compiling import confirming
from kuicheck.engine.compiling.opened_pack import OpenedPack
from kuicheck.parser.errors import error
from kuicheck.parser.files.decoding import read_bytes
from kuicheck.parser.packs.confirmations import KINDS, LARGEST_FILE, Subject, office_file
from kuicheck.parser.text import Text
from kuicheck.reports.records.office_file import add_entries, office_path, take_in
from kuicheck.reports.revisions.proof_sheet import STATES, proof_sheet, sheet_coverage
from kuicheck.reports.revisions.rule_book import excerpt
from kuicheck.reports.writers.html import html_fragment
from kuicheck.web.jobs import Json
from kuicheck.web.results import problems_json
from kuicheck.web.workspace import file_name, file_response, language, posted, workspace

routes = flask.Blueprint("proof", __name__)


def _opened() -> OpenedPack:
    catalog = workspace().catalog()
    return OpenedPack(catalog, catalog.select(flask.request.args["pack"])[0])


def _subject(opened: OpenedPack) -> Subject:
    return Subject(opened.edition.id, flask.request.args["kind"], flask.request.args["name"])


@routes.get("/confirmations")
def sheet() -> Json:
    opened, chosen = _opened(), language()
    lines, path = proof_sheet(opened), office_file()
    return {
        "title": opened.edition.title(chosen),
        "provenance": opened.edition.provenance(chosen),
        "tally": sheet_coverage(lines).line()(chosen),
        "file": str(path or ""),
        "kept": bool(opened.catalog.ledger.confirmations),
        "problems": problems_json(opened.catalog.ledger.warnings(), chosen),
        "lines": [
            {
                "kind": subject.kind,
                "name": subject.name,
                "label": (Text(subject.name) if subject.kind == "clause" else KINDS["table"])(chosen),
                "title": line.title(chosen),
                "state": line.state,
                "said": STATES[line.state](chosen),
                "remarks": [remark(chosen) for remark in line.remarks],
                "own": any(r.subject == subject for r in (*line.standing.holding, *line.standing.lapsed)),
                "gone": not line.content,
            }
            for subject, line in lines.items()
        ],
    }


@routes.get("/confirmations/excerpt")
def shown() -> Json:
    opened = _opened()
    line = proof_sheet(opened).get(_subject(opened))
    if line is None or not line.content:
        flask.abort(404)
    return {"html": html_fragment(excerpt(opened, line), language()), "content": line.content}


@routes.post("/confirmations")
def confirm() -> Json:
    opened, body = _opened(), posted()
    subject = _subject(opened)
    by, printing, content, date = (str(body.get(key) or "") for key in ("by", "printing", "content", "date"))
    try:
        day = datetime.date.fromisoformat(date)
    except ValueError:
        raise error("The record needs its date.", "記録には日付が必要です。") from None
    if body.get("withdraw"):
        add_entries(confirming.new_retractions(opened.catalog, subject, by, day))
    elif content == confirming.digests(opened.catalog, opened.folder).get(subject):
        add_entries([confirming.new_confirmation(subject, content, by, day, printing)])
    else:
        raise error(
            "The rules have changed since they were shown, so nothing was recorded.",
            "表示した後に規則が変わったため、記録していません。",
            None,
            Text(
                "Open the clause again, and compare it anew.",
                "条項を開き直して、あらためて照合してください。",
            ),
        )
    return sheet()


@routes.get("/confirmations/file")
def records() -> flask.Response:
    return file_response(read_bytes(office_path(), LARGEST_FILE), "confirmations.toml")


@routes.post("/confirmations/file")
def take_records() -> Json:
    return {"added": take_in(flask.request.get_data(), file_name(flask.request.args.get("name", "")))}
