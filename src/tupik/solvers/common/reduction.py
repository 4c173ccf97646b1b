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


class Reduction(NamedTuple):
    """A problem, and the way back from its packings to counts of the original items.

    `problem` is None when nothing is left to choose; `base` is then the answer.
    """

    problem: Problem | None
    base: Ints | None = None
    """Copies of each original item when no bundle is taken; None when the problem is the original."""
    base_value: int = 0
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
    returnable = weights < 0
    base = np.where(returnable | ((weights == 0) & (values > 0)), quantities, 0)
    room = capacity - total(weights, base)
    if room < 0:
        return None
    signs = np.where(returnable, -1, 1)
    heft = np.abs(weights)
    free = np.flatnonzero((values * signs > 0) & (heft > 0))
    most = _fitting(quantities[free], heft[free], room)
    if len(free) and most.max() > 2 * int(heft[free].max()):
        sure, most = _near_greedy((values * signs)[free], heft[free], most, room)
        base = base.astype(np.result_type(base, sure))
        base[free] += sure * signs[free]
        room -= total(heft[free], sure)
        most = _fitting(most, heft[free], room)
    which, sizes = bundles(most)
    origins = free[which]
    sizes = sizes * signs[origins]
    bundle_weights = times(weights[origins], sizes)
    reduction = Reduction(None, base, total(values, base), origins, sizes)
    if int(bundle_weights.sum()) <= room:
        base = reduction.counts(np.ones(len(origins), np.bool_))
        return Reduction(None, base, total(values, base))
    problem = _problem(times(values[origins], sizes), bundle_weights, room)
    copies = (
        np.abs(sizes).astype(problem.values.dtype)
        if len(sizes) < np.abs(sizes).sum() < _MOST_COUNTED
        else None
    )
    return reduction._replace(problem=problem._replace(copies=copies))


def _near_greedy(values: Ints, weights: Ints, quantities: Ints, room: int) -> tuple[Ints, Ints]:
    """The copies that some optimal packing surely takes, and how many more it may.

    Take the optimal packing nearest to the greedy one. Both weigh within W, the greatest weight, of
    the capacity, so their differences can be made in an order that keeps the running weight in a range
    of 2W. Given more than 2W differences a weight would recur, and undoing those in between would lose
    nothing, since greedy holds the best ratios. So no count differs from greedy's by more than 2W.
    """
    order = by_ratio(values, weights)
    loads = (weights.astype(object) * quantities)[order]
    left = np.empty(len(order), object)
    left[order] = np.maximum(room - (loads.cumsum() - loads), 0)
    greedy, reach = np.minimum(quantities, left // weights), 2 * int(weights.max())
    sure = np.maximum(greedy - reach, 0)
    return integer_array(sure), integer_array(np.minimum(greedy + reach, quantities) - sure)


def bundles(quantities: Ints) -> tuple[Ints, Ints]:
    """Split each quantity into 1, 2, 4, … and a remainder: each bundle's item, ascending, and its size."""
    items = np.flatnonzero(quantities)
    left, size = quantities[items], 1
    owners, sizes = [items[:0]], [left[:0]]
    while len(items):
        owners.append(items)
        sizes.append(np.minimum(left, size))
        more = left > size
        items, left, size = items[more], left[more] - size, 2 * size
    owner = np.concatenate(owners)
    order = np.argsort(owner, kind="stable")
    return owner[order], np.concatenate(sizes)[order]


def total(numbers: Ints, counts: Ints) -> int:
    """The exact sum of `numbers`, each taken `counts` times."""
    return chosen_sum(numbers, counts) if counts.dtype.kind == "b" else int(times(numbers, counts).sum())


def _is_plain(values: Ints, weights: Ints, capacity: int) -> bool:
    return bool(
        len(weights)
        and values.item(values.argmin()) > 0
        and weights.item(weights.argmin()) > 0
        and weights.item(weights.argmax()) <= capacity < int(np.add.reduce(weights))
    )


def _problem(values: Ints, weights: Ints, capacity: int) -> Problem:
    if values.dtype != weights.dtype:
        values, weights = values.astype(object), weights.astype(object)
    return Problem(values, weights, capacity)


def _fitting(quantities: Ints, weights: Ints, room: int) -> Ints:
    """No more copies of each item than fit in the room."""
    return integer_array(
        np.minimum(quantities, room // (weights if room < NARROW else weights.astype(object)))
    )
