"""The linear relaxation by selection: items parted at the break item, and sorted on demand.

Taking items by falling value/weight, the *break item* is the first that does not fit, and those
before it are the *break solution*. Selection finds it in linear time (Balas and Zemel, 1980).
What it leaves behind are unsorted `spans`, which the core sorts as far as it reaches.
"""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Bigs, Bigs2D, Flags, Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import DONE, PAUSED
from tupik.runtime.primitives import at, helper, narrow, product_at_least
from tupik.runtime.watch import UNCOUNTED_BYTES, Watch
from tupik.solvers.common.ordering import by_ratio
from tupik.solvers.common.problem import Problem
from tupik.solvers.knapsack.spans import (
    INSIDE,
    ORDER,
    OUTSIDE,
    ROWS,
    VALUE,
    WEIGHT,
    Fill,
    partition,
    push,
    swap,
)

_MOST_UNCOUNTED_ITEMS = UNCOUNTED_BYTES // (8 * ROWS) - 1
"""A table of words for so many items is too small for the watch to count, so the call to it is spared."""

_STEPS_PER_PAIRED_ITEM = 4
"""The steps that the watch is told of for each item on pairs, against one on words."""

_FEWEST_SAMPLES = 3
"""A span too short for so many samples is parted at its middle item."""

_MOST_SAMPLES = 255
"""More samples give a better pivot, but they are sorted by insertion."""

_AIM = 0.9
_MARGIN = 0.05
"""A pivot is aimed at `_AIM * share + _MARGIN` of a span, a little nearer the middle than the break item.

The break item then tends to fall in the smaller part.
"""


class Relaxation(NamedTuple):
    """The linear relaxation, solved. The numbers are those of `fill`, as Python integers."""

    items: Ints
    """The table of `spans`."""
    fill: Fill
    taken: Flags
    """The break solution."""
    value: int
    cardinality: int
    room: int
    break_value: int
    break_weight: int
    break_item: int

    @property
    def bound(self) -> int:
        """The linear bound: the break solution, and as much of the break item as there is room for."""
        return self.value + self.room * self.break_value // self.break_weight


def relax(problem: Problem, coefficients: Ints, multiplier: int, watch: Watch) -> Relaxation:
    """Find the break item, with each value less `multiplier` times its coefficient, but not below zero.

    The cardinality counts only the items that are then still worth something.
    """
    values, weights, capacity, _ = problem
    count = len(values)
    in_words = not values.dtype.hasobject
    kind = values.dtype if in_words else watch.cells_for(values, weights)
    if in_words and count <= _MOST_UNCOUNTED_ITEMS:
        items = np.empty((ROWS, count), kind)
    else:
        items = watch.empty((ROWS, count), kind)
    taken = np.zeros(count, np.bool_)
    fill = Fill.of(kind)
    fill.room = capacity
    fill.multiplier = multiplier

    if in_words:
        watch.drive(_select, values, weights, coefficients, items, fill, taken, steps=count, in_words=True)
    elif kind.hasobject:
        penalised = np.maximum(values - multiplier * coefficients, 0)
        _select_by_sorting(penalised, weights, coefficients, items, fill, taken)
    else:
        pairs = [watch.packed(numbers, kind) for numbers in (values, weights, coefficients)]
        watch.drive(_select, *pairs, items, fill, taken, steps=_STEPS_PER_PAIRED_ITEM * count)
    return Relaxation(
        items=items,
        fill=fill,
        taken=taken,
        value=fill.value,
        cardinality=fill.cardinality,
        room=fill.room,
        break_value=fill.break_value,
        break_weight=fill.break_weight,
        break_item=fill.break_item,
    )


def _select_by_sorting(
    values: Ints, weights: Ints, coefficients: Ints, items: Ints, fill: Fill, taken: Flags
) -> None:
    """`select` for Python integers, on which NumPy's sort is quicker than the interpreted kernel."""
    order = by_ratio(values, weights)
    items[VALUE] = values
    items[WEIGHT] = weights
    items[ORDER] = order
    fitting = int(np.searchsorted(np.cumsum(weights[order]), fill.room, side="right"))
    taken[order[:fitting]] = True
    fill.value = int(values[taken].sum())
    fill.cardinality = int(coefficients[taken & (values > 0)].sum())
    fill.room = int(fill.room - weights[taken].sum())
    fill.break_item = int(order[fitting])
    fill.break_value = int(values[fill.break_item])
    fill.break_weight = int(weights[fill.break_item])

    # The spans double outward from the break item, and the farthest are pushed first.
    for power in reversed(range(len(order).bit_length())):
        near, far = (1 << power) - 1, (2 << power) - 1
        push(items, fill, INSIDE, max(fitting - far, 0), fitting - near)
        push(items, fill, OUTSIDE, fitting + near, min(fitting + far, len(order)))


@helper
def select(
    values: Bigs,
    weights: Bigs,
    coefficients: Bigs,
    items: Bigs2D,
    fill: Fill,
    taken: Flags,
    budget: int,
) -> int:
    """The work of `relax`: narrow the span that holds the break item down to that item.

    Returns DONE or PAUSED.
    """
    # The first call fills in the table. All the items are then one span.
    if fill.end == 0:
        multiplier = fill.multiplier
        total = 0
        for item in range(len(values)):
            weight = weights[item]
            total += weight
            items[VALUE, item] = max(values[item] - multiplier * coefficients[item], 0)
            items[WEIGHT, item] = weight
            items[ORDER, item] = item
        fill.end = len(values)
        fill.span_weight = total
        budget -= len(values)

    while budget > 0:
        start, end = fill.start, fill.end
        budget -= end - start
        chosen = _sampled_pivot(items, start, end, float(fill.room) / float(fill.span_weight))
        pivot, better_weight = partition(items, start, end, chosen)

        # If the better items do not all fit, the break item is among them, and the rest are out.
        if better_weight > fill.room:
            push(items, fill, OUTSIDE, pivot, end)
            fill.end = pivot
            fill.span_weight = better_weight
            continue

        # Otherwise they are in, and so is the pivot, unless it is the break item.
        is_break = better_weight + items[WEIGHT, at(items[ORDER, pivot])] > fill.room
        taken_end = pivot if is_break else pivot + 1
        fill.start = taken_end
        push(items, fill, INSIDE, start, taken_end)
        _take(items, fill, coefficients, taken, start, taken_end)
        if is_break:
            push(items, fill, OUTSIDE, pivot + 1, end)
            push(items, fill, OUTSIDE, pivot, pivot + 1)
            break_item = narrow(items[ORDER, pivot])
            fill.break_value = items[VALUE, break_item]
            fill.break_weight = items[WEIGHT, break_item]
            fill.break_item = break_item
            return DONE
    return PAUSED


_select = kernel(select)  # `select` itself stays a helper, so that `shortcut` can call it


@helper
def _take(items: Ints, fill: Fill, coefficients: Ints, taken: Flags, start: int, end: int) -> None:
    """Add a span to the break solution."""
    weight = value = cardinality = 0
    for place in range(start, end):
        item = at(items[ORDER, at(place)])
        weight += items[WEIGHT, item]
        value += items[VALUE, item]
        cardinality += coefficients[item] if items[VALUE, item] else 0
        taken[item] = True
    fill.room -= weight
    fill.span_weight -= weight
    fill.value += value
    fill.cardinality += cardinality


@helper
def _sampled_pivot(items: Ints, start: int, end: int, share: float) -> int:
    """The place of an item a little nearer the middle than where `share` of the span's weight is reached."""
    count = min(int((end - start) ** 0.5) >> 1, _MOST_SAMPLES)
    if count < _FEWEST_SAMPLES:
        return (start + end) >> 1

    # Gather evenly spaced items at the front of the span, and sort them as they come.
    sample_weight = 0
    for sample in range(count):
        place = start + sample
        swap(items, place, start + sample * ((end - start) // count))
        sample_weight += items[WEIGHT, at(items[ORDER, place])]
        while place > start and not _no_worse(items, place - 1, place):
            swap(items, place - 1, place)
            place -= 1

    # Floats only steer here: any pivot leads to the break item.
    room = (_AIM * share + _MARGIN) * float(sample_weight)
    for place in range(start, start + count - 1):
        room -= float(items[WEIGHT, at(items[ORDER, place])])
        if room < 0:
            return place
    return start + count - 1


@helper
def _no_worse(items: Ints, a: int, b: int) -> bool:
    """Whether the item at the place `a` has at least the ratio of the one at `b`."""
    first = at(items[ORDER, at(a)])
    second = at(items[ORDER, at(b)])
    return product_at_least(
        items[VALUE, first], items[WEIGHT, second], items[VALUE, second], items[WEIGHT, first]
    )
