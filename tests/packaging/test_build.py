"""The parts of the Windows build that need no registry."""

import importlib
import os
import re
import subprocess
import sys
import zipfile
from urllib.parse import unquote

import pytest

from support import ROOT

BUILD = ROOT / "packaging"


@pytest.fixture
def part(monkeypatch):
    monkeypatch.syspath_prepend(BUILD)
    return importlib.import_module


@pytest.fixture
def package(tmp_path):
    return folder_of(tmp_path / "kuicheck", "start.bat", "python/lib/a/deep.pyc", "python/python.exe")


def folder_of(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(name, encoding="utf-8")
    return folder


def test_the_folder_does_not_shadow_the_library_of_its_name():
    subprocess.run([sys.executable, "-c", "import packaging.version"], cwd=ROOT, check=True)


@pytest.mark.parametrize(("name", "words"), [("out.zip", "micromamba is not on"), ("out", "name of a zip")])
def test_the_build_says_what_it_lacks(part, tmp_path, monkeypatch, capsys, name, words):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert part("windows").main([str(tmp_path / name)]) == 1
    assert words in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_a_file_that_the_wheel_lacks_stops_the_build(part, tmp_path):
    source = folder_of(tmp_path / "source", "app/api.py", "app/forgotten.css")
    with zipfile.ZipFile(tmp_path / "k.whl", "w") as wheel:
        wheel.writestr("kuicheck/api.py", "")
    with pytest.raises(part("archive").BuildError, match=r"forgotten\.css"):
        part("windows").refuse_unlisted(tmp_path / "k.whl", source, {"kuicheck": "app"})


def test_the_last_file_unzipped_names_the_deepest(part, package, tmp_path):
    assert part("archive").write(package, tmp_path / "out.zip") == 4
    with zipfile.ZipFile(tmp_path / "out.zip") as files:
        assert files.namelist()[-1] == "kuicheck/python/deepest.txt"
        assert files.read(files.namelist()[-1]) == b"python/lib/a/deep.pyc"


def test_a_zip_above_the_limit_is_refused_and_the_earlier_one_stays(part, package, tmp_path, monkeypatch):
    archive, output = part("archive"), folder_of(tmp_path / "dist", "out.zip") / "out.zip"
    monkeypatch.setattr(archive, "LIMIT_BYTES", 2000)
    (package / "large.dll").write_bytes(os.urandom(2000))
    with pytest.raises(archive.BuildError, match="above the limit"):
        archive.write(package, output)
    assert [path.read_text() for path in output.parent.iterdir()] == ["out.zip"]


@pytest.mark.parametrize(
    ("names", "words"), [(["説明書.html"], "ASCII"), (["a" * 121], "longer"), (["Lib/a", "lib/a"], "case")]
)
def test_a_name_that_windows_could_not_unzip_is_refused(part, names, words):
    with pytest.raises(part("archive").BuildError, match=words):
        part("archive").check_names(names)


def test_a_library_with_no_licence_is_refused(part, tmp_path):
    licences, info = part("licences"), folder_of(tmp_path, "bare-1.dist-info/METADATA") / "bare-1.dist-info"
    (info / "METADATA").write_text("Name: bare\nVersion: 1\n")
    with pytest.raises(part("archive").BuildError, match="bare 1 comes with no licence"):
        licences.write(tmp_path / "licenses", [licences.wheel_part(info)])


@pytest.mark.parametrize("path", sorted(BUILD.glob("shipped/*.bat")), ids=lambda path: path.name)
def test_a_batch_files_japanese_is_no_command_under_another_code_page(path):
    """The second byte of a cp932 character can be one that cmd.exe acts on."""
    japanese = re.sub(r"[\0-\x7f]", "", path.read_text(encoding="utf-8")).encode("cp932")
    assert japanese
    assert not set(japanese) & set(b"|^")


def test_every_link_in_the_packaged_manual_leads_somewhere(part, tmp_path):
    part("manual").write_manual(ROOT, tmp_path / "manual")
    links = [
        (page, path, anchor)
        for page in tmp_path.rglob("*.html")
        for path, anchor in re.findall(
            r'(?:href|src)="(?!https?:|data:)([^"#]*)#?([^"]*)"', page.read_text("utf-8")
        )
    ]
    assert len(links) > 50
    assert (tmp_path / "manual/README.ja.html", "index.html", "") in links
    for page, path, anchor in links:
        target = (page.parent / path if path else page).resolve()
        if target.is_relative_to(tmp_path.resolve() / "examples"):
            target = ROOT / target.relative_to(tmp_path.resolve())
        assert target.exists(), (page, path)
        assert not anchor or f'id="{unquote(anchor)}"' in target.read_text("utf-8"), (page, anchor)
