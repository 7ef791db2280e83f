"""The packs: their checklists and examples, their rule books, and what differs between two."""

import flask

from kuicheck.engine.compiling.overview import Overview, checklists_of
from kuicheck.parser.errors import KuicheckError, Problem, suggest
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.packs.editions import PackFolder
from kuicheck.parser.text import Text
from kuicheck.reports.revisions.revision_files import diff_html, rule_book_html
from kuicheck.web import start_routes
from kuicheck.web.examples import Example, examples_of, sheet_of
from kuicheck.web.guides import Guide, guide_of
from kuicheck.web.jobs import Json
from kuicheck.web.results import problems_json
from kuicheck.web.workspace import file_response, language, workspace

routes = flask.Blueprint("packs", __name__)
routes.register_blueprint(start_routes.routes)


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
    editions = catalog.editions_of(edition.name)
    newest = folder is editions[-1]
    described: Json = {
        "id": edition.id,
        "title": edition.title(language()),
        "label": edition.title(language()),
        "jobs": [],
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
                {"id": key, "title": example.title(language())}
                | ({"differs": True} if example.remarks else {})
                for key, example in examples.items()
                if newest and example.checklist == f"{edition.name}/{name}"
            ],
        }
        for name, checklist in checklists.items()
    ]
    try:
        guide = guide_of(catalog, folder)
        described["jobs"] = _jobs(guide, folder, checklists, examples) if newest else []
        if guide.name:
            described["label"] = guide.name(language())
    except KuicheckError as failure:
        described["problems"] = problems_json(failure.problems, language())
    if len(editions) > 1:
        described["label"] += f" ({edition.edition})"
    return described


def _jobs(
    guide: Guide, folder: PackFolder, checklists: dict[str, Overview], examples: dict[str, Example]
) -> list[Json]:
    ids = {example.path: key for key, example in examples.items()}
    listed = []
    for job in guide.jobs:
        example = (
            (sheet_of(guide, job) and job.example) if job.is_sheet else ids.get(guide.examples / job.example)
        )
        if not example:
            message = Text(f"There is no example `{job.example}`.", f"設計例 `{job.example}` はありません。")
            remedy = Text(
                "Put it in the pack's `examples` folder.", "パックの `examples` フォルダに置いてください。"
            )
            raise KuicheckError(Problem(message, job.place, remedy))
        if job.checklist in checklists:
            listed.append(
                {
                    "title": job.title(language()),
                    "summary": job.summary(language()),
                    "source": guide.name(language()),
                    "checklist": f"{folder.edition.id}/{job.checklist}",
                    "sheet" if job.is_sheet else "example": example,
                    "order": job.order,
                }
            )
        elif folder is guide.home:
            message = Text(
                f"There is no checklist `{job.checklist}`.",
                f"チェックリスト `{job.checklist}` はありません。",
            )
            raise KuicheckError(Problem(message, job.place, suggest(job.checklist, checklists)))
    return listed


@routes.get("/book")
def rule_book() -> flask.Response:
    page = rule_book_html(workspace().catalog(), flask.request.args["pack"], language())
    return file_response(page.encode(), "rules.html")


@routes.get("/diff")
def changes() -> flask.Response:
    page = diff_html(workspace().catalog(), flask.request.args["old"], flask.request.args["new"], language())
    return file_response(page.encode(), "changes.html")
