"""A good subset for bounded work, for heuristics that need many. It proves nothing."""

import numpy as np

from tupik.model.arrays import Flags, Ints
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Best, Problem
from tupik.solvers.sums import meet
from tupik.solvers.sums.differencing import core, shortlist
from tupik.solvers.sums.interleaving import Interleaver
from tupik.solvers.sums.structure import simplify
from tupik.solvers.sums.task import Task, ascending

SMALL_BITS = 1 << 25
"""Items times capacity, up to which the fill is exact."""

_SHORTLIST = 400
"""The most items that are differenced. More take longer, but leave smaller numbers in the core."""


def fill(weights: Ints, capacity: int, size: int, watch: Watch) -> Flags:
    """Positive weights that nearly fill the capacity, from a core of `size` numbers if they are large."""
    taken = np.zeros(len(weights), np.bool_)
    if capacity <= 0:
        return taken
    if capacity >= int(weights.sum()):
        return ~taken
    order = ascending(weights)
    if capacity * len(weights) <= SMALL_BITS:
        taken[order] = _heaviest_exactly(weights[order].tolist(), capacity)
        return taken

    def keep(chosen: Flags) -> None:
        taken[order] = chosen

    original = Task(
        weights=weights[order],
        capacity=capacity,
        to_beat=0,
        keep=keep,
        interleaver=Interleaver(Best(Problem(weights, weights, capacity)), watch, alone=True),
        watch=watch,
    )
    task = simplify(original)
    if task is None:
        return taken
    small_core = simplify(core(shortlist(task, _SHORTLIST), size))
    if small_core is not None:
        meet.solve(small_core)
    return taken


def _heaviest_exactly(weights: list[int], capacity: int) -> list[bool]:
    """The greatest total of ascending weights, made of heavy ones where there is a choice."""
    # Bit t of each stage says that the items so far can make t.
    up_to_capacity = (2 << capacity) - 1
    reached = 1
    stages = [reached]
    for weight in weights:
        if weight <= capacity:
            reached = (reached | (reached << weight)) & up_to_capacity
        stages.append(reached)

    # From the heaviest down, an item is taken whenever the lighter ones can make up the rest.
    missing = stages.pop().bit_length() - 1
    taken = []
    for weight in reversed(weights):
        lighter_totals = stages.pop()
        is_taken = weight <= missing and (lighter_totals >> (missing - weight)) & 1 == 1
        taken.append(is_taken)
        if is_taken:
            missing -= weight
    return taken[::-1]
