"""The multiple knapsack."""

from tupik.model.containers import Load
from tupik.model.numbers import Numbers
from tupik.runtime.watch import Progress, Watch
from tupik.solvers.containers.loading import Loading


def multiple_knapsack(
    values: Numbers,
    weights: Numbers,
    capacities: Numbers,
    *,
    epsilon: float | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Load:
    """The most valuable items that fit into several knapsacks, each item in one at most.

    Weights are zero or more. The options are those of `knapsack`.

    >>> multiple_knapsack([9, 8, 7, 3], [6, 5, 4, 3], [9, 6])
    Load(value=24, parts=((1, 2), (0,)), status='optimal')
    """
    watch = Watch(time_limit, memory_limit, threads, epsilon)
    return Loading(values, weights, capacities).answer(watch, progress)
