"""Better packings from small knapsacks around the best one. This finds answers, and proves nothing.

The items, by weight, are cut into spans. Each span sets two free: the worst that the packing takes
and the best that it leaves, by reduced cost. The rest stay as they are, and the free ones are solved
exactly. Where weights come in clusters, each cluster has a border of its own between taken and left,
far from the break item. The spans find those borders, which a core does not.
"""

import numpy as np

from tupik.model.arrays import Flags, Ints
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Best, Problem
from tupik.solvers.knapsack.fixing import ReducedCosts
from tupik.solvers.knapsack.prices import Prices, linear_prices
from tupik.solvers.knapsack.refine import Refinement
from tupik.solvers.knapsack.tuning import TUNING

_GROWTH = 1.15  # of the neighbourhood, with each failure
_SETUP_WORK = 1 << 16
_GOLDEN = 0.618  # multiples of this share of a span spread the cuts evenly


class Neighbourhoods:
    """The search. Spans get smaller, and so neighbourhoods larger, while nothing better is found."""

    def __init__(self, problem: Problem, prices: Prices, best: Best, watch: Watch) -> None:
        self.problem, self.best, self.watch = problem, best, watch
        self.by_weight = np.argsort(problem.weights, kind="stable")
        self.reduced = ReducedCosts(problem, prices).items[self.by_weight]
        self.tries = self.failures = self.credit = self.value = 0

    def run(self, work: int) -> None:
        """Search for about so much work. A try that succeeds is charged an eighth."""
        best = self.best
        self.credit += work
        if best.value > self.value:
            self.failures = 0
        while self.credit > 0 and not best.proved:
            spans = int(TUNING.first_spans * _GROWTH**self.failures)
            if 4 * spans > len(self.by_weight):
                break
            self.watch.check()
            value, spent = best.value, self._solve(self._borders(spans), work) + _SETUP_WORK
            if best.value > value:
                self.credit -= spent // 8
            else:
                self.credit, self.failures = self.credit - spent, self.failures + 1
        self.value = best.value

    def _borders(self, spans: int) -> Ints:
        """The worst taken item and the best other one of each span. The cuts move with each try."""
        taken, count = self.best.taken[self.by_weight], len(self.by_weight)
        self.tries += 1
        span = (np.arange(count) * spans + int(self.tries * _GOLDEN % 1 * count)) // count
        side = 2 * span + taken
        order = np.lexsort((np.where(taken, self.reduced, -self.reduced), side))
        return self.by_weight[order[np.diff(side[order], prepend=-1) > 0]]

    def _solve(self, free: Ints, work: int) -> int:
        """Offer the best choice among the free items that so much work finds; return the work done."""
        values, weights, capacity, _ = self.problem
        taken: Flags = self.best.taken.copy()
        room = capacity - int(weights.dot(taken)) + int(weights[free].dot(taken[free]))
        free = free[weights[free] <= room]
        if int(weights[free].sum()) <= room:
            taken[free] = True
            self.best.offer(taken)
            return 0
        part = Best(Problem(values[free], weights[free], room))
        part.offer(taken[free])
        prices = linear_prices(part.problem, self.watch)
        for round_work in Refinement(part.problem, [prices], part, self.watch).rounds():
            if part.work + round_work > 4 * (work + _SETUP_WORK):
                break
        taken[free] = part.taken
        self.best.work += part.work
        self.best.offer(taken)
        return part.work
