"""A small problem's whole core search in one kernel call.

At fifty items the Python around the kernels costs several times the search. This runs the same
kernels as `core`, with the same result, and gives up on anything that is not plain and short.
"""

import numpy as np

from tupik.model.arrays import NARROW, Flags, Ints, Ints2D, Ints3D
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import DONE, FAILED
from tupik.runtime.primitives import lowest_bit
from tupik.runtime.watch import Watch
from tupik.solvers.knapsack.core_kernel import expand
from tupik.solvers.knapsack.core_state import LIST_ROWS, NO_ITEM, CoreState, begin
from tupik.solvers.knapsack.selection import select
from tupik.solvers.knapsack.spans import ROWS, Fill
from tupik.solvers.knapsack.tuning import TUNING

_MOST_ITEMS = 256
"""Larger problems are not tried. The call cannot be paused, and its work is lost if it gives up."""

_STEPS_PER_ITEM = 50
"""A guess at the search's length, by which the watch decides whether to compile it."""


def attempt(values: Ints, weights: Ints, capacity: int, watch: Watch) -> tuple[Flags, int, int] | None:
    """An optimal packing, its value and the work; or None."""
    count = len(values)
    if count > _MOST_ITEMS or values.dtype.hasobject or weights.dtype.hasobject or not 0 < capacity < NARROW:
        return None
    search = CoreState.of()
    search.capacity = capacity
    search.history = TUNING.history
    search.next_pairing = TUNING.first_pairing
    search.work_limit = TUNING.opening(count)
    taken = np.zeros(count, np.bool_)
    # Each array takes time to make and to pass, so the core is one more row of the items' table.
    items = np.empty((ROWS + 1, count), np.int64)
    lists = np.empty((2, LIST_ROWS, TUNING.first_states), np.int64)
    arguments = values, weights, taken, search, Fill.of(), items, lists

    # Once there is machine code, the watch's look at the arguments is spared.
    if _search.compiled is not None and _search.mode != "never":
        outcome = _search.compiled(*arguments)
    else:
        outcome = watch.call(_search, *arguments, steps=_STEPS_PER_ITEM * count)
    if outcome == FAILED:
        return None
    return taken, search.target - 1, search.work


@kernel
def _search(
    values: Ints, weights: Ints, taken: Flags, search: CoreState, fill: Fill, items: Ints2D, lists: Ints3D
) -> int:
    """Select the break item, expand the core, and mark the best packing in `taken`.

    Returns DONE, with the optimum one below the search's target. Returns FAILED if the items need
    reducing, or if the search needs more work, room or history than it has.
    """
    # The kernels take only a plain `Problem`.
    capacity = search.capacity
    total = 0
    for item in range(len(values)):
        if values[item] <= 0 or not 0 < weights[item] <= capacity:
            return FAILED
        total += weights[item]
    if total <= capacity:
        return FAILED

    # With no multiplier, any array serves as the coefficients. NARROW is a budget that never runs out.
    core = items[ROWS]
    fill.room = capacity
    select(values, weights, values, items, fill, taken, NARROW)
    begin(search, lists[0], fill, capacity, fill.value, search.history, search.next_pairing)
    search.step = 1
    search.bound = NARROW
    search.target = fill.value + 1
    if expand(values, values, items, fill, lists[0], lists[1], core, search, NARROW) != DONE:
        return FAILED

    # There was no checkpoint, so one word holds all the flips from the break solution.
    flips = search.found_flips
    while flips:
        taken[core[lowest_bit(flips)]] ^= True
        flips &= flips - 1
    if search.found_extra != NO_ITEM:
        taken[search.found_extra] ^= True
    return DONE
