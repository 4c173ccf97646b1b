"""The plain Bellman table: the best value of the first k items at every capacity from 0 to b.

Work is its n(b + 1) states.
"""

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.watch import Watch
from tupik.solvers.classic.common import packing_of
from tupik.solvers.classic.table import Table
from tupik.solvers.common.problem import Best, Problem


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Fill every state, then trace the packing back."""
    sweep(*plan(problem, watch), best)


def plan(problem: Problem, watch: Watch) -> tuple[Ints, Table]:
    """The item of each stage, in input order, and the table to fill."""
    values, weights, capacity, _ = problem
    lows = np.zeros(len(weights), np.int64)
    return np.arange(len(weights)), Table(weights, values, lows, capacity, watch)


def sweep(order: Ints, table: Table, best: Best) -> None:
    """Finish a table whose states are capacities, and record the optimum that it proves."""
    table.fill(best)
    best.tighten(table.row[table.top])
    best.offer(packing_of(order[table.trace(table.top)], best.problem))
