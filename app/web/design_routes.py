"""One design: its form, its audit, and the files that come in and go out."""

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import PurePath

import flask
from flask import request

from kuicheck.engine.audit import audit_design
from kuicheck.engine.compiling.loading import load_checklist
from kuicheck.engine.decisions import Progress
from kuicheck.engine.evaluation.relevance import relevant_names
from kuicheck.parser.designs import job_files
from kuicheck.parser.designs.design_files import design_from_mapping, parse_design
from kuicheck.parser.errors import KuicheckError, error
from kuicheck.parser.files import limits
from kuicheck.parser.files.decoding import check_size
from kuicheck.parser.files.toml_files import read_toml
from kuicheck.parser.text import Text
from kuicheck.reports.drawings.designs import drawings_of
from kuicheck.reports.report_files import check_suffix, render_report, working_html
from kuicheck.reports.writers.html import stylesheet
from kuicheck.web import drafts, log_routes
from kuicheck.web.download_names import download_stem
from kuicheck.web.examples import examples_of
from kuicheck.web.forms import form_of
from kuicheck.web.guides import usable_guide
from kuicheck.web.jobs import Json
from kuicheck.web.results import by_label, problems_json, results_json
from kuicheck.web.signing import requested_sign_off
from kuicheck.web.workspace import file_name, file_response, language, posted, workspace

routes = flask.Blueprint("designs", __name__)
routes.register_blueprint(log_routes.routes)


@routes.get("/form")
def form() -> Json:
    catalog = workspace().catalog()
    program, _ = load_checklist(catalog, request.args["checklist"])
    return form_of(program, language(), usable_guide(catalog, catalog.folders[program.edition.id]))


@routes.post("/designs")
def open_design() -> Json:
    return _opened(request.get_data(), file_name(request.args["name"]), {})


@routes.post("/job-files")
def open_job() -> Json:
    name = file_name(request.args["name"])
    job = job_files.parse_job(request.get_data(), name)
    return _opened(job.design, f"{PurePath(name).stem}.toml", job.files)


@routes.get("/examples/<path:name>")
def open_example(name: str) -> Json:
    example = examples_of(workspace().catalog()).get(name) or flask.abort(404)
    opened = _opened(example.path.read_bytes(), example.path.name, example.files())
    if example.remarks:
        reasons = {figure: reason.as_json() for figure, reason in example.remarks.reasons.items()}
        opened["remarks"] = {"note": example.remarks.note.as_json(), "reasons": reasons}
    return opened


def _opened(data: bytes, name: str, files: Mapping[str, bytes]) -> Json:
    check_size(len(data), limits.DESIGN_FILE_BYTES, name)
    document = read_toml(data, name)
    # A log that it names may be dropped later, and until then the audit says so.
    without_log = {key: value for key, value in document.data.items() if key != "boring"}
    design = design_from_mapping(without_log) if "boring" in document.data else parse_design(data, name)
    program, _ = load_checklist(
        workspace().catalog(), design.checklist.text, design.date, design.checklist.place
    )
    return {
        "name": name,
        "design": drafts.draft_of(document, design, program),
        "files": {named: workspace().keep_file(content) for named, content in files.items()},
    }


@routes.post("/files")
def attach() -> Json:
    return {"key": workspace().keep_file(request.get_data())}


@routes.get("/files/<key>")
def attached_file(key: str) -> flask.Response:
    return file_response(workspace().files.get(key), "attachment")


def _posted_draft() -> tuple[Json, bytes, str]:
    """A file that was opened keeps its name. A new design, which has its checklist's, takes its title."""
    body = posted("design")
    design, name = body["design"], file_name(body.get("name", ""))
    if (stem := PurePath(name).stem) == str(design.get("checklist")).rpartition("/")[2]:
        name = download_stem(str(design.get("title") or ""), stem) + ".toml"
    return body, drafts.toml_of(design), name


@routes.post("/toml")
def toml() -> flask.Response:
    _, data, name = _posted_draft()
    return file_response(data, f"{PurePath(name).stem}.toml")


def _attached(body: Json) -> tuple[dict[str, bytes], list[str]]:
    """A draft's files by name, and the keys of those that are no longer held."""
    keys = {named: str(key) for named, key in dict(body.get("files") or {}).items()}
    found = {named: workspace().files.find(key) for named, key in keys.items()}
    files = {named: content for named, content in found.items() if content is not None}
    return files, [key for named, key in keys.items() if named not in files]


@routes.post("/job-file")
def job_file() -> flask.Response:
    """Only the files that the design still names go in, and all of those must."""
    body, data, name = _posted_draft()
    named = {value for _, value in drafts.walk(body["design"]) if isinstance(value, str)}
    files, _ = _attached(body)
    if lost := sorted(named & dict(body.get("files") or {}).keys() - files.keys()):
        raise error(
            f"The job needs {', '.join(lost)}, which this browser no longer has.",
            f"案件に必要な {'、'.join(lost)} がブラウザに残っていません。",
            None,
            Text("Drop it on the page again.", "もう一度ドロップしてください。"),
        )
    packed = job_files.JobFile(data, {each: files[each] for each in named & files.keys()}).packed()
    return file_response(packed, PurePath(name).stem + job_files.SUFFIX)


@routes.post("/drawings")
def drawings() -> Json:
    """None for a design that cannot be read. Its audit says why."""
    body, data, name = _posted_draft()
    try:
        design = parse_design(data, name, _attached(body)[0])
        drawn = drawings_of(design, workspace().catalog(), language(), request.args.get("case", ""))
    except KuicheckError:
        drawn = []
    return {"drawings": [asdict(each) for each in drawn]}


@routes.post("/audits")
def audit() -> Json:
    body, data, name = _posted_draft()
    shelves, chosen = workspace(), language()
    files, gone = _attached(body)
    lost, with_values = {"lost": gone}, request.args.get("values") != "0"

    def work(progress: Progress) -> Json:
        paths = drafts.paths_by_line(read_toml(data, name))
        try:
            design = parse_design(data, name, files)
            done = audit_design(
                design, shelves.catalog(), lenient=True, progress=progress, recall=shelves.recall
            )
        except KuicheckError as failure:
            return {**lost, "problems": problems_json(failure.problems, chosen, name, paths)}
        problems = [by_label(problem, done.program) for case in done.cases for problem in case.problems]
        warnings = [log_routes.for_the_page(warning, done) for warning in done.warnings]
        answer = results_json(done, chosen, with_values) | {
            **lost,
            "logged": log_routes.logged_json(done, chosen),
            "checklist": done.program.pinned_name,
            "problems": problems_json([*problems, *warnings], chosen, name, paths),
            "worked": drafts.worked_entries(body["design"]),
            "relevant": sorted(relevant_names(done.evaluator)),
        }
        shelves.recall.keep(done.evaluator)
        return answer | {"key": shelves.audits.put(done)}

    return shelves.start(work)


@routes.get("/jobs/<key>")
def job(key: str) -> Json:
    return workspace().jobs.get(key).answer(key, language())


@routes.get("/audits/<key>")
def kept_audit(key: str) -> Json:
    return {"verdict": workspace().audits.get(key).verdict}


@routes.get("/audits/<key>/working")
def working(key: str) -> Json:
    kind = "check" if request.args["kind"] == "check" else "value"
    with workspace().tracing:
        case = workspace().audits.get(key).case(request.args["case"])
        return {"html": working_html(case, request.args["name"], language(), kind)}


@routes.post("/audits/<key>/sign-offs")
def sign(key: str) -> Json:
    with workspace().tracing:
        sign_off = requested_sign_off(workspace().audits.get(key), posted())
    return {name: text for name, text in sign_off.as_entry().items() if text}


@routes.get("/report.css")
def report_styles() -> flask.Response:
    return flask.Response(stylesheet(), mimetype="text/css")


@routes.get("/audits/<key>/report.<suffix>")
def report(key: str, suffix: str) -> flask.Response:
    done, suffix = workspace().audits.get(key), check_suffix(f".{suffix}")
    with workspace().tracing:
        data = render_report(done, suffix, language(), full_trace="full_trace" in flask.request.args)
    return file_response(data, download_stem(done.design.title, PurePath(done.design.name).stem) + suffix)
