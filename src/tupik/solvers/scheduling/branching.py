"""The exact search in one direction of time: its memory and its turns. The loop is in `branching_kernel`."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.pairs import packed, unpacked
from tupik.runtime.watch import Watch, cell_bytes
from tupik.solvers.scheduling import branching_kernel as k
from tupik.solvers.scheduling.bounds import Measures
from tupik.solvers.scheduling.cutsets import Table
from tupik.solvers.scheduling.project import Project, Schedules

LEFT_SHIFT = CUTSETS = True
"""The dominance rules. Neither can change an optimum; tests turn them off."""

FIRST_CELLS = 1 << 15

_MOST_CELLS = 1 << 25
_FIRST_TURN = 1 << 18
_LONGEST_TURN = 1 << 23


def turns(
    project: Project,
    tails: Ints,
    measures: Measures,
    schedules: Schedules,
    offer: Callable[[Ints], None],
    kind: np.dtype[Any],
    watch: Watch,
) -> Iterator[int]:
    """Prove the optimum, and give `offer` the ends of the works in each better schedule. Yields the
    work of each turn.
    """
    count, resources, network = len(tails), len(project.capacities), project.network(kind)
    by_tail, by_urgency = (
        np.argsort(-tails, kind="stable"),
        np.argsort(-(tails + project.durations), kind="stable"),
    )
    guide = k.Guide(
        packed(tails, kind),
        by_urgency,
        by_tail,
        packed(np.ascontiguousarray(measures.weights.T, tails.dtype), kind),
        packed(measures.limits.astype(tails.dtype), kind),
        watch.empty(len(measures.limits), kind),
    )
    lists = (
        watch.empty((count + 2, count), kind),
        watch.empty((count + 2, count)),
        watch.empty((count + 2, count), np.bool_),
    )
    path = k.Path(
        *lists,
        watch.zeros(count + 2, kind),
        watch.empty((count + 2, resources), kind),
        np.zeros((count + 2, k.FIELDS), np.int64),
        watch.empty(resources, kind),
    )
    path.ends[0] = k.UNSTARTED
    state, turn = (
        k.SearchState.of(kind, left_shift=LEFT_SHIFT, cutsets=CUTSETS, is_new=1, used=1),
        _FIRST_TURN,
    )
    table = _table(FIRST_CELLS, count, kind, watch)
    while True:
        state.work_limit, outcome = state.work + turn, k.FOUND
        while outcome == k.FOUND and not schedules.proved:
            state.target, nodes = schedules.makespan - 1, state.nodes
            outcome = watch.drive(k.explore, network, guide, path, table, state)
            schedules.work += state.nodes - nodes
            if outcome == k.FOUND:
                offer(unpacked(path.ends[state.depth]))
        if outcome == k.EXHAUSTED:
            schedules.tighten(schedules.makespan)
        if 2 * state.used > len(table.links) == FIRST_CELLS:
            table, state.used = (
                _table(
                    min(_MOST_CELLS, watch.memory_left // 4 // (9 + cell_bytes(kind))), count, kind, watch
                ),
                1,
            )
        yield turn
        turn = min(2 * turn, _LONGEST_TURN)


def _table(cells: int, count: int, kind: np.dtype[Any], watch: Watch) -> Table:
    """Most of a large one is never touched."""
    cells = cells if cells == FIRST_CELLS else max(cells >> 4 * kind.hasobject, FIRST_CELLS + 1)
    return Table(
        watch.zeros(1 << max(cells.bit_length() - 6, 0)),
        watch.empty(cells),
        watch.empty(cells, kind),
        np.zeros(count // 60 + 1, np.int64),
    )
