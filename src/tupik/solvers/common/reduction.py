"""The one reduction before every method: any items in, a plain `Problem` out.

An item of negative weight starts fully taken, and the choice becomes how many copies to give back:
an item of positive weight and opposite value. Items worth nothing, or too heavy, are left out, and
weightless ones that are worth something are taken. A quantity q becomes bundles of 1, 2, 4, … copies
and a remainder, which can make every count up to q and number about log q.
"""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import NARROW, Flags, Ints, chosen_sum, integer_array, times
from tupik.solvers.common.ordering import by_ratio
from tupik.solvers.common.problem import Problem

_MOST_COUNTED = 1 << 40
"""A problem of this many copies is not told of them, since the bounds that count copies need spare bits."""


class Reduction(NamedTuple):
    """A problem, and the way back from its packings to counts of the original items.

    `problem` is None when nothing is left to choose; `base` is then the answer.
    """

    problem: Problem | None
    base: Ints | None = None
    """Copies of each original item when no bundle is taken; None when the problem is the original."""
    base_value: int = 0
    """What `base` is worth."""
    origins: Ints | None = None
    """The original item of each bundle."""
    sizes: Ints | None = None
    """The copies that taking a bundle adds, or gives back if negative."""

    def counts(self, taken: Flags) -> Ints:
        """Copies of each original item in the packing that takes these bundles."""
        if self.base is None:
            return taken
        if self.origins is None or self.sizes is None:
            return self.base
        counts = self.base.astype(np.result_type(self.base, self.sizes))
        np.add.at(counts, self.origins[taken], self.sizes[taken])
        return counts


def reduce(values: Ints, weights: Ints, capacity: int, quantities: Ints | None = None) -> Reduction | None:
    """Reduce to a `Problem`; None if no packing at all stays within the capacity."""
    if quantities is None:
        if _is_plain(values, weights, capacity):
            return Reduction(_problem(values, weights, capacity))
        quantities = np.ones(len(weights), np.int64)

    # Start from the lightest packing there is, so that every choice adds weight.
    returnable = weights < 0
    costs_nothing = (weights == 0) & (values > 0)
    base = np.where(returnable | costs_nothing, quantities, 0)
    room = capacity - total(weights, base)
    if room < 0:
        return None

    # A choice takes a copy or gives one back. Only those that gain something are left open.
    signs = np.where(returnable, -1, 1)
    gains = values * signs
    loads = np.abs(weights)
    free = np.flatnonzero((gains > 0) & (loads > 0))
    free_loads = loads[free]
    open_copies = _fitting(quantities[free], free_loads, room)
    if len(free) and open_copies.max() > 2 * int(free_loads.max()):
        sure, open_copies = _near_greedy(gains[free], free_loads, open_copies, room)
        base = base.astype(np.result_type(base, sure))
        base[free] += sure * signs[free]
        room -= total(free_loads, sure)
        open_copies = _fitting(open_copies, free_loads, room)

    # Each bundle of the open copies becomes one item, unless there is room for all.
    owners, sizes = bundles(open_copies)
    origins = free[owners]
    sizes = sizes * signs[origins]
    bundle_weights = times(weights[origins], sizes)
    reduction = Reduction(
        problem=None, base=base, base_value=total(values, base), origins=origins, sizes=sizes
    )
    if int(bundle_weights.sum()) <= room:
        everything = reduction.counts(np.ones(len(origins), np.bool_))
        return Reduction(problem=None, base=everything, base_value=total(values, everything))
    problem = _problem(times(values[origins], sizes), bundle_weights, room)
    copies = np.abs(sizes)
    if len(copies) < copies.sum() < _MOST_COUNTED:
        problem = problem._replace(copies=copies.astype(problem.values.dtype))
    return reduction._replace(problem=problem)


def _near_greedy(values: Ints, weights: Ints, quantities: Ints, room: int) -> tuple[Ints, Ints]:
    """The copies that some optimal packing surely takes, and how many more it may.

    Take the optimal packing nearest to the greedy one. Both weigh within W, the greatest weight, of
    the capacity, so their differences can be made in an order that keeps the running weight in a range
    of 2W. Given more than 2W differences a weight would recur, and undoing those in between would lose
    nothing, since greedy holds the best ratios. So no count differs from greedy's by more than 2W.
    """
    order = by_ratio(values, weights)
    loads = (weights.astype(object) * quantities)[order]
    room_left = np.empty(len(order), object)  # for each item, once all the better ones are in
    room_left[order] = np.maximum(room - (loads.cumsum() - loads), 0)
    greedy = np.minimum(quantities, room_left // weights)
    reach = 2 * int(weights.max())
    fewest = np.maximum(greedy - reach, 0)
    most = np.minimum(greedy + reach, quantities)
    return integer_array(fewest), integer_array(most - fewest)


def bundles(quantities: Ints) -> tuple[Ints, Ints]:
    """Split each quantity into 1, 2, 4, … and a remainder: each bundle's item, ascending, and its size."""
    items = np.flatnonzero(quantities)
    left = quantities[items]
    # An empty first part gives the results their types even if there is no bundle.
    owner_parts = [items[:0]]
    size_parts = [left[:0]]
    size = 1
    while len(items):
        owner_parts.append(items)
        size_parts.append(np.minimum(left, size))
        has_more = left > size
        items = items[has_more]
        left = left[has_more] - size
        size *= 2
    owners = np.concatenate(owner_parts)
    order = np.argsort(owners, kind="stable")
    return owners[order], np.concatenate(size_parts)[order]


def total(numbers: Ints, counts: Ints) -> int:
    """The exact sum of `numbers`, each taken `counts` times."""
    if counts.dtype.kind == "b":
        return chosen_sum(numbers, counts)
    return int(times(numbers, counts).sum())


def _is_plain(values: Ints, weights: Ints, capacity: int) -> bool:
    """Whether the items are a `Problem` as they stand."""
    return bool(
        len(weights)
        and values.item(values.argmin()) > 0
        and weights.item(weights.argmin()) > 0
        and weights.item(weights.argmax()) <= capacity < int(np.add.reduce(weights))
    )


def _problem(values: Ints, weights: Ints, capacity: int) -> Problem:
    """A problem whose arrays are both wide if either is."""
    if values.dtype != weights.dtype:
        return Problem(values.astype(object), weights.astype(object), capacity)
    return Problem(values, weights, capacity)


def _fitting(quantities: Ints, weights: Ints, room: int) -> Ints:
    """No more copies of each item than fit in the room."""
    if room >= NARROW:
        weights = weights.astype(object)
    return integer_array(np.minimum(quantities, room // weights))
