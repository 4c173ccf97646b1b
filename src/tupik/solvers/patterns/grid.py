"""An order as pricing sees it: sizes on a grid, costs in floats, and the prices to start from."""

from fractions import Fraction

import numpy as np

from tupik.model.arrays import Floats, Ints
from tupik.runtime.watch import Watch
from tupik.solvers.patterns.order import Order
from tupik.solvers.patterns.pricing_kernel import Pricing

TABLE_CELLS = 1 << 24
"""The most cells in an exact pricing table. Beyond that, sizes are rounded to a coarse grid."""

COARSE_CELLS = 1 << 22
"""The most cells in a coarse table. More make a round slower, and leave less to the exact knapsacks."""

FORCING_FEE = 300.0
"""The cost of leaving out a copy that must be packed, where the dearest bin or item costs 1."""

# A table's width is also held in proportion to the number of sizes, so that a small order has quick rounds.
_EXACT_ROOMS_PER_SIZE = 1024
_COARSE_ROOMS_PER_SIZE = 64
_EXTRA_SIZES = 16  # so many are added to that number
_LEAST_ROOMS = 8

_LEAST_SHARE = 1e-30
"""A share is never less, so that it can be divided by."""


def bundle_count(order: Order) -> int:
    """The most bundles that a round of pricing can make."""
    longest = max(order.capacities)
    return sum(
        min(demand, longest // size).bit_length()
        for demand, size in zip(order.demands.tolist(), order.sizes.tolist(), strict=True)
    )


def grain_for(order: Order, bundles: int) -> int:
    """The length of a cell of the grid. At 1, nothing is rounded."""
    longest = max(order.capacities)
    size_count = len(order.sizes) + _EXTRA_SIZES
    if bundles * longest <= TABLE_CELLS and longest <= _EXACT_ROOMS_PER_SIZE * size_count:
        return 1
    rooms = min(COARSE_CELLS // bundles, _COARSE_ROOMS_PER_SIZE * size_count)
    return -(-longest // max(rooms, _LEAST_ROOMS))


def pricing_for(order: Order, unit: int, grain: int, bundles: int, watch: Watch) -> Pricing:
    """The arrays for pricing at the root, with costs in multiples of `unit`."""
    if order.values is None:
        fees = np.full(len(order.sizes), FORCING_FEE)
        centre = _prices_by_cheapest_stock(order, unit)
    else:
        fees = _shares(order.values, unit)
        centre = _prices_by_break_item(order, fees)
    cells = max(order.capacities) // grain + 1
    return Pricing(
        sizes=(-(-order.sizes // grain)).astype(np.int64),
        demands=order.demands.copy(),
        fees=fees,
        rooms=np.array([capacity // grain for capacity in order.capacities]),
        counts=order.counts.copy(),
        costs=np.array([cost / unit for cost in order.costs]),
        centre=centre,
        prices=centre.copy(),
        tables=watch.empty((2, cells), np.float64),
        took=watch.empty((bundles, cells), np.uint8),
        bundles=np.zeros((bundles, 2), np.int64),
        closings=np.zeros(bundles),
    )


def _prices_by_cheapest_stock(order: Order, unit: int) -> Floats:
    """What each item's length costs in the stock that is cheapest for its length."""
    longest = max(order.capacities)
    rate = min(
        Fraction(cost * longest, capacity * unit)
        for cost, capacity, count in zip(order.costs, order.capacities, order.counts, strict=True)
        if count
    )
    return _shares(order.sizes, longest) * float(rate)


def _prices_by_break_item(order: Order, fees: Floats) -> Floats:
    """Dantzig's prices for one knapsack of all the stock: length is worth what it is to the break item."""
    longest = max(order.capacities)
    sizes = _shares(order.sizes, longest)
    room = _shares(np.array(order.capacities, object), longest).dot(order.counts)
    ranked = np.argsort(-fees / sizes)
    fitting = np.cumsum((sizes * order.demands)[ranked]).searchsorted(room)
    break_item = ranked[min(fitting, len(ranked) - 1)]
    prices: Floats = np.minimum(fees, sizes * fees[break_item] / sizes[break_item])
    return prices


def _shares(numbers: Ints, whole: int) -> Floats:
    """Each number over `whole`. Python divides them, since they may be too large for floats."""
    return np.array([max(number / whole, _LEAST_SHARE) for number in numbers.tolist()])
