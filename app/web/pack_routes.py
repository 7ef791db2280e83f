"""The packs: their checklists and examples, their rule books, and what differs between two."""

import flask

from kuicheck.parser.catalog import Catalog
from kuicheck.parser.editions import PackFolder
from kuicheck.parser.errors import KuicheckError
from kuicheck.web.examples import Example, examples_of
from kuicheck.web.jobs import Json
from kuicheck.web.results import problems_json
from kuicheck.web.workspace import language, workspace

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
        pack = catalog.load(folder)
    except KuicheckError as failure:
        return described | {"checklists": [], "problems": problems_json(failure.problems, language())}
    layered = {item.file for item in pack.items if item.modifiers.stacked}
    described["checklists"] = [
        {
            "name": f"{edition.id}/{name}",
            "title": checklist.title(language()),
            "layered": any(file.name in layered for file in (*checklist.includes, *checklist.borrows)),
            "examples": [
                {"id": key, "title": example.title}
                for key, example in examples.items()
                if newest and example.checklist == f"{edition.name}/{name}"
            ],
        }
        for name, checklist in pack.checklists.items()
    ]
    return described
