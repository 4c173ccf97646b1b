"""Pricing: new patterns for the linear programme, from a knapsack table. It works in floats, and only steers.

Prices are smoothed towards those of the best bound so far (Wentges, 1997), which steadies them greatly.
Sizes are rounded up to a grid, so that every pattern found fits. An item's copies enter the table in
*bundles* of 1, 2, 4, … copies, each of which is taken whole or not at all.
"""

from typing import NamedTuple

from tupik.model.arrays import Bytes2D, Floats, Floats2D, Ints, Ints2D
from tupik.runtime.primitives import helper, inlined
from tupik.solvers.patterns import simplex_kernel as simplex
from tupik.solvers.patterns.simplex_kernel import Basis, Columns, MasterState

_SMOOTHING = 0.8
"""The centre's share in the prices. More is steadier, but finds fewer patterns that pay at the true duals."""

_LEAST_HALVED_SMOOTHING = 0.3
"""After a round that finds nothing, a share above this is halved, and any other drops to zero."""

_MOST_EXTRA_PATTERNS = 12
"""How many patterns a round reads beyond each stock's best. More get more from a table, but slow pivots."""

_LEAST_PRICE = 1e-12
"""An item that is worth no more stays out of the table."""

_CLEARLY_PAYS = -20 * simplex.TOLERANCE
"""The most reduced cost of a new pattern. It is below what a pivot needs, so that it can come in."""

ITEM, COPIES = range(2)
"""The columns of `Pricing.bundles`."""


class Pricing(NamedTuple):
    """The node on the grid, and the knapsack table."""

    sizes: Ints
    """Each item's size in cells, rounded up."""
    demands: Ints
    """The copies of each item that the node still wants."""
    fees: Floats
    """The cost of leaving out a copy of each item."""
    rooms: Ints
    """Each stock's capacity in cells, rounded down."""
    counts: Ints
    """The bins of each stock that the node has left."""
    costs: Floats
    """The cost of a bin of each stock."""
    centre: Floats
    """The items' prices that gave the best bound."""
    prices: Floats
    """The items' prices in this round."""
    tables: Floats2D
    """The best worth for each room. Two rows take turns: after n bundles it is in row `n & 1`."""
    took: Bytes2D
    """For each bundle and room, whether the best pattern so far takes it."""
    bundles: Ints2D
    """Each bundle's ITEM and COPIES."""
    closings: Floats
    """For each bundle, the worth of the best pattern that ends with it, in the stock whose turn it is."""


@helper
def price(columns: Columns, basis: Basis, pricing: Pricing, state: MasterState) -> bool:
    """One round at smoothed prices; False once the true duals give no pattern that pays."""
    share = state.smoothing
    for item in range(len(pricing.sizes)):
        if pricing.demands[item]:
            smoothed = share * pricing.centre[item] + (1 - share) * basis.duals[item]
            pricing.prices[item] = min(max(smoothed, 0.0), pricing.fees[item])
        else:
            pricing.prices[item] = 0.0

    # The closings are kept for one stock only, so the stocks that are left take turns.
    state.rounds += 1
    focus = state.rounds % len(pricing.rooms)
    while pricing.counts[focus] == 0:
        focus = (focus + 1) % len(pricing.rooms)

    bundle_count = _fill_table(pricing, state, pricing.rooms[focus])
    _move_centre(pricing, state, pricing.tables[bundle_count & 1])

    # One table holds the best pattern of every stock.
    added = 0
    for stock in range(len(pricing.rooms)):
        if pricing.counts[stock] and _add(columns, basis, pricing, state, stock, bundle_count - 1, False):
            added += 1

    # It holds good ones too, which differ in their last bundle and cost little to read.
    for _ in range(min(_MOST_EXTRA_PATTERNS, bundle_count)):
        last = 0
        for bundle in range(bundle_count):
            last = bundle if pricing.closings[bundle] > pricing.closings[last] else last
        if pricing.closings[last] > 0 and _add(columns, basis, pricing, state, focus, last, True):
            added += 1
        pricing.closings[last] = 0

    # To find nothing at smoothed prices shows nothing, so the next round is nearer to the true duals.
    if added:
        state.smoothing = _SMOOTHING
    elif share > _LEAST_HALVED_SMOOTHING:
        state.smoothing = share / 2
    else:
        state.smoothing = 0.0
    return added > 0 or share > 0


@inlined
def _fill_table(pricing: Pricing, state: MasterState, focus_room: int) -> int:
    """Find the best worth for each room, and the closings for `focus_room`. Return the number of bundles."""
    cells = 1
    for stock in range(len(pricing.rooms)):
        if pricing.counts[stock]:
            cells = max(cells, pricing.rooms[stock] + 1)
    for room in range(cells):
        pricing.tables[0, room] = 0

    bundle = 0
    for item in range(len(pricing.sizes)):
        left = min(pricing.demands[item], (cells - 1) // pricing.sizes[item])
        copies = 1
        while left > 0 and pricing.prices[item] > _LEAST_PRICE:
            copies = min(copies, left)
            size = copies * pricing.sizes[item]
            worth = copies * pricing.prices[item]
            old = pricing.tables[bundle & 1]
            new = pricing.tables[1 - (bundle & 1)]
            took = pricing.took[bundle]

            # The rooms that are too small for the bundle keep their worth.
            for room in range(size):
                new[room] = old[room]
                took[room] = 0
            _add_bundle(old, old[size:], new[size:cells], took[size:], worth)

            pricing.closings[bundle] = old[focus_room - size] + worth if size <= focus_room else 0.0
            pricing.bundles[bundle, ITEM] = item
            pricing.bundles[bundle, COPIES] = copies
            bundle += 1
            left -= copies
            copies *= 2
    state.work += bundle * (40 + (cells >> 2))
    return bundle


@helper
def _add_bundle(lighter: Floats, same: Floats, new: Floats, took: Ints, worth: float) -> None:
    """Bellman's step. `same` has the old worth of each room, and `lighter` that of the room less the bundle.

    The loop has one index and no branch, on purpose: that lets the compiler use vector instructions.
    """
    for room in range(len(new)):
        taking = lighter[room] + worth
        leaving = same[room]
        new[room] = taking if taking > leaving else leaving
        took[room] = taking > leaving


@inlined
def _move_centre(pricing: Pricing, state: MasterState, best_worths: Floats) -> None:
    """Make this round's prices the centre, if their Lagrangian bound is the best yet.

    The bound is the worth of all that is wanted, less what the bins gain by holding more than they cost.
    The prices are taken as they are, or scaled down until no bin gains, whichever bounds better.
    """
    worth = 0.0
    for item in range(len(pricing.sizes)):
        worth += pricing.prices[item] * pricing.demands[item]

    gains = 0.0
    scale = 1.0
    for stock in range(len(pricing.rooms)):
        if pricing.counts[stock]:
            best_worth = best_worths[pricing.rooms[stock]]
            if best_worth > pricing.costs[stock]:
                gains += pricing.counts[stock] * (best_worth - pricing.costs[stock])
                scale = min(scale, pricing.costs[stock] / best_worth)

    bound = worth - gains
    if scale < 1 and scale * worth > bound:
        bound = scale * worth
    else:
        scale = 1.0

    if bound > state.lower:
        state.lower = bound
        for item in range(len(pricing.sizes)):
            pricing.centre[item] = scale * pricing.prices[item]


@helper
def _add(
    columns: Columns,
    basis: Basis,
    pricing: Pricing,
    state: MasterState,
    stock: int,
    last: int,
    takes_last: bool,
) -> bool:
    """Read the stock's best pattern of the bundles up to `last`; keep it if it pays, and say whether it did.

    With `takes_last`, it is the best of those that hold that bundle.
    """
    # The pattern goes into the scratch column first, so that one that does not pay displaces no other.
    scratch = len(columns.costs) - 1
    rows = columns.rows[scratch]
    amounts = columns.amounts[scratch]
    room = pricing.rooms[stock]
    length = 0
    for bundle in range(last, -1, -1):
        if pricing.took[bundle, room] or (takes_last and bundle == last):
            item = pricing.bundles[bundle, ITEM]
            copies = pricing.bundles[bundle, COPIES]
            if length == 0 or rows[length - 1] != item:  # an item's bundles are neighbours
                rows[length] = item
                amounts[length] = 0
                length += 1
            amounts[length - 1] += copies
            room -= copies * pricing.sizes[item]
    rows[length] = len(pricing.sizes) + stock
    amounts[length] = 1
    length += 1
    columns.lengths[scratch] = length
    columns.costs[scratch] = pricing.costs[stock]
    state.work += 3 * last + 20

    # It was found at smoothed prices, but must pay at the true ones.
    if simplex.reduced_cost(columns, basis.duals, scratch) > _CLEARLY_PAYS:
        return False

    column = simplex.free_column(columns, basis, state)
    for entry in range(length):
        columns.rows[column, entry] = rows[entry]
        columns.amounts[column, entry] = amounts[entry]
    columns.lengths[column] = length
    columns.costs[column] = pricing.costs[stock]
    return True
