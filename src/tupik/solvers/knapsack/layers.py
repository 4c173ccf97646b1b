"""Layers of a decision diagram, and the four things done to them: prune, merge, coarsen and restrict.

A *node* stands for some packings of the items decided so far. None of them is lighter than its
weight, more valuable than its value, or has a greater total of reduced costs (see `fixing`), under
either the bound's prices or the local price (see `prices`). A layer has rising weights and rising
values. Adding an item shifts all four numbers, and merging two nodes takes the best of each, so both
keep that promise. A node that was never merged with a heavier, more valuable one is exact: it is a real
packing.

The loops over nodes are free of branches on purpose, since the data could not be predicted. They use
`choose`, `&` and `|`, always write a node, and add a truth value to their place to keep it.
"""

from typing import NamedTuple

from tupik.model.arrays import Ints
from tupik.runtime.primitives import at, choose, helper, inlined, last_within, product_at_least

# The rows of a layer, which has a column for each node. A `Node` has its entries in the same order.
WEIGHT = 0
VALUE = 1
REDUCED = 2
"""The total of reduced costs under the bound's prices."""
LOCAL = 3
"""The total of reduced costs at the local price."""
ROWS = 4

# The linear table has a column for each item, by falling ratio. Its rows are WEIGHT, VALUE and these.
FILLED_WEIGHT = 2
"""The weight of all the better items that are still undecided."""
FILLED_VALUE = 3
"""Their value."""
LINEAR_ROWS = 4

_MOST_PARTNERS = 8
"""A node is kept once so many lighter partners have been tried. To try more would prune more, but slowly."""

_STRIDE = 4
"""Nodes of the guide that are compared at once, without a branch, in the walk to a partner."""

Node = tuple[int, int, int, int]
"""A node's four numbers; also what an item adds to them (a *shift*), or what they must come to (a *goal*)."""


class Completions(NamedTuple):
    """What the undecided items can still add to a node, seen in two ways: linearly, and by the guide."""

    linear: Ints
    """The linear table of those items. With them, a node must reach `target` within `capacity`."""
    capacity: int
    target: int
    guide: Ints
    """`guide[:, first:end]` are nodes that cover those items. With one of them, a node must meet `goal`."""
    first: int
    end: int
    """Inside a block of items this equals `first`: there are no such nodes, and the guide has no say."""
    goal: Node
    """The most weight, and the least of each other number."""


@inlined
def _read(nodes: Ints, place: int) -> Node:
    column = at(place)
    return nodes[WEIGHT, column], nodes[VALUE, column], nodes[REDUCED, column], nodes[LOCAL, column]


@inlined
def _write(nodes: Ints, place: int, node: Node) -> None:
    column = at(place)
    nodes[WEIGHT, column] = node[WEIGHT]
    nodes[VALUE, column] = node[VALUE]
    nodes[REDUCED, column] = node[REDUCED]
    nodes[LOCAL, column] = node[LOCAL]


@inlined
def _followed(last: Node, node: Node, grain: int) -> tuple[Node, bool]:
    """The last node of a layer once a heavier one has come, and whether that one stands apart.

    It does if it is at least a grain heavier and is worth more. Otherwise the two become one.
    """
    apart = (node[WEIGHT] - grain >= last[WEIGHT]) & (node[VALUE] > last[VALUE])
    weight = choose(apart, node[WEIGHT], last[WEIGHT])
    value = max(last[VALUE], node[VALUE])
    reduced = choose(apart, node[REDUCED], max(last[REDUCED], node[REDUCED]))
    local = choose(apart, node[LOCAL], max(last[LOCAL], node[LOCAL]))
    return (weight, value, reduced, local), apart


@helper
def prune(
    nodes: Ints, start: int, end: int, shift: Node, completions: Completions, into: Ints, kept: int
) -> int:
    """Append to `into[:, :kept]` the shifted nodes that might still reach the target; return its new end.

    A node is dropped only if the linear bound, or every node of the guide, rules it out.
    """
    guide = completions.guide
    first = completions.first
    # The shift comes off the goal, so that nodes are tested as they stand.
    room = completions.goal[WEIGHT] - shift[WEIGHT]
    needed_value = completions.goal[VALUE] - shift[VALUE]
    needed_reduced = completions.goal[REDUCED] - shift[REDUCED]
    needed_local = completions.goal[LOCAL] - shift[LOCAL]

    # Cut off the nodes that do not fit, or leave no room for even the lightest partner.
    heaviest = completions.capacity - shift[WEIGHT]
    is_guided = first < completions.end
    if is_guided:
        heaviest = min(heaviest, room - guide[WEIGHT, first])
    end = last_within(nodes[WEIGHT], start, end, heaviest) + 1

    # The linear bound mostly bites at the layer's two ends, so it is tried only there.
    start = _first_hopeful(nodes, start, end, 1, shift, completions)
    end = _first_hopeful(nodes, end - 1, start - 1, -1, shift, completions) + 1

    # With no guide, all the rest survive. They are copied by rows, in loops that can be vectorised.
    if start == end or not is_guided:
        for row in range(ROWS):
            source, target = nodes[row, start:end], into[row, kept:]
            amount = shift[row]
            for node in range(end - start):
                target[node] = source[node] + amount
        return kept + end - start

    # A node's *partner* is the heaviest of the guide that fits with it. Heavier nodes have lighter ones.
    partner = last_within(guide[WEIGHT], first, completions.end, room - nodes[WEIGHT, start])
    for node in range(start, end):
        weight, value, reduced, local = _read(nodes, node)
        partner = _partner(guide, first, partner, room - weight)
        shifted = weight + shift[WEIGHT], value + shift[VALUE], reduced + shift[REDUCED], local + shift[LOCAL]
        _write(into, kept, shifted)
        kept += _completes(
            guide, first, partner, needed_value - value, needed_reduced - reduced, needed_local - local
        )
    return kept


@helper
def _first_hopeful(
    nodes: Ints, node: int, stop: int, step: int, shift: Node, completions: Completions
) -> int:
    """Going by `step`, the first node that the linear bound lets reach the target; else `stop`."""
    if node == stop:
        return stop
    linear = completions.linear
    capacity = completions.capacity - shift[WEIGHT]
    target = completions.target - shift[VALUE]
    filled = linear[FILLED_WEIGHT]
    last_rank = linear.shape[1] - 1

    # `rank` is the break item in the room that a node leaves. It moves little from one node to the next.
    rank = last_within(filled, 0, last_rank + 1, capacity - nodes[WEIGHT, node])
    while node != stop:
        room = capacity - nodes[WEIGHT, at(node)]
        while filled[at(rank)] > room:
            rank -= 1
        while rank < last_rank and filled[at(rank + 1)] <= room:
            rank += 1
        lacking = target - nodes[VALUE, at(node)] - linear[FILLED_VALUE, at(rank)]
        room_left = room - filled[at(rank)]
        if product_at_least(room_left, linear[VALUE, at(rank)], lacking, linear[WEIGHT, at(rank)]):
            break
        node += step
    return node


@helper
def _partner(guide: Ints, first: int, partner: int, room: int) -> int:
    """The heaviest node of the guide within `room`, which is `partner` or an earlier one."""
    while partner - _STRIDE >= first:
        too_heavy = 0
        for back in range(_STRIDE):
            too_heavy += guide[WEIGHT, at(partner - back)] > room
        partner -= too_heavy
        if too_heavy < _STRIDE:
            return partner
    # Less than a stride is left. The caller has seen to it that the first node fits.
    while guide[WEIGHT, at(partner)] > room:
        partner -= 1
    return partner


@helper
def _completes(guide: Ints, first: int, partner: int, value: int, reduced: int, local: int) -> bool:
    """Whether `partner`, or a lighter node, may have this much value and reduced costs."""
    suffices = (guide[VALUE, at(partner)] >= value) & (guide[REDUCED, at(partner)] >= reduced)
    suffices &= guide[LOCAL, at(partner)] >= local

    # A lighter node is worth less, but may have greater reduced costs. One branch guards the search for it.
    lighter = max(partner - 1, first)
    if (not suffices) & (guide[VALUE, at(lighter)] >= value):
        while lighter >= first and guide[VALUE, at(lighter)] >= value:
            has_enough = guide[REDUCED, at(lighter)] >= reduced and guide[LOCAL, at(lighter)] >= local
            if has_enough or partner - lighter == _MOST_PARTNERS:
                return True
            lighter -= 1
    return suffices  # type: ignore[no-any-return]


@helper
def merge(nodes: Ints, middle: int, end: int, grain: int, into: Ints) -> int:
    """Merge the layers `nodes[:, :middle]` and `nodes[:, middle + 1:end]` into `into`; return its end.

    Nodes less than `grain` apart become one, as does one worth no more than the last.
    """
    # Each layer is closed by a weight that loses every race, so the loop need not watch for their ends.
    heaviest_left = nodes[WEIGHT, middle - 1] if middle else 0
    heaviest_right = nodes[WEIGHT, end - 1] if end > middle + 1 else 0
    nodes[WEIGHT, middle] = nodes[WEIGHT, end] = max(heaviest_left, heaviest_right) + 1

    # The new layer starts behind a node from which any other stands apart.
    zero = nodes[WEIGHT, end] * 0  # as wide as the cells, which a plain 0 would not be
    last = -1
    last_node = zero - grain, zero - 1, zero, zero

    # Weights are read a turn ahead, so that no comparison waits for memory.
    left, right = 0, middle + 1
    left_weight, right_weight = nodes[WEIGHT, left], nodes[WEIGHT, right]
    for _ in range(end - 1):
        next_left, next_right = nodes[WEIGHT, at(left + 1)], nodes[WEIGHT, at(right + 1)]
        from_right = right_weight < left_weight
        source = choose(from_right, right, left)
        right += from_right
        left += not from_right
        left_weight = choose(from_right, left_weight, next_left)
        right_weight = choose(from_right, next_right, right_weight)
        last_node, apart = _followed(last_node, _read(nodes, source), grain)
        last += apart
        _write(into, last, last_node)
    return last + 1


@helper
def coarsen(nodes: Ints, last: int, start: int, end: int, grain: int) -> int:
    """Move `nodes[:, start:end]` down behind the node `last`, uniting as `merge` does; return the end."""
    last_node = _read(nodes, last)
    for node in range(start, end):
        last_node, apart = _followed(last_node, _read(nodes, node), grain)
        last += apart
        _write(nodes, last, last_node)
    return last + 1


@helper
def restrict(
    nodes: Ints, start: int, end: int, completions: Completions, unit: int, most_units: int, grain: int
) -> int:
    """In each grain of weight keep the packing that the guide thinks best of; return the new end.

    With no guide, that is the one of greatest reduced cost. This drops real packings, so a restricted
    layer proves nothing. `unit` is one of value, as a reduced cost, and `most_units` can be held.
    """
    guide = completions.guide
    first = completions.first
    goal = completions.goal
    partner = last_within(guide[WEIGHT], first, completions.end, goal[WEIGHT] - nodes[WEIGHT, start])
    last = start - 1
    grain_start = -grain  # so that the first node opens a grain
    best_promise = 0
    for node in range(start, end):
        weight, value, reduced, _ = _read(nodes, node)
        promise = reduced
        if first < completions.end:
            # A node's promise is its lesser margin over the goal, with the better of two partners.
            partner = _partner(guide, first, partner, goal[WEIGHT] - weight)
            promise = 0
            for other in (partner, max(partner - 1, first)):
                spare_value = value + guide[VALUE, at(other)] - goal[VALUE]
                value_margin = min(max(spare_value, 0), most_units) * unit
                reduced_margin = reduced + guide[REDUCED, at(other)] - goal[REDUCED]
                promise = max(promise, min(value_margin, reduced_margin))

        # The node opens a new grain, or else competes with the one that holds the last.
        opens = weight - grain >= grain_start
        wins = opens | (promise > best_promise)
        last += opens
        grain_start = choose(opens, weight, grain_start)
        best_promise = choose(wins, promise, best_promise)
        _write(nodes, last, _read(nodes, choose(wins, node, last)))
    return last + 1
