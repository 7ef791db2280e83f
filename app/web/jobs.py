"""Work that may outlast a request, and what the page may ask about later."""

import secrets
import threading
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, Generic, TypeVar

from kuicheck.engine.decisions import Progress
from kuicheck.parser.errors import error
from kuicheck.parser.text import NO_TEXT, Language, Text

T = TypeVar("T")
Json = dict[str, Any]

_PATIENCE_SECONDS = 0.4


class Shelf(Generic[T]):
    """Keeps the things last used, under names that cannot be guessed."""

    def __init__(self, size: int) -> None:
        self._size, self._lock = size, threading.Lock()
        self._things: OrderedDict[str, T] = OrderedDict()

    def put(self, thing: T, key: str = "") -> str:
        key = key or secrets.token_hex(12)
        with self._lock:
            self._things[key] = thing
            self._things.move_to_end(key)
            while len(self._things) > self._size:
                self._things.popitem(last=False)
        return key

    def find(self, key: str) -> T | None:
        with self._lock:
            if key in self._things:
                self._things.move_to_end(key)
            return self._things.get(key)

    def get(self, key: str) -> T:
        if (thing := self.find(key)) is None:
            remedy = Text(
                "Reload the page, or drop the file again.",
                "ページを再読み込みするか、ファイルをもう一度ドロップしてください。",
            )
            raise error("This result is no longer kept.", "この結果はもう残っていません。", None, remedy)
        return thing


class _Cancelled(Exception):
    pass


class Job:
    def __init__(self, work: Callable[[Progress], Json]) -> None:
        self.cancelled = False
        self._progress = 0, 0, NO_TEXT
        self._future: Future[Json] = Future()
        # A daemon, so that Ctrl+C does not wait for an analysis.
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    def _run(self, work: Callable[[Progress], Json]) -> None:
        try:
            self._future.set_result(work(self._report))
        except _Cancelled:
            self._future.set_result({"cancelled": True})
        except Exception as failure:
            self._future.set_exception(failure)

    def _report(self, done: int, total: int, label: Text) -> None:
        if self.cancelled:
            raise _Cancelled
        self._progress = done, total, label

    def answer(self, key: str, language: Language) -> Json:
        """The result if it comes soon, and otherwise how far the work is."""
        if wait([self._future], _PATIENCE_SECONDS).done:
            return self._future.result()
        done, total, label = self._progress
        return {"job": key, "done": done, "total": total, "label": label(language)}
