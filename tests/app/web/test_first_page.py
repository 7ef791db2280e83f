"""The jobs that the first page offers, and the way in for a designer's own sheet."""

import io
import math
import re

import openpyxl
import pytest

from kuicheck.web.server import create_app
from support import run, write_pack
from support.own_sheets import PILE_HEAD, write_sheets

RULES = """
input load [kN] "Load"
check small: load <= 10 kN "Small"
"""
GUIDE = """format = 1
name = "Demo"
[[jobs]]
title = { en = "A post", ja = "支柱" }
checklist = "main"
example = "post.toml"
"""


def packs_of(app, language="en"):
    return app.test_client().get(f"/api/packs?lang={language}").json["packs"]


def jobs_of(app, language="en"):
    return sorted((job for pack in packs_of(app, language) for job in pack["jobs"]), key=lambda j: j["order"])


def own_pack(folder, guide):
    pack = write_pack(folder / "demo", RULES)
    (pack / "examples").mkdir()
    (pack / "examples" / "post.toml").write_text('format = 1\nchecklist = "demo/main"')
    (pack / "page.toml").write_text(guide, encoding="utf-8")
    return next(each for each in packs_of(create_app([pack]), "ja") if each["id"] == "demo@1")


def test_the_shipped_jobs_have_an_example_of_their_own_checklist(app):
    jobs = jobs_of(app)
    assert [job["title"] for job in jobs] == [
        "A wall on piles",
        "A spread footing",
        "A fence pile",
        "A bent retrofit",
        "A building's piles",
        "Liquefaction",
        "Check my Excel sheet",
    ]
    packs = packs_of(app)
    assert [pack["problems"] for pack in packs if "problems" in pack] == []
    examples = {each["name"]: each["examples"] for pack in packs for each in pack["checklists"]}
    for job in jobs[:-1]:
        assert job["example"] in [example["id"] for example in examples[job["checklist"]]]


def test_a_users_pack_offers_its_jobs(tmp_path):
    pack = own_pack(tmp_path, GUIDE)
    assert pack["label"] == "Demo"
    assert [(job["title"], job["example"]) for job in pack["jobs"]] == [("支柱", "demo@1/post.toml")]


def test_an_offices_copy_of_a_shipped_pack_keeps_its_jobs(tmp_path):
    assert run("pack", "export", "jra@2012", tmp_path / "jra").status == 0
    assert "Liquefaction" in [job["title"] for job in jobs_of(create_app([tmp_path / "jra"]))]


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("post.toml", "../pack.toml", "../pack.toml"),
        ('example = "post.toml"', 'sheet = "../../x.csv"', "x.csv"),
        ('"main"', '"mian"', "mian"),
        ("title", "titel", "titel"),
        ('ja = "支柱"', "ja = 1", "title"),
        ("format = 1", "format = 2", "format"),
    ],
)
def test_a_faulty_guide_is_named_and_leaves_the_checklists(tmp_path, old, new, named):
    pack = own_pack(tmp_path, GUIDE.replace(old, new))
    (problem,) = pack["problems"]
    assert named in problem["message"]
    assert re.search(r"page\.toml:\d", problem["place"])
    assert [each["name"] for each in pack["checklists"]] == ["demo@1/main"]


def test_the_example_sheet_stores_what_its_formulas_give(app):
    job = jobs_of(app)[-1]
    query = {"pack": job["checklist"].split("/")[0], "id": job["sheet"]}
    data = app.test_client().get("/api/example-sheet", query_string=query).data
    formulas, values = (openpyxl.load_workbook(io.BytesIO(data), data_only=on).active for on in (False, True))
    names = {cell.coordinate: cell.value for row in values for cell in row}
    names |= {"ROUND": round, "PI": lambda: math.pi}
    computed = [cell for row in formulas for cell in row if cell.data_type == "f"]
    assert len(computed) == 7
    for cell in computed:
        assert eval(cell.value[1:].replace("^", "**"), names) == pytest.approx(names[cell.coordinate])


@pytest.mark.parametrize(
    ("text", "first"),
    [
        (PILE_HEAD, ["hkd-road@undated/pile-head"]),
        ("地下水位|1.5|m\n細粒分含有率 FC|12|%\n塑性指数|8\n平均粒径 (mm)|0.2", ["jra@2017/liquefaction"]),
        ("品名|数量\nりんご|3", []),
    ],
)
def test_a_sheets_words_suggest_its_checklist(app, tmp_path, text, first):
    client = app.test_client()
    key = client.post("/api/files", data=write_sheets(tmp_path / "a.xlsx", text).read_bytes()).json["key"]
    likely = client.post("/api/likely-checklists", json={"files": {"a.xlsx": key}}).json["likely"]
    assert [each["name"] for each in likely[:1]] == first
