"""Good schedules, from a population of orders of the works. The loop is in `evolving_kernel`. It proves
nothing.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from tupik.runtime.pairs import unpacked
from tupik.runtime.watch import Watch
from tupik.solvers.works import evolving_kernel as k
from tupik.solvers.works.project import Project, Schedules

_POPULATION = 100
_FIRST_TURN = 1 << 17
_LONGEST_TURN = 1 << 23


def turns(schedules: Schedules, mirror: Project, kind: np.dtype[Any], watch: Watch) -> Iterator[int]:
    """Improve for ever. Yields the work of each turn."""
    project, count, turn = schedules.project, len(mirror.needs), _FIRST_TURN
    tails = np.array(mirror.heads(), project.durations.dtype)[::-1]
    orders = watch.empty((_POPULATION + 2, count))
    orders[0] = np.argsort(-(tails + project.durations), kind="stable")
    profile = watch.empty(2 * count + 2, kind), watch.empty((2 * count + 2, len(project.capacities)), kind)
    pool = k.Pool(
        orders,
        watch.empty(_POPULATION + 2, kind),
        *profile,
        watch.empty(count, kind),
        watch.zeros(count, kind),
        np.zeros(count, np.int64),
    )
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
