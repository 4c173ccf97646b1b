"""Meeting in the middle, in little memory.

The items are dealt into two halves. A total of the left half is a *load*; the capacity less a total
of the right half is a *room*; the answer is the load that comes closest below a room. As in
Schroeppel and Shamir's method neither half is ever listed: each is a short outer list plus a long
inner one. `join` finds the closest pair among their sums.

Totals beyond the task's reach and repeated totals are dropped as the lists grow, so a target near
zero or near the grand total allows many more items than the 70 or so that fit otherwise.
"""

from typing import NamedTuple

import numpy as np

from tupik.solvers.sums.join import Grid, closer_pairs
from tupik.solvers.sums.task import Task
from tupik.solvers.sums.totals import Totals

PLAIN_TOTALS = 1 << 15
"""A half with up to this many totals needs no outer list."""

MOST_OUTER_TOTALS = 1 << 14
"""An outer list of this length takes no more items. Every block of the join goes through all of it."""

# An inner list of this length takes no more items, since each may double its memory.
_MOST_INNER_TOTALS = 1 << 21
_MOST_WIDE_INNER_TOTALS = 1 << 17

_INNER_TO_OUTER = 256
"""How many times longer the inner list is kept. It then takes more memory, but gives longer runs."""

_BYTES_TO_GROW = 128
"""The memory for each total of a list that doubles, temporary arrays included."""

# In words that a bitset updates: the cost of dealing an item, and that of joining a total of each half.
_WORDS_PER_ITEM = 20_000
_WORDS_PER_TOTAL = 16

_MOST_EXPONENT = 200  # keeps the cost within the range of floats


class _Half(NamedTuple):
    """Some of the items. Their totals are the sums of an outer and an inner total."""

    outer: Totals
    inner: Totals

    def size(self) -> int:
        return len(self.outer) * len(self.inner)

    def grid(self, origin: int, sign: int) -> Grid:
        """The numbers `origin` + `sign` · total."""
        rising_inner = sign * self.inner.sums[::sign]  # negated totals rise when read backwards
        return Grid(origin + sign * self.outer.sums, rising_inner)

    def subset(self, total: int) -> list[int]:
        """Items that add up to one of the half's totals."""
        needed = total - self.outer.sums
        next_inner = self.inner.sums.take(self.inner.sums.searchsorted(needed), mode="clip")
        inner_total = int(needed[(next_inner == needed).argmax()])
        return self.outer.subset(total - inner_total) + self.inner.subset(inner_total)


def cost(task: Task) -> float:
    """The time that `solve` takes at most, in the words that a bitset updates in that time."""
    count = len(task.weights)
    return _WORDS_PER_ITEM * count + _WORDS_PER_TOTAL * 2 ** min(count / 2, _MOST_EXPONENT)


def solve(task: Task) -> bool:
    """Solve the task, or return False if it has too many totals to list."""
    reach = task.reach
    halves = _deal(task, reach)
    if halves is None:
        return False
    left, right = halves

    # Near the grand total, it is the items left out that are summed, and they count downwards.
    sums_left_out = reach < task.capacity
    sign = -1 if sums_left_out else 1
    capacity = task.capacity - task.total if sums_left_out else task.capacity

    loads = left.grid(0, sign)
    rooms = right.grid(capacity, -sign)
    for pair in closer_pairs(loads, rooms, task):
        summed = task.nothing()
        summed[left.subset(sign * pair.load) + right.subset(sign * (capacity - pair.room))] = True
        task.offer(~summed if sums_left_out else summed)
    return True


def _deal(task: Task, reach: int) -> tuple[_Half, _Half] | None:
    """Give each item within reach to the smaller half; None if that half can take no more."""
    left = _Half(Totals(task.weights, reach, task.watch), Totals(task.weights, reach, task.watch))
    right = _Half(Totals(task.weights, reach, task.watch), Totals(task.weights, reach, task.watch))
    for item in range(np.searchsorted(task.weights, reach, "right")):
        totals = _list_to_grow(min(left, right, key=_Half.size), task)
        if totals is None:
            return None
        totals.add(item)
        task.interleaver.count(len(totals))
    return left, right


def _list_to_grow(half: _Half, task: Task) -> Totals | None:
    """The list of this half that takes the next item; None if both are full."""
    inner_length = len(half.inner)
    outer_length = len(half.outer)
    longest_inner = _MOST_WIDE_INNER_TOTALS if task.weights.dtype.hasobject else _MOST_INNER_TOTALS
    wanted_inner = min(max(PLAIN_TOTALS, _INNER_TO_OUTER * (outer_length - 1)), longest_inner)
    if inner_length < wanted_inner and task.watch.affords(_BYTES_TO_GROW * inner_length):
        return half.inner
    if outer_length < min(MOST_OUTER_TOTALS, inner_length):
        return half.outer
    return None
