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
"""About how many items leave the heap between looks at the clock."""


def core(task: Task, size: int) -> Task:
    """Difference a task down to at most `size` items."""
    # The heap gives its least entry first, so it holds the weights negated.
    heap = [(-weight, item) for item, weight in enumerate(task.weights.tolist())]
    heapq.heapify(heap)
    fixed = task.nothing()
    opposites = []  # pairs of which the first is taken just when the second is not
    spent = 0
    # How far the target is off centre. It acts as one more number, whose side is known.
    excess = task.total - 2 * task.capacity

    while len(heap) > size:
        if len(heap) % _STEPS_BETWEEN_CHECKS < 2:  # a step removes one item or two
            task.watch.check()
        minus_heavier, heavier_item = heapq.heappop(heap)
        minus_lighter, lighter_item = heap[0]
        if excess >= -minus_lighter:
            # The excess is one of the two greatest numbers, and leaving the heavier item out offsets it.
            excess += minus_heavier
        elif excess <= minus_lighter:
            # Likewise a shortfall, which taking the heavier item offsets.
            fixed[heavier_item] = True
            excess -= minus_heavier
            spent -= minus_heavier
        else:
            opposites.append((lighter_item, heavier_item))
            spent -= minus_lighter
            if minus_heavier == minus_lighter:
                heapq.heappop(heap)
            else:
                heapq.heapreplace(heap, (minus_heavier - minus_lighter, heavier_item))
    task.interleaver.count(len(task.weights) - len(heap))
    heap.sort(reverse=True)

    def keep(chosen: Flags) -> None:
        taken = fixed.tolist()
        for (_, item), is_chosen in zip(heap, chosen.tolist(), strict=True):
            taken[item] = is_chosen
        for lighter_item, heavier_item in reversed(opposites):
            taken[lighter_item] = not taken[heavier_item]
        task.offer(np.array(taken, np.bool_))

    weights = np.array([-minus_weight for minus_weight, _ in heap], task.weights.dtype)
    return task.restate(weights, task.capacity - spent, task.to_beat - spent, keep)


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

    # The rest of the pool is cut into equal stretches, and each gives the item in its middle.
    lightest = size // 2
    half_stretches = 2 * (size - lightest)
    middles = lightest + np.arange(1, half_stretches, 2) * (len(pool) - lightest) // half_stretches
    free = np.concatenate((pool[:lightest], pool[middles]))

    # The others fill the room that is left, in the better of two greedy ways.
    others = ~task.nothing()
    others[free] = False
    weights = task.weights[others]
    totals = running_totals(weights)
    room = max(task.capacity - int(task.weights[free].sum()) // 2, 0)
    fills = _heaviest_first(weights, totals, room), most_items(weights, totals, room)
    fixed = task.nothing()
    fixed[others] = max(fills, key=weights.dot)
    return task.choosing(free, fixed)


def distinct_items(weights: Ints) -> Ints:
    """One position for each of the ascending weights' values."""
    return np.flatnonzero(np.append(weights[:-1] != weights[1:], True))


def _heaviest_first(weights: Ints, totals: Ints, room: int) -> Flags:
    """Fill the room greedily, a run of neighbours at a time. This suits weights of unlike sizes."""
    taken = np.zeros(len(weights), np.bool_)
    room = min(room, int(totals[-1]))
    end = int(weights.searchsorted(room, "right"))
    while end > 0:
        start = int(totals.searchsorted(totals[end] - room))
        taken[start:end] = True
        room -= int(totals[end] - totals[start])
        end = int(weights[:start].searchsorted(room, "right"))
    return taken


def most_items(weights: Ints, totals: Ints, room: int) -> Flags:
    """Fill the room with as many items as fit, neighbours but for one hole. This suits like sizes.

    `totals` are the weights' running totals.
    """
    # The heaviest run of that many neighbours that fits.
    count = int(totals.searchsorted(room, "right")) - 1
    run_totals = totals[count:] - totals[: len(totals) - count]
    start = int(run_totals.searchsorted(room, "right")) - 1
    end = start + count

    # Add the next item too, and drop the lightest that makes up for it.
    taken = np.zeros(len(weights), np.bool_)
    taken[start : end + 1] = True
    if end < len(weights):
        surplus = int(totals[end + 1] - totals[start]) - room
        hole = start + weights[start:].searchsorted(surplus)
        taken[hole] = False
    return taken
