import json
import os
import subprocess
import sys

import pytest

import kuicheck
from support import EXAMPLES, run, write_pack

HEAD = """format = 1
checklist = "hkd-road/pile-head"
[inputs]
pile_type = "steel_pipe"
pile_diameter = "0.8 m"
push_force = "1500 kN"
allowable_bearing_stress = "7.2 N/mm2"
shear_stud_thickness = "9 mm"
"""
FENCE = EXAMPLES / "hkd-road" / "snow-fence.toml"


@pytest.fixture
def head(tmp_path):
    (tmp_path / "head.toml").write_text(HEAD, encoding="utf-8")
    return tmp_path / "head.toml"


def test_exit_status_follows_the_verdict(head, tmp_path):
    designs = [FENCE, head, tmp_path / "absent.toml", EXAMPLES / "hkd-road" / "selection.toml"]
    assert [run("check", design).status for design in designs] == [0, 1, 2, 3]
    assert run("chek").status == run().status == 2


def test_json_keeps_the_contract_and_python_gives_the_same():
    data = json.loads(run("check", FENCE, "--format", "json").out)
    (case,) = data["cases"]
    assert (data["format"], data["verdict"], case["id"], case["verdict"]) == (1, "ok", "1", "ok")
    beta, stress = case["values"]["beta"], case["checks"]["bending_stress"]
    assert (beta["value"], beta["unit"], beta["clause"]) == (pytest.approx(0.5464, rel=1e-3), "1/m", "4.2.4")
    assert (stress["verdict"], stress["clause"], stress["ratio"]) == (
        "ok",
        "4.2.4",
        pytest.approx(148 / 175, rel=5e-3),
    )
    assert case["reported"]["beta"]["agrees"] is True
    assert kuicheck.check(FENCE).to_dict() == data


def test_the_terminal_leads_with_what_fails(head):
    out = run("check", head).out
    assert out.index("[shear_stud_thickness]") < out.index("needs ") < out.index("[vertical_bearing]")
    assert "12 mm" in out


def test_explain_goes_from_the_check_to_the_typed_line(head):
    out = run("explain", head, "vertical_bearing").out
    assert "= P / (π × D^2 / 4)" in out
    assert "800^2 / 4)" in out
    assert f'"0.8 m" {head}:5:17' in out
    assert "hkd-pi" in out
    assert "800 <= D < 1200" in run("explain", head, "t_req").out
    assert "Did you mean `vertical_bearing`?" in run("explain", head, "vertical_baring").err


def test_rules_lists_packs_clauses_and_the_register(tmp_path):
    own = write_pack(tmp_path, 'input x [1] "x"\ncheck c: x > 0')
    (pack,) = json.loads(run("rules", "hkd-road", "--format", "json").out)["packs"]
    assert set(pack["checklists"]) >= {"selection", "spread-footing", "pile-head", "accessory-pile", "pile"}
    assert "表4.2.1" in next(clause["refs"] for clause in pack["clauses"] if clause["id"] == "4.2.2")
    assert next(entry["status"] for entry in pack["register"] if entry["id"] == "4.1.4") == "judgement"
    assert "ずれ止めの肉厚" in run("rules", "hkd-road", "--lang", "ja").out
    assert "demo/main" in run("--rules", own, "rules").out


def test_new_never_overwrites_a_design(head):
    assert run("new", "hkd-road/pile-head", "-o", head).status == 2
    assert head.read_text(encoding="utf-8") == HEAD


def test_the_language_follows_the_locale(head, monkeypatch):
    monkeypatch.setenv("LC_ALL", "ja_JP.UTF-8")
    assert "判定" in run("check", head).out
    assert "Verdict" in run("check", head, "--lang", "en").out


def test_a_title_cannot_steer_the_terminal(head):
    head.write_text('title = "\\u001b[2J[red]OK[/red]"\n' + HEAD, encoding="utf-8")
    assert run("check", head).out.startswith(" [2J[red]OK[/red]")


@pytest.mark.parametrize("encoding", ["cp932", "cp1252"])
def test_output_survives_a_legacy_code_page(encoding):
    def output(*arguments):
        command = [sys.executable, "-m", "kuicheck", *map(str, arguments), "--lang", "ja"]
        return subprocess.run(
            command, capture_output=True, check=True, env=os.environ | {"PYTHONIOENCODING": encoding}
        ).stdout

    assert ("最大曲げモーメント" if encoding == "cp932" else "sqrt(") in output(
        "explain", FENCE, "bending_stress"
    ).decode(encoding)
    assert (
        json.loads(output("check", FENCE, "--format", "json").decode("ascii"))["title"]
        == "防雪柵の鋼管杭基礎 / Steel pile of a snow fence"
    )


@pytest.mark.parametrize(
    ("words", "english", "japanese"),
    [
        (["chek"], "Did you mean `check`?", "`check` の誤り"),
        (["check"], "`kuicheck check --help`", "DESIGN を指定して"),
        (["check", "a.toml", "--bogus"], "`kuicheck check --help`", "--bogus は、このコマンドでは"),
        (["check", "a.toml", "--format", "xml"], "Use one of: text, json.", "--format に `xml` は"),
        (["check", "a.toml", "--date", "soon"], "--date", "--date に 'soon' は"),
        (["check", "a.toml", "--case"], "--case", "--case の後に値を"),
        (["new", "pile-head"], "hkd-road/pile-head", "hkd-road/pile-head"),
        (["new", "aij-pile@2001"], "aij-pile@2001/settlement", "aij-pile@2001/settlement"),
        (["new", "nothing"], "`kuicheck rules`", "`kuicheck rules`"),
    ],
)
def test_a_slip_on_the_command_line_gets_a_remedy_in_each_language(words, english, japanese):
    for language, expected in (("en", english), ("ja", japanese)):
        result = run("--lang", language, *words)
        assert result.status == 2
        assert expected in result.err


@pytest.mark.parametrize("command", [[], ["check"], ["pack", "new"]])
def test_japanese_help_has_no_english_heading(command):
    words = [sys.executable, "-m", "kuicheck", "--lang", "ja", *command, "--help"]
    environment = os.environ | {"PYTHONIOENCODING": "utf-8"}
    text = subprocess.run(words, capture_output=True, encoding="utf-8", env=environment, check=True).stdout
    assert text.startswith("使い方: kuicheck")
    assert not [english for english in ("options:", "arguments:", "and exit") if english in text]


def test_a_listed_checklist_name_selects_the_edition_it_is_listed_under():
    listing = run("rules").out
    assert "  aij-pile@2001/settlement " in listing
    assert "  hkd-road/pile-head " in listing
    assert "aij-pile@2001/settlement" in run("rules", "aij-pile@2001").out


def test_a_long_citation_wraps_and_piped_lines_have_no_padding(head):
    lines = run("check", head, "--lang", "en").out.splitlines()
    header = next(line for line in lines if line.startswith("Verdict  "))
    assert header.index("Check") < 45
    assert not [line for line in lines if line.endswith(" ")]
