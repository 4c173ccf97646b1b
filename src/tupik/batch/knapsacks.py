"""A knapsack `Instance` as a batch's task, and one long enumeration spread over workers."""

from collections.abc import Generator, Iterable
from concurrent.futures import Executor
from functools import partial
from itertools import chain, islice
from typing import Any

from tupik.batch.answers import Answer, Search, answers
from tupik.batch.executors import ordered_map
from tupik.model.errors import InputError
from tupik.model.instance import Instance
from tupik.model.results import Packing
from tupik.runtime.watch import Progress, Watch
from tupik.solvers.common.items import Items
from tupik.solvers.methods import registry
from tupik.solvers.methods.choice import best_packing


def solve_instance(
    method: str,
    epsilon: float | None,
    instance: Instance,
    progress: Progress | None,
    shards_on: Executor | None = None,
    **limits: Any,
) -> Packing:
    """The best packing. The method "dead-end" can run its shards on an executor."""
    watch = Watch(**limits, epsilon=registry.stopping_share(method, epsilon))
    try:
        items = Items.of(instance.values, instance.weights, instance.capacity, instance.quantities)
    except AttributeError:
        raise InputError(f"an instance must be a tupik.Instance, not {type(instance).__name__}") from None
    solve: Any = registry.find(method, registry.KNAPSACK_METHODS, epsilon)
    if shards_on is not None:
        spread = partial(ordered_map, shards_on, waiting=watch.check)
        solve = partial(solve, spread=spread)
    rules = getattr(instance, "rules", ())
    return best_packing(items, rules, solve, method, watch, progress)


def spread_answers(
    search: Search,
    instances: Iterable[Instance],
    executor: Executor | None,
    limits: dict[str, Any],
    progress: Progress | None,
) -> Generator[Answer, None, None]:
    """Like `answers`, for the method "dead-end": the executor gets the shards of a lone instance."""
    if executor is not None:
        rest = iter(instances)
        first_two = list(islice(rest, 2))
        instances = chain(first_two, rest)
        if len(first_two) == 1:
            search = partial(search, shards_on=executor)
            executor = None  # the search itself runs here
    yield from answers(search, instances, executor, limits, progress)
