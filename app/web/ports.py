"""Which port a page takes, and whether this user's page is running already.

A running page holds a lock in the user's own folder, which the system frees however the page ends.
So nothing is ever asked of, or opened at, a port that some other program or user holds.
"""

import contextlib
import json
import socket
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import platformdirs
from filelock import FileLock, Timeout

from kuicheck.engine.version import VERSION
from kuicheck.parser.errors import KuicheckError, error
from kuicheck.parser.text import Text
from kuicheck.web.guards import HOST

RECORD_FORMAT = 1
# Windows reserves ports in blocks of a hundred, so the next number would be no freer.
_STEP = 101
_TRIES = 30
_LAST_PORT = 65535


@dataclass(frozen=True)
class Seat:
    port: int
    usual_port: int
    """The browser keeps designs by the page's address, so they are found under this port."""
    listener: socket.socket | None
    """None where the page is running already."""


def address_of(port: int) -> str:
    return f"http://{HOST}:{port}/"


def bound(port: int) -> socket.socket:
    try:
        if not 0 <= port <= _LAST_PORT:
            raise OSError(f"0-{_LAST_PORT}")
        return socket.create_server((HOST, port))
    except OSError as failure:
        remedy = Text(
            "Another program may be using it. Close that, or choose another port with --port.",
            "他のプログラムが使用している可能性があります。終了するか、--port で別のポートを指定してください。",
        )
        raise error(
            f"Cannot listen on port {port}: {failure}.",
            f"ポート {port} を使えません: {failure}",
            None,
            remedy,
        ) from None


@contextlib.contextmanager
def seat(asked: int | None, default: int, rules: Sequence[str]) -> Iterator[Seat]:
    """The port asked for. Without one, that of the user's first start, or another while that is taken."""
    folder = _folder()
    with contextlib.ExitStack() as held:
        # The second of two quick double-clicks waits here, and then finds the first one's page.
        with _holding(folder / "start.lock"):
            remembered = _read(folder / "usual.json").get("port")
            usual = remembered if isinstance(remembered, int) else default
            ports = [asked] if asked is not None else [usual + n * _STEP for n in range(_TRIES)]
            page = _page(rules)
            port, listener = _running(folder, ports, page), None
            if port is None:
                listener = held.enter_context(_first_free(ports))
                port = listener.getsockname()[1]
                if asked != 0:
                    held.enter_context(_holding(folder / f"{port}.lock"))
                    _write(folder / f"{port}.json", {"page": page, "chosen": asked is not None})
                if asked is None and remembered is None:
                    _write(folder / "usual.json", {"port": port})
        yield Seat(port, usual if asked is None else port, listener)


def _folder() -> Path:
    # Several computers may share a home folder.
    return platformdirs.user_state_path("kuicheck", appauthor=False) / "pages" / socket.gethostname()


def _page(rules: Sequence[str]) -> dict[str, Any]:
    """All that decides which results a page gives."""
    return {
        "version": VERSION,
        "program": str(Path(__file__).resolve().parent),
        "rules": [str(Path(folder).resolve()) for folder in rules],
    }


def _running(folder: Path, ports: Sequence[int], page: dict[str, Any]) -> int | None:
    for port in ports:
        record = _read(folder / f"{port}.json")
        started_apart = port != ports[0] and record.get("chosen")
        if not record or started_apart or not _is_held(folder / f"{port}.lock"):
            continue
        if record.get("page") == page:
            return port
        raise error(
            f"Another copy of kuicheck, or one with other rules, is running at {address_of(port)}.",
            f"別のフォルダの kuicheck、または別の規則を読み込んだ kuicheck が {address_of(port)} で起動しています。",
            None,
            Text(
                "Close its window and start again, or choose another port with --port.",
                "そのウィンドウを閉じてから起動し直すか、--port で別のポートを指定してください。",
            ),
        )
    return None


def _first_free(ports: Sequence[int]) -> socket.socket:
    failures = []
    for port in ports:
        try:
            return bound(port)
        except KuicheckError as failure:
            failures.append(failure)
    raise failures[0]


@contextlib.contextmanager
def _holding(path: Path) -> Iterator[None]:
    """A user with no folder to write in still gets a page."""
    with contextlib.ExitStack() as held:
        with contextlib.suppress(OSError, NotImplementedError):
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            held.enter_context(FileLock(path, timeout=10))
        yield


def _is_held(path: Path) -> bool:
    try:
        with FileLock(path, timeout=0):
            return False
    except (OSError, NotImplementedError) as failure:
        return isinstance(failure, Timeout)


def _read(path: Path) -> dict[str, Any]:
    with contextlib.suppress(OSError, ValueError):
        record = json.loads(path.read_bytes())
        if isinstance(record, dict) and record.get("format") == RECORD_FORMAT:
            return record
    return {}


def _write(path: Path, record: dict[str, Any]) -> None:
    with contextlib.suppress(OSError):
        path.write_text(json.dumps({"format": RECORD_FORMAT, **record}), encoding="ascii")
