import os
import shutil
import threading
from unittest import mock

import pytest

from kuicheck.web.server import create_app, listen
from kuicheck.web.workspace import Workspace


@pytest.fixture(scope="module")
def app():
    return create_app([], "en")


@pytest.fixture(scope="module")
def address(app):
    with mock.patch("kuicheck.web.server.create_app", return_value=app):
        server, address = listen(0, [], "en")
    threading.Thread(target=server.run, daemon=True).start()
    return address


@pytest.fixture
def restart(app):
    """Makes the server forget all that it holds, as it does when it stops."""
    return lambda *rules: app.extensions.update(kuicheck=Workspace(rules, "en"))


@pytest.fixture(scope="session")
def browser():
    """Skips without Chromium, unless KUICHECK_TEST_BROWSER says that it must be there."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not os.environ.get("KUICHECK_TEST_BROWSER"):
        pytest.importorskip("playwright")
        if not chromium:
            pytest.skip("Chromium is not on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        yield browser
        browser.close()


@pytest.fixture
def page(browser, address):
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    context.set_default_timeout(60_000)
    faults = []
    context.on("weberror", lambda failure: faults.append(failure.error))
    context.on("request", lambda r: r.url.startswith((address, "blob:", "data:")) or faults.append(r.url))
    # Drawing every job would compile the largest checklists for each small test.
    context.route("**/api/example-drawing?*", lambda route: route.fulfill(json={}))
    page = context.new_page()
    page.goto(address)
    yield page
    context.close()
    assert not faults
