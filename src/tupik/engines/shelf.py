"""Items parted at the break item, and sorted outward from it only as far as someone looks.

Taking items by falling value/weight, the *break item* is the first that does not fit. Selection
finds it in linear time. What selection leaves behind are unsorted spans, each wholly better or
wholly worse than the next. They wait on two stacks, nearest to the break item on top: INSIDE for
the items taken and OUTSIDE for the rest.
"""

from typing import NamedTuple

import numpy as np

from tupik.engines.ordering import by_ratio
from tupik.model.arrays import Flags, Ints
from tupik.model.kernels import PAUSED, at, helper, kernel, product_at_least
from tupik.model.problem import Problem
from tupik.model.watch import Watch

VALUE, WEIGHT, ORIGIN, SPAN_START, SPAN_END = range(5)
"""Rows of `items`. The INSIDE stack grows up from column 0, the OUTSIDE one down from the last."""

INSIDE, OUTSIDE, START, END, ROOM, FILL_VALUE, BREAK_ITEM = range(7)
"""Entries of `marks`: the stacks' heights, the span that holds the break item, and the greedy fill."""


class Shelf(NamedTuple):
    """The outcome of selection. `taken` is the greedy fill, which leaves `room` and is worth `value`."""

    items: Ints
    marks: Ints
    taken: Flags
    value: int
    room: int
    break_item: int
    break_value: int
    break_weight: int

    @property
    def bound(self) -> int:
        """The linear bound: the fill, and as much of the break item as there is room for."""
        return self.value + self.room * self.break_value // self.break_weight


def shelve(problem: Problem, watch: Watch) -> Shelf:
    """Find the break item. Values may be zero here."""
    values, weights, capacity = problem
    items = watch.empty((5, len(values)), values.dtype)
    marks = np.zeros(7, values.dtype)
    marks[ROOM] = capacity
    taken = np.zeros(len(values), np.bool_)
    if values.dtype.hasobject:
        _select_by_sorting(problem, items, marks, taken, watch)
    else:
        watch.drive(_select, values, weights, items, marks, taken)
    room, value, item = marks.tolist()[ROOM:]
    return Shelf(items, marks, taken, value, room, item, int(values[item]), int(weights[item]))


def _select_by_sorting(problem: Problem, items: Ints, marks: Ints, taken: Flags, watch: Watch) -> None:
    """For wide numbers NumPy's sort is quicker than the interpreted kernel. The spans double outward."""
    order = by_ratio(problem.values, problem.weights, watch)
    items[VALUE], items[WEIGHT], items[ORIGIN] = problem.values[order], problem.weights[order], order
    fitting = int(np.searchsorted(np.cumsum(items[WEIGHT]), problem.capacity, side="right"))
    taken[order[:fitting]] = True
    marks[ROOM] -= items[WEIGHT, :fitting].sum()
    marks[FILL_VALUE], marks[BREAK_ITEM] = items[VALUE, :fitting].sum(), items[ORIGIN, fitting]
    for power in reversed(range(len(order).bit_length())):
        near, far = (1 << power) - 1, (2 << power) - 1
        push(items, marks, INSIDE, max(fitting - far, 0), fitting - near)
        push(items, marks, OUTSIDE, fitting + near, min(fitting + far, len(order)))


@kernel
def _select(values: Ints, weights: Ints, items: Ints, marks: Ints, taken: Flags, budget: int) -> int:
    if marks[END] == 0:
        for i in range(len(values)):
            items[VALUE, i], items[WEIGHT, i], items[ORIGIN, i] = values[i], weights[i], i
        marks[END] = len(values)
        budget -= len(values)
    while budget > 0:
        start, end = marks[START], marks[END]
        budget -= end - start
        pivot = partition(items, start, end)
        weight = 0
        for i in range(start, pivot):
            weight += items[WEIGHT, at(i)]
        if weight > marks[ROOM]:
            push(items, marks, OUTSIDE, pivot, end)
            marks[END] = pivot
            continue
        found = weight + items[WEIGHT, pivot] > marks[ROOM]
        marks[START] = stop = pivot if found else pivot + 1
        push(items, marks, INSIDE, start, stop)
        _take(items, marks, taken, start, stop)
        if found:
            push(items, marks, OUTSIDE, pivot + 1, end)
            push(items, marks, OUTSIDE, pivot, pivot + 1)
            marks[BREAK_ITEM] = items[ORIGIN, pivot]
            return 0
    return PAUSED


@helper
def _take(items: Ints, marks: Ints, taken: Flags, start: int, end: int) -> None:
    weight = value = 0
    for i in range(start, end):
        weight += items[WEIGHT, at(i)]
        value += items[VALUE, at(i)]
        taken[at(items[ORIGIN, at(i)])] = True
    marks[ROOM] -= weight
    marks[FILL_VALUE] += value


@helper
def partition(items: Ints, start: int, end: int) -> int:
    """Put a span's better items before a pivot and its worse ones after; return the pivot's place.

    The loop has no branch on the data. Ties go to alternate sides, so equal ratios split evenly.
    """
    last = end - 1
    swap(items, _median_of_three(items, start, end), last)
    value, weight = items[VALUE, last], items[WEIGHT, last]
    pivot = start
    for i in range(start, last):
        own_value, own_weight = items[VALUE, at(i)], items[WEIGHT, at(i)]
        no_worse = product_at_least(own_value, weight, value, own_weight)
        no_better = product_at_least(value, own_weight, own_value, weight)
        swap(items, i, pivot)
        pivot += no_worse & ((not no_better) | (i & 1 == 1))
    swap(items, pivot, last)
    return pivot


@helper
def _median_of_three(items: Ints, start: int, end: int) -> int:
    quarter = (end - start) >> 2
    a, b, c = start + quarter, (start + end) >> 1, end - 1 - quarter
    a_over_b = _no_worse(items, a, b)
    if a_over_b == _no_worse(items, b, c):
        return b
    return c if a_over_b == _no_worse(items, a, c) else a


@helper
def _no_worse(items: Ints, a: int, b: int) -> bool:
    return product_at_least(
        items[VALUE, at(a)], items[WEIGHT, at(b)], items[VALUE, at(b)], items[WEIGHT, at(a)]
    )


@helper
def swap(items: Ints, a: int, b: int) -> None:
    """Exchange two items."""
    for row in range(ORIGIN + 1):
        items[row, at(a)], items[row, at(b)] = items[row, at(b)], items[row, at(a)]


@helper
def slot(items: Ints, side: int, level: int) -> int:
    """The column that holds the span at `level` of a side's stack."""
    return level if side == INSIDE else items.shape[1] - 1 - level  # type: ignore[no-any-return]


@helper
def push(items: Ints, marks: Ints, side: int, start: int, end: int) -> None:
    """Put a span on a side's stack, unless it is empty."""
    if start < end:
        column = at(slot(items, side, marks[side]))
        items[SPAN_START, column], items[SPAN_END, column] = start, end
        marks[side] += 1
