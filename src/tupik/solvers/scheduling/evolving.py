"""Good schedules, from a population of orders of the works. The loop is in `evolving_kernel`. It proves
nothing.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.pairs import unpacked
from tupik.runtime.watch import Watch
from tupik.solvers.scheduling import evolving_kernel as k
from tupik.solvers.scheduling.project import Project, Schedules

_POPULATION = 100
_FIRST_TURN = 1 << 17
_LONGEST_TURN = 1 << 23

_place = kernel(k.place_works)


def turns(schedules: Schedules, mirror: Project, kind: np.dtype[Any], watch: Watch) -> Iterator[int]:
    """Improve for ever. Yields the work of each turn."""
    project, count, turn = schedules.project, len(mirror.needs), _FIRST_TURN
    tails = np.array(mirror.heads(), project.durations.dtype)[::-1]
    orders = watch.empty((_POPULATION + 2, count))
    orders[0] = np.argsort(-(tails + project.durations), kind="stable")
    pool = _pool_of(orders, project, kind, watch)
    state, networks = (
        k.PoolState.of(kind, seed=1, record=schedules.makespan),
        (project.network(kind), mirror.network(kind)),
    )
    while True:
        state.work_limit, state.enough, record = state.work + turn, schedules.bound, state.record

        def collect(record: int = record) -> None:
            if state.record < record:
                schedules.offer(unpacked(pool.best))

        watch.drive(k.evolve, *networks, pool, state, after=collect, steps=count * count)
        yield turn
        turn = min(2 * turn, _LONGEST_TURN)


def justified(project: Project, starts: Ints, kind: np.dtype[Any], watch: Watch) -> Ints:
    """The same schedule with each work as early as it can be."""
    pool = _pool_of(starts.argsort(kind="stable")[None], project, kind, watch)
    watch.call(
        _place, project.network(kind), pool, k.PoolState.of(kind), pool.orders[0], steps=20 * len(starts)
    )
    return unpacked(pool.ends) - project.durations


def _pool_of(orders: Ints, project: Project, kind: np.dtype[Any], watch: Watch) -> k.Pool:
    count = len(project.needs)
    profile = watch.empty(2 * count + 2, kind), watch.empty((2 * count + 2, len(project.capacities)), kind)
    return k.Pool(
        orders,
        watch.empty(len(orders), kind),
        *profile,
        watch.empty(count, kind),
        watch.zeros(count, kind),
        np.zeros(count, np.int64),
    )
