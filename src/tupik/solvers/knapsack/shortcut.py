"""A small problem's whole core search in one kernel call.

At fifty items the Python around the kernels costs several times the search. This runs the same
kernels as `core`, with the same result, and gives up on anything that is not plain and short.
"""

import numpy as np

from tupik.model.arrays import NARROW, Flags, Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.primitives import lowest_bit
from tupik.runtime.watch import Watch
from tupik.solvers.knapsack import core_kernel as k
from tupik.solvers.knapsack import selection
from tupik.solvers.knapsack.selection import Fill
from tupik.solvers.knapsack.tuning import TUNING

_MOST_ITEMS = 256
_GAVE_UP = -1


def attempt(values: Ints, weights: Ints, capacity: int, watch: Watch) -> tuple[Flags, int, int] | None:
    """An optimal packing, its value and the work; or None."""
    count = len(values)
    if count > _MOST_ITEMS or values.dtype.hasobject or weights.dtype.hasobject or not 0 < capacity < NARROW:
        return None
    taken, search = np.zeros(count, np.bool_), k.CoreState.of()
    search.history, search.next_pairing = TUNING.history, TUNING.first_pairing
    search.capacity, search.work_limit = capacity, TUNING.opening(count)
    room = np.empty((selection.ROWS + 1, count), np.int64), np.empty((2, 3, TUNING.first_states), np.int64)
    arguments = values, weights, taken, search, Fill.of(), *room
    run = _search.compiled if _search.mode != "never" else None
    value = run(*arguments) if run else watch.call(_search, *arguments, steps=50 * count)
    return None if value == _GAVE_UP else (taken, int(value), search.work)


@kernel
def _search(
    values: Ints, weights: Ints, taken: Flags, search: k.CoreState, fill: Fill, items: Ints, lists: Ints
) -> int:
    capacity, total = search.capacity, 0
    for item in range(len(values)):
        if values[item] <= 0 or not 0 < weights[item] <= capacity:
            return _GAVE_UP
        total += weights[item]
    if total <= capacity:
        return _GAVE_UP
    core = items[selection.ROWS]
    fill.room = capacity
    selection.select(values, weights, values, items, fill, taken, NARROW)
    k.begin(search, lists[0], fill, capacity, fill.value, search.history, search.next_pairing)
    search.step, search.bound = 1, NARROW
    search.target = fill.value + 1
    if k.expand(values, values, items, fill, lists[0], lists[1], core, search, NARROW) != k.PROVED:
        return _GAVE_UP
    flips = search.found_flips
    while flips:
        taken[core[lowest_bit(flips)]] ^= True
        flips &= flips - 1
    if search.found_extra >= 0:
        taken[search.found_extra] ^= True
    return search.target - 1
