"""A table of cases: the list of its rows, each row's report, and its results as a file."""

import tempfile
from dataclasses import replace
from pathlib import Path, PurePath

import flask
from flask import request

from kuicheck.engine.compiling.loading import load_checklist
from kuicheck.engine.decisions import Progress
from kuicheck.engine.own_sheets.checking import SheetCheck
from kuicheck.engine.own_sheets.opening import table_or_sheet
from kuicheck.engine.tabular.opening import Opened, open_source
from kuicheck.engine.tabular.table import CaseTable
from kuicheck.parser.designs import sign_off_files
from kuicheck.parser.designs.design_files import parse_design
from kuicheck.parser.designs.form_maps import NO_MAP, is_form_map, parse_form_map
from kuicheck.parser.errors import KuicheckError, Place, Problem, error
from kuicheck.parser.files.toml_files import read_toml
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.sheets.sheet import TableFile
from kuicheck.parser.text import Language, Text
from kuicheck.reports import wording
from kuicheck.reports.report_files import render_report
from kuicheck.reports.tabular.results import list_cases, write_results
from kuicheck.reports.tabular.summary import Listed, Summary
from kuicheck.reports.tabular.template import workbook_template
from kuicheck.reports.typesetting.numbers import ratio_text
from kuicheck.web.download_names import download_stem
from kuicheck.web.jobs import Json
from kuicheck.web.results import by_title, problems_json
from kuicheck.web.sheet_routes import MAP_NAME, columns_json, map_data, meanings_json, sheet_json
from kuicheck.web.signing import requested_sign_off
from kuicheck.web.workspace import file_name, file_response, language, posted, workspace

routes = flask.Blueprint("tables", __name__)

ROWS_LISTED = 50_000


@routes.get("/workbook")
def blank_workbook() -> flask.Response:
    program, _ = load_checklist(workspace().catalog(), request.args["checklist"])
    data = workbook_template(program, program.pinned_name, language())
    return file_response(data, f"{program.checklist.name}.xlsx")


@routes.post("/tables")
def audit_table() -> Json:
    body, shelves, chosen = posted("files"), workspace(), language()
    files = [TableFile(file_name(name), shelves.files.get(str(key))) for name, key in body["files"].items()]

    def work(progress: Progress) -> Json:
        maps = [
            file for file in files if file.name.lower().endswith(".toml") and is_form_map(file.data or b"")
        ]
        form = map_data(body["map"]) if isinstance(body.get("map"), dict) else maps[0].data if maps else None
        source, table = _opened([file for file in files if file not in maps], shelves.catalog(), body, form)
        common = {
            "checklist": table.program.pinned_name,
            "notices": [
                by_title(each, table.program, chosen) for each in wording.source_notices(table.program)
            ],
            "map": read_toml(form, MAP_NAME).data if form else {},
            "meanings": meanings_json(table.program, chosen),
            "titles": [sheet.title for sheet in source.sheets],
        }
        if isinstance(table, SheetCheck):
            return common | sheet_json(table, shelves, chosen)
        total = sum(rows.size for rows in table.rows())
        if total > ROWS_LISTED:
            raise _too_long(table.name)
        summary, rows = Summary(), list[Json]()
        for case in list_cases(table, summary):
            rows.append({"number": len(rows) + 1, **_row(table, case, chosen)})
            progress(len(rows), total, Text(f"{len(rows)} / {total}"))
        return common | {
            "key": shelves.tables.put(table),
            "verdict": summary.verdict,
            "columns": columns_json(table),
            "problems": problems_json(table.warnings, chosen),
            "labels": {name: check.label(chosen) for name, check in table.program.signable.items()},
            "signOffs": sign_off_files.file_beside(table.name),
            "rows": rows,
        }

    return shelves.start(work)


def _opened(
    files: list[TableFile], catalog: Catalog, body: Json, form: bytes | None
) -> tuple[Opened, CaseTable | SheetCheck]:
    """Of files that came together one holds the cases, the others child tables, and a design what all share."""
    checklist, layout, title = (str(body.get(key) or "") or None for key in ("checklist", "layout", "sheet"))
    settled = parse_form_map(form, MAP_NAME) if form else NO_MAP
    signed = next((file for file in files if file.name.endswith(sign_off_files.SUFFIX)), None)
    files = [file for file in files if file is not signed]
    designs = [file for file in files if file.name.lower().endswith(".toml")]
    tables = [file for file in files if file not in designs]
    if len(designs) > 1 or not tables:
        raise error(
            "Drop a table and at most one design.", "表と、設計ファイルを 1 つまでドロップしてください。"
        )
    shared = parse_design(designs[0].data or b"", designs[0].name, None, checklist) if designs else None
    problems = list[Problem]()
    for cases in tables:
        try:
            others = [("", file) for file in tables if file is not cases]
            source = open_source(cases, catalog, checklist, shared, signed, settled)
            return source, table_or_sheet(source, layout, others, title)
        except KuicheckError as failure:
            problems += failure.problems
    choose = Text("Choose it above.", "上の欄で選んでください。")
    raise KuicheckError(
        *(
            replace(p, remedy=choose, input="checklist") if "--checklist" in p.remedy.en else p
            for p in problems
        )
    )


def _too_long(name: str) -> KuicheckError:
    return error(
        f"The page lists at most {ROWS_LISTED:,} cases.",
        f"ページに表示できるのは {ROWS_LISTED:,} ケースまでです。",
        Place(name),
        Text(
            "Split the table, or use `kuicheck check`.", "表を分割するか、`kuicheck check` を使ってください。"
        ),
    )


def _row(table: CaseTable, case: Listed, chosen: Language) -> Json:
    check = table.program.signable.get(case.governing)
    return {
        "id": case.id,
        "verdict": case.verdict,
        "governing": f"{wording.citation(check.item)} {check.label(chosen)}" if check else case.governing,
        "ratio": ratio_text(case.ratio),
        "reason": case.reason(chosen),
        "open": [name for name, verdict in case.checks.items() if verdict == "review"],
    }


@routes.get("/tables/<key>/rows/<int:number>/report.<any(html, pdf, docx):suffix>")
def row_report(key: str, number: int, suffix: str) -> flask.Response:
    table = workspace().tables.get(key)
    with workspace().tracing:
        rows = table.select(numbers=[number])
        data = render_report(
            table.audit(rows), f".{suffix}", language(), full_trace="full_trace" in flask.request.args
        )
    title = table.shared.title or PurePath(table.name).stem
    name = f"{download_stem(title, 'report')}-{download_stem(rows.ids[0], str(number))[:20]}"
    return file_response(data, f"{name}.{suffix}")


@routes.post("/tables/<key>/rows/<int:number>/sign-offs")
def sign_row(key: str, number: int) -> Json:
    """Answers with the table's file of sign-offs, of which `file` is the earlier state."""
    body, shelves = posted(), workspace()
    table = shelves.tables.get(key)
    with shelves.tracing:
        rows = table.select(numbers=[number])
        sign_off = replace(requested_sign_off(table.audit(rows), body), case=rows.ids[0])
    old = shelves.files.get(str(body["file"])) if body.get("file") else sign_off_files.EMPTY
    name = sign_off_files.file_beside(table.name)
    return {"key": shelves.keep_file(sign_off_files.with_sign_off(old, name, sign_off))}


@routes.get("/tables/<key>/results.<any(xlsx, csv):suffix>")
def results(key: str, suffix: str) -> flask.Response:
    with tempfile.TemporaryDirectory() as folder, workspace().tracing:
        path = Path(folder, f"results.{suffix}")
        write_results(workspace().tables.get(key), [path], language())
        return file_response(path.read_bytes(), path.name)
