"""A rule file goes by its name, wherever in its pack it sits."""

import shutil

import pytest

from kuicheck import KuicheckError
from support import ROOT, case_json, run, write_pack

RULES = """
    input load P [kN] "Load"
    table limits "Limits" by load
    check strength: P <= limits[P].limit "Strength"
"""


@pytest.fixture
def pack(tmp_path):
    folder = write_pack(tmp_path / "pack", RULES, limits="load [kN],limit [kN]\nx >= 0,200\n")
    (folder / "part/one").mkdir(parents=True)
    (folder / "main.rules").rename(folder / "part/one/main.rules")
    return folder


def test_a_file_in_a_subfolder_is_included_by_its_name(pack):
    assert case_json(pack, {"load": "50 kN"})["checks"]["strength"]["ratio"] == 0.25


def test_two_files_of_one_name_are_refused(pack):
    shutil.copy(pack / "part/one/main.rules", pack / "part")
    with pytest.raises(KuicheckError, match="`main` is also in"):
        case_json(pack)


@pytest.mark.parametrize("name", ["limits.csv", "limits.xlsx", "more.rules.txt"])
def test_a_file_beside_it_that_would_not_be_read_is_refused(pack, name):
    (pack / "part/one" / name).write_text("load [kN],limit [kN]\nx >= 0,100\n")
    with pytest.raises(KuicheckError, match="would not be read"):
        case_json(pack)


def test_an_export_keeps_the_subfolders(tmp_path):
    assert run("pack", "export", "ssp", tmp_path / "copy").status == 0
    written, shipped = (
        {path.relative_to(folder) for path in folder.rglob("*.rules")}
        for folder in (tmp_path / "copy", ROOT / "rules/ssp")
    )
    assert written == shipped
