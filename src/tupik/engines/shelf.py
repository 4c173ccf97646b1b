"""Items parted at the break item, and sorted outward from it only as far as someone looks.

Taking items by falling value/weight, the *break item* is the first that does not fit. Selection
finds it in linear time. What selection leaves behind are unsorted spans, each wholly better or
wholly worse than the next. They wait on two stacks, nearest to the break item on top: INSIDE for
the items taken and OUTSIDE for the rest.
"""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Ints
from tupik.model.kernels import PAUSED, at, choose, helper, kernel, product_at_least
from tupik.model.ordering import by_ratio
from tupik.model.problem import Problem
from tupik.model.watch import Watch

VALUE, WEIGHT, ORDER, SPARE, SPAN_START, SPAN_END, ROWS = range(7)
"""Rows of `items`. Spans are stretches of ORDER. One stack grows from each end of the last two rows."""

INSIDE, OUTSIDE, START, END, SPAN_WEIGHT = range(5)
"""Entries of `stacks`: their heights, the span that holds the break item, and a `Shelf`'s numbers."""
FILL_VALUE, FILL_MARKS, ROOM, BREAK_VALUE, BREAK_WEIGHT, BREAK_ITEM, ENTRIES = range(5, 12)

_MOST_SAMPLES = 255


class Shelf(NamedTuple):
    """The outcome of selection. `taken` is the greedy fill; then come its value, marks and spare room."""

    items: Ints
    stacks: Ints
    taken: Flags
    value: int
    marks: int
    room: int
    break_value: int
    break_weight: int
    break_item: int

    @property
    def bound(self) -> int:
        """The linear bound: the fill, and as much of the break item as there is room for."""
        return self.value + self.room * self.break_value // self.break_weight


def shelve(problem: Problem, marks: Ints, charge: int, watch: Watch) -> Shelf:
    """Find the break item, with each value lowered by `charge` for each of its marks, but not below zero.

    Marks are counted only for items that are then still worth something.
    """
    values, weights, capacity = problem
    items = watch.empty((ROWS, len(values)), values.dtype)
    stacks = np.zeros(ENTRIES, values.dtype)
    stacks[ROOM] = capacity
    taken = np.zeros(len(values), np.bool_)
    if values.dtype.hasobject:
        _select_by_sorting(np.maximum(values - charge * marks, 0), weights, marks, items, stacks, taken)
    else:
        watch.drive(_select, values, weights, marks, charge, items, stacks, taken)
    return Shelf(items, stacks, taken, *stacks.tolist()[FILL_VALUE:])


def _select_by_sorting(
    values: Ints, weights: Ints, marks: Ints, items: Ints, stacks: Ints, taken: Flags
) -> None:
    """For wide numbers NumPy's sort is quicker than the interpreted kernel. The spans double outward."""
    order = by_ratio(values, weights)
    items[VALUE], items[WEIGHT], items[ORDER] = values, weights, order
    fitting = int(np.searchsorted(np.cumsum(weights[order]), stacks[ROOM], side="right"))
    taken[order[:fitting]] = True
    stacks[FILL_VALUE], stacks[FILL_MARKS] = values[taken].sum(), marks[taken & (values > 0)].sum()
    stacks[ROOM] -= weights[taken].sum()
    _note_break(items, stacks, order[fitting])
    for power in reversed(range(len(order).bit_length())):
        near, far = (1 << power) - 1, (2 << power) - 1
        push(items, stacks, INSIDE, max(fitting - far, 0), fitting - near)
        push(items, stacks, OUTSIDE, fitting + near, min(fitting + far, len(order)))


@helper
def select(
    values: Ints,
    weights: Ints,
    marks: Ints,
    charge: int,
    items: Ints,
    stacks: Ints,
    taken: Flags,
    budget: int,
) -> int:
    """The work of `shelve`: narrow the span that holds the break item down to that item."""
    if stacks[END] == 0:
        total = 0
        for i in range(len(values)):
            total += weights[i]
            items[VALUE, i], items[WEIGHT, i], items[ORDER, i] = (
                max(values[i] - charge * marks[i], 0),
                weights[i],
                i,
            )
        stacks[END], stacks[SPAN_WEIGHT] = len(values), total
        budget -= len(values)
    while budget > 0:
        start, end = stacks[START], stacks[END]
        budget -= end - start
        chosen = _sampled_pivot(items, start, end, stacks[ROOM] / stacks[SPAN_WEIGHT])
        pivot, weight = _partition(items, start, end, chosen)
        if weight > stacks[ROOM]:
            push(items, stacks, OUTSIDE, pivot, end)
            stacks[END], stacks[SPAN_WEIGHT] = pivot, weight
            continue
        found = weight + items[WEIGHT, items[ORDER, pivot]] > stacks[ROOM]
        stacks[START] = stop = pivot if found else pivot + 1
        push(items, stacks, INSIDE, start, stop)
        _take(items, stacks, marks, taken, start, stop)
        if found:
            push(items, stacks, OUTSIDE, pivot + 1, end)
            push(items, stacks, OUTSIDE, pivot, pivot + 1)
            _note_break(items, stacks, items[ORDER, pivot])
            return 0
    return PAUSED


_select = kernel(select)


@helper
def _note_break(items: Ints, stacks: Ints, item: int) -> None:
    stacks[BREAK_VALUE], stacks[BREAK_WEIGHT] = items[VALUE, item], items[WEIGHT, item]
    stacks[BREAK_ITEM] = item


@helper
def _take(items: Ints, stacks: Ints, marks: Ints, taken: Flags, start: int, end: int) -> None:
    weight = value = count = 0
    for place in range(start, end):
        item = at(items[ORDER, at(place)])
        weight += items[WEIGHT, item]
        value += items[VALUE, item]
        count += marks[item] if items[VALUE, item] else 0
        taken[item] = True
    stacks[ROOM] -= weight
    stacks[SPAN_WEIGHT] -= weight
    stacks[FILL_VALUE] += value
    stacks[FILL_MARKS] += count


@helper
def _sampled_pivot(items: Ints, start: int, end: int, share: float) -> int:
    """An item a little nearer the middle than the one where `share` of the span's weight is reached."""
    count = min(int((end - start) ** 0.5) >> 1, _MOST_SAMPLES)
    if count < 3:
        return (start + end) >> 1
    weight = 0
    for sample in range(count):
        place = start + sample
        _swap(items, place, start + sample * ((end - start) // count))
        weight += items[WEIGHT, items[ORDER, place]]
        while place > start and not _no_worse(items, place - 1, place):
            _swap(items, place - 1, place)
            place -= 1
    left = (0.9 * share + 0.05) * weight
    for place in range(start, start + count - 1):
        left -= items[WEIGHT, items[ORDER, place]]
        if left < 0:
            return place
    return start + count - 1


@helper
def split(items: Ints, stacks: Ints, side: int, start: int, end: int) -> None:
    """Put a span on a side's stack in three parts, the one nearest to the break item on top."""
    pivot, _ = _partition(items, start, end, (start + end) >> 1)
    far, near = (start, pivot), (pivot + 1, end)
    if side == OUTSIDE:
        far, near = near, far
    for part in (far, (pivot, pivot + 1), near):
        push(items, stacks, side, part[0], part[1])


@helper
def _partition(items: Ints, start: int, end: int, chosen: int) -> tuple[int, int]:
    """Put a span's better items before the chosen one and its worse ones after.

    Returns its place, and the weight before it. The loop has no branch on the data. Ties go to
    alternate sides, so that equal ratios split evenly.
    """
    _swap(items, chosen, end - 1)
    values, weights, order, worse = items[VALUE], items[WEIGHT], items[ORDER], items[SPARE]
    pivot = order[end - 1]
    value, weight = values[pivot], weights[pivot]
    kept, ahead = start, 0
    for place in range(start, end - 1):
        item = order[at(kept)] = worse[at(place - kept)] = order[at(place)]
        own_value, own_weight = values[at(item)], weights[at(item)]
        if place & 1:
            better = product_at_least(own_value, weight, value, own_weight)
        else:
            better = not product_at_least(value, own_weight, own_value, weight)
        kept += better
        ahead += choose(better, own_weight, 0)
    order[kept] = pivot
    for place in range(end - 1 - kept):
        order[at(kept + 1 + place)] = worse[place]
    return kept, ahead


@helper
def _no_worse(items: Ints, a: int, b: int) -> bool:
    first, second = at(items[ORDER, at(a)]), at(items[ORDER, at(b)])
    return product_at_least(
        items[VALUE, first], items[WEIGHT, second], items[VALUE, second], items[WEIGHT, first]
    )


@helper
def _swap(items: Ints, a: int, b: int) -> None:
    items[ORDER, at(a)], items[ORDER, at(b)] = items[ORDER, at(b)], items[ORDER, at(a)]


@helper
def slot(items: Ints, side: int, level: int) -> int:
    """The column that holds the span at `level` of a side's stack."""
    return level if side == INSIDE else items.shape[1] - 1 - level


@helper
def push(items: Ints, stacks: Ints, side: int, start: int, end: int) -> None:
    """Put a span on a side's stack, unless it is empty."""
    if start < end:
        column = at(slot(items, side, stacks[side]))
        items[SPAN_START, column], items[SPAN_END, column] = start, end
        stacks[side] += 1
