"""Several knapsacks as one (Pisinger's MULKNAP, 1999), beside the pattern engine.

No load is worth more than the best for one knapsack of all the capacity. Where each holds many items, that
choice can nearly always be shared out, and so is optimal.
"""

from collections.abc import Iterator
from itertools import chain, repeat

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.watch import Watch
from tupik.solvers.common.ordering import by_ratio
from tupik.solvers.common.reduction import total
from tupik.solvers.patterns import engine
from tupik.solvers.patterns.order import Cut, Node, Order, Plans
from tupik.solvers.patterns.prices import best_counts
from tupik.solvers.sums import quick

_CORE = 24
_SHARING = 4  # the pattern engine gets this many times the work of the search for a sharing out


def reachable(sizes: Ints, demands: Ints, capacities: list[int]) -> list[int]:
    """Each capacity, lowered to a total that the items can make where that is quickly known."""
    if max(capacities) * int(demands.sum()) > 8 * quick.SMALL_BITS:
        return [room * (room >= int(sizes[-1])) for room in capacities]
    reached, mask = 1, (2 << max(capacities)) - 1
    for size in np.repeat(sizes, demands).tolist():
        reached = (reached | reached << size) & mask
    return [(reached & (2 << room) - 1).bit_length() - 1 for room in capacities]


def solve(plans: Plans, watch: Watch) -> None:
    """Prove the least value that is left out."""
    order, values = plans.order, plans.order.values
    assert values is not None
    _share_out(np.zeros_like(order.demands), plans, watch)
    chosen = best_counts(
        values,
        order.sizes,
        sum(map(int.__mul__, order.capacities, order.counts.tolist())),
        order.demands,
        watch,
    )
    plans.tighten(total(values, order.demands - chosen))
    _share_out(chosen, plans, watch)
    if plans.proved:
        return
    packing, spent = _packing(chosen, plans, watch), 0
    for work in engine.turns(plans, watch):
        while _SHARING * spent < work and not plans.proved and (done := next(packing, None)) is not None:
            spent = done


def _share_out(chosen: Ints, plans: Plans, watch: Watch) -> None:
    """Fill the knapsacks, smallest first, from the chosen items; then add the best others that fit."""
    order, cuts = plans.order, []
    assert order.values is not None
    stocks = sorted(range(len(order.counts)), key=order.capacities.__getitem__)
    waiting, others = np.repeat(np.arange(len(chosen)), chosen), order.demands.copy()
    for stock in chain.from_iterable(repeat(stock, order.counts[stock]) for stock in stocks):
        taken = quick.fill(order.sizes[waiting], order.capacities[stock], _CORE, watch)
        cuts.append((stock, np.bincount(waiting[taken], minlength=len(chosen))))
        waiting, others = waiting[~taken], others - cuts[-1][1]
    ranked = by_ratio(order.values, order.sizes)
    for stock, counts in cuts:
        room, left = order.capacities[stock] - total(order.sizes, counts), ranked
        while len(left := left[(order.sizes[left] <= room) & (others[left] > 0)]):
            item = left[0]
            copies = min(others.item(item), room // int(order.sizes[item]))
            counts[item], others[item], room = (
                counts[item] + copies,
                others[item] - copies,
                room - copies * int(order.sizes[item]),
            )
    plans.offer(Node.root(order).cutting([(Cut.of(stock, counts), 1) for stock, counts in cuts], order))


def _packing(chosen: Ints, plans: Plans, watch: Watch) -> Iterator[int]:
    """The exact search for a way to share out all the chosen items."""
    order, items = plans.order, chosen.nonzero()[0].tolist()
    whole = Plans(Order(order.sizes[items], chosen[items], order.capacities, order.costs, order.counts))
    yield from engine.turns(whole, watch)
    cuts = [
        (Cut(cut.stock, tuple((items[item], copies) for item, copies in cut.pieces)), times)
        for cut, times in whole.cuts or ()
    ]
    plans.offer(Node.root(order).cutting(cuts, order))
