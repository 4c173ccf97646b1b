"""Exhaustive search: every subset, in Gray-code order, so that each differs from the last by one item.

Work is the number of subsets, 2ⁿ.
"""

from contextlib import suppress

import numpy as np

from tupik.model.arrays import Ints
from tupik.model.errors import InputError
from tupik.model.kernels import PAUSED, at, kernel, lowest_bit
from tupik.model.problem import Best, Problem
from tupik.model.watch import Watch

_COUNTABLE_ITEMS = 62
_SEEN, _ROOM, _VALUE, _RECORD, _RECORD_CODE = range(5)


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Try them all."""
    count = len(problem.weights)
    if count > _COUNTABLE_ITEMS and not watch.has_time_limit:
        _refuse(count, watch)
    varied = min(count, _COUNTABLE_ITEMS)
    state = np.array([1, problem.capacity, 0, 0, 0], problem.weights.dtype)

    def collect() -> None:
        best.work = int(state[_SEEN])
        if state[_RECORD] > best.value:
            taken = np.zeros(count, np.bool_)
            taken[:varied] = int(state[_RECORD_CODE]) >> np.arange(varied) & 1
            best.offer(taken)

    watch.drive(_walk, problem.values[:varied].copy(), problem.weights[:varied].copy(), state, after=collect)
    if varied == count:
        best.close()


def _refuse(count: int, watch: Watch) -> None:
    """End as a table that is too large does: a stop under the caller's memory limit, else an error."""
    with suppress(InputError):
        watch.require(1 << count, f"a byte for each of 2^{count} subsets")
    raise InputError(f"{count:,} items have 2^{count} subsets, too many to try: use the method 'auto'")


@kernel
def _walk(values: Ints, weights: Ints, state: Ints, budget: int) -> int:
    """The value and weight of each item are negated while it is in the packing."""
    room, value, record = state[_ROOM], state[_VALUE], state[_RECORD]
    subsets = 1 << len(weights)
    stop = min(state[_SEEN] + budget, subsets)
    for step in range(state[_SEEN], stop):
        item = at(lowest_bit(step))
        room, value = room - weights[item], value + values[item]
        weights[item], values[item] = -weights[item], -values[item]
        if (room >= 0) & (value > record):
            record, state[_RECORD_CODE] = value, step ^ (step >> 1)
    state[_SEEN], state[_ROOM], state[_VALUE], state[_RECORD] = stop, room, value, record
    return PAUSED if stop < subsets else 0
