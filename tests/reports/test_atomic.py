"""One output that cannot be written spoils no other, and nothing is left half written."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from kuicheck.reports.atomic import write_atomically
from support import EXAMPLES, run
from support.tables import CHECKLIST, PILE_HEADS, save


@pytest.fixture
def open_in_excel(monkeypatch):
    """Windows refuses to replace a file that Excel has open."""
    replace = Path.replace

    def refusing(draft, target):
        if Path(target).stem == "open":
            raise PermissionError(13, "Access is denied")
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", refusing)


@pytest.mark.usefixtures("open_in_excel")
@pytest.mark.parametrize(
    "names",
    [("a.json", "open.xlsx", "b.md"), ("a.csv", "open.xlsx", "b.parquet"), ("a.xlsx", "open.json", "b.csv")],
)
def test_the_other_outputs_are_written(tmp_path, names):
    source = [save(tmp_path / "piles.csv", PILE_HEADS), "--checklist", CHECKLIST]
    source = [EXAMPLES / "hkd-road" / "pile-head.toml"] if "b.md" in names else source
    folder = tmp_path / "out"
    folder.mkdir()
    save(folder / names[1], "earlier")
    done = run("check", *source, *(word for name in names for word in ("-o", folder / name)))
    assert (done.status, "open in Excel or another program, close it" in done.err) == (2, True)
    assert all(name in done.err for name in names)
    assert (sorted(os.listdir(folder)), (folder / names[1]).read_text()) == (sorted(names), "earlier")


@pytest.mark.skipif(not hasattr(signal, "SIGHUP"), reason="Windows has no hang-up signal")
def test_a_hang_up_leaves_no_draft(tmp_path):
    script = """
import pathlib, signal, sys
from kuicheck.reports.atomic import replacing
signal.signal(signal.SIGHUP, signal.SIG_DFL)
with replacing(pathlib.Path(sys.argv[1])) as draft:
    draft.write_text("half")
    signal.raise_signal(signal.SIGHUP)
"""
    output = save(tmp_path / "out.csv", "earlier")
    done = subprocess.run([sys.executable, "-c", script, output], capture_output=True, text=True)
    assert "KeyboardInterrupt" in done.stderr
    assert (list(tmp_path.iterdir()), output.read_text()) == ([output], "earlier")


def test_the_draft_of_a_killed_run_is_removed_later(tmp_path):
    os.utime(save(tmp_path / ".out[1].123.tmp.csv", "half"), (0, 0))
    other = save(tmp_path / ".other.123.tmp.csv", "half")
    write_atomically(tmp_path / "out[1].csv", b"whole")
    assert sorted(tmp_path.iterdir()) == [other, tmp_path / "out[1].csv"]
