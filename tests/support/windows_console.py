"""Run in a console of its own: runs a command there under code page 932, and saves what the screen shows.

    windows_console.py SCREEN.json STOP_AT COMMAND...

Once the screen shows STOP_AT, if that is not empty, it presses Ctrl+C.
"""

import ctypes
import json
import msvcrt
import os
import signal
import subprocess
import sys
import time
from ctypes import wintypes
from pathlib import Path

kernel = ctypes.windll.kernel32


def text_on(screen):
    handle = wintypes.HANDLE(msvcrt.get_osfhandle(screen))
    text, count = ctypes.create_unicode_buffer(50_000), wintypes.DWORD()
    kernel.ReadConsoleOutputCharacterW(handle, text, len(text) - 1, 0, ctypes.byref(count))
    return "".join(text[: count.value].split())


if __name__ == "__main__":
    result, stop_at, *command = sys.argv[1:]
    kernel.SetConsoleCP(932)
    kernel.SetConsoleOutputCP(932)
    kernel.SetConsoleCtrlHandler(None, False)
    signal.signal(signal.SIGINT, lambda *_: None)
    screen, keys = os.open("CONOUT$", os.O_RDWR), os.open("CONIN$", os.O_RDWR)
    process = subprocess.Popen(command, stdin=keys, stdout=screen, stderr=screen)
    while stop_at and process.poll() is None:
        if stop_at in text_on(screen):
            kernel.GenerateConsoleCtrlEvent(signal.CTRL_C_EVENT, 0)
            break
        time.sleep(0.2)
    status = process.wait()
    title = ctypes.create_unicode_buffer(200)
    kernel.GetConsoleTitleW(title, len(title))
    seen = {
        "status": status,
        "page": kernel.GetConsoleOutputCP(),
        "text": text_on(screen),
        "title": title.value,
    }
    Path(result).write_text(json.dumps(seen), encoding="ascii")
