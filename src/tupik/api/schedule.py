"""The shortest schedule for linked works."""

from collections.abc import Iterable, Sequence
from typing import Any

from tupik.model.numbers import Numbers, Scalar
from tupik.model.schedules import Link, Schedule, TimeOff
from tupik.runtime.watch import Progress, Watch
from tupik.solvers.scheduling.search import Scheduling
from tupik.solvers.scheduling.statement import statement_of


def schedule(
    durations: Numbers,
    needs: Iterable[tuple[int, int] | Link] = (),
    demands: Iterable[Numbers] | None = None,
    capacities: Numbers | None = None,
    *,
    earliest: Iterable[Scalar | None] | None = None,
    deadlines: Iterable[Scalar | None] | None = None,
    epsilon: float | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Schedule:
    """The shortest schedule in which no work is interrupted, and no resource is ever overdrawn.

    For each pair (a, b) of `needs`, work a starts only after b has ended; a `Link` states any other
    need. `demands` has a row for each work, with what it holds of each resource while it runs. `earliest`
    and `deadlines` have, for each work, when it may start and when it must have ended, or None. The other
    options are those of `knapsack`.

    >>> schedule([1, 1, 10, 5], needs=[(1, 0), (2, 1)], demands=[[0], [1], [0], [1]], capacities=[1])
    Schedule(makespan=12, starts=(0, 1, 2, 2), status='optimal')
    """
    watch = Watch(time_limit, memory_limit, threads, epsilon)
    statement = statement_of(durations, needs, demands, capacities, earliest, deadlines)
    return Scheduling(statement).answer(watch, progress)


def schedule_around(
    time_off: Sequence[TimeOff], *arguments: Any, progress: Progress | None = None, **limits: Any
) -> Schedule:
    """For task sheets: `schedule`, with its numbers by position, where resources have time off."""
    watch = Watch(**limits)
    return Scheduling(statement_of(*arguments, time_off=time_off)).answer(watch, progress)  # type: ignore[misc]
