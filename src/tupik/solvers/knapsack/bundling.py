"""A smaller problem with the same optimum: hopeless choices made, and like items bundled.

Copies of one item are interchangeable, so only their number matters, and bundles of 1, 2, 4, … copies
make every number. The same goes for multiples of one item, provided that each is at most one more
than all the smaller ones together: then they too make every number up to their sum.
"""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Ints, integer_array
from tupik.runtime.kernels import kernel
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Problem
from tupik.solvers.common.reduction import bundles
from tupik.solvers.knapsack.fixing import ReducedCosts
from tupik.solvers.knapsack.prices import Prices


class Kinds(NamedTuple):
    """Items by kind, smallest first. Each is a whole multiple of the first of its kind."""

    members: Ints
    firsts: Ints
    """Where each kind starts among the members."""
    multiples: Ints


class Bundled(NamedTuple):
    """The choices that are left, heaviest first, and less valuable first among equal weights.

    Its items need not fit, nor overfill the capacity together.
    """

    problem: Problem
    prices: list[Prices]
    base: Flags
    base_value: int
    kinds: Kinds
    bundle_kinds: Ints
    sizes: Ints

    def packing(self, taken: Flags, watch: Watch) -> Flags:
        """The original items in a packing of bundles."""
        wanted = np.zeros(len(self.kinds.firsts), self.sizes.dtype)
        np.add.at(wanted, self.bundle_kinds[taken], self.sizes[taken])
        packing = self.base.copy()
        multiples, wanted = map(integer_array, (self.kinds.multiples, wanted))
        watch.call(_make_up, *self.kinds[:2], multiples, wanted, packing, steps=len(self.kinds.members))
        return packing


@kernel
def _make_up(members: Ints, firsts: Ints, multiples: Ints, wanted: Ints, packing: Flags) -> None:
    """Make up the wanted amount of each kind, largest members first."""
    kind = len(firsts) - 1
    for place in range(len(members) - 1, -1, -1):
        if multiples[place] <= wanted[kind]:
            wanted[kind] -= multiples[place]
            packing[members[place]] = True
        kind -= place == firsts[kind]


def bundle(problem: Problem, all_prices: list[Prices], target: int, watch: Watch) -> Bundled:
    """Keep the choices that a packing worth `target` or more can still make either way."""
    values, weights, capacity, _ = problem
    base, free = np.zeros(len(values), np.bool_), np.ones(len(values), np.bool_)
    for prices in all_prices:
        reduced = ReducedCosts(problem, prices)
        allowance = reduced.allowance(target)
        base |= free & (reduced.items > allowance)
        free &= np.abs(reduced.items) <= allowance
    watch.check()
    kinds = _kinds(problem, all_prices[-1].coefficients, free.nonzero()[0])
    watch.check()
    which, sizes = bundles(np.add.reduceat(kinds.multiples, kinds.firsts))
    items = kinds.members[kinds.firsts[which]]
    order = np.lexsort((values[items] * sizes, -weights[items] * sizes))
    items, sizes = items[order], sizes[order]
    base_value = int(values.dot(base))
    return Bundled(
        Problem(values[items] * sizes, weights[items] * sizes, capacity - int(weights.dot(base))),
        [
            prices._replace(
                coefficients=prices.coefficients[items] * sizes,
                constant=prices.constant
                - (prices.multiplier and prices.multiplier * int(prices.coefficients.dot(base))),
                floor=prices.floor - base_value,
            )
            for prices in all_prices
        ],
        *(base, base_value, kinds, which[order], sizes),
    )


def _kinds(problem: Problem, coefficients: Ints, members: Ints) -> Kinds:
    """Group the members. A multiple of an item must have that multiple of its coefficients as well."""
    values, weights = problem.values[members], problem.weights[members]
    scale = np.gcd(np.gcd(coefficients[members], weights), values)
    values, weights = values // scale, weights // scale
    order = np.lexsort((scale, values, weights))
    values, weights, scale = values[order], weights[order], scale[order]
    opens = np.ones(len(members), np.bool_)
    opens[1:] = (values[1:] != values[:-1]) | (weights[1:] != weights[:-1])
    firsts, line = opens.nonzero()[0], opens.cumsum() - 1
    unit, before = scale[firsts][line], scale.cumsum() - scale
    in_step = (scale % unit == 0) & (scale <= unit + before - before[firsts][line])
    gapless = np.logical_and.reduceat(in_step, firsts)[line]
    opens[1:] |= ~gapless[1:] & (scale[1:] != scale[:-1])
    return Kinds(members[order], opens.nonzero()[0], np.where(gapless, scale // unit, 1))
