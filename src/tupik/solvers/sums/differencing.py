"""From many numbers to a few small ones that still have, very likely, a perfect answer.

Karmarkar and Karp's step decides that exactly one of the two heaviest items is taken. The lighter
weight is then spent either way, and their difference is a new item: taking it means the heavier.
The numbers shrink so fast that a few hundred are enough for 48 bits, so of a longer list only a
shortlist is differenced, and the rest is settled in bulk.

These steps lose subsets. They find answers and prove nothing, except by filling the capacity.
"""

import heapq

import numpy as np

from tupik.model.arrays import Flags, Ints, running_totals
from tupik.solvers.sums.task import Task

_STEPS_BETWEEN_CHECKS = 1 << 12


def core(task: Task, size: int) -> Task:
    """Difference a task down to at most `size` items."""
    heap = [(-weight, item) for item, weight in enumerate(task.weights.tolist())]
    heapq.heapify(heap)
    fixed, opposites, spent = task.nothing(), [], 0
    # How far the target is off centre. It acts as one more number, whose side is known.
    excess = task.total - 2 * task.capacity
    while len(heap) > size:
        if len(heap) % _STEPS_BETWEEN_CHECKS < 2:
            task.watch.check()
        heavier, item = heapq.heappop(heap)
        lighter, other = heap[0]
        if excess >= -lighter:
            excess += heavier
        elif excess <= lighter:
            fixed[item] = True
            excess, spent = excess - heavier, spent - heavier
        else:
            opposites.append((other, item))
            spent -= lighter
            if heavier == lighter:
                heapq.heappop(heap)
            else:
                heapq.heapreplace(heap, (heavier - lighter, item))
    task.interleaver.count(len(fixed) - len(heap))
    heap.sort(reverse=True)

    def keep(chosen: Flags) -> None:
        taken = fixed.tolist()
        for (_, item), choice in zip(heap, chosen.tolist(), strict=True):
            taken[item] = choice
        for other, item in reversed(opposites):
            taken[other] = not taken[item]
        task.offer(np.array(taken, np.bool_))

    weights = np.array([-weight for weight, _ in heap], task.weights.dtype)
    return task.restate(weights, task.capacity - spent, task.found - spent, keep)


def shortlist(task: Task, size: int) -> Task:
    """Leave `size` items free, and fix the others so that about half of the free weight is wanted.

    Half of the free items are the lightest, which serve a target near either end. The others are
    spread evenly over the rest, for variety. Repeats are avoided, since they only cancel.
    """
    if size >= len(task.weights):
        return task
    pool = distinct_items(task.weights)
    if len(pool) < size:
        pool = np.arange(len(task.weights))
    half = size // 2
    spread = half + np.arange(1, 2 * (size - half), 2) * (len(pool) - half) // (2 * (size - half))
    free = np.concatenate((pool[:half], pool[spread]))
    others = ~task.nothing()
    others[free] = False
    weights = task.weights[others]
    room = max(task.capacity - int(task.weights[free].sum()) // 2, 0)
    totals = running_totals(weights)
    fixed = task.nothing()
    fixed[others] = max(
        _heaviest_first(weights, totals, room), most_items(weights, totals, room), key=weights.dot
    )
    return task.choosing(free, fixed)


def distinct_items(weights: Ints) -> Ints:
    """One position for each of the ascending weights' values."""
    return np.flatnonzero(np.append(weights[:-1] != weights[1:], True))


def _heaviest_first(weights: Ints, totals: Ints, room: int) -> Flags:
    """Fill the room greedily, a run of neighbours at a time. This suits weights of unlike sizes."""
    taken = np.zeros(len(weights), np.bool_)
    end = len(weights)
    room = min(room, int(totals[-1]))
    while end := int(weights[:end].searchsorted(room, "right")):
        start = int(totals.searchsorted(totals[end] - room))
        taken[start:end] = True
        room, end = room - int(totals[end] - totals[start]), start
    return taken


def most_items(weights: Ints, totals: Ints, room: int) -> Flags:
    """Fill the room with as many items as fit, neighbours but for one hole. This suits like sizes.

    `totals` are the weights' running totals.
    """
    count = int(totals.searchsorted(room, "right")) - 1
    start = int((totals[count:] - totals[: len(totals) - count]).searchsorted(room, "right")) - 1
    end = start + count
    taken = np.zeros(len(weights), np.bool_)
    taken[start : end + 1] = True
    if end < len(weights):
        surplus = int(totals[end + 1] - totals[start]) - room
        taken[start + weights[start:].searchsorted(surplus)] = False
    return taken
