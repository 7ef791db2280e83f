"""The application, its answers to failures, and the socket that it listens on."""

import gc
import logging
import mimetypes
import socket
from collections.abc import Sequence
from typing import Any

import flask
from waitress.server import create_server
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from kuicheck.parser.errors import KuicheckError, Problem
from kuicheck.parser.text import Language, Text
from kuicheck.web import (
    design_routes,
    guards,
    manual_routes,
    pack_routes,
    ports,
    proof_routes,
    sheet_routes,
    study_routes,
    table_routes,
)
from kuicheck.web.results import problems_json
from kuicheck.web.workspace import Workspace, language

# Python takes these from the Windows registry, where some programs set `.js` to plain text.
# A browser then refuses to run the page.
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".html": "text/html", ".svg": "image/svg+xml"}
_OBJECTS_PER_COLLECTION = 50_000


def listen(port: int, rules: Sequence[str], default_language: Language) -> tuple[Any, str]:
    """A server that has yet to `run`, and its address."""
    app = create_app(rules, default_language)
    listener = ports.bound(port)
    return server_on(listener, app), ports.address_of(listener.getsockname()[1])


def server_on(listener: socket.socket, app: flask.Flask) -> Any:
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    return create_server(
        app, sockets=[listener], threads=8, ident="kuicheck", max_request_body_size=2 * guards.UPLOAD_BYTES
    )


def create_app(rules: Sequence[str] = (), default_language: Language = "en") -> flask.Flask:
    for suffix, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, suffix)
    # An audit makes many objects and few cycles, and each full search for those would hold up an answer.
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    app = flask.Flask(__name__)
    app.config["MAX_CONTENT_LENGTH"] = guards.UPLOAD_BYTES
    app.json.sort_keys = False  # type: ignore[attr-defined]
    app.extensions["kuicheck"] = Workspace(rules, default_language)
    app.before_request(guards.refuse_strangers)
    app.after_request(guards.add_policies)
    app.add_url_rule("/", "page", lambda: app.send_static_file("index.html"))
    for module in (pack_routes, proof_routes, design_routes, table_routes, sheet_routes, study_routes):
        app.register_blueprint(module.routes, url_prefix="/api")
    app.register_blueprint(manual_routes.routes)
    app.register_error_handler(Exception, _refusal)
    return app


def _refusal(failure: Exception) -> tuple[dict[str, Any] | flask.Response, int]:
    problems, status = _problems_of(failure)
    # A link opens in a tab of its own, where no script is there to word the answer.
    if flask.request.accept_mimetypes.best == "text/html":
        return flask.Response(KuicheckError(*problems).render(language()), mimetype="text/plain"), status
    return {"problems": problems_json(problems, language())}, status


def _problems_of(failure: Exception) -> tuple[Sequence[Problem], int]:
    status = failure.code or 400 if isinstance(failure, HTTPException) else 500
    if isinstance(failure, KuicheckError):
        return failure.problems, 422
    if isinstance(failure, RequestEntityTooLarge):
        limit = guards.UPLOAD_BYTES // 2**20
        problem = Problem(
            Text(
                f"The file is larger than the limit of {limit} MiB.",
                f"ファイルが上限の {limit} MiB を超えています。",
            ),
            remedy=Text("Audit it with `kuicheck check`.", "`kuicheck check` で照査してください。"),
        )
    elif isinstance(failure, HTTPException):
        problem = Problem(
            Text(f"The request was refused ({status}).", f"要求を受け付けられません ({status})。")
        )
    else:
        flask.current_app.logger.exception("kuicheck failed")
        cause = f"{type(failure).__name__}: {failure}"
        problem = Problem(Text(f"kuicheck failed ({cause}).", f"kuicheck の内部エラーです ({cause})。"))
    return [problem], status
