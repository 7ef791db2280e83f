import json
from pathlib import Path

import pytest

from support import EXAMPLES, run, write_pack

RULES = """
input force P [kN] "Force"
input diameter D [mm] "Diameter"
input factor n [1] "Factor" default 1
verified erratum slip printed "a" used "b" evidence "c"
rows layers "Layers"
input layers.friction f [kN] "Friction"
table limits "Limits" by diameter
value resistance R [kN] = limits[D].force + sum(f over layers) "Resistance"
check strength: n * P <= R "Strength" erratum slip
judge look "Look"
"""
DESIGN = """format = 1
checklist = "demo/main"
tolerance = "0.1 %"
[inputs]
diameter = "0.6 m"
[[layers]]
friction = "5 kN"
[[cases]]
id = "calm"
force = "90 kN"
reported = { resistance = "105.5 kN" }
[[cases]]
id = "storm"
force = "120 kN"
layers = [{ friction = "1 kN" }, { friction = "2 kN" }]
[[cases]]
id = "typo"
force = "3 m"
[[sign_offs]]
check = "look"
by = "the checker"
date = 2026-04-01
reason = "Seen"
"""


@pytest.fixture(autouse=True)
def _report(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_pack(Path("pack"), RULES, limits="diameter [mm],force [kN]\nD < 800,100\nD >= 800,200\n")
    Path("design.toml").write_text(DESIGN)
    assert run("check", "design.toml", "--rules", "pack", "-o", "report.json").status == 1


def edit(name, old, new):
    text = Path(name).read_text(encoding="utf-8")
    assert old in text
    Path(name).write_text(text.replace(old, new), encoding="utf-8")


def verified(*more):
    result = run("verify", "report.json", "--rules", "pack", "--format", "json", *more)
    found = json.loads(result.out)
    hashes = {item["name"]: item["state"] for item in found["hashes"] if item["state"] != "same"}
    return result.status, hashes, {(item["case"], item["path"]) for item in found["differences"]}


def test_an_untouched_report_stands_even_if_the_design_fails():
    assert verified() == (0, {}, set())
    assert "報告書は有効です" in run("verify", "report.json", "--rules", "pack", "--lang", "ja").out


def test_it_needs_no_design_file_but_says_so():
    Path("design.toml").rename("moved.toml")
    assert verified() == (0, {"design.toml": "not_found"}, set())
    assert verified("--design", "moved.toml") == (0, {}, set())


def test_a_changed_design_file_is_named():
    edit("design.toml", "120 kN", "100 kN")
    assert verified() == (3, {"design.toml": "differs"}, set())


def test_a_changed_table_is_named_whether_or_not_it_matters():
    edit("pack/limits.csv", "200", "250")
    assert verified() == (3, {"demo@1": "differs", "limits": "differs"}, set())
    edit("pack/limits.csv", "100", "150")
    status, _, differences = verified()
    assert status == 1
    assert {("storm", "checks.strength.verdict"), ("calm", "values.resistance.value")} <= differences


@pytest.mark.parametrize(
    ("old", "new", "difference"),
    [
        ('"verdict": "ng"', '"verdict": "ok"', ("", "verdict")),
        ('"value": 103.0', '"value": 103.1', ("storm", "values.resistance.value")),
        ('"force": "120 kN"', '"force": "100 kN"', ("storm", "checks.strength.verdict")),
        ('"shipped": false', '"shipped": true', ("", "provenance.packs.shipped.1")),
        ('"tolerance": "0.001"', '"tolerance": "0.01"', ("calm", "reported.resistance.agrees")),
    ],
)
def test_an_edited_report_does_not_stand(old, new, difference):
    edit("report.json", old, new)
    status, _, differences = verified()
    assert status == 1
    assert difference in differences


def test_a_report_of_other_inputs_cannot_borrow_the_files_hash():
    true_hash = json.loads(Path("report.json").read_bytes())["provenance"]["design"]["hash"]
    edit("design.toml", "120 kN", "100 kN")
    run("check", "design.toml", "--rules", "pack", "-o", "report.json")
    edit(
        "report.json", json.loads(Path("report.json").read_bytes())["provenance"]["design"]["hash"], true_hash
    )
    Path("design.toml").write_text(DESIGN)
    assert ("storm", "checks.strength.verdict") in verified()[2]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("<html>", "not a JSON report"),
        ("[]", "`report` is absent"),
        ('{"format": 1}', "report.verdict"),
        ('{"format": 9}', "newer"),
    ],
)
def test_what_is_no_report_is_refused(content, said):
    Path("report.json").write_text(content)
    result = run("verify", "report.json")
    assert (result.status, said in result.err) == (2, True)


def test_absent_rules_get_a_remedy():
    result = run("verify", "report.json")
    assert (result.status, "--rules" in result.err) == (2, True)


def test_a_report_from_a_boring_log_stands_and_hashes_the_log():
    run("check", EXAMPLES / "boring" / "pile-from-log.toml", "-o", "report.json")
    assert verified() == (0, {}, set())
    assert json.loads(Path("report.json").read_bytes())["provenance"]["files"]


def rewrite(change):
    report = json.loads(Path("report.json").read_bytes())
    change(report)
    Path("report.json").write_text(json.dumps(report))


def keep_the_first_case(report):
    report["cases"], report["record"]["cases"] = report["cases"][:1], report["record"]["cases"][:1]
    report["verdict"] = report["cases"][0]["verdict"]


def test_a_report_cut_down_to_its_passing_cases_does_not_stand():
    rewrite(keep_the_first_case)
    assert verified() == (1, {}, {("", "cases")})


def test_nor_does_one_of_a_table():
    Path("t.csv").write_text("checklist,demo/main\nid,force [kN],diameter [mm]\na,1,600\nb,999,600\n")
    run("check", "t.csv", "--rules", "pack", "-o", "report.json")
    assert verified() == (0, {}, set())
    rewrite(keep_the_first_case)
    assert verified() == (1, {}, {("", "cases")})
    run("check", "t.csv", "--rules", "pack", "--case", "a", "-o", "report.json")
    assert verified() == (0, {}, set())


def test_a_report_that_says_it_covers_some_cases_stands_as_that():
    run("check", "design.toml", "--rules", "pack", "--case", "calm", "-o", "report.json")
    done = run("verify", "report.json", "--rules", "pack")
    assert (done.status, "only 1 of the 3 cases" in done.out) == (0, True)


@pytest.mark.parametrize(
    "change",
    [
        lambda report: report["errata"].clear(),
        lambda report: report["errata"]["slip"].update(status="suspected"),
        lambda report: report["cases"][0]["checks"]["strength"].update(errata=[]),
        lambda report: report["cases"][0]["checks"]["strength"].update(defaults=[]),
        lambda report: report["cases"][0]["checks"]["strength"].update(edition="2"),
        lambda report: report["cases"][0]["checks"]["strength"].update(clause="2"),
        lambda report: report["cases"][0]["checks"].pop("look"),
        lambda report: report["cases"][0]["inputs"].pop("factor"),
        lambda report: report["cases"][0]["checks"]["look"]["sign_off"].update(tied=True),
        lambda report: report.update(checklist="demo@2/main"),
        lambda report: report.update(edition_reason={"en": "the newest edition", "ja": "最新の版"}),
        lambda report: report.update(notices=[]),
        lambda report: report["provenance"]["packs"][0].update(edition="2"),
    ],
)
def test_what_a_result_rests_on_cannot_be_changed(change):
    rewrite(change)
    assert verified()[0] == 1


def test_checks_added_since_are_told_from_results_that_changed():
    edit("pack/main.rules", "judge look", 'check light: P <= 1 kN "Light"\njudge look')
    done = run("verify", "report.json", "--rules", "pack", "--format", "json")
    found = json.loads(done.out)
    assert (done.status, found["differences"]) == (3, [])
    assert found["added"][0] == {"case": "calm", "check": "light", "verdict": "ng"}
    assert "Checks added since the report" in run("verify", "report.json", "--rules", "pack").out
