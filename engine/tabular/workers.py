"""Runs tasks in other processes, in order. A process that dies costs only the task that killed it."""

import collections
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, TypeVar

from kuicheck.parser.text import Text

Label = TypeVar("Label")
Answer = TypeVar("Answer")

STOPPED = Text("its process stopped", "プロセスが停止しました")
_AHEAD = 3
_common: list[Any] = []


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_order(
    work: Callable[..., Answer], common: object, tasks: Iterable[tuple[Label, tuple[Any, ...]]], jobs: int
) -> Generator[tuple[Label, Answer | None], None, None]:
    """Each task's label with `work(common, *arguments)`, or with None if its process died. 0 jobs is all cores."""
    jobs = min(jobs or all_cores(), 61)  # Windows can wait for no more.
    if jobs == 1:
        yield from ((label, work(common, *arguments)) for label, arguments in tasks)
        return
    pool = _Pool(work, common, jobs)
    try:
        for label, arguments in tasks:
            pool.waiting.append((label, arguments, pool.submit(arguments)))
            if len(pool.waiting) >= jobs * _AHEAD:
                yield pool.oldest()
        while pool.waiting:
            yield pool.oldest()
    finally:
        pool.stop()


class _Pool:
    def __init__(self, work: Callable[..., Any], common: object, jobs: int) -> None:
        self._work, self._common, self._jobs = work, common, jobs
        self.waiting = collections.deque[tuple[Any, tuple[Any, ...], Future[Any]]]()
        self._start()

    def _start(self) -> None:
        # Spawned on every system, since a fork is not safe beside Arrow's threads.
        context = multiprocessing.get_context("spawn")
        self._executor = ProcessPoolExecutor(self._jobs, context, _prepare, (self._common,))

    def submit(self, arguments: tuple[Any, ...]) -> Future[Any]:
        try:
            return self._executor.submit(_call, self._work, arguments)
        except BrokenProcessPool as failure:
            lost = Future[Any]()
            lost.set_exception(failure)
            return lost

    def oldest(self) -> tuple[Any, Any]:
        label, arguments, future = self.waiting.popleft()
        if not isinstance(future.exception(), BrokenProcessPool):
            return label, future.result()
        # Any of the running tasks may have been the cause, so this one is tried alone.
        self.stop()
        self._start()
        alone = self.submit(arguments)
        if died := isinstance(alone.exception(), BrokenProcessPool):
            self.stop()
            self._start()
        self.waiting = collections.deque((other, task, self.submit(task)) for other, task, _ in self.waiting)
        return label, None if died else alone.result()

    def stop(self) -> None:
        if self.waiting:
            for process in list((self._executor._processes or {}).values()):
                process.terminate()
        self._executor.shutdown(cancel_futures=True)


def _prepare(common: object) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _common.append(common)
    threading.Thread(target=_leave_with_parent, daemon=True).start()


def _leave_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _call(work: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    return work(_common[0], *arguments)
