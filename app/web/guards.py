"""Keeps other sites and other computers away from the page."""

from flask import Response, abort, request

HOST = "127.0.0.1"
UPLOAD_BYTES = 32 * 1024 * 1024

_PAGE_POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:"
REPORT_POLICY = (
    "sandbox allow-scripts allow-modals; default-src 'none'; style-src 'unsafe-inline';"
    " script-src 'unsafe-inline'; img-src data:; font-src data:"
)
"""A report is one file with inline parts, so it runs apart from the page and its stored designs."""


def refuse_strangers() -> None:
    """A site whose name resolves to this computer still sends that name as the Host."""
    port = request.environ["SERVER_PORT"]
    own = {f"{name}:{port}".removesuffix(":80") for name in (HOST, "localhost")}
    host, origin = request.headers.get("Host", "").lower(), request.headers.get("Origin")
    if host not in own or origin not in (None, f"http://{host}"):
        abort(403)
    if request.path != "/" and request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site"):
        abort(403)


def add_policies(response: Response) -> Response:
    policy = response.headers.get("Content-Security-Policy", _PAGE_POLICY)
    response.headers["Content-Security-Policy"] = f"{policy}; frame-ancestors 'none'; base-uri 'none'"
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Cache-Control"] = "no-store"
    return response
