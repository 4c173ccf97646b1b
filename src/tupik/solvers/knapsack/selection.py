"""The linear relaxation by selection: items parted at the break item, and sorted on demand.

Taking items by falling value/weight, the *break item* is the first that does not fit, and those
before it are the *break solution*. Selection finds it in linear time (Balas and Zemel, 1980).
What it leaves behind are unsorted spans, each wholly better or wholly worse than the next. They wait
on two stacks, nearest to the break item on top: INSIDE for the items taken and OUTSIDE for the rest.
"""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import PAUSED
from tupik.runtime.primitives import at, choose, helper, narrow, product_at_least
from tupik.runtime.state import Big, State
from tupik.runtime.watch import Watch
from tupik.solvers.common.ordering import by_ratio
from tupik.solvers.common.problem import Problem

VALUE, WEIGHT, ORDER, SPARE, SPAN_START, SPAN_END, ROWS = range(7)
"""Rows of `items`. Spans are stretches of ORDER. One stack grows from each end of the last two rows."""

INSIDE, OUTSIDE = range(2)

_MOST_SAMPLES = 255
_UNCOUNTED = 1300  # items whose table is too small to count against the memory limit


class Fill(State):
    """The break solution as selection builds it up, and the heights of the two stacks."""

    multiplier: Big
    inside: int
    outside: int
    start: int
    end: int
    span_weight: Big
    """The weight of the span from `start` to `end`, which holds the break item."""
    value: Big
    cardinality: Big
    room: Big
    break_value: Big
    break_weight: Big
    break_item: int


class Relaxation(NamedTuple):
    """The linear relaxation, solved. `taken` is the break solution; then come its totals and spare room."""

    items: Ints
    fill: Fill
    taken: Flags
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
    count, kind = len(values), values.dtype
    if is_wide := kind.hasobject:
        kind = watch.cells_for(values, weights)
    items = (
        watch.empty((ROWS, count), kind) if is_wide or count > _UNCOUNTED else np.empty((ROWS, count), kind)
    )
    fill, taken = Fill.of(kind), np.zeros(count, np.bool_)
    fill.room, fill.multiplier = capacity, multiplier
    if not is_wide:
        watch.drive(_select, values, weights, coefficients, items, fill, taken, steps=count, in_words=True)
    elif kind.names:
        given = (watch.packed(numbers, kind) for numbers in (values, weights, coefficients))
        watch.drive(_select, *given, items, fill, taken, steps=4 * count)
    else:
        _select_by_sorting(
            np.maximum(values - multiplier * coefficients, 0), weights, coefficients, items, fill, taken
        )
    totals = fill.value, fill.cardinality, fill.room, fill.break_value, fill.break_weight, fill.break_item
    return Relaxation(items, fill, taken, *(map(int, totals) if is_wide else totals))


def _select_by_sorting(
    values: Ints, weights: Ints, coefficients: Ints, items: Ints, fill: Fill, taken: Flags
) -> None:
    """On Python integers NumPy's sort is quicker than the interpreted kernel. The spans double outward."""
    order = by_ratio(values, weights)
    items[VALUE], items[WEIGHT], items[ORDER] = values, weights, order
    fitting = int(np.searchsorted(np.cumsum(weights[order]), fill.room, side="right"))
    taken[order[:fitting]] = True
    fill.value, fill.cardinality = values[taken].sum(), coefficients[taken & (values > 0)].sum()
    fill.room -= weights[taken].sum()
    _note_break(items, fill, order[fitting])
    for power in reversed(range(len(order).bit_length())):
        near, far = (1 << power) - 1, (2 << power) - 1
        push(items, fill, INSIDE, max(fitting - far, 0), fitting - near)
        push(items, fill, OUTSIDE, fitting + near, min(fitting + far, len(order)))


@helper
def select(
    values: Ints,
    weights: Ints,
    coefficients: Ints,
    items: Ints,
    fill: Fill,
    taken: Flags,
    budget: int,
) -> int:
    """The work of `relax`: narrow the span that holds the break item down to that item."""
    if fill.end == 0:
        total, multiplier = 0, fill.multiplier
        for i in range(len(values)):
            total += weights[i]
            items[VALUE, i], items[WEIGHT, i], items[ORDER, i] = (
                max(values[i] - multiplier * coefficients[i], 0),
                weights[i],
                i,
            )
        fill.end, fill.span_weight = len(values), total
        budget -= len(values)
    while budget > 0:
        start, end = fill.start, fill.end
        budget -= end - start
        chosen = _sampled_pivot(items, start, end, float(fill.room) / float(fill.span_weight))
        pivot, weight = _partition(items, start, end, chosen)
        if weight > fill.room:
            push(items, fill, OUTSIDE, pivot, end)
            fill.end, fill.span_weight = pivot, weight
            continue
        found = weight + items[WEIGHT, at(items[ORDER, pivot])] > fill.room
        fill.start = stop = pivot if found else pivot + 1
        push(items, fill, INSIDE, start, stop)
        _take(items, fill, coefficients, taken, start, stop)
        if found:
            push(items, fill, OUTSIDE, pivot + 1, end)
            push(items, fill, OUTSIDE, pivot, pivot + 1)
            _note_break(items, fill, narrow(items[ORDER, pivot]))
            return 0
    return PAUSED


_select = kernel(select)


@helper
def _note_break(items: Ints, fill: Fill, item: int) -> None:
    fill.break_value, fill.break_weight = items[VALUE, item], items[WEIGHT, item]
    fill.break_item = item


@helper
def _take(items: Ints, fill: Fill, coefficients: Ints, taken: Flags, start: int, end: int) -> None:
    weight = value = count = 0
    for place in range(start, end):
        item = at(items[ORDER, at(place)])
        weight += items[WEIGHT, item]
        value += items[VALUE, item]
        count += coefficients[item] if items[VALUE, item] else 0
        taken[item] = True
    fill.room -= weight
    fill.span_weight -= weight
    fill.value += value
    fill.cardinality += count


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
        weight += items[WEIGHT, at(items[ORDER, place])]
        while place > start and not _no_worse(items, place - 1, place):
            _swap(items, place - 1, place)
            place -= 1
    left = (0.9 * share + 0.05) * float(weight)
    for place in range(start, start + count - 1):
        left -= float(items[WEIGHT, at(items[ORDER, place])])
        if left < 0:
            return place
    return start + count - 1


@helper
def split(items: Ints, fill: Fill, side: int, start: int, end: int) -> None:
    """Put a span on a side's stack in three parts, the one nearest to the break item on top."""
    pivot, _ = _partition(items, start, end, (start + end) >> 1)
    far, near = (start, pivot), (pivot + 1, end)
    if side == OUTSIDE:
        far, near = near, far
    for part in (far, (pivot, pivot + 1), near):
        push(items, fill, side, part[0], part[1])


@helper
def _partition(items: Ints, start: int, end: int, chosen: int) -> tuple[int, int]:
    """Put a span's better items before the chosen one and its worse ones after.

    Returns its place, and the weight before it. The loop has no branch on the data. Ties go to
    alternate sides, so that equal ratios split evenly.
    """
    _swap(items, chosen, end - 1)
    values, weights, order, worse = items[VALUE], items[WEIGHT], items[ORDER], items[SPARE]
    pivot = narrow(order[end - 1])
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
def push(items: Ints, fill: Fill, side: int, start: int, end: int) -> None:
    """Put a span on a side's stack, unless it is empty."""
    if start < end:
        column = at(slot(items, side, height(fill, side)))
        items[SPAN_START, column], items[SPAN_END, column] = start, end
        grow(fill, side, 1)


@helper
def height(fill: Fill, side: int) -> int:
    """The spans on a side's stack."""
    return fill.inside if side == INSIDE else fill.outside


@helper
def grow(fill: Fill, side: int, spans: int) -> None:
    """Change the height of a side's stack."""
    if side == INSIDE:
        fill.inside += spans
    else:
        fill.outside += spans
