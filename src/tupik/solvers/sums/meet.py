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

_MOST_INNER_TOTALS = 1 << 21
_MOST_WIDE_INNER_TOTALS = 1 << 17
_INNER_TO_OUTER = 256
_BYTES_TO_GROW = 128  # for each total of a list that doubles, temporary arrays included


class _Half(NamedTuple):
    outer: Totals
    inner: Totals

    def size(self) -> int:
        return len(self.outer) * len(self.inner)

    def grid(self, origin: int, sign: int) -> Grid:
        """The numbers `origin` + `sign` · total."""
        return Grid(origin + sign * self.outer.sums, sign * self.inner.sums[::sign])

    def subset(self, total: int) -> list[int]:
        """Items that add up to one of the half's totals."""
        rests, inner = total - self.outer.sums, self.inner.sums
        rest = int(rests[(inner.take(inner.searchsorted(rests), mode="clip") == rests).argmax()])
        return self.outer.subset(total - rest) + self.inner.subset(rest)


def cost(task: Task) -> float:
    """The time that `solve` takes at most, in the words that a bitset updates in that time."""
    count = len(task.weights)
    return 20_000 * count + 16 * 2 ** min(count / 2, 200)


def solve(task: Task) -> bool:
    """Solve the task, or return False if it has too many totals to list."""
    reach = task.reach
    halves = _deal(task, reach)
    if halves is None:
        return False
    left, right = halves
    # Near the grand total, it is the items left out that are summed, and they count downwards.
    left_out = reach < task.capacity
    sign, capacity = (-1, task.capacity - task.total) if left_out else (1, task.capacity)
    for load, room in closer_pairs(left.grid(0, sign), right.grid(capacity, -sign), task):
        taken = task.nothing()
        taken[left.subset(sign * load) + right.subset(sign * (capacity - room))] = True
        task.offer(~taken if left_out else taken)
    return True


def _deal(task: Task, reach: int) -> tuple[_Half, _Half] | None:
    """Give each item to the smaller half."""
    lists = [Totals(task.weights, reach, task.watch) for _ in range(4)]
    halves = _Half(*lists[:2]), _Half(*lists[2:])
    for item in range(np.searchsorted(task.weights, reach, "right")):
        totals = _list_to_grow(min(halves, key=_Half.size), task)
        if totals is None:
            return None
        totals.add(item)
        task.interleaver.count(len(totals))
    return halves


def _list_to_grow(half: _Half, task: Task) -> Totals | None:
    inner, outer = len(half.inner), len(half.outer)
    most = _MOST_WIDE_INNER_TOTALS if task.weights.dtype.hasobject else _MOST_INNER_TOTALS
    wanted = min(max(PLAIN_TOTALS, _INNER_TO_OUTER * (outer - 1)), most)
    if inner < wanted and task.watch.affords(_BYTES_TO_GROW * inner):
        return half.inner
    return half.outer if outer < min(MOST_OUTER_TOTALS, inner) else None
