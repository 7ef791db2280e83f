"""The application, its answers to failures, and the socket that it listens on."""

import logging
import socket
import sys
from collections.abc import Sequence
from typing import Any

import flask
from waitress.server import create_server
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from kuicheck.parser.errors import KuicheckError, Problem, error
from kuicheck.parser.text import Language, Text
from kuicheck.web import design_routes, guards, pack_routes, table_routes
from kuicheck.web.results import problems_json
from kuicheck.web.workspace import Workspace, language


def listen(port: int, rules: Sequence[str], default_language: Language) -> tuple[Any, str]:
    """A server that has yet to `run`, and its address."""
    app = create_app(rules, default_language)
    try:
        listener = socket.socket()
        # Windows would otherwise let two programs share the port; elsewhere a restart would have to wait.
        reuse = socket.SO_EXCLUSIVEADDRUSE if sys.platform == "win32" else socket.SO_REUSEADDR  # type: ignore[attr-defined,unused-ignore]
        listener.setsockopt(socket.SOL_SOCKET, reuse, 1)
        listener.bind((guards.HOST, port))
    except (OSError, OverflowError) as failure:
        listener.close()
        remedy = Text(
            "kuicheck may be running already. Close it, or choose another port with --port.",
            "kuicheck がすでに起動している可能性があります。終了するか、--port で別のポートを指定してください。",
        )
        raise error(
            f"Cannot listen on port {port}: {failure}.",
            f"ポート {port} を使えません: {failure}",
            None,
            remedy,
        ) from None
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = create_server(
        app, sockets=[listener], threads=8, ident="kuicheck", max_request_body_size=2 * guards.UPLOAD_BYTES
    )
    return server, f"http://{guards.HOST}:{listener.getsockname()[1]}/"


def create_app(rules: Sequence[str] = (), default_language: Language = "en") -> flask.Flask:
    app = flask.Flask(__name__)
    app.config["MAX_CONTENT_LENGTH"] = guards.UPLOAD_BYTES
    app.json.sort_keys = False  # type: ignore[attr-defined]
    app.extensions["kuicheck"] = Workspace(rules, default_language)
    app.before_request(guards.refuse_strangers)
    app.after_request(guards.add_policies)
    app.add_url_rule("/", "page", lambda: app.send_static_file("index.html"))
    for module in (pack_routes, design_routes, table_routes):
        app.register_blueprint(module.routes, url_prefix="/api")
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
