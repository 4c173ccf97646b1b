"""Exhaustive search: every subset, in Gray-code order, so that each differs from the last by one item.

Work is the number of subsets, 2ⁿ.
"""

from contextlib import suppress

import numpy as np

from tupik.model.arrays import Ints
from tupik.model.errors import InputError
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import PAUSED
from tupik.runtime.primitives import at, lowest_bit
from tupik.runtime.state import State
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Best, Problem

_COUNTABLE_ITEMS = 62


class _Walk(State):
    seen: int
    room: int
    value: int
    record: int
    record_code: int


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Try them all."""
    count = len(problem.weights)
    if count > _COUNTABLE_ITEMS and not watch.has_time_limit:
        _refuse(count, watch)
    varied = min(count, _COUNTABLE_ITEMS)
    state = _Walk.of(problem.weights.dtype, seen=1, room=problem.capacity)

    def collect() -> None:
        best.work = int(state.seen)
        if state.record > best.value:
            taken = np.zeros(count, np.bool_)
            taken[:varied] = int(state.record_code) >> np.arange(varied) & 1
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
def _walk(values: Ints, weights: Ints, state: _Walk, budget: int) -> int:
    """The value and weight of each item are negated while it is in the packing."""
    room, value, record = state.room, state.value, state.record
    subsets = 1 << len(weights)
    stop = min(state.seen + budget, subsets)
    for step in range(state.seen, stop):
        item = at(lowest_bit(step))
        room, value = room - weights[item], value + values[item]
        weights[item], values[item] = -weights[item], -values[item]
        if (room >= 0) & (value > record):
            record, state.record_code = value, step ^ (step >> 1)
    state.seen, state.room, state.value, state.record = stop, room, value, record
    return PAUSED if stop < subsets else 0
