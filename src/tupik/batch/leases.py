"""What a batch tells its workers: their share of the machine, and whether their answers are still wanted.

No executor can stop a task that has started. So a batch holds a lease, which its searches look at
as they report progress: a temporary file for workers on this machine, an event on a Dask cluster.
A batch that is killed cannot end its lease, so workers also look whether it is still there.
"""

import os
import tempfile
from collections.abc import Callable
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from tupik.batch.executors import dask_client, workers
from tupik.runtime.machine import cores, safe_share

_CLOCK_SECONDS = 2  # two readings of a birth that differ by no more than this are of one process

Share = Callable[[], dict[str, int]]


class Terms(NamedTuple):
    """The workers' side of a lease. It can be pickled."""

    share: Share
    """The default `threads` and `memory_limit` of one search."""
    wanted: Callable[[], bool] | None = None
    """None where workers cannot be told to stop."""


class Lease(NamedTuple):
    """The batch's side. `end` may be called more than once."""

    terms: Terms
    end: Callable[[], object] = lambda: None


def take_lease(executor: Executor) -> Lease:
    """The lease that suits this executor."""
    client = dask_client(executor)
    if client is not None:
        return _dask_lease(client)
    count = workers(executor)
    threads = max(cores() // count, 1)
    memory = max(safe_share() // count, 1)
    share = partial(dict[str, int], threads=threads, memory_limit=memory)  # a lambda could not be pickled
    if isinstance(executor, ThreadPoolExecutor | ProcessPoolExecutor):  # others may be on other machines
        with suppress(OSError):
            return _file_lease(share)
    return Lease(Terms(share))


def _file_lease(share: Share) -> Lease:
    """A lease that holds for as long as a temporary file exists, and this process lives."""
    descriptor, name = tempfile.mkstemp(prefix="tupik-batch-")
    os.close(descriptor)
    file = Path(name)
    owner = os.getpid()
    wanted = partial(_process_wants, file, owner, _birth(owner))
    return Lease(Terms(share, wanted), end=partial(file.unlink, missing_ok=True))


def _process_wants(file: Path, owner: int, birth: float | None) -> bool:
    """Whether the lease holds. A worker that finds its owner gone removes the file for it."""
    birth_now = _birth(owner)
    if birth is not None:
        is_gone = birth_now is None or abs(birth_now - birth) > _CLOCK_SECONDS
        if is_gone:
            file.unlink(missing_ok=True)
    return file.exists()


def _birth(pid: int) -> float | None:
    """What tells a living process from a later one of the same number; None if it has ended."""
    try:
        process = psutil.Process(pid)
        if process.status() == psutil.STATUS_ZOMBIE:
            return None
        # Counted from the machine's start, since setting the clock moves both times alike.
        return process.create_time() - psutil.boot_time()
    except psutil.NoSuchProcess:
        return None


def _dask_lease(client: Any) -> Lease:
    """A lease that holds for as long as an event on the cluster is set."""
    from distributed import Event

    event = Event(client=client)
    event.set()

    def end() -> None:
        if client.status == "running":
            event.clear()

    return Lease(Terms(_dask_share, partial(_dask_wants, event)), end)


def _dask_wants(event: Any) -> bool:
    """The scheduler cancels the tasks of a client that is gone, but cannot stop their threads."""
    from distributed import get_worker

    try:
        worker = get_worker()
        task = worker.state.tasks.get(worker.get_current_task())
        return task is not None and task.state != "cancelled" and bool(event.is_set())
    except (OSError, ValueError, RuntimeError):  # the worker is closing, or has lost its scheduler
        return False


def _dask_share() -> dict[str, int]:
    """One of the worker's threads, and memory well short of the point where Dask would kill the worker."""
    from distributed import get_worker

    worker = get_worker()
    memory = safe_share()
    allowed = worker.memory_manager.memory_limit
    if allowed:
        memory = min(memory, allowed // 2)
    return {"threads": 1, "memory_limit": max(memory // worker.state.nthreads, 1)}
