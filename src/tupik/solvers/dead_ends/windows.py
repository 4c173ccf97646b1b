"""The paper's second method: the Bellman table, heaviest item first, within dead-end windows.

The answer is Bₙ(b). The items after stage k can use no more than their total weight, so the backward
pass reaches stage k with a capacity of at least b minus that total, and no lower state is computed.
Stage k + 1 reads at most its own weight below its window, which is where window k starts.
Work is the number of states in the windows.
"""

import numpy as np

from tupik.model.arrays import Ints, heaviest_first
from tupik.runtime.watch import Watch
from tupik.solvers.classic.bellman import sweep
from tupik.solvers.classic.table import BellmanTable
from tupik.solvers.common.problem import Best, Problem


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Fill the windows, then trace the packing back."""
    order, table = plan(problem, watch)
    sweep(order, table, best)


def plan(problem: Problem, watch: Watch) -> tuple[Ints, BellmanTable]:
    """The item of each stage and the table to fill."""
    order = heaviest_first(problem.weights)
    watch.check()
    weights = problem.weights[order]
    later_weights = weights.sum() - np.cumsum(weights)
    window_starts = np.maximum(problem.capacity - later_weights, 0)
    return order, BellmanTable(weights, problem.values[order], window_starts, problem.capacity, watch)
