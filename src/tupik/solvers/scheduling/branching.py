"""The exact search in one direction of time: its memory and its turns. The loop is in `branching_kernel`."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.outcomes import DONE, FOUND
from tupik.runtime.pairs import packed, unpacked
from tupik.runtime.watch import Watch, cell_bytes
from tupik.solvers.scheduling.bounds import Measures
from tupik.solvers.scheduling.branching_kernel import (
    LEVEL_COLUMNS,
    UNSTARTED,
    BranchState,
    Guide,
    Path,
    explore,
)
from tupik.solvers.scheduling.cutsets import FIRST_ENTRY, WORKS_A_WORD, Cutsets
from tupik.solvers.scheduling.project import Project
from tupik.solvers.scheduling.timing import Schedules

# The dominance rules. Neither can change an optimum; tests turn them off.
LEFT_SHIFT = True
CUTSETS = True

FIRST_CELLS = 1 << 15
"""The cutsets start this small, which is cheap to set up. Once half full, they give way to a large table."""

_MOST_CELLS = 1 << 25
"""The size of the large table, if memory allows. When it is full, the search remembers no more."""

_MEMORY_DIVISOR = 4
"""The large table takes at most one part in so many of the memory left: the other direction needs one too."""

_PYTHON_CELLS_DIVISOR = 16
"""A table of Python integers is so many times smaller, since all its cells are written when it is made."""

_BUCKET_BITS = 6
"""There is a bucket for every 2⁵ to 2⁶ cells. More buckets would take memory, and fewer make long chains."""

# Turns double in work. Short ones let the quickest engine end an easy search, and long ones cost less Python.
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
    """Prove the optimum. Yields the work of each turn.

    `project` may be a mirror, so each better schedule goes to `offer`, as the
    ends of its works.
    """
    count = len(tails)
    network = project.network(kind)
    guide = _guide(project, tails, measures, kind, watch)
    path = _path_at_root(count, len(project.capacities), kind, watch)
    cutsets = _empty_cutsets(FIRST_CELLS, count, kind, watch)
    state = BranchState.of(
        kind, uses_left_shift=LEFT_SHIFT, uses_cutsets=CUTSETS, is_new=1, next_entry=FIRST_ENTRY
    )
    turn = _FIRST_TURN
    while True:
        state.work_limit = state.work + turn
        while not schedules.proved:
            state.target = schedules.makespan - 1
            nodes_before = state.nodes
            outcome = watch.drive(explore, network, guide, path, cutsets, state)
            schedules.work += state.nodes - nodes_before
            if outcome == FOUND:
                offer(unpacked(path.ends[state.depth]))
            elif outcome == DONE:
                schedules.tighten(schedules.makespan)
            else:
                break

        # The large table starts empty. To forget a cutset costs some pruning, but never a schedule.
        is_first_table = len(cutsets.links) == FIRST_CELLS
        if is_first_table and 2 * state.next_entry > FIRST_CELLS:
            cutsets = _empty_cutsets(_large_table_cells(kind, watch), count, kind, watch)
            state.next_entry = FIRST_ENTRY
        yield turn
        turn = min(2 * turn, _LONGEST_TURN)


def _guide(project: Project, tails: Ints, measures: Measures, kind: np.dtype[Any], watch: Watch) -> Guide:
    weights_by_work = np.ascontiguousarray(measures.weights.T, tails.dtype)
    return Guide(
        tails=packed(tails, kind),
        by_urgency=np.argsort(-(tails + project.durations), kind="stable"),
        by_tail=np.argsort(-tails, kind="stable"),
        weights=packed(weights_by_work, kind),
        limits=packed(measures.limits.astype(tails.dtype), kind),
        energies=watch.empty(len(measures.limits), kind),
    )


def _path_at_root(count: int, resources: int, kind: np.dtype[Any], watch: Watch) -> Path:
    """A path for so many works, at time 0 with none started."""
    depths = count + 2  # enough, since a work ends for good at each step down
    path = Path(
        ends=watch.empty((depths, count), kind),
        candidates=watch.empty((depths, count)),
        chosen=watch.empty((depths, count), np.bool_),
        times=watch.zeros(depths, kind),
        rooms=watch.empty((depths, resources), kind),
        levels=np.zeros((depths, LEVEL_COLUMNS), np.int64),
        freed=watch.empty(resources, kind),
    )
    path.ends[0] = UNSTARTED
    return path


def _large_table_cells(kind: np.dtype[Any], watch: Watch) -> int:
    """The size of the second and last table of cutsets, which is always more than `FIRST_CELLS`."""
    bytes_a_cell = 8 + cell_bytes(kind) + 1  # a link, a time, and a share of the buckets
    cells = min(_MOST_CELLS, watch.memory_left // _MEMORY_DIVISOR // bytes_a_cell)
    if kind.hasobject:
        cells //= _PYTHON_CELLS_DIVISOR
    return max(cells, FIRST_CELLS + 1)


def _empty_cutsets(cells: int, count: int, kind: np.dtype[Any], watch: Watch) -> Cutsets:
    """A table for a project of `count` works. Most of a large one is never touched."""
    return Cutsets(
        buckets=watch.zeros(1 << max(cells.bit_length() - _BUCKET_BITS, 0)),
        links=watch.empty(cells),
        times=watch.empty(cells, kind),
        key=np.zeros(count // WORKS_A_WORD + 1, np.int64),
    )
