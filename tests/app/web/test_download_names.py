from urllib.parse import unquote

import pytest

from kuicheck.web.download_names import download_stem
from kuicheck.web.server import create_app
from support import write_pack


@pytest.mark.parametrize(
    ("title", "stem"),
    [
        ("𠮷田橋 A1橋台", "𠮷田橋 A1橋台"),
        ('A1/A2: "pile" <1>?', "A1-A2- -pile- -1"),
        ("..\\..\\x. ", "x"),
        ("one\r\ntwo\u202e", "one two"),
        ("con", "con_"),
        ("LPT1 .old", "LPT1_.old"),
        ("Concrete", "Concrete"),
        ("橋" * 300, "橋" * 60),
        (" ?* ", "design"),
    ],
)
def test_windows_accepts_the_name(title, stem):
    assert download_stem(title, "design") == stem


def test_reports_and_new_designs_are_named_after_the_title(tmp_path):
    client = create_app([str(write_pack(tmp_path, "check fine: 1 < 2"))]).test_client()
    draft = {"name": "main.toml", "design": {"checklist": "demo/main", "title": "A1/橋台"}}
    audit = client.post("/api/audits", json=draft).json
    while "job" in audit:
        audit = client.get(f"/api/jobs/{audit['job']}").json
    answers = {
        "A1-橋台.docx": client.get(f"/api/audits/{audit['key']}/report.docx"),
        "A1-橋台.toml": client.post("/api/toml", json=draft),
        "mine.toml": client.post("/api/toml", json=draft | {"name": "mine.toml"}),
    }
    for name, answer in answers.items():
        assert unquote(answer.headers["Content-Disposition"]).endswith(name)
