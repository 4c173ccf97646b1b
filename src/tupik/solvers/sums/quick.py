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


def fill(weights: Ints, capacity: int, size: int, watch: Watch) -> Flags:
    """Positive weights that nearly fill the capacity, from a core of `size` numbers if they are large."""
    order, taken = ascending(weights), np.zeros(len(weights), np.bool_)
    if not 0 < capacity < int(weights.sum()):
        return ~taken if capacity > 0 else taken
    if capacity * len(weights) <= SMALL_BITS:
        taken[order] = _heaviest_exactly(weights[order].tolist(), capacity)
        return taken

    def keep(chosen: Flags) -> None:
        taken[order] = chosen

    counter = Interleaver(Best(Problem(weights, weights, capacity)), watch, alone=True)
    task = simplify(Task(weights[order], capacity, 0, keep, counter, watch))
    if task is not None and (small := simplify(core(shortlist(task, _SHORTLIST), size))) is not None:
        meet.solve(small)
    return taken


def _heaviest_exactly(weights: list[int], capacity: int) -> list[bool]:
    """The greatest total of ascending weights, made of heavy ones where there is a choice."""
    reached, mask = [1], (2 << capacity) - 1
    for weight in weights:
        reached.append(reached[-1] if weight > capacity else (reached[-1] | reached[-1] << weight) & mask)
    left, taken = reached.pop().bit_length() - 1, []
    for weight in reversed(weights):
        before = reached.pop()
        taken.append(weight <= left and bool(before >> left - weight & 1))
        left -= weight * taken[-1]
    return taken[::-1]
