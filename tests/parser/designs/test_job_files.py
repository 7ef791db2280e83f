import io
import json
import shutil
import zipfile

import pytest

import kuicheck
from kuicheck.parser.designs.job_files import JobFile, parse_job
from kuicheck.parser.files import limits
from support import EXAMPLES, run

DESIGN = EXAMPLES / "boring" / "pile-from-log.toml"
LOG = EXAMPLES / "boring" / "invented-log.xml"


@pytest.fixture
def job():
    return JobFile(DESIGN.read_bytes(), {LOG.name: LOG.read_bytes()})


def rewritten(data, changes):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as new:
        for name, content in ({name: old.read(name) for name in old.namelist()} | changes).items():
            new.writestr(name, content)
    return stream.getvalue()


def test_a_job_is_audited_signed_and_verified_like_its_files(tmp_path, job):
    (path := tmp_path / "擁壁.kuicheck").write_bytes(job.packed())
    packed, loose = kuicheck.check(path).to_dict(), kuicheck.check(DESIGN).to_dict()
    assert (packed["record"], packed["provenance"]["files"]) == (
        loose["record"],
        loose["provenance"]["files"],
    )
    name = next(iter(packed["cases"][0]["checks"]))
    assert run("sign", path, name, "--by", "A", "--reason", "Returned.", "--reject").status == 0
    assert run("check", path, "-o", tmp_path / "report.json").status == run("check", tmp_path).status == 1
    found = json.loads(run("verify", tmp_path / "report.json", "--format", "json").out)
    assert (found["outcome"], {each["state"] for each in found["hashes"]}) == ("stands", {"same"})


@pytest.mark.parametrize("name", ["invented-log.xml", "../invented-log.xml", "{folder}/invented-log.xml"])
def test_nothing_outside_a_job_is_read(tmp_path, name):
    (inner := tmp_path / "inner").mkdir()
    shutil.copy(LOG, tmp_path), shutil.copy(LOG, inner)
    design = DESIGN.read_text(encoding="utf-8").replace(
        f'"{LOG.name}"', f'"{name.format(folder=tmp_path.as_posix())}"'
    )
    (inner / "a.kuicheck").write_bytes(JobFile(design.encode(), {}).packed())
    with pytest.raises(kuicheck.KuicheckError, match="did not come with the design"):
        kuicheck.check(inner / "a.kuicheck")


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"files/1.xml": b"<other/>"}, "damaged"),
        ({"job.json": b"[]"}, "damaged"),
        ({"job.json": b'{"format": null, "files": {}}'}, "damaged"),
        ({"other/job.json": b"{}"}, "damaged"),
        ({"job.json": b'{"format": 2, "files": {}}'}, "newer kuicheck"),
        ({"job.json": b'{"format": 1, "files": {"a": {"member": "../a", "sha256": ""}}}'}, "damaged"),
    ],
)
def test_a_changed_job_is_refused(job, changes, said):
    with pytest.raises(kuicheck.KuicheckError, match=said):
        parse_job(rewritten(job.packed(), changes), "a.kuicheck")


@pytest.mark.parametrize("separator", ["/", "\\"])
def test_a_job_that_was_unpacked_and_zipped_again_opens(job, separator):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(job.packed())) as old, zipfile.ZipFile(stream, "w") as new:
        for name in old.namelist():
            new.writestr(f"擁壁/{name}".replace("/", separator), old.read(name))
        new.writestr("__MACOSX/擁壁/._job.json", b"")
    assert parse_job(stream.getvalue(), "a.kuicheck") == job


def test_a_job_that_was_renamed_says_so(tmp_path, job):
    (path := tmp_path / "a.kuicheck.zip").write_bytes(job.packed())
    assert "end its name with .kuicheck" in run("check", path).err


def test_a_cut_or_swollen_job_is_refused(job, monkeypatch):
    with pytest.raises(kuicheck.KuicheckError, match="damaged"):
        parse_job(job.packed()[:-40], "a.kuicheck")
    monkeypatch.setattr(limits, "JOB_FILE_BYTES", 1 << 20)
    with pytest.raises(kuicheck.KuicheckError, match="limit"):
        parse_job(rewritten(job.packed(), {"design.toml": b" " * (2 << 20)}), "a.kuicheck")
