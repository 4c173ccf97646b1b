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

_CLOCK_SECONDS = 2


class Terms(NamedTuple):
    """The workers' side of a lease. It can be pickled."""

    share: Callable[[], dict[str, int]]
    """The default `threads` and `memory_limit` of one search."""
    wanted: Callable[[], bool] | None = None
    """None where workers cannot be told to stop."""


class Lease(NamedTuple):
    """The batch's side. `end` may be called more than once."""

    terms: Terms
    end: Callable[[], object] = lambda: None


def take_lease(executor: Executor) -> Lease:
    """The lease that suits this executor."""
    if client := dask_client(executor):
        from distributed import Event

        event = Event(client=client)
        event.set()
        return Lease(
            Terms(_dask_share, partial(_dask_wants, event)),
            lambda: client.status == "running" and event.clear(),
        )
    count = workers(executor)
    threads, memory = max(cores() // count, 1), max(safe_share() // count, 1)
    share = partial(dict[str, int], threads=threads, memory_limit=memory)
    if isinstance(executor, ThreadPoolExecutor | ProcessPoolExecutor):
        with suppress(OSError):
            descriptor, name = tempfile.mkstemp(prefix="tupik-batch-")
            os.close(descriptor)
            wanted = partial(_process_wants, Path(name), os.getpid(), _birth(os.getpid()))
            return Lease(Terms(share, wanted), partial(Path(name).unlink, missing_ok=True))
    return Lease(Terms(share))


def _process_wants(lease: Path, owner: int, birth: float | None) -> bool:
    found = _birth(owner)
    if birth is not None and (found is None or abs(found - birth) > _CLOCK_SECONDS):
        lease.unlink(missing_ok=True)
    return lease.exists()


def _birth(process: int) -> float | None:
    """What tells a living process from a later one of the same number; None if it has ended."""
    try:
        found = psutil.Process(process)
        # Counted from the machine's start, since setting the clock moves both times alike.
        return None if found.status() == psutil.STATUS_ZOMBIE else found.create_time() - psutil.boot_time()
    except psutil.NoSuchProcess:
        return None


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

    worker, memory = get_worker(), safe_share()
    if allowed := worker.memory_manager.memory_limit:
        memory = min(memory, allowed // 2)
    return {"threads": 1, "memory_limit": max(memory // worker.state.nthreads, 1)}
