"""Many knapsacks, in this process or on an executor."""

from collections.abc import Generator, Iterable
from concurrent.futures import Executor
from contextlib import closing
from functools import partial
from itertools import chain, islice
from typing import Any

from tupik.api import methods
from tupik.api.batch import Answer, answers
from tupik.api.cluster import as_executor, ordered_map
from tupik.api.knapsack import Items, pack
from tupik.model.errors import InputError, Interrupted
from tupik.model.instance import Instance
from tupik.model.results import Packing
from tupik.model.watch import Progress, Watch, check_progress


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
    if not isinstance(instances, Iterable) or isinstance(instances, str):
        raise InputError(f"instances must be an iterable of instances, not {type(instances).__name__}")
    check_progress(progress)
    Watch(time_limit, memory_limit, threads)  # refuses a bad limit now, not once for each instance
    limits = {"time_limit": time_limit, "memory_limit": memory_limit, "threads": threads}
    pool = None if executor is None else as_executor(executor)
    methods.find(method, methods.KNAPSACK_METHODS, epsilon)
    return _outcomes(knapsack_answers(instances, pool, limits, progress, method=method, epsilon=epsilon))


def _outcomes(found: Generator[Answer, None, None]) -> Generator[Packing | Exception, None, None]:
    with closing(found):
        for answer in found:
            if answer.interrupted:
                raise Interrupted(answer.outcome if isinstance(answer.outcome, Packing) else None)
            yield answer.outcome


def knapsack_answers(
    instances: Iterable[Instance],
    executor: Executor | None,
    limits: dict[str, Any],
    progress: Progress | None,
    *,
    method: str,
    epsilon: float | None,
) -> Generator[Answer, None, None]:
    """Timed answers. The executor gets whole instances, or the shards of a lone one by "dead-end"."""
    search = partial(_solve, method, epsilon)
    if executor is not None and method == "dead-end":
        rest = iter(instances)
        first = list(islice(rest, 2))
        instances = chain(first, rest)
        if len(first) == 1:
            search, executor = partial(search, shards_on=executor), None
    yield from answers(search, instances, executor, limits, progress)


def _solve(
    method: str,
    epsilon: float | None,
    instance: Instance,
    progress: Progress | None,
    shards_on: Executor | None = None,
    **limits: Any,
) -> Packing:
    watch = Watch(**limits)
    try:
        items = Items.of(instance.values, instance.weights, instance.capacity, instance.quantities)
    except AttributeError:
        raise InputError(f"an instance must be a tupik.Instance, not {type(instance).__name__}") from None
    solve: Any = methods.find(method, methods.KNAPSACK_METHODS, epsilon)
    if shards_on is not None:
        solve = partial(solve, spread=partial(ordered_map, shards_on, waiting=watch.check))
    return pack(items, solve, method, watch, progress)
