"""Greedy: take what fits in order of value per weight, or else the best single item.

The linear bound is below the value of the items before the first misfit plus that misfit's own value,
so the better of the two packings is worth at least half the optimum. Work is the number of items.
"""

import numpy as np

from tupik.model.arrays import Flags, Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import DONE, PAUSED
from tupik.runtime.watch import Watch
from tupik.solvers.classic.common import packing_of
from tupik.solvers.common.ordering import by_ratio
from tupik.solvers.common.problem import Best, Problem

# The cells of the kernel's cursor.
_ITEM = 0  # the item to try next
_ROOM = 1  # what the items taken leave of the capacity


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Offer both packings, with the linear bound."""
    order = by_ratio(problem.values, problem.weights)
    ranked = Problem(problem.values[order], problem.weights[order], problem.capacity)
    best.tighten(linear_bound(ranked))

    taken = np.zeros(len(order), np.bool_)
    cursor = np.array([0, problem.capacity], ranked.weights.dtype)
    watch.drive(_fill, ranked.weights, taken, cursor)
    best.offer(packing_of(order[taken], problem))

    most_valuable = problem.values.argmax()
    best.offer(packing_of(np.array([most_valuable]), problem))
    best.work = len(order)


def linear_bound(ranked: Problem) -> int:
    """The optimum, rounded down, if items could be cut. They come best ratio first."""
    values, weights, capacity, _ = ranked
    misfit = int(np.searchsorted(np.cumsum(weights), capacity, side="right"))
    room = capacity - int(weights[:misfit].sum())
    whole_value = int(values[:misfit].sum())
    cut_value = room * int(values[misfit]) // int(weights[misfit])
    return whole_value + cut_value


@kernel
def _fill(weights: Ints, taken: Flags, cursor: Ints, budget: int) -> int:
    """Take each item in turn if it fits. Returns DONE or PAUSED."""
    start = cursor[_ITEM]
    room = cursor[_ROOM]
    stop = min(start + budget, len(weights))
    for item in range(start, stop):
        if weights[item] <= room:
            taken[item] = True
            room -= weights[item]
    cursor[_ITEM] = stop
    cursor[_ROOM] = room
    return PAUSED if stop < len(weights) else DONE
