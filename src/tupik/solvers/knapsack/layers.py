"""Layers of a decision diagram, and the four things done to them: prune, merge, coarsen and restrict.

A *node* stands for some packings of the items decided so far. None of them is lighter than its
weight, more valuable than its value, or has a greater total of reduced costs (see `fixing`), under
either the bound's prices or the local price (see `prices`). A layer has rising weights and rising
values. Adding an item shifts all four numbers, and merging two nodes takes the best of each, so both
keep that promise. A node that was never merged with a heavier, more valuable one is exact: it is a real
packing.
"""

from typing import NamedTuple

from tupik.model.arrays import Ints
from tupik.runtime.primitives import at, choose, helper, inlined, last_within, product_at_least

WEIGHT, VALUE, REDUCED, LOCAL, ROWS = range(5)
"""Rows of a layer, and entries of a shift or a goal."""

FILLED_WEIGHT, FILLED_VALUE = 2, 3
"""After WEIGHT and VALUE, the rows of the linear table: sums over the better undecided items."""

_MOST_PARTNERS = 8

Node = tuple[int, int, int, int]


class Completions(NamedTuple):
    """What the undecided items can still add to a node, seen in two ways.

    `linear` holds them by falling ratio; with them a node must reach `target` within `capacity`.
    `guide[:, first:end]` are nodes that cover them; with one of those it must meet `goal`. Inside a
    block of items there are no such nodes, and the guide has no say.
    """

    linear: Ints
    capacity: int
    target: int
    guide: Ints
    first: int
    end: int
    goal: Node


@inlined
def _read(nodes: Ints, place: int) -> Node:
    return (
        nodes[WEIGHT, at(place)],
        nodes[VALUE, at(place)],
        nodes[REDUCED, at(place)],
        nodes[LOCAL, at(place)],
    )


@inlined
def _write(nodes: Ints, place: int, node: Node) -> None:
    nodes[WEIGHT, at(place)], nodes[VALUE, at(place)], nodes[REDUCED, at(place)], nodes[LOCAL, at(place)] = (
        node
    )


@inlined
def _followed(last: Node, node: Node, grain: int) -> tuple[Node, bool]:
    """The last node of a layer once a heavier one has come, and whether that one stands apart."""
    apart = (node[WEIGHT] - grain >= last[WEIGHT]) & (node[VALUE] > last[VALUE])
    return (
        choose(apart, node[WEIGHT], last[WEIGHT]),
        max(last[VALUE], node[VALUE]),
        choose(apart, node[REDUCED], max(last[REDUCED], node[REDUCED])),
        choose(apart, node[LOCAL], max(last[LOCAL], node[LOCAL])),
    ), apart


@helper
def prune(
    nodes: Ints, start: int, end: int, shift: Node, completions: Completions, into: Ints, kept: int
) -> int:
    """Append to `into` the shifted nodes that might still reach the target; return its new end.

    A node is dropped only if the linear bound, or every node of the guide, rules it out. The linear
    bound mostly bites at the layer's two ends, so it is tried only there.
    """
    guide, first = completions.guide, completions.first
    room, need = completions.goal[WEIGHT] - shift[WEIGHT], completions.goal[VALUE] - shift[VALUE]
    need_reduced = completions.goal[REDUCED] - shift[REDUCED]
    need_local = completions.goal[LOCAL] - shift[LOCAL]
    heaviest, guided = completions.capacity - shift[WEIGHT], first < completions.end
    if guided:
        heaviest = min(heaviest, room - guide[WEIGHT, first])
    end = last_within(nodes[WEIGHT], start, end, heaviest) + 1
    start = _first_hopeful(nodes, start, end, 1, shift, completions)
    end = _first_hopeful(nodes, end - 1, start - 1, -1, shift, completions) + 1
    if start == end or not guided:
        for row in range(ROWS):
            source, target, amount = nodes[row, start:end], into[row, kept:], shift[row]
            for node in range(end - start):
                target[node] = source[node] + amount
        return kept + end - start
    partner = last_within(guide[WEIGHT], first, completions.end, room - nodes[WEIGHT, start])
    for node in range(start, end):
        weight, value, reduced, local = _read(nodes, node)
        partner = _partner(guide, first, partner, room - weight)
        _write(
            into,
            kept,
            (weight + shift[WEIGHT], value + shift[VALUE], reduced + shift[REDUCED], local + shift[LOCAL]),
        )
        kept += _completes(guide, first, partner, need - value, need_reduced - reduced, need_local - local)
    return kept


@helper
def _first_hopeful(
    nodes: Ints, node: int, stop: int, step: int, shift: Node, completions: Completions
) -> int:
    """Going by `step`, the first node that the linear bound lets reach the target; else `stop`."""
    if node == stop:
        return stop
    linear = completions.linear
    capacity, target = completions.capacity - shift[WEIGHT], completions.target - shift[VALUE]
    filled, last = linear[FILLED_WEIGHT], linear.shape[1] - 1
    part = last_within(filled, 0, last + 1, capacity - nodes[WEIGHT, node])
    while node != stop:
        room = capacity - nodes[WEIGHT, at(node)]
        while filled[at(part)] > room:
            part -= 1
        while part < last and filled[at(part + 1)] <= room:
            part += 1
        lacking = target - nodes[VALUE, at(node)] - linear[FILLED_VALUE, at(part)]
        if product_at_least(
            room - filled[at(part)], linear[VALUE, at(part)], lacking, linear[WEIGHT, at(part)]
        ):
            break
        node += step
    return node


@helper
def _partner(guide: Ints, first: int, partner: int, room: int) -> int:
    """The heaviest node of the guide within `room`, which is `partner` or an earlier one."""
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
def _completes(guide: Ints, first: int, partner: int, value: int, reduced: int, local: int) -> bool:
    """Whether `partner`, or a lighter node, may have this much value and reduced costs."""
    found = (guide[VALUE, at(partner)] >= value) & (guide[REDUCED, at(partner)] >= reduced)
    found &= guide[LOCAL, at(partner)] >= local
    other = max(partner - 1, first)
    if (not found) & (guide[VALUE, at(other)] >= value):
        while other >= first and guide[VALUE, at(other)] >= value:
            enough = guide[REDUCED, at(other)] >= reduced and guide[LOCAL, at(other)] >= local
            if enough or partner - other == _MOST_PARTNERS:
                return True
            other -= 1
    return found  # type: ignore[no-any-return]


@helper
def merge(nodes: Ints, middle: int, end: int, grain: int, into: Ints) -> int:
    """Merge the layers `nodes[:, :middle]` and `nodes[:, middle + 1:end]` into `into`; return its end.

    Nodes less than `grain` apart become one, as does one worth no more than the last. No branch here
    depends on the data, and weights are read a turn ahead, so that no comparison waits for memory.
    """
    nodes[WEIGHT, middle] = nodes[WEIGHT, end] = (
        max(nodes[WEIGHT, middle - 1] if middle else 0, nodes[WEIGHT, end - 1] if end > middle + 1 else 0) + 1
    )
    left, right, last = 0, middle + 1, -1
    none = nodes[WEIGHT, end] * 0
    latest = none - grain, none - 1, none, none
    left_weight, right_weight = nodes[WEIGHT, left], nodes[WEIGHT, right]
    for _ in range(end - 1):
        next_left, next_right = nodes[WEIGHT, at(left + 1)], nodes[WEIGHT, at(right + 1)]
        from_right = right_weight < left_weight
        source = choose(from_right, right, left)
        right += from_right
        left += not from_right
        left_weight = choose(from_right, left_weight, next_left)
        right_weight = choose(from_right, next_right, right_weight)
        latest, apart = _followed(latest, _read(nodes, source), grain)
        last += apart
        _write(into, last, latest)
    return last + 1


@helper
def coarsen(nodes: Ints, last: int, start: int, end: int, grain: int) -> int:
    """Move `nodes[:, start:end]` down behind the node `last`, uniting as `merge` does; return the end."""
    latest = _read(nodes, last)
    for node in range(start, end):
        latest, apart = _followed(latest, _read(nodes, node), grain)
        last += apart
        _write(nodes, last, latest)
    return last + 1


@helper
def restrict(
    nodes: Ints, start: int, end: int, completions: Completions, unit: int, most: int, grain: int
) -> int:
    """In each grain of weight keep the packing that the guide thinks best of; return the new end.

    With no guide, that is the one of greatest reduced cost. This drops real packings, so a restricted
    layer proves nothing. `unit` is one of value, as a reduced cost, and `most` of them can be held.
    """
    guide, first, goal = completions.guide, completions.first, completions.goal
    partner = last_within(guide[WEIGHT], first, completions.end, goal[WEIGHT] - nodes[WEIGHT, start])
    last, opened, leader = start - 1, -grain, 0
    for node in range(start, end):
        weight, value, reduced, _ = _read(nodes, node)
        promise = reduced
        if first < completions.end:
            partner, promise = _partner(guide, first, partner, goal[WEIGHT] - weight), 0
            for other in (partner, max(partner - 1, first)):
                by_value = min(max(value + guide[VALUE, at(other)] - goal[VALUE], 0), most) * unit
                promise = max(promise, min(by_value, reduced + guide[REDUCED, at(other)] - goal[REDUCED]))
        opens = weight - grain >= opened
        wins = opens | (promise > leader)
        last += opens
        opened, leader = choose(opens, weight, opened), choose(wins, promise, leader)
        _write(nodes, last, _read(nodes, choose(wins, node, last)))
    return last + 1
