"""The Japanese manual. Its links are relative, so the same files also open from a folder."""

import flask

routes = flask.Blueprint("manual", __name__, url_prefix="/manual")


@routes.get("/", defaults={"name": "index.html"})
@routes.get("/<path:name>")
def part(name: str) -> flask.Response:
    return flask.send_from_directory("manual", name)
