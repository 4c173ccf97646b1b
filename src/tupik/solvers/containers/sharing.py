"""A quick load from a selection of items. It proves nothing."""

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.watch import Watch
from tupik.solvers.common.ordering import by_ratio
from tupik.solvers.common.reduction import total
from tupik.solvers.patterns.order import Cut, Node, Plans
from tupik.solvers.sums import quick

_CORE = 24
"""How many large weights are searched exactly to fill one knapsack. More fill it better, but take longer."""


def share_out(chosen: Ints, plans: Plans, watch: Watch) -> None:
    """Fill the knapsacks, smallest first, from the chosen items; then add the best others that fit."""
    order = plans.order
    assert order.values is not None
    waiting = np.repeat(np.arange(len(chosen)), chosen)  # the item of each chosen copy that has no place yet
    unplaced = order.demands.copy()
    knapsacks = []
    for stock in sorted(range(len(order.counts)), key=order.capacities.__getitem__):
        for _ in range(order.counts[stock]):
            taken = quick.fill(order.sizes[waiting], order.capacities[stock], _CORE, watch)
            counts = np.bincount(waiting[taken], minlength=len(chosen))
            knapsacks.append((stock, counts))
            waiting = waiting[~taken]
            unplaced -= counts

    ranked = by_ratio(order.values, order.sizes)
    for stock, counts in knapsacks:
        room = order.capacities[stock] - total(order.sizes, counts)
        candidates = ranked
        while True:
            candidates = candidates[(order.sizes[candidates] <= room) & (unplaced[candidates] > 0)]
            if not len(candidates):
                break
            item = candidates[0]
            size = int(order.sizes[item])
            copies = min(unplaced.item(item), room // size)
            counts[item] += copies
            unplaced[item] -= copies
            room -= copies * size

    cuts = [(Cut.of(stock, counts), 1) for stock, counts in knapsacks]
    plans.offer(Node.root(order).cutting(cuts, order))
