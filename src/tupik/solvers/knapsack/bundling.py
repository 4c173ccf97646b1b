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
    """Items grouped by kind. Each is a whole multiple of the first of its kind."""

    members: Ints
    """The items, kind by kind, and smallest first within a kind."""
    firsts: Ints
    """Where each kind starts among the members."""
    multiples: Ints
    """How many times the first of its kind each member is."""


class Bundled(NamedTuple):
    """The choices that are left, and the way back to the original items."""

    problem: Problem
    """The bundles, heaviest first, and less valuable first among equal weights.

    They need not fit, nor overfill the capacity together.
    """
    prices: list[Prices]
    """The prices, restated for the bundles."""
    base: Flags
    """The original items that are taken for good."""
    base_value: int
    kinds: Kinds
    bundle_kinds: Ints
    """The kind of each bundle."""
    sizes: Ints
    """How many times the first of its kind each bundle is."""

    def packing(self, taken: Flags, watch: Watch) -> Flags:
        """The original items in a packing of bundles."""
        members, firsts, multiples = self.kinds
        wanted = np.zeros(len(firsts), self.sizes.dtype)
        np.add.at(wanted, self.bundle_kinds[taken], self.sizes[taken])
        # These counts usually fit in words, however wide the items are. Longer ones are interpreted.
        multiples = integer_array(multiples)
        wanted = integer_array(wanted)
        packing = self.base.copy()
        watch.call(_make_up, members, firsts, multiples, wanted, packing, steps=len(members))
        return packing


@kernel
def _make_up(members: Ints, firsts: Ints, multiples: Ints, wanted: Ints, packing: Flags) -> None:
    """Make up the wanted amount of each kind, largest members first."""
    kind = len(firsts) - 1
    for place in range(len(members) - 1, -1, -1):
        if multiples[place] <= wanted[kind]:
            wanted[kind] -= multiples[place]
            packing[members[place]] = True
        if place == firsts[kind]:
            kind -= 1


def bundle(problem: Problem, all_prices: list[Prices], target: int, watch: Watch) -> Bundled:
    """Keep the choices that a packing worth `target` or more can still make either way."""
    values, weights, capacity, _ = problem
    base, free = _fixed_and_free(problem, all_prices, target)
    watch.check()
    kinds = _kinds(problem, all_prices[-1].coefficients, free.nonzero()[0])
    watch.check()

    # Each kind is so many copies of its first member, and is split like any quantity.
    bundle_kinds, sizes = bundles(np.add.reduceat(kinds.multiples, kinds.firsts))
    units = kinds.members[kinds.firsts[bundle_kinds]]
    bundle_values = values[units] * sizes
    bundle_weights = weights[units] * sizes
    order = np.lexsort((bundle_values, -bundle_weights))
    units = units[order]
    sizes = sizes[order]

    base_value = int(values.dot(base))
    room = capacity - int(weights.dot(base))
    return Bundled(
        problem=Problem(bundle_values[order], bundle_weights[order], room),
        prices=[_restated(prices, units, sizes, base, base_value) for prices in all_prices],
        base=base,
        base_value=base_value,
        kinds=kinds,
        bundle_kinds=bundle_kinds[order],
        sizes=sizes,
    )


def _fixed_and_free(problem: Problem, all_prices: list[Prices], target: int) -> tuple[Flags, Flags]:
    """The items that reduced costs show a packing worth `target` to take, and those that they leave open."""
    taken = np.zeros(len(problem.values), np.bool_)
    free = np.ones(len(problem.values), np.bool_)
    for prices in all_prices:
        reduced = ReducedCosts(problem, prices)
        allowance = reduced.allowance(target)
        taken |= free & (reduced.items > allowance)
        free &= np.abs(reduced.items) <= allowance
    return taken, free


def _restated(prices: Prices, units: Ints, sizes: Ints, base: Flags, base_value: int) -> Prices:
    """The prices for bundles that are `sizes` times the items `units`, once the base is taken."""
    constant = prices.constant
    if prices.multiplier:
        constant -= prices.multiplier * int(prices.coefficients.dot(base))
    coefficients = prices.coefficients[units] * sizes
    return prices._replace(coefficients=coefficients, constant=constant, floor=prices.floor - base_value)


def _kinds(problem: Problem, coefficients: Ints, members: Ints) -> Kinds:
    """Group the members. A multiple of an item must have that multiple of its coefficients as well."""
    # Each member is `scale` times an item in lowest terms. Those with the same one form a *family*.
    values = problem.values[members]
    weights = problem.weights[members]
    scale = np.gcd(np.gcd(coefficients[members], weights), values)
    values = values // scale
    weights = weights // scale
    order = np.lexsort((scale, values, weights))
    values = values[order]
    weights = weights[order]
    scale = scale[order]
    opens_family = np.ones(len(members), np.bool_)
    opens_family[1:] = (values[1:] != values[:-1]) | (weights[1:] != weights[:-1])
    family_starts = opens_family.nonzero()[0]
    family = opens_family.cumsum() - 1

    # A family is one kind if it makes every multiple of its smallest member, up to its sum.
    smallest = scale[family_starts][family]
    all_before = scale.cumsum() - scale
    family_before = all_before - all_before[family_starts][family]
    leaves_no_gap = (scale % smallest == 0) & (scale <= smallest + family_before)
    is_one_kind = np.logical_and.reduceat(leaves_no_gap, family_starts)[family]

    # In any other family, only equal members are of one kind.
    opens_kind = opens_family
    opens_kind[1:] |= ~is_one_kind[1:] & (scale[1:] != scale[:-1])
    multiples = np.where(is_one_kind, scale // smallest, 1)
    return Kinds(members[order], firsts=opens_kind.nonzero()[0], multiples=multiples)
