"""What kuicheck.exe runs: the command line, or with no arguments the page."""

import contextlib
import ctypes
import os
import sys
from pathlib import Path

TITLE = "kuicheck (閉じると終了します / close to stop)"
BANNER = """\
kuicheck を起動しています。まもなくブラウザにページが開きます。

  使用中は、このウィンドウを開いたままにしてください (最小化はできます)。
  終了するには、このウィンドウを閉じてください。入力した設計はブラウザに残ります。

kuicheck is starting, and its page will open in the browser.
Keep this window open while you work. To stop kuicheck, close it.
"""
INCOMPLETE = r"""kuicheck のファイルの一部を読めません。展開が途中か、フォルダの場所が深すぎます。
zip ファイルを、C:\kuicheck のような短い名前の場所に展開し直してください。

Some of kuicheck's files cannot be read: the zip is partly unpacked, or the folder lies too deep.
Unzip it again, to a short path such as C:\kuicheck.
"""
NOTHING_AUDITED = 2


def is_whole() -> bool:
    python = Path(sys.executable).parent
    try:
        return (python.parent / (python / "deepest.txt").read_text(encoding="ascii")).is_file()
    except OSError:
        return False


def command(arguments: list[str]) -> int:
    if not is_whole():
        print(INCOMPLETE, file=sys.stderr)
        return NOTHING_AUDITED

    import platformdirs

    from kuicheck.cli import main

    # Another Python's matplotlib may have left settings and a list of fonts that do not suit this one.
    for name in ("MPLBACKEND", "MATPLOTLIBRC"):
        os.environ.pop(name, None)
    os.environ["MPLCONFIGDIR"] = str(platformdirs.user_cache_path("kuicheck", appauthor=False) / "matplotlib")
    return main(arguments)


def page() -> int:
    ctypes.windll.kernel32.SetConsoleTitleW(TITLE)
    if is_whole():
        print(BANNER, flush=True)
    dropped = os.environ.get("KUICHECK_DROPPED")
    if command(["serve", *(["--rules", dropped] if dropped else [])]) == NOTHING_AUDITED:
        # The window would close before its message is read.
        with contextlib.suppress(EOFError):
            input("Enter キーで閉じます。 Press Enter to close. ")
    return 0


if __name__ == "__main__":
    sys.stdout.reconfigure(errors="replace")
    sys.exit(command(sys.argv[1:]) if sys.argv[1:] else page())
