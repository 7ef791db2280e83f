"""A document on ventilation, with made-up figures, added with nothing but the installed command and an editor."""

import json
import shutil
import subprocess
import sysconfig

import pytest

from support import run

RULES = """
checklist room "Ventilation of a room" ja "居室の換気"
  includes main

clause 3.1 "Fresh air" ja "外気量"
  input use choice "Use" ja "用途"
    option office "Office" ja "事務室"
    option classroom "Classroom" ja "教室"
  input floor_area A [m2] > 0 "Floor area" ja "床面積"
  input fan_flow Q [m3/min] >= 0 "Flow of the fan" ja "送風量"
  table occupancy "Occupancy" ja "在室密度" ref 表3 by use
  value people n [1] = round_up(A / occupancy[use].area, 1) "People" ja "在室人数"
  check fresh_air: Q >= n * 0.5 m3/min "Fresh air" ja "必要外気量"

  example office "An office" ja "事務室"
    given use = office, A = 42 m2, Q = 4.5 m3/min
    expect n = 9, fresh_air ok
  example "A classroom" ja "教室" from office given use = classroom
    expect fresh_air ng
"""
FILES = {
    "main.rules": RULES,
    "occupancy.csv": "use,area [m2]\r\noffice,５\r\nclassroom,2\r\n,\r\n",
    "register.csv": "id,kind,status,en,ja\n3.1,clause,computed,Fresh air,外気量\n表3,table,computed,Occupancy,在室密度\n",
}
DESIGN = 'format = 1\nchecklist = "air/room"\n[inputs]\nuse = "教室"\nfloor_area = "63 m2"\nfan_flow = "0.25 m3/s"\n'


def test_a_pack_from_another_field(tmp_path):
    def kuicheck(*words):
        program = shutil.which("kuicheck", path=sysconfig.get_path("scripts")) or shutil.which("kuicheck")
        return subprocess.run(
            [program, *words],
            cwd=tmp_path,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            check=False,
        )

    assert kuicheck("pack", "new", "air").returncode == 0
    (tmp_path / "air/allowable_loads.csv").unlink()
    for name, text in FILES.items():
        (tmp_path / "air" / name).write_bytes(text.encode("cp932"))
    (tmp_path / "room.toml").write_text(DESIGN, encoding="utf-8")
    for command in ("lint", "test"):
        result = kuicheck(command, "air")
        assert result.returncode == 0, result.stdout + result.stderr
    result = kuicheck(
        "check", "room.toml", "--rules", "air", "--format", "json", "--lang", "ja", "-o", "room.html"
    )
    check = json.loads(result.stdout)["cases"][0]["checks"]["fresh_air"]
    # 63 / 2 rounds up to 32 people, who need 16 m3/min; the fan gives 15.
    assert (result.returncode, check["verdict"], check["clause"]) == (1, "ng", "3.1")
    assert check["ratio"] == pytest.approx(16 / 15)
    page = (tmp_path / "room.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("<html", "必要外気量", "1.067", "同梱のものではありません"))


@pytest.mark.parametrize("language", ["en", "ja"])
def test_what_pack_new_starts_is_sound(tmp_path, language):
    run("pack", "new", tmp_path / "first", "--lang", language)
    run("pack", "new", tmp_path / "second", "--extends", tmp_path / "first", "--lang", language)
    assert [run(command, tmp_path / "first").status for command in ("lint", "test")] == [0, 0]
    assert run("diff", tmp_path / "first", tmp_path / "second").status == 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["new", "kept"], "already here"),
        (["export", "finite-pile", "kept"], "already here"),
        (["new", "two words"], "cannot name a pack"),
        (["new", "2019", "--extends", "aij-pile"], "already an edition"),
        (["new", "x", "--extends", "hkd-road", "--table", "shear_stud"], "Did you mean `shear_studs`"),
        (["new", "x", "--effective", "April"], "--effective"),
        (["convert", "kept/notes.txt"], "from .csv to .parquet"),
    ],
)
def test_pack_refuses_and_writes_nothing(tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "kept").mkdir()
    (tmp_path / "kept/notes.txt").touch()
    result = run("pack", *words)
    assert (result.status, message in result.err) == (2, True)
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["kept", "notes.txt"]
