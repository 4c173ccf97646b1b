"""Rows that every load obeys, from the duals that show one selection not to fit.

Give each item any price, and let K be the most that one knapsack can hold at those prices. The items of a
load are then worth no more than the knapsacks' Ks together. An item that has no price yet is *lifted*: it
gets the greatest price that raises no K, which makes the row hold against many more selections.

Weights and capacities are rounded down to a grid. Whatever fits still does, so each K stays a true bound.
"""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Floats, Ints
from tupik.solvers.common.ordering import by_ratio
from tupik.solvers.patterns.order import Order
from tupik.solvers.patterns.prices import add_copies

MOST_CELLS = 1 << 15
"""Of the grid. A finer one gives tighter rows, and takes longer to fill."""

_DEAREST_PRICE = 1 << 22
"""The whole price of the greatest dual. More loses less to rounding."""


class Row(NamedTuple):
    """No load is worth more than `limit` at these prices."""

    prices: Ints
    limit: int

    def allows(self, counts: Ints) -> bool:
        return int(self.prices.dot(counts)) <= self.limit


def row_from(duals: Floats, order: Order) -> Row:
    """The row of these duals, which may be any floats."""
    assert order.values is not None
    duals = np.clip(np.nan_to_num(duals, posinf=0), 0, None)
    prices = (duals / (duals.max() or 1) * _DEAREST_PRICE).astype(np.int64)
    grain = max(order.capacities) // MOST_CELLS + 1
    sizes = (order.sizes // grain).tolist()
    rooms = np.array([capacity // grain for capacity in order.capacities])

    best_worths = np.zeros(rooms.max() + 1, np.int64)  # for each room, of the items that have a price
    for item in prices.nonzero()[0].tolist():
        add_copies(best_worths, sizes[item], prices.item(item), order.demands.item(item))
    limits = best_worths[rooms]

    # The first to be lifted get the higher prices, so those likeliest to be selected next go first.
    for item in by_ratio(order.values, order.sizes).tolist():
        if prices[item] == 0 and sizes[item] > 0:
            demand = order.demands.item(item)
            prices[item] = _lifted(sizes[item], demand, best_worths, rooms, limits)
            add_copies(best_worths, sizes[item], prices.item(item), demand)
    return Row(prices, int(limits.dot(order.counts)))


def _lifted(size: int, demand: int, best_worths: Ints, rooms: Ints, limits: Ints) -> int:
    """The greatest price at which no copies of the item, and the best beside them, pass a knapsack's K."""
    copies = np.arange(1, min(demand, rooms.max() // size) + 1)[:, None]
    rooms_left = rooms - copies * size
    prices = (limits - best_worths[np.maximum(rooms_left, 0)]) // copies
    return int(prices[rooms_left >= 0].min())
