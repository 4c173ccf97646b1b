"""The table of items that selection and the core share, and its two stacks of unsorted spans.

A *span* is a stretch of the row ORDER. Its items are in no order among themselves, but each span is
wholly better or wholly worse by ratio than the next. Spans wait on two stacks, nearest to the break item
on top: INSIDE for the items of the break solution and OUTSIDE for the rest.
"""

from tupik.model.arrays import Ints
from tupik.runtime.primitives import at, choose, helper, narrow, product_at_least
from tupik.runtime.state import Big, State

# The rows of `items`, which has a column for each item.
VALUE = 0
"""Each item's value, less its penalty if the relaxation has a multiplier."""
WEIGHT = 1
"""Each item's weight."""
ORDER = 2
"""The items, as far as they have been sorted by falling ratio."""
SPARE = 3
"""Room for `partition` to set the worse items aside."""
SPAN_START = 4
"""Where each waiting span starts in ORDER. The stack INSIDE grows from the left, OUTSIDE from the right."""
SPAN_END = 5
"""Where it ends."""
ROWS = 6

# The sides of the break item. `2 * side - 1` is the sign of a flip: -1 takes an item out, 1 puts it in.
INSIDE = 0
OUTSIDE = 1


class Fill(State):
    """The break solution as selection builds it up, and the heights of the two stacks."""

    multiplier: Big
    """Each value is penalised by this much times its coefficient."""
    inside: int
    """The spans on the stack INSIDE."""
    outside: int
    """The spans on the stack OUTSIDE."""
    start: int
    end: int
    """The span from `start` to `end` holds the break item. `end` is 0 until the table is filled in."""
    span_weight: Big
    """The weight of that span."""
    value: Big
    """The penalised value of the items taken so far."""
    cardinality: Big
    """The sum of their coefficients, but for those of items that the penalty leaves worthless."""
    room: Big
    """The capacity that they leave."""
    break_value: Big
    break_weight: Big
    break_item: int
    """The break item, with its penalised value and its weight, once it is found."""


@helper
def split(items: Ints, fill: Fill, side: int, start: int, end: int) -> None:
    """Put a span on a side's stack in three parts, the one nearest to the break item on top."""
    pivot, _ = partition(items, start, end, (start + end) >> 1)
    far, near = (start, pivot), (pivot + 1, end)
    if side == OUTSIDE:
        far, near = near, far
    for part_start, part_end in (far, (pivot, pivot + 1), near):
        push(items, fill, side, part_start, part_end)


@helper
def partition(items: Ints, start: int, end: int, chosen: int) -> tuple[int, int]:
    """Put a span's better items before the one at the place `chosen`, and its worse ones after.

    Returns that item's new place, and the weight before it.
    """
    swap(items, chosen, end - 1)
    values = items[VALUE]
    weights = items[WEIGHT]
    order = items[ORDER]
    worse = items[SPARE]
    pivot = narrow(order[end - 1])
    pivot_value = values[pivot]
    pivot_weight = weights[pivot]

    # No branch depends on the data: each item is written to both sides, and only one side moves on.
    better_end = start
    better_weight = 0
    for place in range(start, end - 1):
        item = order[at(place)]
        order[at(better_end)] = item
        worse[at(place - better_end)] = item
        value = values[at(item)]
        weight = weights[at(item)]
        if place & 1:  # ties go to alternate sides, so that equal ratios split evenly
            is_better = product_at_least(value, pivot_weight, pivot_value, weight)
        else:
            is_better = not product_at_least(pivot_value, weight, value, pivot_weight)
        better_end += is_better
        better_weight += choose(is_better, weight, 0)

    order[better_end] = pivot
    for place in range(end - 1 - better_end):
        order[at(better_end + 1 + place)] = worse[place]
    return better_end, better_weight


@helper
def swap(items: Ints, a: int, b: int) -> None:
    """Exchange the items at two places of the order."""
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
        items[SPAN_START, column] = start
        items[SPAN_END, column] = end
        change_height(fill, side, 1)


@helper
def height(fill: Fill, side: int) -> int:
    """The spans on a side's stack."""
    return fill.inside if side == INSIDE else fill.outside


@helper
def change_height(fill: Fill, side: int, spans: int) -> None:
    """Raise a side's stack by so many spans; -1 drops the top one."""
    if side == INSIDE:
        fill.inside += spans
    else:
        fill.outside += spans
