import io
import socket
import threading
import time
import tomllib

import openpyxl
import pytest

import kuicheck
from kuicheck.parser.text import Text
from kuicheck.web import guards
from kuicheck.web.jobs import Job
from kuicheck.web.server import create_app, listen
from support import EXAMPLES, run, write_pack
from support.shipped_examples import audit_of

DESIGNS = sorted(EXAMPLES.glob("*/*.toml"))
RULES = """
    input kind choice "Kind" ja "種類"
      option round "Round" ja "丸"
      option square "Square" ja "角"
    input diameter [mm] > 0 "Diameter" ja "直径"
    input side [mm] > 0 "Side" ja "辺"
    input loaded boolean "Loaded" ja "載荷"
    input force [kN] >= 0 "Force" ja "荷重"
    value width [mm] = if kind is round then diameter else side "Width" ja "幅"
      supplied > 0
    check wide: width >= 300 mm "Wide enough" ja "幅"
    check light: force <= 10 kN "Light" ja "軽い"
      when loaded
"""


@pytest.fixture
def client():
    return create_app().test_client()


@pytest.fixture
def demo(tmp_path):
    return create_app([str(write_pack(tmp_path / "demo", RULES))]).test_client()


def finished(client, path, **request):
    answer = client.post(path, **request).json
    while "job" in answer:
        answer = client.get(f"/api/jobs/{answer['job']}").json
    return answer


def audited(client, inputs, **rest):
    design = {"checklist": "demo/main", "inputs": inputs, **rest}
    return finished(client, "/api/audits", json={"name": "a.toml", "design": design})


def verdicts(audit):
    return [
        (
            {n: (c.verdict, c.ratio) for n, c in case.checks.items()},
            {n: f.verdict for n, f in case.reported.items()},
        )
        for case in audit.cases
    ]


@pytest.mark.parametrize("path", DESIGNS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_an_example_comes_back_as_toml_with_the_same_result(client, path, tmp_path):
    opened = client.get(f"/api/examples/{path.parent.name}/{path.name}").json
    for name in opened["files"]:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes((path.parent / name).read_bytes())
    (tmp_path / path.name).write_bytes(client.post("/api/toml", json=opened).data)
    original, again = audit_of(path), kuicheck.check(tmp_path / path.name)
    assert verdicts(again) == verdicts(original)

    shown = finished(client, "/api/audits", json=opened)
    assert shown["verdict"] == original.verdict
    for case, listed in zip(original.cases, shown["cases"], strict=True):
        assert {c["name"]: c["verdict"] for c in listed["checks"]} == {
            n: c.verdict for n, c in case.checks.items()
        }

    # What the form would hide changes no verdict.
    design = opened["design"]
    design["inputs"] = {name: text for name, text in design["inputs"].items() if name in shown["relevant"]}
    lean = finished(client, "/api/audits", json=opened)
    assert [case["checks"] for case in lean["cases"]] == [case["checks"] for case in shown["cases"]]


@pytest.mark.parametrize(
    ("inputs", "hidden"),
    [
        ({}, set()),
        ({"kind": "round"}, {"side"}),
        ({"kind": "square", "loaded": "false"}, {"diameter", "force"}),
        ({"width": "1 m"}, {"kind", "diameter", "side"}),
    ],
)
def test_only_what_a_choice_rules_out_is_hidden(demo, inputs, hidden):
    assert {"kind", "diameter", "side", "loaded", "force"} - set(audited(demo, inputs)["relevant"]) == hidden


def test_an_input_applies_if_any_load_case_needs_it(demo):
    cases = [{"id": "a", "kind": "round"}, {"id": "b", "kind": "square"}]
    assert {"diameter", "side"} <= set(audited(demo, {}, cases=cases)["relevant"])


def test_a_users_pack_gets_a_form_and_its_examples(tmp_path):
    pack = write_pack(tmp_path / "demo", RULES)
    (pack / "examples").mkdir()
    (pack / "examples" / "one.toml").write_text('format = 1\ntitle = "One"\nchecklist = "demo/main"\n')
    client = create_app([str(pack)]).test_client()
    (listed,) = (pack for pack in client.get("/api/packs").json["packs"] if pack["id"] == "demo@1")
    assert listed["checklists"][0]["examples"] == [{"id": "demo@1/one.toml", "title": "One"}]
    form = client.get("/api/form?checklist=demo/main&lang=ja").json
    fields = {field["name"]: field for field in form["clauses"][0]["fields"]}
    assert (fields["diameter"]["label"], fields["diameter"]["unit"]) == ("直径", "mm")
    assert [option["label"] for option in fields["kind"]["options"]] == ["丸", "角"]
    assert "同梱のものではありません" in form["notices"][0]


def test_blocks_of_one_clause_keep_their_own_titles(tmp_path):
    rules = 'input a [m] "a"\nclause 1 "More"\ninput b [m] "b"\ncheck c: a < b'
    client = create_app([str(write_pack(tmp_path, rules))]).test_client()
    groups = client.get("/api/form?checklist=demo/main").json["clauses"]
    assert [(group["title"], group["fields"][0]["name"]) for group in groups] == [("One", "a"), ("More", "b")]


def test_a_link_to_a_forgotten_report_is_answered_in_words(client):
    answer = client.get("/api/tables/gone/rows/1/report.html?lang=ja", headers={"Accept": "text/html"})
    assert (answer.status_code, answer.mimetype) == (422, "text/plain")
    assert "もう一度ドロップ" in answer.text


def test_a_problem_names_its_entry_and_is_never_ok(demo):
    cases = [{"id": "a", "force": "5 kN"}, {"id": "b", "force": "5 mm"}]
    answer = audited(demo, {"width": "1 m", "loaded": "true"}, cases=cases)
    (problem,) = answer["problems"]
    assert problem["path"] == ["cases", 1, "force"]
    assert "“Force”" in problem["message"]
    assert [case["verdict"] for case in answer["cases"]] == ["ok", "incomplete"]
    unknown = audited(demo, {"widht": "1 m"})
    assert unknown["problems"][0]["path"] == ["inputs", "widht"]
    assert "verdict" not in unknown


def test_an_opened_file_keeps_every_entry_and_a_bare_number_stays_bare(demo):
    text = 'format = 1\nchecklist = "demo/main"\n[inputs]\n"種類" = "丸"\ndiameter = 800\nloaded = "いいえ"\nodd = 0.60\n'
    opened = demo.post("/api/designs?name=C:\\work\\a.toml", data=text.encode("cp932")).json
    assert opened["name"] == "a.toml"
    assert opened["design"]["inputs"] == {
        "kind": "round",
        "diameter": "800",
        "loaded": "false",
        "odd": "0.60",
    }


def test_typed_text_cannot_break_out_of_its_toml_string(client):
    title = 'a"\n[inputs]\nx = "1\\ \x7f'
    data = client.post("/api/toml", json={"design": {"inputs": {'k"\n': title}, "title": title}}).data
    assert tomllib.loads(data.decode()) == {"format": 1, "title": title, "inputs": {'k"\n': title}}


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "example.test"},
        {"Host": "localhost.example.test"},
        {"Host": "localhost:1"},
        {"Origin": "http://example.test"},
        {"Origin": "http://localhost:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
def test_a_foreign_host_or_origin_is_refused(client, headers):
    assert client.get("/api/settings", headers={"Origin": "http://localhost"}).status_code == 200
    assert client.get("/api/settings", headers=headers).status_code == 403


def test_it_listens_on_loopback_and_says_when_the_port_is_taken():
    server, address = listen(0, [], "en")
    try:
        host, port = server.socket.getsockname()
        assert (host, address) == ("127.0.0.1", f"http://127.0.0.1:{port}/")
    finally:
        server.close()
    with socket.create_server(("127.0.0.1", 0)) as other:
        refused = run("serve", "--no-browser", "--port", other.getsockname()[1])
    assert refused.status == 2
    assert "--port" in refused.err


def test_an_upload_past_the_limit_is_refused(client):
    answer = client.post("/api/files", data=bytes(guards.UPLOAD_BYTES + 1))
    assert answer.status_code == 413
    assert "32 MiB" in answer.json["problems"][0]["message"]


def test_no_path_in_a_request_or_a_design_is_read(client, tmp_path):
    pack = write_pack(tmp_path / "demo", 'input record motion "Record"\ncheck given: given(record)')
    client, motion = create_app([str(pack)]).test_client(), tmp_path / "motion.csv"
    motion.write_text("time [s],acceleration [gal]\n" + "".join(f"{n / 100},{n % 7}\n" for n in range(200)))
    design = {"checklist": "demo/main", "inputs": {"record": str(motion)}}
    assert kuicheck.check(design, rules=pack).verdict == "ok"
    answer = finished(client, "/api/audits", json={"design": design, "files": {str(motion): str(motion)}})
    assert "did not come with the design" in answer["problems"][0]["message"]
    key = client.post("/api/files", data=motion.read_bytes()).json["key"]
    assert (
        finished(client, "/api/audits", json={"design": design, "files": {str(motion): key}})["verdict"]
        == "ok"
    )

    table = client.post("/api/files", data=f"id,record\n1,{motion}\n").json["key"]
    answer = finished(
        client, "/api/tables", json={"files": {str(tmp_path / "t.csv"): table}, "checklist": "demo/main"}
    )
    assert "did not come with the design" in answer["rows"][0]["reason"]
    for path in (
        f"/api/book?pack={pack}",
        f"/api/diff?old={pack}&new={pack}",
        f"/api/form?checklist={pack}/main",
    ):
        assert "There is no pack" in client.get(path).json["problems"][0]["message"]
    for path in ("/api/examples/hkd-road/../../pyproject.toml", "/static/../server.py"):
        assert client.get(path).status_code == 404


def test_a_blank_workbook_filled_in_comes_back_as_a_list(demo):
    book = openpyxl.load_workbook(io.BytesIO(demo.get("/api/workbook?checklist=demo/main").data))
    sheet = book.worksheets[0]
    column = {str(cell.value).split(" ")[0]: cell.column for row in sheet.iter_rows() for cell in row}
    first = max(cell.row for row in sheet.iter_rows() for cell in row if cell.value) + 1
    for row, width in enumerate((400, 200), start=first):
        for name, value in {"id": f"W{width}", "width": width, "loaded": "false"}.items():
            sheet.cell(row, column[name], value)
    book.save(filled := io.BytesIO())
    key = demo.post("/api/files", data=filled.getvalue()).json["key"]
    table = finished(demo, "/api/tables", json={"files": {"w.xlsx": key}})
    assert [(r["id"], r["verdict"], r["ratio"]) for r in table["rows"]] == [
        ("W400", "ok", "0.750"),
        ("W200", "ng", "1.500"),
    ]
    assert "W200" in demo.get(f"/api/tables/{table['key']}/rows/2/report.html").text
    assert "W200" in demo.get(f"/api/tables/{table['key']}/results.csv").text


def test_a_long_job_tells_its_progress_and_can_be_cancelled():
    started = threading.Event()

    def work(progress):
        while True:
            progress(1, 4, Text("Pushover", "プッシュオーバー"))
            started.set()
            time.sleep(0.01)

    job = Job(work)
    started.wait()
    assert job.answer("k", "ja") == {"job": "k", "done": 1, "total": 4, "label": "プッシュオーバー"}
    job.cancelled = True
    while "job" in (answer := job.answer("k", "en")):
        pass
    assert answer == {"cancelled": True}
