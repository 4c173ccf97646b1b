"""Exhaustive search: every subset, in Gray-code order, so that each differs from the last by one item.

Work is the number of subsets, 2ⁿ.
"""

from contextlib import suppress

import numpy as np

from tupik.model.arrays import Ints
from tupik.model.errors import InputError
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import DONE, PAUSED
from tupik.runtime.primitives import at, lowest_bit
from tupik.runtime.state import Big, State
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Best, Problem

_COUNTABLE_ITEMS = 62
"""The subsets of so many items can be counted in a word. Under a time limit, any later items stay out."""


class _Walk(State):
    seen: int
    """How many subsets have been tried, the empty one among them."""
    room: Big
    """What the present subset leaves of the capacity; negative if it does not fit."""
    value: Big
    """What it is worth."""
    record: Big
    """The value of the best packing."""
    record_items: int
    """That packing's items, as bits."""


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Try them all."""
    count = len(problem.weights)
    if count > _COUNTABLE_ITEMS and not watch.has_time_limit:
        _refuse(count, watch)
    varied = min(count, _COUNTABLE_ITEMS)
    values = problem.values[:varied].copy()
    weights = problem.weights[:varied].copy()
    state = _Walk.of(weights.dtype, seen=1, room=problem.capacity)

    def collect() -> None:
        best.work = int(state.seen)
        if state.record > best.value:
            taken = np.zeros(count, np.bool_)
            taken[:varied] = (int(state.record_items) >> np.arange(varied)) & 1
            best.offer(taken)

    watch.drive(_walk, values, weights, state, after=collect)
    if varied == count:
        best.close()


def _refuse(count: int, watch: Watch) -> None:
    """End as a table that is too large does: a stop under the caller's memory limit, else an error."""
    with suppress(InputError):
        watch.require(1 << count, f"a byte for each of 2^{count} subsets")
    raise InputError(f"{count:,} items have 2^{count} subsets, too many to try: use the method 'auto'")


@kernel
def _walk(values: Ints, weights: Ints, state: _Walk, budget: int) -> int:
    """Try the next subsets, and keep the best that fits. Returns DONE or PAUSED.

    The value and weight of each item are negated while it is in the packing. So one step, branch-free on
    purpose, serves both to put an item in and to take it out.
    """
    room = state.room
    value = state.value
    record = state.record
    subsets = 1 << len(weights)
    stop = min(state.seen + budget, subsets)
    for step in range(state.seen, stop):
        item = at(lowest_bit(step))
        room -= weights[item]
        value += values[item]
        weights[item] = -weights[item]
        values[item] = -values[item]
        if (room >= 0) & (value > record):  # one branch, and a rare one
            record = value
            state.record_items = step ^ (step >> 1)  # the step's Gray code
    state.seen = stop
    state.room = room
    state.value = value
    state.record = record
    return PAUSED if stop < subsets else DONE
