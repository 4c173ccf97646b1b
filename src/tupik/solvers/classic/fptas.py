"""The approximation scheme: round the values down to multiples of a unit, and solve that exactly.

Rounding costs an item less than one unit, and a packing has at most m items. With a unit of
ε·(greedy value)/m the loss is within ε of the optimum, and since greedy reaches half of its bound, a
row has O(m/ε) states. State s holds one more than the most room that a packing of rounded value s can
leave, or 0 if there is none. Work is the number of states.
"""

from fractions import Fraction

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.watch import Watch
from tupik.solvers.classic import greedy
from tupik.solvers.classic.table import BellmanTable
from tupik.solvers.common.problem import Best, Problem

_SCANNED_AT_ONCE = 1 << 20
"""States between two looks at the clock. More would cost less Python, and obey a limit later."""


def solve(problem: Problem, best: Best, watch: Watch, epsilon: float = 0.1) -> None:
    """Offer a packing worth at least 1 − `epsilon` of the optimum."""
    values, weights, capacity, _ = problem
    greedy.solve(problem, best, watch)
    lightest_totals = np.cumsum(np.sort(weights))
    most_items = int(np.searchsorted(lightest_totals, capacity, side="right"))
    allowed_loss = Fraction(str(epsilon)) * best.value
    unit = max(allowed_loss // most_items, 1)

    table = BellmanTable(
        sizes=values // unit,
        gains=-weights,
        lows=np.zeros(len(values), np.int64),
        top=best.bound // unit,
        watch=watch,
    )
    table.row[0] = capacity + 1  # the empty packing
    table.fill(best)

    rounded_optimum = _last_reached(table.row, watch)
    best.offer(table.trace(rounded_optimum))
    greatest_loss = most_items * (unit - 1)
    best.tighten(rounded_optimum * unit + greatest_loss)


def _last_reached(row: Ints, watch: Watch) -> int:
    """The highest state that some packing reaches."""
    stop = len(row)
    while True:  # state 0 is always reached
        start = max(stop - _SCANNED_AT_ONCE, 0)
        reached = np.flatnonzero(row[start:stop])
        if len(reached):
            return start + int(reached[-1])
        stop = start
        watch.check()
