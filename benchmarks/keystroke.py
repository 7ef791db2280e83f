"""Times an edit on the page, from the request to the new results, beside `import pandas, sympy, pint`.

Times are processor times. Each edit gives a value that the server has not seen. The
page's own pause after a keystroke is added; the browser's drawing is not.
Exits with 1 if any answer differs from that of a server that has just started.
"""

import re
import statistics
import sys
import tempfile
import time
from pathlib import Path

from commands import IMPORTS, Commands

from kuicheck.web.server import create_app

EXAMPLE = "hkd-road/pile-foundation.toml"
REPEATS = 15
EDITS = {
    "bar_cover": lambda n: f"{66 + n} mm",
    "footing_thickness": lambda n: f"{1210 + 10 * n} mm",
    "pile_diameter": lambda n: f"{601 + n} mm",
}
VIEW = Path(__file__).parents[1] / "app/web/static/design_view.js"


def audited(client, draft: dict) -> dict:
    answer = client.post("/api/audits", json=draft).json
    while "job" in answer:
        answer = client.get(f"/api/jobs/{answer['job']}").json
    return answer | {"key": ""}


def opened():
    client = create_app().test_client()
    return client, client.get(f"/api/examples/{EXAMPLE}").json


def main() -> int:
    quick = int(re.search(r"QUICK_AUDIT_MS = (\d+)", VIEW.read_text(encoding="utf-8"))[1]) / 1e3
    with tempfile.TemporaryDirectory() as folder:
        (imports,), same = Commands(Path(folder)).least([IMPORTS], 3), True
    client, draft = opened()
    audited(client, draft)
    print(f"The imports take {imports:.2f} s.")
    print(f"{'edited input':20}{'server':>10}{'x imports':>11}{'with the pause':>16}")
    for name, value in EDITS.items():
        times = []
        for count in range(REPEATS):
            draft["design"]["inputs"][name], start = value(count), time.process_time()
            answer = audited(client, draft)
            times.append(time.process_time() - start)
        same &= "verdict" in answer and answer == audited(opened()[0], draft)
        taken = statistics.median(times)
        pause = max(taken - quick, 0) / 2
        print(f"{name:20}{1e3 * taken:7.0f} ms{taken / imports:11.3f}{(taken + pause) / imports:16.3f}")
    print("The answers are those of a new server." if same else "The answers DIFFER.")
    return int(not same)


if __name__ == "__main__":
    sys.exit(main())
