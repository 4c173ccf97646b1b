"""The plain Bellman table: the best value of the first k items at every capacity from 0 to b.

Work is its n(b + 1) states.
"""

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.watch import Watch
from tupik.solvers.classic.common import packing_of
from tupik.solvers.classic.table import BellmanTable
from tupik.solvers.common.problem import Best, Problem


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Fill every state, then trace the packing back."""
    order, table = plan(problem, watch)
    sweep(order, table, best)


def plan(problem: Problem, watch: Watch) -> tuple[Ints, BellmanTable]:
    """The item of each stage, in input order, and the table to fill."""
    count = len(problem.weights)
    lows = np.zeros(count, np.int64)
    table = BellmanTable(
        sizes=problem.weights, gains=problem.values, lows=lows, top=problem.capacity, watch=watch
    )
    return np.arange(count), table


def sweep(order: Ints, table: BellmanTable, best: Best) -> None:
    """Finish a table whose states are capacities, and record the optimum that it proves."""
    table.fill(best)
    best.tighten(table.row[table.top])
    taken_stages = table.trace(table.top)
    best.offer(packing_of(order[taken_stages], best.problem))
