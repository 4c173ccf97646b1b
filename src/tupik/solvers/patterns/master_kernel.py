"""Column generation: solve over the patterns so far, and price new ones by a knapsack table. It only steers.

Prices are smoothed towards those of the best bound so far (Wentges, 1997), which steadies them greatly.
Sizes are rounded up to a grid, so that every pattern found fits.
"""

import math
from typing import NamedTuple

from tupik.model.arrays import Floats, Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import PAUSED
from tupik.runtime.primitives import at, helper, inlined
from tupik.solvers.patterns import simplex_kernel as simplex
from tupik.solvers.patterns.simplex_kernel import Basis, Columns, MasterState

SOLVED, STALE, LOST = range(3)
"""Why `generate` returned: it is done, the inverse needs computing afresh, or the basis is past saving."""

START, DUAL, PRIMAL = range(3)

SLACK = 1e-6
_SMOOTHING = 0.8
_MOST_NEW = 12
_FRESH_PIVOTS = 6000


class Pricing(NamedTuple):
    """The node on the grid. `fees` are the costs of leaving an item out, and `centre` is the best prices."""

    sizes: Ints
    demands: Ints
    fees: Floats
    rooms: Ints
    counts: Ints
    costs: Floats
    centre: Floats
    prices: Floats
    tables: Floats
    took: Ints
    """For each bundle and room, whether the best pattern so far takes it."""
    bundles: Ints
    closings: Floats
    """For each bundle, the best pattern that ends with it."""


@kernel
def generate(columns: Columns, basis: Basis, pricing: Pricing, state: MasterState, budget: int) -> int:
    """Go on until the value is known as nearly as `target` and `step` need."""
    pause, size = state.work + 8 * budget, len(basis.levels)
    while state.work < pause:
        if state.pivots_here > 400 * size + 1000:
            return LOST
        if state.pivots > _FRESH_PIVOTS:
            return STALE
        if state.phase == START:
            simplex.recompute(columns, basis, state)
            state.phase = DUAL
        elif state.phase == DUAL:
            if state.pivots_here > 10 * size:
                return LOST
            if not simplex.dual_step(columns, basis, state):
                _set_costs(columns, pricing, state)
                simplex.recompute(columns, basis, state)
                state.phase = PRIMAL
        elif not simplex.primal_step(columns, basis, state):
            state.value = 0.0
            for place in range(size):
                state.value += columns.costs[basis.columns[place]] * basis.levels[place]
            if _is_settled(state) or not _price(columns, basis, pricing, state):
                return SOLVED
    return PAUSED


@inlined
def _is_settled(state: MasterState) -> bool:
    rounded = math.ceil(state.value / state.step - SLACK) * state.step if state.step > SLACK else state.value
    spare = min(state.target, rounded) - state.value
    return state.lower > state.target + 10 * SLACK or state.value - state.lower < max(
        0.05 * spare, SLACK / 10
    )


@helper
def _set_costs(columns: Columns, pricing: Pricing, state: MasterState) -> None:
    """A pattern with more copies than are wanted is made dear, so that pricing replaces it."""
    items = len(pricing.sizes)
    for item in range(items):
        columns.costs[item] = pricing.fees[item]
    for column in range(2 * items + len(pricing.rooms), state.columns):
        last, is_proper = columns.lengths[column] - 1, True
        for entry in range(last):
            is_proper &= columns.amounts[column, entry] <= pricing.demands[at(columns.rows[column, entry])]
        columns.costs[column] = pricing.costs[columns.rows[column, last] - items] + (not is_proper)
    state.work += 6 * state.columns


@helper
def _price(columns: Columns, basis: Basis, pricing: Pricing, state: MasterState) -> bool:
    """One round at smoothed prices; False once the true duals give no pattern that pays."""
    share, state.rounds = state.smoothing, state.rounds + 1
    for item in range(len(pricing.sizes)):
        price = share * pricing.centre[item] + (1 - share) * basis.duals[item]
        pricing.prices[item] = min(max(price, 0.0), pricing.fees[item]) if pricing.demands[item] else 0.0
    focus = state.rounds % len(pricing.rooms)
    while pricing.counts[focus] == 0:
        focus = (focus + 1) % len(pricing.rooms)
    count = _fill_table(pricing, state, pricing.rooms[focus])
    _move_centre(pricing, state, pricing.tables[count & 1])
    added = 0
    for stock in range(len(pricing.rooms)):
        if pricing.counts[stock]:
            added += _add(columns, basis, pricing, state, stock, count - 1, False)
    for _ in range(min(_MOST_NEW, count)):
        last = 0
        for bundle in range(count):
            last = bundle if pricing.closings[bundle] > pricing.closings[last] else last
        if pricing.closings[last] > 0:
            added += _add(columns, basis, pricing, state, focus, last, True)
        pricing.closings[last] = 0
    state.smoothing = _SMOOTHING if added else share / 2 if share > 0.3 else 0.0
    return added > 0 or share > 0


@inlined
def _fill_table(pricing: Pricing, state: MasterState, focus: int) -> int:
    """The best worth for each room, over bundles of 1, 2, 4, … copies; return how many there were."""
    cells, count = 1, 0
    for stock in range(len(pricing.rooms)):
        cells = max(cells, pricing.rooms[stock] + 1) if pricing.counts[stock] else cells
    for room in range(cells):
        pricing.tables[0, room] = 0
    for item in range(len(pricing.sizes)):
        left, copies = min(pricing.demands[item], (cells - 1) // pricing.sizes[item]), 1
        while left > 0 and pricing.prices[item] > 1e-12:
            copies = min(copies, left)
            size, worth = copies * pricing.sizes[item], copies * pricing.prices[item]
            old, new, took = pricing.tables[count & 1], pricing.tables[1 - (count & 1)], pricing.took[count]
            for room in range(size):
                new[room], took[room] = old[room], 0
            _add_bundle(old, old[size:], new[size:cells], took[size:], worth)
            pricing.closings[count] = old[focus - size] + worth if size <= focus else 0.0
            pricing.bundles[count, 0], pricing.bundles[count, 1] = item, copies
            left, copies, count = left - copies, 2 * copies, count + 1
    state.work += count * (40 + (cells >> 2))
    return count


@helper
def _add_bundle(lighter: Floats, same: Floats, new: Floats, took: Ints, worth: float) -> None:
    for room in range(len(new)):
        taking, leaving = lighter[room] + worth, same[room]
        new[room], took[room] = taking if taking > leaving else leaving, taking > leaving


@inlined
def _move_centre(pricing: Pricing, state: MasterState, best: Floats) -> None:
    """The Lagrangian bound at these prices, as they are, or scaled so that no priced stock gains."""
    worth, gains, scale = 0.0, 0.0, 1.0
    for item in range(len(pricing.sizes)):
        worth += pricing.prices[item] * pricing.demands[item]
    for stock in range(len(pricing.rooms)):
        if pricing.counts[stock] and best[pricing.rooms[stock]] > pricing.costs[stock]:
            gains += pricing.counts[stock] * (best[pricing.rooms[stock]] - pricing.costs[stock])
            scale = min(scale, pricing.costs[stock] / best[pricing.rooms[stock]])
    scale = scale if scale * worth > worth - gains else 1.0
    bound = scale * worth if scale < 1 else worth - gains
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
    """Read a pattern from the table, and keep it if it pays. The last column is for scratch."""
    spare, room, length = len(columns.costs) - 1, pricing.rooms[stock], 0
    rows, amounts = columns.rows[spare], columns.amounts[spare]
    for bundle in range(last, -1, -1):
        if pricing.took[bundle, room] or (takes_last and bundle == last):
            item, copies = pricing.bundles[bundle, 0], pricing.bundles[bundle, 1]
            if length == 0 or rows[length - 1] != item:
                rows[length], amounts[length], length = item, 0, length + 1
            amounts[length - 1] += copies
            room -= copies * pricing.sizes[item]
    rows[length], amounts[length] = len(pricing.sizes) + stock, 1
    columns.lengths[spare], columns.costs[spare] = length + 1, pricing.costs[stock]
    state.work += 3 * last + 20
    if simplex.reduced_cost(columns, basis.duals, spare) > -20 * simplex.TOLERANCE:
        return False
    column = free_column(columns, basis, state, 2 * len(pricing.sizes) + len(pricing.rooms))
    for entry in range(length + 1):
        columns.rows[column, entry], columns.amounts[column, entry] = rows[entry], amounts[entry]
    columns.lengths[column], columns.costs[column] = length + 1, pricing.costs[stock]
    return True


@helper
def free_column(columns: Columns, basis: Basis, state: MasterState, first: int) -> int:
    """A place for a pattern: a new one, or else that of the dearest among the next few."""
    if state.columns < len(columns.costs) - 1:
        state.columns += 1
        return state.columns - 1
    chosen, highest, seen = first, -1e300, 0
    while seen < 4:
        state.cursor = state.cursor + 1 if first <= state.cursor < state.columns - 1 else first
        if not columns.is_basic[state.cursor]:
            cost, seen = simplex.reduced_cost(columns, basis.duals, state.cursor), seen + 1
            if cost > highest:
                chosen, highest = state.cursor, cost
    return chosen
