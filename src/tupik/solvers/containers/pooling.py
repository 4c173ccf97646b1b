"""Several knapsacks as one (Pisinger's MULKNAP, 1999), beside the pattern engine.

No load is worth more than the best for one knapsack of all the capacity. Where each holds many items, that
choice can nearly always be shared out, and so is optimal.
"""

from collections.abc import Iterator
from operator import mul

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.turns import Engine, take_turns
from tupik.runtime.watch import Watch
from tupik.solvers.common.ordering import by_ratio
from tupik.solvers.common.reduction import total
from tupik.solvers.patterns import engine
from tupik.solvers.patterns.order import Cut, Node, Order, Plans
from tupik.solvers.patterns.prices import best_counts
from tupik.solvers.sums import quick

_CORE = 24
"""How many large weights are searched exactly to fill one knapsack. More fill it better, but take longer."""

_SHARING_WEIGHT = 4
"""The pattern engine gets this many times the work of the search for a sharing out, which may not exist."""


def solve(plans: Plans, watch: Watch) -> None:
    """Prove the least value that is left out."""
    order = plans.order
    assert order.values is not None
    # A greedy load comes first, since the pooled knapsack may be stopped before it has one.
    _share_out_quickly(np.zeros_like(order.demands), plans, watch)

    pooled_capacity = sum(map(mul, order.capacities, order.counts.tolist()))
    chosen = best_counts(order.values, order.sizes, pooled_capacity, order.demands, watch)
    plans.tighten(total(order.values, order.demands - chosen))
    _share_out_quickly(chosen, plans, watch)
    if plans.proved:
        return

    engines = [
        Engine(engine.turns(plans, watch)),
        Engine(_share_out_exactly(chosen, plans, watch), weight=_SHARING_WEIGHT),
    ]
    take_turns(engines, lambda: plans.proved)


def _share_out_quickly(chosen: Ints, plans: Plans, watch: Watch) -> None:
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


def _share_out_exactly(chosen: Ints, plans: Plans, watch: Watch) -> Iterator[int]:
    """The exact search for a way to pack all the chosen items. Yields the work of each turn."""
    order = plans.order
    items = chosen.nonzero()[0].tolist()
    chosen_only = Order(
        sizes=order.sizes[items],
        demands=chosen[items],
        capacities=order.capacities,
        costs=order.costs,
        counts=order.counts,
    )
    packings = Plans(chosen_only)
    yield from engine.turns(packings, watch)
    if packings.cuts is None:
        return

    cuts = []
    for cut, times in packings.cuts:
        pieces = tuple((items[place], copies) for place, copies in cut.pieces)
        cuts.append((Cut(cut.stock, pieces), times))
    plans.offer(Node.root(order).cutting(cuts, order))
