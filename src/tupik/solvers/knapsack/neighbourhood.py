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

_GROWTH = 1.15
"""The factor by which each failure multiplies the spans. More reach further, and cost more to solve."""

_SHORTEST_SPAN = 4
"""The fewest items in a span. With fewer, over half of the problem could be set free."""

_SETUP_WORK = 1 << 16
"""What each try is charged besides its nodes."""

_SUCCESS_DISCOUNT = 8
"""A try that finds a better packing is charged one part in so many, so that a run of them goes on."""

_MOST_OVERRUN = 4
"""A try is given up before it takes so many times the work that the whole run was given."""

_GOLDEN = 0.618
"""Multiples of this share of a span spread the cuts evenly."""


class Neighbourhoods:
    """The search. Spans get smaller, and so neighbourhoods larger, while nothing better is found."""

    def __init__(self, problem: Problem, prices: Prices, best: Best, watch: Watch) -> None:
        self._problem = problem
        self._best = best
        self._watch = watch
        self._by_weight = np.argsort(problem.weights, kind="stable")
        self._reduced = ReducedCosts(problem, prices).items[self._by_weight]
        self._tries = 0
        self._failures = 0
        self._credit = 0
        """Work that was allowed and is not yet done; negative after an overrun."""
        self._last_value = 0
        """The best value at the end of the last run."""

    def run(self, work: int) -> None:
        """Search for about so much work."""
        best = self._best
        self._credit += work
        if best.value > self._last_value:  # another engine has found a packing, with new neighbourhoods
            self._failures = 0
        while self._credit > 0 and not best.proved:
            spans = int(TUNING.first_spans * _GROWTH**self._failures)
            if _SHORTEST_SPAN * spans > len(self._by_weight):
                break
            self._watch.check()
            value_before = best.value
            spent = self._solve(self._borders(spans), work) + _SETUP_WORK
            if best.value > value_before:
                self._credit -= spent // _SUCCESS_DISCOUNT
            else:
                self._credit -= spent
                self._failures += 1
        self._last_value = best.value

    def _borders(self, spans: int) -> Ints:
        """The worst taken item and the best other one of each span. The cuts move with each try."""
        self._tries += 1
        count = len(self._by_weight)
        offset = int(self._tries * _GOLDEN % 1 * count)
        span = (np.arange(count) * spans + offset) // count

        # Each span has two groups, the items left and those taken. Each gives the one cheapest to flip.
        taken = self._best.taken[self._by_weight]
        group = 2 * span + taken
        flip_cost = np.where(taken, self._reduced, -self._reduced)
        order = np.lexsort((flip_cost, group))
        leads_group = np.diff(group[order], prepend=-1) > 0
        return self._by_weight[order[leads_group]]

    def _solve(self, free: Ints, work: int) -> int:
        """Offer the best choice among the free items that so much work finds; return the work done."""
        values, weights, capacity, _ = self._problem
        taken: Flags = self._best.taken.copy()
        fixed_weight = int(weights.dot(taken)) - int(weights[free].dot(taken[free]))
        room = capacity - fixed_weight

        # A `Problem` has items that fit alone, but not all together.
        free = free[weights[free] <= room]
        if int(weights[free].sum()) <= room:
            taken[free] = True
            self._best.offer(taken)
            return 0

        part = Best(Problem(values[free], weights[free], room))
        part.offer(taken[free])
        prices = linear_prices(part.problem, self._watch)
        most_work = _MOST_OVERRUN * (work + _SETUP_WORK)
        for round_work in Refinement(part.problem, [prices], part, self._watch).rounds():
            if part.work + round_work > most_work:
                break
        taken[free] = part.taken
        self._best.work += part.work
        self._best.offer(taken)
        return part.work
