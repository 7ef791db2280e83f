"""Times a keystroke on the page until its verdict is painted, beside `import pandas, sympy, pint`.

It drives Chromium against a real server, so times are by the wall clock. Each keystroke gives a value that the
server has not seen, and is taken in turn with the imports. Exits with 1 if any answer differs from that of a server that has just started, or if a
median is over 0.15 times the imports.

    pip install playwright
"""

import shutil
import statistics
import sys
import tempfile
import threading
import time
from pathlib import Path

from commands import IMPORTS, Commands
from playwright.sync_api import Page, sync_playwright

from kuicheck.web.server import create_app, listen

EXAMPLE = "hkd-road/pile-foundation.toml"
REPEATS = 15
TARGET = 0.15
EDITS = {
    "bar_cover": lambda n: f"{66 + n} mm",
    "footing_thickness": lambda n: f"{1210 + 10 * n} mm",
    "pile_diameter": lambda n: f"{601 + n} mm",
}
# A task queued from a frame's callback runs once that frame is painted.
KEYSTROKE = """(input, text) => new Promise((done) => {
    const results = document.querySelector(".results");
    const start = performance.now();
    const painted = () => done([performance.now() - start, performance.getEntriesByType("resource").at(-1).duration]);
    const watch = new MutationObserver(() => {
        if (results.ariaBusy === "true") return;
        watch.disconnect();
        requestAnimationFrame(() => setTimeout(painted));
    });
    watch.observe(results, { attributeFilter: ["aria-busy"] });
    performance.clearResourceTimings();
    input.value = text;
    input.dispatchEvent(new Event("input", { bubbles: true }));
})"""


def imports_take(commands: Commands) -> float:
    start = time.perf_counter()
    commands.run(IMPORTS)
    return time.perf_counter() - start


def typed(page: Page, name: str, text: str) -> tuple[float, float]:
    """The seconds until the paint, and those of the request among them."""
    whole, request = page.locator(f'.field [data-name="{name}"] input').evaluate(KEYSTROKE, text)
    page.wait_for_selector('.drawings[aria-busy="false"]')  # They follow the verdict.
    return whole / 1e3, request / 1e3


def is_as_from_a_new_server(page: Page, name: str, text: str) -> bool:
    with page.expect_response("**/api/audits?*") as awaited:
        typed(page, name, text)
    response, client = awaited.value, create_app([], "en").test_client()
    client.get(f"/api/examples/{EXAMPLE}")
    fresh = client.post("/api/audits?values=0", json=response.request.post_data_json).json
    while "job" in fresh:
        fresh = client.get(f"/api/jobs/{fresh['job']}").json
    return "verdict" in fresh and fresh | {"key": ""} == response.json() | {"key": ""}


def main() -> int:
    (server, address), same, slowest = listen(0, [], "en"), True, 0.0
    threading.Thread(target=server.run, daemon=True).start()
    print(f"{'edited input':20}{'to the paint':>13}{'the request':>13}{'the imports':>13}{'x imports':>11}")
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        commands = Commands(Path(folder))
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(120_000)
        page.route("**/api/example-drawing?*", lambda route: route.fulfill(json={}))
        page.goto(address)
        page.click(f'[data-example="{EXAMPLE}"]')
        page.wait_for_selector('.results[aria-busy="false"]')
        page.unroute_all()
        for name, value in EDITS.items():
            times = [(*typed(page, name, value(count)), imports_take(commands)) for count in range(REPEATS)]
            whole, request, imports = map(statistics.median, zip(*times, strict=True))
            figures = "".join(f"{1e3 * seconds:10.0f} ms" for seconds in (whole, request, imports))
            print(f"{name:20}{figures}{whole / imports:11.3f}")
            same &= is_as_from_a_new_server(page, name, value(REPEATS))
            slowest = max(slowest, whole / imports)
    print("The answers are those of a new server." if same else "The answers DIFFER.")
    return int(not same or slowest > TARGET)


if __name__ == "__main__":
    sys.exit(main())
