"""The packs: their checklists and examples, their rule books, and what differs between two."""

import flask

from kuicheck.engine.compiling.overview import checklists_of
from kuicheck.parser.errors import KuicheckError
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.packs.editions import PackFolder
from kuicheck.reports.revisions.revision_files import diff_html, rule_book_html
from kuicheck.web.examples import Example, examples_of
from kuicheck.web.jobs import Json
from kuicheck.web.results import problems_json
from kuicheck.web.workspace import file_response, language, workspace

routes = flask.Blueprint("packs", __name__)


@routes.get("/settings")
def settings() -> Json:
    return {"language": workspace().default_language}


@routes.get("/packs")
def packs() -> Json:
    catalog = workspace().catalog()
    examples = examples_of(catalog)
    names = sorted({folder.edition.name for folder in catalog.folders.values()})
    editions = [folder for name in names for folder in reversed(catalog.editions_of(name))]
    return {"packs": [_pack(catalog, folder, examples) for folder in editions]}


def _pack(catalog: Catalog, folder: PackFolder, examples: dict[str, Example]) -> Json:
    edition = folder.edition
    newest = folder is catalog.editions_of(edition.name)[-1]
    described: Json = {
        "id": edition.id,
        "title": edition.title(language()),
        "publisher": edition.publisher(language()),
        "caveat": edition.caveat(language()),
        "shipped": edition.shipped,
        "newest": newest,
    }
    try:
        checklists = checklists_of(catalog, folder)
    except KuicheckError as failure:
        return described | {"checklists": [], "problems": problems_json(failure.problems, language())}
    described["checklists"] = [
        {
            "name": f"{edition.id}/{name}",
            "title": checklist.title(language()),
            "layered": checklist.layered,
            "examples": [
                {"id": key, "title": example.title}
                for key, example in examples.items()
                if newest and example.checklist == f"{edition.name}/{name}"
            ],
        }
        for name, checklist in checklists.items()
    ]
    return described


@routes.get("/book")
def rule_book() -> flask.Response:
    page = rule_book_html(workspace().catalog(), flask.request.args["pack"], language())
    return file_response(page.encode(), "rules.html")


@routes.get("/diff")
def changes() -> flask.Response:
    page = diff_html(workspace().catalog(), flask.request.args["old"], flask.request.args["new"], language())
    return file_response(page.encode(), "changes.html")
