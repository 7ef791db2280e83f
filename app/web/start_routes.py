"""The ways in from the first page: a job's drawing, the example of a sheet, and the checklists that a sheet fits."""

import contextlib

import flask
from flask import request

from kuicheck.engine.compiling.overview import checklists_of
from kuicheck.parser.errors import KuicheckError
from kuicheck.parser.files import limits
from kuicheck.parser.files.decoding import read_bytes
from kuicheck.parser.sheets.opening import open_sheets
from kuicheck.parser.sheets.sheet import TableFile
from kuicheck.reports.drawings.svg import scene_svg
from kuicheck.web.example_sheets import workbook_from
from kuicheck.web.examples import examples_of, sheet_of
from kuicheck.web.guides import guide_of
from kuicheck.web.jobs import Json
from kuicheck.web.likely_checklists import likely_checklists
from kuicheck.web.workspace import file_name, file_response, language, posted, workspace

routes = flask.Blueprint("start", __name__)


@routes.get("/example-drawing")
def example_drawing() -> Json:
    catalog = workspace().catalog()
    example = examples_of(catalog).get(request.args["id"]) or flask.abort(404)
    scene = example.general_scene(catalog)
    return {"svg": scene_svg(scene, language()) if scene else ""}


@routes.get("/example-sheet")
def example_sheet() -> flask.Response:
    catalog = workspace().catalog()
    guide = guide_of(catalog, catalog.select(request.args["pack"])[0])
    job = next((job for job in guide.jobs if job.is_sheet and job.example == request.args["id"]), None)
    path = (job and sheet_of(guide, job)) or flask.abort(404)
    return file_response(
        workbook_from(read_bytes(path, limits.DESIGN_FILE_BYTES), path.name), f"{path.stem}.xlsx"
    )


@routes.post("/likely-checklists")
def likely() -> Json:
    catalog, known = workspace().catalog(), dict[str, frozenset[str]]()
    names = {folder.edition.name for folder in catalog.folders.values()}
    for folder in (catalog.editions_of(name)[-1] for name in sorted(names)):
        with contextlib.suppress(KuicheckError):
            overviews = checklists_of(catalog, folder)
            known |= {f"{folder.edition.id}/{name}": each.words for name, each in overviews.items()}
    named = {file_name(name): str(key) for name, key in posted("files")["files"].items()}
    files = [TableFile(name, workspace().files.get(key)) for name, key in named.items()]
    sheets = [sheet for file in files if not file.name.endswith(".toml") for sheet in open_sheets(file)]
    return {"likely": [{"name": name, "words": words} for name, words in likely_checklists(sheets, known)]}
