"""Reduced-cost fixing: deciding items from what it would cost to decide them the other way.

Under `Prices`, an item's *reduced cost* is its penalised value less the price of its weight. A packing
that reaches a target needs a certain total of them. The most there can be comes from taking exactly
the items whose reduced cost is positive, so each departure from that spends part of a known allowance.

An item *dominates* another that is no lighter and no more valuable. Swapping shows that some optimal
packing never takes an item without all that dominate it. So taking an item spends the negative reduced
costs of those too, and needs room for them; leaving it out spends the positive ones of all it dominates.
"""

import numpy as np

from tupik.model.arrays import NARROW, Flags, Ints, cross
from tupik.runtime.kernels import kernel
from tupik.runtime.pairs import WIDE, packed, unpacked
from tupik.runtime.primitives import at
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Problem
from tupik.solvers.knapsack.prices import Prices


class ReducedCosts:
    """Each item's reduced cost, as integers rounded up, in units small enough that no sum overflows."""

    def __init__(self, problem: Problem, prices: Prices) -> None:
        self.prices = prices
        value, self._per = prices.relaxation.break_value, prices.relaxation.break_weight
        penalised = (
            problem.values - prices.multiplier * prices.coefficients if prices.multiplier else problem.values
        )
        exact = cross(penalised, self._per, problem.weights, value)
        self._given = prices.constant * self._per + value * problem.capacity
        self._span = WIDE >> 2 if problem.values.dtype.hasobject else NARROW >> 2
        self._divisor = int(np.abs(exact).sum()) // self._span + 1
        self.items: Ints = (-(-exact // self._divisor)).astype(problem.values.dtype)
        self.gains: Ints = np.maximum(self.items, 0)
        self.most = int(self.gains.sum())
        self.unit = min(max(self._per // self._divisor, 1), self._span)
        """About one unit of value, in these units."""

    def needed(self, target: int) -> int:
        """No packing worth `target` or more has a lower total."""
        if target <= self.prices.floor:
            return -self._span - len(self.items)
        needed = -((self._given - target * self._per) // self._divisor)
        return min(max(needed, -self._span - len(self.items)), self.most + 1)

    def allowance(self, target: int) -> int:
        """The most that a packing worth `target` or more can give up."""
        return self.most - self.needed(target)


class Choices:
    """Which items may still be taken, and which left out.

    The items come heaviest first, and less valuable first among equal weights.
    """

    def __init__(self, problem: Problem, all_prices: list[Prices], watch: Watch) -> None:
        self._watch, self._kind = watch, all_prices[0].relaxation.items.dtype
        self._ranks = np.empty(len(problem.values), np.int64)
        self._ranks[np.argsort(problem.values, kind="stable")] = np.arange(len(self._ranks))
        self.may_take: Flags = self._with_betters(problem.weights) <= problem.capacity
        self.may_leave: Flags = np.ones(len(self._ranks), np.bool_)
        self.reduced_costs = [ReducedCosts(problem, prices) for prices in all_prices]
        self._costs = [
            (self._with_betters(reduced.gains - reduced.items), self._with_worse(reduced.gains))
            for reduced in self.reduced_costs
        ]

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
        return self._sums(len(self._ranks) - 1 - self._ranks[::-1], amounts[::-1])[::-1]

    def _sums(self, ranks: Ints, amounts: Ints) -> Ints:
        sums = packed(amounts.copy(), self._kind)
        self._watch.check()
        self._watch.call(
            _sum_lower_ranks, ranks, sums, self._watch.zeros(len(sums), self._kind), steps=8 * len(sums)
        )
        return unpacked(sums)


@kernel
def _sum_lower_ranks(ranks: Ints, amounts: Ints, tree: Ints) -> None:
    """Add to each amount the earlier ones of lower rank, with a Fenwick tree."""
    for item in range(len(ranks)):
        own, node = amounts[item], ranks[item]
        while node > 0:
            amounts[item] += tree[at(node - 1)]
            node &= node - 1
        node = ranks[item]
        while node < len(tree):
            tree[at(node)] += own
            node |= node + 1
