"""Work on any executor: threads, processes or a Dask cluster. The scheduling is all theirs."""

import logging
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, wait
from contextlib import closing, contextmanager
from functools import partial
from typing import Any, TypeVar

from tupik.model.errors import InputError
from tupik.runtime.machine import cores

Item = TypeVar("Item")
Result = TypeVar("Result")

# Several tasks a worker, so that the others have work while the oldest task keeps its turn.
_IN_FLIGHT_PER_WORKER = 8
_CONNECT_SECONDS = 4  # how long a scheduler has to answer
_POLL_SECONDS = 0.05  # how long Ctrl-C may go unseen while a result is awaited


def as_executor(executor: Any) -> Executor:
    """The executor itself, or a Dask client's."""
    if hasattr(executor, "get_executor"):
        # Otherwise Dask would hash every task, and run equal ones only once.
        executor = executor.get_executor(pure=False)
    if not callable(getattr(executor, "submit", None)):
        raise InputError(f"executor must be a concurrent.futures.Executor or a Dask Client, not {executor!r}")
    return executor  # type: ignore[no-any-return]


def dask_client(executor: Executor) -> Any:
    """The Dask client behind an executor, or None."""
    dask = sys.modules.get("distributed.cfexecutor")  # if it has not been imported, no executor is Dask's
    if dask is not None and isinstance(executor, dask.ClientExecutor):
        return executor._client
    return None


def workers(executor: Executor) -> int:
    """How many tasks the executor runs at once, as far as it tells."""
    client = dask_client(executor)
    if client is not None:
        return sum(client.nthreads().values())
    return getattr(executor, "_max_workers", None) or cores()


@contextmanager
def open_executor(jobs: int | None, scheduler: str | None) -> Iterator[Executor | None]:
    """The executor that `--jobs` or `--scheduler` asks for; None means this process alone."""
    if jobs is not None and scheduler is not None:
        raise InputError("give --jobs or --scheduler, not both: a cluster has its own workers")
    try:
        if scheduler is not None:
            with closing(_connect(scheduler)) as client:
                yield as_executor(client)
        elif jobs is not None and jobs > 1:
            from tupik.batch.processes import open_processes

            with open_processes(jobs) as pool:
                yield pool
        else:
            yield None
    except (BrokenExecutor, CancelledError):
        cause = "a worker process was killed"
        if scheduler is not None:
            cause = f"the scheduler at {scheduler} was lost"
        raise ConnectionError(f"{cause}, so the remaining instances have no answer") from None


def _connect(address: str) -> Any:
    """A Dask client of the scheduler at this address."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask: run pip install ".[cluster]" in a clone of Tupik') from None
    if not address.strip():
        raise InputError("--scheduler needs an address, such as tcp://HOST:8786")
    logging.disable(logging.ERROR)  # Dask logs a lost connection as tracebacks
    connecting: Future[Any] = Future()

    def connect() -> None:
        try:
            connecting.set_result(Client(address, timeout=_CONNECT_SECONDS, set_as_default=False))
        except Exception as error:
            connecting.set_exception(error)

    # Dask's own timeout does not cover a port that accepts the call and then says nothing.
    threading.Thread(target=connect, daemon=True).start()
    try:
        return connecting.result(_CONNECT_SECONDS + 1)  # later than Dask's, whose message says more
    except Exception as error:
        cause = str(error) or "it does not reply"
        raise InputError(f"cannot reach a Dask scheduler at {address}: {cause}") from None


def ordered_map(
    executor: Executor | None,
    function: Callable[[Item], Result],
    items: Iterable[Item],
    waiting: Callable[[], object] | None = None,
) -> Generator[Result, None, None]:
    """Like `map`, on the executor if there is one, with a bounded number of items in flight.

    `waiting` is called often while a result is awaited, and may raise to give up.

    >>> from concurrent.futures import ThreadPoolExecutor
    >>> with ThreadPoolExecutor(2) as pool:
    ...     list(ordered_map(pool, abs, [-3, 2, -1]))
    [3, 2, 1]
    """
    if executor is None:
        yield from map(function, items)
        return
    with closing(ordered_futures(executor, function, items)) as futures:
        for future in futures:
            yield result_of(future, waiting)


def ordered_futures(
    executor: Executor, function: Callable[[Item], Result], items: Iterable[Item]
) -> Generator[Future[Result], None, None]:
    """A future for each item, in order, submitted a bounded way ahead. Closing cancels those ahead."""
    most_in_flight = _IN_FLIGHT_PER_WORKER * max(workers(executor), 1)
    # A future stays here while the caller has it, so that closing cancels that one too.
    in_flight: deque[Future[Result]] = deque()
    try:
        for item in items:
            # One callable, because Dask searches arguments for tasks, element by element.
            in_flight.append(executor.submit(partial(function, item)))
            while in_flight and (len(in_flight) >= most_in_flight or in_flight[0].done()):
                yield in_flight[0]
                in_flight.popleft()
        while in_flight:
            yield in_flight[0]
            in_flight.popleft()
    finally:
        for future in reversed(in_flight):
            future.cancel()


def result_of(future: Future[Result], waiting: Callable[[], object] | None = None) -> Result:
    """Wait in short steps, since not every system lets Ctrl-C into a long one."""
    while not future.done():
        if waiting is not None:
            waiting()
        wait([future], _POLL_SECONDS)
    return future.result()
