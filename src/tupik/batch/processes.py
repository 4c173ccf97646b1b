"""The process pool of `--jobs`. Its workers leave Ctrl-C to their parent, and never outlive it."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing.connection import Connection, wait
from multiprocessing.synchronize import Lock
from typing import Any, TypeVar

from tupik.runtime import waiting

Result = TypeVar("Result")

_GRACE_SECONDS = 0.05  # how long a worker outlasts its lifeline, and so how long closing waits for a busy one
_MOST_ON_WINDOWS = 61  # Python refuses a larger pool there


@contextmanager
def open_processes(jobs: int) -> Iterator[ProcessPoolExecutor]:
    """A pool that closes promptly, whatever its workers are doing.

    Each worker watches a pipe, its lifeline, to which nothing is ever written. It ends when the parent's
    end closes, which the parent's death brings about too.
    """
    if sys.platform == "win32":
        jobs = min(jobs, _MOST_ON_WINDOWS)
    context = multiprocessing.get_context("spawn")  # a fork could copy a lock that the compiler holds
    lifeline, parents_end = context.Pipe(duplex=False)
    pool = _Pool(jobs, context, initializer=_start_worker, initargs=(lifeline, waiting.tell, context.Lock()))
    with lifeline:
        try:
            yield pool
        finally:
            parents_end.close()
            pool.shutdown(cancel_futures=True)


class _Pool(ProcessPoolExecutor):
    """Workers start within `submit` and inherit its signal mask, which shields them while they start."""

    def submit(self, task: Callable[..., Result], /, *arguments: Any, **keywords: Any) -> Future[Result]:
        if not hasattr(signal, "pthread_sigmask"):
            return super().submit(task, *arguments, **keywords)
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            return super().submit(task, *arguments, **keywords)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _start_worker(lifeline: Connection, tell: Callable[[str], None], is_told: Lock) -> None:
    def tell_once_for_all(message: str) -> None:
        if is_told.acquire(block=False):  # and never released
            tell(message)

    waiting.tell = tell_once_for_all
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, args=(lifeline,), daemon=True).start()


def _end_with_parent(lifeline: Connection) -> None:
    wait([lifeline])
    time.sleep(_GRACE_SECONDS)  # an idle worker is dismissed in good order meanwhile
    os._exit(0)
