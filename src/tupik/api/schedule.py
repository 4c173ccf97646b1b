"""The shortest schedule for linked works."""

from collections.abc import Iterable

from tupik.model.numbers import Numbers
from tupik.model.schedules import Schedule
from tupik.runtime.watch import Progress, Watch
from tupik.solvers.scheduling.search import Scheduling


def schedule(
    durations: Numbers,
    needs: Iterable[tuple[int, int]] = (),
    demands: Iterable[Numbers] | None = None,
    capacities: Numbers | None = None,
    *,
    epsilon: float | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Schedule:
    """The shortest schedule in which no work is interrupted, and no resource is ever overdrawn.

    For each pair (a, b) of `needs`, work a starts only after b has ended. `demands` has a row for each
    work, with what it holds of each resource while it runs. The other options are those of `knapsack`.

    >>> schedule([1, 1, 10, 5], needs=[(1, 0), (2, 1)], demands=[[0], [1], [0], [1]], capacities=[1])
    Schedule(makespan=12, starts=(0, 1, 2, 2), status='optimal')
    """
    watch = Watch(time_limit, memory_limit, threads, epsilon)
    return Scheduling(durations, needs, demands, capacities).answer(watch, progress)
