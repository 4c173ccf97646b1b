"""A small problem's whole core search in one kernel call.

At fifty items the Python around the kernels costs several times the search. This runs the same
kernels as `core`, with the same result, and gives up on anything that is not plain and short.
"""

import numpy as np

from tupik.engines import core_kernel as k
from tupik.engines import shelf
from tupik.engines.tuning import TUNING
from tupik.model.arrays import NARROW, Flags, Ints
from tupik.model.kernels import kernel, lowest_bit
from tupik.model.watch import Watch

_MOST_ITEMS = 256
_GAVE_UP = -1


def attempt(values: Ints, weights: Ints, capacity: int, watch: Watch) -> tuple[Flags, int, int] | None:
    """An optimal packing, its value and the work; or None."""
    count = len(values)
    if count > _MOST_ITEMS or values.dtype.hasobject or weights.dtype.hasobject or not 0 < capacity < NARROW:
        return None
    taken, registers = np.zeros(count, np.bool_), np.zeros(k.REGISTERS + shelf.ENTRIES + count, np.int64)
    value = watch.call(
        _search,
        *(
            values,
            weights,
            capacity,
            TUNING.history,
            TUNING.first_pairing,
            TUNING.opening(count),
            taken,
            registers,
        ),
        *(np.empty((shelf.ROWS, count), np.int64), np.empty((2, 3, TUNING.first_states), np.int64)),
        steps=50 * count,
    )
    return None if value == _GAVE_UP else (taken, int(value), registers.item(k.WORK))


@kernel
def _search(
    values: Ints, weights: Ints, capacity: int, history: int, first_pairing: int, work: int,
    taken: Flags, zeros: Ints, items: Ints, lists: Ints,
) -> int:  # fmt: skip
    total = 0
    for item in range(len(values)):
        if values[item] <= 0 or not 0 < weights[item] <= capacity:
            return _GAVE_UP
        total += weights[item]
    if total <= capacity:
        return _GAVE_UP
    registers, stacks, core = zeros, zeros[k.REGISTERS :], zeros[k.REGISTERS + shelf.ENTRIES :]
    stacks[shelf.ROOM] = capacity
    shelf.select(values, weights, values, 0, items, stacks, taken, NARROW)
    k.begin(registers, lists[0], stacks, capacity, stacks[shelf.FILL_VALUE], history, first_pairing)
    registers[k.STEP], registers[k.BOUND], registers[k.WORK_LIMIT] = 1, NARROW, work
    registers[k.TARGET] = stacks[shelf.FILL_VALUE] + 1
    if k.expand(values, values, items, stacks, lists[0], lists[1], core, registers, NARROW) != k.PROVED:
        return _GAVE_UP
    flips = registers[k.FOUND_FLIPS]
    while flips:
        taken[core[lowest_bit(flips)]] ^= True
        flips &= flips - 1
    if registers[k.FOUND_EXTRA] >= 0:
        taken[registers[k.FOUND_EXTRA]] ^= True
    return registers[k.TARGET] - 1  # type: ignore[no-any-return]
