"""The Japanese manual as it is served and installed."""

import re
import tomllib

import lxml.html

from support import ROOT

WEB = ROOT / "app" / "web"


def test_the_manual_and_all_that_it_shows_are_served_and_packaged(app):
    client = app.test_client()
    answer = client.get("/manual", follow_redirects=True)
    assert answer.request.path == "/manual/"
    manual = lxml.html.fromstring(answer.text)
    parts = manual.xpath("//img/@src | //link[@rel='stylesheet']/@href")
    assert {client.get(f"/manual/{part}").status_code for part in parts} == {200}
    assert {link[1:] for link in manual.xpath("//a/@href")} == set(manual.xpath("//section/@id"))
    assert client.get("/manual/nothing.png").status_code == 404

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    patterns = project["tool"]["setuptools"]["package-data"]["kuicheck.web"]
    packaged = {path for pattern in patterns for path in WEB.glob(pattern)}
    assert {WEB / "manual" / part for part in [*parts, "index.html"]} <= packaged


def test_the_files_that_it_names_exist():
    named = re.findall(r"<code>(\w+\\[^<]+)", (WEB / "manual/index.html").read_text("utf-8"))
    assert named
    for name in named:
        assert (ROOT / name.replace("\\", "/").removeprefix("manual/").replace(".html", ".md")).is_file()
