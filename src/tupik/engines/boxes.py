"""Lists of boxes, and the four things done to them: sift, merge, coarsen and thin.

A *box* stands for some packings of the items decided so far. None of them is lighter than its
weight, more valuable than its value, or has more than its excess (see `fixing`). A list has rising
weights and rising values. Adding an item shifts all three numbers, and joining two boxes takes the
best of each, so both keep that promise. A box that was never joined to a heavier, more valuable one
is a real packing.
"""

from typing import NamedTuple

from tupik.model.arrays import Ints
from tupik.model.kernels import at, choose, helper, last_within, product_at_least

WEIGHT, VALUE, EXCESS = range(3)
"""Rows of a list, and entries of a shift or a goal."""

FILLED_WEIGHT, FILLED_VALUE = 2, 3
"""After WEIGHT and VALUE, the rows of the linear table: sums over the better undecided items."""

_MOST_PARTNERS = 8

Triple = tuple[int, int, int]


class Outlook(NamedTuple):
    """What the undecided items can still add to a box, seen in two ways.

    `linear` holds them by falling ratio; with them a box must reach `target` within `capacity`.
    `guide[:, first:end]` are boxes that cover them; with one of those it must meet `goal`.
    """

    linear: Ints
    capacity: int
    target: int
    guide: Ints
    first: int
    end: int
    goal: Triple


@helper
def sift(boxes: Ints, start: int, end: int, shift: Triple, outlook: Outlook, into: Ints, kept: int) -> int:
    """Append to `into` the shifted boxes that might still reach the target; return its new end.

    A box is dropped only if the linear bound, or every box of the guide, rules it out.
    """
    end = last_within(boxes[WEIGHT], start, end, outlook.capacity - shift[WEIGHT]) + 1
    if start == end:
        return kept
    first = kept
    linear, room, need = outlook.linear, outlook.capacity, outlook.target
    part = last_within(linear[FILLED_WEIGHT], 0, linear.shape[1], room - shift[WEIGHT] - boxes[WEIGHT, start])
    for box in range(start, end):
        weight, value = boxes[WEIGHT, at(box)] + shift[WEIGHT], boxes[VALUE, at(box)] + shift[VALUE]
        while linear[FILLED_WEIGHT, at(part)] > room - weight:
            part -= 1
        into[WEIGHT, at(kept)], into[VALUE, at(kept)] = weight, value
        into[EXCESS, at(kept)] = boxes[EXCESS, at(box)] + shift[EXCESS]
        spare = room - weight - linear[FILLED_WEIGHT, at(part)]
        lacking = need - value - linear[FILLED_VALUE, at(part)]
        kept += product_at_least(spare, linear[VALUE, at(part)], lacking, linear[WEIGHT, at(part)])
    return _sift_by_guide(into, first, kept, outlook)


@helper
def _sift_by_guide(boxes: Ints, start: int, end: int, outlook: Outlook) -> int:
    guide, first, goal = outlook.guide, outlook.first, outlook.goal
    kept = start
    partner = last_within(guide[WEIGHT], first, outlook.end, goal[WEIGHT] - boxes[WEIGHT, start])
    for box in range(start, end):
        weight, value, excess = boxes[WEIGHT, at(box)], boxes[VALUE, at(box)], boxes[EXCESS, at(box)]
        while partner >= first and guide[WEIGHT, at(partner)] > goal[WEIGHT] - weight:
            partner -= 1
        other = partner
        while other >= first and guide[VALUE, at(other)] >= goal[VALUE] - value:
            if guide[EXCESS, at(other)] >= goal[EXCESS] - excess or partner - other == _MOST_PARTNERS:
                boxes[WEIGHT, at(kept)], boxes[VALUE, at(kept)], boxes[EXCESS, at(kept)] = (
                    weight,
                    value,
                    excess,
                )
                kept += 1
                break
            other -= 1
    return kept


@helper
def merge(boxes: Ints, middle: int, end: int, grain: int, into: Ints, start: int) -> int:
    """Merge the lists `boxes[:, :middle]` and `boxes[:, middle + 1:end]` into `into`; return its end.

    Boxes less than `grain` apart are joined, as is one worth no more than the last. No branch here
    depends on the data.
    """
    boxes[WEIGHT, middle] = boxes[WEIGHT, end] = (
        max(boxes[WEIGHT, middle - 1] if middle else 0, boxes[WEIGHT, end - 1] if end > middle + 1 else 0) + 1
    )
    left, right, last = 0, middle + 1, start - 1
    weight, value, excess = -grain, -1, 0
    for _ in range(end - 1):
        left_weight, right_weight = boxes[WEIGHT, at(left)], boxes[WEIGHT, at(right)]
        from_right = right_weight < left_weight
        source = at(choose(from_right, right, left))
        right += from_right
        left += not from_right
        own_weight = min(left_weight, right_weight)
        own_value, own_excess = boxes[VALUE, source], boxes[EXCESS, source]
        apart = (own_weight - grain >= weight) & (own_value > value)
        last += apart
        weight, value = choose(apart, own_weight, weight), max(value, own_value)
        excess = choose(apart, own_excess, max(excess, own_excess))
        into[WEIGHT, at(last)], into[VALUE, at(last)], into[EXCESS, at(last)] = weight, value, excess
    return last + 1


@helper
def coarsen(boxes: Ints, last: int, start: int, end: int, grain: int) -> int:
    """Move `boxes[:, start:end]` down behind the box `last`, joining as `merge` does; return the end."""
    weight, value, excess = boxes[WEIGHT, last], boxes[VALUE, last], boxes[EXCESS, last]
    for box in range(start, end):
        own_weight, own_value, own_excess = (
            boxes[WEIGHT, at(box)],
            boxes[VALUE, at(box)],
            boxes[EXCESS, at(box)],
        )
        apart = (own_weight - grain >= weight) & (own_value > value)
        last += apart
        weight, value = choose(apart, own_weight, weight), max(value, own_value)
        excess = choose(apart, own_excess, max(excess, own_excess))
        boxes[WEIGHT, at(last)], boxes[VALUE, at(last)], boxes[EXCESS, at(last)] = weight, value, excess
    return last + 1


@helper
def thin(boxes: Ints, start: int, end: int, outlook: Outlook, unit: int, grain: int) -> int:
    """In each grain of weight keep the packing that the guide thinks best of; return the new end.

    This drops real packings, so a thinned list proves nothing. `unit` is the excess in one of value.
    """
    guide, first, goal = outlook.guide, outlook.first, outlook.goal
    partner, most = outlook.end - 1, (1 << 62) // unit
    last, opened, rival = start - 1, -grain, 0
    for box in range(start, end):
        weight, value, excess = boxes[WEIGHT, at(box)], boxes[VALUE, at(box)], boxes[EXCESS, at(box)]
        while guide[WEIGHT, at(partner)] > goal[WEIGHT] - weight:
            partner -= 1
        promise = 0
        for other in range(max(first, partner - 2), partner + 1):
            by_value = min(max(value + guide[VALUE, at(other)] - goal[VALUE], 0), most) * unit
            promise = max(promise, min(by_value, excess + guide[EXCESS, at(other)] - goal[EXCESS]))
        opens = weight - grain >= opened
        last += opens
        opened = choose(opens, weight, opened)
        if opens or promise > rival:
            boxes[WEIGHT, at(last)], boxes[VALUE, at(last)], boxes[EXCESS, at(last)] = weight, value, excess
            rival = promise
    return last + 1
