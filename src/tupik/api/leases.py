"""What a batch tells its workers: their share of the machine, and whether their answers are still wanted.

No executor can stop a task that has started. So a batch holds a lease, which its searches look at
as they report progress: a temporary file for workers on this machine, an event on a Dask cluster.
"""

import os
import tempfile
from collections.abc import Callable
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from tupik.api.cluster import dask_client, workers
from tupik.model.memory import safe_share
from tupik.model.watch import Watch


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
        return Lease(Terms(_dask_share, event.is_set), lambda: client.status == "running" and event.clear())
    count = workers(executor)
    threads, memory = max(Watch().threads // count, 1), max(safe_share() // count, 1)
    share = partial(dict[str, int], threads=threads, memory_limit=memory)
    if isinstance(executor, ThreadPoolExecutor | ProcessPoolExecutor):
        with suppress(OSError):
            descriptor, name = tempfile.mkstemp(prefix="tupik-batch-")
            os.close(descriptor)
            return Lease(Terms(share, Path(name).exists), partial(Path(name).unlink, missing_ok=True))
    return Lease(Terms(share))


def _dask_share() -> dict[str, int]:
    """One of the worker's threads, and memory well short of the point where Dask would kill the worker."""
    from distributed import get_worker

    worker, memory = get_worker(), safe_share()
    if allowed := worker.memory_manager.memory_limit:
        memory = min(memory, allowed // 2)
    return {"threads": 1, "memory_limit": max(memory // worker.state.nthreads, 1)}
