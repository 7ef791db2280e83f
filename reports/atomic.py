"""Writes a file so that a failure leaves any earlier one whole."""

import contextlib
import contextvars
import glob
import os
import signal
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from kuicheck.parser.errors import KuicheckError, Place, Problem
from kuicheck.parser.text import Text

_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
_ABANDONED_SECONDS = 24 * 3600


@dataclass
class _Outputs:
    written: list[str] = field(default_factory=list)
    held: list[Problem] = field(default_factory=list)


_outputs = contextvars.ContextVar[_Outputs | None]("outputs", default=None)


@contextlib.contextmanager
def several_outputs() -> Iterator[None]:
    """A file that cannot be replaced, as one open in Excel, does not stop the others. The error comes at the end."""
    token = _outputs.set(outputs := _Outputs())
    try:
        yield
    finally:
        _outputs.reset(token)
    if outputs.held:
        names = ", ".join(outputs.written)
        others = Text(f" Written all the same: {names}.", f"次のファイルは書き出しました: {names}")
        *first, last = outputs.held
        raise KuicheckError(
            *first, Problem(last.message, last.place, last.remedy + (others if names else ""))
        )


@contextlib.contextmanager
def stopping_cleanly() -> Iterator[None]:
    """A hang-up, or being told to end, is treated like Ctrl+C, so that drafts are removed."""

    def stop(*_: object) -> None:
        # A closing terminal may signal twice, and the second must not cut the clearing up short.
        for number in taken:
            signal.signal(number, signal.SIG_IGN)
        raise KeyboardInterrupt

    is_main = threading.current_thread() is threading.main_thread()
    taken = [number for number in _ENDINGS if is_main and signal.getsignal(number) == signal.SIG_DFL]
    for number in taken:
        signal.signal(number, stop)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a draft beside `path`, which takes its place only if the block finishes."""
    draft = path.parent / f".{path.stem}.{os.getpid()}.tmp{path.suffix}"
    with stopping_cleanly():
        try:
            _remove_abandoned(path)
            yield draft
            _put_in_place(draft, path)
        except OSError as failure:
            remedy = Text(
                "Check that the folder exists, and that you may write in it.",
                "フォルダがあるか、書き込みが許可されているかを確認してください。",
            )
            raise KuicheckError(_unwritten(path, failure, remedy)) from None
        finally:
            with contextlib.suppress(OSError):
                draft.unlink()


def write_atomically(path: Path, data: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(data)


def _put_in_place(draft: Path, path: Path) -> None:
    outputs = _outputs.get()
    try:
        draft.replace(path)
    except OSError as failure:
        remedy = Text(
            "If it is open in Excel or another program, close it and run this again, or give another name.",
            "Excel などで開いている場合は、閉じてからもう一度実行するか、別の名前を指定してください。",
        )
        if outputs is None:
            raise KuicheckError(_unwritten(path, failure, remedy)) from None
        outputs.held.append(_unwritten(path, failure, remedy))
    else:
        if outputs:
            outputs.written.append(str(path))


def _unwritten(path: Path, failure: OSError, remedy: Text) -> Problem:
    reason = failure.strerror or failure
    return Problem(
        Text(f"Cannot write the file: {reason}.", f"書き込めません: {reason}"), Place(str(path)), remedy
    )


def _remove_abandoned(path: Path) -> None:
    """Drafts of a run that was killed outright, as Windows does when its window is closed."""
    for draft in path.parent.glob(f".{glob.escape(path.stem)}.[0-9]*.tmp{glob.escape(path.suffix)}"):
        with contextlib.suppress(OSError):
            # Windows itself refuses to remove one that another run is writing.
            if os.name == "nt" or time.time() - draft.stat().st_mtime > _ABANDONED_SECONDS:
                draft.unlink()
