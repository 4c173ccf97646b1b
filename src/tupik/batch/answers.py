"""One search over many instances, here or on an executor: timed, in order, each failing alone."""

from collections.abc import Callable, Generator, Iterable
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, wait
from contextlib import closing
from functools import partial
from time import perf_counter
from typing import TYPE_CHECKING, Any, NamedTuple

from tupik.batch.executors import ordered_futures, result_of
from tupik.model.results import Outcome
from tupik.runtime.watch import Progress

if TYPE_CHECKING:
    from tupik.batch.leases import Terms

Search = Callable[..., Any]
"""Takes an instance, and the limits and `progress` as keywords."""

_LAST_ANSWER_SECONDS = 1.0  # how long Ctrl-C waits for a worker's best so far
_UNWATCHED_SECONDS = 0.1  # a shorter search is spared the cost of a look at the lease


class Answer(NamedTuple):
    """A search's result or the exception that it raised. After Ctrl-C: its best so far, or None."""

    outcome: Any
    seconds: float = 0.0
    interrupted: bool = False


def timed(call: Callable[[], Any]) -> Answer:
    """Run a search in this thread, whatever comes of it."""
    start = perf_counter()
    try:
        return Answer(call(), perf_counter() - start)
    except KeyboardInterrupt as stop:
        return Answer(getattr(stop, "solution", None), perf_counter() - start, interrupted=True)
    except Exception as error:
        return Answer(error, perf_counter() - start)


def answers(
    search: Search,
    instances: Iterable[Any],
    executor: Executor | None,
    limits: dict[str, Any],
    progress: Progress | None,
) -> Generator[Answer, None, None]:
    """An answer for each instance. The caller must stop at one that was interrupted."""
    if executor is None:
        for instance in instances:
            yield timed(partial(search, instance, **limits, progress=progress))
        return
    from tupik.batch.leases import take_lease

    lease = take_lease(executor)
    task = partial(_work, search, limits, lease.terms)
    try:
        with closing(ordered_futures(executor, task, instances)) as futures:
            for future in futures:
                answer = _collect(future, lease.end)
                if progress is not None and isinstance(answer.outcome, Outcome):
                    objective, bound = answer.outcome._standing()
                    progress(objective, bound, answer.seconds)
                yield answer
    finally:
        lease.end()


def _collect(future: Future[Answer], end_lease: Callable[[], object]) -> Answer:
    """Wait for a worker's answer. Ctrl-C ends the lease, upon which the worker hands in its best so far."""
    try:
        return result_of(future)
    except KeyboardInterrupt:
        end_lease()
        ended = wait([future], _LAST_ANSWER_SECONDS).done
        if not ended or future.cancelled() or future.exception():
            return Answer(None, interrupted=True)
        return future.result()._replace(interrupted=True)
    except (BrokenExecutor, CancelledError):
        raise  # the executor's fault, not this instance's
    except Exception as error:
        return Answer(error)


def _work(search: Search, limits: dict[str, Any], terms: "Terms", instance: Any) -> Answer:
    """What a worker does with an instance. The caller's limits override its share of the machine."""
    stopped = False

    def stop_if_unwanted(value: object, bound: object, seconds: float) -> None:
        nonlocal stopped
        if stopped or terms.wanted is None or seconds < _UNWATCHED_SECONDS:
            return
        if not terms.wanted():
            stopped = True  # the stopped search reports once more
            raise KeyboardInterrupt

    callers_limits = {name: limit for name, limit in limits.items() if limit is not None}
    limits_here = terms.share() | callers_limits
    return timed(partial(search, instance, **limits_here, progress=stop_if_unwanted))
