"""Reduced-cost fixing: deciding items from what it would cost to decide them the other way.

Under `Prices`, an item's *reduced cost* is its penalised value less the price of its weight. A packing
that reaches a target needs a certain total of them. The most there can be comes from taking exactly
the items whose reduced cost is positive, so each departure from that spends part of a known allowance.

An item *dominates* another that is no lighter and no more valuable. Swapping shows that some optimal
packing never takes an item without all that dominate it. So taking an item spends the negative reduced
costs of those too, and needs room for them; leaving it out spends the positive ones of all it dominates.
"""

import numpy as np

from tupik.model.arrays import NARROW, Bigs, Flags, Ints, cross
from tupik.runtime.kernels import kernel
from tupik.runtime.pairs import WIDE, packed, unpacked
from tupik.runtime.primitives import at
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Problem
from tupik.solvers.knapsack.prices import Prices

_HEADROOM = 4
"""Reduced costs add up to one part in so many of what a cell holds, so that kernels can add such totals."""

_STEPS_PER_ITEM = 8
"""A guess at the Fenwick tree's work, by which the watch decides whether to compile."""


class ReducedCosts:
    """Each item's reduced cost, as integers rounded up, in units small enough that no sum overflows.

    Times the break weight, reduced costs are exact integers. Those are then divided by one divisor.
    """

    def __init__(self, problem: Problem, prices: Prices) -> None:
        self.prices = prices
        break_value = prices.relaxation.break_value
        self._break_weight = prices.relaxation.break_weight
        penalised = problem.values
        if prices.multiplier:
            penalised = problem.values - prices.multiplier * prices.coefficients
        exact = cross(penalised, self._break_weight, problem.weights, break_value)
        self._exact_constant = prices.constant * self._break_weight + break_value * problem.capacity
        """What the prices grant every packing besides its reduced costs, times the break weight."""

        greatest_total = (WIDE if problem.values.dtype.hasobject else NARROW) // _HEADROOM
        self._divisor = int(np.abs(exact).sum()) // greatest_total + 1
        self.items: Ints = (-(-exact // self._divisor)).astype(problem.values.dtype)
        self.gains: Ints = np.maximum(self.items, 0)
        self.most = int(self.gains.sum())
        """No packing has a greater total."""
        self._least = -greatest_total - len(self.items)
        """No packing has a lower total."""
        self.unit = min(max(self._break_weight // self._divisor, 1), greatest_total)
        """About one unit of value, in these units."""

    def needed(self, target: int) -> int:
        """No packing worth `target` or more has a lower total."""
        if target <= self.prices.floor:  # the prices say nothing of such packings
            return self._least
        exact = target * self._break_weight - self._exact_constant
        needed = -(-exact // self._divisor)
        # Beyond these two ends every number means the same, and a cell might not hold it.
        return min(max(needed, self._least), self.most + 1)

    def allowance(self, target: int) -> int:
        """The most that a packing worth `target` or more can give up."""
        return self.most - self.needed(target)


class Choices:
    """Which items may still be taken, and which left out.

    The items come heaviest first, and less valuable first among equal weights. So an item dominates just
    the earlier ones that rank below it by value.
    """

    def __init__(self, problem: Problem, all_prices: list[Prices], watch: Watch) -> None:
        count = len(problem.values)
        self._watch = watch
        self._kind = all_prices[0].relaxation.items.dtype
        self._ranks = np.empty(count, np.int64)
        self._ranks[np.argsort(problem.values, kind="stable")] = np.arange(count)
        self.may_take: Flags = self._with_betters(problem.weights) <= problem.capacity
        self.may_leave: Flags = np.ones(count, np.bool_)
        self.reduced_costs = [ReducedCosts(problem, prices) for prices in all_prices]
        self._costs: list[tuple[Ints, Ints]] = []
        """Under each of the prices, what it spends to take each item, and to leave it out."""
        for reduced in self.reduced_costs:
            losses = reduced.gains - reduced.items
            self._costs.append((self._with_betters(losses), self._with_worse(reduced.gains)))

    def narrow(self, target: int) -> bool:
        """Drop the choices that cannot reach `target`; False if that leaves an item with none."""
        for reduced, (taking, leaving) in zip(self.reduced_costs, self._costs, strict=True):
            allowance = reduced.allowance(target)
            self.may_take &= taking <= allowance
            self.may_leave &= leaving <= allowance
        return bool((self.may_take | self.may_leave).all())

    def _with_worse(self, amounts: Ints) -> Ints:
        """For each item, its amount and those of all the items that it dominates."""
        return self._sums(self._ranks, amounts)

    def _with_betters(self, amounts: Ints) -> Ints:
        """For each item, its amount and those of all the items that dominate it."""
        # With both orders reversed, so is dominance.
        reversed_ranks = len(self._ranks) - 1 - self._ranks[::-1]
        return self._sums(reversed_ranks, amounts[::-1])[::-1]

    def _sums(self, ranks: Ints, amounts: Ints) -> Ints:
        """For each item, its amount and those of the earlier items of lower rank."""
        sums = packed(amounts.copy(), self._kind)
        self._watch.check()
        tree = self._watch.zeros(len(sums), self._kind)
        self._watch.call(_sum_lower_ranks, ranks, sums, tree, steps=_STEPS_PER_ITEM * len(sums))
        return unpacked(sums)


@kernel
def _sum_lower_ranks(ranks: Ints, amounts: Bigs, tree: Bigs) -> None:
    """Add to each amount the earlier ones of lower rank. `tree` is zeros, for a Fenwick tree over ranks."""
    for item in range(len(ranks)):
        amount = amounts[item]
        # The tree holds just the earlier items, so the sum below this rank is the one wanted.
        node = ranks[item]
        while node > 0:
            amounts[item] += tree[at(node - 1)]
            node &= node - 1
        # Then the item goes in, for the later ones to see.
        node = ranks[item]
        while node < len(tree):
            tree[at(node)] += amount
            node |= node + 1
