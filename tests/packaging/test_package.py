"""The unzipped Windows package, used as an office would. `.ci/windows` names it in KUICHECK_PACKAGE."""

import contextlib
import ctypes
import json
import os
import re
import shutil
import socket
import subprocess
import time
import urllib.request
from importlib import metadata
from pathlib import Path

import pytest

from kuicheck.reports.report_files import REPORT_SUFFIXES
from kuicheck.web import ports
from support import ROOT

pytestmark = pytest.mark.skipif("KUICHECK_PACKAGE" not in os.environ, reason="needs the Windows package")

PACKAGE = Path(os.environ.get("KUICHECK_PACKAGE", ""))
PROGRAM = PACKAGE / "kuicheck.exe"
PYTHON = PACKAGE / "python/python.exe"
WALL = PACKAGE / "examples/hkd-road/pile-foundation.toml"
FENCE = PACKAGE / "examples/hkd-road/snow-fence.toml"
PATIENCE = 300
OF_WINDOWS = re.compile(
    r"api-ms-win-.*|(advapi32|bcrypt|bcryptprimitives|combase|comctl32|crypt32|dbghelp|gdi32|iphlpapi|kernel32|ncrypt"
    r"|ntdll|ole32|oleaut32|psapi|rpcrt4|secur32|shell32|shlwapi|user32|userenv|version|webservices|winhttp|wininet"
    r"|winmm|ws2_32)\.dll"
)
CREATE_SUSPENDED = 4
SIGNATURES = {".pdf": b"%PDF", ".xlsx": b"PK", ".docx": b"PK"}


@pytest.fixture(scope="module", autouse=True)
def _nothing_is_written_in_the_package():
    def listing():
        return {path: path.stat().st_mtime_ns for path in PACKAGE.rglob("*")}

    before = listing()
    yield
    assert listing() == before


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    """The working folder of a new user of a Japanese PC."""
    for name in [name for name in os.environ if name.startswith(("LC_", "LANG", "PYTHON", "KUICHECK_"))]:
        if not name.startswith("KUICHECK_PACKAGE"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("PATH", os.path.expandvars(r"%SystemRoot%\system32"))
    monkeypatch.setenv("WIN_PD_OVERRIDE_LOCAL_APPDATA", str(tmp_path / "利用者 設定"))
    folder = tmp_path / "物件 A&B 100%"
    folder.mkdir()
    monkeypatch.chdir(folder)
    return folder


def kuicheck(*words, program=PROGRAM):
    done = subprocess.run([program, *words], input=b"", capture_output=True, timeout=PATIENCE)
    return done.returncode, (done.stdout + done.stderr).decode("cp932")


def test_a_wall_is_audited_in_every_format_with_nothing_to_compile(desk):
    outputs = [word for suffix in REPORT_SUFFIXES for word in ("-o", f"報告書 ①{suffix}")]
    status, shown = kuicheck("check", WALL, *outputs)
    assert (status, "照査" in shown) == (0, True), shown
    for suffix in REPORT_SUFFIXES:
        data = (desk / f"報告書 ①{suffix}").read_bytes()
        assert data.startswith(SIGNATURES[suffix]) if suffix in SIGNATURES else "杭" in data.decode()
    assert list(desk.parent.rglob("*.pickle")) == []
    assert kuicheck("verify", "報告書 ①.json", "--design", WALL)[0] == 0


def test_packs_compiled_on_linux_give_what_those_compiled_here_do(monkeypatch):
    ahead = kuicheck("check", WALL, "--format", "json")
    monkeypatch.setenv("KUICHECK_CACHE", "off")
    assert kuicheck("check", WALL, "--format", "json") == ahead
    assert json.loads(ahead[1])["verdict"] == "ok"


def test_several_processes_give_what_one_does(desk):
    table = PACKAGE / "examples/rail-pile/ten-piles.csv"
    for jobs in "12":
        status, shown = kuicheck(
            "check", table, "--checklist", "rail-pile/anchorage", "--jobs", jobs, "-o", f"結果{jobs}.csv"
        )
        assert status != 2, shown
    assert (desk / "結果1.csv").read_bytes() == (desk / "結果2.csv").read_bytes()
    assert len((desk / "結果2.csv").read_bytes().splitlines()) == 11


def test_another_pythons_settings_are_ignored(desk, monkeypatch):
    for folder in (desk, desk / "Python/Python311/site-packages"):
        folder.mkdir(parents=True, exist_ok=True)
        for module in ("numpy", "json", "sitecustomize", "usercustomize"):
            (folder / f"{module}.py").write_text("import os; os._exit(9)")
    for name in (
        "PYTHONPATH",
        "PYTHONHOME",
        "PYTHONUSERBASE",
        "MPLBACKEND",
        "PYTHONIOENCODING",
        "PYTHONUTF8",
    ):
        monkeypatch.setenv(name, str(desk))
    status, shown = kuicheck("check", FENCE, "-o", "report.html")
    assert status == 0, shown
    assert "<svg" in (desk / "report.html").read_text(encoding="utf-8")


def on_a_console(desk, *command, stop_at=""):
    script, screen = ROOT / "tests/support/windows_console.py", desk / "screen.json"
    subprocess.run(
        [PYTHON, script, screen, stop_at, *command],
        creationflags=subprocess.CREATE_NO_WINDOW,
        check=True,
        timeout=PATIENCE,
    )
    return json.loads(screen.read_bytes())


def test_a_cp932_console_and_a_pipe_from_it_show_japanese(desk):
    seen = on_a_console(desk, PROGRAM, "explain", FENCE, "bending_stress")
    assert (seen["status"], seen["page"]) == (0, 932)
    assert "最大曲げモーメント" in seen["text"]
    assert "最大曲げモーメント" in kuicheck("explain", FENCE, "bending_stress")[1]


@pytest.fixture
def port():
    """A free one, made this user's usual port."""
    with ports.bound(0) as probe:
        number = probe.getsockname()[1]
    with ports.seat(None, number, []):
        return number


@pytest.fixture
def opened(desk, monkeypatch):
    """Waits until the browser has been asked to open so many addresses, and gives them."""
    folder, browser = desk.parent / "opened", desk.parent / "browser.bat"
    folder.mkdir()
    (desk.parent / "browser.py").write_text(
        "import os, pathlib, sys\n"
        "(pathlib.Path(__file__).with_name('opened') / os.urandom(8).hex()).write_text(sys.argv[1])"
    )
    browser.write_text(f'@"{PYTHON}" "%~dp0browser.py" %1', encoding="cp932")
    monkeypatch.setenv("BROWSER", str(browser))

    def addresses(count):
        for _ in range(5 * PATIENCE):
            if len(found := [text for path in folder.iterdir() if (text := path.read_text())]) >= count:
                break
            time.sleep(0.2)
        return found

    return addresses


@contextlib.contextmanager
def double_click(file, dropped=None):
    """Explorer hands a batch file to cmd.exe like this. Leaving ends all that it started, as closing the window does."""
    kernel = ctypes.windll.kernel32
    job = kernel.CreateJobObjectW(None, None)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    argument = f'"{dropped}"' if dropped else ""
    with subprocess.Popen(
        f'cmd.exe /c ""{file}" {argument}"', creationflags=CREATE_SUSPENDED, **pipes
    ) as window:
        joined = kernel.AssignProcessToJobObject(job, int(window._handle))
        ctypes.windll.ntdll.NtResumeProcess(int(window._handle))
        try:
            assert joined
            yield window
        finally:
            kernel.TerminateJobObject(job, 1)
            window.kill()
            if not window.stdout.closed:
                print(shown_in(window))


def shown_in(window, typed=""):
    return window.communicate(typed.encode("cp932"), timeout=PATIENCE)[0].decode("cp932")


def ask(address, body=None):
    request = urllib.request.Request(
        address, body and json.dumps(body).encode(), {"Content-Type": "application/json"}
    )
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as answer:
        return answer.read()


def test_a_double_click_opens_the_page_and_a_second_one_opens_the_same(port, opened):
    address = f"http://127.0.0.1:{port}/"
    with double_click(PACKAGE / "start.bat") as first:
        assert opened(1) == [address]
        assert b"<html" in ask(address)
        assert json.loads(ask(f"{address}api/settings"))["language"] == "ja"
        job = json.loads(
            ask(f"{address}api/audits", json.loads(ask(f"{address}api/examples/hkd-road/snow-fence.toml")))
        )
        while "verdict" not in job:
            job = json.loads(ask(f"{address}api/jobs/{job['job']}"))
        assert ask(f"{address}api/audits/{job['key']}/report.pdf").startswith(b"%PDF")
        with double_click(PACKAGE / "start.bat") as second:
            assert "すでに起動しています" in shown_in(second)
        assert (opened(2), first.poll()) == ([address] * 2, None)
    with double_click(PACKAGE / "start.bat") as after_closing:
        assert opened(3) == [address] * 3
        assert b"<html" in ask(address)
        assert after_closing.poll() is None


def test_a_revision_dropped_on_start_is_on_the_page(tmp_path, port, opened):
    revision = tmp_path / "改定 (案)"
    assert kuicheck("pack", "new", revision, "--extends", "rail-pile@1", "--edition", "2030")[0] == 0
    with double_click(PACKAGE / "start.bat", revision):
        (address,) = opened(1)
        assert "rail-pile@2030" in [pack["id"] for pack in json.loads(ask(f"{address}api/packs"))["packs"]]


def test_two_clicks_at_once_start_one_page(port, opened):
    with double_click(PACKAGE / "start.bat"), double_click(PACKAGE / "start.bat"):
        assert opened(2) == [f"http://127.0.0.1:{port}/"] * 2


def test_the_window_says_how_to_stop_and_ctrl_c_does(desk, port, opened):
    seen = on_a_console(desk, PROGRAM, stop_at="で起動しました")
    assert "終了するには、このウィンドウを閉じてください" in seen["text"]
    assert "閉じると終了" in seen["title"]
    assert (seen["status"], "Traceback" in seen["text"]) == (0, False)


def test_another_programs_port_is_not_opened(port, opened):
    with socket.create_server(("127.0.0.1", port)), double_click(PACKAGE / "start.bat"):
        (address,) = opened(1)
        assert f":{port}/" not in address
        assert b"kuicheck" in ask(address)


@pytest.mark.skipif("KUICHECK_PACKAGE_SHARE" not in os.environ, reason="needs the package on a network path")
def test_a_design_and_its_log_are_read_from_a_network_path():
    """The program itself stays on a drive, since Wine 8 loads no extension module from such a path."""
    design = Path(os.environ["KUICHECK_PACKAGE_SHARE"]) / WALL.relative_to(PACKAGE)
    status, shown = kuicheck("check", design)
    assert status == 0, shown


@pytest.mark.parametrize("name", ["start.bat", "prompt.bat"])
def test_inside_the_zip_it_says_to_unzip(tmp_path, name):
    """Explorer then copies the one file to a folder for temporary files."""
    with double_click(shutil.copyfile(PACKAGE / name, tmp_path / name)) as window:
        assert "すべて展開" in shown_in(window, "\r\n")


def test_a_folder_that_lost_its_deepest_file_says_so(tmp_path):
    (tmp_path / "python").mkdir()
    for path in [PROGRAM, *(PACKAGE / "python").glob("*.*")]:
        shutil.copyfile(path, tmp_path / path.relative_to(PACKAGE))
    status, shown = kuicheck("--version", program=tmp_path / "kuicheck.exe")
    assert (status, "深すぎます" in shown) == (2, True)


def test_the_prompt_knows_the_command():
    with double_click(PACKAGE / "prompt.bat") as window:
        assert f"kuicheck {metadata.version('kuicheck')}" in shown_in(
            window, "cd .. & kuicheck --version & exit\r\n"
        )


def test_every_library_has_its_licence():
    names = [each.name for each in metadata.distributions(path=[str(PACKAGE / "python/lib")])]
    assert "numpy" in names
    for name in {*names, "python", "openssl", "vc14_runtime", "distlib"} - {"kuicheck"}:
        assert (PACKAGE / f"licenses/{name}.txt").stat().st_size > 200
    assert b"IPA Font License" in (PACKAGE / "licenses/matplotlib-fontja.txt").read_bytes()


def test_no_binary_needs_a_library_that_windows_lacks():
    """Wine has its own copies of Visual C++'s libraries, so running would not show that one is absent."""
    import pefile

    binaries = [path for path in PACKAGE.rglob("*") if path.suffix in (".dll", ".pyd", ".exe")]
    needed = set()
    for path in binaries:
        with pefile.PE(data=path.read_bytes(), fast_load=True) as binary:
            binary.parse_data_directories([1], import_dllnames_only=True)
            needed |= {entry.dll.decode().lower() for entry in getattr(binary, "DIRECTORY_ENTRY_IMPORT", ())}
    assert "vcruntime140.dll" in needed
    outside = needed - {path.name.lower() for path in binaries}
    assert sorted(name for name in outside if not OF_WINDOWS.fullmatch(name)) == []
