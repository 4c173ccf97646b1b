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

    A box is dropped only if the linear bound, or every box of the guide, rules it out. The linear
    bound mostly bites at the list's two ends, so it is tried only there.
    """
    guide, first = outlook.guide, outlook.first
    room, need = outlook.goal[WEIGHT] - shift[WEIGHT], outlook.goal[VALUE] - shift[VALUE]
    need_excess = outlook.goal[EXCESS] - shift[EXCESS]
    heaviest = min(outlook.capacity - shift[WEIGHT], room - guide[WEIGHT, first])
    end = last_within(boxes[WEIGHT], start, end, heaviest) + 1
    start = _first_hopeful(boxes, start, end, 1, shift, outlook)
    end = _first_hopeful(boxes, end - 1, start - 1, -1, shift, outlook) + 1
    if start == end:
        return kept
    partner = last_within(guide[WEIGHT], first, outlook.end, room - boxes[WEIGHT, start])
    for box in range(start, end):
        weight, value, excess = boxes[WEIGHT, at(box)], boxes[VALUE, at(box)], boxes[EXCESS, at(box)]
        partner = _partner(guide, first, partner, room - weight)
        into[WEIGHT, at(kept)], into[VALUE, at(kept)] = weight + shift[WEIGHT], value + shift[VALUE]
        into[EXCESS, at(kept)] = excess + shift[EXCESS]
        kept += _completes(guide, first, partner, need - value, need_excess - excess)
    return kept


@helper
def _first_hopeful(boxes: Ints, box: int, stop: int, step: int, shift: Triple, outlook: Outlook) -> int:
    """Going by `step`, the first box that the linear bound lets reach the target; else `stop`."""
    if box == stop:
        return stop
    linear = outlook.linear
    capacity, target = outlook.capacity - shift[WEIGHT], outlook.target - shift[VALUE]
    filled, last = linear[FILLED_WEIGHT], linear.shape[1] - 1
    part = last_within(filled, 0, last + 1, capacity - boxes[WEIGHT, box])
    while box != stop:
        room = capacity - boxes[WEIGHT, at(box)]
        while filled[at(part)] > room:
            part -= 1
        while part < last and filled[at(part + 1)] <= room:
            part += 1
        lacking = target - boxes[VALUE, at(box)] - linear[FILLED_VALUE, at(part)]
        if product_at_least(
            room - filled[at(part)], linear[VALUE, at(part)], lacking, linear[WEIGHT, at(part)]
        ):
            break
        box += step
    return box


@helper
def _partner(guide: Ints, first: int, partner: int, room: int) -> int:
    """The heaviest box of the guide within `room`, which is `partner` or an earlier one."""
    while partner - 4 >= first:
        steps = 0
        for back in range(4):
            steps += guide[WEIGHT, at(partner - back)] > room
        partner -= steps
        if steps < 4:
            return partner
    while guide[WEIGHT, at(partner)] > room:
        partner -= 1
    return partner


@helper
def _completes(guide: Ints, first: int, partner: int, value: int, excess: int) -> bool:
    """Whether `partner`, or a lighter box, may have this much value and excess."""
    found = (guide[VALUE, at(partner)] >= value) & (guide[EXCESS, at(partner)] >= excess)
    other = max(partner - 1, first)
    if (not found) & (guide[VALUE, at(other)] >= value):
        while other >= first and guide[VALUE, at(other)] >= value:
            if guide[EXCESS, at(other)] >= excess or partner - other == _MOST_PARTNERS:
                return True
            other -= 1
    return found  # type: ignore[no-any-return]


@helper
def merge(boxes: Ints, middle: int, end: int, grain: int, into: Ints) -> int:
    """Merge the lists `boxes[:, :middle]` and `boxes[:, middle + 1:end]` into `into`; return its end.

    Boxes less than `grain` apart are joined, as is one worth no more than the last. No branch here
    depends on the data.
    """
    boxes[WEIGHT, middle] = boxes[WEIGHT, end] = (
        max(boxes[WEIGHT, middle - 1] if middle else 0, boxes[WEIGHT, end - 1] if end > middle + 1 else 0) + 1
    )
    left, right, last = 0, middle + 1, -1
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
    most = (1 << 62) // unit
    partner = last_within(guide[WEIGHT], first, outlook.end, goal[WEIGHT] - boxes[WEIGHT, start])
    last, opened, rival = start - 1, -grain, 0
    for box in range(start, end):
        weight, value, excess = boxes[WEIGHT, at(box)], boxes[VALUE, at(box)], boxes[EXCESS, at(box)]
        partner = _partner(guide, first, partner, goal[WEIGHT] - weight)
        promise = 0
        for other in (partner, max(partner - 1, first)):
            by_value = min(max(value + guide[VALUE, at(other)] - goal[VALUE], 0), most) * unit
            promise = max(promise, min(by_value, excess + guide[EXCESS, at(other)] - goal[EXCESS]))
        opens = weight - grain >= opened
        wins = opens | (promise > rival)
        last += opens
        opened, rival = choose(opens, weight, opened), choose(wins, promise, rival)
        chosen = choose(wins, box, last)
        for row in range(3):
            boxes[row, at(last)] = boxes[row, at(chosen)]
    return last + 1
