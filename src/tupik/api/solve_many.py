"""Many knapsacks, in this process or on an executor."""

from collections.abc import Generator, Iterable
from contextlib import closing
from functools import partial
from typing import Any

from tupik.batch.answers import Answer, answers
from tupik.batch.executors import as_executor
from tupik.batch.knapsacks import solve_instance, spread_answers
from tupik.model.errors import InputError, Interrupted
from tupik.model.instance import Instance
from tupik.model.results import Packing
from tupik.runtime.watch import Progress, Watch, check_progress
from tupik.solvers.methods import registry


def solve_many(
    instances: Iterable[Instance],
    executor: Any = None,
    *,
    method: str = "auto",
    epsilon: float | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Generator[Packing | Exception, None, None]:
    """The best packing of each instance, lazily and in input order.

    An instance that fails does so alone: its exception, such as an `InputError`, is yielded in its
    place. `executor` is any `concurrent.futures.Executor` or a Dask `Client`, and stays open; it is
    given a few instances a worker at a time. The options are those of `knapsack`, and hold for each
    instance. With an executor, `progress` is called in the caller's thread, once for each answer.

    >>> batch = [Instance("good", [3, 6, 7], [7, 5, 3], 9), Instance("bad", [3, 6], [7], 9)]
    >>> for best in solve_many(batch):
    ...     print(repr(best))
    Packing(value=13, weight=8, selected=(1, 2), status='optimal')
    InputError('there are 2 values but 1 weights')
    """
    # Bad options are refused now, and not once for each instance.
    if not isinstance(instances, Iterable) or isinstance(instances, str):
        raise InputError(f"instances must be an iterable of instances, not {type(instances).__name__}")
    check_progress(progress)
    Watch(time_limit, memory_limit, threads)
    pool = None if executor is None else as_executor(executor)
    registry.find(method, registry.KNAPSACK_METHODS, epsilon)

    search = partial(solve_instance, method, epsilon)
    limits = {"time_limit": time_limit, "memory_limit": memory_limit, "threads": threads}
    answer_all = spread_answers if method == "dead-end" else answers
    return _outcomes(answer_all(search, instances, pool, limits, progress))


def _outcomes(batch: Generator[Answer, None, None]) -> Generator[Packing | Exception, None, None]:
    """Each answer's packing or exception. Closing this closes the batch, which stops its workers."""
    with closing(batch):
        for answer in batch:
            if answer.interrupted:
                best_so_far = answer.outcome if isinstance(answer.outcome, Packing) else None
                raise Interrupted(best_so_far)
            yield answer.outcome
