"""What a running page holds in memory, and what every route reads from a request."""

import io
import re
import threading
from collections.abc import Callable, Sequence
from pathlib import PurePath

import flask

from kuicheck.engine.audit import Audit
from kuicheck.engine.decisions import Progress
from kuicheck.engine.evaluation.recall import Recall
from kuicheck.engine.own_sheets.checking import SheetCheck
from kuicheck.engine.revisions.impact import Impact
from kuicheck.engine.sweep.search import Sweep
from kuicheck.engine.tabular.table import CaseTable
from kuicheck.parser.files.decoding import content_hash
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.text import Language
from kuicheck.web.guards import REPORT_POLICY
from kuicheck.web.jobs import Job, Json, Shelf


class Workspace:
    def __init__(self, rules: Sequence[str], default_language: Language) -> None:
        self._rules = rules
        self.default_language = default_language
        self.jobs = Shelf[Job](64)
        self.audits = Shelf[Audit](24)
        self.files = Shelf[bytes](64)
        self.tables = Shelf[CaseTable](4)
        self.sheets = Shelf[SheetCheck](4)
        self.sweeps = Shelf[Sweep](2)
        self.impacts = Shelf[Impact](2)
        self.recall = Recall()
        self.tracing = threading.Lock()
        """An audit traces lazily, so two requests must not look into one at once."""
        self.catalog()

    def catalog(self) -> Catalog:
        """Read anew, so that an edited pack counts at once."""
        return Catalog(self._rules)

    def keep_file(self, data: bytes) -> str:
        """Under its hash, so that the page can send it again after a restart."""
        return self.files.put(data, content_hash(data))

    def start(self, work: Callable[[Progress], Json]) -> Json:
        """Stops the job that the request says it replaces."""
        if replaced := self.jobs.find(flask.request.args.get("replaces", "")):
            replaced.cancelled = True
        job = Job(work)
        return job.answer(self.jobs.put(job), language())


def workspace() -> Workspace:
    current: Workspace = flask.current_app.extensions["kuicheck"]
    return current


def language() -> Language:
    asked = flask.request.args.get("lang")
    return "ja" if asked == "ja" else "en" if asked == "en" else workspace().default_language


def posted(*tables: str) -> Json:
    """The request's JSON, which must have these tables."""
    body = flask.request.get_json()
    if not (isinstance(body, dict) and all(isinstance(body.get(table), dict) for table in tables)):
        flask.abort(400)
    return body


def file_name(typed: object) -> str:
    """Only ever a label: nothing is opened by it."""
    return re.split(r"[/\\]", re.sub(r"[\x00-\x1f]", "", str(typed)))[-1][-200:] or "design.toml"


def file_response(data: bytes, name: str) -> flask.Response:
    """HTML is shown unless the request asks to `save` it; the rest is saved."""
    shown = PurePath(name).suffix == ".html" and "save" not in flask.request.args
    response = flask.send_file(io.BytesIO(data), download_name=name, as_attachment=not shown)
    response.headers["Content-Security-Policy"] = REPORT_POLICY
    return response
