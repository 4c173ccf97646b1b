"""A smaller problem with the same optimum: hopeless choices made, and equal items bundled."""

from typing import NamedTuple

import numpy as np

from tupik.engines.fixing import Excess
from tupik.engines.relaxation import Prices
from tupik.model.arrays import Flags, Ints, times
from tupik.model.problem import Problem
from tupik.model.reduction import bundles


class Bundled(NamedTuple):
    """The choices that are left, heaviest first, and less valuable first among equal weights.

    Its items need not fit, nor overfill the capacity together.
    """

    problem: Problem
    prices: list[Prices]
    base: Flags
    base_value: int
    members: Ints
    """The original items still free, equal ones side by side."""
    kinds: Ints
    """For each member, the place of the first member equal to it."""
    bundle_kinds: Ints
    sizes: Ints

    def packing(self, taken: Flags) -> Flags:
        """The original items in a packing of bundles."""
        copies = np.bincount(self.bundle_kinds[taken], self.sizes[taken], len(self.members))
        packing = self.base.copy()
        packing[self.members] = np.arange(len(self.members)) - self.kinds < copies[self.kinds]
        return packing


def bundle(problem: Problem, all_prices: list[Prices], target: int) -> Bundled:
    """Keep the choices that a packing worth `target` or more can still make either way.

    Copies of one item are interchangeable, so only their number matters, and bundles of 1, 2, 4, …
    copies make every number.
    """
    values, weights, capacity = problem
    base, free = np.zeros(len(values), np.bool_), np.ones(len(values), np.bool_)
    for prices in all_prices:
        excess = Excess(problem, prices)
        allowance = excess.allowance(target)
        base |= free & (excess.items > allowance)
        free &= np.abs(excess.items) <= allowance
    members = np.flatnonzero(free)
    members = members[np.lexsort((values[members], weights[members]))]
    opens = np.ones(len(members), np.bool_)
    opens[1:] = (np.diff(values[members]) != 0) | (np.diff(weights[members]) != 0)
    firsts = np.flatnonzero(opens)
    which, sizes = bundles(np.diff(firsts, append=len(members)))
    items = members[firsts[which]]
    order = np.lexsort((values[items] * sizes, -weights[items] * sizes))
    items, sizes = items[order], sizes[order]
    base_value = int(values.dot(base))
    return Bundled(
        Problem(values[items] * sizes, weights[items] * sizes, capacity - int(weights.dot(base))),
        [
            prices._replace(
                charged=times(prices.charged[items], sizes),
                refund=prices.refund + int(prices.charged.dot(base)) - base_value,
                floor=prices.floor - base_value,
            )
            for prices in all_prices
        ],
        *(base, base_value, members, firsts[np.cumsum(opens) - 1], firsts[which[order]], sizes),
    )
